"""A problem that a host builds and edits piece by piece."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, TypeVar

from smm._backend import Arrays, KeptSolver, Triplets
from smm._core import Basis, Problem, Solver
from smm._results import Result, Vector


@dataclass(slots=True, eq=False)
class Line:
    """A row or a column."""

    owner: Any
    """The host's object."""
    lower: float = -math.inf
    upper: float = math.inf
    index: int = -1
    """In the last solve; -1 if it has had none."""

    def entry_of(self, vector: Vector | None) -> float | None:
        return None if vector is None or self.index < 0 else float(vector[self.index])


@dataclass(slots=True, eq=False)
class Column(Line):
    rows: set["Row"] = field(default_factory=set, repr=False)


@dataclass(slots=True, eq=False)
class Row(Line):
    entries: dict[Column, float] = field(default_factory=dict, repr=False)


AnyLine = TypeVar("AnyLine", bound=Line)


def _take_new(lines: Mapping[AnyLine, None]) -> list[AnyLine]:
    """Numbers all the lines, and returns those that had no number."""
    new = [line for line in lines if line.index < 0]
    for index, line in enumerate(lines):
        line.index = index
    return new


def _sides(lines: Iterable[Line], prefix: str = "") -> Arrays:
    lines = list(lines)
    return {
        f"{prefix}lower": [line.lower for line in lines],
        f"{prefix}upper": [line.upper for line in lines],
    }


class EditableProblem:
    """It keeps one Solver, and before each solve sends that what has changed."""

    def __init__(self) -> None:
        # Dictionaries serve as ordered sets.
        self.columns: dict[Column, None] = {}
        self.rows: dict[Row, None] = {}
        self.costs: dict[Column, float] = {}
        self.maximize = False
        self.offset = 0.0
        self._kept = KeptSolver()
        self._sent_maximize = False
        self._best: Result | None = None  # Since the costs or the matrix last changed.
        self._last: Result | None = None
        self._forget_changes()

    def _forget_changes(self) -> None:
        self._changed: dict[Line, None] = {}
        self._removed: list[Line] = []
        self._has_new_lines = self._has_new_entries = False
        self._has_new_costs = self._has_released = False

    def add_column(self, owner: Any) -> Column:
        self.columns[column := Column(owner)] = None
        self._has_new_lines = True
        return column

    def add_row(self, owner: Any) -> Row:
        self.rows[row := Row(owner)] = None
        self._has_new_lines = True
        return row

    def remove_column(self, column: Column) -> None:
        del self.columns[column]
        self.costs.pop(column, None)
        for row in column.rows:
            del row.entries[column]
        self._note_removal(column)

    def remove_row(self, row: Row) -> None:
        del self.rows[row]
        for column in row.entries:
            column.rows.remove(row)
        self._note_removal(row)

    def _note_removal(self, line: Line) -> None:
        self._changed.pop(line, None)
        if line.index >= 0:
            self._removed.append(line)

    def set_sides(self, line: Line, lower: Any, upper: Any) -> None:
        """None is no bound."""
        lower = -math.inf if lower is None else float(lower)
        upper = math.inf if upper is None else float(upper)
        if lower != line.lower or upper != line.upper:
            self._has_released |= line.lower == line.upper and lower < upper
            line.lower, line.upper = lower, upper
            self._changed[line] = None

    def set_entry(self, row: Row, column: Column, value: float) -> None:
        if value == row.entries.get(column, 0.0):
            return
        if value == 0.0:
            del row.entries[column]
            column.rows.remove(row)
        else:
            row.entries[column] = value
            column.rows.add(row)
        self._has_new_entries |= row.index >= 0

    def replace_entries(self, row: Row, entries: Mapping[Column, float]) -> None:
        for column, value in (dict.fromkeys(row.entries, 0.0) | dict(entries)).items():
            self.set_entry(row, column, value)

    def set_cost(self, column: Column, value: float) -> None:
        if self.costs.pop(column, 0.0) != value:
            self._changed[column] = None
            self._has_new_costs = True
        if value != 0.0:
            self.costs[column] = value

    def replace_costs(self, costs: Mapping[Column, float]) -> None:
        for column, value in (dict.fromkeys(self.costs, 0.0) | dict(costs)).items():
            self.set_cost(column, value)

    def problem(self, **names: Any) -> Problem:
        """With the rows and columns in the order of their addition."""
        costs = [self.costs.get(column, 0.0) for column in self.columns]
        return Problem(
            costs, **self._constraints(), **names, maximize=self.maximize, offset=self.offset
        )

    def solve(self, options: Mapping[str, Any]) -> Result:
        self._kept.configure(options)
        if self.maximize != self._sent_maximize:
            self._changed.update(dict.fromkeys(self.costs))
            self._has_new_costs = True
        start = self._choose_start()
        try:
            if self._kept.solver is None:
                _take_new(self.columns)
                _take_new(self.rows)
                self._kept.create({"c": self._least_costs(self.columns), **self._constraints()})
            else:
                self._send_edits(self._kept.solver)
                self._send_vectors(self._kept.solver)
        except BaseException:
            self._kept.solver = None  # It may have only a part of the changes.
            raise
        self._sent_maximize = self.maximize
        self._forget_changes()
        result = self._last = self._kept.solve(self.maximize, self.offset, start)
        if result.status == "optimal" and (self._best is None or self._loss(result) <= 0):
            self._best = result
        return result

    def _loss(self, result: Result) -> float:
        """Beside the best, or 0 within rounding."""
        if self._best is None or self._best.objective is None or result.objective is None:
            return math.inf
        loss = (result.objective - self._best.objective) * (-1 if self.maximize else 1)
        return 0.0 if math.isclose(result.objective, self._best.objective) else loss

    def _choose_start(self) -> Basis | None:
        """To undo a knock-out that has hurt takes far more steps than it took to make it."""
        if self._has_new_costs or self._has_new_entries or self._has_new_lines or self._removed:
            self._best = None
        if self._best and self._last and self._has_released and self._loss(self._last) > 0:
            return self._best.basis
        return None

    def _least_costs(self, columns: Iterable[Column]) -> list[float]:
        sign = -1.0 if self.maximize else 1.0
        return [sign * self.costs.get(column, 0.0) for column in columns]

    def _constraints(self) -> Arrays:
        return {"A": self._matrix(self.rows), **_sides(self.rows, "row_"), **_sides(self.columns)}

    def _matrix(self, rows: Iterable[Row]) -> Triplets:
        rows, numbers = list(rows), {column: j for j, column in enumerate(self.columns)}
        return Triplets(
            (len(rows), len(numbers)),
            [i for i, row in enumerate(rows) for _ in row.entries],
            [numbers[column] for row in rows for column in row.entries],
            [value for row in rows for value in row.entries.values()],
        )

    def _send_edits(self, solver: Solver) -> None:
        for kind, remove in ((Row, solver.remove_rows), (Column, solver.remove_columns)):
            if indices := [line.index for line in self._removed if isinstance(line, kind)]:
                remove(indices)
        if self._removed or self._has_new_lines:
            columns, rows = _take_new(self.columns), _take_new(self.rows)
            if columns:
                empty = Triplets((len(self.rows) - len(rows), len(columns)), [], [], [])
                solver.add_columns(self._least_costs(columns), empty, **_sides(columns))
            if rows:
                solver.add_rows(self._matrix(rows), **_sides(rows, "row_"))
        if self._has_new_entries:
            solver.update(A=self._matrix(self.rows))

    def _send_vectors(self, solver: Solver) -> None:
        if columns := [line for line in self._changed if isinstance(line, Column)]:
            indices = [column.index for column in columns]
            solver.update(self._least_costs(columns), **_sides(columns), columns=indices)
        if rows := [line for line in self._changed if isinstance(line, Row)]:
            solver.update(**_sides(rows, "row_"), rows=[row.index for row in rows])
