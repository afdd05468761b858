"""Small tapes, disks and program files."""

import struct

from inputs import seed

TRACK_SIZE = 4096  # of a 2311, which has ten to a cylinder


def text(characters, width=80):
    return characters.ljust(width).encode("cp037")


def described(data, flags=0):
    """With the descriptor word of a variable block or record."""
    return struct.pack(">HBx", len(data) + 4, flags) + data


SPANNED = [described(described(text("WHOLE", 5)) + described(text("FIRST", 5), 1)),
           described(described(text("MIDDLE", 6), 3)), described(described(text("LAST", 4), 2))]


def labelled_blocks():
    """An empty one is a tape mark."""
    blocks = [text("VOL1TAPE01")]
    for number, (layout, data) in enumerate([("F0016000080", [text("CARD") * 2]),
                                             ("V0003000026", SPANNED)], 1):
        def labels(kind, count):
            return [text(f"{kind}1{'DATA.SET' + str(number):17}TAPE010001{number:04}       76125"
                         f" 000000{count:06}"), text(f"{kind}2{layout:34}R"), b""]

        blocks += labels("HDR", 0) + data + [b""] + labels("EOF", len(data))
    return blocks + [b""]


def aws(blocks):
    return b"".join(struct.pack("<HHH", len(block), len(before), 0xA0 if block else 0x40) + block
                    for before, block in zip([b""] + blocks, blocks))


def extent(first, last):
    return struct.pack(">BBHHHH", 1, 0, 0, first, 0, last)


def data_set(name, organisation, form, extents, count=1, following=bytes(5)):
    block = bytearray(text(name, 44) + b"\xF1" + bytes(95))
    block[53:56], block[59] = b"\x4C\x00\x7D", count
    struct.pack_into(">HBxHH", block, 82, organisation, form, 160, 80)
    block[105:105 + len(extents)], block[135:] = extents, following
    return 44, bytes(block)


def volume_tracks():
    """A label, a VTOC, a library and a data set. A record is (key length, bytes)."""
    label = text("VOL1VOL1DISK01 ", 15) + b"\0\0\0\1\1" + text("", 64)
    directory = text("ALIAS", 8) + b"\0\0\3\x81\0\0" + text("MEMBER", 8) + b"\0\0\3\0"
    directory += b"\xFF" * 12
    end = (0, b"")
    return [
        [(4, text("IPL1", 28)), (4, text("IPL2", 8)), (4, label)],
        [(44, b"\4" * 44 + b"\xF4" + bytes(60) + extent(1, 1) + bytes(25)),
         data_set("LIBRARY", 0x200, 0x90, extent(2, 2)),
         data_set("SPANNED", 0x4000, 0x58, extent(3, 3) + extent(4, 4) + extent(5, 5), 4,
                  b"\0\0\0\1\4"),
         (44, b"\3" * 4 + extent(6, 6) + bytes(30) + b"\xF3" + bytes(95))],
        [(8, b"\xFF" * 8 + struct.pack(">H", len(directory) + 2) + directory), end,
         (0, text("LINE") * 2), end],
        [(0, block) for block in SPANNED] + [end],
    ]


def plain_ckd(tracks):
    image = struct.pack("<8sIIB", b"CKD_P370", 10, TRACK_SIZE, 0x11).ljust(512, b"\0")
    for head, records in enumerate(tracks + [[]] * (10 - len(tracks))):
        track = struct.pack(">xHH", 0, head)
        for number, (key, data) in enumerate([(0, bytes(8))] + records):
            track += struct.pack(">HHBBH", 0, head, number, key, len(data) - key) + data
        image += (track + b"\xFF" * 8).ljust(TRACK_SIZE, b"\0")
    return image


def make_stock(shop):
    shop.convert(shop.write("tape.aws", aws(labelled_blocks())), "tape.tap")
    shop.write("disk.ckd", plain_ckd(volume_tracks()))
    shop.write("words.drum", struct.pack(">8sII", b"FERRDRUM", 1, 1024) + bytes(5 * 1024))
    for name, kind, size in [("disk.cckd", 2311, 2), ("3330.cckd", 3330, 2), ("3390.cckd", 3390, 2),
                             ("disk.fba", 3370, 16)]:
        shop.run("media", "new", name, kind, "DISK01", size, "--force")


def tapes(shop):
    for variant in range(1, 24, 4):
        yield seed(variant - variant % 3 + 1 + variant % 2, *labelled_blocks())
    yield seed(2, text("NO LABELS") * 2, b"", b"ODD", b"", b"")
    yield seed(0, shop.read("tape.aws"))
    yield seed(3, shop.read("tape.tap"))
    for method in ("zlib", "bzip2"):
        yield seed(0, shop.convert("tape.aws", "tape.het", "--compress", method))


def disks(shop):
    records = [part for track in volume_tracks() for part in
               [bytes([number, key]) + data for number, (key, data) in enumerate(track, 1)] + [b""]]
    for variant in (2, 3, 6, 10, 14):
        yield seed(variant, *records)
    plain = shop.read("disk.ckd")
    yield seed(0, plain, b"", struct.pack("<IQ", 2, 515) + b"\1\0\0\1")
    yield seed(0, plain[:17] + b"\1" + plain[18:])
    yield seed(0, shop.read("disk.fba"))
    yield seed(0, shop.convert("disk.fba", "copy.cfba"))
    for options in (["--compress=zlib", "--big-endian"], ["--compress=bzip2"], ["--compress=none"]):
        image = shop.convert("disk.ckd", "copy.cckd", *options)
        yield seed(0, image)
    yield seed(1, shop.convert("disk.ckd", "copy.cckd"), image.replace(b"CKD_C370", b"CKD_S370"))
    shop.run("console", "--batch", "--storage=8K", "-e", "attach 190 2311 copy.cckd ro sf=empty_*")
    yield seed(1, image, shop.read("empty_1"))


def program_files(tools):
    code = [tools.load(0, 0o40000), tools.PRINT, tools.EXIT]
    data = tools.message(0o40000, "HELLO")
    segments = [[(0o1001, code), (0o40010, 3), tools.END_OF_BANK]]
    yield tools.program_file(tools.symbolic("TEXT/ONE", "A LINE", "ANOTHER"),
                             tools.old_absolute("OLD", code, data, segments=segments))
    yield tools.program_file(tools.new_absolute("NEW", tools.bank(4, 0o1000, code),
                                                tools.bank(5, 0o40000, data), segments=segments))
    yield tools.wrapped(tools.symbolic("DATA", "A LINE")[2])
