"""Soft contacts in anything that turns, and where walls join."""
import itertools
import math
import random
import unittest

from building import build_plugin
from grains import FLOOR, G, GRAVITY, K, M, R, GrainTest, soft, speed, velocity
from harness import BUILD, SOURCE, table

GRIP = {"friction": 1, "rolling_friction": 1, "twisting_friction": 0.5}
ELASTIC = {"normal_restitution": 1}


class Rotation(GrainTest):
    def clump(self, law, **rest):
        """A grain with three others on it, near the overlap that balances their cohesion. Its z axis is stable."""
        d = 2 * R - 1e-4
        places = [[0, 0, 0]] + [[d * 0.75**0.5 * math.cos(k * math.tau / 3), d * 0.75**0.5 * math.sin(k * math.tau / 3),
                                 d / 2] for k in range(3)]
        rows = [{"position": [x, y, z], "velocity": [-100 * y, 100 * x, 0], "spin": [0, 0, 100]} for x, y, z in places]
        return {**soft(rows, 0, walls=[]), "collisions": {"normal_restitution": 0.5, **GRIP, **law}, **rest}

    def test_a_cohesive_clump_keeps_its_spin_under_any_law(self):
        jkr = build_plugin(SOURCE / "sdk/examples/jkr/jkr.c", self.folder / "jkr", "jkr", "collision")
        for law in ({"type": "spring-dashpot", "stiffness": K, "cohesion": 2000},
                    {"type": "hertz", "youngs_modulus": 2e8, "cohesion": 2000},
                    {"type": "jkr", "youngs_modulus": 2e7, "surface_energy": 100}):
            with self.subTest(law["type"]):
                config = self.clump(law, plugin_path=[str(jkr)])
                early, late = (self.end(config, f"duration={time}")[0]["wz"] for time in (0.5, 1))
                self.near(late, early, 1e-6)
                self.near(early, 99, 2)
                self.assertEqual(self.warnings(), "")

    def test_a_turntable_holds_a_grain_on_its_floor_and_on_a_stuck_grain(self):
        riding = {"velocity": [0, 0.35, 0], "spin": [0, 0, 7]}
        for rows in ([{"position": [0.05, 0, R], **riding}],
                     [{"position": [0.05, 0, R], "stuck": "floor"}, {"position": [0.05, 0, 3 * R], **riding}]):
            config = soft(rows, 0, law={**GRIP, "stiffness": 1e4}, walls=[{**FLOOR, "motion": {"spin": 7}}],
                          fields=GRAVITY)
            early, late = (self.end(config, f"duration={time}")[-1] for time in (1, 5))
            self.near(math.hypot(late["x"], late["y"]), 0.05, 1e-4)
            self.near(math.hypot(late["x"], late["y"]), math.hypot(early["x"], early["y"]), 1e-9)

    def test_a_centrifuge_holds_a_grain_against_its_weight(self):
        """The normal turns all the time, and the springs that carry the weight and the torque must not fade."""
        drum = {"type": "cylinder", "axis": [0, 0, 1], "radius": 0.06, "motion": {"spin": 60}}
        tilted = [{"type": "uniform", "acceleration": [0, 0, -G]}]
        config = soft([{"position": [0.05, 0, 0], "velocity": [0, 3, 0], "spin": [0, 0, 60]}], 0,
                      law={**GRIP, "stiffness": 1e4}, walls=[drum], fields=tilted)
        early, late = (self.end(config, f"duration={time}")[0] for time in (1, 4))
        self.near(late["z"], early["z"], 1e-8)
        self.near(late["wz"], 60, 1e-3)


def plate(name, x, y=0, **keys):
    return {"name": name, "type": "rectangle", "normal": [0, 0, 1], "length": 0.2, "width": 0.2, "origin": [x, y, 0],
            **keys}


def square(x, y, z=0, size=0.1):
    return [[x - size, y - size, z], [x + size, y - size, z], [x + size, y + size, z], [x - size, y + size, z]]


class Joints(GrainTest):
    def floors(self):
        """Each is flat, and is cut along x = 0."""
        disk = {"type": "disk", "normal": [0, 0, 1], "radius": 0.1, "origin": [0.1, 0, 0]}
        return {
            "two plates": {"walls": [plate("left", -0.1), plate("right", 0.1)]},
            "four plates": {"walls": [plate(f"p{x}{y}", x, y) for x in (-0.1, 0.1) for y in (-0.1, 0.1)]},
            "plates with a crack": {"walls": [plate("left", -0.1), plate("right", 0.1 + 1e-8)]},
            "plates that overlap": {"walls": [plate("left", -0.1), plate("right", 0.09)]},
            "a disk in a plane": {"walls": [disk, FLOOR]},
            "a plate and its image": {"walls": [plate("only", 0.1)], "periodic": {"x": [-0.1, 0.1]}},
            "a plate and a mesh": {"walls": [plate("left", -0.1), self.mesh(square(0.1, 0))]},
            "T-junctions": {"walls": [self.mesh(square(-0.1, 0), square(0.05, 0.05, size=0.05),
                                                square(0.05, -0.05, size=0.05))]},
            "a mesh with rounded corners": {"walls": [self.mesh(square(-0.1, 0), square(0.1 + 1e-8, 3e-9, 1e-10))]},
            "a mesh with both sides": {"walls": [self.mesh(*[square(x, 0) for x in (-0.1, 0.1)] * 2)]},
            "facets that overlap": {"walls": [self.mesh(square(-0.1, 0), square(0.09, 0.03))]},
        }

    def test_a_flat_joint_gives_one_rebound(self):
        for (name, floor), x in itertools.product(self.floors().items(), (0, 0.05 * R)):
            with self.subTest(name, x=x):
                ball, = self.end(soft([{"position": [x, 0, R], "velocity": [0, 0, -1]}], 4e-3, 1e-6, **floor))
                self.assertLess(math.dist(velocity(ball), [0, 0, 0.5]), 1e-3)
                self.assertEqual(self.result["collisions"]["wall"], 1)

    def test_a_slow_ball_rolls_across_a_flat_joint(self):
        rows = [{"position": [-0.003, 0, R - M * G / 1e4], "velocity": [0.004, 0, 0], "spin": [0, 0.4, 0]}]
        for name, floor in self.floors().items():
            with self.subTest(name):
                ball, = self.end(soft(rows, 1.5, law={"stiffness": 1e4, "friction": 0.5}, fields=GRAVITY, **floor))
                self.near(ball["vx"], 0.004, 1e-5)
                self.assertEqual(self.result["collisions"]["wall"], 1)

    def test_the_nearer_wall_gives_the_law_and_takes_the_load(self):
        walls = [plate("left", -0.1, collisions={"stiffness": 4 * K}), plate("right", 0.1)]
        for x, stiffness, loads in (-1e-5, 4 * K, [1, 0]), (0, 4 * K, [1, 0]), (1e-5, K, [0, 1]):
            ball, = self.end(soft([{"position": [x, 0, R]}], 0.1, 1e-5, walls=walls, fields=GRAVITY,
                                  outputs=[{"type": "forces", "settle": 0.05}]))
            self.near(R - ball["z"], M * G / stiffness, 1e-10)
            for name, load in zip(("left", "right"), loads):
                self.near(self.result["measurements"]["forces"][f"{name}_fz"], -load * M * G, 1e-6)

    def grooves(self, slope):
        sides = [[[0, a, 0], [x, a, slope], [x, b, slope], [0, b, 0]]
                 for x, a, b in ((1, -1, 0), (1, 0, 1), (-1, -1, 1))]
        halves = [[[[0, 0, 0], [x, 0, slope], [x, y, slope], [0, y, 0]] for x in (-1, 1)] for y in (-1, 1)]
        stranger = build_plugin(SOURCE / "tests/sdk/groove.c", self.folder / "groove", "groove", "wall")
        return {
            "one mesh": {"walls": [self.mesh(*sides)]},
            "cut along": {"walls": [self.mesh(*sides[:2], name="a"), self.mesh(sides[2], name="b")]},
            "cut across": {"walls": [self.mesh(*half, name=name) for half, name in zip(halves, "ab")]},
            "planes": {"walls": [{"name": f"side{x}", "type": "plane", "normal": [-x * slope, 0, 1]} for x in (-1, 1)]},
            "a stranger's": {"walls": [{"type": "groove", "slope": slope}], "plugin_path": [str(stranger)]},
        }

    def test_a_crease_adds_no_energy_however_it_is_made(self):
        for degrees in 1, 9, 40:
            slope = math.tan(math.radians(degrees))
            grooves = self.grooves(slope)
            for x, y in (0, 0), (0.03 * R, 0.02 * R):
                rows = [{"position": [x, y, R * math.hypot(1, slope) + x * slope], "velocity": [0, 0, -1]}]
                ends = {name: self.end(soft(rows, 4e-3, 1e-6, ELASTIC, **groove))[0]
                        for name, groove in grooves.items()}
                for name, ball in ends.items():
                    with self.subTest(name, degrees=degrees, x=x):
                        self.near(speed(ball), 1, 1e-4)
                        self.assertLess(math.dist(velocity(ball), velocity(ends["one mesh"])), 1e-5)
                self.assertTrue(x or abs(ends["one mesh"]["vx"]) < 1e-9)

    def test_a_crease_bears_a_weight_with_the_signed_sum(self):
        """Each side pushes up with k d cos, and the crease takes off its own overlap."""
        for degrees in 1, 3:
            cosine = math.cos(math.radians(degrees))
            for name, groove in self.grooves(math.tan(math.radians(degrees))).items():
                with self.subTest(name, degrees=degrees):
                    z = self.end(soft([{"position": [0, 0.3, R / cosine]}], 0.3, law={"stiffness": 1e3}, fields=GRAVITY,
                                      **groove))[0]["z"]
                    self.assertLess(z, R)
                    self.near(1e3 * (2 * (R - z * cosine) * cosine - (R - z)), M * G, 1e-8)

    def test_a_ball_rolls_off_the_end_of_a_crease_of_two_walls_as_off_a_mesh(self):
        grooves = self.grooves(0.03)
        rows = [{"position": [0, 1 - R, 0.999 * R], "velocity": [0, 0.1, 0]}]
        one, two = (self.end(soft(rows, 0.2, law={"stiffness": 1e3, **ELASTIC}, fields=GRAVITY, **grooves[name]))[0]
                    for name in ("one mesh", "cut along"))
        self.assertLess(one["vz"], -0.3)
        self.assertLess(math.dist(velocity(one), velocity(two)), 1e-4)

    def test_no_cone_adds_energy(self):
        rng = random.Random(1)
        for faces, slope in itertools.product((0, 3, 8, 200), (0.05, 0.5)):
            rim = [[math.cos(k * math.tau / faces), math.sin(k * math.tau / faces), slope] for k in range(faces)]
            wall = self.mesh(*([[0, 0, 0], rim[k - 1], rim[k]] for k in range(faces))) if faces else {
                "type": "cone", "axis": [0, 0, 1], "origin": [0, 0, slope / 2], "length": slope, "bottom_radius": 0,
                "top_radius": 1}
            with self.subTest(faces=faces, slope=slope):
                start = [rng.uniform(-0.02, 0.02) * R, rng.uniform(-0.02, 0.02) * R, 1.5 * R]
                ball, = self.end(soft([{"position": start, "velocity": [0, 0, -1]}], 9e-3, 2e-6, ELASTIC, walls=[wall]))
                self.assertGreater(ball["vz"], 0)
                self.near(speed(ball), 1, 1e-3)

    def test_a_curved_crease_of_two_walls_adds_no_energy(self):
        """A tube is cut by a plane, at 8 degrees."""
        walls = [{"type": "cylinder", "axis": [0, 1, 0], "radius": 0.1, "origin": [0, 0, 0.1 * math.cos(0.14)]}, FLOOR]
        for shift in -0.1, -0.07, -0.04, 0:
            rows = [{"position": [0.1 * math.sin(0.14) + shift * R, 0, 1.1 * R], "velocity": [0, 0, -1]}]
            self.near(speed(self.end(soft(rows, 4e-3, 1e-6, ELASTIC, walls=walls))[0]), 1, 1e-3)

    def test_a_step_lower_than_the_overlap_adds_no_energy(self):
        """The plate shields the floor under it, and the ball gains only what its drop gives."""
        depth, height = M * G / 1e3, 0.3 * M * G / 1e3
        walls = [FLOOR, plate("mat", -0.1, origin=[-0.1, 0, height])]
        rows = [{"position": [-R, 0, R + height - depth], "velocity": [0.05, 0, 0]}]
        ball, = self.end(soft(rows, 0.4, 2e-5, {"stiffness": 1e3, **ELASTIC}, walls=walls, fields=GRAVITY))
        self.assertGreater(ball["x"], R / 2)
        self.near(self.result["energy"]["final"], self.result["energy"]["initial"], 1e-3 * M * G * height)

    def test_no_lip_bump_or_gap_adds_energy(self):
        """Balls that do not meet each other rain on the joint from all sides."""
        def ramp(degrees, lift):
            sine, cosine = math.sin(math.radians(degrees)), math.cos(math.radians(degrees))
            return plate("ramp", 0, normal=[-sine, 0, cosine], along=[cosine, 0, sine],
                         origin=[0.1 * cosine, 0, lift + 0.1 * sine])

        low, high = plate("low", -0.1), plate("high", 0.1, origin=[0.1, 0, 0.02 * R])
        wedge = self.mesh(square(0.1, 0), [[x, y, 0.09 * x] for x, y, _ in square(0.1, 0)])
        scenes = {
            "a step": [low, high],
            "a shingle": [low, {**high, "origin": [0.098, 0, 0.02 * R]}],
            "a gap": [low, plate("far", 0.1 + 0.0015 * R)],
            "a wide gap": [low, plate("far", 0.1 + 0.05 * R)],
            "a rivet": [FLOOR, {"type": "sphere", "radius": 0.3 * R, "origin": [0, 0, -0.27 * R]}],
            "a wire": [FLOOR, {"type": "cylinder", "axis": [0, 1, 0], "radius": R / 50, "origin": [0, 0, R / 50]}],
            "a speck": [FLOOR, {"type": "sphere", "radius": 0.03 * R}],
            "a roller": [FLOOR, {"type": "cylinder", "axis": [0, 1, 0], "radius": R, "origin": [0, 0, -0.98 * R]}],
            "a lifted ramp": [FLOOR, ramp(11, 0.01 * R)],
            "a steep ramp": [FLOOR, ramp(25, 0)],
            "a thin block": [FLOOR, self.mesh(square(0.1, 0), square(0.1, 0, 0.02 * R),
                                              [[0, -0.1, 0], [0, 0.1, 0], [0, 0.1, 0.02 * R], [0, -0.1, 0.02 * R]])],
            "a solid on a floor": [FLOOR, wedge],
            "a floor under a solid": [wedge, FLOOR],
        }
        rng = random.Random(0)
        rows = []
        for _ in range(60):
            way = [rng.uniform(-1, 1), rng.uniform(-0.3, 0.3), -1]
            aim = [rng.uniform(-0.4, 0.4) * R, rng.uniform(-0.2, 0.2) * R, R]
            rows.append({"position": [at - R * part for at, part in zip(aim, way)], "material": "rain",
                         "velocity": [part / math.hypot(*way) for part in way]})
        for name, walls in scenes.items():
            with self.subTest(name):
                for ball in self.end(soft(rows, 0.025, 8e-6, {**ELASTIC, "stiffness": 4e4}, walls=walls,
                                          pairs=[{"between": ["rain", "rain"], "type": "transparent"}])):
                    self.near(speed(ball), 1, 2e-3)

    def test_a_slow_ball_crosses_a_hairline_gap(self):
        rows = [{"position": [-0.001, 0, R - M * G / 1e4], "velocity": [0.002, 0, 0]}]
        walls = [plate("left", -0.1), plate("right", 0.1 + 0.005 * R)]
        self.near(self.end(soft(rows, 1, law={"stiffness": 1e4}, fields=GRAVITY, walls=walls))[0]["vx"], 0.002, 1e-5)

    def test_a_crease_damps_as_one_contact(self):
        ball, = self.end(soft([{"position": [0, 0, 1.001 * R], "velocity": [0, 0, -1]}], 4e-3, 1e-6,
                              **self.grooves(0.003)["planes"]))
        self.near(ball["vz"], 0.5, 1e-3)

    def test_a_belt_that_a_floor_hides_draws_a_warning(self):
        belt = plate("belt", 0, motion={"surface_velocity": [1, 0, 0]})
        for walls in [FLOOR, belt], [belt, FLOOR]:
            ball, = self.end(soft([{"position": [0, 0, R]}], 0.1, law={"friction": 0.5}, fields=GRAVITY, walls=walls))
            self.assertEqual("List 'belt' first" in self.warnings(), walls[0] is FLOOR)
            self.near(ball["vx"], 0 if walls[0] is FLOOR else 2 / 7, 1e-3)

    def test_the_same_bytes_from_the_oracle_on_ranks_and_resumed(self):
        """Grains lie in a crease of two walls, and press on both sides of a partition."""
        walls = [*self.grooves(0.05)["cut along"]["walls"], {"name": "partition", "type": "plane", "normal": [0, 1, 0]},
                 {"name": "tube", "type": "cylinder", "axis": [0, 0, 1], "radius": 4 * R}]
        grains = {"type": "fill", "count": 50, "radius": R, "mass": M,
                  "region": {"type": "cylinder", "axis": [0, 0, 1], "radius": 4 * R, "length": 0.12,
                             "origin": [0, 0, 0.07]}}
        path = self.write("crease.yaml", soft([], 0.4, 1e-4, {"stiffness": 2e3, "friction": 0.3}, walls=walls,
                                              particles=[grains], fields=GRAVITY))
        whole = self.end(path)
        self.assertEqual(self.end(path, program=BUILD / "scree-all-pairs"), whole)
        out = self.simulate(path, "duration=0.25", "engine.skin=0.02", ranks=3)
        self.scree("run", path, "--out", out, "--resume", ranks=2)
        self.assertEqual(table(out / "final.csv"), whole)


class Shields(GrainTest):
    def strike(self, below, **rest):
        rows = [{"position": [0, 0, R], "velocity": [0, 0, -1], "material": "a"}, {"material": "b", **below}]
        return self.end(soft(rows, 4e-3, 1e-6, **rest))

    def test_a_wall_shields_its_two_sides(self):
        for wall in FLOOR, plate("floor", 0), self.mesh(square(0, 0), name="floor"):
            for below in {"position": [0, 0, -1.001 * R]}, {"position": [0.1 * R, 0, -R], "stuck": "floor"}:
                above, other = self.strike(below, walls=[wall])
                self.assertEqual(speed(other), 0)
                self.assertLess(math.dist(velocity(above), [0, 0, 0.5]), 1e-3)

    def test_whichever_of_the_two_touches_it(self):
        for order in 1, -1:
            rows = [{"position": [0, 0, R], "velocity": [0, 0, -1]}, {"position": [0, 0, -0.102 * R], "radius": R / 10}]
            self.assertEqual(speed(self.end(soft(rows[::order], 4e-3))[::order][1]), 0)

    def test_but_not_from_what_reaches_through_it(self):
        _, other = self.strike({"position": [0, 0, -1.001 * R]},
                               pairs=[{"between": ["a", "floor"], "type": "transparent"}])
        self.near(other["vz"], -0.75, 0.01)
        rows = [{"position": [0, 0, 1.5 * R], "velocity": [0, 0, -1]}, {"position": [0, 0, -0.5 * R], "stuck": "floor"}]
        self.near(self.end(soft(rows, 4e-3, 1e-6))[0]["vz"], 0.5, 1e-3)

    def test_nor_beside_it(self):
        rows = [{"position": [0.1 + 0.5 * R, 0, R], "velocity": [0, 0, -1]}, {"position": [0.1 + 0.5 * R, 0, -R]}]
        self.near(self.end(soft(rows, 2e-3, 1e-6, walls=[plate("floor", 0)]))[1]["vz"], -0.75, 0.01)


class FreeWalls(GrainTest):
    def test_a_trapdoor_adds_no_energy(self):
        walls = [plate("floor", -0.1), plate("door", 0.1, motion={"free": {"mass": 2 * M}})]
        for x in -0.05 * R, 0.05 * R:
            self.end(soft([{"position": [x, 0, R], "velocity": [0, 0, -1]}], 4e-3, 1e-6, ELASTIC, walls=walls))
            self.near(self.result["energy"]["final"], M / 2, 1e-4 * M)

    def test_the_restitution_holds_on_a_free_wall_and_on_its_riders(self):
        rider = {"position": [0, 0, -R], "stuck": "floor"}
        for law, (rows, depth) in itertools.product(({}, {"type": "hertz", "youngs_modulus": 1e8}),
                                                    (([], 0), ([rider], -2 * R))):
            wall = {**FLOOR, "origin": [0, 0, depth], "motion": {"free": {"mass": 2 * M}}}
            config = soft([{"position": [0, 0, R], "velocity": [0, 0, -1]}, *rows], 4e-3, 1e-6, walls=[wall])
            ball = self.end({**config,
                             "collisions": {**law, "normal_restitution": 0.5} if law else config["collisions"]})[0]
            self.near(ball["vz"] - self.result["walls"][0]["velocity"][2], 0.5, 0.002)


if __name__ == "__main__":
    unittest.main()
