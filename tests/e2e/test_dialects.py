"""Files as other programs write them: what is read, what is named as ignored, what is refused."""
import itertools
import math
import random
import struct
import unittest

from formats import FormatTest

NUMBERS = "1,2,3,4,5,6,7,8,9,0.5,2\n"
ROW = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 0.5, 2, ""]
RESTING = [0, 1, 2, 3, *[0] * 6, 0.5, 2, ""]
DUMP = "ITEM: TIMESTEP\n0\nITEM: NUMBER OF ATOMS\n1\nITEM: BOX BOUNDS ff ff ff\n0 9\n0 9\n0 9\nITEM: ATOMS "
DATA = "bed\n\n1 atoms\n1 atom types\n0 10 xlo xhi\n-1 9 ylo yhi\n2 8 zlo zhi\n\nAtoms # sphere\n\n1 1 1 3 1 2 3\n"
MERCURY = "1 0 0 0 0 9 9 9 \n" + "1 " * 14 + "\n1 2.5 0 -1 2 10 9 8 \n1 2 3 4 5 6 0.5 -1 -2 -3 7 8 9 0\n"

# Position, velocity and spin with {} for the component, its three labels, and size and mass.
HEADERS = [
    ("{}_mm", "v{}_mm_s", "w{}_rad_s", "xyz", "radius_mm,mass_g"),
    ("{}", "v{}_mps", "omega{}_radps", "xyz", "r,m"),
    ("{} [µm]", "v{} [um s-1]", "w{} [1/s]", "xyz", "radius (microns),mass (mg)"),
    ("{}..mm.", "v{}..mm.s.", "w{}..rad.s.", "xyz", "radius..mm.,mass..g."),
    ("{} in cm", "v{} cm/s", "w{}/s^-1", "xyz", "r/cm,m/g"),
    ("{}_px", "v{}_px_per_frame", "w{}_rad_per_frame", "xyz", "radius_px,mass"),
    ("Points_{}", "v_{}", "omega_{}", "012", "radius,mass"),
    ("Points:{}", "linVelVec:{}", "angVelVec:{}", "012", "radii,mass"),
    ("pos[{}]", "vel[{}] (m/s)", "omega[{}]", "123", "radius,mass"),
    ("pos:{}", "U:{}", "spin:{}", "123", "sphere_radius,mass"),
    ("Particle Position {}", "Q02 : Particle Velocity {}", "Particle Angular Velocity {}", "XYZ", "r,m"),
    ("Position ({})", "Translational Velocity ({})", "Rotational Velocity ({})", "XYZ", "r,m"),
    ("Position (m):{}", "v (m/s):{}", "omega_rad_s_{}", "012", "r,m"),
    ("{}c", "u{}", "{}_angvel", "xyz", "r,m"),
]


def names_of(position, velocity, spin, labels, rest):
    return [form.format(label) for form in (position, velocity, spin) for label in labels] + rest.split(",")


class Dialects(FormatTest):
    def said(self, name, content, *options):
        self.write(name, content)
        return self.scree("convert", name, "said.csv", *options).stderr

    def test_names_in_any_order(self):
        rng = random.Random(1)
        headers = [names_of(*header) for header in HEADERS] + ["x y z u v w wx wy wz r m".split()]
        for names in headers:
            with self.subTest(names[3]):
                pairs = rng.sample(list(zip(names, NUMBERS.strip().split(","))), len(names))
                text = "".join(",".join(line) + "\n" for line in zip(*pairs))
                self.assertEqual(self.read("a.csv", text), [ROW])
                self.assertNotIn("ignored", self.said("a.csv", text))
                self.assertEqual(self.read("a.csv", text + text), [ROW, [1, *ROW[1:]]])

    def test_a_sure_name_wins_over_a_loose_one(self):
        text = "x,y,z,vx,vy,vz,wx,wy,wz,r,m,u,v,w,equivalent_diameter,x_px\n" + NUMBERS[:-1] + ",0,0,0,9,9\n"
        self.assertEqual(self.read("a.csv", text), [ROW])
        self.assertIn("a.csv:1: ignored columns: 'u', 'v', 'w', 'equivalent_diameter', 'x_px'",
                      self.said("a.csv", text))

    def test_every_reader_names_what_it_ignores(self):
        row = "1 2 3 0.5 2 7 7\n"
        for name, text in [
                ("a.txt", "x y z radius mass speed charge\n" + row),
                ("a.xyz", "1\nProperties=pos:R:3:radius:R:1:mass:R:1:speed:R:1:charge:R:1\n" + row),
                ("a.dump", DUMP + "x y z radius mass v_speed charge\n" + row)]:
            with self.subTest(name):
                self.assertEqual(self.read(name, text), [RESTING])
                said = self.said(name, text)
                self.assertRegex(said, name + r":\d: ignored columns: '(v_)?speed', 'charge'\n")
                self.assertRegex(said, "no velocity is read, though '(v_)?speed' may")
        self.assertEqual(self.said("a.txt", row, "--columns", "x y z r m - -"), "")
        self.assertIn("'raduis'", self.said("a.txt", row, "--columns", "x y z raduis m - -", "--radius", "1"))

    def test_a_run_names_them_too(self):
        self.write("a.csv", "x,y,z,r,m,colour\n1,2,3,0.5,2,red\n")
        self.simulate({"particles": [{"type": "file", "path": "a.csv"}], "duration": 1})
        self.assertEqual(self.last.stderr.count("ignored columns: 'colour'"), 1)

    def test_loose_names_in_other_formats(self):
        row = NUMBERS.replace(",", " ")
        self.assertEqual(self.read("a.dump", DUMP + "x y z u v w AngularVelocityX AngularVelocityY "
                                   "AngularVelocityZ r m\n" + row), [ROW])
        self.assertEqual(self.read("a.xyz", "1\nProperties=pos:R:3:linVel:R:3:rot_vel:R:3:r_mm:R:1:m:R:1\n" + row),
                         [ROW])

    def test_units_at_odds_are_refused(self):
        for names, cause in [
                ("x_mm,y,z,vx (m/s),r,m", "vx is in m/s, but x in mm.* time .*0.001"),
                ("x_mm,y,z,vx,r,rho_kg_m3", "density is in kg_m3, but x in mm.* mass .*1e-09"),
                ("x,y,z,vx (m/s),vy (cm/s),m", "vx is in m/s and vy in cm/s"),
                ("x,y,z,vx (m/s),wx (rad/min),m", "vx is in m/s and wx in rad/min"),
                ("x,y,z,wx_rpm,r,m", "wx is in rpm"),
                ("x,y,z,wx (°/s),r,m", "wx is in °/s"),
                ("x (m),y,z,r,m (g),rho (kg/m³)", "mass is in g and density in kg/m³"),
                ("x (px),y,z,vx,r (mm),m", "both px and mm"),
                ("#x,y,z,vx,r,m\n#mm,mm,mm,m/s,mm,g", "vx is in m/s, but x in mm"),
                ("x,y,z,vx,r,m\nmm,mm,mm,m/s,mm,g", "vx is in m/s, but x in mm")]:
            self.refuses("a.csv", names + "\n1,1,1,1,1,1\n", "a.csv:1: .*" + cause, "--scale-length", "0.001")
        self.refuses("a.txt", "x (mm) y (mm) z (mm) vx (m s-1)\n1 1 1 1\n", "vx is in m s-1")
        self.refuses("a.xyz", "1\nProperties=pos_mm:R:3:vel_mps:R:3\n1 1 1 1 1 1\n", "a.xyz:2: vx is in mps")
        self.assertIn("unit 'knots' of vx is unknown", self.said("a.csv", "x,y,z,vx (knots),r,m\n1,1,1,1,1,1\n"))

    def test_scales_that_reconcile_units(self):
        rows = self.read("a.csv", "x_mm,y,z,vx_mps,r_mm,rho (g/cm3)\n1,2,3,4,1,2.5\n",
                         "--scale-length=1e-3", "--scale-time=1e-3", "--scale-mass=1e-6")
        self.assert_close(rows, [[0, 1e-3, 2e-3, 3e-3, 4, *[0] * 5, 1e-3, 2500 * 4e-9 / 3 * math.pi, ""]])

    def test_a_spreadsheets_error_is_no_comment(self):
        self.refuses("a.csv", "x,y,z,r,m\n#DIV/0!,0,0,1,1\n", ":2: x must be a finite number")
        self.assertEqual(self.read("a.csv", "note,x,y,z,r,m\n#N/A,1,2,3,0.5,2\n"), [RESTING])

    def test_a_table_on_its_side_is_named(self):
        text = "TIME:,1\n" + "".join(f"Q0{i} : Particle Position {axis}:,1,2,3\n" for i, axis in enumerate("XYZ"))
        self.refuses("a.csv", text, "a.csv:2: .*transpose")

    def test_yade(self):
        for text in ["#format x_y_z_r\n# a bed\n1\t2\t3\t0.5\n", "#format x_y_z_r_matId\n1\t2\t3\t0.5\t4\n",
                     "#format id_x_y_z_r_matId\n0\t1\t2\t3\t0.5\t4\n", "#format x_y_z_r_attrs\n1\t2\t3\t0.5\t4\t4\n",
                     "#format x_y_z_r_attrs\n# x y z r stress\n1\t2\t3\t0.5\t4\n",
                     "##PERIODIC:: 4 5 6\n1 2 3 0.5 -1\n"]:
            self.assertEqual(self.read("a.txt", text, "--mass", "2"), [RESTING])
        self.scree("convert", "a.txt", "a.dump", "--mass", "2")
        self.assertIn("pp pp pp\n0 4\n0 5\n0 6\n", (self.folder / "a.dump").read_text())

    def test_trackers(self):
        text = "LABEL,ID,POSITION_X,POSITION_Y,POSITION_Z,FRAME,RADIUS\nLabel,Spot ID,X,Y,Z,Frame,R\n" \
               ",,(micron),(micron),(micron),,(micron)\nID0,0,1,2,3,0,0.5\n"
        self.assertEqual(self.read("a.csv", text, "--mass", "2"), [RESTING])
        self.refuses("a.csv", text + "ID1,1,1,2,3,1,0.5\n", "a.csv:5: .*several frames", "--mass", "2")
        self.assertIn("a.csv:3: the time changes", self.said("a.csv", "t,x,y,z,r,m\n0,0,0,0,1,1\n1,5,0,0,1,1\n"))

    def test_plain_xyz(self):
        given = ["--radius", "0.5", "--mass", "2"]
        for title in ["fcc, lattice = 4.05 A", "properties = good", 'origin="lab 3" lattice=fcc', "x y z of a bed"]:
            self.assertEqual(self.read("a.xyz", f"1\n{title}\nAl 1 2 3\n", *given), [RESTING])
        self.assertEqual(self.read("a.xyz", "1\nx y z r\n1 2 3 0.5\n", "--mass", "2"), [RESTING])
        self.assertEqual(self.read("a.xyz", "1\nAtoms. Timestep: 0\n7 1 2 3\n", *given), [RESTING])
        self.assertIn("read column 1 as a species", self.said("a.xyz", "1\n\n7 1 2 3\n", *given))
        self.refuses("a.xyz", "2\n\n0 0 0 0.4\n1.5 2 3 0.4\n", "a.xyz:4: '1.5' is no species.*`columns`", *given)
        self.refuses("a.xyz", '1\nLattice="4 0 0"\nAl 1 2 3\n', "a number of Lattice is missing", *given)

    def test_the_box_survives_every_conversion(self):
        for tilts in ["0 0 0 5 0 0 0", "0 0 1 5 0 -0.5 2"]:
            for pbc in ["T F T", "F F F"]:
                cell = f'Time=2.5 Lattice="4 {tilts} 6" Origin="-1 0.5 2" pbc="{pbc}"\n'
                self.write("a.xyz", "1\n" + cell + "X 1 2 3\n")
                for first, second in itertools.product(["xyz", "dump", "data"], repeat=2):
                    self.scree("convert", "a.xyz", "b." + first, "--radius", "0.5", "--mass", "2")
                    self.scree("convert", "b." + first, "c." + second)
                    self.scree("convert", "c." + second, "d.xyz")
                    self.assertIn(cell, (self.folder / "d.xyz").read_text(), (first, second))

    def test_a_box_is_not_changed_in_silence(self):
        self.assertIn("ignored Lattice", self.said(
            "a.xyz", '1\nLattice="0 2 2 2 0 2 2 2 0"\nX 1 1 1\n', "--radius", "1", "--mass", "1"))
        self.write("a.data", DATA.replace("1 2 3\n", "1 2 9 0 -1 0\n"))
        self.assertIn("widened", self.scree("convert", "a.data", "b.data").stderr)
        self.assertRegex((self.folder / "b.data").read_text(), "(?s)boundary f p f.*0 10 xlo.*-1 9 ylo.*2 9.5 zlo")

    def test_a_dump_begins_with_its_step_and_keeps_its_time(self):
        for count, rows in [(0, ""), (1, "X 1 2 3\n")]:
            self.write("a.xyz", f"{count}\nTime=2.5\n{rows}")
            self.scree("convert", "a.xyz", "a.dump", "--radius", "1", "--mass", "1")
            self.assertRegex((self.folder / "a.dump").read_text(), r"\AITEM: TIMESTEP\n0\nITEM: NUMBER OF ATOMS\n")
            self.scree("convert", "a.dump", "b.xyz")
            self.assertIn("Time=2.5 ", (self.folder / "b.xyz").read_text())

    def test_further_items_and_sections(self):
        dump = "ITEM: TIME\n4\nITEM: LABEL\na bed\n" + DUMP + "x y z radius mass\n1 2 3 0.5 2\n"
        self.assertEqual(self.read("a.dump", dump + dump), [RESTING])
        self.assertIn("a.dump:3: ignored ITEM: LABEL", self.said("a.dump", dump))
        plain = self.read("a.data", DATA)
        for more in ["Molecules\n\n1 1", "Masses\n\n1 7", "BondBond Coeffs\n\n1 2"]:
            self.assertEqual(self.read("a.data", f"{DATA}\n{more}\n"), plain)
        self.assertEqual(self.read("a.data", DATA.replace("bed", "2024 1 2 10 30 0")), plain)
        self.refuses("a.data", DATA + "\nVelocity\n\n1 1 1 1 0 0 0\n", ":13: cannot read the section 'Velocity'")
        self.refuses("a.data", DATA.replace(" # sphere", "") + "\nMasses\n\n1 7\n", ":13: a Masses section")

    def test_mercurydpm(self):
        self.assertEqual(self.read("bed.data.12", MERCURY, "--mass", "2"), [ROW])
        self.assertEqual(self.read("a.data", MERCURY, "--mass", "2", "--frame", "0")[0][1:11], [1] * 10)
        self.scree("convert", "a.data", "b.data", "--density", "2")
        self.assertRegex((self.folder / "b.data").read_text(), "(?s)time 2.5.*0 10 xlo.*-1 9 ylo.*2 8 zlo")
        self.assertEqual(self.read("a.data", "1 0 0 0 9 9\n1 2 4 5 0.5 3 -9 0\n", "--mass", "2"),
                         [[0, 1, 2, 0, 4, 5, 0, 0, 0, 9, 0.5, 2, ""]])
        self.refuses("a.data", MERCURY, "a.data:4: no mass or density")
        self.refuses("a.data", MERCURY[:-5], "a.data:4: the row has 12 values.*cut short", "--mass", "2")
        self.refuses("a.data", MERCURY.replace("\n1 2.5", "\n2 2.5"), "after 1 of 2", "--mass", "2")

    def test_ss_with_unused_fields(self):
        records = b"".join(struct.pack(">11d2i", 2, 0.5, *ROW[1:10], 2, 0) for _ in range(3))
        self.assertEqual(self.read("a.ss", struct.pack(">d2i", 0, 3, 0) + records), [[i, *ROW[1:]] for i in range(3)])
        self.write("a.csv", "x,y,z,r,m,stuck\n0,0,0,1,1,drum\n")
        self.scree("convert", "a.csv", "b.ss")
        self.assertEqual(struct.unpack(">2i", (self.folder / "b.ss").read_bytes()[-8:]), (4, 0))


if __name__ == "__main__":
    unittest.main()
