"""What the package takes, for type checkers."""

from collections.abc import Sequence
from os import PathLike
from typing import Any, Literal, Protocol, TypeAlias

from numpy.typing import ArrayLike

from smm._results import Vector


class Sparse(Protocol):
    def tocoo(self) -> Any: ...


MatrixLike: TypeAlias = ArrayLike | Sparse | None
Bounds: TypeAlias = ArrayLike | Sequence[float | None] | None
ScenarioBounds: TypeAlias = ArrayLike | Sequence[Sequence[float | None]] | None
BoundPairs: TypeAlias = Bounds | Sequence[Sequence[float | None]]
Guide: TypeAlias = Literal["network", "exact", "edge"]
Method: TypeAlias = Literal["automatic", "simplex", "interior", "surface"]
Walk: TypeAlias = Literal["automatic", "primal", "dual"]
StartWord: TypeAlias = Literal["previous", "plain", "network"]
Path: TypeAlias = str | bytes | PathLike[str] | PathLike[bytes]
# x, fun, slack, con, x - lower, upper - x
Point: TypeAlias = tuple[Vector, float, Vector, Vector, Vector, Vector]
# Of b_ub, b_eq, the lower and the upper bounds
Marginals: TypeAlias = tuple[Vector, Vector, Vector, Vector]
