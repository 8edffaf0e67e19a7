"""Seeded scenes with a mesh, a plate and stuck grains, and other descriptions of the same scenes.

A description is a function of a scene. It returns the other scene, and a function that takes that one's
final grains back to the first one's terms."""
import copy
import math
import random

from arrays import np

UP = np.array([0., 0, 1])
SOFT = {"type": "spring-dashpot", "stiffness": 2e4, "normal_restitution": 0.6, "friction": 0.6,
        "rolling_friction": 0.2, "twisting_friction": 0.1, "cohesion": 8}
HERTZ = {**{key: SOFT[key] for key in SOFT if key != "stiffness"}, "type": "hertz", "youngs_modulus": 4e5}
HARD = {"type": "walton", "normal_restitution": 0.8, "friction": 0.4}


def draw(rng, size):
    return np.array([rng.uniform(-size, size) for _ in range(3)])


def bowl():
    """Seven faces meet in shallow creases at the origin, and a steep rim surrounds them."""
    def corner(k, radius, height):
        return np.array([radius * math.cos(k % 7 * math.tau / 7), radius * math.sin(k % 7 * math.tau / 7), height])

    inner, outer = ([corner(k, *ring) for k in range(8)] for ring in ((3, 0.3), (5, 2.5)))
    return [triangle for k in range(7) for triangle in (
        [np.zeros(3), inner[k], inner[k + 1]], [inner[k], outer[k], outer[k + 1]],
        [inner[k], outer[k + 1], inner[k + 1]])]


def random_scene(seed, law, rotor_spin=1.5):
    """Grains drop into a bowl, onto a tilted plate, and onto two grains that a rotor carries round."""
    rng = random.Random(seed)
    places = [(0, 0, 0.65), (-1.3, 0.2, 0.85), (-0.3, -1.5, 0.9), (-0.6, -0.6, 1.8), (-0.2, 1.9, 2.2), (1.6, 0, 2.1)]
    grains = [{"position": place + draw(rng, 0.05), "velocity": draw(rng, 1), "spin": draw(rng, 2),
               "radius": rng.uniform(0.4, 0.5), "mass": rng.uniform(0.5, 2)} for place in places]
    grains += [{"position": np.array([1.6, y, 1]), "velocity": np.zeros(3), "spin": np.zeros(3), "radius": 0.45,
                "mass": 1, "stuck": "rotor"} for y in (-0.9, -0.1)]
    still = {"velocity": np.zeros(3), "spin": 0, "axis": UP, "center": np.zeros(3)}
    walls = [{"name": "bowl", "triangles": bowl(), **still},
             {"name": "plate", "type": "rectangle", "origin": np.array([-0.2, 1.9, 1.5]), "length": 1.6, "width": 1.2,
              "normal": np.array([0, -0.28, 0.96]), "along": np.array([1., 0, 0]), **still},
             {"name": "rotor", "type": "disk", "origin": -UP, "normal": UP, "radius": 1, **still, "spin": rotor_spin}]
    return {"grains": grains, "walls": walls, "gravity": -10 * UP, "law": dict(law), "step": 4e-4, "duration": 1}


def config_of(scene, write):
    """`write(name, text)` returns the path of a new file."""
    def plain(value):
        if isinstance(value, dict):
            return {key: plain(item) for key, item in value.items()}
        return [plain(item) for item in value] if isinstance(value, list) else np.asarray(value).tolist()

    walls = []
    for wall in copy.deepcopy(scene["walls"]):
        motion = {key: wall.pop(key) for key in ("velocity", "spin", "axis", "center")}
        wall["motion"] = motion if motion["spin"] else {"velocity": motion["velocity"]}
        if "triangles" in wall:
            text = "".join("".join("v %.17g %.17g %.17g\n" % tuple(corner - motion["center"]) for corner in triangle)
                           + "f -3 -2 -1\n" for triangle in wall.pop("triangles"))
            wall.update(type="mesh", path=str(write(f"{wall['name']}.obj", text)), origin=motion["center"])
        walls.append(wall)
    fields = [{"type": "uniform", "acceleration": scene["gravity"]}, *scene.get("fields", [])]
    return plain({"particles": [{"type": "list", "rows": scene["grains"]}], "walls": walls, "fields": fields,
                  "collisions": scene["law"], "integrator": {"type": "leapfrog", "step": scene["step"]},
                  "duration": scene["duration"], "periodic": scene.get("periodic", {})})


def rotation(axis, angle):
    cross = np.cross(np.eye(3), axis / np.linalg.norm(axis))
    return np.eye(3) + math.sin(angle) * cross + (1 - math.cos(angle)) * cross @ cross


def mapped(scene, place, direction):
    scene = copy.deepcopy(scene)
    scene["gravity"] = direction(scene["gravity"])
    for body in scene["grains"] + scene["walls"]:
        for key, value in body.items():
            if key == "triangles":
                body[key] = [[place(corner) for corner in triangle] for triangle in value]
            elif isinstance(value, np.ndarray):
                body[key] = (place if key in ("position", "origin", "center") else direction)(value)
    return scene


def turned_and_moved(scene, rng):
    turn, shift = rotation(draw(rng, 1), rng.uniform(1, 3)), draw(rng, 50)
    return (mapped(scene, lambda place: turn @ place + shift, lambda direction: turn @ direction),
            lambda x, v, w: ((x - shift) @ turn, v @ turn, w @ turn))


def in_uniform_motion(scene, rng):
    scene, boost = copy.deepcopy(scene), draw(rng, 20)
    for body in scene["grains"] + scene["walls"]:
        body["velocity"] = body["velocity"] + boost
    return scene, lambda x, v, w: (x - boost * scene["duration"], v - boost, w)


def in_a_rotating_frame(scene, rng):
    scene, rate = copy.deepcopy(scene), rng.choice([-1, 1]) * rng.uniform(1, 2)
    scene["fields"] = [{"type": "rotating-frame", "spin": rate * UP}]
    for wall in scene["walls"]:
        wall["spin"] -= rate
    for grain in scene["grains"]:
        grain["velocity"] = grain["velocity"] - np.cross(rate * UP, grain["position"])
        grain["spin"] = grain["spin"] - rate * UP
    back = rotation(UP, rate * scene["duration"]).T
    return scene, lambda x, v, w: (x @ back, (v + np.cross(rate * UP, x)) @ back, (w + rate * UP) @ back)


def in_other_units(scene, rng):
    length, time, mass = (10 ** rng.uniform(-4, 4) for _ in range(3))
    scales = {"length": length, "width": length, "radius": length, "velocity": length / time, "spin": 1 / time,
              "mass": mass, "gravity": length / time**2, "step": time, "duration": time, "stiffness": mass / time**2,
              "cohesion": mass / time**2, "youngs_modulus": mass / length / time**2}
    scene = mapped(scene, lambda place: place * length, lambda direction: direction)
    for part in [scene, scene["law"], *scene["grains"], *scene["walls"]]:
        part.update({key: part[key] * scales[key] for key in scales if key in part and not isinstance(part[key], str)})
    return scene, lambda x, v, w: (x / length, v * time / length, w * time)


def with_a_finer_mesh(scene, rng):
    """Each cut goes from a corner to the far side, and so leaves a T-junction there."""
    scene = copy.deepcopy(scene)
    triangles = scene["walls"][0]["triangles"]
    for _ in range(150):
        a, b, c = rng.sample(triangles.pop(rng.randrange(len(triangles))), 3)
        cut = b + rng.uniform(0.3, 0.7) * (c - b)
        triangles += [[a, b, cut], [a, cut, c]]
    return scene, lambda *state: state


def with_walls_cut_in_two(scene, rng):
    """The plate is cut under a grain, and the bowl between its floor and its rim and along two of the rim's creases."""
    scene = copy.deepcopy(scene)
    whole, plate, rotor = scene["walls"]
    first = rng.randrange(4)
    rim = [3 * k + part for k in range(first, first + 3) for part in (1, 2)]
    parts = [{**whole, "name": f"bowl-{is_rim}",
              "triangles": [each for i, each in enumerate(whole["triangles"]) if (i in rim) == is_rim]}
             for is_rim in (False, True)]
    halves = [{**plate, "name": f"plate{side}", "length": plate["length"] / 2,
               "origin": plate["origin"] + side * plate["length"] / 4 * plate["along"]} for side in (-1, 1)]
    return {**scene, "walls": [*parts, *halves, rotor]}, lambda *state: state


def across_a_seam(scene, rng):
    """The box's corner lies among the grains."""
    period = 24
    shift = draw(rng, 1) - UP

    def back(x, v, w):
        return (x - shift + period / 2) % period - period / 2, v, w

    scene = mapped(scene, lambda place: place + shift, lambda direction: direction)
    return {**scene, "periodic": {axis: [0, period] for axis in "xyz"}}, back


def with_a_far_grain(scene, rng):
    far = {"position": draw(rng, 1e3) + 2e3, "velocity": draw(rng, 5), "radius": 0.45, "mass": 1}
    return {**scene, "grains": [*scene["grains"], far]}, lambda *state: tuple(part[:-1] for part in state)
