"""Long runs in a folder of results, and the verdicts on them."""
import json
import subprocess
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from harness import command, summary

# The worst allowed, in radii.
HARD_OVERLAP, SOFT_OVERLAP = 1e-9, 0.2


@dataclass
class Runner:
    folder: Path
    ranks: int
    reuse: bool
    failures: list[str] = field(default_factory=list)

    def run(self, name: str, config: Path | dict[str, Any], *settings: str, overlap: float = HARD_OVERLAP) -> Path:
        """Runs a config with overrides, and checks its worst overlap. Returns its folder."""
        out = self.folder / name
        if isinstance(config, dict):
            self.folder.mkdir(parents=True, exist_ok=True)
            (self.folder / f"{name}.yaml").write_text(json.dumps(config))
            config = self.folder / f"{name}.yaml"
        if not (
            self.reuse and (out / "summary.json").exists() and summary(out)["status"] == "complete"
        ):
            overrides = [word for setting in settings for word in ("--set", setting)]
            words = command(
                "run", config, "--out", out, "--force", "--quiet", *overrides, ranks=self.ranks
            )
            subprocess.run(words, check=True, stdout=subprocess.DEVNULL)
        worst = summary(out)["max_overlap"]
        self.expect(worst < overlap, f"{name}: the worst overlap is {worst:.2g} radii")
        return out

    def expect(self, holds: bool, otherwise: str) -> None:
        if not holds:
            self.failures.append(otherwise)


def row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def heading(title: str, *columns: str) -> None:
    print(f"\n{title}\n")
    row(*columns)
    row(*["---"] * len(columns))
