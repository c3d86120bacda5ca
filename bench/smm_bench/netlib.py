"""Real, sparse problems beside Clp in its best setting for each."""

from argparse import Namespace

from smm_bench import contest, peers, problem_sets, sparse
from smm_bench.native import Problem
from smm_bench.peers import Solve
from smm_bench.problem_sets import Entry

LIMIT = 10.0
LARGE_LIMIT = 120.0
TRIAL_SECONDS = 0.25


def best_clp(entry: Entry, problem: Problem) -> Solve:
    assert entry.expected is not None
    settings, objective = peers.SETTINGS["Clp"], entry.expected.objective
    return settings[contest.best_setting(settings, [problem] * 3, [objective] * 3, TRIAL_SECONDS)]


def run(options: Namespace) -> None:
    name, limit = ("netlib-large", LARGE_LIMIT) if options.large else ("netlib", LIMIT)
    chosen = problem_sets.choose([name], options.small)
    sparse.compare(chosen, {"Clp": best_clp}, options.limit or limit, options)
