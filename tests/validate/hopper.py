"""Beverloo's law: discharge = C rho sqrt(g) (D - k d)^(5/2), for an opening D and grains of size d."""
import math
from statistics import linear_regression

from harness import SOURCE, table
from runs import Session, heading, row

DIAMETER, GRAVITY, COUNT, PACKING = 0.01, 9.81, 4000, 0.58
EMPTY_ANNULUS = 1.5  # k, as measured for spheres; it is not fitted
OPENINGS = {5: 0.9, 6: 0.8, 8: 0.7, 10: 0.7, 12: 0.5}  # in diameters: how long to drain
MARGIN = 0.15


def discharge(session: Session, opening: int) -> float:
    """Grains a second, once the flow is steady and before the hopper runs low."""
    radius = opening * DIAMETER / 2
    length = (0.13 - radius) * 0.14 / 0.08
    bottom = 0.14 - length
    out = session.run(
        f"hopper-{opening}", SOURCE / "configs/hopper.yaml", f"walls.hopper.bottom_radius={radius}",
        f"walls.hopper.length={length}", f"walls.hopper.origin=[0, 0, {bottom + length / 2}]",
        f"walls.gate.origin=[0, 0, {bottom}]", f"walls.drain.origin=[0, 0, {bottom - 0.1}]",
        f"stages.drain.duration={OPENINGS[opening]}", "outputs=[{type: log, every: 0.01}]")
    log = table(out / "log.csv")
    start = next(entry["time"] for entry in log if entry["absorbed"] > 0) + 0.1
    steady = [entry for entry in log if entry["time"] > start and entry["absorbed"] < 0.7 * COUNT]
    return linear_regression([e["time"] for e in steady], [e["absorbed"] for e in steady]).slope


def beverloo(session: Session) -> None:
    heading("The hopper", "opening, diameters", "grains a second", "C")
    widths, rates = [], []
    for opening in OPENINGS:
        width, rate = opening - EMPTY_ANNULUS, discharge(session, opening)
        unit = PACKING * 6 / math.pi * math.sqrt(GRAVITY / DIAMETER) * width**2.5
        row(opening, f"{rate:.0f}", f"{rate / unit:.2f}")
        widths.append(math.log(width))
        rates.append(math.log(rate))
    exponent = linear_regression(widths, rates).slope
    print(f"\nThe exponent is {exponent:.2f}.")
    session.expect(abs(exponent - 2.5) < MARGIN, f"the hopper's exponent is {exponent:.2f}")
