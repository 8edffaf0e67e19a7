"""Timing whole processes, in turn, so that a change in the machine's speed touches both alike."""
import json
import os
import shutil
import statistics
import subprocess
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

Config = dict[str, Any]


@dataclass(frozen=True)
class Result:
    seconds: float
    time: float  # simulated
    collisions: int | None = None  # between particles, where the program counts them
    summary: Config | None = None  # Scree's

    @property
    def numbers(self) -> Config:
        assert self.summary is not None
        return self.summary

    @property
    def contacts(self) -> int:
        return int(self.numbers["collisions"]["pair"] + self.numbers["collisions"]["wall"])

    @property
    def cost(self) -> float:
        return self.seconds / self.contacts

    @property
    def bytes_each(self) -> float:
        particles = self.numbers["particles"]
        return float(self.numbers["engine"]["peak_bytes"] / (particles["free"] + particles["stuck"]))


Runner = Callable[[], Result]


def timed(command: Sequence[str | Path], folder: Path, **variables: str) -> tuple[float, str]:
    began = time.perf_counter()
    done = subprocess.run(command, cwd=folder, env=os.environ | variables, capture_output=True, text=True, check=False)
    seconds = time.perf_counter() - began
    if done.returncode:
        raise SystemExit(f"{command[0]} failed:\n{done.stdout[-2000:]}{done.stderr[-2000:]}")
    return seconds, done.stdout


@dataclass(frozen=True)
class Bench:
    program: Path
    scratch: Path
    rounds: int

    def scree(self, config: Config | Path, ranks: int = 1, out: str = "out", settings: Sequence[str] = ()) -> Result:
        if isinstance(config, dict):
            (self.scratch / "config.yaml").write_text(json.dumps(config))
            config = self.scratch / "config.yaml"
        shutil.rmtree(self.scratch / out, ignore_errors=True)
        launcher = ["mpiexec.mpich", "-n", str(ranks)] if ranks > 1 else []
        options = ["--quiet", "--out", out, *(f"--set={setting}" for setting in settings)]
        seconds, _ = timed([*launcher, self.program, "run", config, *options], self.scratch)
        summary = json.loads((self.scratch / out / "summary.json").read_text())
        return Result(seconds, summary["time"], summary["collisions"]["pair"], summary)

    def alternate(self, first: Runner, second: Runner) -> list[tuple[Result, Result]]:
        return [(first(), second()) for _ in range(self.rounds)]


def vector_widths() -> list[str]:
    """Those that this processor has, but for the portable one where it has others."""
    flags = Path("/proc/cpuinfo").read_text().split()
    return [width for width, flag in (("avx2", "avx2"), ("avx512", "avx512dq")) if flag in flags] or ["portable"]


def spread(ratios: Sequence[float]) -> str:
    return f"{statistics.median(ratios):.2f}x ({min(ratios):.2f} to {max(ratios):.2f})"


def verdict(is_met: bool) -> str:
    return "met" if is_met else "MISSED"
