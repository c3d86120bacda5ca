"""smm.linprog beside scipy.optimize.linprog, as a caller sees them."""

import importlib
import time
from argparse import Namespace

import scipy.optimize

from smm_bench import native
from smm_bench.report import median, ratio, require_agreement, spread, table


def run(options: Namespace) -> None:
    calls = {"smm": importlib.import_module("smm").linprog, "SciPy": scipy.optimize.linprog}
    problems = [native.dense_problem(10, 40, seed) for seed in range(10 if options.small else 100)]
    times: dict[str, list[float]] = {name: [] for name in calls}
    for _ in range(5):
        objectives: dict[str, list[float]] = {name: [] for name in calls}
        for name, linprog in calls.items():
            for problem in problems:
                matrix = problem.matrix
                start = time.perf_counter()
                result = linprog(problem.cost, matrix, problem.row_upper, bounds=(-2, 2))
                times[name].append(time.perf_counter() - start)
                objectives[name].append(result.fun)
        for ours, theirs in zip(*objectives.values(), strict=True):
            require_agreement("smm.linprog", ours, theirs)
    gain = ratio(median(times["SciPy"]) / median(times["smm"]))
    table(
        "Microseconds a call.",
        ["n × rows", *calls, "times faster"],
        [["10 × 40", *(spread(times[name], 1e-6) for name in calls), gain]],
    )
