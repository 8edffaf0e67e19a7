"""Long runs in a folder of results, and the verdicts on them."""
import subprocess
from dataclasses import dataclass, field
from pathlib import Path

from harness import command, summary

WORST_OVERLAP = 1e-9


@dataclass
class Runner:
    folder: Path
    ranks: int
    reuse: bool
    failures: list[str] = field(default_factory=list)

    def run(self, name: str, config: Path, *settings: str) -> Path:
        """Runs a config with overrides, and checks its worst overlap. Returns its folder."""
        out = self.folder / name
        if not (
            self.reuse and (out / "summary.json").exists() and summary(out)["status"] == "complete"
        ):
            overrides = [word for setting in settings for word in ("--set", setting)]
            words = command(
                "run", config, "--out", out, "--force", "--quiet", *overrides, ranks=self.ranks
            )
            subprocess.run(words, check=True, stdout=subprocess.DEVNULL)
        overlap = summary(out)["max_overlap"]
        self.expect(overlap < WORST_OVERLAP, f"{name}: the worst overlap is {overlap:.2g} radii")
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
