"""Solvers that follow a moving problem. Each yields a function that takes in the new data and
solves again."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import daqp
import numpy as np

from smm_bench import highs, native, peers
from smm_bench.native import Array, Outcome, Problem, Steering

Tick = Callable[[], Outcome]


@contextmanager
def smm_warm_solver(
    problem: Problem, with_matrix: bool, guide: str, budget: int = 0
) -> Iterator[Tick]:
    solver = problem.library.open(problem, native.GUIDES.index(guide), budget)
    try:
        yield lambda: problem.library.tick(solver, problem, with_matrix)
    finally:
        problem.library.close(solver)


@contextmanager
def smm_follower(
    problem: Problem,
    steering: Steering,
    limit: float,
    *,
    with_cost: bool,
    with_row_lower: bool,
    start: str | None = None,
) -> Iterator[Tick]:
    """Its first solve is cold, and from `start` if that is given."""
    solver = native.smm_make(problem, steering.guide, steering.model, limit)
    if not solver:
        raise RuntimeError("smm refuses the problem")
    if start is not None:
        native.smm_set_start(solver, native.STARTS.index(start))
    try:
        yield lambda: native.smm_follow(solver, problem, with_cost, with_row_lower)
    finally:
        problem.library.close(solver)


@contextmanager
def highs_follower(problem: Problem, limit: float, *, with_cost: bool) -> Iterator[Tick]:
    """Its first solve is cold. The calls that change it count, less the same calls on nothing."""
    model = highs.load(problem)
    rows = np.arange(problem.row_upper.size, dtype=np.int32)
    columns = np.arange(problem.cost.size, dtype=np.int32)

    def change(row_count: int, column_count: int) -> float:
        start = time.perf_counter()
        model.changeRowsBounds(row_count, rows, problem.row_lower, problem.row_upper)
        if with_cost:
            model.changeColsCost(column_count, columns, problem.cost)
        return time.perf_counter() - start

    def tick() -> Outcome:
        overhead = change(0, 0)
        changing = change(rows.size, columns.size)
        outcome = highs.run(model, limit)
        outcome.seconds += max(changing - overhead, 0.0)
        return outcome

    yield tick


@contextmanager
def clp_warm_solver(problem: Problem, with_matrix: bool, dual: bool, keep: bool) -> Iterator[Tick]:
    model = native.clp_open(problem)
    try:
        yield lambda: native.clp_tick(model, problem, with_matrix, dual, keep)
    finally:
        native.clp_close(model)


@contextmanager
def daqp_warm_solver(
    problem: Problem, with_matrix: bool, eps_prox: float, *, with_update: bool
) -> Iterator[Tick]:
    """DAQP reports only its solve. An update counts less the same call on a model of one number."""
    model = daqp.Model()
    upper, lower = peers.daqp_sides(problem)
    sense = np.zeros(upper.size, np.intc)
    model.settings = {"eps_prox": eps_prox}
    # Unlike daqp.solve, its Model refuses H = None.
    hessian = np.zeros((problem.cost.size, problem.cost.size))
    model.setup(hessian, problem.cost, problem.matrix, upper, lower, sense)
    model.solve()
    idle, one, square = daqp.Model(), np.ones(1), np.ones((1, 1))
    idle.setup(square, one, square, one, -one, np.zeros(1, np.intc))

    def update(which: daqp.Model, cost: Array, sides: Array, matrix: Array) -> float:
        start = time.perf_counter()
        which.update(f=cost, bupper=sides, A=matrix if with_matrix else None)
        return time.perf_counter() - start

    def tick() -> Outcome:
        upper[problem.cost.size :] = problem.row_upper
        # Twice, so that the call's own code is in the cache.
        overhead = min(update(idle, one, one, square) for _ in range(2)) if with_update else 0.0
        updating = update(model, problem.cost, upper, problem.matrix) - overhead
        x, _, flag, info = model.solve()
        objective = problem.cost @ x if flag > 0 else math.nan
        seconds = info["solve_time"] + (max(updating, 0.0) if with_update else 0.0)
        return Outcome(seconds, objective, info["iterations"], flag > 0)

    yield tick
