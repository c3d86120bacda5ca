"""What the back ends for other libraries have in common."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from smm._core import Basis, Error, Solver
from smm._keywords import require_known
from smm._results import Result

LIMITS = ("time_limit", "step_limit")
OPTIONS = ("model", "method", "guide", "walk", "threads", "tolerance", "log", *LIMITS)
# The keywords of Solver that hold a problem.
Arrays: TypeAlias = dict[str, Any]


@contextmanager
def importing(back_end: str, package: str) -> Iterator[None]:
    """Says how to get the package, if the imports within fail for its lack."""
    try:
        yield
    except ModuleNotFoundError as error:
        if error.name != package:
            raise
        message = f"smm.{back_end} needs {package}: pip install {package}"
        raise ModuleNotFoundError(message, name=package) from error


def refusal(what: str) -> str:
    return f"smm solves only linear programs, and {what}"


def require_optimum(status: str, what: str) -> None:
    if status != "optimal":
        raise Error(f"{what} has no optimum: its status is {status}")


@dataclass
class Triplets:
    """As much of a SciPy sparse matrix as smm reads, so that SciPy is not needed."""

    shape: tuple[int, int]
    row: list[int]
    col: list[int]
    data: list[float]

    def tocoo(self) -> "Triplets":
        return self


def is_same_matrix(old: Any, new: Any) -> bool:
    """Of two compressed ones."""
    return all(
        np.array_equal(getattr(old, part), getattr(new, part))
        for part in ("data", "indices", "indptr")
    )


class KeptSolver:
    """A Solver that lasts from one solve of a host's problem to the next.

    A host may change its sense at any time, so this one always minimises, and is given the costs
    of that. Its results are in the host's sense.
    """

    def __init__(self) -> None:
        self.solver: Solver | None = None
        self._options: dict[str, Any] = {}
        self._limits: dict[str, Any] = {}
        self._matrix: Any = None

    def configure(self, options: Mapping[str, Any]) -> None:
        """With other options than before, apart from the limits, the next solve begins anew."""
        require_known("smm's back end", options, OPTIONS)
        self._limits = {name: options[name] for name in LIMITS if name in options}
        others = {name: value for name, value in options.items() if name not in LIMITS}
        if others != self._options:
            self.solver, self._options = None, others

    def create(self, arrays: Arrays) -> None:
        self.solver = Solver(**arrays, **self._options)

    def load(self, arrays: Arrays) -> None:
        """For a host that gives all its data each time, with a compressed matrix.

        The Solver itself finds the entries of the vectors that have changed.
        """
        matrix = arrays["A"]
        if self.solver is None or self._matrix.shape != matrix.shape:
            self.create(arrays)
        else:
            is_same = is_same_matrix(self._matrix, matrix)
            self.solver.update(**arrays | {"A": None if is_same else matrix})
        self._matrix = matrix

    def solve(
        self, maximize: bool = False, offset: float = 0.0, start: Basis | None = None
    ) -> Result:
        assert self.solver is not None
        result = self.solver.solve(start=start, **self._limits)
        if result.objective is not None:
            result.objective = offset + (-result.objective if maximize else result.objective)
        if maximize and result.duals is not None and result.reduced_costs is not None:
            result.duals, result.reduced_costs = 0.0 - result.duals, 0.0 - result.reduced_costs
        return result
