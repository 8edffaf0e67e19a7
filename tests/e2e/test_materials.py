"""Materials, pairs, the record of absorbed particles, and what plugins learn of particles."""
import math
import re
import struct
import unittest

from building import build_plugin
from harness import SOURCE, ScreeTest, summary, table
from scenes import AWKWARD, FLOOR

INTEGRATORS = [{"type": "ballistic"}, {"type": "leapfrog", "step": 0.013}]
GRAVITY = [{"type": "uniform", "acceleration": [0, 0, -2]}]


def ball(position, velocity=(0, 0, 0), material=None, **more):
    return {"position": list(position), "velocity": list(velocity), "radius": 1, "mass": 1, "material": material,
            **more}


def listed(*rows, **more):
    return [{"type": "list", "rows": list(rows), **more}]


def pair(first, second, restitution=None, **more):
    return {"between": [first, second], **({"normal_restitution": restitution} if restitution else more)}


def clear(first, second):
    return pair(first, second, type="transparent")


def column(folder, name):
    return [row[name] for row in table(folder / "final.csv")]


def cloud(material, count, half=3, **more):
    return {"type": "fill", "material": material, "count": count, "radius": 0.5, "mass": 1, "temperature": 1,
            "region": {"low": [-half] * 3, "high": [half] * 3}, **more}


class Pairs(ScreeTest):
    def assert_near(self, values, wanted):
        self.assertEqual([round(value, 9) for value in values], wanted)

    def test_each_pair_has_its_restitution(self):
        names = [("glass", "glass"), ("glass", "steel"), ("steel", "glass"), ("steel", None)]
        rows = [ball([2 * side, 9 * k, 0], [-side, 0, 0], name) for k, two in enumerate(names) for side,
                name in zip((-1, 1), two)]
        for integrator in INTEGRATORS:
            out = self.simulate({"particles": listed(*rows), "collisions": {"normal_restitution": 0.9}, "duration": 2,
                                 "pairs": [pair("steel", "glass", 0.3)], "integrator": integrator})
            self.assert_near(column(out, "vx")[1::2], [0.9, 0.3, 0.3, 0.9])
            self.assertEqual(column(out, "material"), [row["material"] or "" for row in rows])
        self.assertEqual((self.simulate(out / "config.yaml") / "final.csv").read_text(),
                         (out / "final.csv").read_text())

    def test_a_pair_comes_before_a_wall_and_that_before_the_top(self):
        rows = [ball([9 * k, 0, 2], [0, 0, -1], name) for k, name in enumerate(["dust", "rock", None, "clay", "fog"])]
        scene = {"particles": listed(*rows, material="sand"), "walls": [FLOOR], "duration": 5,
                 "collisions": {"normal_restitution": 0.9},
                 "pairs": [clear("floor", "dust"), pair("rock", "floor", 0.2), pair("floor", "clay", type="sticky"),
                           pair("floor", "fog", type="absorbing"), pair("sand", "sand", 0.1)]}
        out = self.simulate(scene)
        self.assert_near(column(out, "z"), [-3, 1.8, 4.6, 1])
        self.assertEqual(column(out, "material"), ["dust", "rock", "sand", "clay"])
        self.assert_near(column(self.simulate(scene, "walls.floor.collisions.normal_restitution=0.5"), "z"),
                         [-3, 1.8, 3, 1])
        self.assert_near(column(self.simulate(scene, "walls.floor.collisions.type=transparent"), "z"), [-3, 1.8, -3, 1])

    def test_a_stuck_particle_goes_by_its_material(self):
        rows = [row for k, name in enumerate(["glass", "dust", "sand"])
                for row in (ball([9 * k, 0, 1], material="steel", stuck="floor"),
                            ball([9 * k, 0, 4], [0, 0, -1], name))]
        out = self.simulate({"particles": listed(*rows), "walls": [FLOOR], "duration": 2,
                             "pairs": [pair("steel", "glass", 0.3), clear("dust", "steel"), clear("sand", "floor")]})
        self.assert_near(column(out, "z")[1::2], [3.3, 2, 4])

    def test_what_sticks_by_a_pair_turns_with_its_wall(self):
        out = self.simulate({"particles": listed(ball([5, 0, 1], [0, 0, -1], "clay"), ball([0, 7, 1.5], [0, 0, 0])),
                             "walls": [{**FLOOR, "motion": {"spin": 1}}], "duration": 3,
                             "outputs": [{"type": "csv", "every": 1}],
                             "pairs": [pair("floor", "clay", type="sticky")]})
        self.assertAlmostEqual(table(out / "frames/000001.csv")[0]["x"], 5 * math.cos(1), 3)

    def test_transparent_clouds_move_as_if_alone(self):
        box = {"periodic": {axis: [-3, 3] for axis in "xyz"}, "duration": 1}
        both = self.simulate({**box, "particles": [cloud("a", 110), cloud("b", 110), cloud("ghost", 900)],
                              "pairs": [clear("a", "b"), clear("a", "ghost"), clear("b", "ghost"),
                                        clear("ghost", "ghost")],
                              "outputs": [{"type": "csv", "material": "a", "every": 1},
                                          {"type": "log", "material": ["a", "b"]}]})
        alone = self.simulate({**box, "particles": [cloud("a", 110)]})
        for row, wanted in zip(table(both / "frames/000001.csv"), table(alone / "final.csv"), strict=True):
            self.assertAlmostEqual(row["x"], wanted["x"], 6)
        self.assertLess(summary(both)["max_overlap"], 1e-9)
        log = table(both / "log.csv")[-1]
        self.assertEqual((log["free"], round(log["kinetic"], 6)), (220, 330))

    def test_fill_passes_through_a_transparent_wall(self):
        out = self.simulate({"particles": [cloud("dust", 60)], "walls": [FLOOR], "pairs": [clear("dust", "floor")],
                             "duration": 0})
        self.assertLess(min(map(abs, column(out, "z"))), 0.2)

    def test_stages_replace_pairs_and_bring_materials(self):
        self.write("late.csv", "x,y,z,vz,radius,mass,material\n9,0,2,-1,1,1,grit\n")
        scene = {"particles": listed(ball([0, 0, 2], [0, 0, -1], "dust")), "walls": [FLOOR],
                 "pairs": [clear("floor", "dust"), pair("grit", "lid", 0.5)],
                 "stages": [{"duration": 4},
                            {"duration": 3, "particles": [{"type": "file", "path": "late.csv"}],
                             "pairs": [pair("grit", "floor", 0.5)],
                             "walls": [{**FLOOR, "name": "lid", "origin": [0, 0, -4]}]}]}
        for ranks in (1, 2):
            self.assert_near(column(self.simulate(scene, ranks=ranks), "z"), [-1, 2])
        self.simulate(scene, "duration=1")
        self.simulate(scene, "stages.0.duration=2", status=1)
        self.assertIn("were transparent", self.last.stderr)

    def test_bad_names_are_refused_with_their_line(self):
        self.write("a.csv", "x,y,z,radius,mass,material\n0,0,9,1,1,steel\n")
        head = ("duration: 1\nwalls: [{name: floor, type: plane, normal: [0, 0, 1]}, {name: steel, type: plane, "
                "normal: [1, 0, 0], "
                "origin: [9, 0, 0]}]\nparticles: [{type: file, path: a.csv}, {type: list, material: glass, "
                "rows: [{position: [0, 0, 2], radius: 1, mass: 1}]}]\npairs:\n  - {between: [glass, floor]}\n")
        for line, cause in [("  - {between: [glas, floor]}", "did you mean 'glass'"),
                            ("  - {between: [floor, glass]}", "twice, first at line 5"),
                            ("  - {between: [glass, steel]}", "both a material and a wall"),
                            ("  - {between: [floor, floor]}", "both walls"),
                            ("  - {between: [glass]}", "two names"), ("  - {between: [glass, [a]]}", "names"),
                            ("  - {type: walton}", "between"),
                            ("  - {between: [glass, glass], type: sticky}", "walls only"),
                            ("outputs: [{type: csv, material: floor}]", "no material is named 'floor'"),
                            ("stages: [{duration: 0.5}, {pairs: [{between: [glass, wood]}]}]", "is named 'wood'")]:
            with self.subTest(line):
                self.assertRegex(self.scree("check", self.write("bad.yaml", head + line), status=2).stderr,
                                 f"bad.yaml:6: .*{cause}")


class Absorbed(ScreeTest):
    def test_the_record_is_the_fall(self):
        rows = [ball([9 * k, 0, 1 + time ** 2], [1, 0, 0], name) for k,
                (time, name) in enumerate([(2, "a"), (1, AWKWARD), (9, "a"), (1, None)])]
        for integrator in INTEGRATORS:
            out = self.simulate({"particles": listed(*rows), "fields": GRAVITY, "integrator": integrator,
                                 "duration": 2.5,
                                 "walls": [{**FLOOR, "collisions": {"type": "absorbing"}}],
                                 "outputs": [{"type": "absorbed", "every": 9},
                                             {"name": "a", "type": "absorbed", "material": "a"},
                                             {"name": "late", "type": "absorbed", "from": 2.2}]})
            record = table(out / "absorbed.csv")
            self.assertEqual([(row["id"], row["material"], row["wall"]) for row in record],
                             [(1, AWKWARD, "floor"), (3, "", "floor"), (0, "a", "floor")])
            for row, time in zip(record, (1, 1, 2)):
                for key, wanted in {"time": time, "x": 9 * row["id"] + time, "z": 1, "vx": 1, "vz": -2 * time}.items():
                    self.assertAlmostEqual(row[key], wanted, delta=1e-4 if "step" in integrator else 1e-12)
            self.assertEqual((table(out / "a.csv"), table(out / "late.csv")), (record[2:], []))

    def test_the_same_bytes_on_ranks_and_across_a_resume(self):
        """There are more than one batch holds, and the materials come from a file."""
        rows = "".join(f"{k % 100},{k // 100},{1 + k * 7 % 23 / 10},0.4,1,{'abc'[k % 3]}\n" for k in range(9000))
        self.write("rain.csv", "x,y,z,radius,mass,material\n" + rows)
        config = self.write("rain.yaml", {
            "particles": [{"type": "file", "path": "rain.csv"}], "fields": GRAVITY, "duration": 2,
            "integrator": {"type": "leapfrog", "step": 0.3},
            "walls": [{**FLOOR, "collisions": {"type": "absorbing"}}], "pairs": [pair("b", "floor", 0.5)],
            "outputs": [{"type": "absorbed", "every": 9}]})
        whole = self.simulate(config)
        self.assertEqual(len(table(whole / "absorbed.csv")), 6000)
        cut = self.simulate(config, "duration=1.3", ranks=2)
        resume = ["run", config, "--quiet", "--out", cut, "--resume"]
        self.assertIn("pairs.0.normal_restitution",
                      self.scree(*resume, "--set", "pairs.0.normal_restitution=0.6", status=2).stderr)
        self.assertIn("pairs.0.between", self.scree(*resume, "--set", "pairs.0.between=[a, floor]", status=2).stderr)
        self.scree(*resume, ranks=3)
        for name in ("absorbed.csv", "final.csv"):
            self.assertEqual((cut / name).read_bytes(), (whole / name).read_bytes())

    def test_the_sieve_sorts(self):
        out = self.simulate(SOURCE / "configs/sieve.yaml", "duration=0.25", "outputs=[{type: absorbed}]")
        self.assertEqual({row["material"] for row in table(out / "absorbed.csv")}, {"sand"})
        self.assertEqual(sum(row["material"] == "gravel" and row["z"] > 0 for row in table(out / "final.csv")), 250)


class Formats(ScreeTest):
    def through(self, source, *extensions, options=()):
        for step, extension in enumerate([*extensions, "csv"]):
            target = self.folder / f"step{step}.{extension}"
            self.scree("convert", source, target, "--force", *options)
            source = target
        return [(row.get("material"), row["stuck"]) for row in table(source)]

    def csv(self, rows):
        def cell(text):
            return '"' + text.replace('"', '""') + '"' if text else ""

        return self.write("in.csv", "x,y,z,radius,mass,material,stuck\n" +
                          "".join(f"{k},0,0,0.1,1,{cell(name)},{wall}\n" for k, (name, wall) in enumerate(rows)))

    def test_names_come_back(self):
        rows = [("glass", ""), (AWKWARD, "drum"), ("", ""), ("7", "lid"), ("-", ""), ("", "drum"), ("glass", "drum"),
                ("a,b c", "")]
        wanted = self.through(self.csv(rows))
        self.assertEqual([name for name, _ in wanted], [{"7": 7, "-": "'-"}.get(name, name) for name, _ in rows])
        for extension in ("tsv", "xyz", "dump", "data"):
            self.assertEqual(self.through(self.csv(rows), extension), wanted, extension)
            self.assertEqual(self.through(self.csv([("", ""), ("", "drum")]), extension), [(None, ""), (None, "drum")],
                             extension)

    def test_lammps_types_come_back(self):
        atoms = "".join(f"{k + 1} {kind} 0.1 1 {k} 0 0\n" for k, kind in enumerate((3, 1, 2, 1)))
        data = self.write("in.data", f"bed\n\n4 atoms\n3 atom types\n\nAtoms # sphere\n\n{atoms}")
        self.assertEqual([name for name, _ in self.through(data, "dump", "data", "ss", "xyz")], [3, 1, 2, 1])
        self.assertEqual([line.split()[1] for line in (self.folder / "step0.dump").read_text().splitlines()[9:]],
                         list("3121"))
        self.assertEqual(re.findall(r"(?m)^\d (\d) 0.1 ", (self.folder / "step1.data").read_text()), list("3121"))
        self.assertEqual([struct.unpack_from(">i", (self.folder / "step2.ss").read_bytes(), 104 + 96 * k)[0]
                          for k in range(4)], [3, 1, 2, 1])
        self.assertEqual(self.through(data, options=["--material", "glass"]), [("glass", "")] * 4)
        self.assertEqual(self.through(self.csv([("a", ""), ("", "")]), options=["--material", "b"]),
                         [("a", ""), ("b", "")])

    def test_species_of_other_programs(self):
        files = {"plain.xyz": "2\n\nSi 0 0 0\nO 9 0 0\n", "typed.csv": "x,y,z,Particle Type\n0,0,0,Si\n9,0,0,O\n",
                 "named.dump": "ITEM: TIMESTEP\n0\nITEM: NUMBER OF ATOMS\n2\nITEM: BOX BOUNDS ff ff ff\n" +
                 "0 9\n" * 3 +
                               "ITEM: ATOMS type x y z\nSi 0 0 0\nO 9 0 0\n",
                 "mercury.data": "2 0 0 0 0 9 9 9\n0 0 0 0 0 0 1 0 0 0 0 0 0 0\n9 0 0 0 0 0 1 0 0 0 0 0 0 1\n"}
        for name, text in files.items():
            found = self.through(self.write(name, text), options=["--radius", "1", "--mass", "1"])
            self.assertEqual([material for material, _ in found], [0, 1] if "mercury" in name else ["Si", "O"], name)

    def test_views_show_materials(self):
        out = self.simulate({"particles": listed(ball([0, 0, 0], material="a"), ball([3, 0, 0], material="5"),
                                                 ball([6, 0, 0], material="a")),
                             "duration": 0, "outputs": [{"type": "vtk"}, {"type": "povray"}]})
        self.assertRegex((out / "frames/000000.vtp").read_text(),
                         r'(?s)"material_names".*97 0\n53 0\n.*"material"[^>]*>\n6\n5\n6\n')
        colors = re.findall(r"(?m)^Ball.*(<.*>)", (out / "frames/000000.pov").read_text())
        self.assertTrue(colors[0] == colors[2] != colors[1], colors)
        self.scree("report", out)
        self.assertRegex((out / "report.html").read_text(), r'"materials": "AQIB"}\], "materials": \["a", "5"\]')


class Plugins(ScreeTest):
    def witness(self, kind):
        folder = build_plugin(SOURCE / "tests/sdk/witness.c", self.folder / kind, "witness", kind)
        self.scree("plugin", "test", folder, "--trials", "50")
        return {"plugin_path": [str(folder)]}

    def test_a_model_learns_who_meets_where_and_when(self):
        rows = [ball([9, 0, 9], [1, 0, 0], "a"), ball([2, 0, 9], [-1, 0, 0]), ball([5, 9, 5], material="b"),
                ball([5, 19, 1], material="c", stuck="floor"), ball([5, 19, 5.25], material="a")]
        self.simulate({**self.witness("collision"), "particles": listed(*rows), "periodic": {"x": [0, 10]},
                       "walls": [FLOOR],
                       "fields": GRAVITY, "collisions": {"type": "witness"}, "duration": 2.2})
        met = [line.split()[1:] for line in self.last.stderr.splitlines()]
        self.assertEqual([words[:5] + [float(word) for word in words[5:]] for words in met],
                         [["0", "1", "a", "-", "-", 0.5, 0, 8.75, 0.5], ["3", "4", "c", "a", "floor", 5, 19, 2, 1.5],
                          ["-1", "2", "-", "b", "floor", 5, 9, 0, 2]])

    def test_leapfrog_in_a_field_of_the_velocity(self):
        plugin = self.witness("field")

        def fly(step, duration, status=0, **field):
            out = self.simulate({**plugin, "particles": listed(ball([0, 0, 0], [1, 0, 0], "glass", radius=2, mass=4),
                                                               ball([0, 99, 0])),
                                 "fields": [{"type": "witness", **field}],
                                 "integrator": {"type": "leapfrog", "step": step},
                                 "duration": duration}, status=status)
            return status or (*table(out / "final.csv"), summary(out)["energy"])

        errors = [fly(step, 2, drag=2)[0]["x"] - (1 - math.exp(-2)) for step in (0.1, 0.05)]
        self.assertAlmostEqual(errors[0] / errors[1], 4, delta=0.05)
        glass, other, energy = fly(0.3, 300, turn=1, lift=0.01)
        self.assertAlmostEqual(math.hypot(glass["vx"], glass["vy"]), 1, 11)
        self.assertAlmostEqual(glass["z"], 450, 8)
        self.assertAlmostEqual(energy["final"], energy["initial"], 8)
        self.assertEqual(other["z"], 0)
        settled = fly(0.1, 1, drag=2000, lift=1)[0]  # a step is 100 times its response time
        self.assertAlmostEqual(settled["vz"], 1e-3, 9)
        self.assertAlmostEqual(settled["vx"], 0, 9)
        fly(0.1, 1, status=1, drag=1e9)
        self.assertIn("shorten the integrator's step", self.last.stderr)

    def test_a_source_of_release_1_takes_a_material(self):
        folder = build_plugin(SOURCE / "tests/abi/1/frozen.c", self.folder / "old", "frozen", "source",
                              SOURCE / "tests/abi/1")
        out = self.simulate({"plugin_path": [str(folder)], "particles": [{"type": "frozen", "material": "glass"}],
                             "duration": 0})
        self.assertEqual(set(column(out, "material")), {"glass"})

    def test_a_source_of_release_1_may_copy_particles_and_keep_its_own_key(self):
        folder = build_plugin(SOURCE / "tests/sdk/mirror.c", self.folder / "old", "mirror", "source",
                              SOURCE / "tests/abi/1")
        out = self.simulate({"plugin_path": [str(folder)], "duration": 0,
                             "particles": [*listed(ball([3, 0, 0], material="a")), {"type": "mirror", "material": 7}]})
        self.assertEqual((column(out, "material"), column(out, "mass")), (["a", ""], [1, 7]))


if __name__ == "__main__":
    unittest.main()
