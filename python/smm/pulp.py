"""smm as a solver for PuLP: `model.solve(smm.pulp.SMM())`."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

try:
    import pulp
except ModuleNotFoundError as error:
    if error.name != "pulp":
        raise
    raise ModuleNotFoundError("smm.pulp needs PuLP: pip install pulp", name="pulp") from error

from smm._core import Model, Problem, Solver
from smm._results import Result, Vector
from smm._types import Guide, Path, Walk

__all__ = ["SMM"]

_VERDICTS = {
    "optimal": (pulp.LpStatusOptimal, pulp.LpSolutionOptimal),
    "infeasible": (pulp.LpStatusInfeasible, pulp.LpSolutionInfeasible),
    "unbounded": (pulp.LpStatusUnbounded, pulp.LpSolutionUnbounded),
}


@dataclass
class _Triplets:
    """As much of a SciPy sparse matrix as smm reads, so that SciPy is not needed."""

    shape: tuple[int, int]
    row: list[int]
    col: list[int]
    data: list[float]

    def tocoo(self) -> "_Triplets":
        return self


def _to_problem(lp: Any, variables: Sequence[Any], constraints: Sequence[Any]) -> Problem:
    column_of = {id(variable): j for j, variable in enumerate(variables)}
    matrix = _Triplets((len(constraints), len(variables)), [], [], [])
    for i, constraint in enumerate(constraints):
        for variable, coefficient in constraint.items():
            matrix.row.append(i)
            matrix.col.append(column_of[id(variable)])
            matrix.data.append(coefficient)
    return Problem(
        [(lp.objective or {}).get(variable, 0.0) for variable in variables],
        matrix,
        [constraint.getLb() for constraint in constraints],
        [constraint.getUb() for constraint in constraints],
        [variable.lowBound for variable in variables],
        [variable.upBound for variable in variables],
        maximize=lp.sense == pulp.LpMaximize,
    )


def _assign(owners: Sequence[Any], attribute: str, values: Vector | None) -> None:
    """Without values, those of an earlier solve are cleared."""
    for k, owner in enumerate(owners):
        setattr(owner, attribute, None if values is None else float(values[k]))


class SMM(pulp.LpSolver):  # type: ignore[misc]
    """Solves linear programs. With `mip=False`, integer variables count as continuous.

    `result` is the `smm.Result` of the last solve. The other arguments are those of `smm.Solver`.
    """

    name = "SMM"

    def __init__(
        self,
        mip: bool = True,
        msg: bool = False,
        timeLimit: float | None = None,
        *,
        model: Model | Path | None = None,
        guide: Guide = "network",
        walk: Walk = "automatic",
        threads: int = 1,
        tolerance: float = 1e-7,
    ) -> None:
        super().__init__(
            mip,
            msg,
            None,
            timeLimit,
            model=model,
            guide=guide,
            walk=walk,
            threads=threads,
            tolerance=tolerance,
        )
        self.result: Result | None = None

    def available(self) -> bool:
        return True

    def copy(self) -> "SMM":
        return SMM(self.mip, self.msg, self.timeLimit, **self.optionsDict)

    def actualSolve(self, lp: Any) -> int:
        variables = lp.variables()
        # A dictionary in older versions, and a function in newer ones.
        constraints = list(
            lp.constraints() if callable(lp.constraints) else lp.constraints.values()
        )
        integers = [variable.name for variable in variables if variable.cat == pulp.LpInteger]
        if self.mip and (integers or lp.sos1 or lp.sos2):
            culprit = f"{integers[0]} is integer" if integers else "this has special ordered sets"
            raise pulp.PulpSolverError(
                f"SMM solves only linear programs, and {culprit}; SMM(mip=False) relaxes that"
            )
        solver = Solver(_to_problem(lp, variables, constraints), **self.optionsDict)
        result = self.result = solver.solve(time_limit=self.timeLimit)
        if self.msg:
            print(f"smm: {result.status} after {result.steps.total} steps")

        _assign(variables, "varValue", result.x)
        _assign(variables, "dj", result.reduced_costs)
        _assign(constraints, "pi", result.duals)
        slacks = -np.array([each.value() for each in constraints]) if result.feasible else None
        _assign(constraints, "slack", slacks)
        # "Integer feasible" is PuLP's name for any feasible point that is not proven optimal.
        found = (
            pulp.LpSolutionIntegerFeasible if result.feasible else pulp.LpSolutionNoSolutionFound
        )
        lp.assignStatus(*_VERDICTS.get(result.status, (pulp.LpStatusNotSolved, found)))
        return int(lp.status)

    actualResolve = actualSolve
