"""Whole runs of soft spheres: steps, what goes wrong, stages, and the list of contacts."""
import math
import re
import unittest
import xml.etree.ElementTree as tree

from harness import SOURCE, ScreeTest, summary, table

FLOOR = {"name": "floor", "type": "plane", "normal": [0, 0, 1]}
SPRING = {"type": "spring-dashpot", "stiffness": 1e5, "normal_restitution": 0.3, "friction": 0.5}
GRAVITY = [{"type": "uniform", "acceleration": [0, 0, -10]}]


def balls(*rows, **scene):
    rows = [{"radius": 0.01, "mass": 0.01, **row} for row in rows]
    return {"particles": [{"type": "list", "rows": rows}], "collisions": SPRING, "walls": [FLOOR], "duration": 0.05,
            **scene}


def pour(*stages):
    return {"periodic": {"x": [0, 0.08], "y": [0, 0.08]}, "fields": GRAVITY, "walls": [FLOOR],
            "particles": [{"type": "fill", "count": 40, "radius": 0.01, "mass": 0.01,
                           "region": {"low": [0, 0, 0], "high": [0.08, 0.08, 0.1]}}],
            "collisions": {"type": "walton", "normal_restitution": 0.3, "friction": 0.5},
            "stages": [{"name": "pour", "duration": 0.1},
                       {"name": "settle", "duration": 0.7, "collisions": {**SPRING, "rolling_friction": 0.2}}, *stages]}


class Faults(ScreeTest):
    def said(self, scene, status):
        self.simulate(scene, status=status)
        return self.last.stderr

    def test_a_long_step_names_the_lightest_particle_and_a_step_that_works(self):
        scene = balls({"position": [0, 0, 0.02]}, {"position": [1, 0, 0.02], "mass": 1e-4})
        said = self.said({**scene, "integrator": {"type": "leapfrog", "step": 1e-4}}, 2)
        self.assertRegex(said, r"yaml:\d+: .*too long: a contact of particle 1 ")
        step = float(re.search(r"Shorten the step to (\S+),", said)[1])
        self.assertEqual(self.said({**scene, "integrator": {"type": "leapfrog", "step": step}}, 0), "")
        self.assertIn("to be accurate", self.said({**scene, "integrator": {"type": "leapfrog", "step": 5 * step}}, 0))
        self.assertAlmostEqual(summary(self.simulate(scene))["engine"]["step"], step, delta=0.01 * step)

    def test_an_automatic_step_shrinks_as_a_hertzian_ball_gathers_speed(self):
        law = {"type": "hertz", "youngs_modulus": 1e9}
        out = self.simulate(balls({"position": [0, 0, 1.26]}, collisions=law, fields=GRAVITY, duration=0.6))
        self.assertLess(summary(out)["engine"]["step"], 2.87 * (0.01**2 / (0.01 * 5.5e8**2 * 5)) ** 0.2 / 25)
        self.assertAlmostEqual(table(out / "final.csv")[0]["vz"], 4, delta=0.01)

    def test_deep_overlaps(self):
        fast = [{"position": [0, 0, 0.011], "velocity": [0, 0, -speed]} for speed in (8, 40)]
        self.assertRegex(self.said(balls(fast[0]), 0), "warning: .* particle 0 overlaps the wall 'floor' .* stiffer")
        self.assertRegex(self.said(balls(fast[1]), 1), "particle 0 .* pushed through it.* stiffer")
        pair = balls({"position": [0, 0, 1], "velocity": [0, 0, 60]}, {"position": [0, 0, 1.03]})
        self.assertIn("particle 1 overlaps particle 0 by 0.5", self.said(pair, 1))

    def test_a_crush(self):
        lid = {**FLOOR, "name": "lid", "origin": [0, 0, 0.02], "motion": {"velocity": [0, 0, -1]}}
        self.assertIn("more room", self.said(balls({"position": [0, 0, 0.01]}, walls=[FLOOR, lid]), 1))

    def test_nothing_passes_through_unseen(self):
        fixed = {"type": "leapfrog", "step": 2e-5}
        bullet = {"position": [0, 0, 1], "velocity": [0, 0, -3000]}
        self.assertIn("pass through unseen", self.said(balls(bullet, integrator=fixed), 1))
        self.assertIn("pass through unseen",
                      self.said(balls(bullet, {"position": [0, 0, 0]}, walls=[], integrator=fixed), 1))
        wall = {**FLOOR, "motion": {"velocity": [0, 0, 3000]}}
        self.assertIn("the wall 'floor'", self.said(balls({"position": [0, 0, 1]}, walls=[wall], integrator=fixed), 2))

    def test_small_overlaps_may_start_and_large_ones_not(self):
        self.assertEqual(self.said(balls({"position": [0, 0, 0.0095]}), 0), "")
        self.assertRegex(self.said(balls({"position": [0, 0, 0.007]}), 2), r"yaml:\d+: particle 0 starts overlapping")

    def test_hard_and_soft_in_one_stage(self):
        ball = {"position": [0, 0, 1]}
        for scene in (balls(ball, walls=[{**FLOOR, "collisions": {"type": "hard-sphere"}}]),
                      balls(ball, walls=[{**FLOOR, "collisions": SPRING}], collisions={}),
                      balls({**ball, "material": "a"},
                            pairs=[{"between": ["a", "a"], "type": "walton", "friction": 1}])):
            self.assertRegex(self.said(scene, 2), r"yaml:\d+: .*all one or the other")

    def test_damaged_contacts_in_a_checkpoint(self):
        path = self.write("scene.yaml", balls({"position": [0, 0, 0.01]}, fields=GRAVITY))
        out = self.simulate(path)
        data = bytearray((out / "checkpoint.scree").read_bytes())
        data[-30] ^= 1
        (out / "checkpoint.scree").write_bytes(data)
        self.assertIn("checksum", self.scree("run", path, "--out", out, "--resume", status=2).stderr)


class Switching(ScreeTest):
    def test_one_type_turns_a_config_soft(self):
        for name, law in ("oscillating-disk", "hertz"), ("conveyor", "spring-dashpot"), ("gas", "spring-dashpot"):
            out = self.simulate(SOURCE / f"configs/{name}.yaml", f"collisions.type={law}", "duration=0.1", "outputs=[]")
            self.assertRegex(self.last.stderr, "is taken as")
            self.assertLess(summary(out)["max_overlap"], 0.1)

    def test_a_wall_or_pair_without_a_type_follows_the_law(self):
        rows = [{"position": [x, 0, 0.011], "velocity": [0, 0, -1], "material": name} for x, name in enumerate("ab")]
        scene = balls(*rows, walls=[{**FLOOR, "collisions": {"normal_restitution": 0.6}}],
                      pairs=[{"between": ["floor", "b"], "normal_restitution": 0.9}])
        for law in SPRING, {"normal_restitution": 0.3}:
            for ball, wanted in zip(table(self.simulate({**scene, "collisions": law}) / "final.csv"), (0.6, 0.9)):
                self.assertAlmostEqual(ball["vz"], wanted, delta=0.015)

    def test_a_poured_bed_settles_and_its_contacts_carry_its_weight(self):
        outputs = [{"type": kind, "every": 0.8, "folder": kind} for kind in ("contacts", "vtk")]
        out = self.simulate({**pour(), "outputs": [*outputs, {"type": "log", "every": 0.8}]})
        end = table(out / "log.csv")[-1]
        self.assertLess(end["kinetic"], 1e-12)
        contacts = table(out / "contacts/000001.contacts.csv")
        self.assertEqual(len(contacts), end["contacts"])
        self.assertAlmostEqual(max(row["depth"] for row in contacts) / 0.01, end["overlap"])
        for ball in table(out / "final.csv"):
            net = [sum(row[key] * ((row["b"] == ball["id"]) - (row["a"] == ball["id"])) for row in contacts)
                   for key in ("fx", "fy", "fz")]
            self.assertLess(math.dist(net, [0, 0, 0.1]), 1e-4)
        piece = tree.parse(out / "vtk/000001.contacts.vtp").find(".//Piece")
        self.assertEqual(int(piece.get("NumberOfLines")), len(contacts))
        self.assertEqual([float(word) for word in piece.find("CellData/DataArray").text.split()],
                         [row["normal_force"] for row in contacts])

    def test_an_output_of_one_material_sees_its_contacts_only(self):
        rows = [{"position": [0, 0, 0.0099], "material": "a"}, {"position": [1, 0, 0.0098], "material": "b"}]
        logs = [{"type": "log", "name": "a", "material": "a"}, {"type": "log"}]
        out = self.simulate(balls(*rows, outputs=logs, duration=1e-3))
        for name, contacts, energy in ("a", 1, 5e-4), ("log", 2, 25e-4):
            start = table(out / f"{name}.csv")[0]
            self.assertEqual(start["contacts"], contacts)
            self.assertAlmostEqual(start["total"], energy)

    def test_a_fast_inflow_into_an_empty_scene_sets_the_step(self):
        inflow = {"type": "inflow", "rate": 20, "radius": 0.01, "mass": 0.01, "velocity": [0, 0, -2], "from": 100,
                  "until": 100.2, "region": {"low": [0, 0, 0], "high": [1, 1, 0.04]}}
        out = self.simulate({**balls(), "particles": [inflow], "duration": 100.3})
        self.assertEqual([round(ball["vz"], 1) for ball in table(out / "final.csv")], [0.6] * 4)

    def test_friction_holds_across_stages(self):
        law = {**SPRING, "rolling_friction": 0.5}
        scene = balls({"position": [0, 0, 0.01]}, collisions=law, duration=0.4,
                      fields=[{"type": "uniform", "acceleration": [2, 0, -10]}])
        whole = table(self.simulate(scene) / "final.csv")[0]
        staged = self.simulate({**scene, "stages": [{"duration": 0.2}, {"collisions": law}]}, ranks=2)
        self.assertAlmostEqual(table(staged / "final.csv")[0]["x"], whole["x"], delta=1e-3 * whole["x"])

    def test_a_stiffer_law_in_a_later_stage_needs_room_too(self):
        stiffer = {"collisions": {"stiffness": 1e7}}
        scene = balls({"position": [0, 0, 0.01]}, fields=GRAVITY, duration=0.0201,
                      outputs=[{"type": "forces", "settle": 1}])
        self.simulate({**scene, "stages": [{"duration": 0.02}, stiffer]})
        self.assertRegex(self.last.stderr, "(?s)will average nothing.*throw the grains apart")
        ball, = table(self.simulate({**scene,
                                     "stages": [{"duration": 0.02}, {**stiffer, "shrink": True}]}) / "final.csv")
        self.assertNotIn("throw", self.last.stderr)
        self.assertLess(abs(ball["vz"]), 1e-3)

    def test_going_back_to_hard_spheres_needs_room(self):
        back = {"name": "shake", "duration": 0.01, "collisions": {"type": "hard-sphere"}}
        self.simulate(pour(back), status=1)
        self.assertRegex(self.last.stderr, "(?s)warning: .*will fail.*hard spheres need room.*`shrink: true`")
        radii = {ball["radius"] for ball in table(self.simulate(pour({**back, "shrink": True})) / "final.csv")}
        self.assertEqual(len(radii), 1)
        self.assertTrue(0.00999 < radii.pop() < 0.01)


if __name__ == "__main__":
    unittest.main()
