"""The sparse problems, by set: folders of SMM_DATA, and those that are generated."""

import csv
import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from smm_bench import native
from smm_bench.flows_and_plans import min_cost_flow, production_plan
from smm_bench.native import Outcome, Problem
from smm_bench.places import DATA

FOLDERS = ["netlib", "netlib-large", "infeasible"]
GENERATED = "generated"
COLUMNS = [10_000, 100_000]
SMALL_COLUMNS = [1000]
SMALL_FILES = 2


@dataclass
class Entry:
    name: str
    load: Callable[[], Problem]
    expected: Outcome | None = None
    shows_memory: bool = False


def file_entry(path: Path, expected: Outcome | None = None) -> Entry:
    return Entry(path.name.split(".")[0], partial(native.read_problem, path), expected)


def folder_entries(folder: Path) -> list[Entry]:
    """The files that its expected.tsv gives a verdict."""
    entries = []
    with (folder / "expected.tsv").open() as listing:
        for line in csv.DictReader(listing, delimiter="\t"):
            objective, status = float(line["objective"] or math.nan), line["status"]
            expected = Outcome(0, objective, 0, status == "optimal", 0, status.encode())
            if expected.has_verdict:
                entries.append(file_entry(folder / line["file"], expected))
    return entries


def generated_entries(small: bool) -> list[Entry]:
    def load(make: Callable[[int], native.Lp], columns: int) -> Problem:
        return native.problem_of(make(columns))

    sizes = SMALL_COLUMNS if small else COLUMNS
    return [
        Entry(f"{kind}-{n // 1000}k", partial(load, make, n), shows_memory=n == max(sizes))
        for n in sizes
        for kind, make in (("flow", min_cost_flow), ("plan", production_plan))
    ]


def choose(names: list[str] | None, small: bool) -> dict[str, list[Entry]]:
    """From names of sets and of their problems, and paths of files and folders. None is all."""
    known = {name: folder_entries(DATA / name) for name in FOLDERS if (DATA / name).is_dir()}
    known[GENERATED] = generated_entries(small)
    homes = {entry.name: (home, entry) for home, entries in known.items() for entry in entries}
    chosen: dict[str, list[Entry]] = {}
    for name in names or [*FOLDERS, GENERATED]:
        if name in known:
            chosen[name] = known[name][: SMALL_FILES if small else None]
        elif name in FOLDERS:
            print(f"SKIPPED: there is no {DATA / name}\n")
        elif name in homes:
            home, entry = homes[name]
            chosen.setdefault(home, []).append(entry)
        elif Path(name).is_dir():
            chosen[name] = folder_entries(Path(name))
        elif Path(name).is_file():
            chosen.setdefault("files", []).append(file_entry(Path(name)))
        else:
            raise RuntimeError(f'"{name}" is no file, and none of {", ".join([*known, *homes])}')
    return chosen
