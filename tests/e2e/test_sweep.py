"""`scree sweep`, beside single runs and the flight of one ball."""
import json
import re
import signal
import subprocess
import time
import unittest

from harness import SOURCE, ScreeTest, command, summary, table
from scenes import BOUNCER, FLOOR, scene

GRAVITY = "fields.0.acceleration"


class Sweep(ScreeTest):
    def setUp(self):
        super().setUp()
        self.write("ball.yaml", scene([BOUNCER], [{"type": "track", "surface": 1}], 0.5))
        self.out = self.folder / "out/ball-sweep"

    def sweep(self, *arguments, status=0):
        self.last = self.scree("sweep", "ball.yaml", *arguments, status=status)
        return table(self.out / "sweep.csv") if status != 2 else self.last.stderr

    def reported(self):
        page = (self.out / "report.html").read_text()
        return [run["name"] for run in json.loads(re.search(r'id="runs">(.*?)</script>', page, re.DOTALL)[1])]

    def test_a_grid_gives_a_row_for_each_run(self):
        rows = self.sweep("--vary", f"{GRAVITY}=[0, 0, -1], [0,0,-2]", "--vary", "duration=0.25,0.5", "--jobs", 3,
                          "--set", "particles.0.rows.0.mass=5")
        self.assertEqual([(row[GRAVITY], row["duration"], row["status"]) for row in rows],
                         [(g, t, "complete") for g in ("[0, 0, -1]", "[0,0,-2]") for t in (0.25, 0.5)])
        for row in rows:
            pull = -json.loads(row[GRAVITY])[2]
            self.assertAlmostEqual(row["track.deepest_0"], pull * row["duration"]**2 / 2, 12)
            self.assertAlmostEqual(row["energy.final"], 5 * pull * 1.1, 12)
        alone = self.simulate(self.folder / "ball.yaml", "particles.0.rows.0.mass=5")
        self.assertEqual((alone / "final.csv").read_bytes(), (self.out / rows[3]["run"] / "final.csv").read_bytes())
        (self.out / "report.html").unlink()
        self.scree("report", self.out)
        self.assertEqual(self.reported(), [row["run"] for row in rows])
        self.scree("report", self.out, "--out", self.out / "sweep.csv", "--force", status=2)

    def test_failed_runs_are_marked_and_the_others_go_on(self):
        press = {**FLOOR, "name": "press", "origin": [0, 0, 2]}
        self.write("ball.yaml", scene([BOUNCER], [], 3, walls=[FLOOR, press]))
        rows = self.sweep("--vary", "walls.press.motion.velocity=[0, 0, -1],fast,[0, 0, 1]", "--jobs", 1, "--set",
                          "collisions={type: hard-sphere, normal_restitution: 0.5}", status=1)
        self.assertEqual([(row["status"], row["time"]) for row in rows], [("failed", "")] * 2 + [("complete", 3)])
        self.assertEqual(rows[0]["error"].split(), summary(self.out / rows[0]["run"])["error"].split())
        self.assertIn("'velocity' must be", rows[1]["error"])
        self.assertIn("2 of 3 runs failed", self.last.stderr)
        self.assertEqual(len(self.reported()), 2)

    def test_a_resume_keeps_what_is_done_and_sees_what_has_changed(self):
        self.write("ball.csv", "x,y,z,radius,mass\n0,0,1,0.1,1\n")
        self.write("ball.yaml", scene([], [], 1, particles=[{"type": "file", "path": "ball.csv"}]))
        self.sweep("--vary", "seed=2")
        kept = (self.out / "seed=2/final.csv").stat()
        self.assertIn("holds a sweep already", self.sweep("--vary", "seed=1", status=2))
        self.assertEqual([row["time"] for row in self.sweep("--vary", "seed=1,2", "--resume")], [1, 1])
        self.assertEqual((self.out / "seed=2/final.csv").stat().st_mtime_ns, kept.st_mtime_ns)
        longer = ["--vary", "seed=2", "--set", "duration=2"]
        self.assertEqual(self.sweep(*longer, "--resume")[0]["time"], 2)
        self.write("ball.csv", "x,y,z,radius,mass\n0,0,2,0.1,1\n")
        self.assertIn("other physics", self.sweep(*longer, "--resume", status=1)[0]["error"])
        self.assertAlmostEqual(self.sweep(*longer, "--force")[0]["energy.final"], 4, 12)
        for name in "report.html", "sweep.csv":
            self.write(self.out / name, "mine")
            self.assertIn("not replaced", self.sweep(*longer, "--force", status=2))
            (self.out / name).unlink()

    def test_a_signal_leaves_it_resumable(self):
        self.write("ball.yaml", (SOURCE / "configs/gas.yaml").read_text())
        grid = ["--vary", "seed=1,2,3", "--jobs", 2, "--set", "particles.0.cells=2", "--set", "outputs=[]"]
        with subprocess.Popen(command("sweep", "ball.yaml", *grid, "--set", "duration=1e12"), cwd=self.folder,
                              stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as sweep:
            while len(list(self.out.glob("*/config.yaml"))) < 2 and sweep.poll() is None:
                time.sleep(0.01)
            sweep.send_signal(signal.SIGINT)
        self.assertEqual(sweep.returncode, 3)
        self.assertEqual([row["status"] for row in table(self.out / "sweep.csv")], ["stopped", "stopped", "waiting"])
        end = max(summary(self.out / f"seed={seed}")["time"] for seed in (1, 2)) + 1
        self.assertEqual([row["time"] for row in self.sweep(*grid, "--set", f"duration={end}", "--resume")], [end] * 3)

    def test_bad_usage_writes_nothing(self):
        for words, cause in (([], "at least one"), (["--vary", "seed"], "KEY=A,B,C"), (["--vary", "seed=1,"], "empty"),
                             (["--vary", "seed=1,1"], "twice"), (["--vary", "sede=1,2"], "seed"),
                             (["--vary", "seed=1", "--vary", "seed=2"], "varied twice"),
                             (["--vary", "seed=1", "--jobs", 0], "jobs")):
            self.assertIn(cause, self.sweep(*words, status=2))
        self.assertFalse((self.folder / "out").exists())


if __name__ == "__main__":
    unittest.main()
