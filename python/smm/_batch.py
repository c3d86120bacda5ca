"""What Solver.solve_many gives back, and shows. bindings/many.cpp fills the fields in order."""

import sys
import time
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, get_args

import numpy as np
from numpy.typing import NDArray

from smm._core import Basis
from smm._results import Status, Vector, _Record

STATUSES = np.array(get_args(Status))
_COUNTS = ("core_rows", "core_columns", "on_core", "on_gpu", "misses")
_STAGES = (
    *("validating", "looping", "building", "reducing"),
    *("stepping", "lifting", "checking", "writing", "copying", "waiting"),
)
_BAR_WIDTH = 30
_SECONDS_BEFORE_BAR = 1.0


@dataclass(slots=True, eq=False)
class Batch(_Record):
    """The answers to many scenarios, with a row for each.

    A vector that was not kept is None, and a row that does not belong to its status is NaN. If
    the scenarios were on a GPU, so are the vectors, as arrays of the same library.
    """

    status: NDArray[np.str_]
    objective: Vector
    steps: NDArray[np.int64]
    x: Vector | None
    duals: Vector | None
    reduced_costs: Vector | None
    activities: Vector | None
    farkas: Vector | None
    ray: Vector | None
    _figures: bytes
    bases: list[Basis] | None = None
    """If "basis" was kept. That of a scenario without an optimum is empty."""

    def __repr__(self) -> str:
        counts = Counter(self.status.tolist()).most_common()
        shown = "".join(f", {count:,} {status}" for status, count in counts)
        return f"<smm.Batch of {len(self):,} scenarios{shown}>"

    def __len__(self) -> int:
        return len(self.status)

    @property
    def report(self) -> dict[str, Any]:
        """The size of the family's core, how many scenarios it served, and where the time went."""
        figures = np.frombuffer(self._figures).tolist()
        counts, seconds = map(int, figures[: len(_COUNTS)]), figures[len(_COUNTS) :]
        stages = dict(zip(_STAGES, seconds, strict=True))
        return {**dict(zip(_COUNTS, counts, strict=True)), "seconds": stages}


class Reporter:
    """Tells the user's function how far a call is, or draws a bar on standard error."""

    def __init__(self, progress: Callable[[int, int], object] | bool | None, total: int) -> None:
        self._progress = progress
        self._total = total
        self._began = time.monotonic()
        self._is_drawn = False

    def show(self, finished: int) -> None:
        seconds = time.monotonic() - self._began
        if callable(self._progress):
            self._progress(finished, self._total)
        elif self._progress or (self._progress is None and self._is_watched(seconds)):
            filled = _BAR_WIDTH * finished // max(self._total, 1)
            bar = "#" * filled + "." * (_BAR_WIDTH - filled)
            line = f"\r[{bar}] {finished:,} of {self._total:,} scenarios, {seconds:.0f} s"
            print(line, end="", file=sys.stderr, flush=True)
            self._is_drawn = True

    def close(self) -> None:
        if self._is_drawn:
            print(file=sys.stderr, flush=True)

    @staticmethod
    def _is_watched(seconds: float) -> bool:
        return seconds >= _SECONDS_BEFORE_BAR and sys.stderr is not None and sys.stderr.isatty()
