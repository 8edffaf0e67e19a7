"""The program's commands as functions."""
from __future__ import annotations

import itertools
import tempfile
import warnings
from pathlib import Path
from typing import Any, Iterable, Mapping

from .config import Config, as_file, as_yaml
from .program import InputError, PathLike, RunError, call
from .results import Run, Sweep


def _folder(config: Config, out: PathLike | None, ending: str, fresh: bool) -> Path:
    """As the program chooses it. A dict has no name, so a fresh one takes the first that is free."""
    if out is not None:
        return Path(out)
    if not isinstance(config, Mapping):
        return Path("out", Path(config).stem + ending)
    if not fresh:
        raise InputError("to resume or replace the run of a dict, name its folder with `out`")
    Path("out").mkdir(exist_ok=True)
    for number in itertools.count(1):
        folder = Path("out", f"python{ending}-{number}")
        try:
            folder.mkdir()
            break
        except FileExistsError:
            pass
    return folder


def _options(out: Path, settings: Mapping[str, Any] | None, **flags: bool) -> list[str]:
    return [*(f"--set={key}={as_yaml(value, out)}" for key, value in (settings or {}).items()),
            *(f"--{flag}" for flag, given in flags.items() if given)]


def run(config: Config, out: PathLike | None = None, *, set: Mapping[str, Any] | None = None, ranks: int = 1,
        resume: bool = False, force: bool = False, quiet: bool = True) -> Run:
    """`scree run`. `set` maps dotted keys to values. After Ctrl-C, the same call with `resume` goes on."""
    folder = _folder(config, out, "", not (resume or force))
    options = _options(folder, set, resume=resume, force=force, quiet=quiet)
    with as_file(config, folder) as (path, tidy):
        call(["run", f"--out={folder}", *options, "--", path], ranks, quiet, tidy)
    return Run(folder)


def check(config: Config, *, set: Mapping[str, Any] | None = None, picture: PathLike | None = None) -> None:
    """`scree check`: raises what a run would at its start. With `picture`, draws the start."""
    with tempfile.TemporaryDirectory() as folder, as_file(config, Path(folder)) as (path, tidy):
        drawing = ["--picture", picture] if picture else []
        call(["check", *drawing, *_options(Path(folder), set), "--", path], tidy=tidy)


def sweep(config: Config, vary: Mapping[str, Iterable[Any]], out: PathLike | None = None, *,
          set: Mapping[str, Any] | None = None, jobs: int | None = None, resume: bool = False, force: bool = False,
          quiet: bool = True) -> Sweep:
    """`scree sweep`. Failed runs are marked in the table and raise a warning, unless none is complete."""
    folder = _folder(config, out, "-sweep", not (resume or force))
    options = _options(folder, set, resume=resume, force=force, quiet=quiet)
    options += [f"--vary={key}={','.join(as_yaml(value, folder) for value in values)}" for key, values in vary.items()]
    options += [] if jobs is None else [f"--jobs={jobs}"]
    with as_file(config, folder) as (path, tidy):
        try:
            call(["sweep", f"--out={folder}", *options, "--", path], quiet=quiet, tidy=tidy)
        except RunError as error:
            if " runs failed; " not in str(error) or not Sweep(folder).runs:
                raise
            warnings.warn(str(error), stacklevel=2)
    return Sweep(folder)
