"""Self-gravity, the field of a mesh, the rotating frame and drag; bodies and their clumps."""
import json
import math
import random
import re
import unittest

from attraction import arrangements, box_field, box_mesh, direction, exact_pull, rms_error, scaled
from building import build_plugin, manifest
from harness import SOURCE, ScreeTest, summary, table
from meshes import binary_stl, obj

GRAVITY = {"type": "self-gravity", "constant": 1}
STEP = 1e-30
HALF = [1, 2, 0.5]


def vector(row, prefix=""):
    return [row[prefix + k] for k in "xyz"]


def balls(*rows, **common):
    return [{"type": "list", "rows": [{**common, **row} for row in rows]}]


def scene(particles, fields, step, duration, **rest):
    return {"particles": particles, "fields": fields, "integrator": {"type": "leapfrog", "step": step},
            **({} if duration is None else {"duration": duration}), **rest}


class GravityTest(ScreeTest):
    def probe(self, bodies, field, **rest):
        self.write("bodies.csv", "x,y,z,mass\n" + "".join(f"{x},{y},{z},{mass}\n" for (x, y, z), mass in bodies))
        return scene([{"type": "file", "path": "bodies.csv", "radius": 1e-9}], [field], STEP, STEP, **rest)

    def pulls(self, bodies, field, **rest):
        self.out = self.simulate(self.probe(bodies, field, **rest))
        return [scaled(vector(row, "v"), 1 / STEP) for row in table(self.out / "final.csv")]

    def error(self, bodies, field, law=lambda r: r**-2, **rest):
        stride = len(bodies) // 60 + 1
        return rms_error(self.pulls(bodies, field, **rest)[::stride],
                         [exact_pull(bodies, index, law) for index in range(0, len(bodies), stride)])

    def refusal(self, config, status=2):
        self.simulate(config, status=status)
        return self.last.stderr

    def assert_same(self, config, *variants):
        """Each variant is settings, and then a number of ranks."""
        def results(out):
            return [(out / name).read_bytes() for name in ("final.csv", "log.csv")]

        wanted = results(self.simulate(config))
        for *settings, ranks in variants:
            self.assertEqual(results(self.simulate(config, *settings, ranks=ranks)), wanted, (settings, ranks))
        out = self.simulate(config, f"duration={0.537 * config['duration']}", "outputs.0.every=0.013")
        self.scree("run", self.write("on.yaml", config), "--out", out, "--resume", "--set", "outputs.0.every=0.013",
                   ranks=2)
        self.assertEqual(results(out)[0], wanted[0], "resumed")


class SelfGravity(GravityTest):
    def test_the_error_in_any_arrangement(self):
        for name, bodies in arrangements(12).items():
            with self.subTest(name):
                self.assertLess(self.error(bodies, GRAVITY), 1e-3)

    def test_the_tolerance(self):
        bodies = arrangements(12)["ball"]
        self.assertTrue(1e-3 < self.error(bodies, {**GRAVITY, "tolerance": 0.02}) < 0.02)
        self.assertLess(self.error(bodies, {**GRAVITY, "tolerance": 1e-5}), 1e-5)
        self.assertLess(self.error(bodies, {**GRAVITY, "tolerance": 0}), 1e-13)
        self.assertLess(self.error(bodies[:256], GRAVITY), 1e-13)

    def test_softening_and_energy(self):
        for count, within in ((30, 1e-13), (700, 1e-3)):
            bodies = arrangements(9)["any masses"][:count]
            self.assertLess(self.error(bodies, {**GRAVITY, "softening": 0.1}, lambda r: r / math.hypot(r, 0.1)**3),
                            within)
            energy = -sum(m * n / math.hypot(math.dist(a, b), 0.1) for i, (a, m) in enumerate(bodies) for b,
                          n in bodies[:i])
            self.assertAlmostEqual(summary(self.out)["energy"]["initial"] / energy, 1, delta=within / 10)

    def test_many_in_one_place(self):
        bodies, passing = [([0, 0, 0], 1)] * 400 + [([3, 0, 0], 1)], {"type": "transparent"}
        found = self.pulls(bodies, {**GRAVITY, "softening": 4}, collisions=passing)
        self.assertAlmostEqual(found[0][0], 3 / 125)
        self.assertAlmostEqual(found[-1][0], -400 * 3 / 125, 4)
        self.assertIn("soften the field", self.refusal(self.probe(bodies, GRAVITY, collisions=passing), status=1))

    def test_kepler(self):
        speed = math.sqrt(0.5 / 1.5) / 2  # each body's, at the far end of an orbit with a = 1 and e = 0.5
        rows = [{"position": [0.75 * side, 0, 0], "velocity": [0, speed * side, 0]} for side in (1, -1)]
        out = self.simulate(scene(balls(*rows, radius=0.01, mass=0.5), [GRAVITY], 2e-4, math.tau))
        self.assertLess(math.dist(vector(table(out / "final.csv")[0]), [0.75, 0, 0]), 1e-5)
        self.assertAlmostEqual(summary(out)["energy"]["final"], -0.125, 7)
        self.assertEqual((out / "final.csv").read_text().split("\n")[0].split(",")[-1], "stuck")

    def test_the_guard_feels_it(self):
        """The pull is 0.25, so contacts slower than 0.1 are elastic."""
        rows = [{"position": [1.001 * side, 0, 0]} for side in (1, -1)]
        out = self.simulate(scene(balls(*rows, radius=1, mass=1), [GRAVITY], 1e-3, 5,
                                  collisions={"type": "hard-sphere", "normal_restitution": 0.1}))
        collisions = summary(out)["collisions"]
        self.assertTrue(collisions["guarded"] == collisions["pair"] - 1 > 20, collisions)

    def test_the_same_bytes(self):
        """Some stick to a turning wall, some are absorbed, and some enter late."""
        cloud = {"type": "fill", "count": 700, "radius": [0.03, 0.05], "density": 10, "spin": [0, 0, 0.5],
                 "temperature": 1e-4, "region": {"type": "sphere", "radius": 1}, "material": "rock"}
        rain = {"type": "inflow", "rate": 50, "radius": 0.03, "density": 10,
                "region": {"low": [1, 1, 1], "high": [2, 2, 2]}}
        walls = [{"type": "ring", "axis": [0, 0, 1], "radius": 0.5, "collisions": {"type": "sticky"},
                  "motion": {"spin": 1}},
                 {"type": "sphere", "radius": 0.1, "collisions": {"type": "absorbing"}}]
        config = scene([{**cloud, "outside": "sphere"}, rain], [GRAVITY], 0.01, 0.6, walls=walls,
                       collisions={"type": "hard-sphere", "normal_restitution": 0.7},
                       outputs=[{"type": "log", "every": 0.055}])
        walls[1]["name"] = "sphere"
        self.assert_same(config, ("engine.vector=portable", 1), ("engine={halo: 0.1, window: 3}", 2), (3,))

    def test_a_later_stage_turns_it_on_and_off(self):
        rows = [{"position": [side, 0, 0]} for side in (1, -1)]
        config = scene(balls(*rows, radius=0.1, mass=1), [], 1e-3, None)
        config["stages"] = [{"duration": 1}, {"duration": 0.01, "fields": [GRAVITY]}, {"duration": 1, "fields": []}]
        self.assertAlmostEqual(table(self.simulate(config) / "final.csv")[0]["vx"], -0.0025, 6)

    def test_what_cannot_be_resolved_is_warned_of(self):
        """An orbit that grazes these bodies turns by a radian in a unit of time."""
        def warnings(step, field=GRAVITY, x=0, **rest):
            pair = balls({"position": [x + 3, 0, 0]}, {"position": [x - 3, 0, 0]}, radius=2, mass=8)
            return "".join(summary(self.simulate(scene(pair, [field], step, 1, **rest)))["warnings"])

        passing, soft = {"collisions": {"type": "transparent"}}, {"collisions": {**SoftSpheres.LAW, "stiffness": 9}}
        self.assertEqual(warnings(0.09) + warnings(0.5, {**GRAVITY, "softening": 9}, **passing), "")
        self.assertEqual(warnings(0.01, x=-1e9, **soft), "")
        self.assertRegex(warnings(0.11), r"yaml:\d+: leapfrog: the step 0.11 is too long .* Shorten it to 0.03,")
        self.assertIn("Shorten it to 0.015,", warnings(0.11, {"type": "rotating-frame", "spin": [0, 2, 0]}))
        self.assertIn("Give the field a `softening`", warnings(0.01, **passing))
        self.assertIn("are 1e+11 from the origin", warnings(0.01, x=-1e11, **soft))

    def test_periodic_directions_are_refused(self):
        self.assertRegex(self.refusal(self.probe([([1, 1, 1], 1)], GRAVITY, periodic={"x": [0, 9]})),
                         r"yaml:\d+: self-gravity cannot be used with periodic directions: every image")

    def test_a_law_of_ones_own(self):
        source = (SOURCE / "sdk/examples/screened/screened.c").read_text()
        for right, wrong, said in (("(1 + x)", "(2 + x)", "potential's slope"), ("(15 + x", "(5 + x", "rms error"),
                                   ("", "", "ok")):
            folder = build_plugin(self.write("law.c", source.replace(right, wrong)), self.folder / "law", "screened",
                                  "field")
            (folder / "screened.ini").write_text(manifest("screened", "field", "{constant: 2, length: 3}"))
            result = self.scree("plugin", "test", folder, status=int(bool(wrong)))
            self.assertIn(said, result.stdout + result.stderr)
        error = self.error(arrangements(10)["ball"], {"type": "screened", "constant": 2, "length": 0.2},
                           lambda r: 2 * math.exp(-5 * r) * (1 + 5 * r) / r**2, plugin_path=["law"])
        self.assertLess(error, 1e-3)


class SoftSpheres(GravityTest):
    LAW = {"type": "spring-dashpot", "stiffness": 1e5, "normal_restitution": 0.5, "friction": 0.5}

    def test_a_contact_binary(self):
        rows = [{"position": [x, 0, 0]} for x in (0, 0.02)]
        out = self.simulate(scene(balls(*rows, radius=0.01, mass=0.01), [GRAVITY], 2e-5, 0.1, collisions=self.LAW))
        a, b = table(out / "final.csv")
        self.assertAlmostEqual((0.02 - b["x"] + a["x"]) * 1e5, 0.25, delta=1e-3)

    def test_rarer_evaluations_are_of_second_order(self):
        rows = [{"position": [0.5 * side, 0, 0], "velocity": [0, 0.5 * side, 0]} for side in (1, -1)]
        config = scene(balls(*rows, radius=0.1, mass=0.5), [GRAVITY], 2e-4, math.tau, collisions=self.LAW)
        each, six, some, few, auto = (
            math.dist(vector(table(self.simulate(config, f"fields.0.every={every}") / "final.csv")[0]), [0.5, 0, 0])
            for every in (1, 6, 50, 100, "auto"))
        self.assertLess(each, 1e-7)
        self.assertAlmostEqual(few / some, 4, delta=0.1)
        self.assertAlmostEqual(auto / six, 1, delta=0.01)  # 0.03 radians of a grazing orbit are 6.7 steps
        self.assertLess(auto, 1e-5)

    def test_a_rotating_frame_is_as_for_hard_spheres(self):
        fields = [{"type": "rotating-frame", "spin": [0.3, -0.5, 1], "origin": [1, 2, 3]},
                  {"type": "uniform", "acceleration": [0, 1, -1]}]
        config = scene(balls({"position": [1, 0, 0]}, radius=10, mass=1), fields, 0.01, 2)
        hard, soft = (table(self.simulate({**config, **law}) / "final.csv")[0]
                      for law in ({}, {"collisions": {**self.LAW, "stiffness": 1}}))
        self.assertLess(math.dist(vector(hard), vector(soft)), 1e-3)

    def test_a_grain_at_rest_among_the_stars_stays_there(self):
        """For ten turns of the frame. With drag, soft spheres take their general path."""
        grain = balls({"position": [1, 0, 0], "velocity": [0, -1, 0]}, radius=10, mass=1)
        for others in ([], [{"type": "drag", "viscosity": 1e-20}]):
            out = self.simulate(scene(grain, [Frames.TURNING, *others], 0.01, 10 * math.tau,
                                      collisions={**self.LAW, "stiffness": 1}))
            self.assertAlmostEqual(math.hypot(*vector(table(out / "final.csv")[0])), 1, 4)

    def by_default(self, particles, fields, duration, **rest):
        """Elastic, and with no stiffness, step or `every`."""
        out = self.simulate(scene(particles, fields, "auto", duration, collisions={"type": "spring-dashpot"}, **rest))
        return summary(out), table(out / "final.csv")

    def test_elastic_bounces_keep_their_energy(self):
        """Ten times, each with a kinetic energy of 0.25."""
        found, _ = self.by_default(balls({"position": [2, 0, 0]}, {"position": [-2, 0, 0]}, radius=1, mass=1),
                                   [GRAVITY], 105)
        self.assertEqual(found["collisions"]["pair"], 10)
        self.assertAlmostEqual(found["energy"]["final"], -0.25, delta=10 * 0.25 * 1e-3)

    def test_an_eccentric_binary_in_a_turning_frame(self):
        """It starts at rest in the frame, at the far end of an orbit with a = 6 / 1.2."""
        spin, period = math.sqrt(0.8 * 2 / 6**3), math.tau * math.sqrt(5**3 / 2)
        _, (one, _) = self.by_default(balls({"position": [3, 0, 0]}, {"position": [-3, 0, 0]}, radius=1, mass=1),
                                      [GRAVITY, {"type": "rotating-frame", "spin": [0, 0, spin]}], period)
        self.assertLess(math.dist(vector(one), [3 * math.cos(spin * period), -3 * math.sin(spin * period), 0]), 1e-3)

    def test_the_stiffness_foresees_the_fall(self):
        """The pull at the start is weak, balanced, or not yet there."""
        self.write("body.obj", obj(box_mesh([3] * 3)))
        pair = balls({"position": [20, 0, 0]}, {"position": [-20, 0, 0]}, radius=1, mass=1)
        balanced = {"type": "rotating-frame", "spin": [0, 0, math.sqrt(2 / 40**3)]}
        rain = {"type": "inflow", "rate": 20, "radius": 0.5, "mass": 1, "region": {"type": "sphere", "radius": 4}}
        cases = {"from afar": (pair, [GRAVITY], 200, {}),
                 "later": (pair, [], None, {"stages": [{"duration": 1}, {"duration": 200, "fields": [GRAVITY]}]}),
                 "balanced": (pair, [GRAVITY, balanced], None,
                              {"stages": [{"duration": 1}, {"duration": 200, "fields": [GRAVITY]}]}),
                 "an inflow": ([rain], [GRAVITY], 2, {}),
                 "on a body": (balls({"position": [0, 0, 90]}, radius=3, mass=1),
                               [{"type": "polyhedron", "path": "body.obj", "density": 1, "constant": 1}], 70,
                               {"walls": [{"type": "mesh", "path": "body.obj"}]})}
        for name, (particles, fields, duration, rest) in cases.items():
            with self.subTest(name):
                self.assertTrue(1e-3 < self.by_default(particles, fields, duration, **rest)[0]["max_overlap"] < 0.06)

    def test_an_auto_step_heeds_the_pull(self):
        """The law is so soft that only the fall limits the step."""
        rows = [{"position": [side, 0, 0]} for side in (1, -1)]
        config = scene(balls(*rows, radius=0.01, mass=1), [GRAVITY], "auto", (0.5 + math.pi / 4) * 2**0.5,
                       collisions={**self.LAW, "stiffness": 1e-9})
        self.assertAlmostEqual(table(self.simulate(config) / "final.csv")[0]["x"], 0.5, delta=2e-3)

    def test_the_same_bytes(self):
        self.write("body.obj", obj(box_mesh([0.2] * 3, 3)))
        cloud = {"type": "fill", "count": 300, "radius": [0.05, 0.08], "density": 10, "spin": [0, 0, 0.5],
                 "region": {"type": "sphere", "radius": 1}, "outside": "body"}
        rain = {"type": "inflow", "rate": 30, "radius": 0.05, "density": 10,
                "region": {"low": [1] * 3, "high": [2] * 3}}
        fields = [GRAVITY, {"type": "polyhedron", "path": "body.obj", "density": 10, "constant": 1}]
        config = scene([cloud, rain], fields, "auto", 0.15, collisions={**self.LAW, "stiffness": 1e3},
                       walls=[{"name": "body", "type": "mesh", "path": "body.obj"}],
                       outputs=[{"type": "log", "every": 0.055}])
        self.assert_same(config, ("engine.vector=portable", 1), (3,))


class Polyhedron(GravityTest):
    def field(self, triangles, **rest):
        self.write("body.obj", obj(triangles))
        return {"type": "polyhedron", "path": "body.obj", "density": 1, "constant": 1, **rest}

    def test_a_box_is_exact_everywhere(self):
        points = [[0.3, 0.4, 0.51], [1.2, 2.1, 0.7], [0.2, -0.3, 0.1], [9, -7, 5], [0.3, 0.4, 0.5], [1, 0.3, 0.5], HALF]
        found = self.pulls([(point, 1) for point in points], self.field(box_mesh(HALF)))
        self.assertLess(rms_error(found, [box_field(point, HALF)[0] for point in points]), 1e-11)
        self.assertAlmostEqual(summary(self.out)["energy"]["initial"],
                               sum(box_field(point, HALF)[1] for point in points), 10)

    def test_a_fine_mesh_keeps_its_tolerance(self):
        rng = random.Random(2)
        triangles = [rng.sample(corners, 3) for corners in box_mesh(HALF, 16)]
        places = {"on": [[rng.uniform(-1, 1), rng.uniform(-2, 2), 0.5] for _ in range(30)],
                  "in": [[rng.uniform(-half, half) for half in HALF] for _ in range(30)],
                  "out": [scaled(direction(rng), 10 ** rng.uniform(0.4, 2)) for _ in range(30)]}
        points = sum(places.values(), [])
        exact = [box_field(point, HALF) for point in points]
        for tolerance, within in (({}, 1e-4), ({"tolerance": 1e-6}, 1e-6), ({"tolerance": 0}, 1e-8)):
            found = self.pulls([(point, 1) for point in points], self.field(triangles, **tolerance))
            for i, name in enumerate(places):
                self.assertLess(rms_error(found[30 * i:][:30], [pull for pull, _ in exact[30 * i:][:30]]), within, name)
            self.assertAlmostEqual(summary(self.out)["energy"]["initial"] / sum(depth for _, depth in exact), 1,
                                   delta=within)

    def test_from_afar_it_is_its_mass(self):
        self.write("body.stl", binary_stl(box_mesh(HALF, 4)))
        field = {"type": "polyhedron", "path": "body.stl", "scale": 100, "mass": 5e9, "origin": [0, 0, 1e6]}
        for distance in (1e5, 1e10):
            pull, = self.pulls([([0, 0, 1e6 + distance], 1)], field)
            self.assertAlmostEqual(pull[2] * distance**2 / (6.6743e-11 * 5e9), -1, delta=1e-4)

    def test_a_cavity_and_a_second_body(self):
        parts = [(HALF, (0, 0, 0), 1), ([0.2] * 3, (0.5, 0, 0), -1), ([0.3] * 3, (5, 0, 0), 1)]
        point = [0.45, 0.1, 0.05]
        pulls = [scaled(box_field([a - b for a, b in zip(point, at)], half)[0], sign) for half, at, sign in parts]
        found = self.pulls([(point, 1)], self.field([face for half, at, _ in parts for face in box_mesh(half, 1, at)]))
        self.assertLess(rms_error(found, [list(map(sum, zip(*pulls)))]), 1e-11)

    def test_a_wall_that_leaves_its_field_behind_is_warned_of(self):
        for spin in (0, 1):
            wall = {"type": "mesh", "path": "body.obj", "motion": {"spin": spin}}
            self.pulls([([9, 0, 0], 1)], self.field(box_mesh(HALF)), walls=[wall])
            self.assertEqual("add the field `rotating-frame`" in self.last.stderr, bool(spin))

    def test_what_bounds_no_solid_is_refused(self):
        box = box_mesh(HALF)
        flaws = {r"not closed: the edge from \[-1, -?2, -?0.5\] to \[-1, ": box[1:],
                 "more than two faces": box + box[:1],
                 "cuts or touches another": box + box_mesh([0.3] * 3, 1, (1, 0, 0)), "no volume": [box[0], box[0]]}
        for said, triangles in flaws.items():
            self.assertRegex(self.refusal(self.probe([([9, 0, 0], 1)], self.field(triangles, scale=7))),
                             "body.obj: .*" + said)

    def test_a_mesh_that_passes_through_itself_is_refused(self):
        """The middle of a cube's top is pushed down, at last through its bottom; and a rod has no vertex in a cube."""
        def dented(depth):
            return [[(0, 0, depth) if corner == (0, 0, 1) else corner for corner in face]
                    for face in box_mesh([1] * 3, 2)]

        for depth in (-0.999, -1.001):
            self.pulls([([9, 0, 0], 1)], self.field(dented(depth)))
        for triangles, place in ((dented(-1.3), [0, 0, -1.1]),
                                 (box_mesh([1] * 3) + box_mesh([0.05, 0.05, 3], 1, (0.5, 0.2, 0)), [0.5, 0.2, None])):
            said = self.refusal(self.probe([([9, 0, 0], 1)], self.field(triangles, scale=7)))
            found = json.loads(re.search(r"body.obj: .*passes through itself around (\[.*\])", said)[1])
            self.assertLess(max(abs(a - b) for a, b in zip(found, place) if b is not None), 0.1)


class Inflows(GravityTest):
    def test_soft_grains_pull_and_are_pulled_as_soon_as_they_enter(self):
        """The field is not due again before the end. The grains hardly move, so their pulls are constant."""
        rain = {"type": "inflow", "rate": 4, "radius": 0.1, "mass": 2, "region": {"low": [5] * 3, "high": [25] * 3}}
        config = scene([*balls({"position": [0, 0, 0]}, radius=0.1, mass=2), rain],
                       [{**GRAVITY, "constant": 1e-3, "every": 5000}], 1e-3, 1,
                       collisions={"type": "spring-dashpot", "stiffness": 1e3},
                       outputs=[{"type": "csv", "every": 0.05}])
        for ranks in (1, 2):
            frames = [table(path) for path in sorted(self.simulate(config, ranks=ranks).glob("frames/*.csv"))]
            spans = [(early, late) for early, late in zip(frames, frames[1:]) if len(early) == len(late) > 1]
            self.assertGreater(len({len(early) for early, _ in spans}), 2)
            for early, late in spans:
                bodies = [(vector(row), 1e-3 * row["mass"]) for row in early]
                found = [[(b[k] - a[k]) / 0.05 for k in ("vx", "vy", "vz")] for a, b in zip(early, late)]
                self.assertLess(rms_error(found, [exact_pull(bodies, i) for i in range(len(bodies))]), 0.03)


class Frames(GravityTest):
    TURNING = {"type": "rotating-frame", "spin": [0, 0, 1]}

    def test_a_free_particle_at_second_order(self):
        misses = []
        for step in (2e-3, 1e-3):
            out = self.simulate(scene(balls({"position": [1, 0, 0]}, radius=0.1, mass=1), [self.TURNING], step, 3))
            misses.append(math.dist(vector(table(out / "final.csv")[0]),
                                    [math.cos(3) + 3 * math.sin(3), 3 * math.cos(3) - math.sin(3), 0]))
        self.assertLess(misses[1], 2e-5)
        self.assertAlmostEqual(misses[0] / misses[1], 4, delta=0.05)

    def test_a_free_spin_keeps_its_direction_among_the_stars(self):
        """The frame at 1.002 falls within a step. With drag, soft spheres take their general path."""
        ball = balls({"position": [0, 0, 0], "spin": [3, 0, 2]}, radius=100, mass=1)
        soft = {"collisions": {**SoftSpheres.LAW, "stiffness": 1}}
        for law, others in (({}, []), (soft, []), (soft, [{"type": "drag", "viscosity": 1}])):
            out = self.simulate(scene(ball, [self.TURNING, *others], 0.01, 2, outputs=[{"type": "csv", "every": 1.002}],
                                      **law))
            for name, time in (("frames/000001.csv", 1.002), ("final.csv", 2)):
                spin = vector(table(out / name)[0], "w")
                self.assertLess(math.dist(spin, [3 * math.cos(time), -3 * math.sin(time), 2]), 1e-4)
                self.assertAlmostEqual(math.hypot(*spin), 13**0.5, 12)

    def test_a_ball_rolls_in_circles_on_a_turntable(self):
        """Seen from the room it goes round at 2/7 of the table's rate, so here it is half way."""
        ball = balls({"position": [0, 0, 0.1], "velocity": [0.1, 0, 0], "spin": [0, 1, 0]}, radius=0.1, mass=1)
        fields = [self.TURNING, {"type": "uniform", "acceleration": [0, 0, -10]}]
        out = self.simulate(scene(ball, fields, "auto", 3.5 * math.pi, walls=[{"type": "plane", "normal": [0, 0, 1]}],
                                  collisions=SoftSpheres.LAW))
        self.assertLess(math.dist(vector(table(out / "final.csv")[0]), [-0.7, 0, 0.1]), 3e-3)

    def test_two_frames_are_refused(self):
        config = scene(balls({"position": [1, 0, 0]}, radius=0.1, mass=1), [self.TURNING] * 2, 1, 1)
        self.assertRegex(self.refusal(config), r"yaml:\d+: a stage can have only one turning frame")

    def test_jacobis_constant_does_not_drift(self):
        """An eccentric, inclined orbit about a mass that is off the axis, for some 900 turns."""
        ball = balls({"position": [0.4, 0, 0], "velocity": [0, -1.9, 0.3]}, radius=0.01, mass=1)
        out = self.simulate(scene(ball, [self.TURNING, {"type": "point-mass", "gm": 1, "origin": [0.1, 0, 0]}], 0.01,
                                  1000,
                                  outputs=[{"type": "log", "every": 0.5}]))
        totals = [row["total"] for row in table(out / "log.csv")]
        self.assertLess(max(totals) - min(totals), 0.02)
        self.assertAlmostEqual(sum(totals[:500]) / 500, sum(totals[-500:]) / 500,
                               delta=0.05 * (max(totals) - min(totals)))

    def falling(self, drag, step, duration, **ball):
        fields = [{"type": "uniform", "acceleration": [0, 0, -9.81]}, {"type": "drag", "viscosity": 1.8e-5, **drag}]
        return table(self.simulate(scene(balls({"position": [0, 0, 0]}, **ball), fields, step,
                                         duration)) / "final.csv")[0]

    def test_stokes_drag_in_a_wind(self):
        response = 1e-11 / (6 * math.pi * 1.8e-5 * 1e-5)
        for duration in (response, 0.1):
            ball = self.falling({"velocity": [2, 0, 0]}, 1e-4, duration, radius=1e-5, mass=1e-11)
            gained = 1 - math.exp(-duration / response)
            self.assertLess(rms_error([vector(ball, "v")], [[2 * gained, 0, -9.81 * response * gained]]), 1e-4)
            self.assertAlmostEqual(ball["vz"] / (9.81 * response * gained), -1, 3)

    def test_raindrops(self):
        """Gunn and Kinzer (1949) measured these speeds, for drops small enough to stay round."""
        for radius, speed in ((2e-4, 1.62), (5e-4, 4.03)):
            ball = self.falling({"fluid_density": 1.2}, 1e-2, 5, radius=radius, mass=4000 / 3 * math.pi * radius**3)
            self.assertAlmostEqual(-ball["vz"] / speed, 1, delta=0.05)


class Bodies(GravityTest):
    def start(self, *sources, output=None, **rest):
        out = self.simulate({"particles": list(sources), "duration": 0, **rest,
                             "outputs": [{"type": "clumps", **(output or {})}]})
        return table(out / "final.csv"), table(out / "clumps.csv")

    def test_a_spinning_ellipsoid(self):
        axes, spin = [2, 3, 1], [0.1, -0.2, 0.3]
        grains, (clump,) = self.start({"type": "fill", "count": 800, "radius": 0.15, "mass": 2, "spin": spin,
                                       "region": {"type": "ellipsoid", "semi_axes": axes, "origin": [5, 0, 0]}},
                                      output={"gap": 0.6})
        self.assertTrue(all(math.hypot((g["x"] - 5) / 1.85, g["y"] / 2.85, g["z"] / 0.85) <= 1 for g in grains))
        self.assertEqual((clump["particles"], clump["mass"]), (800, 1600))
        self.assertLess(math.dist(vector(clump, "w"), spin) + math.hypot(*vector(clump, "v")), 1e-12)
        self.assertLess(math.dist([clump[k] for k in "abc"], [2.9, 1.9, 0.95]), 0.12)
        self.assertGreater(min(abs(clump["ay"]), abs(clump["cz"])), 0.99)

    def test_a_closed_mesh_with_a_cavity(self):
        self.write("body.obj", obj(box_mesh([1, 1, 1], 3) + box_mesh([0.5] * 3)))
        source = {"type": "fill", "count": 500, "radius": 0.22, "mass": 1,
                  "region": {"type": "mesh", "path": "body.obj", "scale": 2}}
        grains, _ = self.start(source)
        for grain in grains:
            self.assertLessEqual(max(map(abs, vector(grain))), 1.78 + 1e-9)
            self.assertGreaterEqual(math.hypot(*(max(abs(part) - 1, 0) for part in vector(grain))), 0.22 - 1e-9)
        self.write("body.obj", obj(box_mesh([1, 1, 1])[1:]))
        self.assertIn("not closed", self.refusal({"particles": [source], "duration": 0}))

    def test_a_ball_and_a_file_spin(self):
        self.write("two.csv", "x,y,z\n1,0,0\n-1,0,0\n")
        _, (ball, pair) = self.start({"type": "ball", "count": 55, "radius": 1, "mass": 1, "spin": [1, 0, 0],
                                      "jitter": 0},
                                     {"type": "file", "path": "two.csv", "radius": 1, "mass": 1, "offset": [20, 0, 0],
                                      "spin": [0, 0, 2]})
        self.assertLess(math.dist(vector(ball, "w"), [1, 0, 0]) + math.dist(vector(pair, "w"), [0, 0, 2]), 1e-12)
        self.assertLess(math.dist([pair[k] for k in ("a", "b", "c", "vy", "id")], [6**0.5, 1, 1, 0, 55]), 1e-12)

    def test_clumps_against_all_pairs_in_a_periodic_box(self):
        grains, clumps = self.start({"type": "fill", "count": 300, "radius": [0.2, 0.5], "mass": 1},
                                    periodic={k: [0, 8] for k in "xyz"}, output={"gap": 0.2, "most": 1000})

        def touch(a, b):
            return math.hypot(*(math.remainder(a[k] - b[k], 8) for k in "xyz")) < 1.2 * (a["radius"] + b["radius"])

        groups = []
        for a in grains:
            near = [group for group in groups if any(touch(a, b) for b in group)]
            groups = [group for group in groups if group not in near] + [sum(near, [a])]
        self.assertCountEqual([(clump["id"], clump["particles"]) for clump in clumps],
                              [(min(g["id"] for g in group), len(group)) for group in groups if len(group) > 1])
        self.assertTrue(all(clump["a"] < 1.5 for clump in clumps if clump["particles"] == 2))

    def test_bound_clumps_in_a_turning_frame(self):
        """The escape speed is 1. The frame's own speed there is 2."""
        rows = [{"position": [0, 0, 0], "mass": 1}, {"position": [2, 0, 0], "velocity": [0, -1.05, 0]},
                {"position": [-2, 0, 0], "velocity": [0, 0.95, 0]}]
        _, (clump,) = self.start(*balls(*rows, radius=0.1, mass=1e-6), output={"link": "bound"},
                                 fields=[GRAVITY, Frames.TURNING], integrator={"type": "leapfrog", "step": 1})
        self.assertEqual(clump["particles"], 2)
        self.assertGreater(clump["x"], 0)

    def test_softening_lowers_the_escape_speed(self):
        """To 1, from 1.29."""
        rows = [{"position": [0, 0, 0], "mass": 2.5}, {"position": [3, 0, 0], "velocity": [0, 0.95, 0]},
                {"position": [-3, 0, 0], "velocity": [0, 1.05, 0]}]
        _, (clump,) = self.start(*balls(*rows, radius=0.1, mass=1e-6), output={"link": "bound"},
                                 fields=[{**GRAVITY, "softening": 4}], integrator={"type": "leapfrog", "step": 1})
        self.assertEqual(clump["particles"], 2)


if __name__ == "__main__":
    unittest.main()
