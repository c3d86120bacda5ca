"""Adding and removing rows and columns."""

import numpy as np
import pytest
from scipy import sparse
from test_basis import PLAN
from test_solver import optimum, random_arrays

import smm


@pytest.mark.parametrize("held", [np.array, sparse.csr_array])
@pytest.mark.parametrize("added", [np.array, np.ndarray.tolist, sparse.csc_matrix])
def test_a_problem_grows_to_the_whole_and_shrinks_back(held, added):
    whole = random_arrays(np.random.default_rng(4), rows=30, columns=9)
    c, A, row_lower, row_upper, lower, upper = whole.values()
    part = c[:6], held(A[:20, :6]), row_lower[:20], row_upper[:20], lower[:6], upper[:6]
    solver = smm.Solver(*part)
    first = solver.solve()
    solver.add_columns(c[6:], added(A[:20, 6:]), lower[6:], upper[6:])
    solver.add_rows(added(A[20:]), row_lower[20:], row_upper[20:])
    result = solver.solve()
    assert (result.start, result.objective) == ("previous", optimum(**whole))
    np.testing.assert_array_equal(sparse.csr_array(solver.problem.A).toarray(), A)
    solver.remove_rows(range(29, 19, -1))
    solver.remove_columns(np.array([8, 6, 7], np.uint8))
    assert solver.solve().x == pytest.approx(first.x)


def test_a_cut_takes_far_fewer_steps_than_a_fresh_start():
    rng = np.random.default_rng(5)
    solver = smm.Solver(-np.ones(20), None, lower=-1, upper=1, guide="edge")
    steps = 0
    for _ in range(100):
        result = solver.solve()
        steps += result.steps.total
        normal = result.x + 0.01 * rng.normal(size=20)
        solver.add_rows(normal / np.linalg.norm(normal), row_upper=1)
    assert steps / 100 < solver.solve(start="plain").steps.total / 3


def test_the_storage_follows_the_share_of_zeros():
    solver = smm.Solver(-np.ones(50), None, lower=0)
    solver.add_rows(np.eye(50), row_upper=1)
    assert sparse.issparse(solver.problem.A)
    assert solver.solve().objective == pytest.approx(-50)
    solver.add_rows(np.ones((100, 50)), row_upper=np.arange(100) + 20)
    assert not sparse.issparse(solver.problem.A)
    result = solver.solve()
    assert (result.start, result.objective) == ("previous", pytest.approx(-20))


def test_takes_a_sparse_vector_as_one_row():
    solver = smm.Solver(**PLAN)
    solver.add_rows(sparse.coo_array(np.array([0.0, 2.0])), row_upper=1)
    assert sparse.csr_array(solver.problem.A).toarray()[-1].tolist() == [0, 2]


def test_takes_a_vector_as_one_column_and_a_number_as_one_index():
    solver = smm.Solver(**PLAN)
    first = solver.solve()
    solver.add_columns(1, [1, 1], lower=0)
    assert solver.solve().x == pytest.approx([*first.x, 0])
    solver.remove_columns(2)
    solver.remove_rows([])
    assert solver.solve(start=first.basis).steps.total == 0


@pytest.mark.parametrize(
    ("edit", "arguments", "cause"),
    [
        ("add_rows", ([[1, 2, 3]],), "shape"),
        ("add_rows", ([[1, np.nan]],), "NaN"),
        ("add_rows", ([[1, 1e30]],), "1e30"),
        ("add_rows", ([[1, 2]], [1, 2]), "row_lower has 2 values"),
        ("add_columns", ([1], [[1]]), "1 rows, but the problem has 2"),
        ("add_columns", ([1, 2], [[1], [1]]), "a column for each cost"),
        ("remove_rows", ([0, 2],), "no row 2"),
        ("remove_rows", ([-1],), "no row -1"),
        ("remove_rows", ([2**32],), "out of range"),
        ("remove_columns", ([1, 1],), "twice"),
        ("remove_columns", ([True, False],), "mask"),
        ("remove_columns", ([0.5],), "integers"),
    ],
)
def test_a_bad_edit_names_its_cause_and_changes_nothing(edit, arguments, cause):
    solver = smm.Solver(**PLAN)
    first = solver.solve()
    with pytest.raises(smm.Error, match=cause):
        getattr(solver, edit)(*arguments)
    again = solver.solve()
    assert (again.steps.total, again.basis) == (0, first.basis)


def test_a_callback_cannot_edit_its_solver():
    solver = smm.Solver(**PLAN)
    with pytest.raises(RuntimeError, match="in use"):
        solver.solve(callback=lambda _: solver.remove_rows([0]))
    solver.remove_rows([0, 1])
    assert solver.solve().status == "unbounded"
