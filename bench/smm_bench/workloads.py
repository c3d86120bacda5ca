"""The families of families.py beside HiGHS: cold, and warm on draws and on ticks."""

from argparse import Namespace
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from functools import partial
from itertools import cycle, islice, permutations

import numpy as np

from smm_bench import contest, families, highs, native
from smm_bench.families import Family, Instance
from smm_bench.native import Outcome, Problem, Steering
from smm_bench.report import LEAST_FOR_P99, figure, geometric_mean, mean_ratio, ratio, table
from smm_bench.warm_solvers import Tick, highs_follower, smm_follower

MODES = {
    "cold": "a new solver for each draw; HiGHS's loading does not count",
    "draws": "one solver goes from draw to draw; changing the data counts",
    "ticks": "the same on data that drift slowly",
}
# Instances, by mode. They are fixed, so that the mean steps of two runs can be compared.
COUNTS = {"cold": 100, "draws": 500, "ticks": 1000}
LARGE_COUNTS = {"cold": 8, "draws": 200, "ticks": 200}
SMALL_COUNTS = {"cold": 3, "draws": 20, "ticks": 20}
LARGE_ROWS = 1000
# A solver does its instances in so many turns.
TURNS = 24
LIMIT = 10.0
MICROSECOND = 1e-6


@dataclass
class Case:
    """One family in one mode. All solvers have a verdict on the same `count` instances."""

    name: str
    group: str
    shape: str
    outcomes: dict[str, list[Outcome]]
    count: int
    failures: list[str]

    def time(self, solver: str, percentile: int = 50) -> float:
        return float(np.percentile([o.seconds for o in self.outcomes[solver]], percentile))

    def steps(self, solver: str) -> float:
        return float(np.mean([outcome.steps for outcome in self.outcomes[solver]]))

    def over(self, solver: str, other: str, percentile: int = 50) -> float:
        return self.time(solver, percentile) / self.time(other, percentile)


def play(
    problem: Problem,
    instances: Iterator[Instance],
    solvers: Mapping[str, Tick],
    count: int,
    limit: float,
) -> dict[str, list[Outcome]]:
    """All stop where one of them has no verdict, or has spent `limit` seconds in all."""
    outcomes: dict[str, list[Outcome]] = {name: [] for name in solvers}
    spent = dict.fromkeys(solvers, 0.0)
    done, length = 0, -(-count // TURNS)
    # Whoever follows the peer finds the caches cold, so the turns go through all orders.
    orders = cycle(permutations(solvers.items()))
    while done < count:
        turn = list(islice(instances, length))
        for name, solve in next(orders):
            for instance in turn[: count - done]:
                for part, values in instance.items():
                    getattr(problem, part)[:] = values
                outcome = solve()
                outcomes[name].append(outcome)
                spent[name] += outcome.seconds
                if spent[name] > limit or not outcome.has_verdict:
                    count = len(outcomes[name])
                    break
        done += length
    return outcomes


def outcomes_of(
    family: Family, mode: str, ours: Mapping[str, Steering], count: int, options: Namespace
) -> dict[str, list[Outcome]]:
    problem, limit = native.problem_of(family.lp), options.limit or LIMIT
    instances = family.ticks(seed=0) if mode == "ticks" else family.draws(seed=0)
    if mode == "cold":
        cold = {name: steering.solve for name, steering in ours.items()}
        if "HiGHS" in options.peers:
            cold["HiGHS"] = highs.solve
        fresh = {name: partial(solve, problem, limit) for name, solve in cold.items()}
        return play(problem, instances, fresh, count, limit)

    parts = family.change(np.zeros(family.noise_size))
    with_cost, with_row_lower = "cost" in parts, "row_lower" in parts
    followers = {
        name: smm_follower(problem, s, limit, with_cost=with_cost, with_row_lower=with_row_lower)
        for name, s in ours.items()
    }
    if "HiGHS" in options.peers:
        followers["HiGHS"] = highs_follower(problem, limit, with_cost=with_cost)
    with ExitStack() as stack:
        warm = {name: stack.enter_context(follower) for name, follower in followers.items()}
        first = play(problem, instances, warm, 1, limit)
        if not all(each[0].has_verdict for each in first.values()):
            return first
        return play(problem, instances, warm, count, limit)


def measure(
    name: str, group: str, family: Family, ours: Mapping[str, Steering], options: Namespace
) -> Iterator[Case]:
    """A case for each mode."""
    rows, n = family.lp.matrix.shape
    counts = SMALL_COUNTS if options.small else LARGE_COUNTS if rows > LARGE_ROWS else COUNTS
    for mode in MODES:
        outcomes = outcomes_of(family, mode, ours, counts[mode], options)
        for solver, each in outcomes.items():
            for i, (found, other) in enumerate(zip(each, outcomes["network"], strict=False)):
                if contest.contradicts(found, other):
                    raise RuntimeError(
                        f"{name}, {mode}, instance {i}: {solver} says {found.ending} "
                        f"{found.objective!r}, and network {other.ending} {other.objective!r}"
                    )
        last = {solver: each[-1] for solver, each in outcomes.items()}
        failures = [f"{solver}: {o.ending}" for solver, o in last.items() if not o.has_verdict]
        count = min(sum(o.has_verdict for o in each) for each in outcomes.values())
        solved = {solver: each[:count] for solver, each in outcomes.items()}
        yield Case(name, group, f"{n:,} × {rows:,}", solved, count, failures)


def report_mode(mode: str, cases: list[Case]) -> None:
    def line(case: Case, solver: str) -> list[str]:
        beside = solver != "HiGHS" and "HiGHS" in case.outcomes
        has_p99 = case.count >= LEAST_FOR_P99
        first = solver == "network"
        return [
            *([case.name, case.shape, f"{case.count:,}"] if first else [""] * 3),
            solver,
            figure(case.steps(solver)),
            f"{sum(outcome.fallback for outcome in case.outcomes[solver]) or ''}",
            figure(case.time(solver) / MICROSECOND),
            figure(case.time(solver, 99) / MICROSECOND) if has_p99 else "",
            ratio(case.over(solver, "HiGHS")) if beside else "",
            ratio(case.over(solver, "HiGHS", 99)) if beside and has_p99 else "",
            ratio(case.over("HiGHS", solver)) if beside else "",
        ]

    table(
        f"{mode}: {MODES[mode]}. Fallback steps are those of all instances.",
        [
            *("family", "n × rows", "instances", "solver", "mean steps", "fallback"),
            *("median µs", "p99 µs", "over HiGHS", "p99 over HiGHS's", "times faster"),
        ],
        (line(case, solver) for case in cases if case.count for solver in case.outcomes),
    )
    for case in cases:
        if case.failures:
            print(f"UNSOLVED: {case.name}, after {case.count}; {', '.join(case.failures)}\n")


def summary_line(cases: Sequence[Case], solver: str) -> list[str]:
    solved = [case for case in cases if not case.failures]
    beside = [case for case in solved if "HiGHS" in case.outcomes]
    ratios = [case.over(solver, "HiGHS") for case in beside]
    steered = [] if solver == "edge" else solved
    stepping = [case for case in steered if case.steps(solver) and case.steps("edge")]
    return [
        solver,
        f"{len(solved)} of {len(cases)}",
        mean_ratio(ratios),
        ratio(max(ratios)) if ratios else "",
        ratio(1 / geometric_mean(ratios)) if ratios else "",
        mean_ratio([case.over(solver, "edge") for case in steered]),
        mean_ratio([case.steps(solver) / case.steps("edge") for case in stepping]),
    ]


def report_summary(cases: dict[str, list[Case]], ours: list[str]) -> None:
    table(
        "Geometric means of the families' ratios of medians, and of mean steps.",
        [
            *("families", "mode", "guide", "solved", "over HiGHS", "worst", "times faster"),
            *("time over edge", "steps over edge"),
        ],
        (
            [group, mode, *summary_line(members, solver)]
            for group in families.GROUPS
            for mode in MODES
            if (members := [case for case in cases[mode] if case.group == group])
            for solver in ours
        ),
    )


def choose(options: Namespace) -> Iterator[tuple[str, str, Callable[[], Family]]]:
    """The name, group and maker of each family. With --small, a group stands for its first."""
    names = options.families or list(families.GROUPS)
    known = [name for group, members in families.GROUPS.items() for name in (group, *members)]
    for name in names:
        if name not in known:
            raise RuntimeError(f'"{name}" is not a family; choose from {", ".join(known)}')
    for group, members in families.GROUPS.items():
        wanted = list(members)[: 1 if options.small else None] if group in names else []
        wanted = [name for name in members if name in wanted or name in names]
        if wanted and group.endswith("grids") and not families.GRIDS.is_dir():
            print(f"SKIPPED {group}: there is no {families.GRIDS}\n")
        else:
            yield from ((name, group, members[name]) for name in wanted)


def run(options: Namespace) -> None:
    ours = contest.steerings(options)
    cases: dict[str, list[Case]] = {mode: [] for mode in MODES}
    for name, group, make in choose(options):
        for mode, case in zip(MODES, measure(name, group, make(), ours, options), strict=True):
            cases[mode].append(case)
    print(
        "HiGHS has its default options and one thread; calls from Python count for no solver. A "
        f"run of instances ends early once a solver has spent {options.limit or LIMIT:g} s on it.\n"
    )
    for mode in MODES:
        report_mode(mode, cases[mode])
    report_summary(cases, list(ours))
