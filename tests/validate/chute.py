"""The steady flow down a rough slope, beside that of LAMMPS from the same start."""
import os
import shutil
import subprocess
from pathlib import Path

from harness import SOURCE, table
from runs import SOFT_OVERLAP, Runner, heading, row

DATA = SOURCE / "tests/data"
STEP, SETTLE, END, HEIGHT, BINS = 4e-4, 80, 120, 36, 9


def lammps_profile(binary: str, out: Path, reuse: bool) -> list[float]:
    """The benchmark's input, for one cell of it and with a longer run."""
    result = out / "profile.txt"
    if not (reuse and (out / "done").exists()):
        out.mkdir(parents=True, exist_ok=True)
        script = (DATA / "chute.lammps").read_text().split("thermo_style")[0].replace("replicate 4 2 1", "")
        steps = round((END - SETTLE) / STEP)
        (out / "in").write_text(
            script.replace("chute.data", f'"{DATA}/chute.data"') + f"timestep {STEP}\nrun {round(SETTLE / STEP)}\n"
            "reset_timestep 0\n"
            f"compute bins free chunk/atom bin/1d z 0 {HEIGHT / BINS} bound z 0 {HEIGHT} discard yes\n"
            f"fix mean free ave/chunk 250 {steps // 250} {steps} bins vx file {result.name}\nrun {steps}\n")
        subprocess.run([binary, "-in", "in", "-screen", "none"], cwd=out, check=True)
        (out / "done").touch()
    return [float(line.split()[3]) for line in result.read_text().splitlines() if line.startswith("  ")]


def velocities(runner: Runner) -> None:
    binary = shutil.which(os.environ.get("LAMMPS", "lmp"))
    if not binary:
        runner.expect(False, "the chute needs LAMMPS; install lammps, or set LAMMPS")
        return
    theirs = lammps_profile(binary, runner.folder / "chute-lammps", runner.reuse)
    out = runner.run("chute", DATA / "chute.yaml", "periodic={x: [0, 10], y: [0, 10]}", f"duration={END}",
                     "particles=[{type: file, path: chute-4000.csv}]", f"integrator.step={STEP}",
                     f"outputs=[{{type: profile, along: [0, 0, 1], range: [0, {HEIGHT}], bins: {BINS}, every: 0.1, "
                     f"from: {SETTLE}, settle: {SETTLE}}}, {{type: log, every: 5}}]", overlap=SOFT_OVERLAP)
    heading("The chute", "height, diameters", "velocity", "LAMMPS", "difference")
    for ours, other in zip(table(out / "profile.csv"), theirs, strict=True):
        error = ours["vx"] / other - 1
        row(f"{ours['position']:g}", f"{ours['vx']:.2f}", f"{other:.2f}", f"{error:+.1%}")
        runner.expect(abs(error) < 0.05, f"the chute at height {ours['position']:g} is {error:+.1%} off")
