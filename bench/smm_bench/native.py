"""The functions of bench/native, and the problems that they work on."""

import ctypes
import math
from ctypes import POINTER, c_bool, c_char, c_char_p, c_double, c_int, c_int64, c_size_t, c_void_p
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import scipy.sparse
from numpy.typing import NDArray

from smm_bench.places import BUILD

Array = NDArray[np.float64]
GUIDES = ["network", "exact", "edge"]
STARTS = ["plain", "previous", "network"]
VERDICTS = ("optimal", "infeasible", "unbounded")


class Outcome(ctypes.Structure):
    _fields_ = (
        ("seconds", c_double),
        ("objective", c_double),
        ("steps", c_int64),
        ("optimal", c_bool),
        ("fallback", c_int64),
        ("status", c_char * 16),
    )

    @property
    def ending(self) -> str:
        return "optimal" if self.optimal else self.status.decode() or "unsolved"

    @property
    def has_verdict(self) -> bool:
        return self.ending in VERDICTS


@dataclass
class Lp:
    """Minimise cost x with row_lower <= matrix x <= row_upper and lower <= x <= upper."""

    cost: Array
    matrix: Array | scipy.sparse.csr_array
    row_lower: Array
    row_upper: Array
    lower: Array
    upper: Array


class Library:
    """The smm of one build. Its functions take only the problems and solvers that it made."""

    def __init__(self, build: Path) -> None:
        self._module = ctypes.CDLL(str(build.resolve() / "bench" / "libsmm-bench.so"))
        self.dense_problem = self.declare("dense_problem", c_void_p, c_int, c_int, c_int)
        self.free_problem = self.declare("free_problem", None, c_void_p)
        self.array = self.declare("array", POINTER(c_double), c_void_p, c_int, POINTER(c_size_t))
        self.solve = self.declare("smm_solve", Outcome, c_void_p, c_int, c_int, c_double)
        self.open = self.declare("smm_open", c_void_p, c_void_p, c_int, c_int)
        self.tick = self.declare("smm_tick", Outcome, c_void_p, c_void_p, c_bool)
        self.close = self.declare("smm_close", None, c_void_p)

    def declare(self, name: str, result: Any, *arguments: Any) -> Any:
        function = getattr(self._module, f"bench_{name}")
        function.restype, function.argtypes = result, arguments
        return function


THIS_BUILD = Library(BUILD)
_declare = THIS_BUILD.declare
_read_problem = _declare("read_problem", c_void_p, c_char_p)
_blank_problem = _declare("blank_problem", c_void_p, c_int, c_int, c_void_p, c_void_p)
_pattern = _declare("pattern", None, c_void_p, c_void_p, c_void_p)
offset_of = _declare("offset", c_double, c_void_p)
is_maximised = _declare("is_maximised", c_bool, c_void_p)
_load_model = _declare("load_model", c_void_p, c_char_p)
_smm_solve_by = _declare("smm_solve_by", Outcome, c_void_p, c_int, c_void_p, c_double)
smm_make = _declare("smm_make", c_void_p, c_void_p, c_int, c_void_p, c_double)
smm_follow = _declare("smm_follow", Outcome, c_void_p, c_void_p, c_bool, c_bool)
smm_set_start = _declare("smm_set_start", None, c_void_p, c_int)
_smm_batch = _declare("smm_batch", Outcome, POINTER(c_void_p), c_int, c_int)
glpk_solve = _declare("glpk_solve", Outcome, c_void_p, c_bool, c_bool, c_bool, c_bool, c_double)
clp_solve = _declare("clp_solve", Outcome, c_void_p, c_bool, c_bool, c_bool, c_double)
clp_open = _declare("clp_open", c_void_p, c_void_p)
clp_tick = _declare("clp_tick", Outcome, c_void_p, c_void_p, c_bool, c_bool, c_bool)
clp_close = _declare("clp_close", None, c_void_p)
seidel_solve = _declare("seidel_solve", Outcome, c_void_p)
peak_flops = _declare("peak_flops", c_double, c_int)
copy_seconds = _declare("copy_seconds", c_double, c_void_p)
bandwidth = _declare("bandwidth", c_double, c_double, c_int)
ratio_test = _declare("ratio_test", c_double, c_int, c_int)


class Problem:
    """An smm::Problem. Its arrays are views: writing to them changes it."""

    def __init__(self, handle: int, library: Library = THIS_BUILD) -> None:
        self._as_parameter_ = c_void_p(handle)
        self.library = library
        self.arrays = [self._view(number) for number in range(6)]
        self.cost, self.row_lower, self.row_upper, self.lower, self.upper, self.values = self.arrays

    def __del__(self) -> None:
        self.library.free_problem(self)

    def _view(self, number: int) -> Array:
        size = c_size_t()
        return np.ctypeslib.as_array(self.library.array(self, number, size), (size.value,))

    @property
    def matrix(self) -> Array:
        """Of a dense problem."""
        return self.values.reshape(-1, self.cost.size)

    @property
    def shape(self) -> str:
        return f"{self.cost.size:,} × {self.row_upper.size:,}"

    def nonzeros(self) -> scipy.sparse.csr_array:
        """A copy of the matrix, dense or sparse, without its zeros."""
        rows = self.row_upper.size
        starts, columns = np.empty(rows + 1, np.intc), np.empty(self.values.size, np.intc)
        _pattern(self, starts.ctypes, columns.ctypes)
        copy = scipy.sparse.csr_array((self.values.copy(), columns, starts), (rows, self.cost.size))
        copy.eliminate_zeros()
        return copy


def problem_of(lp: Lp) -> Problem:
    """Dense or sparse, as the matrix is."""
    rows, n = lp.matrix.shape
    if isinstance(lp.matrix, np.ndarray):
        problem, values = Problem(_blank_problem(n, rows, None, None)), lp.matrix.ravel()
    else:
        matrix = scipy.sparse.csr_array(lp.matrix, copy=True)
        matrix.sum_duplicates()
        starts, columns = matrix.indptr.astype(np.intc), matrix.indices.astype(np.intc)
        problem = Problem(_blank_problem(n, rows, starts.ctypes, columns.ctypes))
        values = matrix.data
    sources = (lp.cost, lp.row_lower, lp.row_upper, lp.lower, lp.upper, values)
    for array, source in zip(problem.arrays, sources, strict=True):
        array[:] = source
    return problem


def dense_problem(n: int, rows: int, seed: int, *, origin_feasible: bool = True) -> Problem:
    """Planes tangent to a unit ball, in the box [-2, 2]; minimised.

    Where the origin is not feasible, the ball's centre lies at ±1.5 in each coordinate and the box
    moves with it. The origin is then within the box and breaks many rows.
    """
    problem = Problem(THIS_BUILD.dense_problem(n, rows, seed))
    random = np.random.default_rng(seed)
    while not origin_feasible:
        shift = random.choice([-1.5, 1.5], n)
        moved = problem.row_upper + problem.matrix @ shift
        if moved.min() < 0:
            problem.row_upper[:] = moved
            problem.lower += shift
            problem.upper += shift
            break
    return problem


def dense_copy(problem: Problem, library: Library) -> Problem:
    """The same dense problem, for the given build."""
    copy = Problem(library.dense_problem(problem.cost.size, problem.row_upper.size, 0), library)
    for array, values in zip(copy.arrays, problem.arrays, strict=True):
        array[:] = values
    return copy


def read_problem(path: Path) -> Problem:
    handle = _read_problem(bytes(path))
    if not handle:
        raise RuntimeError(f"cannot read {path}")
    return Problem(handle)


def load_model(path: Path) -> c_void_p:
    """It lives as long as the process."""
    handle = _load_model(bytes(path))
    if not handle:
        raise RuntimeError(f"cannot read {path}")
    return c_void_p(handle)


@dataclass
class Steering:
    """A guide, by its place in GUIDES, and a model in place of the shipped one."""

    guide: int
    model: c_void_p | None = None

    def solve(self, problem: Problem, limit: float) -> Outcome:
        outcome: Outcome = _smm_solve_by(problem, self.guide, self.model, limit)
        return outcome


def smm_solve(
    problem: Problem, guide: str = "network", threads: int = 1, limit: float = math.inf
) -> Outcome:
    outcome: Outcome = problem.library.solve(problem, GUIDES.index(guide), threads, limit)
    return outcome


def smm_batch(problems: list[Problem], threads: int) -> Outcome:
    handles = (c_void_p * len(problems))(*(problem._as_parameter_ for problem in problems))
    outcome: Outcome = _smm_batch(handles, len(problems), threads)
    return outcome
