"""Economic dispatch of two regions joined by one line, solved again each minute of a day.

Demand, wind and sun drift, and each plant can change its output only so fast. The dual of a
region's balance is its price of power. Usage: python economic_dispatch.py [PICTURE.png]
"""

import sys
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

import smm

Array = NDArray[np.float64]


class Plant(NamedTuple):
    name: str
    region: int
    cost: float  # per MWh
    capacity: float  # MW
    ramp: float  # MW a minute


NORTH, SOUTH = 0, 1
PLANTS = [
    Plant("wind", NORTH, 0, 700, np.inf),
    Plant("solar", SOUTH, 1, 450, np.inf),
    Plant("hydro", NORTH, 18, 400, 30),
    Plant("coal", NORTH, 42, 400, 3),
    Plant("combined cycle", SOUTH, 65, 450, 8),
    Plant("gas turbine", SOUTH, 130, 600, 60),
]
LINE_CAPACITY = 450  # MW; the flow from north to south is the last column.
HOURS = np.arange(24 * 60) / 60


def bump(centre: float, width: float) -> Array:
    return np.exp(-(((HOURS - centre) / width) ** 2))


def forecast() -> tuple[Array, Array]:
    """By minute: each region's demand, and what each plant could give."""
    shape = 0.5 + 0.3 * bump(9, 3) + 0.15 * bump(14, 3) + 0.5 * bump(19, 2.5)
    available = np.tile([float(plant.capacity) for plant in PLANTS], (len(HOURS), 1))
    available[:, 0] *= 0.5 + 0.35 * np.cos(HOURS / 3.5) + 0.06 * np.sin(2.3 * HOURS)
    available[:, 1] *= bump(13, 3)
    return np.outer(shape, [500, 1100]), available


def dispatch() -> list[smm.Result]:
    balance = np.zeros((2, len(PLANTS) + 1))
    balance[[plant.region for plant in PLANTS], range(len(PLANTS))] = 1
    balance[:, -1] = [-1, 1]
    solver = smm.Solver([plant.cost for plant in PLANTS] + [0], balance)

    ramp = np.array([plant.ramp for plant in PLANTS])
    least, most = np.zeros(len(PLANTS)), np.full(len(PLANTS), np.inf)
    results: list[smm.Result] = []
    for demand, available in zip(*forecast(), strict=True):
        solver.update(
            row_lower=demand,
            row_upper=demand,
            lower=np.append(np.maximum(least, 0), -LINE_CAPACITY),
            upper=np.append(np.minimum(most, available), LINE_CAPACITY),
        )
        result = solver.solve()
        if result.x is None:
            sys.exit(f"minute {len(results)}: {result.status}")
        least, most = result.x[:-1] - ramp, result.x[:-1] + ramp
        results.append(result)
    return results


def draw(results: list[smm.Result], picture: str) -> None:
    import matplotlib.pyplot as plt

    figure, (power, price) = plt.subplots(
        2, sharex=True, height_ratios=[2, 1], figsize=(8, 4.2), layout="constrained"
    )
    outputs = np.array([result.x for result in results]).T[:-1]
    colours = ["#8ecae6", "#ffd166", "#219ebc", "#6c584c", "#f4a261", "#d62828"]
    power.stackplot(HOURS, outputs, labels=[plant.name for plant in PLANTS], colors=colours)
    power.set(ylabel="output (MW)", title="Economic dispatch, solved again each minute")
    prices = np.array([result.duals for result in results])
    price.plot(HOURS, prices[:, SOUTH], color="black", label="south")
    price.plot(HOURS, prices[:, NORTH], color="tab:green", linestyle="--", label="north")
    price.set(xlabel="hour", ylabel="price per MWh", xlim=(0, 24), xticks=range(0, 25, 3))
    for axes in (power, price):
        axes.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False, reverse=axes is power)
    figure.savefig(picture, dpi=90)


def main() -> None:
    results = dispatch()
    cost = sum(result.objective or 0 for result in results) / 60
    steps = sum(result.steps.total for result in results)
    print(f"{len(results)} solves took {steps} steps in all; the day costs {cost:,.0f}")
    if len(sys.argv) > 1:
        draw(results, sys.argv[1])


if __name__ == "__main__":
    main()
