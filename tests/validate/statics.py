"""Soft spheres at rest: a heap, and the floor of a silo. Grains are 1 cm across, in SI units."""
import math
from typing import Any

from harness import summary, table
from runs import SOFT_OVERLAP, Runner, heading, row

GRAVITY, DIAMETER = 9.81, 0.01
GRAINS = {"sizes": {"type": "uniform", "min": 0.0045, "max": 0.0055}, "density": 2500}


def scene(**law: float) -> dict[str, Any]:
    return {"fields": [{"type": "uniform", "acceleration": [0, 0, -GRAVITY]}],
            "integrator": {"type": "leapfrog", "step": 4e-5},
            "collisions": {"type": "spring-dashpot", "stiffness": 2.5e4, "normal_restitution": 0.5, "friction": 0.5,
                           **law}}


def heaps(runner: Runner) -> None:
    """A ridge, poured onto a rough shelf until it spills at both sides."""
    heading("Heaps", "rolling friction", "grains", "degrees, at rest", "2 s later", "kinetic energy, J")
    shelf = {"name": "shelf", "type": "rectangle", "normal": [0, 0, 1], "along": [1, 0, 0], "length": 0.4,
             "width": 0.06}
    drain = {"type": "plane", "normal": [0, 0, 1], "origin": [0, 0, -0.03], "collisions": {"type": "absorbing"}}
    last = 0.0
    for rolling in 0, 0.1, 0.3:
        config = {**scene(rolling_friction=rolling, twisting_friction=0.02), "periodic": {"y": [-0.03, 0.03]},
                  "walls": [shelf, drain], "duration": 11,
                  "particles": [{"type": "fill", "count": 120, "stuck": "shelf", **GRAINS,
                                 "region": {"low": [-0.2, -0.03, 0], "high": [0.2, 0.03, 0.02]}},
                                {"type": "inflow", "rate": 350, "until": 6, **GRAINS,
                                 "region": {"low": [-0.02, -0.03, 0.16], "high": [0.02, 0.03, 0.19]}}],
                  "outputs": [{"type": "slope", "every": 1, "span": [0.04, 0.19], "bins": 10, "across": [1, 0, 0]},
                              {"type": "log", "every": 1}]}
        out = runner.run(f"heap-{rolling}", config, overlap=SOFT_OVERLAP)
        rest, later = (abs(table(out / "slope.csv")[i]["degrees"]) for i in (-3, -1))
        end = table(out / "log.csv")[-1]
        row(rolling, f"{end['free']:.0f}", f"{rest:.2f}", f"{later:.2f}", f"{end['kinetic']:.0e}")
        runner.expect(abs(later - rest) < 0.01, f"the heap with rolling friction {rolling} creeps")
        runner.expect(end["kinetic"] < 1e-8, f"the heap with rolling friction {rolling} still moves")
        runner.expect(later > last + 1, f"the heap with rolling friction {rolling} is no steeper than the last")
        last = later


def floor_load(runner: Runner, count: int, radius: float) -> tuple[float, float]:
    """The mass in the silo, and the one that its floor feels. The wall creeps up, so that all its friction acts."""
    height = count * DIAMETER**3 / 6 / radius**2 / 0.54 + DIAMETER
    config = {**scene(rolling_friction=0.2, stiffness=5e4), "duration": 3,
              "integrator": {"type": "leapfrog", "step": 3e-5},
              "walls": [{"name": "floor", "type": "plane", "normal": [0, 0, 1]},
                        {"type": "cylinder", "axis": [0, 0, 1], "radius": radius,
                         "motion": {"velocity": [0, 0, 0.02]}}],
              "particles": [{"type": "fill", "count": count, **GRAINS,
                             "region": {"type": "cylinder", "origin": [0, 0, height / 2], "radius": radius,
                                        "length": height}}],
              "outputs": [{"type": "forces", "every": 0.1}]}
    out = runner.run(f"silo-{count}", config, overlap=SOFT_OVERLAP)
    mass = sum(grain["mass"] for grain in table(out / "final.csv"))
    return mass, -summary(out)["measurements"]["forces"]["floor_fz"] / GRAVITY


def janssen(runner: Runner) -> None:
    """The floor feels S (1 - exp(-M / S)) of a mass M, where S = rho pi R^3 / (2 mu K)."""
    radius = 0.05
    loads = [floor_load(runner, count, radius) for count in (150, 300, 600, 1200, 2400)]

    def errors(most: float) -> list[float]:
        return [felt / (most * -math.expm1(-mass / most)) - 1 for mass, felt in loads]

    most = min((loads[-1][1] * k / 200 for k in range(100, 400)), key=lambda s: sum(e * e for e in errors(s)))
    heading("The silo", "mass, kg", "on the floor", "off the law by")
    for (mass, felt), error in zip(loads, errors(most)):
        row(f"{mass:.2f}", f"{felt:.3f}", f"{error:+.1%}")
        runner.expect(abs(error) < 0.1, f"a silo of {mass:.2f} kg is {error:+.1%} off Janssen's law")
    print(f"\nIt saturates at {most:.3f} kg, so mu K = {0.56 * 2500 * math.pi * radius**3 / (2 * most):.2f}.")
    runner.expect(loads[-1][1] < 0.25 * loads[-1][0], "the silo's wall carries too little")
