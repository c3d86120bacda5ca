"""The other solvers, each in several settings. Set-up counts; a change of format does not."""

import itertools
import math
from collections.abc import Callable
from functools import partial

import daqp
import highspy
import numpy as np

from smm_bench import native
from smm_bench.native import Array, Outcome, Problem

# Takes a problem and a time limit in seconds.
Solve = Callable[[Problem, float], Outcome]
NO_LIMIT = 1e6
DAQP_INFINITY = 1e30
DAQP_ITERATIONS = 1_000_000
# Negative lets DAQP choose.
DAQP_EPS_PROX = (-1e-6, 1e-3, 1e-2, 0.1, 1.0, 10.0)


def daqp_sides(problem: Problem) -> tuple[Array, Array]:
    """Upper and lower sides, with the simple bounds first."""
    lower = np.concatenate([problem.lower, problem.row_lower])
    return np.concatenate([problem.upper, problem.row_upper]), np.maximum(lower, -DAQP_INFINITY)


def solve_daqp(problem: Problem, limit: float, *, eps_prox: float, simple: bool) -> Outcome:
    upper, lower = daqp_sides(problem)
    sense = np.zeros(upper.size, np.intc)
    # A fresh copy, as smm gets one: for both, the matrix is in the cache if it fits.
    box = [] if simple else [np.eye(problem.cost.size)]
    matrix = np.vstack([*box, problem.matrix])
    settings = {"eps_prox": eps_prox, "iter_limit": DAQP_ITERATIONS}
    if limit < NO_LIMIT:
        settings["time_limit"] = limit
    x, _, flag, info = daqp.solve(None, problem.cost, matrix, upper, lower, sense, **settings)
    objective = problem.cost @ x if flag > 0 else math.nan
    return Outcome(info["setup_time"] + info["solve_time"], objective, info["iterations"], flag > 0)


def solve_highs(
    problem: Problem, limit: float, *, dual: bool, presolve: bool, scale: bool
) -> Outcome:
    rows, n = problem.matrix.shape
    highs = highspy.Highs()  # type: ignore[no-untyped-call,unused-ignore]
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", 1)
    highs.setOptionValue("time_limit", limit)
    highs.setOptionValue("simplex_strategy", 1 if dual else 4)
    highs.setOptionValue("presolve", "on" if presolve else "off")
    if not scale:
        highs.setOptionValue("simplex_scale_strategy", 0)
    none = np.zeros(0, np.int32)
    highs.addRows(rows, problem.row_lower, problem.row_upper, 0, none, none, np.zeros(0))
    starts = np.arange(n, dtype=np.int32) * rows
    indices = np.tile(np.arange(rows, dtype=np.int32), n)
    values = problem.matrix.T.ravel()
    highs.addCols(
        n, problem.cost, problem.lower, problem.upper, values.size, starts, indices, values
    )
    highs.run()
    optimal = highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    info = highs.getInfo()
    objective = info.objective_function_value if optimal else math.nan
    return Outcome(highs.getRunTime(), objective, info.simplex_iteration_count, optimal)


def solve_glpk(
    problem: Problem, limit: float, *, dual: bool, presolve: bool, scale: bool, steepest: bool
) -> Outcome:
    outcome: Outcome = native.glpk_solve(problem, dual, presolve, scale, steepest, limit)
    return outcome


def solve_clp(
    problem: Problem, limit: float, *, dual: bool, presolve: bool, scale: bool
) -> Outcome:
    outcome: Outcome = native.clp_solve(problem, dual, presolve, scale, limit)
    return outcome


def simplex_settings(solve: Callable[..., Outcome], name: str = "") -> dict[str, Solve]:
    extras = {"": (False, False), ", scaled": (False, True), ", presolved": (True, True)}
    return {
        f"{'dual' if dual else 'primal'}{extra}{name}": partial(
            solve, dual=dual, presolve=presolve, scale=scale
        )
        for (extra, (presolve, scale)), dual in itertools.product(extras.items(), (True, False))
    }


SETTINGS: dict[str, dict[str, Solve]] = {
    "DAQP": {
        f"eps_prox {eps:g}{'' if simple else ', bounds as rows'}": partial(
            solve_daqp, eps_prox=eps, simple=simple
        )
        for simple, eps in itertools.product((True, False), DAQP_EPS_PROX)
    },
    "GLPK": simplex_settings(partial(solve_glpk, steepest=True))
    | dict(
        itertools.islice(
            simplex_settings(partial(solve_glpk, steepest=False), ", Dantzig").items(), 2
        )
    ),
    "Clp": simplex_settings(solve_clp),
    "HiGHS": simplex_settings(solve_highs),
}
