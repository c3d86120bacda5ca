"""smm.learn by the clock: beside the loop without a model, and beside its own untrained parts."""

import tempfile
import time
from argparse import Namespace
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from safetensors import safe_open
from safetensors.numpy import load_file, save_file

import smm
from smm_bench import many, studies
from smm_bench.families import Family
from smm_bench.native import Array
from smm_bench.report import AGREEMENT, figure, mean_ratio, ratio, table
from smm_bench.scenarios import Scenarios, chosen

GIVEN = 300
SEEN = 2000  # By the solver that stands beside the model in solve_many.
SECONDS = {"day300": 600.0}
USUAL_SECONDS = 120.0
# Of each way in a loop. It ends early after so many seconds.
FRESH, LIMIT = 1000, 10.0
TURN = 50
OF_THE_CORE = ("shape", "centre", "core", "least_drift", "drift_entries", "drift_scales")
SCALARS = ("row_places", "cost_unit", "usual_work", "loop_work")


@dataclass
class Loop:
    """update and solve of one scenario after another."""

    solver: smm.Solver
    start: str | None
    seconds: list[float]
    steps: list[int]
    objectives: list[float]

    def solve(self, vectors: dict[str, Array]) -> None:
        began = time.perf_counter()
        self.solver.update(**vectors)
        result = self.solver.solve(start=self.start)
        self.seconds.append(time.perf_counter() - began)
        self.steps.append(result.steps.total)
        self.objectives.append(np.nan if result.objective is None else result.objective)

    @property
    def mean(self) -> float:
        return float(np.mean(self.seconds[1:]))

    def line(self) -> str:
        p99 = float(np.percentile(self.seconds[1:], 99))
        steps = float(np.mean(self.steps[1:]))
        return f"{figure(1e6 * self.mean)} ({figure(1e6 * p99)}); {figure(steps)}"


def race(
    problem: smm.Problem, scenarios: Scenarios, ways: dict[str, tuple[smm.Model | None, str | None]]
) -> dict[str, Loop]:
    """The ways take turns, so that each meets the same state of the machine."""
    loops = {
        way: Loop(smm.Solver(problem, model=model), start, [], [], [])
        for way, (model, start) in ways.items()
    }
    order = list(loops.values())
    for first in range(0, len(scenarios), TURN):
        # The first in a turn finds the scenarios out of the cache.
        order = order[1:] + order[:1]
        for loop in order:
            for k in range(first, min(first + TURN, len(scenarios))):
                if sum(loop.seconds[1:]) < LIMIT:
                    loop.solve(scenarios.whole(k))
    expected = loops["model"].objectives
    for way, loop in loops.items():
        both = min(len(expected), len(loop.objectives))
        if not np.allclose(loop.objectives[:both], expected[:both], AGREEMENT, equal_nan=True):
            raise RuntimeError(f"the objectives of the model and of {way} differ")
    return loops


def core_alone(model: smm.Model) -> smm.Model:
    """The same core, without the network and the looks."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "model")
        model.save(path)
        with safe_open(path, "numpy") as file:
            metadata = file.metadata()
        kept = {f"family.{name}" for name in (*OF_THE_CORE, *SCALARS)}
        tensors = {k: v for k, v in load_file(path).items() if k in kept or "family." not in k}
        tensors["family.row_places"] = np.zeros(1, np.float32)
        save_file(tensors, path, metadata)
        return smm.Model(path)


def batch_seconds(solvers: list[smm.Solver], fresh: Scenarios) -> list[float]:
    """Of a scenario, in one call. Each time is the best of three, each on a copy."""
    best = [np.inf] * len(solvers)
    for _ in range(3):
        for k, solver in enumerate(solvers):
            copy = solver.copy()
            began = time.perf_counter()
            fresh.solve(copy)
            best[k] = min(best[k], (time.perf_counter() - began) / len(fresh))
    return best


@dataclass
class Case:
    name: str
    report: dict[str, object]
    seconds: float  # Of learning, by this file's own clock.
    reported: tuple[float, float]  # By the model: the seconds of learning, and of a solve.
    draws: dict[str, Loop]
    ticks: dict[str, Loop]
    batch: list[float]  # With the model and without: on draws, and then on ticks.

    def gains(self) -> list[float]:
        ours = self.draws["model"].mean
        return [
            self.draws["none"].mean / ours,
            self.draws["core"].mean / ours,
            self.batch[1] / self.batch[0],
            self.ticks["none"].mean / self.ticks["model"].mean,
            self.batch[3] / self.batch[2],
        ]


def measure(name: str, family: Family, *, is_small: bool) -> Case:
    lp, shrink = family.lp, 10 if is_small else 4 if name in SECONDS else 1
    problem = smm.Problem(lp.cost, lp.matrix, lp.row_lower, lp.row_upper, lp.lower, lp.upper)
    given = Scenarios.of(lp, family.draws(seed=1), GIVEN)
    budget = 2.0 if is_small else SECONDS.get(name, USUAL_SECONDS)
    began = time.perf_counter()
    model = smm.learn(problem, given.arrays, seconds=budget, threads=1, quiet=True)
    seconds = time.perf_counter() - began
    report = model.report or {}

    fresh = Scenarios.of(lp, family.draws(seed=0), FRESH // shrink)
    ways = {"model": (model, None), "none": (None, None)}
    core = (core_alone(model), "network") if report["kept"] != "nothing" else (None, None)
    draws = race(problem, fresh, ways | {"core": core, "plain": (None, "plain")})
    drifting = Scenarios.of(lp, family.ticks(seed=0), FRESH // shrink)
    ticks = race(problem, drifting, {**ways})

    seasoned, seen = smm.Solver(problem), family.draws(seed=2)
    for _ in range(4):
        Scenarios.of(lp, seen, SEEN // (40 if is_small else 4)).solve(seasoned)
    batch = batch_seconds([smm.Solver(problem, model=model), seasoned], fresh)
    fresh_solvers = [smm.Solver(problem, model=model), smm.Solver(problem)]
    batch += batch_seconds(fresh_solvers, drifting)
    reported = (report["seconds"], report["with_model"]["seconds"])
    return Case(name, report, seconds, reported, draws, ticks, batch)


def report(cases: list[Case]) -> None:
    ways = ["plain", "none", "core", "model"]
    table(
        "Fresh draws, one at a time: mean (p99) µs of update and solve; and mean steps.",
        ["family", "plain start", "previous basis", "the core alone", "the model"],
        ([case.name, *(case.draws[way].line() for way in ways)] for case in cases),
    )
    table(
        "What was learned, and the model's own report over this benchmark's clock.",
        ["family", "kept", "looks", "examples", "s", "pays after", "its s", "its µs a solve"],
        (
            [
                case.name,
                *(str(case.report[key]) for key in ("kept", "looks", "examples")),
                *(figure(case.seconds), str(case.report["pays_after"])),
                ratio(case.reported[0] / case.seconds),
                ratio(case.reported[1] / case.draws["model"].mean),
            ]
            for case in cases
        ),
    )
    columns = zip(*(case.gains() for case in cases), strict=True)
    table(
        "How many times as quick the model is. The targets of the means are 5, 1.7 and 1.5, and "
        "those of each family 1.5, and then 0.97.",
        [
            "family",
            "than the loop",
            "than the core alone",
            "in solve_many",
            "on ticks",
            "solve_many on ticks",
            "batch µs",
        ],
        [
            *([c.name, *map(ratio, c.gains()), figure(1e6 * c.batch[0])] for c in cases),
            ["geometric mean", *(mean_ratio(list(column)) for column in columns), ""],
        ],
    )


def run(options: Namespace) -> None:
    names = options.families or (["storm", "masses2"] if options.small else list(many.NINE))
    if names == ["others"]:
        names = [name for name in studies.FAMILIES if name not in (*many.NINE, "day1354")]
    cases = [measure(name, family, is_small=options.small) for name, family in chosen(names)]
    if cases:
        report(cases)
