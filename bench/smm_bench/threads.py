"""Two threads against one."""

from argparse import Namespace
from collections.abc import Callable

from smm_bench import native
from smm_bench.native import Outcome
from smm_bench.report import median, ratio, require_agreement, spread, table

ROUNDS = 7


def compare(name: str, solve: Callable[[int], Outcome]) -> list[str]:
    def warm(threads: int) -> Outcome:
        # A thread that has slept may share a core for a while before the system moves it.
        solve(threads)
        return solve(threads)

    pairs = [(warm(1), warm(2)) for _ in range(ROUNDS)]
    for alone, shared in pairs:
        if not (alone.optimal and shared.optimal):
            raise RuntimeError(f"{name}: no optimum")
        require_agreement(name, shared.objective, alone.objective)
    one, two = ([outcome.seconds for outcome in side] for side in zip(*pairs, strict=True))
    return [name, spread(one, 1e-3), spread(two, 1e-3), ratio(median(one) / median(two))]


def bandwidth_line(size: float) -> list[str]:
    pairs = [(native.bandwidth(size, 1), native.bandwidth(size, 2)) for _ in range(3)]
    one, two = zip(*pairs, strict=True)
    name = f"reading {size / 1e6:.0f} MB, GB/s"
    return [name, spread(one, 1e9), spread(two, 1e9), ratio(median(two) / median(one))]


def run(options: Namespace) -> None:
    count, rows = (500, 100_000) if options.small else (30_000, 1_000_000)
    batch = [native.dense_problem(10, 40, seed) for seed in range(count)]
    tall = native.dense_problem(10, rows, 0)
    table(
        "The network.",
        ["", "one thread", "two threads", "gain"],
        [
            compare(f"{count:,} of 10 × 40, ms", lambda t: native.smm_batch(batch, t)),
            compare(f"10 × {rows:,}, ms", lambda t: native.smm_solve(tall, threads=t)),
            bandwidth_line(tall.values.nbytes),
        ],
    )
