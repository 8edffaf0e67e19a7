"""Few-body runs against end states from an independent solver, with both integrators."""
import math
import unittest

from harness import SOURCE, ScreeTest, table

CASES = sorted((SOURCE / "tests/cases").glob("*.yaml"))
EXACT, STEPPED = 1e-8, 1e-4

# An error is of first order, times how far into its step a contact falls. So the worst of a few
# steps stands for their size.
COARSE, MIDDLE, FINE = (2.3e-3, 1.7e-3, 1e-3), (2.3e-4, 1.7e-4, 1e-4), 1e-5


def bends(case):
    return any(key in case.read_text() for key in ("step:", "fields:"))


class Cases(ScreeTest):
    def error(self, case, step=None):
        """The greatest in any column; with a step, that of leapfrog."""
        settings = ["integrator.type=leapfrog", f"integrator.step={step}"] if step else []
        got = table(self.simulate(case, *settings) / "final.csv")
        wanted = table(case.with_suffix(".csv"))
        self.assertEqual([(row["id"], row["stuck"]) for row in got], [(row["id"], row["stuck"]) for row in wanted])
        errors = [abs(row[column] - expected[column]) / max(1, abs(expected[column]))
                  for row, expected in zip(got, wanted) for column in "x y z vx vy vz wx wy wz".split()]
        self.assertTrue(all(map(math.isfinite, errors)))
        return max(errors)

    def test_ballistic(self):
        self.assertEqual(len(CASES), 54)
        for case in CASES:
            with self.subTest(case.stem):
                self.assertLess(self.error(case), STEPPED if "step:" in case.read_text() else EXACT)

    def test_leapfrog_is_exact_where_nothing_bends_a_path(self):
        for case in CASES:
            if not bends(case):
                with self.subTest(case.stem):
                    self.assertLess(self.error(case, 0.9), EXACT)  # a step that holds several bounces

    def test_the_error_of_leapfrog_falls_with_the_step(self):
        errors = []
        for case in filter(bends, CASES):
            with self.subTest(case.stem):
                coarse, middle = (max(self.error(case, step) for step in steps) for steps in (COARSE, MIDDLE))
                fine = self.error(case, FINE)
                errors.append((coarse, middle, fine))
                self.assertLess(fine, STEPPED)
                self.assertLess(middle, max(coarse / 2, EXACT))
                self.assertLess(fine, max(coarse / 20, EXACT))
        coarse, middle, fine = map(sum, zip(*errors))
        self.assertLess(middle, coarse / 7)
        self.assertLess(fine, middle / 7)


if __name__ == "__main__":
    unittest.main()
