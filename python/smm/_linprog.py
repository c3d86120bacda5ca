"""A drop-in for scipy.optimize.linprog."""

import warnings
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from smm import _core
from smm._types import BoundPairs, MatrixLike, Point

_GUIDE_OF_METHOD = {
    **{guide: guide for guide in ("network", "exact", "edge")},
    **dict.fromkeys(
        ("highs", "highs-ds", "highs-ipm", "simplex", "revised simplex", "interior-point"),
        "network",
    ),
}

# The last two change nothing in SciPy's answer either.
_KNOWN_OPTIONS = frozenset({"maxiter", "time_limit", "model", "disp", "presolve"})

_CODE_AND_MESSAGE = {
    "optimal": (0, "Optimization terminated successfully."),
    "step_limit": (1, "Iteration limit reached."),
    "time_limit": (1, "Time limit reached."),
    "infeasible": (2, "The problem is infeasible."),
    "unbounded": (3, "The problem is unbounded."),
    "stalled": (4, "Numerical difficulties: the walk stalled."),
    "inaccurate": (4, "Numerical difficulties: the proof failed its check."),
}


class LinprogResult(dict[str, Any]):
    """A dict whose keys are attributes too, like scipy.optimize.OptimizeResult."""

    __slots__ = ()

    def __getattr__(self, name: str) -> Any:
        try:
            return self[name]
        except KeyError:
            raise AttributeError(name) from None

    def __setattr__(self, name: str, value: Any) -> None:
        self[name] = value

    def __dir__(self) -> list[str]:
        return list(self)


def linprog(
    c: ArrayLike,
    A_ub: MatrixLike = None,
    b_ub: ArrayLike | None = None,
    A_eq: MatrixLike = None,
    b_eq: ArrayLike | None = None,
    bounds: BoundPairs = (0, None),
    method: str = "network",
    callback: Callable[[LinprogResult], object] | None = None,
    options: Mapping[str, Any] | None = None,
    x0: ArrayLike | None = None,
    integrality: ArrayLike | None = None,
) -> LinprogResult:
    """Minimise c @ x with A_ub @ x <= b_ub, A_eq @ x == b_eq and x within its bounds.

    Arguments and result are those of scipy.optimize.linprog. `method` names the guide: network,
    exact or edge; SciPy's names mean network. `options` takes maxiter, time_limit and model.
    """
    guide = _GUIDE_OF_METHOD.get(method.lower())
    if guide is None:
        raise _core.Error(f"method must be network, exact, edge or one of SciPy's, not {method!r}")
    if integrality is not None and np.any(integrality):
        raise _core.Error("smm has no integer variables; leave out integrality to relax them")
    model = time_limit = step_limit = None
    if options:
        if unknown := sorted(options.keys() - _KNOWN_OPTIONS):
            warnings.warn(f"smm.linprog ignores the options {unknown}", stacklevel=2)
        model, time_limit = options.get("model"), options.get("time_limit")
        step_limit = None if options.get("maxiter") is None else int(options["maxiter"])
    on_step = None if callback is None else _as_step_callback(callback)

    status, steps, point, marginals = _core.linprog(
        c, A_ub, b_ub, A_eq, b_eq, bounds, x0, guide, model, time_limit, step_limit, on_step
    )

    code, message = _CODE_AND_MESSAGE[status]
    x, fun, slack, con, above_lower, below_upper = point or (None,) * 6
    of_ub, of_eq, of_lower, of_upper = marginals or (None,) * 4
    return LinprogResult(
        x=x,
        fun=fun,
        slack=slack,
        con=con,
        success=code == 0,
        status=code,
        message=message,
        nit=steps,
        ineqlin=LinprogResult(residual=slack, marginals=of_ub),
        eqlin=LinprogResult(residual=con, marginals=of_eq),
        lower=LinprogResult(residual=above_lower, marginals=of_lower),
        upper=LinprogResult(residual=below_upper, marginals=of_upper),
        crossover_nit=0,
        mip_node_count=0,
        mip_dual_bound=0.0,
        mip_gap=0.0,
    )


def _as_step_callback(
    callback: Callable[[LinprogResult], object],
) -> Callable[[int, bool, Point], None]:
    def on_step(steps: int, feasible: bool, point: Point) -> None:
        x, fun, slack, con, _, _ = point
        state = LinprogResult(x=x, fun=fun, slack=slack, con=con, nit=steps)
        state.update(phase=2 if feasible else 1, status=0, success=False, message="")
        callback(state)

    return on_step
