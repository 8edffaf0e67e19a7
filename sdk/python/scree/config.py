"""From dicts and arrays to the files and words that the program reads."""
from __future__ import annotations

import csv
import hashlib
import io
import json
import os
import re
import tempfile
from contextlib import contextmanager
from pathlib import Path
from typing import Any, Callable, Iterator, Mapping, Union

import numpy as np
from numpy.typing import ArrayLike

from .program import InputError, PathLike
from .table import Table

Config = Union[Mapping[str, Any], PathLike]

VECTORS = {"position": "", "velocity": "v", "spin": "w"}


class Particles:
    """An entry of a config's `particles`, from arrays.

    `position`, `velocity` and `spin` have the shape (N, 3). Any other keyword is a column of a particle
    file, such as `radius`, `mass`, `material` or `id`. One value, or one vector, serves all rows."""

    def __init__(self, **columns: ArrayLike) -> None:
        arrays = {}
        for name, values in columns.items():
            array = np.array(values)
            if name not in VECTORS:
                arrays[name] = array
            elif array.ndim in (1, 2) and array.shape[-1] == 3:
                arrays.update({VECTORS[name] + axis: array[..., i] for i, axis in enumerate("xyz")})
            else:
                raise InputError(f"{name} must have the shape (N, 3), not {array.shape}")
        shapes = {array.shape for array in arrays.values()} - {()} or {(1,)}
        if len(shapes) > 1 or len(min(shapes)) > 1:
            listed = ", ".join(f"{name} {array.shape}" for name, array in arrays.items())
            raise InputError(f"each column must have one value, or one for each particle, but they have: {listed}")
        self.table = Table({name: np.broadcast_to(array, min(shapes)) for name, array in arrays.items()})

    def save(self, folder: Path) -> Path:
        """The file is named for what it holds, so a resume finds it, and it replaces no other."""
        text = io.StringIO()
        writer = csv.writer(text, lineterminator="\n")
        writer.writerow(self.table)
        writer.writerows(zip(*(column.tolist() for column in self.table.values())))
        data = text.getvalue().encode()
        path = folder.absolute() / "inputs" / f"particles-{hashlib.sha256(data).hexdigest()[:16]}.csv"
        if not path.exists():
            path.parent.mkdir(parents=True, exist_ok=True)
            with tempfile.TemporaryDirectory(dir=path.parent) as scratch:
                Path(scratch, path.name).write_bytes(data)
                Path(scratch, path.name).replace(path)
        return path


def as_yaml(value: Any, out: Path) -> str:
    """JSON, which is YAML too. Particles are saved under `out`."""

    def plain(item: Any) -> Any:
        if isinstance(item, Table):
            item = Particles(**item)
        if isinstance(item, Particles):
            return {"type": "file", "path": str(item.save(out))}
        if isinstance(item, Mapping):
            return {key: plain(inner) for key, inner in item.items()}
        if isinstance(item, (np.ndarray, np.generic)):
            item = item.tolist()
        if isinstance(item, (list, tuple, range)):
            return [plain(inner) for inner in item]
        return os.fspath(item) if isinstance(item, os.PathLike) else item

    return json.dumps(plain(value), ensure_ascii=False)


@contextmanager
def as_file(config: Config, out: Path) -> Iterator[tuple[PathLike, Callable[[str], str]]]:
    """A config's path, and a function that keeps a scratch file's name out of messages.

    Paths in a config count from its folder, so a dict's file goes into the working directory."""
    if not isinstance(config, Mapping):
        yield config, str
        return
    text = as_yaml(config, out)
    folder = "." if os.access(".", os.W_OK) else None
    with tempfile.NamedTemporaryFile("w", encoding="utf-8", dir=folder, prefix=".scree-", suffix=".yaml") as file:
        file.write(text)
        file.flush()
        name = os.path.basename(file.name)
        place = re.compile(f"({re.escape(file.name)}|{re.escape(name)})(:1)?")
        yield file.name, lambda line: place.sub("config", line)
