"""Endless and outsize input under a cap on memory, and hosts that fail or refuse."""

import ctypes
import errno
import os
import platform
import resource
import signal
import struct
import subprocess
from pathlib import Path

from console_programs import program
from support import ENGINES, FERRITE, ROOT, TIME_LIMIT, FerriteTest, commands

U1100 = ("--machine", "u1100")
IS_SANITIZED = b"__asan_init" in Path(FERRITE).read_bytes()
WRITE, NO_OPERATION = 0x01, 0x03


def cap_memory():
    if not IS_SANITIZED:  # which maps terabytes for itself
        resource.setrlimit(resource.RLIMIT_AS, (1 << 30, 1 << 30))


def ibm_chain(command):
    """Starts a CCW that is chained to itself on device 181, and waits for its end."""
    return program("         LA    1,CHAIN\n         LA    2,X'181'\n         BAL   14,CHANNEL",
                   f"CHAIN    CCW   {command},CARD,X'60',80\n         CCW   8,CHAIN,0,1\n"
                   "CARD     DC    80C'A'")


def univac_chain(command):
    return f"""\
CCW0     FORM  12,24
CCW1     FORM  16,20
         ORG   01000
CHAIN    CCW0  {command},CARD
         CCW1  03004,20
         CCW0  8,CHAIN
         CCW1  0,1
CARD     RES   20
START    LX,U  X1,CHAIN
         SIOF  X1,0601
         HJ    $
WAIT     TSC   X1,0601
         NOP
         TP    X1
         J     WAIT
         HJ    $
         END   START
"""


class Capped(FerriteTest):
    def start(self, *arguments, prepare=cap_memory):
        process = subprocess.Popen(
            [FERRITE, *map(str, arguments)], cwd=self.folder, text=True, preexec_fn=prepare,
            stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.PIPE)
        self.addCleanup(process.communicate)
        self.addCleanup(process.kill)
        return process

    def finish(self, process, status):
        output, messages = process.communicate(timeout=TIME_LIMIT)
        self.assertEqual(process.returncode, status, messages[-1000:])
        return output + messages


class LimitsTest(Capped):
    def refused(self, arguments, cause, status=2):
        with self.subTest(arguments):
            self.assertRegex(self.finish(self.start(*arguments), status)[:1000], cause)

    def test_the_largest_machines_start(self):
        for options in (("--cpus", 8), ("--machine", "s360"), ("--machine", "nssc2"),
                        (*U1100, "--storage", "4M", "--cpus", 4)):
            for engine in ENGINES:
                process = self.start("console", *options, "--engine", engine, "--batch",
                                     *commands("step 2", "back", "snapshot s", "restore s"))
                self.assertNotIn("refuses", self.finish(process, 0))

    def test_configurations(self):
        self.refused(("boot", self.write("a.cnf", "MAINSIZE 99999999999G\n")), "a.cnf:1: ")
        self.refused(("console", *U1100, "--storage", "1G"), "4M")
        self.refused(("boot", self.write("b.cnf", "INCLUDE b.cnf\n")), "b.cnf:1: ")
        self.refused(("boot", self.write("c.cnf", "0000-FFFF 3215\n")), "c.cnf:1: ")
        self.refused(("console", "--script", self.write("d.rc", "script d.rc\n")), "nested", 1)

    def test_files_without_end(self):
        for arguments in (("boot",), ("asm",), ("asm", *U1100), ("run",), ("dis",), ("ipl",),
                          ("console", "--script"), ("console", "--restore"), ("media", "list")):
            self.refused((*arguments, "/dev/zero"), "/dev/zero: ")

    def test_the_most_lines_and_cards(self):
        self.write("lines", b"A\n" * (17 << 20))
        self.refused(("asm", "lines"), "lines: .*limit")
        self.write("cards", b"A\n" * (4 << 20))
        self.refused(("console", "-e", "attach 00C 3505 cards ascii"), "cards.*limit")

    def test_headers_that_lie(self):
        huge = struct.pack("<II", 0x7FFFFFFF, 0x7FFFFFFF)
        for name, contents in {"a.ckd": b"CKD_P370" + huge + b"\x30" + bytes(1000),
                               "a.cckd": b"CKD_C370" + huge + b"\x30" + b"\x7F" * 2000,
                               "a.tap": struct.pack("<I4sII", 4, b"DATA", 4, 0xFFFFF0) + bytes(100),
                               "a.aws": b"\xFF\xFF\0\0\xA0\0" + bytes(100),
                               "a.drum": b"FERRDRUM\0\0\0\1\x7F\xFF\xFF\xFF"}.items():
            process = self.start("media", "check", self.write(name, contents))
            self.assertIn(name, "".join(process.communicate(timeout=TIME_LIMIT)))
            self.assertIn(process.returncode, (1, 2))

    def test_endless_macros(self):
        recursive = " MACRO\n AGAIN\n AGAIN\n AGAIN\n MEND\n AGAIN\n END\n"
        self.refused(("asm", self.write("a.asm", recursive)), "a.asm:.*1,?000", 1)
        self.refused(("asm", self.write("b.asm", ".L AGO .L\n END\n")), "b.asm:.*ACTR", 1)
        self.refused(("asm", self.write("c.asm", " COPY C\n END\n"), "--maclib", "."), "c.asm:", 1)
        self.refused(("asm", self.write("d.asm", " DC 16000000CL256'A'\n END\n")), "d.asm:1", 1)
        self.refused(("asm", *U1100, self.write("e.asm", "P* PROC\n P\n P\n END\n P\n END\n")),
                     "e.asm:", 1)
        self.refused(("asm", *U1100, self.write("f.asm", " DO 9999999999 , +1\n END\n")),
                     "f.asm:1", 1)

    def test_an_unwritable_report_is_refused_before_the_run(self):
        for path in ("no/such.json", "."):
            result = self.console("show r1", options=("--report", path), status=2)
            self.assertEqual(result.stdout, "")
            self.assertIn(f"{path}: ", result.stderr)


class ChainTest(Capped):
    def chains(self, command, device):
        """For each family, a command line that starts the endless chain."""
        for machine, source in (("s370", ibm_chain(command)), ("u1100", univac_chain(command))):
            self.ferrite("asm", "--machine", machine, self.write("chain.asm", source),
                         "-o", "chain.ipl")
            loader = "3505 chain.ipl ebcdic" if machine == "s370" else "3420 chain.ipl ro"
            self.write("m.cnf", f"080 {loader}\n181 {device}\n")
            for stale in self.folder.glob("out*"):
                stale.unlink()
            yield ("boot", "m.cnf", "--machine", machine, "--ipl", "080", "--batch")

    def test_the_timeout_ends_an_endless_chain(self):
        for command in (NO_OPERATION, WRITE):
            for arguments in self.chains(command, "1403 /dev/null"):
                for clock in ("host", "virtual"):
                    self.finish(self.start(*arguments, "--clock", clock, "--timeout", 0.1), 3)

    def test_signals_end_it_and_leave_every_medium_whole(self):
        for device in ("3420 out.aws", "3420 out.het", "3420 out.tap", "3525 out ebcdic"):
            for arguments in self.chains(WRITE, device):
                for number in (signal.SIGINT, signal.SIGTERM):
                    name = device.split()[1]
                    self.write(name, "")
                    process = self.start(*arguments, "--clock", "virtual",
                                         *commands("pause 0.1", "show r1"))
                    process.stdout.readline()
                    process.send_signal(number)
                    self.finish(process, 128 + number)
                    self.assertGreater(len(self.read_bytes(name)), 0)
                    if name == "out":
                        self.assertEqual(len(self.read_bytes(name)) % 80, 0)
                    else:
                        self.ferrite("media", "check", name)

    def test_a_full_disk_is_reported_and_keeps_what_was_written(self):
        def fill_disk():
            resource.setrlimit(resource.RLIMIT_FSIZE, (10000, 10000))

        for device in ("1403 out", "3525 out ebcdic", "3420 out.aws", "3420 out.tap"):
            for arguments in self.chains(WRITE, device):
                with self.subTest(device, arguments=arguments):
                    name = self.write(device.split()[1], "")
                    process = self.start(*arguments, "--clock", "virtual", prepare=fill_disk)
                    self.assertIn(f"{name}: File too large", self.finish(process, 2))
                    self.assertGreater(len(self.read_bytes(name)), 9800)
                    if name != "out":
                        self.ferrite("media", "check", name)

    def test_a_closed_pipe_is_reported(self):
        for device in ("1403 out", "3525 out ebcdic"):
            for arguments in self.chains(WRITE, device):
                with self.subTest(device, arguments=arguments):
                    os.mkfifo(self.folder / "out")
                    process = self.start(*arguments, "--clock", "virtual")
                    with open(self.folder / "out", "rb") as pipe:
                        pipe.read(80)
                    self.assertIn("out: Broken pipe", self.finish(process, 2))


def refuse_executable_memory():
    """A seccomp filter that fails each shared mmap with PROT_EXEC, as a strict host would."""
    load, jump_equal, jump_set, give = 0x20, 0x15, 0x45, 0x06
    rules = [(load, 0, 0, 0), (jump_equal, 0, 5, 9),  # mmap
             (load, 0, 0, 32), (jump_set, 0, 3, 4),  # PROT_EXEC
             (load, 0, 0, 40), (jump_set, 0, 1, 1),  # MAP_SHARED
             (give, 0, 0, 0x50000 | errno.EACCES), (give, 0, 0, 0x7FFF0000)]
    code = ctypes.create_string_buffer(b"".join(struct.pack("HBBI", *rule) for rule in rules))
    prctl, word = ctypes.CDLL(None).prctl, ctypes.c_ulong
    no_new_privileges, set_seccomp, filter_mode = 38, 22, 2
    prctl(no_new_privileges, word(1), word(0), word(0), word(0))
    if prctl(set_seccomp, word(filter_mode), struct.pack("HP", len(rules), ctypes.addressof(code))):
        raise OSError("no seccomp")


class FallbackTest(Capped):
    def test_without_executable_memory_it_interprets_and_says_so(self):
        if platform.machine() != "x86_64":
            self.skipTest("this host has no translator")
        self.ferrite("asm", *U1100, ROOT / "examples/u1100/primes.asm", "-o", "primes.ipl")
        for arguments, result in [(("run", ROOT / "examples/hello.asm"), "Hello, world!"),
                                  (("ipl", *U1100, "primes.ipl", "--batch"), "1229")]:
            for engine in ENGINES:
                try:
                    process = self.start(*arguments, "--engine", engine, "--report", "r.json",
                                         prepare=refuse_executable_memory)
                except subprocess.SubprocessError:
                    self.skipTest("needs seccomp")
                text = self.finish(process, 0)
                self.assertIn(result, text)
                self.assertEqual("refuses executable memory" in text, engine != "interpret")
                self.assertEqual("interpret" in text, engine != "interpret")
                self.assertEqual(self.read_json("r.json")["translated_share"], 0)
