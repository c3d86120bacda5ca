"""smm.write_problem and smm convert: what they write, smm and HiGHS must read."""

import gzip
import warnings

import highspy
import numpy as np
import pytest
from oracle import ROOT, known_answers, quiet_highs, run_smm, verdict_of
from scipy import sparse
from test_solver import random_arrays

import smm

ENDINGS = [".mps", ".lp"]
KEYWORDS = """RHS RANGES BOUNDS NAME OBJSENSE ENDATA ROWS MARKER 'MARKER' QSECTION QUADOBJ SOS N MAX
end st s.t. free inflow nan Infinity subject to bin gen semi-continuous e5 1e5 0x1 a_b a-b a[1]"""


def write_quietly(problem, path):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        smm.write_problem(problem, path)


def read_by_highs(path):
    highs = quiet_highs()
    assert highs.readModel(str(path)) != highspy.HighsStatus.kError, path
    return highs


@pytest.mark.parametrize("ending", ENDINGS)
@pytest.mark.parametrize("collection", ["quirks", "netlib", "infeasible", "authors"])
@pytest.mark.filterwarnings("ignore::UserWarning")
def test_each_collection_keeps_its_answers(collection, ending, tmp_path):
    for source, status, objective in known_answers(collection):
        path = tmp_path / (source.name + ending)
        smm.write_problem(smm.read_problem(source), path)
        result = smm.Solver(smm.read_problem(path)).solve()
        highs = read_by_highs(path)
        assert (result.status, verdict_of(highs)) == (status, status), source
        if status == "optimal":
            expected = pytest.approx(float(objective), rel=1e-6, abs=1e-6)
            assert (result.objective, highs.getObjectiveValue()) == (expected, expected), source


@pytest.mark.parametrize("ending", [*ENDINGS, ".MPS.gz", ".lp.gz"])
def test_every_number_and_plain_name_comes_back_the_same(ending, tmp_path):
    inf = np.inf
    matrix = np.random.default_rng(8).normal(size=(5, 7)) * 10.0 ** np.arange(-9, 12, 3)
    matrix[3], matrix[:, 2] = 0, 0
    problem = smm.Problem(
        [0, 1, 0, -1, 0.1, 1e-300, 1 / 3],
        matrix,
        [-inf, 0.1, 1 / 3, -1, -inf],
        [0, inf, 1 / 3, inf, inf],
        [0, -inf, -inf, 0.7, -2, 0, 1e-5],
        [inf, inf, -0.3, 0.7, inf, 4, 1e19],
        maximize=True,
        offset=-2.5,
        row_names=["obj", "RNG", "größe", "r1", "木"],
        column_names=["e1", "BND", "x(1,2)", "obj", "a.b", "_", "long" * 50],
    )
    path = tmp_path / f"plan{ending}"
    smm.write_problem(problem, path)
    back = smm.read_problem(path)
    np.testing.assert_array_equal(sparse.csr_array(back.A).toarray(), matrix)
    numbers = "c", "row_lower", "row_upper", "lower", "upper", "maximize", "offset"
    for name in *numbers, "row_names", "column_names":
        np.testing.assert_array_equal(getattr(back, name), getattr(problem, name))
    if ending.endswith(".gz"):
        assert gzip.decompress(path.read_bytes()).endswith((b"ENDATA\n", b"End\n"))


@pytest.mark.parametrize("ending", ENDINGS)
def test_no_name_changes_the_optimum(ending, tmp_path):
    rng = np.random.default_rng(9)
    words = [*KEYWORDS.split(), "", "a b", "a b", "x" * 700, "a\nb", "a\0b"]
    letters = list("ax1e.,;:+-*/^<>=\\()[]{}#$%&?@!|~'\"`_ \t\u2212×≤²é木\u00a0\u200b\u3000\ufeff")
    words += ["".join(rng.choice(letters, rng.integers(1, 5))) for _ in range(500)]
    arrays = random_arrays(rng, 8, len(words))
    arrays |= {
        "A": np.vstack([arrays["A"], np.eye(len(words))[8:]]),
        "row_lower": -1,
        "row_upper": 2,
    }
    problem = smm.Problem(**arrays, row_names=words, column_names=words)
    path = tmp_path / f"names{ending}"
    with pytest.warns(UserWarning, match="names that the format cannot hold|two sides"):
        smm.write_problem(problem, path)
    expected = pytest.approx(smm.Solver(problem).solve().objective)
    back = smm.read_problem(path)
    assert back.column_names[words.index("a_b")] == "a_b"
    assert smm.Solver(back).solve().objective == expected
    highs = read_by_highs(path)
    assert (verdict_of(highs), highs.getObjectiveValue()) == ("optimal", expected)
    assert list(highs.getLp().col_names_) == back.column_names


@pytest.mark.parametrize("ending", ENDINGS)
@pytest.mark.parametrize("crossing", [{"row_lower": 2, "row_upper": 1}, {"lower": 0, "upper": -1}])
def test_sides_that_cross_stay_infeasible(ending, crossing, tmp_path):
    path = tmp_path / f"crossing{ending}"
    write_quietly(smm.Problem([0], [[1]], **crossing), path)
    assert smm.Solver(smm.read_problem(path)).solve().status == "infeasible"
    assert verdict_of(read_by_highs(path)) == "infeasible"


@pytest.mark.parametrize(
    ("problem", "name", "cause"),
    [
        (smm.Problem([1], None), "plan.txt", "must end in .mps or .lp"),
        (smm.Problem([1], None), "absent/plan.lp", "absent/plan.lp"),
        (smm.Problem([], None), "plan.lp", "at least one column"),
        (smm.Problem([1], None, lower=np.inf), "plan.mps", "column 0"),
    ],
)
def test_a_refusal_leaves_no_file(problem, name, cause, tmp_path):
    with pytest.raises(smm.Error, match=cause):
        smm.write_problem(problem, tmp_path / name)
    assert not list(tmp_path.iterdir())


def test_the_program_converts_but_spares_its_input(tmp_path):
    source, path = ROOT / "tests/problems/quirks/integer-markers.mps", tmp_path / "plan.lp"
    assert "--relax" in run_smm("convert", source, path).stderr
    assert run_smm("convert", source, path, "--relax").returncode == 0
    assert verdict_of(read_by_highs(path)) == "optimal"
    refusal = run_smm("convert", path, path)
    assert (refusal.returncode, "would overwrite" in refusal.stderr) == (2, True)
