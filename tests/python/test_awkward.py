"""A habit of writing LPs changes neither the answer nor, by much, the steps to it."""

import itertools
import os

import awkward
import numpy as np
import pytest
from oracle import highs_of, known_answers, verdict_of

import smm

CLEAN = [
    awkward.blend,
    awkward.planted,
    awkward.free,
    awkward.battery,
    awkward.rings,
    awkward.steps_fit,
    awkward.transport,
]
# In the order in which they would come about.
HABITS = [
    awkward.repeated_rows,
    awkward.other_units,
    awkward.optimum_as_row,
    awkward.strictly_positive,
    awkward.stray_entries,
    awkward.residue,
    awkward.short_digits,
    awkward.far_sides,
]
ALONE = [(habit,) for habit in HABITS]
PAIRS = list(itertools.combinations(HABITS, 2))
SEEDS = int(os.environ.get("SMM_HABIT_SEEDS", 1))


def name_of(value):
    return "+".join(f.__name__ for f in value) if isinstance(value, tuple) else value.__name__


def solve(lp, step_limit=None, method="automatic"):
    return smm.Solver(**lp, method=method).solve(step_limit=step_limit)


def misses(lp, x):
    values = lp["A"] @ x
    return np.maximum(lp["row_lower"] - values, values - lp["row_upper"])


def is_near(value, optimum, share):
    return abs(value - optimum) <= share * (1 + abs(optimum))


def flaw(lp, twin):
    """What is wrong with the answer to the rewritten LP, if anything."""
    by_default = flaw_of(solve(lp, step_limit=5 * twin.steps.total + 100), lp, twin)
    return by_default or flaw_of(solve(lp, method="interior"), lp, twin)


def flaw_of(result, lp, twin):
    if result.status != "optimal":
        return result.status
    if not all(is_near(v, twin.objective, 1e-6) for v in (result.objective, lp["c"] @ result.x)):
        return f"the objective is {result.objective}, not {twin.objective}"
    terms = np.minimum(abs(lp["A"]) @ abs(result.x), 1e10)
    if (misses(lp, result.x) > 2e-7 + 1e-14 * terms).any():
        return f"a row is missed by {misses(lp, result.x).max():.1e}"
    return None


def keeps_optimum(lp, twin):
    """Whether HiGHS finds the old optimum, at a point that is within the rows' allowances.

    A habit can change the model: x > 0 is infeasible where the rows force x to be 0. A speck that
    is alone in its row or column is a wall or a slack in small units, which HiGHS would drop.
    """
    in_columns, in_rows = (abs(lp["A"]).max(axis).toarray() for axis in (0, 1))
    if any(((largest > 0) & (largest < 1e-8)).any() for largest in (in_columns, in_rows)):
        return False
    highs = highs_of(smm.Problem(**lp))
    highs.setOptionValue("simplex_iteration_limit", 5000)
    if verdict_of(highs) != "optimal":
        return False
    x = np.clip(highs.getSolution().col_value, lp["lower"], lp["upper"])
    terms = abs(lp["A"]) @ abs(x)
    allowances = np.minimum(1e-7, 1e-7 * terms + 1e-12 * in_rows) + 1e-15 * terms
    return is_near(lp["c"] @ x, twin.objective, 1e-7) and (misses(lp, x) <= allowances).all()


def check(cleans, choices):
    """Tries each choice of habits on each of the named LPs."""
    flaws, kept, tried = [], 0, 0
    for name, clean in cleans:
        twin = solve(clean)
        for habits, seed in itertools.product(choices, range(SEEDS)):
            rng, lp = np.random.default_rng([seed, tried]), clean
            for habit in habits:
                lp = habit(lp, twin.objective, rng)
            tried += 1
            if not keeps_optimum(lp, twin):
                continue
            kept += 1
            if why := flaw(lp, twin):
                flaws.append(f"{name}, {name_of(habits)}, seed {seed}: {why}")
    assert not flaws, "\n".join(flaws)
    print(f"{kept} of {tried} keep the optimum")
    assert kept >= tried / 3


@pytest.mark.parametrize(("make", "habit"), awkward.CASES, ids=name_of)
def test_a_habit_on_the_lp_that_it_hurts_most(make, habit):
    for seed in range(5 * SEEDS):
        rng = np.random.default_rng(seed)
        clean = make(rng)
        twin = solve(clean)
        assert flaw(habit(clean, twin.objective, rng), twin) is None, seed


@pytest.mark.parametrize("make", CLEAN, ids=name_of)
def test_each_habit_alone_and_in_pairs(make):
    cleans = [(f"draw {seed}", make(np.random.default_rng(seed))) for seed in range(SEEDS)]
    check(cleans, ALONE + PAIRS)


@pytest.mark.parametrize("choices", [ALONE, PAIRS], ids=["alone", "pairs"])
def test_the_habits_on_netlib(choices):
    problems = [(path.name, smm.read_problem(path)) for path, _, _ in known_answers("netlib")]
    check(
        [
            (name, awkward.lp(p.c, p.A, p.row_lower, p.row_upper, p.lower, p.upper))
            for name, p in problems
        ],
        choices,
    )


def scenarios_of(lp, rng, count):
    """The costs move, and a few bounds are drawn in."""
    x = solve(lp).x
    costs = lp["c"] * rng.lognormal(0, 0.2, (count, x.size))
    is_drawn_in = rng.random(costs.shape) < 2 / x.size
    upper = np.where(is_drawn_in, np.maximum(0.9 * x, lp["lower"]), lp["upper"])
    return {"c": costs, "upper": upper}


@pytest.mark.parametrize("make", CLEAN, ids=name_of)
def test_many_scenarios_get_the_answers_of_single_solves(make):
    for habit, seed in itertools.product(HABITS, range(SEEDS)):
        rng = np.random.default_rng(seed)
        clean = make(rng)
        twin = solve(clean)
        lp = habit(clean, twin.objective, rng)
        if not keeps_optimum(lp, twin):
            continue
        scenarios = scenarios_of(lp, rng, 200)
        batch = smm.Solver(**lp).solve_many(**scenarios)
        assert batch.steps.max() <= 10 * twin.steps.total + 1000, habit.__name__
        for k in range(0, 200, 10):
            alone = solve(lp | {name: values[k] for name, values in scenarios.items()})
            place = f"{habit.__name__}, seed {seed}, scenario {k}"
            assert batch.status[k] == alone.status, place
            assert alone.status != "optimal" or is_near(batch.objective[k], alone.objective, 1e-6)
