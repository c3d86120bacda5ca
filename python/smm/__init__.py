"""Linear programming by the Surface Movement Method."""

from importlib import import_module
from types import ModuleType

from smm._batch import Batch
from smm._core import Basis, Error, Model, Problem, Solver, read_problem, solve_batch, write_problem
from smm._core import __version__ as __version__
from smm._learn import learn
from smm._linprog import LinprogResult, linprog
from smm._results import Conflict, Progress, Ranging, Result, Steps

__all__ = [
    "Basis",
    "Batch",
    "Conflict",
    "Error",
    "LinprogResult",
    "Model",
    "Problem",
    "Progress",
    "Ranging",
    "Result",
    "Solver",
    "Steps",
    "learn",
    "linprog",
    "read_problem",
    "solve_batch",
    "write_problem",
]


def __getattr__(name: str) -> ModuleType:
    """The back ends load on first use, since each needs a library that smm does not."""
    if name in ("cobra", "cvxpy", "linopy", "optlang", "pulp", "pyepo", "pyomo", "torch"):
        return import_module(f"smm.{name}")
    raise AttributeError(f"module 'smm' has no attribute {name!r}")
