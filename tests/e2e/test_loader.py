"""Where plugins are found, what is said when one cannot be loaded, and that old ones still load."""
import re
import shutil
import unittest
from pathlib import Path

from building import INCLUDE, build_plugin, manifest
from harness import BUILD, SCREE, ScreeTest, summary, table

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

    def test_no_built_in_stands_in_silently_for_a_broken_manifest(self):
        good = manifest("plane", "wall", library="other.so")
        scene = self.write("floor.yaml", {"duration": 1, "walls": [{"type": "plane", "normal": [0, 0, 1]}]})
        named = [good.replace("= plane", f"= {name}") for name in ("plane  # mine", '"plane"', "plane;")]
        named += [good.replace("= wall", "= Wall"), good.replace("abi = 1", "abi = one")]
        nameless = [good.replace("[plugin]", heading) for heading in ("[Plugin]", "[plugins]", "[plugin", "")]
        nameless += [good.replace("name =", key) for key in ("nmae =", "name", "Name =")]
        nameless += [good.encode("utf-16"), good.replace("\n", "\r"), "", bytes(range(256)), None]
        for file in ("plane.ini", "other.ini"):
            for text in named + nameless:
                with self.subTest(file=file, text=text):
                    path = self.write(f"mine/{file}", text or "")
                    if text is None:
                        path.unlink()
                        path.symlink_to("gone")
                    status = 2 if file == "plane.ini" or text in named else 0
                    said = self.scree("check", scene, status=status, env={"SCREE_PLUGIN_PATH": "mine"}).stderr
                    self.assertIn(str(path), said)
                shutil.rmtree(self.folder / "mine")

    def test_every_command_names_a_broken_manifest(self):
        self.write("mine/mine.ini", manifest("mine", "sorce", extensions="csv"))
        self.write("in.csv", "x,y,z,radius,mass\n0,0,0,1,1\n")
        self.write("bad.yaml", {"duration": 1, "walls": [{"type": "plane", "only_mine": 1}]})
        for words, status in [("convert in.csv out.xyz", 0), ("plugins csv", 0), ("check bad.yaml", 2),
                              ("plugin test uniform --trials 1", 0)]:
            with self.subTest(words):
                said = self.scree(*words.split(), status=status, env={"SCREE_PLUGIN_PATH": "mine"}).stderr
                self.assertIn("mine.ini:3: unknown kind 'sorce'", said)

    def test_other_ini_files_are_left_in_peace(self):
        self.build()
        self.write("mine/pull-data/uniform.ini", "[tool]\nname = other\nlist =\n  a\n  b\n")
        self.used("fields=[{type: pull}, {type: uniform, acceleration: [0, 0, 1]}]", SCREE_PLUGIN_PATH="mine")
        self.assertEqual(self.last.stderr, "")

    def test_a_long_search_path(self):
        self.build()
        self.write("xdg/scree/scree.ini", f"[plugins]\npath = {'gone:' * 1600}../../mine\n")
        self.assertIn("/mine/", self.used()["path"])

    def test_a_new_plugin_that_would_shadow_a_built_in(self):
        self.assertIn("'plane' is the name of a built-in wall", self.scree("plugin", "new", "wall", "plane").stderr)
        self.assertEqual(self.scree("plugin", "new", "field", "disk").stderr, "")

    def test_each_symbol_binds_to_its_own_library(self):
        owners = {"ini_": "libinih", "yaml_": "libyaml", "gz": "libz", "crc32": "libz", "inflate": "libz",
                  "deflate": "libz", "png_": "libpng", "FT_": "libfreetype", "MPI_": "libmpich"}
        self.scree("plugins", "--reference", env={
            "LD_BIND_NOW": "1", "LD_DEBUG": "bindings", "LD_DEBUG_OUTPUT": str(self.folder / "bindings")})
        log = "".join(path.read_text() for path in self.folder.glob("bindings.*"))
        seen = set()
        for user, giver, symbol in re.findall(r"binding file (.+) \[0\] to (.+) \[0\]: normal symbol `(\w+)'", log):
            if not user.startswith(str(BUILD)) or giver in (user, str(SCREE)):
                continue
            owner = next((owners[prefix] for prefix in owners if symbol.startswith(prefix)), "libc|libm|libdl")
            self.assertRegex(Path(giver).name, rf"^({owner}|lib\w+san|libgcc_s)(\b|\d)|^ld-", symbol)
            seen.add(symbol)
        self.assertLessEqual({"ini_parse_stream", "yaml_parser_parse", "gzopen", "MPI_Init"}, seen)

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
        whole = (self.build() / "pull.so").read_bytes()
        for length in (100, 1000, len(whole) // 2):
            self.write("mine/pull.so", whole[:length])
            self.assertIn("pull.so: the library is cut short", self.refusal())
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


if __name__ == "__main__":
    unittest.main()
