"""An elastic gas under a free piston, beside the Carnahan-Starling equation of state."""
import json

from harness import summary
from piston import piston_config, piston_heights
from runs import Runner, heading, row


def volumes(runner: Runner) -> None:
    heading("The piston", "packing", "mean height", "predicted", "difference", "energy drift")
    runner.folder.mkdir(parents=True, exist_ok=True)
    for aim, side, duration in ((0.05, 12, 2000), (0.2, 8, 600), (0.35, 7, 300)):
        config = piston_config(1000, side, aim, duration)
        path = runner.folder / f"piston-{aim}.yaml"
        path.write_text(json.dumps(config))
        out = runner.run(path.stem, path)
        found, wanted, packing = piston_heights(config, out)
        energy = summary(out)["energy"]
        drift = energy["final"] / energy["initial"] - 1
        error = found / wanted - 1
        row(f"{packing:.3f}", f"{found:.2f}", f"{wanted:.2f}", f"{error:+.1%}", f"{drift:+.0e}")
        runner.expect(abs(error) < 0.02, f"packing {aim}: the piston is off by {error:.1%}")
