"""smm as a solver for PuLP: `model.solve(smm.pulp.SMM())`."""

import warnings
from collections.abc import Sequence
from typing import Any

import numpy as np

from smm._backend import Triplets, importing
from smm._core import Model, Problem, Solver, write_problem
from smm._results import Result, Vector
from smm._types import Guide, Method, Path, Walk

with importing("pulp", "pulp"):
    import pulp

__all__ = ["SMM"]

_VERDICTS = {
    "optimal": (pulp.LpStatusOptimal, pulp.LpSolutionOptimal),
    "infeasible": (pulp.LpStatusInfeasible, pulp.LpSolutionInfeasible),
    "unbounded": (pulp.LpStatusUnbounded, pulp.LpSolutionUnbounded),
}
_SOLVER_KEYWORDS = ("model", "method", "guide", "walk", "threads", "tolerance")
# Keywords of PuLP's other solvers. These steer a search for integers or the solver's own program,
# so the answer to a linear program does not depend on them.
_IDLE_KEYWORDS = frozenset(
    {"gapRel", "gapAbs", "maxNodes", "cuts", "strong", "coverCuts", "heurFreq", "heurStra"}
    | {"mip_start", "presolve", "preSolve", "timeMode", "path"}
)
# These ask for something that smm does not do.
_UNMET_KEYWORDS = frozenset({"options", "maxMemory", "callbackTuple", "callbacksToActivate"})


def _to_problem(lp: Any, variables: Sequence[Any], constraints: Sequence[Any]) -> Problem:
    column_of = {id(variable): j for j, variable in enumerate(variables)}
    matrix = Triplets((len(constraints), len(variables)), [], [], [])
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
        offset=0.0 if lp.objective is None else lp.objective.constant,
        row_names=[each.name or f"_C{i + 1}" for i, each in enumerate(constraints)],
        column_names=[variable.name for variable in variables],
    )


def _initial_point(problem: Problem, variables: Sequence[Any]) -> Vector | None:
    """The variables' values. One that has none begins as near to zero as its bounds allow."""
    values = np.array([variable.varValue for variable in variables], dtype=float)
    is_given = np.isfinite(values)
    if not is_given.any():
        return None
    return np.where(is_given, values, np.clip(0.0, problem.lower, problem.upper))


def _assign(owners: Sequence[Any], attribute: str, values: Vector | None) -> None:
    """Without values, those of an earlier solve are cleared."""
    for k, owner in enumerate(owners):
        setattr(owner, attribute, None if values is None else float(values[k]))


class SMM(pulp.LpSolver):  # type: ignore[misc]
    """Solves linear programs. With `mip=False`, integer variables count as continuous.

    `result` is the `smm.Result` of the last solve. `warmStart` begins at the variables' values,
    `keepFiles` writes the problem to NAME-pulp.mps, and `logPath` takes the line that `msg` prints.
    The other named arguments are those of `smm.Solver`. It also takes the keywords of PuLP's usual
    solvers, such as `gapRel` and `options`, which have no effect.
    """

    name = "SMM"

    def __init__(
        self,
        mip: bool = True,
        msg: bool = False,
        timeLimit: float | None = None,
        *,
        model: Model | Path | None = None,
        method: Method = "automatic",
        guide: Guide = "network",
        walk: Walk = "automatic",
        threads: int | None = 1,
        tolerance: float = 1e-7,
        warmStart: bool = False,
        keepFiles: bool = False,
        logPath: Path | None = None,
        **others: Any,
    ) -> None:
        if unknown := sorted(others.keys() - _IDLE_KEYWORDS - _UNMET_KEYWORDS):
            raise TypeError(f"SMM got an unexpected keyword argument {unknown[0]!r}")
        for name in sorted(others.keys() & _UNMET_KEYWORDS):
            if others[name]:
                warnings.warn(f"SMM ignores {name}={others[name]!r}", stacklevel=2)
        super().__init__(
            mip,
            msg,
            None,
            timeLimit,
            model=model,
            method=method,
            guide=guide,
            walk=walk,
            threads=threads or 1,  # Other solvers take None or 0 for their default.
            tolerance=tolerance,
            warmStart=warmStart,
            logPath=logPath,
        )
        self.keepFiles = keepFiles
        self.result: Result | None = None

    def available(self) -> bool:
        return True

    def copy(self) -> "SMM":
        return SMM(self.mip, self.msg, self.timeLimit, keepFiles=self.keepFiles, **self.optionsDict)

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
        problem = _to_problem(lp, variables, constraints)
        if self.keepFiles:
            write_problem(problem, f"{lp.name}-pulp.mps")
        options = {
            key: self.optionsDict[key] for key in _SOLVER_KEYWORDS if key in self.optionsDict
        }
        start = _initial_point(problem, variables) if self.optionsDict.get("warmStart") else None
        result = self.result = Solver(problem, **options).solve(
            time_limit=self.timeLimit, start=start
        )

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
        self._log(f"smm: {result.status} after {result.steps.total} steps")
        return int(lp.status)

    actualResolve = actualSolve

    def _log(self, line: str) -> None:
        if path := self.optionsDict.get("logPath"):
            with open(path, "w") as file:
                print(line, file=file)
        elif self.msg:
            print(line)
