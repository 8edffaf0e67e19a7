"""The comparison that the other tests rely on."""
import unittest

from harness import ScreeTest

TEXT = "".join(f"{row},0.5\n" for row in range(20000))
OTHER = TEXT[:TEXT.index("700,")] + TEXT[TEXT.index("700,"):].replace("0.5", "0.6")


class LongValues(ScreeTest):
    def test_the_first_difference_is_reported(self):
        for first, second, wanted in (
                (TEXT, OTHER, r"line 701: .*700,0\.5.* != .*700,0\.6"),
                ({"log": [1, TEXT.encode()]}, {"log": [1, OTHER.encode()]}, r"\['log'\]\[1\] line 701: "),
                (TEXT.split(), OTHER.split(), r"\[700\] line 1: '700,0\.5' != '700,0\.6'"),
                (TEXT, TEXT + "more", "line 20001: .*more"),
                ((TEXT,), (TEXT, 7), r"\[1\]: nothing != 7"),
                ({"a": TEXT, "b": None}, {"a": TEXT}, r"\['b'\]: None != nothing"),
                ([TEXT], (TEXT,), r"\['0,0\.5.* != \('0,0\.5")):
            with self.assertRaisesRegex(AssertionError, wanted + ".* : a note$") as caught:
                self.assertEqual(first, second, "a note")
            self.assertLess(len(str(caught.exception)), 400)

    def test_equal_ones_pass(self):
        self.assertEqual({"log": TEXT.split()}, {"log": TEXT.split()})

    def test_short_ones_keep_their_diff(self):
        with self.assertRaisesRegex(AssertionError, r"- b\n\+ c"):
            self.assertEqual("a\nb\n", "a\nc\n")


if __name__ == "__main__":
    unittest.main()
