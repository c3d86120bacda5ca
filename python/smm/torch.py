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
    """Its vectors are None, or have a row for each scenario."""

    @staticmethod
    def forward(context: Any, layer: "Layer", *vectors: Tensor | None) -> tuple[Tensor, Tensor]:
        given = [vector for vector in vectors if vector is not None]
        like = {"device": given[0].device, "dtype": given[0].dtype}
        moves_walls = any(context.needs_input_grad[2:])
        keep = ("x", "duals", "reduced_costs", "basis") if moves_walls else ("x",)
        batch = layer._solve_many(vectors, keep)
        x = torch.as_tensor(batch.x).to(**like)
        context.layer, context.batch = layer, batch
        context.save_for_backward(x, *vectors)
        context.set_materialize_grads(False)
        return x, torch.as_tensor(batch.objective).to(**like)

    @staticmethod
    @torch.autograd.function.once_differentiable
    def backward(context: Any, by_x: Tensor | None, by_objective: Tensor | None) -> tuple[Any, ...]:
        layer, batch, is_needed = context.layer, context.batch, context.needs_input_grad[1:]
        x, *vectors = context.saved_tensors
        weight = x.new_zeros(len(x), 1) if by_objective is None else by_objective[:, None]
        gradients: list[Tensor | None] = [weight * x, None, None, None, None]
        if any(is_needed[1:]):
            through_x = (0.0, 0.0)
            if by_x is not None:
                weights = by_x.double().cpu().numpy()
                through_x = layer.solver.gradients(batch.bases, weights, threads=layer._threads)
            for (place, name, part), rates in zip(_WALLS, through_x, strict=True):
                multipliers = torch.as_tensor(getattr(batch, name)).to(x)
                rests = torch.as_tensor(np.array([getattr(b, part) for b in batch.bases])).to(x)
                lower, upper = (layer._or_own(vectors, k, x) for k in (place, place + 1))
                # Of two equal sides, the multiplier tells which one holds.
                is_told = (lower >= upper) & (multipliers != 0)
                sides = torch.where(is_told, -layer.sign * multipliers.sign(), rests)
                rate = weight * multipliers + torch.as_tensor(rates).to(x)
                gradients[place] = torch.where((sides < 0) & lower.isfinite(), rate, 0.0)
                gradients[place + 1] = torch.where((sides > 0) & upper.isfinite(), rate, 0.0)
        return None, *(
            g if needed else None for g, needed in zip(gradients, is_needed, strict=True)
        )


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
        self.solver = Solver(problem, **options)
        self.sign = -1.0 if problem.maximize else 1.0
        self._problem, self._threads = problem, threads
        self._time_limit, self._device = time_limit, device

    def extra_repr(self) -> str:
        return repr(self._problem)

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
        vectors = (c, row_lower, row_upper, lower, upper)
        given = {
            n: torch.as_tensor(v) for n, v in zip(_VECTORS, vectors, strict=True) if v is not None
        }
        if not given:
            raise Error(f"there are no scenarios: give one of {', '.join(_VECTORS)}")
        for name, vector in given.items():
            if vector.ndim == 0:
                raise Error(f"{name} must be a vector, or have one for each scenario")
        shape = torch.broadcast_shapes(*(vector.shape[:-1] for vector in given.values()))
        dtype = reduce(torch.promote_types, (vector.dtype for vector in given.values()))
        dtype = dtype if dtype.is_floating_point else torch.get_default_dtype()
        rows = {
            name: vector.to(dtype).expand(*shape, -1).reshape(shape.numel(), vector.shape[-1])
            for name, vector in given.items()
        }
        x, objective = _Solve.apply(self, *map(rows.get, _VECTORS))
        return x.reshape(*shape, x.shape[-1]), objective.reshape(shape)

    def _solve_many(self, vectors: tuple[Tensor | None, ...], keep: tuple[str, ...]) -> Any:
        def array_of(vector: Tensor) -> Any:
            wide = vector.detach().to(torch.promote_types(vector.dtype, torch.float32))
            return wide if wide.is_cuda and self._device == "cuda" else wide.cpu().numpy()

        batch = self.solver.solve_many(
            *(None if vector is None else array_of(vector) for vector in vectors),
            keep=keep,
            threads=self._threads,
            time_limit=self._time_limit,
            progress=False,
            device=self._device,
        )
        for k in np.flatnonzero(batch.status != "optimal"):
            require_optimum(batch.status[k], f"scenario {k}")
        return batch

    def _or_own(self, vectors: list[Tensor | None], place: int, like: Tensor) -> Tensor:
        given = vectors[place]
        own = getattr(self._problem, _VECTORS[place])
        return torch.tensor(own, device=like.device) if given is None else given


def _gap(layer: Layer, costs: Tensor, solution: Tensor, others: dict[str, Tensor]) -> Tensor:
    """By how much the solution misses the optimum under these costs."""
    with torch.no_grad():
        optimum, _ = layer(costs, **others)
    return layer.sign * (costs * (solution - optimum)).sum(-1)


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
    return _gap(layer, 2 * predicted - true, solution, others)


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
    noise = predicted.new_empty(samples, *predicted.shape).normal_(std=sigma, generator=generator)
    return _gap(layer, predicted + noise, solution, others).mean(0)
