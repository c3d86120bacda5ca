"""The option method, and the result's word for what ran."""

import pickle

import pytest

import smm

PROBLEM = smm.Problem([-3, -2], [[1, 1], [1, 3]], row_upper=[4, 7], lower=0)


@pytest.mark.parametrize("method", ["simplex", "surface"])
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
    with pytest.raises(smm.Error, match='automatic, simplex or surface, not "highs"'):
        smm.Solver([1], [[1]], method="highs")
