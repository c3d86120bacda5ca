"""The worked example, against a cold solve of each minute by SciPy."""

import runpy
from pathlib import Path

import numpy as np
import pytest
from scipy import optimize

EXAMPLE = Path(__file__).parents[2] / "examples/python/economic_dispatch.py"


def test_the_dispatch_is_the_cheapest_that_the_ramps_allow():
    example = runpy.run_path(str(EXAMPLE))
    plants, line = example["PLANTS"], example["LINE_CAPACITY"]
    results = example["dispatch"]()
    demand, available = example["forecast"]()
    for minute in range(1, len(results), 20):
        before = results[minute - 1].x
        bounds = [
            (max(0, before[k] - plant.ramp), min(available[minute, k], before[k] + plant.ramp))
            for k, plant in enumerate(plants)
        ]
        regions = np.array([plant.region for plant in plants])
        expected = optimize.linprog(
            [plant.cost for plant in plants] + [0],
            A_eq=[[*(regions == 0), -1], [*(regions == 1), 1]],
            b_eq=demand[minute],
            bounds=[*bounds, (-line, line)],
        )
        assert results[minute].objective == pytest.approx(expected.fun)
