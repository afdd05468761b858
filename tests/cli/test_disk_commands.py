"""What the control units do that the random comparison with Hercules leaves out."""

import struct
import unittest

from disk_support import (AGAIN, CHECK, DATA_CHAIN, ENDED, EXCEPTION, MODIFIER, SLI, WRONG_LENGTH,
                          Ccw, DiskTest, address, find, record, seek, tracks_of)

REJECT, TRACK_FORMAT, NO_RECORD = b"\x80\x00", b"\x00\x40", b"\x00\x08"

# From IBM's tables of track capacity: how many records fit, and their largest data length.
CAPACITIES = {
    "2305-2": [(1, 14660), (2, 7231)],
    "2311": [(1, 3625), (2, 1740), (3, 1131)],
    "2314": [(1, 7294), (3, 2298), (4, 1693)],
    "3330": [(1, 13030), (2, 6447), (3, 4253)],
    "3340": [(1, 8368), (2, 4100), (3, 2678)],
    "3350": [(1, 19069), (2, 9442), (3, 6233)],
    "3375": [(1, 35616), (2, 17600), (3, 11616)],
    "3380": [(1, 47476), (2, 23476), (3, 15476)],
    "3390": [(1, 56664), (2, 27998), (3, 18452), (12, 4136)],
}


def formatting(*records, head=0, command=0x1D):
    return find(0, head, 0) + [Ccw(command, record(0, head, number, *contents))
                               for number, contents in enumerate(records, 1)]


class DiskCommandsTest(DiskTest):
    def run_on(self, drive, *programs):
        self.new("disk.cckd", drive, "--size", 96 if drive == "2305-2" else 2, "--force")
        return self.run_programs(f"{drive[:4]} disk.cckd", *programs)

    def assert_check(self, outcome, sense):
        self.assertEqual((outcome.status, outcome.sense[:2]), (ENDED | CHECK, sense))

    def test_a_track_holds_what_the_real_one_does(self):
        for drive, limits in CAPACITIES.items():
            outcomes = self.run_on(drive, *[formatting(*count * [(bytes(size + more),)])
                                            for count, size in limits for more in (0, 1)])
            for (count, size), fitting, longer in zip(limits, outcomes[::2], outcomes[1::2]):
                with self.subTest(drive=drive, count=count):
                    self.assertEqual(fitting.status, ENDED)
                    self.assert_check(longer, TRACK_FORMAT)

    def test_keys_take_room_too(self):
        for drive, count in ("2311", 16), ("2314", 25), ("3330", 39), ("3350", 47), ("3390", 50):
            with self.subTest(drive):  # so many blocks of a VTOC fit a track
                outcome, = self.run_on(drive, formatting(*(count + 1) * [(bytes(96), bytes(44))]))
                self.assert_check(outcome, TRACK_FORMAT)
                self.assertEqual(outcome.ccw, 3 + count)

    def test_sectors(self):
        _, read, beyond, none = self.run_on(
            "3330", formatting((bytes(1000),), (bytes(1000),), (bytes(5),)),
            find(0, 0, 3) + [Ccw(0x22, 1)], [seek(0, 0), Ccw(0x23, b"\x80")],
            [seek(0, 0), Ccw(0x23, b"\xFF")])
        self.assertEqual(read.data[-1][0], 128 * (237 + 2 * (1000 + 135)) // 13440)
        self.assert_check(beyond, REJECT)
        self.assertEqual(none.status, ENDED)
        self.assert_check(self.run_on("2314", [seek(0, 0), Ccw(0x22, 1)])[0], REJECT)

    def test_a_short_write_is_padded_and_of_incorrect_length(self):
        short, read = self.run_on(
            "3350", find(0, 0, 0) + [Ccw(0x1D, record(0, 0, 1, b"abcd")[:-2])],
            find(0, 0, 1) + [Ccw(0x06, 4)])
        self.assertEqual((short.status, short.channel), (ENDED, WRONG_LENGTH))
        self.assertEqual(read.data[-1], b"ab\0\0")

    def test_a_write_takes_its_data_from_a_chain(self):
        whole = record(0, 0, 1, b"data", b"key")
        self.run_on("3330", find(0, 0, 0) + [Ccw(0x1D, whole[:6], DATA_CHAIN), Ccw(0, whole[6:])])
        self.assertEqual(tracks_of(self.plain("disk.cckd"))[0][1], (whole[:5], b"key", b"data"))

    def test_the_second_index_point_ends_a_search(self):
        _, counts, home, after_data = self.run_on(
            "3330", formatting((b"only",)), [seek(0, 0)] + 3 * [Ccw(0x12, 8)],
            [seek(0, 0), Ccw(0x39, address(0, 5)), AGAIN, Ccw(0x03, 1, SLI)],
            [seek(0, 0), Ccw(0x1E, 12), Ccw(0x1E, 12), Ccw(0x12, 8)])
        self.assert_check(counts, NO_RECORD)
        self.assert_check(home, NO_RECORD)
        self.assertEqual(after_data.status, ENDED)

    def test_space_count_passes_a_count(self):
        _, spaced = self.run_on("3330", formatting((b"one",), (b"two", b"K")),
                                find(0, 0, 1) + [Ccw(0x0F, struct.pack(">BH", 1, 3)), Ccw(0x0E, 4)])
        self.assertEqual((spaced.status, spaced.data[-1]), (ENDED, b"Ktwo"))

    def test_file_scan(self):
        _, found, end = self.run_on(
            "2314", formatting((b"apple", b"1"), (b"melon", b"2"), (b"", b"3")),
            [seek(0, 0), Ccw(0x2D, b"\xFFmel\xFF\xFF"), AGAIN, Ccw(0x12, 8)],
            [seek(0, 0), Ccw(0x4D, b"9\xFF\xFF\xFF\xFF\xFF", SLI), AGAIN, Ccw(0x12, 8)])
        self.assertEqual(found.data[-1][4], 3)
        self.assertEqual(end.status, ENDED | EXCEPTION)

    def test_an_overflow_record_that_the_mask_cuts_short(self):
        _, read = self.run_on("3330", formatting((b"first",), command=0x01),
                              [seek(0, 0), Ccw(0x1F, b"\x18"), Ccw(0x06, 20, SLI)])
        self.assert_check(read, b"\x00\x05")  # file protected, and operation incomplete
        self.assertEqual((read.sense[3], read.data[-1][:5]), (0x06, b"first"))

    def test_a_program_needs_no_seek_of_its_own(self):
        _, search = self.run_on("2311", [seek(1, 4)], [Ccw(0x31, address(1, 4, 0))])
        self.assertEqual(search.status, ENDED | MODIFIER)

    def test_a_read_only_disk(self):
        before = self.read_bytes(self.new("disk.ckd", "2311", "--size", 1))
        refused, = self.run_programs("2311 disk.ckd ro", formatting((b"data",)))
        self.assert_check(refused, b"\x10\x02")  # write inhibited
        faked, = self.run_programs("2311 disk.ckd ro fakewrite", formatting((b"1",), (b"2",)))
        self.assertEqual(faked.status, ENDED)
        self.assertEqual(self.read_bytes("disk.ckd"), before)

    def test_every_command_ends_wherever_it_comes(self):
        starts = [], [seek(0, 0)], find(0, 0, 0), [Ccw(0x1F, b"\xC0"), *find(0, 0, 0)]
        codes = [code for code in range(256) if code & 7]
        for drive in "2314", "3390", "3370":
            outcomes = self.run_on(drive, *[[*start, Ccw(code, bytes([fill]) * 40, SLI)]
                                            for start in starts for code in codes
                                            for fill in (0, 0xFF)])
            statuses = {outcome.status for outcome in outcomes}
            self.assertLessEqual({status ^ ENDED for status in statuses},
                                 {0, MODIFIER, CHECK, EXCEPTION})

    def test_loading_from_a_disk(self):
        """Record 1 reads record 2, which has a wait PSW for location zero."""
        first = bytes(8) + struct.pack(">IBxH", 0x06 << 24, SLI, 8) + bytes(8)
        self.run_on("3340", formatting((first,), (bytes.fromhex("000200000000BEEF"),)))
        self.assertIn("BEEF", self.ferrite("ipl", "disk.cckd", "--batch").stderr)
        block = bytes.fromhex("000200000000FEED") + struct.pack(">IBxH", 0x03 << 24, SLI, 1)
        self.write("blocks", block.ljust(2048, b"\0"))
        self.assertIn("FEED", self.ferrite("ipl", "blocks", "--batch").stderr)

    def test_part_of_a_file_as_a_fixed_block_disk(self):
        self.write("disk.fba", b"".join(bytes([block + 1]) * 512 for block in range(10)))
        first, size = self.run_programs("3310 disk.fba 4 3", [Ccw(0x02, 512)], [Ccw(0x64, 32)])
        self.assertEqual((first.data[0], size.data[0][14:18]), (b"\5" * 512, b"\0\0\0\3"))


if __name__ == "__main__":
    unittest.main()
