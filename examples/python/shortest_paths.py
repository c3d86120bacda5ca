"""Trains a predictor of travel times by the routes that it leads to.

The times of a grid's roads depend on features, such as the weather, in a way that a linear model
cannot fit. Least squares spreads its errors evenly. SPO+ puts them where they change no route.
The data follow Elmachtoub and Grigas, "Smart Predict, then Optimize" (2022).

    python shortest_paths.py [PICTURE.png]
"""

import sys
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import torch
from scipy import sparse
from torch import Tensor

import smm.torch

FEATURES = 5
BATCH = 32
# Of predicted times, true times and the best routes.
Loss = Callable[[Tensor, Tensor, Tensor], Tensor]


def grid(size: int) -> smm.Problem:
    """One unit flows from the north-west corner to the south-east, along roads east and south."""
    line, same = sparse.eye(size, size - 1) - sparse.eye(size, size - 1, -1), sparse.eye(size)
    roads = sparse.hstack([sparse.kron(same, line), sparse.kron(line, same)])
    supply = np.r_[1, np.zeros(size * size - 2), -1]
    return smm.Problem(np.ones(roads.shape[1]), roads, supply, supply, lower=0)


@dataclass
class Days:
    features: Tensor
    times: Tensor
    routes: Tensor


def draw(layer: smm.torch.Layer, counts: list[int]) -> list[Days]:
    torch.manual_seed(0)
    effects = torch.randint(2, (FEATURES, layer.problem.c.size)) / FEATURES**0.5
    features = torch.randn(sum(counts), FEATURES)
    times = ((features @ effects + 3) ** 6 + 1) / 3.5**6
    times *= 0.75 + 0.5 * torch.rand_like(times)
    routes, _ = layer(times)
    return [
        Days(*each)
        for each in zip(*(t.split(counts) for t in (features, times, routes)), strict=True)
    ]


class Training:
    def __init__(self, days: Days, loss: Loss) -> None:
        torch.manual_seed(1)
        self.days, self.loss = days, loss
        self.predictor = torch.nn.Linear(FEATURES, days.times.shape[1])
        self.optimiser = torch.optim.Adam(self.predictor.parameters(), lr=0.01)

    def run_epoch(self) -> None:
        days = self.days
        for k in torch.arange(len(days.times)).split(BATCH):
            self.optimiser.zero_grad()
            self.loss(self.predictor(days.features[k]), days.times[k], days.routes[k]).backward()
            self.optimiser.step()

    def regret(self, layer: smm.torch.Layer, days: Days) -> float:
        """By what share its routes take longer than the best."""
        routes, _ = layer(self.predictor(days.features).detach())
        return float((days.times * routes).sum() / (days.times * days.routes).sum() - 1)


def spo_plus(layer: smm.torch.Layer) -> Loss:
    return lambda predicted, true, best: smm.torch.spo_plus(
        layer, predicted, true, solution=best
    ).mean()


def least_squares(predicted: Tensor, true: Tensor, _best: Tensor) -> Tensor:
    return (predicted - true).square().mean()


def regrets(size: int = 10, epochs: int = 30) -> dict[str, list[float]]:
    """On days that the predictors have not seen: before training, and after each epoch."""
    layer = smm.torch.Layer(grid(size))
    seen, unseen = draw(layer, [1000, 1000])
    curves = {}
    for name, loss in ("least squares", least_squares), ("SPO+", spo_plus(layer)):
        training = Training(seen, loss)
        curves[name] = [training.regret(layer, unseen)]
        for _ in range(epochs):
            training.run_epoch()
            curves[name].append(training.regret(layer, unseen))
    return curves


def plot(curves: dict[str, list[float]], picture: str) -> None:
    import matplotlib.pyplot as plt

    figure, axes = plt.subplots(figsize=(6, 3.2), layout="constrained")
    for name, curve in curves.items():
        axes.plot(100 * np.array(curve), label=name)
    axes.set(xlabel="epoch", ylabel="regret on unseen days (%)", ylim=(0, 25))
    axes.set_title("Routes from predicted travel times")
    axes.legend(frameon=False)
    figure.savefig(picture, dpi=90)


if __name__ == "__main__":
    found = regrets()
    for name, curve in found.items():
        print(f"{name}: regret {curve[0]:.1%} before training, {curve[-1]:.1%} after")
    if len(sys.argv) > 1:
        plot(found, sys.argv[1])
