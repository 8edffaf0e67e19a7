"""Resting and crowded spheres, with default guards: nothing sinks, leaks or hangs."""
import math
import unittest

from harness import SOURCE, ScreeTest, summary, table
from placed import BALLISTIC, FLOOR, INTEGRATORS, plane, scene, sphere, speed

LOSSY = {"type": "hard-sphere", "normal_restitution": 0.3, "tangential_restitution": 0.5}
TUBE = {"name": "tube", "type": "cylinder", "origin": [0, 0, 0], "axis": [0, 0, 1], "radius": 0.5}
BED = {
    "type": "fill",
    "count": 80,
    "radius": 0.1,
    "mass": 2,
    "region": {"type": "cylinder", "origin": [0, 0, 1.3], "radius": 0.5, "length": 2.4},
}


class Dense(ScreeTest):
    def both(self, config, *settings):
        """Runs under each integrator, checks what always holds, and yields the final rows."""
        for integrator in INTEGRATORS:
            self.out = self.simulate({"integrator": integrator, **config}, *settings)
            self.result = summary(self.out)
            self.assertEqual(self.result["status"], "complete")
            self.assertLess(self.result["max_overlap"], 1e-9, integrator)
            yield table(self.out / "final.csv")

    def test_a_sphere_rests_on_any_shape(self):
        self.write("square.obj", "v -1 -1 0\nv 1 -1 0\nv 1 1 0\nv -1 1 0\nf 1 2 3 4\n")
        up = {"normal": [0, 0, 1]}
        seats = [
            FLOOR,
            {"type": "disk", "radius": 1, **up},
            {"type": "rectangle", "length": 1, "width": 2, **up},
            {"type": "mesh", "path": "square.obj"},
            {"type": "sphere", "radius": 1, "origin": [0, 0, 1]},
            {"type": "cylinder", "radius": 1, "axis": [0, 1, 0], "origin": [0, 0, 1]},
            {"type": "ring", "radius": 0.06, "origin": [0, 0, 0.02]},
            {
                "type": "cone",
                "axis": [0, 0, 1],
                "bottom_radius": 0,
                "top_radius": 0.8,
                "length": 0.6,
                "origin": [0, 0, 0.275],
            },
        ]
        for seat in seats:
            with self.subTest(seat["type"]):
                for (row,) in self.both(scene([sphere(0, 0, 0.1)], [seat], 1, LOSSY)):
                    self.assertTrue(-1e-10 < row["z"] - 0.1 < 0.002, row)

    def test_a_dropped_sphere_comes_to_rest_without_collapse(self):
        for (row,) in self.both(scene([sphere(0, 0, 2)], [FLOOR], 10, LOSSY)):
            self.assertLess(row["z"], 0.103)
            self.assertGreater(self.result["collisions"]["guarded"], 0)

    def test_a_sliding_sphere_ends_rolling_at_five_sevenths(self):
        rough = {"type": "walton", "normal_restitution": 0.5, "friction": 0.3}
        for (row,) in self.both(scene([sphere(0, 0, 0.1, vx=14)], [FLOOR], 3, rough)):
            self.assertAlmostEqual(row["vx"], 10, delta=0.07)
            self.assertAlmostEqual(row["wy"] * 0.1, 10, delta=0.2)

    def test_a_sphere_rolls_down_a_slope_at_five_sevenths(self):
        rough = {"type": "walton", "normal_restitution": 0.5, "friction": 0.5}
        config = scene([sphere(0, 0, 0.1)], [FLOOR], 5, rough)
        for (row,) in self.both(config, "fields.0.acceleration=[2.8, 0, -9]"):
            self.assertAlmostEqual(row["vx"], 10, delta=0.1)

    def test_a_sphere_slides_round_inside_a_cylinder_without_gravity(self):
        config = scene(
            [sphere(0.4, 0, 0, vy=1)], [TUBE], 4, {**LOSSY, "tangential_restitution": 1}, gravity=0
        )
        for (row,) in self.both(config):
            self.assertAlmostEqual(row["x"], 0.4 * math.cos(10), delta=0.005)
            self.assertAlmostEqual(row["y"], 0.4 * math.sin(10), delta=0.005)

    def test_a_stack_stands(self):
        for masses in ([1] * 8, [1e6, 1], [1, 1e3]):
            stack = [sphere(0, 0, 0.1 + 0.2 * i, mass=mass) for i, mass in enumerate(masses)]
            with self.subTest(masses=masses):
                for rows in self.both(scene(stack, [FLOOR], 0.2, LOSSY)):
                    for i, row in enumerate(rows):
                        self.assertTrue(-1e-9 < row["z"] - (0.1 + 0.2 * i) < 0.02, row)

    def test_a_sphere_settles_in_a_corner_and_in_wedges(self):
        corner = [
            plane("a", 1, 0, 1),
            plane("b", -0.5, 0.75**0.5, 1),
            plane("c", -0.5, -(0.75**0.5), 1),
        ]
        seats = [(corner, 0.1 * 2**0.5)]
        for half in (1.4, 0.5, 0.05):
            sides = [
                plane(name, sign * math.cos(half), 0, math.sin(half))
                for name, sign in (("a", 1), ("b", -1))
            ]
            seats.append((sides, 0.1 / math.sin(half)))
        for walls, height in seats:
            for start in (sphere(0, 0, height), sphere(0.01, 0, height + 0.5)):
                with self.subTest(height=height, start=start):
                    for (row,) in self.both(scene([start], walls, 2, LOSSY)):
                        self.assertTrue(-1e-9 < row["z"] - height < 0.03, row)

    def test_simultaneous_contacts_pass_momentum_along_a_cradle(self):
        row = [sphere(-1, 0, 0, vx=1, radius=0.125)] + [
            sphere(i / 4, 0, 0, radius=0.125) for i in range(5)
        ]
        for rows in self.both(scene(row, [], 2, gravity=0)):
            for got, expected in zip(rows, [0, 0, 0, 0, 0, 1]):
                self.assertAlmostEqual(got["vx"], expected, delta=1e-6)

    def test_a_very_fast_sphere_stays_in_its_box(self):
        walls = [{"type": "sphere", "radius": 1}]
        spheres = [sphere(0, 0.3, 0, vx=1e6, vz=3e5), sphere(0.5, 0, 0, radius=0.01)]
        for rows in self.both(scene(spheres, walls, 0.002, gravity=0)):
            self.assertGreater(self.result["collisions"]["wall"], 1000)
            self.assertAlmostEqual(sum(speed(row) ** 2 for row in rows) / 1.09e12, 1, delta=1e-9)
            self.assertTrue(all(math.hypot(r["x"], r["y"], r["z"]) < 1 for r in rows))

    def test_a_mass_ratio_of_a_million_counts_out_pi(self):
        spheres = [sphere(0, 0, 1), sphere(0, 0, 2, vz=-1, mass=1e6)]
        for _ in self.both(scene(spheres, [FLOOR], 10, gravity=0)):
            self.assertEqual(
                self.result["collisions"]["pair"] + self.result["collisions"]["wall"], 3141
            )

    def test_a_boulder_lands_on_a_grain_a_million_times_lighter(self):
        spheres = [sphere(0, 0, 0.1), sphere(0, 0, 0.4, mass=1e6)]
        for grain, boulder in self.both(scene(spheres, [FLOOR], 0.5, LOSSY)):
            self.assertTrue(0.1 - 1e-9 < grain["z"] < boulder["z"] - 0.2 + 1e-9)
            self.assertLess(boulder["z"], 0.401)

    def test_a_sphere_slides_over_a_seam_without_gravity(self):
        cube = {"type": "mesh", "path": str(SOURCE / "tests/data/cube.obj")}
        for (row,) in self.both(scene([sphere(-0.5, 0, -0.9, vx=1)], [cube], 1, LOSSY, gravity=0)):
            self.assertAlmostEqual(row["vx"], 1, delta=1e-9)

    def test_a_sphere_rolls_down_a_crease_over_its_seams(self):
        quads = [(x / 4, side) for x in range(-1, 24) for side in (-1, 1)]
        face = "v {0} 0 0\nv {1} 0 0\nv {1} {2} 1\nv {0} {2} 1\nf -4 -3 -2 -1\n"
        self.write("gutter.obj", "".join(face.format(x, x + 0.25, side) for x, side in quads))
        seat = 0.1 * math.sqrt(2)
        config = scene([sphere(0, 0, seat)], [{"type": "mesh", "path": "gutter.obj"}], 2, LOSSY)
        for (row,) in self.both(config, "fields.0.acceleration=[2, 0, -9]"):
            # It rolls on a lever of r / sqrt(2), so its inertia is 1 + 2 * 2/5 times its mass.
            self.assertAlmostEqual(row["vx"], 4 / 1.8, delta=0.02)
            self.assertTrue(-1e-10 < row["z"] - seat < 0.003, row)

    def test_a_row_does_not_collapse_without_gravity(self):
        dead = {"type": "hard-sphere", "normal_restitution": 0.02}
        spheres = [sphere(0.3 * i, 0, 0, vx=-0.1 * i**1.5) for i in range(12)]
        momentum = sum(each["velocity"][0] for each in spheres)
        for rows in self.both(scene(spheres, [], 5, dead, gravity=0)):
            self.assertGreater(self.result["collisions"]["guarded"], 0)
            self.assertAlmostEqual(sum(row["vx"] for row in rows), momentum, delta=1e-9)

    def test_a_cooling_gas_does_not_collapse_without_gravity(self):
        gas = {"type": "fill", "count": 500, "radius": 0.05, "mass": 1, "temperature": 1}
        config = scene([], [], 50, {"type": "hard-sphere", "normal_restitution": 0.1}, gravity=0)
        config.update(particles=[gas], periodic={axis: [0, 1] for axis in "xyz"})
        out = self.simulate({**config, "integrator": BALLISTIC})
        self.assertLess(summary(out)["max_overlap"], 1e-9)
        self.assertLess(summary(out)["energy"]["final"], 1e-3 * summary(out)["energy"]["initial"])

    def test_oscillating_plates_never_lock(self):
        for amplitude in (0.002, 0.0098, 0.05):
            motion = {"oscillation": {"amplitude": amplitude, "angular_frequency": 1000**0.5}}
            config = scene(
                [sphere(0, 0, 0.1), sphere(0, 0, 0.3)], [{**FLOOR, "motion": motion}], 2, LOSSY
            )
            with self.subTest(amplitude=amplitude):
                for low, high in self.both(config):
                    self.assertGreater(low["z"], 0.1 + amplitude * math.sin(2 * 1000**0.5) - 1e-9)
                    self.assertGreater(high["z"] - low["z"], 0.2 - 1e-9)

    def test_a_settled_bed_weighs_on_its_floor(self):
        smooth = {**TUBE, "collisions": {"type": "hard-sphere"}}
        config = scene([], [FLOOR, smooth], 3, LOSSY)
        config.update(particles=[BED], outputs=[{"type": "forces", "settle": 1.5}])
        for rows in self.both(config):
            force = self.result["measurements"]["forces"]["floor_fz"]
            self.assertAlmostEqual(force / (-80 * 2 * 9.81), 1, delta=0.01)
            self.assertTrue(
                all(0 < r["z"] < 1.2 and math.hypot(r["x"], r["y"]) < 0.5 for r in rows)
            )

    def test_a_crush_stops_and_names_its_walls(self):
        piston = {
            **plane("piston", 0, 0, 1),
            "origin": [0, 0, 1],
            "motion": {"velocity": [0, 0, -1]},
        }
        for integrator in INTEGRATORS:
            for spheres in ([sphere(0, 0, 0.5)], [sphere(0, 0, 0.2), sphere(0, 0, 0.6)]):
                config = scene(spheres, [FLOOR, piston], 2, LOSSY)
                out = self.simulate({**config, "integrator": integrator}, status=1)
                self.assertIn("floor", self.last.stderr)
                self.assertIn("piston", self.last.stderr)
                self.assertEqual(summary(out)["status"], "failed")
                self.assertAlmostEqual(summary(out)["time"], 1 - 0.2 * len(spheres), delta=0.01)


if __name__ == "__main__":
    unittest.main()
