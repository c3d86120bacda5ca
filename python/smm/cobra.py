"""Flux variability and knock-outs of a cobrapy model, each in one `solve_many`.

They return the tables of cobrapy's functions of the same names, and leave the model as it is.
"""

import warnings
from collections.abc import Iterable
from itertools import compress, product
from typing import Any

import numpy as np
from numpy.typing import NDArray

from smm._backend import LIMITS, importing
from smm._batch import Batch
from smm._core import Problem, Solver
from smm._results import Vector

with importing("cobra", "cobra"):
    import cobra
    import pandas as pd

from smm import optlang

__all__ = [
    "double_gene_deletion",
    "double_reaction_deletion",
    "flux_variability_analysis",
    "single_gene_deletion",
    "single_reaction_deletion",
]


class _Network:
    """The model's LP. A reaction's forward and reverse variable make one column, unless a
    constraint or the objective tells them apart."""

    def __init__(self, model: Any, threads: int | None) -> None:
        own = model.solver
        if not isinstance(own, optlang.Model):
            own = optlang.Model.clone(own)
        whole: Problem = own.to_problem()
        numbers = {variable.name: j for j, variable in enumerate(own.variables)}
        pairs = np.array([[numbers[r.id], numbers[r.reverse_id]] for r in model.reactions], int)
        forward, reverse = pairs.reshape(-1, 2).T
        lines = list(own.problem.columns)
        merges = np.array([_are_opposite(lines[f], lines[r]) for f, r in pairs], bool)
        merges &= whole.c[forward] == -whole.c[reverse]

        lower, upper = whole.lower.copy(), whole.upper.copy()
        lower[forward[merges]] -= whole.upper[reverse[merges]]
        upper[forward[merges]] -= whole.lower[reverse[merges]]
        options = own.configuration.smm_options()
        self._limits = {name: options.pop(name, None) for name in LIMITS}
        options.pop("model", None)  # It has learned other columns.
        self.solver = Solver(whole, **options)
        self.solver.update(lower=lower, upper=upper)
        self.solver.remove_columns(reverse[merges])
        renumbered = np.cumsum(~np.isin(np.arange(lower.size), reverse[merges])) - 1
        # By reaction: its reverse and its forward column. Of a repeated index, the last counts.
        self._columns = renumbered[np.c_[np.where(merges, forward, reverse), forward]]
        self._numbers = {reaction.id: k for k, reaction in enumerate(model.reactions)}
        self._threads = options.get("threads") if threads is None else threads
        moma = numbers.get("moma_old_objective")
        # After add_moma the objective is a distance, and this column holds the growth.
        self.growth_column = None if moma is None else int(renumbered[moma])

    def columns_of(self, reactions: Iterable[str]) -> NDArray[np.intp]:
        return self._columns[[self._numbers[name] for name in reactions]]

    def idle_reactions(self) -> set[str]:
        """Those without flux in one optimum, which therefore outlasts their loss."""
        result = self.solver.solve(**self._limits)
        if result.status != "optimal" or result.x is None:
            return set()
        return set(compress(self._numbers, ~result.x[self._columns].any(axis=1)))

    def keep_objective(self, fraction: float) -> None:
        """Turns the objective into a row that holds it within the fraction of its optimum."""
        result, problem = self.solver.solve(**self._limits), self.solver.problem
        if result.status != "optimal" or result.objective is None:
            errors = {"infeasible": "Infeasible", "unbounded": "Unbounded"}
            error = getattr(cobra.exceptions, errors.get(result.status, "OptimizationError"))
            raise error(f"the model's objective has no optimum ({result.status})")
        if fraction == 1:
            self._fix_priced_columns(result, problem)
        side = "row_lower" if problem.maximize else "row_upper"
        self.solver.add_rows(problem.c, **{side: fraction * result.objective - problem.offset})
        self.solver.update(c=np.zeros(problem.c.size))

    def _fix_priced_columns(self, result: Any, problem: Problem) -> None:
        """A column with a reduced cost has one value in all optima. The objective's row alone says
        the same, but leaves the simplex to find it out by degenerate steps."""
        rounding = 1e-9 * np.abs(np.r_[problem.c, result.duals]).max(initial=0)
        (priced,) = np.nonzero(np.abs(result.reduced_costs) > rounding)
        self.solver.update(lower=result.x[priced], upper=result.x[priced], columns=priced)

    def solve_many(self, columns: Any, keep: Iterable[str] = (), **arrays: Any) -> Batch:
        """The model's timeout is for one LP, and the batch has the sum."""
        timeout = self._limits["time_limit"]
        limit = None if timeout is None else timeout * max(len(columns), 1)
        return self.solver.solve_many(
            **arrays, columns=columns, keep=keep, threads=self._threads, time_limit=limit
        )


def _are_opposite(one: Any, other: Any) -> bool:
    return one.rows == other.rows and all(r.entries[one] == -r.entries[other] for r in one.rows)


def _ids(chosen: Iterable[Any] | None, known: Any) -> list[str]:
    if chosen is None:
        chosen = known
    elif isinstance(chosen, str | cobra.Object):
        chosen = [chosen]
    return [each.id for each in known.get_by_any(list(chosen))]


def flux_variability_analysis(
    model: Any,
    reaction_list: Iterable[Any] | None = None,
    *,
    fraction_of_optimum: float = 1.0,
    threads: int | None = None,
) -> Any:
    """The least and the greatest flux of each reaction. One without a limit is infinite."""
    names, network = _ids(reaction_list, model.reactions), _Network(model, threads)
    network.keep_objective(fraction_of_optimum)
    problem = network.solver.problem

    # All the least fluxes, and then all the greatest: neighbours then have like optima.
    ends = np.repeat([-1.0, 1.0], len(names))
    signs = ends if problem.maximize else -ends
    columns = np.tile(network.columns_of(names), (2, 1))
    batch = network.solve_many(c=np.c_[-signs, signs], columns=columns)
    for status in sorted(set(batch.status) - {"optimal", "unbounded"}):
        message = f"Solver status is '{optlang.STATUSES[status]}', so some fluxes are NaN."
        warnings.warn(message, stacklevel=2)
    fluxes: Vector = np.where(
        batch.status == "optimal", signs * (batch.objective - problem.offset), np.nan
    )
    fluxes = np.where(batch.status == "unbounded", ends * np.inf, fluxes + 0.0)
    return pd.DataFrame(fluxes.reshape(2, -1).T, names, ["minimum", "maximum"])


def _delete(model: Any, lists: list[list[str]], are_genes: bool, threads: int | None) -> Any:
    def stopped_by(genes: frozenset[str]) -> set[str]:
        reactions = {each for gene in genes for each in model.genes.get_by_id(gene).reactions}
        return {each.id for each in reactions if not each.gpr.eval(genes | absent)}

    absent = {gene.id for gene in model.genes if not gene.functional}
    choices = list(dict.fromkeys(map(frozenset, product(*lists))))
    network = _Network(model, threads)
    idle, problem = network.idle_reactions(), network.solver.problem
    # Many genes stop the same reactions, or none that matter.
    lost = (stopped_by(ids) if are_genes else ids for ids in choices)
    stopped = [() if reactions <= idle else tuple(sorted(reactions)) for reactions in lost]
    scenarios = {reactions: k for k, reactions in enumerate(dict.fromkeys(stopped))}

    # A short list is filled up with its own columns, and an empty one keeps column 0 as it is.
    width = 2 * max(map(len, [(0,), *scenarios]))
    columns = np.array([np.resize(network.columns_of(each), width) for each in scenarios], int)
    columns = columns.reshape(-1, width)
    is_empty = np.array([not each for each in scenarios], bool)[:, None]
    lower, upper = (np.where(is_empty, own[columns], 0.0) for own in (problem.lower, problem.upper))
    keep = () if network.growth_column is None else ("x",)
    batch = network.solve_many(columns, keep, lower=lower, upper=upper)

    places = [scenarios[reactions] for reactions in stopped]
    growth = batch.objective if batch.x is None else batch.x[:, network.growth_column]
    growth = np.where(batch.status == "optimal", growth, np.nan)
    statuses = [optlang.STATUSES[status] for status in batch.status[places]]
    return pd.DataFrame(
        {"ids": list(map(set, choices)), "growth": growth[places], "status": statuses}
    )


def _pair(first: Iterable[Any] | None, second: Iterable[Any] | None, known: Any) -> list[list[str]]:
    ids = _ids(first, known)
    return [ids, ids if second is None else _ids(second, known)]


def single_gene_deletion(
    model: Any, gene_list: Iterable[Any] | None = None, *, threads: int | None = None
) -> Any:
    return _delete(model, [_ids(gene_list, model.genes)], True, threads)


def single_reaction_deletion(
    model: Any, reaction_list: Iterable[Any] | None = None, *, threads: int | None = None
) -> Any:
    return _delete(model, [_ids(reaction_list, model.reactions)], False, threads)


def double_gene_deletion(
    model: Any,
    gene_list1: Iterable[Any] | None = None,
    gene_list2: Iterable[Any] | None = None,
    *,
    threads: int | None = None,
) -> Any:
    return _delete(model, _pair(gene_list1, gene_list2, model.genes), True, threads)


def double_reaction_deletion(
    model: Any,
    reaction_list1: Iterable[Any] | None = None,
    reaction_list2: Iterable[Any] | None = None,
    *,
    threads: int | None = None,
) -> Any:
    return _delete(model, _pair(reaction_list1, reaction_list2, model.reactions), False, threads)
