"""Cold solves of sparse problems beside a peer: a table for each set, and a summary."""

import math
import tempfile
from argparse import Namespace
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path

from smm_bench import contest, highs, problem_sets, programs
from smm_bench.native import Outcome, Problem
from smm_bench.peers import Solve
from smm_bench.places import SMM
from smm_bench.problem_sets import Entry
from smm_bench.report import figure, mean_ratio, ratio, table

LIMIT = 60.0
ROUNDS = 5
# A problem gets no further round once all solvers together have spent this long on it.
ENOUGH_SECONDS = 30.0
# A shorter solve is done twice in a row, so that none pays for the caches that the peer left cold.
BRIEF_SECONDS = 0.02
MILLISECOND = 1e-3

# Chooses how a peer solves a problem.
Peer = Callable[[Entry, Problem], Solve]


@dataclass
class Case:
    """A problem, each solver's quickest outcome, and the solvers that were wrong in any round."""

    name: str
    shape: str
    best: dict[str, Outcome]
    wrong: set[str]
    megabytes: float | None = None

    def is_right(self, *solvers: str) -> bool:
        return all(self.best[s].has_verdict and s not in self.wrong for s in solvers)

    def time(self, solver: str) -> str:
        if self.is_right(solver):
            return figure(self.best[solver].seconds / MILLISECOND)
        return "WRONG" if solver in self.wrong else self.best[solver].ending

    def time_ratio(self, solver: str, other: str) -> float:
        return float(self.best[solver].seconds / self.best[other].seconds)

    def step_ratio(self, solver: str, other: str) -> float:
        return max(self.best[solver].steps, 1) / max(self.best[other].steps, 1)


def peak_megabytes(problem: Problem) -> float:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "problem.mps")
        highs.write(problem, path)
        return programs.peak_megabytes_of([SMM, "solve", path])


def measure(
    entry: Entry, ours: Mapping[str, Solve], peers: Mapping[str, Peer], limit: float
) -> Case:
    """Where no answer is known, the first verdict is the reference: the peer's, if it has one."""
    problem = entry.load()
    solvers = {name: peer(entry, problem) for name, peer in peers.items()} | dict(ours)
    case = Case(entry.name, problem.shape, {}, set())
    reference, spent = entry.expected, 0.0
    for _ in range(ROUNDS):
        for name, solve in solvers.items():
            outcome = solve(problem, limit)
            if outcome.seconds < BRIEF_SECONDS:
                outcome = solve(problem, limit)
            spent += outcome.seconds
            if reference is None and outcome.has_verdict:
                reference = outcome
            if reference is not None and contest.contradicts(outcome, reference):
                case.wrong.add(name)
            outcomes = (outcome, case.best.get(name, outcome))
            case.best[name] = min(outcomes, key=lambda o: (not o.has_verdict, o.seconds))
        solvers = {name: solve for name, solve in solvers.items() if case.is_right(name)}
        if spent > ENOUGH_SECONDS:
            break
    if entry.shows_memory and case.is_right("network"):
        case.megabytes = peak_megabytes(problem)
    return case


def report_set(name: str, cases: list[Case], ours: list[str], peers: list[str]) -> None:
    def line(case: Case) -> list[str]:
        cells = [case.name, case.shape]
        for peer in peers:
            cells += [case.time(peer), f"{case.best[peer].steps:,}"]
        for solver in ours:
            outcome = case.best[solver]
            fallback = f" ({outcome.fallback:,})" if outcome.fallback else ""
            cells += [case.time(solver), f"{outcome.steps:,}{fallback}"]
            for peer in peers:
                both = case.is_right(solver, peer)
                cells.append(ratio(case.time_ratio(solver, peer)) if both else "")
        return cells

    table(
        f"{name}: milliseconds, and steps with those of the fallback in brackets.",
        [
            "problem",
            "n × rows",
            *(title for peer in peers for title in (peer, "steps")),
            *(title for s in ours for title in (s, "steps", *(f"over {p}" for p in peers))),
        ],
        map(line, cases),
    )


def summary_line(cases: list[Case], solver: str, peers: list[str]) -> list[str]:
    right = [case for case in cases if case.is_right(solver)]
    unaided = sum(case.best[solver].fallback == 0 for case in right)
    cells = [solver, f"{len(right)} of {len(cases)}", f"{math.floor(100 * unaided / len(cases))}%"]
    for peer in peers:
        ratios = [(c.time_ratio(solver, peer), c.name) for c in right if c.is_right(peer)]
        worst = f"{ratio(max(ratios)[0])} {max(ratios)[1]}" if ratios else ""
        cells += [mean_ratio([value for value, _ in ratios]), worst]
    both = [case for case in right if case.is_right("edge") and solver != "edge"]
    return [
        *cells,
        mean_ratio([case.time_ratio(solver, "edge") for case in both]),
        mean_ratio([case.step_ratio(solver, "edge") for case in both]),
    ]


def report_summary(sets: dict[str, list[Case]], ours: list[str], peers: list[str]) -> None:
    public = [name for name in sets if name in problem_sets.FOLDERS]
    if len(public) > 1:
        sets = sets | {"public sets together": [case for name in public for case in sets[name]]}
    table(
        "Geometric means, of the problems that both solvers got right.",
        [
            "set",
            "guide",
            "proven and right",
            "with no fallback",
            *(title for peer in peers for title in (f"over {peer}", "worst")),
            "time over edge",
            "steps over edge",
        ],
        ([name, *summary_line(cases, s, peers)] for name, cases in sets.items() for s in ours),
    )


def compare(
    chosen: dict[str, list[Entry]], peers: Mapping[str, Peer], limit: float, options: Namespace
) -> None:
    if not chosen:
        return
    ours = {name: steering.solve for name, steering in contest.steerings(options).items()}
    print(
        f"The least time of up to {ROUNDS} rounds, without reading; {limit:g} s at most. smm is "
        "timed from the Solver's constructor to the proof.\n"
    )
    sets = {}
    for name, entries in chosen.items():
        sets[name] = [measure(entry, ours, peers, limit) for entry in entries]
        report_set(name, sets[name], list(ours), list(peers))
    report_summary(sets, list(ours), list(peers))
    cases = [case for each in sets.values() for case in each]
    if memory := [[case.name, figure(case.megabytes)] for case in cases if case.megabytes]:
        table("Peak memory of smm solve, reading included.", ["problem", "MB"], memory)
    if wrong := [f"{case.name} by {solver}" for case in cases for solver in sorted(case.wrong)]:
        raise RuntimeError(f"answers that differ from the reference: {', '.join(wrong)}")


def run(options: Namespace) -> None:
    chosen = problem_sets.choose(options.problems, options.small)
    peers: dict[str, Peer] = {}
    if "HiGHS" in options.peers:
        print("HiGHS has its default options and one thread, and only its run counts.\n")
        peers["HiGHS"] = lambda _entry, _problem: highs.solve
    compare(chosen, peers, options.limit or LIMIT, options)
