"""The family of the models in family-models.tar.gz. Its numbers come from no random generator."""

import numpy as np

import smm

ROWS, COLUMNS = 90, 24


def waves(count, seed):
    return np.sin(seed + np.arange(1, count + 1) ** 2 * (1 + seed % 7))


def problem():
    matrix = waves(ROWS * COLUMNS, 1).reshape(ROWS, COLUMNS)
    return smm.Problem(waves(COLUMNS, 2), matrix, row_upper=np.ones(ROWS), lower=-1, upper=1)


def scenarios(first, count, with_costs):
    for k in range(first, first + count):
        a, b, c = np.sin(k * np.array([1.0, 2**0.5, 3**0.5]) * 100)
        sides = {"row_upper": 1 + 0.4 * (a * waves(ROWS, 3) + b * waves(ROWS, 4))}
        yield sides | ({"c": waves(COLUMNS, 2) + 0.3 * c * waves(COLUMNS, 5)} if with_costs else {})
