from collections.abc import Callable, Iterable, Sequence
from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from smm._batch import Batch
from smm._results import Conflict, Progress, Ranging, Result, Status, Vector
from smm._types import (
    BoundPairs,
    Bounds,
    Guide,
    Marginals,
    MatrixLike,
    Method,
    Path,
    Point,
    ScenarioBounds,
    StartWord,
    Walk,
)

__version__: str

class Error(ValueError): ...

class Basis:
    def __init__(self, columns: ArrayLike, rows: ArrayLike) -> None: ...
    @property
    def columns(self) -> NDArray[np.int8]: ...
    @property
    def rows(self) -> NDArray[np.int8]: ...

class Model:
    report: dict[str, Any] | None
    def __init__(self, path: Path) -> None: ...
    def save(self, path: Path) -> None: ...

class Problem:
    def __init__(
        self,
        c: ArrayLike,
        A: MatrixLike,
        row_lower: Bounds = None,
        row_upper: Bounds = None,
        lower: Bounds = None,
        upper: Bounds = None,
        *,
        maximize: bool = False,
        offset: float = 0.0,
        row_names: Sequence[str] = (),
        column_names: Sequence[str] = (),
    ) -> None: ...
    @property
    def c(self) -> Vector: ...
    @property
    def A(self) -> Any:
        """A NumPy array, or a scipy.sparse.csr_array where the problem is sparse."""
    @property
    def row_lower(self) -> Vector: ...
    @property
    def row_upper(self) -> Vector: ...
    @property
    def lower(self) -> Vector: ...
    @property
    def upper(self) -> Vector: ...
    @property
    def maximize(self) -> bool: ...
    @property
    def offset(self) -> float: ...
    @property
    def name(self) -> str: ...
    @property
    def row_names(self) -> list[str]: ...
    @property
    def column_names(self) -> list[str]: ...

class Solver:
    @overload
    def __init__(
        self,
        c: ArrayLike,
        A: MatrixLike,
        row_lower: Bounds = None,
        row_upper: Bounds = None,
        lower: Bounds = None,
        upper: Bounds = None,
        *,
        guide: Guide = "network",
        walk: Walk = "automatic",
        model: Model | Path | None = None,
        fallback: bool = True,
        threads: int = 1,
        tolerance: float = 1e-7,
        method: Method = "automatic",
        log: bool = False,
        maximize: bool = False,
        offset: float = 0.0,
    ) -> None: ...
    @overload
    def __init__(
        self,
        problem: Problem,
        *,
        guide: Guide = "network",
        walk: Walk = "automatic",
        model: Model | Path | None = None,
        fallback: bool = True,
        threads: int = 1,
        tolerance: float = 1e-7,
        method: Method = "automatic",
        log: bool = False,
    ) -> None: ...
    def solve(
        self,
        *,
        time_limit: float | None = None,
        step_limit: int | None = None,
        start: ArrayLike | Basis | StartWord | None = None,
        duals: ArrayLike | None = None,
        callback: Callable[[Progress], bool | None] | None = None,
    ) -> Result: ...
    def solve_many(
        self,
        c: ArrayLike | None = None,
        row_lower: ScenarioBounds = None,
        row_upper: ScenarioBounds = None,
        lower: ScenarioBounds = None,
        upper: ScenarioBounds = None,
        *,
        rows: ArrayLike | None = None,
        columns: ArrayLike | None = None,
        keep: Iterable[str] = ("x", "duals"),
        threads: int | None = None,
        time_limit: float | None = None,
        progress: Callable[[int, int], object] | bool | None = None,
        device: object = "cpu",
    ) -> Batch: ...
    def gradients(
        self, bases: Sequence[Basis], weights: ArrayLike, *, threads: int | None = None
    ) -> tuple[Vector, Vector]: ...
    def update(
        self,
        c: ArrayLike | None = None,
        A: MatrixLike = None,
        row_lower: Bounds = None,
        row_upper: Bounds = None,
        lower: Bounds = None,
        upper: Bounds = None,
        *,
        rows: ArrayLike | None = None,
        columns: ArrayLike | None = None,
    ) -> None: ...
    def copy(self) -> Solver: ...
    def add_rows(
        self, A: MatrixLike, row_lower: Bounds = None, row_upper: Bounds = None
    ) -> None: ...
    def add_columns(
        self, c: ArrayLike, A: MatrixLike, lower: Bounds = None, upper: Bounds = None
    ) -> None: ...
    def remove_rows(self, indices: ArrayLike) -> None: ...
    def remove_columns(self, indices: ArrayLike) -> None: ...
    def conflict(self, *, time_limit: float | None = None) -> Conflict: ...
    def ranging(self) -> Ranging: ...
    @property
    def problem(self) -> Problem: ...

def read_problem(path: Path, *, relax: bool = False) -> Problem: ...
def write_problem(problem: Problem, path: Path) -> None: ...
def solve_batch(
    problems: Iterable[Problem],
    *,
    threads: int | None = None,
    guide: Guide = "network",
    walk: Walk = "automatic",
    model: Model | Path | None = None,
    fallback: bool = True,
    tolerance: float = 1e-7,
    method: Method = "automatic",
    time_limit: float | None = None,
    step_limit: int | None = None,
) -> list[Result]: ...
def linprog(
    c: ArrayLike,
    A_ub: MatrixLike,
    b_ub: ArrayLike | None,
    A_eq: MatrixLike,
    b_eq: ArrayLike | None,
    bounds: BoundPairs,
    x0: ArrayLike | None,
    guide: str,
    model: Model | Path | None,
    walk: str,
    tolerance: float | None,
    time_limit: float | None,
    step_limit: int | None,
    callback: Callable[[int, bool, Point], None] | None,
    /,
) -> tuple[Status, int, Point | None, float | None, Marginals | None]:
    """Status, steps, point, violation and marginals.

    The callback gets steps, feasibility and the point.
    """

def learn(
    problem: Problem,
    arrays: tuple[Any, ...],
    seed: int,
    seconds: float,
    spent_seconds: float,
    call_seconds: float,
    threads: int | None,
    show: Callable[[str, float], None],
    /,
) -> tuple[Model, dict[str, Any], str]: ...
