"""smm as a model of PyEPO."""

import numpy as np
import pytest

import smm

pyepo = pytest.importorskip("pyepo")
torch = pytest.importorskip("torch")

from test_torch import optimum_by_highs, random_problem  # noqa: E402


@pytest.mark.parametrize("maximize", [False, True])
@pytest.mark.parametrize("processes", [1, 2])
def test_pyepos_dataset_loss_and_regret(maximize, processes):
    problem, rng = random_problem(0, maximize), np.random.default_rng(1)
    model, costs = smm.pyepo.Model(problem), rng.normal(size=(6, 8)).astype(np.float32)
    dataset = pyepo.data.dataset.optDataset(model, costs, costs)
    best = np.array([optimum_by_highs(problem, cost) for cost in costs])
    _, true, solutions, objectives = next(iter(torch.utils.data.DataLoader(dataset, 6)))
    np.testing.assert_allclose(solutions, best, atol=1e-5)
    np.testing.assert_allclose(objectives.ravel(), (costs * best).sum(1), atol=1e-5)

    predicted = true.flip(0)
    loss = pyepo.func.SPOPlus(model, processes=processes)(predicted, true, solutions, objectives)
    expected = smm.torch.spo_plus(smm.torch.Layer(problem), predicted, true).mean()
    torch.testing.assert_close(loss, expected)
    regret = pyepo.metric.calRegret(model, costs[1], costs[0], costs[0] @ best[0])
    assert regret == pytest.approx(abs(costs[0] @ (best[1] - best[0])), 1e-5)


def test_an_added_constraint_leaves_the_first_model_as_it_is():
    problem = smm.Problem([0, 0], [[1, 1]], row_upper=4, lower=0, maximize=True)
    model = smm.pyepo.Model(problem)
    tighter = model.addConstr([1, 0], 1)
    rebuilt = type(tighter)(**tighter.get_config())
    for each, expected in (tighter, 9), (rebuilt, 9), (model, 12):
        each.setObj([3, 2])
        assert each.solve()[1] == pytest.approx(expected)
    with pytest.raises(smm.Error, match="no optimum: its status is infeasible"):
        model.addConstr([1, 1], -1).solve()
