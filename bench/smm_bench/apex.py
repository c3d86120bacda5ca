"""Cold dense solves from the apex start, beside the edge rule, the untrained looks and DAQP."""

import itertools
import math
from argparse import Namespace
from collections.abc import Callable
from ctypes import c_char_p, c_int, c_void_p
from dataclasses import dataclass
from functools import cache, partial

import numpy as np

import smm
from smm_bench import applications, contest, native, peers
from smm_bench.native import GUIDES, Outcome, Problem, Steering
from smm_bench.report import agrees, figure, geometric_mean, mean_ratio, median, ratio, table
from smm_bench.warm_solvers import smm_follower

# By order, the smaller of rows and columns: how many problems of each kind.
COUNTS = {20: 150, 35: 150, 50: 150, 100: 100, 200: 40, 500: 8}
SMALL_COUNTS = {50: 3}
# Of each solver in a round. A burst of noise would decide a longer turn.
TURNS = 10
LOOKERS = ["network", "untrained"]
BUDGETS = [0, 2, 5, 10, 20]
BUDGET_ORDER = 100
# DAQP's settings are tried at this order at most.
TRIAL_ORDER = 100
TRIAL_SECONDS = 0.1
DAQP_LIMIT = 10.0
MICROSECOND = 1e-6

_name = native.THIS_BUILD.declare("held_out_name", c_char_p, c_int)
_problem = native.THIS_BUILD.declare("held_out_problem", c_void_p, c_int, c_int, c_int)
_untrained = native.THIS_BUILD.declare("untrained_looks", c_void_p)

# Takes the order and a seed.
Kind = Callable[[int, int], Problem]


def held_out(kind: int, order: int, seed: int) -> Problem:
    return Problem(_problem(kind, order, seed))


def tangent(inside: bool, order: int, seed: int) -> Problem:
    return native.dense_problem(order, 4 * order, seed, origin_feasible=inside)


def application(name: str, order: int, seed: int) -> Problem:
    return native.problem_of(applications.KINDS[name](order, np.random.default_rng(seed)))


NAMES = list(itertools.takewhile(bool, map(_name, itertools.count())))
HELD_OUT: dict[str, Kind] = {name.decode(): partial(held_out, k) for k, name in enumerate(NAMES)}
APPLICATIONS: dict[str, Kind] = {name: partial(application, name) for name in applications.KINDS}
# Those of the section dense. They are like the round polytopes of the training.
TANGENT: dict[str, Kind] = {
    "tangent, inside": partial(tangent, True),
    "tangent, outside": partial(tangent, False),
}


@dataclass
class Case:
    kind: str
    order: int
    seconds: dict[str, float]
    steps: dict[str, float]
    steps_after_looks: dict[str, float]

    def ratios(self) -> list[float]:
        ours = self.seconds["network"]
        times = [self.seconds.get(name, math.nan) / ours for name in ("edge", "untrained", "DAQP")]
        steps = (self.steps, self.steps_after_looks)
        return [*times, *(each["network"] / each["untrained"] for each in steps)]


@cache
def daqp_setting(kind: Kind, order: int) -> peers.Solve:
    problems = [kind(order, seed) for seed in range(3)]
    objectives = [native.smm_solve(problem, "edge").objective for problem in problems]
    settings = peers.SETTINGS["DAQP"]
    return settings[contest.best_setting(settings, problems, objectives, TRIAL_SECONDS)]


def mean_steps(outcomes: list[Outcome]) -> float:
    return max(sum(outcome.steps for outcome in outcomes), 1) / len(outcomes)


def after_looks(problem: Problem, steering: Steering) -> Outcome:
    """Also where the solver would have chosen not to look."""
    with smm_follower(
        problem, steering, math.inf, with_cost=False, with_row_lower=False, start="network"
    ) as solve:
        return solve()


def measure(
    name: str, problems: list[Problem], ours: dict[str, Steering], daqp: peers.Solve | None
) -> Case:
    order = min(problems[0].matrix.shape)
    objectives = [native.smm_solve(problem).objective for problem in problems]
    solvers: dict[str, peers.Solve] = {name: steering.solve for name, steering in ours.items()}
    outcomes = contest.race(solvers, problems, objectives, 3 if order <= 100 else 1, TURNS)
    seconds = {
        solver: geometric_mean(np.median([[o.seconds for o in turn] for turn in rounds], axis=0))
        for solver, rounds in outcomes.items()
    }
    steps = {solver: mean_steps(rounds[0]) for solver, rounds in outcomes.items()}
    looked = {s: mean_steps([after_looks(p, ours[s]) for p in problems]) for s in LOOKERS}
    if daqp is not None:
        runs = [daqp(problem, DAQP_LIMIT) for problem in problems]
        if all(agrees(run.objective, best) for run, best in zip(runs, objectives, strict=True)):
            seconds["DAQP"] = geometric_mean(run.seconds for run in runs)
    return Case(name, order, seconds, steps, looked)


def show(cases: list[Case]) -> None:
    ratios = ["edge : network", "untrained : network", "DAQP : network", "steps : untrained's"]
    ratios.append("the same, with looks forced")
    solvers = [*LOOKERS, "edge"]
    table(
        "Cold solves, with set-up and proof. The order is the smaller of rows and columns. "
        "Times are geometric means; DAQP has none where it missed an optimum.",
        ["kind, order", "network µs", *(f"{s} steps" for s in solvers), *ratios],
        (
            [
                f"{case.kind}, {case.order}",
                figure(case.seconds["network"] / MICROSECOND),
                *(figure(case.steps[solver]) for solver in solvers),
                *("" if math.isnan(value) else ratio(value) for value in case.ratios()),
            ]
            for case in cases
        ),
    )
    for name, kinds in (("held-out kinds", HELD_OUT), ("applications", APPLICATIONS)):
        rows = []
        for order, some in itertools.groupby(cases, lambda case: case.order):
            columns = np.transpose([case.ratios() for case in some if case.kind in kinds])
            rows.append([order, *(mean_ratio(list(c[~np.isnan(c)])) for c in columns)])
        table(f"The geometric means over the {name}.", ["order", *ratios], rows)


def standing(problem: Problem, budget: int, best: float) -> tuple[bool, float, float, float]:
    """Whether it is solved; the gap of the feasible point; the gap and violation of the vertex."""
    matrix, cost = problem.matrix, problem.cost
    lower, upper = np.r_[problem.lower, problem.row_lower], np.r_[problem.upper, problem.row_upper]
    solver = smm.Solver(
        cost, matrix, problem.row_lower, problem.row_upper, problem.lower, problem.upper
    )
    result = solver.solve(start="network", step_limit=budget)
    sides = np.r_[result.basis.columns, result.basis.rows]
    walls = np.vstack([np.eye(cost.size), matrix])
    active = sides != 0
    vertex = np.linalg.lstsq(walls[active], np.where(sides > 0, upper, lower)[active])[0]
    values = walls @ vertex
    beyond = np.maximum(lower - values, values - upper) / np.linalg.norm(walls, axis=1)
    gap = math.inf if result.x is None else (float(cost @ result.x) - best) / abs(best)
    violation = max(beyond.max(), 0) / np.linalg.norm(vertex)
    return result.status == "optimal", gap, abs(cost @ vertex - best) / abs(best), violation


def show_budgets(order: int, count: int) -> None:
    problems = [kind(order, s) for kind in (HELD_OUT | TANGENT).values() for s in range(count)]
    optima = [native.smm_solve(problem).objective for problem in problems]
    rows = []
    for budget in BUDGETS:
        runs = [standing(p, budget, best) for p, best in zip(problems, optima, strict=True)]
        solved, gaps, vertex_gaps, violations = np.transpose(runs)
        cut = solved == 0
        figures = [gaps[cut & np.isfinite(gaps)], vertex_gaps[cut], violations[cut]]
        shares = [f"{solved.mean():.0%}", f"{np.isfinite(gaps).mean():.0%}"]
        rows.append([budget, *shares, *(f"{median(f):.1e}" if f.size else "" for f in figures)])
    table(
        f"A fixed amount of work at order {order}, on all kinds: the looks and so many steps. "
        "Gaps and violations are relative, and medians of the solves that were cut short.",
        ["steps", "solved", "has a feasible x", "its gap", "the basis's gap", "its violation"],
        rows,
    )


def run(options: Namespace) -> None:
    counts = SMALL_COUNTS if options.small else COUNTS
    if options.shapes:
        counts = {min(shape): COUNTS.get(min(shape), 3) for shape in options.shapes}
    model = native.load_model(options.model) if options.model else None
    network = GUIDES.index("network")
    ours = {
        "network": Steering(network, model),
        "untrained": Steering(network, c_void_p(_untrained())),
        "edge": Steering(GUIDES.index("edge")),
    }
    cases = []
    for order, count in counts.items():
        for name, kind in (HELD_OUT | APPLICATIONS | TANGENT).items():
            daqp = daqp_setting(kind, min(order, TRIAL_ORDER)) if "DAQP" in options.peers else None
            cases.append(measure(name, [kind(order, seed) for seed in range(count)], ours, daqp))
    show(cases)
    show_budgets(BUDGET_ORDER, 1 if options.small else 5)
