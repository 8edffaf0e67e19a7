"""The sources that make particles, judged by the first frame of a run."""
import collections
import math
import statistics
import unittest

from harness import ScreeTest, table
from placed import least_gap, position

BOX = {axis: [-2, 8] for axis in "xyz"}


def ks_distance(values, cdf):
    return max(abs(cdf(value) - (i + 0.5) / len(values)) for i, value in enumerate(sorted(values)))


class Sources(ScreeTest):
    @staticmethod
    def config(sources, settings):
        return {"particles": sources, "integrator": {"type": "ballistic"}, "duration": 1e-9,
                "outputs": [{"type": "csv", "every": 1}], **settings}

    def make(self, *sources, **settings):
        return table(self.simulate(self.config(sources, settings)) / "frames/000000.csv")

    def refuses(self, source, message, **settings):
        with self.subTest(message):
            path = self.write("bad.yaml", self.config([source], settings))
            self.assertRegex(self.scree("check", path, status=2).stderr, message)

    def assert_temperature(self, rows, temperature):
        for axis in ["vx", "vy", "vz"]:
            self.assertAlmostEqual(math.fsum(row["mass"] * row[axis] for row in rows), 0, delta=1e-10)
        twice = math.fsum(row["mass"] * row[axis] ** 2 for row in rows for axis in ["vx", "vy", "vz"])
        self.assertAlmostEqual(twice / (3 * len(rows)), temperature, delta=1e-12)

    def test_list_and_file_share_ids(self):
        self.write("a.csv", "id,x,y,z,d\n0,0,0,9000,2000\n")
        rows = self.make(
            {"type": "list", "rows": [{"position": [0, 0, 1], "radius": 1, "density": 3, "id": 4,
                                       "stuck": "floor"},
                                      {"position": [5, 0, 2], "radius": 1, "mass": 2}]},
            {"type": "file", "path": "a.csv", "ids": "new", "scale": {"length": 0.001},
             "offset": [1, 0, 0], "mass": 7, "shrink": 0.5},
            walls=[{"name": "floor", "type": "plane", "origin": [0, 0, 0], "normal": [0, 0, 1]}])
        self.assertEqual([[row[key] for key in ["id", "x", "z", "radius", "mass", "stuck"]] for row in rows],
                         [[4, 0, 1, 1, 4 * math.pi, "floor"], [5, 5, 2, 1, 2, ""], [6, 1, 9, 0.5, 7, ""]])

    def test_a_soft_packing_needs_shrinking(self):
        self.write("a.csv", "x,y,z,r,m\n0,0,0,1,1\n1.99,0,0,1,1\n")
        self.refuses({"type": "file", "path": "a.csv"}, "a.csv:3: .*overlap.*`shrink`")
        self.assertEqual(len(self.make({"type": "file", "path": "a.csv", "shrink": 0.01})), 2)

    def test_fcc_fills_the_box_at_its_temperature(self):
        rows = self.make({"type": "lattice", "cells": 4, "radius": 0.5, "mass": 2, "temperature": 3},
                         periodic=BOX)
        self.assertEqual(len(rows), 256)
        self.assertAlmostEqual(least_gap(rows, 10), 2.5 / math.sqrt(2) - 1)
        self.assert_temperature(rows, 3)
        speeds = [row[axis] for row in rows for axis in ["vx", "vy", "vz"]]
        self.assertLess(ks_distance(speeds, statistics.NormalDist(0, 1.5 ** 0.5).cdf), 0.06)

    def test_packing_sets_the_radius_or_the_spacing(self):
        rows = self.make({"type": "lattice", "cells": 3, "packing": 0.49, "mass": 1}, periodic=BOX)
        self.assertAlmostEqual(108 * 4 / 3 * math.pi * rows[0]["radius"] ** 3, 490)
        rows = self.make({"type": "lattice", "structure": "cubic", "cells": [2, 1, 1], "radius": 1,
                          "packing": math.pi / 48, "mass": 1, "origin": [1, 0, 0]})
        self.assertEqual([[round(x, 12) for x in position(row)] for row in rows], [[3, 2, 2], [7, 2, 2]])

    def test_ball_has_its_count_and_shares_masses(self):
        ball = {"type": "ball", "count": 991, "radius": 0.022, "mass": [1, 3, 10], "origin": [0, 0, 1]}
        rows = self.make(ball)
        self.assertEqual(collections.Counter(row["mass"] for row in rows), {1: 331, 3: 330, 10: 330})
        self.assertLess(max(math.dist(position(row), [0, 0, 1]) for row in rows), 0.255)
        for mass in [1, 3, 10]:
            self.assertAlmostEqual(statistics.mean(row["z"] for row in rows if row["mass"] == mass), 1, delta=0.025)
        self.assertTrue(0.0099 < least_gap(rows[:300]) < 0.02)
        self.assertNotEqual(rows, self.make(ball, seed=2))

    def test_ball_by_radius_has_whole_shells(self):
        for ball_radius, count in [(2.9, 1), (3.1, 13), (4, 19), (5.2, 55)]:
            rows = self.make({"type": "ball", "ball_radius": ball_radius, "radius": 1, "density": 1})
            self.assertEqual(len(rows), count)

    def test_fill_keeps_clear_across_a_periodic_box(self):
        boulder = {"type": "list", "rows": [{"position": [7.5, -1.9, 3], "radius": 1.5, "mass": 1}]}
        rows = self.make(boulder, {"type": "fill", "count": 400, "radius": [0.4, 0.7], "shares": [3, 1],
                                   "density": 2, "temperature": 0.5}, periodic=BOX)
        self.assertEqual(collections.Counter(row["radius"] for row in rows), {1.5: 1, 0.4: 300, 0.7: 100})
        self.assertTrue(0 <= least_gap(rows, 10) < 0.01)
        self.assertLess(min(row["x"] for row in rows), -1.9)
        self.assert_temperature(rows[1:], 0.5)

    def test_fill_mixes_boulders_and_dust(self):
        dust = {"type": "fill", "count": 150, "radius": 0.03, "density": 1}
        wide = {"type": "fill", "count": 300, "density": 1,
                "sizes": {"type": "power-law", "min": 0.015, "max": 1.5, "exponent": -1.3}}
        self.assertGreaterEqual(least_gap(self.make(dust, wide, dust, periodic=BOX), 10), 0)

    def test_fill_stays_in_its_region_and_off_walls(self):
        plane = {"type": "plane", "origin": [0, 0, 0], "normal": [1, 0, 0]}
        depths = {
            "box": ({"low": [-4, -3, 0], "high": [4, 3, 9]},
                    lambda x, y, z: min(4 - abs(x), 3 - abs(y), z, 9 - z)),
            "sphere": ({"origin": [0, 1, 0], "radius": 5}, lambda x, y, z: 5 - math.hypot(x, y - 1, z)),
            "cylinder": ({"axis": [0, 3, 4], "radius": 4, "length": 9}, lambda x, y, z: min(
                4 - math.hypot(x, 0.8 * y - 0.6 * z), 4.5 - abs(0.6 * y + 0.8 * z))),
        }
        for shape, (region, depth) in depths.items():
            rows = self.make({"type": "fill", "count": 150, "radius": 0.5, "mass": 1,
                              "region": {"type": shape, **region}}, walls=[plane])
            self.assertTrue(0.5 - 1e-12 < min(depth(*position(row)) for row in rows) < 0.55, shape)
            self.assertGreaterEqual(min(abs(row["x"]) for row in rows), 0.5)
            self.assertGreaterEqual(least_gap(rows), 0)

    def test_fill_draws_the_sizes_asked_for(self):
        normal = statistics.NormalDist(math.log(0.05), 0.3)
        for sizes, cdf in [
            ({"type": "uniform", "min": 0.02, "max": 0.1}, lambda r: (r - 0.02) / 0.08),
            ({"type": "power-law", "min": 0.01, "max": 1, "exponent": -3.5},
             lambda r: (1 - (100 * r) ** -2.5) / (1 - 1e-5)),
            ({"type": "power-law", "min": 0.01, "max": 0.1, "exponent": -1}, lambda r: math.log10(100 * r)),
            ({"type": "log-normal", "median": 0.05, "sigma": 0.3}, lambda r: normal.cdf(math.log(r))),
        ]:
            rows = self.make({"type": "fill", "count": 3000, "sizes": sizes, "density": 1}, periodic=BOX)
            self.assertLess(ks_distance([row["radius"] for row in rows], cdf), 0.035, sizes)

    def test_fill_lines_a_wall(self):
        shape = {"type": "cylinder", "origin": [0, 0, 0], "axis": [0, 1, 0], "radius": 5}
        rows = self.make({"type": "fill", "count": 80, "radius": 0.5, "mass": 1, "stuck": "drum",
                          "region": {**shape, "length": 6}}, walls=[{"name": "drum", **shape}])
        for row in rows:
            self.assertEqual(row["stuck"], "drum")
            self.assertAlmostEqual(math.hypot(row["x"], row["z"]), 4.5, delta=1e-9)
        self.assertGreaterEqual(least_gap(rows), 0)

    def test_mistakes_are_named(self):
        fill = {"type": "fill", "count": 110, "radius": 1, "mass": 1}
        self.refuses({**fill, "count": 190}, r"only \d+ of 190 particles fit", periodic=BOX)
        self.refuses({**fill, "count": 1000}, "volume is 4.19 times", periodic=BOX)
        self.refuses(fill, "give a `region`")
        self.refuses({**fill, "region": {"type": "sphere", "radius": 0.9}}, "radius 1 does not fit")
        self.refuses({**fill, "region": {"type": "cylinder", "radius": 9}}, "a cylinder takes")
        self.refuses({**fill, "stuck": "lid"}, "no wall named 'lid'", periodic=BOX)
        self.refuses({**fill, "density": 1}, "either `mass` or `density`, not both")
        self.refuses({**fill, "sizes": {"type": "uniform", "min": 1}}, "take `min` and `max`")
        lattice = {"type": "lattice", "cells": 2, "radius": 1, "mass": 1}
        self.refuses(lattice, "no periodic box to fill")
        self.refuses({**lattice, "packing": 0.75}, "at most 0.7405")
        self.refuses({**lattice, "cells": [2, 2.5, 2]}, "whole numbers")
        self.refuses({"type": "ball", "radius": 1, "mass": 1}, "either `count` or `ball_radius`")
        self.refuses({"type": "list", "rows": [{"position": [0, 0, 0], "radius": 1}]},
                     r"bad.yaml:6: give either `mass` or `density`")


if __name__ == "__main__":
    unittest.main()
