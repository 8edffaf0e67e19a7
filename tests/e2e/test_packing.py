"""Dense and planar fills, the sides of closed walls, and repeated files."""
import collections
import itertools
import math
import random
import re
import unittest

from harness import ScreeTest, summary, table
from placed import least_gap, position

BOX = {axis: [0, 8] for axis in "xyz"}
GRAINS = {"type": "fill", "radius": 0.5, "mass": 1}
CUBE = "".join(f"v {x} {y} {z}\n" for x, y, z in itertools.product((-2, 2), repeat=3)) + (
    "f 1 2 4 3\nf 5 7 8 6\nf 1 5 6 2\nf 3 4 8 7\nf 1 3 7 5\nf 2 6 8 4\n")


def bond_order(rows, period, reach):
    """The global Q6 of Steinhardt, Nelson and Ronchetti (Physical Review B, 1983)."""
    bonds = [[math.remainder(u - v, period) for u, v in zip(p, q)]
             for p, q in itertools.combinations(map(position, rows), 2)]
    bonds = [[part / math.hypot(*bond) for part in bond] for bond in bonds if math.hypot(*bond) < reach]
    legendre, total = [-5, 0, 105, 0, -315, 0, 231], 0
    for m in range(7):
        mean = sum(complex(x, y) ** m * sum(c * z ** n for n, c in enumerate(legendre)) for x, y,
                   z in bonds) / len(bonds)
        total += (2 if m else 1) * math.factorial(6 - m) / math.factorial(6 + m) * abs(mean / 16) ** 2
        legendre = [n * c for n, c in enumerate(legendre)][1:]
    return math.sqrt(total)


class Packing(ScreeTest):
    def make(self, *sources, **settings):
        out = self.simulate({"particles": sources, "duration": 0, **settings})
        self.warnings = summary(out)["warnings"]
        return table(out / "final.csv")

    def refuses(self, source, message, **settings):
        path = self.write("bad.yaml", {"particles": [source], "duration": 0, **settings})
        found = re.search(r"bad.yaml:\d+: .*" + message, self.scree("check", path, status=2).stderr)
        self.assertTrue(found, message)
        return found

    def test_equal_spheres_reach_0_6_and_stay_disordered(self):
        crystal = self.make({"type": "lattice", "cells": 3, "radius": 0.5, "mass": 1}, periodic=BOX)
        self.assertAlmostEqual(bond_order(crystal, 8, 2), 0.57452, places=5)
        rows = self.make({**GRAINS, "count": 587}, periodic=BOX)
        self.assertEqual(len(rows), 587)
        self.assertGreaterEqual(least_gap(rows, 8), 0)
        self.assertLess(bond_order(rows, 8, 1.3), 0.05)

    def test_mixed_spheres_pack_closer(self):
        rows = self.make({**GRAINS, "count": 900, "radius": [0.3, 1.05], "shares": [835, 52]}, periodic=BOX)
        self.assertGreater(sum(4 / 3 * math.pi * row["radius"] ** 3 for row in rows) / 8 ** 3, 0.68)
        self.assertGreaterEqual(least_gap(rows, 8), 0)

    def test_growth_keeps_to_regions_walls_and_earlier_particles(self):
        depths = {
            "box": ({"low": [-3, -3, -3], "high": [3, 3, 4]}, 252, lambda x, y,
                    z: min(3 - abs(x), 3 - abs(y), z + 3, 4 - z)),
            "sphere": ({"origin": [0, 0, 0], "radius": 4}, 268, lambda x, y, z: 4 - math.hypot(x, y, z)),
            "cylinder": ({"axis": [0, 3, 4], "radius": 3.5, "length": 7}, 269, lambda x, y, z: min(
                3.5 - math.hypot(x, 0.8 * y - 0.6 * z), 3.5 - abs(0.6 * y + 0.8 * z))),
        }
        for seed, (shape, (region, volume, depth)) in enumerate(depths.items()):
            rng = random.Random(seed)
            boulder = {"position": [1.5, rng.uniform(-1, 1), rng.uniform(-1, 1)], "radius": 1, "mass": 1}
            ring = {"type": "ring", "origin": [-1, 0, 0], "axis": [1, 0, 0], "radius": 2}
            periodic = {"x": [-1, 9]} if seed % 2 else {}
            rows = self.make({"type": "list", "rows": [boulder]},
                             {**GRAINS, "count": round(0.46 * volume * 6 / math.pi),
                              "region": {"type": shape, **region}},
                             walls=[ring], seed=seed, periodic=periodic)
            self.assertGreaterEqual(least_gap(rows, 10 if periodic else math.inf), 0)
            for x, y, z in map(position, rows[1:]):
                x = math.remainder(x, 10)
                self.assertGreater(depth(x, y, z), 0.5 - 1e-12, shape)
                self.assertGreater(math.hypot(x + 1, math.hypot(y, z) - 2), 0.5, shape)

    def test_a_jam_says_what_was_reached(self):
        found = self.refuses({**GRAINS, "count": 700},
                             r"only (\d+) of 700 particles fit: they jam at a packing of ([\d.]+) .* 0.716",
                             periodic=BOX)
        self.assertTrue(0.6 < float(found[2]) < 0.645, found[0])
        self.assertEqual(len(self.make({**GRAINS, "count": int(found[1]) - 5}, periodic=BOX)), int(found[1]) - 5)

    def test_sides_of_closed_walls(self):
        self.write("cube.obj", CUBE)
        fill = {**GRAINS, "radius": 0.1, "count": 600}
        for wall, is_inside in [
            ({"type": "mesh", "path": "cube.obj"}, lambda *at: max(map(abs, at)) < 2),
            ({"type": "sphere", "radius": 2.5}, lambda *at: math.hypot(*at) < 2.5),
            ({"type": "cylinder", "axis": [0, 1, 0], "radius": 2}, lambda x, y, z: math.hypot(x, z) < 2),
        ]:
            def count_inside(**side):
                """The wall lies across a face of the periodic box."""
                rows = self.make({**fill, **side}, periodic=BOX,
                                 walls=[{"name": "paddle", "origin": [1, 4, 4], **wall}])
                return sum(is_inside(math.remainder(x - 1, 8), y - 4, z - 4) for x, y, z in map(position, rows))

            with self.subTest(wall["type"]):
                sealed = count_inside()
                self.assertIn(f"{sealed} particles are inside the closed wall 'paddle', and {600 - sealed} outside",
                              self.warnings[0])
                self.assertIn(self.warnings[0], self.last.stderr)
                self.assertEqual((count_inside(outside="paddle"), self.warnings), (0, []))
                self.assertEqual((count_inside(inside="paddle"), self.warnings), (600, []))

    def test_open_walls_draw_no_warning(self):
        walls = [{"type": "plane", "normal": [0, 0, 1]},
                 {"type": "disk", "origin": [4, 4, 1], "normal": [0, 1, 1], "radius": 2},
                 {"name": "tube", "type": "cylinder", "origin": [4, 4, 4], "axis": [1, 0, 0], "radius": 1, "length": 6},
                 {"type": "cone", "origin": [4, 4, 4], "axis": [0, 0, 1], "bottom_radius": 0.5, "top_radius": 3,
                  "length": 4}]
        self.make({**GRAINS, "radius": 0.1, "count": 2000}, periodic=BOX, walls=walls)
        self.assertEqual(self.warnings, [])
        self.make({**GRAINS, "radius": 0.1, "count": 2000, "outside": "tube, disk"}, periodic=BOX, walls=walls)
        self.assertRegex("\n".join(self.warnings), r"^[^\n]*changed nothing for the wall 'disk'[^\n]*$")
        self.refuses({**GRAINS, "count": 1, "outside": "plane"}, "encloses nothing", periodic=BOX, walls=walls)
        self.refuses({**GRAINS, "count": 1, "inside": "disk", "region": {"type": "sphere", "radius": 1}},
                     "only 0 of 1", walls=walls[1:2])

    def test_a_planar_run_stays_in_its_plane_to_the_bit(self):
        for plane, across, integrator in [("xy", "z", {"type": "ballistic"}),
                                          ("xz", "y", {"type": "leapfrog", "step": 0.01}),
                                          ("yz", "x", {"type": "ballistic"})]:
            normal = [float(axis == across) for axis in "xyz"]
            disk = {"type": "cylinder", "origin": [0.1, 0.1, 0.1], "axis": normal, "radius": 6, "length": 0.01}
            common = {"radius": [0.3, 0.4], "density": 1, "temperature": 0.3, "plane": plane, "region": disk}
            out = self.simulate({
                "particles": [{"type": "fill", "count": 200, **common}, {"type": "inflow", "rate": 3, **common}],
                "walls": [{**disk, "length": 3, "radius": 6.5, "motion": {"spin": 1}}],
                "fields": [{"type": "uniform", "acceleration": [0.3 * (1 - part) for part in normal]}],
                "collisions": {"type": "walton", "normal_restitution": 0.95, "friction": 0.3},
                "integrator": integrator, "duration": 3, "outputs": [{"type": "csv", "every": 9}]})
            self.assertGreater(summary(out)["collisions"]["pair"], 2000)
            start, end = table(out / "frames/000000.csv"), table(out / "final.csv")
            self.assertGreater(len(end), 200)
            self.assertEqual({(row[across], row["v" + across]) for row in start + end}, {(0.1, 0)})
            self.assertAlmostEqual(summary(out)["energy"]["initial"] + sum(
                0.3 * row["mass"] * (row[plane[0]] + row[plane[1]]) for row in start), 200 * 0.3)
            self.assertGreaterEqual(least_gap(start), 0)
        self.refuses({**GRAINS, "count": 1, "plane": "xy", "velocity": [0, 0, 1]}, "must lie in the `plane`",
                     periodic=BOX)
        rows = self.make({**GRAINS, "count": 60, "plane": "xy"}, periodic={"x": [0, 8], "y": [0, 8]})
        self.assertEqual({row["z"] for row in rows}, {0})

    def test_a_file_is_repeated(self):
        self.write("cell.csv", "id,x,y,z,vx,radius,mass,stuck\n7,1,2,1,0,1,2,floor\n3,5,2,4,6,0.5,3,\n")
        cell = {"type": "file", "path": "cell.csv", "offset": [0, 1, 0]}
        floor = [{"name": "floor", "type": "plane", "normal": [0, 0, 1]}]
        rows = self.make({**cell, "repeat": {"count": [4, 2, 1], "spacing": [10, -20, 0]}}, walls=floor)
        self.assertEqual([row["id"] for row in rows], [3, *range(7, 22)])
        self.assertEqual(
            collections.Counter((*position(row), row["vx"], row["mass"], row["stuck"]) for row in rows),
            {(x + 10 * i, 3 - 20 * j, *rest): 1 for x, *rest in [(1, 1, 0, 2, "floor"), (5, 4, 6, 3, "")]
             for i in range(4) for j in range(2)})
        self.refuses({**cell, "repeat": {"count": [1, 2, 1]}}, "copies in y need a `spacing`", walls=floor)
        self.refuses({**cell, "repeat": {"count": [1.5, 1, 1]}}, "whole numbers", walls=floor)
        self.write("cell.xyz", '1\nLattice="3 0 0 0 4 0 0 0 5" Properties=species:S:1:pos:R:3\nH 1 1 1\n')
        rows = self.make({"type": "file", "path": "cell.xyz", "radius": 1, "mass": 1, "repeat": {"count": [1, 2, 2]}})
        self.assertEqual([position(row) for row in rows], [(1, 1, 1), (1, 5, 1), (1, 1, 6), (1, 5, 6)])


if __name__ == "__main__":
    unittest.main()
