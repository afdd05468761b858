"""Seeded random channel programs give the same status, data and tracks as on Hercules 3.13.

The programs keep clear of what docs/disks.md lists as different, and test_disk_commands.py covers
that. FERRITE_SEED is the first seed, and FERRITE_BATCHES how many to try, for a longer run.
"""

import os
import random
import struct
import sys
import unittest
from dataclasses import replace

from disk_support import (AGAIN, CHECK, DATA_CHAIN, MEGABYTES, SKIP, SLI, WRONG_LENGTH, Ccw,
                          DiskTest, address, record, seek, tracks_of)
from support import ROOT

sys.path.append(str(ROOT / "bench"))
import hercules  # noqa: E402

FIRST_SEED = int(os.environ.get("FERRITE_SEED", "1"))
BATCHES = int(os.environ.get("FERRITE_BATCHES", "1"))
PROGRAMS = 500
HEADS = {"2305": 8, "2311": 10, "2314": 20, "3330": 19, "3340": 12, "3350": 30, "3375": 12,
         "3380": 15, "3390": 15}
BLOCKS = 500
MULTITRACK = 0x80
NOTHING = Ccw(0x03, 1, SLI)  # makes Hercules forget an index point that an earlier command passed


class CkdPrograms:
    """Works on the last few tracks of two cylinders, so that records are often found."""

    def __init__(self, chance, drive):
        self.chance, self.drive, self.heads = chance, drive, HEADS[drive]
        self.cylinder = self.head = self.number = 0

    def sometimes(self, odds):
        return self.chance.random() < odds

    def tracked(self, command):
        return command | (MULTITRACK if self.sometimes(0.3) else 0)

    def key(self):
        return bytes(self.chance.choice(b"AB") for _ in range(2))

    def next_record(self):
        self.number = self.number % 9 + 1
        size = 0 if self.sometimes(0.08) else self.chance.choice([16, 16, 16, 1, 37, 80])
        return record(self.cylinder, self.head, self.number, self.chance.randbytes(size),
                      self.key() if self.sometimes(0.6) else b"")

    def output(self, command, data):
        if self.sometimes(0.2):
            return [Ccw(command, data[:self.chance.randint(min(len(data), 8), len(data))], SLI)]
        if self.sometimes(0.1):
            return [Ccw(command, data + b"more", self.chance.choice([0, SLI]))]
        return [Ccw(command, data)]

    def input(self, command, usual):
        # At an end-of-file record, Hercules would break off a chain of data.
        if command & ~MULTITRACK in (0x12, 0x16, 0x1A) and self.sometimes(0.3):
            return [Ccw(command, 1, DATA_CHAIN), Ccw(command, 200, SLI)]
        return [Ccw(command, self.chance.choice([usual, usual, 3, 200]),
                    self.chance.choice([SLI, SLI, SLI, SLI, 0, SLI | SKIP]))]

    def seek(self):
        self.cylinder = self.chance.randrange(2)
        self.head = self.heads - 1 - self.chance.randrange(3)
        return [seek(self.cylinder, self.head)]

    def another_seek(self):
        if self.sometimes(0.2):
            return [self.chance.choice([seek(2, 0), seek(0, self.heads), Ccw(0x07, bytes(5)),
                                        Ccw(0x07, b"\0\1" + bytes(4)), Ccw(0x13, 1, SLI)])]
        return [replace(self.seek()[0], command=self.chance.choice([0x07, 0x0B, 0x1B]))]

    def mask(self):
        return [Ccw(0x1F, bytes([self.chance.choice([0, 0x40, 0x80, 0xC0, 0xC0])
                                 | self.chance.choice([0, 0, 0, 0x08, 0x10, 0x18, 0x20])]))]

    def search_id(self):
        self.number = self.chance.choice([0, 0, 1, 1, 2, 3, 5])
        identifier = address(self.cylinder, self.head, self.number)
        command = self.tracked(self.chance.choice([0x31] * 6 + [0x51, 0x71]))
        return [NOTHING, Ccw(command, identifier[:4 if self.sometimes(0.05) else 5], SLI),
                AGAIN]

    def search_key(self):
        command = self.tracked(self.chance.choice([0x29, 0x29, 0x49, 0x69]))
        return [NOTHING, Ccw(command, self.key(), SLI), AGAIN]

    def read(self):
        command, usual = self.chance.choice([(0x06, 16), (0x0E, 18), (0x12, 8), (0x1E, 26)])
        return self.input(self.tracked(command), usual)

    def read_after_anything(self):
        commands = self.read()
        return [NOTHING, *commands] if commands[0].command == 0x12 else commands

    def read_start(self):
        return self.input(self.tracked(0x1A), 5) if self.sometimes(0.5) else (
            [NOTHING, *self.input(self.tracked(0x16), 16)])

    def format(self):
        return [ccw for _ in range(self.chance.randint(1, 4))
                for ccw in self.output(0x1D, self.next_record())]

    def erase(self):
        return self.output(0x11, self.next_record())

    def update(self):
        return [Ccw(self.chance.choice([0x05, 0x0D]), self.chance.randbytes(18), SLI)]

    def renew(self):
        """Search Home Address is sure to be equal only straight after a seek."""
        self.number = 0
        start = [*self.seek(), Ccw(0x39, address(self.cylinder, self.head)), AGAIN]
        if self.sometimes(0.3):
            start.append(Ccw(0x19, b"\0" + address(self.cylinder, self.head)))
        return start + self.output(0x15, record(self.cylinder, self.head, 0, bytes(8)))

    def other(self):
        choices = [Ccw(0xFF, 1), Ccw(0x17, 1, SLI), Ccw(0x23, bytes([self.chance.randrange(64)])),
                   Ccw(0x04, 6, SLI), Ccw(0x94, 6, SLI), Ccw(0xB4, 6, SLI)]
        if self.drive != "2305":
            choices += [Ccw(0xE4, 7, SLI)]
        if self.drive >= "3380":
            choices += [Ccw(0x64, 64)]
        return [self.chance.choice(choices)]

    def ordinary(self):
        program = self.seek() + (self.mask() if self.sometimes(0.5) else [])
        read = self.read_after_anything
        for _ in range(self.chance.choice([1, 1, 2, 3])):
            for step in self.chance.choice([
                    (self.search_id, self.format), (self.search_id, self.format),
                    (self.search_id, self.update), (self.search_id, read, read),
                    (self.search_key, self.update), (self.search_key, read),
                    (self.search_id, self.erase), (self.search_id, read, self.format),
                    (self.renew, self.format), (self.read_start, read), (read,),
                    (self.another_seek,), (self.other,), (self.mask,), (read, self.update),
                    (self.another_seek, self.format)]):
                program += step()
        return program + (self.input(0x5E, 100) if self.sometimes(0.15) else [Ccw(0x17, 1, SLI)])

    def overflow(self):
        """A record in two segments is written, changed and read."""
        head = self.heads - 5
        program = []
        for command, track in ((0x01, head), (0x1D, head + 1)):
            data = self.chance.randbytes(self.chance.randint(1, 60))
            program += [seek(1, track), Ccw(0x31, address(1, track, 0)), AGAIN,
                        Ccw(command, record(1, track, 1, data))]
        finding = [seek(1, head), Ccw(0x31, address(1, head, 1)), AGAIN]
        return (program + finding + [Ccw(0x05, self.chance.randbytes(120), SLI)] + finding
                + [Ccw(self.chance.choice([0x06, 0x0E]), 130, SLI)])

    def located(self):
        self.seek()
        self.number = self.chance.randint(1, 2)
        operation, steps = self.chance.choice([
            (0x06, [self.read, lambda: [Ccw(0x86, 16, SLI)]]),
            (0x03, [self.format]), (0x0C, [self.whole_track]),
            (0x01, [lambda: [Ccw(0x85, self.chance.randbytes(16), SLI)]]), (0x16, [self.seek])])
        start = address(self.cylinder, self.head, self.number)
        # Hercules takes a chain of data for the end of the domain.
        commands = [ccw for step in steps for ccw in step() if not ccw.flags & DATA_CHAIN]
        count = len(commands)
        mask = self.chance.choice([0, 0xC0, 0x80 if operation == 0x01 else 0x40])
        extent = struct.pack(">BBH4x", mask, 0xC0, 16)
        return [Ccw(0x63, extent + address(0, self.heads - 2) + address(1, self.heads - 1)),
                Ccw(0x47, bytes([operation, 0, 0, count]) + start[:4] + start + b"\xFF\0\0"),
                *commands]

    def whole_track(self):
        return [Ccw(0xDE, 2000, SLI)]

    def refill(self):
        """The other programs soon erase most records."""
        first, *rest = self.renew()
        return [first, Ccw(0x1F, b"\xC0"), *rest,
                *[Ccw(0x1D, self.next_record()) for _ in range(6)]]

    def program(self):
        if self.sometimes(0.2):
            return self.refill()
        if self.drive >= "3375" and self.sometimes(0.25):
            return self.located()
        return self.overflow() if self.sometimes(0.04) else self.ordinary()


def fba_program(chance):
    origin, first = chance.randrange(BLOCKS - 100), chance.randrange(9)
    size = chance.randint(1, 130)
    mask = chance.choice([0, 0, 0, 0xC0, 0x40, 0x80, 0x01])
    program = [Ccw(0x63, struct.pack(">B3xIII", mask, origin, first, first + size - 1))]
    if chance.random() < 0.1:
        program = chance.choice([[Ccw(0x02, 512)], [Ccw(0x64, 32)], [Ccw(0xE4, 7)], 2 * program])
    for _ in range(chance.randint(1, 2)):
        operation, count = chance.choice([1, 1, 5, 6, 6, 6, 2, 3]), chance.randint(0, 4)
        program.append(Ccw(0x43, struct.pack(">BBHI", operation, 4, count, chance.randrange(size))))
        length = max(1, 512 * count + chance.choice([0, 0, 0, -100, 100]))
        flags = chance.choice([0, SLI])
        writes = (operation in (1, 5)) != (chance.random() < 0.05)
        program.append(Ccw(0x41, chance.randbytes(length), flags) if writes
                       else Ccw(0x42, length, flags))
    return program


def comparable(outcome, drive):
    """After a unit check, the count is not defined. A 2305 has more sense bytes here."""
    outcome = replace(outcome, sense=outcome.sense[:6 if drive == "2305" else 32])
    if outcome.status & CHECK:
        return replace(outcome, residue=0, channel=outcome.channel & ~WRONG_LENGTH)
    return outcome


class RandomChannelProgramsTest(DiskTest):
    def run_on_hercules(self, batch, drive):
        (self.folder / "core.bin").unlink(missing_ok=True)
        log = hercules.session(self.folder, MEGABYTES, f"0150 {drive}\n", hercules.AT_START.format(
            last=len(batch.image), commands="loadcore image.bin 0\nrestart"))
        if not (self.folder / "core.bin").exists():
            raise hercules.failure("saved no storage", log)
        return list(batch.outcomes(self.read_bytes("core.bin")))

    def compare(self, drive, size, programs, title):
        """Returns the plain images that Ferrite, on both formats, and Hercules are left with."""
        plain = "ckd" if drive in HEADS else "fba"
        for name in (f"ours.{plain}", "ours.cckd", f"theirs.{plain}"):
            self.new(name, drive, "--size", size, "--force")
        batch = self.batch(programs)
        ours = self.run_batch(batch, f"{drive} ours.{plain}")
        self.assertEqual(self.run_batch(batch, f"{drive} ours.cckd"), ours, title)
        if hercules.version() != "3.13":
            self.skipTest("needs Hercules 3.13")
        options = " nosyncio" if drive in HEADS else ""  # a retry would forget an index point
        theirs = self.run_on_hercules(batch, f"{drive} theirs.{plain}{options}")
        for program, mine, peer in zip(programs, ours, theirs):
            self.assertEqual(vars(comparable(mine, drive)), vars(comparable(peer, drive)),
                             f"{title}: {program}")
        self.assertGreater(sum(not outcome.status & CHECK for outcome in ours), PROGRAMS // 5)
        self.assert_passes_cckdcdsk("ours.cckd", 2)  # level 3 objects to data in a lone record 0
        self.ferrite("media", "convert", "ours.cckd", f"expanded.{plain}", "--force")
        return [self.read_bytes(f"{name}.{plain}") for name in ("ours", "expanded", "theirs")]

    def test_count_key_data(self):
        for seed in range(FIRST_SEED, FIRST_SEED + BATCHES):
            for drive in HEADS:
                maker = CkdPrograms(random.Random(f"{seed} {drive}"), drive)
                title = f"seed {seed}, {drive}"
                images = self.compare(drive, 2, [maker.program() for _ in range(PROGRAMS)], title)
                ours, expanded, theirs = map(tracks_of, images)
                self.assertTrue(ours == theirs and expanded == theirs, title)

    def test_fixed_block(self):
        for seed in range(FIRST_SEED, FIRST_SEED + BATCHES):
            for drive in ("3310", "3370"):
                chance = random.Random(f"{seed} {drive}")
                title = f"seed {seed}, {drive}"
                programs = [fba_program(chance) for _ in range(PROGRAMS)]
                ours, expanded, theirs = self.compare(drive, BLOCKS, programs, title)
                self.assertTrue(ours == theirs and expanded == theirs, title)


if __name__ == "__main__":
    unittest.main()
