"""smm as a persistent solver for Pyomo: `import smm.pyomo`, and then `SolverFactory("smm")`."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from smm._backend import importing, refusal
from smm._core import Problem, __version__
from smm._editable import Column, EditableProblem, Row
from smm._results import Result

with importing("pyomo", "pyomo"):
    import pyomo.environ as pyo
    from pyomo.common.collections import ComponentMap
    from pyomo.contrib.solver.common import base, persistent, results, solution_loader, util
    from pyomo.contrib.solver.common.factory import SolverFactory
    from pyomo.core.expr.numvalue import is_constant
    from pyomo.repn import generate_standard_repn

__all__ = ["SMM"]

_CONDITIONS = {
    "optimal": results.TerminationCondition.convergenceCriteriaSatisfied,
    "infeasible": results.TerminationCondition.provenInfeasible,
    "unbounded": results.TerminationCondition.unbounded,
    "stalled": results.TerminationCondition.minStepLength,
    "inaccurate": results.TerminationCondition.error,
    "time_limit": results.TerminationCondition.maxTimeLimit,
    "step_limit": results.TerminationCondition.iterationLimit,
    "interrupted": results.TerminationCondition.interrupted,
}


def _is_mutable(*parts: Any) -> bool:
    return not all(part is None or is_constant(part) for part in parts)


@dataclass
class _Terms:
    """A linear expression, whose numbers may be expressions of mutable parameters."""

    columns: list[Column]
    coefficients: list[Any]
    constant: Any

    def values(self) -> dict[Column, float]:
        return dict(zip(self.columns, map(float, map(pyo.value, self.coefficients)), strict=True))


class _Loader(solution_loader.PersistentSolutionLoader):
    def get_number_of_solutions(self) -> int:
        self._assert_solution_still_valid()
        return int(self._solver._has_point())


@SolverFactory.register("smm", doc="smm, for linear programs")
class SMM(
    persistent.PersistentSolverMixin, persistent.PersistentSolverUtils, base.PersistentSolverBase
):
    """Its `solver_options` are the keywords of `smm.Solver` and its `solve`. `result` is the
    `smm.Result` of the last solve."""

    def __init__(self, **keywords: Any) -> None:
        as_parameters = keywords.pop("treat_fixed_vars_as_params", True)
        base.PersistentSolverBase.__init__(self, **keywords)
        self._last_results_object: Any = None
        self._begin(as_parameters)

    def _begin(self, treats_fixed_as_parameters: bool) -> None:
        config = self._active_config
        persistent.PersistentSolverUtils.__init__(self, treats_fixed_as_parameters)
        self._active_config: Any = config
        self.result: Result | None = None
        self._problem = EditableProblem()
        # By the id of Pyomo's object, which each line keeps alive. Pyomo changes a constraint by
        # removing and adding it, so a removed line stays until the solve, and keeps its basis.
        self._columns: dict[int, Column] = {}
        self._rows: dict[int, Row] = {}
        self._removed: set[int] = set()
        self._integers: dict[int, Any] = {}
        self._mutable_columns: dict[int, Column] = {}
        self._mutable_rows: dict[int, _Terms] = {}
        self._costs = _Terms([], [], 0.0)

    def available(self) -> Any:
        return base.Availability.FullLicense

    def version(self) -> tuple[int, ...]:
        return tuple(map(int, __version__.split(".")))

    def set_instance(self, model: Any) -> None:
        self._forget_result()
        self._begin(self._treat_fixed_vars_as_params)
        self.add_block(model)
        self._model: Any = model

    def solve(self, model: Any, **keywords: Any) -> Any:
        try:
            return super().solve(model, **keywords)
        except (util.NoOptimalSolutionError, util.NoFeasibleSolutionError):
            raise
        except BaseException:
            self._model = None  # Only a part of its changes may have been read.
            raise
        finally:
            self._active_config = self.config

    def to_problem(self) -> Problem:
        """As it is solved, for `smm.learn` or `smm.write_problem`."""
        self._prepare()
        return self._problem.problem()

    def _forget_result(self) -> None:
        self.result = None
        if self._last_results_object is not None:
            self._last_results_object.solution_loader.invalidate()

    def _read(self, expression: Any, owner: str) -> _Terms:
        form = generate_standard_repn(expression, compute_values=False)
        if not form.is_linear():
            kind = "nonlinear" if form.nonlinear_expr is not None else "quadratic"
            raise util.IncompatibleModelError(refusal(f"{owner} is {kind}"))
        columns = [self._columns[id(variable)] for variable in form.linear_vars]
        return _Terms(columns, list(form.linear_coefs), form.constant)

    def _add_variables(self, variables: list[Any]) -> None:
        for variable in variables:
            if id(variable) not in self._columns:
                self._columns[id(variable)] = self._problem.add_column(variable)
            self._removed.discard(id(variable))
        self._update_variables(variables)

    def _update_variables(self, variables: list[Any]) -> None:
        self._forget_result()
        for variable in variables:
            key, column = id(variable), self._columns[id(variable)]
            self._integers.pop(key, None)
            self._mutable_columns.pop(key, None)
            if variable.fixed:
                self._problem.set_sides(column, variable.value, variable.value)
                continue
            self._problem.set_sides(column, *variable.bounds)
            if not variable.is_continuous():
                self._integers[key] = variable
            if _is_mutable(variable.lower, variable.upper):
                self._mutable_columns[key] = column

    def _add_constraints(self, constraints: list[Any]) -> None:
        self._forget_result()
        for constraint in constraints:
            key = id(constraint)
            lower, body, upper = constraint.to_bounded_expression()
            terms = self._read(body, f"the constraint {constraint.name}")
            if key not in self._rows:
                self._rows[key] = self._problem.add_row(constraint)
            self._removed.discard(key)
            self._send_row(self._rows[key], terms)
            if _is_mutable(lower, upper, terms.constant, *terms.coefficients):
                self._mutable_rows[key] = terms

    def _send_row(self, row: Row, terms: _Terms) -> None:
        constant = pyo.value(terms.constant)
        lower, _, upper = row.owner.to_bounded_expression(evaluate_bounds=True)
        self._problem.replace_entries(row, terms.values())
        self._problem.set_sides(row, *(s if s is None else s - constant for s in (lower, upper)))

    def _add_sos_constraints(self, constraints: list[Any]) -> None:
        for constraint in constraints:
            raise util.IncompatibleModelError(
                refusal(f"{constraint.name} is a special ordered set")
            )

    def _remove_variables(self, removed: list[Any]) -> None:
        self._forget_result()
        for key in map(id, removed):
            self._removed.add(key)
            for table in (self._integers, self._mutable_columns, self._mutable_rows):
                table.pop(key, None)

    _remove_constraints = _remove_variables

    def _ignore(self, _components: list[Any]) -> None:
        """Parameters are read where they stand, and no ordered set is ever added."""

    _add_parameters = _remove_parameters = _remove_sos_constraints = _ignore

    def _set_objective(self, objective: Any) -> None:
        self._forget_result()
        if objective is None:
            self._costs = _Terms([], [], 0.0)
        else:
            self._costs = self._read(objective.expr, f"the objective {objective.name}")
        self._problem.maximize = objective is not None and objective.sense == pyo.maximize
        self._send_costs()

    def _send_costs(self) -> None:
        self._problem.replace_costs(self._costs.values())
        self._problem.offset = float(pyo.value(self._costs.constant))

    def update_parameters(self) -> None:
        self._forget_result()
        for column in self._mutable_columns.values():
            self._problem.set_sides(column, *column.owner.bounds)
        for key, terms in self._mutable_rows.items():
            self._send_row(self._rows[key], terms)
        self._send_costs()

    def _prepare(self) -> None:
        for key in self._removed & self._rows.keys():
            self._problem.remove_row(self._rows.pop(key))
        for key in self._removed & self._columns.keys():
            self._problem.remove_column(self._columns.pop(key))
        self._removed.clear()
        for variable in self._integers.values():
            raise util.IncompatibleModelError(refusal(f"the variable {variable.name} is integer"))

    def _solve(self) -> Any:
        config = self._active_config
        self._prepare()
        options = {"time_limit": config.time_limit, "threads": config.threads or 1}
        options |= {"log": bool(config.tee), **config.solver_options}
        result = self.result = self._problem.solve(options)

        answer = self._last_results_object = results.Results()
        answer.solution_loader = _Loader(self, self._model)
        answer.solver_name, answer.solver_version = self.name, self.version()
        answer.solver_config = config
        answer.solver_log = f"smm: {result.status} after {result.steps.total} steps\n"
        answer.timing_info.smm_time = result.seconds
        answer.extra_info.steps = result.steps.total
        answer.termination_condition = _CONDITIONS[result.status]
        is_optimal = result.status == "optimal"
        if self._has_point():
            answer.solution_status = results.SolutionStatus["optimal" if is_optimal else "feasible"]
        if self._has_point() and self._objective is not None:
            answer.incumbent_objective = result.objective
            answer.objective_bound = result.objective if is_optimal else None
        if not is_optimal and config.raise_exception_on_nonoptimal_result:
            raise util.NoOptimalSolutionError()
        if config.load_solutions:
            if not self._has_point():
                raise util.NoFeasibleSolutionError()
            answer.solution_loader.load_solution()
        return answer

    def _has_point(self) -> bool:
        return self.result is not None and self.result.x is not None

    def _entries(
        self,
        vector: str,
        lack: type[Exception],
        lines: dict[int, Any],
        chosen: Iterable[Any] | None,
    ) -> list[tuple[Any, float]]:
        values = getattr(self.result, vector, None)
        if values is None:
            raise lack()
        wanted = lines.values() if chosen is None else [lines[id(each)] for each in chosen]
        return [(line.owner, line.entry_of(values)) for line in wanted]

    def _get_primals(self, vars_to_load: Iterable[Any] | None = None) -> Any:
        return ComponentMap(self._entries("x", util.NoSolutionError, self._columns, vars_to_load))

    def _get_reduced_costs(self, vars_to_load: Iterable[Any] | None = None) -> Any:
        lack = util.NoReducedCostsError
        return ComponentMap(self._entries("reduced_costs", lack, self._columns, vars_to_load))

    def _get_duals(self, cons_to_load: Iterable[Any] | None = None) -> dict[Any, float]:
        return dict(self._entries("duals", util.NoDualsError, self._rows, cons_to_load))
