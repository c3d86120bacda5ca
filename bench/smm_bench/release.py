"""This build's time over that of another, such as the last release, on the same problems.

The builds take turns in one process. Each does the same work in every round, and noise only ever
adds time, so each solve counts with its least time over the rounds.
"""

import math
import time
from argparse import Namespace
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from functools import partial
from itertools import islice

import numpy as np

from smm_bench import dense, drift, native
from smm_bench.native import GUIDES, Library, Outcome
from smm_bench.report import figure, geometric_mean, require_agreement, table
from smm_bench.warm_solvers import smm_warm_solver

PROBLEMS = 12
TICKS = 600
# The rounds of a case are spread over the run, so that a slow spell spoils only some of them.
PASSES = 14
SECONDS_A_PASS = 0.015
MICROSECOND = 1e-6

# One round: the outcomes of the builds, which take their turns in the given order.
Round = Callable[[Sequence[int]], list[list[Outcome]]]


class Case:
    """The least time so far of each solve, for this build and for the baseline."""

    def __init__(self, play: Round) -> None:
        self._play = play
        self._rounds = 0
        self.least = np.full((2, 1), math.inf)
        self.steps = [0, 0]

    def measure(self, name: str) -> None:
        end = time.perf_counter() + SECONDS_A_PASS
        while time.perf_counter() < end:
            outcomes = self._play((1, 0) if self._rounds % 2 else (0, 1))
            self._rounds += 1
            for pair in zip(*outcomes, strict=True):
                require_agreement(name, *(o.objective if o.optimal else math.nan for o in pair))
            self.least = np.minimum(self.least, [[o.seconds for o in each] for each in outcomes])
            self.steps = [sum(o.steps for o in each) for each in outcomes]

    def ratio(self) -> float:
        return float(self.least[0].sum() / self.least[1].sum())


def dense_round(
    pairs: list[list[native.Problem]], guide: str, order: Sequence[int]
) -> list[list[Outcome]]:
    outcomes: list[list[Outcome]] = [[], []]
    for build in order:
        outcomes[build] = [native.smm_solve(pair[build], guide) for pair in pairs]
    return outcomes


def drift_round(
    builds: list[Library], states: list[list[native.Array]], guide: str, order: Sequence[int]
) -> list[list[Outcome]]:
    first = native.dense_problem(drift.N, drift.ROWS, 0)
    problems = [native.dense_copy(first, build) for build in builds]
    with_matrix = len(states[0]) == 3
    outcomes: list[list[Outcome]] = [[], []]
    with ExitStack() as stack:
        ticks = [stack.enter_context(smm_warm_solver(p, with_matrix, guide)) for p in problems]
        for start in range(0, len(states), drift.TURN):
            for build in order:
                for state in states[start : start + drift.TURN]:
                    drift.move(problems[build], state)
                    outcomes[build].append(ticks[build]())
    return outcomes


def all_cases(options: Namespace) -> dict[str, list[Case]]:
    """By the name of the work, a case for each guide."""
    builds = [native.THIS_BUILD, Library(options.baseline)]
    cases = {}
    for n, rows in options.shapes or (dense.SMALL_SHAPES if options.small else dense.SHAPES):
        for inside in (True, False):
            problems = (
                native.dense_problem(n, rows, seed, origin_feasible=inside)
                for seed in range(max(2, min(PROBLEMS, 200_000 // (n * rows))))
            )
            pairs = [[native.dense_copy(p, build) for build in builds] for p in problems]
            name = f"{n} × {rows:,}, {'inside' if inside else 'outside'}"
            cases[name] = [Case(partial(dense_round, pairs, guide)) for guide in GUIDES]
    for with_matrix in (False, True):
        motion = drift.motion(native.dense_problem(drift.N, drift.ROWS, 0), drift.RATE, with_matrix)
        states = list(islice(motion, TICKS))
        name = f"drift of {'A, ' * with_matrix}costs and sides"
        cases[name] = [Case(partial(drift_round, builds, states, guide)) for guide in GUIDES]
    return cases


def run(options: Namespace) -> None:
    cases = all_cases(options)
    for _ in range(PASSES):
        for name, row in cases.items():
            for guide, case in zip(GUIDES, row, strict=True):
                case.measure(f"{name}, {guide}")
    means = (
        geometric_mean(map(Case.ratio, column)) for column in zip(*cases.values(), strict=True)
    )
    lines = [
        [
            name,
            *(f"{case.ratio():.3f}" for case in row),
            " / ".join(figure(least.mean() / MICROSECOND) for least in row[0].least),
            ", ".join(f"{case.steps[0] / max(case.steps[1], 1):.2f}" for case in row),
        ]
        for name, row in cases.items()
    ]
    table(
        "This build's time over the baseline's: below 1 is faster. Then the microseconds a solve "
        "of both with the network, and the ratio of the steps with each guide.",
        ["work", *GUIDES, "network µs", "steps"],
        [*lines, ["geometric mean", *(f"{mean:.3f}" for mean in means), "", ""]],
    )
