"""Large problems under a limit on address space, as `ulimit -v` sets it."""

import os
import subprocess
import sys

PRELUDE = """
import contextlib, resource
import numpy as np
from scipy import sparse
import smm

def band(rows, width):
    ones = [np.ones(rows)] * width
    a = sparse.diags_array(ones, offsets=range(width), shape=(rows, rows + width - 1))
    sides = np.where(np.arange(rows) % (rows // 100) == 0, 1, -1)
    return smm.Problem(np.ones(a.shape[1]), a, row_lower=sides, lower=0)

def cap(size):
    resource.setrlimit(resource.RLIMIT_AS, (size, resource.getrlimit(resource.RLIMIT_AS)[1]))

@contextlib.contextmanager
def failing_with_room_for(megabytes):
    before = resource.getrlimit(resource.RLIMIT_AS)[0]
    with open("/proc/self/statm") as sizes:
        cap(int(sizes.read().split()[0]) * resource.getpagesize() + megabytes * 10**6)
    try:
        yield
    except smm.Error as error:
        print(str(error).split(": this process")[0])
    cap(before)
"""


def run(code: str) -> list[str]:
    # Threads and the allocator's free blocks would take an unknown part of the limit.
    settings = {"OPENBLAS_NUM_THREADS": "1", "MALLOC_MMAP_THRESHOLD_": "65536"}
    command = [sys.executable, "-c", PRELUDE + code]
    return subprocess.check_output(command, text=True, env=os.environ | settings).splitlines()


def test_a_million_rows_are_solved_within_six_gigabytes() -> None:
    code = """
cap(6 * 10**9)
result = smm.Solver(band(10**6, 5)).solve()
print(result.status, round(result.objective, 6))
"""
    assert run(code) == ["optimal 100.0"]


def test_a_set_up_or_edit_without_memory_raises_and_changes_nothing() -> None:
    code = """
problem = band(50_000, 2)
with failing_with_room_for(0):
    smm.Solver(problem)
with failing_with_room_for(20):
    smm.Solver(problem)
solver = smm.Solver(problem)
solver.solve()
for edit in (
    lambda: solver.add_rows(sparse.eye_array(1, 50_001), 5),
    lambda: solver.add_columns([-1], sparse.eye_array(50_000, 1)),
    lambda: solver.remove_rows([0]),
    lambda: solver.remove_columns([0]),
    solver.ranging,
):
    with failing_with_room_for(20):
        edit()
print(solver.problem.A.shape, round(solver.solve().objective, 6))
"""
    tasks = ["set up the problem", *["edit the problem"] * 4, "find the ranges"]
    assert run(code) == [
        "there is not enough memory for a copy of the problem or its answer",
        *[f"there is not enough memory to {task}" for task in tasks],
        "(50000, 50001) 100.0",
    ]


def test_a_solve_whose_factors_cannot_grow_raises_and_can_be_repeated() -> None:
    code = """
n, random = 3000, np.random.default_rng(0)
a = sparse.random_array((n, n), density=4 / n, rng=random) + 5 * sparse.eye_array(n)
b = a @ np.ones(n)
solver = smm.Solver(np.ones(n), a, b, b)
with failing_with_room_for(1):
    solver.solve(start=smm.Basis(np.zeros(n), np.ones(n)))
result = solver.solve()
print(result.status, round(result.objective, 6))
"""
    assert run(code) == ["there is not enough memory to factorise the basis", "optimal 3000.0"]
