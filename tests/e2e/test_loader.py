"""Where plugins are found, what is said when one cannot be loaded, and that old ones still load."""
import re
import shutil
import unittest

from building import INCLUDE, KINDS, build_plugin, manifest, shell
from harness import SOURCE, ScreeTest, summary, table

FROZEN = SOURCE / "tests/abi/1"

FIELD = """
#include <scree/field.h>
typedef struct { double g; } Pull;
static const ScreeParam params[] = {
    SCREE_PARAM(Pull, g, SCREE_NUMBER, "(0, inf)", "2", "help"), SCREE_PARAMS_END};
static ScreeVec pull(const void *self, ScreeVec p, double t) {
    return scree_vec(0, 0, -((const Pull *)self)->g);
}
static const ScreeField field = {.size = sizeof field, .acceleration = pull, .uniform = true};
const ScreePlugin scree_plugin = {SCREE_PLUGIN_HEAD, .kind = SCREE_FIELD, .name = "pull",
    .table = &field, .instance_size = sizeof(Pull), .params = params};
"""

FALL = {
    "particles": [{"type": "list", "rows": [{"position": [0, 0, 0], "radius": 1, "mass": 1}]}],
    "fields": [{"type": "pull"}],
    "duration": 1,
}


class Loader(ScreeTest):
    def build(self, folder="mine", old="", new=""):
        self.assertIn(old, FIELD)
        return build_plugin(self.write("pull.c", FIELD.replace(old, new) if old else FIELD),
                            self.folder / folder, "pull", "field")

    def refusal(self, path="mine"):
        return self.scree("check", self.write("fall.yaml", FALL), status=2,
                          env={"SCREE_PLUGIN_PATH": path}).stderr

    def used(self, *settings, **env):
        plugins = summary(self.simulate(FALL, *settings, env=env))["plugins"]
        return next(plugin for plugin in plugins if plugin["name"] == "pull")

    def test_the_order_of_the_search(self):
        self.build("settings")
        for name in ("variable", "config/deep/er"):
            shutil.copytree(self.folder / "settings", self.folder / name)
        self.write("xdg/scree/scree.ini", f"[plugins]\n  path = {'x' * 100}:../../settings\n")
        self.assertEqual(self.used(), {"kind": "field", "name": "pull", "version": "0.1",
                                       "path": str(self.folder / "settings/pull.so")})
        self.assertEqual(self.last.stderr, "")
        self.assertIn("/variable/", self.used(SCREE_PLUGIN_PATH="gone:variable")["path"])
        self.assertRegex(self.last.stderr, "two field plugins are named 'pull': using .*/variable/")
        self.assertIn("/config/", self.used("plugin_path=[config]", SCREE_PLUGIN_PATH="variable")["path"])

    def test_the_working_directory_is_not_searched_unasked(self):
        self.build(".")
        for path in ("", ":", "gone::"):
            self.assertIn("unknown field type 'pull'", self.refusal(path))
        self.assertEqual(self.used(SCREE_PLUGIN_PATH=".:.")["path"], str(self.folder / "pull.so"))
        self.assertEqual(self.last.stderr, "")

    def test_listing_runs_no_code(self):
        self.build(old="typedef", new='#include <stdio.h>\n__attribute__((constructor)) static void '
                                      'mark(void) { fclose(fopen("ran", "w")); }\ntypedef')
        env = {"SCREE_PLUGIN_PATH": "mine"}
        self.assertRegex(self.scree("plugins", env=env).stdout, r"field +pull +0\.1")
        self.scree("check", self.write("other.yaml", "duration: 1"), env=env)
        self.assertFalse((self.folder / "ran").exists())
        self.assertRegex(self.scree("plugins", "pull", env=env).stdout, r"g +number in \(0, inf\); default 2")
        self.assertTrue((self.folder / "ran").exists())

    def test_bad_manifests(self):
        self.build()
        for text, words in [
            (manifest("pull", "field", abi=2), "pull.ini:5: plugin 'pull' is for ABI 2, but this Scree has ABI 1"),
            (manifest("pull", "field", library=None), "lacks 'library'"),
            (manifest("pull", "feild"), "pull.ini:3: unknown kind 'feild'; did you mean 'field'?"),
            (manifest("pull", "field") + "what\n", "pull.ini:7: expected [section] or key = value"),
            (manifest("pull", "field") + "abi = 1\n", "pull.ini:7: repeated key 'abi'"),
            (manifest("pull", "field", summary="x" * 9000), "pull.ini:7: not a line of UTF-8 text"),
            ("name = pull\n", "[plugin] section lacks 'name'"),
        ]:
            with self.subTest(words):
                self.write("mine/pull.ini", text)
                self.assertIn(words, self.refusal())
                listing = self.scree("plugins", status=2, env={"SCREE_PLUGIN_PATH": "mine"})
                self.assertIn(words, listing.stderr)
                self.assertIn("uniform", listing.stdout)
        self.scree("check", self.write("other.yaml", "duration: 1"), env={"SCREE_PLUGIN_PATH": "mine"})

    def test_a_manifest_as_windows_saves_it(self):
        self.build()
        self.write("mine/pull.ini", "\ufeff" + manifest("pull", "field", later="key").replace("\n", "\r\n"))
        self.assertEqual(self.used(SCREE_PLUGIN_PATH="mine")["version"], "0.1")

    def test_bad_libraries(self):
        for old, new, words in [
            ("SCREE_PLUGIN_HEAD,", "SCREE_PLUGIN_HEAD, .abi = 7,", "built for ABI 7"),
            ("SCREE_PLUGIN_HEAD,", "", "must begin with SCREE_PLUGIN_HEAD"),
            ("const ScreePlugin scree_plugin", "const ScreePlugin other", "does not export the symbol 'scree_plugin'"),
            ("return scree_vec", "void absent(void); absent(); return scree_vec", "undefined symbol: absent"),
            ('"pull"', '"push"', "holds the field 'push'"),
            (".acceleration = pull,", "", "lacks the callback 'acceleration'"),
            (".size = sizeof field,", "", "with its .size set"),
            (".instance_size = sizeof(Pull),", "", "parameter 'g': its field lies outside"),
            ('"(0, inf)"', '"0..1"', "parameter 'g': its range is not an interval"),
            ('"2"', '"-2"', "the default of 'g': 'g' is -2"),
            ("SCREE_PARAMS_END", '{"type", SCREE_NUMBER}, SCREE_PARAMS_END', "'type' is taken"),
        ]:
            with self.subTest(words):
                self.build(old=old, new=new)
                self.assertIn(words, self.refusal())
        self.write("mine/pull.so", "text " * 100)
        self.assertIn("pull.so: invalid ELF header", self.refusal())
        (self.folder / "mine/pull.so").unlink()
        self.assertRegex(self.refusal(), r"fall.yaml:\d+: cannot load the field plugin 'pull': .*is missing")

    def test_two_of_one_name_in_one_place(self):
        shutil.copytree(self.build("mine/a"), self.folder / "mine/b")
        self.assertRegex(self.refusal(), "two field plugins are named 'pull': .*/a/pull.ini and .*/b/pull.ini")

    def test_tables_of_other_sizes(self):
        longer = self.folder / "later/scree"
        shutil.copytree(INCLUDE / "scree", longer)
        for header, name in (("param", "ScreeParam"), ("plugin", "ScreePlugin"), ("field", "ScreeField")):
            path = longer / f"{header}.h"
            path.write_text(path.read_text().replace(f"}} {name};", f"double later[3]; }} {name};"))
        build_plugin(self.write("pull.c", FIELD), self.folder / "mine", "pull", "field", longer.parent)
        out = self.simulate(FALL, "fields.0.g=4", "plugin_path=[mine]")
        self.assertEqual(table(out / "final.csv")[0]["z"], -2)

        self.build(old=".size = sizeof field", new=".size = offsetof(ScreeField, uniform)")
        self.assertIn("not uniform", self.refusal())


class FirstRelease(ScreeTest):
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


if __name__ == "__main__":
    unittest.main()
