"""smm solve on a file of scenarios."""

import json
import re
import shutil
import signal
import subprocess
import time
from pathlib import Path
from xml.etree import ElementTree

import h5py
import numpy as np
import pytest
from oracle import program, run_smm
from test_gpu import refusal
from test_many import transport

import smm

SOLVE = ("solve", "s.h5", "--out", "a.h5")
MPIRUN = (
    "mpirun --allow-run-as-root --oversubscribe --timeout 120 --mca pml ob1 --mca btl self,vader "
    "--mca oob_tcp_if_include lo --mca mpi_yield_when_idle 1 -n 3"
)


@pytest.fixture(autouse=True)
def _in_a_folder_of_its_own(tmp_path, monkeypatch):
    if not program().with_name("smm-lab").exists():
        pytest.skip("smm-lab is not built")
    monkeypatch.chdir(tmp_path)


def write_scenarios(count):
    fixed, demand = transport(count)
    A = fixed["A"].tocsr()
    with h5py.File("s.h5", "w") as file:
        file.attrs.update(format="smm-scenarios", format_version=1)
        file.update(A_values=A.data, A_columns=A.indices, A_starts=A.indptr, c=fixed["c"])
        file.update(row_lower=demand, row_upper=fixed["row_upper"], lower=np.zeros(480))
    return fixed, demand


def must(*arguments):
    done = run_smm(*arguments)
    assert done.returncode == 0, done.stderr
    return done


def names():
    return sorted(path.name for path in Path().iterdir())


def test_the_answers_and_their_summary():
    fixed, demand = write_scenarios(1000)
    done = must(*SOLVE, "--keep", "x,duals,farkas", "--json", "--plot", "a.svg")
    expected = smm.Solver(**fixed).solve_many(row_lower=demand)
    with h5py.File("a.h5") as file:
        assert dict(file.attrs) == {"format": b"smm-answers", "format_version": 1}
        assert set(file) == {"status", "objective", "steps", "binding", "x", "duals", "farkas"}
        assert file["status"].asstr()[:].tolist() == expected.status.tolist()
        np.testing.assert_allclose(file["objective"], expected.objective)
        np.testing.assert_allclose(file["x"][:] @ fixed["c"], expected.objective)
        binding = np.sum(np.nan_to_num(file["duals"]) != 0, axis=0)
        assert np.array_equal(file["binding"], binding)
    summary = json.loads(done.stdout)
    short = int(np.sum(demand.sum(axis=1) > 42))
    assert summary["status"] == {"optimal": 1000 - short, "infeasible": short}
    quantiles = np.nanquantile(expected.objective, [0, 0.05, 0.25, 0.5, 0.75, 0.95, 1])
    np.testing.assert_allclose(list(summary["objective"].values()), quantiles)
    assert [each["scenarios"] for each in summary["binding"]] == sorted(binding)[:-11:-1]
    assert must("info", "a.h5", "--json").stdout == done.stdout
    assert f"{short} infeasible" in "".join(ElementTree.parse("a.svg").getroot().itertext())
    assert names() == ["a.h5", "a.svg", "s.h5"]


def test_threads_and_ranks_give_the_same_file():
    write_scenarios(3000)
    must(*SOLVE, "--threads", "1")
    alone = Path("a.h5").read_bytes()
    must(*SOLVE, "--threads", "3")
    assert Path("a.h5").read_bytes() == alone
    if not shutil.which("mpirun"):
        pytest.skip("there is no mpirun")
    Path("a.h5").unlink()
    subprocess.run([*MPIRUN.split(), program(), *SOLVE, "--threads", "1"], check=True)
    assert Path("a.h5").read_bytes() == alone


@pytest.mark.parametrize("sent", [signal.SIGKILL, signal.SIGINT])
def test_a_killed_run_goes_on_to_the_same_file(sent):
    write_scenarios(30_000)
    solve = (*SOLVE, "--keep", "duals")
    with subprocess.Popen([program(), *solve]) as process:
        while process.poll() is None and len(list(Path().glob("a.h5.pieces/*.h5"))) < 4:
            time.sleep(0.001)
        process.send_signal(sent)
    assert (process.returncode, Path("a.h5").exists()) == (-sent, False)
    assert "other data or flags" in must(*SOLVE, "--keep", "none").stderr
    assert "resuming with" in must(*solve).stderr
    assert not Path("a.h5.pieces").exists()
    resumed = Path("a.h5").read_bytes()
    assert "resuming" not in must(*solve).stderr
    assert Path("a.h5").read_bytes() == resumed


def test_a_time_limit_marks_the_unfinished():
    write_scenarios(600)
    done = run_smm(*SOLVE, "--time-limit", "0")
    assert (done.returncode, "600 time_limit" in done.stdout) == (1, True)
    with h5py.File("a.h5") as file:
        assert np.isnan(file["x"]).all()


@pytest.mark.parametrize(
    ("maximize", "objective"), [(1, 2), ([1], 2), (True, 2), ([True], 2), (False, 1), ([0], 1)]
)
def test_the_sense_as_people_write_it(maximize, objective):
    with h5py.File("s.h5", "w") as file:
        file.attrs.update(format="smm-scenarios", format_version=1)
        file.update(A=[[1]], c=[[1]], row_lower=[1], row_upper=[2], maximize=maximize)
    assert json.loads(must(*SOLVE, "--json").stdout)["objective"]["50%"] == objective


def test_a_compression_that_needs_a_plug_in_is_named():
    write_scenarios(10)
    with h5py.File("s.h5", "r+") as file:
        file.create_dataset("upper", data=np.ones((10, 480)), compression="lzf")
    assert "such as LZF" in run_smm(*SOLVE).stderr


def test_bad_input_is_refused_before_any_work():
    write_scenarios(2000)
    with h5py.File("s.h5", "r+") as file:
        file["row_lower"][1999, 20] = np.nan
    Path("plan.lp").write_text("min x\nend\n")
    for arguments, cause in [
        (SOLVE, "s.h5: scenario 1999: row_lower[20]"),
        (SOLVE[:2], "needs --out"),
        ((*SOLVE[:3], "s.h5"), "would overwrite"),
        ((*SOLVE[:3], "/dev/null"), "need a file"),
        ((*SOLVE, "--keep", "x,y"), 'not "y"'),
        ((*SOLVE, "--ranging"), "--ranging has no use"),
        (("solve", "plan.lp", "--out", "a.h5"), "for a file of scenarios"),
    ]:
        done = run_smm(*arguments)
        assert (done.returncode, cause in done.stderr) == (2, True), done.stderr
    assert names() == ["plan.lp", "s.h5"]


def test_on_a_gpu_or_refused_before_any_work():
    fixed, demand = write_scenarios(3000)
    done = run_smm(*SOLVE, "--device", "cuda")
    if refusal():
        assert (done.returncode, names()) == (2, ["s.h5"])
        assert refusal() in done.stderr
        return
    assert int(re.search(r"the GPU solved (\d+) scenarios", done.stderr)[1]) > 2000
    expected = smm.Solver(**fixed).solve_many(row_lower=demand)
    with h5py.File("a.h5") as file:
        np.testing.assert_allclose(file["objective"], expected.objective, rtol=1e-9)
        np.testing.assert_allclose(file["x"], expected.x, atol=1e-7)
