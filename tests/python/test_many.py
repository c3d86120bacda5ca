"""Solver.solve_many, and solve_batch on problems that share a matrix, with HiGHS as the oracle."""

import runpy
import signal
import threading

import numpy as np
import pytest
from oracle import DATA, highs_of, known_answers, verdict_of
from scipy import sparse

import smm

EVERY_VECTOR = ("x", "duals", "reduced_costs", "activities", "farkas", "ray")


def workshop():
    return smm.Solver([-3, -2], [[1, 1], [1, 3]], row_upper=[4, 7], lower=0, upper=[3, None])


def transport(count, seed=0):
    """From 12 plants to 40 shops. Some scenarios ask for more than there is."""
    rng = np.random.default_rng(seed)
    A = sparse.vstack(
        [
            sparse.kron(sparse.eye(12), np.ones((1, 40))),
            sparse.kron(np.ones((1, 12)), sparse.eye(40)),
        ]
    )
    fixed = {"c": rng.random(480), "A": A, "row_upper": np.r_[np.full(12, 3.5), [np.inf] * 40]}
    demand = np.c_[np.zeros((count, 12)), rng.uniform(0.7, 1.3, (count, 40))]
    return {**fixed, "lower": 0}, demand


def assert_as_highs(problem, status, objective):
    highs = highs_of(problem)
    verdict = verdict_of(highs)
    if verdict in ("optimal", "infeasible", "unbounded"):
        assert status == verdict
    if verdict == "optimal":
        expected = highs.getInfo().objective_function_value + problem.offset
        assert objective == pytest.approx(expected, rel=1e-7, abs=1e-7)


@pytest.mark.parametrize(("targets", "most_steps"), [(399, 0.9), (1, 1.05)])
def test_the_centre_moves_to_the_usual_basis_if_that_saves_steps(targets, most_steps):
    """Shortest paths from a corner of a grid. With the mean costs, all paths are alike."""
    step, same = sparse.eye(20, 19) - sparse.eye(20, 19, -1), sparse.eye(20)
    A = sparse.hstack([sparse.kron(step, same), sparse.kron(same, step)])
    ends = np.r_[targets, np.zeros(399 - targets), -np.ones(targets)]
    costs = np.random.default_rng(0).lognormal(0, 0.5, (1500, 760))
    fixed = {"A": A, "row_lower": ends, "row_upper": ends, "lower": 0}
    batch = smm.Solver(costs[0], **fixed).solve_many(c=costs)
    assert batch.steps[-500:].mean() < most_steps * batch.steps[10:60].mean()
    for k in range(0, 1500, 100):
        assert_as_highs(smm.Problem(costs[k], **fixed), batch.status[k], batch.objective[k])


def test_answers_have_a_row_for_each_scenario():
    fixed, demand = transport(1000)
    batch = smm.Solver(**fixed).solve_many(row_lower=demand, keep=EVERY_VECTOR)
    is_short = demand.sum(axis=1) > 42
    assert 0 < is_short.sum() < 200
    assert batch.status.tolist() == np.where(is_short, "infeasible", "optimal").tolist()
    assert batch.report["on_core"] > 900
    for name in EVERY_VECTOR:
        belongs = is_short if name == "farkas" else ~is_short & (name != "ray")
        assert np.array_equal(np.isfinite(getattr(batch, name)).all(axis=1), belongs)
    np.testing.assert_allclose(batch.x @ fixed["c"], batch.objective)
    for k in range(0, 1000, 50):
        problem = smm.Problem(**fixed, row_lower=demand[k])
        assert_as_highs(problem, batch.status[k], batch.objective[k])


@pytest.mark.parametrize("what", ["knock-outs", "ranges"])
def test_single_entries_of_netlib_problems(what):
    for path, _, _ in known_answers("netlib")[::3]:
        problem = smm.read_problem(path)
        own = {name: getattr(problem, name) for name in ("A", "row_lower", "row_upper")}
        own |= {"c": problem.c * (what == "knock-outs"), "lower": problem.lower}
        own |= {"upper": problem.upper}
        columns = np.arange(min(problem.c.size, 200))[:, None]
        changed = ["lower", "upper"] if what == "knock-outs" else ["c"]
        values = np.full(columns.shape, 0.0 if what == "knock-outs" else -1.0)
        arrays = dict.fromkeys(changed, values)
        batch = smm.Solver(**own).solve_many(**arrays, columns=columns)
        assert set(batch.status) <= {"optimal", "infeasible", "unbounded"}, path
        for k in range(5, len(columns), 40):
            vectors = {name: own[name].copy() for name in changed}
            for vector in vectors.values():
                vector[k] = values[k, 0]
            assert_as_highs(smm.Problem(**own | vectors), batch.status[k], batch.objective[k])


def test_any_array_gives_the_same():
    sides = np.array([[4, 7], [2, 7], [4, np.inf]])
    wide = np.repeat(sides, 2, axis=1)
    listed = [[4, 7], [2, 7], [4, None]]
    for given in (sides.astype(np.float32), np.asfortranarray(sides), wide[:, ::2], listed):
        assert workshop().solve_many(row_upper=given).objective.tolist() == [-11, -6, -11]
    assert workshop().solve_many(row_upper=sides[::-1]).objective.tolist() == [-11, -6, -11]
    assert workshop().solve_many(row_upper=[[2], [1]], rows=[0]).objective.tolist() == [-6, -3]
    assert workshop().solve_many(row_upper=np.empty((0, 2))).x.shape == (0, 2)
    assert len(workshop().solve_many(upper=np.empty((0, 1)), columns=np.empty((0, 1), int))) == 0


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"c": [[1, 2], [3, np.nan]]}, "c, scenario 1, entry 1, is nan"),
        ({"c": [1, 2]}, "c must have a row for each scenario"),
        ({"c": [[1, 2], [3]]}, "c must be a rectangular array"),
        ({"upper": [[1], [2]], "columns": [0, 1]}, r"columns has the shape \(2,\)"),
        ({"row_upper": [[1], [2]], "rows": [[0], [-1]]}, "rows, scenario 1, entry 0, is -1"),
        ({"c": [[1, 2]], "keep": ["dual"]}, 'not "dual"'),
        ({"c": [[1, 2]], "threads": 0}, "threads"),
        ({"c": [[1, 2]], "device": "tpu"}, "device"),
    ],
)
def test_a_bad_call_is_refused_by_name(arguments, message):
    with pytest.raises(smm.Error, match=message):
        workshop().solve_many(**arguments)


def test_only_what_is_named_is_kept():
    batch = workshop().solve_many(c=[[-1, -2]], keep="activities")
    assert (batch.x, batch.duals, batch.activities.tolist()) == (None, None, [[4, 7]])


def test_progress_goes_to_a_function_or_a_bar(capsys):
    seen = []
    workshop().solve_many(c=np.ones((5, 2)), progress=lambda *counts: seen.append(counts))
    assert seen[-1] == (5, 5)
    assert capsys.readouterr().err == ""
    workshop().solve_many(c=np.ones((5, 2)), progress=True)
    assert "5 of 5 scenarios" in capsys.readouterr().err


@pytest.mark.parametrize("threads", [1, 2])
def test_ctrl_c_stops_a_call_and_the_solver_lives_on(threads):
    fixed, demand = transport(50)
    solver = smm.Solver(**fixed)
    endless = np.broadcast_to(demand[0], (5_000_000, 52))
    threading.Timer(0.3, signal.raise_signal, [signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        solver.solve_many(row_lower=endless, keep=(), threads=threads)
    assert set(solver.solve_many(row_lower=demand).status) == {"optimal", "infeasible"}


def test_at_a_limit_the_unfinished_rows_are_nan_and_can_be_written():
    fixed, demand = transport(1)
    endless = np.broadcast_to(0.5 * demand, (60_000, 52))
    batch = smm.Solver(**fixed).solve_many(row_lower=endless, time_limit=0.01)
    is_late = batch.status == "time_limit"
    assert is_late.sum() > 10_000
    for values in (batch.x, batch.duals, batch.objective[:, None]):
        assert (np.isnan(values) == is_late[:, None]).all()
    batch.x[-5000] = 1
    assert np.count_nonzero(batch.x[is_late] == 1) == 480


def test_a_batch_of_several_families_gives_whole_results():
    problems = []
    for seed, count in enumerate([1200, 3, 1]):
        fixed, demand = transport(count, seed)
        fixed["A"] = fixed["A"] * (1 + seed)
        for k, sides in enumerate(demand):
            problems.append(smm.Problem(**fixed, row_lower=sides, offset=k, maximize=k % 9 == 8))
    problems = [problems[k] for k in np.random.default_rng(0).permutation(len(problems))]
    results = smm.solve_batch(problems, threads=3)
    alone = smm.solve_batch(problems, threads=1)
    assert [r.objective for r in results] == [r.objective for r in alone]
    assert sum("core" in result.method for result in results) > 900
    for problem, result in list(zip(problems, results, strict=True))[::13]:
        assert_as_highs(problem, result.status, result.objective)
        if result.status == "optimal":
            np.testing.assert_allclose(result.activities, problem.A @ result.x, atol=1e-12)
            assert smm.Solver(problem).solve(start=result.basis).steps.total == 0


def test_problems_that_share_a_matrix_stay_as_they_were():
    one, other = (smm.Problem([-1], [[2]], row_upper=side) for side in (2, 4))
    solver = smm.Solver(one)
    solver.update(A=[[4]])
    assert [result.objective for result in smm.solve_batch([one, other])] == [-1, -2]


def test_a_congested_grid_is_proven_infeasible_without_more_digits():
    """Its Farkas vectors fade over many decades, and must cancel in each free angle."""
    if not (DATA.parent / "workloads.py").is_file():
        pytest.skip(f"there is no workloads.py beside {DATA}")
    family = runpy.run_path(str(DATA.parent / "workloads.py"))["FAMILIES"]["grid2869-sparse"]()
    is_line = family.lp["row_lower"] < family.lp["row_upper"]
    solver, random = smm.Solver(**family.lp), np.random.default_rng(0)
    results = []
    for sides in family.draws(12, seed=5):
        factors = np.where(is_line, 0.8, random.lognormal(0, 0.12, is_line.size))
        solver.update(**{name: factors * side for name, side in sides.items()})
        results.append(solver.solve(start="plain"))
    assert {result.status for result in results} == {"optimal", "infeasible"}
    assert {result.method for result in results} == {"simplex, sparse"}
