"""A folder with the stored files, and a way to call the program in it."""

import json
import os
import shlex
import shutil
import subprocess
from pathlib import Path

import pytest

FILES = Path(__file__).parent / "files"


CUBE = "max x + 2 y + 3 z\nst\n x + y + z <= 2\nbounds\n x <= 1\n y <= 1\n z <= 1\nend\n"


class Program:
    """Runs calls such as "smm solve plan.lp" in a folder."""

    def __init__(self, folder):
        self.folder = folder

    def run(self, call, status=0):
        words = [os.environ["SMM_PROGRAM"], *shlex.split(call)[1:]]
        done = subprocess.run(words, cwd=self.folder, capture_output=True, text=True, timeout=300)
        assert done.returncode == status, done.stderr
        return done

    def json(self, call, status=0):
        return json.loads(self.run(call + " --json", status).stdout)


@pytest.fixture
def folder(tmp_path):
    shutil.copytree(FILES, tmp_path, dirs_exist_ok=True)
    for archive in FILES.glob("*.tar.gz"):
        subprocess.run(["tar", "-xzf", archive], cwd=tmp_path, check=True)
    (tmp_path / "cube.lp").write_text(CUBE)
    return tmp_path


@pytest.fixture
def program(folder):
    return Program(folder)
