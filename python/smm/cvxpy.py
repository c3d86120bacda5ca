"""smm as a solver for CVXPY: `problem.solve(solver=smm.cvxpy.SMM())`."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import chain
from typing import Any

import numpy as np

from smm import _learn
from smm._backend import KeptSolver, importing, is_same_matrix
from smm._core import Error, Model, Problem
from smm._results import Result, Vector
from smm._types import Guide, Method, Path, Walk

with importing("cvxpy", "cvxpy"):
    from cvxpy import __version__ as cvxpy_version  # type: ignore[attr-defined, unused-ignore]
    from cvxpy import settings
    from cvxpy.error import SolverError
    from cvxpy.reductions.solution import Solution, failure_solution
    from cvxpy.reductions.solvers import utilities
    from cvxpy.reductions.solvers.conic_solvers.conic_solver import ConicSolver

__all__ = ["SMM", "learn"]

_STATUSES = {
    "optimal": settings.OPTIMAL,
    "infeasible": settings.INFEASIBLE,
    "unbounded": settings.UNBOUNDED,
    "time_limit": settings.USER_LIMIT,
    "step_limit": settings.USER_LIMIT,
}
# CVXPY passes these on, though they are its own.
_FOREIGN_OPTIONS = ("use_quad_obj",)


def _vectors(data: dict[str, Any]) -> dict[str, Any]:
    """CVXPY asks for A @ x == b in the first rows, and A @ x <= b in the others."""
    row_lower = data[settings.B].copy()
    row_lower[data[ConicSolver.DIMS].zero :] = -np.inf
    lower, upper = data.get(settings.LOWER_BOUNDS), data.get(settings.UPPER_BOUNDS)
    return {
        "c": data[settings.C],
        "row_lower": row_lower,
        "row_upper": data[settings.B],
        "lower": -np.inf if lower is None else lower,
        "upper": np.inf if upper is None else upper,
    }


@dataclass
class _Answer:
    """What a solve hands to `SMM.invert`."""

    result: Result
    x: Vector
    """The result's point, or else the one within the bounds that is nearest to zero."""


class SMM(ConicSolver):
    """Solves linear programs. After a change of parameters it goes on from its basis.

    The arguments are those of `smm.Solver` and its `solve`. `problem.solve` takes them too. Give
    it a limit that changes: for an SMM with other arguments, CVXPY compiles the problem anew.
    """

    # Some older versions would drop the bounds, so there they are asked for as rows.
    BOUNDED_VARIABLES = tuple(map(int, cvxpy_version.split(".")[:2])) >= (1, 9)

    def __init__(
        self,
        *,
        model: Model | Path | None = None,
        method: Method = "automatic",
        guide: Guide = "network",
        walk: Walk = "automatic",
        threads: int = 1,
        tolerance: float = 1e-7,
        time_limit: float | None = None,
        step_limit: int | None = None,
    ) -> None:
        super().__init__()
        self._options: dict[str, Any] = {
            "model": model,
            "method": method,
            "guide": guide,
            "walk": walk,
            "threads": threads,
            "tolerance": tolerance,
            "time_limit": time_limit,
            "step_limit": step_limit,
        }

    # CVXPY compiles a problem anew, and forgets its basis, unless the solver equals the last one.
    def __eq__(self, other: object) -> bool:
        return isinstance(other, SMM) and self._options == other._options

    def __hash__(self) -> int:
        return hash(self.name())

    def name(self) -> str:
        return "SMM"

    def import_solver(self) -> None:
        """It is imported already."""

    def cite(self, data: Any) -> str:
        return (
            "@misc{smm, author = {N. A. Olkhovsky and L. B. Sokolinsky}, "
            "title = {Surface Movement Method for Linear Programming}}"
        )

    def can_solve(self, problem_form: Any) -> bool:
        """CVXPY's own refusal would not say why."""
        if not super().can_solve(problem_form):
            raise SolverError(
                "SMM solves only linear programs: no integer, quadratic or conic terms"
            )
        return True

    def solve_via_data(
        self,
        data: dict[str, Any],
        warm_start: bool,
        verbose: bool,
        solver_opts: dict[str, Any],
        solver_cache: dict[str, Any] | None = None,
    ) -> _Answer:
        given = {key: value for key, value in solver_opts.items() if key not in _FOREIGN_OPTIONS}
        if unknown := sorted(given.keys() - self._options.keys()):
            raise ValueError(f"SMM has no option {unknown[0]}; it has {', '.join(self._options)}")
        cache = {} if solver_cache is None else solver_cache
        kept = cache[self.name()] = (cache.get(self.name()) if warm_start else None) or KeptSolver()
        matrix, vectors = data[settings.A].tocsc(), _vectors(data)
        kept.configure(self._options | given)
        kept.load({"A": matrix, **vectors})
        result: Result = kept.solve()
        if verbose:
            print(f"smm: {result.status} after {result.steps.total} steps")
        if result.status not in _STATUSES:
            raise SolverError(f"SMM ended without a verdict: {result.status}")
        if result.x is not None:
            return _Answer(result, result.x)
        # At a limit CVXPY stores a point, and the next compilation refuses one with NaN.
        nearest = np.clip(np.zeros(matrix.shape[1]), vectors["lower"], vectors["upper"])
        return _Answer(result, nearest)

    def invert(self, solution: _Answer, inverse_data: Any) -> Solution:
        result = solution.result
        if result.objective is not None:
            result = replace(
                result, objective=result.objective + float(inverse_data[settings.OFFSET])
            )
        status = _STATUSES[result.status]
        statistics = {
            settings.SOLVE_TIME: result.seconds,
            settings.NUM_ITERS: result.steps.total,
            settings.EXTRA_STATS: result,
        }

        def by_constraint(multipliers: Vector) -> Any:
            constraints = inverse_data[self.EQ_CONSTR] + inverse_data[self.NEQ_CONSTR]
            return utilities.get_dual_values(
                -multipliers, utilities.extract_dual_value, constraints
            )

        if status in settings.INF_OR_UNB:
            failure: Solution = failure_solution(status, statistics)
            if result.farkas is not None:
                failure.dual_vars = by_constraint(result.farkas)
            return failure
        # Without duals, CVXPY would keep those of an earlier solve.
        duals = np.full(len(result.basis.rows), np.nan) if result.duals is None else result.duals
        return Solution(
            status,
            np.nan if result.objective is None else result.objective,
            {inverse_data[self.VAR_ID]: solution.x},
            by_constraint(duals),
            statistics,
        )


def _compiled(problem: Any, instances: Iterable[Mapping[Any, Any]]) -> Iterator[dict[str, Any]]:
    """The solver's data for each instance. In between, the parameters have their own values."""
    known = {id(parameter) for parameter in problem.parameters()}
    for number, instance in enumerate(instances):
        if not isinstance(instance, Mapping):
            raise Error(f"instance {number} is a {type(instance).__name__}, not a dict")
        for key in instance:
            if id(key) not in known:
                raise Error(f"instance {number}: {key!r} is not a Parameter of this problem")
        before = [(parameter, parameter.value) for parameter in instance]
        try:
            for parameter, value in instance.items():
                parameter.value = value
            data = problem.get_problem_data(SMM())[0]
        finally:
            for parameter, value in before:
                parameter.value = value
        yield data


def learn(
    problem: Any,
    instances: Iterable[Mapping[Any, Any]],
    seed: int = 0,
    seconds: float | None = None,
    *,
    quiet: bool = False,
) -> Model:
    """`smm.learn` for a CVXPY problem: a model for `SMM(model=...)`.

    Each instance is a dict from the problem's parameters to their values.
    """
    compiled = _compiled(problem, instances)
    first = next(compiled, None)
    if first is None:
        raise Error("there are no instances to learn from")
    matrix = first[settings.A].tocsc()

    def scenario(data: dict[str, Any]) -> dict[str, Any]:
        if not is_same_matrix(matrix, data[settings.A].tocsc()):
            raise Error("only costs, sides and bounds may vary, but these change the matrix")
        return _vectors(data)

    family = Problem(A=matrix, **_vectors(first))
    return _learn.learn(family, map(scenario, chain([first], compiled)), seed, seconds, quiet=quiet)
