"""Few-body runs against end states from an independent solver, with both integrators."""
import unittest

from harness import SOURCE, ScreeTest, table

CASES = sorted((SOURCE / "tests/cases").glob("*.yaml"))
EXACT, STEPPED = 1e-8, 5e-3


class Cases(ScreeTest):
    def check(self, case, tolerance, *settings):
        got = table(self.simulate(case, *settings) / "final.csv")
        wanted = table(case.with_suffix(".csv"))
        self.assertEqual([(row["id"], row["stuck"]) for row in got], [(row["id"], row["stuck"]) for row in wanted])
        for row, expected in zip(got, wanted):
            for column in "x y z vx vy vz wx wy wz".split():
                self.assertAlmostEqual(row[column], expected[column], msg=column,
                                       delta=tolerance * max(1, abs(expected[column])))

    def test_all(self):
        self.assertEqual(len(CASES), 54)
        for case in CASES:
            text = case.read_text()
            with self.subTest(case=case.stem, integrator="ballistic"):
                self.check(case, STEPPED if "step:" in text else EXACT)
            # With nothing to bend a path, leapfrog is exact at a step that holds several bounces.
            bends = "step:" in text or "fields:" in text
            with self.subTest(case=case.stem, integrator="leapfrog"):
                self.check(case, STEPPED if bends else EXACT, "integrator.type=leapfrog",
                           f"integrator.step={1e-5 if bends else 0.9}")


if __name__ == "__main__":
    unittest.main()
