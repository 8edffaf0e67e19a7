"""What a contact with a globe of 1e2 and of 1e5 triangles costs beside one with a `sphere` wall."""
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
GAS: Config = {"type": "fill", "count": 100, "radius": 0.02, "mass": 1, "temperature": 1}
INSIDE = {**GAS, "region": {"type": "sphere", "radius": 0.8}}
BESIDE = {**GAS, "temperature": 0, "region": {"low": [1, -1, -1], "high": [1.2, 1, 1]}}
GRAVITY = [{"type": "uniform", "acceleration": [0, 0, -1]}]
TURNING = [{"axis": [0, 1, 0], "motion": {"spin": 0.5}}]
SCENES: dict[str, Config] = {
    "a gas inside": {"duration": 600},
    "a gas inside, under gravity": {"fields": GRAVITY, "duration": 300},
    "a gas inside, turning": {"walls": TURNING, "duration": 100},
    "a bed inside, turning": {
        "particles": [{**INSIDE, "count": 300, "radius": 0.05, "temperature": 0.01}],
        "collisions": {
            "type": "hard-sphere",
            "normal_restitution": 0.7,
            "tangential_restitution": 0.5,
        },
        "fields": GRAVITY,
        "walls": TURNING,
        "duration": 8,
    },
    "grains bouncing outside": {
        "particles": [BESIDE],
        "fields": [{"type": "point-mass", "gm": 1}],
        "integrator": {"type": "leapfrog", "step": 0.02},
        "duration": 200,
    },
}


def run(folder: Path, scene: Config, wall: Config) -> tuple[float, int]:
    """Processor seconds, and contacts with the globe."""
    config = {
        "particles": [INSIDE],
        "collisions": {"type": "hard-sphere"},
        "integrator": {"type": "ballistic"},
        **scene,
        "walls": [{**wall, **scene.get("walls", [{}])[0]}],
    }
    (folder / "run.yaml").write_text(json.dumps(config))
    before = resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime
    subprocess.run(
        command("run", folder / "run.yaml", "--out", folder / "out", "--force", "--quiet"),
        check=True,
    )
    seconds = resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime - before
    return seconds, summary(folder / "out")["collisions"]["wall"]


def contact_cost(folder: Path, scene: Config, wall: Config) -> float:
    """In microseconds, without the time to load the mesh."""
    seconds, contacts = run(folder, scene, wall)
    return 1e6 * (seconds - run(folder, {**scene, "duration": 1e-9}, wall)[0]) / contacts


def main() -> None:
    with tempfile.TemporaryDirectory(prefix="scree-mesh-") as scratch:
        folder = Path(scratch)
        walls: dict[str, Config] = {"sphere": {"type": "sphere", "radius": 1}}
        for rings in RINGS:
            triangles = globe(rings)
            (folder / f"{rings}.stl").write_bytes(binary_stl(triangles))
            walls[f"{len(triangles)} triangles"] = {"type": "mesh", "path": f"{rings}.stl"}
        for name, scene in SCENES.items():
            rounds = [
                [contact_cost(folder, scene, wall) for wall in walls.values()]
                for _ in range(ROUNDS)
            ]
            sphere, *meshes = zip(*rounds)
            print(f"{name}: {statistics.median(sphere):.1f} us a contact with a sphere")
            for label, costs in zip(list(walls)[1:], meshes):
                ratios = [cost / base for cost, base in zip(costs, sphere)]
                print(
                    f"  {label}: {statistics.median(costs):.1f} us, ratio "
                    f"{statistics.median(ratios):.1f} ({min(ratios):.1f} to {max(ratios):.1f})",
                    flush=True,
                )


if __name__ == "__main__":
    main()
