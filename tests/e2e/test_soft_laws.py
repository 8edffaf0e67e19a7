"""Few soft spheres against closed forms, and what any contact must conserve."""
import itertools
import math
import random
import unittest

from building import INCLUDE, shell
from harness import SOURCE, ScreeTest, summary, table

R, M, K, G = 0.01, 0.01, 1e5, 9.81
HERTZ = {"type": "hertz", "youngs_modulus": 1e8, "poisson_ratio": 0.3}
E_STAR = 1e8 / (2 * (1 - 0.3**2))
FLOOR = {"name": "floor", "type": "plane", "normal": [0, 0, 1]}


def tilted(degrees):
    angle = math.radians(degrees)
    return [{"type": "uniform", "acceleration": [G * math.sin(angle), 0, -G * math.cos(angle)]}]


GRAVITY = tilted(0)


def resting(**row):
    return [{"position": [0, 0, R - M * G / K], **row}]


def cross(a, b):
    return [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]]


def vector(ball, prefix):
    return [ball[prefix + axis] for axis in "xyz"]


class Soft(ScreeTest):
    def soft(self, rows, duration, step=2e-5, law=None, **rest):
        law = law or {}
        base = {} if "type" in law else {"type": "spring-dashpot", "stiffness": K}
        self.out = self.simulate({
            "particles": [{"type": "list", "rows": [{"radius": R, "mass": M, **row} for row in rows]}],
            "walls": [FLOOR], "duration": duration, "integrator": {"type": "leapfrog", "step": step},
            "collisions": {**base, "normal_restitution": 0.5, "friction": 0, **law}, **rest})
        return table(self.out / "final.csv")

    def near(self, found, wanted, tolerance):
        self.assertAlmostEqual(found, wanted, delta=tolerance)


class ClosedForms(Soft):
    def test_rebound(self):
        for law, e, speed in itertools.product(({}, HERTZ), (0.1, 0.5, 0.9), (0.1, 2)):
            rows = [{"position": [0, 0, 0], "velocity": [speed, 0, 0]}, {"position": [2 * R, 0, 0], "mass": 3 * M}]
            a, b = self.soft(rows, 3e-3, 5e-7, {**law, "normal_restitution": e}, walls=[])
            self.near((b["vx"] - a["vx"]) / speed, e, 0.005)
            self.near(a["vx"] + 3 * b["vx"], speed, 1e-12)

    def test_an_automatic_step_keeps_the_rebound(self):
        for law, e in itertools.product(({}, HERTZ), (0.02, 0.5, 0.9)):
            ball, = self.soft([{"position": [0, 0, 1.013 * R], "velocity": [0, 0, -1]}], 0.01, "auto",
                              {**law, "normal_restitution": e})
            self.near(ball["vz"], e, 0.015)

    def test_hertz_duration(self):
        ball, = self.soft([{"position": [0, 0, R], "velocity": [0, 0, -1]}], 2e-3, 5e-7,
                          {**HERTZ, "normal_restitution": 1})
        wanted = 2.8683 * (M**2 / (R * E_STAR**2)) ** 0.2
        self.near(2e-3 - (ball["z"] - R), wanted, 0.003 * wanted)

    def test_hertz_depth_with_one_modulus_and_two(self):
        two = {**HERTZ, "youngs_modulus": [1e8, 3e7], "poisson_ratio": [0.3, 0.1]}
        for law, modulus in (HERTZ, E_STAR), (two, 1 / (0.91 / 1e8 + 0.99 / 3e7)):
            ball, = self.soft([{"position": [0, 0, R]}], 0.1, law=law, fields=GRAVITY)
            wanted = (3 * M * G / (4 * modulus * math.sqrt(R))) ** (2 / 3)
            self.near(R - ball["z"], wanted, 1e-3 * wanted)

    def test_mindlins_stiffness(self):
        """The springs of sliding and of rolling each give by the force over 8 G* a."""
        law = {**HERTZ, "friction": 1, "rolling_friction": 1}
        depth = (3 * M * G / (4 * E_STAR * math.sqrt(R))) ** (2 / 3)
        ball, = self.soft([{"position": [0, 0, R - depth]}], 0.2, law=law, fields=tilted(0.5))
        stiffness = 8 * 1e8 / (4 * 1.7 * 1.3) * math.sqrt(R * depth)
        wanted = 2 * M * G * math.sin(math.radians(0.5)) / stiffness
        self.near(ball["x"], wanted, 0.01 * wanted)

    def test_sliding_impact(self):
        for law in {}, HERTZ:
            ball, = self.soft([{"position": [0, 0, R], "velocity": [1, 0, -0.1]}], 3e-3, 1e-6, {**law, "friction": 0.3})
            self.near(1 - ball["vx"], 0.045, 5e-4)
            self.near(ball["wy"] * R, 2.5 * 0.045, 2e-3)

    def test_incline(self):
        for friction, wanted in (0.5, 5 / 7 * G / 2), (0.1, G * (0.5 - 0.1 * math.sqrt(0.75))):
            ball, = self.soft(resting(), 0.2, law={"friction": friction}, fields=tilted(30))
            self.near(ball["vx"] / 0.2, wanted, 0.005 * wanted)

    def test_slide_then_roll(self):
        ball, = self.soft(resting(velocity=[0.5, 0, 0]), 0.2, law={"friction": 0.3}, fields=GRAVITY)
        self.near(ball["vx"], 5 / 7 * 0.5, 1e-3)

    def test_rolling_friction(self):
        law = {"friction": 0.6, "rolling_friction": 0.1}
        ball, = self.soft(resting(velocity=[0.5, 0, 0], spin=[0, 0.5 / R, 0]), 0.3, law=law, fields=GRAVITY)
        self.near((0.5 - ball["vx"]) / 0.3, 5 / 7 * 0.1 * G, 0.01)
        ball, = self.soft(resting(), 1, law=law, fields=tilted(3))
        self.near(ball["x"], 0, 1e-3 * R)

    def test_twisting_friction(self):
        ball, = self.soft(resting(spin=[0, 0, 50]), 0.2, law={"friction": 0.5, "twisting_friction": 0.05},
                          fields=GRAVITY)
        self.near(ball["wz"], 50 - 0.2 * 2.5 * 0.05 * G / R, 0.3)

    def test_a_pyramid_stands_with_enough_friction(self):
        """The least is sqrt 3 - sqrt 2 = 0.318."""
        reach = 2.0002 * R / math.sqrt(3)
        rows = [{"position": [reach * math.cos(k * math.tau / 3), reach * math.sin(k * math.tau / 3), R]}
                for k in range(3)]
        rows.append({"position": [0, 0, R + math.sqrt(4 * R * R - reach**2)]})
        self.near(self.soft(rows, 0.6, law={"friction": 0.4}, fields=GRAVITY)[3]["z"] / R, 2.633, 0.01)
        self.assertLess(self.soft(rows, 0.6, law={"friction": 0.28}, fields=GRAVITY)[3]["z"] / R, 2)

    def test_cohesion(self):
        for share, hangs in (0.8, True), (1.2, False):
            ball, = self.soft([{"position": [0, 0, -R + 2e-7]}], 0.1, law={"cohesion": M * G / share / R},
                              fields=GRAVITY)
            self.assertEqual(ball["z"] > -1.001 * R, hangs)

    def test_the_jkr_example_holds_its_pull_off_force_across_a_gap(self):
        self.write("jkr/jkr.ini", (SOURCE / "sdk/examples/jkr/jkr.ini").read_text())
        shell("cc", "-std=c11", "-O1", "-fPIC", "-shared", f"-I{INCLUDE}", "-o", self.folder / "jkr/jkr.so",
              SOURCE / "sdk/examples/jkr/jkr.c", "-lm")
        for share, hangs in (0.97, True), (1.03, False):
            law = {"type": "jkr", "youngs_modulus": 1e7, "surface_energy": M * G / share / (3 * math.pi * R),
                   "normal_restitution": 0.05}
            ball, = self.soft([{"position": [0, 0, -R + 1e-9]}], 0.2, law=law, fields=GRAVITY, plugin_path=["jkr"])
            self.assertEqual(ball["z"] > -1.01 * R, hangs)
            self.assertLess(ball["z"], -R)


class Walls(Soft):
    def mesh(self, name, text):
        return [{"type": "mesh", "path": str(self.write(name, text))}]

    def test_a_mesh_is_smooth_across_its_seams(self):
        grid = [(i, j) for i in range(-3, 30) for j in (-1, 0)]
        corners = [f"v {(i + a) * R / 2} {(j + b) * R} 0\n" for i, j in grid for a,
                   b in ((0, 0), (1, 0), (1, 1), (0, 1))]
        faces = [f"f {4 * k + 1} {4 * k + 2} {4 * k + 3} {4 * k + 4}\n" for k in range(len(grid))]
        on_plane, on_mesh = (self.soft(resting(), 0.2, law={"friction": 0.5}, fields=tilted(20), walls=walls)[0]
                             for walls in ([FLOOR], self.mesh("floor.obj", "".join(corners + faces))))
        self.near(on_mesh["vx"], on_plane["vx"], 1e-4)
        self.near(on_mesh["z"], on_plane["z"], 1e-8)
        self.assertEqual(summary(self.out)["collisions"]["wall"], 1)

    def test_a_crease_or_a_cone_has_two_contacts(self):
        for degrees in 70, 45, 20:
            angle = math.radians(degrees)
            z = math.tan(angle)
            groove = self.mesh("v.obj", f"v -1 -1 {z}\nv -1 1 {z}\nv 0 1 0\nv 0 -1 0\nv 1 -1 {z}\nv 1 1 {z}\n"
                                        "f 1 2 3 4\nf 4 3 6 5\n")
            cone = [{"type": "cone", "axis": [0, 0, 1], "origin": [0, 0, z / 2], "length": z, "bottom_radius": 0,
                     "top_radius": 1}]
            for walls in groove, cone:
                ball, = self.soft([{"position": [0, 0, R / math.cos(angle)]}], 0.1, fields=GRAVITY, walls=walls)
                wanted = M * G / (2 * K * math.cos(angle)**2)
                self.near(R / math.cos(angle) - ball["z"], wanted, 0.01 * wanted)

    def test_a_ball_comes_to_rest_in_a_shallow_crease(self):
        walls = self.mesh("v.obj", "v -1 -1 0.05\nv -1 1 0.05\nv 0 1 0\nv 0 -1 0\nv 1 -1 0.05\nv 1 1 0.05\n"
                                   "f 1 2 3 4\nf 4 3 6 5\n")
        ball, = self.soft([{"position": [1e-7, 0, R * math.hypot(1, 0.05)]}], 1, fields=GRAVITY, walls=walls,
                          law={"friction": 0.5, "rolling_friction": 0.01})
        self.assertLess(math.hypot(*vector(ball, "v")), 1e-9)

    def test_piston(self):
        lid = {**FLOOR, "name": "lid", "origin": [0, 0, 2 * R], "motion": {"free": {"mass": 2 * M, "force": -1}}}
        ball, = self.soft([{"position": [0, 0, R]}], 0.2, fields=GRAVITY, walls=[FLOOR, lid],
                          outputs=[{"type": "forces", "every": 0.05}])
        self.near((R - ball["z"]) * K, 3 * M * G + 1, 0.01)
        self.near(table(self.out / "forces.csv")[-2]["fz"], -3 * M * G - 1, 1e-6)

    def test_a_belt_and_a_moving_floor_bring_a_ball_to_two_sevenths(self):
        for key in "surface_velocity", "velocity":
            ball, = self.soft(resting(), 0.3, law={"friction": 0.3}, fields=GRAVITY,
                              walls=[{**FLOOR, "motion": {key: [0.7, 0, 0]}}])
            self.near(ball["vx"], 0.2, 1e-4)

    def test_a_ball_on_a_turntable_circles_at_two_sevenths_of_its_rate(self):
        ball, = self.soft(resting(position=[0.1, 0, R - M * G / K], velocity=[0, 0.2, 0], spin=[0.5 / R, 0, 0]),
                          math.pi / 2, law={"friction": 1}, fields=GRAVITY, walls=[{**FLOOR, "motion": {"spin": 7}}])
        self.near(math.dist(vector(ball, "")[:2], [-0.1, 0]), 0, 2e-4)

    def test_a_stuck_particle_is_part_of_its_wall(self):
        rows = [{"position": [0, 0, 0], "stuck": "floor"}, {"position": [0, 0, 2.1 * R]}]
        _, ball = self.soft(rows, 0.01, 1e-6, walls=[{**FLOOR, "motion": {"velocity": [0, 0, 1]}}])
        self.near(ball["vz"], 1.5, 0.005)


class Conservation(Soft):
    def cluster(self, seed):
        """Unequal spinning spheres that fly together."""
        rng = random.Random(seed)
        sites = itertools.product((-1.2 * R, 1.2 * R), repeat=3)
        rows = [{"position": list(site), "velocity": [rng.gauss(-30 * x, 0.1) for x in site],
                 "spin": [rng.gauss(0, 40) for _ in site], "radius": R * rng.uniform(0.9, 1.15),
                 "mass": M * rng.uniform(0.5, 4)} for site in sites]
        law = {**(HERTZ if seed % 2 else {}), "friction": rng.uniform(0.2, 1), "rolling_friction": 0.2,
               "twisting_friction": 0.1, "normal_restitution": rng.choice([1, 0.7]), "cohesion": rng.choice([0, 500])}
        return rows, law

    def test_momentum_angular_momentum_and_no_energy_from_friction(self):
        for seed in range(8):
            rows, law = self.cluster(seed)
            start = self.soft(rows, 0, law=law, walls=[])
            end = self.soft(rows, 0.02, 2e-6, law, walls=[], outputs=[{"type": "log", "every": 2e-4}])
            self.assertGreater(summary(self.out)["collisions"]["pair"], 5)
            for axis in range(3):
                linear, angular = ([sum(b["mass"] * part(b) for b in balls) for balls in (start, end)] for part in (
                    lambda b: vector(b, "v")[axis],
                    lambda b: cross(vector(b, ""), vector(b, "v"))[axis] + 0.4 * b["radius"]**2 * vector(b, "w")[axis]))
                self.near(*linear, 1e-12 * M)
                self.near(*angular, 1e-11 * M * R)
            totals = [row["total"] for row in table(self.out / "log.csv")]
            self.assertLess(max(b - a for a, b in zip(totals, totals[1:])), 2e-4 * totals[0], f"seed {seed}")

    def test_without_losses_the_elastic_energy_makes_up_the_total(self):
        for seed in range(2):
            rows, law = self.cluster(seed)
            law.update(friction=0, rolling_friction=0, twisting_friction=0, normal_restitution=1, cohesion=100)
            self.soft(rows, 0.02, 1e-6, law, walls=[], outputs=[{"type": "log", "every": 1.03e-4}])
            log = table(self.out / "log.csv")
            self.assertGreater(max(row["elastic"] for row in log), 0.02 * log[0]["total"])
            self.near(min(row["total"] for row in log), max(row["total"] for row in log), 2e-3 * log[0]["total"])

    def test_a_turned_and_moving_frame(self):
        def turn(v):
            return [0.6 * v[0] - 0.8 * v[2], 0.64 * v[0] + 0.6 * v[1] + 0.48 * v[2],
                    0.48 * v[0] - 0.8 * v[1] + 0.36 * v[2]]

        for seed in range(4):
            rows, law = self.cluster(seed)
            moved = [{**row, "position": turn(row["position"]), "spin": turn(row["spin"]),
                      "velocity": [v + 3 for v in turn(row["velocity"])]} for row in rows]
            for a, b in zip(*(self.soft(start, 0.02, 5e-6, law, walls=[]) for start in (rows, moved))):
                self.near(math.dist([v + 3 for v in turn(vector(a, "v"))], vector(b, "v")), 0, 1e-6)
                self.near(math.dist(turn(vector(a, "w")), vector(b, "w")), 0, 1e-6 / R)


if __name__ == "__main__":
    unittest.main()
