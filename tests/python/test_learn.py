"""smm.learn, on the grid of the worked example, against SciPy."""

import json
import os
import pickle
import runpy
import subprocess
from pathlib import Path

import h5py
import numpy as np
import pytest
from safetensors import safe_open
from safetensors.numpy import load_file, save_file
from scipy import optimize, sparse

import smm

PROGRAM = os.environ.get("SMM_PROGRAM", "")
if not Path(PROGRAM).with_name("smm-train").is_file():
    pytest.skip("SMM_PROGRAM names no smm that can train", allow_module_level=True)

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


def step_share(problem, model, scenarios):
    """Over the better of the starts without the model."""
    steps = {
        start: sum(result.steps.total for result in follow(problem, model, scenarios, start))
        for start in ("network", "previous", "plain")
    }
    return steps["network"] / min(steps["previous"], steps["plain"])


def prices(count, seed):
    random = np.random.default_rng(seed)
    return [{"c": GRID.problem.c * random.lognormal(0, 0.05, 45)} for _ in range(count)]


@pytest.fixture(scope="module")
def model():
    return smm.learn(GRID.problem, GRID.scenarios(3000, seed=1), quiet=True)


def test_loads(model):
    assert step_share(GRID.problem, model, list(GRID.scenarios(100, seed=2))) < 0.25


def test_costs_to_maximise():
    problem = changed(GRID.problem, maximize=True)
    model = smm.learn(problem, prices(3000, seed=1), quiet=True)
    assert step_share(problem, model, prices(100, seed=2)) < 0.6


def test_loads_and_costs_together():
    def both(count, seed):
        return [
            a | b for a, b in zip(GRID.scenarios(count, seed), prices(count, seed), strict=True)
        ]

    model = smm.learn(GRID.problem, both(3000, seed=1), quiet=True)
    assert step_share(GRID.problem, model, both(100, seed=2)) < 0.7


def test_bounds_of_a_sparse_problem():
    n, random = 200, np.random.default_rng(0)
    chain = sparse.diags([1.0, 1.0, 1.0], [0, 1, 7], (n - 7, n))
    problem = smm.Problem(random.uniform(1, 2, n), chain, row_lower=1, lower=0, upper=np.inf)
    floors = [{"lower": np.where(np.arange(n) % 40, 0, random.random(n))} for _ in range(700)]
    model = smm.learn(problem, floors[:600], quiet=True)
    assert step_share(problem, model, floors[600:]) < 0.25


def test_the_solver_predicts_after_a_jump_and_not_after_a_drift(model):
    levels = [0.85, 0.851, 1.15, 1.149, 1.149]
    scenarios = [GRID.sides(level * GRID.demand) for level in levels]
    starts = [result.start for result in follow(GRID.problem, model, scenarios)]
    assert starts == ["network", "previous", "network", "previous", "previous"]
    assert smm.Solver(GRID.problem, model=model).solve(start="plain").start == "plain"


def test_other_data_cost_only_time(model):
    other = GRID.problem.A * np.random.default_rng(0).uniform(0.8, 1.2, GRID.problem.A.shape)
    strange = [{"A": other}, {"c": -GRID.problem.c}, {"row_lower": -np.inf}]
    for scenario in (*strange, GRID.sides(0.1 * GRID.demand), GRID.sides(9 * GRID.demand)):
        for start in (None, "network"):
            assert follow(GRID.problem, model, [scenario], start)[0].status != "inaccurate"


def test_another_shape_is_refused_but_an_edit_is_not(model):
    with pytest.raises(smm.Error, match="265 rows and 45 columns, and this one has 1 and 2"):
        smm.Solver(SMALL, model=model)
    solver = smm.Solver(GRID.problem, model=model)
    before = solver.solve()
    solver.add_rows(np.ones((1, 45)), [0], [np.inf])
    assert solver.solve().objective == pytest.approx(before.objective)


def test_a_model_travels_and_serves_a_batch(model, tmp_path):
    model.save(tmp_path / "model")
    problems = [changed(GRID.problem, **scenario) for scenario in GRID.scenarios(8, seed=3)]
    for copy in (smm.Model(tmp_path / "model"), pickle.loads(pickle.dumps(model))):
        results = smm.solve_batch(problems, model=copy)
        assert {result.start for result in results} == {"network"}
        assert [r.objective for r in results] == pytest.approx([optimum(p) for p in problems])


def test_info_counts_the_weights_that_were_learned(model, tmp_path):
    model.save(tmp_path / "model")
    tensors = load_file(tmp_path / "model")
    others = [name for name in tensors if name.startswith("family.") and ".layers." not in name]
    facts = json.loads(subprocess.check_output([PROGRAM, "info", tmp_path / "model", "--json"]))
    assert facts["weights"] == sum(tensors[name].size for name in tensors if name not in others)


def test_a_damaged_model_is_refused(model, tmp_path):
    model.save(tmp_path / "model")
    with safe_open(tmp_path / "model", "numpy") as file:
        metadata = file.metadata()
    for name in ("family.walls", "family.entries", "family.bases", "family.shape"):
        tensors = load_file(tmp_path / "model")
        tensors[name].flat[0] = 1e9
        save_file(tensors, tmp_path / "bad", metadata)
        with pytest.raises(smm.Error, match=f'bad: tensor "{name}" holds a number'):
            smm.Model(tmp_path / "bad")


def test_the_report_counts_what_is_left_out_and_the_seed_decides_the_model(capsys):
    scenarios = [{"row_lower": [1 + k / 100]} for k in range(100)]
    scenarios[3] = {"row_lower": 99}
    scenarios[4] = scenarios[5] = {"lower": [None, 0], "upper": np.inf, "c": [3, 2]}
    first = smm.learn(SMALL, scenarios)
    text = capsys.readouterr().err
    assert "1 infeasible, 2 unbounded" in text
    for start in ("network", "untrained network", "previous basis", "plain start", "nearest"):
        assert f"\n  {start} " in text
    assert pickle.dumps(first) == pickle.dumps(smm.learn(SMALL, scenarios, quiet=True))


def test_a_vector_may_be_a_column_as_in_update():
    flat = [{"c": np.array([k, 20])} for k in range(40)]
    columns = [{"c": each["c"].reshape(2, 1)} for each in flat]
    first, second = (pickle.dumps(smm.learn(SMALL, each, quiet=True)) for each in (flat, columns))
    assert first == second


@pytest.mark.parametrize(
    ("scenarios", "cause"),
    [
        ([], "0 scenarios"),
        ([{"c": [1, k]} for k in range(10)], "10 scenarios, and learning needs at least 30"),
        ([{"c": [1, 1]}] * 40, "all scenarios are the same"),
        ([{"row_lower": [50 + k]} for k in range(40)], "40 are infeasible"),
        ([{"c": [1, 1]}, {"c": [1, np.nan]}], r"scenario 1: c\[1\] is NaN"),
        ([{"c": [1, np.inf]}] * 40, r"scenario 0: cost\[1\] is inf"),
        ([{"upper": [1, 2, 3]}], r"scenario 0: upper has the shape \(3,\)"),
        ([{"A": [[1, 2]]}], "'A' cannot vary"),
        ([{"c": "ab"}], "not an array of real numbers"),
        ([[1, 2]], "not a dict"),
        ({"c": np.ones((40, 2))}, "a dict for each scenario"),
    ],
)
def test_bad_scenarios(scenarios, cause):
    with pytest.raises(smm.Error, match=cause):
        smm.learn(SMALL, scenarios, quiet=True)


def test_a_missing_program(monkeypatch, tmp_path):
    monkeypatch.setenv("SMM_PROGRAM", str(tmp_path / "smm"))
    with pytest.raises(smm.Error, match="run build"):
        smm.learn(SMALL, [])


@pytest.mark.parametrize(
    ("arrays", "cause"),
    [
        ({}, "wrote"),
        ({"upper": np.ones((39, 2))}, "upper has 39 scenarios"),
        ({"lower": np.ones(3)}, "lower must have 2 values"),
        ({"uper": np.ones(2)}, '"uper" has no meaning'),
        ({"lower": np.full((40, 2), np.nan)}, "s.h5: scenario 0: lower[0] is nan"),
    ],
)
def test_the_documented_file_of_scenarios(tmp_path, arrays, cause):
    with h5py.File(tmp_path / "s.h5", "w") as file:
        file.attrs.update(format="smm-scenarios", format_version=1)
        file.update({"A": np.eye(2), "c": [1, 1], "row_lower": np.eye(40, 2)} | arrays)
    (tmp_path / "s.toml").write_text("[[problems]]\nfamily = 'scenarios'\npath = 's.h5'\n")
    call = [PROGRAM, "generate", "s.toml", "--out", "d.h5"]
    done = subprocess.run(call, cwd=tmp_path, capture_output=True, text=True)
    assert (done.returncode, cause in done.stderr) == (2 if arrays else 0, True), done.stderr
