"""Solving a CVXPY problem again after its parameters change, as the caller's clock sees it."""

import importlib
import time
from argparse import Namespace

import numpy as np

from smm_bench.report import median, ratio, require_agreement, spread, table


def row(columns: int, rows: int, draws: int) -> list[str]:
    cp = importlib.import_module("cvxpy")
    solvers = {"smm": importlib.import_module("smm.cvxpy").SMM(), "HiGHS": cp.HIGHS}
    solvers["Clarabel"] = cp.CLARABEL
    rng = np.random.default_rng(0)
    x, cost, side = cp.Variable(columns), cp.Parameter(columns), cp.Parameter(rows)
    constraints = [rng.normal(size=(rows, columns)) @ x <= side, x >= -2, x <= 2]
    # A problem each, since CVXPY keeps what it has compiled for one solver only.
    problems = {name: cp.Problem(cp.Minimize(cost @ x), constraints) for name in solvers}
    centre = rng.normal(size=columns)
    times: dict[str, list[float]] = {name: [] for name in solvers}
    for _ in range(draws + 1):
        cost.value = centre + 0.1 * rng.normal(size=columns)
        side.value = rng.uniform(1.0, 1.2, rows)
        for name, solver in solvers.items():
            start = time.perf_counter()
            problems[name].solve(solver=solver)
            times[name].append(time.perf_counter() - start)
            require_agreement(name, problems[name].value, problems["smm"].value)
    times = {name: each[1:] for name, each in times.items()}
    gains = [ratio(median(times[name]) / median(times["smm"])) for name in ("HiGHS", "Clarabel")]
    return [f"{columns} × {rows}", *(spread(each, 1e-6) for each in times.values()), *gains]


def run(options: Namespace) -> None:
    shapes = [(10, 40)] if options.small else [(3, 6), (10, 40), (50, 200)]
    table(
        "Microseconds for problem.solve, after the first.",
        ["n × rows", "smm", "HiGHS", "Clarabel", "HiGHS / smm", "Clarabel / smm"],
        [row(*shape, 5 if options.small else 50) for shape in shapes],
    )
