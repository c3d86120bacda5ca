"""A stored file of answers opens, and its scenarios give the same again. See README.md."""

import h5py
import pytest


def test_the_summary_is_that_of_a_new_solve(program, folder):
    stored = program.json("smm info answers.h5")
    new = program.json("smm solve scenarios.h5 --out new.h5 --keep x,duals,farkas")
    assert stored["status"] == new["status"] == {"optimal": 80}
    assert stored["objective"] == pytest.approx(new["objective"])
    with h5py.File(folder / "answers.h5") as old, h5py.File(folder / "new.h5") as again:
        for name, array in old.items():
            assert (again[name].shape, again[name].dtype) == (array.shape, array.dtype)
