"""smm.learn: it writes the scenarios to a file, and runs the program's generate and train."""

import operator
import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Mapping
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from smm._core import Error, Model, Problem
from smm._results import Vector

# What None stands for in each vector.
ABSENT = {"c": np.nan, "row_lower": -np.inf, "row_upper": np.inf, "lower": -np.inf, "upper": np.inf}
# Scenarios that are held in memory at a time.
BLOCK = 256
CONFIG = """format_version = 1

[[problems]]
family = "scenarios"
path = "scenarios.h5"
"""
ERROR_PREFIX = "smm: error: "

Scenario = Mapping[str, ArrayLike | None]


def _program() -> str:
    """That of SMM_PROGRAM, that of the build which this package is in, or that on the PATH."""
    beside = Path(__file__).parent.parent.parent / "bin" / "smm"
    name = os.environ.get("SMM_PROGRAM") or (str(beside) if beside.is_file() else "smm")
    found = shutil.which(name)
    if found is None:
        raise Error(
            f"smm.learn needs the program smm, and there is no {name}. Build it with ./run build "
            "in smm's source, then put build/bin on the PATH, or its path in SMM_PROGRAM"
        )
    return os.path.abspath(found)


def _vector(number: int, name: str, given: Any, usual: Vector) -> Vector:
    """As Solver.update reads it."""
    if given is None:
        return usual
    where = f"scenario {number}: {name}"
    try:
        values = np.asarray(given)
        if values.dtype == object:
            values = np.where(values == None, ABSENT[name], values)  # noqa: E711
        elif values.dtype.kind not in "biuf":
            raise TypeError
        values = values.astype(np.float64)  # A copy: the caller may use its array again.
    except (TypeError, ValueError):
        raise Error(f"{where} is not an array of real numbers") from None
    if values.ndim == 0 and name != "c":
        values = np.full(usual.shape, values)
    if values.size != usual.size or values.squeeze().ndim > 1:
        raise Error(f"{where} has the shape {values.shape}, but the problem needs {usual.shape}")
    values = values.ravel()
    if np.isnan(values).any():
        raise Error(f"{where}[{np.isnan(values).argmax()}] is NaN")
    return values


def _checked(number: int, scenario: Scenario, usual: dict[str, Vector]) -> dict[str, Vector]:
    if not isinstance(scenario, Mapping):
        raise Error(f"scenario {number} is a {type(scenario).__name__}, not a dict of vectors")
    for name in scenario:
        if name not in usual:
            raise Error(f"scenario {number}: {name!r} cannot vary; only {', '.join(usual)} can")
    return {name: _vector(number, name, given, usual[name]) for name, given in scenario.items()}


def _write_scenarios(file: Any, problem: Problem, scenarios: Iterable[Scenario]) -> None:
    usual = {name: getattr(problem, name) for name in ABSENT}
    checked = (_checked(number, each, usual) for number, each in enumerate(scenarios))
    count = 0
    while block := list(islice(checked, BLOCK)):
        for name, vector in usual.items():
            if name not in file and vector.size and any(name in each for each in block):
                earlier = np.broadcast_to(vector, (count, vector.size))
                chunks = (max(1, min(BLOCK, 2**16 // vector.size)), vector.size)
                file.create_dataset(name, data=earlier, maxshape=(None, vector.size), chunks=chunks)
            if name in file:
                file[name].resize(count + len(block), axis=0)
                file[name][count:] = np.stack([each.get(name, vector) for each in block])
        count += len(block)
    if count > 0 and not file.keys():
        raise Error("the scenarios change nothing, so there is nothing to learn")
    for name, vector in usual.items():
        if name not in file:
            file[name] = vector
    matrix: Any = problem.A
    if isinstance(matrix, np.ndarray):
        file["A"] = matrix
    else:
        rows = matrix.tocsr()
        file["A_values"], file["A_columns"], file["A_starts"] = rows.data, rows.indices, rows.indptr
    file["maximize"] = [int(problem.maximize)]
    file.attrs.update(format="smm-scenarios", format_version=1)


def _run(command: list[str], folder: str, quiet: bool) -> None:
    """Passes its lines on through sys.stderr, which a notebook shows too."""
    cause = ""
    with subprocess.Popen(
        command,
        cwd=folder,
        env=os.environ | {"SMM_MPI": "off"},
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        errors="replace",
    ) as process:
        try:
            for line in process.stdout or ():
                if line.startswith(ERROR_PREFIX):
                    cause = line.removeprefix(ERROR_PREFIX).strip()
                elif not quiet:
                    print(line, end="", file=sys.stderr, flush=True)
        except BaseException:
            process.kill()
            raise
    if process.returncode != 0:
        raise Error(cause or f"smm {command[1]} ended with status {process.returncode}")


def learn(
    problem: Problem, instances: Iterable[Scenario], seed: int = 0, *, quiet: bool = False
) -> Model:
    """A model with which a Solver of this problem starts at, or near, the optimal basis.

    Each instance is a dict of the vectors that Solver.update takes; one that it leaves out is the
    problem's own. Progress, and a report on held-out instances, go to sys.stderr unless `quiet`.
    It needs h5py and the program smm.
    """
    if not isinstance(problem, Problem):
        raise TypeError(f"problem must be an smm.Problem, not a {type(problem).__name__}")
    if isinstance(instances, Mapping):
        raise Error("give a dict for each scenario, as in [{'c': c} for c in costs], not one dict")
    if not 0 <= operator.index(seed) < 2**63:
        raise Error(f"the seed must be from 0 to 2**63 - 1, not {seed}")
    program = _program()
    try:
        import h5py
    except ImportError as error:
        raise Error("smm.learn needs h5py; get it with: pip install h5py") from error

    with tempfile.TemporaryDirectory(prefix="smm-learn-") as folder:
        with h5py.File(Path(folder, "scenarios.h5"), "w") as file:
            _write_scenarios(file, problem, instances)
        Path(folder, "family.toml").write_text(CONFIG)
        common = ["family.toml", "--seed", str(operator.index(seed))]
        _run([program, "generate", *common, "--out", "data.h5"], folder, quiet)
        _run([program, "train", *common, "--data", "data.h5", "--out", "model"], folder, quiet)
        return Model(Path(folder, "model"))
