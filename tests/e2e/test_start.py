"""Starts that a run refuses, before it writes anything."""
import unittest

from harness import ScreeTest, table

HEADER = "id,x,y,z,radius,mass,stuck\n"
CONFIG = """particles:
  - {type: file, path: grains.csv}
walls:
  - {name: floor, type: plane, normal: [0, 0, 1]}
duration: 1
"""


class Start(ScreeTest):
    def refusal(self, rows, *settings):
        self.write("grains.csv", HEADER + rows)
        self.assertFalse(self.simulate(CONFIG, *settings, status=2).exists())
        return self.last.stderr

    def test_overlaps_name_both_places(self):
        message = self.refusal("0,0,0,1,0.5,1,\n1,5,0,1,0.5,1,\n2,0.9,0,1,0.5,1,\n")
        self.assertRegex(message,
                         r"grains.csv:4: particle 2 starts overlapping particle 0 \(.*grains.csv:2\) by 0.2 radii")
        self.assertRegex(self.refusal("7,0,0,0.4,0.5,1,\n"), r"grains.csv:2: .* the wall 'floor' \(.*yaml:4\) by 0.2")

    def test_overlap_across_the_period(self):
        self.assertIn("overlapping", self.refusal("0,0.2,0,1,0.5,1,\n1,9.8,0,1,0.5,1,\n", "periodic.x=[0, 10]"))

    def test_a_heap_in_one_place_is_refused_without_listing_it(self):
        self.assertIn("overlapping", self.refusal("".join(f"{i},0,0,1,0.5,1,\n" for i in range(50000))))

    def test_round_off_and_stuck_particles_may_overlap(self):
        self.write("grains.csv", HEADER + "0,0,0,0.4999999999999,0.5,1,\n1,5,0,0,0.5,1,floor\n2,5.1,0,0,0.5,1,floor\n")
        self.assertEqual([row["stuck"] for row in table(self.simulate(CONFIG) / "final.csv")], ["", "floor", "floor"])

    def test_ids_and_hosts(self):
        self.assertRegex(self.refusal("3,0,0,1,0.5,1,\n3,5,0,1,0.5,1,\n"), r"csv:3: the id 3 is taken, at .*csv:2")
        self.assertRegex(self.refusal("3,0,0,1,0.5,1,flor\n"), r"csv:2: .*'flor'.*'floor'")

    def test_a_later_stages_file_is_read_before_the_run(self):
        stages = "stages=[{duration: 0.5}, {duration: 0.5, particles: [{type: file, path: later.csv}]}]"
        self.assertIn("later.csv: cannot be read", self.refusal("0,0,0,1,0.5,1,\n", stages))
        self.write("later.csv", HEADER + "1,5,0,1,-0.5,1,\n")
        self.assertIn("later.csv:2", self.scree("check", "run1.yaml", "--set", stages, status=2).stderr)
        self.write("later.csv", HEADER + "1,5,0,1,0.5,1,\n")
        self.assertEqual([row["x"] for row in table(self.simulate(CONFIG, stages) / "final.csv")], [0, 5])

    def test_the_stated_limits_are_allowed(self):
        for row in ("0,0,0,2e30,1e30,1e60,\n", "0,0,0,1,1e-30,1e-60,\n"):
            self.write("grains.csv", HEADER + row)
            self.assertEqual(len(table(self.simulate(CONFIG) / "final.csv")), 1)

    def test_what_does_not_fit_a_period(self):
        rows = "0,0,0,5,0.5,1,\n1,0,3,5,0.5,1,\n"
        self.assertIn("periodic.x: the period 1.5 is too short", self.refusal(rows, "periodic.x=[0, 1.5]"))
        self.assertIn("does not fit the period in x",
                      self.refusal(rows, "periodic.x=[0, 9]", "walls.floor.normal=[1, 0, 3]"))

    def test_intervals_that_time_cannot_resolve(self):
        for setting in ("outputs=[{type: log, every: 1e-300}]", "integrator={type: leapfrog, step: 1e-300}"):
            self.assertIn("too short to reach the time 1", self.refusal("0,0,0,1,0.5,1,\n", setting))

    def test_a_wall_repeats_with_the_period(self):
        ball = {"position": [9, 0, 0], "velocity": [1, 0, 0], "radius": 0.5, "mass": 1}
        out = self.simulate({"particles": [{"type": "list", "rows": [ball]}], "periodic": {"x": [0, 10]},
                             "duration": 3.5,
                             "walls": [{"type": "disk", "origin": [2, 0, 0], "normal": [1, 0, 0], "radius": 1}]})
        end = table(out / "final.csv")[0]
        self.assertAlmostEqual(end["x"], 0.5, delta=1e-9)
        self.assertEqual(end["vx"], -1)


if __name__ == "__main__":
    unittest.main()
