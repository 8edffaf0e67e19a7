"""Beverloo's law: discharge = C rho sqrt(g) (D - k d)^(5/2), for an opening D and grains of size d."""
import math
from statistics import linear_regression

from harness import SOURCE, table
from runs import Runner, heading, row

DIAMETER, GRAVITY, COUNT, PACKING = 0.01, 9.81, 4000, 0.58
OPENINGS = {5: 0.9, 6: 0.8, 8: 0.7, 10: 0.7, 12: 0.5}  # in diameters: how long to drain


def discharge(runner: Runner, opening: int) -> float:
    """Grains a second, once the flow is steady and before the hopper runs low."""
    radius = opening * DIAMETER / 2
    length = (0.13 - radius) * 0.14 / 0.08
    bottom = 0.14 - length
    out = runner.run(
        f"hopper-{opening}",
        SOURCE / "configs/hopper.yaml",
        f"walls.hopper.bottom_radius={radius}",
        f"walls.hopper.length={length}",
        f"walls.hopper.origin=[0, 0, {bottom + length / 2}]",
        f"walls.gate.origin=[0, 0, {bottom}]",
        f"walls.drain.origin=[0, 0, {bottom - 0.1}]",
        f"stages.drain.duration={OPENINGS[opening]}",
        "outputs=[{type: log, every: 0.01}]",
    )
    log = table(out / "log.csv")
    start = next(entry["time"] for entry in log if entry["absorbed"] > 0) + 0.1
    steady = [entry for entry in log if entry["time"] > start and entry["absorbed"] < 0.7 * COUNT]
    return linear_regression([e["time"] for e in steady], [e["absorbed"] for e in steady]).slope


def exponent(rates: list[float], annulus: float) -> float:
    widths = [math.log(opening - annulus) for opening in OPENINGS]
    return linear_regression(widths, [math.log(rate) for rate in rates]).slope


def beverloo(runner: Runner) -> None:
    """C and k are the law's constants: they come from a line through discharge^(2/5)."""
    rates = [discharge(runner, opening) for opening in OPENINGS]
    line = linear_regression(list(OPENINGS), [rate**0.4 for rate in rates])
    heading("The hopper", "opening, diameters", "grains a second", "off the law by")
    for opening, rate in zip(OPENINGS, rates):
        error = rate / (line.slope * opening + line.intercept) ** 2.5 - 1
        row(opening, f"{rate:.0f}", f"{error:+.1%}")
        runner.expect(abs(error) < 0.05, f"an opening of {opening} is {error:+.1%} off the law")
    constant = line.slope**2.5 / (PACKING * 6 / math.pi * math.sqrt(GRAVITY / DIAMETER))
    print(f"\nThe fit has C = {constant:.2f} and k = {-line.intercept / line.slope:.2f}.")

    # A centre keeps one radius from the rim, so geometry alone gives k = 1.
    fixed = exponent(rates, 1)
    print(f"The exponent is {fixed:.2f} with k fixed at 1, and {exponent(rates, 1.5):.2f} at 1.5.")
    runner.expect(abs(fixed - 2.5) < 0.15, f"the hopper's exponent is {fixed:.2f}")
