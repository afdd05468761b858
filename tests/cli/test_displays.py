"""3270 displays: the built-in keyboard, the real s3270, and clients that misbehave."""

import random
import shutil
import socket
import subprocess
import time
import unittest

from support import (ENGINES, FERRITE, ROOT, TIME_LIMIT, FerriteTest, commands, connect, free_port,
                     guest)

EXAMPLE = ROOT / "examples" / "display"
needs_s3270 = unittest.skipUnless(shutil.which("s3270"), "needs s3270")

EOR = b"\xff\xef"
TN3270E_REQUEST = b"\xff\xfb\x28\xff\xfa\x28\x02\x07%s\xff\xf0"
TN3270E_FUNCTIONS = b"\xff\xfa\x28\x03\x07\xff\xf0"


def ebcdic(text):
    return text.encode("cp037")


def address(row, column):
    return (row * 80 + column).to_bytes(2, "big")


class S3270:
    def __init__(self, test, *options):
        self.process = subprocess.Popen(["s3270", "-utf8", *options], stdin=subprocess.PIPE,
                                        stdout=subprocess.PIPE, encoding="utf-8")
        test.addCleanup(self.process.communicate)
        test.addCleanup(self.process.kill)

    def attempt(self, action):
        """Returns whether the action succeeded, and its lines of data."""
        print(action, file=self.process.stdin, flush=True)
        lines = []
        for line in self.process.stdout:
            if line in ("ok\n", "error\n"):
                return line == "ok\n", lines
            if line.startswith("data: "):
                lines.append(line[6:].rstrip())
        raise AssertionError("s3270 has ended")

    def do(self, *actions):
        for action in actions:
            succeeded, lines = self.attempt(action)
            assert succeeded, (action, lines)
        return lines

    def see(self, text):
        deadline = time.monotonic() + TIME_LIMIT
        while text not in "\n".join(lines := self.do("Ascii()")):
            assert time.monotonic() < deadline, (text, lines)
            time.sleep(0.02)
        return lines


class DisplayTest(FerriteTest):
    def calculator(self):
        self.ferrite("asm", EXAMPLE / "calculator.asm", "-o", "calculator.ipl", "--format", "ipl")
        return (EXAMPLE / "calculator.cnf").read_text()

    def start(self, configuration, *options):
        """Starts a machine that takes commands from a pipe, and waits until it listens."""
        self.port = free_port()
        self.write("machine.cnf", f"{configuration}\nCNSLPORT {self.port}\n")
        self.process = subprocess.Popen(
            [FERRITE, "boot", "machine.cnf", *options], cwd=self.folder, stdin=subprocess.PIPE,
            stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, encoding="utf-8")
        self.addCleanup(self.process.stdout.close)
        self.addCleanup(self.process.stdin.close)
        self.addCleanup(self.process.wait)
        self.addCleanup(self.process.kill)
        connect(self.port).close()

    def command(self, *lines, answer=0):
        print(*lines, sep="\n", file=self.process.stdin, flush=True)
        return [self.process.stdout.readline().rstrip("\n") for _ in range(answer)]

    def terminal(self, *options, prefix=""):
        terminal = S3270(self, *options)
        terminal.do(f"Connect({prefix}127.0.0.1:{self.port})")
        return terminal

    def client(self, sent=b"", until=b""):
        client = connect(self.port)
        self.addCleanup(client.close)
        client.sendall(sent)
        self.received = b""
        while until not in self.received:
            more = client.recv(65536)
            self.assertTrue(more, self.received)
            self.received += more
        return client

    def await_free(self, device):
        deadline = time.monotonic() + TIME_LIMIT
        while "built-in" not in self.command(f"devlist {device}", answer=1)[0]:
            self.assertLess(time.monotonic(), deadline)

    def channel(self, command, data=b"", count=None):
        """Carries out one CCW on 0C0, whose data is at X'1000'. Returns the unit status."""
        # SIO 0C0; BNZ back; TIO 0C0; BC 2,back; LPSW a disabled wait
        code = "9C0000C0 47700400 9D0000C0 47200408 820003F8".replace(" ", "")
        self.command("set m0=0000000000000400 m3F8=0002000000000000 m48=00000800",
                     f"set m400={code} m800={command:02X}0010002000{count or len(data):04X}",
                     f"set m1000={data.hex() or '00'}", "restart", "wait")
        return bytes.fromhex(self.command("show m44:4", answer=1)[0].split("=")[1])

    def read_record(self, command):
        count = 0x4000 - int.from_bytes(self.channel(command, count=0x4000)[2:], "big")
        return bytes.fromhex(self.command(f"show m1000:{count:X}", answer=1)[0].split("=")[1])


class BuiltInTest(DisplayTest):
    def run_calculator(self, *lines, options=(), status=0):
        configuration = self.write("machine.cnf", self.calculator())
        return self.ferrite("boot", configuration, "--ipl", "00C", "--batch", *options,
                            *commands(*lines), status=status, env={"PORT": str(free_port())})

    def test_a_script_holds_the_dialogue_alike_on_every_engine(self):
        hashes = set()
        for engine in ENGINES:
            result = self.run_calculator(
                'expect "PF3 ends"', 'type 0C0 "1200\t34"', 'expect "The sum is    1234"',
                "press 0C0 5,16 eraseeof", 'type 0C0 "x"', 'expect "Digits only"',
                "press 0C0 clear", 'fill 0C0 "7"', "press 0C0 newline", 'type 0C0 "8"',
                'expect "The sum is"', "screen", "press 0C0 pf3",
                options=("--engine", engine, "--clock", "virtual", "--report", "report"))
            lines = result.stdout.splitlines()
            self.assertEqual(len(lines), 24)
            self.assertEqual(lines[3:7], [" First number  7", " Second number 8", "",
                                          " The sum is      15"])
            hashes.add(self.read_json("report")["state_hash"])
        self.assertEqual(len(hashes), 1)

    def test_expect_does_not_match_a_row_again_until_it_is_written_again(self):
        self.run_calculator('expect "CALCULATOR"', 'type 0C0 "1"', 'expect "CALCULATOR" 0.3',
                            status=1)

    def test_mistakes_are_named(self):
        for line, cause in (("press 0C0 pf25", "'pf25' is not a key"),
                            ("press 00C enter", "00C is not a display"),
                            ('type 0C0 "€"', "U+20AC")):
            self.assertIn(cause, self.run_calculator(line, status=1).stderr)
        self.assertIn("from 2 to 5", self.console("attach 0C0 3270 model=6", status=2).stderr)
        result = self.run_calculator(f'type 0C0 "{"1" * 13}"', "press 0C0 pf3")
        self.assertIn("does not fit", result.stderr)

    def test_a_faulty_write_gets_an_operation_check(self):
        self.start("0C0 3270 model=2")
        self.assertEqual(self.channel(0x0D, b"\xc3\x11" + address(24, 0))[0], 0x0E)
        self.assertEqual(self.read_record(0x04), b"\x01")


@needs_s3270
class TerminalTest(DisplayTest):
    def test_the_example_holds_a_dialogue(self):
        for prefix, state in (("", "connected-tn3270e"), ("N:", "connected-3270")):
            with self.subTest(state):
                self.start(self.calculator(), "--ipl", "00C", "--batch")
                terminal = self.terminal(prefix=prefix)
                terminal.see("FERRITE CALCULATOR")
                self.assertEqual(terminal.do("Query(ConnectionState)"), [state])
                terminal.do("Wait(InputField)", 'String("1200\\t34")', "Enter()")
                terminal.see("The sum is    1234")
                terminal.do("Clear()", "Wait(InputField)", 'String("x")', "Enter()")
                terminal.see("Digits only")
                terminal.attempt("PF(3)")
                self.assertEqual(self.process.wait(TIME_LIMIT), 0)

    def test_a_device_is_chosen_by_number_or_group_and_freed_again(self):
        self.start("0C0 3270 TSO\n0C1-0C2 3270\n0C3 3270 TSO")
        for manner in ("", "N:"):
            seats = (("", "00C1"), ("tso@", "00C0"), ("TSO@", "00C3"), ("0C2@", "00C2"))
            terminals = [self.terminal(prefix=manner + name) for name, _ in seats]
            for terminal, (_, device) in zip(terminals, seats):
                terminal.see(f"device {device}")
            refused = S3270(self)
            refused.attempt(f"Connect({manner}127.0.0.1:{self.port})")
            refused.see("no such display is free")
            for terminal, (_, device) in zip(terminals, seats):
                terminal.do("Disconnect()")
                self.await_free(device)

    def test_each_model_has_its_size(self):
        self.start("0C0 3270")
        for model, rows, columns in ((2, 24, 80), (3, 32, 80), (4, 43, 80), (5, 27, 132)):
            terminal = self.terminal("-model", f"3278-{model}")
            mark = f"MODEL {model}"
            last = (rows * columns - len(mark)).to_bytes(2, "big")
            self.assertEqual(self.channel(0x0D, b"\xc3\x11" + last + ebcdic(mark))[0], 0x0C)
            expected = [""] * (rows - 1) + [mark.rjust(columns)]
            self.assertEqual(terminal.see(mark), expected)
            self.assertEqual(self.command("screen", answer=rows), expected)
            terminal.do("Disconnect()")
            self.await_free("0C0")

    def test_a_screen_outlives_a_change_of_model(self):
        self.start("0C0 3270")
        self.channel(0x0D, b"\xc3" + ebcdic("TOP") + b"\x11" + address(42, 0) + b"\x13\xc1")
        self.assertEqual(self.terminal("-model", "3278-2").see("TOP"), ["TOP"] + [""] * 23)

    def test_an_oversize_terminal_answers_the_query_itself(self):
        self.start("0C0 3270")
        terminal = self.terminal("-oversize", "160x62")
        self.channel(0x11, bytes.fromhex("000501FF02"))
        while "62x160" not in self.command("devlist", answer=1)[0]:
            pass
        self.assertIn(bytes.fromhex("81810100 00A0003E"), self.read_record(0x06))
        self.channel(0x0D, b"\xc3\x11" + (9919).to_bytes(2, "big") + ebcdic("Z"))
        self.assertEqual(terminal.see("Z")[61], "Z".rjust(160))

    def test_reads_see_typing_that_has_not_been_entered(self):
        self.start("0C0 3270")
        terminal = self.terminal("-clear", "blankFill")
        self.channel(0x05, b"\xc3\x1d\x40\x13\x11" + address(0, 9) + b"\x1d\x60")
        terminal.do("Wait(InputField)", "Right()", 'String("AB")')
        self.assertEqual(self.read_record(0x06), b"\x60\x40\xc4\x11\x40\xc1" + ebcdic("AB"))
        self.assertEqual(self.read_record(0x02)[:9], b"\x60\x40\xc4\x1d\xc1\0\xc1\xc2\0")

    def test_random_orders_leave_the_same_buffer_as_in_s3270(self):
        """A second client is painted from our screen, so the two show whether we agree."""
        chance = random.Random(3270)
        self.start("0C0 3270")
        for number in range(8):
            terminal = self.terminal("-model", "3279-2")
            stream = b"".join(random_order(chance) for _ in range(60))
            mark = b"\x11" + address(23, 60) + b"\x28\0\0\x1d\x60" + ebcdic(f"STREAM {number}.")
            self.assertEqual(self.channel(0x05, b"\xc3" + stream + mark)[0], 0x0C)
            buffers = []
            for _ in range(2):
                terminal.see(f"STREAM {number}.")
                buffers.append((cells(terminal), terminal.do("Query(Cursor)")))
                terminal.do("Disconnect()")
                self.await_free("0C0")
                if len(buffers) == 1:
                    terminal = self.terminal("-model", "3279-2")
            self.assertTrue(buffers[0] == buffers[1], stream.hex())


def cells(terminal):
    """Each cell, with the attributes of any character. s3270 leaves old ones on erased nulls."""
    look, found = {}, []
    for word in " ".join(terminal.do("ReadBuffer(Ebcdic)")).split():
        if word.startswith("SA("):
            look.update(pair.split("=") for pair in word[3:-1].split(","))
        elif word == "00" or word.startswith("SF("):
            found.append(word)
        else:
            found.append((word, {kind: value for kind, value in look.items()
                                 if value not in ("00", "f0")}))
    return found


def random_order(chance):
    place = chance.randrange(400).to_bytes(2, "big")
    attribute = bytes([chance.choice((0x40, 0xC1, 0x60, 0xF0, 0x4C, 0xE8))])
    pair = chance.choice((b"\x42\xf2", b"\x42\xf5", b"\x41\xf4", b"\x41\xf2", b"\x42\x00"))
    # Each tab and erasure follows an address: after a tab, s3270 carries old state into them.
    tab = b"\x11" + place + b"\x5c\x05\x5c"
    return chance.choice((
        b"\x11" + place, b"\x1d" + attribute, b"\x29\x02\xc0" + attribute + pair, b"\x28" + pair,
        b"\x13", tab, b"\x08\xc5", ebcdic("text"), ebcdic("more text"),
        b"\x11" + place + b"\x1d\x40\x11" + place + b"\x2c\x01" + pair,
        b"\x11" + place + b"\x3c\x01\xa0\x5c", b"\x11\0\x90\x12" + place))


class ClientTest(DisplayTest):
    def seat(self):
        self.client(TN3270E_REQUEST % b"IBM-3278-2-E" + TN3270E_FUNCTIONS, EOR)
        return self.received

    def test_tn3270e_gives_the_reasons_of_rfc_2355(self):
        self.start("0C0 3270")
        self.assertIn(b"\x02\x04IBM-3278-2-E\x0100C0\xff\xf0", self.seat())
        for request, reason in ((b"IBM-3278-2\x01C0", 1), (b"IBM-3278-2\x01NONE", 3),
                                (b"IBM-3287-1", 4), (b"IBM-3278-2\x00C0", 7)):
            self.client(TN3270E_REQUEST % request, b"\x28\x02\x06\x05%c\xff\xf0" % reason)

    def test_leaving_at_any_point_of_the_negotiation_frees_the_device(self):
        self.start("0C0 3270")
        plain = b"\xff\xfb\x18\xff\xfa\x18\0IBM-3278-2\xff\xf0\xff\xfb\x19\xff\xfd\x19\xff\xfb\0"
        for whole in (TN3270E_REQUEST % b"IBM-3278-2" + TN3270E_FUNCTIONS + b"\0\0\0\0\0}", plain):
            for length in range(len(whole) + 1):
                client = self.client(whole[:length], b"\xff\xfd\x18")
                client.shutdown(socket.SHUT_WR)
                while client.recv(4096):
                    pass
        self.assertIn(b"00C0", self.seat())

    def test_a_client_that_neither_reads_nor_answers_stalls_nothing(self):
        self.start("0C0 3270")
        self.seat()
        self.assertEqual(len(self.read_record(0x02)), 3 + 1 + 1920)
        # 400 times: SIO; TIO until the device is free. Each write has 60,000 bytes.
        self.command("set m400=9C0000C0477004009D0000C04720040846300400820003F8 r3=190",
                     "set m1000=C3 m800=050010002000EA60", "restart", "wait")
        self.assertEqual(self.command("show r3", answer=1), ["r3=00000000"])
        self.await_free("0C0")

    def test_a_plain_socket_gets_a_typewriter_beside_displays(self):
        self.start("0C0 3270\n01F 3215")
        self.client(until=b"device 001F")


@needs_s3270
class OperatorConsoleTest(DisplayTest):
    DIALOGUE = (
        ("IEA760A", ""),
        ("IEA101A", "r 00,'auto=starter,page=(v=dliba1,blk=4096),q=(,f)'"),
        ("IEA135A", ""),
        ("IEA150A", "r 00,'hardcpy=(209,all)'"),
        ("IEE159E MESSAGE WAITING", "k s,del=r,rnum=19,rtme=1,con=n"),
        ("REQUIRES FORMATTING", "r 00,formatv"),
        ("SYS1.SYSPOOL", "r 01,u"),
        ("SYS1.SYSWADS", "r 02,u"),
        ("PARTITION WAITING FOR WORK", "sf ,00e"),
        ("WTR WAITING FOR WORK", "sf ,00c"))

    def test_os_vs1_runs_jobs_from_a_3270(self):
        tape = guest("vs1r60_starter_3330.aws")
        example = ROOT / "examples" / "osvs1"
        shutil.copy(example / "jobs.txt", self.folder)
        self.ferrite("media", "new", "dliba1.ckd", "3330", "111111", "--alternates")
        self.ferrite("boot", example / "restore.cnf", "--script", example / "restore.rc", "--batch",
                     env={"EXAMPLE": str(example), "FERRITE_GUESTS": str(tape.parent)})
        configuration = (example / "osvs1.cnf").read_text().replace("001F 3215", "0209 3215-C")
        self.start(configuration + "0010 3270 CONS\n")
        terminal = self.terminal(prefix="CONS@")
        self.command("ipl 150")
        for prompt, reply in self.DIALOGUE:
            terminal.see(prompt)
            terminal.do("Wait(InputField)", f'String("{reply}")', "Enter()")
        terminal.see("IEF404I LAST     ENDED")
