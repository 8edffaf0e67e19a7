"""Plugin binaries, plugin source and checkpoints of release 2 still work."""
import math
import shutil
import unittest

from building import INCLUDE, build_plugin
from grains import GRAVITY, R, GrainTest, soft, velocity
from harness import SOURCE, summary, table

FROZEN = SOURCE / "tests/abi/2"
RELEASE = SOURCE / "tests/data/release-2"


class Plugins(GrainTest):
    def test_its_law_and_a_wall_of_several_parts_as_binaries_and_as_source(self):
        """A ball slides along a level groove, and ends rolling on a lever of r / sqrt(2), at 5/9 of its speed."""
        for name, include in ("binary", FROZEN), ("source", INCLUDE):
            folders = [build_plugin(FROZEN / "jkr.c", self.folder / name / "law", "jkr", "collision", include),
                       build_plugin(SOURCE / "tests/sdk/groove.c", self.folder / name / "wall", "groove", "wall",
                                    include)]
            config = soft([{"position": [0, 0, R * math.sqrt(2)], "velocity": [0, 0.1, 0]}], 0.1, fields=GRAVITY,
                          walls=[{"type": "groove", "slope": 1}], plugin_path=list(map(str, folders)))
            config["collisions"] = {"type": "jkr", "youngs_modulus": 1e9, "surface_energy": 1e-6, "friction": 0.5,
                                    "normal_restitution": 0.3}
            self.assertLess(math.dist(velocity(self.end(config)[0]), [0, 0.5 / 9, 0]), 1e-4)


class Checkpoints(GrainTest):
    def resume(self, name, duration, ranks=1):
        out = self.folder / f"{name}{duration}"
        out.mkdir()
        shutil.copyfile(RELEASE / name / "checkpoint.scree", out / "checkpoint.scree")
        self.scree("run", RELEASE / name / "scene.yaml", "--out", out, "--resume", "--set", f"duration={duration}",
                   ranks=ranks)
        self.result = summary(out)
        return table(out / "final.csv")

    def test_grains_keep_their_stiffness_and_the_springs_that_hold_them(self):
        before, after = self.resume("slope", 1), self.resume("slope", 1.1, ranks=2)
        self.assertEqual(before[0]["x"], 8.627699594683337e-07, "it is not where release 2 left it")
        for then, now in zip(before, after):
            self.near(now["x"], then["x"], 1e-12)
            self.near(now["z"], then["z"], 1e-12)
        self.assertEqual(self.result["walls"][0]["collisions"], 2)

    def test_a_gas_goes_on_under_its_lid(self):
        self.assertEqual(self.resume("lid", 10)[0]["x"], 1.4683172477990174, "it is not where release 2 left it")
        self.resume("lid", 50)
        self.near(self.result["energy"]["final"], 50, 0.05)


if __name__ == "__main__":
    unittest.main()
