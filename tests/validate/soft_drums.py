"""Tumblers of soft spheres: with the experiment's own beads, and in weak gravity."""
import math
from statistics import mean, stdev

from harness import SOURCE, summary, table
from runs import Runner, heading, row

# Froude number: the steady end of its stage of configs/beads.yaml, and the slope of hard spheres.
STAGES = {0.001: (0.82, 0.88, 11.8), 0.01: (0.42, 0.58, 14.8), 0.05: (1.08, 1.18, 20.6), 0.1: (1.33, 1.43, 25.1),
          0.3: (1.58, 1.68, 38.5), 0.5: (1.83, 1.93, 52.7)}

# These are soft on purpose, and the odd fast grain goes this deep.
DEEPEST = 0.45


def beads(runner: Runner) -> None:
    out = runner.run("beads", SOURCE / "configs/beads.yaml", overlap=DEEPEST)
    heading("The tumbler with real beads", "Froude number", "slope, degrees", "hard spheres, twice the size")
    last = 0.0
    for froude, (start, end, hard) in STAGES.items():
        slopes = [abs(entry["degrees"]) for entry in table(out / "slope.csv")
                  if start - 1e-6 < entry["time"] < end + 1e-6]
        row(froude, f"{mean(slopes):.1f} ± {stdev(slopes):.1f}", hard)
        runner.expect(mean(slopes) > last, f"with real beads the slope does not rise at Froude {froude}")
        last = mean(slopes)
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
    """At 1e-5 g the cohesions are 10 and 40 times a grain's weight. A faster flow takes more to notice it."""
    gravities = (1, 1e-3, 1e-5)
    heading("A drum in weak gravity", "Froude number", "cohesion, N/m", *(f"slope at {g:g} g" for g in gravities))
    for froude, cohesion in (0.02, 5e-6), (0.2, 2e-5):
        dry, sticky = ([weak_slope(runner, gees, froude, c) for gees in gravities] for c in (0, cohesion))
        for value, slopes in (0, dry), (cohesion, sticky):
            row(froude, value, *(f"{slope:.1f}" for slope in slopes))
        runner.expect(max(dry) - min(dry) < 2, f"at Froude {froude} the slopes do not collapse")
        runner.expect(abs(sticky[0] - dry[0]) < 2, f"at Froude {froude} slight cohesion tells at 1 g")
        runner.expect(sticky[-1] > max(dry) + 3, f"at Froude {froude} cohesion does not tell at 1e-5 g")
