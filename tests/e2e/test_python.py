"""The Python package."""
import contextlib
import importlib
import io
import os
import signal
import subprocess
import sys
import time
import unittest
from pathlib import Path
from unittest import mock

from arrays import np
from harness import SCREE, SOURCE, ScreeTest, on_one_core, summary, table
from scenes import AWKWARD, BOUNCER, FLOOR, scene

sys.path.insert(0, str(SOURCE / "sdk/python"))
os.environ.update(SCREE_PROGRAM=str(SCREE), PYTHONPATH=os.pathsep.join(sys.path[:1]))
scree = importlib.import_module("scree")


class Package(ScreeTest):
    def setUp(self):
        super().setUp()
        self.addCleanup(os.chdir, os.getcwd())
        os.chdir(self.folder)

    def test_arrays_go_in_and_come_out_to_the_bit(self):
        draw = np.random.default_rng(1)
        position, velocity = np.mgrid[:3, :3, :3].reshape(3, -1).T + draw.random((27, 3)) / 9, draw.normal(size=(27, 3))
        materials = ["7", AWKWARD.replace("/", ""), "=a"] * 9
        grains = scree.Particles(position=position, velocity=velocity, spin=[0, 0, 1], radius=1e-5, mass=np.float32(2),
                                 id=2**53 - 27 + np.arange(27), material=materials)
        outputs = [{"type": kind, "every": 0.5} for kind in ("xyz", "log", "povray")]
        run = scree.run({"particles": [grains], "duration": np.int64(9), "outputs": outputs},
                        set={"duration": 1, "outputs.3": {"type": "csv", "every": 0.25, "gzip": True}})
        self.assertEqual((run.folder, os.listdir()), (self.folder / "out/python-1", ["out"]))
        self.assertEqual(list(run.series), ["frames/*.xyz", "frames/*.csv.gz"])
        self.assertEqual(list(run.frames[1::2].times), [0.25, 0.75])
        for start in run.frames[0], run.series["frames/*.xyz"][0]:
            np.testing.assert_array_equal(start.vectors(), position)
            np.testing.assert_array_equal(start.vectors("v"), velocity)
            self.assertEqual((start["id"][-1], list(start["material"])), (2**53 - 1, materials))
        np.testing.assert_allclose(scree.load("out/python-1").final.vectors(), position + velocity, atol=1e-14)
        np.testing.assert_allclose(run.table("log")["kinetic"], [(velocity**2).sum()] * 3)
        again = scree.run({"particles": [run.final.where(slice(5))], "duration": 0})
        self.assertEqual(table(again.folder / "final.csv"), table(run.folder / "final.csv")[:5])
        (run.folder / "frames/000001.csv.gz").unlink()
        self.assertEqual((len(scree.load(run.folder).frames), len(run.frames[-1]["vx"])), (5, 27))

    def test_paths_count_from_the_working_directory(self):
        self.write("in/ball.csv", "x,y,z,radius,mass\n0,0,1,0.1,1\n")
        run = scree.run(scene([], [], 0.5, particles=[{"type": "file", "path": Path("in/ball.csv")}]), "a b", ranks=2)
        self.assertEqual((run.summary["ranks"], run.final["z"][0], len(run.frames)), (2, 0.75, 0))
        self.assertTrue(run.report().is_file())

    def test_errors_have_the_programs_words(self):
        press = {**FLOOR, "name": "press", "origin": [0, 0, 2], "motion": {"velocity": [0, 0, -1]}}
        crush = scene([BOUNCER], [], 3, walls=[FLOOR, press], collisions={"normal_restitution": 0.5})
        with self.assertRaises(scree.RunError) as caught:
            scree.run(crush, "crush")
        self.assertEqual(str(caught.exception), scree.load("crush").summary["error"])
        self.write("slip.yaml", {"duratoin": 1})
        with self.assertRaises(scree.InputError) as caught:
            scree.run("slip.yaml")
        self.assertEqual(f"scree: {caught.exception}\n", self.scree("run", "slip.yaml", status=2).stderr)
        for call, words in ((lambda: scree.check({"duratoin": 1}), "^config: .*'duration'"),
                            (lambda: scree.run(crush, "crush"), "holds a run already"),
                            (lambda: scree.load("crush").final, "failed run .* no final.csv"),
                            (lambda: scree.load("."), "not a run's folder"),
                            (lambda: scree.Particles(position=[[0, 0]]), "shape"),
                            (lambda: scree.Particles(position=np.eye(3), radius=[1, 2]), r"radius \(2,\)")):
            self.assertRaisesRegex(scree.InputError, words, call)
        with mock.patch.dict(os.environ, SCREE_PROGRAM="nowhere"):
            self.assertRaisesRegex(scree.Error, "SCREE_PROGRAM", scree.check, crush)

    def test_ctrl_c_leaves_a_resumable_run(self):
        """From a terminal it reaches all the processes, and from a notebook only Python."""
        for ranks, send in (1, os.killpg), (1, os.kill), (2, os.killpg):
            call = (f"scree.run({str(SOURCE / 'configs/gas.yaml')!r}, 'out{ranks}{send.__name__}', ranks={ranks}, "
                    "resume=True, set={'particles.0.cells': 2, 'outputs': [], 'duration': %r})")
            out = self.folder / f"out{ranks}{send.__name__}"
            script = f"import signal, scree; signal.signal(2, signal.default_int_handler); {call % 1e12}"
            with subprocess.Popen([*on_one_core(), sys.executable, "-c", script], stderr=subprocess.PIPE, text=True,
                                  start_new_session=True) as python:
                while not (out / "config.yaml").exists() and python.poll() is None:
                    time.sleep(0.01)
                send(python.pid, signal.SIGINT)
                self.assertRegex(python.stderr.read(), "KeyboardInterrupt: stopped by a signal")
            end = summary(out)["time"] + 1
            self.assertEqual(summary(out)["status"], "stopped")
            self.assertEqual(eval(call.replace("ranks=2", "ranks=1") % end).summary["time"], end)

    def test_a_sweep_with_a_failed_run(self):
        with self.assertWarnsRegex(UserWarning, "1 of 3"), contextlib.redirect_stderr(io.StringIO()):
            sweep = scree.sweep(scene([BOUNCER], [], 1), {"duration": np.array([0.5, -1, 0.25])})
        np.testing.assert_array_equal(sweep.table["time"], [0.5, np.nan, 0.25])
        self.assertEqual({row: run.final["vz"][0] for row, run in sweep.runs.items()}, {0: -1, 2: -0.5})

    def test_the_example_ends_in_a_figure(self):
        subprocess.run([sys.executable, SOURCE / "sdk/examples/pressure.py"], check=True)
        self.assertGreater((self.folder / "pressure.png").stat().st_size, 10000)
        rows = scree.load_sweep("out/pressure").table
        phi = rows["profile.packing"]
        np.testing.assert_allclose(rows["profile.pressure"] / 0.256, (1 + phi + phi**2 - phi**3) / (1 - phi)**3, 0.03)


if __name__ == "__main__":
    unittest.main()
