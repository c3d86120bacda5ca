"""What a solve gives back. bindings/arrays.cpp fills the fields in this order."""

from dataclasses import dataclass, field, fields
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from smm._core import Basis

Vector = NDArray[np.float64]
Status = Literal[
    "optimal",
    "infeasible",
    "unbounded",
    "stalled",
    "inaccurate",
    "time_limit",
    "step_limit",
    "interrupted",
]


@dataclass(slots=True, eq=False)
class _Record:
    def __reduce__(self) -> tuple[Any, ...]:
        """Pickle's protocols 0 and 1 cannot store slots by themselves."""
        return type(self), tuple(getattr(self, each.name) for each in fields(self))


@dataclass(slots=True)
class Steps(_Record):
    """Counts of ray steps in one solve, those of length zero too."""

    total: int
    feasibility: int
    """Of the total, those taken to find a feasible point."""
    fallback: int
    """Of the total, those that the exact rule chose in place of the guide."""


@dataclass(slots=True, eq=False)
class Progress(_Record):
    """Where the walk stands."""

    steps: Steps
    x: Vector
    objective: float
    feasible: bool
    active: int
    """How many rows and bounds the walk is standing on."""


@dataclass(slots=True, eq=False)
class Result(_Record):
    """The fields of `smm solve --json`. One that does not belong to the status is None."""

    status: Status
    feasible: bool
    """Whether x and objective are given."""
    objective: float | None
    x: Vector | None
    """The optimum, the start of the ray, or else the best feasible point so far."""
    duals: Vector | None
    """The change of the objective per unit of each row's right-hand side."""
    reduced_costs: Vector | None
    farkas: Vector | None
    """A multiplier per row that proves the problem infeasible."""
    ray: Vector | None
    """A direction from x that stays feasible and improves the objective for ever."""
    steps: Steps
    seconds: float
    basis: Basis = field(default_factory=lambda: Basis([], []))
    """Where the walk has ended, whatever the status."""
    start: Literal["plain", "previous", "network", "given"] = "plain"
    """How the walk began."""
    looks: int = 0
    """How many looks the start network has taken."""
    scored_steps: int = 0
    """The steps that a network chose among several candidates."""
    violation: float | None = None
    """The largest miss of a row by x."""
    method: str = ""
    """What ran last, such as "surface" or "simplex, sparse"."""
    activities: Vector | None = None
    """A @ x."""

    def __repr__(self) -> str:
        objective = "" if self.objective is None else f", objective {self.objective:.10g}"
        effort = f"{self.steps.total} steps, {self.seconds:.3g} s"
        return f"<smm.Result: {self.status}{objective}, {effort}>"


@dataclass(slots=True, eq=False)
class Conflict(_Record):
    """Rows and bounds that no point meets together. Empty unless the status is infeasible."""

    status: Status
    rows: NDArray[np.int32]
    """They clash given all bounds, and no longer without any one of these rows."""
    columns: NDArray[np.int32]
    """The rows clash with these columns' bounds alone, and with no fewer of them."""
    row_sides: NDArray[np.int8]
    """For each of the rows, -1 for its lower side, 1 for its upper, 0 if the two cross."""
    column_sides: NDArray[np.int8]
    is_irreducible: bool
    """False if the search was cut short or inaccurate. They still clash, but fewer might."""


@dataclass(slots=True, eq=False)
class Ranging(_Record):
    """How far each number can go, while all others stay, with the same optimal basis."""

    cost_lower: Vector
    cost_upper: Vector
    side_lower: Vector
    """Of the side that the row rests on, else of the nearer one; of an equality, of both."""
    side_upper: Vector
