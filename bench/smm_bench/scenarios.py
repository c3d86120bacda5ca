"""Scenarios of one LP as arrays, and the ways to solve them all."""

import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np
from numpy.typing import NDArray

import smm
from smm_bench import highs, native, studies
from smm_bench.families import Family, Instance
from smm_bench.native import Array, Lp
from smm_bench.report import AGREEMENT


@dataclass
class Scenarios:
    lp: Lp
    arrays: dict[str, Array]  # By the names of solve_many.
    columns: NDArray[np.intc] | None = None  # If given, a row for each scenario.
    peer_error: float = AGREEMENT  # In HiGHS's objectives.

    @staticmethod
    def of(lp: Lp, instances: Iterator[Instance], count: int) -> "Scenarios":
        arrays: dict[str, Array] = {}
        for k, instance in enumerate(islice(instances, count)):
            for part, values in instance.items():
                name = "c" if part == "cost" else part
                if k == 0:
                    arrays[name] = np.empty((count, values.size))
                arrays[name][k] = values
        return Scenarios(lp, arrays)

    def __len__(self) -> int:
        return len(next(iter(self.arrays.values())))

    def __getitem__(self, part: slice) -> "Scenarios":
        columns = None if self.columns is None else self.columns[part]
        arrays = {name: values[part] for name, values in self.arrays.items()}
        return replace(self, arrays=arrays, columns=columns)

    def new_solver(self) -> smm.Solver:
        lp = self.lp
        return smm.Solver(lp.cost, lp.matrix, lp.row_lower, lp.row_upper, lp.lower, lp.upper)

    def solve(self, solver: smm.Solver, threads: int = 1) -> smm.Batch:
        parts = map(self.arrays.get, ("c", "row_lower", "row_upper", "lower", "upper"))
        return solver.solve_many(*parts, columns=self.columns, threads=threads, progress=False)

    def whole(self, k: int) -> dict[str, Array]:
        """The vectors that change, with all their entries."""
        if self.columns is None:
            return {name: values[k] for name, values in self.arrays.items()}
        vectors = {name: getattr(self.lp, "cost" if name == "c" else name) for name in self.arrays}
        vectors = {name: vector.copy() for name, vector in vectors.items()}
        for name, values in self.arrays.items():
            vectors[name][self.columns[k]] = values[k]
        return vectors


@dataclass
class Run:
    """Of all the scenarios, or of the first few."""

    seconds: float  # A scenario, with its share of the set-up and the cold solve.
    status: Sequence[str]
    objective: Sequence[float]

    def require_same(self, other: "Run", what: str, error: float = AGREEMENT) -> None:
        answers = zip(self.status, self.objective, other.status, other.objective, strict=False)
        for k, (status, objective, other_status, other_objective) in enumerate(answers):
            is_near = abs(objective - other_objective) <= error * (1 + abs(other_objective))
            if other_status == "unsolved":
                print(f"{what}, scenario {k}: the peer has no verdict; ours is {status}\n")
            elif status != other_status or (status == "optimal" and not is_near):
                raise RuntimeError(
                    f"{what}, scenario {k}: {status} {objective!r} beside {other_status} "
                    f"{other_objective!r}"
                )


Solve = Callable[[dict[str, Array]], tuple[float, str, float]]


def one_by_one(scenarios: Scenarios, solve: Solve, set_up: float, limit: float) -> Run:
    """It stops once the warm solves have taken `limit` seconds. Their mean stands for the rest.

    The time of a solve that ends without a verdict does not count.
    """
    first, status, objective = solve(scenarios.whole(0))
    statuses, objectives, warm = [status], [objective], 0.0
    while len(statuses) < len(scenarios) and warm < limit:
        seconds, status, objective = solve(scenarios.whole(len(statuses)))
        warm += seconds if status != "unsolved" else 0.0
        statuses.append(status)
        objectives.append(objective)
    total = set_up + first + warm * (len(scenarios) - 1) / max(len(statuses) - 1, 1)
    return Run(total / len(scenarios), statuses, objectives)


def in_loop(scenarios: Scenarios, limit: float = np.inf) -> Run:
    start = time.perf_counter()
    solver = scenarios.new_solver()
    set_up = time.perf_counter() - start
    kept = []

    def solve(vectors: dict[str, Array]) -> tuple[float, str, float]:
        start = time.perf_counter()
        solver.update(**vectors)
        result = solver.solve()
        kept.append((result.x, result.duals))
        seconds = time.perf_counter() - start
        return seconds, result.status, np.nan if result.objective is None else result.objective

    return one_by_one(scenarios, solve, set_up, limit)


def by_highs(scenarios: Scenarios, limit: float, *, primal: bool = False) -> Run:
    """Kept warm. Only its solves count, and not its loading or the changes."""
    lp = scenarios.lp
    model = highs.load(native.problem_of(lp))
    if primal:
        model.setOptionValue("simplex_strategy", 4)
    rows, columns = (np.arange(size, dtype=np.int32) for size in lp.matrix.shape)

    def solve(vectors: dict[str, Array]) -> tuple[float, str, float]:
        def sides(*names: str) -> list[Array]:
            return [vectors.get(name, getattr(lp, name)) for name in names]

        if "c" in vectors:
            model.changeColsCost(columns.size, columns, vectors["c"])
        if vectors.keys() & {"row_lower", "row_upper"}:
            model.changeRowsBounds(rows.size, rows, *sides("row_lower", "row_upper"))
        if vectors.keys() & {"lower", "upper"}:
            model.changeColsBounds(columns.size, columns, *sides("lower", "upper"))
        outcome = highs.run(model, np.inf)
        return outcome.seconds, outcome.ending, outcome.objective

    return one_by_one(scenarios, solve, 0.0, limit)


def in_calls(scenarios: Scenarios, size: int, threads: int = 1) -> tuple[Run, smm.Batch]:
    """By solve_many on a new solver, so many in each call. The batch is the last one."""
    calls = [scenarios[first : first + size] for first in range(0, len(scenarios), size)]
    start = time.perf_counter()
    solver = scenarios.new_solver()
    batches = [call.solve(solver, threads) for call in calls]
    seconds = time.perf_counter() - start
    status = [str(each) for batch in batches for each in batch.status]
    objective = [each for batch in batches for each in batch.objective]
    return Run(seconds / len(scenarios), status, objective), batches[-1]


def chosen(names: Sequence[str]) -> Iterator[tuple[str, Family]]:
    """Those whose data is absent are left out, visibly."""
    for name in names:
        if name not in studies.FAMILIES:
            raise RuntimeError(f'"{name}" is not a family: choose {", ".join(studies.FAMILIES)}')
    for name in names:
        try:
            family = studies.FAMILIES[name]()
        except FileNotFoundError as error:
            print(f"SKIPPED {name}: there is no {error.filename}\n")
        else:
            yield name, family
