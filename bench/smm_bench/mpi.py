"""Two ranks against one."""

from argparse import Namespace
from dataclasses import dataclass

from smm_bench import generate, native, programs
from smm_bench.places import SPLIT_SOLVE
from smm_bench.report import median, ratio, require_agreement, spread, table

SHAPES = [
    (10, 1000),
    (50, 1000),
    (10, 10_000),
    (50, 10_000),
    (10, 100_000),
    (50, 100_000),
    (50, 500_000),
]


@dataclass
class Timing:
    n: int
    rows: int
    seconds: list[float]
    objective: float
    steps: int


def time_solve(n: int, rows: int, ranks: int) -> Timing:
    repeats = max(3, min(30, 20_000_000 // (n * rows)))
    output = programs.output_of(programs.on_ranks(ranks, [SPLIT_SOLVE, n, rows, repeats]))
    lines = [line.split() for line in output.splitlines()]
    seconds = [float(line[0]) for line in lines]
    return Timing(n, rows, seconds, float(lines[0][1]), int(lines[0][2]))


def report_solves(shapes: list[tuple[int, int]]) -> None:
    pairs = [(time_solve(n, rows, 1), time_solve(n, rows, 2)) for n, rows in shapes]
    lines = []
    for one, two in pairs:
        name = f"{one.n} × {one.rows:,}"
        require_agreement(f"{name} on two ranks", two.objective, one.objective)
        size = 8.0 * one.n * one.rows
        lines.append(
            [
                name,
                f"{one.steps}, {two.steps}",
                spread(one.seconds, 1e-3),
                spread(two.seconds, 1e-3),
                ratio(median(one.seconds) / median(two.seconds)),
                ratio(native.bandwidth(size, 2) / native.bandwidth(size, 1)),
            ]
        )
    table(
        "Milliseconds a solve, beside what a second core gains in plain reading of as many bytes.",
        ["n × rows", "steps", "one rank", "two ranks", "gain", "gain in reading"],
        lines,
    )


def run(options: Namespace) -> None:
    report_solves(SHAPES[:3] if options.small else SHAPES)
    samples = 50_000 if options.small else 2_000_000

    def seconds(ranks: int) -> float:
        return generate.measure(
            lambda command: programs.seconds_of(programs.on_ranks(ranks, command)), samples, 1
        )

    table(
        "Samples a second at n = 10, one thread a rank, with the start of mpirun.",
        ["samples", "one rank", "two ranks", "gain"],
        [generate.rate_line(samples, seconds)],
    )
