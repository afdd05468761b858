"""Damaged input of the kinds that fuzzing has found. Some of these fail only under a sanitizer."""

import os
import struct
import subprocess
import zlib

from history_fields import piece
from support import FERRITE, FerriteTest

STATE, READY = 1, 4
GIGABYTE = 1 << 30


def record(kind, contents, claimed_size=None):
    """Of a snapshot, as a Zstandard frame with one raw block."""
    frame = (struct.pack("<IBBI", 0xFD2FB528, 0x80, 0x38, claimed_size or len(contents))
             + (len(contents) << 3 | 1).to_bytes(3, "little") + contents)
    head = struct.pack("<II8sHBxII", 0x184D2A50, 24, b"FERRITES", 1, kind, len(frame),
                       zlib.crc32(frame))
    return head + struct.pack("<I", zlib.crc32(head)) + frame


class LyingSizeTest(FerriteTest):
    def assert_refused_in_little_memory(self, snapshot):
        with subprocess.Popen([FERRITE, "console", "--batch", "--restore",
                               self.write("bad", snapshot)], cwd=self.folder, text=True,
                              stdin=subprocess.DEVNULL, stderr=subprocess.PIPE) as process:
            said = process.stderr.read()
            _, status, usage = os.wait4(process.pid, 0)
            process.returncode = os.waitstatus_to_exitcode(status)
        self.assertEqual(process.returncode, 2, said)
        self.assertRegex(said, "^ferrite: bad: .*damaged")
        self.assertLess(usage.ru_maxrss * 1024, GIGABYTE // 2)

    def with_pieces(self, pieces):
        """A sound snapshot, with more state before its last record."""
        self.console("attach C 3505", "snapshot good", options=("--storage", "8K"))
        good = self.read_bytes("good")
        last = good.rindex(b"FERRITES") - 8
        return good[:last] + record(STATE, pieces) + good[last:]

    def test_a_record_that_claims_a_gigabyte(self):
        self.assert_refused_in_little_memory(record(STATE, b"x", GIGABYTE) + record(READY, b"\0"))

    def test_pages_far_beyond_their_fields(self):
        self.assert_refused_in_little_memory(self.with_pieces(
            b"".join(piece(f"field {i}", 1, GIGABYTE // 2048) for i in range(100))))

    def test_a_hopper_that_claims_a_gigabyte(self):
        self.assert_refused_in_little_memory(self.with_pieces(
            piece("device 00C/hopper.cards", GIGABYTE // 80 * 80)))
