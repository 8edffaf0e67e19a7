"""Scenes of a few grains of one size, for tests against closed forms."""
import math

from harness import ScreeTest, summary, table

R, M, K, G = 0.01, 0.01, 1e5, 9.81
GRAVITY = [{"type": "uniform", "acceleration": [0, 0, -G]}]
FLOOR = {"name": "floor", "type": "plane", "normal": [0, 0, 1]}


def balls(*rows, **common):
    return [{"type": "list", "rows": [{**common, **row} for row in rows]}]


def soft(rows, duration, step="auto", law=None, **rest):
    return {"particles": balls(*rows, radius=R, mass=M), "walls": [FLOOR], "duration": duration,
            "collisions": {"type": "spring-dashpot", "stiffness": K, "normal_restitution": 0.5, **(law or {})},
            "integrator": {"type": "leapfrog", "step": step}, **rest}


def velocity(row):
    return [row["vx"], row["vy"], row["vz"]]


def speed(row):
    return math.hypot(*velocity(row))


class GrainTest(ScreeTest):
    def end(self, config, *settings, **options):
        self.out = self.simulate(config, *settings, **options)
        self.result = summary(self.out)
        return table(self.out / "final.csv")

    def near(self, found, wanted, tolerance):
        self.assertAlmostEqual(found, wanted, delta=tolerance)

    def mesh(self, *faces, **keys):
        self.runs += 1
        text = "".join("".join(f"v {x!r} {y!r} {z!r}\n" for x, y, z in face)
                       + "f " + " ".join(map(str, range(-len(face), 0))) + "\n" for face in faces)
        return {"type": "mesh", "path": str(self.write(f"wall{self.runs}.obj", text)), **keys}

    def warnings(self):
        """All but the one that names an automatic stiffness."""
        return "\n".join(text for text in self.result["warnings"] if "is given, so it is taken" not in text)
