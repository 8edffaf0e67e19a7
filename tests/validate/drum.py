"""The tumbler at eight Froude numbers, and what the collapse guard does to its slope."""
import math
from pathlib import Path

from harness import SOURCE, summary, table
from runs import Runner, heading, row

GRAVITY, LINED_RADIUS, DRUM_RADIUS, HALF_LENGTH, GRAIN = 9.81, 0.030, 0.03106, 0.0025, 0.00053
GUARD = 0.02
SECTORS = 36

# Froude number: the run's length, and an independent program's slope with the margin allowed.
SLOPES = {
    0.001: (2, 11, 4),
    0.01: (2, 14, 4),
    0.05: (1, 21, 4),
    0.1: (1, 26, 4),
    0.3: (1, 39, 4),
    0.5: (1, 53, 6),
}


def turn(runner: Runner, froude: float, duration: float, guard: float = GUARD) -> Path:
    name = f"drum-{froude}" + ("" if guard == GUARD else f"-guard-{guard}")
    out = runner.run(
        name,
        SOURCE / "tests/data/drum.yaml",
        f"duration={duration}",
        f"walls.drum.motion.spin={math.sqrt(froude * GRAVITY / LINED_RADIUS)}",
        f"collisions.elastic_below={guard}",
        f"walls.drum.collisions.elastic_below={guard}",
        f"outputs=[{{type: slope}}, {{type: log}}, {{type: png, every: {duration / 4}}}]",
    )
    grains = table(out / "final.csv")
    slack = GRAIN * (1 - 1e-9)
    inside = sum(
        math.hypot(g["x"], g["z"]) < DRUM_RADIUS - slack and abs(g["y"]) < HALF_LENGTH - slack
        for g in grains
    )
    runner.expect(inside == 6513, f"{name}: {inside} of 6513 grains are inside the drum")
    return out


def centrifuged(out: Path) -> tuple[int, float]:
    """Of the free grains within two diameters of the lining: how many have passed over the top,
    into the upper falling quadrant, and what part of the circumference has any."""
    angles = [
        math.atan2(grain["z"], grain["x"])
        for grain in table(out / "final.csv")
        if not grain["stuck"] and math.hypot(grain["x"], grain["z"]) > LINED_RADIUS - 4 * GRAIN
    ]
    sectors = {math.floor(angle / math.tau * SECTORS) % SECTORS for angle in angles}
    return sum(0 < angle < math.pi / 2 for angle in angles), len(sectors) / SECTORS


def slope_of(out: Path) -> tuple[float, str]:
    slope = summary(out)["measurements"]["slope"]
    return slope["degrees"], f"{slope['degrees']:.1f} ± {slope['degrees_scatter']:.1f}"


def effort(out: Path) -> list[str]:
    result = summary(out)
    count = result["collisions"]["pair"] + result["collisions"]["wall"]
    return [
        f"{count / 1e6:.0f}",
        f"{result['collisions']['guarded'] / count:.0%}",
        f"{result['max_overlap']:.0e}",
        f"{result['seconds']:.0f}",
    ]


EFFORT = ("collisions, millions", "guarded", "worst overlap, radii", "seconds")


def froude_numbers(runner: Runner) -> None:
    heading(
        "The tumbler",
        "Froude number",
        "run, s",
        "slope, degrees",
        "reference",
        "grains over the top",
        "drum lined",
        *EFFORT,
    )
    previous, most_carried = 0.0, 0
    for froude, (duration, reference, margin) in SLOPES.items():
        out = turn(runner, froude, duration)
        (degrees, text), (carried, lined) = slope_of(out), centrifuged(out)
        row(froude, duration, text, reference, carried, f"{lined:.0%}", *effort(out))
        runner.expect(
            abs(degrees - reference) <= margin,
            f"Froude {froude}: {degrees:.1f} degrees against {reference}",
        )
        runner.expect(degrees > previous, f"Froude {froude}: the slope does not rise")
        previous, most_carried = degrees, max(carried, most_carried)
    for froude, all_round in ((1.0, False), (1.5, True)):
        out = turn(runner, froude, 0.5)
        carried, lined = centrifuged(out)
        expected = "a layer all round" if all_round else "centrifuging starts"
        row(froude, 0.5, "", expected, carried, f"{lined:.0%}", *effort(out))
        runner.expect(carried > most_carried, f"Froude {froude}: {carried} grains pass the top")
        runner.expect(lined == 1 or not all_round, f"Froude {froude}: {lined:.0%} is lined")
        most_carried = carried


def guard_speeds(runner: Runner) -> None:
    heading("The guard, at Froude number 0.1", "elastic_below, m/s", "slope, degrees", *EFFORT)
    for guard in (GUARD / 2, GUARD, GUARD * 2):
        out = turn(runner, 0.1, 1, guard)
        row(guard, slope_of(out)[1], *effort(out))
