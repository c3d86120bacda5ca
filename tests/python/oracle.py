"""HiGHS, the public collections, and the program."""

import os
import subprocess
from pathlib import Path

import highspy
import numpy as np
import pytest
from scipy import sparse

ROOT = Path(__file__).parents[2]
DATA = ROOT / (os.environ.get("SMM_DATA") or "../shared/data")


def known_answers(collection):
    """Path, status and objective of each file that can be read. Skips if the folder is absent."""
    own = ROOT / "tests/problems" / collection
    folder = own if own.exists() else DATA / collection
    if not folder.exists():
        pytest.skip(f"{folder} is absent; see SMM_DATA")
    rows = [line.split("\t") for line in (folder / "expected.tsv").read_text().splitlines()[1:]]
    return [(folder / row[0], row[1], row[2]) for row in rows if row[1] != "error"]


def quiet_highs():
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    return highs


def highs_of(problem):
    highs = quiet_highs()
    matrix = sparse.csr_array(problem.A)
    highs.addVars(len(problem.c), problem.lower, problem.upper)
    highs.changeColsCost(len(problem.c), np.arange(len(problem.c)), problem.c)
    sides = problem.row_lower, problem.row_upper
    highs.addRows(matrix.shape[0], *sides, matrix.nnz, matrix.indptr, matrix.indices, matrix.data)
    if problem.maximize:
        highs.changeObjectiveSense(highspy.ObjSense.kMaximize)
    return highs


def verdict_of(highs):
    highs.run()
    return highs.modelStatusToString(highs.getModelStatus()).lower()


def program():
    path = Path(os.environ.get("SMM_PROGRAM", ROOT / "build/bin/smm"))
    if not path.exists():
        pytest.skip(f"{path} is not built")
    return path


def run_smm(*arguments):
    return subprocess.run([program(), *arguments], capture_output=True, text=True, check=False)
