"""Soft spheres give the bytes of a brute-force sweep, on any ranks, with any tuning, and across a resume."""
import os
import random
import unittest

from harness import BUILD, ScreeTest, summary
from meshes import globe, obj
from random_scenes import random_scene, results
from test_oracle import WIDTHS

# SCREE_SEEDS=100:600 tries more.
SEEDS = range(*map(int, os.environ.get("SCREE_SEEDS", "0:12").split(":")))
HARD = ("hard-sphere", "walton", "speed-dependent")
LOGS = ["forces.csv", "log.csv", "absorbed.csv"]


def law(rng):
    surface = {"normal_restitution": rng.uniform(0.4, 1), "friction": rng.choice([0, 0.5, 0.5]),
               "rolling_friction": rng.choice([0, 0.1]), "twisting_friction": rng.choice([0, 0.05]),
               "cohesion": rng.choice([0, 0, 1])}
    return rng.choice([{"type": "spring-dashpot", "stiffness": 3e4, **surface},
                       {"type": "hertz", "youngs_modulus": 3e5, **surface}])


def soften(rng, part):
    if isinstance(part, list):
        return [soften(rng, item) for item in part]
    if not isinstance(part, dict):
        return part
    if part.get("type") in HARD:
        return {**law(rng), **{key: part[key] for key in part.keys() & {"between"}}}
    if "density" in part:
        return {**{key: value for key, value in part.items() if key != "density"}, "mass": 0.5}
    return {key: soften(rng, value) for key, value in part.items()}


def soft_scene(seed, count, duration, folder):
    rng = random.Random(seed)
    scene = soften(rng, random_scene(seed, count, duration, folder))
    scene["integrator"] = rng.choice([{"type": "leapfrog"}, {"type": "leapfrog", "step": 4e-4}])
    if seed % 6 == 5:
        scene["integrator"] = {"type": "leapfrog"}
        scene["particles"][1]["mass"] = 0.1
    return scene


class SameBits(ScreeTest):
    def assert_same(self, one, other, *logs):
        """By name only, since a diff of whole files takes minutes."""
        found, wanted = results(one, *logs), results(other, *logs)
        self.assertEqual([name for name in wanted if found[name] != wanted[name]], [])

    def test_the_oracle_and_any_tuning(self):
        contacts = 0
        for seed in SEEDS:
            with self.subTest(seed=seed):
                scene = soft_scene(seed, 32, 2, self.folder)
                brute = self.simulate(scene, program=BUILD / "scree-all-pairs")
                contacts += sum(summary(brute)["collisions"].values())
                self.assert_same(self.simulate(scene), brute, *LOGS)
                tuning = f"engine={{vector: {WIDTHS[seed % len(WIDTHS)]}, skin: {[0.02, 2][seed % 2]}}}"
                tuned = self.simulate(scene, tuning, "outputs=[{type: contacts, every: 0.17}]")
                self.assert_same(tuned, brute)
        self.assertGreater(contacts, 20 * len(SEEDS))

    def test_a_mesh_that_tumbles(self):
        """Its facets are few within a small grain's reach, and too many to keep at the poles and for the boulder."""
        wall = {"type": "mesh", "path": str(self.write("globe.obj", obj(globe(8)))), "scale": 2,
                "motion": {"spin": 2, "axis": [1, 1, 0], "center": [0.1, 0, 0], "velocity": [0, 0, 0.2]}}
        grains = [{"type": "list", "rows": [{"position": [0, 0, -1], "radius": 0.7, "mass": 1}]},
                  {"type": "fill", "count": 25, "sizes": {"type": "uniform", "min": 0.1, "max": 0.3}, "mass": 0.5,
                   "region": {"type": "sphere", "radius": 1.8}}]
        scene = {"particles": grains, "walls": [wall], "fields": [{"type": "uniform", "acceleration": [0, 0, -4]}],
                 "collisions": {"type": "spring-dashpot", "stiffness": 3e4, "normal_restitution": 0.5, "friction": 0.5},
                 "integrator": {"type": "leapfrog", "step": 5e-4}, "duration": 2}
        brute = self.simulate(scene, program=BUILD / "scree-all-pairs")
        self.assertGreater(summary(brute)["collisions"]["wall"], 50)
        self.assert_same(self.simulate(scene, "engine.skin=0.02"), brute)

    def bed(self, seed):
        """Dense, so that lasting contacts cross the borders. Its floor carries a sticky patch and a drain."""
        rng = random.Random(seed)
        walls = [{"name": "floor", "type": "plane", "normal": [0, 0, 1],
                  "motion": {"oscillation": {"amplitude": 0.05, "angular_frequency": 9}}},
                 {"type": "sphere", "origin": [2, 2, 1], "radius": 0.6, "collisions": {"type": "sticky"},
                  "motion": {"spin": 0.3}},
                 {"type": "ring", "axis": [0, 0, 1], "radius": 0, "origin": [8, 3, 1],
                  "collisions": {"type": "absorbing"}},
                 {"name": "lid", "type": "plane", "normal": [0, 0, 1], "origin": [0, 0, 5],
                  "motion": {"free": {"mass": 40, "force": -200}}}]
        return {"seed": seed, "periodic": {"x": [0, 12], "y": [0, 5]}, "walls": walls, "duration": 1.6,
                "particles": [{"type": "fill", "count": 240, "sizes": {"type": "uniform", "min": 0.4, "max": 0.55},
                               "mass": 0.5, "velocity": [2, 0, 0], "region": {"low": [0, 0, 0], "high": [12, 5, 5]}}],
                "fields": [{"type": "uniform", "acceleration": [2, 0, -4]}],
                "collisions": {**law(rng), "friction": 0.5}, "integrator": {"type": "leapfrog", "step": 5e-4},
                "outputs": [{"type": "forces", "every": 0.3, "torque": True}, {"type": "log", "every": 0.3},
                            {"type": "absorbed", "every": 1}, {"type": "contacts", "every": 1.5, "folder": "links"}]}

    def test_ranks_and_a_resume(self):
        logs = [*LOGS, "links/000001.contacts.csv"]
        for seed, ranks in enumerate(map(int, os.environ.get("SCREE_RANKS", "2 3 4").split())):
            with self.subTest(ranks=ranks):
                path = self.write(f"bed{seed}.yaml", self.bed(seed))
                alone = self.simulate(path)
                self.assertGreater(len((alone / logs[-1]).read_text().splitlines()), 100)
                self.assertGreater(min(summary(alone)["particles"].values()), 0)
                out = self.simulate(path, "duration=0.8", ranks=ranks)
                self.scree("run", path, "--out", out, "--resume", "--set", "duration=1.2", ranks=5 - min(ranks, 3))
                self.scree("run", path, "--out", out, "--resume")
                self.assert_same(out, alone, *logs)

    def test_a_resume_while_a_light_wall_sets_the_step(self):
        """The step goes by the count of particles, which enter faster than they are absorbed."""
        def rain(rate, speed):
            return {"type": "inflow", "rate": rate, "radius": 0.1, "mass": 1, "velocity": [0, 0, speed],
                    "region": {"low": [0, 0, 0], "high": [9, 9, 0.4]}}

        walls = [{"type": "plane", "normal": [0, 0, 1], "origin": [0, 0, -0.1], "collisions": {"type": "absorbing"}},
                 {"type": "plane", "normal": [0, 0, 1], "origin": [0, 0, 9], "motion": {"free": {"mass": 1}}}]
        path = self.write("rain.yaml", {"particles": [rain(400, -5), rain(200, 0.1)], "walls": walls, "duration": 1,
                                        "collisions": {"type": "spring-dashpot", "stiffness": 1e5},
                                        "integrator": {"type": "leapfrog"}})
        out = self.simulate(path, "duration=0.4")
        step = summary(out)["engine"]["step"]
        self.scree("run", path, "--out", out, "--resume")
        self.assertLess(summary(out)["engine"]["step"], step)
        self.assert_same(out, self.simulate(path))

    def test_random_scenes_on_ranks_and_resumed(self):
        for seed in SEEDS[:len(SEEDS) // 4]:
            with self.subTest(seed=seed):
                path = self.write(f"scene{seed}.yaml", soft_scene(seed + 100, 64, 0.6, self.folder))
                out = self.simulate(path, "duration=0.4", ranks=2)
                self.scree("run", path, "--out", out, "--resume")
                self.assert_same(out, self.simulate(path), *LOGS)


if __name__ == "__main__":
    unittest.main()
