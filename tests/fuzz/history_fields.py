"""Snapshots in which one field has an extreme value, which random bytes would seldom give it."""

import io
import re

from inputs import SEPARATOR

STATE = b"\1"
FILLINGS = (b"\xFF", b"\x7F", b"\0", b"\1")


def take_number(stream):
    byte = stream.read(1)[0]
    return byte if byte < 128 else byte & 127 | take_number(stream) << 7


def number(value):
    return bytes([value]) if value < 128 else bytes([value & 127 | 128]) + number(value >> 7)


def piece(name, size, page=0, data=b""):
    """Of a delta; see src/history/image.c."""
    return (number(len(name) + 1) + name.encode() + b"\0" + number(size) + number(page)
            + number(len(data)) + data)


def fields_of(delta):
    stream = io.BytesIO(delta)
    while stream.tell() < len(delta):
        name = stream.read(take_number(stream))[:-1].decode()
        size, _ = take_number(stream), take_number(stream)
        stream.read(take_number(stream))
        if name:
            yield name, size


def changes(snapshots):
    """Gives (snapshot, piece) for the first field of each kind."""
    seen = set()
    for snapshot in snapshots:
        for record in snapshot[1:].split(SEPARATOR):
            for name, size in fields_of(record[1:] if record.startswith(STATE) else b""):
                kind = name if name.startswith("device") else re.sub(r"\b[0-9A-F]+\b", "", name)
                if (kind, size) not in seen:
                    seen.add((kind, size))
                    for filling in FILLINGS:
                        yield snapshot, piece(name, size, 0, filling * min(size, 2048))


def changed(snapshot, change):
    first, _, rest = snapshot.rpartition(SEPARATOR)
    return SEPARATOR.join([first, STATE + change, rest])
