"""The manual's recipes at their full length, beside what the manual says of them."""
import math
import subprocess
from pathlib import Path

from harness import SOURCE, command, summary, table
from runs import Runner, heading, row


def follow(runner: Runner, verb: str, name: str, *options: str) -> Path:
    out = runner.folder / f"recipe-{name}"
    subprocess.run(command(verb, SOURCE / f"configs/{name}.yaml", "--out", out, "--quiet", *options,
                           "--resume" if runner.reuse else "--force"), check=True)
    for path in out.rglob("summary.json"):
        runner.expect(not summary(path.parent)["warnings"], f"{path} has warnings")
    return out


def claim(runner: Runner, what: str, value: float, low: float, high: float) -> None:
    row(what, f"{value:.3g}", f"{low:.3g} to {high:.3g}")
    runner.expect(low <= value <= high, f"{what} is {value:.3g}")


def claims(runner: Runner) -> None:
    heading("The recipes", "quantity", "found", "wanted")
    bed = table(follow(runner, "run", "shaken-bed") / "profile.csv")
    above = 9.81 * 0.002 * (bed[3]["density"] / 2 + sum(layer["density"] for layer in bed[4:]))
    claim(runner, "shaken bed: szz over the weight above", bed[3]["szz"] / above, 0.97, 1.03)
    claim(runner, "shaken bed: kT at the floor over kT on top", bed[1]["temperature"] / bed[8]["temperature"], 2, 4)

    flow = table(follow(runner, "run", "incline") / "profile.csv")[1:8]
    friction = -sum(layer["sxz"] for layer in flow) / sum(layer["szz"] for layer in flow)
    claim(runner, "incline: the angle of the stress, in degrees", math.degrees(math.atan(friction)), 23.5, 24.5)
    rates = [(upper["vx"] - lower["vx"]) / math.sqrt(lower["szz"] + upper["szz"])
             for lower, upper in zip(flow, flow[1:])]
    claim(runner, "incline: the spread of shear rate over root stress (Bagnold)", max(rates) / min(rates), 1, 1.3)

    path = table(follow(runner, "run", "impact") / "track.csv")
    claim(runner, "impact: the final depth, in diameters", path[-1]["depth"] / 0.04, 0.5, 1.7)
    claim(runner, "impact: the final speed over the first", path[-1]["speed"] / path[0]["speed"], 0, 0.02)

    heaps = table(follow(runner, "sweep", "heap", "--vary", "collisions.friction=0.1,0.2,0.4,0.8") / "sweep.csv")
    claim(runner, "heap: the rise in angle, in degrees", heaps[-1]["slope.degrees"] - heaps[0]["slope.degrees"], 5, 25)
