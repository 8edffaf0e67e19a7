"""The model atmosphere: scale heights by mass, and the drift of its energy."""
from harness import SOURCE, summary
from runs import Runner, heading, row

DYNAMO_HEIGHTS = {1: 1.833, 3: 0.629, 10: 0.187}
INTEGRATORS = {
    "ballistic": ("{type: ballistic}", 1e-11),
    "leapfrog": ("{type: leapfrog, step: 1.0e-8}", 2e-4),
}


def scale_heights(runner: Runner) -> None:
    config = SOURCE / "configs/atmosphere.yaml"
    heading(
        "The atmosphere",
        "",
        *(f"mass {mass}" for mass in DYNAMO_HEIGHTS),
        "energy drift to t = 1e-3",
    )
    row("DynamO", *DYNAMO_HEIGHTS.values(), "")
    for name, (integrator, allowed) in INTEGRATORS.items():
        short = runner.run(
            f"energy-{name}", config, f"integrator={integrator}", "duration=1.0e-3", "outputs=[]"
        )
        energy = summary(short)["energy"]
        drift = abs(energy["final"] / energy["initial"] - 1)
        runner.expect(drift < allowed, f"{name}: the energy drifts by {drift:.1e}")

        out = runner.run(
            f"atmosphere-{name}",
            config,
            f"integrator={integrator}",
            "duration=0.01",
            "outputs=[{type: heights, every: 1.0e-5, settle: 1.0e-3}]",
        )
        measured = summary(out)["measurements"]["heights"]
        cells = []
        for mass, reference in DYNAMO_HEIGHTS.items():
            height = measured[f"height_{mass}"]
            error = height / reference - 1
            cells.append(f"{height:.3f} ({error:+.1%})")
            runner.expect(abs(error) < 0.04, f"{name}: mass {mass} stands {error:+.1%} off")
        row(name, *cells, f"{drift:.1e}")
