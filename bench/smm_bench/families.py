"""Families of LPs that people solve over and over: one matrix, and a way to change the rest.

The grids are those of the IEEE PES Power Grid Library v23.07 (power-grid-lib/pglib-opf, CC BY 4.0;
each file's header credits its authors). They are read, gzipped, from the folder grids of SMM_DATA.
"""

import gzip
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np
import scipy.linalg
import scipy.sparse as sp
import scipy.sparse.linalg

from smm_bench.native import Array, Lp
from smm_bench.places import DATA

GRIDS = DATA / "grids"
# The share of a tick's noise that the next one keeps.
MEMORY = 0.995

# The vectors that change, by their names in Lp.
Instance = dict[str, Array]


@dataclass
class Family:
    lp: Lp
    change: Callable[[Array], Instance]  # From standard normal noise.
    noise_size: int

    def draws(self, seed: int) -> Iterator[Instance]:
        """Independent instances, as a planner's scenarios are."""
        random = np.random.default_rng(seed)
        while True:
            yield self.change(random.standard_normal(self.noise_size))

    def ticks(self, seed: int) -> Iterator[Instance]:
        """A slowly drifting run, as a controller sees."""
        random = np.random.default_rng(seed)
        noise = random.standard_normal(self.noise_size)
        while True:
            fresh = random.standard_normal(self.noise_size)
            noise = MEMORY * noise + np.sqrt(1 - MEMORY**2) * fresh
            yield self.change(noise)


class Grid:
    """What DC optimal power flow with linear costs needs of a MATPOWER case, in units of 100 MW."""

    def __init__(self, case: str) -> None:
        path = GRIDS / f"pglib_opf_case{case}.m.gz"
        text = gzip.decompress(path.read_bytes()).decode()

        def table(name: str) -> Array:
            found = re.search(rf"mpc\.{name} = \[(.*?)\];", text, re.S)
            if found is None:
                raise RuntimeError(f"{path}: there is no table mpc.{name}")
            return np.loadtxt(found[1].replace(";", " ").splitlines(), comments="%")

        bus, plant, line, cost = map(table, ("bus", "gen", "branch", "gencost"))
        running = (plant[:, 7] > 0) & (plant[:, 8] > plant[:, 9])
        plant, cost, line = plant[running], cost[running], line[line[:, 10] > 0]
        index = {number: i for i, number in enumerate(bus[:, 0])}

        def at(buses: Array) -> sp.csr_array:
            places = (np.arange(buses.size), [index[number] for number in buses])
            return sp.csr_array((np.ones(buses.size), places), (buses.size, len(bus)))

        ends = at(line[:, 0]) - at(line[:, 1])
        self.plants = at(plant[:, 0]).T
        # From the angles of all buses but the first, whose angle is zero.
        self.flow = (sp.diags_array(1 / line[:, 3]) @ ends)[:, 1:]
        self.injection = ends.T @ self.flow
        self.limit, self.price = line[:, 5] / 100, cost[:, 5] * 100
        self.low, self.high = plant[:, 9] / 100, plant[:, 8] / 100
        self.demand = bus[:, 2] / 100
        self._loaded = np.flatnonzero(self.demand)
        self.noise_size = 1 + self._loaded.size + self.price.size

    def load(self, noise: Array) -> Array:
        load: Array = self.demand * (0.85 + 0.06 * np.tanh(noise[0]))
        load[self._loaded] *= 1 + 0.1 * noise[1 : 1 + self._loaded.size]
        return load

    def bids(self, noise: Array) -> Array:
        return self.price * np.exp(0.2 * noise[-self.price.size :])


def sparse_dispatch(case: str, bids: bool = False) -> Family:
    """On generators and voltage angles. Loads move, and with `bids` the costs do too."""
    grid = Grid(case)
    angles = np.zeros(grid.flow.shape[1])

    def change(noise: Array) -> Instance:
        load = grid.load(noise)
        sides = {"row_lower": np.r_[load, -grid.limit], "row_upper": np.r_[load, grid.limit]}
        return sides | ({"cost": np.r_[grid.bids(noise), angles]} if bids else {})

    lp = Lp(
        matrix=sp.block_array([[grid.plants, -grid.injection], [None, grid.flow]], format="csr"),
        lower=np.r_[grid.low, angles - np.inf],
        upper=np.r_[grid.high, angles + np.inf],
        **{"cost": np.r_[grid.price, angles]} | change(np.zeros(grid.noise_size)),
    )
    return Family(lp, change, grid.noise_size)


def dense_dispatch(case: str, bids: bool = False) -> Family:
    """The same on generators alone, with a row of transfer factors a line."""
    grid = Grid(case)
    factors = scipy.sparse.linalg.splu(grid.injection[1:].T.tocsc()).solve(grid.flow.T.toarray()).T
    factors = np.c_[np.zeros(grid.limit.size), np.where(abs(factors) < 1e-9, 0, factors)]

    def change(noise: Array) -> Instance:
        load = grid.load(noise)
        shift = factors @ load
        return {
            "row_lower": np.r_[load.sum(), shift - grid.limit],
            "row_upper": np.r_[load.sum(), shift + grid.limit],
        } | ({"cost": grid.bids(noise)} if bids else {})

    lp = Lp(
        matrix=np.vstack([np.ones(grid.price.size), factors @ grid.plants]),
        lower=grid.low,
        upper=grid.high,
        **{"cost": grid.price} | change(np.zeros(grid.noise_size)),
    )
    return Family(lp, change, grid.noise_size)


def masses(count: int, horizon: int) -> Family:
    """Predictive control of masses on springs, whose state moves.

    It minimises the effort plus the worst deviation at each stage.
    """
    springs = -2 * np.eye(count) + np.eye(count, k=1) + np.eye(count, k=-1)
    states, inputs = 2 * count, count // 2
    system = np.zeros((states + inputs, states + inputs))
    system[:count, count:states], system[count:states, :count] = np.eye(count), springs
    system[count:states, states:] = np.kron(np.eye(inputs), [[1], [-1]])
    step = scipy.linalg.expm(0.5 * system)[:states]
    powers = [np.linalg.matrix_power(step[:, :states], k) for k in range(horizon + 1)]
    stages = range(horizon)
    forced = np.block(
        [[powers[t - s] @ step[:, states:] * (s <= t) for s in stages] for t in stages]
    )
    free, worst = np.vstack(powers[1:]), np.kron(np.eye(horizon), np.ones((states, 1)))
    matrix = np.block([[forced, -forced, -worst], [-forced, forced, -worst]])
    pushes = 2 * inputs * horizon
    lp = Lp(
        cost=np.r_[np.full(pushes, 0.1), np.ones(horizon)],
        matrix=matrix,
        row_lower=np.full(len(matrix), -np.inf),
        row_upper=np.zeros(len(matrix)),
        lower=np.zeros(pushes + horizon),
        upper=np.r_[np.full(pushes, 0.5), np.full(horizon, np.inf)],
    )
    return Family(lp, lambda noise: {"row_upper": np.r_[-free @ noise, free @ noise]}, states)


GROUPS: dict[str, dict[str, Callable[[], Family]]] = {
    "dense-grids": {
        "grid118-dense": partial(dense_dispatch, "118_ieee"),
        "grid300-dense": partial(dense_dispatch, "300_ieee"),
        "grid300-dense-bids": partial(dense_dispatch, "300_ieee", bids=True),
        "grid1354-dense": partial(dense_dispatch, "1354_pegase"),
        "grid1354-dense-bids": partial(dense_dispatch, "1354_pegase", bids=True),
    },
    "sparse-grids": {
        "grid300-sparse": partial(sparse_dispatch, "300_ieee"),
        "grid1354-sparse-bids": partial(sparse_dispatch, "1354_pegase", bids=True),
        "grid2869-sparse": partial(sparse_dispatch, "2869_pegase"),
    },
    "masses": {
        "masses2": partial(masses, 2, 10),
        "masses4": partial(masses, 4, 10),
        "masses6": partial(masses, 6, 15),
    },
}
