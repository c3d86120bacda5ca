"""smm.learn: from the user's scenarios to the library's tables, and its progress and report."""

import operator
import sys
import time
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from smm import _core
from smm._core import Error, Model, Problem
from smm._results import Vector

# What None stands for in each vector.
ABSENT = {"c": np.nan, "row_lower": -np.inf, "row_upper": np.inf, "lower": -np.inf, "upper": np.inf}
ARRAYS = (*ABSENT, "rows", "columns")

Scenario = Mapping[str, ArrayLike | None]


def _vector(number: int, name: str, given: Any, usual: Vector) -> Vector:
    """As Solver.update reads it."""
    if given is None:
        return usual
    where = f"scenario {number}: {name}"
    try:
        values = np.asarray(given)
        if values.dtype == object:
            values = np.where(values == None, ABSENT[name], values)  # noqa: E711
        elif values.dtype.kind not in "biuf":
            raise TypeError
        values = values.astype(np.float64)  # A copy: the caller may use its array again.
    except (TypeError, ValueError):
        raise Error(f"{where} is not an array of real numbers") from None
    if values.ndim == 0 and name != "c":
        values = np.full(usual.shape, values)
    if values.size != usual.size or values.squeeze().ndim > 1:
        raise Error(f"{where} has the shape {values.shape}, but the problem needs {usual.shape}")
    values = values.ravel()
    if np.isnan(values).any():
        raise Error(f"{where}[{np.isnan(values).argmax()}] is NaN")
    return values


def _checked(number: int, scenario: Scenario, usual: dict[str, Vector]) -> dict[str, Vector]:
    if not isinstance(scenario, Mapping):
        raise Error(f"scenario {number} is a {type(scenario).__name__}, not a dict of vectors")
    for name in scenario:
        if name not in usual:
            raise Error(f"scenario {number}: {name!r} cannot vary; only {', '.join(usual)} can")
    return {name: _vector(number, name, given, usual[name]) for name, given in scenario.items()}


def _stacked(problem: Problem, scenarios: Iterable[Scenario]) -> dict[str, Vector]:
    """As solve_many takes them."""
    usual = {name: getattr(problem, name) for name in ABSENT}
    checked = [_checked(number, each, usual) for number, each in enumerate(scenarios)]
    given = [name for name in usual if any(name in each for each in checked)] or ["c"]
    arrays = {name: np.empty((len(checked), usual[name].size)) for name in given}
    for number, each in enumerate(checked):
        for name in given:
            arrays[name][number] = each.pop(name, usual[name])
    return arrays


def _call_seconds() -> float:
    """What Python adds to an update and a solve. A user's stopwatch sees it, so the report must."""
    solver, side = _core.Solver([1], [[1]], row_lower=0), np.ones(1)
    added = []
    for _ in range(50):
        began = time.perf_counter()
        solver.update(row_lower=side)
        result = solver.solve()
        added.append(time.perf_counter() - began - result.seconds)
    return max(float(np.median(added)), 0.0)


class _ProgressLine:
    """One line that rewrites itself on a terminal. Elsewhere, a line for each stage."""

    def __init__(self, *, is_silent: bool) -> None:
        self._is_silent = is_silent or sys.stderr is None
        self._stage = ""

    def show(self, stage: str, done: float) -> None:
        if self._is_silent:
            return
        if sys.stderr.isatty():
            print(f"\r\033[K{stage}: {done:.0%}", end="", file=sys.stderr, flush=True)
        elif stage != self._stage:
            print(f"{stage} ...", file=sys.stderr, flush=True)
        self._stage = stage

    def close(self, text: str) -> None:
        if not self._is_silent:
            erase = "\r\033[K" if sys.stderr.isatty() else ""
            print(erase + text, end="", file=sys.stderr, flush=True)


def learn(
    problem: Problem,
    scenarios: Iterable[Scenario] | Scenario,
    seed: int = 0,
    seconds: float | None = None,
    *,
    threads: int | None = None,
    quiet: bool = False,
) -> Model:
    """A model with which a Solver of this problem solves scenarios like these more quickly.

    Give at least 30: a dict for each, with the vectors that Solver.update takes, or one dict of
    the arrays that Solver.solve_many takes. `seconds` is a budget for the whole call. Progress,
    and `model.report` on held-out scenarios, go to sys.stderr unless `quiet`.
    """
    began = time.perf_counter()
    if not isinstance(problem, Problem):
        raise TypeError(f"problem must be an smm.Problem, not a {type(problem).__name__}")
    if not 0 <= operator.index(seed) < 2**63:
        raise Error(f"the seed must be from 0 to 2**63 - 1, not {seed}")
    arrays = scenarios if isinstance(scenarios, Mapping) else _stacked(problem, scenarios)
    for name in arrays:
        if name not in ARRAYS:
            raise Error(f"{name!r} is no array of scenarios; these are: {', '.join(ARRAYS)}")
    progress = _ProgressLine(is_silent=quiet)
    text = ""
    try:
        model, report, text = _core.learn(
            problem,
            tuple(map(arrays.get, ARRAYS)),
            operator.index(seed),
            np.inf if seconds is None else seconds,
            time.perf_counter() - began,
            _call_seconds(),
            threads,
            progress.show,
        )
    finally:
        progress.close(text)
    model.report = report
    return model
