"""`ferrite media` for decks, tapes and disks."""

import struct
import unittest

from disk_support import DiskTest, tracks_of

LINES = [f"LINE {number} OF THE TEXT" for number in range(700)]
TEXT = "".join(line + "\n" for line in LINES)


def ebcdic(text, length=0):
    return text.ljust(length).encode("cp037")


def aws(*blocks):
    """An empty block is a tape mark."""
    lengths = [0, *map(len, blocks)]
    return b"".join(struct.pack("<HHH", len(block), previous, 0xA0 if block else 0x40) + block
                    for block, previous in zip(blocks, lengths))


def labelled(name, layout, blocks, counted=None):
    def label(kind, count):
        return ebcdic(f"{kind}1{name:17}TAPE0100010001{'':6} 75032 000000{count:06}", 80)

    count = len(blocks) if counted is None else counted
    return [label("HDR", 0), ebcdic(f"HDR2{layout[:11]:34}{layout[11:]}", 80), b"", *blocks, b"",
            label("EOF", count), b""]


def segment(data, code=0):
    return struct.pack(">HBx", len(data) + 4, code) + data


CARDS = [b"".join(ebcdic(line, 80) for line in LINES[at:at + 10]) for at in range(0, 700, 10)]
SPANNED = [segment(segment(ebcdic("WHOLE")) + segment(ebcdic("IN TWO "), 1)),
           segment(segment(ebcdic("PARTS"), 2))]
TAPE = aws(ebcdic("VOL1TAPE01", 80), *labelled("MY.CARDS", "F0080000080B", CARDS),
           *labelled("MY.SPANNED", "V0003000100R", SPANNED), b"")


class MediaTest(DiskTest):
    def media(self, *arguments, status=0):
        result = self.ferrite("media", *arguments, status=status)
        return result.stderr if status else result.stdout

    def test_a_new_disk_is_what_dasdinit_makes(self):
        self.utility("dasdinit", "-r", "theirs.ckd", "2311", "200")
        self.assertEqual(tracks_of(self.read_bytes(self.new("ours.ckd", "2311"))),
                         tracks_of(self.read_bytes("theirs.ckd")))
        self.assert_passes_cckdcdsk(self.new("big.cckd", "3390-9", "work01"))
        self.assertIn("3390-9 disk (CCKD, zlib), 10017 cylinders, volume WORK01, no VTOC",
                      self.media("list", "big.cckd"))
        self.assertIn("(FBA), 300 blocks, volume FBA001",
                      self.media("list", self.new("blocks", "3370", "FBA001", "300")))

    def test_the_type_may_come_first_or_end_the_name(self):
        self.media("new", "2314", "first.cckd", "--cylinders", "5")
        self.media("new", "ending.2311", "--size", "2")
        self.media("new", "tape", "blank.het")
        self.assertRegex(self.media("check", "first.cckd", "ending.2311", "blank.het"),
                         r"(?s)2314-1 disk .*5 cylinders.*2311-1 disk .*2 cylinders.*blank.het")

    def test_check_goes_on_after_a_file_that_is_no_medium(self):
        self.console("snapshot saved")
        result = self.ferrite("media", "check", "saved", self.new("good.cckd", "2311"), status=2)
        self.assertIn("--restore", result.stderr)
        self.assertIn("sound", result.stdout)

    def test_nothing_is_replaced_unasked_or_left_half_made(self):
        self.write("mine.ckd", "precious")
        self.assertIn("--force", self.media("new", "mine.ckd", "2311", status=2))
        self.assertIn("unknown type", self.media("new", "x.ckd", "1234", status=2))
        self.write("cut.aws", TAPE[:-100])
        self.assertIn("damaged at byte", self.media("convert", "cut.aws", "x.het", status=2))
        self.assertEqual(self.read("mine.ckd"), "precious")
        self.assertEqual({path.name for path in self.folder.iterdir()}, {"mine.ckd", "cut.aws"})

    def test_data_sets_and_members_of_a_disk(self):
        self.write("cards.bin", b"".join(CARDS))
        self.write("plan", "WORK01 3350 10\nMY.CARDS SEQ cards.bin TRK 6 0 0 PS FB 80 3120\n"
                           "MY.LIBRARY EMPTY TRK 5 0 4 PO FB 80 800\n")
        self.utility("dasdload", "-z", "plan", "disk.cckd")
        self.assertRegex(self.media("list", "disk.cckd"), r"MY.CARDS +PS +FB +80 +3120 +6 ")
        self.assertEqual(self.media("extract", "disk.cckd", "my.cards"), TEXT)
        self.media("extract", "disk.cckd", "--binary", "-o", "all")
        self.assertEqual(self.read_bytes("all/MY.CARDS"), self.read_bytes("cards.bin"))
        self.assertIn("no such member",
                      self.media("extract", "disk.cckd", "MY.LIBRARY(X)", status=2))
        self.assertIn("no such data set", self.media("list", "disk.cckd", "OTHER", status=2))
        self.assertIn("sound", self.media("check", "disk.cckd"))

    def test_check_names_a_damaged_track(self):
        image = bytearray(self.read_bytes(self.new("disk.ckd", "2311", "--size", "2")))
        image[512 + 13 * 4096 + 11] = 0x7F
        self.write("disk.ckd", bytes(image))
        self.assertIn("disk.ckd: cylinder 1 head 3: ", self.media("check", "disk.ckd", status=2))

    def test_a_labelled_tape(self):
        listing = self.media("list", self.write("tape", TAPE))
        self.assertIn("volume TAPE01, standard labels, 2 data sets", listing)
        self.assertRegex(listing, r"1 MY.CARDS +FB +80 +800 1975.032 +70 +56000")
        self.assertEqual(self.media("extract", "tape", "MY.CARDS"), TEXT)
        self.assertEqual(self.media("extract", "tape", "2"), "WHOLE\nIN TWO PARTS\n")
        self.media("extract", "tape", "--rdw", "-o", "all")
        self.assertEqual(self.read_bytes("all/MY.SPANNED"),
                         segment(ebcdic("WHOLE")) + segment(ebcdic("IN TWO PARTS")))
        self.write("short", aws(ebcdic("VOL1TAPE01", 80), *labelled("A", "U", CARDS, 71)))
        self.assertIn("trailer label says 71", self.media("check", "short", status=2))

    def test_a_tape_goes_through_every_format(self):
        self.media("convert", self.write("a.aws", TAPE), "b.het", "--compress", "bzip2")
        self.media("convert", "b.het", "c", "--format", "tap")
        self.media("convert", "c", "-o", "d.aws")
        self.assertIn("a SIMH tape", self.media("check", "c"))
        self.assertLess(len(self.read_bytes("b.het")), len(TAPE) // 2)
        self.assertEqual(self.read_bytes("d.aws"), TAPE)

    def test_new_tapes(self):
        self.assertEqual(self.read_bytes(self.new("blank.aws")), aws(b"", b""))
        self.assertIn("volume T1, standard labels, 0 data sets",
                      self.media("list", self.new("work.het", "tape", "t1")))
        self.assertIn("'T1    '", self.utility("hetmap", "work.het"))

    def test_decks(self):
        self.media("convert", self.write("job.txt", TEXT.replace("\n", "\r\n")), "job.deck")
        self.assertEqual(self.read_bytes("job.deck"), b"".join(CARDS))
        self.assertIn("700 cards", self.media("list", "job.deck"))
        self.assertEqual(self.media("extract", "job.deck"), TEXT)
        self.write("object", b"\2" + ebcdic("ESD") + bytes(76))
        self.assertIn("cannot hold", self.media("convert", "object", "x.txt", status=2))
        self.assertIn("wide:1: ", self.media("check", self.write("wide", "X" * 81), status=2))


if __name__ == "__main__":
    unittest.main()
