"""Updates by index, activities, and copies of a solver."""

import copy
import pickle

import numpy as np
import pytest
from scipy import sparse
from scipy.optimize import linprog

import smm


def covering(seed, is_sparse):
    random = np.random.default_rng(seed)
    A = sparse.random(150, 120, 0.04, random_state=seed).toarray() + np.eye(150, 120)
    A[120:, 0] = 1
    lp = {"c": random.uniform(1, 2, 120), "row_lower": random.uniform(1, 2, 150), "lower": 0}
    return {**lp, "A": sparse.csr_array(A) if is_sparse else A}


def optimum(problem):
    return linprog(
        problem.c, -problem.A, -problem.row_lower, bounds=np.c_[problem.lower, problem.upper]
    ).fun


@pytest.mark.parametrize("is_sparse", [False, True])
def test_an_update_by_index_changes_only_those_entries(is_sparse):
    lp = covering(0, is_sparse)
    solver = smm.Solver(**lp)
    solver.solve()
    solver.update(row_lower=[3, 4], rows=[7, 2], c=[0.5], upper=9, columns=5)
    solver.update(row_lower=[], rows=[])
    lp["row_lower"][[7, 2]] = 3, 4
    lp["c"][5] = 0.5
    problem = solver.problem
    assert np.array_equal(problem.row_lower, lp["row_lower"])
    assert np.array_equal(problem.c, lp["c"])
    assert np.flatnonzero(np.isfinite(problem.upper)).tolist() == [5]
    result = solver.solve()
    assert result.objective == pytest.approx(optimum(problem))
    assert result.activities == pytest.approx(lp["A"] @ result.x)


@pytest.mark.parametrize(
    ("update", "message"),
    [
        ({"row_lower": [1], "rows": [150]}, r"rows\[0\] is 150, but the problem has 150 rows"),
        ({"c": [1, 1], "columns": [0, -1]}, r"columns\[1\] is -1"),
        ({"c": [1, 1], "columns": [0]}, "c has 2 values, but needs 1"),
        ({"lower": 1, "columns": [True, False]}, "columns must be a list or array of integers"),
        ({"row_upper": [np.nan], "rows": [0]}, "row_upper holds NaN"),
    ],
)
def test_a_bad_update_by_index_is_refused(update, message):
    with pytest.raises(smm.Error, match=message):
        smm.Solver(**covering(0, True)).update(**update)


def test_activities_come_with_every_point():
    problem = smm.Problem([-3, -2], [[1, 1], [1, 3]], row_upper=[4, 7], lower=0)
    assert smm.solve_batch([problem])[0].activities.tolist() == [4, 4]
    assert smm.Solver([1], [[1]], row_lower=2, upper=1).solve().activities is None


@pytest.mark.parametrize("is_sparse", [False, True])
@pytest.mark.parametrize(
    "clone", [smm.Solver.copy, copy.deepcopy, lambda s: pickle.loads(pickle.dumps(s))]
)
def test_a_copy_has_the_basis_and_the_options_and_is_independent(clone, is_sparse):
    lp = covering(1, is_sparse)
    solver = smm.Solver(**lp, method="surface" if not is_sparse else "simplex")
    first = solver.solve()
    twin = clone(solver)
    again = twin.solve()
    assert (again.start, again.steps.total, again.method) == ("previous", 0, first.method)
    twin.update(A=2 * lp["A"])
    assert twin.solve().objective == pytest.approx(first.objective / 2)
    assert solver.solve(start="plain").objective == pytest.approx(first.objective)


def test_a_point_with_its_duals_is_a_start():
    lp = covering(2, True)
    first = smm.Solver(**lp).solve()
    again = smm.Solver(**lp).solve(start=first.x.round(5), duals=first.duals.round(5))
    assert again.objective == pytest.approx(first.objective)
    assert 5 * again.steps.total < first.steps.total
    with pytest.raises(smm.Error, match="duals need a point"):
        smm.Solver(**lp).solve(duals=first.duals)
