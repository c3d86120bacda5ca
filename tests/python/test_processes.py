"""What multiprocessing needs: pickling, copying and forking."""

import copy
import pickle
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from scipy import sparse

import smm

ROOT = Path(__file__).parents[2]
MODEL = ROOT / "tests/stored/files/face.safetensors"
PROTOCOLS = range(pickle.HIGHEST_PROTOCOL + 1)
WAYS = {f"protocol {k}": lambda x, k=k: pickle.loads(pickle.dumps(x, k)) for k in PROTOCOLS}
WAYS |= {"copy": copy.copy, "deepcopy": copy.deepcopy}


@pytest.fixture(params=WAYS)
def duplicate(request):
    return WAYS[request.param]


def contents(problem):
    names = "c row_lower row_upper lower upper maximize offset name row_names column_names"
    a = problem.A
    matrix = [a.shape, a.data, a.indices, a.indptr] if sparse.issparse(a) else a
    return [matrix, *(getattr(problem, name) for name in names.split())]


def test_problems_keep_everything(duplicate):
    with_a_stored_zero = sparse.coo_array(([0.0, 2.0], ([0, 2], [1, 0])), shape=(4, 2))
    for problem in (
        smm.Problem([1, 2], [[1, 3]], -1, 4, [0, None], 9, maximize=True, offset=0.1),
        smm.Problem([1, 2], with_a_stored_zero, row_upper=1),
        smm.Problem([1], sparse.csr_array((2, 1))),
        smm.Problem([1], None),
        smm.read_problem(ROOT / "examples/workshop.mps"),
    ):
        twin = duplicate(problem)
        np.testing.assert_equal(contents(twin), contents(problem))
        assert smm.Solver(twin).solve().objective == smm.Solver(problem).solve().objective


class Labelled(smm.Problem):
    pass


def test_a_subclass_keeps_its_attributes(duplicate):
    problem = Labelled([1], None)
    problem.label = "monday"
    twin = duplicate(problem)
    assert (type(twin), twin.label, list(twin.c)) == (Labelled, "monday", [1])


def walk(model):
    a = np.random.default_rng(1).normal(size=(60, 15))
    points = []
    solver = smm.Solver(a[0], a, row_upper=1, lower=-9, upper=9, model=model)
    solver.solve(start=np.zeros(15), callback=lambda at: points.append(at.x.tolist()))
    return points


def test_a_model_steers_the_same_without_its_file(duplicate, tmp_path):
    path = tmp_path / "model.safetensors"
    path.write_bytes(MODEL.read_bytes())
    model = smm.Model(path)
    path.unlink()
    assert walk(duplicate(model)) == walk(MODEL) != walk(None)


def test_results_and_errors(duplicate):
    seen = []
    result = smm.Solver([1], None, lower=2).solve(callback=seen.append)
    twin = duplicate(result)
    assert (twin.status, list(twin.x), twin.steps) == ("optimal", [2], result.steps)
    assert duplicate(seen[0]).objective == seen[0].objective
    assert duplicate(smm.linprog([1], bounds=(2, 3))).lower.marginals == [1]
    assert duplicate(smm.Error("why")).args == ("why",)


def test_a_solver_keeps_its_problem_and_basis(duplicate):
    solver = smm.Solver([-3, -2], [[1, 1], [1, 3]], row_upper=[4, 7], lower=0)
    assert duplicate(solver).solve().start == "plain"
    solver.solve()
    solver.add_columns([1], [[1], [1]], lower=0)
    result = duplicate(solver).solve()
    assert (result.start, result.steps.total, result.objective) == ("previous", 0, -12)


@pytest.mark.parametrize(
    "damage",
    [{"format_version": 2}, {"rows": 3}, {"row_names": ["a", "b"]}, {"places": [[0, 5]]}],
)
def test_a_damaged_problem_is_refused(damage):
    state, attributes = smm.Problem([1], [[1]]).__getstate__()
    with pytest.raises(smm.Error):
        smm.Problem.__new__(smm.Problem).__setstate__((state | damage, attributes))


def test_a_damaged_model_is_refused():
    data = pickle.dumps(smm.Model(MODEL))
    with pytest.raises(smm.Error, match="pickled Model"):
        pickle.loads(data.replace(b"smm-model", b"not-model"))


FORKS = """
import os, signal
import numpy as np
import smm

a = np.random.default_rng(1).normal(size=(40_000, 10))
problem = smm.Problem(a[0], a, row_upper=1)
inherited = smm.Solver(problem, threads=2)
wanted = smm.Solver(problem).solve().objective

def use_threads():
    results = [inherited.solve(start=np.zeros(10)), smm.Solver(problem, threads=2).solve()]
    results += smm.solve_batch([problem] * 2, threads=2)
    assert np.allclose([result.objective for result in results], wanted)

def in_a_child(depth):
    use_threads()
    if depth == 0:
        return
    if (child := os.fork()) == 0:
        signal.alarm(100)  # A hang ends in a failure.
        in_a_child(depth - 1)
        os._exit(0)
    assert os.waitpid(child, 0)[1] == 0
    use_threads()

in_a_child(2)
"""


def test_a_forked_child_and_its_parent_can_use_threads():
    subprocess.run([sys.executable, "-c", FORKS], check=True)


COUNTS_THREADS = """
import os, signal
import numpy as np
import smm

os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])
a = np.random.default_rng(1).normal(size=(400, 100))
problems = [smm.Problem(a[0], a, row_upper=1)] * 100_000

counts = []

def count(*_):
    counts.append(len(os.listdir("/proc/self/task")) - before)
    if len(counts) == 5:
        print(max(counts))
        os._exit(0)

before = len(os.listdir("/proc/self/task"))
signal.signal(signal.SIGALRM, count)
signal.setitimer(signal.ITIMER_REAL, 0.1, 0.1)
while True:
    smm.solve_batch(problems, threads=THREADS)
"""


@pytest.mark.parametrize(("threads", "started"), [(None, 0), (3, 2)])
def test_a_batch_keeps_to_the_affinity_by_default(threads, started):
    code = COUNTS_THREADS.replace("THREADS", str(threads))
    assert int(subprocess.check_output([sys.executable, "-u", "-c", code])) == started
