"""Checkpoints that another release wrote: with fewer parameters, or with other sections and columns."""
import shutil
import unittest

from building import build_plugin
from checkpoints import Checkpoint, counted, word
from harness import SOURCE, ScreeTest

STORED = SOURCE / "tests/data/checkpoints"
NEEDED = ["settings", "cursor", "frame", "particles", "run", "totals", "integrator", "outputs", "files"]


def stored(version):
    return (STORED / f"{version}/checkpoint.scree").read_bytes()


class Checkpoints(ScreeTest):
    def resume(self, checkpoint, *settings, earlier=None, **options):
        """Returns final.csv; or with a status, the message."""
        shutil.rmtree(self.folder / "out", ignore_errors=True)
        self.write("out/checkpoint.scree", bytes(checkpoint))
        if earlier:
            self.write("out/checkpoint-earlier.scree", earlier)
        result = self.scree("run", STORED / "2/scene.yaml", "--quiet", "--out", "out", "--resume",
                            *(part for setting in settings for part in ("--set", setting)), **options)
        if options.get("status"):
            self.assertEqual((self.folder / "out/checkpoint.scree").read_bytes(), bytes(checkpoint))
            return result.stderr
        self.assertFalse((self.folder / "out/frames/000000.csv").exists(), "it began anew")
        return (self.folder / "out/final.csv").read_text()

    def test_a_plugin_has_gained_parameters(self):
        later = build_plugin(SOURCE / "tests/sdk/later_uniform.c", self.folder / "later", "uniform", "field")
        env = {"SCREE_PLUGIN_PATH": str(later)}
        for version in (1, 2):
            self.assertEqual(self.resume(stored(version)), self.resume(stored(version), env=env))
            self.assertIn("strength", (self.folder / "out/config.yaml").read_text())
            for key in ("strength", "gain.factor", "unused"):
                self.assertIn(f"fields.0.{key} was not set",
                              self.resume(stored(version), f"fields.0.{key}=2", env=env, status=2))

    def test_the_config_has_gained_keys(self):
        older = Checkpoint(stored(2))
        lines = older.sections["settings"][8:].splitlines(keepends=True)
        kept = [line for line in lines if not line.startswith((b"stuck_prediction", b"walls.floor.motion.ramp",
                                                               b"walls.trap.motion."))]
        self.assertLessEqual(len(kept), len(lines) - 5)
        older.sections["settings"] = counted(b"".join(kept))
        self.assertEqual(self.resume(older), self.resume(stored(2)))
        for key, value in (("stuck_prediction", "quartic"), ("walls.floor.motion.ramp", 1)):
            self.assertIn(f"{key} was not set", self.resume(older, f"{key}={value}", status=2))

    def test_what_a_later_release_adds_is_passed_over(self):
        later = Checkpoint(stored(2))
        self.assertEqual(bytes(later), stored(2))
        later.sections["cursor"] += word(7)
        later.sections = {"unheard of": b"odd", **dict(reversed(later.sections.items()))}
        del later.sections["warnings"]
        later.keep_columns(later.columns[::-1])
        self.assertEqual(self.resume(later, ranks=2), self.resume(stored(2)))

    def test_a_missing_or_broken_section_is_damage(self):
        for name in NEEDED:
            with self.subTest(name):
                broken = Checkpoint(stored(2))
                broken.sections[name] = broken.sections[name][:-3]
                self.assertIn("is damaged: its parts do not add up", self.resume(broken, status=2))
                del broken.sections[name]
                self.assertIn("is damaged: it lacks a section", self.resume(broken, status=2))
        self.assertEqual(self.resume(broken, earlier=stored(2)), self.resume(stored(2)))

    def test_a_missing_column_is_damage(self):
        for name in ("x", "vz", "stamp"):
            broken = Checkpoint(stored(2))
            broken.keep_columns([column for column in broken.columns if column != name])
            self.assertIn("is damaged", self.resume(broken, status=2))

    def test_what_is_sound_but_unreadable_is_not_set_aside(self):
        later = Checkpoint(stored(2))
        later.version = 3
        charged = Checkpoint(stored(2))
        charged.sections["particles"] = charged.sections["particles"].replace(b"guard memory", b"property abc")
        for checkpoint, cause in ((later, "a later version"), (charged, "a property that no plugin")):
            message = self.resume(checkpoint, earlier=stored(2), status=2)
            self.assertIn(cause, message)
            self.assertNotIn("damaged", message)


if __name__ == "__main__":
    unittest.main()
