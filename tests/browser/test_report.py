"""The report in headless Chromium. A script added to a copy of the page clicks and takes notes."""
import html
import json
import os
import re
import shutil
import subprocess
import unittest
from urllib.request import urlopen
from xml.etree import ElementTree

from harness import SOURCE, ScreeTest, summary, table
from scenes import AWKWARD, BOUNCER, FLOOR, RECIPES, ball, scene

BROWSER = os.environ.get("CHROMIUM") or shutil.which("chromium") or shutil.which("chromium-browser")
FLAGS = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync",
         "--host-resolver-rules=MAP * ~NOTFOUND",
         "--disable-background-networking", "--disable-component-update", "--virtual-time-budget=5000",
         *(["--no-sandbox"] if os.geteuid() == 0 else [])]

WATCH = """<script>
const faults = [];
addEventListener("error", event => faults.push(event.message), true);
addEventListener("securitypolicyviolation", event => faults.push(event.blockedURI));
</script>"""

PROBE = """<script>
const all = (selector, root = document) => [...root.querySelectorAll(selector)];
const texts = (selector, root) => all(selector, root).map(node => node.textContent);
const titled = title => all(".card").find(node => node.firstChild.textContent === title);
const labelled = label => all(`[aria-label="${label}"]`)[0];
const points = title => all(".curve", titled(title)).map(path =>
    [...path.getAttribute("d").matchAll(/[ML](\\S+) ([-\\d.]+)/g)].map(([, x, y]) => [+x, +y]));
const pause = milliseconds => new Promise(resolve => setTimeout(resolve, milliseconds));
function choose(control, value, event) {
    control.value = value;
    control.dispatchEvent(new Event(event));
}
(async () => { %s })().catch(error => faults.push(error.stack)).then(found => {
    all("path, text").filter(node => node.outerHTML.includes("NaN")).forEach(node => faults.push(node.outerHTML));
    document.body.textContent = JSON.stringify({found, faults});
});
</script>"""


class InBrowser(ScreeTest):
    def look(self, folders, script):
        self.assertTrue(BROWSER, "install chromium, or name it in CHROMIUM")
        self.scree("report", *folders, "--out", "page.html")
        page = (self.folder / "page.html").read_text(encoding="utf-8")
        copy = self.write("probe.html", page.replace("</head>", WATCH + "</head>", 1) + PROBE % script)
        dump = subprocess.run(
            [BROWSER, *FLAGS, f"--user-data-dir={self.folder / 'profile'}", "--dump-dom", copy.as_uri()],
            capture_output=True, encoding="utf-8", timeout=120, check=True).stdout
        notes = json.loads(html.unescape(re.search(r"<body>(.*)</body>", dump, re.DOTALL)[1]))
        self.assertEqual(notes["faults"], [])
        return notes["found"]

    def test_the_player_and_the_plots_of_a_falling_ball(self):
        outputs = [{"type": kind, "every": 0.2} for kind in ("png", "csv", "log", "heights", "forces")]
        found = self.look([self.simulate(scene([BOUNCER], outputs, 0.8))], """
            const clock = () => texts(".clock")[0];
            const times = [clock()];
            all(".play")[0].click();
            await pause(150);
            times.push(clock());
            await pause(1000);
            times.push(clock(), texts(".play")[0]);
            await pause(100);
            const width = all("img")[0].naturalWidth;
            choose(labelled("Show"), "frames/*.csv", "change");
            const levels = [0, 4].map(frame => {
                choose(labelled("Frame"), frame, "input");
                const pixels = all("canvas")[0].getContext("2d").getImageData(600, 0, 1, 800).data;
                return pixels.findIndex((value, i) => i & 3 && value > 0) / 4;
            });
            const heights = points("Mean height")[0];
            const curves = [points("Energy").length];
            all("button", titled("Energy"))[0].click();
            curves.push(points("Energy").length);
            return {times, width, levels, heights, curves, titles: texts("h2")};""")
        self.assertEqual(found["times"], ["t = 0.8", "t = 0.2", "t = 0.8", "Play"])
        self.assertEqual((found["width"], found["curves"]), (800, [4, 3]))
        self.assertTrue(0 < found["levels"][0] < 100 < 500 < found["levels"][1], found["levels"])
        drops = [y - found["heights"][0][1] for _, y in found["heights"]]
        for step, drop in enumerate(drops):
            self.assertAlmostEqual(drop / drops[-1], step**2 / 16, delta=0.002)
        self.assertLessEqual({"Collisions", "Force on each wall", "Measurements", "The config as run"},
                             set(found["titles"]))

    def test_slope_against_froude_number(self):
        runs = [self.simulate(SOURCE / "tests/data/drum.yaml", "duration=2e-4", f"walls.drum.motion.spin={spin}",
                              "outputs=[{type: slope, every: 1e-4}]") for spin in (1, 2, 3)]
        found = self.look(runs, """
            choose(labelled("In detail:"), "out3", "change");
            return {froude: points("Slope against Froude number")[0], free: points("Results against settings")[0],
                    fit: points("The bed's surface"), names: texts("h1"),
                    rows: all("tr", titled("Settings that differ, and results")).map(row => texts("td", row))};""")
        for name, share in ("froude", 3 / 8), ("free", 1 / 2):
            first, second, third = (x for x, _ in found[name])
            self.assertAlmostEqual((second - first) / (third - first), share, delta=0.002)
        self.assertEqual(found["rows"][2], ["walls.drum.motion.spin", "1", "2", "3"])
        degrees = next(row for row in found["rows"][1:] if row[0] == "slope.degrees")
        self.assertAlmostEqual(float(degrees[3].split()[0]), summary(runs[2])["measurements"]["slope"]["degrees"], 3)
        self.assertEqual([len(curve) for curve in found["fit"]], [9, 9])
        self.assertEqual(found["names"], ["3 runs compared", "out3complete"])

    def test_a_sweep_opens_on_what_differs_beyond_its_noise(self):
        """The mean velocity is noise about 0, and so changes by more than its own size."""
        self.scree("sweep", SOURCE / "configs/gas.yaml", "--out", "s", "--vary", "seed=1,2", "--set", "duration=4",
                   "--vary", "particles.0.temperature=1,1.5,2", "--set", "particles.0.cells=4",
                   "--vary", "collisions.elastic_below=0,0.001", "--set", "outputs=[{type: profile, bins: 1}]")
        found = self.look(["s"], """
            const first = [labelled("Plot").value, labelled("against").value, texts(".verdict")[0]];
            const curves = points("Results against settings").map(curve => curve.length);
            choose(labelled("against"), "collisions.elastic_below", "change");
            return [first, curves, texts(".verdict")[0], texts("h1")[0]];""")
        self.assertIn(found[0][0], ("profile.temperature", "profile.pressure"))
        self.assertEqual(found[0][1], "particles.0.temperature")
        self.assertNotIn("chance", found[0][2])
        self.assertEqual(found[1], [6, 6])
        self.assertIn("may be chance", found[2])
        self.assertEqual(found[3], "12 runs compared")

    def test_a_plot_and_a_map_download_with_their_data(self):
        grid = {"type": "profile", "along": [1, 0, 0], "range": [0, 4], "bins": 4,
                "second": {"along": [0, 0, 1], "range": [0, 9], "bins": 3}}
        rows = [ball(0.5, 0, 1.5, velocity=[0, 1, 0]), ball(3.5, 0, 8, velocity=[0, 3, 0])]
        out = self.simulate(scene(rows, [{"type": "track", "ids": [0, 1], "every": 0.1}, grid], 0.3))
        found = self.look([out], """
            choose(labelled("Colour by"), "vy", "change");
            const cells = all(".cell").map(cell => [+cell.getAttribute("x"), +cell.getAttribute("y"),
                                                    cell.getAttribute("fill")]);
            const files = {};
            for (const title of ["Speed", "Map"]) {
                for (const button of all(".downloads button", titled(title))) {
                    const link = await new Promise(resolve => {
                        HTMLAnchorElement.prototype.click = function () { resolve(this); };
                        button.click();
                    });
                    files[link.download] = link.href;
                }
            }
            return {cells, files};""")
        (left, low, slow), (right, high, fast) = found["cells"]
        self.assertTrue(left < right and high < low)
        self.assertEqual((slow, fast), ("rgb(51,107,204)", "rgb(204,43,51)"))
        files = {name: self.write(name, urlopen(link).read()) for name, link in found["files"].items()}
        self.assertEqual([(row["time"], row["speed"]) for row in table(files["Speed.csv"]) if row["curve"] == "id 1"],
                         [(row["time"], row["speed"]) for row in table(out / "track.csv") if row["id"] == 1])
        self.assertEqual([list(row.values()) for row in table(files["Map.csv"]) if row["vy"]],
                         [[0.5, 1.5, 1], [3.5, 7.5, 3]])
        words = [node.text for node in ElementTree.parse(files["Speed.svg"]).iterfind(".//{*}text")]
        self.assertLessEqual({"time", "speed", "id 0", "id 1"}, set(words))
        for name in "Speed.png", "Map.png":
            self.assertEqual(files[name].read_bytes()[:20], b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\x06\x90")
            self.assertGreater(files[name].stat().st_size, 20000)

    def test_each_recipe_ends_in_its_plot(self):
        for name, (settings, title, count) in RECIPES.items():
            out = self.simulate(SOURCE / f"configs/{name}.yaml", *settings)
            self.assertEqual(self.look([out], f"return points({json.dumps(title)})[0].length;"), count, name)

    def test_text_stays_text(self):
        walls = [{**FLOOR, "name": AWKWARD}, {**FLOOR, "origin": [0, 0, 9]}]
        out = self.simulate(scene([BOUNCER], [{"type": "forces", "name": AWKWARD}], 2, walls=walls))
        out = out.rename(self.folder / "<b>run")
        found = self.look([out], 'return [all("b").length, document.title, texts(".legend button"), texts("td")];')
        self.assertEqual(found[:3], [0, "<b>run – Scree report", [AWKWARD, "floor"]])
        self.assertIn(AWKWARD, found[3])

    def test_a_run_with_no_outputs_and_a_strangers_table(self):
        out = self.simulate(scene([ball(i, 0, 1, velocity=[0, i, 0]) for i in range(30)], [], 0.1))
        self.write(out / "mine.csv", "time,wobble\n0,1\n1,3\n2,\n3,2\n")
        titles, wobble, facts = self.look([out], 'return [texts("h2"), points("wobble"), texts(".fact strong")];')
        self.assertLessEqual({"Frames", "Speeds at the end", "Totals"}, set(titles))
        self.assertEqual(len(wobble[0]), 3)
        self.assertEqual(facts[:4], ["0.1", "30", "0", "0"])

    def test_failed_and_killed_runs(self):
        press = {**FLOOR, "name": "press", "origin": [0, 0, 2], "motion": {"velocity": [0, 0, -1]}}
        failed = self.simulate(scene([BOUNCER], [{"type": "log"}], 3, walls=[FLOOR, press]),
                               "collisions.normal_restitution=0.5", "collisions.elastic_below=auto", status=1)
        killed = self.simulate(scene([BOUNCER], [{"type": "log"}], 1))
        (killed / "summary.json").unlink()
        found = self.look([failed, killed], """
            const first = [texts(".status"), texts(".problem")];
            choose(labelled("In detail:"), "out2", "change");
            return [...first, texts(".status"), points("Energy")[0].length];""")
        self.assertEqual(found, [["failed"], [summary(failed)["error"]], ["unfinished"], 101])


if __name__ == "__main__":
    unittest.main()
