"""Scree's comma-separated files as columns."""
from __future__ import annotations

import csv
import gzip
import re
from pathlib import Path
from typing import Any, Dict, Sequence

import numpy as np
from numpy.typing import NDArray

NAMES = {"stuck", "material", "wall", "file", "run", "status", "error"}
FORMULA = re.compile(r"'(?=[' ]*[=+\-@\t\r])")


class Table(Dict[str, NDArray[Any]]):
    """Arrays by column name. `id` holds integers, names are strings, and an empty number is NaN."""

    def __missing__(self, name: str) -> NDArray[Any]:
        raise KeyError(f"no column {name!r}; there are {', '.join(self)}")

    def vectors(self, prefix: str = "") -> NDArray[Any]:
        """An array of shape (rows, 3): positions, or with "v" velocities and with "w" spins."""
        return np.stack([self[prefix + axis] for axis in "xyz"], axis=1)

    def where(self, rows: Any) -> Table:
        """The rows that a mask, a slice or a list of indices picks."""
        return Table({name: column[rows] for name, column in self.items()})


def _text(cell: str) -> str:
    """Without the apostrophe that keeps a spreadsheet from running it."""
    return cell[1:] if FORMULA.match(cell) else cell


def _column(name: str, cells: Sequence[str]) -> NDArray[Any]:
    if name not in NAMES:
        try:
            if name == "id":
                return np.array([int(cell) for cell in cells], dtype=np.int64)
            return np.array([float(cell or "nan") for cell in cells], dtype=np.float64)
        except ValueError:
            pass
    return np.array([_text(cell) for cell in cells], dtype=str)


def read_table(path: Path, growing: bool = False) -> Table:
    """With `growing`, a last line that a run has left unfinished is dropped."""
    opener: Any = gzip.open if path.suffix == ".gz" else open
    with opener(path, "rt", newline="", encoding="utf-8-sig", errors="replace") as file:
        rows = [row for row in csv.reader(line for line in file if not growing or line.endswith("\n")) if row]
    if not rows and not growing or rows and len(rows[0]) == 1 and re.search("[;\t\0]", rows[0][0]):
        raise ValueError(f"{path}: this is not a table as Scree writes them, in UTF-8 with commas")
    for number, row in enumerate(rows):
        if len(row) != len(rows[0]):
            raise ValueError(f"{path}: row {number} has {len(row)} cells, and the header {len(rows[0])}")
    return Table({_text(cells[0]): _column(cells[0], cells[1:]) for cells in zip(*rows)})
