"""Belts, shaking in any direction, spin about any axis, paths from tables, and the torque on walls."""
import math
import random
import unittest

from building import build_plugin
from harness import SOURCE, ScreeTest, summary, table
from placed import BALLISTIC, FLOOR, INTEGRATORS, position, scene, sphere

GRIP = {"type": "hard-sphere", "tangential_restitution": 0}
ROUGH = {"type": "hard-sphere", "normal_restitution": 0.8, "tangential_restitution": -0.3}
FROZEN = SOURCE / "tests/abi/1"
SHAPES = [
    {"type": "plane", "normal": [0, 0, 1]},
    {"type": "disk", "normal": [0, 0, 1], "radius": 0.8},
    {"type": "rectangle", "normal": [0, 0, 1], "length": 1.5, "width": 1},
    {"type": "ring", "radius": 0.7},
    {"type": "cylinder", "axis": [1, 0, 0], "radius": 0.2, "length": 1.5},
    {"type": "cylinder", "axis": [1, 0, 0], "radius": 0},
    {"type": "mesh", "path": str(SOURCE / "tests/data/cube.obj"), "scale": 0.4},
]


def vector(row, prefix):
    return [row[prefix + axis] for axis in "xyz"]


def cross(a, b):
    return [a[i - 2] * b[i - 1] - a[i - 1] * b[i - 2] for i in range(3)]


def dot(a, b):
    return sum(x * y for x, y in zip(a, b))


def angular_momentum(rows, about):
    def own(row):
        orbit = cross([x - c for x, c in zip(position(row), about)], vector(row, "v"))
        return [row["mass"] * (a + 0.4 * row["radius"] ** 2 * w) for a, w in zip(orbit, vector(row, "w"))]

    return [sum(parts) for parts in zip(*map(own, rows))]


def energy(rows):
    return sum(0.5 * row["mass"] * dot(vector(row, "v"), vector(row, "v")) for row in rows)


def gas(walls, duration, **more):
    source = {"type": "fill", "count": 40, "radius": 0.1, "mass": 2, "temperature": 1,
              "region": {"type": "sphere", "radius": 1.3}}
    return {"particles": [source], "walls": walls, "duration": duration,
            "outputs": [{"type": "csv", "every": duration}], **more}


class MotionTest(ScreeTest):
    def end(self, config, integrator=BALLISTIC):
        self.out = self.simulate({**config, "integrator": integrator})
        return table(self.out / "final.csv")

    def assert_near(self, found, wanted, within=1e-9):
        self.assertLess(math.dist(found, wanted), within, f"{found} is not {wanted}")

    def refuses(self, config, message, status=2):
        self.simulate(config, status=status)
        self.assertRegex(self.last.stderr, message)


class Belts(MotionTest):
    def test_only_the_tangential_part_is_felt_and_it_ramps(self):
        for integrator in INTEGRATORS:
            for ramp, level in ((0, 1), (8, 0.25)):
                belt = {**FLOOR, "motion": {"surface_velocity": [1, 0, 5], "ramp": ramp}}
                ball, = self.end(scene([sphere(0, 0, 2.1, vz=-1)], [belt], 3, GRIP, gravity=0), integrator)
                self.assert_near([ball[key] for key in ("vx", "wy", "vz", "z")],
                                 [level * 2 / 7, -level * 50 / 7, 1, 1.1])

    def test_a_short_belt_stays_put(self):
        belt = {"type": "rectangle", "normal": [0, 0, 1], "length": 1, "width": 1,
                "motion": {"surface_velocity": [1, 0, 0]}}
        ball, = self.end(scene([sphere(0, 0, 2.1, vz=-1)], [belt], 3, GRIP, gravity=0))
        self.assertAlmostEqual(ball["vx"], 2 / 7, places=12)
        self.refuses(scene([sphere(0, 0, 0.1, stuck="rectangle")], [belt], 1), "would ride off")
        self.refuses({"walls": [{**belt, "collisions": {"type": "sticky"}}], "duration": 1}, "would ride off")

    def test_a_plane_carries_what_sticks_through_stages(self):
        belt = {**FLOOR, "collisions": {"type": "sticky"}, "motion": {"surface_velocity": [2, 0, 9], "ramp": 2}}
        stages = [{"duration": 3},
                  {"duration": 1, "walls": [{"name": "floor", "motion": {"surface_velocity": [0, 3, 0]}}]},
                  {"duration": 1, "walls": [{"name": "floor", "remove": True}]}]
        ball, = self.end({**scene([sphere(0, 0, 1.1, vz=-1)], [belt], 5, gravity=0), "stages": stages})
        self.assert_near([*position(ball), *vector(ball, "v")], [1.5 + 2, 6, 0.1, 0, 3, 0])


class Shaking(MotionTest):
    def test_sideways(self):
        shake = {"amplitude": 0.1, "angular_frequency": 3, "direction": [2, 0, 0]}
        rows = [sphere(0, 0, 0.1, stuck="floor"), sphere(5, 0, 0.6, vz=-1)]
        rider, ball = self.end(scene(rows, [{**FLOOR, "motion": {"oscillation": shake}}], 1, GRIP, gravity=0))
        self.assert_near([*position(rider), rider["vx"]], [0.1 * math.sin(3), 0, 0.1, 0.3 * math.cos(3)])
        self.assertAlmostEqual(ball["vx"], 2 / 7 * 0.3 * math.cos(1.5), delta=5e-4)


class Spinning(MotionTest):
    def test_a_stirrer_carries_and_releases(self):
        rod = {"name": "rod", "type": "cylinder", "axis": [1, 0, 0], "radius": 0, "length": 1, "origin": [2, 0, 0],
               "motion": {"spin": 1, "axis": [0, 0, 1], "center": [0, 0, 0]}}
        stages = [{"duration": 0.4}, {"duration": 0.6, "walls": [{"name": "rod", "radius": 0}]},
                  {"duration": 2, "walls": [{"name": "rod", "remove": True}]}]
        config = {**scene([sphere(2, 0, 0.1, stuck="rod")], [rod], 3, gravity=0), "stages": stages,
                  "outputs": [{"type": "walls", "every": 0.8}]}
        cos, sin = math.cos(1), math.sin(1)
        for integrator in INTEGRATORS:
            ball, = self.end(config, integrator)
            self.assert_near([*position(ball), *vector(ball, "w")],
                             [2 * cos - 4 * sin, 2 * sin + 4 * cos, 0.1, 0, 0, 1])
            seen = table(self.out / "walls.csv")[1]
            along = [math.cos(0.8), math.sin(0.8), 0]
            self.assert_near([*position(seen), *vector(seen, "n"), *vector(seen, "v")],
                             [2 * part for part in along] + along + cross([0, 0, 2], along))

    def test_a_tumbling_plane_bats_a_ball(self):
        plane = {"type": "plane", "normal": [0, 1, 0], "origin": [9, 0, 0],
                 "motion": {"spin": 2, "axis": [0, 0, 1], "center": [0, 0, 0]}}
        angle = math.pi / 4 - math.asin(0.1 / math.sqrt(2))
        flight = 4 * math.sqrt(2 - 0.01) * (0.5 - angle / 2)
        for integrator in INTEGRATORS:
            ball, = self.end(scene([sphere(1, 1, 0)], [plane], 0.5, gravity=0), integrator)
            self.assert_near(position(ball), [1 - flight * math.sin(angle), 1 + flight * math.cos(angle), 0])

    def test_any_tumbling_shape_keeps_the_jacobi_integral(self):
        """Smooth elastic walls that turn steadily keep the energy less spin times angular momentum."""
        for seed, shape in enumerate(SHAPES):
            with self.subTest(shape["type"]):
                rng = random.Random(seed)
                spin, center = ([rng.uniform(-size, size) for _ in range(3)] for size in (1, 0.3))
                motion = {"spin": math.hypot(*spin), "axis": spin, "center": center}
                shell = {"type": "sphere", "radius": 1.5, "motion": motion}
                end = self.end(gas([{**shape, "motion": motion}, shell], 4, seed=seed))
                start = table(self.out / "frames/000000.csv")
                self.assertGreater(summary(self.out)["walls"][0]["collisions"], 3)
                self.assertLess(summary(self.out)["max_overlap"], 1e-9)
                self.assertGreater(abs(energy(end) - energy(start)), 1e-3)
                self.assertAlmostEqual(*(energy(rows) - dot(spin, angular_momentum(rows, center))
                                         for rows in (start, end)), delta=1e-8)

    def test_a_tipped_wall_stays_tipped_and_shakes_along_its_new_normal(self):
        tipping = {**FLOOR, "motion": {"spin": math.pi / 2, "axis": [0, 1, 0]}}
        shake = {"oscillation": {"amplitude": 0.25, "angular_frequency": math.pi / 2}, "spin": math.pi / 2}
        stages = [{"duration": 1}, {"duration": 1, "walls": [{"name": "floor", "motion": shake}]},
                  {"duration": 2, "walls": [{"name": "floor", "motion": {}}],
                   "particles": [{"type": "list", "rows": [sphere(1.35, 5, 0, vx=-1)]}]}]
        rider, ball = self.end({**scene([sphere(1, 0, 0.1, stuck="floor")], [tipping], 4, gravity=0), "stages": stages})
        self.assert_near([*position(rider), *position(ball)], [0.35, 1, 0, 1.35, 5, 0])

    def test_pictures_follow(self):
        plate = {**SHAPES[2], "origin": [2, 0, 0],
                 "motion": {"spin": math.pi / 2, "axis": [0, -1, 0], "center": [0, 0, 0]}}
        still = {**SHAPES[2], "origin": [0, 0, 2], "normal": [-1, 0, 0], "along": [0, 0, 1]}
        camera = {"type": "povray", "from": 1, "every": 1}
        meshes = []
        for wall in (plate, still):
            self.end({**scene([sphere(0, 5, 0)], [wall], 1, gravity=0), "outputs": [camera]})
            lines = next(self.out.glob("frames/*.pov")).read_text().splitlines()
            corners = [line.translate(str.maketrans("<>{},", "     ")).split()[1:]
                       for line in lines if "triangle" in line]
            meshes.append([float(word) for corner in corners for word in corner])
        self.assertEqual(len(meshes[0]), 18)
        self.assert_near(*meshes, within=1e-5)

    def test_periodic_boxes(self):
        box = {"periodic": {"x": [0, 4]}}
        arm = {"type": "sphere", "radius": 0.2, "origin": [0.5, 0, 0],
               "motion": {"spin": 1, "axis": [0, 0, 1], "center": [0, 0, 0]}}
        ball, = self.end({**scene([sphere(3.5, 0, 0)], [arm], 3, gravity=0), **box})
        self.assertAlmostEqual(math.hypot(*vector(ball, "v")), math.sqrt(1 - 0.3 ** 2))
        self.refuses({"walls": [{**arm, "origin": [0, 5, 0]}], "duration": 1, **box}, "span at most two periods")
        self.refuses({"walls": [{**FLOOR, "motion": {"spin": 1, "axis": [0, 1, 0]}}], "duration": 1, **box},
                     "does not fit")
        self.end({**scene([sphere(1, 0, 5)], [{**FLOOR, "motion": {"spin": 1, "axis": [1, 0, 0]}}], 1), **box})


class Tables(MotionTest):
    def config(self, text, duration, **more):
        self.write("path.csv", text)
        wall = {**FLOOR, "motion": {"table": {"path": "path.csv", "scale": 0.5}, **more}}
        return scene([sphere(1, 0, 0.1, stuck="floor"), sphere(9, 0, 0.6)], [wall], duration, gravity=0)

    def test_a_wall_follows_and_then_holds(self):
        texts = ["time,z,angle\n1,0,0\n3,2,1\n", '\ufeff"T";"Angle";"Z"\r\n1;0;0\r\n\r\n3,0;1;2,0;\r\n',
                 "# a quake\n# t z angle\n1 0 0\n3e0\t2  1"]
        for text, integrator in zip(texts, INTEGRATORS * 2):
            for time, share, rate in ((0.5, 0, 0), (2.5, 0.75, 0.5), (4, 1, 0)):
                rider, ball = self.end(self.config(text, time), integrator)
                self.assert_near([*position(rider), rider["vz"], rider["wz"]],
                                 [math.cos(share), math.sin(share), 0.1 + share, rate, rate])
            self.assert_near([ball["z"], ball["vz"]], [2.6, 1])

    def test_a_ramp_scales_it(self):
        rider, _ = self.end(self.config("t,x\n0,0\n4,8\n", 1, ramp=2))
        self.assert_near([rider["x"], rider["vx"]], [1.5, 1])

    def test_a_sampled_sine_acts_as_the_oscillation(self):
        text = "time,z\n" + "".join(f"{i / 100},{2 * math.sin(i / 100)}\n" for i in range(201))
        _, ball = self.end(self.config(text, 2))
        self.assertAlmostEqual(ball["vz"], math.sqrt(3), delta=0.01)

    def test_errors_name_the_line(self):
        for text, message in (("0,0\n1,1\n", ":1: the first row"), ("time,ax\n0,0\n1,1\n", ":1: .*'ax'"),
                              ("x,y\n0,0\n", ":1: the first row"), ("t,x,x\n", ":1: .*'x'"),
                              ("t,x\n0,0\n1,nan\n", ":3: x must be"), ("t,x\n0,0\n1\n", ":3: x is missing"),
                              ("t,x\n0,0\n1,1,5\n", ":3: .*more cells"), ("t,x\n1,0\n\n1,1\n", ":4: times must rise"),
                              ("t;x\n0;0,5\n1;1.000\n", ":3: .*decimal comma"), ("t,x\n0,0\n", ":2: .*two rows"),
                              ("t,x\n0,0\n#REF!,1\n2,0\n", ":3: time must be"),
                              ("", ": .*two rows"), ("t,x\n0,0\n1e-300,1e300\n", ": .*too fast")):
            self.refuses(self.config(text, 1), "path.csv" + message)

    def test_it_is_an_input(self):
        config = self.write("quake.yaml", self.config("t,z\n0,0\n2,1\n", 1))
        self.scree("run", config, "--out", "out")
        self.write("path.csv", "t,z\n0,0\n2,2\n")
        self.assertIn("path.csv", self.scree("run", config, "--out", "out", "--resume", status=2).stderr)
        kept = self.write("there/final.csv", "t,z\n0,0\n2,1\n")
        self.scree("run", config, "--out", "there", "--force", "--set", f"walls.floor.motion.table.path={kept}",
                   status=2)
        self.assertEqual(kept.read_text(), "t,z\n0,0\n2,1\n")


class Strangers(MotionTest):
    """A binary of release 1: a floor that its `move` puts 1 lower, and whose `resolve` makes it a belt of speed 7."""

    def test_its_own_callbacks_get_every_motion(self):
        build_plugin(FROZEN / "optional.c", self.folder / "wall", "optional", "wall", FROZEN)
        self.write("path.csv", "t,y\n0,0\n4,8\n")

        def end(motion, *rows):
            config = scene(list(rows), [{"type": "optional", "motion": motion}], 2.5, GRIP, gravity=2)
            return self.end({**config, "plugin_path": ["wall"]})

        shake = {"amplitude": 0.1, "angular_frequency": 3, "direction": [1, 0, 0]}
        rider, ball = end({"oscillation": shake, "table": {"path": "path.csv"}, "surface_velocity": [0, 5, 0]},
                          sphere(50, 0, -0.9, stuck="optional"), sphere(0, 0, 3.1))
        self.assert_near(position(rider), [50 + 0.1 * math.sin(7.5), 7 * 2.5, -0.9])
        self.assert_near(vector(ball, "v"), [2 + 2 / 7 * 0.3 * math.cos(6), 2, 3], within=1e-3)

        # It has turned by 0.5 when the ball lands, a distance `along` from the axis.
        cos, sin = math.cos(0.5), math.sin(0.5)
        ball, = end({"spin": 0.25, "axis": [1, 0, 0]}, sphere(0, 0, 3 + 0.1 / cos))
        along = 0.1 / cos * sin
        self.assertAlmostEqual(ball["vx"], 2, places=9)
        self.assertAlmostEqual(-sin * ball["vy"] + cos * (ball["vz"] + 1), 4 * cos + 0.5 * along, places=9)


class Torque(MotionTest):
    def test_it_balances_the_particles_angular_momentum(self):
        center = [0.2, -0.1, 0]
        motion = {"spin": 1, "axis": [1, 2, 3], "center": center}
        walls = [{**SHAPES[1], "name": "disk", "motion": motion},
                 {"name": "shell", "type": "sphere", "radius": 1.5,
                  "motion": {**motion, "surface_velocity": [1, 0, 0]}}]
        config = gas(walls, 3, collisions=ROUGH)
        config["particles"].insert(0, {"type": "list", "rows": [sphere(0.4, 0, 0.3, radius=0.3, stuck="disk")]})
        config["outputs"].append({"type": "forces", "every": 3, "torque": True, "settle": 0})
        for integrator in INTEGRATORS:
            end = self.end(config, integrator)[1:]
            start = table(self.out / "frames/000000.csv")[1:]
            rows = table(self.out / "forces.csv")
            self.assert_near([3 * sum(row["t" + axis] for row in rows) for axis in "xyz"],
                             [a - b for a, b in zip(angular_momentum(start, center), angular_momentum(end, center))])
            self.assertGreater(min(row["torque"] for row in rows), 0.1)
            self.assertAlmostEqual(summary(self.out)["measurements"]["forces"]["disk_ty"], rows[0]["ty"])

    def test_what_sticks_or_is_absorbed_gives_up_its_spin(self):
        for kind in ("sticky", "absorbing"):
            ball = sphere(6, 0, 0.6, vx=6, vz=-1, spin=[0, 0, 50])
            config = scene([ball], [{**FLOOR, "collisions": {"type": kind}}], 1, gravity=0)
            self.end({**config, "periodic": {"x": [0, 7]}, "outputs": [{"type": "forces", "every": 1, "torque": True}]})
            self.assert_near(vector(table(self.out / "forces.csv")[0], "t"), [0, 2 + 0.6, 0.2])


if __name__ == "__main__":
    unittest.main()
