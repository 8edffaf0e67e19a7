"""Sets long runs beside published and independent results, and prints tables in Markdown."""
import argparse
import sys
from collections.abc import Callable
from pathlib import Path

import atmosphere
import chute
import cooling
import drum
import gas_law
import hopper
import recipes
import small_bodies
import soft_drums
import statics
from harness import BUILD
from runs import Runner

PARTS: dict[str, Callable[[Runner], None]] = {
    "atmosphere": atmosphere.scale_heights,
    "drum": drum.froude_numbers,
    "guard": drum.guard_speeds,
    "hopper": hopper.beverloo,
    "piston": gas_law.volumes,
    "recipes": recipes.claims,
    "heap": statics.heaps,
    "silo": statics.janssen,
    "soft-hopper": hopper.soft_beverloo,
    "chute": chute.velocities,
    "cooling": cooling.haff,
    "beads": soft_drums.beads,
    "weak-gravity": soft_drums.weak_gravity,
    "gravity": small_bodies.hard_spheres,
    "spin": small_bodies.spin_up,
}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(PARTS)}; by default all")
    parser.add_argument("--out", type=Path, default=BUILD / "validation", help="where runs go")
    parser.add_argument("--ranks", type=int, default=1)
    parser.add_argument(
        "--reuse",
        action="store_true",
        help="judge the runs that are already complete, and make the rest",
    )
    options = parser.parse_args()
    for part in options.parts:
        if part not in PARTS:
            parser.error(f"'{part}' is none of {', '.join(PARTS)}")
    runner = Runner(options.out, options.ranks, options.reuse)
    for part in options.parts or PARTS:
        PARTS[part](runner)
    print("", *(f"FAILED: {failure}" for failure in runner.failures), sep="\n")
    print(f"{len(runner.failures)} failed. The runs are in {runner.folder}.")
    return 1 if runner.failures else 0


if __name__ == "__main__":
    sys.exit(main())
