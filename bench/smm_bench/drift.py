"""Re-solving a problem whose data drift."""

import math
from argparse import Namespace
from collections import deque
from collections.abc import Iterator, Mapping
from contextlib import AbstractContextManager, ExitStack
from itertools import islice

import numpy as np

from smm_bench import native, peers
from smm_bench.native import GUIDES, Outcome, Problem
from smm_bench.report import agrees, figure, ratio, require_agreement, table
from smm_bench.warm_solvers import Tick, clp_warm_solver, daqp_warm_solver, smm_warm_solver

N, ROWS = 30, 120
RATE = 0.003
# Ticks after which the data have mostly forgotten where they were. Without this pull towards
# their first values, the right-hand sides would spread without end.
MEMORY = 2000
# Each solver does this many ticks before the next has its turn. The first finds the caches cold
# and would set the p99, so it is not timed, for any solver.
TURN = 100
RATES = (0.001, 0.003, 0.01, 0.03)
BUDGETS = (1, 2, 4, 8, 16, 32)

WarmSolvers = Mapping[str, AbstractContextManager[Tick]]


def motion(problem: Problem, rate: float, with_matrix: bool) -> Iterator[list[native.Array]]:
    """New costs, right-hand sides and coefficients: each moves by `rate` of itself a tick."""
    first = [problem.cost.copy(), problem.row_upper.copy(), problem.values.copy()]
    first = first[: 3 if with_matrix else 2]
    logs = [np.zeros_like(array) for array in first]
    random = np.random.default_rng(1)
    while True:
        logs = [log * (1 - 1 / MEMORY) + rate * random.standard_normal(log.size) for log in logs]
        yield [array * np.exp(log) for array, log in zip(first, logs, strict=True)]


def move(problem: Problem, state: list[native.Array]) -> None:
    for array, values in zip(
        (problem.cost, problem.row_upper, problem.values), state, strict=False
    ):
        array[:] = values


def follow(
    problem: Problem, warm_solvers: WarmSolvers, ticks: int, rate: float, with_matrix: bool
) -> dict[str, list[Outcome]]:
    """The outcome of each tick for each solver, and for a "cold" solve."""
    with ExitStack() as stack:
        solvers = {name: stack.enter_context(solver) for name, solver in warm_solvers.items()}
        solvers["cold"] = lambda: native.smm_solve(problem)
        outcomes: dict[str, list[Outcome]] = {name: [] for name in solvers}
        states = motion(problem, rate, with_matrix)
        order = deque(solvers.items())
        for _ in range(ticks // TURN):
            turn = list(islice(states, TURN))
            order.rotate()
            for name, tick in order:
                for state in turn:
                    move(problem, state)
                    outcomes[name].append(tick())
    return outcomes


def all_warm_solvers(problem: Problem, with_matrix: bool) -> WarmSolvers:
    warm_solvers = {guide: smm_warm_solver(problem, with_matrix, guide) for guide in GUIDES}
    for eps in peers.DAQP_EPS_PROX:
        for name, with_update in (("DAQP,", True), ("DAQP's solve alone,", False)):
            warm_solvers[f"{name} eps_prox {eps:g}"] = daqp_warm_solver(
                problem, with_matrix, eps, with_update=with_update
            )
    for dual in (True, False):
        for keep in (False,) if with_matrix else (False, True):
            name = f"Clp, {'dual' if dual else 'primal'}{', factors kept' if keep else ''}"
            warm_solvers[name] = clp_warm_solver(problem, with_matrix, dual, keep)
    return warm_solvers


def latency(ticks: int, with_matrix: bool) -> None:
    problem = native.dense_problem(N, ROWS, 0)
    outcomes = follow(problem, all_warm_solvers(problem, with_matrix), ticks, RATE, with_matrix)
    truth = [outcome.objective for outcome in outcomes["cold"]]
    for guide in GUIDES:
        for tick, (outcome, objective) in enumerate(zip(outcomes[guide], truth, strict=True)):
            found = outcome.objective if outcome.optimal else math.nan
            require_agreement(f"{guide}, tick {tick}", found, objective)
    misses = {
        name: sum(not agrees(run.objective, right) for run, right in zip(runs, truth, strict=True))
        for name, runs in outcomes.items()
    }
    times = {
        name: np.percentile([run.seconds * 1e6 for k, run in enumerate(runs) if k % TURN], [50, 99])
        for name, runs in outcomes.items()
    }
    steps = {name: np.mean([run.steps for run in runs]) for name, runs in outcomes.items()}

    def best(peer: str) -> str:
        names = (name for name in outcomes if name.startswith(peer))
        return min(names, key=lambda name: (misses[name] > ticks / 100, times[name][0]))

    table(
        f"{ticks:,} ticks at {N} × {ROWS}; {'A, ' * with_matrix}costs and right-hand sides drift "
        f"{RATE:.1%} a tick. Times include the update. Misses are answers that "
        "differ from the cold solve. Peers are in their fastest setting that misses under 1%.",
        [
            "solver",
            "mean steps",
            "of cold",
            "median µs",
            "p99 µs",
            "median / network's",
            "p99 / network's",
            "misses",
        ],
        (
            [
                name,
                figure(steps[name]),
                f"{steps[name] / steps['cold']:.3f}",
                *map(figure, times[name]),
                *map(ratio, times[name] / times["network"]),
                misses[name],
            ]
            for name in [*GUIDES, *map(best, ("DAQP,", "DAQP's", "Clp")), "cold"]
        ),
    )


def tracking_error(runs: list[Outcome], cold: list[Outcome]) -> str:
    errors = [
        abs(run.objective / right.objective - 1)
        for run, right in zip(runs, cold, strict=True)
        if not math.isnan(run.objective)
    ]
    mean = f"{np.mean(errors):.0e}" if errors else "none"
    return f"{mean} ({1 - len(errors) / len(runs):.0%})"


def tracking(ticks: int) -> None:
    lines = []
    for rate in RATES:
        problem = native.dense_problem(N, ROWS, 0)
        warm_solvers = {
            str(budget): smm_warm_solver(problem, False, "network", budget) for budget in BUDGETS
        }
        outcomes = follow(problem, warm_solvers, ticks, rate, with_matrix=False)
        cells = (tracking_error(outcomes[name], outcomes["cold"]) for name in warm_solvers)
        lines.append([f"{rate:.1%}", *cells])
    table(
        "The mean relative error of the objective, by the budget of steps a tick; in brackets, the "
        "share of ticks with no feasible point.",
        ["drift a tick", *map(str, BUDGETS)],
        lines,
    )


def run(options: Namespace) -> None:
    ticks = 500 if options.small else 10_000
    latency(ticks, with_matrix=False)
    latency(ticks, with_matrix=True)
    tracking(ticks // 5)
