"""A property that a plugin registers stays with its particle: over ranks, through a restart, and into files."""
import tempfile
import unittest
from pathlib import Path

from building import build_plugin
from checkpoints import Checkpoint
from harness import SOURCE, ScreeTest, table

COUNT = 60
COLUMNS = "id,x,y,z,vx,vy,vz,wx,wy,wz,radius,mass,stuck"
TAGGED = {"type": "tagged", "count": COUNT}


def charge_of(number):
    return number + 0.25 if number % 3 else -1


class Properties(ScreeTest):
    @classmethod
    def setUpClass(cls):
        scratch = tempfile.TemporaryDirectory(prefix="scree-test-")
        cls.addClassCleanup(scratch.cleanup)
        cls.plugins = build_plugin(SOURCE / "tests/sdk/tagged.c", Path(scratch.name), "tagged", "source")

    def scene(self, *sources, **changes):
        """In it each sphere goes most of the way round the period, and so through other ranks."""
        return {"plugin_path": [str(self.plugins)], "particles": list(sources), "duration": 6,
                "periodic": {"x": [0, 1.5 * COUNT]}, "engine": {"halo": 4},
                "outputs": [{"type": "csv", "every": 2}], **changes}

    def assert_charged(self, path):
        self.assertEqual([(row["id"], row["charge"]) for row in table(path)],
                         [(number, charge_of(number)) for number in range(COUNT)])

    def test_it_migrates_and_reaches_every_frame(self):
        finals = set()
        for ranks in (1, 2, 3):
            out = self.simulate(self.scene(TAGGED), ranks=ranks)
            frames = list((out / "frames").iterdir())
            self.assertEqual(len(frames), 4)
            for path in (out / "final.csv", *frames):
                self.assert_charged(path)
            finals.add((out / "final.csv").read_text())
        self.assertEqual(len(finals), 1)

    def test_it_restarts_on_other_ranks(self):
        words = ["run", self.write("scene.yaml", self.scene(TAGGED)), "--quiet", "--out", "out", "--resume"]
        for duration, ranks in ((0.5, 2), (1, 3), (6, 1)):
            self.scree(*words, "--set", f"duration={duration}", ranks=ranks)
        self.assertEqual((self.folder / "out/final.csv").read_text(),
                         (self.simulate(self.scene(TAGGED)) / "final.csv").read_text())
        refusal = self.scree(*words, "--set", "particles.0.property=heat", status=2).stderr
        self.assertIn("particles.0.property was charge, and is now heat", refusal)

    def test_plugins_share_a_name_and_other_particles_take_defaults(self):
        plain = {"type": "list", "rows": [{"position": [0, 9, 0], "radius": 0.5, "mass": 1}]}
        scene = self.scene({"type": "tagged", "property": "heat", "fallback": 300}, TAGGED,
                           {"type": "tagged", "fallback": 5}, plain, duration=0.1)
        rows = table(self.simulate(scene) / "final.csv")
        self.assertEqual(",".join(rows[0]), COLUMNS + ",heat,charge")
        self.assertEqual({row["heat"] for row in rows}, {300})
        self.assertEqual([row["charge"] for row in rows], [*map(charge_of, range(COUNT)), -1])

    def test_it_reads_back(self):
        for name in ("charge", "d", "time"):
            first = self.simulate(self.scene({**TAGGED, "property": name}, duration=1)) / "final.csv"
            sources = [{"type": "file", "path": str(first)}, {"type": "tagged", "property": name, "fallback": 7}]
            again = self.simulate(self.scene(*sources, duration=0)) / "final.csv"
            self.assertEqual(again.read_text(), first.read_text())
            self.assertNotIn("ignored", self.last.stderr)

    def test_a_cell_is_a_number_or_empty(self):
        later = [{"duration": 1}, {"duration": 1, "particles": [{"type": "file", "path": "two.csv"}]}]
        scene = self.scene({"type": "tagged"}, stages=later, duration=2)
        text = "charge;x;y;z;r;m\n2,5;0;0;0;1;1\n%s;5;0;0;1;1\n"
        self.write("two.csv", text % "")
        self.assertEqual([row["charge"] for row in table(self.simulate(scene) / "final.csv")], [2.5, -1])
        self.assertNotIn("ignored", self.last.stderr)
        self.write("two.csv", text % "high")
        self.simulate(scene, status=2)
        self.assertRegex(self.last.stderr, "two.csv:3: .*charge")
        self.write("two.csv", "x,y,z,r,m,charge,charge\n0,0,0,1,1,2,3\n")
        self.simulate(scene, status=2)
        self.assertRegex(self.last.stderr, "two.csv:1: two columns give charge")

    def test_a_run_without_any_has_none_and_moves_alike(self):
        start = self.simulate(self.scene(TAGGED, duration=0)) / "final.csv"
        plain = self.simulate(self.scene({"type": "file", "path": str(start)}))
        self.assertIn("ignored columns: 'charge'", self.last.stderr)
        charged = (self.simulate(self.scene(TAGGED)) / "final.csv").read_text().splitlines()
        self.assertEqual((plain / "final.csv").read_text().splitlines(), [row.rpartition(",")[0] for row in charged])
        self.assertEqual(len(Checkpoint((plain / "checkpoint.scree").read_bytes()).rows), 128 * COUNT)

    def test_misuse_is_refused(self):
        for change, cause in (({"property": "mass"}, "a name that no column"),
                              ({"property": "a,b"}, "a name that no column"),
                              ({"late": True}, "registered after the run has begun"),
                              ({"infinite": True}, "charge is infinite")):
            self.simulate(self.scene({**TAGGED, **change}), status=2)
            self.assertRegex(self.last.stderr, rf"yaml:\d+: .*{cause}")


if __name__ == "__main__":
    unittest.main()
