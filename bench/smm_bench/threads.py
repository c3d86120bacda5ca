"""Two threads against one."""

import importlib
import time
from argparse import Namespace
from collections.abc import Callable

from smm_bench import native
from smm_bench.native import Outcome, Problem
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
    gains = (median(one) / median(two), min(one) / min(two))
    return [name, spread(one, 1e-3), spread(two, 1e-3), *map(ratio, gains)]


def python_batch(batch: list[Problem]) -> Callable[[int], Outcome]:
    """As a caller sees it: the results become Python objects, on one thread."""
    smm = importlib.import_module("smm")
    problems = [smm.Problem(p.cost, p.matrix, None, p.row_upper, p.lower, p.upper) for p in batch]

    def solve(threads: int) -> Outcome:
        start = time.perf_counter()
        results = smm.solve_batch(problems, threads=threads)
        seconds = time.perf_counter() - start
        optimal = all(result.status == "optimal" for result in results)
        return Outcome(seconds, sum(r.objective for r in results) if optimal else 0.0, 0, optimal)

    return solve


def machine_line(name: str, rate: Callable[[int], float]) -> list[str]:
    one, two = zip(*((rate(1), rate(2)) for _ in range(3)), strict=True)
    gains = (median(two) / median(one), max(two) / max(one))
    return [name, spread(one, 1e9), spread(two, 1e9), *map(ratio, gains)]


def run(options: Namespace) -> None:
    count, rows = (2000, 100_000) if options.small else (30_000, 1_000_000)
    batch = [native.dense_problem(10, 40, seed) for seed in range(count)]
    tall = native.dense_problem(10, rows, 0)
    size = tall.values.nbytes
    table(
        "The network. A batch copies each problem, as solve_batch must. The last two lines are "
        "what the machine gives two threads that share nothing.",
        ["", "one thread", "two threads", "gain", "best against best"],
        [
            compare(f"{count:,} of 10 × 40, ms", lambda t: native.smm_batch(batch, t)),
            compare("the same by smm.solve_batch, ms", python_batch(batch)),
            compare(f"10 × {rows:,}, ms", lambda t: native.smm_solve(tall, threads=t)),
            machine_line("multiply-adds in registers, Gflop/s", native.peak_flops),
            machine_line(f"reading {size / 1e6:.0f} MB, GB/s", lambda t: native.bandwidth(size, t)),
        ],
    )
