"""LPs as people really write them.

An LP is a dict of smm.Solver's arguments. A habit rewrites a clean LP that has an optimum, and is
meant to leave that optimum where it is.
"""

from collections.abc import Callable

import numpy as np
import scipy.sparse as sp

Rng = np.random.Generator
SIDES = ("row_lower", "row_upper", "lower", "upper")


def lp(c, a, row_lower, row_upper, lower, upper) -> dict:
    a = sp.csr_array(a, dtype=float)
    sizes = (a.shape[0], a.shape[0], a.shape[1], a.shape[1])
    sides = (
        np.broadcast_to(v, k).astype(float)
        for v, k in zip((row_lower, row_upper, lower, upper), sizes, strict=True)
    )
    return {"c": np.asarray(c, float), "A": a} | dict(zip(SIDES, sides, strict=True))


def with_rows(p: dict, a, row_lower, row_upper) -> dict:
    return lp(
        p["c"],
        sp.vstack([p["A"], sp.csr_array(a)]),
        np.r_[p["row_lower"], row_lower],
        np.r_[p["row_upper"], row_upper],
        p["lower"],
        p["upper"],
    )


# Clean LPs.


def blend(rng: Rng) -> dict:
    """A few amounts, one demand and some proportions."""
    n = rng.integers(3, 7)
    ratios = sp.eye_array(n - 2, n) * rng.integers(1, 9) - sp.eye_array(
        n - 2, n, k=1
    ) * rng.integers(1, 9)
    return lp(
        rng.integers(1, 9, n),
        sp.vstack([ratios, sp.eye_array(1, n, k=n - 1)]),
        np.r_[np.full(n - 2, -np.inf), 4],
        np.r_[np.zeros(n - 2), np.inf],
        0,
        np.inf,
    )


def planted(rng: Rng) -> dict:
    """Small integers, 300 by 400, built around a degenerate optimum."""
    m, n, k = 300, 400, 1200
    a = sp.csr_array(
        (
            rng.integers(1, 6, k) * rng.choice([-1.0, 1], k),
            (rng.integers(m, size=k), rng.integers(n, size=k)),
        ),
        (m, n),
    )
    x, y = (
        rng.integers(0, 5, n) * (rng.random(n) < 0.5),
        rng.integers(0, 4, m) * (rng.random(m) < 0.5),
    )
    b = a @ x - rng.integers(0, 3, m) * (y == 0)
    return lp(
        a.T @ y + rng.integers(0, 4, n) * (x == 0) * (rng.random(n) < 0.5), a, b, np.inf, 0, np.inf
    )


def free(rng: Rng) -> dict:
    """Free variables under sparse rows, with many optima."""
    a = rng.integers(-3, 4, (90, 120)) * (rng.random((90, 120)) < 4 / 120)
    b = a @ rng.integers(0, 3, 120) + rng.integers(0, 2, 90)
    return lp(
        -a.T @ (rng.integers(0, 3, 90) * (rng.random(90) < 0.5)), a, -np.inf, b, -np.inf, np.inf
    )


def battery(rng: Rng) -> dict:
    """Four days of wind, two plants, shed load and a battery, in watts."""
    hours, eye = 96, sp.eye_array(96)
    a = sp.block_array(
        [
            [eye, eye, eye, eye, -eye, eye, None],
            [None] * 4 + [-0.9 * eye, eye / 0.9, eye - 0.999 * sp.eye_array(hours, k=-1)],
        ]
    )
    b = (
        1e6
        * np.r_[
            60 + 25 * np.sin(np.arange(hours) * np.pi / 12) + rng.normal(0, 5, hours),
            np.zeros(hours),
        ]
    )
    upper = 1e6 * np.r_[60 * rng.random(hours), np.repeat([45, 40, np.inf, 20, 20, 200], hours)]
    return lp(np.repeat([0, 30, 80, 3000, 0, 0, 0], hours), a, b, b, 0, upper)


def rings(rng: Rng) -> dict:
    """Two days on ten buses with batteries, joined by two rings of lines."""
    hours, buses, k, inf = 48, 10, 480, np.inf
    eye = sp.eye_array(k)
    one, three = (
        sp.kron(sp.eye_array(hours), np.roll(np.eye(buses), d, 1) - np.eye(buses)) for d in (1, 3)
    )
    x1, x3 = (sp.diags_array(np.tile(rng.uniform(0.05, 0.2, buses), hours)) for _ in range(2))
    a = sp.block_array(
        [
            [eye, eye, eye, -eye, eye, None, None, one, three],
            [None] * 3
            + [-0.95 * eye, eye / 0.95, eye - sp.eye_array(k, k=-buses), None, None, None],
            [None] * 6 + [one.T, x1, None],
            [None] * 6 + [three.T, None, x3],
        ]
    )
    b = np.r_[
        np.tile(rng.uniform(500, 2000, buses), hours) * rng.normal(1, 0.15, k), np.zeros(3 * k)
    ]
    c, lower, upper = (
        np.repeat(v, k).astype(float)
        for v in (
            [0.01, 60, 3000, 0, 0.1, 0, 0, 0, 0],
            [0] * 6 + [-inf, -400, -400],
            [0, 1300, inf, 300, 300, 1800, inf, 400, 400],
        )
    )
    upper[:k] = 2500 * rng.random(k) * np.repeat(2 * rng.random(hours // 6), 6 * buses)
    lower[6 * k : 7 * k : buses] = upper[6 * k : 7 * k : buses] = 0
    return lp(c, a, b, b, lower, upper)


def steps_fit(rng: Rng) -> dict:
    """A total-variation fit to 1,000 noisy points."""
    n = 1000
    eye, short, b = (
        sp.eye_array(n),
        sp.eye_array(n - 1),
        np.r_[np.repeat(rng.normal(size=20), 50) + rng.normal(0, 0.3, n), np.zeros(n - 1)],
    )
    a = sp.block_array(
        [
            [eye, eye, -eye, None, None],
            [sp.eye_array(n - 1, n) - sp.eye_array(n - 1, n, k=1), None, None, short, -short],
        ]
    )
    return lp(
        np.r_[np.zeros(n), np.ones(2 * n), np.full(2 * n - 2, 3)],
        a,
        b,
        b,
        np.r_[np.full(n, -np.inf), np.zeros(4 * n - 2)],
        np.inf,
    )


def transport(rng: Rng) -> dict:
    """One distribution moved onto another."""
    m, n = rng.integers(3, 30, 2)
    b = np.r_[rng.dirichlet(np.ones(m)), rng.dirichlet(np.ones(n))]
    return lp(
        rng.random(m * n),
        sp.vstack(
            [sp.kron(sp.eye_array(m), np.ones((1, n))), sp.kron(np.ones((1, m)), sp.eye_array(n))]
        ),
        b,
        b,
        0,
        np.inf,
    )


# Habits. Each gets the clean LP and its optimum.


def strictly_positive(p: dict, _: float, rng: Rng) -> dict:
    """x > 0, written as x >= 1e-10 or less."""
    return p | {
        "lower": np.where(
            (p["lower"] == 0) & (p["upper"] > 0), 10.0 ** -rng.integers(10, 14), p["lower"]
        )
    }


def repeated_rows(p: dict, _: float, rng: Rng) -> dict:
    """Equalities are stated again in another unit. Their rounding is no constraint."""
    equal, factor = np.flatnonzero(p["row_lower"] == p["row_upper"]), rng.choice([3, 0.7, 3.6])
    return with_rows(
        p, factor * p["A"][equal], factor * p["row_lower"][equal], factor * p["row_upper"][equal]
    )


def other_units(p: dict, _: float, rng: Rng) -> dict:
    """Each row and column has a unit of its own, from 1e-4 to 1e4."""
    r, s = (10 ** rng.uniform(-4, 4, k) for k in p["A"].shape)
    return lp(
        p["c"] * s,
        sp.diags_array(r) @ p["A"] @ sp.diags_array(s),
        p["row_lower"] * r,
        p["row_upper"] * r,
        p["lower"] / s,
        p["upper"] / s,
    )


def far_sides(p: dict, _: float, rng: Rng) -> dict:
    """A large number stands for "no limit"."""
    far = rng.choice([1e12, 1e15, 1e20])
    return p | {name: np.clip(p[name], -far, far) for name in ("row_lower", "row_upper")}


def stray_entries(p: dict, _: float, rng: Rng) -> dict:
    """An earlier computation left specks in the matrix."""
    m, n = p["A"].shape
    specks = 10.0 ** -rng.integers(9, 14) * rng.normal(size=m)
    return p | {
        "A": p["A"]
        + sp.csr_array((specks, (rng.integers(m, size=m), rng.integers(n, size=m))), (m, n))
    }


def residue(p: dict, _: float, rng: Rng) -> dict:
    """Some sides that are meant as 0 come out of a subtraction, or out of another solver."""
    zero = np.flatnonzero(p["row_upper"] == 0)[: rng.choice([10, 10**9])]
    shift = np.zeros(len(p["row_upper"]))
    shift[zero] = -rng.choice([5.6e-17, 1e-13])
    return p | {name: p[name] + shift for name in ("row_lower", "row_upper")}


def short_digits(p: dict, _: float, rng: Rng) -> dict:
    """Sides went through float32, or through a file with eight digits."""
    cut = np.float32 if rng.random() < 0.5 else np.vectorize(lambda v: float(f"{v:.8g}"))
    return p | {name: cut(p[name]).astype(float) for name in ("row_lower", "row_upper")}


def optimum_as_row(p: dict, optimum: float, _: Rng) -> dict:
    """The optimum becomes a row, as before a second objective."""
    return with_rows(p, p["c"][None], -np.inf, optimum)


Habit = Callable[[dict, float, Rng], dict]
CASES: list[tuple[Callable[[Rng], dict], Habit]] = [
    (blend, strictly_positive),
    (blend, residue),
    (battery, repeated_rows),
    (planted, other_units),
    (free, far_sides),
    (steps_fit, stray_entries),
    (rings, residue),
    (transport, short_digits),
    (battery, optimum_as_row),
    (rings, optimum_as_row),
]
