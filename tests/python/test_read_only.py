"""A change to what smm hands out takes effect, or raises."""

import copy
import pickle

import numpy as np
import pytest
from scipy import sparse

import smm

VECTORS = ["c", "row_lower", "row_upper", "lower", "upper"]
NAMES = ["row_names", "column_names"]
MATRIX_EDITS = ["A[0, 0] = 99", "A[0, 1] = 99", "A[0, :] = 99", "A.T[0, 0] = 99", "A *= 2"]
SPARSE_EDITS = [
    "A.data[0] = 99",
    "A.indices[0] = 1",
    "A.indptr[1] = 0",
    "A.data = 2 * problem.A.data",
    "A.setdiag(99, 1)",
    "A.resize(3, 3)",
    "A.resize(2, 1)",
]
LIST_EDITS = ["[0] = 'a'", "[:] = []", ".append('a')", ".extend('a')", ".insert(0, 'a')", ".pop()"]
LIST_EDITS += [".clear()", ".reverse()", ".sort()", ".remove('a')", ".__delitem__(0)"]


def make(kind: type) -> smm.Problem:
    return smm.Solver([1, 1], kind([[1.0, 0], [0, 2]]), row_lower=1).problem


@pytest.mark.filterwarnings("ignore:Changing the sparsity")
@pytest.mark.parametrize(
    ("kind", "edit"),
    [(np.array, edit) for edit in MATRIX_EDITS]
    + [(sparse.csr_array, edit) for edit in MATRIX_EDITS + SPARSE_EDITS]
    + [(np.array, f"{name}[0] = 99") for name in VECTORS]
    + [(np.array, name + edit) for name in NAMES for edit in LIST_EDITS],
)
def test_a_problem_refuses_a_change(kind: type, edit: str) -> None:
    with pytest.raises(ValueError, match="read-only"):
        exec(f"problem.{edit}", {"problem": make(kind)})


@pytest.mark.parametrize("kind", [np.array, sparse.csr_array])
@pytest.mark.parametrize(
    "duplicate", [lambda x: x.copy(), copy.deepcopy, lambda x: pickle.loads(pickle.dumps(x, 4))]
)
def test_a_copy_may_be_changed(kind: type, duplicate) -> None:
    problem = make(kind)
    a, names = duplicate(problem.A), duplicate(problem.row_names)
    a[0, 0], names[0] = 4, "first"
    changed = smm.Problem(problem.c, a, problem.row_lower, row_names=names)
    assert smm.Solver(changed).solve().x == pytest.approx([0.25, 0.5])
    assert changed.row_names == ["first", "r2"]


def test_the_sparse_matrix_computes_as_any_other() -> None:
    a = make(sparse.csr_array).A
    a.check_format()
    assert isinstance(a, sparse.csr_array)
    for made in (a @ a, 2 * a, a + a, abs(a), a[:2], a.astype(float, copy=True)):
        assert type(made) is sparse.csr_array
    assert sparse.vstack([a, a]).toarray().tolist() == [[1, 0], [0, 2]] * 2
    assert list(sparse.linalg.spsolve(a, [1, 1])) == [1, 0.5]


def test_a_result_and_its_basis_keep_a_change() -> None:
    result = smm.Solver(make(np.array)).solve()
    for owner, name in [(result, "x"), (result, "duals"), (result, "reduced_costs")]:
        getattr(owner, name)[0] = 99
        assert getattr(owner, name)[0] == 99
    result.basis.rows[0] = result.basis.columns[1] = 1
    assert result.basis == smm.Basis([0, 1], [1, -1])
