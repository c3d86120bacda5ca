"""Re-solves of sparse grids that need no step, from Python, with the update and the result."""

import importlib
import time
from argparse import Namespace

import numpy as np

from smm_bench import families
from smm_bench.report import median, ratio, spread, table

# Of a load. So small a change mostly keeps the basis.
NUDGE = 1e-7


def measure(family: families.Family, count: int) -> dict[str, list[float]]:
    lp = family.lp
    solver = importlib.import_module("smm").Solver(
        lp.cost, lp.matrix, lp.row_lower, lp.row_upper, lp.lower, lp.upper
    )
    solver.solve()
    loads = np.flatnonzero((lp.row_lower == lp.row_upper) & (lp.row_upper != 0))
    random = np.random.default_rng(0)
    times: dict[str, list[float]] = {"one load": [], "all loads": []}
    for _ in range(count):
        for name, rows in zip(times, (random.choice(loads, 1), loads), strict=True):
            sides = lp.row_upper[rows] * (1 + NUDGE * random.normal(size=len(rows)))
            start = time.perf_counter()
            solver.update(row_lower=sides, row_upper=sides, rows=rows)
            result = solver.solve()
            seconds = time.perf_counter() - start
            if result.status != "optimal":
                raise RuntimeError(f"a change of {name} ended as {result.status}")
            if result.steps.total == 0:
                times[name].append(seconds)
    return times


def run(options: Namespace) -> None:
    if not families.GRIDS.is_dir():
        print(f"SKIPPED: there is no {families.GRIDS}\n")
        return
    lines = []
    for name, make in families.GROUPS["sparse-grids"].items():
        one, every = measure(make(), 20 if options.small else 500).values()
        lines.append(
            [name, spread(one, 1e-6), spread(every, 1e-6), ratio(median(every) / median(one))]
        )
    table("Microseconds a re-solve.", ["family", "one load", "all loads", "gain"], lines)
