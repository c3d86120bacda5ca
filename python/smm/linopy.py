"""smm as a solver for linopy, and so for PyPSA: `smm.linopy.solve(model)`."""

from enum import Enum
from typing import Any

import numpy as np

from smm._backend import Arrays, KeptSolver, importing, refusal
from smm._core import Error, Problem

with importing("linopy", "linopy"):
    from linopy import constants, solvers
    from linopy.common import values_to_lookup_array
    from scipy import sparse

__all__ = ["SMM", "optimize", "problem_of", "solve"]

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

    @classmethod
    def is_available(cls) -> bool:
        return True

    def _build(self, **_keywords: Any) -> None:
        self.io_api = "direct"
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
        if result.duals is not None and result.duals.size:
            solution.dual = values_to_lookup_array(result.duals, self._clabels, size=self._n_cons)
        report = constants.SolverReport(result.seconds, simplex_iterations=result.steps.total)
        return self._make_result(status, solution, kept, report)


def solve(model: Any, /, **options: Any) -> tuple[str, str]:
    """As `model.solve`: it writes the answer into the model, and returns its status and condition.

    The solver stays with the model, so the next call goes on from its basis.
    """
    if not isinstance(model.solver, SMM) or model.solver.solver_model is None:
        model.solver = SMM.from_model(model)
    model.solver.options = options
    model.reset_solution()
    ending: tuple[str, str] = model.assign_result(model.solver.solve())
    return ending


def optimize(network: Any, /, **options: Any) -> tuple[str, str]:
    """As PyPSA's `network.optimize.solve_model`, on the model that the network has created.

    If it has none yet, it first creates one of all its snapshots.
    """
    if getattr(network, "_model", None) is None:
        network.optimize.create_model()
    status, condition = solve(network.model, **options)
    if status == "ok":
        network.optimize.assign_solution()
        network.optimize.assign_duals()
        network.optimize.post_processing()
    return status, condition
