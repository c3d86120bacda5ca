"""Conflicts and ranging, against HiGHS, in Python and in the program."""

import json

import numpy as np
import pytest
from oracle import ROOT, highs_of, known_answers, run_smm, verdict_of
from scipy import sparse
from test_basis import PLAN
from test_solver import random_arrays

import smm


def test_the_conflicts_of_the_public_problems_are_irreducible():
    for path, _, _ in known_answers("infeasible"):
        problem = smm.read_problem(path)
        conflict = smm.Solver(problem).conflict()
        assert (conflict.status, conflict.is_irreducible) == ("infeasible", True)

        def verdict(rows, columns, p=problem):
            lower, upper = np.full(len(p.c), -np.inf), np.full(len(p.c), np.inf)
            lower[columns], upper[columns] = p.lower[columns], p.upper[columns]
            part = p.A[rows], p.row_lower[rows], p.row_upper[rows], lower, upper
            # A conflict is barely infeasible, and HiGHS may find no verdict in one of its ways.
            for presolve in ("on", "off"):
                highs = highs_of(smm.Problem(0 * p.c, *part))
                highs.setOptionValue("presolve", presolve)
                if (found := verdict_of(highs)) != "unknown":
                    break
            return found

        assert verdict(conflict.rows, conflict.columns) == "infeasible", path
        for k in range(len(conflict.rows)):
            assert verdict(np.delete(conflict.rows, k), slice(None)) == "optimal", path


def test_a_conflict_follows_the_problem_as_it_changes():
    solver = smm.Solver(**PLAN)
    none = solver.conflict()
    assert (none.status, len(none.rows), len(none.columns)) == ("optimal", 0, 0)
    solver.add_rows([1, 0], row_lower=3.5)
    found = solver.conflict()
    assert (found.rows.tolist(), found.row_sides.tolist()) == ([2], [-1])
    assert (found.columns.tolist(), found.column_sides.tolist()) == ([0], [1])
    hurried = solver.conflict(time_limit=0)
    assert (hurried.rows.tolist(), hurried.is_irreducible) == ([2], False)
    solver.update(lower=[0, 2], upper=[9, 1])
    crossing = solver.conflict()
    assert (len(crossing.rows), crossing.columns.tolist()) == (0, [1])


@pytest.mark.parametrize("maximize", [False, True])
@pytest.mark.parametrize(
    ("rows", "columns", "form"), [(20, 8, np.array), (60, 90, sparse.csr_array)]
)
def test_ranging_agrees_with_highs(maximize, rows, columns, form):
    arrays = random_arrays(np.random.default_rng(6), rows, columns)
    arrays |= {"A": form(arrays["A"]), "row_lower": None}
    problem = smm.Problem(**arrays, maximize=maximize)
    solver = smm.Solver(problem)
    active = solver.solve().basis.rows != 0
    ours = solver.ranging()
    highs = highs_of(problem)
    assert verdict_of(highs) == "optimal"
    theirs = highs.getRanging()[1]
    assert ours.cost_lower == pytest.approx(theirs.col_cost_dn.value_[:columns])
    assert ours.cost_upper == pytest.approx(theirs.col_cost_up.value_[:columns])
    assert ours.side_lower[active] == pytest.approx(np.array(theirs.row_bound_dn.value_)[active])
    assert ours.side_upper[active] == pytest.approx(np.array(theirs.row_bound_up.value_)[active])


def test_the_basis_holds_just_within_each_range_and_not_beyond():
    arrays = random_arrays(np.random.default_rng(7)) | {"row_lower": -np.inf}
    solver = smm.Solver(**arrays)
    basis = solver.solve().basis
    ranging = solver.ranging()
    for name, ends, outward in [
        ("c", ranging.cost_lower, -1),
        ("c", ranging.cost_upper, 1),
        ("row_upper", ranging.side_lower, -1),
        ("row_upper", ranging.side_upper, 1),
    ]:
        for k in np.flatnonzero(np.isfinite(ends)):
            for beyond in False, True:
                changed = arrays | {name: arrays[name].copy()}
                changed[name][k] = ends[k] + outward * (1e-5 if beyond else -1e-5)
                result = smm.Solver(**changed).solve()
                assert (result.status == "optimal" and result.basis == basis) != beyond


def test_ranging_sees_past_a_free_column_that_is_in_no_row():
    solver = smm.Solver([0, 2], [[0, 3]], row_lower=2, lower=[None, 0], upper=[None, 3])
    solver.solve()
    ranging = solver.ranging()
    assert (ranging.side_lower[0], ranging.side_upper[0]) == pytest.approx((0, 9))
    assert (ranging.cost_lower.tolist(), ranging.cost_upper.tolist()) == ([0, 0], [0, np.inf])


def test_ranging_needs_a_current_optimum():
    solver = smm.Solver(**PLAN)
    for change in lambda: None, lambda: solver.update(c=[-1, -2]), lambda: solver.remove_rows(0):
        change()
        with pytest.raises(smm.Error, match="needs an optimum"):
            solver.ranging()
        solver.solve()


def test_the_program_explains_and_ranges_by_name(tmp_path):
    plan = tmp_path / "plan.lp"
    rows = "Max\n 3 x + 2 y\nst\n wood: x + y <= 4\n labour: x + 3 y <= 7\n{}Bounds\n x <= 3\nEnd\n"
    plan.write_text(rows.format(""))
    answer = json.loads(run_smm("solve", plan, "--explain", "--ranging", "--json").stdout)
    assert "conflict" not in answer
    assert answer["ranging"]["cost_lower"] == {"x": 2, "y": 0}
    assert answer["ranging"]["cost_upper"] == {"x": None, "y": 3}
    assert answer["ranging"]["side_upper"] == {"wood": pytest.approx(13 / 3), "labour": None}
    assert "labour 0 6 inf" in " ".join(run_smm("solve", plan, "--ranging").stdout.split())

    plan.write_text(rows.format(" order: x >= 3.5\n"))
    text = run_smm("solve", plan, "--explain", "--ranging").stdout
    assert text.endswith("row    order >= 3.5\nbound  x <= 3\n")
    answer = json.loads(
        run_smm("solve", ROOT / "examples/infeasible.lp", "--explain", "--json").stdout
    )
    sides = {"north": 1, "south": 1, "town": -1, "port": -1}
    assert answer["conflict"] == {"rows": sides, "columns": {}, "is_irreducible": True}
