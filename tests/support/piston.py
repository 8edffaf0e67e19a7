"""An elastic gas under a free piston, and the height at which it should settle."""
import math

from harness import table


def compressibility(packing):
    """Carnahan and Starling's."""
    return (1 + packing + packing ** 2 - packing ** 3) / (1 - packing) ** 3


def piston_config(count, side, packing, duration):
    """Spheres of diameter 1 at a temperature of 1, which start a tenth too loose for the load."""
    height = 1.1 * count * math.pi / 6 / packing / side ** 2
    load = packing * 6 / math.pi * compressibility(packing) * side ** 2
    plane = {"type": "plane", "normal": [0, 0, 1]}
    gas = {"type": "fill", "count": count, "radius": 0.5, "mass": 1, "temperature": 1,
           "region": {"low": [0, 0, 0], "high": [side, side, height]}}
    piston = {**plane, "origin": [0, 0, height], "motion": {"free": {"mass": count / 5, "force": -load}}}
    return {"particles": [gas], "periodic": {"x": [0, side], "y": [0, side]}, "duration": duration,
            "walls": [plane, {**piston, "name": "piston"}],
            "outputs": [{"type": kind, "every": 0.5, "from": duration / 4} for kind in ("walls", "log")]}


def piston_heights(config, out):
    """The mean height, and the one for the load at the mean temperature; then the packing there."""
    count, area = config["particles"][0]["count"], config["periodic"]["x"][1] ** 2
    heights = [row["z"] for row in table(out / "walls.csv") if row["wall"] == "piston"]
    energies = [row["kinetic"] for row in table(out / "log.csv")]
    temperature = sum(energies) / len(energies) / (1.5 * count)
    ideal = -config["walls"][1]["motion"]["free"]["force"] / area / temperature * math.pi / 6
    low, high = 0, 1
    while high - low > 1e-9:
        packing = (low + high) / 2
        low, high = (packing, high) if packing * compressibility(packing) < ideal else (low, packing)
    # Each face keeps out a slab of r (1 - packing) / (1 + 2 packing), by scaled-particle theory.
    wanted = count * math.pi / 6 / packing / area + (1 - packing) / (1 + 2 * packing)
    return sum(heights) / len(heights), wanted, packing
