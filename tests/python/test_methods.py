"""The option method, and the result's word for what ran."""

import pickle
import re
import time

import pytest

import smm

PROBLEM = smm.Problem([-3, -2], [[1, 1], [1, 3]], row_upper=[4, 7], lower=0)


@pytest.mark.parametrize("method", ["simplex", "interior", "surface"])
def test_the_method_that_is_asked_for_runs(method):
    alone = smm.Solver(PROBLEM, method=method).solve()
    for result in (
        alone,
        pickle.loads(pickle.dumps(alone)),
        *smm.solve_batch([PROBLEM], method=method),
    ):
        assert result.method.startswith(method)
        assert result.objective == pytest.approx(-12)


def test_another_word_is_refused():
    with pytest.raises(smm.Error, match='automatic, simplex, interior or surface, not "highs"'):
        smm.Solver([1], [[1]], method="highs")


def test_the_log_has_the_plan_a_line_a_second_and_the_end(capfd):
    solver = smm.Solver(PROBLEM, method="surface", log=True)
    result = solver.solve(callback=lambda at: time.sleep(1.0 if at.steps.total == 0 else 0.0))
    out, log = capfd.readouterr()
    plan, progress, *_, end = log.splitlines()
    assert out == ""
    assert plan == "smm: 2 rows, 2 columns, 4 entries: surface, from the plain start"
    assert re.fullmatch(r"smm: \d+ s, 0 steps: surface, 2 infeasibilities", progress)
    assert end.endswith(f"{result.steps.total} steps: optimal, objective -12")
