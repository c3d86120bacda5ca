"""smm behind CVXPY and PuLP."""

import inspect
import pickle
import subprocess
import sys

import cvxpy as cp
import numpy as np
import pulp
import pytest
from cvxpy.tests.solver_test_helpers import StandardTestLPs
from test_solver import SHIPPED_MODEL

import smm


def test_smm_itself_loads_no_host():
    hosts = {"cobra", "cvxpy", "linopy", "optlang", "pulp", "pyepo", "pyomo", "torch"}
    code = f"import sys, smm; print({hosts} & sys.modules.keys())"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"


@pytest.mark.parametrize(
    ("back_end", "missing", "message"),
    [
        ("cvxpy", "cvxpy", "smm.cvxpy needs cvxpy: pip install cvxpy"),
        ("cvxpy", "cvxpy.error", "cvxpy.error"),
        ("pulp", "pulp", "smm.pulp needs pulp: pip install pulp"),
        ("pulp", "pulp.constants", "pulp.constants"),
        *(
            (host, host, f"smm.{host} needs {host}: pip install {host}")
            for host in ("cobra", "linopy", "optlang", "pyepo", "torch")
        ),
    ],
)
def test_a_back_end_names_the_module_that_is_missing(back_end, missing, message):
    code = f"import sys; sys.modules['{missing}'] = None; import smm.{back_end}"
    run = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=False)
    assert message in run.stderr.splitlines()[-1]


@pytest.mark.parametrize("name", [*range(7), "bound_attr"])
def test_cvxpy_standard_lp(name):
    helper = getattr(StandardTestLPs, f"test_lp_{name}")(smm.cvxpy.SMM())
    assert helper.prob.solver_stats.solver_name == "SMM"


class Family:
    """Parameters in the cost, the sides and the matrix."""

    def __init__(self):
        self.rng = np.random.default_rng(10)
        self.x = cp.Variable(8, bounds=[-2, 2])
        self.parameters = cost, side, row = cp.Parameter(8), cp.Parameter(30), cp.Parameter(8)
        rows = [self.rng.normal(size=(30, 8)) @ self.x <= side, row @ self.x == 0.1, self.x >= -1]
        self.problem = cp.Problem(cp.Maximize(cost @ self.x + 3), rows)

    def draw(self):
        return {each: self.rng.uniform(1, 2, each.shape) for each in self.parameters}

    def move(self):
        for parameter, value in self.draw().items():
            parameter.value = value
        return self.problem


def test_cvxpy_gets_the_values_and_duals_that_highs_gives():
    family = Family()
    peer = cp.Problem(family.problem.objective, family.problem.constraints)
    for _ in range(5):
        answers = []
        for problem, solver in (
            (family.move(), smm.cvxpy.SMM(model=SHIPPED_MODEL)),
            (peer, cp.HIGHS),
        ):
            value = problem.solve(solver=solver)
            duals = [each.dual_value for each in problem.constraints]
            answers.append(np.hstack([value, problem.solution.opt_val, family.x.value, *duals]))
        assert answers[0] == pytest.approx(answers[1], abs=1e-7)


def test_cvxpy_goes_on_from_the_basis_even_with_a_new_solver_object():
    family = Family()
    problem = family.move()
    problem.solve(solver=smm.cvxpy.SMM())
    family.parameters[1].value = family.parameters[1].value + 1e-6
    problem.solve(solver=smm.cvxpy.SMM())
    assert (problem.solver_stats.extra_stats.start, problem.solver_stats.num_iters) == (
        "previous",
        0,
    )
    problem.solve(solver=smm.cvxpy.SMM(), warm_start=False)
    assert problem.solver_stats.extra_stats.start != "previous"


def test_cvxpy_keeps_the_basis_under_a_changing_limit():
    problem = Family().move()
    for limit in (60, 50):
        problem.solve(solver=smm.cvxpy.SMM(), time_limit=limit)
    assert problem.solver_stats.extra_stats.start == "previous"


def test_a_solved_cvxpy_problem_can_be_pickled():
    x = cp.Variable(2)
    problem = cp.Problem(cp.Minimize(cp.sum(x)), [x >= [1, 2]])
    # What CVXPY 1.10 compiles here by default cannot be pickled, whatever the solver.
    problem.solve(solver=smm.cvxpy.SMM(), canon_backend="SCIPY")
    twin = pickle.loads(pickle.dumps(problem))
    assert twin.value == pytest.approx(3)
    assert twin.solve(solver=smm.cvxpy.SMM()) == pytest.approx(3)


@pytest.mark.parametrize(
    ("instance", "cause"),
    [
        ({"side": 1}, "instance 0: 'side' is not a Parameter of this problem"),
        ({cp.Parameter(): 1}, "is not a Parameter of this problem"),
        ([1, 2], "instance 0 is a list, not a dict"),
    ],
)
def test_cvxpy_learns_only_from_the_problems_parameters(instance, cause):
    with pytest.raises(smm.Error, match=cause):
        smm.cvxpy.learn(Family().move(), [instance])


def test_cvxpy_solves_with_what_it_has_learned():
    family = Family()
    problem, (_, side, _) = family.move(), family.parameters
    before = side.value.copy()
    instances = [{side: family.draw()[side]} for _ in range(300)]
    model = smm.cvxpy.learn(problem, instances, seconds=0.5, quiet=True)
    solver = smm.cvxpy.SMM(model=model)
    np.testing.assert_array_equal(side.value, before)
    value = problem.solve(solver=solver)
    assert model.report["scenarios"] == len(instances)
    assert value == pytest.approx(problem.solve(solver=cp.HIGHS))
    with pytest.raises(smm.Error, match="change the matrix"):
        smm.cvxpy.learn(problem, [family.draw(), family.draw()])


@pytest.mark.parametrize("limit", [{"time_limit": 0}, {"step_limit": 0}])
def test_cvxpy_stops_at_a_limit_and_goes_on(limit):
    problem = Family().move()
    with pytest.warns(UserWarning, match="inaccurate"):
        problem.solve(solver=smm.cvxpy.SMM(), **limit)
    assert problem.status == cp.USER_LIMIT
    assert np.isnan(problem.constraints[0].dual_value).all()
    problem.solve(solver=smm.cvxpy.SMM())
    assert problem.status == cp.OPTIMAL


@pytest.mark.parametrize("atom", [cp.norm1, cp.max, lambda x: cp.sum_largest(x, 2)])
@pytest.mark.parametrize("attributes", [{}, {"nonneg": True}, {"bounds": [1, 9]}])
def test_cvxpy_solves_with_any_solver_after_a_limit_without_a_point(atom, attributes):
    x = cp.Variable(5, **attributes)
    rows = np.random.default_rng(0).uniform(size=(9, 5))
    problem = cp.Problem(cp.Minimize(atom(x)), [rows @ x >= 10])
    values = []
    for solver in (cp.HIGHS, smm.cvxpy.SMM(guide="edge")):
        with pytest.warns(UserWarning, match="inaccurate"):
            problem.solve(solver=smm.cvxpy.SMM(step_limit=0))
        assert (problem.status, problem.solver_stats.extra_stats.feasible) == (cp.USER_LIMIT, False)
        assert list(x.value) == [1 if "bounds" in attributes else 0] * 5
        values.append(problem.solve(solver=solver))
        assert problem.status == cp.OPTIMAL
    assert values[0] == pytest.approx(values[1])


def test_cvxpys_result_has_the_constant():
    x = cp.Variable()
    problem = cp.Problem(cp.Minimize(x + 10), [x >= 1])
    problem.solve(solver=smm.cvxpy.SMM())
    assert problem.solver_stats.extra_stats.objective == problem.solution.opt_val == 11


def test_cvxpy_gets_a_farkas_proof():
    x = cp.Variable()
    problem = cp.Problem(cp.Minimize(x), [x >= 1, 2 * x <= 0])
    assert problem.solve(solver=smm.cvxpy.SMM()) == np.inf
    first, second = (each.dual_value for each in problem.constraints)
    assert first == pytest.approx(2 * second)
    assert first > 0


def test_cvxpy_refuses_what_is_no_linear_program():
    x = cp.Variable(2)
    for objective, cause in [
        (cp.sum_squares(x), "only linear programs"),
        (cp.norm2(x), "only linear programs"),
        (cp.abs(cp.Variable(integer=True)), "mixed-integer"),
    ]:
        with pytest.raises(cp.SolverError, match=cause):
            cp.Problem(cp.Minimize(objective)).solve(solver=smm.cvxpy.SMM())
    with pytest.raises(ValueError, match="no option max_iters"):
        cp.Problem(cp.Minimize(cp.norm1(x))).solve(solver=smm.cvxpy.SMM(), max_iters=3)


def workshop(sense=pulp.LpMaximize, category=pulp.LpContinuous):
    model = pulp.LpProblem("workshop", sense)
    tables, chairs = model.add_variable("tables", 0, 3, category), model.add_variable("chairs", 0)
    rows = [tables + chairs <= 4, -tables - 3 * chairs >= -7]
    model += -sense * (3 * tables + 2 * chairs + 1)
    for row in rows:
        model += row
    return model, tables, chairs, rows


@pytest.mark.parametrize(("sense", "sign"), [(pulp.LpMaximize, 1), (pulp.LpMinimize, -1)])
def test_pulp_gets_duals_in_the_models_own_sense(sense, sign):
    model, tables, chairs, rows = workshop(sense)
    solver = smm.pulp.SMM()
    assert model.solve(solver) == pulp.LpStatusOptimal
    assert solver.result.objective == pytest.approx(12 * sign)
    values = tables.value(), chairs.value(), model.objective.value()
    assert values == pytest.approx((3, 1, 12 * sign))
    assert (tables.dj, chairs.dj) == pytest.approx((sign, 0))
    assert [row.pi for row in rows] == pytest.approx([2 * sign, 0])
    assert [row.slack for row in rows] == pytest.approx([0, -1])


def test_pulp_gets_each_status():
    model, tables, chairs, rows = workshop()
    assert model.solve(smm.pulp.SMM(timeLimit=0, walk="primal").copy()) == pulp.LpStatusNotSolved
    assert (model.sol_status, model.valid()) == (pulp.LpSolutionIntegerFeasible, True)
    model.objective = None
    assert model.solve(smm.pulp.SMM()) == pulp.LpStatusOptimal
    chairs.lowBound = None
    model.setObjective(-1 * chairs)
    assert model.resolve() == pulp.LpStatusUnbounded
    model += tables >= 5
    assert model.solve(smm.pulp.SMM()) == pulp.LpStatusInfeasible
    assert (tables.value(), rows[0].pi) == (None, None)


def test_pulp_refuses_integers_unless_told_to_relax():
    model = workshop(category=pulp.LpInteger)[0]
    with pytest.raises(pulp.PulpSolverError, match="tables is integer"):
        model.solve(smm.pulp.SMM())
    assert model.solve(smm.pulp.SMM(mip=False)) == pulp.LpStatusOptimal


@pytest.mark.filterwarnings("error:SMM")
@pytest.mark.parametrize(
    "peer", ["COIN_CMD", "HiGHS", "HiGHS_CMD", "GLPK_CMD", "SCIP_CMD", "CPLEX_CMD", "GUROBI_CMD"]
)
def test_pulp_takes_the_keywords_of_its_usual_solvers(peer):
    parameters = inspect.signature(getattr(pulp, peer)).parameters.values()
    keywords = {each.name: each.default for each in parameters if each.default is not each.empty}
    assert workshop()[0].solve(smm.pulp.SMM(**keywords)) == pulp.LpStatusOptimal


def test_pulp_warns_of_what_it_ignores_and_refuses_a_typo():
    with pytest.warns(UserWarning, match="SMM ignores options=.'sec 10'.$"):
        solver = smm.pulp.SMM(gapRel=0.5, options=["sec 10"])
    workshop()[0].solve(solver)
    assert solver.result.objective == pytest.approx(12)
    with pytest.raises(TypeError, match="timelimit"):
        smm.pulp.SMM(timelimit=10)


def test_pulp_starts_at_the_variables_values():
    model, tables, chairs, _ = workshop()
    solver = smm.pulp.SMM(warmStart=True).copy()
    model.solve(solver)
    assert solver.result.start != "given"
    tables.setInitialValue(2)
    chairs.varValue, chairs.lowBound = None, 0.5
    model.solve(smm.pulp.SMM(warmStart=True, timeLimit=0, walk="primal"))
    assert (tables.value(), chairs.value()) == pytest.approx((2, 0.5))
    model.solve(solver)
    assert (solver.result.start, solver.result.objective) == ("given", pytest.approx(12))


def test_pulp_keeps_the_problem_and_the_log(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    model = workshop()[0]
    model.solve(smm.pulp.SMM())
    assert not list(tmp_path.iterdir())
    model.solve(smm.pulp.SMM(keepFiles=True, logPath="log.txt").copy())
    kept = smm.read_problem("workshop-pulp.mps")
    assert sorted(kept.column_names) == ["chairs", "tables"]
    assert smm.Solver(kept).solve().objective == pytest.approx(12)
    assert (tmp_path / "log.txt").read_text().startswith("smm: optimal")
