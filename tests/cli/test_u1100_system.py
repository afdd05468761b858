"""The 1100/80 at the console, in configuration files, and loading stand-alone programs."""

import re
import struct

from support import ROOT, FerriteTest, commands

EXAMPLES = ROOT / "examples" / "u1100"
U1100 = ("--machine", "u1100")
ADD_A1 = "140000000015"  # AA A0,A1


def instruction(f, j=0, a=0, u=0, absolute=False):
    return f << 30 | j << 26 | a << 22 | absolute << 16 | u


def halt(u=0):
    return instruction(0o74, 0o05, u=u)


def packed(words):
    """Format C."""
    words = list(words) + [0] * (len(words) % 2)
    return b"".join((a << 36 | b).to_bytes(9, "big") for a, b in zip(words[::2], words[1::2]))


def aws_tape(*blocks):
    tape, previous = b"", 0
    for block in blocks:
        tape += struct.pack("<HHBB", len(block), previous, 0xA0 if block else 0x40, 0) + block
        previous = len(block)
    return tape


def drum(words, size=2048, version=1):
    contents = b"".join(word.to_bytes(5, "big") for word in words).ljust(5 * size, b"\0")
    return b"FERRDRUM" + struct.pack(">II", version, size) + contents


def boot_block(length):
    """Every word holds its address, but for a halt at the entrance of the normal interrupt."""
    return [halt(0o1234) if address == 0o204 else address for address in range(length)]


class U1100Test(FerriteTest):
    def shown(self, *lines, options=()):
        return self.console(*lines, options=(*U1100, *options)).stdout

    def boot(self, config, *lines, options=(), status=0):
        return self.ferrite("boot", self.write("m.cnf", config), "--batch", *options,
                            *commands(*lines), status=status)


class ConsoleTest(U1100Test):
    def test_the_bare_machine_is_clear_and_has_one_bank(self):
        self.assertEqual(self.shown("show a0 x15 r15 p d carry overflow m777", "banks"),
                         "a0=000000000000 x15=000000000000 r15=000000000000 p=000000 "
                         "d=000000000000 carry=0 overflow=0 m777=000000000000\n"
                         "BDR0 000000-777777 at 00000000\n")

    def test_step_adds_in_ones_complement(self):
        result = self.console(f"set m1000={ADD_A1} a0=5 a1=-2 p=1000", "step",
                              "show a0 x12 a1 p carry m1000:2", options=U1100)
        self.assertEqual(result.stdout,
                         "a0=000000000003 x12=000000000003 a1=777777777775 p=001001 carry=1 "
                         f"m1000={ADD_A1} m1001=000000000000\n")
        self.assertIn("next 001001", result.stderr)

    def test_a_step_includes_its_interrupt(self):
        self.assertEqual(self.shown("set p=1000 a0=7", "step", "show p absolute d g43 a0 g14",
                                    "set p=1000 d=0", "show absolute"),
                         "p=000221 absolute=1 d=000000000300 g43=000000001001 a0=000000000000 "
                         "g14=000000000007\nabsolute=0\n")

    def test_what_is_shown_can_be_set(self):
        names = "a15 r0 g177 p d overflow base2 limits2 msr jumpkeys stopkeys m1777777"
        line = self.shown("set a15=1 r0=2 g177=3 p=4 d=2000 overflow=1 base2=5 "
                          "limits2=001200100000 msr=200000 jumpkeys=6 stopkeys=7 m1777777=10",
                          "show " + names)
        self.assertIn("d=000000002002", line)
        self.assertEqual(self.shown("set " + line.strip(), "show " + names), line)

    def test_mistakes_are_named(self):
        for line, cause in [("set a0=8", "'8' is not an octal number from 0 to 777777777777"),
                            ("set a16=1", "'a16'"), ("set carry=2", "'2'"),
                            ("set a0=1000000000000", "a0"), ("show m2000000", "outside storage"),
                            ("show m19", "octal"), ("cpu 1", "no CPU 1"), ("set msr=5", "multiple"),
                            ("b- 5", "no breakpoint"), ("inject rain", "no fault 'rain'"),
                            ("ipl 180", "no device at 180")]:
            with self.subTest(line):
                self.assertIn(cause, self.console(line, options=U1100, status=1).stderr)

    def test_storage_is_displayed_through_banks_and_as_instructions(self):
        lines = self.shown("set base0=10", "v 1=060710111213", "r 1002=101102103104",
                           f"set m1003={ADD_A1}", "r 1001.2", "u 3.1").splitlines()
        self.assertRegex(lines[2], r"^R:00001001=060710111213 101102103104 ABCDEF.{6} .{4}ABCD$")
        self.assertRegex(lines[3], rf"^000003 {ADD_A1}  AA +A0,")

    def test_breakpoints_and_watches_stop_it(self):
        store = instruction(0o01, u=0o2000)
        program = f"set m1000={ADD_A1} m1001={ADD_A1} m1002={store:o} m1003={halt(5):o} a1=1 p=1000"
        self.assertEqual(self.shown(program, "b 1001", "watch 2000", "b", "watch", "start", "wait",
                                    "show p", "start", "wait", "show p m2000", "b-", "watch-",
                                    "start", "wait", "show p"),
                         "001001\n002000.1\np=001001\np=001003 m2000=000000000002\np=000005\n")

    def test_core_files_have_nine_bytes_for_two_words(self):
        self.write("in", packed([1, 0o777777777776, 3])[:14])
        self.assertEqual(self.shown("set m103=7", "loadcore in 100", "show m100-103",
                                    "savecore out 100 103", "sysclear", "show m101"),
                         "m100=000000000001 m101=777777777776 m102=000000000003 "
                         "m103=000000000007\nm101=000000000000\n")
        self.assertEqual(self.read_bytes("out"), packed([1, 0o777777777776, 3, 7]))

    def test_a_power_loss_can_be_injected(self):
        self.assertEqual(self.shown(f"set m1000={ADD_A1} m233={halt(7):o} d=10 p=1000",
                                    "inject power-loss", "start", "wait", "show p g55"),
                         "p=000007 g55=000000000002\n")

    def test_the_report_gives_p_and_the_designators(self):
        self.shown(f"set m1000={halt(0o77):o} p=1000 d=2000", "start", options=("--report", "r"))
        report = self.read_json("r")
        self.assertEqual((report["stop"], report["instructions"], report["psw"]),
                         ("stopped", 1, "000000000077000000002000"))


class ConfigTest(U1100Test):
    def status_words(self, config):
        sss = instruction(0o73, 0o15, 0o17, 0o2000)
        output = self.boot(config, f"v 1000={sss:o}", "set p=1000", "step", "v 2000.2").stdout
        return [int(word, 8) for word in re.findall(r"\d{12}", output)[-2:]]

    def test_statements_may_come_before_archmode(self):
        result = self.boot("MAINSIZE 65536\nNUMCPU 3\nARCHMODE u1100\n", "cpu 2", "set a0=1",
                           "cpu", "cpu 0", "show a0 m177777", "show m200000", status=1)
        self.assertEqual([line[:6] for line in result.stdout.splitlines()],
                         [" CPU 0", " CPU 1", "*CPU 2", "a0=000"])
        self.assertIn("which is from 0 to 177777", result.stderr)

    def test_units_fall_into_clusters_as_in_table_1_1(self):
        for cpus, ious, status in [(1, 2, 0x31), (2, 1, 0x13), (2, 3, 0x75), (4, 2, 0x5F)]:
            words = self.status_words(f"ARCHMODE U1100\nNUMCPU {cpus}\nNUMIOU {ious}\n")
            self.assertEqual(words[0] & 0xFF, status)

    def test_an_application_sees_the_other_and_leaves_it_its_devices(self):
        config = ("ARCHMODE U1100\nAPPLICATION 0 cpu=0,1 iou=0\nAPPLICATION 1 cpu=2 iou=2-3\n"
                  "RUNAPPLICATION 1\n0080 3215\n2080 3215\n")
        self.assertEqual([word & 0xFF for word in self.status_words(config)], [0x13, 0xC4])
        self.assertEqual(self.boot(config, "devlist").stdout, "2080 3215 terminal\n")

    def test_mistakes_name_their_place(self):
        for text, cause in [("NUMCPU 5", ":2: NUMCPU: '5'"), ("MAINSIZE 8M", ":2: MAINSIZE"),
                            ("CHANNEL 48 byte", ":2: CHANNEL: '48'"), ("CHANNEL 1", "byte, block"),
                            ("CHANNEL 1 block half", "'half'"), ("MSR 100", "multiple"),
                            ("MSR 2000000", "m.cnf: the MSR"), ("NUMIOU 3", "two clusters"),
                            ("APPLICATION 0 cpu=0 iou=2", "no CPU in its cluster"),
                            ("APPLICATION 0 cpu=4", "'4'"), ("PLACEMENT left", "'left'"),
                            ("CODEPAGE baudot", "fieldata"), ("1080 3215", "no IOU 1"),
                            ("0880 3215", "a channel (0-7)"), ("0280 LINE", "00 to 7F"),
                            ("CHANNEL 0 byte\n0009 3215", ":3: device 009"),
                            ("0200 LINE\n0280 DRUM *", "that interface is ESI"),
                            ("0180 3420 *\n01C0 DRUM *", "needs a word channel"),
                            ("0280 DRUM typo", "words=N")]:
            with self.subTest(text):
                self.assertIn(cause, self.boot("ARCHMODE U1100\n" + text, status=2).stderr)

    def test_a_drum_is_made_or_checked(self):
        self.boot("ARCHMODE U1100\n0280 DRUM new words=2K\n")
        self.assertEqual(self.read_bytes("new"), drum([]))
        self.assertIn("2048 words", self.ferrite("media", "list", "new").stdout)
        for contents, cause in [(drum([])[:-1], "takes 10256 bytes"), (b"FERRDRUM", "not a drum"),
                                (drum([], version=2), "version 2"), (drum([], 4), "no drum has 4")]:
            self.write("bad", contents)
            self.assertIn(cause, self.boot("ARCHMODE U1100\n0280 DRUM bad\n", status=2).stderr)
        self.assertIn("only the u1100", self.boot("0280 DRUM new\n", status=2).stderr)


class LoadTest(U1100Test):
    def ipl(self, image, *lines, options=U1100, status=0):
        return self.ferrite("ipl", self.write("image", image), "--batch", *options,
                            *commands(*lines), status=status)

    def test_a_tape_gives_at_most_1024_words_and_interrupts(self):
        result = self.ipl(aws_tape(packed(boot_block(1100))), "show p m260 m262 m1777 m2000",
                          "wait", "show p")
        self.assertEqual(result.stdout, "p=000204 m260=000000000600 m262=001400000000 "
                         "m1777=000000001777 m2000=000000000000\np=001234\n")

    def test_a_drum_brings_its_machine(self):
        result = self.ipl(drum(boot_block(1100)), "wait", "show p m260 m1777 m2000", options=())
        self.assertEqual(result.stdout,
                         "p=001234 m260=000000001300 m1777=000000001777 m2000=000000000000\n")

    def test_the_assemblers_files_bring_their_machine(self):
        self.write("halts.asm", "GO LA,U A0,5\n HJ GO\n END GO\n")
        self.write("exits.asm", "GO P$RINT (0101,('DONE  '))\n ER EXIT$\n END GO\n")
        for name in ("halts.ipl", "halts.tap"):
            self.ferrite("asm", *U1100, "halts.asm", "-o", name)
            self.assertEqual(self.ipl(self.read_bytes(name), "wait", "show a0", options=()).stdout,
                             "a0=000000000005\n")
            self.assertIn("--machine u1100",
                          self.ferrite("ipl", "--machine", "s370", name, status=2).stderr)
            self.assertRegex(self.ferrite("dis", name).stdout, "LA,U +A0,0?5")
        self.ferrite("asm", *U1100, "exits.asm", "-o", "exits.o")
        self.assertEqual(self.ferrite("run", "exits.o").stdout, "DONE\n")

    def test_source_without_its_machine_gets_advice(self):
        result = self.ferrite("run", self.write("a.asm", "         AXR$\n"), status=1)
        self.assertIn("--machine u1100", result.stderr)

    def test_an_automatic_load_is_announced_and_so_is_its_failure(self):
        self.write("tape", aws_tape(packed(boot_block(200)), b""))
        result = self.boot("ARCHMODE U1100\nAUTORECOVERY 1\n0180 3420 tape ro\n", "ipl 180",
                           options=("--clock", "virtual"), status=1)
        self.assertRegex(result.stderr, "(?s)auto-recovery timer.*cannot load from device 180")

    def test_the_block_goes_to_the_module_select_address(self):
        self.write("tape", aws_tape(packed(boot_block(200))))
        for statements, base in [("PLACEMENT lower", 0o36000000), ("PLACEMENT upper", 0o40000000),
                                 ("PLACEMENT both\nMSR 40200000", 0o40200000)]:
            result = self.boot(f"ARCHMODE U1100\nNUMCPU 4\n{statements}\nCHANNEL 21 byte\n"
                               "2180 3420 tape\n", "ipl 2180", "wait",
                               f"show g143 m{base + 0o307:o} m{base + 0o270:o}")
            self.assertEqual([int(word, 8) for word in re.findall(r"=(\d+)", result.stdout)],
                             [base, 0o307, 0x2180])

    def test_failures_say_why(self):
        self.assertIn("tape mark", self.ipl(aws_tape(b"", b""), status=1).stderr)
        self.assertIn("from a tape or a drum", self.ipl("text\n", status=2).stderr)
        for device, cause in [("0280 DRUM *", "missing"), ("0200 LINE", "communications")]:
            result = self.boot("ARCHMODE U1100\n" + device, "ipl " + device[:4], status=1)
            self.assertIn(cause, result.stderr)


class ExampleTest(U1100Test):
    def tape(self, name):
        self.ferrite("asm", *U1100, "--format", "ipl", EXAMPLES / f"{name}.asm",
                     "-o", f"{name}.tape")
        return f"{name}.tape"

    def test_banks(self):
        tape = self.tape("banks")
        for clock in ("host", "virtual"):
            self.assertEqual(self.ferrite("ipl", *U1100, tape, "--batch", "--clock", clock).stdout,
                             "This is bank 1, at 010000.\nThis is bank 2, at 010000 too.\n"
                             "This is bank 1, at 010000.\n   3 clock ticks,  3 lines\n")

    def test_four_processors_share_the_primes_the_same_way_each_time(self):
        self.tape("primes")
        primes = sum(all(n % d for d in range(2, int(n ** 0.5) + 1)) for n in range(2, 10000))
        runs = [self.ferrite("boot", EXAMPLES / "primes.cnf", "--ipl", "180", "--batch", "--clock",
                             "virtual", "--report", name, *commands(*lines)).stdout
                for name, lines in [("a", ()), ("b", ("step 777", "step 100000", "start"))]]
        *shares, total = map(int, re.findall(r"\d{4}", runs[0]))
        self.assertEqual((len(shares), sum(shares), total), (4, primes, primes))
        self.assertGreater(min(shares), primes / 8)
        self.assertEqual(runs[0], runs[1])
        self.assertEqual(self.read_json("a")["instructions"], self.read_json("b")["instructions"])

    def test_a_snapshot_resumes_in_the_middle_of_input_and_output(self):
        options = ("--batch", "--clock", "virtual", "--report")
        tape = self.tape("banks")
        for count in (30, 1500, 3000):
            whole = self.ferrite("ipl", *U1100, tape, *options, "a",
                                 *commands(f"step {count}", "snapshot s", "start")).stdout
            rest = self.ferrite("console", "--restore", "s", *options, "b", "-e", "start").stdout
            self.assertTrue(whole.endswith(rest) and "3 lines" in rest, rest)
            self.assertEqual(self.read_json("a")["state_hash"], self.read_json("b")["state_hash"])
