"""smm.learn, on the grid of the worked example, against SciPy."""

import json
import os
import pickle
import runpy
import signal
import subprocess
import threading
from pathlib import Path

import h5py
import numpy as np
import pytest
from safetensors import safe_open
from safetensors.numpy import load_file, save_file
from scipy import optimize

import smm

PROGRAM = os.environ.get("SMM_PROGRAM", "")
needs_lab = pytest.mark.skipif(
    not (PROGRAM and Path(PROGRAM).with_name("smm-lab").is_file()), reason="there is no smm-lab"
)

GRID = runpy.run_path(str(Path(__file__).parents[2] / "examples/python/learn_a_grid.py"))["Grid"]()
SMALL = smm.Problem([1, 2], [[1, 1]], row_lower=[1], lower=0, upper=[3, 4])


def changed(problem, **parts):
    names = ("c", "A", "row_lower", "row_upper", "lower", "upper")
    own = {name: getattr(problem, name) for name in names}
    return smm.Problem(**own | {"maximize": problem.maximize} | parts)


def optimum(problem):
    sign = -1 if problem.maximize else 1
    rows = optimize.LinearConstraint(problem.A, problem.row_lower, problem.row_upper)
    found = optimize.milp(sign * problem.c, constraints=rows, bounds=(problem.lower, problem.upper))
    return sign * found.fun if found.success else None


def follow(problem, model, scenarios, start=None):
    solver = smm.Solver(problem, model=model)
    results = []
    for number, scenario in enumerate(scenarios):
        solver.update(**scenario)
        results.append(solver.solve(start=start))
        if number % 25 == 0:
            assert results[-1].objective == pytest.approx(optimum(changed(problem, **scenario)))
    return results


def mean_steps(problem, model, scenarios):
    return np.mean([result.steps.total for result in follow(problem, model, scenarios)[1:]])


def stacked(scenarios):
    return {name: np.array([each[name] for each in scenarios]) for name in scenarios[0]}


@pytest.fixture(scope="module")
def model():
    return smm.learn(GRID.problem, GRID.scenarios(100, seed=1), seconds=3, quiet=True)


@pytest.fixture(scope="module")
def dense_family():
    """Its sides have two causes. It is learned without a budget, and so alike on any machine."""
    random = np.random.default_rng(0)
    problem = smm.Problem(
        random.normal(size=40), random.normal(size=(160, 40)), row_upper=1, lower=-1, upper=1
    )
    sides = np.exp(random.uniform(-1.5, 1.5, (300, 2)) @ random.uniform(-1, 1, (2, 160)))
    return problem, sides, smm.learn(problem, {"row_upper": sides[:200]}, quiet=True)


def test_the_network_saves_steps_and_the_report_says_how_many(dense_family):
    problem, sides, learned = dense_family
    fresh, report = [{"row_upper": each} for each in sides[200:]], learned.report
    assert (report["kept"], report["scenarios"], report["held_out"]) == ("network", 200, 50)
    assert report["with_model"]["steps"] < 0.5 * report["untrained"]["steps"]
    assert mean_steps(problem, learned, fresh) < 0.5 * report["untrained"]["steps"]
    assert mean_steps(problem, None, fresh) == pytest.approx(report["without_model"]["steps"], 0.3)


def test_solve_many_takes_the_predictions_on_a_dense_problem(dense_family):
    problem, sides, learned = dense_family
    batches = [
        smm.Solver(problem, model=model).solve_many(row_upper=sides[200:])
        for model in (learned, None)
    ]
    np.testing.assert_allclose(batches[0].objective, batches[1].objective)
    assert batches[0].steps.mean() < 0.5 * batches[1].steps.mean()


def test_solve_many_begins_on_the_learned_core(model):
    fresh = list(GRID.scenarios(32, seed=2))
    batch = smm.Solver(GRID.problem, model=model).solve_many(**stacked(fresh))
    assert batch.report["on_core"] >= 30
    assert batch.objective[0] == pytest.approx(optimum(changed(GRID.problem, **fresh[0])))


def test_costs_to_maximise_by_index():
    problem = changed(GRID.problem, c=-GRID.problem.c, maximize=True)
    columns = np.flatnonzero((problem.c < 0) & (problem.c > -100))
    costs = problem.c[columns] * np.random.default_rng(0).lognormal(0, 0.5, (150, columns.size))
    learned = smm.learn(problem, {"c": costs[:100], "columns": columns}, seconds=2, quiet=True)
    whole = np.tile(problem.c, (50, 1))
    whole[:, columns] = costs[100:]
    fresh = [{"c": each} for each in whole]
    assert "network" in {result.start for result in follow(problem, learned, fresh)}


def test_other_data_cost_only_time(model):
    other = GRID.problem.A.copy()
    other.data = other.data * np.random.default_rng(0).uniform(0.99, 1.01, other.nnz)
    strange = [{"A": other}, {"c": -GRID.problem.c}, {"row_lower": -np.inf}]
    for scenario in (*strange, *(GRID.sides(np.full((12, 1), level)) for level in (0.1, 9))):
        for start in (None, "network"):
            assert follow(GRID.problem, model, [scenario], start)[0].status != "inaccurate"


def test_another_shape_is_refused_but_an_edit_is_not(model):
    with pytest.raises(smm.Error, match="1836 rows and 1404 columns, and this one has 1 and 2"):
        smm.Solver(SMALL, model=model)
    solver = smm.Solver(GRID.problem, model=model)
    before = solver.solve()
    solver.add_rows([GRID.problem.c], [0], [np.inf])
    assert solver.solve().objective == pytest.approx(before.objective)


def test_a_model_travels_and_serves_a_batch(model, tmp_path):
    model.save(tmp_path / "model")
    problems = [changed(GRID.problem, **scenario) for scenario in GRID.scenarios(8, seed=3)]
    for copy in (smm.Model(tmp_path / "model"), pickle.loads(pickle.dumps(model))):
        results = smm.solve_batch(problems, model=copy)
        assert any("core" in result.method for result in results)
        assert [r.objective for r in results] == pytest.approx([optimum(p) for p in problems])


@needs_lab
def test_info_counts_the_weights_that_were_learned(dense_family, tmp_path):
    dense_family[2].save(tmp_path / "model")
    tensors = load_file(tmp_path / "model")
    others = [name for name in tensors if name.startswith("family.") and ".layers." not in name]
    facts = json.loads(subprocess.check_output([PROGRAM, "info", tmp_path / "model", "--json"]))
    assert facts["weights"] == sum(tensors[name].size for name in tensors if name not in others)


def test_a_damaged_model_is_refused(dense_family, tmp_path):
    dense_family[2].save(tmp_path / "model")
    with safe_open(tmp_path / "model", "numpy") as file:
        metadata = file.metadata()
    for name in ("family.places", "family.inputs", "family.core", "family.shape"):
        tensors = load_file(tmp_path / "model")
        tensors[name].flat[0] = 1e9
        save_file(tensors, tmp_path / "bad", metadata)
        with pytest.raises(smm.Error, match=f'bad: tensor "{name}" holds a number'):
            smm.Model(tmp_path / "bad")


def test_the_report_counts_what_is_left_out_and_nothing_is_kept_that_loses(capsys):
    scenarios = [{"row_lower": [1 + k / 100]} for k in range(100)]
    scenarios[3] = {"row_lower": 99}
    scenarios[4] = scenarios[5] = {"lower": [None, 0], "upper": np.inf, "c": [3, 2]}
    learned = smm.learn(SMALL, scenarios, seconds=0.3)
    text = capsys.readouterr().err
    assert "1 infeasible and 2 unbounded" in text
    assert "its untrained parts" in text
    assert (learned.report["kept"], learned.report["pays_after"]) == ("nothing", None)
    assert smm.Solver(SMALL, model=learned).solve().start == "plain"


def test_dicts_and_arrays_give_a_model_that_solves_however_short_the_budget():
    scenarios = list(GRID.scenarios(30, seed=1))
    columns = [{name: side[:, None] for name, side in each.items()} for each in scenarios]
    first, second = (
        smm.learn(GRID.problem, each, seconds=0.001, quiet=True)
        for each in (columns, stacked(scenarios))
    )
    assert first.report["scenarios"] == second.report["scenarios"] == 30
    assert smm.Solver(GRID.problem, model=first).solve().status == "optimal"


def test_ctrl_c_ends_learning():
    threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt):
        smm.learn(GRID.problem, GRID.scenarios(30, seed=1), quiet=True)


@pytest.mark.parametrize(
    ("scenarios", "cause"),
    [
        ([], "0 scenarios"),
        ([{"c": [1, k]} for k in range(10)], "10 scenarios, and learning needs at least 30"),
        ([{"c": [1, 1]}] * 40, "are the same"),
        ([{"row_lower": [50 + k]} for k in range(40)], "30 are infeasible"),
        ([{"c": [1, 1]}, {"c": [1, np.nan]}], r"scenario 1: c\[1\] is NaN"),
        ([{"c": [1, np.inf]}] * 40, "c, scenario 0, entry 1, is inf"),
        ([{"upper": [1, 2, 3]}], r"scenario 0: upper has the shape \(3,\)"),
        ([{"A": [[1, 2]]}], "'A' cannot vary"),
        ([{"c": "ab"}], "not an array of real numbers"),
        ([[1, 2]], "not a dict"),
        ({"c": [1, 2]}, "a row for each scenario"),
        ({"cost": np.ones((40, 2))}, "'cost' is no array of scenarios"),
    ],
)
def test_bad_scenarios(scenarios, cause):
    with pytest.raises(smm.Error, match=cause):
        smm.learn(SMALL, scenarios, quiet=True)


@needs_lab
@pytest.mark.parametrize(
    ("arrays", "cause"),
    [
        ({}, "wrote"),
        ({"upper": np.ones((39, 2))}, "upper has 39 scenarios"),
        ({"lower": np.ones(3)}, "lower must have 2 values"),
        ({"uper": np.ones(2)}, '"uper" has no meaning'),
        ({"lower": np.where(np.eye(40, 2, -30), np.nan, 0)}, "s.h5: scenario 30: lower[0] is nan"),
    ],
)
def test_the_documented_file_of_scenarios(tmp_path, arrays, cause):
    with h5py.File(tmp_path / "s.h5", "w") as file:
        file.attrs.update(format="smm-scenarios", format_version=1)
        file.update({"A": np.eye(2), "c": [1, 1], "row_lower": np.eye(40, 2)} | arrays)
    (tmp_path / "s.toml").write_text(
        "[[problems]]\nfamily = 'scenarios'\npath = 's.h5'\n[learning]\nexamples = 99\n"
    )
    call = [PROGRAM, "generate", "s.toml", "--out", "d.h5"]
    done = subprocess.run(call, cwd=tmp_path, capture_output=True, text=True)
    assert (done.returncode, cause in done.stderr) == (2 if arrays else 0, True), done.stderr
