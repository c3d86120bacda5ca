"""Two ranks against one, and a model of the cost of a split solve."""

import math
from argparse import Namespace
from dataclasses import dataclass

import numpy as np
import scipy.optimize

from smm_bench import generate, native, programs
from smm_bench.places import SPLIT_SOLVE
from smm_bench.report import figure, median, ratio, require_agreement, spread, table

SHAPES = [
    (10, 1000),
    (50, 1000),
    (10, 10_000),
    (50, 10_000),
    (10, 100_000),
    (50, 100_000),
    (50, 500_000),
]
# Of one exchange between nodes over InfiniBand and over Ethernet: assumed, not measured.
NETWORK_LATENCIES = (2e-6, 30e-6)


@dataclass
class Timing:
    n: int
    rows: int
    ranks: int
    seconds: list[float]
    objective: float
    steps: int

    def terms(self) -> list[float]:
        """What the model's three constants multiply."""
        entries = self.n * self.rows / self.ranks
        return [entries, self.steps * entries, self.steps * math.log2(self.ranks)]


def time_solve(n: int, rows: int, ranks: int) -> Timing:
    repeats = max(3, min(30, 20_000_000 // (n * rows)))
    output = programs.output_of(programs.on_ranks(ranks, [SPLIT_SOLVE, n, rows, repeats]))
    lines = [line.split() for line in output.splitlines()]
    seconds = [float(line[0]) for line in lines]
    return Timing(n, rows, ranks, seconds, float(lines[0][1]), int(lines[0][2]))


def report_model(timings: list[Timing]) -> None:
    # Fitted to the relative errors, so that the small sizes count too.
    terms = np.array([np.array(timing.terms()) / median(timing.seconds) for timing in timings])
    units = terms.max(axis=0)
    constants = scipy.optimize.nnls(terms / units, np.ones(len(timings)))[0] / units
    set_up, entry, exchange = constants
    errors = np.abs(terms @ constants - 1)
    print(
        "A model, fitted to these times. With E = n × rows and p ranks, a solve takes "
        f"{figure(set_up * 1e9)} ns × E/p + steps × ({figure(entry * 1e9)} ns × E/p + "
        f"{figure(exchange * 1e6)} µs × log2 p). It is off by {np.median(errors):.0%} in the "
        f"median and {errors.max():.0%} at most.\n"
    )
    latencies = [0.0, *NETWORK_LATENCIES]
    table(
        "The number of ranks past which, by the model, a step gets no faster. The added costs of a "
        "step's exchanges stand for a network; they are assumed.",
        ["n × rows", *(f"+{latency * 1e6:g} µs" for latency in latencies)],
        (
            [
                f"{n} × {rows:,}",
                *(best_ranks(entry * n * rows, exchange + latency) for latency in latencies),
            ]
            for n, rows in ((10, 10_000), (10, 1_000_000), (50, 500_000))
        ),
    )


def best_ranks(work: float, exchange: float) -> str:
    """Where work / p + exchange × log2 p is least."""
    return f"{max(1.0, work * math.log(2) / exchange):,.0f}" if exchange > 0 else "no limit"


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
    report_model([timing for pair in pairs for timing in pair])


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
