"""Knock-outs and flux ranges of iJO1366 (Orth and others, 2011), as cobrapy ships it."""

from collections.abc import Iterator
from dataclasses import replace

import cobra
import numpy as np
import scipy.sparse as sp

from smm_bench.native import Lp
from smm_bench.scenarios import Scenarios


def growth_problem() -> Lp:
    model = cobra.io.load_model("iJO1366")
    matrix = sp.csr_array(cobra.util.create_stoichiometric_matrix(model, array_type="lil"))
    lower, upper = np.array([reaction.bounds for reaction in model.reactions], float).T.copy()
    cost = -np.array([reaction.objective_coefficient for reaction in model.reactions], float)
    balances = np.zeros(matrix.shape[0])
    return Lp(cost, matrix, balances, balances, lower, upper)


def studies() -> Iterator[tuple[str, Scenarios]]:
    lp = growth_problem()
    reactions = np.arange(lp.cost.size, dtype=np.intc)[:, None]
    zeros = np.zeros(reactions.shape)
    knock_outs = Scenarios(lp, {"lower": zeros, "upper": zeros}, reactions)
    yield "iJO1366, knock-outs", knock_outs

    # As cobrapy does it: at the best growth, all the least fluxes, and then all the greatest.
    fluxes = np.asarray(knock_outs.new_solver().solve().x)
    lower = np.where(lp.cost != 0, fluxes, lp.lower)
    grown = replace(lp, cost=np.zeros(lp.cost.size), lower=lower)
    costs = {"c": np.r_[zeros + 1, zeros - 1]}
    # Duals of a thousand multiply the 1e-7 by which warm HiGHS may miss a row.
    ranges = Scenarios(grown, costs, np.r_[reactions, reactions], peer_error=1e-4)
    yield "iJO1366, flux ranges", ranges
