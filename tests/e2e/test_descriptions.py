"""The answer does not depend on how a scene is described. A fault that Scree shares with its oracle shows here."""
import os
import random
import unittest

import descriptions
from arrays import np, vector
from descriptions import HARD, HERTZ, SOFT, config_of, random_scene
from harness import ScreeTest, summary, table

SEEDS = range(*map(int, os.environ.get("SCREE_SEEDS", "0:8").split(":")))


class Descriptions(ScreeTest):
    def end(self, scene):
        self.out = self.simulate(config_of(scene, self.write))
        rows = table(self.out / "final.csv")
        return tuple(np.array([vector(row, prefix) for row in rows]) for prefix in ("", "v", "w"))

    def difference(self, scene, describe, seed):
        """The greatest in any place, velocity or spin."""
        other, back = describe(scene, random.Random(seed))
        return max(abs(one - another).max() for one, another in zip(back(*self.end(other)), self.end(scene)))

    def assert_same(self, describe, tolerance=1e-6, **changes):
        for seed in SEEDS:
            for law in HARD, (SOFT, HERTZ)[seed % 2]:
                with self.subTest(seed=seed, law=law["type"]):
                    scene = {**random_scene(seed, law), **changes}
                    self.assertLess(self.difference(scene, describe, seed), tolerance)

    def test_the_scenes_have_every_kind_of_contact(self):
        for law in HARD, SOFT:
            self.end(random_scene(0, law))
            self.assertGreater(min(wall["collisions"] for wall in summary(self.out)["walls"]), 0)
            self.assertGreater(summary(self.out)["collisions"]["pair"], 3)

    def test_turned_and_moved(self):
        self.assert_same(descriptions.turned_and_moved)

    def test_in_uniform_motion(self):
        self.assert_same(descriptions.in_uniform_motion)

    def test_in_other_units(self):
        self.assert_same(descriptions.in_other_units)

    def test_with_a_finer_mesh(self):
        self.assert_same(descriptions.with_a_finer_mesh)

    def test_with_walls_cut_in_two(self):
        self.assert_same(descriptions.with_walls_cut_in_two)

    def test_across_a_seam(self):
        self.assert_same(descriptions.across_a_seam)

    def test_with_a_far_grain(self):
        self.assert_same(descriptions.with_a_far_grain)

    def test_automatic_settings_too(self):
        for seed in SEEDS[:3]:
            scene = {**random_scene(seed, {**SOFT, "stiffness": "auto"}), "step": "auto", "duration": 0.4}
            for describe in descriptions.turned_and_moved, descriptions.in_uniform_motion, descriptions.in_other_units:
                with self.subTest(seed=seed, description=describe.__name__):
                    self.assertLess(self.difference(scene, describe, seed), 1e-6)

    def median_in_a_rotating_frame(self, law, step):
        """A contact may begin, or begin to slip, a step sooner in one frame. So a few seeds are far off."""
        return np.median([self.difference({**random_scene(seed, law), "step": step, "duration": 0.5},
                                          descriptions.in_a_rotating_frame, seed) for seed in range(9)])

    def test_soft_spheres_in_a_rotating_frame_differ_by_the_square_of_the_step(self):
        for law in SOFT, HERTZ:
            coarse, fine = (self.median_in_a_rotating_frame(law, step) for step in (4e-4, 1e-4))
            self.assertLess(fine, 1e-5)
            self.assertLess(fine, coarse / 10)

    def test_hard_spheres_in_a_rotating_frame_differ_by_the_step(self):
        """A collision falls between two kicks, and has the velocities of mid-step."""
        coarse, fine = (self.median_in_a_rotating_frame(HARD, step) for step in (4e-4, 2.5e-5))
        self.assertLess(fine, 2e-3)
        self.assertLess(fine, coarse / 8)

    def test_saved_and_started_again(self):
        """From a checkpoint; and from final.csv, which lacks the memory of friction and of the guard."""
        smooth = {"type": "spring-dashpot", "stiffness": 2e4}
        for seed in SEEDS[:4]:
            for law in HARD, SOFT, {**HARD, "elastic_below": 0}, smooth:
                with self.subTest(seed=seed, law=law):
                    scene = random_scene(seed, law, rotor_spin=0)
                    whole = self.end(scene)
                    config = config_of(scene, self.write)
                    half = self.simulate(config, "duration=0.4")
                    if law in (HARD, SOFT):
                        self.scree("run", self.write("whole.yaml", config), "--out", half, "--resume")
                    else:
                        half = self.simulate({**config, "duration": 0.6,
                                              "particles": [{"type": "file", "path": str(half / "final.csv")}]})
                    found = np.array([vector(row, "v") for row in table(half / "final.csv")])
                    self.assertLess(abs(found - whole[1]).max(), 1e-6)

    def test_energy_does_not_rise(self):
        """Without losses it stays as it is, whatever creases and joints the grains meet."""
        elastic = {"type": "spring-dashpot", "stiffness": 2e3}
        for seed in SEEDS:
            for law in HARD, SOFT, {**HERTZ, "normal_restitution": 1}, elastic:
                with self.subTest(seed=seed, law=law):
                    scene = {**random_scene(seed, law, rotor_spin=0), "step": 2e-4, "duration": 3}
                    scene = (descriptions.with_a_finer_mesh, descriptions.with_walls_cut_in_two)[seed % 2](
                        scene, random.Random(seed))[0]
                    config = {**config_of(scene, self.write), "outputs": [{"type": "log", "every": 0.01}]}
                    out = self.simulate(config, *["integrator={type: ballistic}"] * (law is HARD))
                    totals = np.array([row["total"] for row in table(out / "log.csv")])
                    self.assertLess((totals - np.minimum.accumulate(totals)).max(), 1e-4 * totals[0])
                    if law is elastic:
                        self.assertLess(totals[0] - totals.min(), 1e-4 * totals[0])


if __name__ == "__main__":
    unittest.main()
