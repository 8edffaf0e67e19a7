"""Scree's benchmarks. docs/performance.md says how to give it the peers."""
import argparse
import math
import statistics
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

import gravity
import peers
import soft
import workloads
from timing import Bench, Config, Result, Runner, spread, vector_widths, verdict


def rates(bench: Bench) -> None:
    runs: dict[str, Config | Path] = {
        "gas, 4,000 at packing 0.49": workloads.gas(10, 0.49, 30),
        "gas, 108,000 at packing 0.49": workloads.gas(30, 0.49, 2),
        "atmosphere, 991": workloads.ATMOSPHERE}
    empty = bench.scree({"duration": 1}).numbers["engine"]["peak_bytes"]
    for name, config in runs.items():
        result = min((bench.scree(config) for _ in range(bench.rounds)), key=lambda run: run.seconds)
        share = 1 - empty / result.numbers["engine"]["peak_bytes"]
        print(f"{name}: {result.seconds:.2f} s, {1e-6 / result.cost:.2f} M collisions/s, "
              f"{result.bytes_each * share:.0f} bytes a particle beyond the empty program's {empty / 1e6:.0f} MB")


def race(bench: Bench, name: str, peer: Runner, config: Callable[[float], Config | Path], target: float,
         tolerance: float = 0.01) -> None:
    """Scree runs to the time that the peer reached."""
    pairs: dict[str, list[tuple[Result, Result]]] = {width: [] for width in vector_widths()}
    for _ in range(bench.rounds):
        theirs = peer()
        for width, timings in pairs.items():
            ours = bench.scree(config(theirs.time), settings=[f"engine.vector={width}"])
            if not math.isclose(ours.time, theirs.time, rel_tol=1e-6):
                raise SystemExit(f"{name}: times differ, {ours.time} and {theirs.time}")
            if theirs.collisions and not math.isclose(ours.collisions or 0, theirs.collisions, rel_tol=tolerance):
                raise SystemExit(f"{name}: collisions differ, {ours.collisions} and {theirs.collisions}")
            timings.append((ours, theirs))
    for width, timings in pairs.items():
        ratios = [theirs.seconds / ours.seconds for ours, theirs in timings]
        medians = [statistics.median(pair[side].seconds for pair in timings) for side in (0, 1)]
        print(f"{name}, {width}: {spread(ratios)}, target {target}x {verdict(statistics.median(ratios) >= target)}; "
              f"{medians[0]:.3g} s against {medians[1]:.3g} s to time {ours.time:g}, "
              f"pair collisions {ours.collisions} and {theirs.collisions or 'uncounted'}")


def fastest_edmd(bench: Bench, cells: int, packing: float, duration: float) -> str | None:
    def pace(binary: str) -> float:
        result = peers.edmd(binary, cells, packing, duration / 10, bench.scratch)
        return result.seconds / result.time

    paces = {binary: pace(binary) for binary in peers.edmd_variants()}
    close = [binary for binary in paces if paces[binary] < 1.5 * min(paces.values())]
    if len(close) > 1:
        close.sort(key=lambda binary: min(paces[binary], pace(binary)))
    return close[0] if close else None


def beside_peers(bench: Bench) -> None:
    for cells, packing, duration, target in ((10, 0.01, 2000, 1.5), (10, 0.05, 500, 1.5), (10, 0.25, 80, 1.5),
                                             (10, 0.49, 40, 1.75), (30, 0.05, 40, 2), (30, 0.49, 2, 2)):
        name = f"gas of {4 * cells**3} at packing {packing}, against"
        if binary := fastest_edmd(bench, cells, packing, duration):
            race(bench, f"{name} {Path(binary).name}",
                 partial(peers.edmd, binary, cells, packing, duration, bench.scratch),
                 partial(workloads.gas, cells, packing), target)
        else:
            print(f"{name} EDMD: absent; put edmd-cell, edmd-single and edmd-multi on PATH, or set EDMD")
    if dynamo := peers.find("DYNAMO", "dynarun"):
        # The splash is chaotic, and the tubes differ in shape.
        race(bench, "atmosphere, against DynamO", partial(peers.dynamo, dynamo, bench.scratch),
             lambda _: workloads.ATMOSPHERE, 15, tolerance=0.1)
    else:
        print("atmosphere, against DynamO: absent; put dynarun on PATH, or set DYNAMO")
    if lammps := peers.find("LAMMPS", "lmp"):
        race(bench, "drum, against LAMMPS", partial(peers.lammps, lammps, bench.scratch), lambda _: workloads.DRUM, 3)
    else:
        print("drum, against LAMMPS: absent; install lammps, or set LAMMPS")


def mixed(bench: Bench) -> None:
    scene = workloads.bed_under_spray()
    for forced in ("lists", "cells"):
        pairs = bench.alternate(partial(bench.scree, scene),
                                partial(bench.scree, scene, settings=[f"engine.search={forced}"]))
        ratios = [other.seconds / auto.seconds for auto, other in pairs]
        print(f"a bed under a spray, against {forced} everywhere: {spread(ratios)}, target 1x "
              f"{verdict(statistics.median(ratios) > 1)}; {pairs[0][0].seconds:.3g} s")


def cost_ratio(bench: Bench, name: str, plain: Config, hard: Config, limit: float) -> Result:
    pairs = bench.alternate(partial(bench.scree, plain), partial(bench.scree, hard))
    ratios = [second.cost / first.cost for first, second in pairs]
    costs = [statistics.median(pair[side].cost for pair in pairs) * 1e9 for side in (1, 0)]
    print(f"{name}: {spread(ratios)} the cost of a collision, limit {limit}x "
          f"{verdict(statistics.median(ratios) <= limit)}; {costs[0]:.0f} ns against {costs[1]:.0f} ns")
    return pairs[0][1]


def growth(bench: Bench) -> None:
    million = cost_ratio(bench, "1,000,188 particles against 10,976", workloads.gas(14, 0.49, 30),
                         workloads.gas(63, 0.49, 2), 2)
    print(f"memory at a million: {million.bytes_each:.0f} bytes a particle, limit 400 "
          f"{verdict(million.bytes_each < 400)}")
    cost_ratio(bench, "1,000 small walls against the 27 near ones", workloads.pinned_gas(27),
               workloads.pinned_gas(1000), 1.5)


def settled(bench: Bench, name: str, particles: list[Config], side: float, duration: float) -> Config:
    """A bed that has come to rest, to be timed from there."""
    bench.scree(workloads.bed(particles, side, 9), out=name)
    return workloads.bed([{"type": "file", "path": f"{name}/final.csv"}], side, duration)


def beds(bench: Bench) -> None:
    equal: Config = {"radius": 0.5}
    mixed: Config = {"sizes": {"type": "power-law", "min": 0.25, "max": 2.5, "exponent": -3}}
    cost_ratio(bench, "a bed with radii spread 10 to 1",
               settled(bench, "equal", [workloads.poured(10000, 36, 15, equal)], 36, 3),
               settled(bench, "mixed", [workloads.poured(10000, 42, 15, mixed)], 42, 0.5), 3)
    grains = workloads.poured(80000, 110, 15, equal)
    cost_ratio(bench, "a bed with a boulder 100 times the grains", settled(bench, "grains", [grains], 110, 0.5),
               settled(bench, "boulder", [workloads.boulder(110), grains], 110, 0.5), 3)


def buried(bench: Bench) -> None:
    scenes = []
    for name, radius in (("plain", 0), ("buried", 12)):
        bench.scree(workloads.dense_box(32, radius), out=name)
        start = [{"type": "file", "path": f"{name}/final.csv"}]
        scenes.append({**workloads.dense_box(32, radius), "particles": start, "duration": 3})
    cost_ratio(bench, "a boulder 24 times the grains, buried at packing 0.55", scenes[0], scenes[1], 3)


def ranks(bench: Bench) -> None:
    runs: list[tuple[str, Config | Path, float]] = [
        ("gas of 108,000 at packing 0.49", workloads.gas(30, 0.49, 10), 1.6), ("drum", workloads.DRUM, 1.3)]
    for name, config, target in runs:
        pairs = bench.alternate(partial(bench.scree, config, 1, "one"), partial(bench.scree, config, 2, "two"))
        if (bench.scratch / "one/final.csv").read_bytes() != (bench.scratch / "two/final.csv").read_bytes():
            raise SystemExit(f"{name}: two ranks gave other bytes")
        ratios = [one.seconds / two.seconds for one, two in pairs]
        print(f"{name}, two ranks against one: {spread(ratios)}, target {target}x "
              f"{verdict(statistics.median(ratios) >= target)}; {pairs[0][1].numbers['engine']}")
    one, two = (bench.scree(workloads.gas(63, 0.49, 0.5), count).bytes_each for count in (1, 2))
    print(f"memory at a million, the larger of two ranks against one: {two / one:.1%}, limit 65% "
          f"{verdict(two < 0.65 * one)}")


def huge(bench: Bench) -> None:
    result = bench.scree(workloads.gas(136, 0.49, 0.2))
    print(f"10,061,824 particles: {result.contacts} collisions in {result.seconds:.0f} s, "
          f"{result.bytes_each:.0f} bytes a particle")


PARTS = {"rates": rates, "peers": beside_peers, "mixed": mixed, "growth": growth, "beds": beds, "buried": buried,
         "ranks": ranks, "gravity": gravity.measure, "huge": huge, **soft.PARTS}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", type=Path)
    parser.add_argument("parts", nargs="+", choices=list(PARTS))
    parser.add_argument("--rounds", type=int, default=3)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory(prefix="scree-bench-") as scratch:
        for part in arguments.parts:
            PARTS[part](Bench(arguments.program.resolve(), Path(scratch), arguments.rounds))


if __name__ == "__main__":
    main()
