"""Scripts written against the program of release 5048c4d. See README.md."""

import json
import re
from pathlib import Path
from xml.etree import ElementTree

import h5py
import numpy as np
import pytest
from safetensors.numpy import load_file

LINES = (Path(__file__).parent / "calls.tsv").read_text().splitlines()[1:]
CALLS = [(*line.split("\t"), "")[:3] for line in LINES]


def has_key(value, path):
    """Whether the keys lead somewhere, through every item of the lists on the way."""
    if not path:
        return True
    if isinstance(value, list):
        return bool(value) and all(has_key(item, path) for item in value)
    return path[0] in value and has_key(value[path[0]], path[1:])


@pytest.mark.parametrize(("status", "call", "keys"), CALLS, ids=[call for _, call, _ in CALLS])
def test_call(program, folder, status, call, keys):
    done = program.run(call, int(status))
    if status == "2":
        assert done.stderr
        assert not done.stdout
        return
    if keys:
        result = json.loads(done.stdout)
        assert [key for key in keys.split() if not has_key(result, key.split("."))] == []
        assert result["format_version"] == 1
    for name in re.findall(r"new\.\w+", call):
        assert (folder / name).stat().st_size > 0
    if "new.svg" in call:
        assert ElementTree.parse(folder / "new.svg").getroot().tag.endswith("svg")


@pytest.mark.parametrize("command", ["solve", "info", "generate", "train", "tune", "evaluate"])
def test_help_names_each_flag(program, command):
    good = " ".join(call for status, call, _ in CALLS if status != "2" and f" {command} " in call)
    flags = set(re.findall(r"--[a-z-]+", good))
    assert flags
    assert flags <= set(re.findall(r"--[a-z-]+", program.run(f"smm {command} --help").stdout))


def test_version(program):
    assert re.match(r"smm \d+\.\d+\.\d+", program.run("smm --version").stdout)


@pytest.mark.parametrize("guide", ["network", "exact", "edge"])
def test_verdicts(program, folder, guide):
    result = program.json(f"smm solve - --guide {guide}", stdin=(folder / "plan.lp").read_text())
    assert (result["status"], result["feasible"]) == ("optimal", True)
    assert result["objective"] == pytest.approx(16)
    assert list(result["x"]) == ["tables", "chairs"]
    assert result["x"] == pytest.approx({"tables": 3, "chairs": 1})
    assert result["duals"] == pytest.approx({"wood": 2, "labour": 0})
    assert result["reduced_costs"] == pytest.approx({"tables": 1, "chairs": 0})

    result = program.json(f"smm solve infeasible.lp --guide {guide}")
    assert (result["status"], result["feasible"], result["objective"]) == (
        "infeasible",
        False,
        None,
    )
    low, high = result["farkas"]["low"], result["farkas"]["high"]
    assert 0 < low <= -high * (1 + 1e-9) < 2 * low
    assert "x" not in result

    result = program.json(f"smm solve unbounded.lp --guide {guide}")
    assert (result["status"], result["feasible"]) == ("unbounded", True)
    assert result["x"]["x"] - result["x"]["y"] == pytest.approx(1)
    assert result["ray"]["x"] == pytest.approx(result["ray"]["y"])
    assert result["ray"]["x"] > 0


def test_other_inputs(program):
    assert program.json("smm solve set.mtx")["x"] == pytest.approx({"x1": 3, "x2": 1})
    assert program.json("smm solve integer.lp --relax")["objective"] == pytest.approx(1.5)
    assert "integer.lp:8: " in program.run("smm solve integer.lp --relax").stderr


def test_limits(program):
    result = program.json("smm solve tangle.lp --guide edge --step-limit 2", status=1)
    assert result["status"] == "step_limit"
    assert result["steps"]["total"] <= 2
    assert result["feasible"] == ("x" in result) == (result["objective"] is not None)
    result = program.json("smm solve tangle.lp --guide edge --time-limit 0", status=1)
    assert result["status"] == "time_limit"


@pytest.mark.parametrize("start", ["2 1\n1\n0.5\n", '{"x": {"chairs": 0.5, "tables": 1}}'])
def test_a_trace_begins_at_the_start(program, folder, start):
    (folder / "start").write_text(start)
    result = program.json("smm solve plan.lp --start start --trace steps.jsonl")
    lines = [json.loads(line) for line in (folder / "steps.jsonl").read_text().splitlines()]
    assert [line["step"] for line in lines] == list(range(result["steps"]["total"] + 1))
    first = lines[0]
    assert first["x"] == pytest.approx({"tables": 1, "chairs": 0.5})
    assert first["objective"] == pytest.approx(9)
    assert (first["feasible"], first["active"], first["format_version"]) == (True, 0, 1)
    assert first["steps"].items() >= {"total": 0, "feasibility": 0, "fallback": 0}.items()


def test_info_on_a_problem(program):
    facts = {"kind": "problem", "name": "plan", "sense": "maximize", "objective_constant": 5}
    facts |= {"rows": 2, "equality_rows": 0, "ranged_rows": 0, "nonzeros": 4}
    facts |= {"columns": 2, "free_columns": 0, "boxed_columns": 1, "fixed_columns": 0}
    facts |= {"smallest_coefficient": 1, "largest_coefficient": 3}
    facts |= {"smallest_cost": 2, "largest_cost": 3}
    assert program.json("smm info plan.mps").items() >= facts.items()


def test_a_new_dataset_has_the_documented_arrays(program, folder):
    program.run("smm generate face.toml --out new.h5 --samples 40 --seed 9")
    with h5py.File(folder / "new.h5") as new, h5py.File(folder / "face.h5") as old:
        assert set(new.attrs) >= set(old.attrs)
        assert (new.attrs["samples"], new.attrs["seed"]) == (40, 9)
        for name in ("format", "field", "width", "config"):
            assert new.attrs[name] == old.attrs[name]
        for name, array in old.items():
            assert (new[name].dtype, new[name].shape) == (array.dtype, (40, *array.shape[1:]))
        assert np.linalg.norm(new["directions"], axis=1) == pytest.approx(1, abs=1e-5)


def test_a_new_model_has_the_documented_tensors(program, folder):
    program.run("smm train face.toml --data face.h5 --out new.safetensors --epochs 0")
    new = load_file(folder / "new.safetensors")
    for name, tensor in load_file(folder / "face.safetensors").items():
        assert (new[name].dtype, new[name].shape) == (tensor.dtype, tensor.shape)


def test_evaluation(program):
    result = program.json("smm evaluate face.toml plan.lp plan.mps --model face.safetensors")
    assert [(s["name"], s["problems"]) for s in result["sets"]] == [("unseen", 10), ("files", 2)]
    guides = {guide["name"]: guide for guide in result["sets"][0]["guides"]}
    names = {"face", "untrained", "edge rule", "exact rule"}
    assert names <= guides.keys() & {guide["name"] for guide in result["overall"]}
    for guide in map(guides.get, names):
        assert guide["without_verdict"] == 0
        assert 0 <= guide["fallback_share"] <= 1
        for key in (
            "solved_without_fallback",
            "steps",
            "steps_to_edge",
            "steps_to_exact",
            "seconds",
        ):
            assert guide[key].keys() >= {"value", "low", "high"}
    assert guides["edge rule"]["steps_to_edge"]["value"] == pytest.approx(1)
    assert guides["exact rule"]["steps_to_exact"]["value"] == pytest.approx(1)
    assert guides["exact rule"]["cosines"]
    for band in guides["exact rule"]["cosines"]:
        assert band["min_active"] <= band["max_active"]
        assert band["cosine"]["value"] == pytest.approx(1)
