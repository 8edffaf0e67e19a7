"""The vtk and povray outputs in VTK's reader and in POV-Ray."""
import math
import subprocess
import unittest
from xml.etree import ElementTree

from harness import ScreeTest, table
from pictures import CAMERA, Picture, bluish, inked, reddish
from scenes import AWKWARD, FLOOR, ball, scene
from vtkmodules.vtkIOXML import vtkXMLPolyDataReader

DISK = {"name": AWKWARD, "type": "disk", "origin": [0, 0, 5], "normal": [0, 1, 0], "radius": 2,
        "motion": {"velocity": [1, 0, 0]}}


class Vtk(ScreeTest):
    def read(self, path):
        reader, complaints = vtkXMLPolyDataReader(), []
        for event in "ErrorEvent", "WarningEvent":
            reader.AddObserver(event, lambda _, name: complaints.append(name))
        reader.SetFileName(str(path))
        reader.Update()
        self.assertEqual(complaints, [])
        return reader.GetOutput()

    def series(self, path):
        return {float(entry.get("timestep")): self.read(path.parent / entry.get("file"))
                for entry in ElementTree.parse(path).iter("DataSet")}

    def test_particles_keep_their_bits(self):
        rows = [ball(i / 3, 0, 1 + i / 7, 0.1 / (i + 1), 1 + i, spin=[i, 1e-30, 3]) for i in range(5)]
        out = self.simulate(scene(rows, [{"type": "vtk", "every": 0.5, "folder": 'a&"b"<é>'}], 1))
        series = self.series(out / "vtk.pvd")
        self.assertEqual(list(series), [0, 0.5, 1])
        self.scree("convert", out / "final.csv", "alone.vtp")
        for data in series[1], self.read(self.folder / "alone.vtp"):
            self.assertEqual(data.GetNumberOfVerts(), 5)
            for i, row in enumerate(table(out / "final.csv")):
                found = data.GetPoint(i)
                for name in "id", "velocity", "spin", "radius", "mass":
                    found += data.GetPointData().GetArray(name).GetTuple(i)
                self.assertEqual(found, tuple(row[key] for key in "x y z id vx vy vz wx wy wz radius mass".split()))

    def test_walls_have_their_names_areas_and_places(self):
        out = self.simulate(scene([], [{"type": "vtk", "every": 1}], 1, walls=[FLOOR, DISK]))
        self.assertEqual(self.series(out / "vtk.pvd")[1].GetNumberOfPoints(), 0)
        data = self.series(out / "vtk-walls.pvd")[1]
        names = data.GetFieldData().GetAbstractArray("names")
        self.assertEqual([names.GetValue(i) for i in range(2)], ["floor", AWKWARD])
        disk = [i for i in range(data.GetNumberOfPolys()) if data.GetCellData().GetArray("wall").GetValue(i) == 1]
        self.assertAlmostEqual(sum(data.GetCell(i).ComputeArea() for i in disk), 4 * math.pi, delta=0.02)
        self.assertAlmostEqual(max(data.GetCell(i).GetBounds()[1] for i in disk), 3)

    def test_a_run_without_walls(self):
        out = self.simulate(scene([ball(0, 0, 0)], [{"type": "vtk", "every": 1}], 1, walls=[]))
        self.assertEqual(self.series(out / "vtk-walls.pvd")[1].GetNumberOfPolys(), 0)


class Povray(ScreeTest):
    def test_it_sees_what_the_png_output_sees(self):
        for unit in 1, 1e-6:
            rows = [ball(2 * unit, 0, unit, unit / 2), ball(-4 * unit, 10 * unit, -2 * unit, unit, mass=9)]
            wall = {**DISK, "origin": [-unit, 0, 2 * unit], "radius": unit / 2, "color": [0, 1, 0]}
            camera = {**CAMERA, "position": [0, -10 * unit, 0]}
            outputs = [{"type": kind, "every": 1, "width": 80, "height": 60, "camera": camera}
                       for kind in ("povray", "png")]
            out = self.simulate(scene(rows, outputs, 1e-9, walls=[wall]))
            subprocess.run(["povray", "+W80", "+H60", "+A", "-D", "+Otraced.png", "frames/000000.pov"],
                           cwd=out, capture_output=True, check=True)
            traced, drawn = Picture(out / "traced.png"), Picture(out / "frames/000000.png")
            for test in bluish, reddish, lambda red, green, blue: green > max(red, blue) + 10:
                self.assertLess(math.dist(traced.middle(test), drawn.middle(test)), 1)
            self.assertAlmostEqual(len(traced.where(inked)) / len(drawn.where(inked)), 1, delta=0.1)


if __name__ == "__main__":
    unittest.main()
