"""REBOUND's tree on a file of bodies, at an opening angle. Prints the seconds of a step, and the first pulls."""
import importlib
import json
import sys
import time

STEP = 1e-30


def main(path: str, angle: float, shown: int) -> None:
    simulation = importlib.import_module("rebound").Simulation()
    simulation.integrator = "leapfrog"
    simulation.root_size = 2.001
    simulation.gravity = "tree"
    simulation.opening_angle2 = angle * angle
    simulation.dt = STEP
    with open(path) as file:
        for line in list(file)[1:]:
            x, y, z, mass, _ = map(float, line.split(","))
            simulation.add(m=mass, x=x, y=y, z=z)
    began = time.perf_counter()
    simulation.steps(1)
    seconds = time.perf_counter() - began
    pulls = [[part / STEP for part in simulation.particles[index].vxyz] for index in range(shown)]
    print(json.dumps([seconds, pulls]))


if __name__ == "__main__":
    main(sys.argv[1], float(sys.argv[2]), int(sys.argv[3]))
