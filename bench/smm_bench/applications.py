"""Dense LPs from applications. No network is trained on them, but they shaped the training kinds.

Each takes the order, which is the smaller of rows and columns, and a source of random numbers.
"""

from collections.abc import Callable

import numpy as np
from numpy.random import Generator

from smm_bench.native import Array, Lp

Range = tuple[Array | float, Array | float]


def _lp(cost: Array, matrix: Array, sides: Range, bounds: Range) -> Lp:
    rows, columns = matrix.shape
    row_lower, row_upper = (np.full(rows, side, float) for side in sides)
    lower, upper = (np.full(columns, bound, float) for bound in bounds)
    return Lp(cost, matrix, row_lower, row_upper, lower, upper)


def envelopment(order: int, random: Generator) -> Lp:
    """The least share of the first unit's inputs from which a mix of units makes its outputs.

    With so many inputs and outputs, the best mix is mostly that unit alone: a short walk to a
    very degenerate vertex.
    """
    units = random.uniform(1, 10, (order, 3 * order))
    is_input = np.arange(order) < order // 2
    matrix = np.c_[units, -units[:, 0] * is_input]
    sides = (np.where(is_input, -np.inf, units[:, 0]), np.where(is_input, 0, np.inf))
    zeros = np.zeros(3 * order)
    return _lp(np.r_[zeros, 1], matrix, sides, (np.r_[zeros, -np.inf], np.inf))


def decision_process(order: int, random: Generator) -> Lp:
    """The values of a discounted Markov decision process with four actions."""
    transitions = random.dirichlet(np.full(order, 0.3), 4 * order)
    matrix = np.tile(np.eye(order), (4, 1)) - 0.95 * transitions
    rewards = random.uniform(size=4 * order)
    return _lp(np.ones(order), matrix, (rewards, np.inf), (-np.inf, np.inf))


def dantzig_selector(order: int, random: Generator) -> Lp:
    """Sparse regression from half as many samples as features; each weight is split in two."""
    samples = order // 2
    design = random.normal(size=(samples, order)) / np.sqrt(samples)
    signal = design[:, : order // 8] @ random.normal(size=order // 8)
    products = design.T @ (signal + 0.05 * random.normal(size=samples))
    gram = design.T @ design
    sides = (products - 0.05, products + 0.05)
    return _lp(np.ones(2 * order), np.c_[gram, -gram], sides, (0, np.inf))


def low_pass_filter(order: int, random: Generator) -> Lp:
    """The taps with the least ripple. Neighbouring rows are nearly parallel."""
    bands = np.r_[np.linspace(0, 0.4, 2 * order), np.linspace(0.4 + 3 / order, 1, 2 * order)]
    wanted = np.repeat([1.0, 0.0], 2 * order) + 1e-3 * random.normal(size=4 * order)
    response = np.cos(np.pi * np.outer(bands, np.arange(order - 1)))
    matrix = np.c_[np.r_[response, -response], np.full(8 * order, -1.0)]
    cost = np.r_[np.zeros(order - 1), 1]
    return _lp(cost, matrix, (-np.inf, np.r_[wanted, -wanted]), (-np.inf, np.inf))


def blend(order: int, random: Generator) -> Lp:
    """The cheapest mix whose contents, in very different units, are within 5% of a recipe's."""
    parts = 3 * order
    contents = random.lognormal(size=(order, parts)) * random.lognormal(0, 2, (order, 1))
    recipe = contents @ random.dirichlet(np.ones(parts))
    contents[0] = 1
    sides = (np.r_[1, 0.95 * recipe[1:]], np.r_[1, 1.05 * recipe[1:]])
    return _lp(random.lognormal(size=parts), contents, sides, (0, 10 / parts))


def linear_region(order: int, random: Generator) -> Lp:
    """A bound on an output where a layer of rectifiers keeps its pattern, within a box."""
    weights = random.normal(size=(2 * order, order)) / np.sqrt(order)
    margins = np.abs(0.3 * random.normal(size=2 * order))
    return _lp(random.normal(size=order), weights, (-margins, np.inf), (-0.5, 0.5))


def few_factors(order: int, random: Generator) -> Lp:
    """Rows that a few factors nearly explain."""
    rows, factors = 3 * order, order // 5
    common = random.normal(size=(rows, factors)) @ random.normal(size=(factors, order))
    matrix = common / np.sqrt(factors) + 0.2 * random.normal(size=(rows, order))
    cost = -random.uniform(size=rows) @ matrix
    return _lp(cost, matrix, (-np.inf, random.uniform(0.5, 1.5, rows)), (-np.inf, np.inf))


KINDS: dict[str, Callable[[int, Generator], Lp]] = {
    "envelopment": envelopment,
    "decision process": decision_process,
    "Dantzig selector": dantzig_selector,
    "low-pass filter": low_pass_filter,
    "blend": blend,
    "linear region": linear_region,
    "few factors": few_factors,
}
