"""Random programs that carry on after every interruption, and channel programs."""

import random
import re
import struct

from inputs import ROOT, seed

FUZZ = ROOT / "tests" / "fuzz"
CHAIN = 0x6000  # with no incorrect length


def five_byte_words(packed):
    bits = int.from_bytes(packed, "big")
    return b"".join((bits >> shift & (1 << 36) - 1).to_bytes(5, "big")
                    for shift in range(8 * len(packed) - 36, -1, -36))


def make_stock(shop):
    shop.assemble(FUZZ / "channel_ibm.asm", "channel_ibm.bin", "image")
    packed = shop.assemble(FUZZ / "channel_univac.asm", "channel_univac.bin", "image",
                           "--machine", "u1100")
    shop.write("channel_univac.bin", five_byte_words(packed))


def rows(family):
    table = (ROOT / "src" / family / "instructions.def").read_text()
    return [[field.strip() for field in row.split(",")]
            for row in re.findall(r"(?m)^X\((.*)", table)]


def ibm_program(rng, opcodes):
    """PSWs and their handlers; code at X'C0'; registers at X'180'; data from X'1C0'."""
    handlers = b"".join(struct.pack(">I", 0x82000018 + 8 * number) for number in range(5))
    image = struct.pack(">Q80x5Q", 0xC0, *range(0x80, 0x94, 4)) + handlers
    code = bytes.fromhex("980F0180")
    for opcode in rng.sample(opcodes, 16):
        start = opcode.to_bytes(2, "big") if opcode > 0xFF else bytes([opcode, rng.choice(
            [0x24, 0x42, 0x60, 0x33, 0x07, 0x46])])
        places = [rng.randrange(0x1C0, 0x240, 8) for _ in range((start[0] // 64 + 1) // 2)]
        code += start + struct.pack(f">{len(places)}H", *places)
    code += bytes.fromhex("46B000C4 47F000C0")
    image = image.ljust(0xC0, b"\0") + code.ljust(0xC0, b"\0")
    image += struct.pack(">16I", *(rng.choice([0, 8, 0xC4, 0x1C0, 1 << 31]) for _ in range(16)))
    return image + b"".join(bytes.fromhex(rng.choice(["0000123C 0004567D", "41100000 00000001"]))
                            for _ in range(16))


def univac_program(rng, table):
    """From 0200: what returns from each interrupt, and data; code from 0300."""
    words = [0o736740000000 | (0o51 if 0o200 + number == 0o223 else 0o43)
             for number in range(0o40)]
    words += [rng.choice([1, 0o240, 0o204600000000, rng.getrandbits(36)]) for _ in range(0o40)]
    for _, _, f, j, a, _, use, *_ in rng.sample(table, 16):
        j, a = (rng.choice([0, 0, 1, 2, 14]) if field == "ANY" else int(field, 8)
                for field in (j, a))
        u = rng.randrange(0o300, 0o321) if use == "JUMP" else rng.randrange(0o240, 0o300)
        words.append(int(f, 8) << 30 | j << 26 | a << 22 | rng.choice([0, 0, 1]) << 18 | u)
    return b"".join(word.to_bytes(5, "big") for word in words + [0o742000000300] * 4)


def programs(shop):
    rng = random.Random(1)
    standard, nssc = ([int(row[1], 16) for row in rows(family)] for family in ("ibm", "nssc"))
    for variant in list(range(10)) * 6:
        opcodes = standard + nssc * 2 if variant % 5 == 3 else standard
        yield seed(variant, univac_program(rng, rows("univac")) if variant % 5 == 4
                   else ibm_program(rng, opcodes))


def order(kind=0, wait=60):
    return bytes([0xFF, kind, wait])


def ccw(command, data="", count=0, flags=CHAIN):
    data = bytes.fromhex(data)
    return struct.pack(">BHH", command, flags, count or len(data)) + data


def reads(*commands):
    return [part for command in commands
            for part in (order(), ccw(command, count=24, flags=0x2000))]


def channel_programs(shop):
    find = [order(), ccw(0x07, "000000000000"), ccw(0x31, "0000000001"), ccw(0x08, "01")]
    ckd = [[*find, ccw(0x1D, "0000000002010002 C1C2C3"), ccw(0x11, "00" * 8), *reads(4, 0x5E, 2)],
           [*find, ccw(0x05, "C1"), ccw(0x1A, count=5), ccw(0x16, count=16), ccw(0x92, count=8),
            ccw(0x29, "C1"), ccw(0x0F, "000002"), ccw(0x23, "01"), *reads(0x22, 0xE4, 0x64)],
           [order(), ccw(0x1F, "C0"), ccw(0x19, "00" * 5), ccw(0x15, "00" * 7 + "08"),
            ccw(0x01, "0000000001000002"), *reads(4)],
           [order(), ccw(0x63, "C0C0" + "00" * 10 + "00010001"), ccw(0x47, "06000002" + "00" * 12),
            ccw(0x86, count=9), ccw(0x86, count=9), *reads(4)]]
    plain = [[order(), ccw(0x01, "C311C1C2", flags=0x8800), ccw(0x09, "C1"), order(2), order(4),
              *reads(2, 4, 0x0A, 0x0C, 0x37, 0x27, 0x3F, 0x1F, 0x07, 0x8B, 0x63, 0x06)]]
    fba = [[order(), ccw(0x63, "C0000200" + "00" * 11 + "0F"), ccw(0x43, "0600000100000001"),
            ccw(0x42, count=512), ccw(0x43, "0100000100000002"), ccw(0x41, "C1"), *reads(4, 0x64)]]
    words = [[order(5), ccw(0, count=8, flags=0), order(), ccw(0x03, function, 1, 0x4000),
              ccw(command, "00C1C2C3C4", 4, 0x0400), order(1), order(2)]
             for function, command in [("0080000000", 1), ("0880000000", 2), ("0940000000", 2)]]
    packed = [[order(), ccw(command, "00C1C2C3C4", 9, 0x6000 | form), ccw(4, "", 6, form), order(1)]
              for command, form in [(1, 4), (2, 2), (7, 1), (0x0C, 1)]]
    for unit, lists in enumerate([plain] * 8 + [ckd] * 3 + [fba] + [packed] * 3 + [words] * 2):
        for number, parts in enumerate(lists):
            yield seed(unit + 17 * (number % 2), *parts)
