"""Small configs, as dicts, for tests that place each sphere themselves."""
import itertools
import math

BALLISTIC = {"type": "ballistic"}
INTEGRATORS = (BALLISTIC, {"type": "leapfrog", "step": 1e-3})
ELASTIC = {"type": "hard-sphere"}


def sphere(x, y, z, vx=0, vy=0, vz=0, **others):
    return {"position": [x, y, z], "velocity": [vx, vy, vz], "radius": 0.1, "mass": 1, **others}


def plane(name, *normal):
    return {"name": name, "type": "plane", "origin": [0, 0, 0], "normal": normal}


FLOOR = plane("floor", 0, 0, 1)


def scene(spheres, walls, duration, collisions=None, gravity=9.81):
    """It lacks an integrator."""
    fields = [{"type": "uniform", "acceleration": [0, 0, -gravity]}] if gravity else []
    return {
        "particles": [{"type": "list", "rows": spheres}],
        "walls": walls,
        "fields": fields,
        "collisions": collisions or ELASTIC,
        "duration": duration,
    }


def position(row):
    return (row["x"], row["y"], row["z"])


def speed(row):
    return math.hypot(row["vx"], row["vy"], row["vz"])


def least_gap(rows, period=math.inf):
    """In sums of radii, over all pairs."""
    spheres = [(position(row), row["radius"]) for row in rows]
    return min(math.hypot(*(math.remainder(u - v, period) for u, v in zip(p, q))) / (r + s) - 1
               for (p, r), (q, s) in itertools.combinations(spheres, 2))
