"""smm inside PyTorch and cobrapy, as the caller's clock sees it."""

import runpy
import time
from argparse import Namespace
from collections.abc import Callable
from functools import partial
from typing import Any

import cobra
import numpy as np
import scipy.sparse as sp
import torch

import smm
from smm_bench import highs
from smm_bench.native import Lp, problem_of
from smm_bench.places import ROOT
from smm_bench.report import figure, median, ratio, require_agreement, table

# GLPK may miss a row by 1e-7, and the duals of iJO1366 multiply that by a thousand and more.
FLUX_ERROR = 1e-3


def timed(work: Callable[[], Any]) -> tuple[float, Any]:
    start = time.perf_counter()
    result = work()
    return time.perf_counter() - start, result


def spo_plus_by_highs(problem: smm.Problem) -> Callable[..., torch.Tensor]:
    """One warm model solves each cost vector of the batch in turn."""
    sides = problem.row_lower, problem.row_upper, problem.lower, problem.upper
    model = highs.load(problem_of(Lp(problem.c, sp.csr_array(problem.A), *sides)))
    columns = np.arange(problem.c.size, dtype=np.int32)

    def optimum(cost: Any) -> Any:
        model.changeColsCost(columns.size, columns, cost)
        model.run()
        return np.array(model.getSolution().col_value)

    def loss(predicted: torch.Tensor, true: torch.Tensor, best: torch.Tensor) -> torch.Tensor:
        costs = 2 * predicted - true
        routes = np.array([optimum(cost) for cost in costs.detach().double().numpy()])
        return (costs * (best - torch.as_tensor(routes).to(best))).sum(-1).mean()

    return loss


def training_row(size: int, days: int, epochs: int) -> list[str]:
    example = runpy.run_path(str(ROOT / "examples/python/shortest_paths.py"))
    problem = example["grid"](size)
    layer = smm.torch.Layer(problem, threads=1)
    seen, unseen = example["draw"](layer, [days, days])
    losses = [example["spo_plus"](layer), spo_plus_by_highs(problem)]
    trial = unseen.times[:8].double(), seen.times[:8].double(), seen.routes[:8].double()
    require_agreement("SPO+", *(float(loss(*trial)) for loss in losses))
    trainings = [example["Training"](seen, loss) for loss in losses]
    times = [[timed(each.run_epoch)[0] for each in trainings] for _ in range(epochs)]
    own, peer = map(median, zip(*times, strict=True))
    regrets = [f"{each.regret(layer, unseen):.1%}" for each in trainings]
    return [f"{size} × {size}", figure(own), figure(peer), ratio(peer / own), *regrets]


def study_row(name: str, function: str, models: list[Any], **keywords: Any) -> list[str]:
    usual = partial(getattr(cobra.flux_analysis, function), processes=1, **keywords)
    batched = partial(getattr(smm.cobra, function), threads=1, **keywords)
    glpk, ours = models
    runs = [timed(partial(f, m.copy())) for f, m in ((usual, glpk), (usual, ours), (batched, ours))]

    def numbers(answer: Any) -> Any:
        return (
            answer.set_index(answer.ids.map(min)).growth.sort_index() if "ids" in answer else answer
        )

    (peer, expected), *own = runs
    for _, answer in own:
        if not np.allclose(numbers(answer), numbers(expected), 0, FLUX_ERROR, equal_nan=True):
            raise RuntimeError(f"{name}: the table differs from GLPK's")
    return [name, *(figure(s) for s, _ in runs), *(ratio(peer / s) for s, _ in own)]


def run(options: Namespace) -> None:
    torch.set_num_threads(1)
    days, epochs, sizes = (64, 1, [5]) if options.small else (1000, 10, [5, 10, 20])
    table(
        f"Seconds for an epoch of SPO+ on {days} shortest paths, and the regret after {epochs}.",
        ["grid", "smm", "HiGHS", "HiGHS / smm", "regret, smm", "regret, HiGHS"],
        [training_row(size, days, epochs) for size in sizes],
    )

    glpk = cobra.io.load_model("textbook" if options.small else "iJO1366")
    glpk.solver = "glpk"
    models = [glpk, glpk.copy()]
    models[1].solver = smm.optlang
    ranges = "flux_variability_analysis"
    table(
        f"Seconds for cobrapy's studies of {glpk.id}: its own functions with GLPK and with smm, "
        "and those of smm.cobra.",
        ["study", "GLPK", "smm", "smm.cobra", "GLPK / smm", "GLPK / smm.cobra"],
        [
            study_row("gene knock-outs", "single_gene_deletion", models),
            study_row("reaction knock-outs", "single_reaction_deletion", models),
            study_row("flux ranges", ranges, models),
            study_row("flux ranges, 90% growth", ranges, models, fraction_of_optimum=0.9),
        ],
    )
