"""`scree plugin test` passes every built-in plugin and catches every flawed one. A run stops at a
plugin that returns nonsense, and names it."""
import tempfile
import unittest
from pathlib import Path

from building import KINDS, build_plugin, manifest
from harness import BUILD, SOURCE, ScreeTest, summary, table

FLAWS = {
    "wall": {
        "blind": "tunnelling", "late": "does not touch", "early": "does not touch",
        "past": "a time in the past", "nan-time": "`predict` gives NaN",
        "clinging": "leaving the wall", "sinking": "must collide at time 0",
        "horizon": "depends on the horizon", "restless": "other bits on replay",
        "long-normal": "not a unit vector", "nan-normal": "not a unit vector",
        "flipped-normal": "from the nearest point to the centre",
        "still-surface": "the surface velocity", "still-move": "its offset changes",
        "far-point": "not the nearest", "nan-point": "`nearest` is NaN",
        "bound": "gives the bound 1", "symmetry": "calls the shape symmetric",
        "crash": "`predict` crashed", "hang": "`predict` did not return",
    },
    "collision": {
        "momentum": ": momentum is not kept", "angular-momentum": "angular momentum is not kept",
        "closing": "no separation", "nan": "NaN", "moves-wall": "immovable",
        "sticks": "walls_only", "lab-frame": "depends on the frame", "restless": "replay",
    },
    "integrator": {
        "first-order": "stated order is 2, but it shows order 1.0", "lost-kick": "stated order is 2",
        "short-drift": "add up to", "backward": "negative", "no-step": "sets the step to 0",
        "nan": "NaN", "restless": "replay",
    },
    "field": {"gradient": "gradient", "varies": "says .uniform", "nan": "NaN", "restless": "replay"},
    "source": {"overlap": "overlap", "nan": "finite", "empty": "no particle", "restless": "replay"},
    "output": {"forgetful": "after a resume", "restless": "replay", "mute": "without giving"},
}

DROP = {
    "particles": [{"type": "list", "rows": [
        {"position": [0, 0, 1], "velocity": [0, 0, -1], "radius": 0.1, "mass": 1}]}],
    "walls": [{"type": "plane", "normal": [0, 0, 1]}],
    "duration": 2,
}


class Conformance(ScreeTest):
    @classmethod
    def setUpClass(cls):
        scratch = tempfile.TemporaryDirectory(prefix="scree-flawed-")
        cls.addClassCleanup(scratch.cleanup)
        cls.plugins = Path(scratch.name)
        for kind in KINDS:
            source = SOURCE / "tests/sdk" / ("flawed_wall.c" if kind == "wall" else "flawed.c")
            build_plugin(source, cls.plugins / kind, "flawed", kind)

    def examine(self, kind, sample, *options, status):
        (self.plugins / kind / "flawed.ini").write_text(manifest("flawed", kind, sample))
        return self.scree("plugin", "test", self.plugins / kind, *options, status=status)

    def test_every_built_in_plugin_passes(self):
        count = len(list((SOURCE / "plugins").glob("*/*/*.ini")))
        self.assertIn(f"\n{count} plugins passed", self.scree("plugin", "test", BUILD / "builtin").stdout)

    def test_a_plugin_goes_by_manifest_or_name_too(self):
        by_name = self.scree("plugin", "test", "plane").stdout
        self.assertIn("ok  wall plane", by_name)
        self.assertEqual(self.scree("plugin", "test", BUILD / "builtin/walls/plane.ini").stdout, by_name)
        self.assertNotEqual(self.scree("plugin", "test", "plane", "--seed", 2).stdout, by_name)

    def test_without_its_flaw_each_passes(self):
        for kind in KINDS:
            with self.subTest(kind):
                self.examine(kind, "{flaw: sound}", status=0)

    def test_rippled_walls_of_any_size(self):
        folder = build_plugin(SOURCE / "tests/sdk/ripple.c", self.folder / "ripple", "ripple", "wall")
        for sample in ("amplitude: 0.1, wavenumber: 6", "amplitude: 0.1, wavenumber: 6, coarse: true",
                       "amplitude: 2e-5, wavenumber: 3e4, phase: 1e-9", "amplitude: 300, wavenumber: 0.002, phase: 1",
                       "amplitude: 0.01, wavenumber: 100, height: 1", "amplitude: 0, wavenumber: 1, height: 1e-12"):
            with self.subTest(sample):
                self.write("ripple/ripple.ini", manifest("ripple", "wall", f"{{{sample}}}"))
                self.scree("plugin", "test", folder, "--trials", 100)
                if "amplitude: 0," not in sample:
                    self.write("ripple/ripple.ini", manifest("ripple", "wall", f"{{{sample}, upright: true}}"))
                    self.assertIn("not the nearest", self.scree("plugin", "test", folder, status=1).stderr)

    def test_each_flaw_is_caught_with_a_config(self):
        for kind, flaws in FLAWS.items():
            for flaw, words in flaws.items():
                with self.subTest(kind=kind, flaw=flaw):
                    patience = ["--patience", 1] if flaw == "hang" else []
                    result = self.examine(kind, f"{{flaw: {flaw}}}", *patience, status=1)
                    self.assertIn(f"the {kind} plugin 'flawed' fails", result.stderr)
                    self.assertIn(words, result.stderr)
                    self.assertIn(f"flaw: {flaw}\n", result.stdout)

    def test_the_printed_case_shows_the_tunnelling(self):
        case = self.examine("wall", "{flaw: blind}", status=1).stdout
        missed = summary(self.simulate(case))["collisions"]["wall"]
        found = summary(self.simulate(case, "walls.0.flaw=sound"))["collisions"]["wall"]
        self.assertEqual(missed, 0)
        self.assertGreater(found, 0)

    def test_the_printed_case_shows_the_lost_momentum(self):
        case = self.examine("collision", "{flaw: momentum}", status=1).stdout
        flawed = table(self.simulate(case) / "final.csv")
        sound = table(self.simulate(case, "collisions.flaw=sound") / "final.csv")
        gain = sum((flawed[1][key] - sound[1][key]) ** 2 for key in ("vx", "vy", "vz")) ** 0.5
        self.assertAlmostEqual(gain, 1e-3, delta=1e-6)

    def test_bad_samples_and_paths_are_bad_input(self):
        self.assertIn("[test]", self.examine("wall", None, status=2).stderr)
        self.assertIn("flawed.ini:8: unknown key 'flow'", self.examine("wall", "{flow: 1}", status=2).stderr)
        self.assertIn("no such folder", self.scree("plugin", "test", "nowhere", status=2).stderr)
        self.assertIn("holds no manifest", self.scree("plugin", "test", ".", status=2).stderr)
        self.assertIn("outside its range", self.scree("plugin", "test", ".", "--trials=0", status=2).stderr)

    def test_nonsense_stops_a_run_and_names_the_plugin(self):
        for kind, flaw, place, words in [
            ("wall", "nan-time", "walls.0", "NaN"), ("wall", "past", "walls.0", "past"),
            ("wall", "nan-normal", "walls.0", "NaN"), ("collision", "nan", "collisions", "NaN"),
            ("field", "nan", "fields.0", "NaN"), ("integrator", "nan", "integrator", "NaN"),
            ("integrator", "backward", "integrator", ""),
        ]:
            with self.subTest(kind=kind, flaw=flaw):
                self.simulate(DROP, f"plugin_path=['{self.plugins / kind}']",
                              f"{place}={{type: flawed, flaw: {flaw}}}", status=1)
                self.assertIn(f"{kind} plugin 'flawed'", self.last.stderr)
                self.assertIn(words, self.last.stderr)


if __name__ == "__main__":
    unittest.main()
