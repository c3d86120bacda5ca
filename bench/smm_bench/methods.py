"""The surface method beside the simplex, in the cases in which the plan picks it."""

import importlib
from argparse import Namespace
from typing import Any

import numpy as np

from smm_bench.report import geometric_mean, ratio, require_agreement, table

SHAPES = [(16, 120), (20, 100), (30, 120), (40, 240), (70, 300)]
PROBLEMS = 8
ROUNDS = 15


def tangent_planes(n: int, rows: int, seed: int) -> dict[str, Any]:
    """Free variables, with the origin inside."""
    random = np.random.default_rng(seed)
    normals = random.normal(size=(rows, n))
    normals /= np.linalg.norm(normals, axis=1, keepdims=True)
    return {"c": -normals.T @ random.random(rows), "A": normals, "row_upper": 1.0}


def gain(lps: list[dict[str, Any]], from_origin: bool, **options: str) -> str:
    """Nothing unless the plan picks the surface method for all."""
    smm = importlib.import_module("smm")
    ratios = []
    for lp in lps:
        start = np.zeros(len(lp["c"])) if from_origin else None
        rounds = [
            [
                smm.Solver(**lp, method=method, **options).solve(start=start)
                for method in ("simplex", "automatic")
            ]
            for _ in range(ROUNDS)
        ]
        simplex, default = rounds[0]
        require_agreement("the simplex", simplex.objective, default.objective)
        if default.method != "surface":
            return ""
        least = np.min([[result.seconds for result in pair] for pair in rounds], axis=0)
        ratios.append(least[0] / least[1])
    return ratio(geometric_mean(ratios))


def run(options: Namespace) -> None:
    lines = []
    for n, rows in SHAPES[:2] if options.small else SHAPES:
        lps = [tangent_planes(n, rows, seed) for seed in range(PROBLEMS)]
        cells = [
            gain(lps, False),
            gain(lps, False, guide="edge"),
            gain(lps, True),
            gain(lps, False, walk="primal"),
        ]
        lines.append([f"{n} × {rows}", *cells])
    table(
        "The simplex's time over the surface method's. Empty where the plan picks the simplex.",
        ["n × rows", "cold", "cold, edge rule", "from a point", "primal walk"],
        lines,
    )
