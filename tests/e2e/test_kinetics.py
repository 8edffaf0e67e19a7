"""The engine against kinetic theory and orbits."""
import math
import unittest

from harness import SOURCE, ScreeTest, summary, table

COUNT = 2048


def gas(packing, duration, restitution=1):
    """Of unit diameter, mass and temperature."""
    side = [0, (COUNT * math.pi / 6 / packing) ** (1 / 3)]
    return {"periodic": {"x": side, "y": side, "z": side},
            "particles": [{"type": "lattice", "cells": 8, "radius": 0.5, "mass": 1, "temperature": 1}],
            "stages": [{"duration": 10, "collisions": {"type": "hard-sphere"}},
                       {"duration": duration,
                        "collisions": {"type": "hard-sphere", "normal_restitution": restitution}}],
            "outputs": [{"type": "log", "from": 10, "every": duration / 4}]}


def enskog_frequency(packing):
    """Collisions of one particle in unit time, with Carnahan and Starling's contact value."""
    return 24 * packing / math.sqrt(math.pi) * (1 - packing / 2) / (1 - packing) ** 3


class Kinetics(ScreeTest):
    def test_collision_rate(self):
        for packing, duration in ((0.1, 100), (0.3, 20)):
            out = self.simulate(gas(packing, duration))
            log = table(out / "log.csv")
            rate = 2 * (log[-1]["pair_collisions"] - log[0]["pair_collisions"]) / (COUNT * duration)
            self.assertAlmostEqual(rate / enskog_frequency(packing), 1, delta=0.01)
            self.assertAlmostEqual(summary(out)["energy"]["final"] / (1.5 * COUNT), 1, delta=1e-12)

    def test_haffs_law(self):
        restitution = 0.95
        cooling = (1 - restitution**2) * enskog_frequency(0.1) / 6
        log = table(self.simulate(gas(0.1, 100, restitution)) / "log.csv")
        self.assertLess(log[-1]["kinetic"], log[0]["kinetic"] / 10)
        for row in log:
            expected = log[0]["kinetic"] / (1 + cooling * (row["time"] - 10)) ** 2
            self.assertAlmostEqual(row["kinetic"] / expected, 1, delta=0.03)

    def test_ballistic_atmosphere_keeps_its_energy(self):
        numbers = summary(self.simulate(SOURCE / "tests/data/atmosphere.yaml"))
        self.assertAlmostEqual(numbers["energy"]["final"] / numbers["energy"]["initial"], 1, delta=1e-11)
        self.assertAlmostEqual(numbers["collisions"]["pair"] / 81000, 1, delta=0.05)

    def test_leapfrog_orbit_is_second_order(self):
        moon = {"position": [1, 0, 0], "velocity": [0, 1, 0], "radius": 0.01, "mass": 1}
        scene = {"particles": [{"type": "list", "rows": [moon]}], "fields": [{"type": "point-mass", "gm": 1}],
                 "duration": 2, "outputs": [{"type": "csv", "every": 1.003}]}
        errors = []
        for step in (0.02, 0.01):
            out = self.simulate(scene, f"integrator={{type: leapfrog, step: {step}}}")
            end = table(out / "final.csv")[0]
            errors.append(math.hypot(end["x"] - math.cos(2), end["y"] - math.sin(2)))
            # A frame within a step has velocities that belong to its time.
            self.assertAlmostEqual(table(out / "frames/000001.csv")[0]["vx"], -math.sin(1.003), delta=step**2)
        self.assertAlmostEqual(errors[0] / errors[1], 4, delta=0.05)
        self.simulate(scene, status=2)
        self.assertIn("'point-mass' is not uniform", self.last.stderr)


if __name__ == "__main__":
    unittest.main()
