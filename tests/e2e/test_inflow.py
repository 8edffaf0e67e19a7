"""Particles that enter while a run goes on."""
import collections
import math
import unittest

from building import build_plugin
from harness import SOURCE, ScreeTest, summary, table
from placed import least_gap
from random_scenes import results

GRAVITY = [{"type": "uniform", "acceleration": [0, 0, -9.81]}]
SPOUT = {"type": "inflow", "rate": 2000, "radius": 0.002, "density": 2500, "velocity": [0, 0, -1],
         "region": {"low": [0, 0, 0], "high": [0.05, 0.05, 0.02]}}
DRAIN = {"type": "plane", "origin": [0, 0, -0.03], "normal": [0, 0, 1], "collisions": {"type": "absorbing"}}


def without(mapping, *keys):
    return {key: value for key, value in mapping.items() if key not in keys}


class Inflow(ScreeTest):
    def test_the_count_follows_the_rate(self):
        out = self.simulate({"particles": [SPOUT], "fields": GRAVITY, "duration": 0.5,
                             "outputs": [{"type": "csv", "every": 0.05}]})
        for frame in range(11):
            self.assertAlmostEqual(len(table(out / f"frames/{frame:06}.csv")), 100 * frame, delta=min(frame, 3))
        rows = table(out / "final.csv")
        self.assertEqual([row["id"] for row in rows], list(range(len(rows))))
        inflow, = summary(out)["inflows"]
        self.assertEqual((inflow["particles"], inflow["shortfall"]), (len(rows), 0))
        self.assertAlmostEqual(inflow["mass"], sum(row["mass"] for row in rows))
        self.assertEqual(summary(out)["warnings"], [])

    def test_each_falls_from_its_own_time_and_place(self):
        """The region just holds one, so the flight has a closed form."""
        spout = {"type": "inflow", "rate": 4, "from": 0.3, "until": 1.55, "radius": 0.1, "mass": 1,
                 "velocity": [3, 0, 1], "region": {"type": "sphere", "origin": [1, 2, 3], "radius": 0.1}}
        for integrator, error in [({"type": "ballistic"}, 1e-11), ({"type": "leapfrog", "step": 0.013}, 3e-4)]:
            rows = table(self.simulate({"particles": [spout], "fields": GRAVITY, "duration": 2,
                                        "integrator": integrator}) / "final.csv")
            self.assertEqual(len(rows), 5)
            for row in rows:
                age = 2 - 0.3 - (row["id"] + 0.5) / 4
                self.assertAlmostEqual(row["x"], 1 + 3 * age, delta=1e-11)
                self.assertAlmostEqual(row["vz"], 1 - 9.81 * age, delta=1e-11)
                self.assertAlmostEqual(row["z"], 3 + age - 9.81 * age ** 2 / 2, delta=error)

    def test_mass_rate_and_shares(self):
        spout = {**without(SPOUT, "rate"), "mass_rate": 0.1, "until": 0.3, "radius": [0.001, 0.003], "shares": [4, 1]}
        rows = table(self.simulate({"particles": [spout], "duration": 0.4}) / "final.csv")
        self.assertAlmostEqual(sum(row["mass"] for row in rows), 0.03, delta=max(row["mass"] for row in rows) / 2)
        self.assertAlmostEqual(collections.Counter(row["radius"] for row in rows)[0.003], len(rows) / 5, delta=2)

    def test_a_blocked_inlet_is_reported_and_nothing_overlaps(self):
        """Nothing moves, and the ball's image reaches into the region."""
        spout = {"type": "inflow", "rate": 1000, "until": 1, "radius": 0.5, "mass": 2}
        ball = {"type": "sphere", "origin": [0, 3, 3], "radius": 1.5}
        out = self.simulate({"particles": [spout], "periodic": {k: [0, 6] for k in "xyz"}, "walls": [ball],
                             "duration": 1})
        rows = table(out / "final.csv")
        self.assertGreater(len(rows), 80)
        self.assertGreaterEqual(least_gap(rows, 6), 0)
        for row in rows:
            self.assertGreaterEqual(abs(math.hypot(math.remainder(row["x"], 6), row["y"] - 3, row["z"] - 3) - 1.5), 0.5)
        missing = 1000 - len(rows)
        self.assertEqual(summary(out)["inflows"],
                         [{"particles": len(rows), "mass": 2 * len(rows), "shortfall": missing,
                           "mass_shortfall": 2 * missing}])
        sides, warning = summary(out)["warnings"]
        self.assertIn("inside and outside the closed wall", sides)
        self.assertRegex(warning, rf"run1.yaml:3: inflow: the inlet was blocked.* shortfall is {missing},")
        self.assertIn(warning, self.last.stderr)

    def test_materials_that_enter_later_or_pass_through_each_other(self):
        still = {**SPOUT, "velocity": [0, 0, 0], "rate": 20000}
        scene = {"pairs": [{"between": ["dust", "dust"], "type": "transparent"}], "stages": [
            {"duration": 0.01, "particles": [{**still, "material": "rock"}]},
            {"duration": 0.2, "particles": [{**still, "material": "dust"}]}]}
        for ranks in (1, 2):
            rows = table(self.simulate(scene, ranks=ranks) / "final.csv")
            counts = collections.Counter(row["material"] for row in rows)
            self.assertAlmostEqual(counts["rock"], 200, delta=1)
            self.assertAlmostEqual(counts["dust"], 4000, delta=20)
            self.assertGreaterEqual(min(least_gap([rock, rows[-1]]) for rock in rows[:counts["rock"]]), 0)

    def test_a_stage_has_its_own_clock_and_end(self):
        def spout(x, radius, **keys):
            region = {"low": [x, 0, 0], "high": [x + 3, 3, 1]}
            return {"type": "inflow", "rate": 10, "radius": radius, "mass": 1, "velocity": [0, 0, 5], "region": region,
                    **keys}

        stages = [{"duration": 1, "particles": [spout(10, 0.2)]},
                  {"duration": 2, "particles": [spout(20, 0.3, **{"from": 0.5}), spout(30, 0.4, **{"from": 2.5})]},
                  {"duration": 1, "integrator": {"type": "leapfrog", "step": 0.3}}]
        out = self.simulate({"particles": [spout(0, 0.1)], "stages": stages})
        self.assertEqual(collections.Counter(row["radius"] for row in table(out / "final.csv")),
                         {0.1: 40, 0.2: 10, 0.3: 15})
        self.assertRegex(" ".join(summary(out)["warnings"]), "no particle was due")

    def test_the_same_bytes_when_resumed_on_other_ranks(self):
        """A shelf blocks the second inlet for a time, and its sizes dwarf what was there before."""
        second = {**without(SPOUT, "radius"), "rate": 2500, "from": 0.01, "temperature": 1e-5,
                  "sizes": {"type": "log-normal", "median": 0.003, "sigma": 0.3}}
        shelf = {"type": "disk", "origin": [0.02, 0.02, -0.005], "normal": [0, 0, 1], "radius": 0.03}
        for integrator in [{"type": "ballistic"}, {"type": "leapfrog", "step": 0.007}]:
            scene = {"particles": [{**SPOUT, "radius": 0.0005}], "fields": GRAVITY, "walls": [DRAIN, shelf],
                     "periodic": {"x": [0, 0.05]}, "integrator": integrator,
                     "stages": [{"duration": 0.05}, {"duration": 0.25, "particles": [second]}]}
            whole = self.simulate(scene)
            self.assertGreater(summary(whole)["inflows"][1]["shortfall"], 0)
            parts = self.folder / integrator["type"]
            for duration, ranks in [(0.0301, 1), (0.11, 2), (0.27, 1), (0.3, 3)]:
                self.scree("run", self.write("parts.yaml", scene), "--out", parts, "--resume", "--set",
                           f"duration={duration}",
                           "--set", "outputs=[{type: log, every: 0.00125}]", ranks=ranks)
            self.assertEqual(results(parts), results(whole))

    def test_a_resume_at_the_moment_of_a_batch(self):
        """The checkpoint before the last lies within a step, at a batch's time or just after."""
        scene = {"particles": [{**SPOUT, "every": 2 ** -7}], "fields": GRAVITY, "walls": [DRAIN], "duration": 0.1,
                 "integrator": {"type": "leapfrog", "step": 0.013}}
        for time in (15 / 256, 15 / 256 + 1e-4):
            out = self.simulate(scene, f"checkpoint.every={time}")
            whole = results(out)
            (out / "checkpoint.scree").unlink()
            self.scree("run", out / "config.yaml", "--out", out, "--resume", ranks=2)
            self.assertEqual(results(out), whole)

    def test_memory_stays_flat(self):
        spout = {**SPOUT, "rate": 1e5, "radius": 3e-4, "region": {"low": [0, 0, -0.029], "high": [0.1, 0.1, -0.027]}}
        scene = {"particles": [spout], "walls": [DRAIN], "duration": 0.2}
        short, long = (summary(self.simulate(scene, f"duration={duration}",
                                             env={"ASAN_OPTIONS": "quarantine_size_mb=0"}))
                       for duration in (0.2, 0.8))
        more = long["particles"]["absorbed"] - short["particles"]["absorbed"]
        self.assertAlmostEqual(more, 6e4, delta=200)
        self.assertLess(long["engine"]["peak_bytes"] - short["engine"]["peak_bytes"], 32 * more)

    def test_the_conveyor_delivers(self):
        out = self.simulate(SOURCE / "configs/conveyor.yaml", "duration=1", "outputs=[]", "particles.0.mass_rate=0.03")
        self.assertEqual(summary(out)["inflows"][0]["shortfall"], 0)
        self.assertGreater(sum(row["x"] > 0 for row in table(out / "final.csv")), 10)

    def test_mistakes_are_named_before_the_run(self):
        for source, settings, message in [
            ({**SPOUT, "mass_rate": 1}, {}, "either `rate` or `mass_rate`, not both"),
            ({**SPOUT, "from": 2, "until": 1}, {}, "`until` must be later"),
            ({**SPOUT, "rate": 1e20}, {}, "over 1e12 particles"),
            ({**SPOUT, "radius": [0.001, 0.011]}, {}, "radius 0.011 does not fit"),
            ({**SPOUT, "outside": "paddle"}, {}, "no wall named 'paddle'"),
            (SPOUT, {"periodic": {"y": [0, 0.008]}}, "periodic.y: the period 0.008 is too short for the radius 0.002"),
        ]:
            with self.subTest(message):
                path = self.write("bad.yaml",
                                  {"stages": [{"duration": 1}, {"duration": 1, "particles": [source]}], **settings})
                self.assertRegex(self.scree("check", path, status=2).stderr, r"bad.yaml:\d+: .*" + message)
        boulder = {"type": "list", "rows": [{"position": [0, 0, 1], "radius": 0.024, "mass": 1}]}
        self.simulate({"particles": [boulder, SPOUT], "periodic": {"x": [0, 0.05]}, "duration": 1}, status=2)
        self.assertIn("periodic.x: the period 0.05 is too short", self.last.stderr)

    def test_a_strangers_source_feeds_and_is_held_to_the_rules(self):
        build_plugin(SOURCE / "tests/sdk/feeder.c", self.folder / "feeder", "feeder", "source")
        scene = {"plugin_path": ["feeder"], "particles": [{"type": "feeder"}], "duration": 3.5}
        self.assertEqual([row["x"] for row in table(self.simulate(scene) / "final.csv")], [3.5, 2.5, 1.5, 0.5])
        for flaw, message in [("overlap", "particle 1 at time 1 where it overlaps"), ("outside", "outside its inlet"),
                              ("large", "larger than"), ("id", "id may be taken"), ("time", "not later"),
                              ("radius", "impossible")]:
            self.simulate(scene, f"particles.0.flaw={flaw}", status=2 if flaw == "radius" else 1,
                          ranks=1 + (flaw == "overlap"))
            self.assertRegex(self.last.stderr, "the source plugin 'feeder'.*" + message)


if __name__ == "__main__":
    unittest.main()
