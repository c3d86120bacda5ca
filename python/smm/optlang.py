"""smm as a solver for optlang, and so for cobrapy: `model.solver = smm.optlang`."""

import math
import operator
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from smm._backend import importing, refusal
from smm._core import Error, Problem, read_problem, write_problem
from smm._editable import Column, EditableProblem, Line, Row
from smm._results import Result

with importing("optlang", "optlang"):
    from optlang import interface, symbolics

__all__ = ["Configuration", "Constraint", "Model", "Objective", "Variable"]

STATUSES = {
    "optimal": interface.OPTIMAL,
    "infeasible": interface.INFEASIBLE,
    "unbounded": interface.UNBOUNDED,
    "stalled": interface.NUMERIC,
    "inaccurate": interface.NUMERIC,
    "time_limit": interface.TIME_LIMIT,
    "step_limit": interface.ITERATION_LIMIT,
    "interrupted": interface.INTERRUPTED,
}


def _parse(expression: Any, owner: str) -> tuple[dict[Any, float], float]:
    """The coefficient of each variable, and the constant."""
    expression = symbolics.sympify(expression)
    terms = expression.as_coefficients_dict()
    if not all(term.is_Symbol or term.is_Number for term in terms):
        terms = expression.expand().as_coefficients_dict()
    for term in terms:
        if not (term.is_Symbol or term.is_Number):
            raise Error(refusal(f"{owner} has the term {term}"))
    constant = sum(float(term * value) for term, value in terms.items() if term.is_Number)
    return {term: float(value) for term, value in terms.items() if term.is_Symbol}, constant


def _expression_of(entries: Mapping[Column, float], constant: float) -> Any:
    terms = [symbolics.mul((symbolics.Real(v), column.owner)) for column, v in entries.items()]
    return symbolics.add([symbolics.Real(constant), *terms] if constant else terms)


def _edits_expression(operation: Callable[[Any, Any], Any]) -> Callable[[Any, Any], Any]:
    """An operator such as +=. In a model, the coefficients are what counts."""

    def edit(self: Any, other: Any) -> Any:
        expression = operation(self.expression, other)
        _parse(expression, self._title)
        if self.problem is not None:
            self._send(expression)
        self._expression = expression
        return self

    return edit


class _Linear:
    """What a constraint and an objective have in common."""

    problem: Any
    _get_expression: Callable[[], Any]
    __iadd__ = _edits_expression(operator.add)
    __isub__ = _edits_expression(operator.sub)
    __imul__ = _edits_expression(operator.mul)
    __itruediv__ = _edits_expression(operator.truediv)

    @property
    def expression(self) -> Any:
        if self.problem is not None:
            self.problem.update()
        return self._get_expression()

    def __getstate__(self) -> dict[str, Any]:
        """A copy is in no model, so that it neither follows nor changes the original."""
        return {**vars(self), "_expression": self.expression, "_problem": None, "_row": None}

    def _current_model(self) -> "Model":
        if self.problem is None:
            raise Error("this has coefficients only while it is in a model")
        model: Model = self.problem
        model.update()
        return model


class Variable(interface.Variable):
    _column: Column | None = None

    @interface.Variable.type.setter
    def type(self, value: str) -> None:
        interface.Variable.type.fset(self, value)
        if self.problem is not None and self._column is not None:
            self.problem._send_variable(self)

    def _get_primal(self) -> float | None:
        return _read(self.problem, self._column, "x")

    @property
    def dual(self) -> float | None:
        return _read(self.problem, self._column, "reduced_costs")


class Constraint(_Linear, interface.Constraint):
    _INDICATOR_CONSTRAINT_SUPPORT = False
    _row: Row | None = None
    _constant = 0.0

    def __init__(self, expression: Any, *args: Any, **keywords: Any) -> None:
        super().__init__(expression, *args, **keywords)
        # Even if sloppy: one refused later would stay among the model's pending changes.
        _parse(self._expression, self._title)

    @property
    def _title(self) -> str:
        return f"the constraint {self.name}"

    @interface.Constraint.lb.setter
    def lb(self, value: float | None) -> None:
        interface.Constraint.lb.fset(self, value)
        self._send_sides()

    @interface.Constraint.ub.setter
    def ub(self, value: float | None) -> None:
        interface.Constraint.ub.fset(self, value)
        self._send_sides()

    @property
    def primal(self) -> float | None:
        value = _read(self.problem, self._row, "activities")
        return None if value is None else value + self._constant

    @property
    def dual(self) -> float | None:
        return _read(self.problem, self._row, "duals")

    def set_linear_coefficients(self, coefficients: Mapping[Variable, float]) -> None:
        model = self._current_model()
        for variable, value in coefficients.items():
            model.problem.set_entry(self._row, model._column_of(variable), float(value))

    def get_linear_coefficients(self, variables: Iterable[Variable]) -> dict[Variable, float]:
        model = self._current_model()
        assert self._row is not None
        return {each: self._row.entries.get(model._column_of(each), 0.0) for each in variables}

    def _get_expression(self) -> Any:
        if self._row is not None:
            self._expression = _expression_of(self._row.entries, self._constant)
        return self._expression

    def _send(self, expression: Any) -> None:
        entries, self._constant = self.problem._read_terms(expression, self._title)
        self.problem.problem.replace_entries(self._row, entries)
        self._send_sides()

    def _send_sides(self) -> None:
        if self._row is not None:
            sides = (None if side is None else side - self._constant for side in (self.lb, self.ub))
            self.problem.problem.set_sides(self._row, *sides)


class Objective(_Linear, interface.Objective):
    _title = "the objective"
    _expression: Any

    def __init__(self, expression: Any, *args: Any, **keywords: Any) -> None:
        super().__init__(expression, *args, **keywords)
        self.direction = self._direction  # Only the setter checks it.
        self._expression = symbolics.sympify(self._expression)
        _parse(self._expression, self._title)

    @property
    def value(self) -> float | None:
        result = None if self.problem is None else self.problem.result
        return None if result is None else result.objective

    def set_linear_coefficients(self, coefficients: Mapping[Variable, float]) -> None:
        model = self._current_model()
        for variable, value in coefficients.items():
            model.problem.set_cost(model._column_of(variable), float(value))

    def get_linear_coefficients(self, variables: Iterable[Variable]) -> dict[Variable, float]:
        model = self._current_model()
        return {each: model.problem.costs.get(model._column_of(each), 0.0) for each in variables}

    def _get_expression(self) -> Any:
        if self.problem is not None and self.problem.objective is self:
            problem = self.problem.problem
            self._expression = _expression_of(problem.costs, problem.offset)
        return self._expression

    def _send(self, expression: Any) -> None:
        costs, self.problem.problem.offset = self.problem._read_terms(expression, self._title)
        self.problem.problem.replace_costs(costs)


def _stored(name: str) -> property:
    """optlang copies a configuration by its properties."""
    return property(
        lambda self: self._values[name], lambda self, value: self._values.update({name: value})
    )


class Configuration(interface.MathematicalProgrammingConfiguration):
    """`timeout` is in seconds, `tolerances.feasibility` is smm's tolerance, and a `verbosity` above
    1 turns on the log. `options` holds other keywords of `smm.Solver` and its `solve`, such as a
    learned `model`. `presolve` has no effect."""

    timeout = _stored("timeout")
    verbosity = _stored("verbosity")
    presolve = _stored("presolve")
    options = _stored("options")

    def __init__(
        self,
        problem: "Model | None" = None,
        *,
        timeout: float | None = None,
        verbosity: int = 0,
        presolve: bool | str = False,
        options: Mapping[str, Any] | None = None,
        tolerances: Mapping[str, float] | None = None,
    ) -> None:
        self._values: dict[str, Any] = {
            "timeout": timeout,
            "verbosity": verbosity,
            "presolve": presolve,
            "options": dict(options or {}),
            "tolerances": {"feasibility": (tolerances or {}).get("feasibility", 1e-7)},
        }
        super().__init__(problem)

    def _tolerance_functions(self) -> dict[str, Any]:
        values = self._values["tolerances"]
        return {
            "feasibility": (lambda: values["feasibility"], lambda v: values.update(feasibility=v))
        }

    def __getstate__(self) -> dict[str, Any]:
        return self._values

    def __setstate__(self, state: dict[str, Any]) -> None:
        Configuration.__init__(self, **state)

    def smm_options(self) -> dict[str, Any]:
        values = self._values
        tolerance, log = values["tolerances"]["feasibility"], values["verbosity"] > 1
        return {"time_limit": values["timeout"], "tolerance": tolerance, "log": log} | dict(
            self.options
        )


def _read(model: "Model | None", line: Line | None, vector: str) -> float | None:
    """None before a solve. NaN after one that gave no such value, since cobrapy adds them up."""
    if model is None or model.result is None or line is None:
        return None
    value = line.entry_of(getattr(model.result, vector))
    return math.nan if value is None else value


def _lines(names: Any, prefix: str, lower: Any, upper: Any) -> list[dict[str, Any]]:
    """The keywords of each variable or constraint."""
    names = names or [f"{prefix}{k}" for k in range(len(lower))]
    lower, upper = ([None if math.isinf(v) else v for v in s.tolist()] for s in (lower, upper))
    return [{"name": n, "lb": lb, "ub": ub} for n, lb, ub in zip(names, lower, upper, strict=True)]


class Model(interface.Model):
    """`result` is the `smm.Result` of the last solve."""

    def _initialize_problem(self) -> None:
        self.problem: Any = EditableProblem()
        self.result: Result | None = None
        self._integers: dict[Column, None] = {}

    def _initialize_model_from_problem(self, problem: object) -> None:
        if not isinstance(problem, Problem):
            raise TypeError(f"the problem must be an smm.Problem, not {type(problem).__name__}")
        self._initialize_problem()
        columns = _lines(problem.column_names, "x", problem.lower, problem.upper)
        rows = _lines(problem.row_names, "c", problem.row_lower, problem.row_upper)
        variables = [Variable(**each) for each in columns]
        constraints = [Constraint(0, **each) for each in rows]
        self.add([variables, constraints])
        self.objective = Objective(problem.offset, direction="max" if problem.maximize else "min")
        self.objective.set_linear_coefficients(dict(zip(variables, problem.c, strict=True)))
        matrix: Any = problem.A
        for i, j in zip(*matrix.nonzero(), strict=True):
            constraints[i].set_linear_coefficients({variables[j]: matrix[i, j]})

    @interface.Model.objective.setter
    def objective(self, value: Objective) -> None:
        if not isinstance(value, Objective):
            raise TypeError("the objective is not of smm.optlang")
        self.update()
        costs, offset = self._read_terms(value.expression, Objective._title)
        self._objective._get_expression()
        self._objective.problem = None
        self._objective: Objective = value
        value.problem = self
        self.problem.replace_costs(costs)
        self.problem.offset = offset

    @property
    def is_integer(self) -> bool:
        self.update()
        return bool(self._integers)

    def to_problem(self) -> Problem:
        """As it is solved, for `smm.learn` or `smm.write_problem`."""
        self._prepare()
        problem: Problem = self.problem.problem()
        return problem

    def to_lp(self) -> str:
        """In the LP format, which may change names."""
        self._prepare()
        names = {
            "row_names": [row.owner.name for row in self.problem.rows],
            "column_names": [column.owner.name for column in self.problem.columns],
        }
        with TemporaryDirectory() as folder:
            write_problem(self.problem.problem(**names), path := Path(folder, "model.lp"))
            return path.read_text("utf-8")

    @classmethod
    def from_lp(cls, text: str) -> "Model":
        with TemporaryDirectory() as folder:
            (path := Path(folder, "model.lp")).write_text(text, "utf-8")
            return cls(problem=read_problem(path))

    def __str__(self) -> str:
        """optlang's would call `to_lp`, which refuses integers."""
        lines = [self.objective, "subject to", *self.constraints, "Bounds", *self.variables]
        return "\n".join(map(str, lines))

    def _prepare(self) -> None:
        self.update()
        for column in self._integers:
            raise Error(refusal(f"the variable {column.owner.name} is {column.owner.type}"))
        self.problem.maximize = self._objective.direction == "max"

    def optimize(self) -> str:
        self._prepare()
        self.result = self._status = None
        result = self.result = self.problem.solve(self.configuration.smm_options())
        self._status = status = str(STATUSES[result.status])
        return status

    def _column_of(self, variable: Variable) -> Column:
        if variable.problem is not self or variable._column is None:
            variable = self._variables.get(variable.name, variable)  # As GLPK goes by names.
        if variable.problem is not self or variable._column is None:
            raise Error(f"the variable {variable.name} is not in this model")
        return variable._column

    def _read_terms(self, expression: Any, owner: str) -> tuple[dict[Column, float], float]:
        """It adds the variables that the model lacks."""
        terms, constant = _parse(expression, owner)
        missing = [variable for variable in terms if getattr(variable, "problem", None) is not self]
        self._add_variables(sorted(missing, key=lambda variable: variable.name))
        return {self._column_of(variable): value for variable, value in terms.items()}, constant

    def _send_variable(self, variable: Variable) -> None:
        assert variable._column is not None
        self.problem.set_sides(variable._column, variable.lb, variable.ub)
        self._integers.pop(variable._column, None)
        if variable.type != "continuous":
            self._integers[variable._column] = None

    def _add_variables(self, variables: list[Variable]) -> None:
        for variable in variables:
            if not isinstance(variable, Variable):
                raise TypeError(f"the variable {variable.name} is not of smm.optlang")
            super()._add_variables([variable])
            variable._column = self.problem.add_column(variable)
            self._send_variable(variable)

    def _remove_variables(self, variables: list[Variable]) -> None:
        variables = [self._variables[variable.name] for variable in variables]
        super()._remove_variables(variables)
        for variable in variables:
            column, variable._column = variable._column, None
            assert column is not None
            self._integers.pop(column, None)
            self.problem.remove_column(column)

    def _set_variable_bounds_on_problem(self, lower: list[Any], upper: list[Any]) -> None:
        for variable, _ in lower + upper:
            if variable._column is not None:
                self._send_variable(variable)

    def _add_constraints(self, constraints: list[Constraint], sloppy: bool = False) -> None:
        for constraint in constraints:
            terms = self._read_terms(constraint._get_expression(), constraint._title)
            super()._add_constraints([constraint], sloppy=True)
            constraint._row = self.problem.add_row(constraint)
            entries, constraint._constant = terms
            self.problem.replace_entries(constraint._row, entries)
            constraint._send_sides()

    def _remove_constraints(self, constraints: list[Constraint]) -> None:
        constraints = [self._constraints[constraint.name] for constraint in constraints]
        super()._remove_constraints(constraints)
        for constraint in constraints:
            constraint._get_expression()
            self.problem.remove_row(constraint._row)
            constraint._row = None

    # optlang's own state goes through SymPy, which takes seconds for a genome.
    def __getstate__(self) -> dict[str, Any]:
        def named(entries: Mapping[Column, float]) -> dict[str, float]:
            return {column.owner.name: value for column, value in entries.items()}

        variables, objective = self.variables, self._objective
        return {
            "name": self.name,
            "configuration": self.configuration.__getstate__(),
            "variables": [(v.name, v.lb, v.ub, v.type) for v in variables],
            "constraints": [
                (c.name, c.lb, c.ub, c._constant, named(c._row.entries)) for c in self.constraints
            ],
            "objective": (objective.name, objective.direction, self.problem.offset),
            "costs": named(self.problem.costs),
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        def by_variable(entries: Mapping[str, float]) -> dict[Variable, float]:
            return {self._variables[name]: value for name, value in entries.items()}

        super().__init__(name=state["name"])
        self.configuration = Configuration(self, **state["configuration"])
        self._add_variables(
            [Variable(n, lb=lb, ub=ub, type=t) for n, lb, ub, t in state["variables"]]
        )
        for name, lb, ub, constant, entries in state["constraints"]:
            constraint = Constraint(symbolics.Real(constant), lb=lb, ub=ub, name=name, sloppy=True)
            self._add_constraints([constraint])
            constraint.set_linear_coefficients(by_variable(entries))
        name, direction, offset = state["objective"]
        self.objective = Objective(offset, name=name, direction=direction)
        self.objective.set_linear_coefficients(by_variable(state["costs"]))
