"""Every component of a profile's stress and of a clump's shape and motion, against sums over the grains."""
import math
import random
import unittest

from arrays import np, vector
from attraction import direction
from harness import ScreeTest, table
from scenes import FLOOR, ball

PARTS = [(0, 0), (1, 1), (2, 2), (0, 1), (0, 2), (1, 2)]
CENTER = np.array([-1, -2, -0.5])


def polar_axes(outward):
    round_z = np.cross([0, 0, 1], outward)
    return np.array([axis / np.linalg.norm(axis) for axis in (outward, round_z, np.cross(outward, round_z))])


# One bin that holds everything: its keys, its volume, and the letters of its axes and their directions at a point.
SHAPES = {
    "slab": ({"along": [0, 0, 1], "range": [-10, 10], "area": 3}, 60, "xyz", lambda point: np.eye(3)),
    "ring": ({"around": [0, 0, 1], "center": CENTER.tolist(), "range": [0, 20], "depth": 3}, 1200 * math.pi, "rta",
             lambda point: polar_axes((point - CENTER) * [1, 1, 0])),
    "shell": ({"center": CENTER.tolist(), "range": [0, 30]}, 36000 * math.pi, "rtp",
              lambda point: polar_axes(point - CENTER)),
}


def carried(grains, axes):
    """The sum of m v v, about the mean velocity."""
    masses = np.array([grain["mass"] for grain in grains])
    velocities = np.array([axes(vector(grain)) @ vector(grain, "v") for grain in grains])
    velocities -= np.average(velocities, axis=0, weights=masses)
    return masses * velocities.T @ velocities


def passed_on(centre, point, force, axes):
    """The share of a grain that takes `force` at `point`."""
    own = axes((centre + point) / 2)
    return np.outer(own @ (centre - point), own @ force)


class Stress(ScreeTest):
    def profiles(self, scene, every, settle, *outputs):
        profiles = [{"type": "profile", "name": name, "bins": 1, "every": every, "settle": settle, **keys}
                    for name, (keys, *_) in SHAPES.items()]
        return self.simulate({**scene, "duration": 1, "outputs": [*profiles, *outputs]})

    def assert_stress(self, out, integral):
        """`integral(axes)` is the stress times the volume."""
        for name, (_, volume, letters, axes) in SHAPES.items():
            row, = table(out / f"{name}.csv")
            tensor = integral(axes) / volume
            wanted = {f"s{letters[i]}{letters[j]}": (tensor[i, j] + tensor[j, i]) / 2 for i, j in PARTS}
            for key, value in {**wanted, "pressure": tensor.trace() / 3}.items():
                self.assertAlmostEqual(row[key] / value, 1, delta=1e-6, msg=f"{key} of the {name}")

    def test_soft_grains_that_slide_down_a_slope(self):
        grains = {"type": "fill", "count": 60, "radius": [0.4, 0.5], "density": 1, "temperature": 0.3,
                  "region": {"low": [0, 0, 0], "high": [4, 4, 4]}}
        out = self.profiles({"particles": [grains], "walls": [FLOOR], "integrator": {"type": "leapfrog", "step": 5e-4},
                             "fields": [{"type": "uniform", "acceleration": [1, 2, -8]}],
                             "collisions": {"type": "spring-dashpot", "stiffness": 2e4, "normal_restitution": 0.2,
                                            "friction": 0.5}}, 1, 1, {"type": "contacts", "every": 1})
        grains, contacts = table(out / "final.csv"), table(out / "frames/000001.contacts.csv")
        self.assertEqual({contact["a"] < 0 for contact in contacts}, {True, False})
        self.assert_stress(out, lambda axes: carried(grains, axes) + sum(
            passed_on(vector(grains[int(contact[end])]), vector(contact), sign * vector(contact, "f"), axes)
            for contact in contacts for end, sign in (("a", -1), ("b", 1)) if contact[end] >= 0))

    def test_one_glancing_bounce_of_hard_grains(self):
        """At t = 0.5 they touch, at the origin."""
        normal = np.array([2, 3, 6]) / 7
        starts = [(-0.5 * normal, np.array([1, -0.5, 2]), 1), (0.5 * normal, np.array([-1.5, 0.3, 0.4]), 3)]
        rows = [ball(*(centre - 0.5 * velocity), 0.5, mass, velocity=velocity.tolist())
                for centre, velocity, mass in starts]
        out = self.profiles({"particles": [{"type": "list", "rows": rows}],
                             "collisions": {"type": "walton", "normal_restitution": 0.7, "friction": 0.3}},
                            1, 0, {"type": "csv", "every": 1})
        before, after = (table(out / f"frames/00000{index}.csv") for index in (0, 1))
        self.assert_stress(out, lambda axes: carried(before + after, axes) / 2 + sum(
            passed_on(centre, np.zeros(3), mass * (vector(end, "v") - velocity), axes)
            for (centre, velocity, mass), end in zip(starts, after)))


class Clumps(ScreeTest):
    def test_every_column_of_an_uneven_clump_in_a_turning_frame(self):
        rng = random.Random(1)
        rows = [ball(5 + i, i * i / 4 - 3, 2 + i % 2, rng.uniform(0.3, 0.6), 1 + i, velocity=direction(rng),
                     spin=direction(rng)) for i in range(5)]
        turning = [0.3, -0.2, 0.5]
        out = self.simulate({"particles": [{"type": "list", "rows": rows}], "outputs": [{"type": "clumps", "gap": 3}],
                             "fields": [{"type": "rotating-frame", "spin": turning, "origin": [1, 2, 3]}],
                             "integrator": {"type": "leapfrog", "step": 0.01}, "duration": 0})
        clump, = table(out / "clumps.csv")
        m, r, x, v, w = (np.array([row[key] for row in rows])
                         for key in ("mass", "radius", "position", "velocity", "spin"))
        centre, velocity = m @ x / m.sum(), m @ v / m.sum()
        spread = m * (x - centre).T @ (x - centre) + m @ r**2 / 5 * np.eye(3)
        momentum = m @ np.cross(x - centre, v) + 0.4 * m * r**2 @ w
        spin = np.linalg.solve(spread.trace() * np.eye(3) - spread, momentum) + turning
        moments, axes = np.linalg.eigh(spread)
        c, b, a = np.sqrt(5 * moments / m.sum())
        for found, wanted in ((vector(clump), centre), (vector(clump, "v"), velocity), (vector(clump, "w"), spin),
                              ([clump[k] for k in ("mass", "spin", *"abc")], [m.sum(), math.hypot(*spin), a, b, c]),
                              (clump["density"], m.sum() / (4 / 3 * math.pi * a * b * c)),
                              (np.abs([vector(clump, "c") @ axes[:, 0], vector(clump, "a") @ axes[:, 2]]), 1)):
            np.testing.assert_allclose(found, wanted, rtol=1e-9)


if __name__ == "__main__":
    unittest.main()
