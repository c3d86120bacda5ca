"""The ratio test's share of what the machine can do."""

from argparse import Namespace

from smm_bench import native
from smm_bench.report import figure, table

SHAPES = [
    (20, 80),
    (50, 200),
    (100, 400),
    (10, 1000),
    (10, 100_000),
    (10, 2_000_000),
    (50, 500_000),
]
# Beside its coefficients, a row has a value, two sides and a rate.
ARRAYS_PER_ROW = 4


def run(options: Namespace) -> None:
    peak = native.peak_flops(1)
    lines = []
    for n, rows in SHAPES[:4] if options.small else SHAPES:
        seconds = native.ratio_test(n, rows)
        flops = 2 * n * rows / seconds
        size = 8 * (n + ARRAYS_PER_ROW) * rows
        bandwidth = native.bandwidth(size, 1)
        lines.append(
            [
                f"{n} × {rows:,}",
                figure(size / 1e6),
                figure(flops / 1e9),
                f"{flops / peak:.0%}",
                figure(size / seconds / 1e9),
                figure(bandwidth / 1e9),
                f"{size / seconds / bandwidth:.0%}",
            ]
        )
    table(
        f"One core, best of seven. Its peak is {figure(peak / 1e9)} Gflop/s of multiply-adds in "
        "registers. Only the product's flops are counted. Plain reading is of as many bytes.",
        ["n × rows", "MB", "Gflop/s", "of peak", "GB/s", "plain reading", "of that"],
        lines,
    )
