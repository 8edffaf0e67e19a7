"""The automatic stiffness, step and `every`; the guard on the step; and the watch on energy."""
import math
import re
import shlex
import unittest

from building import build_plugin
from grains import FLOOR, GRAVITY, K, M, R, GrainTest, balls, soft, speed, velocity
from harness import SOURCE, summary, table

LAW = {"type": "spring-dashpot", "normal_restitution": 0.5, "friction": 0.5}
OWN = {"fields": [{"type": "self-gravity"}], "integrator": {"type": "leapfrog"}}


def cloud(count, radius, size):
    return {"type": "fill", "count": count, "radius": radius, "density": 3000,
            "region": {"type": "sphere", "radius": size}}


def rms(vectors):
    return math.sqrt(sum(part * part for vector in vectors for part in vector) / len(vectors))


class Stiffness(GrainTest):
    def bears(self, config):
        """The hardest blow goes about as deep as it is meant to."""
        end = self.end({"collisions": LAW, **config})
        self.assertEqual(self.warnings(), "")
        self.assertTrue(0.005 < self.result["max_overlap"] < 0.06, self.result["max_overlap"])
        return end

    def said(self, config):
        return self.scree("check", self.write("check.yaml", {"collisions": LAW, **config})).stdout

    def test_a_wall_that_a_table_turns(self):
        paddle = {"type": "rectangle", "normal": [0, 1, 0], "along": [1, 0, 0], "length": 0.6, "width": 0.1,
                  "motion": {"axis": [0, 0, 1],
                             "table": {"path": str(self.write("swing.csv", "t,angle\n0,0\n0.01,1\n"))}}}
        ball, = self.bears(soft([{"position": [0.2, 0.03, 0]}], 0.009, law={"stiffness": "auto"}, walls=[paddle]))
        self.near(speed(ball), 30.3, 0.5)

    def test_cohesion(self):
        rows = balls({"position": [0, 0, 5e-5]}, {"position": [0, 0, 1.5e-4]}, radius=5e-5, density=2500)
        for law in "spring-dashpot", "hertz":
            self.bears({"particles": rows, "walls": [FLOOR], "fields": GRAVITY, "duration": 2e-3,
                        "collisions": {"type": law, "normal_restitution": 0.5, "cohesion": 0.6}})

    def test_the_heaviest_grain_of_an_inflow(self):
        rain = {"type": "inflow", "rate": 100, "radius": [0.002, 0.01], "shares": [30, 1], "density": 2500,
                "velocity": [0, 0, -1], "region": {"low": [0, 0, 0.02], "high": [2, 2, 0.05]}}
        config = {"particles": [rain], "walls": [FLOOR], "duration": 0.5}
        self.assertIn(0.01, [row["radius"] for row in self.bears(config)])
        self.assertRegex(self.said(config), r"of mass 0.0105 from the 'inflow' at check.yaml:\d+")

    def test_a_tool_in_a_later_stage(self):
        head = {"name": "head", "type": "disk", "radius": 0.03, "normal": [0, 0, 1], "origin": [0, 0, 0.05],
                "motion": {"velocity": [0, 0, 0.1]}}
        config = {"particles": balls({"position": [0, 0, 0.1], "radius": 0.005, "density": 2500}),
                  "fields": [{"type": "uniform", "acceleration": [0, 0, -1e-4]}],
                  "stages": [{"name": "settle", "duration": 1}, {"name": "press", "duration": 1, "walls": [head]}]}
        self.bears(config)
        self.assertRegex(self.said(config), "(?s)taken as.*stage is 'press'.*0.1 at which things meet, with the wall "
                                            "'head'.*first step is.*spring or dashpot")

    def test_a_projectile_in_a_later_stage_from_any_source(self):
        shot = {"radius": R, "mass": 5 * M, "velocity": [0, 0, -20]}
        path = self.write("shot.csv", f"x,y,z,vz,radius,mass\n1,0,0.05,-20,{R},{5 * M}\n")
        region = {"low": [1, 0, 0.01], "high": [1.1, 0.1, 0.05]}
        for source in (*balls({"position": [1, 0, 0.05], **shot}), {"type": "file", "path": str(path)},
                       {"type": "fill", "count": 1, "region": region, **shot},
                       {"type": "inflow", "rate": 300, "region": region, **shot},
                       {"type": "ball", "count": 1, "origin": [1, 0, 0.05], **shot},
                       {"type": "lattice", "structure": "cubic", "cells": 1, "spacing": 0.1, "origin": [1, 0, 0],
                        **shot}):
            with self.subTest(source["type"]):
                self.bears({"particles": balls({"position": [0, 0, R]}, radius=R, mass=M), "walls": [FLOOR],
                            "fields": GRAVITY,
                            "stages": [{"duration": 1e-3}, {"duration": 5e-3, "particles": [source]}]})

    def test_a_long_fall_towards_a_point_mass(self):
        self.bears({"particles": balls({"position": [0, 0, 20]}, radius=0.1, mass=1), "duration": 101,
                    "walls": [{"type": "sphere", "radius": 1}], "fields": [{"type": "point-mass", "gm": 1}],
                    "integrator": {"type": "leapfrog"}})

    def test_a_free_wall_that_falls_on_a_grain(self):
        lid = {**FLOOR, "name": "lid", "origin": [0, 0, 0.1], "motion": {"free": {"mass": 50 * M}}}
        self.bears({"particles": balls({"position": [0, 0, R]}, radius=R, mass=M), "walls": [FLOOR, lid],
                    "fields": GRAVITY, "duration": 0.14})

    def test_the_load_of_a_free_wall_that_starts_on_a_grain(self):
        """It has room to fall, but is far heavier than the energy that is counted for that."""
        lid = {**FLOOR, "name": "lid", "origin": [0, 0, 2 * R], "motion": {"free": {"mass": 1e5 * M}}}
        self.end({"particles": balls({"position": [0, 0, R]}, radius=R, mass=M), "walls": [FLOOR, lid],
                  "fields": GRAVITY, "collisions": LAW, "duration": 0.04})
        self.assertLess(self.result["max_overlap"], 0.1)

    def test_a_fall_onto_a_body(self):
        shape = {"path": str(SOURCE / "tests/data/cube.obj")}
        self.bears({"particles": balls({"position": [0.1, 0.1, 4]}, radius=0.1, mass=1), "duration": 10,
                    "walls": [{"type": "mesh", **shape}], "integrator": {"type": "leapfrog"},
                    "fields": [{"type": "polyhedron", "density": 1, "constant": 1, **shape}]})

    def test_what_an_automatic_law_never_meets(self):
        """A stuck boulder, and a projectile in a stage that has its own stiffness."""
        def stiffness(*stages):
            config = soft([{"position": [0, 0, 0.1]}], 1, law={"stiffness": "auto"}, fields=GRAVITY,
                          stages=[{"name": "settle", "duration": 0.5}, *stages])
            return re.findall(r"taken as (\S+)|hardest stage is '(\w+)'", self.said(config))

        shot = balls({"position": [1, 0, 1], "velocity": [0, 0, -100]}, radius=R, mass=M)
        boulder = balls({"position": [1, 0, 1], "stuck": "floor"}, radius=R, mass=100 * M)
        self.assertEqual(stiffness({"particles": shot, "collisions": {**LAW, "stiffness": 1e9}}), stiffness({}))
        self.assertEqual(stiffness({"particles": boulder}), stiffness({}))
        self.assertIn(("", "shot"), stiffness({"name": "shot", "particles": shot}))

    def test_check_finds_an_automatic_law_on_a_later_wall(self):
        lid = {**FLOOR, "name": "lid", "origin": [0, 0, 1], "collisions": {"type": "hertz"}}
        config = soft([{"position": [0, 0, 0.1]}], 1, stages=[{"duration": 0.5}, {"name": "shut", "walls": [lid]}])
        self.assertIn("In the stage 'shut', hertz: no youngs_modulus", self.said(config))

    def test_the_overlaps_of_an_aggregate_without_a_field(self):
        shot = {"position": [1, 0, 0], "velocity": [-10, 0, 0]}
        config = soft([{"position": [0, 0, 1.98 * R * i]} for i in range(4)] + [shot], 1e-4, walls=[],
                      law={"stiffness": "auto", "cohesion": 1})
        self.end(config)
        self.assertIn("throw them apart", self.warnings())

    def test_overlaps_of_the_run_itself_draw_no_warning(self):
        rows = [{"position": [0, 0, z * R], "velocity": [0, 0, -z]} for z in (-1, 1)]
        self.end(soft(rows, 1e-3, law={"stiffness": "auto"}, walls=[],
                      stages=[{"duration": 3e-4}, {"particles": balls({"position": [1, 0, 0]}, radius=R, mass=M)}]))
        self.assertEqual(self.warnings(), "")

    def test_the_overlaps_of_a_saved_pile(self):
        """A stiffness that bears a projectile would throw the pile apart. The cure that the warning names works."""
        self.end({**OWN, "particles": [cloud(100, 50, 400)], "collisions": LAW, "duration": 10000})
        pile = {"type": "file", "path": str(self.out / "final.csv")}
        shot = balls({"position": [-5000, 0, 0], "velocity": [300, 0, 0], "radius": 20, "density": 3000})
        config = {**OWN, "collisions": LAW, "duration": 1}
        self.end({**config, "particles": [pile]})
        self.assertEqual(self.warnings(), "")
        self.end({**config, "particles": [pile, *shot]})
        shrink = float(re.search(r"throw them apart.*`shrink: (\S+)`", self.warnings())[1])
        end = self.end({**config, "particles": [{**pile, "shrink": shrink}, *shot]})
        self.assertEqual(self.warnings(), "")
        self.assertLess(rms([velocity(row) for row in end[:100]]), 0.01)

    def test_a_longer_resume_ends_as_one_long_run(self):
        """It starts empty; or it has not yet reached the stage that sets the stiffness."""
        rain = {"type": "inflow", "rate": 300, "radius": R, "mass": M,
                "region": {"low": [0, 0, 0.03], "high": [0.1] * 3}}
        shot = balls({"position": [1, 1, 0.1], "velocity": [0, 0, -3], "material": "steel"}, radius=R, mass=M)
        for config in (soft([], 0.3, law={"stiffness": 1e4, "friction": 0.5}, fields=GRAVITY, particles=[rain]),
                       soft([{"position": [0, 0, 0.02]}], 0.3, law={"stiffness": "auto"}, fields=GRAVITY,
                            stages=[{"duration": 0.2}, {"particles": shot}])):
            path = self.write("longer.yaml", config)
            out = self.simulate(path, "duration=0.1")
            self.scree("run", path, "--out", out, "--resume")
            self.assertEqual(table(out / "final.csv"), self.end(path))


class Steps(GrainTest):
    def foam(self, **rest):
        """250 steel beads press on a foam ball."""
        d = 0.022 - 4e-5
        rows = [{"position": [0, 0, 0], "radius": 0.02, "density": 20}]
        for i in range(250):
            z, turn = 1 - (2 * i + 1) / 250, i * math.pi * (3 - math.sqrt(5))
            across = d * math.sqrt(1 - z * z)
            rows.append({"position": [across * math.cos(turn), across * math.sin(turn), d * z], "radius": 0.002,
                         "density": 7800})
        return {"particles": balls(*rows), "walls": [{"type": "sphere", "radius": d + 0.002 - 4e-5}], "duration": 0.05,
                "collisions": {**LAW, "stiffness": 5e3}, **rest}

    def test_many_contacts_on_one_light_grain(self):
        self.assertLess(max(map(speed, self.end(self.foam()))), 1e-6)
        self.simulate(self.foam(integrator={"step": 2e-5}), "duration=1e-4")
        self.assertRegex(self.last.stderr, "too long.*many contacts at once")

    def test_every_in_a_flyby(self):
        """A body that passes a contact binary is deflected by 2 G M b / (d^2 v)."""
        mass = 2000 * 4 / 3 * math.pi * 100**3
        rows = [{"position": [0, 0, 100]}, {"position": [0, 0, -100]},
                {"position": [-21000, 400, 0], "velocity": [100, 0, 0]}]
        config = {**OWN, "particles": balls(*rows, radius=100, mass=mass), "duration": 420,
                  "collisions": {"type": "spring-dashpot", "stiffness": 1e9}}
        wanted = 2 * 6.6743e-11 * 2 * mass * 400 / (400**2 + 100**2) / 100
        self.near(-self.end(config)[2]["vy"], wanted, 0.005 * wanted)
        self.assertIn("passes by more than the smallest radius",
                      self.scree("check", self.write("a.yaml", config)).stdout)

    def test_a_planet_does_not_spoil_a_piles_own_gravity(self):
        earth = balls({"position": [1.3e7, 0, 0], "radius": 6.371e6, "mass": 5.97e24})
        config = {**OWN, "integrator": {"type": "leapfrog", "step": 0.01}, "duration": 0.01,
                  "particles": [cloud(2000, 20, 450), *earth]}
        own = rms([velocity(row) for row in self.end({**config, "particles": config["particles"][:1]})])
        found, exact = (self.end(config, *settings)[:2000] for settings in ([], ["fields.0.tolerance=0"]))
        errors = [[a - b for a, b in zip(velocity(one), velocity(other))] for one, other in zip(found, exact)]
        self.assertLess(rms(errors), 2e-3 * own)

    def test_a_periodic_seam_across_a_frames_axis(self):
        for law in {"type": "hard-sphere"}, {"type": "spring-dashpot", "stiffness": 1e3}:
            config = {"periodic": {"x": [0, 10], "z": [0, 1]},
                      "fields": [{"type": "rotating-frame", "spin": [0, 0, 1]}],
                      "particles": balls({"position": [9, 5, 0], "velocity": [3, 0, 9], "radius": 0.1, "mass": 1}),
                      "integrator": {"type": "leapfrog", "step": 0.001}, "duration": 0.5, "collisions": law}
            self.end(config, "duration=0.2")
            self.assertRegex(self.warnings(), "^the box is periodic in x, across the axis[^\n]*$")
            self.simulate(config, status=1, ranks=2)
            self.assertRegex(self.last.stderr, r"by time 0\.2\d+ particle 0 has crossed the periodic seam in x")


class StepGuard(GrainTest):
    def go_on(self, config, *settings, ranks=1):
        """Runs into the guard, and then gives the command that it names. Returns what it said."""
        out = self.simulate(config, *settings, status=1, ranks=ranks)
        said = self.last.stderr
        stopped = summary(out)["time"]
        self.assertGreater(stopped, 0)
        words = shlex.split(said[said.index("To go on from it:"):])
        words = words[words.index("run"):]
        self.assertIn("too long" if "too long" in said else "unseen", self.scree(*words[:-2], status=1).stderr)
        self.assertEqual(summary(out)["time"], stopped)
        self.assertIn("other physics", self.scree(*words, "--set", "seed=9", status=2).stderr)
        self.scree(*words)
        self.result = summary(out)
        self.assertRegex(self.warnings(), f"goes on from time {stopped:.9g} with another step")
        return said, table(out / "final.csv")

    def test_a_hertzian_ball_that_gathers_speed(self):
        law = {"type": "hertz", "youngs_modulus": 1e9, "normal_restitution": 1}
        config = {**soft([{"position": [0, 0, 1 + R]}], 0.5, 4e-5, fields=GRAVITY), "collisions": law}
        said, (ball,) = self.go_on(config, "fields.0.acceleration=[0, 0, -10]")
        self.near(ball["vz"], 2 * math.sqrt(20) - 5, 0.01)
        time, lasts = (float(text)
                       for text in re.findall(r"time (\S+) the step \S+ is too long: .*about (\S+)\.", said)[0])
        impact = 10 * time + math.sqrt(2 * 10 * R)
        self.near(lasts, 2.8683 * (M**2 / (R * (1e9 / 1.82)**2 * impact)) ** 0.2, 0.02 * lasts)

    def test_a_light_grain_that_a_later_stage_or_an_inflow_brings(self):
        light = {"radius": R, "mass": 1e-3 * M}
        inflow = {"type": "inflow", "rate": 50, "region": {"low": [1, 1, 1], "high": [2, 2, 2]}, **light}
        for source, own in (balls({"position": [1, 0, 1], **light})[0], {}), (inflow, {"integrator": {"step": 2e-5}}):
            config = soft([{"position": [0, 0, 0.5], "velocity": [1, 0, 0]}], 0.04, 2e-5, {"normal_restitution": 1},
                          stages=[{"duration": 0.01}, {"name": "it's g=9", "particles": [source], **own}])
            said, end = self.go_on(config, ranks=1 + bool(own))
            self.near(end[0]["x"], 0.04, 1e-12)
            self.near(float(re.search(r"lasts about (\S+)\.", said)[1]), math.pi * math.sqrt(5e-4 * M / K), 5e-7)

    def test_a_grain_that_would_pass_through_a_wall(self):
        config = soft([{"position": [0, 0, 30]}], 0.08, 2e-5, {"stiffness": 1e6, "normal_restitution": 1},
                      fields=[{"type": "uniform", "acceleration": [0, 0, -1e4]}])
        out = self.simulate(config, status=1)
        self.assertRegex(self.last.stderr, r"unseen.*A checkpoint holds this state.*--resume --set integrator.step=")
        self.assertTrue((out / "checkpoint.scree").exists())

    def test_hard_spheres_keep_their_step(self):
        path = self.write("hard.yaml", {**soft([{"position": [0, 0, 1]}], 1, 0.01), "collisions": {}})
        out = self.simulate(path, "duration=0.5")
        self.scree("run", path, "--out", out, "--resume", "--set", "integrator.step=0.02", status=2)


class EnergyWatch(GrainTest):
    def test_a_step_that_heats_a_gas(self):
        gas = {"type": "fill", "count": 60, "radius": R, "mass": M, "temperature": 1e-4}
        config = soft([], 20, 1.5e-3, {"stiffness": 1e3, "normal_restitution": 1}, particles=[gas], walls=[],
                      periodic={axis: [0, 0.09] for axis in "xyz"})
        self.end(config, ranks=2)
        time, = re.findall(r"by time (\S+) the total energy has risen.*the step 0.0015 is too long", self.warnings())
        self.assertLess(float(time), 20)
        self.end(config, "integrator.step=auto", "duration=5")
        self.assertNotIn("total energy", self.warnings())

    def test_it_warns_once_and_at_any_drift(self):
        gas = {"type": "fill", "count": 60, "radius": R, "mass": M, "temperature": 1e-4, "velocity": [2, 0, 0]}
        self.end(soft([], 20, 1.5e-3, {"stiffness": 1e3, "normal_restitution": 1}, particles=[gas], walls=[],
                      periodic={axis: [0, 0.09] for axis in "xyz"}, stages=[{"duration": 10}, {}]))
        self.assertEqual(self.warnings().count("total energy"), 1)

    def test_a_collision_model_that_gives_energy(self):
        template = (SOURCE / "sdk/templates/collision.c").read_text()
        source = template.replace("@NAME@", "lively").replace("[0, 1]", "[0, 2]")
        folder = build_plugin(self.write("lively.c", source), self.folder / "lively", "lively", "collision")
        config = {**soft([{"position": [0, 0, 1]}], 2, fields=GRAVITY), "plugin_path": [str(folder)],
                  "collisions": {"type": "lively", "restitution": 1.1}}
        self.end(config)
        self.assertRegex(self.warnings(), "by time 2 the total energy has risen.*'lively' gives back more")

        # It loses most of its energy on the floor, and wins a little back on the lid.
        walls = [{**FLOOR, "collisions": {"type": "hard-sphere", "normal_restitution": 0.1}},
                 {**FLOOR, "name": "lid", "origin": [0, 0, 1]}]
        self.end({**config, "particles": balls({"position": [0, 0, 0.5], "velocity": [0, 0, -10]}, radius=R, mass=M),
                  "fields": [], "walls": walls, "duration": 1.5, "integrator": {"type": "leapfrog", "step": 1e-3}})
        self.assertIn("total energy has risen from 0.005 ", self.warnings())

    def test_it_is_silent_where_something_does_work(self):
        falling = [{"position": [0.1, 0.1, 2 * R]}]
        rain = {"type": "inflow", "rate": 50, "radius": R, "mass": M, "region": {"low": [1, 1, 1], "high": [2, 2, 2]}}
        drain = {**FLOOR, "origin": [0, 0, -2], "collisions": {"type": "absorbing"}}
        for changes in ({"walls": [{**FLOOR, "motion": {"velocity": [0, 0, 1]}}]},
                        {"walls": [{**FLOOR, "motion": {"spin": 30}}]},
                        {"walls": [{**FLOOR, "motion": {"velocity": [0, 0, 1], "ramp": 0.1}}]},
                        {"walls": [{**FLOOR, "motion": {"surface_velocity": [3, 0, 0]}}]},
                        {"walls": [{**FLOOR, "motion": {"velocity": [3, 0, 0], "free": {"mass": 1, "force": 10}}}]},
                        {"particles": [rain]},
                        {"particles": balls({"position": [0, 0, -1.9]}, radius=R, mass=M), "walls": [drain]},
                        {"fields": [{"type": "uniform", "acceleration": [9, 0, -1]}], "periodic": {"x": [0, 0.2]}},
                        {"fields": [{"type": "drag", "viscosity": 1, "velocity": [5, 0, 0]}]},
                        {"stages": [{"duration": 0.1},
                                    {"fields": [{"type": "uniform", "acceleration": [0, 0, -90]}]}]}):
            with self.subTest(changes):
                self.end({**soft(falling, 0.3, law={"friction": 0.5}, fields=GRAVITY), **changes})
                self.assertNotIn("total energy", self.warnings())


if __name__ == "__main__":
    unittest.main()
