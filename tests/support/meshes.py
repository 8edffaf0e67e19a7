"""Triangle meshes for tests and benchmarks, and the files that hold them."""
import math
import struct

Point = tuple[float, ...]
Triangle = tuple[Point, Point, Point]


def globe(rings: int) -> list[Triangle]:
    """A closed unit sphere of 4 rings (rings - 1) triangles, with slivers at its poles."""

    def corner(ring: int, side: int) -> Point:
        polar, azimuth = math.pi * ring / rings, math.pi * (side % (2 * rings)) / rings
        across = math.sin(polar) if ring < rings else 0
        return (across * math.cos(azimuth), across * math.sin(azimuth), math.cos(polar))

    triangles = []
    for ring in range(rings):
        for side in range(2 * rings):
            first, last = corner(ring, side), corner(ring + 1, side + 1)
            if ring > 0:
                triangles.append((first, last, corner(ring, side + 1)))
            if ring < rings - 1:
                triangles.append((first, corner(ring + 1, side), last))
    return triangles


def binary_stl(triangles: list[Triangle], title: bytes = b"") -> bytes:
    records = (struct.pack("<12x9f2x", *a, *b, *c) for a, b, c in triangles)
    return struct.pack("<80sI", title, len(triangles)) + b"".join(records)


def vertex_lines(keyword: str, triangle: Triangle) -> str:
    return "".join(f"{keyword} {x} {y} {z}\n" for x, y, z in triangle)


def ascii_stl(triangles: list[Triangle]) -> str:
    facets = (
        f"facet normal 0 0 0\nouter loop\n{vertex_lines('vertex', triangle)}endloop\nendfacet\n"
        for triangle in triangles
    )
    return f"solid part\n{''.join(facets)}endsolid part\n"


def obj(triangles: list[Triangle]) -> str:
    return "".join(f"{vertex_lines('v', triangle)}f -3 -2 -1\n" for triangle in triangles)
