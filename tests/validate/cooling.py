"""A dilute gas that cools, as hard and as soft spheres, beside Haff's law (Journal of Fluid Mechanics, 1983)."""
import math

from harness import table
from runs import SOFT_OVERLAP, Runner, heading, row

COUNT, PACKING, RESTITUTION = 8000, 0.03, 0.9


def haff(runner: Runner) -> None:
    side = [0, math.cbrt(COUNT * math.pi / 6 / PACKING)]
    logs = []
    laws: dict[str, dict[str, float]] = {"hard-sphere": {}, "spring-dashpot": {"stiffness": 2e4}}
    for law, keys in laws.items():
        config = {"periodic": {"x": side, "y": side, "z": side}, "duration": 60,
                  "outputs": [{"type": "log", "every": 15}],
                  "particles": [{"type": "fill", "count": COUNT, "radius": 0.5, "mass": 1, "temperature": 1}],
                  "collisions": {"type": law, **keys, "normal_restitution": RESTITUTION}}
        logs.append(table(runner.run(f"cooling-{law}", config, overlap=SOFT_OVERLAP) / "log.csv"))
    frequency = 24 * PACKING * (1 - PACKING / 2) / (1 - PACKING)**3 / math.sqrt(math.pi)
    heading("A cooling gas", "time", "temperature, hard", "soft", "Haff's law")
    for hard, soft in list(zip(*logs))[1:]:
        temperatures = [entry["kinetic"] / (1.5 * COUNT) for entry in (hard, soft)]
        wanted = (1 + (1 - RESTITUTION**2) * frequency * hard["time"] / 6) ** -2
        row(f"{hard['time']:g}", *(f"{value:.4f}" for value in (*temperatures, wanted)))
        runner.expect(abs(temperatures[1] / temperatures[0] - 1) < 0.03, f"at time {hard['time']:g} the gases differ")
