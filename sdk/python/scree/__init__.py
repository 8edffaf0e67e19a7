"""Runs the `scree` program, and reads its results as NumPy arrays. The manual's page is python.md."""
from .commands import check, run, sweep
from .config import Particles
from .program import Error, InputError, RunError, Stopped
from .results import Frames, Run, Sweep, load, load_sweep
from .table import Table

__all__ = ["Error", "Frames", "InputError", "Particles", "Run", "RunError", "Stopped", "Sweep", "Table",
           "check", "load", "load_sweep", "run", "sweep"]
