"""smm behind Pyomo."""

# ruff: noqa: E402

import inspect
import io
import pickle
import warnings
from typing import get_args

import numpy as np
import pytest

pyo = pytest.importorskip("pyomo.environ")
pytest.importorskip("parameterized")  # For Pyomo's own tests.

from pyomo import gdp
from pyomo.contrib.solver.common import util
from pyomo.contrib.solver.common.factory import SolverFactory
from pyomo.contrib.solver.common.results import TerminationCondition
from test_solver import SHIPPED_MODEL

import smm
import smm.pyomo
from smm._results import Status

with warnings.catch_warnings():
    warnings.filterwarnings("ignore", "Unknown pytest.mark.solver")
    from pyomo.contrib.solver.tests.solvers import test_solvers as suite

QUIET = {"load_solutions": False, "raise_exception_on_nonoptimal_result": False}
NOT_LINEAR = {
    "test_domain_with_integers",
    "test_mutable_quadratic_objective_qp",
    "test_node_limit",
    "test_with_gdp",
}


def original(case):
    """The function that a case of `parameterized` calls."""
    return inspect.unwrap(inspect.getclosurevars(case).nonlocals["func"])


def pyomo_cases():
    """All that Pyomo runs on HiGHS."""
    for group in (suite.TestDualSignConvention, suite.TestSolvers, suite.TestLegacySolverInterface):
        for name, case in vars(group).items():
            if name.endswith("_highs") and (test := original(case)).__name__ not in NOT_LINEAR:
                yield pytest.param(group, test, id=f"{group.__name__}.{test.__name__}")


@pytest.mark.parametrize(("group", "test"), list(pyomo_cases()))
def test_pyomo_own_case(group, test, monkeypatch):
    # Its legacy cases add "_v2" to the name, and would skip a solver that they do not find.
    monkeypatch.setitem(pyo.SolverFactory._cls, "smm_v2", pyo.SolverFactory.get_class("smm"))
    arguments = (group(), "smm", smm.pyomo.SMM, None)
    test(*arguments[: test.__code__.co_argcount])


def dispatch(sense=pyo.minimize, seed=0):
    """Plants and a battery, with parameters in the costs, the bounds, the sides and the matrix."""
    m = pyo.ConcreteModel()
    m.T, m.G = pyo.RangeSet(0, 7), pyo.RangeSet(0, 3)
    m.cost = pyo.Param(m.G, m.T, mutable=True, initialize=0)
    m.size = pyo.Param(m.G, mutable=True, initialize=0)
    m.demand = pyo.Param(m.T, mutable=True, initialize=0)
    m.efficiency = pyo.Param(mutable=True, initialize=0)
    m.p = pyo.Var(m.G, m.T, bounds=lambda m, g, t: (0, m.size[g]))
    m.charge, m.discharge = pyo.Var(m.T, bounds=(0, 9)), pyo.Var(m.T, bounds=(0, 11))
    m.level = pyo.Var(m.T, bounds=(0, 70))
    m.output = pyo.Expression(m.T, rule=lambda m, t: sum(m.p[:, t]))
    m.balance = pyo.Constraint(
        m.T, rule=lambda m, t: m.output[t] + m.discharge[t] - m.charge[t] == m.demand[t]
    )
    m.store = pyo.ConstraintList()
    for t in m.T:  # The inflow makes the duals unique.
        change = 0.37 + m.efficiency * m.charge[t] - m.discharge[t]
        m.store.add(m.level[t] == 0.99 * m.level[(t - 1) % 8] + change)
    m.rules = pyo.Block()
    m.rules.ramp = pyo.Constraint(m.T, rule=lambda _, t: (-7, m.p[0, t] - m.p[0, (t + 3) % 8], 8))
    m.rules.fuel = pyo.Constraint(expr=sum(m.p[1, :]) + 5 <= 4.7 * m.size[1])
    total = sum(m.cost[key] * m.p[key] for key in m.p) + 100 * m.efficiency
    m.objective = pyo.Objective(expr=int(sense) * total, sense=sense)
    m.dual, m.rc = (pyo.Suffix(direction=pyo.Suffix.IMPORT) for _ in range(2))
    draw(m, np.random.default_rng(seed))
    return m


def draw(m, rng):
    m.cost.store_values({(g, t): 10 * g + rng.uniform(5, 25) for g, t in m.cost})
    m.size.store_values({g: rng.uniform(35, 45) for g in m.G})
    m.demand.store_values({t: rng.uniform(30, 100) for t in m.T})
    m.efficiency = rng.uniform(0.8, 0.95)


def answer(m):
    free = [v for v in m.component_data_objects(pyo.Var) if not v.fixed]
    rows = m.component_data_objects(pyo.Constraint, active=True)
    numbers = {"objective": pyo.value(m.objective)} | {v.name: v.value for v in free}
    numbers |= {f"rc of {v.name}": m.rc.get(v, 0) for v in free}
    return numbers | {f"dual of {row.name}": m.dual[row] for row in rows}


def check(solver, m, **keywords):
    """Against a new HiGHS on a copy."""
    peer = m.clone()
    pyo.SolverFactory("highs").solve(peer)
    result = solver.solve(m, **keywords)
    assert answer(m) == pytest.approx(answer(peer), abs=1e-6)
    assert solver.result.objective == pytest.approx(pyo.value(peer.objective))
    return result


@pytest.mark.parametrize("factory", [pyo.SolverFactory, SolverFactory], ids=["legacy", "new"])
@pytest.mark.parametrize("sense", [pyo.minimize, pyo.maximize])
def test_new_parameters_get_the_answers_of_highs(factory, sense):
    m, solver, rng = dispatch(sense), factory("smm"), np.random.default_rng(1)
    for _ in range(4):
        check(solver, m)
        draw(m, rng)


def test_edits_get_the_answers_of_highs():
    m, solver = dispatch(), pyo.SolverFactory("smm")

    def add_imports():
        m.imports = pyo.Var(bounds=(0, 6))
        m.output[2] += m.imports
        m.objective.expr += 3 * m.imports

    def free_without_a_value():
        m.p[1, 2].unfix()
        m.p[1, 2].value = None

    def turn_around():
        m.objective.expr, m.objective.sense = -m.objective.expr, pyo.maximize

    check(solver, m)
    for edit in (
        m.rules.fuel.deactivate,
        m.rules.deactivate,
        m.rules.activate,
        m.rules.fuel.activate,
        lambda: m.p[1, 2].fix(3),
        lambda: m.p[1, 2].fix(13),
        free_without_a_value,
        lambda: m.p[0, 1].setub(12),
        add_imports,
        lambda: m.efficiency.set_value(0),
        lambda: m.efficiency.set_value(0.9),
        turn_around,
        lambda: m.rules.fuel.set_value(sum(m.p[3, :]) >= 3.1 * m.size[3]),
        lambda: m.del_component(m.rules),
    ):
        before = solver.result.objective
        edit()
        check(solver, m)
        assert solver.result.objective != pytest.approx(before)


def test_a_parameter_that_begins_at_zero_keeps_its_term():
    m, solver = dispatch(), pyo.SolverFactory("smm")
    m.efficiency = 0
    m.rules.cap = pyo.Constraint(expr=m.efficiency * (m.p[0, 0] + m.p[0, 1]) / 2 <= 9)
    solver.solve(m)
    m.efficiency = 0.9
    check(solver, m)
    assert m.dual[m.rules.cap] < 0


@pytest.mark.parametrize("factory", [pyo.SolverFactory, SolverFactory], ids=["legacy", "new"])
def test_it_goes_on_from_the_basis(factory):
    m, solver = dispatch(), factory("smm")
    options = {"model": smm.Model(SHIPPED_MODEL), "tolerance": 1e-8}
    check(solver, m, solver_options=options)
    cold = solver.result.steps.total
    check(solver, m, solver_options=options)
    assert solver.result.steps.total == 0
    m.demand[3] = m.demand[3].value + 9
    m.p[3, 0].fix(1)
    check(solver, m, solver_options=options)
    assert solver.result.steps.total < cold / 3


def test_one_solver_serves_two_models_and_their_copies():
    solver, first, second = pyo.SolverFactory("smm"), dispatch(), dispatch(pyo.maximize, seed=2)
    for m in (first, second, first):
        check(solver, m)
    copy = first.clone()
    copy.demand[0] = 20
    check(solver, copy)
    small = one_row()
    solver.solve(small)
    assert pickle.loads(pickle.dumps(small)).x.value == 2


def one_row():
    m = pyo.ConcreteModel()
    m.x, m.y = pyo.Var(bounds=(0, None)), pyo.Var(bounds=(0, 1))
    m.row = pyo.Constraint(expr=m.x + m.y >= 3)
    m.objective = pyo.Objective(expr=m.x)
    return m


@pytest.mark.parametrize(
    ("edit", "condition"),
    [
        (lambda m: m.x.setub(1), "infeasible"),
        (lambda m: m.y.setlb(2), "infeasible"),
        (lambda m: (m.x.fix(0), m.y.fix(0)), "infeasible"),
        (lambda m: m.objective.set_sense(pyo.maximize), "unbounded"),
    ],
)
def test_a_model_without_an_optimum_loads_nothing(edit, condition):
    m, solver = one_row(), pyo.SolverFactory("smm")
    solver.solve(m)
    edit(m)
    result = solver.solve(m, load_solutions=False)
    assert result.solver.termination_condition == condition
    assert len(result.solution) == 0
    with pytest.raises(util.NoFeasibleSolutionError):
        solver.solve(m)
    with pytest.raises(util.NoOptimalSolutionError):
        SolverFactory("smm").solve(m)


def test_a_good_solve_follows_each_failure():
    m, solver = dispatch(), SolverFactory("smm")
    for demand, error in ((1e4, util.NoOptimalSolutionError), (float("nan"), ValueError)):
        m.demand[2] = demand
        with pytest.raises(error):
            solver.solve(m)
        m.demand[2] = 55
        check(solver, m)
    with pytest.raises(TypeError, match="presolve"):
        solver.solve(m, solver_options={"presolve": "on"})
    check(solver, m)


def test_models_without_variables_or_rows():
    m, solver = pyo.ConcreteModel(), SolverFactory("smm")
    assert solver.solve(m).incumbent_objective is None
    m.objective = pyo.Objective(expr=4)
    assert solver.solve(m).incumbent_objective == 4
    m.x = pyo.Var(bounds=(-2, 1))
    m.objective.expr += m.x
    assert solver.solve(m).incumbent_objective == 2
    m.objective.expr = 5
    assert solver.solve(m).incumbent_objective == 5


@pytest.mark.parametrize(
    ("name", "make", "words"),
    [
        ("extra", lambda m: pyo.Constraint(expr=m.x * m.y <= 1), "constraint extra is quadratic"),
        ("extra", lambda m: pyo.Constraint(expr=pyo.exp(m.x) <= 9), "extra is nonlinear"),
        ("extra", lambda m: pyo.Constraint(expr=m.x >= m.n), "variable n is integer"),
        ("extra", lambda m: pyo.SOSConstraint(var=m.z, sos=1), "extra is a special ordered set"),
        ("extra", lambda m: gdp.Disjunction(expr=[[m.x >= 5], [m.x >= 6]]), "extra.* Disjunct"),
        ("extra", lambda m: pyo.LogicalConstraint(expr=m.b), "extra is a LogicalConstraint"),
        ("square", lambda m: pyo.Objective(expr=m.x**2), "objective square is quadratic"),
    ],
)
def test_what_is_not_linear_is_refused_by_name(name, make, words):
    m, solver = one_row(), pyo.SolverFactory("smm")
    m.n, m.z, m.b = pyo.Var(domain=pyo.Integers), pyo.Var([1, 2], bounds=(0, 1)), pyo.BooleanVar()
    solver.solve(m)
    m.add_component(name, make(m))
    if name == "square":
        m.objective.deactivate()
    for each in (solver, solver, SolverFactory("smm")):
        with pytest.raises(util.IncompatibleModelError, match=words):
            each.solve(m)
    m.del_component(name)
    m.del_component("extra_disjuncts")
    m.objective.activate()
    assert solver.solve(m).problem.upper_bound == 2


def test_a_refused_constraint_that_was_added_by_hand_is_not_dropped():
    m, solver = one_row(), SolverFactory("smm")
    solver.set_instance(m)
    m.curve = pyo.Constraint(expr=m.x**2 >= 100)
    solver.add_constraints([m.curve])
    with pytest.raises(util.IncompatibleModelError, match="curve"):
        solver.solve(m)


def test_limits_and_options_reach_the_solver():
    result = pyo.SolverFactory("smm").solve(dispatch(), timelimit=0, load_solutions=False)
    assert result.solver.termination_condition == "maxTimeLimit"
    result = SolverFactory("smm").solve(dispatch(), solver_options={"step_limit": 1}, **QUIET)
    assert result.termination_condition == TerminationCondition.iterationLimit
    for name, value in (("tolerance", -1), ("model", "no such model")):
        solver = pyo.SolverFactory("smm")
        solver.options[name] = value
        with pytest.raises(smm.Error, match=name):
            solver.solve(dispatch())


def test_the_limits_of_one_call_do_not_hold_for_the_next():
    m, solver = dispatch(), pyo.SolverFactory("smm", options={"tolerance": 1e-8})
    solver.solve(m, timelimit=0, options={"step_limit": 0}, load_solutions=False)
    assert pyo.check_optimal_termination(check(solver, m))
    assert dict(solver.options) == {"tolerance": 1e-8}
    solver.options["step_limit"] = 0
    result = solver.solve(dispatch(), options={"tolerance": 1e-7}, load_solutions=False)
    assert result.solver.termination_condition == "maxIterations"


@pytest.mark.parametrize("loads", [True, False])
def test_a_limit_leaves_a_point_and_no_old_duals(loads):
    m, solver = dispatch(), pyo.SolverFactory("smm", options={"walk": "primal"})
    solver.solve(m)
    m.objective.sense = pyo.maximize
    result = solver.solve(m, options={"step_limit": 1}, load_solutions=loads)
    if not loads:
        m.solutions.load_from(result)
    assert result.solver.termination_condition == "maxIterations"
    assert result.problem.lower_bound == pytest.approx(pyo.value(m.objective))
    assert len(m.dual) == len(m.rc) == 0


def test_every_status_has_a_condition():
    assert smm.pyomo._CONDITIONS.keys() == set(get_args(Status))


def test_tee_shows_the_log(capfd):
    m, solver, stream = dispatch(), pyo.SolverFactory("smm"), io.StringIO()
    solver.solve(m)
    assert capfd.readouterr() == ("", "")
    solver.solve(dispatch(), tee=True)
    assert "optimal" in capfd.readouterr().out
    result = SolverFactory("smm").solve(m, tee=stream)
    assert "optimal" in stream.getvalue()
    assert result.solver_log == stream.getvalue()
    assert capfd.readouterr() == ("", "")


def test_the_problem_has_the_sense_and_the_constant():
    m = dispatch(pyo.maximize)
    pyo.SolverFactory("highs").solve(m)
    result = smm.Solver(smm.pyomo.problem_of(m)).solve()
    assert result.objective == pytest.approx(pyo.value(m.objective))
