"""The engine against a brute-force one, bit for bit, however it is tuned."""
import os
import random
import unittest
from pathlib import Path

from harness import BUILD, ScreeTest, summary
from random_scenes import random_scene, results

# SCREE_SEEDS=100:600 tries more.
SEEDS = range(*map(int, os.environ.get("SCREE_SEEDS", "0:24").split(":")))

FLAGS = Path("/proc/cpuinfo").read_text().split()
WIDTHS = ["portable"] + [width for width, flag in (("avx2", "avx2"), ("avx512", "avx512dq")) if flag in FLAGS]
SKINS = [0.05, 0.5, 6]
SEARCHES = ["lists", "cells"]


class Oracle(ScreeTest):
    def test_random_scenes(self):
        collisions = 0
        for seed in SEEDS:
            with self.subTest(seed=seed):
                scene = random_scene(seed, count=32, duration=8, folder=self.folder)
                brute = self.simulate(scene, program=BUILD / "scree-all-pairs")
                collisions += sum(summary(brute)["collisions"].values())
                self.assertLess(summary(brute)["max_overlap"], 1e-9)
                logs = ["forces.csv", "absorbed.csv"]
                self.assertEqual(results(self.simulate(scene), *logs), results(brute, *logs))
                for turn, width in enumerate(WIDTHS):
                    skin = SKINS[(seed + turn) % len(SKINS)]
                    frames = f"outputs=[{{type: csv, every: {1.3 + turn}}}]"
                    search = SEARCHES[(seed // 3 + turn) % len(SEARCHES)]
                    tuned = self.simulate(scene, f"engine={{vector: {width}, skin: {skin}, search: {search}}}", frames)
                    self.assertEqual(summary(tuned)["engine"]["vector"], width)
                    self.assertEqual(results(tuned), results(brute), f"{width}, skin {skin}, {search}")
        self.assertGreater(collisions, 100 * len(SEEDS))
        lacking = [width for width in ("avx2", "avx512") if width not in WIDTHS]
        print(f"\nvector widths covered: {', '.join(WIDTHS)}; this processor lacks: {', '.join(lacking) or 'none'}")

    def test_contacts_at_one_instant(self):
        """Whole numbers make exact ties, which shuffled ids must settle."""
        for seed in range(20):
            rng = random.Random(seed)
            sites = [(x, y) for x in range(6) for y in range(4)]
            rows = [{"position": [2 * x, 2 * y, 0],
                     "velocity": [rng.randint(-1, 1), rng.randint(-1, 1) * (seed % 2), 0],
                     "radius": 0.5, "mass": rng.choice([1, 1, 3])} for x, y in rng.sample(sites, 20)]
            scene = {"particles": [{"type": "list", "rows": rows}], "periodic": {"x": [0, 12], "y": [0, 8]},
                     "duration": 12}
            brute = self.simulate(scene, program=BUILD / "scree-all-pairs")
            self.assertEqual(results(self.simulate(scene)), results(brute), f"seed {seed}")

    def test_a_whole_period_in_each_step(self):
        rows = [{"position": [0, 0, 0], "velocity": [10, 0, 0], "radius": 0.5, "mass": 1},
                {"position": [5, 1.15, 0], "velocity": [0, -0.1, 0], "radius": 0.5, "mass": 1}]
        scene = {"particles": [{"type": "list", "rows": rows}], "periodic": {"x": [0, 10]}, "duration": 8,
                 "integrator": {"type": "leapfrog", "step": 1}}
        brute = self.simulate(scene, program=BUILD / "scree-all-pairs")
        self.assertEqual(summary(brute)["collisions"]["pair"], 1)
        self.assertEqual(results(self.simulate(scene)), results(brute))

    def test_walls_that_come_from_afar(self):
        """Grains at rest have no events, so only a new listing of the walls can tell them of one."""
        grains = {"type": "fill", "count": 40, "radius": 0.1, "mass": 1,
                  "region": {"low": [-4, -1, 2], "high": [4, 1, 6]}}
        paddle = {"type": "rectangle", "normal": [0, 0, 1], "along": [1, 0, 0], "length": 10, "width": 3,
                  "motion": {"spin": 1, "axis": [0, 1, 0]}}
        piston = {"type": "plane", "normal": [0, 0, -1], "origin": [0, 0, 9], "motion": {"velocity": [0, 0, -1]}}
        for walls in ([paddle], [piston]):
            scene = {"particles": [grains], "walls": walls, "duration": 6}
            brute = self.simulate(scene, program=BUILD / "scree-all-pairs")
            self.assertGreater(summary(brute)["collisions"]["wall"], 10)
            for tuning in ("{}", "{skin: 5}", "{search: cells}"):
                self.assertEqual(results(self.simulate(scene, f"engine={tuning}")), results(brute), tuning)

    def test_distant_clusters_and_a_boulder(self):
        def cluster(x):
            region = {"low": [x, 0, 0], "high": [x + 6, 6, 6]}
            return {"type": "fill", "count": 30, "radius": 0.5, "mass": 1, "temperature": 1, "region": region}

        boulder = {"position": [-52, 3, 3], "velocity": [3, 0, 0], "radius": 50, "mass": 1e3}
        bullet = {"position": [3, 3, 5e4], "velocity": [0, 0, -1e5], "radius": 0.5, "mass": 1e-6}
        scene = {"particles": [cluster(0), cluster(1e9), {"type": "list", "rows": [boulder, bullet]}], "duration": 5}
        brute = self.simulate(scene, program=BUILD / "scree-all-pairs")
        self.assertGreater(summary(brute)["collisions"]["pair"], 50)
        for width in WIDTHS:
            self.assertEqual(results(self.simulate(scene, f"engine.vector={width}")), results(brute))


if __name__ == "__main__":
    unittest.main()
