"""smm.Basis, the starts of a solve, and the choice of walk."""

import copy
import gc
import pickle

import numpy as np
import pytest
from scipy import sparse
from test_solver import optimum, random_arrays

import smm

PLAN = {"c": [-3, -2], "A": [[1, 1], [1, 3]], "row_upper": [4, 7], "lower": 0, "upper": [3, None]}


def test_a_result_gives_its_basis_in_arrays_that_outlive_it():
    solver = smm.Solver(**PLAN)
    result = solver.solve(start="plain")
    assert (result.start, result.looks) == ("plain", 0)
    solver.update(c=[1, 1])
    assert solver.solve().basis == smm.Basis([-1, -1], [0, 0])
    columns, rows = result.basis.columns, result.basis.rows
    del result, solver
    gc.collect()
    assert (columns.dtype, rows.dtype) == (np.int8, np.int8)
    assert (columns.tolist(), rows.tolist()) == ([1, 0], [1, 0])


@pytest.mark.parametrize("walk", ["automatic", "primal", "dual"])
def test_every_start_leads_to_the_optimum(walk):
    rng = np.random.default_rng(2)
    arrays = random_arrays(rng)
    solver = smm.Solver(**arrays, guide="edge", walk=walk)
    first = solver.solve(start="plain")
    assert first.steps.total > 0
    assert (first.steps.feasibility > 0) == (walk == "dual") or walk == "automatic"
    wild = smm.Basis(rng.integers(-1, 2, 6), rng.integers(-1, 2, 20))
    for start, names, is_there in [
        (wild, {"given"}, False),
        (first.basis, {"given"}, True),
        (first.x, {"given"}, True),
        ("previous", {"previous"}, True),
        ("plain", {"plain"}, False),
        ("network", {"network", "plain"}, None),
    ]:
        result = solver.solve(start=start)
        assert result.objective == optimum(**arrays)
        assert result.start in names
        assert is_there in (None, result.steps.total == 0)


def test_a_batch_takes_the_walk():
    for walk in "primal", "dual":
        (result,) = smm.solve_batch([smm.Problem(**PLAN)], guide="edge", walk=walk)
        assert (result.steps.feasibility > 0) == (walk == "dual")
    with pytest.raises(smm.Error, match="walk must be automatic, primal or dual"):
        smm.Solver(**PLAN, walk="sideways")


@pytest.mark.parametrize(
    ("columns", "rows", "cause"),
    [
        ([0, 257], [0, 0], r"basis.columns\[1\] is 257"),
        ([0, 0], [0.5, 0], r"basis.rows\[0\] is 0.5"),
        ([0, None], [0, 0], "basis.columns must not hold"),
        ([0, 0], "ab", "basis.rows must be"),
        ([[0, 0], [0, 0]], [0, 0], "basis.columns must be a vector"),
        ([0, 0, 0], [0, 0], "basis.columns has 3"),
        ([0, 0], [], "basis.rows has 0"),
    ],
)
def test_a_bad_basis_is_refused(columns, rows, cause):
    with pytest.raises(smm.Error, match=cause):
        smm.Solver(**PLAN).solve(start=smm.Basis(columns, rows))


def test_a_bad_start_changes_nothing():
    solver = smm.Solver(**PLAN)
    basis = solver.solve().basis
    basis.rows[1] = 5
    for start, cause in (basis, r"basis.rows\[1\] is 5"), ("given", "start must be a point"):
        with pytest.raises(smm.Error, match=cause):
            solver.solve(start=start)
    assert solver.solve().start == "previous"


def test_a_basis_is_pickled_and_copied():
    result = smm.Solver(**PLAN).solve(start=[0, 0])
    for protocol in range(pickle.HIGHEST_PROTOCOL + 1):
        twin = pickle.loads(pickle.dumps(result, protocol))
        assert (twin.basis, twin.start) == (result.basis, "given")
    other = copy.copy(result.basis)
    other.columns[0] = -1
    assert other != result.basis


def test_a_result_can_be_made_of_its_first_ten_fields():
    result = smm.Result("stalled", False, *[None] * 6, smm.Steps(0, 0, 0), 0.0)
    assert (result.basis, result.start, result.looks) == (smm.Basis([], []), "plain", 0)


@pytest.mark.parametrize("start", [None, "previous"])
def test_a_new_pattern_goes_on_from_the_basis_of_a_degenerate_optimum(start):
    size = 300
    rng = np.random.default_rng(3)
    matrix = sparse.lil_array((size + 1, size))
    for i in range(size):
        matrix[i, [i, (i + 1) % size, (7 * i + 3) % size]] = 1
    solver = smm.Solver(-rng.integers(1, 9, size), matrix, row_upper=1, lower=0, guide="edge")
    first = solver.solve()
    for column in 0, 1:
        matrix[size, column] = 0.1
        solver.update(A=matrix)
    result = solver.solve(start=start)
    assert (result.start, result.steps.total) == ("previous", 0)
    assert result.objective == pytest.approx(first.objective)
