"""Families that planners and researchers solve under thousands of scenarios.

SSN is by Sen, Doverspike and Cosares, and STORM by Mulvey and Ruszczyński. Their second stages are
read from the folder recourse of SMM_DATA.
"""

from collections.abc import Callable
from functools import partial

import numpy as np
import scipy.sparse as sp
import scipy.special

from smm_bench.families import GROUPS, Family, Grid, Instance
from smm_bench.native import Array, Lp
from smm_bench.places import DATA

HOURS = 24


def family_of(
    matrix: sp.sparray, fixed: Instance, change: Callable[[Array], Instance], noise_size: int
) -> Family:
    lp = Lp(matrix=sp.csr_array(matrix), **fixed | change(np.zeros(noise_size)))
    return Family(lp, change, noise_size)


def over_time(now: sp.sparray, before: sp.sparray, periods: int) -> sp.sparray:
    """Each period's rows have `now` on its own columns, and `before` on those of the last."""
    return sp.kron(sp.eye_array(periods), now) + sp.kron(sp.eye_array(periods, k=-1), before)


def day_ahead(case: str) -> Family:
    """A day's dispatch with ramp limits, wind farms, batteries and load that may be shed.

    The weather moves wind and load. Fuel prices move the costs.
    """
    grid, random = Grid(case), np.random.default_rng(0)
    buses, plants, total = grid.demand.size, grid.price.size, grid.demand.sum()
    loaded = np.flatnonzero(grid.demand > 0)
    sites = max(4, buses // 25)
    at = sp.eye_array(buses, format="csc")
    farms, stores = (at[:, random.choice(loaded, sites, replace=False)] for _ in range(2))
    site, power = sp.eye_array(sites), 0.05 * total / sites
    # An hour's columns: plants, wind, discharge, charge, stored energy, shed load, angles.
    # Its rows: buses, lines, ramps, batteries.
    now = sp.block_array(
        [
            [grid.plants, farms, stores, -stores, None, at[:, loaded], -grid.injection],
            [*[None] * 6, grid.flow],
            [sp.eye_array(plants), *[None] * 6],
            [None, None, site / 0.95, -0.95 * site, site, None, None],
        ],
        format="csr",
    )
    carried = np.r_[np.arange(plants), plants + 3 * sites + np.arange(sites)]
    links = buses + grid.limit.size + np.arange(carried.size)
    before = sp.csr_array((-np.ones(carried.size), (links, carried)), now.shape)
    free = np.full(buses - 1, np.inf)
    price = (grid.price + 0.05 * grid.price.mean()) * random.uniform(0.97, 1.03, plants)
    fuel, zone = random.integers(3, size=plants), random.integers(6, size=buses)
    hours = np.arange(HOURS)
    daily = 0.78 + 0.14 * np.sin(2 * np.pi * (hours - 10) / 24)
    smooth = np.exp(-0.5 * (np.subtract.outer(hours, hours) / 4) ** 2)
    smooth /= np.linalg.norm(smooth, axis=1, keepdims=True)
    room = np.tile(np.r_[grid.limit, 0.15 * grid.high, np.zeros(sites)], (HOURS, 1))
    room[0, grid.limit.size : -sites] = np.inf
    other_uppers = np.r_[
        np.full(2 * sites, power), np.full(sites, 4 * power), 2 * grid.demand[loaded], free
    ]
    other_costs = np.r_[
        np.repeat([0, 0.01 * price.mean(), 0, 0], sites),
        np.full(loaded.size, 30 * price.max()),
        np.zeros(buses - 1),
    ]

    def change(noise: Array) -> Instance:
        weather = smooth @ noise[3:].reshape(HOURS, 7 + sites)
        load = daily[:, None] * grid.demand * (1 + 0.04 * weather[:, zone])
        wind = 0.3 * total / sites / (1 + np.exp(0.5 - weather[:, [6]] - 0.6 * weather[:, 7:]))
        upper = np.c_[np.tile(grid.high, (HOURS, 1)), wind, np.tile(other_uppers, (HOURS, 1))]
        return {
            "cost": np.tile(np.r_[price * np.exp(0.1 * noise[fuel]), other_costs], HOURS),
            "row_lower": np.c_[load, -room].ravel(),
            "row_upper": np.c_[load, room].ravel(),
            "upper": upper.ravel(),
        }

    lower = np.tile(np.r_[np.zeros(now.shape[1] - free.size), -free], HOURS)
    matrix = over_time(now, before, HOURS)
    return family_of(matrix, {"lower": lower}, change, 3 + HOURS * (7 + sites))


def supply(plants: int, depots: int, shops: int, weeks: int) -> Family:
    """Least-cost supply of shops through depots that hold stock. Demand moves, and may go unmet."""
    random = np.random.default_rng(0)
    spots = [random.random((count, 2)) for count in (plants, depots, shops)]
    haul, last_mile = (np.linalg.norm(spots[k][:, None] - spots[k + 1], axis=2) for k in (0, 1))
    near, shop = np.argsort(last_mile, axis=0)[:4].ravel(), np.tile(np.arange(shops), 4)
    size = random.lognormal(0, 0.6, shops)
    depot = sp.eye_array(depots, format="csc")
    leaves, arrives = depot[:, near], sp.eye_array(shops, format="csc")[:, shop]
    # A week's columns: hauls, deliveries, stock, unmet demand.
    # Its rows: plants, the depots' stock, the depots' docks, shops.
    now = sp.block_array(
        [
            [sp.kron(sp.eye_array(plants), np.ones((1, depots))), None, None, None],
            [sp.kron(np.ones((1, plants)), depot), -leaves, -depot, None],
            [None, leaves, None, None],
            [None, arrives, None, sp.eye_array(shops)],
        ],
        format="csr",
    )
    stock = (plants + np.arange(depots), haul.size + shop.size + np.arange(depots))
    matrix = over_time(now, sp.csr_array((np.ones(depots), stock), now.shape), weeks)
    cost = np.r_[
        (haul + random.uniform(1, 2, (plants, 1))).ravel(),
        3 * last_mile[near, shop],
        random.uniform(0.03, 0.08, depots),
        random.uniform(8, 12, shops),
    ]
    counts = [plants, depots, depots]
    limits = np.repeat([1.08 * size.sum() / plants, 0, 1.6 * size.sum() / depots], counts)
    floors = np.repeat([-np.inf, 0, -np.inf], counts)
    season = 1 + 0.25 * np.sin(2 * np.pi * (np.arange(weeks) / weeks - 0.25))

    def change(noise: Array) -> Instance:
        table = noise.reshape(weeks, 1 + shops)
        demand = season[:, None] * size * np.exp(0.08 * table[:, :1] + 0.25 * table[:, 1:])
        return {
            "row_lower": np.c_[np.tile(floors, (weeks, 1)), demand].ravel(),
            "row_upper": np.c_[np.tile(limits, (weeks, 1)), demand].ravel(),
        }

    zeros = np.zeros(matrix.shape[1])
    fixed = {"cost": np.tile(cost, weeks), "lower": zeros, "upper": zeros + np.inf}
    return family_of(matrix, fixed, change, weeks * (1 + shops))


def recourse(name: str) -> Family:
    """A stochastic program's second stage at one first-stage point. Some sides are drawn."""
    data = dict(np.load(DATA / "recourse" / f"{name}.npz"))
    shape = (data["row_lower"].size, data["c"].size)
    matrix = sp.csr_array((data["A_values"], data["A_columns"], data["A_starts"]), shape)
    rows = np.unique(data["rows"])
    tables = [
        (np.cumsum(data["chances"][data["rows"] == row])[:-1], data["sides"][data["rows"] == row])
        for row in rows
    ]

    def change(noise: Array) -> Instance:
        chances = zip(tables, scipy.special.ndtr(noise), strict=True)
        drawn = [sides[np.searchsorted(edges, chance)] for (edges, sides), chance in chances]
        instance = {part: data[part].copy() for part in ("row_lower", "row_upper")}
        for side in instance.values():
            side[rows] = np.where(np.isfinite(side[rows]), drawn, side[rows])
        return instance

    fixed = {"cost": data["c"], "lower": data["lower"], "upper": data["upper"]}
    return family_of(matrix, fixed, change, rows.size)


def routes(side: int) -> Family:
    """The shortest way across a square of streets. Five features move the costs."""
    line = sp.eye_array(side, side - 1) - sp.eye_array(side, side - 1, k=-1)
    matrix = sp.hstack([sp.kron(sp.eye_array(side), line), sp.kron(line, sp.eye_array(side))])
    arcs, trip = matrix.shape[1], np.r_[1, np.zeros(side**2 - 2), -1]
    mix = np.random.default_rng(0).integers(2, size=(arcs, 5))

    def change(noise: Array) -> Instance:
        usual = ((mix @ noise[:5] / np.sqrt(5) + 3) ** 4 + 1) / 3.5**4
        return {"cost": usual * np.exp(0.25 * noise[5:])}

    fixed = {"row_lower": trip, "row_upper": trip, "lower": np.zeros(arcs), "upper": np.ones(arcs)}
    return family_of(matrix, fixed, change, 5 + arcs)


FAMILIES: dict[str, Callable[[], Family]] = {
    **{name: make for group in GROUPS.values() for name, make in group.items()},
    "day118": partial(day_ahead, "118_ieee"),
    "day300": partial(day_ahead, "300_ieee"),
    "day1354": partial(day_ahead, "1354_pegase"),
    "supply": partial(supply, 8, 25, 300, 12),
    "ssn": partial(recourse, "ssn"),
    "storm": partial(recourse, "storm"),
    "routes20": partial(routes, 20),
}
