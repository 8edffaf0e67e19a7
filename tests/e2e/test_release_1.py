"""Configs, plugin binaries, plugin source and stopped runs of release 1 all still work."""
import itertools
import math
import os
import re
import shutil
import unittest

from building import INCLUDE, KINDS, build_plugin, shell
from harness import SOURCE, ScreeTest, summary, table

FROZEN = SOURCE / "tests/abi/1"
RELEASE = SOURCE / "tests/data/release-1"


def copy(source, target):
    """Writable, even from a read-only source tree."""
    for path in source.rglob("*"):
        if path.is_file():
            (target / path.relative_to(source)).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(path, target / path.relative_to(source))
    return target


def position(row):
    return row["x"], row["y"], row["z"]


class Configs(ScreeTest):
    def test_each_starts(self):
        starts = {"atmosphere": (1e-4, 991), "brazil-nut": (5, 901), "gas": (0.2, 4000), "hopper": (0.02, 4000),
                  "inclined-cylinder": (0.02, 800), "oscillating-disk": (0.02, 500), "tumbler": (0.01, 600),
                  "vertical-ring": (0.02, 1)}
        for name, (duration, count) in starts.items():
            with self.subTest(name):
                config = RELEASE / f"configs/{name}.yaml"
                self.scree("check", config)
                out = self.simulate(config, f"duration={duration}", "outputs=[]")
                self.assertEqual((summary(out)["time"], len(table(out / "final.csv"))), (duration, count))

    def test_every_key_is_still_known(self):
        sections = re.split(r"^#+ ", self.scree("plugins", "--reference").stdout, flags=re.M)
        known = {text.split("\n")[0]: re.findall(r"^\| `(.*?)` \|", text, flags=re.M) for text in sections}
        for line in (RELEASE / "keys.txt").read_text().splitlines():
            section, keys = line.split(":")
            self.assertEqual(set(keys.split()) - set(known[section]), set(), section)


class Plugins(ScreeTest):
    def test_its_plugins_still_run(self):
        for kind in KINDS:
            build_plugin(FROZEN / "frozen.c", self.folder / kind, "frozen", kind, FROZEN)

        def frozen(value, **keys):
            return {"type": "frozen", "value": value, **keys}

        # It falls 4 in a time of 2, leaves the floor at 2, and in a time of 1 rises by 1.
        out = self.simulate({
            "plugin_path": KINDS, "particles": [frozen(3.5)], "fields": [frozen(2)],
            "collisions": frozen(0.5), "walls": [frozen(1, name="floor")],
            "integrator": frozen(0.3), "outputs": [frozen(10, every=3)], "duration": 3})
        last = table(out / "frozen.csv")[-1]
        self.assertEqual((last["time"], last["wall"]), (3, "floor"))
        self.assertAlmostEqual(last["z"], 10 * 0.5, places=10)

    def test_no_field_or_constant_has_moved(self):
        headers = sorted((FROZEN / "scree").glob("*.h"))
        text = re.sub(r"/\*.*?\*/", "", "".join(path.read_text() for path in headers), flags=re.S)
        facts = ["SCREE_ABI", "SCREE_NO_ID"]
        for body in re.findall(r"enum \w+ \{(.*?)\}", text, flags=re.S):
            facts += re.findall(r"SCREE_\w+", body)
        for name, body in re.findall(r"struct (\w+) \{(.*?)\}", text, flags=re.S):
            for member in body.split(";")[:-1]:
                fields = re.findall(r"\(\*(\w+)\)", member) or re.findall(r"(\w+)(?:\[\d\])?\s*(?:,|$)", member)
                for field in fields:
                    facts += [f"offsetof({name}, {field})", f"sizeof((({name} *)0)->{field})"]
        self.assertGreater(len(facts), 300)
        source = self.write("layout.c", "".join(
            [f"#include <scree/{path.name}>\n" for path in headers] + ["int main(void) {\n"]
            + [f'printf("{fact} %ld\\n", (long){fact});\n' for fact in facts] + ["}\n"]))

        def layout(include):
            shell("cc", f"-I{include}", source, "-o", self.folder / "layout", "-lm")
            return shell(self.folder / "layout").splitlines()

        self.assertEqual(layout(INCLUDE), layout(FROZEN))

    def test_its_optional_callbacks_are_still_called(self):
        kinds = ["wall", "field", "output"]
        for kind in kinds:
            build_plugin(FROZEN / "optional.c", self.folder / kind, "optional", kind, FROZEN)
        entry = {"type": "optional"}
        config = self.write("belt.yaml", {
            "plugin_path": kinds, "seed": 10, "walls": [entry], "fields": [entry], "outputs": [{**entry, "every": 1}],
            "particles": [{"type": "list", "rows": [{"position": [0, 0, 3.5], "radius": 0.5, "mass": 1}]}],
            "collisions": {"type": "hard-sphere", "tangential_restitution": 0}, "duration": 3})
        out = self.folder / "out"
        self.scree("run", config, "--out", out, "--set", "duration=1.5")
        self.assertIn("destroyed", self.scree("run", config, "--out", out, "--resume").stderr)

        # It falls 4 in a time of 2, takes 2/7 of the belt's speed, and in a time of 1 rises by 3.
        ball = table(out / "final.csv")[0]
        self.assertLess(math.dist(position(ball), (2, 0, 2.5)), 1e-9)
        self.assertAlmostEqual(summary(out)["energy"]["initial"], 2 * 3.5 + 100)
        self.assertEqual(summary(out)["measurements"]["optional"], {"triangles": 1, "total": 10 + 1 + 2 + 3})


def name_checks(kind, rest):
    """C that compiles only if the names on a line of names.txt mean what they did."""
    names = rest.split()
    if kind == "macros":
        return [f"#ifndef {name}\n#error {name} is gone\n#endif" for name in names]
    if kind == "function":
        name = re.search(r"(\w+)\(", rest)[1]
        return [f'_Static_assert(sizeof &{name}, "");', f"static inline {rest};"]
    if kind == "struct":
        sized = [f"__typeof__(((struct {names[0]} *)0)->{field}) *" for field in names[1:]]
    else:
        sized = [{"values": "{}", "types": "{} *", "enum": "enum {}"}[kind].format(name) for name in names]
    return [f'_Static_assert(sizeof({each}), "");' for each in sized]


class Source(ScreeTest):
    def test_each_header_alone_offers_all_that_it_did(self):
        includes, checks = {}, {}
        for line in (FROZEN / "names.txt").read_text().splitlines()[1:]:
            kind, rest = line.split(" ", 1)
            if kind == "header":
                header = rest
                includes[header], checks[header] = [], []
            elif kind == "includes":
                includes[header] += rest.split()
            else:
                checks[header] += name_checks(kind, rest)

        def reached(header):
            return {header}.union(*map(reached, includes[header]))

        self.assertEqual(len(checks), 33)
        sources = [self.write(f"{header}.c", "\n".join(
            [f"#include <scree/{header}>", *(check for each in sorted(reached(header)) for check in checks[each]), ""]))
            for header in checks]
        shell("cc", "-std=c11", f"-I{INCLUDE}", "-Werror", "-fsyntax-only", *sources)

    def test_its_examples_and_templates_build_pass_and_run(self):
        folder = copy(RELEASE / "source", self.folder / "source")
        for source in folder.glob("*.c"):
            shell("cc", "-std=c11", "-ffp-contract=off", "-Wall", "-Wextra", "-Werror", "-shared", "-fPIC",
                  f"-I{INCLUDE}", source, "-o", source.with_suffix(".so"), "-lm")
        self.assertIn("9 plugins passed", self.scree("plugin", "test", folder, "--trials", 100).stdout)
        used = set()
        for config in folder.glob("*.yaml"):
            result = summary(self.simulate(config))
            self.assertGreater(result["collisions"]["pair"] + result["collisions"]["wall"], 0, config.name)
            used |= {plugin["name"] for plugin in result["plugins"]}
        self.assertLessEqual({source.stem for source in folder.glob("*.c")}, used)


class StoppedRuns(ScreeTest):
    def resume(self, name, config="scene.yaml", ranks=1):
        self.runs += 1
        run = copy(RELEASE / "runs" / name, self.folder / f"{name}{self.runs}")
        out = run / "stopped"
        first = out / "frames/000000.csv"
        os.utime(first, (1e9, 1e9))
        self.scree("run", run / config, "--out", out, "--resume", ranks=ranks)
        self.assertEqual(first.stat().st_mtime, 1e9, "it began anew")
        self.assertEqual(summary(out)["status"], "complete")
        return out

    def assert_holds(self, got, wanted, where):
        """Results may have gained keys and columns since."""
        if isinstance(wanted, dict):
            for key, value in wanted.items():
                self.assert_holds(got[key], value, f"{where}.{key}")
        elif isinstance(wanted, list):
            self.assertEqual(len(got), len(wanted), where)
            for index, value in enumerate(wanted):
                self.assert_holds(got[index], value, f"{where}.{index}")
        elif not (isinstance(wanted, float) and math.isnan(wanted) and math.isnan(got)):
            self.assertEqual(got, wanted, where)

    def test_they_end_as_release_1_ended_them(self):
        for name, (config, ranks) in itertools.product(("ballistic", "leapfrog", "killed"),
                                                       (("scene.yaml", 1), ("stopped/config.yaml", 2))):
            with self.subTest(name, config=config):
                out, end = self.resume(name, config, ranks), RELEASE / "runs" / name / "end"
                self.assertEqual((out / "final.csv").read_bytes(), (end / "final.csv").read_bytes())
                for path in end.glob("*.csv"):
                    self.assert_holds(table(out / path.name), table(path), path.name)
                for key in ("time", "particles", "collisions", "energy", "walls", "measurements"):
                    self.assert_holds(summary(out)[key], summary(end)[key], key)
                self.assertEqual({row["file"] for row in table(end / "frame-times.csv")},
                                 {str(path.relative_to(out)) for path in out.glob("*/*")})

    def test_their_frames_are_kept(self):
        for name in ("ballistic", "leapfrog", "guarded"):
            stopped, out = RELEASE / "runs" / name / "stopped", self.resume(name)
            for frame in stopped.glob("*/*"):
                self.assertEqual((out / frame.relative_to(stopped)).read_bytes(), frame.read_bytes(), frame)

    def test_a_guarded_one_keeps_its_particles_apart_and_in_their_jar(self):
        self.assertGreater(summary(RELEASE / "runs/guarded/stopped")["collisions"]["guarded"], 0)
        rows = table(self.resume("guarded") / "final.csv")
        self.assertEqual([row["id"] for row in rows], list(range(12)))
        for a, b in itertools.combinations(rows, 2):
            self.assertGreater(math.dist(position(a), position(b)), 0.6 - 1e-9)
        for row in rows:
            self.assertGreater(row["z"], 0.3 - 1e-9)
            self.assertLess(math.hypot(row["x"], row["y"]), 0.7 + 1e-9)

    def test_a_report_opens_them(self):
        for run in (RELEASE / "runs").iterdir():
            out = copy(run / "stopped", self.folder / run.name)
            if (out / "summary.json").exists():
                self.scree("report", out)
                self.assertIn(run.name, (out / "report.html").read_text())


if __name__ == "__main__":
    unittest.main()
