"""A program written against the Python package of release 5048c4d. See README.md."""

import os
from pathlib import Path

import numpy as np
import pytest
import scipy.optimize
import scipy.sparse

import smm

FILES = Path(__file__).parent / "files"
GUIDES = ["network", "exact", "edge"]
# The optimum is -11 at (3, 1).
PLAN = {"c": [-3, -2], "A": [[1, 1], [1, 3]], "row_upper": [4, 7], "lower": 0, "upper": [3, None]}


def tangle(n=30):
    """c, A and b of a dense problem that is too large to be solved without a walk.

    The first n rows meet at the optimum, (1, ..., 1).
    """
    a = np.random.RandomState(1).uniform(-1, 1, (4 * n, n))
    a *= np.sign(a.sum(axis=1, keepdims=True))
    return -a[:n].sum(axis=0), a, a.sum(axis=1) + (np.arange(4 * n) >= n)


def test_names():
    names = "Error LinprogResult Model Problem Progress Result Solver Steps"
    assert {*names.split(), "linprog", "read_problem", "solve_batch"} <= set(smm.__all__)
    assert issubclass(smm.Error, ValueError)
    assert smm.__version__[0].isdigit()


@pytest.mark.parametrize("guide", GUIDES)
@pytest.mark.parametrize("kind", [list, np.asfortranarray, scipy.sparse.csr_array])
def test_the_three_verdicts(guide, kind):
    solver = smm.Solver(**PLAN | {"A": kind(PLAN["A"])}, guide=guide, fallback=True, threads=2)
    first = solver.solve()

    solver.update(row_lower=[None, 13], row_upper=[4, np.inf])
    result = solver.solve()
    assert (result.status, result.feasible) == ("infeasible", False)
    assert result.x is result.objective is result.duals is result.ray is None
    wood, labour = result.farkas
    assert 3 * labour * (1 - 1e-9) <= -wood < 13 / 4 * labour

    solver.update(row_upper=np.inf)
    result = solver.solve()
    assert (result.status, result.feasible) == ("unbounded", True)
    assert result.x @ [1, 3] >= 13 - 1e-6
    assert result.ray[0] == 0 < result.ray[1]

    # Later solves have not changed it.
    assert isinstance(first, smm.Result)
    assert (first.status, first.feasible, first.objective) == ("optimal", True, pytest.approx(-11))
    assert first.x.dtype == np.float64
    assert first.x == pytest.approx([3, 1])
    assert first.duals == pytest.approx([-2, 0])
    assert first.reduced_costs == pytest.approx([-1, 0])
    assert first.farkas is first.ray is None
    assert isinstance(first.steps, smm.Steps)
    assert first.steps.total >= max(first.steps.feasibility, first.steps.fallback)
    assert first.seconds > 0


def test_arrays_by_position_and_updates():
    solver = smm.Solver([-3, -2], [[1, 1], [1, 3]], None, [4, 7], 0, [3, None])
    solver.update([-1, -1], [[2, 1], [1, 2]], 0, [6, 9], 1, 9)
    assert solver.solve().x == pytest.approx([1, 4])
    solver.update(c=[-1, 0], A=None, lower=[1, -np.inf], upper=[2, 9])
    assert solver.solve().objective == pytest.approx(-2)
    for bad in ({"c": [1, 1], "lower": [0, 0, 0]}, {"c": [1, np.nan]}, {"A": [[1, 1]]}):
        with pytest.raises(smm.Error):
            solver.update(**bad)
    assert solver.solve().objective == pytest.approx(-2)
    assert smm.Solver([1], [[1]]).solve().status == "unbounded"


def test_a_sparse_matrix_may_change_its_pattern():
    solver = smm.Solver(**PLAN | {"A": scipy.sparse.csr_array([[1, 0], [1, 3]])})
    assert solver.solve().x == pytest.approx([3, 4 / 3])
    solver.update(A=scipy.sparse.coo_matrix(PLAN["A"]))
    assert solver.solve().x == pytest.approx([3, 1])


def test_limits_hold_for_one_call():
    c, a, b = tangle()
    solver = smm.Solver(c, a, row_upper=b, guide="edge")
    result = solver.solve(step_limit=2)
    assert result.status == "step_limit"
    assert result.steps.total <= 2
    assert solver.solve(time_limit=0).status == "time_limit"
    assert solver.solve().x == pytest.approx(1)


def test_starts_and_callbacks():
    c, a, b = tangle()
    solver = smm.Solver(c, a, row_upper=b, guide="edge")
    inside, seen = np.full(c.size, 0.5), []
    result = solver.solve(start=inside, callback=seen.append)
    assert [at.steps.total for at in seen] == list(range(result.steps.total + 1))
    assert isinstance(seen[0], smm.Progress)
    assert seen[0].x == pytest.approx(inside)
    assert (seen[0].objective, seen[0].feasible, seen[0].active) == (
        pytest.approx(c @ inside),
        True,
        0,
    )

    assert solver.solve(start=list(inside), callback=lambda at: False).status == "interrupted"
    with pytest.raises(ZeroDivisionError):
        solver.solve(callback=lambda at: 1 / 0)
    with pytest.raises(RuntimeError):
        solver.solve(callback=lambda at: solver.solve())
    assert solver.solve(start=-50 * inside).x == pytest.approx(1)


@pytest.mark.parametrize("name", ["shipped", "face", "cruciform", "hypercubic"])
def test_stored_models(name):
    c, a, b = tangle(3)
    path = FILES / f"{name}.safetensors"
    for model in (path, str(path), os.fsencode(path), smm.Model(path), smm.Model(path=str(path))):
        assert smm.Solver(c, a, row_upper=b, model=model).solve().x == pytest.approx(1)
        assert smm.linprog(c, a, b, options={"model": model}).x == pytest.approx(1)
    with pytest.raises(smm.Error):
        smm.Model(FILES / "plan.lp")


def test_problems():
    problem = smm.Problem([3, 2], PLAN["A"], None, [4, 7], 0, [3, None], maximize=True, offset=5)
    read = smm.read_problem(FILES / "plan.mps")
    for each in (problem, read):
        assert (each.maximize, each.offset, list(each.c)) == (True, 5, [3, 2])
        assert (list(each.row_lower), list(each.row_upper)) == ([-np.inf] * 2, [4, 7])
        assert (list(each.lower), list(each.upper)) == ([0, 0], [3, np.inf])
        assert list(each.A @ np.array([1, 10])) == [11, 31]
        solver = smm.Solver(problem=each, guide="network", model=None, fallback=True, threads=1)
        assert solver.solve().objective == pytest.approx(16)
    assert (problem.row_names, problem.column_names) == (["r1", "r2"], ["x1", "x2"])
    assert (read.row_names, read.column_names) == (["wood", "labour"], ["tables", "chairs"])
    assert read.name == "plan"

    with pytest.raises(smm.Error, match=r"integer\.lp:\d+"):
        smm.read_problem(FILES / "integer.lp")
    with pytest.warns(UserWarning, match=r"integer\.lp:8: "):
        relaxed = smm.read_problem(path=str(FILES / "integer.lp"), relax=True)
    assert smm.Solver(relaxed).solve().objective == pytest.approx(1.5)


def test_batches():
    problems = [smm.Problem(c=[-3, -2], A=[[1, 1]], row_upper=wood, lower=0) for wood in range(9)]
    wanted = pytest.approx([-3 * wood for wood in range(9)])
    assert [result.objective for result in smm.solve_batch(iter(problems))] == wanted
    results = smm.solve_batch(
        problems=problems,
        threads=2,
        guide="network",
        model=FILES / "face.safetensors",
        fallback=True,
        time_limit=600,
        step_limit=1000,
    )
    assert [result.objective for result in results] == wanted


@pytest.mark.parametrize(
    "method",
    [*GUIDES, "highs", "highs-ds", "highs-ipm", "simplex", "revised simplex", "interior-point"],
)
def test_linprog_answers_as_scipy_does(method):
    arguments = ([-3, -2, 0.5], [[1, 1, 0], [1, 3, 0]], [4, 7], [[1, 0, -1]], [1], (0, 2.9))
    found, wanted = smm.linprog(*arguments, method), scipy.optimize.linprog(*arguments)
    assert isinstance(found, smm.LinprogResult)
    assert isinstance(found, dict)
    assert found.keys() >= {"message", "nit", "crossover_nit", "mip_gap", "mip_node_count"}
    for key in ("x", "fun", "slack", "con", "status", "success"):
        assert getattr(found, key) == pytest.approx(wanted[key])
    for key in ("ineqlin", "eqlin", "lower", "upper"):
        assert found[key].marginals == pytest.approx(wanted[key].marginals)
        assert found[key].residual == pytest.approx(wanted[key].residual)


def test_linprogs_other_endings_and_arguments():
    assert smm.linprog([1], A_eq=[[1]], b_eq=[-1]).status == 2
    assert smm.linprog([1], bounds=[(None, 0)]).status == 3
    c, a, b = tangle()
    assert smm.linprog(c, a, b, method="edge", options={"maxiter": 1}).status == 1
    assert smm.linprog(c, a, b, method="edge", options={"time_limit": 0}).status == 1

    seen = []
    result = smm.linprog(
        c=c,
        A_ub=scipy.sparse.csc_array(a),
        b_ub=b,
        bounds=(None, None),
        callback=seen.append,
        options={"disp": False, "presolve": True},
        x0=np.full(c.size, 0.5),
        integrality=0,
    )
    assert result.x == pytest.approx(1)
    assert seen[0].x == pytest.approx(0.5)
    assert seen[0].keys() >= {"fun", "slack", "con", "nit", "phase", "status", "success", "message"}

    with pytest.warns(UserWarning, match="no_such_option"):
        smm.linprog([1], options={"no_such_option": 1})
    for bad in ({"integrality": 1}, {"method": "no-such-method"}, {"A_ub": [[1]]}):
        with pytest.raises(smm.Error):
            smm.linprog([1], **bad)
