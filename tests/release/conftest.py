"""A folder with the release's files, and a way to call the program in it."""

import gzip
import json
import os
import shlex
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest

FILES = Path(__file__).parent / "files"


def tangle_text(n):
    """A dense problem, too large to be solved without a walk."""
    values = np.random.RandomState(1).uniform(-1, 1, (4 * n + 1, n))
    cost, *rows = (" ".join(f"{v:+.3f} x{j}" for j, v in enumerate(row)) for row in values)
    bounds = (f"-9 <= x{j} <= 9" for j in range(n))
    return "\n".join(
        ["max", cost, "st", *(f"{row} <= 1" for row in rows), "bounds", *bounds, "end"]
    )


TEXTS = {
    "infeasible.lp": "min x\nst\n low: x + y >= 2\n high: x + y <= 1\nend\n",
    "unbounded.lp": "max x\nst\n tie: x - y = 1\nend\n",
    "cube.lp": "max x + 2 y + 3 z\nst\n x + y + z <= 2\nbounds\n x <= 1\n y <= 1\n z <= 1\nend\n",
    "tangle.lp": tangle_text(30),
    # Minimise x1 + 2 x2 with x1 + x2 = 4 and 0 <= x <= 3.
    "set.mtx": "1 2 2\n1 1 1\n1 2 1\n",
    "set_b.mtx": "1 1\n4\n",
    "set_c.mtx": "2 1\n1\n2\n",
    "set_lo.mtx": "2 1\n0\n0\n",
    "set_hi.mtx": "2 1\n3\n3\n",
}


class Program:
    """Runs calls such as "smm solve plan.lp" in a folder."""

    def __init__(self, folder):
        self.folder = folder

    def run(self, call, status=0, stdin=""):
        words = [os.environ["SMM_PROGRAM"], *shlex.split(call)[1:]]
        done = subprocess.run(
            words, cwd=self.folder, input=stdin, capture_output=True, text=True, timeout=300
        )
        assert done.returncode == status, done.stderr
        return done

    def json(self, call, status=0, stdin=""):
        return json.loads(self.run(call + " --json", status, stdin).stdout)


@pytest.fixture
def folder(tmp_path):
    shutil.copytree(FILES, tmp_path, dirs_exist_ok=True)
    subprocess.run(["tar", "-xzf", "datasets.tar.gz"], cwd=tmp_path, check=True)
    for name, text in TEXTS.items():
        (tmp_path / name).write_text(text)
    (tmp_path / "plan.lp.gz").write_bytes(gzip.compress((FILES / "plan.lp").read_bytes()))
    (tmp_path / "folder").mkdir()
    shutil.copy(FILES / "plan.mps", tmp_path / "folder")
    return tmp_path


@pytest.fixture
def program(folder):
    return Program(folder)
