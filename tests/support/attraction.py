"""Bodies in many arrangements, and their exact pulls; and the field of a box."""
import itertools
import math
import random


def direction(rng):
    point = [rng.gauss(0, 1) for _ in range(3)]
    return scaled(point, 1 / math.hypot(*point))


def scaled(point, factor):
    return [factor * part for part in point]


def shifted(point, by):
    return [a + b for a, b in zip(point, by)]


def in_ball(rng, radius=1):
    return scaled(direction(rng), radius * rng.random() ** (1 / 3))


def arrangements(side, seed=1):
    """By name, side**3 bodies or so: (position, mass)."""
    rng = random.Random(seed)
    count = side**3

    def each(place, mass=lambda: 1, count=count):
        return [(place(i), mass()) for i in range(count)]

    hubs = [in_ball(rng) for _ in range(count // 2 + 1)]
    return {
        "ball": each(lambda _: in_ball(rng)),
        "cusp": each(lambda _: scaled(direction(rng), 10 ** rng.uniform(-4, 0))),
        "lattice": each(lambda i: [i % side, i // side % side, i // side**2]),
        "sheet": each(lambda _: [rng.random(), rng.random(), 0]),
        "chain": each(lambda i: [0.6 * i, 0.8 * i, 0]),
        "ring": each(lambda i: [math.cos(math.tau * i / count), math.sin(math.tau * i / count), 0]),
        "dust in a shell": each(lambda _: direction(rng), count=count // 2)
        + each(lambda _: in_ball(rng, 0.8), lambda: 1e-9, count // 2),
        "clusters": each(lambda i: shifted(hubs[i % 10], in_ball(rng, 0.01))),
        "any masses": each(lambda _: in_ball(rng), lambda: 10 ** rng.uniform(-6, 6)),
        "close pairs": each(lambda i: shifted(hubs[i // 2], scaled(direction(rng), 1e-7))),
        "a star's disk": [([0, 0, 0], 2e30)] + each(lambda _: [*in_ball(rng, 1e12)[:2], rng.gauss(0, 1e10)],
                                                    lambda: 1e21),
        "runaways": each(lambda i: shifted([1e3] * 3, in_ball(rng, 10**i if i < 13 else 1)))}


def exact_pull(bodies, index, law=lambda r: r**-2):
    at = bodies[index][0]
    others = bodies[:index] + bodies[index + 1:]
    weights = [mass * law(r := math.dist(place, at)) / r for place, mass in others]
    return [math.fsum(weight * (place[k] - at[k]) for weight, (place, _) in zip(weights, others)) for k in range(3)]


def rms_error(found, exact):
    errors = [math.dist(a, b) / math.hypot(*b) for a, b in zip(found, exact)]
    return math.hypot(*errors) / math.sqrt(len(errors))


def box_field(point, half):
    """The pull and the potential of a box of unit density about the origin, with G = 1."""
    pull, potential = [0.0] * 3, 0.0
    for signs, k in itertools.product(itertools.product((-1, 1), repeat=3), range(3)):
        z, x, y = (signs[n % 3] * half[n % 3] - point[n % 3] for n in (k, k + 1, k + 2))
        r = math.hypot(x, y, z)
        angle = math.atan(x * y / (z * r)) if z else 0
        logs = (x * math.log(y + r) if x else 0) + (y * math.log(x + r) if y else 0)
        pull[k] -= math.prod(signs) * (logs - z * angle)
        potential -= math.prod(signs) * ((x * y * math.log(z + r) if x * y else 0) - z * z * angle / 2)
    return pull, potential


def box_mesh(half, cuts=1, centre=(0, 0, 0)):
    """Triangles, of which half are wound inwards."""
    triangles = []
    for axis, side, i, j in itertools.product(range(3), (-1, 1), range(cuts), range(cuts)):
        corners = []
        for u, v in ((i, j), (i + 1, j), (i + 1, j + 1), (i, j + 1)):
            unit = (side, 2 * u / cuts - 1, 2 * v / cuts - 1)
            corners.append(tuple(centre[k] + half[k] * unit[(k - axis) % 3] for k in range(3)))
        triangles += [corners[:3], [corners[0], *corners[2:]]]
    return triangles
