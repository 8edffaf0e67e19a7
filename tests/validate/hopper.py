"""Beverloo's law: discharge = C rho sqrt(g) (D - k d)^(5/2), for an opening D and grains of size d."""
import math
from pathlib import Path
from statistics import linear_regression

from harness import SOURCE, table
from runs import HARD_OVERLAP, SOFT_OVERLAP, Runner, heading, row

DIAMETER, GRAVITY, COUNT, PACKING = 0.01, 9.81, 4000, 0.58
OPENINGS = {5: 0.9, 6: 0.8, 8: 0.7, 10: 0.7, 12: 0.5}  # in diameters: how long to drain
SOFT = ("collisions.type=spring-dashpot", "collisions.stiffness=6e4", "integrator.step=2.5e-5")


def drain(runner: Runner, opening: float, duration: float, is_soft: bool) -> Path:
    radius = opening * DIAMETER / 2
    length = (0.13 - radius) * 0.14 / 0.08
    bottom = 0.14 - length
    return runner.run(
        f"{'soft-' * is_soft}hopper-{opening}",
        SOURCE / "configs/hopper.yaml",
        f"walls.hopper.bottom_radius={radius}",
        f"walls.hopper.length={length}",
        f"walls.hopper.origin=[0, 0, {bottom + length / 2}]",
        f"walls.gate.origin=[0, 0, {bottom}]",
        f"walls.drain.origin=[0, 0, {bottom - 0.1}]",
        f"stages.drain.duration={duration}",
        "outputs=[{type: log, every: 0.01}]",
        *SOFT * is_soft,
        overlap=SOFT_OVERLAP if is_soft else HARD_OVERLAP,
    )


def discharge(runner: Runner, opening: int, is_soft: bool) -> float:
    """Grains a second, once the flow is steady and before the hopper runs low."""
    log = table(drain(runner, opening, OPENINGS[opening], is_soft) / "log.csv")
    start = next(entry["time"] for entry in log if entry["absorbed"] > 0) + 0.1
    steady = [entry for entry in log if entry["time"] > start and entry["absorbed"] < 0.7 * COUNT]
    return linear_regression([e["time"] for e in steady], [e["absorbed"] for e in steady]).slope


def exponent(rates: list[float], annulus: float) -> float:
    widths = [math.log(opening - annulus) for opening in OPENINGS]
    return linear_regression(widths, [math.log(rate) for rate in rates]).slope


def beverloo(runner: Runner, is_soft: bool = False) -> None:
    """C and k are the law's constants: they come from a line through discharge^(2/5)."""
    rates = [discharge(runner, opening, is_soft) for opening in OPENINGS]
    line = linear_regression(list(OPENINGS), [rate**0.4 for rate in rates])
    heading("The hopper" + ", with soft spheres" * is_soft, "opening, diameters", "grains a second", "off the law by")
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


def soft_beverloo(runner: Runner) -> None:
    """Soft spheres also build an arch over a small opening, and rest on it."""
    beverloo(runner, True)
    end = table(drain(runner, 3, 1.5, True) / "log.csv")[-1]
    print(f"An opening of 3 diameters passes {end['absorbed']:.0f} grains, "
          f"and {end['kinetic']:.0e} J of motion is left.")
    runner.expect(0 < end["absorbed"] < 0.1 * COUNT and end["kinetic"] < 1e-7, "the small opening does not clog")
