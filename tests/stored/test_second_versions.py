"""The files of version 0.2.0 open whole, but for the pricing network. See README.md."""

import h5py
import numpy as np
import pytest
from safetensors.numpy import load_file

import smm


def weights_of(path, prefix):
    return {k: v.tobytes() for k, v in load_file(path).items() if k.startswith(prefix)}


def test_a_dataset_trains_both_networks(program, folder):
    with h5py.File(folder / "parts.h5") as data:
        assert "pricing_images" in data
        image = data["images"][99]
    assert np.array_equal(
        np.float32(program.json("smm info parts.h5 --sample 99")["image"]), image.ravel()
    )
    program.run("smm train parts.toml --data parts.h5 --out new.safetensors")
    assert program.json("smm info new.safetensors")["apex_weights"] > 0
    assert not weights_of(folder / "new.safetensors", "pricing.")


@pytest.mark.parametrize("name", ["parts", "pricing", "family"])
def test_a_model_keeps_every_tensor_through_a_save(folder, name):
    smm.Model(folder / f"{name}.safetensors").save(folder / "again")
    assert weights_of(folder / "again", "") == weights_of(folder / f"{name}.safetensors", "")


@pytest.mark.parametrize("name", ["parts", "pricing"])
def test_a_model_still_allows_the_dual_walk(program, name):
    result = program.json(f"smm solve cube.lp --walk dual --model {name}.safetensors")
    assert result["objective"] == pytest.approx(5)
    program.run(f"smm evaluate parts.toml --model {name}.safetensors")


def test_scenarios_and_a_family_dataset_train_a_model(program):
    program.run("smm generate family.toml --out new.h5")
    old, new = (program.json(f"smm info {name}.h5") for name in ("family", "new"))
    assert old["scenarios"] == new["scenarios"] == old["samples"] + old["held_out"]
    for name in ("family", "new"):
        report = program.run(f"smm train family.toml --data {name}.h5 --out m --epochs 1").stdout
        assert f"from {old['scenarios']} scenarios" in report
        assert program.json("smm info m")["family_rows"] == 2


def test_a_family_model_predicts_the_start(folder):
    solver = smm.Solver(
        [-3, -2], [[1, 1], [1, 3]], None, [4, 7], 0, [3, 9], model=folder / "family.safetensors"
    )
    result = solver.solve(start="network")
    assert (result.start, result.objective) == ("network", pytest.approx(-11))
