"""The guards against collapse act only where they must, and what they cannot mend is said."""
import math
import random
import unittest

from harness import ScreeTest, summary, table
from placed import FLOOR, plane, scene, speed, sphere

HALF = {"type": "hard-sphere", "normal_restitution": 0.5}
ROUGH = {"type": "walton", "normal_restitution": 0.3, "friction": 0.5}


def belt(velocity):
    return {**FLOOR, "motion": {"velocity": [velocity, 0, 0]}}


def bed(count, walls, duration, collisions):
    fill = {"type": "fill", "count": count, "radius": 0.1, "mass": 1,
            "region": {"low": [0, 0, 0], "high": [0.9, 0.9, 2]}}
    return {**scene([], walls, duration, collisions), "particles": [fill], "periodic": {"x": [0, 0.9], "y": [0, 0.9]}}


def blade(friction):
    """Its edge meets a grain on the floor in a wedge of 41.4 degrees, which locks at a friction of 0.378."""
    wall = {"name": "blade", "type": "rectangle", "normal": [1, 0, 0], "along": [0, 0, 1], "length": 1,
            "width": 5, "origin": [0, 0, 0.675], "motion": {"velocity": [0.57, 0, 0]}}
    model = {"type": "walton", "normal_restitution": 0.5, "friction": friction}
    return {**scene([sphere(0.5, 0, 0.1)], [FLOOR, wall], 1, model), "outputs": [{"type": "forces"}]}


class Guards(ScreeTest):
    def final(self, config, *settings):
        self.out = self.simulate(config, *settings)
        self.assertLess(summary(self.out)["max_overlap"], 1e-9)
        return table(self.out / "final.csv")

    def test_a_corner_gives_its_restitution_along_each_wall(self):
        corner = [plane("a", 1, 0, 0), plane("b", 0, 1, 0), FLOOR]
        (ball,) = self.final(scene([sphere(1, 1, 1, -1, -1, -1)], corner, 2, HALF, gravity=0))
        self.assertEqual([ball["vx"], ball["vy"], ball["vz"]], [0.5] * 3)

    def test_a_groove_gives_its_restitution_under_gravity(self):
        groove = [plane("a", 1, 0, 1), plane("b", -1, 0, 1)]
        (ball,) = self.final(scene([sphere(0, 0, 1 + 0.1 * 2**0.5)], groove, 0.5, HALF))
        fall = math.sqrt(2 / 9.81)
        self.assertAlmostEqual(ball["vz"], 9.81 * (1.5 * fall - 0.5), delta=1e-9)

    def test_any_number_of_grains_may_strike_one_at_once(self):
        ways = [(math.cos(k * math.pi / 20), math.sin(k * math.pi / 20)) for k in range(40)]
        grains = [sphere(4 * x, 4 * y, 0, -x, -y) for x, y in ways]
        for row in self.final(scene([sphere(0, 0, 0, radius=2, mass=1e9), *grains], [], 3, HALF, gravity=0))[1:]:
            self.assertAlmostEqual(speed(row), 0.5, delta=1e-7)

    def test_slow_contacts_that_do_not_recur_keep_their_restitution(self):
        pair = [sphere(0, 0, 0.1, vx=0.05), sphere(0.3, 0, 0.1)]
        for walls in [], [FLOOR]:
            slow, struck = self.final(scene(pair, walls, 3, HALF))
            self.assertAlmostEqual(struck["vx"] - slow["vx"], 0.025, delta=1e-6)

    def test_no_guard_acts_in_few_collisions_of_a_touching_row(self):
        rng = random.Random(1)
        for _ in range(5):
            model = {**HALF, "normal_restitution": rng.uniform(0.8, 0.99)}
            row = [sphere(-1, 0, 0, vx=1, radius=0.125)]
            row += [sphere(i / 4, 0, 0, radius=0.125, mass=rng.uniform(0.5, 2)) for i in range(4)]
            config = scene(row, [], 2, model, gravity=0)
            self.assertEqual(self.final(config), self.final(config, "collisions.elastic_below=0"))

    def test_a_smooth_floor_never_brakes(self):
        for velocity in 1e-3, 0.02, 1:
            for guard in "auto", 1e-5, 0:
                config = scene([sphere(0, 0, 0.1, vx=velocity)], [FLOOR], 2, {**HALF, "elastic_below": guard})
                self.assertEqual(self.final(config)[0]["vx"], velocity)

    def test_a_smooth_tube_keeps_the_angular_momentum(self):
        tube = {"type": "cylinder", "axis": [0, 0, 1], "radius": 1}
        (ball,) = self.final(scene([sphere(0.9, 0, 0, vy=1)], [tube], 30, {**HALF, "normal_restitution": 0.05}, 0))
        self.assertAlmostEqual(ball["x"] * ball["vy"] - ball["y"] * ball["vx"], 0.9, delta=1e-9)

    def test_a_belt_of_any_speed_brings_a_sphere_to_two_sevenths(self):
        for model in ROUGH, {**ROUGH, "elastic_below": 0.1}, {**HALF, "tangential_restitution": 0.5}:
            for velocity in 1e-4, 0.04, 3:
                (ball,) = self.final(scene([sphere(0, 0, 0.1)], [belt(velocity)], 1, model))
                self.assertAlmostEqual(ball["vx"] / velocity, 2 / 7, delta=1e-6)

    def test_hops_have_the_whole_friction(self):
        for guard in "auto", 0:
            (ball,) = self.final(scene([sphere(0, 0, 0.1, vx=30)], [FLOOR], 1, {**ROUGH, "elastic_below": guard}))
            self.assertAlmostEqual(ball["vx"], 30 - 0.5 * 9.81, delta=0.01)

    def test_a_slow_belt_carries_a_bed(self):
        rows = self.final(bed(50, [belt(0.05)], 6, ROUGH))
        self.assertAlmostEqual(sum(row["vx"] for row in rows) / 50, 0.05, delta=0.015)

    def test_a_heavy_sphere_stops_on_light_ones(self):
        """Without a guard these collapse, which leaves no rebound. A loss of 8/n leaves 2% at most."""
        for ratio, lights in (30, 1), (1e4, 1), (1e9, 1), (1e3, 4):
            column = [sphere(0, 0, 0.125 + i / 4, radius=0.125, mass=1 / ratio) for i in range(lights)]
            heavy = self.final(scene([*column, sphere(0, 0, 2, vz=-1)], [FLOOR], 2, HALF, gravity=0))[-1]
            self.assertLess(abs(heavy["vz"]), 0.02)
        _, heavy = self.final(scene([sphere(0, 0, 0.1, mass=0.01), sphere(0, 0, 0.5)], [FLOOR], 0.22, HALF))
        self.assertLess(abs(heavy["vz"]), 0.2)

    def test_a_wedge_jams_above_its_friction_and_not_below(self):
        self.simulate(blade(0.4), status=1)
        self.assertRegex(self.last.stderr, "particle 0.* jammed .*'floor', 'blade'")
        (ball,) = self.final(blade(0.3))
        self.assertGreater(ball["x"], 0.57)
        self.assertLess(abs(summary(self.out)["measurements"]["forces"]["floor_fz"]), 3 * 9.81)

    def test_a_crushed_bed_is_noticed_early(self):
        piston = {**plane("piston", 0, 0, 1), "origin": [0, 0, 2], "motion": {"velocity": [0, 0, -2]}}
        for ranks, model in (1, HALF), (1, ROUGH), (2, {"type": "hard-sphere"}):
            result = summary(self.simulate(bed(90, [FLOOR, piston], 1, model), status=1, ranks=ranks))
            self.assertRegex(self.last.stderr, "crushed between the walls 'floor', 'piston'")
            self.assertLess(result["collisions"]["pair"], 90 * 30000)

    def test_a_bed_that_is_only_pushed_or_shaken_is_not_crushed(self):
        for motion in {"velocity": [0, 0, 8], "ramp": 1}, {"oscillation": {"amplitude": 0.4, "angular_frequency": 10}}:
            self.final(bed(90, [{**FLOOR, "motion": motion}], 1.5, ROUGH))

    def test_a_stuck_particle_in_another_wall_is_named(self):
        carrier = {"name": "arm", "type": "ring", "axis": [0, 1, 0], "radius": 0}
        for motion, step, time in ({"velocity": [0, 0, -1]}, 0.001, 0.91), ({"spin": 1}, 2, math.acos(0.09)):
            config = scene([sphere(0, 0, 1, stuck="arm")], [FLOOR, {**carrier, "motion": motion}], 0, gravity=0)
            del config["duration"]
            config["integrator"] = {"type": "ballistic", **({"step": step} if step < 1 else {})}
            config["stages"] = [{"duration": time + 0.08}, {"duration": 1, "walls": [{"name": "arm", "remove": True}]}]
            result = summary(self.simulate(config, status=1))
            (warning,) = result["warnings"]
            self.assertIn(warning, self.last.stderr)
            self.assertIn("particle 0, stuck to the wall 'arm', passes into the wall 'floor'", warning)
            self.assertAlmostEqual(float(warning.split()[2]), time, delta=0.03)
            self.assertRegex(result["error"], "overlaps the wall 'floor'.* releases stuck particles")

    def test_a_lining_that_slides_along_a_wall_is_not(self):
        drum = {"name": "drum", "type": "cylinder", "axis": [0, 0, 1], "radius": 1, "motion": {"spin": 3}}
        lining = [sphere(0.9, 0, 0.1, stuck="drum"), sphere(0, 0.9, 0.03, stuck="drum")]
        self.assertEqual(summary(self.simulate(scene(lining, [FLOOR, drum], 3)))["warnings"], [])

    def test_a_run_of_guarded_contacts_says_what_that_means(self):
        for duration, said in (0.3, False), (5, True):
            config = self.write("drop.yaml", scene([sphere(0, 0, 0.3)], [FLOOR], duration, HALF))
            printed = self.scree("run", config, "--out", "out", "--force").stdout
            self.assertEqual("elastic_below halved" in printed, said)
            self.assertEqual("elastic_below halved" in "".join(summary(self.folder / "out")["warnings"]), said)


if __name__ == "__main__":
    unittest.main()
