"""smm as a layer of PyTorch."""

import copy
import runpy

import numpy as np
import pytest
from oracle import ROOT, highs_of, verdict_of
from scipy import sparse

import smm

torch = pytest.importorskip("torch")
VECTORS = ("c", "row_lower", "row_upper", "lower", "upper")


def random_problem(seed, maximize=False, rows=6, columns=8, density=1.0):
    """Its data are in general position, so that its optimum is not degenerate."""
    rng = np.random.default_rng(seed)
    A = rng.normal(size=(rows, columns)) * (rng.random((rows, columns)) < density)
    A *= 10 ** rng.uniform(-1, 1, (rows, 1))
    sides = [sign * rng.uniform(0.5, 1, size) for size in (rows, columns) for sign in (-1, 1)]
    A = A if density == 1 else sparse.csr_array(A)
    return smm.Problem(rng.normal(size=columns), A, *sides, maximize=maximize, offset=3)


def scenarios_of(problem, count):
    torch.manual_seed(0)
    own = [torch.tensor(getattr(problem, name)) for name in VECTORS]
    return [(v * (1 + 0.3 * torch.rand(count, len(v)))).requires_grad_() for v in own]


def optimum_by_highs(problem, cost):
    highs = highs_of(problem)
    highs.changeColsCost(len(cost), np.arange(len(cost)), cost)
    assert verdict_of(highs) == "optimal"
    return np.array(highs.getSolution().col_value)


@pytest.mark.parametrize("maximize", [False, True])
@pytest.mark.parametrize("shape", [(6, 8, 1.0), (30, 4, 1.0), (40, 60, 0.08)])
def test_the_gradients_are_those_of_finite_differences(maximize, shape):
    problem = random_problem(0, maximize, *shape)
    layer = smm.torch.Layer(problem)
    assert torch.autograd.gradcheck(layer, scenarios_of(problem, 2), fast_mode=shape[0] > 30)


@pytest.mark.parametrize("maximize", [False, True])
def test_an_equality_passes_its_gradient_to_the_tensor_of_both_sides(maximize):
    problem = random_problem(1, maximize)
    layer = smm.torch.Layer(problem)
    sides = 0.1 * torch.rand(3, 6, dtype=torch.double, generator=torch.Generator().manual_seed(0))
    assert torch.autograd.gradcheck(
        lambda b: layer(row_lower=b, row_upper=b), sides.requires_grad_()
    )


def test_at_a_degenerate_vertex_the_gradient_is_that_of_one_basis():
    layer = smm.torch.Layer(smm.Problem([1.0], [[1.0], [1.0]], row_upper=1, maximize=True))
    sides = torch.ones(2, requires_grad=True)
    layer(row_upper=sides)[0].sum().backward()
    assert sorted(sides.grad.tolist()) == [0, 1]


def test_tensors_broadcast_and_keep_their_type():
    problem = random_problem(2)
    costs = torch.randn(2, 3, 8, generator=torch.Generator().manual_seed(0))
    sides = torch.tensor(problem.row_upper, dtype=torch.float, requires_grad=True)
    x, objective = smm.torch.Layer(problem)(costs, row_upper=sides)
    assert (x.shape, objective.shape, x.dtype) == ((2, 3, 8), (2, 3), torch.float)
    expected = optimum_by_highs(problem, costs[1, 2].double().numpy())
    np.testing.assert_allclose(x[1, 2].detach(), expected, atol=1e-5)
    assert objective[1, 2].item() == pytest.approx(3 + costs[1, 2].numpy() @ expected, abs=1e-5)
    objective.sum().backward()
    assert sides.grad.shape == (6,)
    assert sides.grad.max() <= 0 < -sides.grad.min()


def test_no_input_is_rounded_to_the_type_of_another():
    layer = smm.torch.Layer(smm.Problem([1.0, 1.0], [[1.0, 0.0]], upper=[None, 0], maximize=True))
    x, _ = layer(torch.ones(2, dtype=torch.double), row_upper=[0.1])
    assert x[0].item() == 0.1
    x, objective = layer(torch.ones(2).bfloat16(), row_upper=[259], upper=torch.tensor([999, -258]))
    assert (objective.item(), x.dtype) == (1, torch.bfloat16)


def test_half_precision_overflows_only_where_the_loss_does():
    layer = smm.torch.Layer(smm.Problem([1e6], [[1.0]], row_upper=1, maximize=True))
    sides = torch.ones(2, 1, dtype=torch.half, requires_grad=True)
    x, _ = layer(row_upper=sides)
    x *= 2
    x.backward(torch.tensor([[1], [torch.inf]], dtype=torch.half))
    assert sides.grad[0].item() == 2
    assert sides.grad[1].isnan()


def test_an_empty_batch_has_an_empty_gradient():
    sides = torch.ones(0, 6, requires_grad=True)
    smm.torch.Layer(random_problem(0))(row_upper=sides)[0].sum().backward()
    assert sides.grad.shape == (0, 6)


def test_the_losses_broadcast_and_reach_only_the_prediction():
    problem = random_problem(6)
    layer, (true, _, sides, *_) = smm.torch.Layer(problem), scenarios_of(problem, 3)
    predicted = torch.ones(8, dtype=torch.double, requires_grad=True)
    best, _ = layer(true, row_upper=sides)
    spo = smm.torch.spo_plus(layer, predicted, true, solution=best, row_upper=sides)
    noisy = smm.torch.perturbed_fenchel_young(
        layer, predicted, best, samples=3, sigma=1e-12, row_upper=sides
    )
    torch.testing.assert_close(noisy, (best - layer(predicted, row_upper=sides)[0]).sum(1))
    (spo + noisy).sum().backward()
    assert predicted.grad.any()
    assert true.grad is sides.grad is None


def test_an_earlier_call_still_has_its_gradient_after_a_later_one():
    problem = random_problem(3)
    layer, vectors = smm.torch.Layer(problem), scenarios_of(problem, 4)
    expected = torch.autograd.grad(layer(*vectors)[0].square().sum(), vectors[1:])
    x, _ = layer(*vectors)
    layer(-vectors[0])
    found = torch.autograd.grad(x.square().sum(), vectors[1:])
    torch.testing.assert_close(found, expected)


def test_a_network_with_a_layer_can_be_copied_and_saved(tmp_path):
    layer, costs = smm.torch.Layer(random_problem(4)), torch.ones(8)
    torch.save(layer, tmp_path / "layer.pt")
    for other in copy.deepcopy(layer), torch.load(tmp_path / "layer.pt", weights_only=False):
        torch.testing.assert_close(other(costs), layer(costs))


def test_a_scenario_without_an_optimum_is_named():
    layer = smm.torch.Layer(smm.Problem([1.0], [[1.0]], row_lower=0, upper=1))
    with pytest.raises(smm.Error, match="scenario 1 has no optimum: its status is infeasible"):
        layer(row_lower=torch.tensor([[0.5], [2.0], [3.0]]))
    with pytest.raises(smm.Error, match="scenario 2"):
        layer(torch.tensor([[1.0], [1.0], [torch.nan]]))
    with pytest.raises(smm.Error, match=r"scenario \(1, 0\) has"):
        layer(row_lower=torch.tensor([[[0.5]], [[2.0]]]))
    with pytest.raises(smm.Error, match="no scenarios"):
        layer()


@pytest.mark.parametrize("maximize", [False, True])
def test_spo_plus_is_the_papers_loss_with_its_subgradient(maximize):
    problem, sign = random_problem(5, maximize), -1 if maximize else 1
    torch.manual_seed(0)
    predicted, true = torch.randn(2, 5, 8, dtype=torch.double)
    loss = smm.torch.spo_plus(smm.torch.Layer(problem), predicted.requires_grad_(), true)
    loss.sum().backward()
    for k, (p, c) in enumerate(zip(predicted.detach().numpy(), true.numpy(), strict=True)):
        best, other, chosen = (optimum_by_highs(problem, cost) for cost in (c, 2 * p - c, p))
        assert loss[k].item() == pytest.approx(sign * ((c - 2 * p) @ other + (2 * p - c) @ best))
        assert loss[k].item() >= sign * c @ (chosen - best) - 1e-9
        np.testing.assert_allclose(predicted.grad[k], 2 * sign * (best - other), atol=1e-8)


@pytest.mark.parametrize("maximize", [False, True])
def test_the_fenchel_young_gradient_is_the_gap_to_the_mean_perturbed_solution(maximize):
    # On the unit box, a column is at its upper bound with the normal distribution's probability.
    box = smm.Problem(np.ones(3), np.ones((1, 3)), lower=0, upper=1, maximize=maximize)
    predicted, wanted = torch.tensor([-1.0, 0.2, 3.0], requires_grad=True), torch.tensor([1, 0, 0])
    seeded = torch.Generator().manual_seed(0)
    smm.torch.perturbed_fenchel_young(
        smm.torch.Layer(box), predicted, wanted, samples=20_000, sigma=2, generator=seeded
    ).backward()
    sign = -1 if maximize else 1
    expected = sign * (wanted - torch.special.ndtr(-sign * predicted.detach() / 2))
    torch.testing.assert_close(predicted.grad, expected, atol=0.015, rtol=0)


def test_in_the_example_spo_plus_leaves_less_regret_than_least_squares():
    curves = runpy.run_path(str(ROOT / "examples/python/shortest_paths.py"))["regrets"](5, 15)
    assert curves["SPO+"][-1] < 0.7 * curves["least squares"][-1] < 0.7 * curves["SPO+"][0]
