"""Finding the program, calling it, and turning its failures into exceptions."""
from __future__ import annotations

import json
import os
import shutil
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from importlib import metadata
from pathlib import Path
from typing import IO, Callable, Iterator, Sequence, Union
from urllib.parse import unquote, urlparse

PathLike = Union[str, "os.PathLike[str]"]

MARK = "scree: "


class Error(Exception):
    """A failure, in the program's own words."""


class InputError(Error, ValueError):
    """Bad usage or input: exit status 2."""


class RunError(Error):
    """A failure while running: exit status 1, or a crash."""


class Stopped(Error):
    """A signal from outside stopped the run, which can be resumed: exit status 3."""


def _places() -> Iterator[str | None]:
    here = Path(__file__).resolve()
    if here.parents[2].name == "sdk":
        yield str(here.parents[3] / "build/scree")
    yield shutil.which("scree")
    yield from (str(prefix / "bin/scree") for prefix in list(here.parents)[3:5])
    try:
        origin = json.loads(metadata.distribution("scree").read_text("direct_url.json") or "{}")
    except metadata.PackageNotFoundError:
        return
    if "dir_info" in origin:  # pip installed this from a checkout
        yield os.path.join(unquote(urlparse(origin["url"]).path), "../../build/scree")


def find() -> str:
    given = os.environ.get("SCREE_PROGRAM")
    for place in [given] if given else _places():
        if place and shutil.which(place):
            return place
    raise Error(f"SCREE_PROGRAM is {given}, which is not a program" if given else
                "cannot find the program `scree`; put it on PATH, or name it in SCREE_PROGRAM")


def _relay(stream: IO[str], tidy: Callable[[str], str], aloud: bool) -> list[str]:
    """Passes on progress at once, and a message when the next begins. Returns the lines of the last."""
    message: list[str] = []
    for line in map(tidy, stream):
        if line.startswith(MARK) or line.rstrip().endswith(" left"):
            sys.stderr.writelines(message)
            message = []
        if line.startswith(MARK) or message:
            message.append(line)
        elif aloud:
            sys.stderr.write(line)
    return message


def _wait(process: subprocess.Popen[str], stream: IO[str], tidy: Callable[[str], str], aloud: bool) -> list[str]:
    """Passes Ctrl-C on, and waits for the checkpoint."""
    interrupted = False
    with ThreadPoolExecutor(1) as pool:
        message = pool.submit(_relay, stream, tidy, aloud)
        while True:
            try:
                process.wait()
                break
            except KeyboardInterrupt:
                interrupted = True
                process.send_signal(signal.SIGINT)
            except BaseException:
                process.terminate()
                raise
    if interrupted:
        raise KeyboardInterrupt("".join(message.result())[len(MARK):].strip())
    return message.result()


def call(words: Sequence[PathLike], ranks: int = 1, quiet: bool = True, tidy: Callable[[str], str] = str) -> None:
    """Runs `scree WORDS`. `tidy` rewrites each line that it says."""
    if ranks < 1:
        raise InputError(f"ranks must be at least 1, not {ranks}")
    launcher = [shutil.which("mpiexec.mpich") or "mpiexec", "-n", str(ranks)] if ranks > 1 else []
    # In a session of its own it gets Ctrl-C once, from here: a second would end it with no checkpoint.
    # So it has to be told if Python dies.
    leash = ["setpriv", "--pdeathsig", "TERM"] if shutil.which("setpriv") else []
    with subprocess.Popen([*leash, *launcher, find(), *words], stdin=subprocess.DEVNULL, start_new_session=True,
                          stdout=subprocess.DEVNULL if quiet else None, stderr=subprocess.PIPE,
                          text=True, errors="replace") as process:
        assert process.stderr
        message = _wait(process, process.stderr, tidy, not quiet)
    if process.returncode == 0:
        sys.stderr.writelines(message)
        return
    kind = {2: InputError, 3: Stopped}.get(process.returncode, RunError)
    raise kind("".join(message)[len(MARK):].strip() or f"scree ended with status {process.returncode}")
