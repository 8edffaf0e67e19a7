"""What soft spheres and walls do to each other, against the balances of momentum and of force."""
import cmath
import unittest

from arrays import np, vector
from harness import ScreeTest, table
from scenes import FLOOR, ball

LAW = {"type": "spring-dashpot", "stiffness": 1e4, "tangential_stiffness": 3e3, "normal_restitution": 0.3,
       "friction": 0.8, "rolling_friction": 0.8, "twisting_friction": 0.5}


class WallLoads(ScreeTest):
    def soft(self, rows, wall, duration, outputs, gravity=0, step=1e-4, **options):
        return self.simulate({"particles": [{"type": "list", "rows": rows}], "walls": [wall], "collisions": LAW,
                              "fields": [{"type": "uniform", "acceleration": [0, 0, -gravity]}], "outputs": outputs,
                              "integrator": {"type": "leapfrog", "step": step}, "duration": duration}, **options)

    def test_a_wall_gains_the_momenta_that_a_grain_loses(self):
        """By a glancing blow on the wall, or on a grain that is stuck to it."""
        origin = np.array([-1, 0.5, 0])
        floor = {**FLOOR, "origin": origin.tolist()}
        sticky = {**floor, "collisions": {"type": "sticky"}}
        shot = ball(0.2, -0.3, 1.6, 0.5, 2, velocity=[0.3, 0.2, -2], spin=[3, -4, 5])
        target = ball(0, 0, 0.5, 0.5, stuck="floor")

        def momenta(position, velocity, spin):
            linear = shot["mass"] * np.array(velocity)
            own = 0.4 * shot["mass"] * shot["radius"] ** 2 * np.array(spin)
            return np.array([linear, np.cross(position - origin, linear) + own])

        for rows, wall in (([shot], floor), ([shot], sticky), ([shot, target], floor), ([target, shot], floor)):
            with self.subTest(rows=rows, wall=wall):
                out = self.soft(rows, wall, 1, [{"type": "forces", "every": 1, "torque": True}])
                end = table(out / "final.csv")[rows.index(shot)]
                lost = (momenta(shot["position"], shot["velocity"], shot["spin"])
                        - momenta(vector(end), vector(end, "v"), vector(end, "w")))
                load = table(out / "forces.csv")[-1]
                self.assertGreater(abs(lost).min(), 0.05)
                np.testing.assert_allclose([vector(load, "f"), vector(load, "t")], lost, atol=2e-3)

    def test_friction_holds_a_grain_in_its_place_on_a_turntable(self):
        """The load turns with the table. Springs that did not would let the grain creep round the axis, by their
        stretch in each radian: here by 0.01 or more in all."""
        for spin, height, under in ((2, 0.5, []), (-2, 0.5, []), (2, 1.5, [ball(1, 0, 0.5, 0.5, stuck="floor")])):
            with self.subTest(spin=spin, height=height):
                grain = ball(1, 0, height - 0.004, 0.5, velocity=[0, spin, 0], spin=[0, 0, spin])
                out = self.soft([grain, *under], {**FLOOR, "motion": {"spin": spin}}, 6,
                                [{"type": "track", "ids": [0], "every": 2}], gravity=40)
                _, early, _, late = table(out / "track.csv")
                then, now = (complex(row["x"], row["y"]) / cmath.rect(1, spin * row["time"]) for row in (early, late))
                self.assertAlmostEqual(cmath.phase(now / then), 0, delta=1e-3)
                self.assertAlmostEqual(abs(now), abs(then), delta=1e-5)
                self.assertAlmostEqual(late["wz"], spin, delta=0.01)

    def test_a_free_wall_grows_heavier_by_what_sticks_to_it(self):
        """The load and the weights are the only outer forces on the wall and the grains together."""
        rows = [ball(0, 0, 0.6, 0.5, 2, velocity=[0, 0, -1]), ball(9, 0, 1.5, 0.5, 5, velocity=[1, 0, -3])]
        wall = {**FLOOR, "collisions": {"type": "sticky"}, "motion": {"free": {"mass": 6, "force": 4}}}
        for gravity, ranks in ((0, 1), (2, 2)):
            out = self.soft(rows, wall, 1, [{"type": "walls", "every": 1}], gravity, step=5e-4, ranks=ranks)
            for row in (table(out / "walls.csv")[-1], *table(out / "final.csv")):
                self.assertAlmostEqual(row["vz"], (2 * -1 + 5 * -3 + 4) / (6 + 2 + 5) - gravity, delta=5e-3)


if __name__ == "__main__":
    unittest.main()
