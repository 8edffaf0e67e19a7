"""Cells, lists and any mixture of them find the same contacts. test_oracle.py vouches for the lists."""
import math
import os
import random
import unittest

from harness import SOURCE, ScreeTest, summary
from random_scenes import random_scene, results

SEEDS = range(*map(int, os.environ.get("SCREE_SEEDS", "0:8").split(":")))


def cloud(count, side, at=0, unit=1, speed=1, **more):
    region = {"low": [at * unit] * 3, "high": [(at + side) * unit] * 3}
    return {"type": "fill", "count": count, "radius": 0.5 * unit, "mass": 1, "temperature": speed**2, "region": region,
            **more}


def box(side, axes="xyz"):
    return {axis: [0, side] for axis in axes}


def inelastic(restitution):
    return {"type": "hard-sphere", "normal_restitution": restitution}


class Search(ScreeTest):
    def assert_same(self, scene, *runs, least=500):
        """Each run is its settings and its ranks. Returns the share of the default's predictions that used cells."""
        listed = self.simulate(scene, "engine.search=lists")
        self.assertEqual(summary(listed)["engine"]["stays_in_cells"], 0)
        contacts = summary(listed)["collisions"]["pair"]
        self.assertGreaterEqual(contacts, least)
        for setting, ranks in (*runs, ("engine.search=auto", 1)):
            run = self.simulate(scene, setting, ranks=ranks)
            self.assertTrue(results(run) == results(listed), f"{setting} on {ranks}")  # a diff would take minutes
            self.assertEqual(summary(run)["max_overlap"], summary(listed)["max_overlap"])
        return summary(run)["engine"]["stays_in_cells"] / (2 * contacts + 1)

    def test_random_scenes(self):
        for seed in SEEDS:
            with self.subTest(seed=seed):
                self.assert_same(random_scene(100 + seed, count=250, duration=6), ("engine.search=cells", 1),
                                 ("engine={search: cells, halo: 0.1, window: 3}", 2), least=0)

    def test_a_dilute_gas_takes_cells_and_a_dense_one_lists(self):
        dilute = {"particles": [cloud(500, 25)], "periodic": box(25), "duration": 40}
        self.assertGreater(self.assert_same(dilute, ("engine.vector=portable", 1), ("engine.skin=0.3", 2)), 1)
        crystal = {"type": "lattice", "cells": 5, "radius": 0.5, "mass": 1, "temperature": 1}
        dense = {"particles": [crystal], "periodic": box(8), "duration": 2}
        self.assertLess(self.assert_same(dense, ("engine.search=cells", 1)), 0.05)

    def test_a_thin_dense_bed_in_a_wide_drum_keeps_to_lists(self):
        numbers = summary(self.simulate(SOURCE / "tests/data/drum.yaml", "duration=3e-4"))
        self.assertLess(numbers["engine"]["stays_in_cells"], numbers["collisions"]["pair"] / 100)

    def test_a_dense_bed_of_mixed_sizes_keeps_to_lists(self):
        """The large spheres hold most of the volume, so by number alone it is a thin gas."""
        large = {"type": "lattice", "cells": 3, "spacing": 7.2, "radius": 2.5, "mass": 125, "temperature": 1}
        bed = {"particles": [large, {**cloud(700, 21.6), "radius": 0.3}], "periodic": box(21.6), "duration": 0.1}
        self.assertEqual(self.assert_same(bed, least=100), 0)
        alone = {**bed, "particles": bed["particles"][1:]}
        self.assertGreater(summary(self.simulate(alone))["engine"]["stays_in_cells"], 700)

    def test_a_gas_with_a_far_stray_starts_in_cells(self):
        stray = {"type": "list", "rows": [{"position": [1e6, 1e6, 1e6], "radius": 0.5, "mass": 1}]}
        self.assertGreater(self.assert_same({"particles": [cloud(900, 20), stray], "duration": 0.5}, least=100), 1)

    def test_a_gas_that_clusters(self):
        scene = {"particles": [cloud(1200, 17)], "periodic": box(17), "collisions": inelastic(0.3), "duration": 300}
        self.assertGreater(self.assert_same(scene), 0.1)

    def test_a_bed_under_a_spray_takes_both(self):
        bed = {"type": "lattice", "cells": [7, 7, 2], "spacing": 1.43, "radius": 0.5, "mass": 1, "origin": [0, 0, 0.3]}
        spray = {**cloud(400, 10, speed=6), "region": {"low": [0, 0, 8], "high": [10, 10, 90]}}
        floor = {"type": "plane", "normal": [0, 0, 1]}
        for integrator in ({"type": "ballistic"}, {"type": "leapfrog", "step": 0.05}):
            scene = {"particles": [bed, spray], "periodic": box(10.01, "xy"), "walls": [floor], "duration": 6,
                     "fields": [{"type": "uniform", "acceleration": [0, 0, -0.5]}], "collisions": inelastic(0.8),
                     "integrator": integrator}
            self.assertGreater(self.assert_same(scene, ("engine.search=auto", 2)), 0.05)

    def test_single_precision_hides_nothing_at_any_scale(self):
        for unit, speed, at, wind in ((1e-20, 1e12, 0, 0), (1e25, 1e-25, 0, 0), (1, 1, 3e7, 0), (1, 1, 0, 300)):
            with self.subTest(unit=unit, speed=speed, at=at, wind=wind):
                gas = cloud(400, 14, at, unit, speed, velocity=[wind, wind / 3, 0])
                self.assertGreater(self.assert_same({"particles": [gas], "duration": 8 * unit / speed}), 0.5)

    def test_grazing_contacts(self):
        """Pairs that pass 1e-9 diameters on either side of touching, which single precision cannot tell."""
        rng, rows = random.Random(1), []
        for pair in range(200):
            x, y, z = 30 * (pair % 10) + rng.random(), 30 * (pair // 10) + rng.random(), rng.random()
            turn, miss = rng.uniform(0, math.tau), 1 + (pair % 2 * 2 - 1) * 1e-9
            for side in (-1, 1):
                vx, vy = side * math.cos(turn), side * math.sin(turn)
                rows.append({"position": [x - 10 * vx, y - 10 * vy, z + side * miss / 2], "velocity": [vx, vy, 0],
                             "radius": 0.5, "mass": 1})
        run = self.simulate({"particles": [{"type": "list", "rows": rows}], "duration": 11}, "engine.search=cells")
        self.assertGreater(summary(run)["engine"]["stays_in_cells"], 400)
        self.assertEqual(summary(run)["collisions"]["pair"], 100)

    def test_contacts_that_fall_through(self):
        """A light boulder changes course all the time, so few of the contacts that grains expect with it take place."""
        boulder = {"type": "list", "rows": [{"position": [7, 7, 7], "radius": 5.5, "mass": 3}]}
        scene = {"particles": [boulder, cloud(1200, 14)], "duration": 1}
        self.assert_same(scene, ("engine.search=cells", 1))

    def test_a_bullet_through_a_cloud_at_rest(self):
        bullet = {"position": [10, 10, -3], "velocity": [0.1, 0, 1e6], "radius": 0.5, "mass": 20}
        scene = {"particles": [cloud(600, 20, speed=0), {"type": "list", "rows": [bullet]}], "duration": 1e-4}
        self.assert_same(scene, ("engine.search=cells", 1), least=20)

    def test_the_atmosphere(self):
        scene = SOURCE / "tests/data/atmosphere.yaml"
        runs = [self.simulate(scene, "duration=2e-4", f"engine.search={search}") for search in ("lists", "auto")]
        self.assertEqual(results(runs[0]), results(runs[1]))
        self.assertGreater(summary(runs[1])["engine"]["stays_in_cells"], 1e4)


if __name__ == "__main__":
    unittest.main()
