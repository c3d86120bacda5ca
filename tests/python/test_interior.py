"""method="interior", and the default's turn to it."""

import itertools
import os
import pty
import re
import runpy
import subprocess
import sys

import numpy as np
import pytest
from oracle import DATA, highs_of, known_answers, verdict_of
from scipy import sparse
from test_memory import run

import smm


@pytest.mark.parametrize(
    "collection", ["quirks", "hard", "authors", "infeasible", "netlib", "netlib-large"]
)
@pytest.mark.filterwarnings("ignore:.*tests.problems:UserWarning")
def test_each_known_verdict(collection):
    for path, status, objective in known_answers(collection):
        result = smm.Solver(smm.read_problem(path, relax=True), method="interior").solve()
        assert result.status == status, path.name
        if status == "optimal":
            assert result.objective == pytest.approx(float(objective), 1e-6, 1e-6), path.name


def test_the_default_solves_the_large_collection():
    methods = set()
    for path, _, objective in known_answers("large"):
        result = smm.Solver(smm.read_problem(path, relax=True)).solve(step_limit=30_000)
        assert result.status == "optimal", path.name
        assert result.objective == pytest.approx(float(objective), 1e-6), path.name
        methods.add(result.method)
    assert methods == {"interior point", "simplex, sparse"}


def test_the_log_has_the_users_objective_through_presolve(capfd):
    rng = np.random.default_rng(0)
    A = sparse.random(40, 60, 0.2, random_state=rng)
    lower = np.r_[np.ones(10), np.zeros(50)]
    problem = smm.Problem(
        rng.random(60), A, row_upper=5, lower=lower, upper=1, maximize=True, offset=100
    )
    result = smm.Solver(problem, method="interior", log=True).solve()
    line = r"interior point \d+: objectives (\S+) and (\S+), residuals (\S+) and (\S+), gap (\S+)"
    lines = np.array(re.findall(line, capfd.readouterr().err), float)
    np.testing.assert_allclose(lines[-1], [result.objective] * 2 + [0] * 3, 1e-7, 1e-8)
    assert lines[0, -1] > 1e-3


def test_a_factor_that_does_not_fit_is_refused_and_the_default_does_without():
    code = """
rng = np.random.default_rng(0)
rows, columns = 20_000, 60_000
places = rng.integers(0, rows, 5 * columns), np.repeat(np.arange(columns), 5)
a = sparse.csr_array((np.ones(5 * columns), places))
problem = smm.Problem(rng.uniform(1, 2, columns), a, row_lower=1, lower=0)
asked, default = smm.Solver(problem, method="interior"), smm.Solver(problem)
with failing_with_room_for(600):
    print(default.solve(step_limit=9000).method)
    asked.solve()
"""
    method, refusal = run(code)
    assert method == "simplex, sparse"
    needed, available = map(float, re.findall(r"(\S+) GB", refusal))
    assert refusal.startswith("the interior-point method needs at least")
    assert available < 0.6 < needed


def test_a_long_solve_shows_its_progress_on_a_terminal_only():
    code = """
import numpy as np, smm
from scipy import sparse
a = sparse.random(6000, 30_000, 0.001, random_state=np.random.default_rng(0))
smm.Solver(np.ones(30_000), a, row_lower=1, lower=0, method="simplex").solve(time_limit=3)
"""
    ours, theirs = pty.openpty()
    with subprocess.Popen([sys.executable, "-c", code], stderr=subprocess.PIPE) as piped:
        subprocess.run([sys.executable, "-c", code], stderr=theirs, check=True)
        assert piped.stderr.read() == b""
    os.close(theirs)
    shown = os.read(ours, 1 << 16).decode()
    os.close(ours)
    assert re.search(r"smm: \d+ s, \d+ steps", shown)
    assert shown.endswith("\r\033[K")


@pytest.mark.parametrize(("sign", "upper"), list(itertools.product([1, -1], [1, 1e6])))
def test_presolve_unravels_a_chain(sign, upper):
    size = 2000
    A = sparse.eye(size, size + 1) + sparse.eye(size, size + 1, 1)
    sides = {"row_lower": 1} if sign > 0 else {"row_upper": 1}
    cost = sign * np.random.default_rng(0).uniform(1, 2, size + 1)
    problem = smm.Problem(cost, A, lower=0, upper=upper, **sides)
    result = smm.Solver(problem, method="simplex").solve()
    highs = highs_of(problem)
    assert verdict_of(highs) == result.status == "optimal"
    assert result.objective == pytest.approx(highs.getInfo().objective_function_value)
    assert result.steps.total <= highs.getInfo().simplex_iteration_count * 1.5 + 10


def cover(rows, seed=0):
    rng, columns = np.random.default_rng(seed), 3 * rows
    places = np.arange(4 * columns) % rows, rng.permutation(4 * columns) // 4
    A = sparse.csr_array((np.ones(4 * columns), places))
    return {"c": rng.uniform(1, 2, columns), "A": A, "row_lower": 1, "lower": 0}


@pytest.mark.parametrize(
    "change", [{"lower": -1e-9}, {"lower": 1e-6}, {"row_lower": 1e9}, {"upper": 1e12}]
)
def test_the_sizes_of_the_bounds_cost_few_steps(change):
    plain = smm.Solver(**cover(600), method="interior").solve()
    result = smm.Solver(**cover(600) | change, method="interior").solve()
    assert (result.status, result.method) == ("optimal", "interior point")
    assert result.steps.total < 2 * plain.steps.total


@pytest.mark.parametrize("name", ["day300", "day1354"])
def test_it_converges_on_a_grid_with_free_angles(name):
    if not (DATA.parent / "workloads.py").is_file():
        pytest.skip(f"there is no workloads.py beside {DATA}")
    lp = runpy.run_path(str(DATA.parent / "workloads.py"))["FAMILIES"][name]().lp
    # The simplex alone takes more than twice as many steps.
    assert smm.Solver(**lp, method="interior").solve(step_limit=2500).status == "optimal"


def test_a_stopped_solve_is_still_by_the_interior_point_after_an_update():
    solver = smm.Solver(**cover(600), method="interior")
    assert solver.solve(step_limit=3).status == "step_limit"
    solver.update(c=cover(600, seed=1)["c"])
    for each in solver.copy(), solver:
        assert each.solve().method == "interior point"


def test_a_tall_problem_is_factorised_by_its_columns(capfd):
    rng, rows, columns = np.random.default_rng(0), 9000, 1000
    places = np.repeat(np.arange(rows), 4), rng.integers(0, columns, 4 * rows)
    A = sparse.csr_array((rng.normal(size=4 * rows), places))
    solver = smm.Solver(rng.normal(size=columns), A, row_upper=1, method="interior", log=True)
    solver.solve(step_limit=1)
    gigaflops = float(re.search(r"takes (\S+) Gflop", capfd.readouterr().err)[1])
    assert gigaflops * 1e9 < columns**3


def test_a_child_that_is_forked_during_an_ordering_can_order():
    code = f"""
import os, sys, smm
sys.path.insert(0, {os.path.dirname(__file__)!r})
from test_interior import cover
smm.Solver(**cover(30_000), method="interior").solve(time_limit=0.3)
if os.fork() == 0:
    print(smm.Solver(**cover(2500), method="interior").solve(time_limit=60).status, flush=True)
    os._exit(0)
os.wait()
"""
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "optimal\n"
