"""The manual, the man page and the completion agree with the program."""
import re
import unittest

from building import shell
from harness import SCREE, SOURCE, ScreeTest


class Manual(ScreeTest):
    def commands(self):
        found = re.findall(r"^  scree ((?:[a-z]+ )+)", self.scree("--help").stdout, flags=re.M)
        self.assertGreaterEqual(len(found), 7)
        return [name.split() for name in found]

    def test_the_reference_is_current(self):
        self.assertEqual(self.scree("plugins", "--reference").stdout,
                         (SOURCE / "docs/reference.md").read_text(), "run `make reference`")

    def test_every_config_is_accepted(self):
        configs = sorted((SOURCE / "configs").rglob("*.yaml"))
        self.assertTrue(configs)
        for config in configs:
            with self.subTest(config.name):
                fewer = ["--set", "particles.1.count=500"] * (config.name == "beads.yaml")
                self.scree("check", config, *fewer)

    def test_every_config_in_the_manual_is_accepted(self):
        """An excerpt gets a duration, and the particle files and meshes that it names."""
        blocks = [(page.name, block) for page in [SOURCE / "README.md", *(SOURCE / "docs").glob("*.md")]
                  for block in re.findall(r"^```yaml\n(.*?)^```", page.read_text(), flags=re.S | re.M)]
        self.assertGreaterEqual(len(blocks), 3)
        for page, block in blocks:
            with self.subTest(page=page, block=block[:60]):
                if not re.search("^(duration|stages):", block, flags=re.M):
                    block += "duration: 1\n"
                for name in re.findall(r"path: ([\w./-]+\.\w+)", block):
                    self.provide(name)
                self.scree("check", self.write("manual.yaml", block))

    def provide(self, name):
        if name.endswith(".stl"):
            corners = "".join(f"vertex {corner}\n" for corner in ("0 0 -9", "1 0 -9", "0 1 -9"))
            self.write(name, f"solid\nfacet normal 0 0 1\nouter loop\n{corners}endloop\nendfacet\nendsolid\n")
        elif name.endswith(".obj"):
            self.write(name, (SOURCE / "plugins/walls/mesh/mesh-sample.obj").read_bytes())
        else:
            self.write(name, "").unlink()
            self.scree("convert", SOURCE / "plugins/sources/csv/csv-sample.csv", name)

    def test_the_man_page_has_every_command_and_option(self):
        page = (SOURCE / "docs/scree.1").read_text().replace("\\-", "-")
        options = {"--help", "--version"}
        for command in self.commands():
            self.assertIn(f"\n.B {' '.join(command)}\n", page)
            options.update(re.findall(r"^  (--[\w-]+)", self.scree(*command, "--help").stdout, flags=re.M))
        self.assertEqual(set(re.findall(r"--[\w-]+", page)), options)

    def complete(self, *words):
        script = ('source "$1"; shift; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); _scree; '
                  'printf "%s\\n" "${COMPREPLY[@]}"')
        return sorted(shell("bash", "-c", script, "bash", SOURCE / "sdk/completion/scree", SCREE, *words,
                            cwd=self.folder).splitlines())

    def test_completion(self):
        for name in ("my run.yaml", "my notes.txt", "my folder/file"):
            self.write(name, "")
        self.assertEqual(self.complete("plu"), ["plugin", "plugins"])
        self.assertEqual(self.complete("run", "--re"), ["--resume"])
        self.assertEqual(self.complete("run", "my"), ["my folder", "my run.yaml"])
        self.assertEqual(self.complete("report", "my"), ["my folder"])
        self.assertEqual(self.complete("plugins", "leap"), ["leapfrog"])
        self.assertEqual(self.complete("plugin", "new", "w"), ["wall"])
        self.assertEqual(self.complete("plugin", "test", "--tr"), ["--trials"])


if __name__ == "__main__":
    unittest.main()
