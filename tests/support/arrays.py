"""NumPy, for the tests that need it. Importing this may start the test again under another Python."""
import importlib.util
import os
import sys

# Debian's NumPy is for Debian's Python, which need not be the first on the path.
if not importlib.util.find_spec("numpy") and sys.executable != "/usr/bin/python3":
    os.execv("/usr/bin/python3", ["/usr/bin/python3", *sys.argv])
np = importlib.import_module("numpy")


def vector(row, prefix=""):
    return np.array([row[prefix + axis] for axis in "xyz"])
