"""Large sparse LPs of two everyday kinds. Their data are small integers, so ties abound."""

import math
from typing import Any

import numpy as np
import scipy.sparse as sp
import scipy.spatial
from numpy.typing import NDArray

from smm_bench.native import Array, Lp

# An item chooses its parts, and its machines, among so many.
NEAR = 4


def min_cost_flow(arcs: int, seed: int = 0) -> Lp:
    """Freight between towns on a map, with eight arcs a town and a balance row for each.

    Roads of limited capacity lead to near towns, and a few cheaper lines to any town. A dear ring
    without a limit passes through all, which makes the problem feasible.
    """
    random = np.random.default_rng(seed)
    towns, neighbours = arcs // 8, 6
    places = random.uniform(0, math.sqrt(towns), (towns, 2))
    strip = (places[:, 0] // 2).astype(int)
    ring = np.lexsort((np.where(strip % 2, -places[:, 1], places[:, 1]), strip))
    near = scipy.spatial.KDTree(places).query(places, neighbours + 1)[1][:, 1:]
    roads, lines = towns * neighbours, arcs - towns * (neighbours + 1)
    depots = random.integers(0, towns, lines)
    tails = np.r_[ring, np.repeat(np.arange(towns), neighbours), depots]
    heads = np.r_[
        np.roll(ring, -1), near.ravel(), (depots + random.integers(1, towns, lines)) % towns
    ]
    rate = np.repeat([30, 10, 6], [towns, roads, lines])
    cost = np.ceil(rate * np.linalg.norm(places[tails] - places[heads], axis=1))
    capacity = np.r_[np.full(towns, np.inf), 10 * random.integers(1, 11, roads + lines)]

    sources, sinks, _ = np.split(random.permutation(towns), [towns // 20, towns // 2])
    supply = np.zeros(towns)
    supply[sinks] = -5 * random.integers(1, 11, sinks.size)
    shares = random.dirichlet(np.full(sources.size, 2.0))
    supply[sources] = 5 * random.multinomial(round(-supply.sum() / 5), shares)

    places_of_entries = (np.r_[tails, heads], np.tile(np.arange(arcs), 2))
    matrix = sp.csr_array((np.repeat([1.0, -1.0], arcs), places_of_entries), (towns, arcs))
    return Lp(cost, matrix, supply, supply, np.zeros(arcs), capacity)


def production_plan(columns: int, periods: int = 10, seed: int = 0) -> Lp:
    """Goods are assembled from parts on shared machines, to meet a demand with a season.

    Each period has a column for what is made and stored of each item, for the lost sales of each
    good and for the overtime of each machine; and a row for each item's stock and each machine's
    hours. The peak needs more hours than there are. Making nothing is feasible.
    """
    random = np.random.default_rng(seed)
    goods = columns // periods * 19 // 100
    items = 2 * goods
    machines = columns // periods - 2 * items - goods

    def uses(count: int, users: int, each: int, most: int) -> sp.csr_array:
        """Each user takes up to `most` units of `each` of the things that stand near it."""
        user = np.repeat(np.arange(users), each)
        thing = (user * count // users + random.integers(0, NEAR, user.size)) % count
        amounts = random.integers(1, most + 1, user.size).astype(float)
        return sp.csr_array((amounts, (thing, user)), (count, users))

    parts = uses(goods, goods, 3, 3)
    hours = sp.hstack([uses(machines, goods, 2, 4), uses(machines, goods, 1, 2)])
    phase = 2 * np.pi * np.arange(periods)[:, None] / periods + random.uniform(-1, 1, goods)
    demand = 10.0 * random.poisson(random.integers(1, 8, goods) * (1 - 0.5 * np.cos(phase)))
    usual = demand.mean(axis=0)
    shift = 40 * np.ceil(hours @ np.r_[usual, parts @ usual] / 40)

    one, stock = sp.eye_array(goods), sp.eye_array(items)
    made = sp.block_array([[one, None], [-parts, one]])
    lost = sp.eye_array(items, goods)
    period = sp.block_array(
        [[made, -stock, lost, None], [hours, None, None, -sp.eye_array(machines)]]
    )
    item = np.arange(items)
    carried = sp.csr_array((np.ones(items), (item, items + item)), period.shape)
    matrix = sp.kron(sp.eye_array(periods), period, "csr")
    matrix += sp.kron(sp.eye_array(periods, k=-1), carried, "csr")

    making = random.integers(5, 21, items)
    worth = making[:goods] + parts.T @ making[goods:]
    holding = np.ceil(np.r_[worth, making[goods:]] / 25)
    cost = np.r_[making, holding, 3 * worth, random.integers(4, 9, machines)]
    shelves = 100 * random.integers(2, 11, items)

    def by_period(*blocks: NDArray[Any]) -> Array:
        return np.hstack([np.ones((periods, 1)) * block for block in blocks]).ravel()

    return Lp(
        by_period(cost),
        matrix,
        by_period(demand, np.zeros(goods), np.full(machines, -np.inf)),
        by_period(demand, np.zeros(goods), shift),
        np.zeros(matrix.shape[1]),
        by_period(np.full(items, np.inf), shelves, demand, shift / 4),
    )
