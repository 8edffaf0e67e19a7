"""What `scree report` gathers into its page. tests/browser checks what the page makes of it."""
import base64
import json
import re
import struct
import unittest

from harness import ScreeTest
from scenes import AWKWARD, BOUNCER, FLOOR, scene


def particles(frame):
    return list(struct.iter_unpack("<6f", base64.b64decode(frame["particles"])))


class Report(ScreeTest):
    def report(self, *folders):
        path = folders[0] / "report.html"
        self.assertIn(str(path), self.scree("report", *folders).stdout)
        self.page = path.read_text(encoding="utf-8")
        return json.loads(re.search(r'id="runs">(.*?)</script>', self.page, re.DOTALL)[1])

    def test_frames_pictures_and_tables(self):
        outputs = [{"type": "csv", "every": 0.25, "gzip": True}, {"type": "log", "every": 0.25},
                   {"type": "povray", "every": 0.1},
                   {"type": "png", "every": 0.5, "width": 16, "height": 16, "folder": "a/b"}]
        out = self.simulate(scene([BOUNCER], outputs, 0.5))
        (run,) = self.report(out)
        pictures, frames, final = run["films"]
        self.assertEqual(base64.b64decode(pictures["frames"][1]["image"].split(",")[1]),
                         (out / "a/b/000001.png").read_bytes())
        self.assertEqual([particles(frame)[0][2:] for frame in frames["frames"] + final["frames"]],
                         [struct.unpack("4f", struct.pack("4f", -t * t, 0.1, 3, 2 * t))
                          for t in (0, 0.25, 0.5, 0.5)])
        tables = {table["name"]: table["text"] for table in run["tables"]}
        self.assertEqual(tables["log.csv"], (out / "log.csv").read_text())
        self.assertIn('\n0.5,"a/b/000001.png"\n', tables["frame-times.csv"])
        self.assertEqual(json.loads(run["plots"][0])[0]["table"], "log.csv")
        self.assertEqual(run["config"], (out / "config.yaml").read_text())

    def test_text_stays_text(self):
        outputs = [{"type": "forces", "name": AWKWARD}]
        (run,) = self.report(self.simulate(scene([BOUNCER], outputs, 2, walls=[{**FLOOR, "name": AWKWARD}])))
        self.assertIn(AWKWARD, run["settings"])
        self.assertEqual(json.loads(run["plots"][0])[0]["output"], AWKWARD)
        self.assertNotIn('<b id=', self.page)

    def test_a_long_large_run_is_thinned(self):
        out = self.simulate(scene([BOUNCER], [], 1))
        rows = "".join(f"{time},{kind},0.123456789012345\n" for time in range(200001) for kind in "ab")
        self.write(out / "long.csv", "time,kind,value\n" + rows + "200001,a,0.1")
        frame = self.write(out / "frames/000000.csv",
                           "x,y,z,radius,mass\n" + "".join(f"{i},0,0,0.1,1\n" for i in range(50000)))
        for index in range(1, 300):
            frame.with_name(f"{index:06}.csv").symlink_to(frame)
        (run,) = self.report(out)
        self.assertLess(len(self.page), 16e6)
        lines = next(table for table in run["tables"] if table["name"] == "long.csv")["text"].split()
        self.assertEqual([line.split(",")[1] for line in lines[1:]], ["a", "b"] * (len(lines) // 2))
        self.assertEqual([lines[i].split(",")[0] for i in (0, 1, -1)], ["time", "0", "200000"])
        frames = run["films"][0]["frames"]
        self.assertEqual([frames[i]["file"] for i in (0, -1)], ["frames/000000.csv", "frames/000299.csv"])
        places = [particle[0] for particle in particles(frames[0])]
        self.assertAlmostEqual(sum(places) / len(places), 25000, delta=500)

    def test_a_killed_run_with_a_torn_frame(self):
        out = self.simulate(scene([BOUNCER], [{"type": "csv", "every": 0.5}], 1))
        (out / "summary.json").unlink()
        (out / "final.csv").unlink()
        torn = out / "frames/000002.csv"
        torn.write_bytes(torn.read_bytes()[:-20])
        (run,) = self.report(out)
        self.assertIsNone(run["summary"])
        self.assertEqual(["error" in frame for frame in run["films"][0]["frames"]], [False, False, True])

    def test_no_input_of_the_run_is_replaced(self):
        grains = self.write("in/grains.csv", "x,y,z,radius,mass\n0,0,1,0.1,1\n")
        config = self.write("in/run.yaml", scene([], [], 0, particles=[{"type": "file", "path": "grains.csv"}]))
        out = self.simulate(config)
        (self.folder / "link").symlink_to(grains)
        before = grains.read_bytes(), config.read_bytes()
        for target in "in/run.yaml", grains, "link":
            self.assertIn("an input of the run", self.scree("report", out, "--out", target, "--force", status=2).stderr)
        (out / ".scree-files").unlink()
        self.scree("report", out, "--out", grains, "--force", status=2)
        self.assertEqual((grains.read_bytes(), config.read_bytes()), before)

    def test_what_cannot_be_done_is_named(self):
        out = self.simulate(scene([BOUNCER], [], 1))
        self.assertIn("nowhere: No such file", self.scree("report", out, "nowhere", status=2).stderr)
        self.assertIn("not a run's folder", self.scree("report", ".", status=2).stderr)
        self.assertFalse((out / "report.html").exists())
        self.assertIn("cannot write no/r.html", self.scree("report", out, "--out", "no/r.html", status=1).stderr)


if __name__ == "__main__":
    unittest.main()
