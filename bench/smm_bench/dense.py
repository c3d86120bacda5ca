"""The three guides beside the peers on random dense problems."""

from argparse import Namespace
from dataclasses import dataclass

import numpy as np

from smm_bench import contest, native, peers
from smm_bench.native import GUIDES, Outcome, Problem
from smm_bench.report import LEAST_FOR_P99, figure, median, ratio, spread, table

SHAPES = [(5, 20), (10, 40), (20, 80), (50, 200), (100, 400), (200, 800), (10, 1000), (10, 100_000)]
SMALL_SHAPES = [(5, 20), (20, 80), (10, 1000)]
TRIAL_SECONDS = 0.15
# On more rows, the peers' poor settings take seconds even to notice a time limit.
TRIAL_ROWS = 10_000
MICROSECOND = 1e-6


@dataclass
class Case:
    name: str
    settings: dict[str, str]
    outcomes: dict[str, list[list[Outcome]]]

    def time(self, solver: str, percentile: int = 50) -> float:
        return float(np.percentile(contest.seconds_of(self.outcomes[solver]), percentile))

    def step_time(self, solver: str) -> float:
        return median(contest.step_seconds_of(self.outcomes[solver]))

    def steps(self, solver: str) -> float:
        return median(outcome.steps for outcome in self.outcomes[solver][0])

    def lead(self, ours: list[str], theirs: list[str], percentile: int = 50) -> str:
        times = [self.time(peer, percentile) for peer in theirs if peer in self.outcomes]
        least = min(self.time(guide, percentile) for guide in ours)
        return ratio(min(times) / least) if times else ""

    def has_p99(self) -> bool:
        return len(contest.flat(self.outcomes["network"])) >= LEAST_FOR_P99


def draw(n: int, rows: int, origin_feasible: bool, most: int) -> tuple[list[Problem], list[float]]:
    """Problems and their optimal objectives: the larger they are, the fewer."""
    problems = [
        native.dense_problem(n, rows, seed, origin_feasible=origin_feasible)
        for seed in range(max(3, min(most, 200_000 // (n * rows))))
    ]
    return problems, [native.smm_solve(problem, "exact").objective for problem in problems]


def measure(n: int, rows: int, origin_feasible: bool, options: Namespace) -> Case:
    most = 10 if options.small else 60
    problems, objectives = draw(n, rows, origin_feasible, most)
    trial = draw(n, min(rows, TRIAL_ROWS), origin_feasible, most)
    settings = {
        peer: contest.best_setting(peers.SETTINGS[peer], *trial, TRIAL_SECONDS)
        for peer in options.peers
    }
    quick = {guide: contest.smm_with(guide) for guide in GUIDES}
    slow = {peer: peers.SETTINGS[peer][setting] for peer, setting in settings.items()}
    if "DAQP" in slow:
        quick["DAQP"] = slow.pop("DAQP")
    # The simplex codes would take most of the time, so they sit out most rounds.
    outcomes: dict[str, list[list[Outcome]]] = {name: [] for name in quick | slow}
    for turn in range(15 if n * rows <= 10_000 else 5):
        solvers = quick | slow if turn % 5 == 2 else quick
        for name, rounds in contest.race(solvers, problems, objectives, 1).items():
            outcomes[name] += rounds
    return Case(f"{n} × {rows:,}, {'inside' if origin_feasible else 'outside'}", settings, outcomes)


def run(options: Namespace) -> None:
    shapes = options.shapes or (SMALL_SHAPES if options.small else SHAPES)
    cases = [measure(n, rows, inside, options) for n, rows in shapes for inside in (True, False)]
    solvers = [*GUIDES, *options.peers]
    first = "n × rows, origin"
    table(
        "Microseconds a solve, with set-up: the median, ± half the interquartile range.",
        [first, *solvers],
        (
            [
                case.name,
                *(spread(contest.seconds_of(case.outcomes[s]), MICROSECOND) for s in solvers),
            ]
            for case in cases
        ),
    )
    table(
        "How many times faster smm is. Simplex is the best of GLPK, Clp and HiGHS.",
        [first, "network : DAQP", "at p99", "network : simplex", "fastest guide : DAQP"],
        (
            [
                case.name,
                case.lead(["network"], ["DAQP"]),
                case.lead(["network"], ["DAQP"], 99) if case.has_p99() else "",
                case.lead(["network"], ["GLPK", "Clp", "HiGHS"]),
                case.lead(GUIDES, ["DAQP"]),
            ]
            for case in cases
        ),
    )
    table(
        "Steps, and microseconds of the whole solve a step.",
        [first, *(f"{g} steps" for g in GUIDES), *(f"{g} µs" for g in GUIDES), "network / edge"],
        (
            [
                case.name,
                *(f"{case.steps(guide):g}" for guide in GUIDES),
                *(figure(case.step_time(guide) / MICROSECOND) for guide in GUIDES),
                ratio(case.step_time("network") / case.step_time("edge")),
            ]
            for case in cases
        ),
    )
    if options.peers:
        table(
            f"The fastest of the settings that were tried, on {TRIAL_ROWS:,} rows at most.",
            [first, *options.peers],
            ([case.name, *case.settings.values()] for case in cases),
        )
