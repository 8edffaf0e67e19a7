"""Walls with a mass and a load."""
import unittest

from harness import BUILD, ScreeTest, summary, table
from piston import piston_config, piston_heights
from placed import BALLISTIC, FLOOR, INTEGRATORS, scene, sphere
from random_scenes import results


def lid(height, mass, force=0, **motion):
    return {**FLOOR, "name": "lid", "origin": [0, 0, height],
            "motion": {"free": {"mass": mass, "force": force}, **motion}}


def bed(mass, duration, count=30, **more):
    """Grains of weight 1 under a lid that falls on them."""
    grains = {"type": "fill", "count": count, "radius": 0.5, "mass": 1,
              "region": {"low": [0, 0, 0], "high": [3, 3, 7]}}
    return {"particles": [grains], "periodic": {"x": [0, 3], "y": [0, 3]}, "walls": [FLOOR, lid(8, mass)],
            "fields": [{"type": "uniform", "acceleration": [0, 0, -1]}], "duration": duration,
            "collisions": {"normal_restitution": 0.5, "tangential_restitution": 0.5}, **more}


class FreeWalls(ScreeTest):
    def end(self, config, integrator=BALLISTIC):
        """The particles, and the last wall's height and speed."""
        self.out = self.simulate({**config, "integrator": integrator})
        self.result = summary(self.out)
        self.assertLess(self.result["max_overlap"], 1e-9)
        wall = self.result["walls"][-1]
        return table(self.out / "final.csv"), wall["origin"][2], wall["velocity"][2]

    def test_it_falls_under_its_load_and_its_riders_weight(self):
        for integrator in INTEGRATORS:
            wall = lid(0, 2, 10, velocity=[1, 0, 4], spin=2)
            config = scene([sphere(0, 0, 0.1, stuck="lid", mass=3)], [wall], 1, gravity=5)
            (rider,), height, speed = self.end(config, integrator)
            for found, wanted in ((height, 2.5), (speed, 1), (rider["z"], 2.6), (rider["vz"], 1), (rider["x"], 1),
                                  (rider["wz"], 2), (self.result["energy"]["final"], 40)):
                self.assertAlmostEqual(found, wanted, places=9)

    def test_a_balanced_plate_sinks_under_what_sticks(self):
        plate = {**lid(0, 3, 6), "collisions": {"type": "sticky"}}
        _, height, speed = self.end(scene([sphere(0, 0, 1.1)], [plate], 2, gravity=2))
        self.assertLess(abs(height + 0.75) + abs(speed + 1), 2e-3)

    def test_one_contact_is_that_of_two_bodies(self):
        for mass in (1, 3, 1e3):
            rough = {"normal_restitution": 0.5, "tangential_restitution": 0}
            for surface, e in ((rough, 0.5), ({"type": "sticky"}, 0)):
                wall = {**lid(0, mass), "collisions": surface}
                (ball,), _, speed = self.end(scene([sphere(0, 0, 1.1, vx=7, vz=-1)], [wall], 2, gravity=0))
                self.assertAlmostEqual(speed, -(1 + e) / (1 + mass), places=12)
                self.assertAlmostEqual(ball["vz"], speed + e, places=12)
                self.assertAlmostEqual(ball["vx"], 5 if e else 0, places=12)

    def test_a_squeeze_counts_the_digits_of_pi(self):
        """Galperin's billiard."""
        for mass, contacts in ((1, 3), (100, 31), (1e4, 314), (1e6, 3141)):
            walls = [FLOOR, lid(1, mass, velocity=[0, 0, -1])]
            _, _, speed = self.end(scene([sphere(0, 0, 0.5)], walls, 20, gravity=0))
            self.assertAlmostEqual(self.result["collisions"]["wall"], contacts, delta=0.01 * contacts)
            self.assertAlmostEqual(speed, 1, delta=0.02)

    def test_a_layer_that_strikes_at_one_instant_gains_no_energy(self):
        rows = [sphere(x, y, 0) for x in range(8) for y in range(8)]
        balls, _, speed = self.end(scene(rows, [lid(1, 20, velocity=[0, 0, -1])], 2, gravity=0))
        self.assertAlmostEqual(20 * speed + sum(ball["vz"] for ball in balls), -20, places=10)
        self.assertAlmostEqual(self.result["energy"]["final"], 10, delta=0.2)

    def test_a_gas_settles_at_the_carnahan_starling_volume(self):
        config = piston_config(300, 5, 0.2, 120)
        self.end(config)
        found, wanted, _ = piston_heights(config, self.out)
        self.assertAlmostEqual(found / wanted, 1, delta=0.02)
        self.assertAlmostEqual(self.result["energy"]["final"] / self.result["energy"]["initial"], 1, delta=0.005)

    def test_a_lid_comes_to_rest_on_a_bed(self):
        for mass, integrator in ((30, {"type": "leapfrog", "step": 0.01}), (300, BALLISTIC)):
            _, height, speed = self.end(bed(mass, 16, outputs=[{"type": "forces", "settle": 10}]), integrator)
            self.assertAlmostEqual(self.result["measurements"]["forces"]["floor_fz"] / (30 + mass), -1, delta=0.02)
            self.assertTrue(2.4 < height < 4 and abs(speed) < 0.05, (height, speed))

    def test_a_lid_rests_on_one_ball(self):
        config = scene([sphere(0, 0, 0.1)], [FLOOR, lid(0.3, 100)], 0.5, {"normal_restitution": 0.3})
        self.assertAlmostEqual(self.end(config)[1], 0.2, delta=1e-3)

    def test_the_same_bytes_through_stages_resumes_ranks_and_the_oracle(self):
        def stage(duration, **keys):
            return {"duration": duration, "walls": [{"name": "lid", **keys}]}

        stages = [{"duration": 4}, stage(0.5, motion={"free": {"mass": 20, "force": 30}, "spin": 1}),
                  stage(0.5, motion={}), stage(1.5, motion={"free": {"mass": 50}}),
                  stage(1, collisions={"type": "sticky"})]
        outputs = [{"type": "forces", "every": 0.3, "torque": True}, {"type": "walls", "every": 0.3}]
        logs = ["forces.csv", "walls.csv"]
        for integrator in (BALLISTIC, {"type": "leapfrog", "step": 0.07}):
            lively = bed(10, 7.5, count=8, stages=stages, outputs=outputs, integrator=integrator,
                         collisions={"normal_restitution": 0.95, "tangential_restitution": 0.5})
            config = self.write("lid.yaml", lively)
            whole = results(self.simulate(config), *logs)
            self.assertGreater(whole["particles"]["stuck"], 0)
            self.assertEqual(results(self.simulate(config, ranks=2), *logs), whole)
            self.assertEqual(results(self.simulate(config, program=BUILD / "scree-all-pairs"), *logs), whole)
            out = self.simulate(config, "duration=3.71")
            for duration in (4.23, 4.8, 6.93, 7.5):
                self.scree("run", config, "--out", out, "--resume", "--set", f"duration={duration}")
            self.assertEqual(results(out, *logs), whole)

    def test_refusals(self):
        shake = {"amplitude": 0.1, "angular_frequency": 3}
        for wall, message in ((lid(1, 0.01), "too light.*at least that 'mass'"), (lid(1, 0), "mass"),
                              (lid(1, 5, oscillation=shake), "cannot also be shaken"),
                              (lid(1, 5, spin=1, axis=[1, 0, 0]), "parallel")):
            self.simulate(scene([sphere(0, 0, 0)], [wall], 1), status=2)
            self.assertRegex(self.last.stderr, r"yaml:\d+: .*" + message)
        self.end(scene([sphere(0, 0, 0)], [lid(1, 5, oscillation={**shake, "direction": [1, 1, 0]})], 1))

    def test_an_unstable_answer_stops_the_run(self):
        layer = {"type": "list", "rows": [sphere(x, y, 0) for x in range(100) for y in range(100)]}
        self.simulate({"particles": [layer], "walls": [lid(1, 2, velocity=[0, 0, -1])], "duration": 2}, status=1)
        self.assertRegex(self.last.stderr, "'lid' is too light to be stable.*Raise its mass")


if __name__ == "__main__":
    unittest.main()
