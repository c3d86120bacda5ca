"""The sparse matrix that a Problem hands out. It is a copy, so a change would be lost."""

from typing import Any

import numpy as np
from scipy.sparse import csr_array

_ARRAYS = ("data", "indices", "indptr")


class ReadOnlyCsr(csr_array):  # type: ignore[misc]
    """Read-only arrays are not enough: setdiag and resize put others in their place."""

    def __new__(cls, *arguments: Any, **keywords: Any) -> Any:
        """SciPy makes copies and results in the operand's class. Those may be changed."""
        return csr_array(*arguments, **keywords)

    def __setattr__(self, name: str, value: Any) -> None:
        if name not in (*_ARRAYS, "_shape"):
            super().__setattr__(name, value)
        elif not np.array_equal(value, getattr(self, name)):  # SciPy's checks store them again.
            raise ValueError("a Problem's matrix is read-only; make a new Problem from A.copy()")

    def __reduce__(self) -> tuple[Any, ...]:
        return csr_array, (tuple(getattr(self, name).copy() for name in _ARRAYS), self.shape)


def read_only_csr(arrays: tuple[Any, Any, Any], shape: tuple[int, int]) -> Any:
    matrix = csr_array(arrays, shape)
    for name in _ARRAYS:
        getattr(matrix, name).setflags(write=False)
    matrix.__class__ = ReadOnlyCsr
    return matrix
