"""HiGHS as a user gets it: default options, on one thread."""

import math
from pathlib import Path
from typing import Any

import highspy
import numpy as np

from smm_bench import native
from smm_bench.native import Outcome, Problem

ENDINGS = {
    highspy.HighsModelStatus.kOptimal: b"optimal",
    highspy.HighsModelStatus.kInfeasible: b"infeasible",
    highspy.HighsModelStatus.kUnbounded: b"unbounded",
    highspy.HighsModelStatus.kTimeLimit: b"time_limit",
}


def load(problem: Problem) -> Any:
    highs = highspy.Highs()  # type: ignore[no-untyped-call,unused-ignore]
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", 1)
    matrix = problem.nonzeros().tocsc()
    rows, n = matrix.shape
    status = highs.passModel(
        n,
        rows,
        matrix.nnz,
        int(highspy.MatrixFormat.kColwise),
        -1 if native.is_maximised(problem) else 1,
        native.offset_of(problem),
        problem.cost,
        problem.lower,
        problem.upper,
        problem.row_lower,
        problem.row_upper,
        matrix.indptr,
        matrix.indices,
        matrix.data,
        np.zeros(n, np.int32),
    )
    if status == highspy.HighsStatus.kError:
        raise RuntimeError("HiGHS refuses the problem")
    return highs


def run(highs: Any, limit: float) -> Outcome:
    """By HiGHS's own clock, which adds up over the runs of a model."""
    before = highs.getRunTime()
    highs.setOptionValue("time_limit", before + limit)
    highs.run()
    seconds = highs.getRunTime() - before
    ending = ENDINGS.get(highs.getModelStatus(), b"")
    optimal = ending == b"optimal"
    info = highs.getInfo()
    objective = info.objective_function_value if optimal else math.nan
    return Outcome(seconds, objective, max(info.simplex_iteration_count, 0), optimal, 0, ending)


def solve(problem: Problem, limit: float) -> Outcome:
    """Loading the model does not count."""
    return run(load(problem), limit)


def write(problem: Problem, path: Path) -> None:
    if load(problem).writeModel(str(path)) == highspy.HighsStatus.kError:
        raise RuntimeError(f"cannot write {path}")
