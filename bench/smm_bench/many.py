"""solve_many beside warm HiGHS and smm's own loop, and where its time goes."""

import importlib
import time
from argparse import Namespace
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

import smm
from smm_bench.report import figure, mean_ratio, median, ratio, table
from smm_bench.scenarios import Run, Scenarios, by_highs, chosen, in_calls, in_loop

NINE = [
    *("day118", "day300", "supply", "grid1354-sparse-bids", "grid2869-sparse"),
    *("storm", "routes20", "ssn", "masses6"),
]
METABOLISM = "iJO1366"
COUNT = 2000
LARGE_COUNTS = {"day300": 500, "day1354": 20}
SMALL_SHARE = 20
# Seconds of a peer's warm solves, and of the rounds of solve_many.
LIMIT = 20.0
MOST_ROUNDS = 7
MICROSECOND = 1e-6


@dataclass
class Case:
    """All times are seconds a scenario."""

    name: str
    count: int
    highs: float | None
    loop: float
    many: float
    on_two_threads: float
    of_a_tenth: float
    one_pass: float
    steps: float
    report: dict[str, Any]


def one_pass(scenarios: Scenarios, batch: smm.Batch) -> float:
    """Reading each input once, and writing each output to new memory."""
    start = time.perf_counter()
    for values in scenarios.arrays.values():
        values.max()
    for kept in (batch.x, batch.duals):
        np.ones_like(kept)
    return (time.perf_counter() - start) / len(scenarios)


def best_highs(scenarios: Scenarios, ours: Run, name: str, limit: float) -> float:
    """Where scenarios change single entries, it has the better of its two simplex methods."""
    primals = [False] if scenarios.columns is None else [False, True]
    runs = [by_highs(scenarios, limit, primal=primal) for primal in primals]
    for run in runs:
        ours.require_same(run, f"{name}, beside HiGHS", scenarios.peer_error)
    return min(run.seconds for run in runs)


def measure(name: str, scenarios: Scenarios, options: Namespace) -> Case:
    count, limit = len(scenarios), options.limit or LIMIT / (SMALL_SHARE if options.small else 1)
    rounds: list[tuple[float, ...]] = []
    while len(rounds) < MOST_ROUNDS and count * sum(each[0] for each in rounds) < limit:
        ours, batch = in_calls(scenarios, count)
        shared, twin = in_calls(scenarios, count, threads=2)
        if not np.array_equal(batch.objective, twin.objective, equal_nan=True):
            raise RuntimeError(f"{name}: two threads give other answers than one")
        del twin
        tenth, _ = in_calls(scenarios[: max(count // 10, 1)], count)
        rounds.append((ours.seconds, shared.seconds, tenth.seconds, one_pass(scenarios, batch)))
    loop = in_loop(scenarios, limit)
    ours.require_same(loop, f"{name}, beside the loop")
    highs = best_highs(scenarios, ours, name, limit) if "HiGHS" in options.peers else None
    many, on_two, of_a_tenth, passing = map(median, zip(*rounds, strict=True))
    steps = float(batch.steps.mean())
    return Case(
        name, count, highs, loop.seconds, many, on_two, of_a_tenth, passing, steps, batch.report
    )


def report_times(cases: list[Case]) -> None:
    def line(case: Case) -> list[str]:
        times = (case.highs, case.loop, case.many)
        return [
            *(case.name, f"{case.count:,}"),
            *(figure(seconds / MICROSECOND) if seconds else "" for seconds in times),
            ratio(case.highs / case.many) if case.highs else "",
            ratio(case.loop / case.many),
            ratio(case.many / case.on_two_threads),
            ratio(10 * case.many / case.of_a_tenth),
        ]

    drawn = [case for case in cases if not case.name.startswith(METABOLISM)]
    means = [
        mean_ratio([case.highs / case.many for case in drawn if case.highs]),
        mean_ratio([case.loop / case.many for case in drawn]),
        mean_ratio([case.many / case.on_two_threads for case in drawn]),
    ]
    table(
        "Microseconds a scenario, on a new solver, with x and duals kept. Then how many times as "
        "quick solve_many is, and its time over that of the first tenth of the scenarios.",
        [
            *("family", "scenarios", "HiGHS", "loop", "solve_many"),
            *("as HiGHS", "as the loop", "on two threads", "over a tenth"),
        ],
        [*map(line, cases), ["geometric mean of the drawn", *[""] * 4, *means, ""]],
    )


def report_stages(cases: list[Case]) -> None:
    def line(case: Case) -> list[str]:
        report = case.report
        total = sum(report["seconds"].values())
        return [
            case.name,
            f"{report['core_rows']:,} × {report['core_columns']:,}",
            f"{report['on_core'] / case.count:.0%}",
            figure(case.steps),
            *(f"{seconds / total:.0%}" for seconds in report["seconds"].values()),
            ratio(case.many / case.one_pass),
        ]

    table(
        "Where the time of solve_many goes, and that time over one pass over its inputs and "
        "outputs.",
        ["family", "core", "on it", "steps", *cases[0].report["seconds"], "over one pass"],
        map(line, cases),
    )


def studies(options: Namespace) -> Iterator[tuple[str, Scenarios]]:
    names = options.families or (["storm", "masses6"] if options.small else [*NINE, METABOLISM])
    share = SMALL_SHARE if options.small else 1
    for name, family in chosen([name for name in names if name != METABOLISM]):
        count = LARGE_COUNTS.get(name, COUNT) // share
        yield name, Scenarios.of(family.lp, family.draws(seed=0), count)
    if METABOLISM in names:
        for name, scenarios in importlib.import_module("smm_bench.metabolism").studies():
            yield name, scenarios[::share]


def run(options: Namespace) -> None:
    cases = [measure(name, scenarios, options) for name, scenarios in studies(options)]
    if cases:
        report_times(cases)
        report_stages(cases)
