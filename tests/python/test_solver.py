"""smm.Solver, smm.read_problem and smm.solve_batch, with SciPy as the oracle."""

import signal
import subprocess
import sys
import threading
from pathlib import Path

import numpy as np
import pytest
from scipy import optimize, sparse

import smm

SHIPPED_MODEL = Path(__file__).parents[2] / "model/shipped.safetensors"


def random_arrays(rng, rows=20, columns=6):
    """Feasible at the origin, and bounded."""
    return {
        "c": rng.normal(size=columns),
        "A": rng.normal(size=(rows, columns)) * (rng.random((rows, columns)) < 0.5),
        "row_lower": -rng.uniform(1, 2, rows),
        "row_upper": rng.uniform(1, 2, rows),
        "lower": -rng.uniform(1, 2, columns),
        "upper": rng.uniform(1, 2, columns),
    }


def optimum(c, A, row_lower, row_upper, lower, upper):
    constraints = optimize.LinearConstraint(A, row_lower, row_upper)
    value = optimize.milp(c, constraints=constraints, bounds=(lower, upper)).fun
    return pytest.approx(value, rel=1e-7, abs=1e-7)


@pytest.fixture
def arrays():
    return random_arrays(np.random.default_rng(1))


@pytest.mark.parametrize(
    "options", [{}, {"guide": "exact"}, {"guide": "edge"}, {"model": SHIPPED_MODEL}]
)
def test_gives_the_optimum_with_its_duals(arrays, options):
    result = smm.Solver(**arrays, **options).solve()
    assert (result.status, result.feasible, result.ray) == ("optimal", True, None)
    assert result.objective == optimum(**arrays)
    reduced_costs = arrays["c"] - arrays["A"].T @ result.duals
    np.testing.assert_allclose(result.reduced_costs, reduced_costs, atol=1e-9)


def test_none_is_no_bound_and_a_scalar_holds_for_all():
    assert smm.Solver([1, 1], [[1, -1]]).solve().status == "unbounded"
    result = smm.Solver([1, -1], [[1, 1]], row_lower=[0], lower=[None, 0], upper=2).solve()
    np.testing.assert_allclose(result.x, [-2, 2])


@pytest.mark.parametrize("first_form", [np.asarray, sparse.csr_array])
def test_follows_updates_of_any_arrays(arrays, first_form):
    rng = np.random.default_rng(2)
    solver = smm.Solver(**arrays | {"A": first_form(arrays["A"])})
    for tick in range(60):
        changes = {k: v for k, v in random_arrays(rng).items() if rng.random() < 0.4}
        if tick % 3 == 0:
            changes["A"] = arrays["A"] * rng.integers(0, 9, arrays["A"].shape) / 4
        arrays |= changes
        if "A" in changes and tick % 2 == 0:
            changes["A"] = sparse.coo_array(changes["A"])
        solver.update(**changes)
        assert solver.solve().objective == optimum(**arrays)


def test_goes_on_from_where_it_stood_even_with_a_new_pattern(arrays):
    solver = smm.Solver(**arrays | {"A": sparse.csr_array(arrays["A"])})
    first = solver.solve()
    assert first.steps.total > 0
    assert solver.solve().steps.total == 0
    idle_row = np.flatnonzero(np.abs(arrays["A"] @ first.x) < 0.9)[0]
    arrays["A"][idle_row] += 1e-3
    solver.update(A=arrays["A"])
    assert solver.solve().steps.total == 0


def test_an_infeasible_moment_spoils_neither_earlier_nor_later_results(arrays):
    solver = smm.Solver(**arrays)
    first = solver.solve()
    x = first.x.copy()
    solver.update(row_lower=100, row_upper=np.inf)
    result = solver.solve()
    assert (result.status, result.x, result.objective) == ("infeasible", None, None)
    assert result.farkas.max() > 0
    solver.update(**arrays)
    assert solver.solve().objective == optimum(**arrays)
    np.testing.assert_array_equal(first.x, x)


@pytest.mark.parametrize(
    "bad",
    [
        {"upper": [np.nan] * 6},
        {"upper": []},
        {"row_upper": [1.0]},
        {"A": np.ones((21, 6))},
        {"A": np.full((20, 6), np.nan)},
        {"A": np.full((20, 6), 1e300)},
    ],
)
def test_a_rejected_update_changes_nothing(arrays, bad):
    solver = smm.Solver(**arrays | {"A": sparse.csr_array(arrays["A"])})
    with pytest.raises(smm.Error):
        solver.update(c=-arrays["c"], **bad)
    assert solver.solve().objective == optimum(**arrays)


def test_a_budget_holds_for_one_call(arrays):
    solver = smm.Solver(**arrays)
    result = solver.solve(step_limit=1, start=np.zeros(6))
    assert (result.status, result.feasible, result.steps.total) == ("step_limit", True, 1)
    assert solver.solve(time_limit=0).status == "time_limit"
    assert solver.solve().objective == optimum(**arrays)
    for bad in ({"step_limit": -1}, {"time_limit": np.nan}, {"start": [0]}):
        with pytest.raises(smm.Error):
            solver.solve(**bad)


def test_the_callback_can_stop_or_raise_and_the_walk_goes_on_later(arrays):
    solver = smm.Solver(**arrays)
    result = solver.solve(start=np.zeros(6), callback=lambda at: at.steps.total < 1)
    assert (result.status, result.steps.total) == ("interrupted", 1)
    with pytest.raises(ZeroDivisionError):
        solver.solve(callback=lambda _: 1 / 0)
    with pytest.raises(RuntimeError, match="in use"):
        solver.solve(callback=lambda _: solver.update(c=np.zeros(6)))
    assert solver.solve().objective == optimum(**arrays)


def long_problem():
    """Thousands of steps."""
    rng = np.random.default_rng(3)
    A = sparse.random_array((2000, 2000), density=0.005, random_state=rng)
    return smm.Problem(-rng.random(2000), A, row_upper=1, lower=0, upper=100)


@pytest.mark.parametrize("batch", [False, True])
def test_other_threads_run_and_ctrl_c_stops_a_solve(batch):
    problem = long_problem()
    solver = smm.Solver(problem)
    solve = (lambda: smm.solve_batch([problem] * 1000, threads=2)) if batch else solver.solve
    # The timer needs the GIL to fire.
    threading.Timer(0.02, signal.raise_signal, [signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        solve()
    assert solver.solve(step_limit=1).status == "step_limit"


def test_python_may_exit_while_a_daemon_thread_solves():
    script = """
import threading, time, smm
def work():
    while True:
        smm.linprog([-1, -1], [[1, 2], [2, 1]], [2, 2], callback=lambda state: time.sleep(0))
for _ in range(4):
    threading.Thread(target=work, daemon=True).start()
time.sleep(0.05)
"""
    subprocess.run([sys.executable, "-c", script], check=True, timeout=60)


def test_a_batch_keeps_its_order_and_names_a_bad_problem():
    rng = np.random.default_rng(4)
    batch = [random_arrays(rng, columns=2 + k % 7) for k in range(40)]
    results = smm.solve_batch((smm.Problem(**arrays) for arrays in batch), threads=3)
    assert [result.objective for result in results] == [optimum(**arrays) for arrays in batch]
    assert smm.solve_batch([]) == []
    with pytest.raises(smm.Error, match=r"problems\[1\]: offset"):
        smm.solve_batch([smm.Problem([1], None), smm.Problem([1], None, offset=np.nan)])


@pytest.mark.parametrize("threads", [1, 3])
def test_a_long_batch_keeps_its_order(threads):
    problems = [smm.Problem([1], None, lower=k) for k in range(3000)]
    results = smm.solve_batch(problems, threads=threads)
    assert [result.objective for result in results] == list(range(3000))


def test_reads_a_file(tmp_path):
    path = tmp_path / "plan.lp"
    path.write_text("Maximize\n 3 a + 2 b + 1\nSubject To\n wood: 2 a + b <= 3\nGeneral\n a\nEnd\n")
    with pytest.raises(smm.Error, match="relax"):
        smm.read_problem(path)
    problem = smm.read_problem(path, relax=True)
    assert (problem.column_names, problem.row_names) == (["a", "b"], ["wood"])
    assert (problem.maximize, problem.offset) == (True, 1)
    np.testing.assert_array_equal(problem.A @ np.eye(2), [[2, 1]])
    assert smm.Solver(problem, model=smm.Model(SHIPPED_MODEL)).solve().objective == pytest.approx(7)
    with pytest.raises(smm.Error, match=r"plan\.lp"):
        smm.Model(path)


def test_passes_on_a_readers_warning(tmp_path):
    path = tmp_path / "negative.mps"
    path.write_text("NAME\nROWS\n N c\nCOLUMNS\n x c 1\nRHS\nBOUNDS\n UP b x -1\nENDATA\n")
    with pytest.warns(UserWarning, match="negative.mps:8"):
        assert smm.read_problem(path).lower[0] == -np.inf
