"""Tumblers of soft spheres: with the experiment's own beads, and in weak gravity."""
import math
from statistics import linear_regression, mean, stdev

from harness import SOURCE, summary, table
from runs import Runner, heading, row

# Froude number: the steady end of its stage of configs/beads.yaml, and the slope of hard spheres.
STAGES = {0.001: (0.82, 0.88, 11.8), 0.01: (0.42, 0.58, 14.8), 0.05: (1.08, 1.18, 20.6), 0.1: (1.33, 1.43, 25.1),
          0.3: (1.58, 1.68, 38.5), 0.5: (1.83, 1.93, 52.7)}

# These are soft on purpose, and the odd fast grain goes this deep.
DEEPEST = 0.45


def beads(runner: Runner) -> None:
    """A fast drum's surface is an S, whose shoulder is in the usual span. So the inner 10 mm are fitted too.

    At Froude number 0.5 the beads fly, and the bed has no slope to judge."""
    out = runner.run("beads", SOURCE / "configs/beads.yaml", overlap=DEEPEST)
    heading("The tumbler with real beads", "Froude number", "slope, degrees", "of the inner 10 mm", "hard spheres")
    last = 0.0
    for froude, (start, end, hard) in STAGES.items():
        lines, points = ([entry for entry in table(out / name) if start - 1e-6 < entry["time"] < end + 1e-6]
                         for name in ("slope.csv", "slope-surface.csv"))
        slopes = [entry["degrees"] for entry in lines]
        inner = [(entry["position"], entry["height"]) for entry in points if entry["position"] > -0.01]
        face = -math.degrees(math.atan(linear_regression(*zip(*inner)).slope))
        row(froude, f"{mean(slopes):.1f} ± {stdev(slopes):.1f}", f"{face:.1f}", hard)
        runner.expect(face > last or froude > 0.3, f"with real beads the slope does not rise at Froude {froude}")
        last = face
    print(f"\nThe worst overlap was {summary(out)['max_overlap']:.2f} radii.")


def weak_slope(runner: Runner, gees: float, froude: float, cohesion: float) -> float:
    """A drum of 24 diameters. The stiffness falls with gravity, but less, so that no two runs are alike by scale."""
    radius, gravity, stiffness = 0.012, 9.81 * gees, 100 * gees**0.85
    spin = math.sqrt(froude * gravity / radius)
    grains = {"type": "fill", "sizes": {"type": "uniform", "min": 0.00045, "max": 0.00055}, "density": 2500}
    inside = {"type": "cylinder", "axis": [0, 1, 0], "radius": radius + 0.001, "length": 0.004}
    config = {"periodic": {"y": [-0.002, 0.002]}, "duration": (6 if froude < 0.1 else 14) / spin,
              "particles": [{**grains, "count": 150, "stuck": "drum", "region": inside},
                            {**grains, "count": 1000, "region": inside}],
              "fields": [{"type": "uniform", "acceleration": [0, 0, -gravity]}],
              "walls": [{"name": "drum", "type": "cylinder", "axis": [0, 1, 0], "radius": radius + 0.001,
                         "motion": {"spin": spin}}],
              "collisions": {"type": "spring-dashpot", "stiffness": stiffness, "normal_restitution": 0.5,
                             "friction": 0.5,
                             "cohesion": cohesion},
              "integrator": {"type": "leapfrog", "step": 0.33 * math.sqrt(4.7e-7 / stiffness)},
              "outputs": [{"type": "slope", "every": 0.05 / spin, "settle": 2 / spin}]}
    out = runner.run(f"weak-{gees:g}-{froude}-{cohesion:g}", config, overlap=DEEPEST)
    return float(summary(out)["measurements"]["slope"]["degrees"])


def weak_gravity(runner: Runner) -> None:
    """At 1e-5 g the cohesions are 10 and 40 times a grain's weight."""
    gravities = (1, 1e-3, 1e-5)
    heading("A drum in weak gravity", "Froude number", "cohesion, N/m", *(f"slope at {g:g} g" for g in gravities))
    for froude, cohesions in (0.02, [0, 5e-6, 2e-5]), (0.2, [0, 2e-5]):
        dry, *sticky = ([weak_slope(runner, gees, froude, c) for gees in gravities] for c in cohesions)
        for cohesion, slopes in zip(cohesions, [dry, *sticky]):
            row(froude, cohesion, *(f"{slope:.1f}" for slope in slopes))
        runner.expect(max(dry) - min(dry) < 2, f"at Froude {froude} the slopes do not collapse")
        for slopes in sticky:
            runner.expect(abs(slopes[0] - dry[0]) < 2, f"at Froude {froude} slight cohesion tells at 1 g")
            runner.expect(abs(slopes[-1] - dry[-1]) > 3, f"at Froude {froude} cohesion does not tell at 1e-5 g")
