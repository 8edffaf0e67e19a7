"""Takes a checkpoint of format 2 apart, and puts it together again with good checksums."""
import struct
import zlib


def word(number):
    return struct.pack("<Q", number)


def counted(data):
    return word(len(data)) + data


def split_counted(data):
    """The counted pieces that lie one after another in `data`."""
    while data:
        size, = struct.unpack_from("<Q", data)
        yield data[8:8 + size]
        data = data[8 + size:]


class Checkpoint:
    def __init__(self, data):
        self.version, size = struct.unpack_from("<QQ", data, 8)
        pieces = list(split_counted(data[32:24 + size]))
        self.sections = {name.decode(): body for name, body in zip(pieces[::2], pieces[1::2])}
        self.rows = data[32 + size:-8]

    @property
    def columns(self):
        return [name.decode() for name in split_counted(self.sections["particles"][16:])]

    def keep_columns(self, names):
        old = self.columns
        self.rows = b"".join(self.rows[row + 8 * old.index(name):][:8]
                             for row in range(0, len(self.rows), 8 * len(old)) for name in names)
        self.sections["particles"] = (self.sections["particles"][:8] + word(len(names))
                                      + b"".join(counted(name.encode()) for name in names))

    def __bytes__(self):
        body = b"".join(counted(name.encode()) + counted(data) for name, data in self.sections.items())
        head = b"SCREECKP" + word(self.version) + counted(word(len(self.sections)) + body)
        return head + word(zlib.crc32(head)) + self.rows + word(zlib.crc32(self.rows))
