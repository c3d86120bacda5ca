"""Few variables and many rows: beside a copy of the data, and beside Seidel's algorithm."""

import math
from argparse import Namespace
from collections.abc import Iterator

import numpy as np

from smm_bench import contest, native
from smm_bench.native import Outcome, Problem
from smm_bench.peers import Solve
from smm_bench.report import figure, median, ratio, require_agreement, spread, table

COLUMNS = [2, 3, 10, 30]
ROWS = [3000, 30_000, 300_000]
SEIDEL_COLUMNS = [2, 3]
SEIDEL_ROWS = [20, 100, 1000, 10_000, 100_000]
PROBLEMS = 3
ROUNDS = 5
# A problem gets no further round once it has had this long.
ENOUGH_SECONDS = 0.3
LIMIT = 10.0
MICROSECOND = 1e-6


def ball(n: int, rows: int, seed: int, kind: str) -> Problem:
    """Rows tangent to a ball, with the origin outside. `kind` has "free" or "box", and "sorted"."""
    problem = native.dense_problem(n, rows, seed, origin_feasible=False)
    if "free" in kind:
        problem.lower[:], problem.upper[:] = -np.inf, np.inf
    if "sorted" in kind:
        order = np.argsort(np.arctan2(problem.matrix[:, 1], problem.matrix[:, 0]))
        problem.matrix[:], problem.row_upper[:] = problem.matrix[order], problem.row_upper[order]
    return problem


def seidel(problem: Problem, _limit: float) -> Outcome:
    outcome: Outcome = native.seidel_solve(problem)
    return outcome


def quickest(name: str, problem: Problem, limit: float) -> Outcome:
    """The default guide's, checked against Seidel's algorithm or else against the edge rule."""
    outcomes = [native.smm_solve(problem, limit=limit)]
    if not outcomes[0].has_verdict:
        return outcomes[0]
    while len(outcomes) < ROUNDS and sum(o.seconds for o in outcomes) < ENOUGH_SECONDS:
        outcomes.append(native.smm_solve(problem, limit=limit))
    check: Solve = seidel if problem.cost.size in SEIDEL_COLUMNS else contest.smm_with("edge")
    objective = check(problem, math.inf).objective
    for outcome in outcomes:
        if outcome.has_verdict:
            require_agreement(name, outcome.objective if outcome.optimal else math.nan, objective)
    return min(outcomes, key=lambda outcome: outcome.seconds)


def growth_lines(n: int, kind: str, sizes: list[int], limit: float) -> Iterator[list[str]]:
    before = None
    for rows in sizes:
        name = f"{n} × {rows:,}, {kind}"
        outcomes, copies = [], []
        for seed in range(PROBLEMS):
            problem = ball(n, rows, seed, kind)
            outcomes.append(quickest(name, problem, limit))
            if not outcomes[-1].optimal:
                yield [name, outcomes[-1].ending, "", "", "", ""]
                return
            copies.append(native.copy_seconds(problem))
        seconds, copy = float(np.mean([o.seconds for o in outcomes])), float(np.mean(copies))
        yield [
            name,
            figure(seconds / MICROSECOND),
            figure(float(np.mean([outcome.steps for outcome in outcomes]))),
            figure(copy / MICROSECOND),
            ratio(seconds / copy),
            ratio(seconds / before) if before else "",
        ]
        before = seconds


def seidel_line(n: int, rows: int, kind: str, most: int) -> list[str]:
    # Many problems, so that the processor cannot learn the branches of one.
    problems = [ball(n, rows, seed, kind) for seed in range(max(3, min(most, 300_000 // rows)))]
    # A few rows may leave a free problem unbounded, which this Seidel cannot say.
    problems = [p for p in problems if rows > 100 or native.smm_solve(p).ending != "unbounded"]
    objectives = [seidel(problem, math.inf).objective for problem in problems]
    solvers = {"smm": contest.smm_with("network"), "Seidel": seidel}
    raced = contest.race(solvers, problems, objectives, ROUNDS)
    ours, theirs = (contest.seconds_of(raced[name]) for name in solvers)
    return [
        f"{n} × {rows:,}, {kind}",
        spread(ours, MICROSECOND),
        spread(theirs, MICROSECOND),
        ratio(median(ours) / median(theirs)),
    ]


def run(options: Namespace) -> None:
    sizes = [300, 3000] if options.small else ROWS
    kinds = ["free", "box", "free, sorted", "box, sorted"]
    table(
        "Rows tangent to a ball, with the origin outside; in random order, or sorted by angle. The "
        f"default guide, set-up and proof included: the mean over {PROBLEMS} problems of the least "
        "time. The copy is a memcpy of the matrix and the right-hand sides into memory that is "
        "already touched. Growth is for ten times the rows.",
        ["n × rows", "µs", "steps", "copy µs", "over the copy", "growth"],
        (
            line
            for n in COLUMNS
            for kind in kinds[: 4 if n == 2 else 2]
            for line in growth_lines(n, kind, sizes, options.limit or LIMIT)
        ),
    )
    table(
        "Microseconds a solve: the median, ± half the interquartile range. This Seidel was written "
        "for the benchmark, as a stand-in for the SDLP library; its shuffle counts.",
        ["n × rows", "smm", "Seidel", "smm over Seidel"],
        (
            seidel_line(n, rows, kind, 10 if options.small else 200)
            for n in SEIDEL_COLUMNS
            for kind in kinds[:2]
            for rows in SEIDEL_ROWS[: 3 if options.small else None]
        ),
    )
