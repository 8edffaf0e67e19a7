"""The outputs profile, track and mixing, beside closed forms and sums over frames."""
import json
import math
import random
import statistics
import unittest

from harness import SOURCE, ScreeTest, summary, table
from scenes import BOUNCER, RECIPES, ball, scene

GAS = SOURCE / "configs/gas.yaml"
SIDE = 19.11 * 0.6
SMALL_GAS = ["particles.0.cells=6", f"periodic={{x: [0, {SIDE}], y: [0, {SIDE}], z: [0, {SIDE}]}}"]


def bed(outputs, duration, gravity=(0, 0, -1)):
    """Rough, elastic grains of two kinds on a floor."""
    region = {"low": [0, 0, 0.2], "high": [6, 6, 9]}
    return scene([], outputs, duration, gravity, periodic={"x": [0, 6], "y": [0, 6]},
                 particles=[{"type": "fill", "count": 90, "radius": radius, "mass": mass, "material": name,
                             "region": region} for name, radius, mass in (("a", 0.5, 1), ("b", 0.4, 2))],
                 collisions={"type": "hard-sphere", "normal_restitution": 1, "tangential_restitution": -1})


def cap(grain, level):
    """The volume of a sphere below a level."""
    height = min(max(level - grain["z"] + grain["radius"], 0), 2 * grain["radius"])
    return math.pi * height**2 * (grain["radius"] - height / 3)


def still(rows, outputs, **more):
    return scene(rows, outputs, 0, (0, 0, 0), walls=[], **more)


class Profile(ScreeTest):
    def test_every_shape_of_bin_gives_the_pressure_of_carnahan_and_starling(self):
        shapes = {"slabs": "along: [1, 0, 0], bins: 4", "rings": "around: [0, 1, 0], bins: 2",
                  "shells": "center: [1, 2, 3], range: [2, 5], bins: 2",
                  "grid": "along: [0, 0, -1], bins: 2, second: {along: [0, 1, 0], bins: 2}",
                  "hoops": "around: [0, 0, 1], bins: 1, second: {along: [0, 0, 1], bins: 2}"}
        outputs = ", ".join(f"{{type: profile, name: {name}, settle: 3, {keys}}}" for name, keys in shapes.items())
        out = self.simulate(GAS, *SMALL_GAS, "duration=23", f"outputs=[{outputs}]")
        packing = 864 * math.pi / 6 / SIDE**3
        pressure = 864 / SIDE**3 * (1 + packing + packing**2 - packing**3) / (1 - packing)**3
        self.assertAlmostEqual(summary(out)["measurements"]["slabs"]["pressure"] / pressure, 1, delta=0.012)
        for name in shapes:
            for row in table(out / f"{name}.csv"):
                with self.subTest(name, position=row["position"]):
                    stress = list(row.values())[7:13]
                    self.assertAlmostEqual(row["packing"] / packing, 1, delta=0.03)
                    self.assertAlmostEqual(row["temperature"], 1, delta=0.05)
                    for got, wanted in zip(stress, (1, 1, 1, 0, 0, 0)):
                        self.assertAlmostEqual(got / pressure, wanted, delta=0.06)

    def test_the_stress_carries_the_weight_above_each_depth(self):
        outputs = [{"type": "profile", "name": name, "range": [0.1, 40.1], "bins": 160, "settle": 10, "every": 0.2,
                    **({"material": name} if name != "all" else {})} for name in ("all", "a", "b")]
        out = self.simulate(bed(outputs, 130))
        rows = table(out / "all.csv")
        self.assertEqual(list(rows[0])[:6], ["position", "packing", "vx", "vy", "vz", "temperature"])
        weight = 270 / 36
        self.assertAlmostEqual(sum(row["density"] for row in rows) / 4, weight, 9)
        for i, row in enumerate(rows):
            above = (row["density"] / 2 + sum(higher["density"] for higher in rows[i + 1:])) / 4
            self.assertAlmostEqual(row["szz"], above, delta=0.025 * weight, msg=row["position"])
        for whole, first, second in zip(rows[:16], table(out / "a.csv"), table(out / "b.csv")):
            self.assertAlmostEqual(first["packing"] + second["packing"], whole["packing"], 12)
            self.assertAlmostEqual(first["szz"] + second["szz"], whole["szz"], delta=1e-3 * weight)

    def test_soft_contacts_carry_the_weight_and_the_shear_of_a_tilted_bed(self):
        """It rests on grains that are stuck to the floor, so one sample tells all."""
        outputs = [{"type": "profile", "name": name, "along": [0, 0, 1], "range": [1, 9], "bins": 400, "from": 20,
                    **({"material": name} if name != "all" else {})} for name in ("all", "a", "b")]
        config = {**bed(outputs, 20, (0.1, 0, -1)), "integrator": {"type": "leapfrog", "step": "auto"},
                  "collisions": {"type": "spring-dashpot", "stiffness": 3000, "normal_restitution": 0.4,
                                 "friction": 0.5, "rolling_friction": 0.1}}
        config["particles"].insert(0, {"type": "fill", "count": 12, "radius": 0.5, "mass": 9, "stuck": "floor",
                                       "region": {"low": [0, 0, 0], "high": [6, 6, 1.5]}})
        out = self.simulate(config)
        grains = [grain for grain in table(out / "final.csv") if not grain["stuck"]]
        rows = table(out / "all.csv")
        for row, first, second in zip(rows, table(out / "a.csv"), table(out / "b.csv")):
            above = sum(g["mass"] * min(max((g["z"] - row["position"]) / 0.02 + 0.5, 0), 1) for g in grains) / 36
            self.assertAlmostEqual(row["szz"], above, delta=0.05, msg=row["position"])
            self.assertAlmostEqual(first["szz"] + second["szz"], row["szz"], delta=1e-3)
        lever = sum(g["mass"] * max(g["z"] - 1, 0) for g in grains) / 36
        self.assertAlmostEqual(sum(row["sxz"] for row in rows) * 0.02 / lever, -0.1, delta=0.015)
        short = ["duration=1.5", "outputs=[{type: profile, every: 0.5}]"]
        self.assertEqual(*((self.simulate(config, *short, ranks=n) / "profile.csv").read_bytes() for n in (1, 2)))

    def test_one_bouncing_ball(self):
        """Below its centre's lowest place, all the stress is in the arm to the floor."""
        profile = {"type": "profile", "range": [0, 0.09], "bins": 3, "area": 2, "settle": 0}
        for row in table(self.simulate(scene([BOUNCER], [profile], 4)) / "profile.csv"):
            self.assertAlmostEqual(row["szz"], 3 * 2 / 2, delta=0.01)
            self.assertEqual((row["density"], row["temperature"], row["sxx"]), (0, "", 0))

    def test_the_later_half_is_the_sum_over_its_frames(self):
        out = self.simulate(bed([{"type": "profile", "range": [0, 12], "bins": 3, "every": 0.25},
                                 {"type": "csv", "every": 0.25}], 5))
        start = summary(out)["measurements"]["profile"]["averaged_from"]
        self.assertTrue(2 <= start <= 2.5)
        frames = [table(out / row["file"]) for row in table(out / "frame-times.csv") if row["time"] >= start]
        for i, row in enumerate(table(out / "profile.csv")):
            grains = [grain for frame in frames for grain in frame if grain["z"] // 4 == i]
            mean = {key: sum(g["mass"] * g[key] for g in grains) / sum(g["mass"] for g in grains)
                    for key in ("vx", "vy", "vz")}
            heat = sum(g["mass"] * (g[key] - mean[key])**2 for g in grains for key in mean) / 3 / len(grains)
            packing = sum(cap(g, 4 * i + 4) - cap(g, 4 * i) for frame in frames for g in frame) / len(frames) / 144
            for key, value in {**mean, "temperature": heat, "packing": packing, "position": 4 * i + 2}.items():
                self.assertAlmostEqual(row[key], value, 11, key)

    def test_the_same_bytes_on_any_ranks_and_after_a_resume(self):
        config = bed([{"type": "profile", "every": 0.5}, {"type": "track", "ids": [7, 3], "every": 0.5},
                      {"type": "mixing", "every": 0.5}], 12)
        alone = self.simulate(config)
        shared = self.simulate(config, "duration=7.3", "engine={halo: 0.1, window: 3}", ranks=3)
        self.assertGreater(summary(shared)["engine"]["rollbacks"], 0)
        self.scree("run", "run2.yaml", "--out", shared, "--resume")
        for name in "profile.csv", "track.csv", "mixing.csv", "final.csv":
            self.assertEqual((alone / name).read_bytes(), (shared / name).read_bytes(), name)
        self.assertEqual(summary(alone)["measurements"], summary(shared)["measurements"])
        self.assertEqual(table(alone / "final.csv"), table(self.simulate(config, "outputs=[]") / "final.csv"))

    def test_a_turning_ring_is_cold_and_its_outline_gives_the_section(self):
        turns = [complex(math.cos(k * math.pi / 32), math.sin(k * math.pi / 32)) for k in range(64)]
        rows = [ball(5 + 3 * t.real, 3 * t.imag, 1, velocity=[-2 * t.imag, 2 * t.real, 7]) for t in turns]
        out = self.simulate(still(rows, [{"type": "profile", "bins": 1}, {
            "type": "profile", "name": "rings", "around": [0, 0, 1], "center": [5, 0, 0], "bins": 1}]))
        ring, = table(out / "rings.csv")
        density = 64 / (math.pi * 3.1**2 * 0.2)
        for key, value in {"vr": 0, "vt": 2, "va": 7, "temperature": 0, "density": density}.items():
            self.assertAlmostEqual(ring[key], value, 9, key)
        self.assertAlmostEqual(summary(out)["measurements"]["profile"]["section"], math.pi * 3.1**2, delta=0.03)

    def test_bad_settings_are_named(self):
        for keys, cause in (({"range": [1, 0]}, "low below high"), ({"along": [1, 0, 0], "center": [0, 0, 0]}, "slabs"),
                            ({"along": [1, 0, 0], "second": {"along": [1, 1, 0]}}, "right angles"),
                            ({"around": [1, 0, 0], "area": 1}, "only slabs"), ({"depth": 1}, "only rings"),
                            ({"type": "track", "ids": [0.5]}, "whole number")):
            self.simulate(still([BOUNCER], [{"type": "profile", **keys}]), status=2)
            self.assertRegex(self.last.stderr, rf"yaml:\d+: \w+: .*{cause}")
        self.simulate(bed([{"type": "profile", "along": [1, 0, 1], "settle": 50}], 100), status=1)
        self.assertIn("periodic direction", self.last.stderr)


class Track(ScreeTest):
    def test_a_ball_falls_past_a_level_bed(self):
        rows = [BOUNCER] + [ball(5 + i, 0, 100 + i % 40 * 0.25 + 0.125) for i in range(400)] + [ball(0, 9, 1e4)]
        out = self.simulate(scene(rows, [{"type": "track", "ids": 0, "every": 0.25},
                                         {"type": "track", "name": "given", "ids": [0], "surface": 1}], 0.75))
        surface = summary(out)["measurements"]["track"]["surface"]
        self.assertAlmostEqual(surface, 110, delta=0.25)
        path = table(out / "track.csv")
        self.assertEqual([(row["time"], row["id"]) for row in path], [(k / 4, 0) for k in range(4)])
        for row in path:
            self.assertAlmostEqual(row["depth"], surface - 1 + row["time"]**2, 11)
            self.assertAlmostEqual(row["speed"], 2 * row["time"], 11)
        self.assertAlmostEqual(summary(out)["measurements"]["given"]["deepest_0"], 0.75**2, 11)


class Mixing(ScreeTest):
    def mixing(self, material_at):
        rows = [ball(x + 0.5, y + 0.5, z + 0.5, 0.5, material=material_at(z))
                for x in range(12) for y in range(11) for z in range(12)]
        return table(self.simulate(still(rows, [{"type": "mixing", "of": "top"}])) / "mixing.csv")[0]

    def test_layers_give_0_and_a_shuffle_1(self):
        layers = self.mixing(lambda z: "top" if z >= 9 else "bottom")
        self.assertEqual([round(layers[key], 12) for key in ("index", "separation", "share")], [0, 6, 0.25])
        draw = random.Random(1)
        shuffled = [self.mixing(lambda _: draw.choice(["top", "bottom", "other"]))["index"] for _ in range(4)]
        self.assertAlmostEqual(statistics.mean(shuffled), 1, delta=0.01)

    def test_one_material_has_none(self):
        self.assertEqual(self.mixing(lambda _: "top")["index"], "")


class Recipes(ScreeTest):
    def test_each_gives_the_numbers_for_its_plot(self):
        for name, (settings, title, count) in RECIPES.items():
            out = self.simulate(SOURCE / f"configs/{name}.yaml", *settings, "outputs.png.from=1000")
            plot, = (plot for path in out.glob("*.plots.json") for plot in json.loads(path.read_text())
                     if plot["title"] == title)
            values = [row[plot["lines"].split()[0]] for row in table(out / plot["table"])]
            self.assertEqual([type(value) for value in values[-count:]], [float] * count, name)


if __name__ == "__main__":
    unittest.main()
