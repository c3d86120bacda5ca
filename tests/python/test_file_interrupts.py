"""Ctrl-C while a file is read or written."""

import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

import smm

# The alarm stands for Ctrl-C. A call that does not hear it never ends.
BLOCKED = """
import os, signal
import numpy as np
import smm

problem = smm.Problem(np.ones(100), np.ones((100, 100)))  # More than a pipe holds.
signal.signal(signal.SIGALRM, signal.default_int_handler)

def interrupt(call, *arguments):
    try:
        signal.setitimer(signal.ITIMER_REAL, 0.05)
        call(*arguments)
    except KeyboardInterrupt:
        print("heard")

os.mkfifo("pipe.mps")
interrupt(smm.read_problem, "-")
for is_other_end_open in (False, True):
    if is_other_end_open:
        os.open("pipe.mps", os.O_RDWR)
    interrupt(smm.read_problem, "pipe.mps")
    interrupt(smm.Model, "pipe.mps")
    interrupt(smm.write_problem, problem, "pipe.mps")
"""

# The signal is there before the call, but Python can only see it from within.
PENDING = """
import ctypes, functools, operator, signal, sys
import smm

press = functools.partial(getattr(ctypes.CDLL(None), "raise"), signal.SIGINT)
write = functools.partial(smm.write_problem, smm.Problem([1], [[1]]), sys.argv[1])
signal.signal(signal.SIGINT, signal.default_int_handler)
list(map(operator.methodcaller("__call__"), [press, write]))
"""


def test_a_wait_for_a_pipe_ends(tmp_path: Path) -> None:
    silent, kept_open = os.pipe()
    code = f"import os, smm; os.chdir({str(tmp_path)!r})\n{BLOCKED}"
    said = subprocess.check_output([sys.executable, "-c", code], stdin=silent, timeout=120)
    os.close(silent)
    os.close(kept_open)
    assert said.split() == [b"heard"] * 7


@pytest.mark.parametrize("name", ["a.mps", "a.lp.gz"])
def test_an_interrupted_write_leaves_no_file(name: str, tmp_path: Path) -> None:
    command = [sys.executable, "-c", PENDING, tmp_path / name]
    run = subprocess.run(command, capture_output=True, text=True, check=False)
    assert run.stderr.splitlines()[-1] == "KeyboardInterrupt"
    assert not list(tmp_path.iterdir())


def test_a_problem_passes_through_a_named_pipe(tmp_path: Path) -> None:
    a = np.random.default_rng(0).normal(size=(100, 100))
    os.mkfifo(path := tmp_path / "pipe.mps")
    with ThreadPoolExecutor() as pool:
        reading = pool.submit(smm.read_problem, path)
        smm.write_problem(smm.Problem(a[0], a, row_upper=1), path)
        np.testing.assert_array_equal(reading.result().A, a)
