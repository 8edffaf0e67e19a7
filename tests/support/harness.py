"""What the end-to-end tests share: the built program, a scratch folder, and readers of results."""
import csv
import ctypes
import json
import os
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

SOURCE = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("SCREE_BUILD", SOURCE / "build")).resolve()
SCREE = BUILD / "scree"


def command(*arguments, ranks=1, program=SCREE):
    launcher = ["mpiexec.mpich", "-n", str(ranks)] if ranks > 1 else []
    return [*launcher, str(program), *map(str, arguments)]


def on_one_core():
    """A prefix that keeps ranks to this test's own core, while make runs other tests on the rest.

    Ranks that seem to have a core each spin as they wait, even for one that another test has displaced."""
    if not any(flag.startswith("-j") for flag in os.environ.get("MAKEFLAGS", "").split()):
        return []
    return ["taskset", "-c", str(ctypes.CDLL(None).sched_getcpu())]


def table(path):
    """The rows of a CSV file, with numbers as floats."""

    def value(text):
        try:
            return float(text)
        except ValueError:
            return text

    with open(path, newline="", encoding="utf-8") as file:
        return [{key: value(text) for key, text in row.items()} for row in csv.DictReader(file)]


def summary(folder):
    return json.loads((folder / "summary.json").read_text())


def first_difference(first, second):
    """Where two unequal values first differ, and what each has there."""
    kind = type(first) if type(first) is type(second) else None
    if kind in (str, bytes):
        at = len(os.path.commonprefix([first, second]))
        line = first.count("\n" if kind is str else b"\n", 0, at) + 1
        around = slice(max(at - 40, 0), at + 40)
        return f" line {line}: {first[around]!r} != {second[around]!r}"
    if kind in (list, tuple):
        return first_difference(dict(enumerate(first)), dict(enumerate(second)))
    for key in {**first, **second} if kind is dict else ():
        if key not in first or key not in second:
            return f"[{key!r}]: " + " != ".join(f"{side[key]!r:.80}" if key in side else "nothing"
                                                for side in (first, second))
        if first[key] is not second[key] and first[key] != second[key]:
            return f"[{key!r}]" + first_difference(first[key], second[key])
    return f": {first!r:.80} != {second!r:.80}"


class ScreeTest(unittest.TestCase):
    def assertEqual(self, first, second, msg=None):
        """Long values get no diff, since difflib can take hours over them."""
        if not first == second and len(repr((first, second))) > 2000:
            self.fail(f"first difference at {first_difference(first, second).lstrip()}" + (f" : {msg}" if msg else ""))
        super().assertEqual(first, second, msg)

    def setUp(self):
        name = f"{Path(sys.argv[0]).stem}.{self._testMethodName}"
        if any(name.startswith(start) for start in os.environ.get("SCREE_SKIP", "").split()):
            self.skipTest("named in SCREE_SKIP")
        scratch = tempfile.TemporaryDirectory(prefix="scree-test-")
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name)
        self.runs = 0

    def write(self, name, content):
        """Writes text, bytes, or a dict as JSON, which is YAML too."""
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        if isinstance(content, dict):
            content = json.dumps(content, indent=1)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    def scree(self, *arguments, status=0, ranks=1, env=None, program=SCREE):
        """Runs the program in the scratch folder, away from the user's own settings."""
        own = {"XDG_CONFIG_HOME": str(self.folder / "xdg"), "SCREE_PLUGIN_PATH": ""}
        prefix = on_one_core() if ranks > 1 else []
        result = subprocess.run(
            prefix + command(*arguments, ranks=ranks, program=program), cwd=self.folder, capture_output=True,
            text=True, errors="replace", env={**os.environ, **own, **(env or {})}, timeout=600,
            check=False)
        self.assertEqual(result.returncode, status, result.stdout + result.stderr)
        return result

    def simulate(self, config, *settings, **options):
        """Runs a config (a path, YAML text or a dict) with --set overrides. Returns its folder."""
        self.runs += 1
        path = config if isinstance(config, Path) else self.write(f"run{self.runs}.yaml", config)
        out = self.folder / f"out{self.runs}"
        overrides = [word for setting in settings for word in ("--set", setting)]
        self.last = self.scree("run", path, "--quiet", "--out", out, *overrides, **options)
        return out
