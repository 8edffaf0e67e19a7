"""Stopped, killed and lengthened runs end with the bytes of one that was never interrupted."""
import os
import random
import resource
import shutil
import signal
import subprocess
import time
import unittest
from pathlib import Path

from building import bootstrap_without_build
from harness import SOURCE, ScreeTest, command, summary, table
from random_scenes import random_scene, results

# `make check-kills` sets this to 50.
KILLS = int(os.environ.get("SCREE_KILLS", "3"))

GAS = SOURCE / "configs/gas.yaml"
OUTPUTS = "outputs=[{type: log, every: 0.11}, {type: csv, every: 0.7}, {type: forces, every: 0.2}]"


def contents(folder):
    """The results, and every frame and log."""
    names = sorted(str(path.relative_to(folder)) for path in folder.rglob("*.csv*"))
    return results(folder, *names)


def family(pid):
    """A launcher and the ranks under it, which have process groups of their own."""
    try:
        children = Path(f"/proc/{pid}/task/{pid}/children").read_text().split()
    except OSError:
        children = []
    return [pid] + [member for child in children for member in family(int(child))]


class Resume(ScreeTest):
    def words(self, config, *settings):
        path = config if isinstance(config, Path) else self.write("scene.yaml", config)
        return ["run", path, "--quiet", "--out", self.folder / "out", *(w for s in settings for w in ("--set", s))]

    def start(self, words, **options):
        """Returns once the run has written a checkpoint of its own."""
        marker = self.folder / "out/checkpoint.scree"
        before = marker.stat().st_mtime_ns if marker.exists() else None
        process = subprocess.Popen(command(*words, **options), stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        self.addCleanup(process.wait)
        self.addCleanup(process.kill)
        while process.poll() is None:
            try:
                if marker.stat().st_mtime_ns != before:
                    break
            except OSError:
                pass
            time.sleep(0.002)
        return process

    def kill(self, process):
        members = family(process.pid)
        for pid in reversed(members):
            try:
                os.kill(pid, signal.SIGKILL)
            except ProcessLookupError:
                pass
        process.wait()
        # A rank holds the folder's lock until it is really gone.
        subprocess.run(["flock", self.folder / "out/.scree-files", "true"], check=True, timeout=60)

    def test_killed_at_random_moments(self):
        rng = random.Random(1)
        drum = (SOURCE / "tests/data/drum.yaml", "duration=6e-4", "checkpoint.every=3.9e-5",
                "outputs=[{type: log, every: 2.1e-5}, {type: csv, every: 1.5e-4}, {type: slope, every: 9e-5}]")
        runs = [(GAS, "duration=8", "checkpoint.every=0.5", OUTPUTS), drum]
        began = time.monotonic()
        wanted = [contents(self.simulate(*run)) for run in runs]
        span = (time.monotonic() - began) / len(runs)
        killed = 0
        for attempt in range(10 * KILLS):
            shutil.rmtree(self.folder / "out", ignore_errors=True)
            words = self.words(*runs[attempt % 2])
            process = self.start(words, ranks=rng.choice([1, 1, 2]))
            time.sleep(rng.uniform(0, 0.7 * span))
            self.kill(process)
            killed += not (self.folder / "out/summary.json").exists()
            self.scree(*words, "--resume", ranks=rng.choice([1, 2, 3]))
            self.assertEqual(contents(self.folder / "out"), wanted[attempt % 2])
            if killed == KILLS:
                break
        self.assertEqual(killed, KILLS)

    def test_signals_stop_with_a_checkpoint(self):
        out = self.folder / "out"
        endless = self.words(GAS, "duration=1e6", "checkpoint.every=0.5", OUTPUTS)
        for number, ranks in ((signal.SIGINT, 1), (signal.SIGTERM, 2)):
            process = self.start([*endless, "--resume"], ranks=ranks)
            self.assertIn("another run", self.scree(*endless, "--force", status=2).stderr)
            process.send_signal(number)
            self.assertEqual(process.wait(), 3)
            self.assertEqual(summary(out)["status"], "stopped")
        duration = f"duration={summary(out)['time'] + 1}"
        self.scree(*self.words(GAS, duration, OUTPUTS), "--resume")
        self.assertEqual(contents(out), contents(self.simulate(GAS, duration, OUTPUTS)))

    def test_the_bootstrap_passes_a_signal_on(self):
        copy = bootstrap_without_build(self.folder)
        process = self.start(self.words(GAS, "duration=1e6", "checkpoint.every=0.5"), program=copy)
        process.terminate()
        self.assertEqual(process.wait(), 3)
        self.assertEqual(summary(self.folder / "out")["status"], "stopped")

    def test_a_longer_duration(self):
        for seed in range(12):
            with self.subTest(seed=seed):
                shutil.rmtree(self.folder / "out", ignore_errors=True)
                scene = random_scene(seed, count=60, duration=6, folder=self.folder)
                for duration in (1.234, 3, 6):
                    self.scree(*self.words(scene, f"duration={duration}", OUTPUTS), "--resume")
                self.assertEqual(contents(self.folder / "out"), contents(self.simulate(scene, OUTPUTS)))

    def test_other_physics_is_refused_by_name(self):
        self.scree(*self.words(GAS, "duration=0.2"))
        before = contents(self.folder / "out")
        for setting, cause in (("collisions.normal_restitution=0.5",
                                "collisions.normal_restitution was 1, and is now 0.5"),
                               ("fields=[{type: uniform, acceleration: [0, 0, 1]}]", "fields"),
                               ("duration=0.1", "beyond the duration")):
            self.assertIn(cause, self.scree(*self.words(GAS, setting), "--resume", status=2).stderr)
        self.assertIn("--force", self.scree(*self.words(GAS), status=2).stderr)
        self.assertEqual(contents(self.folder / "out"), before)

    def test_a_step_that_has_begun_is_not_cut_short(self):
        row = {"position": [0, 0, 0], "velocity": [1, 0, 0], "radius": 0.5, "mass": 1}
        scene = {"particles": [{"type": "list", "rows": [row]}], "integrator": {"type": "leapfrog", "step": 1},
                 "checkpoint": {"every": 2.25}, "duration": 4}
        self.scree(*self.words(scene))
        (self.folder / "out/checkpoint.scree").unlink()
        refusal = self.scree(*self.words(scene, "duration=2.5"), "--resume", status=2)
        self.assertIn("a step that ends at time 3", refusal.stderr)

    def test_an_edited_input_of_the_same_size_is_refused(self):
        words = self.words("particles: [{type: file, path: one.csv}]\nduration: 1\n")
        self.write("one.csv", "x,y,z,radius,mass\n0,0,1,1,1\n")
        self.scree(*words)
        self.write("one.csv", "x,y,z,radius,mass\n0,0,2,1,1\n")
        self.assertRegex(self.scree(*words, "--resume", status=2).stderr, "checksum .* one.csv")
        self.write("one.csv", "x,y,z,radius,mass\n0,0,1,1,1\n")
        self.scree(*words, "--resume", ranks=2)

    def test_every_released_format_resumes(self):
        stored = sorted((SOURCE / "tests/data/checkpoints").iterdir())
        self.assertTrue(stored)
        for folder in stored:
            out = self.folder / "out"
            shutil.rmtree(out, ignore_errors=True)
            self.write("out/checkpoint.scree", (folder / "checkpoint.scree").read_bytes())
            self.scree(*self.words(folder / "scene.yaml"), "--resume")
            self.assertEqual(sorted(path.stem for path in (out / "frames").iterdir()), ["000002", "000003"])
            whole = self.simulate(folder / "scene.yaml")
            for key in ("particles", "collisions", "walls"):
                self.assertEqual(summary(out)[key], summary(whole)[key])
            for name, value in summary(whole)["measurements"]["forces"].items():
                self.assertAlmostEqual(summary(out)["measurements"]["forces"][name], value, delta=1e-9)
            for row, wanted in zip(table(out / "final.csv"), table(whole / "final.csv"), strict=True):
                for column, value in wanted.items():
                    self.assertAlmostEqual(row[column], value, delta=1e-9)

    def test_a_damaged_checkpoint_gives_way_to_the_earlier(self):
        words = self.words(GAS, "duration=1", "checkpoint.every=0.3", OUTPUTS)
        self.scree(*words)
        wanted = contents(self.folder / "out")
        newest = self.folder / "out/checkpoint.scree"
        for damage in (lambda data: data[:len(data) // 2],
                       lambda data: data[:-99] + bytes([data[-99] ^ 1]) + data[-98:],
                       lambda data: data[:40] + b"?" + data[41:]):
            newest.write_bytes(damage(newest.read_bytes()))
            self.assertIn("checkpoint.scree is damaged", self.scree(*words, "--resume").stderr)
            self.assertEqual(contents(self.folder / "out"), wanted)
        for path in (self.folder / "out").glob("*.scree"):
            path.write_bytes(b"")
        self.assertIn("no good checkpoint", self.scree(*words, "--resume", status=2).stderr)
        self.assertEqual(contents(self.folder / "out"), wanted)

    def test_a_failed_write_keeps_what_was_written(self):
        settings = ("duration=1", "checkpoint.every=0.3", "outputs=[{type: csv, from: 0.5, every: 0.2}]")
        words = self.words(GAS, *settings)

        def room_for_a_checkpoint_but_no_frame():
            resource.setrlimit(resource.RLIMIT_FSIZE, (520_000, 520_000))

        full = subprocess.run(command(*words), preexec_fn=room_for_a_checkpoint_but_no_frame, capture_output=True,
                              text=True, check=False)
        self.assertEqual(full.returncode, 1)
        self.assertRegex(full.stderr, "cannot write .*000000.csv: File too large")
        self.assertEqual(summary(self.folder / "out")["status"], "failed")
        self.scree(*words, "--resume")
        self.assertEqual(contents(self.folder / "out"), contents(self.simulate(GAS, *settings)))

    def test_force_removes_only_the_runs_own_files(self):
        self.scree(*self.words(GAS, "duration=1", OUTPUTS))
        notes = self.write("out/frames/notes.txt", "mine")
        self.scree("report", "out")
        self.scree(*self.words(GAS, "duration=0.1", "outputs=[]"), "--force")
        self.assertEqual([path.name for path in (self.folder / "out").rglob("*.csv")], ["final.csv"])
        self.assertEqual(notes.read_text(), "mine")
        self.assertFalse((self.folder / "out/report.html").exists())


if __name__ == "__main__":
    unittest.main()
