"""Scree replaces only what it can prove it wrote, never an input, and refuses before it touches anything."""
import os
import random
import shutil
import subprocess
import time
import unittest

from building import build_plugin, shell
from harness import SOURCE, ScreeTest, command, summary, table

SEEDS = range(int(os.environ.get("SCREE_SEQUENCES", "10")))

CSV = {"type": "csv", "every": 0.5}
LOG = {"type": "log", "every": 0.25}
GAS = {"periodic": {axis: [0, 7.6] for axis in "xyz"}, "duration": 2, "outputs": [CSV, LOG],
       "particles": [{"type": "lattice", "cells": 3, "radius": 0.5, "mass": 1, "temperature": 1}]}
BOUNCE = {"fields": [{"type": "uniform", "acceleration": [0, 0, -9.81]}], "duration": 4,
          "walls": [{"name": "floor", "type": "plane", "normal": [0, 0, 1]}],
          "particles": [{"type": "list", "rows": [{"position": [0, 0, 0.2], "radius": 0.1, "mass": 1}]}]}
STORED_SCENE = SOURCE / "tests/data/checkpoints/1/scene.yaml"

# An output that tells nothing of its files in its manifest.
STRANGER = """
#include <scree/scree.h>
static bool observe(void *self, ScreeFrame *frame, ScreeWriter *writer) {
    FILE *log = writer->log_file(writer, "diary.txt", NULL);
    FILE *file = log ? writer->frame_file(writer, "txt") : NULL;
    return file && fprintf(log, "%g\\n", frame->time) > 0 && fputs("MARK", file) >= 0;
}
static const ScreeOutput output = {.size = sizeof output, .observe = observe};
const ScreePlugin scree_plugin = {SCREE_PLUGIN_HEAD, .kind = SCREE_OUTPUT, .name = "diary", .table = &output};
"""


def snapshot(folder):
    return {str(path.relative_to(folder)): os.readlink(path) if path.is_symlink() else path.read_bytes()
            for path in folder.rglob("*") if path.is_symlink() or path.is_file()}


def results(folder):
    return {name: data for name, data in snapshot(folder).items() if name.endswith((".csv", ".txt", ".vtp", ".pvd"))}


class FolderTest(ScreeTest):
    def setUp(self):
        super().setUp()
        self.out = self.folder / "out"

    def go(self, *flags, status=0, ranks=1, scene=GAS, **changes):
        config = self.write("scene.yaml", {**scene, **changes})
        return self.scree("run", config, "--out", "out", *flags, status=status, ranks=ranks)

    def refuses(self, cause, *flags, **changes):
        before = snapshot(self.out)
        self.assertRegex(self.go(*flags, status=2, **changes).stderr, cause)
        self.assertEqual(snapshot(self.out), before)

    def assert_kept(self, before):
        now = snapshot(self.out)
        self.assertEqual([name for name in before if now.get(name) != before[name]], [])

    def frames(self):
        return {name: data for name, data in snapshot(self.out).items() if name.startswith("frames/")}

    def times(self, name):
        return [row["time"] for row in table(self.out / name)]


class Strangers(FolderTest):
    def test_a_file_in_the_way_is_refused_up_front(self):
        outputs = [CSV, LOG, {"type": "vtk", "every": 1}, {"type": "xyz", "folder": "a/b", "gzip": True}]
        for name in ("config.yaml", "summary.json", "final.csv", "frame-times.csv", "checkpoint.scree",
                     "checkpoint-earlier.scree", "log.csv", "log.plots.json", "vtk-walls.pvd", "frames", "a",
                     "frames/000004.csv", "frames/000002.walls.vtp", "a/b/000100.xyz.gz"):
            for flags in ([], ["--force"], ["--resume"]):
                with self.subTest(name=name, flags=flags):
                    shutil.rmtree(self.out, ignore_errors=True)
                    self.write(f"out/{name}", "mine")
                    self.refuses(f"out/{name}", *flags, outputs=outputs)

    def test_other_files_are_no_obstacle(self):
        for name in ("report.html", "final.csv.part", "checkpoint.scree.part", "checkpoint.scree.damaged",
                     "log-old.csv", "frames/000005.csv", "frames/000000.png", "frames/000001.csv.part"):
            self.write(f"out/{name}", "mine")
        before = snapshot(self.out)
        self.go()
        self.write("out/checkpoint.scree", "damaged")
        self.go("--force", checkpoint={"every": 0.7})
        self.go("--resume")
        self.assert_kept(before)
        self.assertEqual((self.out / "checkpoint.scree.damaged-2").read_text(), "damaged")

    def test_an_edited_result_is_the_users(self):
        self.go()
        for name in ("config.yaml", "summary.json", "final.csv", "log.csv", "frame-times.csv", "frames/000004.csv"):
            path = self.out / name
            old = path.read_bytes()
            for edited in (old + b"# mine\n", old[:-2] + b"?\n"):
                path.write_bytes(edited)
                for flag in ("--force", "--resume"):
                    self.refuses(f"{name}: it has changed", flag)
            path.write_bytes(old)
        self.go("--force")

    def test_nothing_is_written_through_a_link(self):
        self.go()
        for name in ("final.csv", "log.csv", "checkpoint.scree", ".scree-files"):
            (self.out / name).rename(self.folder / "kept")
            (self.out / name).symlink_to(self.folder / "kept")
            for flag in ("--force", "--resume"):
                self.refuses(name, flag)
            (self.folder / "kept").replace(self.out / name)
        os.link(self.out / "log.csv", self.folder / "kept")
        kept = (self.folder / "kept").read_bytes()
        self.refuses("log.csv: .*hard link", "--resume", duration=3)
        self.go("--force", duration=3)
        self.assertEqual((self.folder / "kept").read_bytes(), kept)

    def test_frames_may_go_to_a_linked_folder(self):
        (self.folder / "disk").mkdir()
        self.out.mkdir()
        (self.out / "frames").symlink_to(self.folder / "disk")
        self.go()
        self.go("--force", duration=1)
        self.assertEqual(len(list((self.folder / "disk").iterdir())), 3)

    def test_an_input_is_never_replaced(self):
        self.go()
        (self.folder / "link.csv").symlink_to(self.out / "final.csv")
        for path in ("out/final.csv", "out/frames/000001.csv", "link.csv"):
            source = [{"type": "file", "path": path}]
            self.refuses("own inputs", "--force", particles=source)
            self.refuses("own inputs", "--force", particles=[], duration=1,
                         stages=[{"duration": 2}, {"duration": 1, "particles": source}])
        os.link(self.out / "final.csv", self.folder / "second.csv")
        self.go("--force", particles=[{"type": "file", "path": "second.csv"}])

    def test_a_config_in_the_folder_runs_and_stays(self):
        self.write("out/config.yaml", "# my notes\nduration: 1\n")
        before = snapshot(self.out)
        for flags in ([], ["--force"], ["--resume", "--set", "duration=3"]):
            self.scree("run", "out/config.yaml", "--out", "out", *flags)
            self.assert_kept(before)
        self.assertIn("duration: 3", (self.out / "config-as-run.yaml").read_text())
        shutil.rmtree(self.out)
        self.go()
        before = {"config.yaml": (self.out / "config.yaml").read_bytes()}
        self.scree("run", "out/config.yaml", "--out", "out", "--force", "--set", "duration=1")
        self.assert_kept(before)
        self.go("--force")
        self.assertFalse((self.out / "config-as-run.yaml").exists())


class Resuming(FolderTest):
    def test_another_output_may_not_take_the_place_of_one(self):
        self.go()
        self.refuses("'snap' would replace out/frames/00000.*`folder`", "--resume", duration=4,
                     outputs=[{**CSV, "name": "snap"}])
        self.refuses("log.*`name`", "--resume", duration=4, outputs=[{"type": "forces", "name": "log"}])
        self.go("--resume", duration=3, outputs=[])
        self.refuses("log.*`name`", "--resume", duration=4, outputs=[LOG])

    def test_a_dropped_or_moved_output_keeps_all_that_it_wrote(self):
        for outputs in ([], [{**CSV, "folder": "other"}], [{**CSV, "gzip": True}]):
            self.go("--force")
            before = {**self.frames(), "log.csv": (self.out / "log.csv").read_bytes()}
            listed = (self.out / "frame-times.csv").read_text()
            for duration in (3, 4):
                self.go("--resume", duration=duration, outputs=outputs)
                self.assert_kept(before)
                self.assertTrue((self.out / "frame-times.csv").read_text().startswith(listed))

    def test_new_times_begin_where_the_run_had_got(self):
        for integrator in ({"type": "ballistic"}, {"type": "leapfrog", "step": 1}):
            self.go("--force", integrator=integrator)
            before = self.frames()
            self.go("--resume", ranks=2, integrator=integrator, duration=4,
                    outputs=[{**CSV, "every": 0.75}, {**LOG, "every": 1}])
            self.assert_kept(before)
            self.assertEqual(self.times("frame-times.csv"), [0, 0.5, 1, 1.5, 2, 2.25, 3, 3.75])
            self.assertEqual(self.times("log.csv"), [i / 4 for i in range(9)] + [3, 4])

    def test_a_shortened_file_is_refused_and_a_missing_one_named(self):
        for name, length in (("log.csv", 700), ("log.csv", 0), ("frames/000001.csv", 0), ("frames/000001.csv", 99)):
            self.go("--force")
            os.truncate(self.out / name, length)
            self.refuses(f"{name}: .*move it away", "--resume", duration=3)
            (self.out / name).unlink()
            self.assertIn(name, self.go("--resume", duration=3).stderr)

    def test_an_average_never_mixes_settings(self):
        def forces(settle, **keys):
            return {"scene": BOUNCE, "outputs": [{"type": "forces", "every": 0.1, "settle": settle, **keys}]}

        for old, new in ((0, 5), (3, 1), ("auto", 2), (5, "auto"), (5, 1)):
            self.go("--force", **forces(old))
            self.refuses(f"settle was {old}, and is now {new}; .*`name`", "--resume", duration=6, **forces(new))
        self.assertIn("from t = 4.5:", self.go("--resume", duration=6, **forces(4.5)).stdout)
        self.assertIn("from t = 7:", self.go("--resume", duration=8, **forces(7, name="late")).stdout)

    def test_a_run_with_no_checkpoint_keeps_its_frames(self):
        self.go()
        wanted = results(self.out)
        for path in [*self.out.glob("*.scree"), self.out / "final.csv"]:
            path.unlink()
        self.refuses("other outputs", "--resume", outputs=[LOG])
        self.go("--resume")
        self.assertEqual(results(self.out), wanted)

    def test_a_strangers_output_and_its_changed_binary(self):
        def build(mark):
            build_plugin(self.write("diary.c", STRANGER.replace("MARK", mark)), self.folder / "mine", "diary", "output")

        diary = {"type": "diary", "every": 0.5}
        scene = {**GAS, "plugin_path": ["mine"], "outputs": [diary, LOG]}
        build("a")
        self.write("out/diary.txt", "mine")
        self.assertIn("diary.txt", self.go(scene=scene, status=1).stderr)
        self.assert_kept({"diary.txt": b"mine"})
        (self.out / "diary.txt").unlink()
        self.go("--force", scene=scene)
        self.assertNotIn("changed", self.go("--resume", scene=scene, duration=3, outputs=[diary]).stderr)
        self.assertEqual((self.out / "diary.txt").read_text().split(), "0 0.5 1 1.5 2 2.5 3".split())
        self.assertEqual(self.times("frame-times.csv"), [i / 2 for i in range(7)])
        build("b")
        self.assertRegex(self.go("--resume", scene=scene, duration=4, outputs=[diary]).stderr,
                         "plugin 'diary' .*diary.so.* has changed")
        self.go("--resume", scene=scene, duration=5, outputs=[{**diary, "name": "other"}], status=1)
        self.assert_kept({"frames/000000.txt": b"a"})

    def test_folders_of_release_1(self):
        longer = ("--set", "stages.second.duration=4")
        wanted = table(self.simulate(STORED_SCENE, longer[1]) / "frame-times.csv")

        def restore():
            shutil.rmtree(self.out, ignore_errors=True)
            shutil.copytree(SOURCE / "tests/data/folders/1", self.out, copy_function=shutil.copyfile)
            for path in (self.out, self.out / "frames"):
                path.chmod(0o755)

        def run(*words, **options):
            return self.scree("run", STORED_SCENE, "--out", "out", *words, **options)

        for flag in ("--resume", "--force"):
            restore()
            run(flag, *longer)
            self.assertEqual(table(self.out / "frame-times.csv"), wanted)
            run("--force")
        restore()
        before = self.frames()
        self.assertIn("settle", run("--resume", "--set", "outputs.forces.settle=1", status=2).stderr)
        run("--resume", *longer, "--set", "outputs=[]")
        self.assert_kept(before)
        for name, flag, text in (("config.yaml", "--force", "seed: 1 # mine\n"), ("final.csv", "--force", "mine"),
                                 ("frames/000001.csv", "--resume", "")):
            restore()
            self.write(f"out/{name}", text)
            self.assertIn(name, run(flag, status=2).stderr)

    def test_a_copy_without_the_hidden_file(self):
        self.go(outputs=[LOG], checkpoint={"every": 0.7})
        (self.out / ".scree-files").unlink()
        self.go("--resume", outputs=[LOG], duration=3)
        (self.out / "checkpoint.scree").unlink()
        self.go("--resume", outputs=[LOG], duration=4)
        self.assertEqual(self.times("log.csv"), [i / 4 for i in range(17)])

    def test_absurd_intervals_are_refused_with_their_count(self):
        self.refuses(r"2e\+300 checkpoints", checkpoint={"every": 1e-300})
        self.refuses(r"2e\+09 frames", outputs=[{**CSV, "every": 1e-9}])
        self.refuses(r"2e\+09 rows", outputs=[{**LOG, "every": 1e-9}])
        self.scree("check", "scene.yaml", status=2)
        self.go(outputs=[{"type": "csv"}])
        self.refuses(r"5e\+07 frames", "--resume", outputs=[{"type": "csv"}], duration=1e6)

    def preload(self, source):
        shell("cc", "-shared", "-fPIC", "-D_GNU_SOURCE", self.write("shim.c", source), "-o", self.folder / "shim.so")
        return {"LD_PRELOAD": str(self.folder / "shim.so"), "ASAN_OPTIONS": "verify_asan_link_order=0"}

    def test_a_file_system_without_locks_or_attributes(self):
        env = self.preload("#include <errno.h>\nint flock() { errno = ENOSYS; return -1; }\n"
                           "int setxattr() { errno = ENOTSUP; return -1; }\n")
        done = self.scree("run", self.write("scene.yaml", GAS), "--out", "out", env=env)
        self.assertIn("cannot be locked (flock", done.stderr)
        for _ in range(2):
            self.scree("convert", "out/final.csv", "a.xyz", env=env)

    def test_a_checkpoint_comes_after_all_that_it_relies_on(self):
        env = self.preload('#include <stdio.h>\n#include <unistd.h>\nint fsync(int file) {\n'
                           'char link[64], path[4096] = ""; sprintf(link, "/proc/self/fd/%d", file);\n'
                           'return readlink(link, path, 4095) < 0 || puts(path) < 0; }\n')
        synced = self.scree("run", self.write("scene.yaml", GAS), "--out", "out", "--quiet", env=env).stdout
        *before, checkpoint, after = [os.path.relpath(line, self.out.resolve()) for line in synced.splitlines()]
        self.assertLessEqual({"frames/000000.csv", "frames/000003.csv", "frames", "log.csv", "frame-times.csv",
                              ".scree-files", ".", ".."}, set(before))
        self.assertEqual((checkpoint[-5:], after), (".part", "."))


class LoneFiles(FolderTest):
    def test_each_command_replaces_its_own_file_only(self):
        self.go()
        for *words, name in (("convert", "out/final.csv", "a.xyz"), ("check", "scene.yaml", "--picture", "a.png"),
                             ("report", "out", "--out", "a.html")):
            path = self.write(name, "mine")
            for _ in range(2):
                mine = path.read_bytes()
                self.assertIn("--force", self.scree(*words, name, status=2).stderr)
                self.assertEqual(path.read_bytes(), mine)
                self.scree(*words, name, "--force")
                self.scree(*words, name)
                with open(path, "r+b") as file:
                    file.seek(path.stat().st_size // 2)
                    file.write(b"mine")

    def test_not_even_force_replaces_an_input(self):
        self.go()
        self.scree("convert", "out/final.csv", "a.csv")
        (self.folder / "link.csv").symlink_to("a.csv")
        self.write("from.yaml", {"particles": [{"type": "file", "path": "a.csv"}], "duration": 1})
        before = snapshot(self.folder)
        for words in (("convert", "a.csv", "./a.csv"), ("convert", "a.csv", "link.csv"),
                      ("check", "from.yaml", "--picture", "a.csv"), ("report", "out", "--out", "out/final.csv"),
                      ("report", "out", "--out", "out/frames/000001.csv")):
            self.assertIn("is an input", self.scree(*words, "--force", status=2).stderr)
        self.assertEqual(snapshot(self.folder), before)


class Sequences(FolderTest):
    """Random runs, kills, resumes and changes of outputs, among a stranger's files."""

    NAMES = ["notes.txt", "report.html", "final.csv", "log.csv", "log2.csv", "config.yaml", "summary.json",
             "final.csv.part", "vtk.pvd", "frames/notes.txt", "frames/000003.csv", "frames/000011.csv", "b/000000.csv"]

    def random_outputs(self, rng):
        outputs = [{"type": "csv", "name": rng.choice(["csv", "csv", "snap"]),
                    "folder": rng.choice(["frames", "frames", "b"])},
                   {"type": "log", "name": rng.choice(["log", "log", "log2"])}, {"type": "vtk"}]
        return [{**output, "every": rng.choice([0.25, 0.25, 0.375])} for output in outputs if rng.random() < 0.75]

    def launch(self, rng, flags, scene, kills):
        """Returns the exit status and the errors."""
        ledger = self.out / ".scree-files"
        stamp = ledger.exists() and ledger.stat().st_mtime_ns
        words = command("run", self.write("scene.yaml", scene), "--out", self.out, "--quiet", *flags)
        with subprocess.Popen(words, stderr=subprocess.PIPE, text=True) as process:
            while kills and process.poll() is None and stamp == (ledger.exists() and ledger.stat().st_mtime_ns):
                time.sleep(0.0005)
            if kills:
                time.sleep(rng.uniform(0, 0.02))
                process.kill()
            errors = process.communicate()[1]
            return process.returncode, errors

    def meddle(self, rng, mine):
        """Adds a file of the stranger's, or edits one of the run's."""
        name = rng.choice(self.NAMES)
        path = self.out / name
        # The end of a log that a run was killed in is all that the ledger cannot vouch for.
        if path.exists() and rng.random() < 0.5 and (self.out / "summary.json").exists():
            mine[name] = path.read_bytes() + b"mine\n"
        else:
            mine[name] = b"mine" * rng.randrange(1, 9999)
        self.write(f"out/{name}", mine[name])

    def play(self, rng, seen):
        scene = {**GAS, "outputs": self.random_outputs(rng), "checkpoint": {"every": 0.9}}
        mine = {}
        story = ""
        finished = {}  # what complete runs have written since the last --force
        is_plain = True  # the outputs have not changed since then
        for _ in range(14):
            if rng.random() < 0.3:
                self.meddle(rng, mine)
            wanted = {**scene, "duration": scene["duration"] + rng.choice([0, 0.3125, 2])}
            if rng.random() < 0.3:
                wanted["outputs"] = self.random_outputs(rng)
            flags = rng.choice([[], ["--force"], *[["--resume"]] * 4])
            before = snapshot(self.out)
            status, errors = self.launch(rng, flags, wanted, kills=rng.random() < 0.4)
            seen.add((*flags, status))
            story += f"\n{flags} to {wanted['duration']} with {wanted['outputs']}: {status} {errors}"
            self.assertIn(status, (0, 2, -9), errors)
            self.assert_kept(mine)
            if status == 2:
                self.assertEqual(snapshot(self.out), before, errors)
                blamed = [name for name in mine if f"out/{name}" in errors]
                self.assertTrue(blamed or any(way in errors for way in ("--force", "`folder`", "`name`")), errors)
                for name in blamed:
                    (self.out / name).unlink()
                    del mine[name]
                    finished.pop(name, None)
                    is_plain = False
                continue
            if flags == ["--force"] and status == 0:
                is_plain = True
            else:
                is_plain = is_plain and wanted["outputs"] == scene["outputs"]
            if flags == ["--force"]:
                finished = {}
            scene = wanted
            own = {name: data for name, data in results(self.out).items() if name not in mine}
            if status != 0:
                # It may have taken back the last observation, which comes after the last checkpoint.
                last = {max((name for name in finished if name.startswith(folder) and name.endswith(ending)),
                            default="")
                        for folder in ("frames/", "b/") for ending in (".csv", ".walls.vtp")}
                last |= {name.replace(".walls", "") for name in last}
                finished = {name: data if "/" in name else data[:data.rfind(b"\n", 0, -1) + 1]
                            for name, data in finished.items() if name in own or name not in last}
            else:
                self.assertEqual([name for name, data in finished.items()
                                  if name not in mine and not own.get(name, b"").startswith(data)], [], story)
                self.assertEqual(summary(self.out)["time"], scene["duration"])
                self.assertEqual(list(self.out.rglob(".scree-*.part")), [])
                finished = {name: data for name, data in own.items() if "/" in name or name.startswith("log")}
                for name in {"log.csv", "log2.csv"} & set(own):
                    self.assertEqual(self.times(name), sorted(set(self.times(name))))
                if is_plain and not mine:
                    self.assertEqual(own, results(self.simulate(scene)), story)

    def test_nothing_is_lost(self):
        seen = set()
        for seed in SEEDS:
            with self.subTest(seed=seed):
                shutil.rmtree(self.out, ignore_errors=True)
                self.play(random.Random(seed), seen)
        self.assertLessEqual({("--force", 0), ("--resume", 0), ("--resume", 2), ("--resume", -9)}, seen)


if __name__ == "__main__":
    unittest.main()
