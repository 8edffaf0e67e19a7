"""The folders of runs and sweeps. Nothing is read until it is asked for."""
from __future__ import annotations

import json
import re
import tempfile
from functools import cached_property
from pathlib import Path
from typing import Any, Sequence, overload

import numpy as np
from numpy.typing import NDArray

from .program import InputError, PathLike, call
from .table import Table, read_table

NO_PARTICLES = (".png", ".pov", ".vtp")


class Frames(Sequence[Table]):
    """A series of particle files. Each is read when it is indexed, and not kept."""

    def __init__(self, paths: Sequence[Path], times: NDArray[np.float64]) -> None:
        self.paths = paths
        self.times = times

    def __len__(self) -> int:
        return len(self.paths)

    @overload
    def __getitem__(self, index: int) -> Table: ...

    @overload
    def __getitem__(self, index: slice) -> Frames: ...

    def __getitem__(self, index: int | slice) -> Table | Frames:
        if isinstance(index, slice):
            return Frames(self.paths[index], self.times[index])
        if not self.paths:
            raise IndexError("the run wrote no frames of particles; give it an output such as {type: csv}")
        path = self.paths[index]
        if path.name.endswith((".csv", ".csv.gz")):
            return read_table(path)
        with tempfile.TemporaryDirectory() as folder:
            call(["convert", "--", path, Path(folder, "frame.csv")],
                 tidy=lambda line: "" if "ignored columns" in line else line)
            return read_table(Path(folder, "frame.csv"))


class Run:
    """A run's folder, complete or not."""

    def __init__(self, folder: PathLike) -> None:
        self.folder = Path(folder).absolute()
        if not any((self.folder / name).is_file() for name in ("summary.json", "config.yaml")):
            advice = "; for a sweep, use load_sweep" if (self.folder / "sweep.csv").exists() else ""
            raise InputError(f"{folder}: this is not a run's folder: it holds no summary.json or config.yaml{advice}")

    def __repr__(self) -> str:
        return f"<scree.Run in {self.folder}: {self.summary['status']}>"

    @cached_property
    def summary(self) -> dict[str, Any]:
        """summary.json. A run that is going, or was killed, has only the status "unfinished"."""
        path = self.folder / "summary.json"
        return json.loads(path.read_text("utf-8", "replace")) if path.exists() else {"status": "unfinished"}

    @cached_property
    def final(self) -> Table:
        return self.table("final")

    def table(self, name: str) -> Table:
        """The table of the output with this name."""
        path = self.folder / f"{name}.csv"
        if not path.is_file():
            names = ", ".join(sorted(path.stem for path in self.folder.glob("*.csv"))) or "none"
            raise InputError(f"the {self.summary['status']} run in {self.folder} has no {name}.csv; it has: {names}")
        return read_table(path, growing=self.summary["status"] != "complete")

    @cached_property
    def series(self) -> dict[str, Frames]:
        """Every series of particles or tables, by a name such as "frames/*.csv"."""
        if not (self.folder / "frame-times.csv").exists():
            return {}
        index = self.table("frame-times")
        names = np.array([re.sub(r"/\d+(\.[^/]*)$", r"/*\1", file) for file in index["file"]])
        chosen = {str(name): index.where(names == name) for name in dict.fromkeys(names)
                  if not name.removesuffix(".gz").endswith(NO_PARTICLES)}
        return {name: Frames([self.folder / file for file in rows["file"]], rows["time"])
                for name, rows in chosen.items()}

    @property
    def frames(self) -> Frames:
        """The first series of particles in CSV, or else the first. One such as *.contacts.csv holds none."""
        names = sorted((name for name in self.series if re.search(r"\*\.\w+(\.gz)?$", name)),
                       key=lambda name: "*.csv" not in name)
        return self.series[names[0]] if names else Frames([], np.empty(0))

    def report(self) -> Path:
        """Writes the report, and returns its path."""
        call(["report", "--", self.folder])
        return self.folder / "report.html"


class Sweep:
    """A sweep's folder. `table` is sweep.csv, and `runs` has the complete runs by the numbers of their rows."""

    def __init__(self, folder: PathLike) -> None:
        self.folder = Path(folder).absolute()
        if not (self.folder / "sweep.csv").is_file():
            raise InputError(f"{folder}: this is not a sweep's folder: it holds no sweep.csv")
        self.table = read_table(self.folder / "sweep.csv")
        self.runs = {row: Run(self.folder / name) for row, name in enumerate(self.table["run"])
                     if self.table["status"][row] == "complete"}


def load(folder: PathLike) -> Run:
    return Run(folder)


def load_sweep(folder: PathLike) -> Sweep:
    return Sweep(folder)
