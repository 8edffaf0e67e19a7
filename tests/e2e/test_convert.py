"""Each format both ways, against files that these tests lay out from the formats' definitions."""
import gzip
import math
import os
import struct
import unittest

from formats import COLUMNS, ROWS, FormatTest, text_of
from harness import SOURCE

STILL = [0] * 6
XYZ = """2
Lattice="4 0 0 0 5 0 0 0 6" Properties=species:S:1:pos:R:3:masses:R:1:momenta:R:3:radius:R:1 \
note="a \\"b\\" Properties=c" Time = 2.5 pbc="T F T"
H 1 2 3 2 2 4 6 0.5
H 3 2 1 4 0 0 0 0.25
"""
DUMP = """ITEM: TIMESTEP
100
ITEM: NUMBER OF ATOMS
2
ITEM: BOX BOUNDS pp pp ff
0 4
-1 1
0 8
ITEM: ATOMS id type xs ys zs v_x diameter mass angmomz
5 1 0.25 0.5 0.125 9 1 10 3
2 1 0.5 1 0 9 2 1 0
"""
DUMP_ROWS = [[2, 2, 1, 0, *STILL, 1, 1, ""], [5, 1, 0, 1, 0, 0, 0, 0, 0, 3, 0.5, 10, ""]]
DATA = """2 atoms in a title

2 atoms # comment
1 atom types
0 9 xlo xhi

Atoms # sphere

8 1 2 3 1 2 3 0 0 1
4 1 1 6 7 2 3 0 0 0

Velocities

4 1 2 3 4 5 6
8 0 0 0 0 0 0
"""


def ss_of(rows, count=None, pad=-1):
    header = struct.pack(">dii", 1.5, len(rows) if count is None else count, pad)
    return header + b"".join(
        struct.pack(">11d2i", row[11], row[10], *row[1:10], 3, row[0]) for row in rows)


class Convert(FormatTest):
    def test_text_formats_keep_everything(self):
        names = ['a "b", c;%41\té', "NA", "'a"]
        rows = ROWS + [[10 + i, *ROWS[2][1:-1], name] for i, name in enumerate(names)]
        self.write("a.csv", text_of(rows, cell=lambda v: '"%s"' % str(v).replace('"', '""')))
        for name in ["b.csv.gz", "b.tsv", "b.xyz", "b.dump.gz", "b.data"]:
            with self.subTest(name):
                self.scree("convert", "a.csv", name)
                written = (self.folder / name).read_bytes()
                self.assertEqual(written[:2] == b"\x1f\x8b", name.endswith(".gz"))
                if name == "b.data":  # it holds densities
                    self.assert_close(self.read(name, None), rows)
                else:
                    self.assertEqual(repr(self.read(name, None)), repr(rows))

    def test_a_name_is_never_a_formula(self):
        names = ["-", "=1+1", "+x", "-x", "@a", "'=a", "''-a", " =a"]
        rows = [[i, *ROWS[2][1:-1], "'" + name] for i, name in enumerate(names)]
        self.write("a.csv", text_of(rows, cell='"{}"'.format))
        for name in ["b.csv", "b.tsv", "b.xyz", "b.dump"]:
            self.scree("convert", "a.csv", name)
            self.assertEqual(self.read(name, None), rows)
        self.assertIn(" %3D1%2B1\n", (self.folder / "b.xyz").read_text())
        self.assertEqual(self.read("bare.csv", text_of([[*rows[1][:-1], "=1+1"]])), [rows[1]])

    def test_no_particles_are_fine(self):
        self.write("a.csv", text_of([]))
        for name in ["b.xyz", "b.dump", "b.data", "b.ss"]:
            self.scree("convert", "a.csv", name)
            self.assertEqual(self.read(name, None), [])

    def test_ss_has_its_layout(self):
        free = [[*row[:-1], ""] for row in ROWS]
        self.assertEqual(repr(self.read("ss.00100", ss_of(free))), repr(free))
        self.scree("convert", "ss.00100", "b.ss")
        self.assertEqual((self.folder / "b.ss").read_bytes(), ss_of(free))

    def test_xyz_as_ase_writes_it(self):
        self.assertEqual(self.read("a.xyz", XYZ), [[0, 1, 2, 3, 1, 2, 3, 0, 0, 0, 0.5, 2, ""],
                                                   [1, 3, 2, 1, *STILL, 0.25, 4, ""]])

    def test_plain_xyz_takes_defaults(self):
        rows = self.read("a.xyz", "1\n\nC 1 2 3\n", "--radius", "0.5", "--mass", "2")
        self.assertEqual(rows, [[0, 1, 2, 3, *STILL, 0.5, 2, ""]])

    def test_time_and_box_pass_through(self):
        self.write("a.xyz", XYZ)
        self.scree("convert", "a.xyz", "b.dump", "--scale-length", "2", "--scale-time", "4")
        text = (self.folder / "b.dump").read_text()
        self.assertRegex(text, r" scree_time\n.* 10\n")
        self.assertIn("BOX BOUNDS pp ff pp\n0 8\n0 10\n0 12\n", text)

    def test_dump_with_scaled_positions_and_angular_momentum(self):
        self.assert_close(self.read("dump.bed", DUMP[:-1]), DUMP_ROWS)

    def test_tilted_dump(self):
        tilted = DUMP.replace("pp pp ff\n0 4\n-1 1\n0 8", "xy xz yz pp pp pp\n-1 6 2\n0 2 -1\n0 8 0")
        self.assertEqual(self.read("a.dump", tilted)[1][1:4], [1 + 0.5 * 2 - 0.125, 1, 1])

    def test_the_last_frame_is_the_default(self):
        both = DUMP.replace(" 10 3", " 20 6") + DUMP
        self.assertEqual(self.read("a.dump", both)[1][11], 10)
        self.assertEqual(self.read("a.dump", both, "--frame", "-2")[1][11], 20)
        self.assertEqual(self.read("a.dump", both[:-30], "--frame", "0")[1][11], 20)
        self.refuses("a.dump", both, "no frame 2: the file has 2", "--frame", "2")

    def test_data_joins_velocities_by_id(self):
        self.assert_close(self.read("a.data", DATA), [[4, 7, 2, 3, 1, 2, 3, 4, 5, 6, 0.5, math.pi, ""],
                                                      [8, 1, 2, 3, *STILL, 1, 4 * math.pi, ""]])

    def test_the_drum_is_the_same_in_two_formats(self):
        data = self.read(SOURCE / "tests/data/drum.data", None, "--ids", "new")
        table = self.read(SOURCE / "tests/data/drum-6513.csv", None)
        self.assertEqual(len(data), 6513)
        self.assertLess(max(math.dist(a[1:4], b[1:4]) for a, b in zip(data, table)), 1e-15)
        self.assertLess(max(abs(a[11] / b[11] - 1) for a, b in zip(data, table)), 1e-4)

    def test_every_text_format_bears_windows(self):
        for name, text in [("a.xyz", XYZ), ("a.dump", DUMP), ("a.data", DATA)]:
            saved = gzip.compress(text.replace("\n", " \r\n").encode("utf-16"))
            self.assertEqual(self.read(name + ".gz", saved), self.read(name, text))

    def test_scales(self):
        rows = self.read("a.csv", text_of(ROWS[:1]), "--scale-length=2", "--scale-time=8",
                         "--scale-mass=3", "--shrink=0.25")
        factors = dict(x=2, y=2, z=2, radius=1.5, mass=3, id=1, stuck=1,
                       **{f"v{a}": 1 / 4 for a in "xyz"}, **{f"w{a}": 1 / 8 for a in "xyz"})
        self.assertEqual(rows, [[value * factors[c] for c, value in zip(COLUMNS, ROWS[0])]])

    def test_a_file_cut_at_any_line_is_refused(self):
        atoms_only = DATA[:DATA.index("\nVelocities")]
        for name, text in [("a.xyz", XYZ), ("a.dump", DUMP), ("a.data", atoms_only)]:
            lines = text.splitlines(keepends=True)
            for count in range(len(lines)):
                self.refuses(name, "".join(lines[:count]), name + r"(:\d+)?: .*(cut short|empty|no Atoms)")

    def test_damage_is_named(self):
        self.refuses("a.xyz", "9" * 15 + XYZ, r"a.xyz:4: .*after 2 of 9+2 particles")
        self.refuses("a.xyz", "1" + XYZ[1:], "a.xyz:4: .*count of particles")
        self.refuses("a.xyz", XYZ.replace("pos:R:3", "pos:R"), "a.xyz:2: Properties: 'pos'")
        self.refuses("a.xyz", XYZ.replace("pos:R:3", "p:R:999999999"), ":2: .*more than 4096 columns")
        self.refuses("a.xyz", XYZ.replace(" 0.25", ""), "a.xyz:4: the row has 8 values for 9")
        self.refuses("a.xyz", "1\n\nC 0 0 0 1\n", "a.xyz:3: .*`columns`")
        self.refuses("a.dump", DUMP.replace(" 3\n", " 3.5\n")[:-1] + ".", "a.dump:11: the file seems cut short")
        self.refuses("a.dump", DUMP.replace("\n2\n", "\n1\n"), "a.dump:11: .*more rows")
        self.refuses("a.dump", DUMP.replace("\n2\n", "\n3\n") + DUMP, ":12: .*after 2 of 3")
        self.refuses("a.dump", DUMP.replace("zs", "q"), "a.dump:9: no column gives z")
        self.refuses("a.data", DATA[:-15], r"a.data:14: .*cut short")
        self.refuses("a.data", DATA.replace("sphere", "full"), ":7: the atom style must be sphere")
        self.refuses("a.data", DATA.replace("\n8 0", "\n9 0"), ":15: id 9 is not among the atoms")
        self.refuses("a.data", DATA.replace("\n2 atoms", "\n1 atoms"), ":10: there are more rows")
        self.refuses("a.ss", ss_of(ROWS)[:-1], "particle 3 of 3, at byte 208: .*cut short")
        self.refuses("a.ss", ss_of(ROWS, count=2**31 - 1), "particle 4 of 2147483647")
        self.refuses("a.ss", ss_of(ROWS, count=2), "bytes follow the 2 particles")
        self.refuses("a.ss", ss_of(ROWS, pad=1), "not a standard .ss file")
        self.refuses("a.ss", ss_of([[0, math.nan, *ROWS[0][2:]]]), "particle 1 of 1.*not finite")

    def test_frames_of_a_run_agree_in_every_format(self):
        """Particle 0 is absorbed on the way, and a resume must still know that ids are raised."""
        endings = {"tsv": "tsv", "xyz": "xyz", "lammps-dump": "dump", "lammps-data": "data", "ss": "ss"}
        rows = [{"position": [3 * i, 0, 2], "velocity": [0, 0.1, i - 2], "radius": 0.5, "mass": 1}
                for i in range(4)]
        config = self.write("run.yaml", {
            "particles": [{"type": "list", "rows": rows}],
            "walls": [{"type": "plane", "origin": [0, 0, 0], "normal": [0, 0, 1],
                       "collisions": {"type": "absorbing"}}],
            "integrator": {"type": "ballistic"}, "duration": 1,
            "outputs": [{"type": name, "every": 0.625, "gzip": True} for name in endings]})
        self.scree("run", config, "--out", "out")
        self.scree("run", config, "--out", "out", "--resume", "--set", "duration=1.25", ranks=2)
        final = self.read("out/final.csv", None)
        self.assertEqual([row[0] for row in final], [1, 2, 3])
        for ending in endings.values():
            self.assert_close(self.read(f"out/frames/000002.{ending}.gz", None), final)
        dump = gzip.decompress((self.folder / "out/frames/000002.dump.gz").read_bytes())
        self.assertIn(b"scree_id scree_time\n2 1 3 ", dump)

    def test_bad_usage(self):
        self.refuses("a.bed", text_of(), "no plugin reads files that end in .bed")
        self.assertEqual(self.read("a.bed", None, "--from", "csv"), ROWS)
        self.refuses("a.csv", text_of(), "length.*outside its range", "--scale-length", "0")
        self.refuses("a.csv", text_of(), "a.csv:2: .*position is .*beyond", "--scale-length", "1e300")
        self.refuses("a.csv", text_of(), "'log' is not a file format", "--to", "log")
        self.assertIn("none.csv: cannot be read", self.scree("convert", "none.csv", "b.ss", status=2).stderr)

    def test_only_an_ordinary_file_is_replaced(self):
        self.write("a.csv", text_of())
        os.mkfifo(self.folder / "pipe.csv")
        self.assertIn("ordinary file", self.scree("convert", "a.csv", "pipe.csv", status=2).stderr)
        (self.folder / "link.csv").symlink_to(self.write("old.csv", "old"))
        self.scree("convert", "a.csv", "link.csv", "--force")
        self.assertEqual(self.read("old.csv", None), ROWS)

    def test_a_failure_leaves_the_old_file(self):
        self.write("a.csv", text_of([[2**40, *ROWS[0][1:]]]))
        old = self.write("b.ss", "old")
        self.assertIn("too large", self.scree("convert", "a.csv", "b.ss", "--force", status=2).stderr)
        self.assertEqual(old.read_text(), "old")
        self.assertEqual(len(list(self.folder.iterdir())), 2)


if __name__ == "__main__":
    unittest.main()
