"""`make installcheck`: the installed Scree works with nothing but what is under its prefix."""
import os
import shutil
import tempfile
import unittest
from pathlib import Path

from building import shell
from harness import SOURCE, summary

PROGRAMS = Path(os.environ["SCREE_BINDIR"])
DATA = Path(os.environ["SCREE_DATADIR"])


class Installed(unittest.TestCase):
    def setUp(self):
        scratch = tempfile.TemporaryDirectory(prefix="scree-installed-")
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name)

    def sh(self, script):
        return shell("sh", "-ec", script, cwd=self.folder,
                     env={"PATH": f"{PROGRAMS}:{os.environ['PATH']}", "XDG_CONFIG_HOME": str(self.folder)})

    def test_the_atmosphere_runs_on_installed_plugins(self):
        self.sh(f"scree run '{DATA}/scree/configs/atmosphere.yaml' --set duration=1e-3")
        result = summary(self.folder / "out/atmosphere")
        self.assertEqual(result["status"], "complete")
        self.assertGreater(result["collisions"]["pair"], 10000)
        for plugin in result["plugins"]:
            self.assertIn("/scree/plugins/", plugin["path"])

    def test_every_plugin_is_there_and_passes(self):
        count = len(list((SOURCE / "plugins").glob("*/*/*.ini")))
        said = self.sh('scree plugin test --trials 10 "$(pkg-config --variable=plugindir scree)"')
        self.assertIn(f"\n{count} plugins passed", said)

    def test_the_examples_build_outside_the_tree(self):
        shutil.copytree(DATA / "scree/examples", self.folder, dirs_exist_ok=True)
        said = self.sh("make CFLAGS='-O2 -Wall -Wextra -Werror'; scree plugin test .; scree run examples.yaml")
        self.assertIn("5 plugins passed", said)
        result = summary(self.folder / "out/examples")
        self.assertGreater(result["collisions"]["wall"], 0)
        self.assertLess(result["max_overlap"], 1e-9)

    def test_a_new_plugin_needs_no_pkg_config(self):
        said = self.sh("scree plugin new wall bar; cd bar; PKG_CONFIG_PATH= make test run")
        self.assertIn("1 plugin passed", said)
        self.assertNotIn("sdk/include", said)

    def test_the_python_package_finds_the_program_of_its_prefix(self):
        said = shell("/usr/bin/python3", "-B", "-c", "import scree; print(scree.run({'duration': 2}).summary['time'])",
                     cwd=self.folder, env={"PYTHONPATH": os.environ["SCREE_PYTHONDIR"], "PATH": ""})
        self.assertEqual(said, "2\n")

    def test_the_manual_is_there(self):
        for name in ("man/man1/scree.1", "bash-completion/completions/scree", "doc/scree/plugins.md"):
            self.assertTrue((DATA / name).is_file(), name)


if __name__ == "__main__":
    unittest.main()
