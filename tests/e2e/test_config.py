"""Configs and the command line, as a user meets them."""
import unittest

from harness import ScreeTest, summary

CONFIG = """\
particles:
  - {type: file, path: two.csv}
fields:
  - {type: uniform, acceleration: [0, 0, -9.81]}
collisions: {type: hard-sphere, normal_restitution: 0.9}
walls:
  - name: floor
    type: plane
    normal: [0.1, 0.2, 3]
duration: 2
"""

STAGED = """\
x-soft: &soft {normal_restitution: 7e-1}
particles: [{type: file, path: two.csv}]
fields: [{type: uniform, acceleration: [0, 0, -9.81]}]
collisions: *soft
walls:
  - {type: plane, normal: [0.1, 0.2, 3], collisions: {<<: *soft, tangential_restitution: 0.5}}
  - {name: 'the "tube": #1 é', type: cylinder, axis: [0, 0, 1], radius: 2, length: 1, color: red}
stages:
  - {duration: 0.3}
  - duration: 2
    walls:
      - {name: plane, collisions: none, motion: {velocity: [0, 0, 0.1]}}
      - {name: 'the "tube": #1 é', length: none}
"""

# Each is a change to CONFIG, the line that the message must name, and what it must say.
MISTAKES = [
    ("duration", "duraton", 10, "unknown key 'duraton' in the config; did you mean 'duration'?"),
    ("normal:", "nromal:", 9, "unknown key 'nromal' in the wall 'plane'; did you mean 'normal'?"),
    ("normal_restitution", "Normal-Restitution", 5, "did you mean 'normal_restitution'?"),
    ("plane", "plain", 8, "unknown wall type 'plain'; did you mean 'plane'?"),
    ("plane", "leapfrog", 8, "unknown wall type 'leapfrog' (valid: cone,"),
    ("    type: plane\n", "", 7, "a new wall needs a 'type'"),
    ("type: uniform, ", "", 4, "this field needs a 'type'"),
    ("    normal: [0.1, 0.2, 3]\n", "", 7, "the wall 'plane' needs 'normal'"),
    ("duration: 2\n", "", 1, "needs a 'duration'"),
    ("duration: 2", "duration: 2\nduration: 3", 11, "repeated key 'duration', first given on line 10"),
    ("duration: 2", "duration: -2", 10, "'duration' is -2, outside its range [0, inf)"),
    ("duration: 2", "duration: .nan", 10, "'duration' is NaN"),
    ("duration: 2", "duration: 1e999", 10, "must be a finite number"),
    ("duration: 2", "duration: 2,5", 10, "must be a number, not '2,5'"),
    ("duration: 2", "duration: 2 s", 10, "must be a number, not '2 s'"),
    ("duration: 2", "duration:", 10, "'duration' has no value"),
    ("-9.81", "NaN", 4, "'acceleration' is NaN"),
    ("0.1, 0.2, 3", "0, 0, 0", 9, "'normal' is zero"),
    ("0.1, 0.2, 3", "0, 1", 9, "three numbers, as [x, y, z], not a list of 2"),
    ("0.9", "1.5", 5, "normal_restitution"),
    ("{type: hard-sphere, normal_restitution: 0.9}", "{type: sticky}", 5, "for walls only"),
    ("{type: hard-sphere, normal_restitution: 0.9}", "walton", 5, "a mapping, as {type: NAME}"),
    ("  - {type: uniform", "  {type: uniform", 3, "must be a list"),
    ("type: plane", "type:\u00a0plane", 8, "no-break space"),
    ("    type", "\ttype", 8, "tab"),
    ("-9.81]", "-9.81", 4, "not valid YAML"),
    ("0.9", "*e", 5, "the alias *e has no complete anchor"),
    ("0.9", "!include e.yaml", 5, "the tag !include"),
    ("duration", "---\nduration", 10, "a second YAML document"),
    ("duration", "  - {name: floor, type: sphere, radius: 9}\nduration", 10, "'floor' is used twice"),
    ("duration", "    color: #ff0000\nduration", 10, '"#rrggbb" in quotes'),
    ("duration", "    remove: true\nduration", 7, "to remove a wall, a stage"),
    ("duration", "    motion: {oscillation: {amplitude: 1}}\nduration", 10, "needs 'angular_frequency'"),
    ("duration", "seed: 1.5\nduration", 10, "a whole number"),
    ("duration", "seed: 99999999999999999999\nduration", 10, "63 bits"),
    ("duration", "periodic: {x: [1, 1]}\nduration", 10, "low below high"),
    ("duration", "engine: {vector: avx}\nduration", 10, "did you mean 'avx2'?"),
    ("duration", f"plugin_path: [{'., ' * 257}]\nduration", 10, "limit of 256 folders"),
    ("duration", f"outputs: [{'{}, ' * 20001}]\nduration", 10, "limit of 20000 items"),
    ("duration", "  - {type: sphere, radius: 9}\n" * 100 + f"stages: [{'{duration: 1}, ' * 10000}]\nduration",
     1, "walls times stages"),
    ("duration", "plugin_path: [gone]\nduration", 10, "gone is not a folder"),
    ("duration", "outputs: [{type: csv}, {type: csv, folder: ./frames/}]\nduration", 10, "the same frames"),
    ("duration", "outputs: [{type: csv, folder: a/../..}]\nduration", 10, "inside the run's"),
    ("duration", "outputs: [{type: log, name: final}]\nduration", 10, "final.csv, which is the run's own"),
    ("duration", "outputs: [{type: csv, folder: summary.json/a}]\nduration", 10, "the run's own files"),
    ("duration", "outputs: [{type: log, name: a_b}, {type: log, name: a/b}]\nduration", 10, "the same files"),
    ("duration", "outputs: [{type: log, stage: turn}]\nduration", 10, "no stage is named 'turn'"),
    ("duration", "stages: [{name: a}, {name: b}]\nduration", 10, "'a' needs a 'duration'"),
    ("duration", "stages: [{walls: [{name: flor, remove: true}]}]\nduration", 10, "did you mean 'floor'?"),
]


class Config(ScreeTest):
    def setUp(self):
        super().setUp()
        self.write("two.csv", "x,y,z,vx,radius,mass\n0,0,1,1,0.1,1\n1,0,1,-1,0.2,3\n")

    def final(self, config, *settings):
        return (self.simulate(config, *settings) / "final.csv").read_bytes()

    def test_a_mistake_is_named_before_anything_is_written(self):
        for old, new, line, words in MISTAKES:
            with self.subTest(words):
                self.assertIn(old, CONFIG)
                self.write("bad.yaml", CONFIG.replace(old, new))
                said = self.scree("run", "bad.yaml", status=2).stderr
                self.assertTrue(said.startswith(f"scree: bad.yaml:{line}: "), said)
                self.assertIn(words, said)
                self.assertFalse((self.folder / "out").exists())

    def test_files_that_are_no_config(self):
        for content, words in [("", "is empty"), ("x,y\n1,2\n", "not a config"),
                               (b"duration: 1\n# caf\xe9 noir\n", "bad.yaml:2: invalid")]:
            self.assertIn(words, self.scree("check", self.write("bad.yaml", content), status=2).stderr)
        self.assertIn("No such file", self.scree("check", "gone.yaml", status=2).stderr)
        self.assertIn("Is a directory", self.scree("check", ".", status=2).stderr)

    def test_a_bad_setting_is_named(self):
        config = self.write("good.yaml", CONFIG)
        for setting, words in [
            ("duration", "write KEY=VALUE"), ("duration=soon", "must be a number"),
            ("duration=[", "not valid YAML"), ("duration.x=1", "'duration' is a single value"),
            ("walls..x=1", "dotted path"), ("walls.flor.opacity=1", "did you mean 'floor'?"),
            ("walls.2.opacity=1", "no item 2: it has 1"), ("walls.0.moton.spin=1", "did you mean 'motion'?"),
            ("collisions.normal_restitution=2", "normal_restitution"),
        ]:
            with self.subTest(setting):
                said = self.scree("check", config, "--set", setting, status=2).stderr
                self.assertTrue(said.startswith(f"scree: --set {setting}: "), said)
                self.assertIn(words, said)

    def test_the_same_config_however_it_is_saved(self):
        expected = self.final(CONFIG)
        windows = "\ufeff" + CONFIG.replace("\n", "\r\n")
        for variant in [windows, windows.encode("utf-16-le"), windows.encode("utf-16-be"),
                        f"---\n{CONFIG}...\n", CONFIG.replace("0.9", "9e-1"), CONFIG.replace("0.9", "'.9'")]:
            self.assertEqual(self.final(variant), expected)
        self.assertEqual(self.final(CONFIG.replace("0.9", "0.5"), "collisions.normal_restitution=0.9"), expected)
        self.assertNotEqual(self.final(CONFIG.replace("0.9", "0.5")), expected)

    def test_the_written_config_gives_the_same_bits_from_another_folder(self):
        first = self.simulate(STAGED, "integrator.type=leapfrog", "integrator.step=1e-3")
        written = (first / "config.yaml").read_text()
        self.assertIn("elastic_below: auto", written)
        self.assertIn("step: 1.0e-3", written)
        second = self.simulate(self.write("else/where.yaml", written))
        for name in ("final.csv", "config.yaml"):
            self.assertEqual((second / name).read_bytes(), (first / name).read_bytes())
        self.assertTrue(all(wall["collisions"] for wall in summary(first)["walls"]))

    def test_the_default_folder(self):
        self.scree("run", self.write("my.run.yaml", CONFIG), "--quiet")
        self.assertEqual(summary(self.folder / "out/my.run")["status"], "complete")

    def test_usage(self):
        for words, said in [
            ([], "give a command"), (["rnu"], "did you mean 'run'?"), (["run"], "usage: scree run CONFIG"),
            (["run", "a", "b"], "unexpected 'b'"), (["run", "a", "--forse"], "did you mean '--force'?"),
            (["run", "a", "--out"], "--out needs DIR"), (["run", "a", "--out", "--force"], "--out needs DIR"),
            (["run", "a", "--out=x", "--out=y"], "twice"), (["run", "a", "--quiet=1"], "takes no value"),
            (["run", "a", "--force", "--resume"], "only one"), (["plugins", "plain"], "did you mean 'plane'?"),
            (["plugin"], "plugin new, plugin test"),
        ]:
            self.assertIn(said, self.scree(*words, status=2).stderr)
        self.assertRegex(self.scree("--version").stdout, r"^scree \d+\.\d+\.\d+")
        self.assertIn("--resume", self.scree("run", "--help").stdout)
        self.assertEqual(self.scree("help", "run").stdout, self.scree("run", "-h").stdout)

    def test_several_ranks_speak_once(self):
        said = self.scree("run", self.write("bad.yaml", "duraton: 1"), status=2, ranks=2).stderr
        self.assertEqual(said.count("unknown key"), 1)
        self.assertEqual(self.scree("plugins", ranks=2).stdout, self.scree("plugins").stdout)


if __name__ == "__main__":
    unittest.main()
