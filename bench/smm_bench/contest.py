"""Fair timing of several solvers on the same problems."""

import itertools
import math
import random
from argparse import Namespace
from collections.abc import Mapping, Sequence

from smm_bench import native
from smm_bench.native import GUIDES, Outcome, Problem, Steering
from smm_bench.peers import NO_LIMIT, Solve
from smm_bench.report import agrees, median, require_agreement

# In a trial, a setting is given up once it is this much slower than the best so far.
HOPELESS = 1.5
# A solver gains from following one that has taken the same branches, so the turns are shuffled.
_turns = random.Random(0)
# Shorter limits than this are not kept reliably.
SHORTEST_LIMIT = 0.02


def smm_with(guide: str, threads: int = 1) -> Solve:
    return lambda problem, limit: native.smm_solve(problem, guide, threads, limit)


def steerings(options: Namespace) -> dict[str, Steering]:
    """The default guide first, the edge rule, and what --guides and --model add."""
    chosen = {g: Steering(GUIDES.index(g)) for g in GUIDES if options.guides or g != "exact"}
    if options.model:
        chosen["model"] = Steering(GUIDES.index("network"), native.load_model(options.model))
    return chosen


def contradicts(outcome: Outcome, reference: Outcome) -> bool:
    """Whether both have a verdict, and not the same verdict and optimum."""
    if outcome.optimal and reference.optimal:
        return not agrees(outcome.objective, reference.objective)
    return outcome.has_verdict and reference.has_verdict and outcome.ending != reference.ending


def best_setting(
    settings: Mapping[str, Solve],
    problems: Sequence[Problem],
    objectives: Sequence[float],
    seconds: float,
) -> str:
    """The setting with the least median time among those that give the right objectives.

    All are tried on one problem after another, for about `seconds`.
    """
    times: dict[str, list[float]] = {name: [] for name in settings}
    spent = 0.0
    for problem, objective in zip(problems, objectives, strict=True):
        least = NO_LIMIT
        for name, solve in settings.items():
            if name not in times:
                continue
            limit = max(HOPELESS * least, SHORTEST_LIMIT)
            outcome = solve(problem, limit)
            spent += outcome.seconds
            if outcome.optimal and not agrees(outcome.objective, objective):
                del times[name]
            elif outcome.optimal:
                times[name].append(outcome.seconds)
                least = min(least, outcome.seconds)
            else:
                times[name].append(math.inf)
        if spent > seconds:
            break
    if not times:
        raise RuntimeError(f"none of {', '.join(settings)} agrees with smm")
    return min(times, key=lambda name: median(times[name]))


def race(
    solvers: Mapping[str, Solve],
    problems: Sequence[Problem],
    objectives: Sequence[float],
    rounds: int,
    turns_per_round: int = 1,
) -> dict[str, list[list[Outcome]]]:
    """By solver, round and problem. The solvers take turns, so that noise falls on all alike.

    Every solve is a call from Python of its own, so all find the caches in the same state.
    """
    outcomes: dict[str, list[list[Outcome]]] = {
        name: [[] for _ in range(rounds)] for name in solvers
    }
    size = math.ceil(len(problems) / turns_per_round)
    for number, first in itertools.product(range(rounds), range(0, len(problems), size)):
        for name, solve in _turns.sample(list(solvers.items()), len(solvers)):
            turn = [solve(problem, NO_LIMIT) for problem in problems[first : first + size]]
            for outcome, objective in zip(turn, objectives[first : first + size], strict=True):
                found = outcome.objective if outcome.optimal else math.nan
                require_agreement(name, found, objective)
            outcomes[name][number] += turn
    return outcomes


def flat(rounds: list[list[Outcome]]) -> list[Outcome]:
    return [outcome for turn in rounds for outcome in turn]


def seconds_of(rounds: list[list[Outcome]]) -> list[float]:
    return [outcome.seconds for outcome in flat(rounds)]


def step_seconds_of(rounds: list[list[Outcome]]) -> list[float]:
    """The whole solve, set-up and proof included, over its steps."""
    return [outcome.seconds / max(outcome.steps, 1) for outcome in flat(rounds)]
