"""Shapes with motions and collision models, stuck particles, and stages."""
import itertools
import math
import unittest

from harness import SOURCE, ScreeTest, summary, table
from placed import BALLISTIC, FLOOR, INTEGRATORS, position, scene, speed, sphere

TILT = [0.3, 0.2, 1]
SHAPES = [
    {"type": "plane", "normal": TILT},
    {"type": "disk", "normal": TILT, "radius": 1},
    {"type": "ring", "axis": TILT, "radius": 0.7},
    {"type": "cylinder", "axis": [1, 0.2, 0], "radius": 0.7},
    {"type": "cylinder", "axis": TILT, "radius": 0.7, "length": 1},
    {"type": "sphere", "radius": 0.8},
    {"type": "cone", "axis": TILT, "bottom_radius": 0.1, "top_radius": 1, "length": 1},
    {"type": "rectangle", "normal": TILT, "length": 2, "width": 1},
    {"type": "mesh", "path": str(SOURCE / "tests/data/cube.obj"), "scale": 0.6, "axis": TILT},
]
SHAKE = {"oscillation": {"amplitude": 0.05, "angular_frequency": 20}}
MOTIONS = [
    {},
    {"velocity": [0.1, 0, 0.3]},
    SHAKE,
    {"spin": 3},
    {"velocity": [0.1, 0, 0.3], "spin": -3, "ramp": 0.3, **SHAKE},
]
MODELS = [
    {"type": "hard-sphere", "normal_restitution": 0.4, "tangential_restitution": 0.3},
    {"type": "walton", "normal_restitution": 0.6, "friction": 0.4},
    {"type": "speed-dependent", "reference_speed": 0.1},
    {"type": "sticky"},
    {"type": "absorbing"},
]
DRUM = {"name": "drum", "type": "cylinder", "origin": [0, 0, 0], "axis": [0, 0, 1], "radius": 1.1}


class Apparatus(ScreeTest):
    def final(self, config, *settings, integrator=BALLISTIC):
        return table(self.simulate({**config, "integrator": integrator}, *settings) / "final.csv")

    def test_every_shape_takes_every_motion_and_model(self):
        """Five copies of a shape stand apart, one a motion, each under a shower."""
        trials = itertools.product(SHAPES, MODELS, INTEGRATORS)
        for shape, model, integrator in trials:
            walls, showers = [], []
            for i, motion in enumerate(MOTIONS):
                z = 1000 * i
                walls.append({**shape, "origin": [0, 0, z], "motion": motion, "collisions": model})
                showers.append(
                    {
                        "type": "fill",
                        "count": 16,
                        "radius": 0.12,
                        "mass": 1,
                        "velocity": [0, 0, -2],
                        "region": {"low": [-0.8, -0.8, z + 1], "high": [0.8, 0.8, z + 1.5]},
                    }
                )
            config = {
                **scene([], walls, 0.7, MODELS[0]),
                "particles": showers,
                "integrator": integrator,
            }
            with self.subTest(shape=shape, model=model["type"], integrator=integrator["type"]):
                result = summary(self.simulate(config))
                self.assertLess(result["max_overlap"], 1e-9)
                self.assertTrue(
                    all(wall["collisions"] + wall["absorbed"] for wall in result["walls"])
                )
                self.assertEqual(sum(result["particles"].values()), 80)
                self.assertEqual(result["particles"]["stuck"] > 0, model["type"] == "sticky")
                self.assertEqual(result["particles"]["absorbed"] > 0, model["type"] == "absorbing")

    def test_a_given_stuck_particle_rides_a_ramped_wall(self):
        wall = {**DRUM, "motion": {"spin": 2, "velocity": [0, 0, 3], "ramp": 1}}
        for integrator in INTEGRATORS:
            for duration, level, integral in ((0.5, 0.5, 0.125), (2, 1, 1.5)):
                config = scene([sphere(1, 0, 0, stuck="drum")], [wall], duration)
                (row,) = self.final(config, integrator=integrator)
                expected = (math.cos(2 * integral), math.sin(2 * integral), 3 * integral)
                self.assertLess(math.dist(position(row), expected), 1e-11)
                self.assertAlmostEqual(speed(row), level * 13**0.5, delta=1e-11)
                self.assertAlmostEqual(row["wz"], 2 * level, delta=1e-12)
                self.assertEqual(row["stuck"], "drum")

    def test_a_stuck_particle_is_struck_as_immovable_with_the_particles_restitution(self):
        spheres = [sphere(0, 0, 0.1, stuck="floor", mass=1e-3), sphere(0, 0, 1.3, vz=-1)]
        half = {"type": "hard-sphere", "normal_restitution": 0.5}
        config = scene(spheres, [{**FLOOR, "collisions": {"type": "sticky"}}], 2, half, gravity=0)
        for integrator in INTEGRATORS:
            held, free = self.final(config, integrator=integrator)
            self.assertEqual(position(held), (0, 0, 0.1))
            self.assertAlmostEqual(free["z"], 0.8, delta=1e-12)

    def test_quartic_prediction_is_nearer_the_truth_than_chords(self):
        """A tooth on the unit circle strikes a resting sphere when their angle is `apart`."""
        errors = {"chord": 0, "quartic": 0}
        for angle in (0.53, 0.65, 0.77):
            spheres = [
                sphere(1, 0, 0, stuck="drum"),
                sphere(0.9 * math.cos(angle), 0.9 * math.sin(angle), 0),
            ]
            apart = math.acos((1 + 0.81 - 0.04) / 1.8)
            when = angle - apart
            normal = [(0.9 * f(angle) - f(when)) / 0.2 for f in (math.cos, math.sin)]
            kick = 2 * (normal[1] * math.cos(when) - normal[0] * math.sin(when))
            expected = [
                0.9 * f(angle) + kick * n * 0.06 for f, n in zip((math.cos, math.sin), normal)
            ]
            config = scene(spheres, [{**DRUM, "motion": {"spin": 1}}], when + 0.06, gravity=0)
            for method in errors:
                rows = self.final(
                    config,
                    f"stuck_prediction={method}",
                    integrator={"type": "leapfrog", "step": 0.1},
                )
                errors[method] += math.dist(position(rows[1])[:2], expected)
        self.assertLess(errors["quartic"], errors["chord"] / 5, errors)

    def test_stages_change_walls_fields_and_particles(self):
        config = scene(
            [sphere(0, 0, 0.6)], [{**FLOOR, "collisions": {"type": "sticky"}}], 0, gravity=4
        )
        del config["duration"]
        config["stages"] = [
            {"name": "land", "duration": 1},
            {
                "name": "lift",
                "duration": 2,
                "walls": [{"name": "floor", "motion": {"velocity": [0, 0, 1]}}],
            },
            {
                "name": "free",
                "duration": 1,
                "walls": [{"name": "floor", "remove": True}],
                "fields": [{"type": "uniform", "acceleration": [2, 0, 0]}],
                "particles": [{"type": "list", "rows": [sphere(0, 5, 0)]}],
            },
        ]
        for integrator in INTEGRATORS:
            first, second = self.final(config, integrator=integrator)
            self.assertLess(math.dist(position(first), (1, 0, 3.1)), 1e-9)
            self.assertLess(math.dist(position(second), (1, 5, 0)), 1e-9)
            self.assertEqual(first["stuck"], "")

    def test_the_papers_codes_for_walls_point_to_the_plugins(self):
        for restitution, plugin in ((0, "sticky"), (-1, "absorbing")):
            model = {"type": "hard-sphere", "normal_restitution": restitution}
            config = {
                **scene([sphere(0, 0, 1)], [{**FLOOR, "collisions": model}], 1),
                "integrator": BALLISTIC,
            }
            refusal = self.scree("check", self.write("run.yaml", config), status=2)
            self.assertIn(f"{{type: {plugin}}}", refusal.stderr)

    def test_no_restitution_is_valid_at_the_top_level(self):
        dead = {"type": "hard-sphere", "normal_restitution": 0}
        (row,) = self.final(scene([sphere(0, 0, 1, vx=1, vz=-1)], [FLOOR], 2, dead, gravity=0))
        self.assertLess(math.dist(position(row), (2, 0, 0.1)), 0.01)


if __name__ == "__main__":
    unittest.main()
