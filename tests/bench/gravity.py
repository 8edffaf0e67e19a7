"""Self-gravity in a uniform ball. Each program's accuracy is set so that its measured rms error is just under 1e-3."""
import csv
import itertools
import json
import math
import os
import random
import statistics
import sys
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from timing import Bench, Config, spread, timed, vector_widths, verdict

Points = Sequence[Sequence[float]]
ERROR, SAMPLE, STEP = 1e-3, 300, 1e-30


def write_ball(path: Path, count: int) -> Points:
    """In random order, so that the first bodies are a fair sample."""
    rng = random.Random(1)
    draws = ([rng.uniform(-1, 1) for _ in range(3)] for _ in itertools.count())
    points = list(itertools.islice((point for point in draws if math.hypot(*point) < 1), count))
    path.write_text("x,y,z,mass,radius\n" + "".join(f"{x},{y},{z},1,1e-6\n" for x, y, z in points))
    return points


def exact_pull(points: Points, at: Sequence[float]) -> list[float]:
    weights = [0 if point is at else math.dist(point, at) ** -3 for point in points]
    return [sum(weight * (point[k] - at[k]) for weight, point in zip(weights, points)) for k in range(3)]


def loosest(name: str, settings: Sequence[float], pulls: Callable[[float], Points], exact: Points) -> float:
    for setting in settings:
        errors = [math.dist(found, true) / math.hypot(*true) for found, true in zip(pulls(setting), exact)]
        if (error := math.hypot(*errors) / math.sqrt(len(errors))) <= ERROR:
            print(f"{name} {setting:g}: an rms error of {error:.2e}")
            return setting
    raise SystemExit(f"no {name} meets the error")


def scene(file: str, tolerance: float, steps: int) -> Config:
    return {"particles": [{"type": "file", "path": file}], "duration": steps * STEP,
            "fields": [{"type": "self-gravity", "constant": 1, "tolerance": tolerance}],
            "integrator": {"type": "leapfrog", "step": STEP}}


def our_pulls(bench: Bench, tolerance: float) -> Points:
    bench.scree(scene("ball.csv", tolerance, 1))
    with (bench.scratch / "out/final.csv").open() as file:
        return [[float(row["v" + k]) / STEP for k in "xyz"] for row in itertools.islice(csv.DictReader(file), SAMPLE)]


def our_step(bench: Bench, file: str, tolerance: float, steps: int, ranks: int = 1, width: str = "auto") -> float:
    """The seconds of a whole step, from two runs that differ in nothing but their lengths."""
    short, long = (bench.scree(scene(file, tolerance, count), ranks, settings=[f"engine.vector={width}"]).seconds
                   for count in (1, 1 + steps))
    return (long - short) / steps


def rebound(bench: Bench, angle: float) -> tuple[float, Points]:
    driver = Path(__file__).resolve().with_name("rebound_ball.py")
    _, printed = timed([sys.executable, "-B", driver, "ball.csv", str(angle), str(SAMPLE)], bench.scratch,
                       PYTHONPATH=os.path.abspath(os.environ["REBOUND"]))
    seconds, pulls = json.loads(printed)
    return seconds, pulls


def race(bench: Bench, step: Callable[..., float], exact: Points) -> None:
    angle = loosest("REBOUND's opening angle", [0.65, 0.6, 0.575, 0.55, 0.525, 0.5, 0.4, 0.3, 0.2],
                    lambda angle: rebound(bench, angle)[1], exact)
    if angle < 0.5:
        raise SystemExit("this REBOUND seems to lack quadrupoles; build it with QUADRUPOLE")
    rounds = [(rebound(bench, angle)[0], {width: step(width=width) for width in vector_widths()})
              for _ in range(bench.rounds)]
    for width in vector_widths():
        ratios = [theirs / ours[width] for theirs, ours in rounds]
        print(f"self-gravity of 100,000, against REBOUND, {width}: {spread(ratios)}, target 8x "
              f"{verdict(statistics.median(ratios) >= 8)}; {10 * rounds[0][1][width]:.2f} us a body against "
              f"{10 * rounds[0][0]:.1f}")


def measure(bench: Bench) -> None:
    points = write_ball(bench.scratch / "ball.csv", 100000)
    exact = [exact_pull(points, at) for at in points[:SAMPLE]]
    tolerance = loosest("Scree's tolerance", [2.2e-3, 2e-3, 1.8e-3, 1.5e-3, 1e-3], partial(our_pulls, bench), exact)
    step = partial(our_step, bench, "ball.csv", tolerance, 20)
    if "REBOUND" in os.environ:
        race(bench, step, exact)
    else:
        print("self-gravity, against REBOUND: absent; set REBOUND")
    write_ball(bench.scratch / "million.csv", 1000000)
    rounds = [(step(), step(ranks=2), our_step(bench, "million.csv", tolerance, 5)) for _ in range(bench.rounds)]
    growths = [million / 10 / one for one, _, million in rounds]
    gains = [one / two for one, two, _ in rounds]
    print(f"self-gravity of a million against 100,000: {spread(growths)} the cost of a body, limit 1.5x "
          f"{verdict(statistics.median(growths) <= 1.5)}; {rounds[0][2]:.2f} us against {10 * rounds[0][0]:.2f}")
    print(f"self-gravity of 100,000, two ranks against one: {spread(gains)}, target 1.6x "
          f"{verdict(statistics.median(gains) >= 1.6)}")
