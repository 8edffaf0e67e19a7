"""From a sweep to a figure: the pressure of hard spheres, beside Carnahan and Starling's law."""
import matplotlib.pyplot as plt  # type: ignore[import]
import numpy as np

import scree

SIDE, COUNT = 10, 256
packings = np.array([0.1, 0.2, 0.3, 0.4])
gas = {
    "periodic": {axis: [0, SIDE] for axis in "xyz"},
    "particles": [{"type": "lattice", "structure": "fcc", "cells": 4, "radius": 0.5, "mass": 1, "temperature": 1}],
    "collisions": {"type": "hard-sphere", "normal_restitution": 1},
    "duration": 30,
    "outputs": [{"type": "profile", "bins": 1, "settle": 5}],
}
radii = SIDE * np.cbrt(3 * packings / (4 * np.pi * COUNT))
table = scree.sweep(gas, {"particles.0.radius": radii.round(4)}, out="out/pressure", resume=True).table

ideal = COUNT / SIDE**3 * table["profile.temperature"]
plt.errorbar(table["profile.packing"], table["profile.pressure"] / ideal, table["profile.pressure_scatter"] / ideal,
             fmt="o", label="Scree")
phi = np.linspace(0, 0.42)
plt.plot(phi, (1 + phi + phi**2 - phi**3) / (1 - phi)**3, label="Carnahan and Starling")
plt.xlabel("packing")
plt.ylabel("P / nkT")
plt.legend()
plt.savefig("pressure.png")
