"""Cold solves of large problems, beside the quicker of HiGHS's simplex and its interior point."""

import math
import re
import subprocess
import tempfile
from argparse import Namespace
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np
import scipy.sparse as sp

import smm
from smm_bench import highs, native
from smm_bench.flows_and_plans import min_cost_flow
from smm_bench.large_models import MODELS, expansion, set_cover
from smm_bench.native import Lp
from smm_bench.places import DATA, SMM
from smm_bench.report import figure, mean_ratio, ratio, require_agreement, table

LIMIT = 120.0
# A way is given up once it has taken so many times as long as the one that it stands beside.
HOPELESS = 1.5
# A solve is repeated, up to so many times, until it has had so many seconds.
ROUNDS, ENOUGH_SECONDS = 5, 2.0
SMALL_SHARE = 50
MEMORY_CAP = 6 * 10**9


def problem_of(lp: Lp) -> smm.Problem:
    return smm.Problem(lp.cost, lp.matrix, lp.row_lower, lp.row_upper, lp.lower, lp.upper)


def read(path: Path) -> Lp:
    p = smm.read_problem(path, relax=True)
    cost = -p.c if p.maximize else p.c
    return Lp(cost, sp.csr_array(p.A), p.row_lower, p.row_upper, p.lower, p.upper)


def problems(options: Namespace) -> Iterator[tuple[str, Lp]]:
    files = [] if options.small else sorted((DATA / "large").glob("*.mps*"))
    if not files and not options.small:
        print(f"SKIPPED: there is no {DATA / 'large'}\n")
    makers: dict[str, Callable[[], Lp]] = {
        path.name.split(".")[0]: partial(read, path) for path in files
    }
    for name, (make, size) in MODELS.items():
        makers[name] = partial(make, size // SMALL_SHARE if options.small else size)
    for name in options.problems or makers:
        if name not in makers:
            raise RuntimeError(f'"{name}" is none of {", ".join(makers)}')
        yield name, makers[name]()


@dataclass(order=True)
class Run:
    """Infinite seconds stand for no optimum within the limit."""

    seconds: float
    objective: float
    method: str


def quickest(solve: Callable[[], Run]) -> Run:
    runs = [solve()]
    while len(runs) < ROUNDS and sum(run.seconds for run in runs) < ENOUGH_SECONDS:
        runs.append(solve())
    return min(runs)


def by_smm(problem: smm.Problem, method: str, limit: float) -> Run:
    result = smm.Solver(problem, method=method).solve(time_limit=limit)  # type: ignore[call-overload]
    seconds = result.seconds if result.status == "optimal" else math.inf
    return Run(seconds, result.objective or 0.0, re.split("[ ,]", result.method)[0])


def by_highs(problem: native.Problem, solver: str, limit: float) -> Run:
    model = highs.load(problem)
    model.setOptionValue("solver", solver)
    outcome = highs.run(model, limit)
    return Run(outcome.seconds if outcome.optimal else math.inf, outcome.objective, solver)


def measure(name: str, lp: Lp, options: Namespace) -> dict[str, Run]:
    ours, limit = problem_of(lp), options.limit or LIMIT
    runs = {m: quickest(partial(by_smm, ours, m, limit)) for m in ("automatic", "interior")}
    if math.isinf(runs["automatic"].seconds):
        raise RuntimeError(f"{name}: no optimum within {limit:g} s")
    runs["simplex"] = quickest(
        partial(by_smm, ours, "simplex", HOPELESS * runs["automatic"].seconds)
    )
    if "HiGHS" in options.peers:
        theirs = native.problem_of(lp)
        first = quickest(partial(by_highs, theirs, "ipm", limit))
        runs["HiGHS"] = min(
            first, quickest(partial(by_highs, theirs, "simplex", min(first.seconds, limit)))
        )
    for way, run in runs.items():
        if math.isfinite(run.seconds):
            require_agreement(f"{name} by {way}", run.objective, runs["automatic"].objective)
    return runs


def report_times(options: Namespace) -> None:
    def seconds(run: Run) -> str:
        return figure(run.seconds) if math.isfinite(run.seconds) else "slower"

    lines, ratios = [], []
    for name, lp in problems(options):
        runs = measure(name, lp, options)
        default, peer = runs["automatic"], runs.get("HiGHS")
        lines.append([name, "{:,} × {:,}".format(*lp.matrix.shape)])
        lines[-1] += [seconds(runs["simplex"]), seconds(runs["interior"])]
        lines[-1] += [f"{seconds(default)} {default.method}", "", ""]
        if peer and math.isfinite(peer.seconds):
            ratios.append(default.seconds / peer.seconds)
            lines[-1][-2:] = [f"{seconds(peer)} {peer.method}", ratio(ratios[-1])]
    table(
        f"Seconds on one thread, without reading: the least of up to {ROUNDS} runs. smm's simplex "
        f"is stopped at {HOPELESS} times the default's time. The targets are 0.5 and at most 1.5.",
        ["problem", "rows × columns", "simplex", "interior", "default", "HiGHS", "over HiGHS"],
        [*lines, ["geometric mean", *[""] * 5, mean_ratio(ratios)]],
    )


def log_of(path: Path, *flags: str, before: tuple[str, ...] = ()) -> str:
    command = [*before, str(SMM), "solve", str(path), "--log", *flags]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if "steps: optimal" not in done.stderr:
        raise RuntimeError(f"{' '.join(command)} found no optimum: {done.stderr[-500:]}")
    return done.stderr


def whole_seconds(log: str) -> float:
    return float(re.findall(r"smm: (\S+) s, \d+ steps: optimal", log)[0])


def report_factorisation(folder: Path, share: int) -> None:
    peak, lines = native.peak_flops(1), []
    for name, lp in (
        ("set-cover", set_cover(80_000 // share)),
        ("flow", min_cost_flow(100_000 // share)),
    ):
        smm.write_problem(problem_of(lp), path := folder / "problem.mps")
        one, two = (log_of(path, "--method", "interior", "--threads", t) for t in "12")
        began, gigaflop = map(float, re.findall(r"(\S+) s, a factorisation takes (\S+)", one)[0])
        ends = np.array(re.findall(r"(\S+) s, interior point \d", one), float)
        rate = gigaflop * ends.size / max(ends[-1] - began, 0.01)
        lines.append([name, figure(gigaflop), figure(rate), f"{1e9 * rate / peak:.0%}"])
        lines[-1] += [figure(whole_seconds(one)), ratio(whole_seconds(one) / whole_seconds(two))]
    table(
        "Where the factorisation dominates. Its flops are those of the nonzeros, over the time of "
        f"whole iterations. One core's peak is {figure(peak / 1e9)} Gflop/s.",
        ["problem", "Gflop each", "Gflop/s", "of peak", "whole solve, s", "gain of two threads"],
        lines,
    )


def report_memory(folder: Path, share: int) -> None:
    lp = expansion(1_000_020 // share)
    smm.write_problem(problem_of(lp), path := folder / "problem.mps")
    log = log_of(path, before=("time", "--format=%M", "prlimit", f"--as={MEMORY_CAP}"))
    table(
        f"The expansion plan, by default, within {MEMORY_CAP / 1e9:g} GB of address space.",
        ["rows", "seconds", "peak GB"],
        [
            [
                f"{lp.row_lower.size:,}",
                figure(whole_seconds(log)),
                figure(int(log.split()[-1]) / 1e6),
            ]
        ],
    )


def run(options: Namespace) -> None:
    report_times(options)
    if options.problems:
        return
    with tempfile.TemporaryDirectory() as folder:
        for report in (report_factorisation, report_memory):
            report(Path(folder), SMALL_SHARE if options.small else 1)
