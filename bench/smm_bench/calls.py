"""Small and large calls of solve_many, and solve_batch, beside a loop of update and solve."""

import time
from argparse import Namespace
from collections.abc import Callable
from functools import partial

import numpy as np

import smm
from smm_bench import studies
from smm_bench.families import Family
from smm_bench.report import ratio, table
from smm_bench.scenarios import Run, Scenarios, chosen, in_calls, in_loop

SIZES = [1, 2, 8, 32, 256]
# A run has as many scenarios as the loop solves in about so many seconds, within these counts.
SECONDS = 0.2
FEWEST, MOST = 8, 2048
MOST_ROUNDS = 5
# The cold solve of this one takes minutes.
LEFT_OUT = "day1354"


def as_problems(scenarios: Scenarios) -> Callable[[], Run]:
    """Making the problems does not count."""
    own = vars(scenarios.lp).copy()
    own["c"], own["A"] = own.pop("cost"), own.pop("matrix")
    problems = []
    for k in range(len(scenarios)):
        own.update(scenarios.whole(k))
        problems.append(smm.Problem(**own))

    def solve() -> Run:
        start = time.perf_counter()
        results = smm.solve_batch(problems, threads=1)
        seconds = (time.perf_counter() - start) / len(problems)
        objectives = [np.nan if r.objective is None else r.objective for r in results]
        return Run(seconds, [result.status for result in results], objectives)

    return solve


def measure(name: str, family: Family, mode: str, seconds: float) -> list[str]:
    instances = partial(family.ticks if mode == "ticks" else family.draws, seed=0)
    trial = in_loop(Scenarios.of(family.lp, instances(), 8 * FEWEST), seconds)
    # Each problem of solve_batch has its own copy of the matrix.
    most = min(MOST, int(1e8 / family.lp.matrix.size))
    count = int(np.clip(seconds / trial.seconds, FEWEST, most))
    scenarios = Scenarios.of(family.lp, instances(), count)

    def by_calls(size: int) -> Run:
        return in_calls(scenarios, size)[0]

    ways: dict[object, Callable[[], Run]] = {
        "loop": partial(in_loop, scenarios),
        **{size: partial(by_calls, size) for size in SIZES if size < count},
        "all": partial(by_calls, count),
        "solve_batch": as_problems(scenarios),
    }
    least = dict.fromkeys(ways, np.inf)
    for done in range(1, MOST_ROUNDS + 1):
        runs = {way: solve() for way, solve in ways.items()}
        for way, run in runs.items():
            run.require_same(runs["loop"], f"{name}, {mode}, {way}")
            least[way] = min(least[way], run.seconds)
        if done * count * least["loop"] > MOST_ROUNDS * seconds:
            break
    shown = [*SIZES, "all", "solve_batch"]
    gains = (ratio(least["loop"] / least[way]) if way in ways else "" for way in shown)
    return [name, mode, f"{count:,}", *gains]


def run(options: Namespace) -> None:
    usual = ["masses2"] if options.small else [n for n in studies.FAMILIES if n != LEFT_OUT]
    seconds = options.limit or SECONDS / (20 if options.small else 1)
    table(
        "How many times as quick as the loop, by the scenarios in each call. Each way has a new "
        f"solver and one thread, and counts with its least time of up to {MOST_ROUNDS} rounds.",
        ["family", "mode", "scenarios", *map(str, SIZES), "all", "solve_batch"],
        [
            measure(name, family, mode, seconds)
            for name, family in chosen(options.families or usual)
            for mode in ("draws", "ticks")
        ],
    )
