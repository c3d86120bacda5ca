"""Solvers that follow a moving problem. Each yields a function that takes in the new data and
solves again."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import daqp
import numpy as np

from smm_bench import native, peers
from smm_bench.native import Outcome, Problem

Tick = Callable[[], Outcome]


@contextmanager
def smm_tracker(problem: Problem, with_matrix: bool, guide: str, budget: int = 0) -> Iterator[Tick]:
    solver = problem.library.open(problem, native.GUIDES.index(guide), budget)
    try:
        yield lambda: problem.library.tick(solver, problem, with_matrix)
    finally:
        problem.library.close(solver)


@contextmanager
def clp_tracker(problem: Problem, with_matrix: bool, dual: bool, keep: bool) -> Iterator[Tick]:
    model = native.clp_open(problem)
    try:
        yield lambda: native.clp_tick(model, problem, with_matrix, dual, keep)
    finally:
        native.clp_close(model)


@contextmanager
def daqp_tracker(problem: Problem, with_matrix: bool, eps_prox: float) -> Iterator[Tick]:
    """DAQP does not report the time of an update, so only its solve counts."""
    model = daqp.Model()
    upper, lower = peers.daqp_sides(problem)
    sense = np.zeros(upper.size, np.intc)
    model.settings = {"eps_prox": eps_prox}
    # Unlike daqp.solve, its Model refuses H = None.
    hessian = np.zeros((problem.cost.size, problem.cost.size))
    model.setup(hessian, problem.cost, problem.matrix, upper, lower, sense)
    model.solve()

    def tick() -> Outcome:
        upper[problem.cost.size :] = problem.row_upper
        model.update(f=problem.cost, bupper=upper, A=problem.matrix if with_matrix else None)
        x, _, flag, info = model.solve()
        objective = problem.cost @ x if flag > 0 else math.nan
        return Outcome(info["solve_time"], objective, info["iterations"], flag > 0)

    yield tick
