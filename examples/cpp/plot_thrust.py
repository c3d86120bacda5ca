"""Draws the output of thrust_allocation: thrust_allocation | python plot_thrust.py PICTURE.png"""

import sys

import matplotlib.pyplot as plt
import numpy as np


def main(picture: str) -> None:
    table = np.genfromtxt(sys.stdin, delimiter=",", names=True)
    seconds = table["seconds"]
    figure, (forces, steps) = plt.subplots(
        2, sharex=True, height_ratios=[3, 1], figsize=(8, 4.2), layout="constrained"
    )
    for name in ("bow", "forward", "aft_port", "aft_starboard"):
        forces.plot(seconds, table[name], label=name.replace("_", " "))
    forces.fill_between(seconds, table["shortfall"], color="0.75", label="demand not met")
    forces.axvline(seconds[len(seconds) // 2], color="black", linestyle=":")
    forces.set(ylabel="thrust (kN)", title="Thrust allocation; the bow thruster fails at 60 s")
    steps.vlines(seconds, 0, table["steps"], color="black")
    steps.set(xlabel="time (s)", ylabel="steps a solve")
    figure.legend(loc="outside lower center", ncols=5, frameon=False)
    figure.savefig(picture, dpi=90)


if __name__ == "__main__":
    main(sys.argv[1])
