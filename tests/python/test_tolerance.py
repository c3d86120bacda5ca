"""Each way to solve passes the tolerance on, and gives the violation back."""

import pickle

import cvxpy as cp
import pulp
import pytest

import smm

PROBLEM = smm.Problem([1], [[1]], row_lower=2)


def by_cvxpy(tolerance: float, *, at_solve: bool = False) -> smm.Result:
    x = cp.Variable()
    problem = cp.Problem(cp.Minimize(x), [x >= 2])
    if at_solve:
        problem.solve(solver=smm.cvxpy.SMM(), tolerance=tolerance)
    else:
        problem.solve(solver=smm.cvxpy.SMM(tolerance=tolerance))
    return problem.solver_stats.extra_stats


def by_pulp(tolerance: float) -> smm.Result:
    model = pulp.LpProblem()
    x = model.add_variable("x")
    model += x
    model += x >= 2
    solver = smm.pulp.SMM(tolerance=tolerance).copy()
    model.solve(solver)
    return solver.result


WAYS = {
    "arrays": lambda t: smm.Solver([1], [[1]], row_lower=2, tolerance=t).solve(),
    "problem": lambda t: smm.Solver(PROBLEM, tolerance=t).solve(),
    "batch": lambda t: smm.solve_batch([PROBLEM], tolerance=t)[0],
    "linprog": lambda t: smm.linprog([1], [[-1]], [-2], options={"tolerance": t}),
    "scipy": lambda t: smm.linprog([1], [[-1]], [-2], options={"primal_feasibility_tolerance": t}),
    "cvxpy": by_cvxpy,
    "cvxpy's solve": lambda t: by_cvxpy(t, at_solve=True),
    "pulp": by_pulp,
}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("way", WAYS)
def test_the_tolerance_reaches_the_solver(way: str) -> None:
    assert WAYS[way](1e-5).violation == 0
    with pytest.raises(smm.Error, match=r"tolerance must be from 0 to 0\.01, not -1"):
        WAYS[way](-1)


def test_scipys_tolerance_has_no_upper_limit_and_no_twin() -> None:
    assert WAYS["scipy"](0.5).x == [2]
    with pytest.raises(smm.Error, match="not both"):
        smm.linprog([1], options={"tolerance": 0, "primal_feasibility_tolerance": 0})


def test_there_is_no_violation_without_a_point() -> None:
    assert smm.Solver([1], [[1]], row_lower=2, upper=1).solve().violation is None
    assert smm.linprog([1], [[1]], [-1]).violation is None


def test_a_pickled_result_keeps_its_violation() -> None:
    result = smm.Solver(PROBLEM).solve()
    result.violation = 3e-8
    assert pickle.loads(pickle.dumps(result)).violation == 3e-8


def test_a_result_that_was_pickled_without_a_violation_loads() -> None:
    result = smm.Solver(PROBLEM).solve()
    result_type, fields = result.__reduce__()
    twin = result_type(*fields[:14])  # What version 0.2.0 stores.
    assert (twin.objective, twin.scored_steps, twin.violation) == (2, result.scored_steps, None)
