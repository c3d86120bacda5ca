"""A model from smm.learn beside the edge rule without one, on fresh draws and on ticks."""

import tempfile
import time
from argparse import Namespace
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from ctypes import c_void_p
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

import numpy as np

import smm
from smm_bench import contest, native, workloads
from smm_bench.families import Family
from smm_bench.native import Outcome, Problem
from smm_bench.report import figure, mean_ratio, ratio, table
from smm_bench.warm_solvers import Tick

SCENARIOS = 20_000
# Of sparse families with many rows, whose solves take milliseconds, if only loads move.
LARGE_SCENARIOS = 5_000
SMALL_SCENARIOS = 500
COUNTS = {"draws": 400, "ticks": 800}
# As in smm::Start.
STARTS = ["plain", "previous"]
# The steps that the model may take, over the control's.
STEP_TARGETS = {"loads": 0.2, "others": 0.5}


@dataclass
class Case:
    name: str
    scenarios: int
    learning_seconds: float
    outcomes: dict[str, dict[str, list[Outcome]]]  # By mode and solver.

    def time(self, mode: str, solver: str, percentile: int = 50) -> float:
        return float(np.percentile([o.seconds for o in self.outcomes[mode][solver]], percentile))

    def steps(self, mode: str, solver: str) -> float:
        return float(np.mean([outcome.steps for outcome in self.outcomes[mode][solver]]))

    @property
    def gain(self) -> float:
        return min(self.time("draws", start) for start in STARTS) / self.time("draws", "learned")

    @property
    def step_share(self) -> float:
        return self.steps("draws", "learned") / min(self.steps("draws", start) for start in STARTS)

    @property
    def tick_share(self) -> float:
        return self.time("ticks", "learned") / self.time("ticks", "previous")


def only_loads_move(name: str) -> bool:
    return name.startswith("grid") and not name.endswith("bids")


def learned(family: Family, count: int) -> tuple[c_void_p, float]:
    """The model, and the seconds that smm.learn took beyond drawing the scenarios."""
    lp = family.lp
    problem = smm.Problem(lp.cost, lp.matrix, lp.row_lower, lp.row_upper, lp.lower, lp.upper)
    scenarios = [
        {"c" if part == "cost" else part: values for part, values in draw.items()}
        for draw in islice(family.draws(seed=1), count)
    ]
    start = time.perf_counter()
    model = smm.learn(problem, scenarios, quiet=True)
    seconds = time.perf_counter() - start
    with tempfile.TemporaryDirectory() as folder:
        model.save(Path(folder, "model"))
        return native.load_model(Path(folder, "model")), seconds


@contextmanager
def follower(problem: Problem, family: Family, way: str, model: c_void_p) -> Iterator[Tick]:
    """The learned solver chooses its start; the others have the edge rule and are told theirs."""
    guide = native.GUIDES.index("edge" if way in STARTS else "network")
    solver = native.smm_make(problem, guide, None if way in STARTS else model, workloads.LIMIT)
    parts = family.change(np.zeros(family.noise_size))

    def tick() -> Outcome:
        if way in STARTS:
            native.smm_set_start(solver, native.STARTS.index(way))
        outcome: Outcome = native.smm_follow(solver, problem, "cost" in parts, "row_lower" in parts)
        return outcome

    try:
        yield tick
    finally:
        problem.library.close(solver)


def play(family: Family, mode: str, model: c_void_p, count: int) -> dict[str, list[Outcome]]:
    problem = native.problem_of(family.lp)
    instances = family.ticks(seed=0) if mode == "ticks" else family.draws(seed=0)
    ways = ["learned", "previous", *(["plain"] if mode == "draws" else [])]
    with ExitStack() as stack:
        solvers = {way: stack.enter_context(follower(problem, family, way, model)) for way in ways}
        workloads.play(problem, instances, solvers, 1, workloads.LIMIT)
        outcomes = workloads.play(problem, instances, solvers, count, workloads.LIMIT)
    for i, (ours, other) in enumerate(zip(outcomes["learned"], outcomes["previous"], strict=False)):
        if not ours.has_verdict or contest.contradicts(ours, other):
            raise RuntimeError(f"{mode}, instance {i}: {ours.ending} {ours.objective!r}")
    return outcomes


def report(cases: list[Case]) -> None:
    ways = ["learned", "previous", "plain"]
    table(
        "Fresh draws: mean steps, and median (p99) µs of update and solve.",
        ["family", "scenarios", "learning s", *(f"{w} steps" for w in ways), *ways],
        (
            [
                *(case.name, f"{case.scenarios:,}", figure(case.learning_seconds)),
                *(figure(case.steps("draws", way)) for way in ways),
                *(
                    "{} ({})".format(*(figure(case.time("draws", way, p) * 1e6) for p in (50, 99)))
                    for way in ways
                ),
            ]
            for case in cases
        ),
    )

    def line(case: Case) -> list[str]:
        target = STEP_TARGETS["loads" if only_loads_move(case.name) else "others"]
        shares = (case.step_share, target, case.gain, case.tick_share)
        return [case.name, *map(ratio, shares)]

    gains, ticks = [case.gain for case in cases], [case.tick_share for case in cases]
    table(
        "Over the better of previous and plain; ticks over previous. The targets: 1.5 times as "
        "quick in the mean and never slower, and at most 1.1 on ticks.",
        ["family", "steps", "their target", "times faster", "time on ticks"],
        [*map(line, cases), ["geometric mean", "", "", mean_ratio(gains), mean_ratio(ticks)]],
    )


def run(options: Namespace) -> None:
    cases = []
    for name, group, make in workloads.choose(options):
        family = make()
        is_large = group == "sparse-grids" and family.lp.matrix.shape[0] > workloads.LARGE_ROWS
        usual = LARGE_SCENARIOS if is_large and only_loads_move(name) else SCENARIOS
        scenarios = SMALL_SCENARIOS if options.small else usual
        model, seconds = learned(family, scenarios)
        shrink = 10 if options.small else 4 if is_large else 1
        outcomes = {mode: play(family, mode, model, n // shrink) for mode, n in COUNTS.items()}
        cases.append(Case(name, scenarios, seconds, outcomes))
    if cases:
        report(cases)
