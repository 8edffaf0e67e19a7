"""The steady flow down a rough slope, beside that of LAMMPS from the same start."""
import csv
import os
import shutil
import subprocess
from pathlib import Path
from statistics import mean

from harness import SOURCE, table
from runs import SOFT_OVERLAP, Runner, heading, row

DATA = SOURCE / "tests/data"
STEP, SETTLE, END, HEIGHT, BINS = 4e-4, 20, 80, 36, 9

# The benchmark's start takes hundreds of time units to gather speed. This much faster, it is about steady.
BOOST = 1.62


def lammps_profile(binary: str, out: Path, reuse: bool) -> list[float]:
    """The benchmark's input, for one cell of it and with a longer run."""
    result = out / "profile.txt"
    if not (reuse and (out / "done").exists()):
        out.mkdir(parents=True, exist_ok=True)
        script = (DATA / "chute.lammps").read_text().split("thermo_style")[0].replace("replicate 4 2 1", "")
        steps = round((END - SETTLE) / STEP)
        (out / "in").write_text(
            script.replace("chute.data", f'"{DATA}/chute.data"')
            + f"variable faster atom {BOOST}*vx\nvelocity free set v_faster NULL NULL\n"
            f"timestep {STEP}\nrun {round(SETTLE / STEP)}\nreset_timestep 0\n"
            f"compute bins free chunk/atom bin/1d z 0 {HEIGHT / BINS} bound z 0 {HEIGHT} discard yes\n"
            f"fix mean free ave/chunk 250 {steps // 250} {steps} bins vx file {result.name}\nrun {steps}\n")
        subprocess.run([binary, "-in", "in", "-screen", "none"], cwd=out, check=True)
        (out / "done").touch()
    return [float(line.split()[3]) for line in result.read_text().splitlines() if line.startswith("  ")]


def write_start(path: Path) -> None:
    grains = table(DATA / "chute-4000.csv")
    with path.open("w") as file:
        writer = csv.DictWriter(file, grains[0])
        writer.writeheader()
        writer.writerows({**grain, "vx": BOOST * grain["vx"]} for grain in grains)


def velocities(runner: Runner) -> None:
    binary = shutil.which(os.environ.get("LAMMPS", "lmp"))
    if not binary:
        runner.expect(False, "the chute needs LAMMPS; install lammps, or set LAMMPS")
        return
    theirs = lammps_profile(binary, runner.folder / "chute-lammps", runner.reuse)
    start = runner.folder.resolve() / "chute-start.csv"
    write_start(start)
    out = runner.run("chute", DATA / "chute.yaml", "periodic={x: [0, 10], y: [0, 10]}", f"duration={END}",
                     f"particles=[{{type: file, path: '{start}'}}]", f"integrator.step={STEP}",
                     f"outputs=[{{type: profile, along: [0, 0, 1], range: [0, {HEIGHT}], bins: {BINS}, every: 0.1, "
                     f"from: {SETTLE}, settle: {SETTLE}}}, {{type: log, every: {SETTLE}}}]", overlap=SOFT_OVERLAP)
    heading("The chute", "height, diameters", "velocity", "LAMMPS", "difference", "as a share of the mean velocity")
    for ours, other in zip(table(out / "profile.csv"), theirs, strict=True):
        error = (ours["vx"] - other) / mean(theirs)
        row(f"{ours['position']:g}", f"{ours['vx']:.2f}", f"{other:.2f}", f"{ours['vx'] / other - 1:+.1%}",
            f"{error:+.1%}")
        runner.expect(abs(error) < 0.05, f"the chute at height {ours['position']:g} is {error:+.1%} off")
    log = table(out / "log.csv")
    gain = (log[-1]["kinetic"] / log[1]["kinetic"]) ** 0.5 - 1
    print(f"\nWhile it is averaged, the flow's speed changes by {gain:+.1%}.")
    runner.expect(abs(gain) < 0.05, "the chute's flow is not steady")
