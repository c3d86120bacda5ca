"""The manual's examples run as they are written."""

import contextlib
import io
import re
import shlex

import cvxpy as cp
import numpy as np
import pulp
import pytest
from oracle import ROOT, program, run_smm

import smm

# The examples' own sizes would take minutes.
SMALLER = {"generate": ["--samples", "2000"], "train": ["--epochs", "2"]}


@pytest.fixture(autouse=True)
def _beside_the_examples(tmp_path, monkeypatch):
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    monkeypatch.chdir(tmp_path)


def python_blocks(page):
    return re.findall(r"^```python\n(.*?)^```", (ROOT / page).read_text(), re.MULTILINE | re.DOTALL)


def commands_of(page):
    return re.findall(r"^    (?:build/bin/)?smm (.*)$", (ROOT / page).read_text(), re.MULTILINE)


def run_block(block, names):
    """A print whose comment shows numbers must print just that."""
    with contextlib.redirect_stdout(io.StringIO()) as printed:
        exec(block, names)
    for shown in re.findall(r"^print\(.*# (.*\[.*)$", block, re.MULTILINE):
        assert shown in printed.getvalue().splitlines()


def test_the_readme_and_the_python_page():
    names = {}
    for block in python_blocks("README.md") + python_blocks("docs/python.md"):
        run_block(block, names)
    assert names["results"][4].objective == pytest.approx(-12)


@pytest.mark.filterwarnings("ignore::FutureWarning", "ignore::DeprecationWarning")
def test_the_page_on_back_ends():
    back_ends, *others = python_blocks("docs/back-ends.md")
    x = cp.Variable()
    model = pulp.LpProblem()
    model += model.add_variable("y", lowBound=3)
    run_block(
        back_ends, {"smm": smm, "problem": cp.Problem(cp.Minimize(x), [x >= 2]), "model": model}
    )
    assert (x.value, pulp.value(model.objective)) == (2, 3)
    for host, block in zip(["cobra", "pypsa", "pyomo"], others, strict=True):
        pytest.importorskip(host)
        run_block(block, {"smm": smm})


def test_the_page_on_pytorch():
    pytest.importorskip("torch")
    names = {}
    for block in python_blocks("docs/pytorch.md"):
        run_block(block, names)


def test_the_page_on_large_problems(capsys):
    (block,) = python_blocks("docs/large.md")
    exec(block, {})
    assert f"# {capsys.readouterr().out}" in block


def test_the_page_on_scenarios():
    names = {}
    for block in python_blocks("docs/scenarios.md"):
        run_block(block, names)
    if not program().with_name("smm-lab").exists():
        pytest.skip("smm-lab is not built")
    (line,) = commands_of("docs/scenarios.md")
    assert "1000 optimal" in run_smm(*line.split()).stdout


def test_the_page_on_learning(monkeypatch):
    if not program().with_name("smm-train").exists():
        pytest.skip("smm-train is not built")
    monkeypatch.setenv("SMM_PROGRAM", str(program()))
    sides = np.random.default_rng(0).uniform(2, 9, (100, 2))
    names = {
        "smm": smm,
        "problem": smm.Problem([-3, -2], [[1, 1], [1, 3]], row_upper=[4, 7], lower=0),
        "scenarios": [{"row_upper": side} for side in sides],
        "today": [5, 7],
    }
    (block,) = python_blocks("docs/learning.md")
    run_block(block, names)
    assert smm.Solver(names["problem"], model="grid.safetensors").solve().objective == -12


@pytest.mark.parametrize("page", ["README.md", "docs/method.md"])
def test_the_commands(page):
    if not program().with_name("smm-train").exists():
        pytest.skip("smm-train is not built")
    lines = commands_of(page)
    assert len(lines) > 3
    for line in lines:
        words = shlex.split(line, comments=True)
        done = run_smm(*words, *SMALLER.get(words[0], []))
        assert done.returncode == 0, f"{line}: {done.stderr}"
