"""smm as a solver for linopy, and so for PyPSA: `smm.linopy.solve(model)`."""

from collections.abc import Callable
from enum import Enum
from typing import Any

import numpy as np

from smm._backend import OPTIONS, Arrays, KeptSolver, importing, refusal
from smm._core import Error, Problem

with importing("linopy", "linopy"):
    from linopy import constants, solvers
    from linopy.common import values_to_lookup_array
    from scipy import sparse

__all__ = ["SMM", "optimize", "problem_of", "solve", "solve_model"]

_CONDITIONS = {
    "optimal": "optimal",
    "infeasible": "infeasible",
    "unbounded": "unbounded",
    "stalled": "other",
    "inaccurate": "other",
    "time_limit": "time_limit",
    "step_limit": "iteration_limit",
    "interrupted": "user_interrupt",
}


class _Name(Enum):
    """linopy's own list of solvers cannot be extended."""

    SMM = "smm"


def _require_linear(model: Any) -> None:
    variables = model.variables
    for kind, names in (
        ("binary", variables.binaries),
        ("integer", variables.integers),
        ("semi-continuous", variables.semi_continuous),
        ("a special ordered set", variables.sos),
        ("an indicator constraint", model.indicator_constraints),
    ):
        for name in names:
            raise Error(refusal(f"{name} is {kind}"))
    if model.is_quadratic:
        raise Error(refusal("the objective is quadratic"))


def _arrays_of(model: Any) -> Arrays:
    _require_linear(model)
    data = model.matrices
    if data.A is not None and np.isnan(data.A.data).any():
        model.constraints.sanitize_zeros()  # To linopy, such a term is absent.
        data = model.matrices
    return {
        "c": data.c,
        "A": sparse.csr_array((0, data.c.size)) if data.A is None else data.A,
        "row_lower": np.where(data.sense != "<", data.b, -np.inf),
        "row_upper": np.where(data.sense != ">", data.b, np.inf),
        "lower": data.lb,
        "upper": data.ub,
    }


def problem_of(model: Any) -> Problem:
    """As it is solved, for `smm.learn` or `smm.write_problem`."""
    return Problem(**_arrays_of(model), maximize=model.sense == "max")


class SMM(solvers.Solver):
    """Its `options` are the keywords of `smm.Solver` and its `solve`. Each solve reads the model
    anew, and goes on from the last basis if the shape is the same. `result` is the `smm.Result`."""

    display_name = "smm"
    features = frozenset({solvers.SolverFeature.DIRECT_API})
    solver_name = _Name.SMM
    solver_model: Any

    @classmethod
    def is_available(cls) -> bool:
        return True

    def __post_init__(self) -> None:
        super().__post_init__()
        self.io_api, self.track_updates = "direct", True

    def _build(self, **_keywords: Any) -> None:
        self.solver_model = self.solver_model or KeptSolver()

    def _apply_locked(self, model: Any, **_keywords: Any) -> None:
        self.model = model

    def _run_direct(self, **_keywords: Any) -> Any:
        model, kept = self.model, self.solver_model
        maximize, arrays = model.sense == "max", _arrays_of(model)
        kept.configure(self.options)
        kept.load(arrays | {"c": -arrays["c"]} if maximize else arrays)
        self.sense = model.sense
        self._cache_model_labels(model)
        result = self.result = kept.solve(maximize)

        status = constants.Status.from_termination_condition(_CONDITIONS[result.status])
        status.legacy_status = result.status
        if status.is_ok and result.x is None:  # linopy takes a limit to leave a point.
            status.status = constants.SolverStatus.warning
        solution = constants.Solution()
        if status.is_ok:
            solution.objective = result.objective
            solution.primal = values_to_lookup_array(result.x, self._vlabels, size=self._n_vars)
            # A limit leaves no duals, and linopy would then keep those of an earlier solve.
            duals = np.full(self._clabels.size, np.nan) if result.duals is None else result.duals
            solution.dual = values_to_lookup_array(duals, self._clabels, size=self._n_cons)
        report = constants.SolverReport(result.seconds, simplex_iterations=result.steps.total)
        return self._make_result(status, solution, kept, report)


def solve(model: Any, /, **options: Any) -> tuple[str, str]:
    """As `model.solve`: it writes the answer into the model, and returns its status and condition.

    The solver stays with the model, so the next call goes on from its basis.
    """
    if not isinstance(model.solver, SMM):
        model.solver = SMM()
    model.solver.options = options
    result = model.solver.solve(model)
    model.reset_solution()
    ending: tuple[str, str] = model.assign_result(result)
    return ending


def _blank_prices(network: Any) -> None:
    """Where a dual is NaN, PyPSA keeps the last price, or else puts 0."""
    snapshots = network.model.parameters.snapshots.to_index()
    for component in network.components.values():
        for name, table in component.dynamic.items():
            if name == "marginal_price" or name.startswith("mu_"):
                table.loc[snapshots] = np.nan


def solve_model(
    network: Any, /, *, assign_all_duals: bool = False, **options: Any
) -> tuple[str, str]:
    """As PyPSA's `network.optimize.solve_model`: it solves `network.model` as it stands."""
    if network._model is None:
        raise Error("the network has no model: call its optimize.create_model first")
    status, condition = solve(network.model, **options)
    if status == "ok":
        network.optimize.assign_solution()
        network.optimize.assign_duals(assign_all_duals)
        network.optimize.post_processing()
        if condition != "optimal":
            _blank_prices(network)
    return status, condition


def optimize(
    network: Any,
    /,
    snapshots: Any = None,
    *,
    extra_functionality: Callable[[Any, Any], object] | None = None,
    assign_all_duals: bool = False,
    **keywords: Any,
) -> tuple[str, str]:
    """As PyPSA's `network.optimize`: it makes a new model of the network, and solves that.

    The keywords are those of `solve` and of `network.optimize.create_model`. The solver passes
    from the old model to the new one, and so goes on from its basis if the shape is the same.
    """
    options = {name: keywords.pop(name) for name in OPTIONS if name in keywords}
    solver = getattr(network._model, "solver", None)
    network.consistency_check(strict=["unknown_buses"])
    model = network.optimize.create_model(snapshots, consistency_check=False, **keywords)
    if extra_functionality is not None:
        extra_functionality(network, model.parameters.snapshots.to_index())
    if isinstance(solver, SMM):
        model.solver = solver
    return solve_model(network, assign_all_duals=assign_all_duals, **options)
