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

_KNOWN_OPTIONS = frozenset(
    {"maxiter", "time_limit", "model", "walk", "tolerance", "primal_feasibility_tolerance"}
    | {"disp", "presolve"}  # These change nothing in SciPy's answer either.
)
_LARGEST_TOLERANCE = 0.01

# SciPy's result has these for any LP.
_IDLE_FIELDS = {"crossover_nit": 0, "mip_node_count": 0, "mip_dual_bound": 0.0, "mip_gap": 0.0}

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
    exact or edge; SciPy's names mean network. `options` takes maxiter, time_limit, model, walk,
    and tolerance or primal_feasibility_tolerance.
    """
    guide = _GUIDE_OF_METHOD.get(method.lower())
    if guide is None:
        raise _core.Error(f"method must be network, exact, edge or one of SciPy's, not {method!r}")
    if integrality is not None and np.any(integrality):
        raise _core.Error("smm has no integer variables; leave out integrality to relax them")
    options = options or {}
    if unknown := sorted(options.keys() - _KNOWN_OPTIONS):
        warnings.warn(f"smm.linprog ignores the options {unknown}", _option_warning(), stacklevel=2)
    step_limit = None if options.get("maxiter") is None else int(options["maxiter"])
    on_step = None if callback is None else _StepReporter(callback)

    status, steps, point, violation, marginals = _core.linprog(
        c,
        A_ub,
        b_ub,
        A_eq,
        b_eq,
        bounds,
        x0,
        guide,
        options.get("model"),
        options.get("walk", "automatic"),
        _tolerance(options),
        options.get("time_limit"),
        step_limit,
        on_step,
    )

    code, message = _CODE_AND_MESSAGE[status]
    if on_step is not None:
        on_step.finish(code, message, point)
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
        violation=violation,
        ineqlin=LinprogResult(residual=slack, marginals=of_ub),
        eqlin=LinprogResult(residual=con, marginals=of_eq),
        lower=LinprogResult(residual=above_lower, marginals=of_lower),
        upper=LinprogResult(residual=below_upper, marginals=of_upper),
        **_IDLE_FIELDS,
    )


def _tolerance(options: Mapping[str, Any]) -> float | None:
    own: float | None = options.get("tolerance")
    scipys: float | None = options.get("primal_feasibility_tolerance")
    if scipys is None:
        return own
    if own is not None:
        raise _core.Error("give the option tolerance or primal_feasibility_tolerance, not both")
    # SciPy's has no upper limit, and a point that meets a tighter one meets it too.
    return min(scipys, _LARGEST_TOLERANCE)


def _option_warning() -> type[Warning]:
    """SciPy's own class, which filters may name. smm does not depend on SciPy."""
    try:
        from scipy.optimize import OptimizeWarning
    except ImportError:
        return UserWarning
    category: type[Warning] = OptimizeWarning
    return category


class _StepReporter:
    """Hands each state to the callback one step late, when it is known whether it is the last."""

    def __init__(self, callback: Callable[[LinprogResult], object]) -> None:
        self._callback = callback
        self._state: LinprogResult | None = None

    def __call__(self, steps: int, feasible: bool, point: Point) -> None:
        if self._state is not None:
            self._callback(self._state)
        self._state = LinprogResult(_point_fields(point), nit=steps, phase=2 if feasible else 1)
        self._state.update(status=0, success=False, message="", complete=False)

    def finish(self, code: int, message: str, point: Point | None) -> None:
        if self._state is None:
            return
        if point is not None:
            self._state.update(_point_fields(point))
        self._state.update(status=code, success=code == 0, message=message, complete=True)
        self._callback(self._state)


def _point_fields(point: Point) -> dict[str, Any]:
    """Copies, so that a callback cannot change the result."""
    x, fun, slack, con, _, _ = point
    return {"x": x.copy(), "fun": fun, "slack": slack.copy(), "con": con.copy()}
