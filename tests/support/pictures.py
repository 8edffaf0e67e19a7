"""A reader of 8-bit RGB PNG files, for tests that look at pictures."""
import math
import struct
import zlib
from itertools import product

# In a picture 60 high it gives 100 pixels for a unit of x / depth.
CAMERA = {"position": [0, -10, 0], "target": [0, 0, 0], "field_of_view": 2 * math.atan(0.3)}


def _paeth(left, above, corner):
    if left == corner:
        return above
    return min((left, above, corner), key=lambda value: abs(left + above - corner - value))


class Picture:
    def __init__(self, path):
        data = path.read_bytes()
        self.width, self.height, depth, kind = struct.unpack(">IIBB", data[16:26])
        assert data[:8] == b"\x89PNG\r\n\x1a\n" and (depth, kind) == (8, 2)
        packed, at = b"", 8
        while at < len(data):
            length, name = struct.unpack(">I4s", data[at:at + 8])
            packed += data[at + 8:at + 8 + length] if name == b"IDAT" else b""
            at += length + 12
        raw, size = zlib.decompress(packed), 3 * self.width
        self.pixels, above = {}, bytes(size + 3)
        for y in range(self.height):
            method, row = raw[y * (size + 1)], bytearray(3) + raw[y * (size + 1) + 1:][:size]
            if method in (2, 4) and not any(row):
                method, row = 0, above
            for i in range(3, size + 3 if method else 0):
                guess = (_paeth(row[i - 3], above[i], above[i - 3]) if method == 4 else
                         (row[i - 3], above[i], (row[i - 3] + above[i]) // 2)[method - 1])
                row[i] = (row[i] + guess) % 256
            self.pixels.update(zip(product(range(self.width), [y]), zip(row[3::3], row[4::3], row[5::3])))
            above = row

    def where(self, test):
        """The places of the pixels whose red, green and blue pass the test."""
        return [place for place, color in self.pixels.items() if test(*color)]

    def middle(self, test):
        places = self.where(test)
        return tuple(sum(place[axis] + 0.5 for place in places) / len(places) for axis in (0, 1))


def inked(red, green, blue):
    return min(red, green, blue) < 250


def bluish(red, _, blue):
    return blue > red + 30


def reddish(red, _, blue):
    return red > blue + 30
