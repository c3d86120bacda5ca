"""smm as a persistent solver for Pyomo: `import smm.pyomo`, and then `SolverFactory("smm")`."""

import io
from collections.abc import Iterable
from contextlib import nullcontext
from dataclasses import dataclass
from typing import Any

from smm._backend import importing, refusal
from smm._core import Problem, __version__
from smm._editable import Column, EditableProblem, Row
from smm._results import Result

with importing("pyomo", "pyomo"):
    import pyomo.environ as pyo
    from pyomo.common.collections import ComponentMap
    from pyomo.common.tee import TeeStream, capture_output
    from pyomo.contrib.solver.common import base, persistent, results, solution_loader, util
    from pyomo.contrib.solver.common.factory import SolverFactory
    from pyomo.core.base.component import ActiveComponent
    from pyomo.core.expr.numvalue import is_constant
    from pyomo.repn import generate_standard_repn

__all__ = ["SMM", "problem_of"]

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


_OBJECTIVE = 0  # A key that is the id of nothing.
_READ_KINDS = {pyo.Block, pyo.Constraint, pyo.Objective, pyo.SOSConstraint, pyo.Suffix}


def _require_known_components(model: Any) -> None:
    """Pyomo would pass over a disjunction or a logical constraint without a word."""
    for kind in sorted(model.collect_ctypes(active=True) - _READ_KINDS, key=str):
        if issubclass(kind, ActiveComponent):
            for each in model.component_data_objects(kind, active=True):
                raise util.IncompatibleModelError(refusal(f"{each.name} is a {kind.__name__}"))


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

    def load_import_suffixes(self) -> None:
        self._assert_solution_still_valid()
        if self._solver.result is None or self._solver.result.duals is not None:
            super().load_import_suffixes()
        else:  # A limit leaves a point without duals.
            self._collect_and_clear_import_suffixes()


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
        # Numbers are taken and refusals raised at the solve. Until then a term may be out of
        # date, and an error would leave Pyomo sure that the solver has what it lacks.
        self._refusals: dict[int, str] = {}
        self._unsent_columns: dict[int, Column] = {}
        self._unsent_rows: dict[int, _Terms] = {}
        self._mutable_columns: dict[int, Column] = {}
        self._mutable_rows: dict[int, _Terms] = {}
        self._costs = _Terms([], [], 0.0)
        self._has_unsent_costs = False

    def available(self) -> Any:
        return base.Availability.FullLicense

    def version(self) -> tuple[int, ...]:
        return tuple(int(part) for part in __version__.split(".") if part.isdigit())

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

    def _forget_result(self) -> None:
        self.result = None
        if self._last_results_object is not None:
            self._last_results_object.solution_loader.invalidate()

    def _read(self, key: int, expression: Any, kind: str, owner: Any) -> _Terms:
        form = generate_standard_repn(expression, compute_values=False)
        if not form.is_linear():
            degree = "nonlinear" if form.nonlinear_expr is not None else "quadratic"
            self._refusals[key] = f"the {kind} {owner.name} is {degree}"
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
            self._forget(key)
            self._unsent_columns[key] = column
            if not (variable.fixed or variable.is_continuous()):
                self._refusals[key] = f"the variable {variable.name} is integer"
            if _is_mutable(variable.lower, variable.upper):
                self._mutable_columns[key] = column

    def _add_constraints(self, constraints: list[Any]) -> None:
        self._forget_result()
        for constraint in constraints:
            key = id(constraint)
            lower, body, upper = constraint.to_bounded_expression()
            terms = self._unsent_rows[key] = self._read(key, body, "constraint", constraint)
            if key not in self._rows:
                self._rows[key] = self._problem.add_row(constraint)
            self._removed.discard(key)
            if _is_mutable(lower, upper, terms.constant, *terms.coefficients):
                self._mutable_rows[key] = terms

    def _add_sos_constraints(self, constraints: list[Any]) -> None:
        for constraint in constraints:
            self._refusals[id(constraint)] = f"{constraint.name} is a special ordered set"

    def _forget(self, key: int) -> None:
        self._refusals.pop(key, None)
        self._unsent_columns.pop(key, None)
        self._unsent_rows.pop(key, None)
        self._mutable_columns.pop(key, None)
        self._mutable_rows.pop(key, None)

    def _remove_variables(self, removed: list[Any]) -> None:
        self._forget_result()
        for key in map(id, removed):
            self._removed.add(key)
            self._forget(key)

    _remove_constraints = _remove_sos_constraints = _remove_variables

    def _ignore(self, _parameters: list[Any]) -> None:
        """Parameters are read where they stand."""

    _add_parameters = _remove_parameters = _ignore

    def _set_objective(self, objective: Any) -> None:
        self._forget_result()
        self._forget(_OBJECTIVE)
        expression = 0.0 if objective is None else objective.expr
        self._costs = self._read(_OBJECTIVE, expression, "objective", objective)
        self._problem.maximize = objective is not None and objective.sense == pyo.maximize
        self._has_unsent_costs = True

    def update_parameters(self) -> None:
        self._forget_result()
        self._unsent_columns |= self._mutable_columns
        self._unsent_rows |= self._mutable_rows
        self._has_unsent_costs = True

    def _send_column(self, column: Column) -> None:
        variable = column.owner
        sides = [pyo.value(variable)] * 2 if variable.fixed else variable.bounds
        self._problem.set_sides(column, *sides)

    def _send_row(self, row: Row, terms: _Terms) -> None:
        constant = pyo.value(terms.constant)
        lower, _, upper = row.owner.to_bounded_expression(evaluate_bounds=True)
        self._problem.replace_entries(row, terms.values())
        self._problem.set_sides(row, *(s if s is None else s - constant for s in (lower, upper)))

    def _prepare(self) -> None:
        _require_known_components(self._model)
        for reason in self._refusals.values():
            raise util.IncompatibleModelError(refusal(reason))
        for key in self._removed & self._rows.keys():
            self._problem.remove_row(self._rows.pop(key))
        for key in self._removed & self._columns.keys():
            self._problem.remove_column(self._columns.pop(key))
        for column in self._unsent_columns.values():
            self._send_column(column)
        for key, terms in self._unsent_rows.items():
            self._send_row(self._rows[key], terms)
        if self._has_unsent_costs:
            self._problem.replace_costs(self._costs.values())
            self._problem.offset = float(pyo.value(self._costs.constant))
        self._removed, self._unsent_columns, self._unsent_rows = set(), {}, {}
        self._has_unsent_costs = False

    def _solve(self) -> Any:
        config = self._active_config
        self._prepare()
        options = {"time_limit": config.time_limit, "threads": config.threads or 1}
        options |= {"log": bool(config.tee), **config.solver_options}
        log = io.StringIO()
        streams = TeeStream(log, *config.tee)
        with capture_output(streams, capture_fd=True) if config.tee else nullcontext():
            result = self.result = self._problem.solve(options)

        answer = self._last_results_object = results.Results()
        answer.solution_loader = _Loader(self, self._model)
        answer.solver_name, answer.solver_version = self.name, self.version()
        answer.solver_config = config
        answer.solver_log = log.getvalue() or f"{result}\n"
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
        """The start of a ray is no solution."""
        return self.result is not None and self.result.feasible and self.result.ray is None

    def _entries(
        self,
        vector: str,
        lack: type[Exception],
        lines: dict[int, Any],
        chosen: Iterable[Any] | None,
    ) -> list[tuple[Any, float]]:
        values = getattr(self.result, vector, None)
        if values is None or not self._has_point():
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


class _LegacySMM(base.LegacySolverWrapper, SMM):
    def solve(self, model: Any, *arguments: Any, **keywords: Any) -> Any:
        """As for Pyomo's older solvers, a call's `options` and `timelimit` hold for it alone."""
        time_limit, options = self.config.time_limit, dict(self.options)
        try:
            return super().solve(model, *arguments, **keywords)
        finally:
            for name in set(self.options) - options.keys():
                del self.options[name]
            self.config.time_limit = time_limit
            self.options.update(options)

    def _entries(self, vector: str, *others: Any, **keywords: Any) -> list[tuple[Any, float]]:
        """Pyomo asks for the duals of any point, but a limit leaves none."""
        is_lacking = self._has_point() and getattr(self.result, vector) is None
        return [] if is_lacking else super()._entries(vector, *others, **keywords)


SolverFactory.register("smm", doc="smm, for linear programs")(SMM, _LegacySMM)


def problem_of(model: Any) -> Problem:
    """As it is solved, for `smm.learn` or `smm.write_problem`."""
    solver = SMM()
    solver.set_instance(model)
    solver._prepare()
    problem: Problem = solver._problem.problem()
    return problem
