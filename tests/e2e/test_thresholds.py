"""The paths that only large runs take give the same bytes. `scree-small-thresholds` takes them in small ones."""
import unittest

from harness import BUILD, SCREE, SOURCE, ScreeTest, summary
from random_scenes import results

SMALL = BUILD / "scree-small-thresholds"
HARD = {"type": "walton", "normal_restitution": 0.8, "friction": 0.5}
SOFT = {"type": "spring-dashpot", "stiffness": 3e4, "normal_restitution": 0.3, "friction": 0.5, "rolling_friction": 0.1}
OUTPUTS = [{"type": "forces", "every": 0.25, "torque": True}, {"type": "log", "every": 0.25},
           {"type": "absorbed", "every": 1}, {"type": "profile", "every": 0.25, "settle": 0}]


def bed():
    """Grains slide down a shaken floor, past a sticky ball and a drain, and more rain on them."""
    walls = [{"type": "sphere", "origin": [2, 2, 3], "radius": 0.6, "collisions": {"type": "sticky"}},
             {"type": "ring", "radius": 1, "origin": [8, 3, 1], "collisions": {"type": "absorbing"}},
             {"type": "plane", "normal": [0, 0, 1],
              "motion": {"oscillation": {"amplitude": 0.05, "angular_frequency": 9}}}]
    grains = [{"type": "fill", "count": 180, "radius": [0.4, 0.5], "mass": 0.5, "velocity": [2, 0, -1],
               "temperature": 0.1, "region": {"low": [0, 0, 0], "high": [12, 5, 4]}},
              {"type": "inflow", "rate": 8, "radius": 0.4, "mass": 0.5,
               "region": {"low": [0, 0, 5], "high": [12, 5, 7]}}]
    return {"periodic": {"x": [0, 12], "y": [0, 5]}, "walls": walls, "particles": grains,
            "fields": [{"type": "uniform", "acceleration": [2, 0, -8]}]}


def gas():
    """In a closed box. There are fewer grains than in the bed, which counts as beyond the cache."""
    walls = [{"type": "plane", "normal": normal, "origin": [side] * 3}
             for normal in ([1, 0, 0], [0, 1, 0], [0, 0, 1]) for side in (0, 16)]
    return {"walls": walls, "particles": [{"type": "fill", "count": 90, "radius": 0.5, "mass": 0.5, "temperature": 400,
                                           "region": {"low": [0] * 3, "high": [16] * 3}}]}


def pile():
    """A spinning ball collapses. It has enough grains for the tree."""
    return {"particles": [{"type": "ball", "count": 300, "radius": 0.5, "mass": 0.5, "spin": [0, 0.2, 0.4]}],
            "fields": [{"type": "self-gravity", "constant": 0.3}]}


def everything(folder):
    return results(folder, *(path.name for path in folder.glob("*.csv")))


class SmallThresholds(ScreeTest):
    def assert_same(self, scene, law, step, **rest):
        path = self.write("scene.yaml", {**scene, "collisions": law, "integrator": {"type": "leapfrog", "step": step},
                                         "duration": 1, "outputs": OUTPUTS, **rest})
        usual = self.simulate(path)
        self.assertGreater(summary(usual)["collisions"]["pair"], 100)
        self.assertEqual(everything(self.simulate(path, program=SMALL)), everything(usual))
        # Each program reads the other's checkpoint, and the small one its own on other ranks.
        out = self.simulate(path, "duration=0.3")
        for duration, ranks, program in ((0.6, 3, SMALL), (0.9, 2, SMALL), (1, 1, SCREE)):
            # A resume would fall back on this one, and so hide a flaw in the latest.
            (out / "checkpoint-earlier.scree").unlink(missing_ok=True)
            self.scree("run", path, "--out", out, "--resume", "--set", f"duration={duration}", ranks=ranks,
                       program=program)
        self.assertEqual(everything(out), everything(usual))

    def test_a_soft_bed(self):
        self.assert_same(bed(), SOFT, 5e-4)

    def test_a_hard_bed_with_lists(self):
        self.assert_same(bed(), HARD, 0.05, engine={"search": "lists"})

    def test_a_hard_gas_with_cells(self):
        self.assert_same(gas(), HARD, 0.05, engine={"search": "cells"})

    def test_a_soft_pile(self):
        self.assert_same(pile(), SOFT, 5e-4)

    def test_a_hard_pile(self):
        self.assert_same(pile(), HARD, 0.02)

    def test_every_source_with_a_threshold_is_compiled_again(self):
        listed = (SOURCE / "tests/thresholds.mk").read_text().split()
        for path in [*SOURCE.glob("kernel/**/*.c"), *SOURCE.glob("sdk/host/**/*.c")]:
            if "THRESHOLD(" in path.read_text():
                self.assertIn(str(path.relative_to(SOURCE)), listed)


if __name__ == "__main__":
    unittest.main()
