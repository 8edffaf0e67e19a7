"""Hard spheres on walls that give way, shake, or move as a whole; and free walls in every field."""
import math
import random
import unittest

from grains import FLOOR, G, GRAVITY, R, GrainTest, balls, speed, velocity
from harness import table


def blow(position, motion, walls, duration, spin=(0, 0, 0), **law):
    return {"particles": balls({"position": position, "velocity": motion, "spin": list(spin)}, radius=R, mass=1),
            "walls": walls, "duration": duration,
            "collisions": {"type": "walton", "normal_restitution": 1, "friction": 0, **law}}


def free(wall, mass):
    return {**wall, "motion": {"free": {"mass": mass}}}


GLOBE = {"type": "sphere", "radius": 0.1}
CUBE = "".join(f"v {x} {y} {z}\n" for x in (-0.5, 0.5) for y in (-0.5, 0.5) for z in (-0.5, 0.5)) + "".join(
    f"f {face}\n" for face in ("1 2 4 3", "5 7 8 6", "1 5 6 2", "3 4 8 7", "1 3 7 5", "2 6 8 4"))


class Recoil(GrainTest):
    def test_a_blow_keeps_coulombs_limit_and_momentum_and_adds_no_energy(self):
        rng = random.Random(0)
        for _ in range(60):
            polar, mass = rng.uniform(0, math.pi / 2), rng.choice([1, 1, 3, 30])
            normal = [math.sin(polar), 0, math.cos(polar)]
            start = [rng.gauss(0, 1) * normal[2] - normal[0], rng.gauss(0, 1), 0]
            start[2] = -(1 + start[0] * normal[0]) / normal[2] if polar < 1.2 else -rng.random()
            law = {"normal_restitution": rng.choice([1, 0.97, 0.5]), "friction": rng.choice([0.1, 0.5, 3]),
                   "tangential_restitution": rng.choice([0, -0.44, -1])}
            ball, = self.end(blow([0.11 * part for part in normal], start, [free(GLOBE, mass)], 1e-5,
                                  [rng.gauss(0, 100) for _ in range(3)], **law))
            change = [after - before for after, before in zip(velocity(ball), start)]
            push = sum(a * b for a, b in zip(change, normal))
            self.assertLessEqual(math.sqrt(max(math.hypot(*change)**2 - push**2, 0)), law["friction"] * push + 1e-7)
            self.near(change[2] + mass * self.result["walls"][0]["velocity"][2], 0, 1e-12)
            self.assertLessEqual(self.result["energy"]["final"], self.result["energy"]["initial"] * (1 + 1e-12))
            self.assertLessEqual(self.result["collisions"]["wall"], 1)

    def test_a_rough_blow_on_a_globe_has_both_restitutions(self):
        side = math.sqrt(0.5)
        ball, = self.end(blow([0.11 * side, 0, 0.11 * side], [0, 0, -1], [free(GLOBE, 1)], 1e-6, friction=9,
                              normal_restitution=0.6, tangential_restitution=-0.3))
        vx, vz = ball["vx"], ball["vz"] - self.result["walls"][0]["velocity"][2]
        self.near(side * (vx + vz), 0.6 * side, 1e-9)
        self.near(side * (vx - vz) - R * ball["wy"], -0.3 * side, 1e-9)

    def test_the_restitution_yields_to_the_energy(self):
        side = 0.11 / math.sqrt(2)
        self.end(blow([side, 0, side + 0.01], [0, 0, -1], [free(GLOBE, 1)], 0.1, normal_restitution=0.97, friction=0.5,
                      tangential_restitution=-0.44))
        self.assertLess(self.result["energy"]["final"], 0.5)

    def test_a_sliding_blow_on_a_plate(self):
        ball, = self.end(blow([0, 0, 2 * R], [10, 0, -1], [free(FLOOR, 2)], 0.1, normal_restitution=0.8, friction=0.2))
        self.near(ball["vx"], 10 - 0.2 * 1.8 * 2 / 3, 1e-9)

    def test_a_heavy_plate_recoils(self):
        self.end(blow([0, 0, 4 * R], [0, 0, -1], [free(FLOOR, 100)], 10))
        self.near(self.result["walls"][0]["origin"][2], -9.97 * 2 / 101, 1e-9)

    def test_a_gas_in_a_free_shell_keeps_its_energy_and_their_centre_of_mass(self):
        """So the shell loses no travel, though it answers in batches. It may lag by a hundredth of a radius."""
        gas = {"type": "fill", "count": 20, "radius": 0.5, "mass": 1, "temperature": 1, "velocity": [0, 0, 1],
               "region": {"type": "sphere", "radius": 3}}
        for mass, integrator in (1, "ballistic"), (500, "ballistic"), (2000, "leapfrog, step: 0.1"):
            config = {"particles": [gas], "walls": [free({"type": "sphere", "radius": 3}, mass)], "duration": 100,
                      "collisions": {"type": "hard-sphere", "tangential_restitution": -1},
                      "outputs": [{"type": "csv", "every": 100}]}
            end = self.end(config, f"integrator={{type: {integrator}}}")
            moment = sum(row["z"] for row in table(self.out / "frames/000000.csv")) + 20 * 100
            self.near(self.result["walls"][0]["origin"][2], (moment - sum(row["z"] for row in end)) / mass, 0.01)
            self.assertLess(self.result["energy"]["final"], 1.005 * self.result["energy"]["initial"])


class Guards(GrainTest):
    def test_a_cushion_keeps_its_restitution_on_one_mesh_and_on_two_walls(self):
        faces = ([[-1, -1, 0], [0.1, -1, 0], [0.1, 1, 0], [-1, 1, 0]],
                 [[0.1, -1, 0], [0.1, 1, 0], [0.1, 1, 1], [0.1, -1, 1]])
        for walls in [self.mesh(*faces)], [self.mesh(face, name=name) for face, name in zip(faces, "ab")]:
            ball, = self.end({**blow([0.08, 0, R], [0.05, 0, 0], walls, 1, [0, 5, 0], normal_restitution=0.5,
                                     friction=0.5), "fields": GRAVITY})
            self.near(ball["vx"], -0.0138, 5e-4)

    def test_a_ball_rolls_down_a_gutter_of_two_walls(self):
        """It rolls on a lever of r / sqrt(2), so its inertia is 1 + 2 * 2/5 times its mass."""
        walls = [{"name": f"side{y}", "type": "plane", "normal": [0, y, 1]} for y in (-1, 1)]
        ball, = self.end({**blow([0, 0, R * math.sqrt(2)], [0, 0, 0], walls, 0.5),
                          "collisions": {"normal_restitution": 0.3, "tangential_restitution": 0.5},
                          "fields": [{"type": "uniform", "acceleration": [2, 0, -9]}]})
        self.near(ball["vx"], 1 / 1.8, 0.005)

    def test_a_wedge_that_moves_as_a_whole_is_no_jam(self):
        """Not even beside a wall that stands still."""
        wedge = [{"type": "plane", "normal": [side, 0, 0.03], "motion": {"velocity": [0, 0, 1]}} for side in (1, -1)]
        for others in [], [{**FLOOR, "origin": [0, 0, 9]}]:
            ball, = self.end(blow([1e-4, 0, 0.3534], [0, 0, 0], wedge + others, 2, normal_restitution=0.5,
                                  friction=0.5))
            self.near(ball["vz"], 1, 1e-3)

    def test_a_steady_bounce_on_a_shaken_plate_or_on_its_rider(self):
        rate, launch = math.tau / 0.04, G * 0.02
        amplitude = 1.06 * G / rate**2
        phase = math.acos(launch * 0.2 / 1.8 / (amplitude * rate))
        floor = {**FLOOR,
                 "motion": {"oscillation": {"amplitude": amplitude, "angular_frequency": rate, "phase": phase}}}
        lift = amplitude * math.sin(phase)
        for riders, time in ([], 4), ([], 7), ([], 11), ([{"position": [0, 0, lift], "stuck": "floor"}], 5):
            config = blow([0, 0, R * (1 + len(riders)) + lift + 1e-12], [0, 0, launch], [floor], time + 0.01,
                          normal_restitution=0.8)
            config["particles"] += balls(*riders, radius=R, mass=1) * len(riders)
            self.near(self.end({**config, "fields": GRAVITY})[0]["vz"], launch / 2, 1e-3 * launch)

    def test_a_rider_of_a_turning_wall_strikes_with_its_true_velocity(self):
        """It is one step's turn of 0.2 off the chord's, which would show in the tangent."""
        config = blow([1, 2 * R + 1e-9, 1], [0, 0, 0], [{**FLOOR, "motion": {"spin": 1}}], 0.01, friction=9)
        config["particles"] += balls({"position": [1, 0, 1], "stuck": "floor"}, radius=R, mass=1)
        ball = self.end({**config, "integrator": {"type": "leapfrog", "step": 0.2}}, "duration=0.2")[0]
        self.assertLess(math.dist(velocity(ball), [-2 / 7 * R, 2, 0]), 1e-6)


class FallingWalls(GrainTest):
    LAWS = {"type": "spring-dashpot", "stiffness": 10}, {"type": "hard-sphere"}

    def lander(self, fields, rows, law, duration, height=1010):
        wall = {"name": "lander", "type": "disk", "radius": 1, "normal": [0, 0, 1], "origin": [0, 0, height]}
        end = self.end({"particles": balls(*rows), "duration": duration, "fields": fields, "collisions": law,
                        "integrator": {"type": "leapfrog", "step": 0.02}, "walls": [free(wall, 100)]})
        self.near(self.result["energy"]["final"] / self.result["energy"]["initial"], 1, 1e-5)
        return self.result["walls"][0], end

    def test_it_falls_as_a_grain_beside_it_does(self):
        grain = {"position": [1.5, 0, 1010], "radius": 0.1, "mass": 1}
        rider = {"position": [0, 0, 1010.1], "radius": 0.1, "mass": 300, "stuck": "lander"}
        cube = {"type": "polyhedron", "path": str(self.write("cube.obj", CUBE)), "scale": 100, "density": 1e6}
        for law in self.LAWS:
            for field, riders in ({"type": "point-mass", "gm": 100}, []), (cube, [rider]):
                wall, end = self.lander([field], [grain, *riders], law, 100)
                self.assertGreater(1010 - end[0]["z"], 0.3)
                self.near((1010 - wall["origin"][2]) / (1010 - end[0]["z"]), 1, 1e-3)

    def test_it_slides_out_of_a_rotating_frame(self):
        for law in self.LAWS:
            wall, _ = self.lander([{"type": "rotating-frame", "spin": [0.1, 0, 0]}],
                                  [{"position": [50, 0, 0], "radius": 0.1, "mass": 1}], law, 10, height=2)
            self.near(wall["origin"][2], 2 * math.cosh(1), 1e-5)

    def test_it_and_a_boulder_attract_each_other(self):
        for law in self.LAWS:
            wall, (boulder,) = self.lander([{"type": "self-gravity", "constant": 1 / 150}],
                                           [{"position": [0, 0, 0], "radius": 5, "mass": 50}], law, 20, height=30)
            self.near(wall["velocity"][2], -math.sqrt(2 * (1 / (wall["origin"][2] - boulder["z"]) - 1 / 30)) / 3, 1e-5)
            self.near(speed(boulder) / 2, -wall["velocity"][2], 1e-9)

    def test_a_field_that_cannot_act_on_it_draws_a_warning(self):
        self.end({**blow([0, 0, 1], [0, 0, 0], [free(FLOOR, 2)], 1), "fields": [{"type": "drag", "viscosity": 1}],
                  "integrator": {"type": "leapfrog", "step": 0.1}})
        self.assertIn("does not act on free walls", self.warnings())


if __name__ == "__main__":
    unittest.main()
