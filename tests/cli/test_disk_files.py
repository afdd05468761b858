"""Disk images: their formats, shadow files, locks, kills and a full host disk."""

import random
import resource
import select
import struct
import subprocess
import time
import unittest
import zlib

from disk_support import CHECK, ENDED, Ccw, DiskTest, find, record, tracks_of
from support import FERRITE, TIME_LIMIT, commands

KILLS = 200
TRACKS, SIZE = 80, 7000  # of a 2314: more than a disk keeps in memory, and each over two pages

# For N from r5: fills record 1 of track 7N mod 80 with N, and then prints N. For odd N it formats
# the record, and otherwise updates it.
WRITER = f"""\
         START 0
         USING *,0
         DC    X'00000000',A(NEXT)
         ORG   *+X'200'
NEXT     LA    3,7
         MR    2,5
         D     2,=F'{TRACKS}'
         LR    3,2
         SR    2,2
         D     2,=F'20'
         STH   3,PLACE+2
         STH   2,PLACE+4
         MVC   COUNT(4),PLACE+2
         ST    5,DATA
         LM    6,7,=A(DATA+4,{SIZE - 4})
FILL     MVC   0(4,6),DATA
         LA    6,4(6)
         S     7,=F'4'
         BP    FILL
         MVI   PLACE+6,1
         MVC   WRITE,UPDATE
         TM    DATA+3,1
         BZ    GO
         MVI   PLACE+6,0
         MVC   WRITE,FORMAT
GO       LA    1,X'150'
         LA    2,PROGRAM
         BAL   14,RUN
         LA    1,X'00D'
         LA    2,PUNCH
         BAL   14,RUN
         LA    5,1(5)
         B     NEXT
RUN      ST    2,X'48'
         SIO   0(1)
TEST     TIO   0(1)
         BC    2,TEST
         TM    X'44',X'02'
         BO    FAILED
         TM    X'44',X'04'
         BZ    TEST
         BR    14
FAILED   LPSW  STOPPED
         LTORG
         DS    0D
STOPPED  DC    X'0002000000000BAD'
PROGRAM  CCW   X'07',PLACE,X'40',6
SEARCH   CCW   X'31',PLACE+2,X'40',5
         CCW   X'08',SEARCH,0,1
WRITE    CCW   X'03',0,0,1
UPDATE   CCW   X'05',DATA,0,{SIZE}
FORMAT   CCW   X'1D',COUNT,0,{SIZE + 8}
PUNCH    CCW   X'01',DATA,X'20',4
PLACE    DC    XL8'00'
COUNT    DC    X'000000000100',H'{SIZE}'
DATA     DS    F
         END
"""


def writing(track, data):
    cylinder, head = divmod(track, 20)
    return find(cylinder, head, 0) + [Ccw(0x1D, record(cylinder, head, 1, data))]


def data_of(image):
    """That of record 1 of each track that has one."""
    return {track: records[1][2] for track, records in enumerate(tracks_of(image)) if records[1:]}


class DiskFilesTest(DiskTest):
    def blank(self, name, *options):
        return self.new(name, "2314", "--size", TRACKS // 20, *options)

    def fill(self, drive, contents, **options):
        return self.run_programs(f"2314 {drive}", *[writing(*item) for item in contents.items()],
                                 **options)

    def some_data(self, seed, tracks=range(TRACKS)):
        chance = random.Random(seed)
        return {track: chance.randbytes(chance.randint(1, 3000)) + bytes(3000) for track in tracks}


class FormatsTest(DiskFilesTest):
    def test_hercules_reads_what_we_write(self):
        contents = self.some_data(1)
        for options in [], ["--compress", "bzip2"], ["--compress", "none"], ["--big-endian"]:
            with self.subTest(options):
                self.blank("disk.cckd", "--force", *options)
                self.fill("disk.cckd", self.some_data(2))
                self.fill("disk.cckd", contents)
                self.assertEqual(data_of(self.plain("disk.cckd")), contents)
                self.assert_passes_cckdcdsk("disk.cckd")
                self.utility("dasdcopy", "-q", "-r", "-cyls", "4", "-o", "ckd", "disk.cckd",
                             "x.ckd")
                self.assertEqual(data_of(self.read_bytes("x.ckd")), contents)

    def test_we_read_and_change_what_hercules_writes(self):
        contents, changes = self.some_data(1), self.some_data(2, range(0, TRACKS, 3))
        self.fill(self.blank("disk.ckd"), contents)
        for method, is_swapped in ("-z", False), ("-bz2", False), ("-z", True):
            with self.subTest(method=method, is_swapped=is_swapped):
                self.utility("dasdcopy", "-q", "-r", method, "-cyls", "4", "disk.ckd", "x.cckd")
                if is_swapped:
                    self.utility("cckdswap", "x.cckd")
                self.fill("x.cckd", changes)
                self.assertEqual(data_of(self.plain("x.cckd")), contents | changes)
                self.assert_passes_cckdcdsk("x.cckd")

    def test_a_volume_in_several_files(self):
        whole = self.read_bytes(self.blank("whole.ckd"))
        half = (len(whole) - 512) // 2
        for number, high in (1, 1), (2, 0):
            header = whole[:17] + struct.pack("<BH", number, high) + whole[20:512]
            self.write(f"part_{number}.ckd", header + whole[512:][(number - 1) * half:][:half])
        contents = self.some_data(1)
        self.fill("part_1.ckd", contents)
        self.assertEqual(data_of(self.plain("part_1.ckd")), contents)
        self.assertEqual(data_of(self.read_bytes("part_2.ckd"))[0], contents[TRACKS // 2])
        self.assertIn("file 2", self.console("attach 150 2314 part_2.ckd", status=2).stderr)

    def test_free_space_is_used_again(self):
        self.blank("disk.cckd")
        for seed in range(8):
            self.fill("disk.cckd", contents := self.some_data(seed))
        needed = sum(len(zlib.compress(data)) + 50 for data in contents.values()) + 3100
        self.assertLess(len(self.read_bytes("disk.cckd")), 1.4 * needed)
        self.console("attach 150 2314 disk.cckd", "sfc 150")
        self.assertLess(len(self.read_bytes("disk.cckd")), needed + 4096)
        self.assertEqual(data_of(self.plain("disk.cckd")), contents)
        self.assert_passes_cckdcdsk("disk.cckd")

    def test_a_damaged_image_is_refused_or_gives_unit_checks(self):
        self.fill(self.blank("disk.cckd"), self.some_data(1, range(5)))
        sound, chance = self.read_bytes("disk.cckd"), random.Random(1)
        self.batch([writing(track, b"new") for track in range(6)])
        for _ in range(40):
            image = bytearray(sound[:chance.choice([len(sound)] * 5 + [chance.randrange(4000)])])
            for start in chance.sample([0, 512, 535, 1020, 1028, 3076], 2):
                if start + 30 < len(image):
                    image[start + chance.randrange(30)] = chance.randrange(256)
            self.write("bad.cckd", bytes(image))
            use = commands(*self.start_commands("2314 bad.cckd"))
            for arguments in ["media", "check", "bad.cckd"], ["console", "--batch", *use]:
                result = subprocess.run([FERRITE, *arguments], cwd=self.folder, timeout=TIME_LIMIT,
                                        stdin=subprocess.DEVNULL, capture_output=True)
                self.assertIn(result.returncode, (0, 2), result.stderr)

    def test_a_file_with_no_write_permission_is_read_only(self):
        (self.folder / self.blank("disk.ckd")).chmod(0o444)
        self.assertEqual(self.fill("disk.ckd", {0: b"data"})[0].status, ENDED | CHECK)

    def test_the_wrong_file_for_a_drive(self):
        self.blank("disk.ckd")
        self.write("cut.ckd", self.read_bytes("disk.ckd")[:-1000])
        for drive, cause in (("3330 disk.ckd", "image of a 2314"), ("2314 cut.ckd", "cut short"),
                             ("2314 " + self.write("notes", "text\n"), "not a disk"),
                             ("2314 disk.ckd cu=1234", "cu="), ("2314 absent", "No such file")):
            self.assertIn(cause, self.console(f"attach 150 {drive}", status=2).stderr)


class ShadowsTest(DiskFilesTest):
    DRIVE = "base.cckd ro sf=changes_*.shadow"

    def setUp(self):
        super().setUp()
        self.first, self.second = self.some_data(1, range(30)), self.some_data(2, range(20, 50))
        self.fill(self.blank("base.cckd"), self.first)
        self.base = self.read_bytes("base.cckd")

    def view(self):
        return data_of(self.plain("base.cckd", "--sf", "changes_*.shadow"))

    def command(self, *lines, status=0):
        return self.console(f"attach 150 2314 {self.DRIVE}", *lines, status=status)

    def test_writes_go_to_the_shadow_which_hercules_reads(self):
        self.fill(self.DRIVE, self.second)
        self.assertEqual(self.read_bytes("base.cckd"), self.base)
        self.assertEqual(self.view(), self.first | self.second)
        self.assertRegex(self.command("sfd 150").stdout, r"changes_1.shadow: rw, .* 30 tracks")
        self.assert_passes_cckdcdsk("changes_1.shadow")
        self.utility("dasdcopy", "-q", "-cyls", "4", "-o", "ckd", "base.cckd",
                     "sf=changes_*.shadow", "x.ckd")
        self.assertEqual(data_of(self.read_bytes("x.ckd")), self.first | self.second)

    def test_adding_merging_and_discarding(self):
        third = self.some_data(3, range(45, 60))
        self.fill(self.DRIVE, self.second, after=["sf+*"])
        self.fill(self.DRIVE, third, after=["sf-150 nomerge", "sf+ 150"])
        self.assertEqual(self.view(), self.first | self.second)
        self.fill(self.DRIVE, third, after=["sf- 150"])
        self.assertFalse((self.folder / "changes_2.shadow").exists())
        self.assertIn("force", self.command("sf- 150", status=2).stderr)
        self.assertEqual(self.read_bytes("base.cckd"), self.base)
        self.command("sf- * force")
        self.assertEqual(data_of(self.plain("base.cckd")), self.first | self.second | third)
        self.assert_passes_cckdcdsk("base.cckd")

    def test_a_snapshot_leaves_alone_the_image_that_lay_under_a_shadow(self):
        drive = "base.cckd sf=changes_*.shadow"
        self.console(f"attach 150 2314 {drive}", "sf+ 150")
        self.fill(drive, self.second)
        self.console(f"attach 150 2314 {drive}", "snapshot saved", "sf- 150 nomerge")
        self.base = self.read_bytes("base.cckd")
        self.assertIn("base.cckd.~1~", self.console("restore saved").stderr)
        self.assertEqual(data_of(self.plain("base.cckd.~1~")), self.first)
        self.assertEqual(self.read_bytes("base.cckd"), self.base)
        self.assertEqual(self.view(), self.first | self.second)

    def test_a_shadow_over_a_plain_image(self):
        self.fill(self.blank("base.ckd") + " ro sf=over_*", self.second, after=["sf- 150 force"])
        self.assertEqual(data_of(self.read_bytes("base.ckd")), self.second)

    def test_a_merge_that_fills_the_host_disk_keeps_the_shadow(self):
        self.fill(self.DRIVE, self.second)
        result = run_limited(self.folder, len(self.base) + 9000, "console", "--batch",
                             *commands(f"attach 150 2314 {self.DRIVE}", "sf- 150 force"))
        self.assertIn("changes_1.shadow is kept", result.stderr, result)
        self.assertEqual(self.view(), self.first | self.second)
        self.assert_passes_cckdcdsk("base.cckd")


def run_limited(folder, size, *arguments):
    """A limit on the size of files stands in for a full disk."""
    return subprocess.run(
        [FERRITE, *arguments], cwd=folder, stdin=subprocess.DEVNULL, capture_output=True, text=True,
        timeout=TIME_LIMIT,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (size, size)))


class SafetyTest(DiskFilesTest):
    def start_writer(self, drive, first):
        process = subprocess.Popen(
            [FERRITE, "console", "--batch", "--storage", "64K", *commands(
                f"attach 150 2314 {drive}", "attach 00D 3525 /dev/stdout ebcdic",
                "loadcore writer.bin 0", f"set r5={first:x}", "restart")],
            cwd=self.folder, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE)
        self.addCleanup(process.stdout.close)
        self.addCleanup(process.wait)
        self.addCleanup(process.kill)
        self.assertTrue(select.select([process.stdout], [], [], TIME_LIMIT)[0])
        return process

    def prepare_writer(self, name):
        self.assemble(WRITER, "writer.bin", "image")
        expected = dict.fromkeys(range(TRACKS), bytes(SIZE))
        self.fill(self.blank(name), expected)
        return expected

    def kill_repeatedly(self, name, arguments, options, kills):
        expected, chance, next_number = self.prepare_writer(name), random.Random(name), 1
        for _ in range(kills):
            process = self.start_writer(f"{name} {arguments}", next_number)
            time.sleep(chance.random() * 0.008)
            process.kill()
            cards = process.stdout.read()
            self.assertEqual((process.wait(), bool(cards)), (-9, True))
            process.stdout.close()
            last = struct.unpack_from(">I", cards, len(cards) - 80)[0]
            found = data_of(self.plain(name, *options))
            for number in range(next_number, last + 2):
                data = struct.pack(">I", number) * (SIZE // 4)
                if number <= last or found[7 * number % TRACKS] == data:  # one was under way
                    expected[7 * number % TRACKS] = data
            self.assertEqual([track for track in expected if found[track] != expected[track]], [])
            next_number = last + 2
        self.console(f"attach 150 2314 {name} {arguments}")
        self.ferrite("media", "check", name, *options)

    def test_kills_lose_nothing_of_a_plain_image(self):
        self.kill_repeatedly("disk.ckd", "", [], KILLS // 4)
        self.assertFalse((self.folder / "disk.ckd.undo").exists())

    def test_kills_lose_nothing_of_a_compressed_image(self):
        self.kill_repeatedly("disk.cckd", "", [], KILLS // 2)
        self.assert_passes_cckdcdsk("disk.cckd")

    def test_kills_lose_nothing_of_a_shadow_file(self):
        self.kill_repeatedly("base.cckd", "ro sf=over_*", ["--sf", "over_*"], KILLS // 4)
        self.assert_passes_cckdcdsk("over_1")

    def test_a_torn_write_is_taken_back(self):
        """This is also the sample of version 1 of the undo file."""
        self.fill(self.blank("disk.ckd"), {0: b"o" * SIZE})
        image = self.read_bytes("disk.ckd")
        start = image.index(b"ooo")
        entry = struct.pack("<IQ", SIZE, start) + b"o" * SIZE + b"n" * SIZE
        for written, expected in (4096 - start, b"o"), (SIZE, b"n"), (0, b"o"):
            self.write("disk.ckd", image[:start] + b"n" * written + image[start + written:])
            self.write("disk.ckd.undo", b"FERUNDO1" + struct.pack("<I", zlib.crc32(entry)) + entry)
            self.assertEqual(data_of(self.plain("disk.ckd")), {0: expected * SIZE})
            self.console("attach 150 2314 disk.ckd")
            self.assertEqual(data_of(self.read_bytes("disk.ckd")), {0: expected * SIZE})

    def test_a_full_host_disk_fails_only_the_writes_that_it_stops(self):
        old, new = self.some_data(1, range(10)), self.some_data(2)
        for name in "disk.ckd", "disk.cckd":
            with self.subTest(name):
                self.fill(self.blank(name), old)
                self.batch([writing(*item) for item in new.items()])
                result = run_limited(self.folder, 64 << 10, "console", "--batch", *commands(
                    *self.start_commands(f"2314 {name}"),
                    *[f"show m{0x100C + 64 * track:x}:1" for track in new]))
                self.assertIn("File too large", result.stderr)
                statuses = [int(line[-2:], 16) for line in result.stdout.splitlines()]
                self.assertEqual(set(statuses), {ENDED, ENDED | CHECK})
                done = {track: new[track] for track in new if statuses[track] == ENDED}
                self.assertEqual(data_of(self.plain(name)), old | done)
        self.assert_passes_cckdcdsk("disk.cckd")

    def test_an_image_that_is_being_written_is_refused(self):
        self.prepare_writer("disk.cckd")
        self.start_writer("disk.cckd", 1)
        for result in (self.console("attach 150 2314 disk.cckd", status=2),
                       self.console("attach 150 2314 disk.cckd ro", status=2),
                       self.ferrite("media", "check", "disk.cckd", status=2),
                       self.ferrite("media", "new", "disk.cckd", "2314", "--force", status=2)):
            self.assertIn("disk.cckd: the image is in use", result.stderr)

    def test_readers_share_an_image_and_a_drive_can_reload_its_own(self):
        self.blank("disk.cckd")
        self.console("attach 150 2314 disk.cckd ro sf=a_*", "attach 151 2314 disk.cckd ro sf=b_*",
                     "devinit 150", "detach 151", "devinit 150 disk.cckd")
        self.console("attach 150-151 2314 disk.cckd", status=2)


if __name__ == "__main__":
    unittest.main()
