"""What a contact with a mesh of 1e5 triangles costs beside one with 1e2, in whole runs."""
import json
import resource
import statistics
import subprocess
import tempfile
from pathlib import Path

from harness import command, summary
from meshes import binary_stl, globe
from timing import Config

RINGS = (6, 159)
ROUNDS = 3
GAS = {"type": "fill", "count": 100, "radius": 0.02, "mass": 1, "temperature": 1}
SCENES: dict[str, Config] = {
    "a gas inside": {"particles": [{**GAS, "region": {"type": "sphere", "radius": 0.8}}]},
    "grains bouncing outside": {
        "particles": [
            {**GAS, "temperature": 0, "region": {"low": [1, -1, -1], "high": [1.2, 1, 1]}}
        ],
        "fields": [{"type": "point-mass", "gm": 1}],
        "integrator": {"type": "leapfrog", "step": 0.02},
    },
}


def run(folder: Path, scene: Config, rings: int, duration: float) -> tuple[float, int]:
    """Processor seconds, and contacts with the wall."""
    config = {
        "collisions": {"type": "hard-sphere"},
        "integrator": {"type": "ballistic"},
        "walls": [{"type": "mesh", "path": f"{rings}.stl"}],
        "duration": duration,
        **scene,
    }
    (folder / "run.yaml").write_text(json.dumps(config))
    before = resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime
    subprocess.run(
        command("run", folder / "run.yaml", "--out", folder / "out", "--force", "--quiet"),
        check=True,
    )
    seconds = resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime - before
    return seconds, summary(folder / "out")["collisions"]["wall"]


def contact_cost(folder: Path, scene: Config, rings: int) -> float:
    """In microseconds, without the time to load the mesh."""
    seconds, contacts = run(folder, scene, rings, 200)
    return 1e6 * (seconds - run(folder, scene, rings, 1e-9)[0]) / contacts


def main() -> None:
    with tempfile.TemporaryDirectory(prefix="scree-mesh-") as scratch:
        folder = Path(scratch)
        counts = []
        for rings in RINGS:
            triangles = globe(rings)
            counts.append(len(triangles))
            (folder / f"{rings}.stl").write_bytes(binary_stl(triangles))
        for name, scene in SCENES.items():
            costs = [[contact_cost(folder, scene, rings) for rings in RINGS] for _ in range(ROUNDS)]
            ratios = [fine / coarse for coarse, fine in costs]
            coarse, fine = (statistics.median(column) for column in zip(*costs))
            print(
                f"{name}: {coarse:.1f} us a contact with {counts[0]} triangles, {fine:.1f} with "
                f"{counts[1]}; ratio {statistics.median(ratios):.2f} "
                f"({min(ratios):.2f} to {max(ratios):.2f})"
            )


if __name__ == "__main__":
    main()
