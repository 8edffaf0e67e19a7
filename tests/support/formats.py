"""What the tests of file formats share: a few particles, and conversions that pass or are refused."""
import csv

from harness import ScreeTest

COLUMNS = "id x y z vx vy vz wx wy wz radius mass stuck".split()
ROWS = [
    [0, 0.5, -1.25, 3e-05, 1.0, 0.0, -2.0, 0.0, 0.125, 7.0, 0.25, 1.5, ""],
    [1, 2.0, 0.1, 1e+20, -0.0, 1e-300, 0.3, 4.0, 5.0, 6.0, 0.125, 2.5, "drum"],
    [7, -3.0, 1 / 3, 12345.678, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.5, 10.0, ""],
]


def text_of(rows=ROWS, columns=COLUMNS, separator=",", cell=str):
    lines = [columns, *([cell(value) for value in row] for row in rows)]
    return "".join(separator.join(line) + "\n" for line in lines)


def read_rows(path):
    with open(path, newline="", encoding="utf-8") as file:
        header, *rows = csv.reader(file)
    assert header in (COLUMNS, [*COLUMNS, "material"]), header
    return [[int(row[0]), *map(float, row[1:12]), row[12]] for row in rows]


class FormatTest(ScreeTest):
    def read(self, name, content, *options):
        """The rows that Scree makes of a file, which with no content is already there."""
        if content is not None:
            self.write(name, content)
        self.scree("convert", name, "result.csv", *options)
        return read_rows(self.folder / "result.csv")

    def refuses(self, name, content, message, *options):
        with self.subTest(message):
            self.write(name, content)
            before = set(self.folder.iterdir())
            result = self.scree("convert", name, "refused.csv", *options, status=2)
            self.assertRegex(result.stderr, message)
            self.assertEqual(set(self.folder.iterdir()), before)

    def assert_close(self, rows, expected, tolerance=1e-15):
        self.assertEqual(len(rows), len(expected))
        for row, wanted in zip(rows, expected):
            self.assertEqual((row[0], row[-1]), (wanted[0], wanted[-1]))
            for value, other in zip(row[1:-1], wanted[1:-1]):
                self.assertAlmostEqual(value, other, delta=tolerance * abs(other))
