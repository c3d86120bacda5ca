"""What Python shows of smm's objects, and says to a wrong keyword."""

import numpy as np
import pytest
from test_solver import SHIPPED_MODEL

import smm

WORKSHOP = {"c": [3, 2], "A": [[1, 1], [1, 3]], "row_upper": [4, 7], "lower": 0, "upper": 3}


def test_a_solver_takes_the_sense_and_the_constant():
    assert smm.Solver(**WORKSHOP, maximize=True, offset=5).solve().objective == pytest.approx(16)
    with pytest.raises((TypeError, smm.Error), match="maximize"):
        smm.Solver(smm.Problem(**WORKSHOP), maximize=True)


def test_each_class_says_what_it_holds():
    problem = smm.Problem(**WORKSHOP, maximize=True)
    solver = smm.Solver(problem)
    result = solver.solve()
    batch = solver.solve_many(row_upper=np.array([[4, 7], [2, 7], [-1, 7]]))
    model = smm.Model(SHIPPED_MODEL)
    for each in problem, solver, result, batch, result.basis, model, solver.ranging(), batch.report:
        assert " at 0x" not in repr(each)
    assert "2 rows, 2 columns" in repr(problem)
    assert "optimal, objective 11" in repr(result)
    assert repr(batch) == "<smm.Batch of 3 scenarios, 2 optimal, 1 infeasible>"


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda s: smm.Solver(**WORKSHOP, maximise=True), "'maximise'; did you mean 'maximize'"),
        (lambda s: smm.Problem(**WORKSHOP, b=1), "no keyword 'b'; it has c, A, row_lower"),
        (lambda s: s.solve(timelimit=1), "'timelimit'; did you mean 'time_limit'"),
        (lambda s: s.update(row_uper=1), "'row_uper'; did you mean 'row_upper'"),
        (lambda s: s.solve_many(thread=1), "'thread'; did you mean 'threads'"),
    ],
)
def test_a_wrong_keyword_gets_one_line(call, message):
    with pytest.raises(TypeError, match=message) as raised:
        call(smm.Solver(**WORKSHOP))
    assert "\n" not in str(raised.value)
