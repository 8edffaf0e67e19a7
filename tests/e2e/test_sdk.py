"""`scree plugin new`, the headers, and the tutorial."""
import os
import re
import unittest

from building import INCLUDE, KINDS, shell
from harness import BUILD, SOURCE, ScreeTest, summary


class Sdk(ScreeTest):
    def test_a_new_plugin_of_each_kind_builds_passes_and_runs(self):
        for kind in [*KINDS, "law"]:
            with self.subTest(kind):
                name = f"my-{kind}"
                self.scree("plugin", "new", kind, name)
                self.assertEqual({path.name for path in (self.folder / name).iterdir()},
                                 {f"{name}.c", f"{name}.ini", "Makefile", "README.md", "sample.yaml"})
                shell("make", "CFLAGS=-Wall -Wextra -Wpedantic -Werror", cwd=self.folder / name)
                self.assertIn("1 plugin passed", self.scree("plugin", "test", name).stdout)
                result = summary(self.simulate(self.folder / name / "sample.yaml"))
                self.assertIn(name, [plugin["name"] for plugin in result["plugins"]])
                self.assertGreater(result["collisions"]["pair"] + result["collisions"]["wall"], 0)

    def test_new_refuses_and_overwrites_nothing(self):
        mine = self.write("mine/mine.c", "my work")
        for kind, name, words in [("wall", "mine", "already exists"), ("wal", "x", "did you mean 'wall'"),
                                  ("wall", "a/b", "cannot be a name"), ("wall", "", "cannot be a name")]:
            self.assertIn(words, self.scree("plugin", "new", kind, name, status=2).stderr)
        self.assertEqual(list(self.folder.rglob("*")), [mine.parent, mine])
        self.assertEqual(mine.read_text(), "my work")

    def test_each_header_stands_alone_and_all_are_valid_cpp(self):
        headers = sorted((INCLUDE / "scree").glob("*.h"))
        strict = [f"-I{INCLUDE}", "-Wall", "-Wextra", "-Werror", "-fsyntax-only"]
        shell("cc", "-std=c11", *strict, "-x", "c", *headers)
        source = self.write("all.cpp", "".join(f"#include <scree/{path.name}>\n" for path in headers))
        shell("c++", "-std=c++11", *strict, source)

    def test_the_example_wall_is_short(self):
        self.assertLessEqual(len((SOURCE / "sdk/examples/torus/torus.c").read_text().splitlines()), 60)

    def test_the_tutorial_word_for_word(self):
        tutorial = (SOURCE / "docs/plugins.md").read_text().split("\n## ")[1]
        script = "set -e\n"
        for before, language, code in re.findall(r"(.*?)```(\w+)\n(.*?)```", tutorial, flags=re.S):
            if language != "sh":
                name = re.search(r"[Rr]eplace `(\S+)` with this", before)[1]
                code = f"test -f {name}\ncat >{name} <<'END'\n{code}END\n"
            script += code
        said = shell("sh", "-c", script, cwd=self.folder,
                     env={"PATH": f"{BUILD}:{os.environ['PATH']}", "XDG_CONFIG_HOME": str(self.folder)})
        self.assertIn("ok  wall donut {radius: 1, tube: 0.3}", said)
        self.assertIn("the radius of the tube", said)
        self.assertEqual((self.folder / "donut/start.png").read_bytes()[:4], b"\x89PNG")
        walls = summary(self.folder / "donut/out/sample")["walls"]
        self.assertGreater(next(wall for wall in walls if wall["name"] == "donut")["collisions"], 0)


if __name__ == "__main__":
    unittest.main()
