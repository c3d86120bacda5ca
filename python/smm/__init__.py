"""Linear programming by the Surface Movement Method."""

from smm._core import Basis, Error, Model, Problem, Solver, read_problem, solve_batch
from smm._core import __version__ as __version__
from smm._linprog import LinprogResult, linprog
from smm._results import Progress, Result, Steps

__all__ = [
    "Basis",
    "Error",
    "LinprogResult",
    "Model",
    "Problem",
    "Progress",
    "Result",
    "Solver",
    "Steps",
    "linprog",
    "read_problem",
    "solve_batch",
]
