"""Seeded scenes that mix every kind of wall, motion, collision model, integrator and boundary."""
import itertools
import math
import random

from harness import summary


def vector(rng, size):
    return [rng.uniform(-size, size) for _ in range(3)]


def model(rng):
    restitution = rng.choice([1, rng.uniform(0.4, 1)])
    return rng.choice([
        {"type": "hard-sphere", "normal_restitution": restitution},
        {"type": "hard-sphere", "normal_restitution": restitution, "tangential_restitution": rng.uniform(-1, 1)},
        {"type": "walton", "normal_restitution": restitution, "friction": 0.3},
        {"type": "speed-dependent", "reference_speed": 0.5},
    ])


def motion(rng):
    parts = {"velocity": vector(rng, 0.15), "spin": rng.uniform(-1, 1), "ramp": 0.5,
             "oscillation": {"amplitude": 0.2, "angular_frequency": rng.uniform(1, 4)}}
    return {key: value for key, value in parts.items() if rng.random() < 0.35}


def machinery(rng, wall, half, folder):
    """Gives an obstacle any of the motions that its shape's plugin knows nothing of."""
    moves = wall["motion"]
    if rng.random() < 0.3:
        for key in ("oscillation", "ramp"):
            moves.pop(key, None)
        moves["free"] = {"mass": rng.choice([5, 500]), "force": rng.uniform(-1, 1)}
        return
    if "oscillation" in moves or rng.random() < 0.3:
        moves["oscillation"] = {"amplitude": 0.2, "angular_frequency": 2, "direction": vector(rng, 1)}
    if rng.random() < 0.7:
        moves.update(spin=rng.uniform(-1.5, 1.5), axis=vector(rng, 1), center=vector(rng, half / 16))
    if rng.random() < 0.4 and wall["collisions"]["type"] != "sticky":
        moves["surface_velocity"] = vector(rng, 1)
    if rng.random() < 0.4:
        rows = [[0, 0, 0, 0, 0]] + [[time, *vector(rng, 0.3), rng.uniform(-1, 1)] for time in range(1, 7)]
        path = folder / f"path-{rng.getrandbits(32)}.csv"
        path.write_text("time,x,y,z,angle\n" + "".join(",".join(map(str, row)) + "\n" for row in rows))
        moves["table"] = {"path": str(path)}


def add_machinery(rng, scene, half, folder):
    """With draws of its own, so that the rest of the scene is as it would be without."""
    for wall in scene["walls"]:
        if wall["name"] == "obstacle":
            machinery(rng, wall, half, folder)
        elif wall["name"] == "z1" and rng.random() < 0.7:
            wall["motion"] = {"free": {"mass": rng.choice([20, 2000]), "force": -3}}
        elif rng.random() < 0.3:
            wall["motion"] = {"surface_velocity": vector(rng, 1), "ramp": 1}
    scene["outputs"][0]["torque"] = True


def obstacle(rng, name, half):
    """Small enough to stay clear of the box and of the other obstacle."""
    size, axis = half / 4, vector(rng, 1)
    shape = rng.choice([
        {"type": "disk", "normal": axis, "radius": size},
        {"type": "ring", "axis": axis, "radius": rng.choice([0, size])},
        {"type": "cylinder", "axis": axis, "radius": rng.choice([0, size / 2]), "length": size},
        {"type": "sphere", "radius": size},
        {"type": "rectangle", "normal": axis, "length": size, "width": 1.5 * size},
    ])
    surface = rng.choice([model(rng), model(rng), {"type": "sticky"}, {"type": "absorbing"}])
    return {"name": name, "origin": vector(rng, half / 8), "motion": motion(rng), "collisions": surface, **shape}


def grains(rng, count, half):
    sizes = rng.choice([{"radius": 0.5}, {"sizes": {"type": "power-law", "min": 0.1, "max": 1, "exponent": -1.5}}])
    return {"type": "fill", "count": count, "density": 1, "temperature": rng.choice([0.05, 0.5]),
            "region": {"low": [-half] * 3, "high": [half] * 3}, **sizes}


def inflow(rng, count, half, duration):
    """Of other sizes than the grains, in a part of the box or all of it, and perhaps too fast."""
    corner = vector(rng, half / 2)
    region = rng.choice([{"low": [-half] * 3, "high": [half] * 3},
                         {"type": "sphere", "origin": corner, "radius": half / 3},
                         {"low": [-half, -half, half - 2.5], "high": [half, half, half]}])
    sizes = rng.choice([{"radius": [0.1, 1.2], "shares": [9, 1]},
                        {"sizes": {"type": "uniform", "min": 0.3, "max": 0.6}}])
    rate = {rng.choice(["rate", "mass_rate"]): rng.uniform(0.2, 1) * count / duration}
    return {"type": "inflow", "density": 1, "velocity": vector(rng, 1), "temperature": rng.choice([0, 0.01]),
            "from": rng.choice([0, duration / 5]), "every": rng.choice(["auto", duration / 7]), "region": region,
            **sizes, **rate}


def crystal(half, cells):
    """Touching rows at rest above the floor, where many contacts fall at one instant."""
    corner = [-cells / 2, -cells / 2, -half]
    return {"type": "lattice", "structure": "cubic", "cells": cells, "spacing": 1, "radius": 0.5,
            "mass": 1, "origin": corner, "velocity": [0, 0, -1]}


def boulders(rng, count, half):
    """Two spheres that dwarf the grains around them, and may be light enough to feel them."""
    rows = [{"position": [side * half / 2] * 3, "velocity": vector(rng, 1), "radius": half / 2.1,
             "mass": rng.choice([0.1, 100])} for side in (-1, 1)]
    dust = {"type": "fill", "count": 3 * count, "radius": half / 40, "mass": 0.01, "temperature": 0.02,
            "region": {"low": [-half] * 3, "high": [half] * 3}}
    return [{"type": "list", "rows": rows}, dust]


def add_materials(rng, scene):
    """Splits each fill in two, and draws pairs. What is transparent stays so, since it may overlap by then."""
    stages = scene.get("stages", [])
    names = set()
    for sources in [scene["particles"], *(stage["particles"] for stage in stages[1:])]:
        for source in [source for source in sources if source["type"] == "fill"]:
            sources.append({**source, "count": source["count"] // 2})
            source["count"] -= source["count"] // 2
        for source in sources:
            source["material"] = rng.choice(["glass", "steel", "dust", None] if names else ["dust"])
            names |= {source["material"]} - {None}
    pairs = list(itertools.combinations_with_replacement(sorted(names), 2))
    walls = [(wall["name"], name) for wall in scene["walls"] for name in sorted(names)]
    belts = [wall["name"] for wall in scene["walls"]
             if "surface_velocity" in wall.get("motion", {}) and wall["type"] != "plane"]
    clear = [pair for pair in pairs if rng.random() < 0.3] + [pair for pair in walls if rng.random() < 0.15]
    for part in [scene, *stages[1:]]:
        part["pairs"] = [{"between": list(pair), "type": "transparent"} for pair in clear]
        for pair in [pair for pair in pairs + walls if pair not in clear and rng.random() < 0.5]:
            keeps = pair in walls and rng.random() < 0.25 and pair[0] not in belts
            surface = {"type": rng.choice(["sticky", "absorbing"])} if keeps else model(rng)
            part["pairs"].append({"between": rng.sample(pair, 2), **surface})
    return scene


def random_scene(seed, count, duration, folder=None):
    """With a folder for tables, two seeds in three get machinery."""
    scene = scene_of_one_material(seed, count, duration, folder)
    rng = random.Random(f"materials {seed}")
    return add_materials(rng, scene) if rng.random() < 0.5 else scene


def scene_of_one_material(seed, count, duration, folder):
    rng = random.Random(seed)
    half = max(4, (count * 0.52 / rng.uniform(0.03, 0.2)) ** (1 / 3) / 2)
    scene = {"seed": seed, "collisions": model(rng), "walls": [], "periodic": {}, "fields": [],
             "stuck_prediction": rng.choice(["chord", "quartic"]),
             "outputs": [{"type": "forces", "every": duration / 3}, {"type": "log", "every": duration / 3},
                         {"type": "absorbed", "every": duration}]}
    for axis, name in enumerate("xyz"):
        unit = [float(axis == other) for other in range(3)]
        if rng.random() < 0.4:
            scene["periodic"][name] = [-half, half]
            continue
        for side in [-1, 1] if rng.random() < 0.8 else [-1]:
            scene["walls"].append({"name": f"{name}{side}", "type": "plane", "normal": unit,
                                   "origin": [side * half * part for part in unit]})
    scene["particles"] = [grains(rng, count, half)]
    if seed % 6 == 5:
        scene["particles"] = boulders(rng, count, half)
    elif rng.random() < 0.15:
        scene["particles"] = [crystal(half, round(count ** (1 / 3)))]
    elif rng.random() < 0.8:
        scene["walls"].append(obstacle(rng, "obstacle", half))
    if rng.random() < 0.6:
        scene["fields"].append({"type": "uniform", "acceleration": rng.choice([[0, 0, -1], vector(rng, 0.7)])})
    scene["integrator"] = {"type": "ballistic", "step": duration / 40}
    if rng.random() < 0.4:
        scene["integrator"] = {"type": "leapfrog", "step": duration / rng.choice([math.pi, 50])}
        if rng.random() < 0.4:
            scene["fields"].append({"type": "point-mass", "gm": half, "softening": half / 2})
    feeding = random.Random(-seed - 1)
    if feeding.random() < 0.5:
        scene["particles"] = [*scene["particles"] * (feeding.random() < 0.8), inflow(feeding, count, half, duration)]
    if folder and seed % 3:
        add_machinery(random.Random(-seed), scene, half, folder)
    if rng.random() < 0.7:
        return {**scene, "duration": duration}
    later = {"duration": duration / 2, "collisions": model(rng), "particles": [grains(rng, count // 8, half)]}
    if feeding.random() < 0.5:
        later["particles"].append(inflow(feeding, count, half, duration))
    if scene["walls"]:
        later["walls"] = [{"name": scene["walls"][-1]["name"], "remove": True}]
    return {**scene, "stages": [{"duration": duration / 2}, later]}


def results(folder, *logs):
    """All of a run that must not depend on how it was computed."""
    numbers = summary(folder)
    files = {name: (folder / name).read_bytes() for name in ("final.csv", *logs)}
    return {**files, **{key: numbers[key] for key in ("time", "particles", "collisions", "energy", "walls")},
            "inflows": numbers.get("inflows", [])}
