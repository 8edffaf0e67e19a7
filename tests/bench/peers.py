"""Running the other programs on the same workloads."""
import csv
import itertools
import math
import os
import re
import shutil
import xml.etree.ElementTree as Tree
from pathlib import Path

from timing import Result, timed
from workloads import DATA, box_side


def find(variable: str, name: str) -> str | None:
    """The binary that a variable names, or else one on PATH."""
    found = shutil.which(os.environ.get(variable, name))
    return os.path.abspath(found) if found else None


def edmd_variants() -> list[str]:
    names = os.environ.get("EDMD", "edmd-cell:edmd-single:edmd-multi").split(":")
    return [os.path.abspath(found) for name in names if (found := shutil.which(name))]


def edmd(binary: str, cells: int, packing: float, duration: float, folder: Path) -> Result:
    """It reads init.sph and draws velocities at unit temperature. A build may ignore the duration."""
    side = box_side(cells, packing)
    sites = [(1, 1, 1), (3, 3, 1), (3, 1, 3), (1, 3, 3)]
    lines = [f"{4 * cells**3}", f"{side} {side} {side}"]
    for cell in itertools.product(range(cells), repeat=3):
        for site in sites:
            lines.append("a " + " ".join(str((c + s / 4) * side / cells) for c, s in zip(cell, site)) + " 0.5")
    (folder / "init.sph").write_text("\n".join(lines) + "\n")
    seconds, printed = timed([binary], folder, EDMD_TIME=str(duration))
    reports = re.findall(r"Simtime: ([\d.]+), Collisions: (\d+), Press: \S+ T: ([\d.]+)", printed)
    if len({temperature for _, _, temperature in reports}) > 1:
        raise SystemExit(f"{binary} runs a thermostat; it must not")
    return Result(seconds, float(reports[-1][0]), int(reports[-1][1]))


def dynamo_atmosphere() -> str:
    """In a square tube of equal area, since it has no inner cylinder under gravity."""
    with (DATA / "atmosphere-991.csv").open() as file:
        rows = list(csv.DictReader(file))
    half = math.sqrt(math.pi) / 2
    everyone = '<IDRange Type="All"/>'

    def vector(tag: str, x: float | str, y: float | str, z: float | str) -> str:
        return f'<{tag} x="{x}" y="{y}" z="{z}"/>'

    normals = [(0, 0, 1), (1, 0, 0), (-1, 0, 0), (0, 1, 0), (0, -1, 0)]
    walls = "".join(
        f'<Local Type="Wall" Name="wall{index}" Elasticity="1" Diameter="0.044">{everyone}'
        f'{vector("Norm", x, y, z)}{vector("Origin", -half * x, -half * y, 0)}</Local>'
        for index, (x, y, z) in enumerate(normals))
    points = "".join(
        f'<Pt ID="{row["id"]}" M="{row["mass"]}">{vector("P", row["x"], row["y"], row["z"])}{vector("V", 0, 0, 0)}</Pt>'
        for row in rows)
    return (
        '<DynamOconfig version="1.5.0"><Simulation>'
        '<Scheduler Type="NeighbourList"><Sorter Type="BoundedPQMinMax3"/></Scheduler>'
        f'{vector("SimulationSize", 2, 2, 2)}'
        f'<Genus><Species Mass="M" Name="all" Type="Point">{everyone}</Species></Genus><BC Type="None"/>'
        '<Interactions><Interaction Type="HardSphere" Diameter="0.044" Name="all"><IDPairRange Type="All"/>'
        f'</Interaction></Interactions><Locals>{walls}</Locals>'
        f'<Dynamics Type="NewtonianGravity">{vector("g", 0, 0, -2.5e9)}</Dynamics></Simulation>'
        '<Properties><Property Type="PerParticle" Name="M" Units="Mass"/></Properties>'
        f'<ParticleData>{points}</ParticleData></DynamOconfig>')


def dynamo(binary: str, folder: Path) -> Result:
    (folder / "start.xml").write_text(dynamo_atmosphere())
    seconds, _ = timed([binary, "start.xml", "-f", "1e-3", "-o", "end.xml", "--out-data-file", "data.xml"], folder)
    duration = Tree.parse(folder / "data.xml").find(".//Duration")
    assert duration is not None
    return Result(seconds, float(duration.attrib["Time"]), int(duration.attrib["TwoParticleEvents"]))


def lammps(binary: str, folder: Path) -> Result:
    """Soft spheres have no collisions to count."""
    shutil.copyfile(DATA / "drum.data", folder / "drum.data")
    seconds, printed = timed([binary, "-in", DATA / "drum.lammps", "-log", "none"], folder)
    steps = re.findall(r"for (\d+) steps with 6513 atoms", printed)
    step = re.findall(r"Time step\s*: (\S+)", printed)
    return Result(seconds, int(steps[-1]) * float(step[-1]))
