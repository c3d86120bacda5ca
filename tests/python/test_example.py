"""The worked examples, against SciPy."""

import runpy
from pathlib import Path

import numpy as np
import pytest
from scipy import optimize, sparse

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


def test_benders_finds_the_optimum_of_the_whole_program():
    example = runpy.run_path(str(EXAMPLE.with_name("benders.py")))
    count = 20
    days = example["Days"](count)
    day, each_day = days.solver.problem, sparse.eye(count)
    capacities = -days.shares.reshape(-1, 1) * np.tile(np.eye(5)[days.kinds], (count, 1))
    limits = sparse.hstack(
        [capacities, sparse.kron(each_day, sparse.eye(days.kinds.size, day.c.size))]
    )
    expected = optimize.linprog(
        np.r_[example["BUILDING_COSTS"], np.tile(day.c / count, count)],
        A_ub=limits,
        b_ub=np.zeros(limits.shape[0]),
        A_eq=sparse.hstack([np.zeros((48 * count, 5)), sparse.kron(each_day, day.A)]),
        b_eq=np.c_[days.demand, np.zeros((count, 24))].ravel(),
    )
    assert example["plan"](days)[-1].cost == pytest.approx(expected.fun, rel=2 * example["GAP"])
