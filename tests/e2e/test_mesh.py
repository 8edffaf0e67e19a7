"""Mesh files as tools write them, damaged ones, and closed meshes that must hold a gas."""
import gzip
import math
import struct
import unittest

from harness import BUILD, ScreeTest, summary, table
from meshes import ascii_stl, binary_stl, globe, obj

SQUARE = [((-4, -4, 0), (4, -4, 0), (4, 4, 0)), ((-4, -4, 0), (4, 4, 0), (-4, 4, 0))]
QUAD = "v -4 -4 0\nv 4 -4 0\nv 4 4 0\nv -4 4 0\n"
PLATES = "4 2\n1 -4 -4 0\n2 4 -4 0\n3 4 4 0\n4 -4 4 0\n1 1 2 3\n2 1 3 4\n"


def dropped_on(path, x=1, y=1, **wall):
    """One sphere that reaches z = 0 at (x, y), and is back at z = 1.5 if something is there."""
    row = {"position": [x, y, 1.5], "velocity": [0, 0, -1], "radius": 0.5, "mass": 1}
    return {
        "particles": [{"type": "list", "rows": [row]}],
        "integrator": {"type": "ballistic"},
        "walls": [{"type": "mesh", "path": str(path), **wall}],
        "duration": 2,
        "collisions": {"type": "hard-sphere"},
    }


class MeshFiles(ScreeTest):
    def height(self, content, **options):
        path = self.write("part", content)
        return table(self.simulate(dropped_on(path, **options)) / "final.csv")[0]["z"]

    def test_every_form_gives_the_same_bounce_on_a_seam(self):
        text = ascii_stl(SQUARE)
        forms = {
            "ascii": text,
            "shouted, from Windows": text.upper().replace("\n", "\r\n").encode("utf-16"),
            "decimal commas": text.replace("4", "4,0"),
            "two solids": ascii_stl(SQUARE[:1]) + ascii_stl(SQUARE[1:]),
            "no normals": text.replace("0 0 0\nouter", "nan nan -1.#IND\nouter"),
            "spaced ends": text.replace("end", "end "),
            "binary": binary_stl(SQUARE),
            "binary that says solid": binary_stl(SQUARE, b"solid part".ljust(80)) + b"\0\0",
            "gzipped": gzip.compress(binary_stl(SQUARE)),
            "obj": obj(SQUARE),
            "plates": PLATES,
            "plates from 0": "4 2\n0 -4 -4 0\n1 4 -4 0\n2 4 4 0\n3 -4 4 0\n0 0 1 2\n1 0 2 3\n",
            "plates counted apart": PLATES.replace("4 2\n", "4\n", 1).replace("1 1 2 3", "2\n1 1 2 3"),
            "plates without numbers": "4 2\n" + QUAD.replace("v ", "") + "1 2 3\n1 3 4\n",
            "obj with looks": "\ufeff# a\nmtllib a.mtl\no a\n"
            + QUAD.replace("\n", " 1 0 0\n")
            + "vt 0 0\nvn 0 0 1\ns off\nf 1/1/1 2//1 \\\n 3/1 4 # quad",
        }
        for name, content in forms.items():
            with self.subTest(name):
                self.assertAlmostEqual(self.height(content), 1.5, delta=1e-14)

    def test_scale(self):
        self.assertAlmostEqual(self.height(obj(SQUARE), scale=0.1), -0.5, delta=1e-14)

    def test_the_notch_of_a_face_stays_open(self):
        corners = [(4, 0), (0, 0), (0, 4), (-4, 4), (-4, -4), (4, -4)]
        for start in range(6):
            face = "".join(f"v {x} {y} 0\n" for x, y in corners[start:] + corners[:start])
            face += "f 1 2 3 4 5 6\n"
            self.assertAlmostEqual(self.height(face), -0.5, delta=1e-14)
            self.assertAlmostEqual(self.height(face, x=-1), 1.5, delta=1e-14)

    def test_damaged_files_get_a_cause(self):
        text, binary = ascii_stl(SQUARE), binary_stl(SQUARE)
        damaged = [
            (b"", "empty"),
            (text[: text.index("endsolid")], "part:15: the file is cut short"),
            (text.replace("vertex 4 4 0\n", "", 1), "part:6: a face needs at least three"),
            (text.replace("4 4 0", "4 nan 0", 1), "part:6: the vertex's y must be a finite"),
            (text.replace("endloop\n", "", 1), "part:7: expected 'vertex' or 'endloop'"),
            (binary[:40], "within a binary STL's header"),
            (binary[:-1], "counts 2 triangles, and it holds 1"),
            (binary[:80] + struct.pack("<I", 2**32 - 1) + binary[84:], "counts 4294967295"),
            (binary[:80] + struct.pack("<I", 1) + binary[84:], "more data follows"),
            (binary[:96] + struct.pack("<f", math.inf) + binary[100:], "triangle 1: a coordinate"),
            (gzip.compress(binary)[:-9], "gzip data is cut short"),
            (QUAD, "no faces"),
            (QUAD + "f 1 2 5\n", "part:5: the face names vertex 5"),
            (QUAD + "f 0 1 2\n", "part:5: the face names vertex 0"),
            (QUAD + "f 1 2 \\\n", "cut short"),
            (QUAD + "v 1 2\n", "part:5: the vertex's z is missing"),
            (QUAD + "v 1e99 0 0\nf 1 2 5\n", "further than 1e60"),
            (QUAD + "cstype bspline\n", "free-form"),
            (PLATES[:-8], "part:6: the file is cut short: it ends after 1 of 2 plates"),
            (PLATES + "3 1 2 4\n", "part:8: there are more rows"),
            (PLATES.replace("4 2", "5 2", 1), "part:6: expected vertex 5, not 1"),
            (PLATES.replace("1 3 4", "0 3 4"), "part:7: the plate names vertex 0"),
            ("ply\nformat ascii 1.0\n", "a mesh is STL or OBJ"),
        ]
        for content, cause in damaged:
            with self.subTest(cause):
                config = self.write("run.yaml", dropped_on(self.write("part", content)))
                self.assertIn(cause, self.scree("check", config, status=2).stderr)

    def test_a_mesh_repeats_wherever_the_box_lies(self):
        """An elastic ball on a floor of one period: its height has a closed form."""
        for low in [0, 2, -7.25, 5000]:
            corners = [(low, low), (low + 1, low), (low + 1, low + 1), (low, low + 1)]
            path = self.write("floor.obj", "".join(f"v {x} {y} 0\n" for x, y in corners) + "f 1 2 3 4\n")
            row = {"position": [low + 0.5, low + 0.5, 0.135], "velocity": [1, 0.3, 0], "radius": 0.01, "mass": 1}
            config = {**dropped_on(path), "particles": [{"type": "list", "rows": [row]}], "duration": 10.25,
                      "periodic": {axis: [low, low + 1] for axis in "xy"},
                      "fields": [{"type": "uniform", "acceleration": [0, 0, -1]}]}
            end = table(self.simulate(config) / "final.csv")[0]
            self.assertAlmostEqual(end["z"], 0.135 - 0.25**2 / 2, delta=1e-6)
            self.assertAlmostEqual(end["x"], low + 0.75, delta=1e-6)
        config["walls"][0]["motion"] = {"spin": 1}
        self.simulate(config, status=2)
        self.assertIn("it turns about its origin", self.last.stderr)

    def test_a_closed_mesh_holds_a_gas_while_it_turns(self):
        path = self.write("globe.stl", binary_stl(globe(12)))
        out = self.simulate(
            f"""
            particles:
              - {{type: fill, count: 60, radius: [0.001, 0.05], mass: 1, temperature: 1,
                 region: {{type: sphere, radius: 0.9}}}}
            collisions: {{type: hard-sphere}}
            walls: [{{type: mesh, path: {path}, axis: [1, 2, 3], motion: {{spin: 2}}}}]
            integrator: {{type: ballistic}}
            duration: 40"""
        )
        self.assertGreater(summary(out)["collisions"]["wall"], 2000)
        self.assertLess(summary(out)["max_overlap"], 1e-9)
        for row in table(out / "final.csv"):
            self.assertLess(math.hypot(row["x"], row["y"], row["z"]), 1)


class MovingMeshes(ScreeTest):
    MOTIONS = [
        {"velocity": [0.1, 0, 0.2]},
        {"oscillation": {"amplitude": 0.05, "angular_frequency": 9}},
        {"spin": 3},
    ]

    def test_a_paddle_of_triangles_strikes_as_a_rectangle_does(self):
        """The spheres are too small to meet, so no chaos parts the two runs."""
        corners = [[(i / 8 - 1, j / 4 - 0.5, 0) for j in range(5)] for i in range(17)]
        paddle = [(corners[i][j], corners[i + 1][j + 1], corners[i + k][j + 1 - k])
                  for i in range(16) for j in range(4) for k in (0, 1)]
        mesh = {"type": "mesh", "path": str(self.write("paddle.obj", obj(paddle)))}
        rectangle = {"type": "rectangle", "normal": [0, 0, 1], "along": [1, 0, 0], "length": 2, "width": 1}
        scene = {"particles": [{"type": "fill", "count": 150, "radius": 0.004, "mass": 1, "temperature": 0.02,
                                "region": {"low": [-1.1, -0.6, 0.1], "high": [1.1, 0.6, 0.6]}}],
                 "fields": [{"type": "uniform", "acceleration": [0, 0, -1]}], "duration": 1.5,
                 "collisions": {"type": "hard-sphere", "tangential_restitution": 0.5}}
        for motion in self.MOTIONS:
            for integrator in ("ballistic", "leapfrog"):
                with self.subTest(motion=motion, integrator=integrator):
                    scene["integrator"] = {"type": integrator, "step": 0.05}
                    runs = [self.simulate({**scene, "walls": [{**wall, "motion": motion}]})
                            for wall in (mesh, rectangle)]
                    self.assertGreater(summary(runs[0])["collisions"]["wall"], 40)
                    for ours, theirs in zip(*(table(run / "final.csv") for run in runs)):
                        for key in ("x", "y", "z", "wx", "wy"):
                            self.assertAlmostEqual(ours[key], theirs[key], delta=1e-6)

    def test_the_oracle_and_two_ranks_give_the_same_bytes(self):
        wall = {"type": "mesh", "path": str(self.write("globe.stl", binary_stl(globe(14)))), "axis": [1, 2, 0]}
        scene = {"particles": [{"type": "fill", "count": 30, "radius": [0.03, 0.1], "mass": 1, "temperature": 1,
                                "region": {"type": "sphere", "radius": 0.8}}],
                 "fields": [{"type": "uniform", "acceleration": [0, 0, -3]}], "duration": 4,
                 "collisions": {"type": "hard-sphere", "normal_restitution": 0.6, "tangential_restitution": 0.5},
                 "integrator": {"type": "ballistic", "step": 0.1}}
        for motion in self.MOTIONS:
            with self.subTest(motion=motion):
                scene["walls"] = [{**wall, "motion": motion}]
                brute = self.simulate(scene, program=BUILD / "scree-all-pairs")
                self.assertGreater(summary(brute)["collisions"]["wall"], 300)
                self.assertLess(summary(brute)["max_overlap"], 1e-9)
                for ranks in (1, 2):
                    ours = self.simulate(scene, ranks=ranks)
                    self.assertEqual((ours / "final.csv").read_bytes(), (brute / "final.csv").read_bytes())


if __name__ == "__main__":
    unittest.main()
