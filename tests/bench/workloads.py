"""The configs that are timed. Grains have diameter 1."""
import math
import random
from pathlib import Path

from timing import Config

DATA = Path(__file__).resolve().parents[1] / "data"
ATMOSPHERE = DATA / "atmosphere.yaml"
DRUM = DATA / "drum.yaml"


def box_side(cells: int, packing: float) -> float:
    return math.cbrt(4 * cells**3 * math.pi / 6 / packing)


def gas(cells: int, packing: float, duration: float) -> Config:
    """4 cells^3 elastic spheres from an fcc crystal, at unit mass and temperature."""
    side = [0, box_side(cells, packing)]
    return {"periodic": {"x": side, "y": side, "z": side}, "duration": duration,
            "particles": [{"type": "lattice", "cells": cells, "radius": 0.5, "mass": 1, "temperature": 1}]}


def bed(particles: list[Config], side: float, duration: float) -> Config:
    """Inelastic grains on a floor, periodic across."""
    return {"periodic": {"x": [0, side], "y": [0, side]}, "particles": particles, "duration": duration,
            "fields": [{"type": "uniform", "acceleration": [0, 0, -1]}],
            "walls": [{"name": "floor", "type": "plane", "normal": [0, 0, 1]}],
            "collisions": {"type": "hard-sphere", "normal_restitution": 0.6, "tangential_restitution": 0.8}}


def poured(count: int, side: float, height: float, sizes: Config) -> Config:
    return {"type": "fill", "count": count, "density": 1,
            "region": {"low": [0, 0, 0], "high": [side, side, height]}, **sizes}


def boulder(side: float) -> Config:
    """A hundred times the grains, of their density, lying on the floor among them."""
    row = {"position": [side / 2, side / 2, 50], "radius": 50, "mass": 4 / 3 * math.pi * 50**3}
    return {"type": "list", "rows": [row]}


def dense_box(side: float, radius: float) -> Config:
    """Elastic grains at packing 0.55 on every side of a boulder of their density, or of none."""
    volume = 4 / 3 * math.pi * radius**3
    rows = [{"position": [side / 2] * 3, "radius": radius, "mass": 8 * radius**3}]
    grains = {"type": "fill", "count": round(0.55 * (side**3 - volume) * 6 / math.pi), "radius": 0.5, "mass": 1,
              "temperature": 1}
    return {"periodic": {axis: [0, side] for axis in "xyz"}, "duration": 0.1,
            "particles": [{"type": "list", "rows": rows}, grains] if radius else [grains]}


def bed_under_spray() -> Config:
    """9,216 heavy grains lie eight deep, and 12,000 light ones of their temperature fly far above. All are elastic."""
    side = 36
    grains = {"type": "lattice", "cells": [24, 24, 4], "spacing": 1.5, "radius": 0.5, "mass": 1, "temperature": 0.25,
              "origin": [0, 0, 0.2]}
    spray = {"type": "fill", "count": 12000, "radius": 0.5, "mass": 1e-3, "temperature": 0.25,
             "region": {"low": [0, 0, 10], "high": [side, side, 400]}}
    return {**bed([grains, spray], side, 10), "collisions": {"type": "hard-sphere"}}


def pinned_gas(pins: int) -> Config:
    """A gas in a closed box. 27 small disks stand in it, and the other pins far around it."""
    side = 24
    walls: list[Config] = [
        {"type": "plane", "normal": [float(axis == k) for k in range(3)], "origin": [level] * 3}
        for axis in range(3) for level in (0, side)]
    inside = [[x, y, z] for x in (6.0, 12, 18) for y in (6.0, 12, 18) for z in (6.0, 12, 18)]
    rng = random.Random(1)
    outside = [[rng.choice([-1, 1]) * rng.uniform(15, 60) + side / 2 for _ in range(3)] for _ in range(pins - 27)]
    walls += [{"type": "disk", "normal": [1, 1, 1], "radius": 1, "origin": origin} for origin in inside + outside]
    grains = {"type": "fill", "count": 4000, "radius": 0.5, "mass": 1, "temperature": 1,
              "region": {"low": [0] * 3, "high": [side] * 3}}
    return {"particles": [grains], "walls": walls, "duration": 200}
