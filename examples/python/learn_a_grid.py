"""A power grid under thousands of load scenarios, solved from the basis that a model predicts.

The buses stand on a lattice. Each line has a row of transfer factors, and only the sides of the
rows change with the loads. Usage: python learn_a_grid.py [PICTURE.png]
"""

import sys
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

import smm

Array = NDArray[np.float64]
SIDE, PLANTS = 12, 45


class Grid:
    def __init__(self) -> None:
        random = np.random.default_rng(1)
        buses = np.arange(SIDE * SIDE).reshape(SIDE, SIDE)
        starts = np.r_[buses[:, :-1].ravel(), buses[:-1].ravel()]
        ends = np.r_[buses[:, 1:].ravel(), buses[1:].ravel()]
        self.lines = np.c_[starts, ends]
        self.plants = random.choice(buses.size, PLANTS, replace=False)
        self.demand = random.uniform(0.5, 1.5, buses.size)
        self.limit = random.uniform(2.5, 5.0, starts.size)
        # The flow on each line per unit that is put in at a bus and taken out at all alike.
        incidence = np.eye(buses.size)[starts] - np.eye(buses.size)[ends]
        flow = random.uniform(0.5, 2.0, (starts.size, 1)) * incidence
        self.factors = flow @ np.linalg.pinv(incidence.T @ flow, 1e-10)
        usual = self.sides(self.demand)
        self.problem = smm.Problem(
            random.uniform(10, 60, PLANTS),
            np.vstack([np.ones(PLANTS), self.factors[:, self.plants]]),
            row_lower=usual["row_lower"],
            row_upper=usual["row_upper"],
            lower=0,
            upper=random.uniform(4, 10, PLANTS),
        )

    def sides(self, load: Array) -> dict[str, Array]:
        shift = self.factors @ load
        return {
            "row_lower": np.r_[load.sum(), shift - self.limit],
            "row_upper": np.r_[load.sum(), shift + self.limit],
        }

    def scenarios(self, count: int, seed: int) -> Iterator[dict[str, Array]]:
        random = np.random.default_rng(seed)
        for _ in range(count):
            level = random.uniform(0.85, 1.15)
            yield self.sides(self.demand * level * random.normal(1, 0.1, self.demand.size))


def solve_fresh(grid: Grid, model: smm.Model) -> dict[str, list[smm.Result]]:
    """Scenarios that the model has not seen, from each start."""
    results: dict[str, list[smm.Result]] = {}
    for start in ("plain", "previous", "network"):
        solver = smm.Solver(grid.problem, model=model)
        results[start] = []
        for scenario in grid.scenarios(500, seed=2):
            solver.update(**scenario)
            results[start].append(solver.solve(start=start))
    return results


def draw(grid: Grid, results: dict[str, list[smm.Result]], picture: str) -> None:
    import matplotlib.pyplot as plt

    figure, (plan, steps) = plt.subplots(
        1, 2, width_ratios=[1, 1.5], figsize=(8, 3.3), layout="constrained"
    )
    full = np.mean([result.basis.rows[1:] != 0 for result in results["network"]], axis=0)
    for line, share in zip(grid.lines, full, strict=True):
        colour = "#d62828" if share else "#cccccc"
        plan.plot(line % SIDE, line // SIDE, color=colour, linewidth=1 + 4 * share)
    plan.plot(grid.plants % SIDE, grid.plants // SIDE, "o", color="#219ebc", markersize=5)
    plan.set(title="Plants, and how often lines are full", aspect="equal")
    plan.axis("off")
    for (start, each), colour in zip(results.items(), ["#999", "#f4a261", "#219ebc"], strict=True):
        counts = np.bincount([result.steps.total for result in each])
        steps.bar(range(counts.size), counts, color=colour, alpha=0.8, label=start)
    steps.set(title="500 unseen scenarios, by start", xlabel="steps", ylabel="scenarios")
    steps.legend(frameon=False)
    figure.savefig(picture, dpi=90)


def main() -> None:
    grid = Grid()
    model = smm.learn(grid.problem, grid.scenarios(10_000, seed=1))
    results = solve_fresh(grid, model)
    for start, each in results.items():
        print(f"{start}: {np.mean([result.steps.total for result in each]):.2f} steps a solve")
    if len(sys.argv) > 1:
        draw(grid, results, sys.argv[1])


if __name__ == "__main__":
    main()
