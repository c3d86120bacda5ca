"""The datasets, models, configs and results of format version 1 open whole. See README.md.

h5py and safetensors say what a file holds, and the program must agree.
"""

import json
import shutil

import h5py
import numpy as np
import pytest
from safetensors import safe_open
from safetensors.numpy import load_file

DATASETS = {"face.h5": "face.toml", "sharded.h5": "face.toml", "cruciform.h5": "cruciform.toml"}
MODELS = ["shipped", "face", "cruciform", "hypercubic"]


def arrays_of(path):
    with h5py.File(path) as data:
        return {name: array[:] for name, array in data.items()}, dict(data.attrs)


def metadata_of(path):
    with safe_open(path, "numpy") as model:
        return model.metadata()


def weights_of(path):
    return {tensor.tobytes() for tensor in load_file(path).values()}


@pytest.mark.parametrize("name", DATASETS)
def test_a_datasets_summary(program, folder, name):
    arrays, attributes = arrays_of(folder / name)
    facts = {
        "kind": "dataset",
        "samples": len(arrays["steps"]),
        "problems": len(set(arrays["problems"])),
        "field": attributes["field"].decode(),
        "image_shape": list(arrays["images"].shape[1:]),
        "min_variables": arrays["dimensions"].min(),
        "max_variables": arrays["dimensions"].max(),
        "by_active_rows": np.bincount(arrays["active_rows"]).tolist(),
        "shards": 2 if name == "sharded.h5" else 0,
        "seed": attributes["seed"],
        "config": (folder / DATASETS[name]).read_text().rstrip(),
    }
    found = program.json(f"smm info {name}")
    assert {key: found[key] for key in facts} == facts


@pytest.mark.parametrize("name", DATASETS)
def test_samples_and_their_problems(program, folder, name):
    arrays, _ = arrays_of(folder / name)
    # The last lies in the second shard.
    for k in np.linspace(0, len(arrays["steps"]) - 1, 7, dtype=int):
        sample = program.json(f"smm info {name} --sample {k}")
        n = arrays["dimensions"][k]
        assert (sample["sample"], sample["variables"]) == (k, n)
        assert (sample["problem"], sample["step"]) == (arrays["problems"][k], arrays["steps"][k])
        assert sample["active_rows"] == arrays["active_rows"][k]
        assert sample["point"] == arrays["points"][k, :n].tolist()
        assert np.array_equal(np.float32(sample["direction"]), arrays["directions"][k, :n])
        assert np.array_equal(np.float32(sample["label"]), arrays["labels"][k])
        assert np.array_equal(np.float32(sample["image"]), arrays["images"][k].ravel())

        # The problem that is drawn again is the one whose walls the point stood on.
        lp, x = sample["lp"], np.array(sample["point"])
        assert sample["objective"] == pytest.approx(x @ lp["cost"] + lp["offset"])
        values = np.array([x[row["columns"]] @ row["values"] for row in lp["rows"]] + list(x))
        sides = np.array([lp["row_lower"] + lp["lower"], lp["row_upper"] + lp["upper"]], float)
        touched = np.isclose(values, sides, rtol=1e-4, atol=1e-4).any(axis=0)
        assert touched.sum() >= sample["active_rows"]


def test_shards_move_with_their_index_and_must_all_be_there(program, folder):
    (folder / "moved").mkdir()
    for name in ("sharded.h5", "sharded.h5.shards"):
        shutil.move(folder / name, folder / "moved")
    last = program.json("smm info face.h5 --sample 299")
    assert program.json("smm info moved/sharded.h5 --sample 299")["image"] == last["image"]
    max((folder / "moved/sharded.h5.shards").iterdir()).unlink()
    program.run("smm info moved/sharded.h5", status=2)


@pytest.mark.parametrize("name", DATASETS)
def test_training_learns_from_a_dataset(program, folder, name):
    program.run(f"smm train {DATASETS[name]} --data {name} --out new.safetensors")
    history = metadata_of(folder / "new.safetensors")["notes.training.history"]
    losses = np.genfromtxt(history.splitlines(), delimiter=",", names=True)["training_loss"]
    assert losses[-1] < 0.7 * losses[0]
    assert program.json("smm solve cube.lp --model new.safetensors")["objective"] == pytest.approx(
        5
    )


def test_training_reads_the_cosines(program, folder):
    """No other command shows this array."""

    def trained():
        program.run("smm train face.toml --data face.h5 --out new.safetensors --epochs 1")
        return weights_of(folder / "new.safetensors")

    before = trained()
    assert trained() == before
    with h5py.File(folder / "face.h5", "r+") as data:
        data["cosines"][:, :, -1] *= 0.5
    assert trained() != before


@pytest.mark.parametrize("name", MODELS)
def test_a_models_description(program, folder, name):
    path = folder / f"{name}.safetensors"
    metadata = metadata_of(path)
    found = program.json(f"smm info {path.name}")
    field, *settings = metadata["field"].split()
    assert (found["kind"], found["field"]) == ("model", field)
    for key, value in (setting.split("=") for setting in settings):
        assert found[key] == float(value)
    assert "relu " + "-".join(map(str, found["layers"])) == metadata["architecture"]
    assert found["weights"] == sum(tensor.size for tensor in load_file(path).values())
    notes = {key[6:]: text for key, text in metadata.items() if key.startswith("notes.")}
    assert found["notes"] == notes
    assert program.json(f"smm solve cube.lp --model {path.name}")["objective"] == pytest.approx(5)


@pytest.mark.parametrize("name", MODELS)
def test_a_model_still_points_the_right_way(program, name):
    result = program.json(f"smm evaluate cruciform.toml --model {name}.safetensors")
    guide = next(guide for guide in result["sets"][0]["guides"] if guide["name"] == name)
    on_a_facet = next(b for b in guide["cosines"] if b["min_active"] <= 1 <= b["max_active"])
    assert on_a_facet["cosine"]["value"] > 0.9
    assert guide["without_verdict"] == 0


@pytest.mark.parametrize("name", ["shipped", "face"])
def test_tuning_begins_with_every_weight(program, folder, name):
    text = (folder / "face.toml").read_text()
    (folder / "idle.toml").write_text(text.replace("generations = 2", "generations = 0"))
    program.run(f"smm tune idle.toml --model {name}.safetensors --out new.safetensors")
    assert weights_of(folder / f"{name}.safetensors") <= weights_of(folder / "new.safetensors")


def test_a_damaged_model_is_refused(program, folder):
    path = folder / "face.safetensors"
    data = bytearray(path.read_bytes())
    data[-4] ^= 1
    path.write_bytes(data)
    program.run("smm info face.safetensors", status=2)


@pytest.mark.parametrize(
    ("name", "field", "hidden"),
    [
        ("default", "face arms=4", [16]),
        ("quick", "face arms=4", [16]),
        ("every-key", "face arms=2", [5, 4]),
        ("paper-cruciform", "cruciform dimension=3 density=3 spacing=0.001", [64] * 3),
        ("paper-hypercubic", "hypercubic dimension=3 density=7 spacing=0.001", [64] * 3),
    ],
)
def test_a_config(program, name, field, hidden):
    program.run(f"smm generate configs/{name}.toml --out new.h5 --samples 600")
    assert program.json("smm info new.h5")["field"] == field
    program.run(f"smm train configs/{name}.toml --data new.h5 --out new.safetensors --epochs 1")
    assert program.json("smm info new.safetensors")["layers"][1:-1] == hidden


def test_the_config_with_every_key(program):
    program.run("smm generate configs/every-key.toml --out new.h5")
    assert program.json("smm info new.h5").items() >= {"samples": 200, "seed": 5}.items()
    program.run("smm tune configs/every-key.toml --out new.safetensors")
    sets = program.json("smm evaluate configs/every-key.toml --model new.safetensors")["sets"]
    assert [(s["name"], s["problems"]) for s in sets] == [("mine", 3), ("dense", 4)]


def test_a_result_and_a_line_of_a_trace_are_starts(program, folder):
    line = (folder / "plan-trace.jsonl").read_text().splitlines()[2]
    (folder / "line.json").write_text(line)
    for start, objective in (("plan-result.json", 16), ("line.json", 15.5)):
        assert program.json(f"smm solve plan.lp --start {start} --trace t")["x"] == pytest.approx(
            {"tables": 3, "chairs": 1}
        )
        first = json.loads((folder / "t").read_text().splitlines()[0])
        assert first["objective"] == pytest.approx(objective)
