"""A plugin that crashes is named, and a second Ctrl-C ends one that hangs."""
import itertools
import os
import resource
import signal
import subprocess
import tempfile
import time
import unittest
from pathlib import Path

from building import KINDS, bootstrap_without_build, build_plugin
from harness import SCREE, SOURCE, ScreeTest, command, summary

BALL = {"type": "list", "rows": [{"position": [0, 0, 1], "velocity": [0, 0, -1], "radius": 0.1, "mass": 1}]}
DROP = {"particles": [BALL], "walls": [{"type": "plane", "normal": [0, 0, 1]}], "duration": 2,
        "integrator": {"type": "leapfrog", "step": 0.01}}
ENTRY = {"type": "crashing"}
USES = {"wall": {"walls": [ENTRY]}, "collision": {"collisions": ENTRY}, "integrator": {"integrator": ENTRY},
        "field": {"fields": [ENTRY]}, "source": {"particles": [BALL, ENTRY]},
        "output": {"outputs": [{**ENTRY, "every": 1}]}}

# Longer than the time within which two signals count as one.
PAUSE = 0.6


class Crashes(ScreeTest):
    @classmethod
    def setUpClass(cls):
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        scratch = tempfile.TemporaryDirectory(prefix="scree-crashing-")
        cls.addClassCleanup(scratch.cleanup)
        cls.plugins = Path(scratch.name)
        for kind in KINDS:
            build_plugin(SOURCE / "tests/sdk/crashing.c", cls.plugins / kind, "crashing", kind)

    def start(self, kind, when, how, **options):
        self.runs += 1
        self.out = self.folder / f"out{self.runs}"
        config = self.write("scene.yaml", {**DROP, **USES[kind], "plugin_path": [str(self.plugins / kind)]})
        process = subprocess.Popen(
            command("run", config, "--quiet", "--out", self.out, **options), cwd=self.folder, text=True,
            env={**os.environ, "WHEN": when, "HOW": how}, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT, start_new_session=True)
        self.addCleanup(process.wait)
        self.addCleanup(self.write, "released", "")
        return process

    def end(self, process):
        said = process.communicate(timeout=60)[0]
        return process.returncode, said

    def signalled(self, number, **options):
        """A run that hangs, and has had one signal, sent to its whole group as a terminal does."""
        for name in ("lingering", "released"):
            (self.folder / name).unlink(missing_ok=True)
        process = self.start("collision", "call", "hang", **options)
        while process.poll() is None and not (self.folder / "lingering").exists():
            time.sleep(0.005)
        os.killpg(process.pid, number)
        time.sleep(PAUSE)
        return process

    def launchers(self):
        return [{"program": SCREE}, {"program": bootstrap_without_build(self.folder)}, {"ranks": 2}]

    def test_every_kind_at_every_moment(self):
        for kind in KINDS:
            for when in ("load", "init", "call", "destroy"):
                with self.subTest(kind=kind, when=when):
                    status, said = self.end(self.start(kind, when, "null"))
                    self.assertEqual(status, -signal.SIGSEGV, said)
                    self.assertIn(f"in the {kind} plugin 'crashing', at {self.plugins / kind}/crashing.so+0x", said)

    def test_every_way_to_crash(self):
        for how in ("library", "overflow", "abort", "trap", "exit"):
            for when, ranks in (("load", 1), ("call", 1), ("call", 2)):
                with self.subTest(how=how, when=when, ranks=ranks):
                    status, said = self.end(self.start("wall", when, how, ranks=ranks))
                    self.assertNotIn(status, (0, 2, 3) if ranks == 1 else (0,), said)
                    self.assertIn("in the wall plugin 'crashing'", said)
                    self.assertNotIn("leapfrog", said)

    def test_without_a_stack_the_loaded_plugins_are_listed(self):
        status, said = self.end(self.start("wall", "call", "jump"))
        self.assertEqual(status, -signal.SIGSEGV, said)
        self.assertIn("the wall plugin 'crashing'", said)
        self.assertNotIn("in the integrator plugin", said)

    def test_a_second_signal_ends_a_hang(self):
        for options, number in itertools.product(self.launchers(), (signal.SIGINT, signal.SIGTERM)):
            with self.subTest(options, signal=number):
                process = self.signalled(number, **options)
                self.assertIsNone(process.poll())
                os.killpg(process.pid, number)
                status, said = self.end(process)
                if "ranks" in options and number == signal.SIGINT:
                    # The launcher kills the ranks. A race of its own then decides its status, which may be 0.
                    self.assertIn("cleaning up processes", said)
                else:
                    self.assertNotIn(status, (0, 3), said)
                    self.assertIn("second signal in the collision plugin 'crashing'", said)

    def test_one_ctrl_c_still_stops_with_a_checkpoint(self):
        for options in self.launchers():
            with self.subTest(options):
                process = self.signalled(signal.SIGINT, **options)
                self.write("released", "")
                status, said = self.end(process)
                self.assertEqual((status, summary(self.out)["status"]), (3, "stopped"), said)


if __name__ == "__main__":
    unittest.main()
