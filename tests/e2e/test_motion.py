"""Belts, shaking in any direction, spin about any axis, and paths from tables."""
import unittest

from harness import ScreeTest, table
from placed import FLOOR, INTEGRATORS, scene, sphere

GRIP = {"type": "hard-sphere", "tangential_restitution": 0}


class Belts(ScreeTest):
    def test_only_the_tangential_part_is_felt_and_it_ramps(self):
        for integrator in INTEGRATORS:
            for ramp, level in ((0, 1), (8, 0.25)):
                belt = {**FLOOR, "motion": {"surface_velocity": [1, 0, 5], "ramp": ramp}}
                config = scene([sphere(0, 0, 2.1, vz=-1)], [belt], 3, GRIP, gravity=0)
                ball, = table(self.simulate({**config, "integrator": integrator}) / "final.csv")
                for key, wanted in (("vx", level * 2 / 7), ("wy", -level * 50 / 7), ("vz", 1), ("z", 1.1)):
                    self.assertAlmostEqual(ball[key], wanted, places=10)


if __name__ == "__main__":
    unittest.main()
