"""ASE, LAMMPS and LIGGGHTS open what Scree writes, and Scree reads what they write."""
import subprocess
import unittest

import ase.io
import numpy

from formats import FormatTest
from harness import SOURCE

DRUM = SOURCE / "tests/data/drum-6513.csv"
LAMMPS = """
units si
atom_style sphere
boundary f f f
comm_modify cutoff 0.002
read_data drum.data
group stuck type 2
{more}
write_dump all custom full.dump id type x y z vx vy vz omegax omegay omegaz radius mass &
    modify format float %.17g
write_dump all atom scaled.dump
write_data written.data
"""
LIGGGHTS = """
units si
atom_style granular
atom_modify map array sort 0 0
boundary f f f
newton off
communicate single vel yes
read_data drum.data
read_dump half.dump 0 x y z vx vy vz radius box yes
dump all all custom 1 full.dump id x y z vx vy vz omegax omegay omegaz radius mass
dump_modify all format "%d %.17g %.17g %.17g %.17g %.17g %.17g %g %g %g %.17g %.17g"
neighbor 0.002 bin
run 0
"""


class OtherPrograms(FormatTest):
    def setUp(self):
        super().setUp()
        self.rows = self.read(DRUM, None)
        self.numbers = numpy.array([row[:-1] for row in self.rows])

    def lammps(self, more="", program="lmp", script=LAMMPS):
        self.write("in.lammps", script.format(more=more))
        result = subprocess.run([program, "-in", "in.lammps"], cwd=self.folder, capture_output=True,
                                text=True, errors="replace", check=False)
        self.assertEqual(result.returncode, 0, result.stdout + result.stderr)
        return result.stdout

    def test_ase_opens_xyz(self):
        self.scree("convert", DRUM, "a.xyz.gz")
        atoms = ase.io.read(self.folder / "a.xyz.gz")
        columns = [atoms.arrays[name] for name in
                   ["id", "positions", "velo", "angular_velocity", "radius"]] + [atoms.get_masses()]
        numpy.testing.assert_array_equal(numpy.column_stack(columns), self.numbers)
        self.assertEqual(list(atoms.arrays["stuck"]), [row[-1] or "-" for row in self.rows])
        self.assertFalse(atoms.pbc.any())

    def test_ase_opens_a_dump(self):
        self.scree("convert", DRUM, "a.dump")
        atoms = ase.io.read(self.folder / "a.dump", format="lammps-dump-text")
        numpy.testing.assert_array_equal(atoms.positions, self.numbers[:, 1:4])

    def test_scree_reads_what_ase_writes(self):
        atoms = ase.Atoms("X2", positions=[[1, 2, 3], [4, 5, 6]], masses=[2, 4], cell=[9, 9, 9], pbc=True)
        atoms.set_velocities([[0.5, 0, 0], [0, 0, -1]])
        atoms.new_array("radius", numpy.array([0.25, 0.5]))
        ase.io.write(self.folder / "a.xyz", [atoms[:1], atoms])
        self.assertEqual(self.read("a.xyz", None), [[0, 1, 2, 3, 0.5, 0, 0, 0, 0, 0, 0.25, 2, ""],
                                                    [1, 4, 5, 6, 0, 0, -1, 0, 0, 0, 0.5, 4, ""]])

    def test_data_goes_through_lammps_and_back(self):
        self.scree("convert", DRUM, "drum.data")
        stuck = sum(row[-1] == "drum" for row in self.rows)
        self.assertIn(f"{stuck} atoms in group stuck", self.lammps())
        expected = [[row[0] + 1, *row[1:-1], ""] for row in self.rows]
        self.assert_close(self.read("full.dump", None), expected)
        self.assert_close(self.read("written.data", None), expected)
        scaled = self.read("scaled.dump", None, "--radius", "1", "--mass", "1")
        numpy.testing.assert_allclose([row[1:4] for row in scaled], self.numbers[:, 1:4], atol=1e-7)

    def test_lammps_opens_a_dump(self):
        self.scree("convert", DRUM, "drum.data")
        self.scree("convert", DRUM, "half.dump", "--scale-length", "0.5")
        self.lammps("read_dump half.dump 0 x y z vx vy vz box no")
        moved = numpy.array([row[1:7] for row in self.read("full.dump", None)])
        numpy.testing.assert_array_equal(moved, self.numbers[:, 1:7] / 2)

    def test_liggghts_opens_data_and_a_dump_with_a_time(self):
        self.scree("convert", DRUM, "drum.data")
        self.scree("convert", DRUM, "a.xyz")
        self.write("a.xyz", (self.folder / "a.xyz").read_text().replace("Time=0", "Time=2.5"))
        self.scree("convert", "a.xyz", "half.dump", "--scale-length", "0.5")
        self.lammps(program="liggghts", script=LIGGGHTS)
        moved = numpy.array([row[:-1] for row in self.read("full.dump", None)])
        taken = [1, 2, 3, 4, 5, 6, 10]
        numpy.testing.assert_array_equal(moved[:, taken], self.numbers[:, taken] / 2)

    def test_a_tilted_box_is_the_same_to_ase(self):
        cell = [[4, 0, 0], [1, 5, 0], [-0.5, 2, 6]]
        ase.io.write(self.folder / "a.xyz", ase.Atoms("X2", [[1, 2, 3], [3, 3, 3]], cell=cell, pbc=[1, 0, 1]))
        self.scree("convert", "a.xyz", "a.data", "--radius", "0.5", "--mass", "1")
        self.scree("convert", "a.data", "a.dump")
        atoms = ase.io.read(self.folder / "a.dump", format="lammps-dump-text")
        numpy.testing.assert_array_equal(atoms.cell, cell)
        self.assertEqual(list(atoms.pbc), [True, False, True])


if __name__ == "__main__":
    unittest.main()
