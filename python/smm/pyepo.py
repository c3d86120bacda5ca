"""smm as a model for PyEPO: `smm.pyepo.Model(problem)`."""

from typing import Any

import numpy as np

from smm._backend import KeptSolver, importing, require_optimum
from smm._core import Problem, Solver
from smm._results import Vector

with importing("pyepo", "pyepo"):
    from pyepo import EPO
    from pyepo.model.opt import optModel
    from pyepo.utils import costToNumpy

__all__ = ["Model"]


class Model(optModel):
    """The problem, with a predicted cost for each column. Its constant is left out, since PyEPO
    takes the objective to be the costs times the solution.

    The keywords are those of `smm.Solver` and its `solve`.
    """

    def __init__(self, problem: Problem, **options: Any) -> None:
        self._given, self._options = problem, options
        self.modelSense = EPO.MAXIMIZE if problem.maximize else EPO.MINIMIZE
        super().__init__()

    def _getModel(self) -> tuple[KeptSolver, list[int]]:
        given, kept = self._given, KeptSolver()
        arrays = {n: getattr(given, n) for n in ("A", "row_lower", "row_upper", "lower", "upper")}
        kept.configure(self._options)
        kept.create({"c": self._least(given.c), **arrays})
        return kept, list(range(given.c.size))

    @property
    def _solver(self) -> Solver:
        solver: Solver = self._model.solver
        return solver

    def _least(self, costs: Any) -> Vector:
        values: Vector = costToNumpy(costs, np.float64)
        return -values if self._given.maximize else values

    def setObj(self, c: Any) -> None:
        self._solver.update(c=self._least(c))

    def solve(self) -> tuple[Vector, float]:
        result = self._model.solve(self._given.maximize)
        require_optimum(result.status, "the problem")
        return result.x, result.objective

    def addConstr(self, coefs: Any, rhs: float) -> "Model":
        """A copy, in which also coefs @ x <= rhs."""
        other: Model = self.copy()
        other._solver.add_rows(costToNumpy(coefs, np.float64), row_upper=rhs)
        now = other._solver.problem
        other._options = {n: v for n, v in self._options.items() if n != "model"}  # Of fewer rows.
        other._given = Problem(
            self._given.c,
            *(now.A, now.row_lower, now.row_upper, now.lower, now.upper),
            maximize=self._given.maximize,
        )
        return other

    def get_config(self) -> dict[str, Any]:
        """From this PyEPO rebuilds the model in its other processes."""
        return {"problem": self._given, **self._options}

    def relax(self) -> "Model":
        relaxed: Model = self.copy()
        return relaxed
