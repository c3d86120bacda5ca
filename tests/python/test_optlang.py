"""smm behind optlang."""

import copy
import json
import math
import pickle
import random

import pytest

pytest.importorskip("optlang")

from optlang import glpk_interface
from optlang.tests import abstract_test_cases as cases
from test_solver import SHIPPED_MODEL

import smm
import smm.optlang
from smm.optlang import Constraint, Model, Objective, Variable

pytestmark = pytest.mark.filterwarnings("ignore:Cloning with LP formats:UserWarning")

NEED_INTEGERS = {
    "test_binary_variables",
    "test_implicitly_convert_milp_to_lp",
    "test_integer_batch_duals",
    "test_integer_constraint_dual",
    "test_integer_variable_dual",
    "test_optimize_milp",
}


@pytest.fixture(scope="module")
def core_model(tmp_path_factory):
    """optlang does not ship its test model. It is cobrapy's textbook one, under other names."""
    textbook = pytest.importorskip("cobra.io").load_model("textbook")
    first = textbook.reactions.get_by_any(["PGK", "Biomass_Ecoli_core"])
    variables = {
        r: Variable("R_" + r.id.replace("core", "core_w_GAM"), *r.bounds)
        for r in dict.fromkeys([*first, *textbook.reactions])
    }
    model = Model(variables=list(variables.values()), objective=Objective(variables[first[1]]))
    for metabolite in textbook.metabolites:
        balance = sum(r.metabolites[metabolite] * variables[r] for r in metabolite.reactions)
        model.add(Constraint(balance, 0, 0, name="M_" + metabolite.id.replace("__", "_")))
    path = tmp_path_factory.mktemp("optlang") / "model.json"
    path.write_text(json.dumps(model.to_json()))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(cases, "TESTMODELPATH", str(path))
        yield


def for_smm(base, **members):
    """optlang's cases, less its empty placeholders and those that solve with integers."""
    left_out = {*base.__abstractmethods__, *NEED_INTEGERS, "test_magic"}
    members = dict.fromkeys(left_out) | members | {"interface": smm.optlang, "__module__": __name__}
    return pytest.mark.usefixtures("core_model")(type(base.__name__, (base,), members))


TestVariable = for_smm(cases.AbstractVariableTestCase)
TestConstraint = for_smm(cases.AbstractConstraintTestCase)
TestObjective = for_smm(cases.AbstractObjectiveTestCase, setUp=cases.AbstractModelTestCase.setUp)
TestModel = for_smm(cases.AbstractModelTestCase)
TestConfiguration = for_smm(cases.AbstractConfigurationTestCase)


def workshop(interface=smm.optlang, sign=1):
    """The optimum is 11 times the sign, at (3, 1)."""
    x, y = interface.Variable("x", lb=0, ub=3), interface.Variable("y", lb=0)
    model = interface.Model(variables=[x, y])
    model.add(interface.Constraint(x + y, ub=4, name="wood"))
    model.add(interface.Constraint(x + 3 * y, ub=7, name="hours"))
    direction = "max" if sign > 0 else "min"
    model.objective = interface.Objective(sign * (3 * x + 2 * y), direction=direction)
    return model, x, y


def optimum(model):
    assert model.optimize() == "optimal"
    return pytest.approx(model.objective.value)


@pytest.mark.parametrize("sign", [1, -1])
def test_values_and_signs_are_those_of_glpk(sign):
    ours, theirs = (workshop(each, sign)[0] for each in (smm.optlang, glpk_interface))
    assert optimum(ours) == optimum(theirs).expected == 11 * sign
    assert ours.shadow_prices == pytest.approx({"wood": 2 * sign, "hours": 0})
    for name in ("primal_values", "reduced_costs", "constraint_values", "shadow_prices"):
        assert getattr(ours, name) == pytest.approx(dict(getattr(theirs, name)))


def edit(model, interface, rng, name):
    """One random change. It depends only on the generator and the names in the model."""

    def sides():
        lower = rng.randint(-6, 1)
        upper = lower + rng.choice([0, 3, 6, 9, 12])
        lower, upper = (None if rng.random() < 0.15 else side for side in (lower, upper))
        return {"lb": lower, "ub": upper}

    def terms():
        chosen = rng.sample(list(model.variables), min(3, len(model.variables)))
        return {variable: rng.randint(-3, 3) for variable in chosen}

    def expression():
        return sum(value * variable for variable, value in terms().items())

    kind = rng.randrange(12)
    if kind < 2 or len(model.variables) < 2:
        model.add(interface.Variable(name, **sides()))
    elif kind == 2 or not model.constraints:
        model.add(interface.Constraint(expression(), **sides(), name=name))
    elif kind == 3:
        model.remove(rng.choice(model.variables))
    elif kind == 4:
        model.remove(row := rng.choice(model.constraints))
        if rng.random() < 0.3:
            model.add(row)
    elif kind == 5:
        rng.choice(model.variables).set_bounds(**sides())
    elif kind == 6:
        row = rng.choice(model.constraints)
        row.ub = None
        row.lb, row.ub = sides().values()
    elif kind == 7:
        rng.choice(model.constraints).set_linear_coefficients(terms())
    elif kind == 8:
        model.objective.set_linear_coefficients(terms())
    elif kind == 9:
        model.objective = interface.Objective(expression(), direction=rng.choice(["min", "max"]))
    elif kind == 10:
        model.objective.direction = rng.choice(["min", "max"])
    else:
        rng.choice(model.variables).set_bounds(0, 0)


def assert_duals_prove_the_optimum(model):
    costs = model.objective.get_linear_coefficients(model.variables)
    for row in model.constraints:
        for variable, value in row.get_linear_coefficients(model.variables).items():
            costs[variable] -= value * row.dual
    assert costs == pytest.approx({each: each.dual for each in costs}, abs=1e-7)
    for line in [*model.variables, *model.constraints]:
        if abs(line.dual) > 1e-7:
            is_upper = (line.dual > 0) == (model.objective.direction == "max")
            assert line.primal == pytest.approx(line.ub if is_upper else line.lb, abs=1e-7)


@pytest.mark.parametrize("seed", range(20))
def test_random_edits_give_the_answers_of_glpk(seed):
    rng, ours, theirs = random.Random(seed), Model(), glpk_interface.Model()
    for step in range(120):
        draw = rng.random()
        edit(ours, smm.optlang, random.Random(draw), f"n{step}")
        edit(theirs, glpk_interface, random.Random(draw), f"n{step}")
        if rng.random() < 0.02:
            ours = pickle.loads(pickle.dumps(ours))
        if rng.random() < 0.5:
            # GLPK's objective keeps removed variables until this, and its basis may not fit.
            theirs.objective.set_linear_coefficients({})
            fresh = glpk_interface.Model.clone(theirs)
            fresh.configuration.presolve = False
            assert ours.optimize() == fresh.optimize()
            if ours.status == "optimal":
                assert ours.objective.value == pytest.approx(fresh.objective.value, abs=1e-7)
                assert_duals_prove_the_optimum(ours)


def test_the_solver_and_its_basis_last_through_edits():
    model, x, y = workshop()
    assert optimum(model) == 11
    assert model.result.steps.total > 0
    solver = model.problem._kept.solver
    x.ub, model.configuration.timeout = 3.5, 100
    model.add([Constraint(x - y, ub=50), Variable("z", 0, 1)])
    model.remove("hours")
    assert optimum(model) == 11.5
    assert model.result.steps.total == 0
    assert model.problem._kept.solver is solver


def test_every_status_is_mapped():
    assert set(smm.optlang.STATUSES) == set(smm._results.Status.__args__)
    assert [*smm.optlang.STATUSES.values()].count("optimal") == 1


@pytest.mark.parametrize(
    ("name", "value", "status"),
    [("timeout", 0, "time_limit"), ("options", {"step_limit": 0}, "iteration_limit")],
)
def test_limits(name, value, status):
    model, _, _ = workshop()
    before = getattr(model.configuration, name)
    setattr(model.configuration, name, value)
    assert model.optimize() == copy.deepcopy(model).optimize() == status
    setattr(model.configuration, name, before)
    assert optimum(model) == 11


def test_tolerance():
    model, x, y = workshop()
    model.add(Constraint(x + y, lb=4 + 1e-4))
    assert model.optimize() == "infeasible"
    assert math.isnan(x.primal)
    model.configuration.tolerances.feasibility = 1e-3
    assert model.optimize() == Model.clone(model).optimize() == "optimal"


def test_a_learned_model_and_other_options_are_passed():
    model, _, _ = workshop()
    model.configuration.options["model"] = smm.Model(SHIPPED_MODEL)
    assert optimum(model) == optimum(copy.deepcopy(model)).expected == 11
    model.configuration.options["model"] = "no such model"
    with pytest.raises(smm.Error, match="no such model"):
        model.optimize()
    model.configuration.options = {"gap": 1}
    with pytest.raises((smm.Error, TypeError), match="gap"):
        model.optimize()


@pytest.mark.parametrize("kind", ["integer", "binary"])
def test_integers_are_refused_by_name(kind):
    model, _, _ = workshop()
    model.add(Variable("switch", type=kind))
    with pytest.raises(smm.Error, match=f"variable switch is {kind}"):
        model.optimize()
    assert "switch" in str(model)
    model.remove("switch")
    assert optimum(model) == 11


@pytest.mark.parametrize("sloppy", [False, True])
def test_quadratic_terms_are_refused_by_name_and_change_nothing(sloppy):
    model, x, y = workshop()
    with pytest.raises(smm.Error, match=r"constraint disc has the term .*x\*\*2"):
        model.add(Constraint(x**2 + y, ub=1, name="disc", sloppy=sloppy))
    with pytest.raises(smm.Error, match=r"objective has the term .*x\*.*y"):
        model.objective = Objective(x * y, sloppy=sloppy)
    with pytest.raises(smm.Error, match="objective has the term"):
        model.objective *= x
    assert optimum(model) == 11


def test_an_unknown_direction_is_refused():
    with pytest.raises(ValueError, match="maximize"):
        Objective(Variable("x"), direction="maximize")


def test_operators_reach_the_solver():
    model, x, y = workshop()
    model.objective *= 2
    model.objective += 5 - y
    assert optimum(model) == 26
    wood = model.constraints.wood
    wood += x + 1
    assert optimum(model) == 14
    assert wood.primal == pytest.approx(4)
    assert optimum(glpk_interface.Model.clone(model)) == 14


def test_an_operator_does_not_bring_a_removed_variable_back():
    model, x, y = workshop()
    wood = model.constraints.wood
    model.remove(y)
    wood += x
    assert optimum(model) == 6
    assert model.variables.keys() == ["x"]


def test_a_copied_objective_or_constraint_stands_alone():
    model, x, y = workshop()
    model.objective.set_linear_coefficients({x: 4})
    saved, wood = copy.copy(model.objective), copy.copy(model.constraints.wood)
    model.objective = Objective(y)
    model.objective = saved
    wood.ub = 1
    assert optimum(model) == 14


def test_a_variable_has_no_value_before_its_first_solve():
    model, x, _ = workshop()
    assert x.primal is None
    model.optimize()
    model.add(Variable("z"))
    assert math.isnan(model.primal_values["z"])
    assert x.primal == 3


def test_a_model_goes_to_and_from_a_problem_and_the_lp_format():
    model, x, _ = workshop()
    model.objective += 1
    x.name = "tables"
    assert smm.Solver(model.to_problem()).solve().objective == pytest.approx(12)
    assert optimum(Model(problem=model.to_problem())) == 12
    read = Model.from_lp(model.to_lp())
    assert optimum(read) == 12
    assert read.primal_values == pytest.approx({"tables": 3, "y": 1})
