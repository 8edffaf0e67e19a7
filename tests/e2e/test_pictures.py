"""The png output, beside the geometry of a pinhole camera."""
import math
import shutil
import unittest

from building import build_plugin, shell
from harness import SOURCE, ScreeTest
from pictures import CAMERA, Picture, bluish, inked, reddish
from scenes import ball, scene


def screen(y, **more):
    return {"type": "disk", "origin": [0, y, 0], "normal": [0, 1, 0], "radius": 2,
            "color": [1, 0, 0], **more}


class Pictures(ScreeTest):
    def film(self, rows, walls=(), duration=1, status=0, **png):
        outputs = [{"type": "png", "width": 80, "height": 60, "every": 1, **png}]
        out = self.simulate(scene(rows, outputs, duration, (0, 0, 0), walls=list(walls)), status=status)
        return [Picture(path) for path in sorted(out.glob("frames/*.png"))]

    def test_a_sphere_covers_its_cone_of_tangents(self):
        picture = self.film([ball(0, 0, 0, 2)], camera=CAMERA, background=[1, 0, 0],
                            color_by="none", color=[0, 0, 1], samples=4)[0]
        shares = [1 - red / 255 for (x, y), (red, _, _) in picture.pixels.items()
                  if math.hypot(x - 39.5, y - 29.5) > 18]
        inner = len(picture.pixels) - len(shares)
        self.assertAlmostEqual(inner + sum(shares), math.pi * 100**2 * 4 / 96, delta=3)
        self.assertGreater(sum(0.2 < share < 0.8 for share in shares), 40, "edges are smoothed")

    def test_right_is_x_and_up_is_z_and_the_heavy_are_red(self):
        picture = self.film([ball(2, 0, 1, 0.5), ball(-4, 10, -2, 1, mass=9)], camera=CAMERA)[0]
        self.assertLess(math.dist(picture.middle(bluish), (60, 20)), 0.5)
        self.assertLess(math.dist(picture.middle(reddish), (20, 40)), 0.5)

    def test_the_nearer_sphere_hides_the_further(self):
        rows = [ball(0, 0, 0, 1), ball(0, 3, 0, 1, mass=9)]
        for order in rows, rows[::-1]:
            self.assertEqual(self.film(order, camera=CAMERA)[0].where(reddish), [])

    def test_colour_by_radius_and_by_speed(self):
        rows = [ball(-2, 0, 0, 0.5, velocity=[0, 1e-3, 0]), ball(2, 0, 0, 1)]
        for color_by, red_at in ("radius", 60), ("speed", 20):
            picture = self.film(rows, camera=CAMERA, color_by=color_by)[0]
            self.assertAlmostEqual(picture.middle(reddish)[0], red_at, delta=1)

    def test_walls_hide_tint_or_stand_behind(self):
        def centre(*walls):
            return self.film([ball(0, 0, 0, 1)], walls, camera=CAMERA)[0].pixels[40, 30]

        bare = centre()
        self.assertEqual(centre(screen(2, opacity=0.5), screen(-2, opacity=0)), bare)
        self.assertEqual(centre(screen(-2, opacity=1))[1:], (0, 0))
        self.assertTrue(0.3 * bare[2] < centre(screen(-2, opacity=0.5))[2] < 0.9 * bare[2])

    def test_a_see_through_wall_has_its_area_and_no_seams(self):
        picture = self.film([], [screen(0, opacity=0.5)], camera=CAMERA, samples=1)[0]
        self.assertAlmostEqual(len(picture.where(inked)), math.pi * 20**2, delta=15)
        within = {color for place, color in picture.pixels.items() if math.dist(place, (39.5, 29.5)) < 18}
        self.assertEqual(len(within), 1)

    def test_the_camera_ignores_strays_and_stays_put(self):
        rows = [ball(3 * i, 3 * j, 3 * k, 1) for i in range(4) for j in range(4) for k in range(4)]
        rows.append(ball(1e4, 0, 0, 1, velocity=[1e3, 0, 0]))
        floor = {"type": "plane", "origin": [500, 0, -2], "normal": [0, 0, 1]}
        first, *later = self.film(rows, [floor], duration=2, color_by="none")
        self.assertEqual([picture.pixels == first.pixels for picture in later], [True, True])
        self.assertGreater(len(first.where(reddish)), 500)
        self.assertEqual([(x, y) for x, y in first.where(inked) if x in (0, 79) or y in (0, 59)], [])

    def test_the_camera_widens_when_the_bulk_leaves(self):
        last = self.film([ball(0, 0, 0, 1, velocity=[20, 0, 0])])[-1]
        self.assertGreater(len(last.where(inked)), 10)

    def test_check_draws_an_apparatus_with_no_particles(self):
        tube = {"type": "cylinder", "origin": [0, 0, 0], "axis": [0, 0, 1], "radius": 1e-3}
        self.scree("check", self.write("tube.yaml", scene([], [], 1, walls=[tube])), "--picture", "tube.png")
        picture = Picture(self.folder / "tube.png")
        self.assertGreater(len(picture.where(inked)), 0.1 * 800 * 600)
        self.assertLess(math.dist(picture.middle(inked), (400, 300)), 20)

    def test_a_wall_that_gives_only_its_nearest_point(self):
        folder = build_plugin(SOURCE / "sdk/examples/torus/torus.c", self.folder / "torus", "torus", "wall")
        camera = {**CAMERA, "position": [0, 0, 100], "field_of_view": 2 * math.atan(0.03)}
        out = self.simulate(scene([], [{"type": "png", "width": 60, "height": 60, "every": 2, "camera": camera}], 1,
                                  walls=[{"type": "torus", "radius": 2, "tube": 0.6, "opacity": 1}],
                                  plugin_path=[str(folder)]))
        for place, color in Picture(out / "frames/000000.png").pixels.items():
            off_core = abs(math.dist(place, (29.5, 29.5)) - 20)
            if abs(off_core - 6) > 1:
                self.assertEqual(inked(*color), off_core < 6, place)

    def test_stuck_particles_are_grey(self):
        rows = [ball(-1, -0.5, 0, 0.5, stuck="screen"), ball(1, -2, 0, 0.5)]
        picture = self.film(rows, [screen(0, name="screen", opacity=0)], camera=CAMERA, color_by="stuck")[0]
        self.assertAlmostEqual(picture.middle(reddish)[0], 52.5, delta=0.5)
        grey = picture.pixels[29, 30]
        self.assertTrue(inked(*grey) and max(grey) - min(grey) < 20, grey)

    def test_colour_by_a_component_and_by_the_start_across_a_resume(self):
        rows = [ball(-2, 0, 1, 0.5, velocity=[4, 0, 0], spin=[0, -1, 0]), ball(2, 0, -1, 0.5, velocity=[-4, 0, 0])]
        for color_by, red_at in ("x", (60, 20)), ("vx", (60, 20)), ("wy", (20, 40)), ("start_x", (20, 40)):
            last = self.film(rows, camera=CAMERA, color_by=color_by)[1]
            self.assertLess(math.dist(last.middle(reddish), red_at), 0.5, color_by)
        self.film(rows, duration=0.7, camera=CAMERA, color_by="start_x")
        self.scree("run", f"run{self.runs}.yaml", "--out", f"out{self.runs}", "--resume", "--set", "duration=1")
        self.assertEqual(Picture(self.folder / f"out{self.runs}/frames/000001.png").pixels, last.pixels)

    def test_a_cut_takes_away_particles_and_walls(self):
        picture = self.film([ball(-2.5, -1, 0, 0.3), ball(2.5, -1, 0, 0.3)], [screen(0, opacity=1)], camera=CAMERA,
                            cut={"normal": [1, 0, 0], "origin": [0, 0, 0]})[0]
        self.assertEqual(max(x for x, _ in picture.where(inked)), 39)
        self.assertAlmostEqual(len(picture.where(reddish)), math.pi * 20**2 / 2, delta=25)
        self.assertAlmostEqual(picture.middle(bluish)[0], 40 - 250 / 9, delta=0.5)

    def test_the_periodic_box_has_its_edges(self):
        outputs = [{"type": "png", "width": 80, "height": 60, "every": 1, "camera": CAMERA}]
        out = self.simulate(scene([], outputs, 0, walls=[], periodic={"x": [-2, 2], "y": [0, 10], "z": [-2, 2]}))
        drawn = Picture(out / "frames/000000.png").where(inked)
        self.assertEqual([x for x, y in drawn if y == 30], [19, 20, 29, 30, 49, 50, 59, 60])

    def test_the_caption_has_a_true_scale_the_colours_and_the_time(self):
        """The scene has 276 rows, so 460 pixels make a unit of x / depth."""
        film = self.film([ball(-1, 0, 0), ball(1, 0, 0, mass=9)], camera=CAMERA, width=320, height=300)
        strips = [{place: color for place, color in picture.pixels.items() if place[1] >= 276} for picture in film]
        self.assertLess(math.dist(film[0].middle(lambda *color: reddish(*color) and max(color) < 150), (206, 140)), 3)
        row = [strips[0][x, 292] for x in range(320)]
        self.assertAlmostEqual(sum(255 - color[0] for color in row[80:175]) / (255 - 38), 46, delta=0.2)
        self.assertEqual((row[179], row[311]), ((51, 107, 204), (204, 43, 51)))
        changed = [x for (x, y), color in strips[0].items() if color != strips[1][x, y]]
        self.assertTrue(changed and max(changed) < 40)

    def test_a_movie(self):
        self.film([ball(0, 0, 0)], duration=2, width=33, gzip=True)
        self.assertIn("install ffmpeg", self.scree("movie", "out1", env={"PATH": "/nowhere"}, status=1).stderr)
        self.assertIn("no 000000.png", self.scree("movie", "out1", "--frames", "other", status=2).stderr)
        self.write("mine.gif", "mine")
        self.assertIn("--force", self.scree("movie", "out1", "--out", "mine.gif", status=2).stderr)
        self.assertEqual(list(self.folder.glob("out1/.scree-*.part")) + list(self.folder.glob("out1/movie*")), [])
        if not shutil.which("ffmpeg"):
            self.skipTest("ffmpeg is not installed")
        self.scree("movie", "out1", "--rate", 2)
        self.assertEqual(shell("ffprobe", "-v", "error", "-show_entries", "stream=width,duration,nb_frames", "-of",
                               "csv=p=0", self.folder / "out1/movie.mp4"), "32,1.500000,3\n")

    def test_bad_settings_are_named(self):
        for png, cause in (({"camera": {"low": [0, 0, 0]}}, "together"),
                           ({"camera": {"up": [0, 0, 0]}}, "zero"),
                           ({"camera": {**CAMERA, "target": CAMERA["position"]}}, "differ"),
                           ({"color_range": [1]}, "low below high"),
                           ({"cut": {"origin": [0, 0, 0]}}, "normal"),
                           ({"width": 320, "height": 200, "caption": {"font": "run1.yaml"}}, "not a font"),
                           ({"width": 16000, "height": 16000}, "too large")):
            self.film([ball(0, 0, 0)], status=2, **png)
            self.assertRegex(self.last.stderr, rf"yaml:\d+: png: .*{cause}")


if __name__ == "__main__":
    unittest.main()
