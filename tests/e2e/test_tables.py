"""Tables as people save them give what a clean file gives, or a message that names the cause."""
import gzip
import math
import unittest

from formats import COLUMNS, ROWS, FormatTest, text_of

CLEAN = text_of()
HEADER, BODY = CLEAN.split("\n", 1)
SMALL = "x,y,z,radius,mass\n"


def comma(value):
    return str(value).replace(".", ",")


def fortran(value):
    return f"{value:.17E}".replace("E-300", "-300").replace("E", "D") \
        if isinstance(value, float) else str(value)


def with_lines(change):
    return "".join(change(index, line) + "\n" for index, line in enumerate(CLEAN.splitlines()))


SAME = {
    "clean": CLEAN,
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16": CLEAN.replace("\n", "\r\n").encode("utf-16"),
    "UTF-16, big-endian, unmarked": CLEAN.encode("utf-16-be"),
    "UTF-32": CLEAN.encode("utf-32"),
    "gzipped UTF-16": gzip.compress(CLEAN.encode("utf-16")),
    "CR, and none at the end": CLEAN.replace("\n", "\r")[:-1],
    "Latin-1 title": ("Körner\n" + CLEAN).encode("latin-1"),
    "decimal commas": "sep=;\n" + text_of(separator=";", cell=comma),
    "quoted decimal commas": text_of(cell=lambda value: f'"{comma(value)}"'),
    "tabs with decimal commas": text_of(separator="\t", cell=comma),
    "aligned tabs": text_of(separator="\t\t"),
    "spaces": with_lines(lambda _, line: "  " + line.replace(",", "   ")),
    "padding": text_of(separator=" , "),
    "Fortran": text_of(separator=" ", cell=fortran),
    "case and order": text_of([row[::-1] for row in ROWS], [c.upper() for c in COLUMNS[::-1]]),
    "titles": "Positions x y z of a bed\n3\n\n# made on 2024-01-02, 3 grains\n" + CLEAN,
    "header behind #": "# a bed\n# " + HEADER + "\n# x y z are in metres\n" + BODY,
    "empty rows": "\n,,,\n" + CLEAN.replace("\n", "\n\n,,,,,,,,,,,,\n"),
    "trailing separators": CLEAN.replace("\n", ",,\n"),
    "index column": with_lines(lambda i, line: (f"{i + 40}," if i else ",") + line),
    "row labels of R": with_lines(lambda i, line: (f'"{i}",' if i else "") + line),
    "extra columns": with_lines(
        lambda i, line: ('"a ""b"",\nc",1,0,0,' if i else "note,r,g,b,") + line),
    "other names": "Particle Identifier,Position.X,pos_y,Points:2,Velocity X,v_y,z_vel,omegax,"
                   "spin_y,Angular Velocity.Z,Radius (m),m [kg],stuck\n" + BODY,
    "units in a row": HEADER + "\n,m,m,m,m/s,m/s,m/s,1/s,1/s,1/s,m,kg,\n" + BODY,
    "units after spaces": text_of(columns=[f"{c} (m)" for c in COLUMNS], separator=" "),
    "diameter": text_of([[*row[:10], 2 * row[10], *row[11:]] for row in ROWS]).replace(
        "radius", "diameter"),
    "joined files": text_of(ROWS[:1]) + "\ufeff" + text_of(ROWS[1:]),
    "unsorted": text_of(ROWS[::-1]),
    "NA for free": CLEAN.replace(",\n", ",NA\n"),
}


class Tables(FormatTest):
    def test_other_ways_of_saving_give_the_same_bits(self):
        for name, content in SAME.items():
            with self.subTest(name):
                self.assertEqual(repr(self.read("a.csv", content)), repr(ROWS))

    def test_a_line_end_may_straddle_two_blocks(self):
        title = "#" * 65535 + "\r\n"
        self.refuses("a.csv", title + SMALL + "0,0,no,1,1\n", "a.csv:3: z must be")

    def test_the_locale_changes_nothing(self):
        self.write("a.csv", CLEAN)
        self.scree("convert", "a.csv", "b.csv", env={"LC_ALL": "de_DE.UTF-8"})
        self.assertEqual(self.read("b.csv", None), ROWS)

    def test_density_gives_the_mass(self):
        rows = self.read("a.txt", "x y z d rho\n1 2 3 4 3\n")
        self.assert_close(rows, [[0, 1, 2, 3, *[0] * 6, 2, 32 * math.pi, ""]])

    def test_defaults_fill_only_what_is_missing(self):
        rows = self.read("a.csv", SMALL + "0,0,0,,\n9,0,0,2,5\n", "--radius=1", "--density=3")
        self.assertEqual([row[10:12] for row in rows], [[1, 4 * math.pi], [2, 5]])

    def test_the_user_may_name_the_columns(self):
        for content in ["7;1,5;2;3;0,5\n", "a title\nA B C D E\n7 1.5 2 3 0.5\n", "7, 1.5, 2, 3, .5"]:
            rows = self.read("a.dat", content, "--columns", "- x y z radius", "--mass", "2")
            self.assertEqual(rows, [[0, 1.5, 2, 3, *[0] * 6, 0.5, 2, ""]])

    def test_a_table_may_have_no_rows(self):
        self.assertEqual(self.read("a.csv", HEADER + "\n"), [])

    def test_ambiguity_is_named(self):
        doubtful = "x\ty\tz\tradius\tmass\n0\t0\t0\t1\t1,250\n"
        self.refuses("a.tsv", doubtful, "a.tsv:2: '1,250' is ambiguous.*`decimal`")
        self.assertEqual(self.read("a.tsv", doubtful, "--decimal", "comma")[0][11], 1.25)
        self.refuses("a.csv", "x;y;z;r;m\n0,5;0;0;1;1\n9;0;0;1;1.250\n", ":3: .*different decimal")
        self.refuses("a.csv", SMALL + "0,5,0,0,1,1\n", ":2: .*6 cells for 5 columns; decimal commas")
        self.refuses("a.csv", "x,y,z,X,r,m\n0,0,0,0,1,1\n", ":1: two columns give x")
        self.refuses("a.csv", "x,y,z,r,diameter,m\n0,0,0,1,1,1\n", ":2: radius 1 and diameter 1 disagree")
        self.refuses("a.csv", "x,y,z,r,m,density\n0,0,0,1,1,1\n", ":2: mass 1 and density 1 disagree")
        self.refuses("a.csv", "x (m),y (m),z (m),d_mm,m\n0,0,0,1,1\n", ":1: lengths are in both m and mm")
        self.refuses("a.csv", "0,0,0,1,1\n", "a.csv:1: no header.*`columns`")
        self.refuses("a.csv", "9,0,0,1,1\n" + SMALL + "0,0,0,1,1\n", ":1: this row stands above")

    def test_damage_is_named(self):
        self.refuses("a.csv", "", "a.csv: the file is empty")
        self.refuses("a.csv", "x,y,radius,mass\n0,0,1,1\n", ":1: no column is named z")
        self.refuses("a.csv", "x,y,z,mass\n0,0,0,1\n", ":2: no radius or diameter")
        self.refuses("a.csv", "x,y,z,radius\n0,0,0,1\n", ":2: no mass or density")
        self.refuses("a.csv", CLEAN[:-4], ":4: .*cut short")
        self.refuses("a.csv", gzip.compress(CLEAN.encode())[:-6], "gzip data is cut short")
        self.refuses("a.csv", CLEAN.encode("utf-16")[:-1], ":4: .*cut short within a character")
        self.refuses("a.csv", SMALL + "a,b,c,d,e\n0,0,0,1,1\n", ":2: this is neither")
        self.refuses("a.csv", SMALL + "0,nan,0,1,1\n", ":2: y must be a finite number, not 'nan'")
        self.refuses("a.csv", SMALL + "0,,0,1,1\n", ":2: y is empty")
        self.refuses("a.csv", SMALL + "0,0,0,-1,1\n", ":2: radius must be positive")
        self.refuses("a.csv", SMALL + '0,0,0,1,1\n5,"0,0,1,1\n9,0,0,1,1\n', ":3: a quote is not closed")
        self.refuses("a.csv", "id," + SMALL + "1.5,0,0,0,1,1\n", ":2: id must be a whole number")
        self.refuses("a.csv", text_of(ROWS + ROWS[:1]), ":5: id 0 is repeated")
        self.refuses("a.csv", CLEAN.replace("drum", "gefäß").encode("cp1252"), ":3: .*not in UTF-8")
        self.refuses("a.csv", b"PK\3\4\0\0", ":1: this is not a text file")
        self.refuses("a.csv", gzip.compress(b"1" * 2000000), ":1: the line is longer than")
        self.refuses("a.txt", "ITEM: TIMESTEP\n", ":1: .*`lammps-dump`")


if __name__ == "__main__":
    unittest.main()
