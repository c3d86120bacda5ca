"""smm.linprog against scipy.optimize.linprog."""

import pickle
import sys

import numpy as np
import pytest
from scipy import optimize, sparse

import smm

GROUPS = ("ineqlin", "eqlin", "lower", "upper")


def random_call(rng):
    """Real-valued data, so that the optimum and its marginals are unique."""
    n = rng.integers(1, 9)
    inside = rng.uniform(0, 1, n)
    call = {"c": rng.normal(size=n)}
    if rows := rng.integers(0, 12):
        A = rng.normal(size=(rows, n))
        call |= {"A_ub": A, "b_ub": A @ inside + rng.uniform(-0.3, 1, rows)}
    if rows := rng.integers(0, min(n, 3)):
        A = rng.normal(size=(rows, n))
        call |= {"A_eq": A, "b_eq": A @ inside}
    sides = [(0, None), (None, None), (-1, 2), (None, 3), (-np.inf, 1.5), (0.25, np.inf)]
    if rng.random() < 0.8:
        call["bounds"] = [sides[k] for k in rng.integers(len(sides), size=n)]
    return call


def assert_agrees(call, **own_arguments):
    # With presolve, HiGHS calls some unbounded problems infeasible.
    expected = optimize.linprog(**call, options={"presolve": False})
    result = smm.linprog(**call, **own_arguments)
    assert (result.status, result.success) == (expected.status, expected.success)
    assert result.keys() >= expected.keys()
    pairs = [(result[key], expected[key]) for key in ("x", "fun", "slack", "con")]
    pairs += [(result[g][key], expected[g][key]) for g in GROUPS for key in expected[g]]
    for ours, theirs in pairs:
        if theirs is None:
            assert ours is None
        else:
            np.testing.assert_allclose(ours, theirs, rtol=1e-6, atol=1e-6, strict=True)
    return result.status


@pytest.mark.parametrize("method", ["highs", "exact", "edge"])
def test_agrees_on_random_calls(method):
    rng = np.random.default_rng(1)
    assert {assert_agrees(random_call(rng), method=method) for _ in range(300)} == {0, 2, 3}


def strided(array):
    return np.repeat(array[::-1], 2, axis=-1)[::-1][..., ::2]


def with_repeats(matrix):
    half = sparse.coo_array(matrix / 2)
    places = (np.tile(half.row, 2), np.tile(half.col, 2))
    return sparse.coo_array((np.tile(half.data, 2), places), shape=half.shape)


ARRAY_FORMS = {
    "list": np.ndarray.tolist,
    "tuple": lambda a: tuple(a.tolist()),
    "fortran": np.asfortranarray,
    "strided": strided,
    "float32": lambda a: a.astype(np.float32),
    "float16": lambda a: a.astype(np.float16),
    "longdouble": lambda a: a.astype(np.longdouble),
    "big-endian": lambda a: a.astype(">f8"),
    "object": lambda a: a.astype(object),
    "int64": lambda a: (a * 1e4).astype(np.int64),
    "column": lambda a: a[:, None] if a.ndim == 1 else a,
    "row": np.atleast_2d,
}
SPARSE_FORMS = [with_repeats] + [
    getattr(sparse, f"{layout}_{kind}")
    for layout in ("csr", "csc", "coo", "lil", "dok", "dia", "bsr")
    for kind in ("array", "matrix")
]


@pytest.mark.parametrize("form", ARRAY_FORMS)
def test_takes_every_form_of_array(form):
    rng = np.random.default_rng(2)
    for _ in range(20):
        call = random_call(rng)
        assert_agrees({k: v if k == "bounds" else ARRAY_FORMS[form](v) for k, v in call.items()})


@pytest.mark.parametrize("form", SPARSE_FORMS)
@pytest.mark.parametrize("names", [{"A_ub"}, {"A_eq"}, {"A_ub", "A_eq"}])
def test_takes_sparse_matrices(form, names):
    rng = np.random.default_rng(3)
    for _ in range(8):
        call = random_call(rng)
        for name in sorted(names & call.keys()):
            call[name][0, 1::2] = 0
            call[name] = form(call[name])
        assert_agrees(call)


PLAN = {"c": [-3, -2], "A_ub": [[1, 1], [1, 3]], "b_ub": [4, 7]}


@pytest.mark.parametrize(
    "bounds",
    [
        None,
        [],
        [[]],
        (None, None),
        (None, 3),
        [(-1, 3)],
        [[-1], [3]],
        [(0, 3), (np.nan, np.nan)],
        np.array([[0, 3], [0, 5]], dtype=np.uint8),
        [(1, 1), (0, None)],
        [(2, 1), (0, None)],
        (np.inf, None),
        (None, -np.inf),
    ],
)
def test_takes_every_form_of_bounds(bounds):
    assert_agrees(PLAN | {"bounds": bounds})


def test_takes_scalars_booleans_and_empty_matrices():
    assert_agrees({"c": -1, "A_ub": [[2]], "b_ub": 3})
    assert_agrees({"c": [-1, -2], "A_ub": np.eye(2, dtype=bool), "b_ub": [True, True]})
    assert_agrees(PLAN | {"A_eq": np.zeros((0, 2)), "b_eq": [], "integrality": [0, 0]})


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("c", []),
        ("c", [1, np.nan]),
        ("c", [[1, 2], [3, 4]]),
        ("c", ["one", "two"]),
        ("c", [1j, 2]),
        ("A_ub", [1, 1]),
        ("A_ub", [[1, 1], [1]]),
        ("A_ub", [[1, 1, 1], [1, 1, 1]]),
        ("A_ub", [[1, np.inf], [1, 1]]),
        ("A_ub", sparse.csr_array([[1, np.nan], [1, 1]])),
        ("b_ub", None),
        ("b_ub", [4]),
        ("b_ub", [4, None]),
        ("b_eq", [1]),
        ("bounds", [(0, 1)] * 3),
        ("bounds", 1),
        ("method", "newton"),
    ],
)
def test_refuses_what_scipy_refuses_and_names_the_argument(name, value):
    with pytest.raises((ValueError, TypeError)):
        optimize.linprog(**PLAN | {name: value})
    with pytest.raises(ValueError, match=f"^{name} "):
        smm.linprog(**PLAN | {name: value})


def test_refuses_integers_and_warns_of_unknown_options():
    with pytest.raises(smm.Error, match="integer"):
        smm.linprog(**PLAN, integrality=1)
    with pytest.warns(optimize.OptimizeWarning, match="maxitr"):
        smm.linprog(**PLAN, options={"maxitr": 1})


def test_a_limit_gives_the_point_so_far():
    result = smm.linprog(**PLAN, x0=[1, 1], options={"maxiter": 0})
    assert (result.status, result.success, result.ineqlin.marginals) == (1, False, None)
    np.testing.assert_allclose(result.slack, [2, 3])


def test_the_callback_sees_each_step():
    states = []
    result = smm.linprog(**PLAN, callback=states.append)
    assert [state.nit for state in states] == list(range(result.nit + 1))
    assert [state.complete for state in states] == [False] * result.nit + [True]
    for key in ("x", "fun", "slack", "status", "success", "message"):
        np.testing.assert_equal(states[-1][key], result[key])


def test_the_callback_learns_of_a_bad_ending():
    states = []
    smm.linprog(**PLAN | {"b_ub": [4, -1]}, callback=states.append)
    assert (states[-1].complete, states[-1].success, states[-1].status) == (True, False, 2)


def test_an_unknown_option_warns_without_scipy_too(monkeypatch):
    monkeypatch.setitem(sys.modules, "scipy.optimize", None)
    with pytest.warns(UserWarning, match="maxitr") as caught:
        smm.linprog(**PLAN, options={"maxitr": 1})
    assert (caught[0].category, caught[0].filename) == (UserWarning, __file__)


def test_the_result_can_be_pickled():
    assert pickle.loads(pickle.dumps(smm.linprog(**PLAN))).fun == pytest.approx(-12)


@pytest.mark.parametrize("side", [1e19, 1e20, 1e25, 1e40, -1e19, -1e20, -1e40])
def test_a_side_of_1e20_is_infinite_as_in_scipy(side):
    for call in (
        {"bounds": (0, side)},
        {"bounds": (side, None)},
        {"A_ub": [[1]], "b_ub": [side], "bounds": (None, None)},
        {"A_eq": [[1]], "b_eq": [side], "bounds": (None, None)},
    ):
        assert smm.linprog([-1], **call).status == optimize.linprog([-1], **call).status, call
    assert_agrees({"c": [-1], "A_ub": [[1], [1]], "b_ub": [abs(side), 3]})
