"""Small configs for the tests of outputs."""
FLOOR = {"name": "floor", "type": "plane", "origin": [0, 0, 0], "normal": [0, 0, 1]}

# Text that would break out of HTML, XML, JSON, CSV or a POV-Ray comment.
AWKWARD = '</script><b id="x">&amp; \\ */ "é", <!--'


def ball(x, y, z, radius=0.1, mass=1, **more):
    return {"position": [x, y, z], "radius": radius, "mass": mass, **more}


def scene(rows, outputs, duration, gravity=(0, 0, -2), **more):
    """Elastic spheres above a floor."""
    return {"particles": [{"type": "list", "rows": rows}] if rows else [], "walls": [FLOOR],
            "fields": [{"type": "uniform", "acceleration": list(gravity)}],
            "collisions": {"type": "hard-sphere", "normal_restitution": 1, "elastic_below": 0},
            "integrator": {"type": "ballistic"}, "duration": duration, "outputs": outputs, **more}


# It falls 1 in a time of 1, lands at speed 2, and so gives the floor an impulse of 12 at t = 1, 3...
BOUNCER = ball(0, 0, 1.1, mass=3)

# The manual's recipes, cut short: the settings for that, the plot that each ends in, and its number of points.
RECIPES = {
    "shaken-bed": (["duration=0.03", "outputs.profile.settle=0.01", "outputs.profile.range=[0.004, 0.025]"],
                   "Granular temperature", 15),
    "incline": (["duration=0.3", "outputs.profile.settle=0"], "Velocity", 12),
    "impact": (["stages.settle.duration=0.002", "stages.impact.duration=0.02", "particles.0.count=100",
                "outputs.track.ids=100"], "Depth below the surface", 3),
    "heap": (["stages.settle.duration=0.002", "stages.drain.duration=0.002", "outputs.slope.every=0.002"],
             "The bed's surface", 9),
}
