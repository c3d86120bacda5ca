"""Each kind of family model still predicts. See README.md."""

import numpy as np
import pytest
import small_family

import smm


@pytest.mark.parametrize("name", ["listed-2", "scored-2", "looks-3"])
def test_a_family_model_saves_most_steps(folder, name):
    fresh = list(small_family.scenarios(10_000, 100, with_costs=name != "listed-2"))
    learned = smm.Solver(small_family.problem(), model=folder / f"{name}.safetensors")
    plain = smm.Solver(small_family.problem())
    steps = np.zeros(2)
    for scenario in fresh:
        learned.update(**scenario)
        plain.update(**scenario)
        ours, other = learned.solve(start="network"), plain.solve()
        assert ours.objective == pytest.approx(other.objective)
        steps += ours.steps.total, other.steps.total
    # A list mostly holds the optimal basis itself. Version 0.2.0 takes 3% of the steps with it.
    assert steps[0] < (0.05 if name == "listed-2" else 0.3) * steps[1]


def test_a_family_dataset_of_version_2_trains(program):
    report = program.run("smm train family.toml --data family-2.h5 --out m").stdout
    assert f"from {program.json('smm info family.h5')['scenarios']} scenarios" in report
