"""Self-gravitating balls, clusters and piles, with G = 1."""
import math
from pathlib import Path
from typing import Any

from harness import summary, table
from runs import HARD_OVERLAP, SOFT_OVERLAP, Runner, heading, row

Config = dict[str, Any]
GRAVITY = {"type": "self-gravity", "constant": 1}
BOULDERS = {"type": "fill", "count": 500, "sizes": {"type": "uniform", "min": 0.08, "max": 0.12}, "density": 1,
            "region": {"type": "sphere", "radius": 1.15}}


def run(runner: Runner, name: str, source: Config, step: float | str, duration: float, **rest: Any) -> Path:
    config = {"particles": [source], "fields": [GRAVITY], "duration": duration,
              "integrator": {"type": "leapfrog", "step": step}, **rest}
    return runner.run(name, config, overlap=SOFT_OVERLAP if step == "auto" else HARD_OVERLAP)


def cold_ball(runner: Runner) -> None:
    """A lattice, for an even density. It is smallest when its potential energy is least."""
    spacing = 0.1
    wanted = math.sqrt(3 * math.pi / 32 * spacing**3 / math.sqrt(2))
    out = run(runner, "cold-ball", {"type": "ball", "count": 4000, "radius": spacing / 4, "gap": 1, "mass": 1,
                                    "jitter": 0.1},
              wanted / 400, 1.1 * wanted, fields=[{**GRAVITY, "softening": 0.01}], collisions={"type": "transparent"},
              outputs=[{"type": "log", "from": 0.9 * wanted, "every": wanted / 400}])
    found = min(table(out / "log.csv"), key=lambda line: line["potential"])["time"] / wanted
    row("a cold ball of 4,000: its collapse over the free-fall time", f"{found:.3f}", "1 within 0.02")
    runner.expect(abs(found - 1) < 0.02, f"the cold ball collapses in {found:.3f} free-fall times")


def angular_momentum(path: Path) -> list[float]:
    return [sum(p["mass"] * (p[a] * p["v" + b] - p[b] * p["v" + a]) for p in table(path))
            for a, b in (("y", "z"), ("z", "x"), ("x", "y"))]


def cluster(runner: Runner) -> None:
    """Of unit mass and radius, near virial balance, with enough bodies for the tree to be used."""
    count, crossing = 400, 2 / math.sqrt(0.6)
    source = {"type": "fill", "count": count, "radius": 0.03, "mass": 1 / count, "temperature": 0.17 / count,
              "spin": [0, 0, 0.5], "region": {"type": "sphere", "radius": 1}}
    out = run(runner, "cluster", source, 0.002, 10 * crossing,
              outputs=[{"type": "log", "every": 0.2}, {"type": "csv", "every": 100}])
    totals = [line["total"] for line in table(out / "log.csv")]
    first, last = angular_momentum(out / "frames/000000.csv"), angular_momentum(out / "final.csv")
    changes = {"energy": max(abs(total / totals[0] - 1) for total in totals),
               "angular momentum": math.dist(first, last) / math.hypot(*first)}
    for name, change in changes.items():
        row(f"an elastic cluster of {count}, ten crossings, {summary(out)['collisions']['pair']:,} collisions: "
            f"change of {name}", f"{change:.1e}", "under 1e-3")
        runner.expect(change < 1e-3, f"the cluster's {name} changes by {change:.1e}")


def hard_pile(runner: Runner) -> None:
    """Its dynamical time is 0.65. The last two thirds of the run are compared."""
    out = run(runner, "hard-pile", BOULDERS, 0.005, 15,
              collisions={"type": "hard-sphere", "normal_restitution": 0.5, "tangential_restitution": 0.5},
              outputs=[{"type": "log", "every": 5}, {"type": "clumps", "every": 5}])
    (_, early, _, late), counts = table(out / "clumps-heaviest.csv"), [
        line["pair_collisions"] for line in table(out / "log.csv")]
    pace = (counts[3] - counts[2]) / (counts[2] - counts[1])
    row("a settled pile of 500 hard spheres: its packing at 8 and 23 dynamical times",
        f"{early['density']:.3f}, {late['density']:.3f}", "within 3%")
    row("its worst overlap, in radii", f"{summary(out)['max_overlap']:.0e}", "under 1e-9")
    row("its collisions in the last third, over those in the one before", f"{pace:.2f}", "under 1.5")
    runner.expect(late["particles"] == 500 and abs(late["density"] / early["density"] - 1) < 0.03,
                  "the hard pile sinks")
    runner.expect(pace < 1.5, "the hard pile stalls")


def hard_spheres(runner: Runner) -> None:
    heading("Self-gravity", "run", "found", "wanted")
    cold_ball(runner)
    cluster(runner)
    hard_pile(runner)


def spin_up(runner: Runner) -> None:
    """One settled pile is given each spin, and then goes on freely for two turns."""
    law: Config = {"type": "spring-dashpot", "stiffness": 40, "normal_restitution": 0.3, "friction": 0.6,
                   "rolling_friction": 0.1}
    clumps = [{"type": "clumps", "every": 1}]
    failing = []
    heading("A soft pile of 500", "cohesion", "spin over the critical", "mass shed", "change of a/c", "holds")
    for cohesion in (0, 0.5):
        sticky = {**law, "cohesion": cohesion}
        settled = run(runner, f"pile-{cohesion}", BOULDERS, "auto", 8, collisions=sticky, outputs=clumps)
        before = table(settled / "clumps-heaviest.csv")[-1]
        critical = math.sqrt(4 / 3 * math.pi * before["density"])
        for share in (0.5, 0.7, 0.85, 1, 1.25, 1.5, 2):
            source = {"type": "file", "path": str(settled.resolve() / "final.csv"), "spin": [0, 0, share * critical]}
            out = run(runner, f"pile-{cohesion}-{share}", source, "auto", math.ceil(2 * math.tau / (share * critical)),
                      collisions=sticky, outputs=clumps)
            after = table(out / "clumps-heaviest.csv")[-1]
            shed = 1 - after["mass"] / before["mass"]
            change = after["a"] / after["c"] * before["c"] / before["a"] - 1
            holds = shed < 0.005 and abs(change) < 0.05
            row(cohesion, share, f"{abs(shed):.1%}", f"{change:+.1%}", "yes" if holds else "no")
            if not holds:
                break
        failing.append(share)
    runner.expect(0.5 < failing[0] <= 1, f"the cohesionless pile fails at {failing[0]} of the critical spin")
    runner.expect(failing[1] > failing[0], "cohesion does not raise the spin at which the pile fails")
