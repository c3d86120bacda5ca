"""Two loops that edit a problem between solves, from Python, beside highspy.

Each solver runs its own loop. The time is that of its edits, solves and reading of results; making
the next cut or pattern does not count.
"""

import importlib
import time
from argparse import Namespace
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from smm_bench.report import figure, median, ratio, require_agreement, spread, table

Vector = NDArray[np.float64]
# A pattern must gain this much to be added.
LEAST_GAIN = 1e-7
ROUNDS = 7


class Smm:
    """Minimises over lower <= x <= upper and rows >= demand, which begin without entries."""

    def __init__(
        self, cost: Vector, demand: Vector, lower: float, upper: float, guide: str
    ) -> None:
        self.solver = importlib.import_module("smm").Solver(
            cost, np.zeros((len(demand), len(cost))), demand, None, lower, upper, guide=guide
        )

    def add_cut(self, normal: Vector, side: float) -> None:
        self.solver.add_rows(normal, row_upper=side)

    def add_pattern(self, pattern: Vector) -> None:
        self.solver.add_columns(1.0, pattern, lower=0.0)

    def solve(self, wants_duals: bool) -> tuple[float, Vector, int]:
        result = self.solver.solve()
        return result.objective, result.duals if wants_duals else result.x, result.steps.total


class Highs:
    """The same, on one thread. HiGHS goes on from its basis by itself."""

    def __init__(self, cost: Vector, demand: Vector, lower: float, upper: float) -> None:
        self.highs = importlib.import_module("highspy").Highs()
        self.highs.setOptionValue("output_flag", False)
        self.highs.setOptionValue("threads", 1)
        for each in cost:
            self.highs.addCol(each, lower, upper, 0, [], [])
        for each in demand:
            self.highs.addRow(each, np.inf, 0, [], [])
        self.columns = np.arange(len(cost), dtype=np.int32)

    def add_cut(self, normal: Vector, side: float) -> None:
        self.highs.addRow(-np.inf, side, len(normal), self.columns, normal)

    def add_pattern(self, pattern: Vector) -> None:
        rows = pattern.nonzero()[0]
        self.highs.addCol(1.0, 0.0, np.inf, len(rows), rows, pattern[rows])

    def solve(self, wants_duals: bool) -> tuple[float, Vector, int]:
        self.highs.run()
        solution, info = self.highs.getSolution(), self.highs.getInfo()
        values = solution.row_dual if wants_duals else solution.col_value
        return info.objective_function_value, np.array(values), info.simplex_iteration_count


Make = Callable[[Vector, Vector, float, float], Smm | Highs]


class Loop:
    """What one run has spent and found."""

    def __init__(self) -> None:
        self.seconds = self.objective = 0.0
        self.solves = self.steps = 0

    def timed(self, call: Callable[..., Any], *arguments: Any) -> Any:
        start = time.perf_counter()
        answer = call(*arguments)
        self.seconds += time.perf_counter() - start
        return answer

    def solve(self, solver: Smm | Highs, wants_duals: bool) -> Vector:
        self.objective, values, steps = self.timed(solver.solve, wants_duals)
        self.solves += 1
        self.steps += steps
        return np.asarray(values, np.float64)


def cutting_planes(columns: int, cuts: int, make: Make) -> Loop:
    """Kelley's method on an ellipsoid: each cut touches it on the way to the last optimum."""
    rng = np.random.default_rng(0)
    shape = np.eye(columns) + rng.normal(size=(columns, columns)) / (4 * np.sqrt(columns))
    solver, loop = make(rng.normal(size=columns), np.zeros(0), -3.0, 3.0), Loop()
    for _ in range(cuts):
        image = shape @ loop.solve(solver, False)
        loop.timed(solver.add_cut, image @ shape / np.linalg.norm(image), 1.0)
    loop.solve(solver, False)
    return loop


def best_pattern(widths: NDArray[np.int64], prices: Vector, roll: int) -> Vector:
    """The knapsack, with any number of each width."""
    worth, last = np.zeros(roll + 1), np.full(roll + 1, -1)
    for item in np.flatnonzero(prices > 0):
        for width in range(widths[item], roll + 1, widths[item]):
            span = slice(width, min(width + widths[item], roll + 1))
            offer = worth[span.start - widths[item] : span.stop - widths[item]] + prices[item]
            last[span][offer > worth[span]] = item
            worth[span] = np.maximum(worth[span], offer)
    pattern = np.zeros(len(widths))
    while last[roll] >= 0:
        pattern[last[roll]] += 1
        roll -= widths[last[roll]]
    return pattern


def cutting_stock(items: int, make: Make) -> Loop:
    """Gilmore and Gomory's column generation, from a pattern for each width."""
    rng = np.random.default_rng(0)
    roll = 1000
    widths = rng.choice(np.arange(100, 500), items, replace=False)
    solver = make(np.zeros(0), rng.integers(10, 100, items).astype(float), 0.0, np.inf)
    for pattern in np.diag(roll // widths).astype(float):
        solver.add_pattern(pattern)
    loop = Loop()
    while True:
        prices = loop.solve(solver, True)
        pattern = best_pattern(widths, prices, roll)
        if pattern @ prices <= 1 + LEAST_GAIN:
            return loop
        loop.timed(solver.add_pattern, pattern)


def run(options: Namespace) -> None:
    makers: dict[str, Make] = {
        "network": partial(Smm, guide="network"),
        "edge": partial(Smm, guide="edge"),
        "highspy": Highs,
    }
    cuts = 50 if options.small else 500
    loops: dict[str, Callable[[Make], Loop]] = {}
    for columns in [10] if options.small else [10, 30, 100]:
        loops[f"{cuts} cuts, {columns} columns"] = partial(cutting_planes, columns, cuts)
    for items in [10] if options.small else [20, 50, 100]:
        loops[f"cutting stock, {items} widths"] = partial(cutting_stock, items)
    rows = []
    for title, loop in loops.items():
        rounds = [{name: loop(make) for name, make in makers.items()} for _ in range(ROUNDS)]
        last = rounds[-1]
        if "stock" in title:
            for name in makers:
                require_agreement(name, last[name].objective, last["highspy"].objective)
        times = {name: [each[name].seconds for each in rounds] for name in makers}
        rows.append(
            [
                title,
                *(spread(times[name], 1e-3) for name in makers),
                ratio(median(times["highspy"]) / median(times["network"])),
                " / ".join(figure(each.steps / each.solves) for each in last.values()),
                " / ".join(f"{each.objective:.6g}" for each in last.values()),
            ]
        )
    header = ["loop", *makers, "times faster", "steps a solve", "last objective"]
    table("Milliseconds for the whole loop.", header, rows)
