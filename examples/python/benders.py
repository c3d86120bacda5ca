"""Which power plants to build: a two-stage stochastic program, solved by Benders' method.

The first stage chooses the capacities. The second runs them through a day whose weather and demand
are uncertain. Usage: python benders.py [PICTURE.png]
"""

import sys
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

import smm

Array = NDArray[np.float64]

HOURS = 24
KINDS = ["gas", "peaker", "wind", "solar", "battery"]
# For each MW and day, and for each MWh.
BUILDING_COSTS = np.array([300.0, 130.0, 330.0, 150.0, 170.0])
RUNNING_COSTS = np.array([60.0, 140.0, 0.0, 0.0, 1.0])
LOST_LOAD_COST = 2000.0
BATTERY_HOURS = 4
GAP = 1e-5


class Days:
    """The second stage. Its columns: each kind's output, charging, stored energy and lost load."""

    def __init__(self, count: int) -> None:
        random, hours = np.random.default_rng(0), np.arange(HOURS)
        gusts = np.cumsum(random.normal(0, 0.25, (count, HOURS)), axis=1)
        wind = 1 / (1 + np.exp(0.5 - random.normal(size=(count, 1)) - gusts))
        sun = np.sin(np.pi * (hours - 6) / 12).clip(0) * random.uniform(0.1, 1, (count, 1))
        usual = 800 + 200 * np.sin(np.pi * (hours - 12) / 12)
        self.demand = usual * random.normal(1, 0.08, (count, 1))

        # By day and column: how much a MW of the column's kind lets it have.
        always = np.ones((count, HOURS))
        self.shares = np.hstack([always, always, wind, sun, always, always, BATTERY_HOURS * always])
        self.kinds = np.repeat([0, 1, 2, 3, 4, 4, 4], HOURS)

        one, none = np.eye(HOURS), np.zeros((HOURS, HOURS))
        stored = one - np.roll(one, 1, axis=0)
        balances = [[one] * 5 + [-one, none, one], [none] * 4 + [one, -0.9 * one, stored, none]]
        costs = np.repeat([*RUNNING_COSTS, 0, 0, LOST_LOAD_COST], HOURS)
        self.solver = smm.Solver(costs, np.block(balances), row_lower=0, row_upper=0, lower=0)

    def run(self, capacities: Array) -> tuple[Array, Array]:
        """Each day's cost, and how their mean changes with each capacity."""
        batch = self.solver.solve_many(
            row_lower=self.demand,
            row_upper=self.demand,
            rows=np.arange(HOURS),
            upper=self.shares * capacities[self.kinds],
            columns=np.arange(self.kinds.size),
            keep="reduced_costs",
        )
        assert batch.reduced_costs is not None
        # A negative reduced cost is the price of the column's upper bound.
        prices = np.minimum(batch.reduced_costs[:, : self.kinds.size], 0)
        slopes = np.bincount(self.kinds, np.mean(prices * self.shares, axis=0))
        return batch.objective, slopes.astype(float)


@dataclass
class Round:
    capacities: Array
    day_costs: Array
    lower_bound: float

    @property
    def cost(self) -> float:
        return float(BUILDING_COSTS @ self.capacities + self.day_costs.mean())


def plan(days: Days) -> list[Round]:
    """The master problem has the capacities, and an estimate of a day's mean cost."""
    master = smm.Solver([*BUILDING_COSTS, 1], None, lower=0)
    rounds: list[Round] = []
    while not rounds or rounds[-1].cost > (1 + GAP) * rounds[-1].lower_bound:
        result = master.solve()
        assert result.x is not None
        assert result.objective is not None
        capacities = result.x[:-1]
        day_costs, slopes = days.run(capacities)
        master.add_rows([[*-slopes, 1]], row_lower=day_costs.mean() - slopes @ capacities)
        rounds.append(Round(capacities, day_costs, result.objective))
    return rounds


def draw(rounds: list[Round], picture: str) -> None:
    import matplotlib.pyplot as plt

    figure, (bounds, costs) = plt.subplots(1, 2, figsize=(8, 3.3), layout="constrained")
    best = np.minimum.accumulate([each.cost for each in rounds])
    bounds.plot(best / 1000, color="#d62828", label="best plan so far")
    bounds.plot([each.lower_bound / 1000 for each in rounds], color="#219ebc", label="lower bound")
    bounds.set(title="Cost of a day, with building", xlabel="round", ylabel="thousands")
    bounds.set_ylim(0.7 * best[-1] / 1000, 1.3 * best[-1] / 1000)
    bounds.legend(frameon=False)
    costs.hist(rounds[-1].day_costs / 1000, bins=50, color="#219ebc")
    costs.set(title="Running costs under the last plan", xlabel="thousands", ylabel="days")
    figure.savefig(picture, dpi=90)


def main() -> None:
    rounds = plan(Days(2000))
    print(f"{len(rounds)} rounds; a day costs {rounds[-1].cost:,.0f}")
    for kind, capacity in zip(KINDS, rounds[-1].capacities, strict=True):
        print(f"{kind:8}{capacity:6.0f} MW")
    if len(sys.argv) > 1:
        draw(rounds, sys.argv[1])


if __name__ == "__main__":
    main()
