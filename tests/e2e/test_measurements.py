"""The outputs that measure, beside closed forms and beside the same sums done on csv frames."""
import math
import random
import statistics
import unittest

from harness import SOURCE, ScreeTest, summary, table
from scenes import BOUNCER, FLOOR, ball, scene

DATA = SOURCE / "tests/data"


class Log(ScreeTest):
    def test_a_bouncing_ball(self):
        spinning = {**BOUNCER, "spin": [0, 0, 10]}
        rows = table(self.simulate(scene([spinning], [{"type": "log", "every": 0.4}], 4)) / "log.csv")
        self.assertEqual(len(rows), 11)
        for row in rows:
            speed = 2 * abs((row["time"] + 1) % 2 - 1)
            self.assertAlmostEqual(row["kinetic"], 1.5 * speed**2)
            self.assertAlmostEqual(row["spin"], 0.2 * 3 * 0.1**2 * 10**2)
            self.assertAlmostEqual(row["total"], 3 * 2 * 1.1 + 0.6)
            self.assertEqual(row["wall_collisions"], (row["time"] + 1) // 2)
            self.assertEqual((row["free"], row["stuck"], row["absorbed"]), (1, 0, 0))

    def test_two_logs_keep_apart(self):
        outputs = [{"type": "log", "every": 1}, {"type": "log", "name": "fine", "every": 0.5}]
        out = self.simulate(scene([BOUNCER], outputs, 2))
        self.assertEqual([len(table(out / name)) for name in ("log.csv", "fine.csv")], [3, 5])

    def test_a_log_cannot_take_the_place_of_the_final_state(self):
        self.simulate(scene([BOUNCER], [{"type": "log", "name": "final"}], 2), status=2)
        self.assertIn("give it another name", self.last.stderr)


class Heights(ScreeTest):
    def test_the_atmosphere_beside_its_frames(self):
        out = self.simulate(DATA / "atmosphere.yaml", "outputs=[{type: csv, every: 2.5e-4}, "
                            "{type: heights, every: 2.5e-4, settle: 5e-4}]")
        rows = table(out / "heights.csv")
        self.assertEqual([row["mass"] for row in rows], [1, 3, 10] * 5)
        for i, row in enumerate(rows):
            frame = table(out / f"frames/{i // 3:06}.csv")
            heights = sorted(p["z"] - p["radius"] for p in frame if p["mass"] == row["mass"])
            count = len(heights)
            shares = [1 - math.exp(-height / row["expected"]) for height in heights]
            distance = max(max(u - k / count, (k + 1) / count - u) for k, u in enumerate(shares))
            self.assertEqual(row["count"], count)
            self.assertAlmostEqual(row["height"], statistics.fmean(heights), 12)
            self.assertAlmostEqual(row["expected"] * row["mass"], 1.816, 3)
            self.assertAlmostEqual(row["ks_distance"], distance, 12)
        late = [row["height"] for row in rows[6:] if row["mass"] == 3]
        measured = summary(out)["measurements"]["heights"]
        self.assertAlmostEqual(measured["height_3"], statistics.fmean(late), 12)
        self.assertAlmostEqual(measured["height_3_scatter"], statistics.pstdev(late), 12)

    def test_the_tabulated_five_percent_point(self):
        """For 40 numbers it is a distance of 0.2101. Speeds make the expected height 1."""
        heights = [-math.log(1 - (k + 1) / 40 * (1 - 0.2101)) for k in range(40)]
        speed = math.sqrt(2 * 2 * (2.5 - statistics.fmean(heights)))
        rows = [ball(k, 0, 5.1 + height, velocity=[0, speed, 0]) for k, height in enumerate(heights)]
        out = self.simulate(scene(rows, [{"type": "heights", "floor": 5, "every": 1}], 1e-3))
        first = table(out / "heights.csv")[0]
        self.assertAlmostEqual(first["expected"], 1)
        self.assertAlmostEqual(first["ks_distance"], 0.2101)
        self.assertAlmostEqual(first["ks_probability"], 0.05, delta=0.001)

    def test_many_masses_share_a_few_classes(self):
        rows = [ball(k, 0, 1.1, mass=1.02**k) for k in range(300)]
        out = self.simulate(scene(rows, [{"type": "heights", "every": 1}], 0.1))
        first = [row for row in table(out / "heights.csv") if row["time"] == 0]
        self.assertEqual([row["count"] for row in first], [50] * 6)

    def test_without_gravity_nothing_is_expected(self):
        out = self.simulate(scene([BOUNCER], [{"type": "heights"}], 1, gravity=(0, 0, 0)))
        self.assertEqual(table(out / "heights.csv")[0]["expected"], "")
        self.assertAlmostEqual(summary(out)["measurements"]["heights"]["height_3"], 1)


class Forces(ScreeTest):
    def test_the_mean_force_is_the_weight(self):
        out = self.simulate(scene([BOUNCER], [{"type": "forces", "every": 0.4, "settle": 2}], 8))
        for row in table(out / "forces.csv"):
            struck = (row["time"] + 1) // 2 != (row["time"] + 0.6) // 2
            self.assertAlmostEqual(row["fz"], -12 / 0.4 if struck else 0)
        self.assertAlmostEqual(summary(out)["measurements"]["forces"]["floor_fz"], -3 * 2)

    def test_walls_come_and_go(self):
        name = '=new, "é" floor'
        stages = [{"name": "first", "duration": 4},
                  {"name": "second", "duration": 4,
                   "walls": [{"name": "floor", "remove": True}, {**FLOOR, "name": name}]}]
        outputs = [{"type": "forces", "every": 0.4, "settle": 0}]
        out = self.simulate(scene([BOUNCER], outputs, 8, stages=stages))
        impulses = {}
        for row in table(out / "forces.csv"):
            impulses[row["wall"]] = impulses.get(row["wall"], 0) + 0.4 * row["fz"]
        self.assertEqual({wall: round(value, 9) for wall, value in impulses.items()},
                         {"floor": -24, "'" + name: -24})
        self.assertLessEqual({"floor_fz", name + "_fz"}, set(summary(out)["measurements"]["forces"]))


def slope_by_definition(frame):
    """Nine bins from x = -18 mm to 0; the highest free particle with four within 1.5 diameters."""
    def place(p):
        return p["x"], p["y"], p["z"]

    def in_bed(p):
        return sum(math.dist(place(p), place(q)) <= 3 * p["radius"] for q in frame) > 4

    tops = []
    for low in range(-18, 0, 2):
        column = [p for p in frame if not p["stuck"] and low <= 1000 * p["x"] < low + 2]
        tops.append(next(filter(in_bed, sorted(column, key=lambda p: -p["z"]))))
    line = statistics.linear_regression([p["x"] for p in tops], [p["z"] for p in tops])
    return -math.degrees(math.atan(line.slope))


class Slope(ScreeTest):
    def test_a_grain_that_is_wedged_in_a_lining_is_not_the_bed(self):
        bed = {"type": "lattice", "structure": "cubic", "cells": [9, 3, 2], "spacing": 1, "radius": 0.5, "mass": 1}
        rows = [{"position": [1.5 + x, 1.5 + y, 9], "radius": 0.5, "mass": 1, **({"stuck": "lid"} if x or y else {})}
                for x, y in ((0, 0), (1, 0), (-1, 0), (0, 1), (0, -1))]
        out = self.simulate({"particles": [bed, {"type": "list", "rows": rows}], "duration": 0,
                             "fields": [{"type": "uniform", "acceleration": [0, 0, -1]}],
                             "walls": [{"name": "lid", "type": "plane", "normal": [0, 0, 1], "origin": [0, 0, 10]}],
                             "outputs": [{"type": "slope", "span": [0, 9]}]})
        self.assertAlmostEqual(table(out / "slope.csv")[0]["degrees"], 0)

    def test_the_drum_by_the_definition(self):
        out = self.simulate(DATA / "drum.yaml", "duration=0.001", "outputs=[{type: slope, every: 0.001}]")
        last = table(out / "slope.csv")[-1]
        self.assertAlmostEqual(last["degrees"], slope_by_definition(table(out / "final.csv")), 9)
        self.assertAlmostEqual(last["froude"], 0.1, 6)

    def test_a_tilted_slab_under_stray_grains(self):
        draw = random.Random(1)
        for degrees, across in (25, [1, 0, 0]), (-25, [-1, 0, 0]):
            cos, sin = math.cos(math.radians(25)), math.sin(math.radians(25))
            rows = [ball(0.21 * (i * cos + k * sin), 0.21 * j, 9 + 0.21 * (k * cos - i * sin))
                    for i in range(-20, 21) for j in range(3) for k in range(3)]
            rows += [ball(x, 0, 12 + draw.random()) for x in range(-3, 4)]
            output = {"type": "slope", "span": [-3, 3], "across": across}
            measured = summary(self.simulate(scene(rows, [output], 0.01)))["measurements"]["slope"]
            self.assertAlmostEqual(measured["degrees"], degrees, 9)
            self.assertAlmostEqual(measured["degrees_scatter"], 0, 9)

    def test_no_bed_gives_no_angle(self):
        out = self.simulate(scene([BOUNCER], [{"type": "slope"}], 1))
        self.assertEqual({row["degrees"] for row in table(out / "slope.csv")}, {""})
        self.assertNotIn("degrees", summary(out)["measurements"].get("slope", {}))

    def test_a_backward_span_is_refused(self):
        self.simulate(scene([BOUNCER], [{"type": "slope", "span": [1, 0]}], 1), status=2)
        self.assertRegex(self.last.stderr, r"run1.yaml:\d+: .*low below high")


class Resuming(ScreeTest):
    def test_every_output_goes_on_where_it_stopped_on_other_ranks(self):
        rows = [ball(0.25 * i, 0.25 * j, 0.2 + 0.25 * k, mass=1 + i % 2, velocity=[j - 1, k - 1, i - 3])
                for i in range(7) for j in range(3) for k in range(3)]
        outputs = [{"type": kind, "every": 0.125} for kind in ("log", "heights", "forces", "vtk", "povray")]
        outputs += [{"type": "slope", "every": 0.125, "neighbours": 0},
                    {"type": "png", "every": 0.125, "width": 40, "height": 30, "color_by": "speed"}]
        whole = self.simulate(scene(rows, outputs, 1))
        parts = self.simulate(scene(rows, outputs, 1), "duration=0.5")
        self.scree("run", "run2.yaml", "--out", parts, "--resume", "--quiet", ranks=2)
        self.assertEqual(summary(parts)["measurements"], summary(whole)["measurements"])

        def results(out):
            return {str(path.relative_to(out)): path.read_bytes()
                    for pattern in ("*.csv", "*.pvd", "*.plots.json", "frames/*") for path in out.glob(pattern)}

        expected, found = results(whole), results(parts)
        self.assertEqual(sorted(found), sorted(expected))
        self.assertGreater(len(expected), 4 * 9)
        self.assertEqual([name for name in expected if found[name] != expected[name]], [])


if __name__ == "__main__":
    unittest.main()
