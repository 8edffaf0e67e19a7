"""Settings that are valid one by one, and together would not do what their author meant."""
import unittest

from harness import ScreeTest, summary

BALL = {"type": "list", "material": "glass", "rows": [{"position": [0, 0, 1], "radius": 0.1, "mass": 1}]}
ROUGH = {"type": "walton", "friction": 0.5}
BATCH = {"radius": 0.05, "mass": 1, "region": {"low": [0, 0, 1], "high": [1, 1, 2]}}
SPOUT = {"type": "inflow", "rate": 100, **BATCH}


def floor(**motion):
    return {"name": "floor", "type": "plane", "normal": [0, 0, 1], "motion": motion}


class Slips(ScreeTest):
    def assert_warns(self, text, ranks=1, **config):
        """Once, or with no text not at all."""
        warnings = summary(self.simulate({"duration": 0.2, **config}, ranks=ranks))["warnings"]
        self.assertEqual([text in warning for warning in warnings], [True] if text else [], warnings)

    def assert_refuses(self, text, **config):
        errors = self.scree("check", self.write("bad.yaml", {"duration": 1, **config}), status=2).stderr
        self.assertRegex(errors, r"bad\.yaml:\d+: .*" + text)

    def test_a_belt_that_would_move_nothing(self):
        belt = floor(surface_velocity=[1, 0, 0])
        self.assert_warns("are smooth", particles=[BALL], walls=[belt], stages=[{"duration": 0.1}, {}])
        self.assert_warns("", particles=[BALL], walls=[belt], collisions=ROUGH)
        self.assert_warns("", particles=[BALL], walls=[belt], pairs=[{"between": ["glass", "floor"], **ROUGH}])
        self.assert_warns("along its normal", walls=[floor(surface_velocity=[0, 0, 1])], collisions=ROUGH)

    def test_a_pair_that_sticks_to_a_round_belt(self):
        belt = {"type": "sphere", "radius": 0.5, "motion": {"surface_velocity": [1, 0, 0]}}
        self.assert_refuses("can carry stuck", particles=[BALL], walls=[belt],
                            pairs=[{"between": ["glass", "sphere"], "type": "sticky"}])

    def test_an_axis_with_no_spin(self):
        shake = {"amplitude": 0.1, "angular_frequency": 3}
        self.assert_refuses("'direction'", walls=[floor(oscillation=shake, axis=[1, 0, 0])])
        self.assert_warns("", walls=[floor(spin=0, axis=[1, 0, 0])])

    def test_a_table_beyond_the_run(self):
        for start, text in [(1.7e9, "will not move it"), (-1, "will not move it"), (0.1, "")]:
            self.write("path.csv", f"time,x\n{start},0\n{start + 1},1\n")
            self.assert_warns(text, walls=[floor(table={"path": "path.csv"})])

    def test_forces_cannot_go_by_material(self):
        self.assert_refuses("all particles together", particles=[BALL],
                            outputs=[{"type": "forces", "material": "glass"}])

    def test_materials_that_differ_in_case(self):
        self.assert_warns("case counts", particles=[BALL, {**SPOUT, "material": "Glass"}])

    def test_a_free_wall_lighter_than_what_enters(self):
        light = floor(free={"mass": 0.5})
        self.assert_refuses("too light", particles=[SPOUT], walls=[light])
        self.assert_warns("", particles=[{**SPOUT, "material": "dust"}], walls=[light],
                          pairs=[{"between": ["dust", "floor"], "type": "transparent"}])

    def test_inflow_into_a_closed_wall(self):
        paddle = {"name": "paddle", "type": "sphere", "origin": [0.5, 0.5, 1.5], "radius": 0.4}
        self.assert_warns("`outside: paddle`", particles=[SPOUT], walls=[paddle])
        self.assert_warns("", particles=[{**SPOUT, "outside": "paddle"}], walls=[paddle])
        self.assert_warns("", particles=[SPOUT], walls=[{**paddle, "radius": 5}])

    def test_planes_that_miss_each_other(self):
        def flat(source, low, high):
            return {**source, "plane": "xz", "region": {"low": [0, low, 0], "high": [2, high, 2]}}

        fill = {"type": "fill", "count": 10, **BATCH}
        for first, second in [(fill, fill), (fill, SPOUT), (SPOUT, fill), (SPOUT, SPOUT)]:
            self.assert_warns("not stay planar", particles=[flat(first, 0, 0.2), flat(second, -0.1, 0.3)],
                              ranks=2 if first is fill else 1)
            self.assert_warns("", particles=[flat(first, 0, 0.2), flat(second, 0, 0.2)])


if __name__ == "__main__":
    unittest.main()
