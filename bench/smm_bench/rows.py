"""How time a step and memory grow with the rows."""

from argparse import Namespace

from smm_bench import contest, native, programs
from smm_bench.places import SPLIT_SOLVE
from smm_bench.report import figure, median, ratio, spread, table


def run(options: Namespace) -> None:
    idle = programs.peak_megabytes_of([SPLIT_SOLVE, 10, 10, 1])
    lines = []
    for n, most in ((10, 1_000_000), (50, 100_000)):
        before = None
        for rows in (10**k for k in range(2, 5 if options.small else 7) if 4 * n <= 10**k <= most):
            problems = [native.dense_problem(n, rows, seed) for seed in range(3)]
            objectives = [native.smm_solve(problem, "edge").objective for problem in problems]
            rounds = max(2, min(20, 1_000_000 // rows))
            raced = contest.race({"smm": contest.smm_with("network")}, problems, objectives, rounds)
            times = contest.step_seconds_of(raced["smm"])
            step = median(times)
            # Less than this is lost among the pages of the program itself.
            shows = n * rows >= 100_000
            memory = programs.peak_megabytes_of([SPLIT_SOLVE, n, rows, 1]) - idle if shows else 0.0
            lines.append(
                [
                    f"{n} × {rows:,}",
                    spread(times, 1e-6),
                    ratio(step / before[0]) if before else "",
                    figure(memory) if memory else "",
                    ratio(memory / before[1]) if before and before[1] else "",
                ]
            )
            before = (step, memory)
    table(
        "The network. Memory is the peak of a process, the problem included, over an idle one's.",
        ["n × rows", "µs a step", "growth", "MB", "growth"],
        lines,
    )
