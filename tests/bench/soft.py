"""Soft spheres beside LAMMPS and LIGGGHTS, and how their cost grows."""
import csv
import math
import re
import statistics
from collections.abc import Sequence
from functools import partial
from pathlib import Path

import peers
import workloads
from timing import Bench, Config, Result, Runner, spread, timed, vector_widths, verdict
from workloads import DATA

CHUTE = DATA / "chute.yaml"
HERTZ = ("collisions={type: hertz, youngs_modulus: 4e6, poisson_ratio: 0.25, normal_restitution: 0.88312, "
         "friction: 0.5, tangential_damping: 0, rolling_friction: 0.1, twisting_friction: 0.005}")
DRUM = ["collisions={type: spring-dashpot, stiffness: 1950, normal_restitution: 0.64, friction: 0.3, "
        "tangential_damping: 0}", "walls.drum.collisions={friction: 0}", "integrator.step=5e-6",
        *(f"walls.{end}.collisions={{friction: 0, normal_restitution: 1}}" for end in ("front", "back"))]


def energy_of(bench: Bench, out: str) -> float:
    with (bench.scratch / out / "final.csv").open() as file:
        return sum(float(row["mass"]) * sum(float(row["v" + k])**2 for k in "xyz") / 2 for row in csv.DictReader(file))


def run_script(bench: Bench, binary: str, script: Path, duration: float, *options: str) -> Result:
    seconds, printed = timed([binary, "-in", script, "-log", "none", *options], bench.scratch)
    (bench.scratch / "peer.txt").write_text(printed)
    return Result(seconds, duration)


def race(bench: Bench, name: str, peer: Runner, config: Config | Path, settings: Sequence[str] = (),
         target: float = 1) -> None:
    ours: dict[str, list[float]] = {width: [] for width in vector_widths()}
    theirs = []
    for _ in range(bench.rounds):
        theirs.append(peer().seconds)
        for width, times in ours.items():
            times.append(bench.scree(config, settings=[*settings, f"engine.vector={width}"]).seconds)
    for width, times in ours.items():
        ratios = [other / own for own, other in zip(times, theirs)]
        print(f"{name}, {width}: {spread(ratios)}, target {target}x {verdict(statistics.median(ratios) >= target)}; "
              f"{statistics.median(times):.3g} s against {statistics.median(theirs):.3g} s")


def write_chute(folder: Path) -> None:
    """The cell that LAMMPS repeats, and all eight for LIGGGHTS."""
    text = (DATA / "chute.data").read_text()
    (folder / "chute.data").write_text(text)
    rows = [line.split()[1:] for line in text.splitlines() if len(line.split()) == 7 and line[0].isdigit()]
    atoms = [f"{' '.join(row[:3])} {float(row[3]) + 10 * (cell % 4)} {float(row[4]) + 10 * (cell // 4)} {row[5]}"
             for cell in range(8) for row in rows[:4000]]
    sections = {"Atoms": atoms, "Velocities": [" ".join(row) for row in rows[4000:]] * 8}
    (folder / "chute-32000.data").write_text(
        "the chute\n\n32000 atoms\n2 atom types\n0 40 xlo xhi\n0 20 ylo yhi\n-1 60 zlo zhi\n" + "".join(
            f"\n{name}\n\n" + "".join(f"{n + 1} {line}\n" for n,
                                      line in enumerate(lines)) for name, lines in sections.items()))


def chute(bench: Bench) -> None:
    write_chute(bench.scratch)
    for variable, name, script in ("LAMMPS", "lmp", "chute.lammps"), ("LIGGGHTS", "liggghts", "chute.liggghts"):
        binary = peers.find(variable, name)
        for law, target in ("linear", 2), ("hertz", 3):
            if not binary:
                print(f"chute, against {variable}: absent; install its package, or set {variable}")
                break
            race(bench, f"chute, {law}, against {variable}",
                 partial(run_script, bench, binary, DATA / script, 0.2, "-var", "law", law), CHUTE,
                 [HERTZ] * (law == "hertz"), target if variable == "LAMMPS" else 1)
            other = float(re.findall(r"^\s*2000\s+(\S+)", (bench.scratch / "peer.txt").read_text(), re.M)[-1])
            print(f"  kinetic energy at the end: {energy_of(bench, 'out'):.0f} against {other:.0f}")


def bed(particles: list[Config], side: float, duration: float) -> Config:
    return {**workloads.bed(particles, side, duration), "integrator": {"type": "leapfrog", "step": 1e-3},
            "collisions": {"type": "spring-dashpot", "stiffness": 2e4, "normal_restitution": 0.5, "friction": 0.5}}


def settle(bench: Bench, name: str, side: float, sizes: Config) -> Config:
    """2,000 grains of one mass, so that any sizes bear one step. Returns four by four of their bed."""
    grains = {"type": "fill", "count": 2000, "mass": 1, "region": {"low": [0, 0, 0], "high": [side, side, 22]}, **sizes}
    bench.scree(bed([grains], side, 25), out=name)
    repeat = {"count": [4, 4, 1], "spacing": [side, side, 0]}
    return bed([{"type": "file", "path": f"{name}/final.csv", "repeat": repeat}], 4 * side, 1)


def step_cost(bench: Bench, config: Config | Path, steps: int, step: float, *settings: str) -> tuple[float, Result]:
    """Nanoseconds for a particle and a step, beyond those of a run that starts and ends at once."""
    short, long = (bench.scree(config, settings=[*settings, f"duration={count * step}"]) for count in (1, steps + 1))
    count = long.numbers["particles"]["free"] + long.numbers["particles"]["stuck"]
    return 1e9 * (long.seconds - short.seconds) / (count * steps), long


def beds(bench: Bench) -> None:
    equal = settle(bench, "equal", 10, {"radius": 0.5})
    mixed = settle(bench, "mixed", 14, {"sizes": {"type": "power-law", "min": 0.25, "max": 2.5, "exponent": -3}})
    ratios = [step_cost(bench, mixed, 500, 1e-3)[0] / step_cost(bench, equal, 500, 1e-3)[0]
              for _ in range(bench.rounds)]
    print(f"a soft bed with radii spread 10 to 1: {spread(ratios)} the cost, limit 3x "
          f"{verdict(statistics.median(ratios) <= 3)}")
    lammps = peers.find("LAMMPS", "lmp")
    if not lammps:
        print("the bed and the drum, against LAMMPS: absent; install lammps, or set LAMMPS")
        return
    with (bench.scratch / "equal/final.csv").open() as file:
        atoms = [f"{n + 1} 1 1 {6 / math.pi} {row['x']} {row['y']} {row['z']}\n" for n,
                 row in enumerate(csv.DictReader(file))]
    (bench.scratch / "bed.data").write_text(
        "a bed\n\n2000 atoms\n1 atom types\n0 10 xlo xhi\n0 10 ylo yhi\n-1 23 zlo zhi\n\nAtoms\n\n" + "".join(atoms))
    race(bench, "a bed at rest, against LAMMPS", partial(run_script, bench, lammps, DATA / "bed.lammps", 1), equal)
    race(bench, "the soft drum, against LAMMPS", partial(peers.lammps, lammps, bench.scratch), workloads.DRUM, DRUM)


def growth(bench: Bench) -> None:
    costs = []
    for across, along, steps in (1, 3, 4000), (16, 16, 256):
        cost, result = step_cost(bench, CHUTE, steps, 1e-4, f"particles.0.repeat.count=[{across}, {along}, 1]",
                                 f"periodic={{x: [0, {10 * across}], y: [0, {10 * along}]}}")
        costs.append(cost)
    print(f"a chute of 1,024,000 against 12,000: {costs[1] / costs[0]:.2f}x the cost, limit 2x "
          f"{verdict(costs[1] <= 2 * costs[0])}; {costs[1]:.0f} ns against {costs[0]:.0f} ns; "
          f"{result.bytes_each:.0f} bytes a particle, limit 800 {verdict(result.bytes_each < 800)}")


def ranks(bench: Bench) -> None:
    pairs = bench.alternate(partial(bench.scree, CHUTE, 1, "one"), partial(bench.scree, CHUTE, 2, "two"))
    if (bench.scratch / "one/final.csv").read_bytes() != (bench.scratch / "two/final.csv").read_bytes():
        raise SystemExit("chute: two ranks gave other bytes")
    ratios = [one.seconds / two.seconds for one, two in pairs]
    print(f"chute, two ranks against one: {spread(ratios)}, target 1.7x {verdict(statistics.median(ratios) >= 1.7)}")


PARTS = {"chute": chute, "soft-beds": beds, "soft-growth": growth, "soft-ranks": ranks}
