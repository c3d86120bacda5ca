"""smm behind linopy and PyPSA."""

# ruff: noqa: E402

import copy
import pickle
from typing import get_args

import numpy as np
import pytest

linopy = pytest.importorskip("linopy")

import pandas as pd
import xarray as xr
from test_solver import SHIPPED_MODEL

import smm
import smm.linopy
from smm._results import Status

pytestmark = pytest.mark.filterwarnings("ignore::linopy.config.LinopySemanticsWarning")

OPTIMAL = ("ok", "optimal")
HIGHS = {"solver_name": "highs", "io_api": "direct", "output_flag": False, "threads": 1}


def market(sense="min", seed=0, scaling=1.0, freeze=False):
    """With masked variables and rows, every sign, a repeated term and a side that is infinite."""
    rng, m = np.random.default_rng(seed), linopy.Model()
    plants, hours = pd.RangeIndex(5, name="plant"), pd.RangeIndex(6, name="hour")

    def draw(low, high, *axes):
        return xr.DataArray(rng.uniform(low, high, [len(axis) for axis in axes]), coords=axes)

    runs = draw(0, 1, plants, hours) > 0.1
    p = m.add_variables(0, draw(30, 50, plants, hours), name="p", mask=runs, scaling=scaling)
    m.add_constraints(p.sum("plant") == draw(50, 90, hours), name="demand", scaling=scaling**2)
    capped = xr.DataArray([True, False, True, True, True], coords=[plants])
    fuel = draw(100, 130, plants).where(lambda side: side.plant != 3, np.inf)
    m.add_constraints(p.sum("hour") <= fuel, name="fuel", mask=capped, freeze=freeze)
    weighted = (draw(0.5, 1, plants, hours) * p).sum("hour") + 0.1 * p.sum("hour")
    m.add_constraints(weighted >= draw(30, 40, plants), name="least")
    costs = draw(10, 60, plants, hours) * (1 if sense == "min" else -1)
    m.add_objective((costs * p).sum(), sense=sense, scaling=1 / scaling)
    return m


def answer(m):
    duals = [m.constraints[name].dual.fillna(0).values.ravel() for name in m.constraints]
    values = [m.variables[name].solution.values.ravel() for name in m.variables]
    return np.hstack([m.objective.value, *values, *duals])


def check(m, **options):
    """Against HiGHS on a copy."""
    peer = m.copy()
    assert peer.solve(**HIGHS) == smm.linopy.solve(m, **options) == OPTIMAL
    assert answer(m) == pytest.approx(answer(peer), abs=1e-6, nan_ok=True)


@pytest.mark.parametrize("sense", ["min", "max"])
@pytest.mark.parametrize("keywords", [{}, {"scaling": 10.0}, {"freeze": True}])
def test_it_gets_the_answer_of_highs(sense, keywords):
    m = market(sense, **keywords)
    check(m)
    assert m.solver_name == "smm"
    assert m.variables["p"].solution.isnull().any()


def test_edits_get_the_answers_of_highs():
    m = market()
    p, demand, least = m.variables["p"], m.constraints["demand"], m.constraints["least"]

    def add_imports():
        imports = m.add_variables(0, 7, name="imports")
        demand.update(lhs=demand.lhs - imports)

    check(m)
    for edit in (
        lambda: demand.update(rhs=demand.rhs + 5),
        lambda: p.update(upper=p.upper - 3),
        lambda: least.update(coeffs=least.coeffs * 0.5),
        lambda: least.update(sign="<=", rhs=least.rhs * 1.1),
        lambda: m.add_objective(m.objective.expression, sense="max", overwrite=True),
        add_imports,
        lambda: m.remove_constraints("least"),
    ):
        before = m.objective.value
        edit()
        check(m)
        assert m.objective.value != pytest.approx(before)


def test_it_goes_on_from_the_basis():
    m, options = market(), {"model": SHIPPED_MODEL, "tolerance": 1e-8}
    smm.linopy.solve(m, **options)
    cold, demand = m.solver.result.steps.total, m.constraints["demand"]
    demand.update(rhs=demand.rhs + 0.1)
    check(m, time_limit=60, **options)
    assert m.solver.result.steps.total < cold / 3


def test_one_solver_serves_two_models():
    first, second, solver = market(), market("max", seed=1), smm.linopy.SMM()
    for m in (first, first, second):
        solver.solve(m, assign=True)
    expected = answer(second)
    check(first)
    check(second)
    assert answer(second) == pytest.approx(expected, nan_ok=True)


def one_variable():
    m = linopy.Model()
    m.add_objective(2 * m.add_variables(lower=1, name="x"))
    return m


def test_a_model_without_an_optimum_keeps_no_old_answer():
    m = one_variable()
    x = m.variables["x"]
    for edit, undo, condition in (
        (
            lambda: m.add_constraints(x <= 0, name="c"),
            lambda: m.remove_constraints("c"),
            "infeasible",
        ),
        (lambda: x.update(lower=-np.inf), lambda: x.update(lower=1), "unbounded"),
    ):
        edit()
        assert smm.linopy.solve(m) == ("warning", condition)
        assert np.isnan(m.objective.value)
        assert "solution" not in x.data
        undo()
        assert smm.linopy.solve(m) == OPTIMAL
        assert (m.objective.value, x.solution.item()) == (2, 1)


def test_a_model_without_an_objective_is_refused_as_linopy_does():
    with pytest.raises(ValueError, match="No objective"):
        smm.linopy.solve(linopy.Model())


def test_terms_without_a_coefficient_are_absent_as_for_highs():
    m = market()
    least = m.constraints["least"]
    least.update(coeffs=least.coeffs.where(least.coeffs < 0.95))
    check(m)


@pytest.mark.parametrize(
    ("edit", "words"),
    [
        (lambda m, x: m.add_variables(binary=True, name="on"), "on is binary"),
        (lambda m, x: m.add_variables(integer=True, name="units"), "units is integer"),
        (lambda m, x: m.add_variables(1, 2, name="s", semi_continuous=True), "s is semi-cont"),
        (lambda m, x: m.add_objective(x * x, overwrite=True), "objective is quadratic"),
        (
            lambda m, x: m.add_sos_constraints(
                m.add_variables(0, 1, coords=[pd.RangeIndex(2, name="i")], name="s"), 1, "i"
            ),
            "s is a special ordered set",
        ),
    ],
)
def test_what_is_not_linear_is_refused_by_name(edit, words):
    m = one_variable()
    smm.linopy.solve(m)
    edit(m, m.variables["x"])
    with pytest.raises(smm.Error, match=words):
        smm.linopy.solve(m)


def test_limits_and_options_reach_the_solver():
    m = market()
    assert smm.linopy.solve(m, time_limit=0) == ("warning", "time_limit")
    assert smm.linopy.solve(m, step_limit=1) == ("warning", "iteration_limit")
    for name, value in (("tolerance", -1), ("model", "no such model")):
        with pytest.raises(smm.Error, match=name):
            smm.linopy.solve(m, **{name: value})
    with pytest.raises(TypeError, match="presolve"):
        smm.linopy.solve(m, presolve="on")
    check(m)


def test_every_status_has_a_condition():
    assert smm.linopy._CONDITIONS.keys() == set(get_args(Status))
    for condition in smm.linopy._CONDITIONS.values():
        linopy.constants.TerminationCondition(condition)


def test_a_solved_model_can_be_saved_and_solved_again(tmp_path):
    m = market("max")
    smm.linopy.solve(m)
    m.to_netcdf(tmp_path / "m.nc")
    for other in (
        linopy.read_netcdf(tmp_path / "m.nc"),
        pickle.loads(pickle.dumps(m)),
        copy.deepcopy(m),
    ):
        assert smm.linopy.solve(other) == OPTIMAL
        assert answer(other) == pytest.approx(answer(m), nan_ok=True)
    assert smm.Solver(smm.linopy.problem_of(m)).solve().objective == pytest.approx(
        m.objective.value
    )


@pytest.fixture
def network():
    """A congested ring with a battery, a store, wind to be built and a cap on emissions."""
    pypsa = pytest.importorskip("pypsa")
    pypsa.options.general.allow_network_requests = False
    rng, n, buses = np.random.default_rng(3), pypsa.Network(), ["a", "b", "c"]
    n.set_snapshots(range(8))
    n.snapshot_weightings.loc[:, :] = 3.0

    def series(low, high, names):
        return pd.DataFrame(rng.uniform(low, high, (8, len(names))), n.snapshots, names)

    n.add("Carrier", ["AC", "gas"], co2_emissions=[0, 0.4])
    n.add("Bus", buses)
    n.add("Line", buses, bus0=buses, bus1=["b", "c", "a"], x=[0.1, 0.2, 0.15], r=0.01, s_nom=25)
    n.add("Load", buses, bus=buses, p_set=series(20, 90, buses))
    costs = series(20, 90, buses)
    n.add("Generator", buses, bus=buses, carrier="gas", p_nom=120, marginal_cost=costs)
    wind = {"p_nom": 10, "p_nom_extendable": True, "p_max_pu": rng.uniform(0, 1, 8)}
    n.add("Generator", "wind", bus="a", capital_cost=700, **wind)
    battery = {"efficiency_store": 0.9, "standing_loss": 0.01, "cyclic_state_of_charge": True}
    n.add("StorageUnit", "battery", bus="b", p_nom=20, max_hours=4, **battery)
    n.add("Store", "tank", bus="c", e_nom=40, e_cyclic=True, standing_loss=0.02)
    n.add("GlobalConstraint", "co2", sense="<=", constant=1150)
    return n


CONSTANT = {"include_objective_constant": True}


def results(n):
    tables = (
        n.buses_t.marginal_price,
        n.generators_t.p,
        n.generators.p_nom_opt,
        n.lines_t.p0,
        n.lines_t.mu_upper,
        n.storage_units_t.state_of_charge,
        n.stores_t.e,
        n.global_constraints.mu,
    )
    return np.hstack([n.objective, n.objective_constant, *(t.to_numpy().ravel() for t in tables)])


def test_pypsa_gets_the_results_of_highs_also_after_a_new_load(network):
    def cap(n, snapshots):
        output = n.model["Generator-p"].sel(name="b", snapshot=snapshots)
        n.model.add_constraints(output.sum() <= 200, name="cap")

    peer, steps = network.copy(), []
    keywords = {"extra_functionality": cap, "assign_all_duals": True, **CONSTANT}
    for _ in range(2):
        assert peer.optimize(**keywords, **HIGHS) == OPTIMAL
        assert smm.linopy.optimize(network, tolerance=1e-8, **keywords) == OPTIMAL
        assert results(network) == pytest.approx(results(peer), abs=1e-5)
        steps.append(network.model.solver.result.steps.total)
        for n in (network, peer):
            n.loads_t.p_set["a"] += 2
    assert steps[1] < steps[0] / 3
    assert network.storage_units_t.state_of_charge["battery"].max() > 1
    assert network.buses_t.marginal_price.std(axis=1).max() > 1


def test_pypsa_keeps_no_old_prices_at_a_limit(network):
    with pytest.raises(smm.Error, match="no model"):
        smm.linopy.solve_model(network)
    assert smm.linopy.optimize(network, network.snapshots[:7], walk="primal", **CONSTANT) == OPTIMAL
    least, m = network.objective, network.model
    m.add_objective(m.objective.expression, sense="max", overwrite=True)
    assert smm.linopy.solve_model(network, walk="primal", step_limit=2) == ("ok", "iteration_limit")
    assert network.objective > least
    assert network.buses_t.marginal_price.iloc[:7].isna().all(axis=None)
    assert network.global_constraints.mu.isna().all()
    assert not network.generators_t.p.iloc[7].fillna(0).any()


def test_pypsa_refuses_a_load_on_an_unknown_bus(network):
    network.loads.loc["a", "bus"] = "nowhere"
    with pytest.raises(ValueError, match="buses"):
        smm.linopy.optimize(network, **CONSTANT)
