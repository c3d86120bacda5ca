"""A linear program as a layer of PyTorch, and two losses for predicted costs."""

from functools import reduce
from typing import Any, TypeAlias

import numpy as np

from smm._backend import importing, require_optimum
from smm._core import Error, Problem, Solver

with importing("torch", "torch"):
    import torch

__all__ = ["Layer", "perturbed_fenchel_young", "spo_plus"]

Tensor: TypeAlias = torch.Tensor
_VECTORS = ("c", "row_lower", "row_upper", "lower", "upper")
# Of the sides and of the bounds: the place of their vectors, their multipliers, their Basis part.
_WALLS = ((1, "duals", "rows"), (3, "reduced_costs", "columns"))


class _Solve(torch.autograd.Function):
    """Its vectors are None, or have a row for each scenario. Its results are doubles."""

    @staticmethod
    def forward(
        context: Any, layer: "Layer", shape: torch.Size, *vectors: Tensor | None
    ) -> tuple[Tensor, Tensor]:
        needs_costs, *needs_walls = context.needs_input_grad[2:]
        keep = ("x", "duals", "reduced_costs", "basis") if any(needs_walls) else ("x",)
        batch = layer._solve_many(vectors, shape, keep)
        x = torch.as_tensor(batch.x)
        context.layer, context.batch = layer, batch
        context.save_for_backward(x if needs_costs else None, *vectors)
        context.set_materialize_grads(False)
        return x, torch.as_tensor(batch.objective)

    @staticmethod
    @torch.autograd.function.once_differentiable
    def backward(context: Any, by_x: Tensor | None, by_objective: Tensor | None) -> tuple[Any, ...]:
        layer, batch, is_needed = context.layer, context.batch, context.needs_input_grad[2:]
        x, *vectors = context.saved_tensors
        weight = torch.zeros(len(batch), 1) if by_objective is None else by_objective[:, None]
        gradients = [None if x is None else weight.to(x) * x]
        if any(is_needed[1:]):
            gradients += layer._gradients_by_walls(vectors, batch, by_x, weight)
        else:
            gradients += [None] * 4
        wanted = zip(gradients, vectors, is_needed, strict=True)
        return (
            None,
            None,
            *(g.to(v) if needed and g is not None else None for g, v, needed in wanted),
        )


def _as_tensor(vector: Any) -> Tensor:
    """Lists and integers lose no digits."""
    is_float = torch.is_tensor(vector) and vector.is_floating_point()
    return vector if is_float else torch.as_tensor(vector, dtype=torch.double)


class Layer(torch.nn.Module):
    """`x, objective = layer(c=..., row_upper=...)` solves the problem for each row of the tensors.

    `threads`, `time_limit` and `device` are those of `solve_many`, and the other keywords those of
    `smm.Solver`. One solver serves all calls, and so gets to know their family.
    """

    def __init__(
        self,
        problem: Problem,
        *,
        threads: int | None = None,
        time_limit: float | None = None,
        device: str = "cpu",
        **options: Any,
    ) -> None:
        super().__init__()
        self._solver = Solver(problem, **options)
        self.sign = -1.0 if problem.maximize else 1.0
        self.problem, self._threads = problem, threads
        self._time_limit, self._device = time_limit, device

    def extra_repr(self) -> str:
        return repr(self.problem)

    def forward(
        self,
        c: Tensor | None = None,
        row_lower: Tensor | None = None,
        row_upper: Tensor | None = None,
        lower: Tensor | None = None,
        upper: Tensor | None = None,
    ) -> tuple[Tensor, Tensor]:
        """The last dimension of each tensor is the vector's, and the others are broadcast.

        Raises `smm.Error` for the first scenario that has no optimum.
        """
        named = zip(_VECTORS, (c, row_lower, row_upper, lower, upper), strict=True)
        passed = {name: vector for name, vector in named if vector is not None}
        given = {name: _as_tensor(vector) for name, vector in passed.items()}
        if not given:
            raise Error(f"there are no scenarios: give one of {', '.join(_VECTORS)}")
        for name, vector in given.items():
            if vector.ndim == 0:
                raise Error(f"{name} must be a vector, or have one for each scenario")
        shape = torch.broadcast_shapes(*(vector.shape[:-1] for vector in given.values()))
        rows = {
            name: vector.expand(*shape, -1).reshape(shape.numel(), vector.shape[-1])
            for name, vector in given.items()
        }
        x, objective = _Solve.apply(self, shape, *map(rows.get, _VECTORS))
        floats = [v for name, v in given.items() if v is passed[name]] or [*given.values()]
        like = floats[0].device, reduce(torch.promote_types, (v.dtype for v in floats))
        return x.to(*like).reshape(*shape, x.shape[-1]), objective.to(*like).reshape(shape)

    def _solve_many(
        self, vectors: tuple[Tensor | None, ...], shape: torch.Size, keep: tuple[str, ...]
    ) -> Any:
        def array_of(vector: Tensor) -> Any:
            wide = vector.detach().to(torch.promote_types(vector.dtype, torch.float32))
            return wide if wide.is_cuda and self._device == "cuda" else wide.cpu().numpy()

        batch = self._solver.solve_many(
            *(None if vector is None else array_of(vector) for vector in vectors),
            keep=keep,
            threads=self._threads,
            time_limit=self._time_limit,
            progress=False,
            device=self._device,
        )
        for k in np.flatnonzero(batch.status != "optimal"):
            place = tuple(map(int, np.unravel_index(k, shape))) if len(shape) > 1 else k
            require_optimum(batch.status[k], f"scenario {place}")
        return batch

    def _gradients_by_walls(
        self, vectors: list[Tensor | None], batch: Any, by_x: Tensor | None, by_objective: Tensor
    ) -> list[Tensor]:
        """By the lower and the upper sides, and then the bounds."""
        weight = by_objective.cpu().double()
        through_x: Any = (0.0, 0.0)
        if by_x is not None:
            # An overflow must go on to the gradient, where a loss scaler looks for it.
            weight = weight.where(by_x.isfinite().all(1, keepdim=True).cpu(), torch.nan)
            weights = by_x.nan_to_num(0, 0, 0).cpu().numpy()
            through_x = self._solver.gradients(batch.bases, weights, threads=self._threads)
        gradients = []
        for (place, name, part), rates in zip(_WALLS, through_x, strict=True):
            multipliers = torch.as_tensor(getattr(batch, name)).cpu()
            rests = torch.as_tensor(np.array([getattr(basis, part) for basis in batch.bases]))
            lower, upper = (self._or_own(vectors, k) for k in (place, place + 1))
            # Of two equal sides, the multiplier tells which one holds.
            is_told = (lower >= upper) & (multipliers != 0)
            sides = torch.where(is_told, -self.sign * multipliers, rests.view_as(multipliers))
            rate = weight * multipliers + torch.as_tensor(rates)
            gradients.append(rate.where((sides < 0) & lower.isfinite(), 0.0))
            gradients.append(rate.where((sides > 0) & upper.isfinite(), 0.0))
        return gradients

    def _or_own(self, vectors: list[Tensor | None], place: int) -> Tensor:
        given = vectors[place]
        own = getattr(self.problem, _VECTORS[place])
        return torch.tensor(own) if given is None else given.cpu()


def _gap(layer: Layer, costs: Tensor, solution: Tensor, others: dict[str, Tensor]) -> Tensor:
    """By how much the solution misses the optimum under these costs."""
    with torch.no_grad():
        optimum, _ = layer(costs, **others)
    return layer.sign * (costs * (solution.detach() - optimum)).sum(-1)


def spo_plus(
    layer: Layer,
    predicted: Tensor,
    true: Tensor,
    *,
    solution: Tensor | None = None,
    **others: Tensor,
) -> Tensor:
    """The SPO+ loss of each pair of cost vectors, after Elmachtoub and Grigas.

    `solution` is the optimum under the true costs, if that is known already. The other keywords go
    to the layer, and get no gradient.
    """
    if solution is None:
        with torch.no_grad():
            solution, _ = layer(true, **others)
    return _gap(layer, 2 * predicted - true.detach(), solution, others)


def perturbed_fenchel_young(
    layer: Layer,
    predicted: Tensor,
    solution: Tensor,
    *,
    samples: int = 10,
    sigma: float = 1.0,
    generator: torch.Generator | None = None,
    **others: Tensor,
) -> Tensor:
    """The loss of each cost vector beside the wanted solution, after Berthet and others.

    It is the mean, over samples of Gaussian noise of size `sigma` on the costs, of how far that
    solution misses the optimum. The other keywords are as in `spo_plus`.
    """
    if samples < 1:
        raise Error(f"samples must be 1 or more, not {samples}")
    tensors = (predicted, solution, *map(_as_tensor, others.values()))
    shape = samples, *torch.broadcast_shapes(*(t.shape[:-1] for t in tensors)), predicted.shape[-1]
    noise = predicted.new_empty(shape).normal_(std=sigma, generator=generator)
    return _gap(layer, predicted + noise, solution, others).mean(0)
