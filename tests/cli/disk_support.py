"""Channel programs for the tests of disks, and a reader of plain images."""

import shutil
import struct
import subprocess
import unittest
from dataclasses import dataclass

from support import TIME_LIMIT, FerriteTest

DATA_CHAIN, COMMAND_CHAIN, SLI, SKIP = 0x80, 0x40, 0x20, 0x10
MODIFIER, ENDED, CHECK, EXCEPTION = 0x40, 0x0C, 0x02, 0x01
WRONG_LENGTH = 0x40
MEGABYTES = 4
TABLE, ENTRY, PROGRAMS = 0x1000, 64, 0x40000

# Runs the channel program of each entry in a table, and then a Sense, on device 150.
DRIVER = f"""\
         START 0
         USING *,0
         DC    X'00000000',A(BEGIN)
         ORG   *+X'70'
         DC    X'00000000',A(ENDED)
         ORG   *+X'180'
BEGIN    L     2,=A({TABLE})
NEXT     ICM   3,15,0(2)
         BZ    DONE
         BAL   14,START
         MVC   8(8,2),X'40'
         LA    3,16(2)
         STCM  3,7,SENSE+1
         LA    3,SENSE
         BAL   14,START
         LA    2,{ENTRY}(2)
         B     NEXT
START    ST    3,X'48'
         XC    X'40'(8),X'40'
         SIO   X'150'
         BNZR  14
         LPSW  WAITING
ENDED    BR    14
DONE     LPSW  STOPPED
         DS    0D
WAITING  DC    X'FE02000000000000'
STOPPED  DC    X'0002000000000000'
SENSE    CCW   4,0,X'20',32
         END
"""


@dataclass
class Ccw:
    """`data` is the bytes to write, or how many to read. Without a command it is a TIC."""

    command: int | None
    data: bytes | int = 1
    flags: int = 0


AGAIN = Ccw(None)  # back to the command before


def address(cylinder, head, record=None):
    return struct.pack(">HH", cylinder, head) + (b"" if record is None else bytes([record]))


def seek(cylinder, head, command=0x07):
    return Ccw(command, bytes(2) + address(cylinder, head))


def find(cylinder, head, number):
    return [seek(cylinder, head), Ccw(0x31, address(cylinder, head, number)), AGAIN]


def record(cylinder, head, number, data, key=b""):
    return address(cylinder, head, number) + struct.pack(">BH", len(key), len(data)) + key + data


@dataclass
class Outcome:
    ccw: int  # the index of the last
    status: int
    channel: int
    residue: int
    sense: bytes
    data: list  # of each CCW


class Batch:
    """Lays out channel programs in an image of storage, and finds what came of them."""

    def __init__(self, driver, programs):
        self.image = bytearray(driver.ljust(PROGRAMS, b"\0"))
        self.places = []
        for number, program in enumerate(programs):
            struct.pack_into(">I", self.image, TABLE + ENTRY * number, len(self.image))
            self.places.append(self.add(program))

    def add(self, program):
        start = len(self.image)
        self.image += bytes(8 * len(program) + 8)
        areas = []
        for index, ccw in enumerate(program):
            at = start + 8 * index
            data = b"\xEE" * ccw.data if isinstance(ccw.data, int) else ccw.data
            chain = 0 if index == len(program) - 1 or ccw.flags & DATA_CHAIN else COMMAND_CHAIN
            word = 0x08 << 24 | at - 8 if ccw is AGAIN else ccw.command << 24 | len(self.image)
            struct.pack_into(">IBxH", self.image, at, word, ccw.flags | chain, len(data))
            areas.append(slice(len(self.image), len(self.image) + len(data)))
            self.image += data
        self.image += bytes(-len(self.image) % 8)
        return start, areas

    def outcomes(self, core):
        for number, (start, areas) in enumerate(self.places):
            at = TABLE + ENTRY * number
            after, status, channel, residue = struct.unpack_from(">IBBH", core, at + 8)
            yield Outcome((after - start) // 8 - 1, status, channel, residue,
                          core[at + 16:at + 48], [core[area] for area in areas])


def tracks_of(image):
    """The records of each track of a plain CKD image, as (identifier, key, data)."""
    size = struct.unpack_from("<I", image, 12)[0]
    tracks = []
    for start in range(512, len(image), size):
        records, at = [], start + 5
        while image[at:at + 8] != b"\xFF" * 8:
            key, data = struct.unpack_from(">BH", image, at + 5)
            end = at + 8 + key + data
            records.append((image[at:at + 5], image[at + 8:end - data], image[end - data:end]))
            at = end
        tracks.append(records)
    return tracks


class DiskTest(FerriteTest):
    driver = None

    def new(self, name, *arguments):
        self.ferrite("media", "new", name, *arguments)
        return name

    def batch(self, programs):
        if not DiskTest.driver:
            DiskTest.driver = self.read_bytes(self.assemble(DRIVER, "driver.bin", "image"))
        batch = Batch(DiskTest.driver, programs)
        self.write("image.bin", bytes(batch.image))
        return batch

    def start_commands(self, drive):
        return [f"attach 150 {drive}", "loadcore image.bin 0", "restart", "wait"]

    def run_batch(self, batch, drive, after=(), status=0):
        (self.folder / "core.bin").unlink(missing_ok=True)
        self.result = self.console(
            *self.start_commands(drive), f"savecore core.bin 0 {len(batch.image):x}", *after,
            options=("--storage", f"{MEGABYTES}M", "--clock", "virtual"), status=status)
        return list(batch.outcomes(self.read_bytes("core.bin")))

    def run_programs(self, drive, *programs, **options):
        """`drive` is a type and its arguments."""
        return self.run_batch(self.batch(programs), drive, **options)

    def plain(self, name, *options):
        """The bytes of a disk as a plain image."""
        self.ferrite("media", "convert", name, "plain.ckd", "--force", *options)
        return self.read_bytes("plain.ckd")

    def utility(self, *command):
        """Runs one of Hercules' utilities, and returns what it says."""
        if not shutil.which(command[0]):
            raise unittest.SkipTest(f"needs Hercules' {command[0]}")
        result = subprocess.run(command, cwd=self.folder, input=b"", stdout=subprocess.PIPE,
                                stderr=subprocess.STDOUT, timeout=TIME_LIMIT)
        return result.stdout.decode(errors="replace")

    def assert_passes_cckdcdsk(self, name, level=3):
        self.assertNotIn("HHCCU", self.utility("cckdcdsk", f"-{level}", "-ro", name))
