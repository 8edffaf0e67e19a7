"""The same bytes on any number of ranks."""
import os
import unittest

from harness import SOURCE, ScreeTest, summary
from random_scenes import random_scene, results

# `make check-ranks` sets these to try more.
SEEDS = range(*map(int, os.environ.get("SCREE_SEEDS", "0:9").split(":")))
RANKS = [int(count) for count in os.environ.get("SCREE_RANKS", "2 3 4").split()]

# A thin halo and a long window make ghosts go astray often.
RECKLESS = "engine={halo: 0.1, window: 3}"


def ball(x, vx, radius=0.5):
    return {"position": [x, 0.1 * x, 0], "velocity": [vx, 0, 0], "radius": radius, "mass": 1}


class Ranks(ScreeTest):
    def assert_same(self, config, *settings, counts=RANKS, logs=()):
        alone = self.simulate(config, *settings)
        for ranks in counts:
            shared = self.simulate(config, *settings, ranks=ranks)
            self.assertEqual(summary(shared)["ranks"], ranks)
            self.assertEqual(summary(shared)["max_overlap"], summary(alone)["max_overlap"])
            self.assertEqual(results(shared, *logs), results(alone, *logs), f"{ranks} ranks")
        return summary(shared)

    def test_atmosphere(self):
        self.assert_same(SOURCE / "tests/data/atmosphere.yaml", "duration=1.5e-4", "outputs=[{type: csv, every: 5e-5}]",
                         logs=["frames/000002.csv"])

    def test_drum(self):
        engine = self.assert_same(SOURCE / "tests/data/drum.yaml", "duration=3e-4")["engine"]
        self.assertLess(engine["ghosts"], 6513 / 3)

    def test_periodic_gas(self):
        self.assert_same(SOURCE / "configs/gas.yaml", "duration=2", logs=["log.csv"])

    def test_forced_rollbacks(self):
        engine = self.assert_same(SOURCE / "configs/gas.yaml", "duration=3", RECKLESS)["engine"]
        self.assertGreater(engine["rollbacks"], 50)

    def test_random_scenes(self):
        for seed in SEEDS:
            with self.subTest(seed=seed):
                scene = random_scene(seed, count=300, duration=4, folder=self.folder)
                self.assert_same(scene, *[RECKLESS] * (seed % 2),
                                 counts=[RANKS[seed % len(RANKS)]], logs=["forces.csv", "log.csv", "absorbed.csv"])

    def test_more_ranks_than_particles(self):
        for rows in ([], [ball(-3, 1), ball(3, -1)]):
            scene = {"particles": [{"type": "list", "rows": rows}] if rows else [], "duration": 10}
            self.assertEqual(self.assert_same(scene, counts=RANKS[-1:])["collisions"]["pair"], len(rows) // 2)

    def test_one_huge_particle(self):
        region = {"low": [51, -8, -8], "high": [58, 18, 8]}
        gas = {"type": "fill", "count": 400, "radius": 0.5, "mass": 1e-3, "temperature": 1e-3, "region": region}
        scene = {"particles": [{"type": "list", "rows": [ball(0, 3, radius=50)]}, gas], "duration": 3}
        self.assertGreater(self.assert_same(scene, counts=RANKS[-1:])["collisions"]["pair"], 400)

    def test_an_error_on_one_rank_is_one_message(self):
        rows = [ball(x, 0) for x in (0, 10, 20, 30, 30.5)]
        self.simulate({"particles": [{"type": "list", "rows": rows}], "duration": 1}, ranks=3, status=2)
        self.assertEqual(self.last.stderr.count("particle 4 starts overlapping particle 3"), 1)

    def test_a_crush_ends_every_rank(self):
        walls = [{"name": "anvil", "type": "plane", "origin": [-1, 0, 0], "normal": [1, 0, 0]},
                 {"name": "ram", "type": "plane", "origin": [1, 0, 0], "normal": [1, 0, 0],
                  "motion": {"velocity": [-1, 0, 0]}}]
        scene = {"particles": [{"type": "list", "rows": [ball(0, 0)]}], "walls": walls, "duration": 2}
        out = self.simulate(scene, ranks=2, status=1)
        self.assertEqual(self.last.stderr.count("'anvil', 'ram'"), 1)
        self.assertEqual(summary(out)["status"], "failed")

    def test_another_launcher_is_refused(self):
        for rank, messages in (("0", 1), ("1", 0)):
            env = {"OMPI_COMM_WORLD_SIZE": "2", "OMPI_COMM_WORLD_RANK": rank}
            out = self.simulate(SOURCE / "configs/gas.yaml", status=2, env=env)
            self.assertEqual(self.last.stderr.count("mpiexec.mpich"), messages)
            self.assertFalse(out.exists())

    def test_plain_srun_gets_advice(self):
        batch = {"SLURM_JOB_ID": "7", "SLURM_NTASKS": "4", "SLURM_PROCID": "0"}
        for task, messages in (("0", 1), ("3", 0)):
            env = {**batch, "SLURM_STEP_NUM_TASKS": "4", "SLURM_PROCID": task}
            self.assertFalse(self.simulate("duration: 1", status=2, env=env).exists())
            self.assertEqual(self.last.stderr.count("srun --mpi=pmi2"), messages)
        self.simulate("duration: 1", env=batch)
        self.simulate("duration: 1", env={**batch, "SLURM_STEP_NUM_TASKS": "1"})
        self.simulate("duration: 1", env={**batch, "SLURM_STEP_NUM_TASKS": "2"}, ranks=2)


if __name__ == "__main__":
    unittest.main()
