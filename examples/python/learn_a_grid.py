"""A day's dispatch of a power grid, learned from 300 scenarios and then solved for new ones.

The buses stand on a lattice. A plant's output can change only so much from hour to hour, and the
weather moves the loads. Usage: python learn_a_grid.py [PICTURE.png]
"""

import sys
import time
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

import smm

Array = NDArray[np.float64]
SIDE, PLANTS, HOURS = 7, 20, 12


class Grid:
    """An hour's columns are outputs, unmet loads and angles; its rows buses, lines and ramps."""

    def __init__(self) -> None:
        random = np.random.default_rng(1)
        buses = np.arange(SIDE * SIDE).reshape(SIDE, SIDE)
        starts = np.r_[buses[:, :-1].ravel(), buses[:-1].ravel()]
        ends = np.r_[buses[:, 1:].ravel(), buses[1:].ravel()]
        self.lines = np.c_[starts, ends]
        self.plants = random.choice(buses.size, PLANTS, replace=False)
        self.demand = random.uniform(0.5, 1.5, buses.size)
        self.limits = np.r_[random.uniform(1.5, 3.0, starts.size), np.full(PLANTS, 0.4)]

        at_bus, of_plant = np.eye(buses.size), np.eye(PLANTS)
        incidence = at_bus[starts] - at_bus[ends]
        flow = (random.uniform(0.5, 2.0, (starts.size, 1)) * incidence)[:, 1:]
        blocks = [[at_bus[:, self.plants], at_bus, -incidence.T @ flow], [None, None, flow]]
        hour = sparse.bmat([*blocks, [of_plant, None, None]], format="csr")
        before = -sparse.eye(*hour.shape, k=PLANTS - hour.shape[0])
        free = np.full(buses.size - 1, np.inf)
        costs = np.r_[random.uniform(10, 60, PLANTS), np.full(buses.size, 500), np.zeros(free.size)]
        usual = self.sides(np.ones((HOURS, 1)))
        self.problem = smm.Problem(
            np.tile(costs, HOURS),
            sparse.kron(sparse.eye(HOURS), hour) + sparse.kron(sparse.eye(HOURS, k=-1), before),
            usual["row_lower"],
            usual["row_upper"],
            lower=np.tile(np.r_[np.zeros(PLANTS + buses.size), -free], HOURS),
            upper=np.tile(np.r_[random.uniform(3, 7, PLANTS), 3 * self.demand, free], HOURS),
        )

    def sides(self, levels: Array) -> dict[str, Array]:
        loads, limits = levels * self.demand, np.tile(self.limits, (HOURS, 1))
        limits[0, -PLANTS:] = np.inf
        return {
            "row_lower": np.c_[loads, -limits].ravel(),
            "row_upper": np.c_[loads, limits].ravel(),
        }

    def scenarios(self, count: int, seed: int) -> Iterator[dict[str, Array]]:
        """The load of the west, and that of the east, wanders through the day."""
        random = np.random.default_rng(seed)
        is_east = np.arange(SIDE * SIDE) % SIDE > SIDE // 2
        for _ in range(count):
            levels = np.exp(random.normal(0, 0.06, (HOURS, 2)).cumsum(axis=0))
            yield self.sides(levels[:, is_east.astype(int)])


def solve_fresh(grid: Grid, model: smm.Model | None) -> list[tuple[float, smm.Result]]:
    """The seconds and the result of each of some scenarios that the model has not seen."""
    solver = smm.Solver(grid.problem, model=model)
    timed = []
    for scenario in grid.scenarios(500, seed=2):
        began = time.perf_counter()
        solver.update(**scenario)
        result = solver.solve()
        timed.append((time.perf_counter() - began, result))
    return timed


def draw(grid: Grid, runs: dict[str, list[tuple[float, smm.Result]]], picture: str) -> None:
    import matplotlib.pyplot as plt

    figure, (plan, times) = plt.subplots(
        1, 2, width_ratios=[1, 1.5], figsize=(8, 3.3), layout="constrained"
    )
    is_active = np.array([result.basis.rows != 0 for _, result in runs["with the model"]])
    full = is_active.reshape(len(is_active) * HOURS, -1)[:, SIDE * SIDE : -PLANTS].mean(axis=0)
    for line, share in zip(grid.lines, full, strict=True):
        colour = "#d62828" if share else "#cccccc"
        plan.plot(line % SIDE, line // SIDE, color=colour, linewidth=1 + 4 * share)
    plan.plot(grid.plants % SIDE, grid.plants // SIDE, "o", color="#219ebc", markersize=5)
    plan.set(title="Plants, and how often lines are full", aspect="equal")
    plan.axis("off")
    for (name, timed), colour in zip(runs.items(), ["#f4a261", "#219ebc"], strict=True):
        micros = [1e6 * seconds for seconds, _ in timed]
        times.hist(micros, np.geomspace(50, 3e4, 70), color=colour, alpha=0.8, label=name)
    times.set(title="500 unseen scenarios", xscale="log", xlabel="µs", ylabel="scenarios")
    times.legend(frameon=False)
    figure.savefig(picture, dpi=90)


def main() -> None:
    grid = Grid()
    model = smm.learn(grid.problem, grid.scenarios(300, seed=1), seconds=30)
    runs = {"without it": solve_fresh(grid, None), "with the model": solve_fresh(grid, model)}
    for name, timed in runs.items():
        print(f"{name}: {1e6 * np.mean([seconds for seconds, _ in timed]):.0f} µs a solve")
    if len(sys.argv) > 1:
        draw(grid, runs, sys.argv[1])


if __name__ == "__main__":
    main()
