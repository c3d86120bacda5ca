"""Large LPs of kinds that are hard for one method or another. Each takes about its longer side."""

from collections.abc import Callable

import numpy as np
import scipy.sparse as sp

from smm_bench.native import Array, Lp


def scattered(rows: int, columns: int, each: int, random: np.random.Generator) -> sp.csr_array:
    """Ones in about so many places of each row."""
    places = (np.repeat(np.arange(rows), each), random.integers(0, columns, rows * each))
    return sp.csr_array((np.ones(rows * each), places), (rows, columns)).sign()


def repeated(*parts: tuple[float | Array, int]) -> Array:
    return np.concatenate([np.broadcast_to(value, count) for value, count in parts], dtype=float)


def l1_regression(size: int, features: int = 20) -> Lp:
    """Free, dense columns for the coefficients, and two for each residual."""
    random = np.random.default_rng(0)
    data = random.normal(size=(size, features))
    observed = data @ random.normal(size=features) + random.standard_t(2, size)
    matrix = sp.hstack([sp.csr_array(data), sp.eye_array(size), -sp.eye_array(size)], "csr")
    lower = repeated((-np.inf, features), (0, 2 * size))
    cost = repeated((0, features), (1, 2 * size))
    return Lp(cost, matrix, observed, observed, lower, np.full(cost.size, np.inf))


def set_cover(size: int) -> Lp:
    """Each set holds eight elements. There are twenty sets to an element."""
    random = np.random.default_rng(0)
    elements = size // 20
    matrix = scattered(size, elements, 8, random).T.tocsr()
    cost = random.integers(10, 20, size).astype(float)
    return Lp(cost, matrix, np.ones(elements), np.full(elements, np.inf), 0 * cost, 0 * cost + 1)


def makespan(size: int) -> Lp:
    """Each job is split among five machines. The last to finish is a dense column."""
    random = np.random.default_rng(0)
    jobs, machines = size // 5, size // 25
    job = np.repeat(np.arange(jobs), 5)
    machine = (job // 5 + random.integers(0, 40, job.size)) % machines
    shares = sp.csr_array((np.ones(job.size), (job, np.arange(job.size))))
    hours = sp.csr_array(
        (random.uniform(1, 10, job.size), (machine, np.arange(job.size))), (machines, job.size)
    )
    matrix = sp.block_array([[shares, None], [hours, -np.ones((machines, 1))]], format="csr")
    cost = repeated((0, job.size), (1, 1))
    sides = repeated((1, jobs), (-np.inf, machines)), repeated((1, jobs), (0, machines))
    return Lp(cost, matrix, *sides, 0 * cost, np.full(cost.size, np.inf))


def budget(size: int) -> Lp:
    """Projects that compete for nearby resources, and all for one budget: a dense row."""
    random = np.random.default_rng(0)
    resources = size // 2
    project = np.repeat(np.arange(size), 3)
    resource = (project // 2 + random.integers(0, 20, project.size)) % resources
    needs = sp.csr_array((random.uniform(1, 5, project.size), (resource, project)))
    prices = random.uniform(1, 10, size)
    matrix = sp.vstack([needs, prices[None]], "csr")
    most = np.r_[random.uniform(4, 10, needs.shape[0]), 0.25 * prices.sum()]
    gain = prices * random.uniform(0.5, 1.5, size)
    return Lp(-gain, matrix, np.full(most.size, -np.inf), most, np.zeros(size), np.ones(size))


def chain(size: int) -> Lp:
    """Each task begins after the one before has ended, and the last is to begin early."""
    lengths = np.random.default_rng(0).uniform(1, 2, size)
    matrix = sp.csr_array(sp.eye_array(size, size + 1, k=1) - sp.eye_array(size, size + 1))
    cost = repeated((0, size), (1, 1))
    return Lp(cost, matrix, lengths, lengths + np.inf, 0 * cost, cost + np.inf)


def cvar(size: int, assets: int = 30) -> Lp:
    """The portfolio with the least mean loss in its worst twentieth of scenarios."""
    random = np.random.default_rng(0)
    means = random.uniform(0, 0.01, assets)
    common = random.standard_t(4, (size, 3)) @ random.normal(0, 0.02, (3, assets))
    returns = means + common + random.normal(0, 0.03, (size, assets))
    matrix = sp.block_array(
        [
            [sp.csr_array(returns), np.ones((size, 1)), sp.eye_array(size)],
            [np.array([np.ones(assets), means]), None, None],
        ],
        format="csr",
    )
    cost = repeated((0, assets), (1, 1), (20 / size, size))
    row_lower = repeated((0, size), (1, 1), (means.mean(), 1))
    row_upper = repeated((np.inf, size), (1, 1), (np.inf, 1))
    lower = repeated((0, assets), (-np.inf, 1), (0, size))
    return Lp(cost, matrix, row_lower, row_upper, lower, cost + np.inf)


def expansion(size: int, zones: int = 6) -> Lp:
    """How much wind, sun, gas, storage and line to build in a ring of zones, run hour by hour.

    An hour of a zone has a column for gas, charging, discharging, the stored energy and the flow to
    the next zone. Its rows are the two balances, and five limits by what has been built.
    """
    random = np.random.default_rng(0)
    hours = size // (7 * zones)
    count = hours * zones
    hour = np.arange(hours)[:, None]
    day = np.sin(2 * np.pi * (hour - 6) / 24)
    weather = np.cumsum(random.normal(0, 0.1, (hours, zones)), axis=0) + random.normal(size=zones)
    wind = np.sin(weather) ** 2 * random.uniform(0.6, 0.9, zones)
    sun = np.maximum(day, 0) * random.uniform(0.4, 1, (hours, zones))
    demand = (
        random.uniform(50, 150, zones) * (1 + 0.2 * day + random.normal(0, 0.03, sun.shape))
    ).ravel()

    one = sp.eye_array(count)
    built = sp.kron(np.ones((hours, 1)), sp.eye_array(zones), "csr")
    ring = sp.kron(sp.eye_array(hours), np.roll(np.eye(zones), 1, 0), "csr") - one
    earlier = sp.eye_array(count, k=-zones) + sp.eye_array(count, k=count - zones)
    by_wind, by_sun = (sp.diags_array(share.ravel()) @ built for share in (wind, sun))
    matrix = sp.block_array(
        [
            [one, -one, one, None, ring, by_wind, by_sun, None, None, None],
            [None, 0.92 * one, -one / 0.92, earlier - one, None, None, None, None, None, None],
            [-one, None, None, None, None, None, None, built, None, None],
            [None, -one, -one, None, None, None, None, None, built, None],
            [None, None, None, -one, None, None, None, None, 4 * built, None],
            [None, None, None, None, -one, None, None, None, None, built],
            [None, None, None, None, one, None, None, None, None, built],
        ],
        format="csr",
    )
    matrix.eliminate_zeros()
    prices = np.outer([13, 6, 7, 8, 3], random.uniform(0.8, 1.2, zones)).ravel() * hours
    fuel = np.tile(random.uniform(90, 130, zones), hours)
    cost = np.r_[fuel, np.zeros(4 * count), prices]
    row_upper = repeated((np.inf, count), (0, count), (np.inf, 5 * count))
    lower = repeated((0, 4 * count), (-np.inf, count), (0, prices.size))
    return Lp(cost, matrix, np.r_[demand, np.zeros(6 * count)], row_upper, lower, cost + np.inf)


MODELS: dict[str, tuple[Callable[[int], Lp], int]] = {
    "l1-regression": (l1_regression, 30_000),
    "set-cover": (set_cover, 40_000),
    "makespan": (makespan, 100_000),
    "budget": (budget, 100_000),
    "chain": (chain, 100_000),
    "cvar": (cvar, 50_000),
    "expansion": (expansion, 84_000),
}
