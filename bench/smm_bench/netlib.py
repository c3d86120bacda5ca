"""Real, sparse problems beside Clp in its best setting for each."""

import csv
from argparse import Namespace

from smm_bench import contest, native, peers
from smm_bench.native import Outcome, Problem
from smm_bench.places import DATA
from smm_bench.report import geometric_mean, median, ratio, require_agreement, spread, table

LIMIT = 10.0
LARGE_LIMIT = 120.0
# A solver sits out further rounds of a file once it has spent this long on it.
ENOUGH_SECONDS = 1.0
ROUNDS = 5


def measure(
    name: str, problem: Problem, objective: float, guides: list[str], limit: float
) -> dict[str, list[Outcome]]:
    settings = peers.SETTINGS["Clp"]
    best = contest.best_setting(settings, [problem] * 3, [objective] * 3, ENOUGH_SECONDS / 4)
    solvers = {"Clp": settings[best]} | {guide: contest.smm_with(guide) for guide in guides}
    outcomes: dict[str, list[Outcome]] = {solver: [] for solver in solvers}
    for _ in range(ROUNDS):
        for solver, solve in solvers.items():
            if sum(outcome.seconds for outcome in outcomes[solver]) < ENOUGH_SECONDS:
                outcome = solve(problem, limit)
                outcomes[solver].append(outcome)
                if outcome.optimal:
                    require_agreement(f"{name}, {solver}", outcome.objective, objective)
    return outcomes


def run(options: Namespace) -> None:
    folder = DATA / ("netlib-large" if options.large else "netlib")
    if not folder.is_dir():
        print(f"SKIPPED: there is no {folder}\n")
        return
    with (folder / "expected.tsv").open() as listing:
        files = list(csv.DictReader(listing, delimiter="\t"))[: 6 if options.small else None]
    guides = native.GUIDES if options.guides else ["network"]
    limit = LARGE_LIMIT if options.large else LIMIT
    ratios: dict[str, list[float]] = {guide: [] for guide in guides}
    lines = []
    for file in files:
        name = file["file"].split(".")[0]
        problem = native.read_problem(folder / file["file"])
        outcomes = measure(name, problem, float(file["objective"]), guides, limit)
        times = {solver: [run.seconds for run in runs] for solver, runs in outcomes.items()}
        line = [name, f"{problem.cost.size} × {problem.row_upper.size}", spread(times["Clp"], 1e-3)]
        for guide in guides:
            line += [spread(times[guide], 1e-3), str(outcomes[guide][0].steps), "unsolved"]
            if all(outcome.optimal for outcome in outcomes[guide]):
                ratios[guide].append(median(times[guide]) / median(times["Clp"]))
                line[-1] = ratio(ratios[guide][-1])
        lines.append(line)
    last = ["geometric mean", "", ""]
    for solved in ratios.values():
        mean = ratio(geometric_mean(solved)) if solved else ""
        last += [f"{len(solved)} of {len(files)} solved", "", mean]
    table(
        f"Milliseconds, without reading; {limit:g} s at most. The mean is of those solved.",
        ["problem", "n × rows", "Clp", *(h for g in guides for h in (g, "steps", "over Clp"))],
        [*lines, last],
    )
