"""The prompt, on a pseudo-terminal."""

import fcntl
import os
import pty
import re
import select
import signal
import struct
import subprocess
import termios
import time

from console_programs import SHY_GREETER, SLEEPER, SPINNER, TICKER, greeter
from support import FERRITE, TIME_LIMIT, FerriteTest

COLUMNS = 40
UP, LEFT, CTRL_A, CTRL_C, CTRL_D = "\x1b[A", "\x1b[D", "\x01", "\x03", "\x04"


class Screen:
    """As much of a VT100 as the editor uses, with every row that has ever been shown."""

    def __init__(self, output):
        self.rows, self.row, self.column = [[]], 0, 0
        for count, action, plain in re.findall(r"(?s)\x1b\[(\d*)([A-Z])|(.)", output):
            if plain >= " ":
                self.put(plain)
            else:
                self.control(action or plain, int(count or 1))

    def put(self, character):
        if self.column == COLUMNS:
            self.control("\r", 1)
            self.control("\n", 1)
        cells = self.rows[self.row]
        cells.extend(" " * (self.column + 1 - len(cells)))
        cells[self.column] = character
        self.column += 1

    def control(self, action, count):
        self.row += {"\n": 1, "A": -count, "B": count}.get(action, 0)
        self.rows.extend([] for _ in range(self.row + 1 - len(self.rows)))
        self.column += {"\r": -self.column, "\b": -1, "C": count, "D": -count}.get(action, 0)
        if action in "JK":
            del self.rows[self.row][self.column:]
        if action == "J":
            del self.rows[self.row + 1:]

    def text(self):
        return "\n".join("".join(cells).rstrip() for cells in self.rows).rstrip()


class PromptTest(FerriteTest):
    def start(self, *arguments):
        self.terminal, self.line = pty.openpty()
        self.addCleanup(os.close, self.line)
        self.addCleanup(os.close, self.terminal)
        fcntl.ioctl(self.line, termios.TIOCSWINSZ, struct.pack("4H", 24, COLUMNS, 0, 0))
        self.modes = termios.tcgetattr(self.line)
        self.process = subprocess.Popen(
            [FERRITE, *arguments], cwd=self.folder, stdin=self.line, stdout=self.line,
            stderr=self.line, env={**os.environ, "TERM": "vt100", "HOME": str(self.folder)},
            start_new_session=True, preexec_fn=lambda: fcntl.ioctl(0, termios.TIOCSCTTY, 0))
        self.addCleanup(self.process.wait)
        self.addCleanup(self.process.kill)
        self.output = b""

    def screen(self):
        return Screen(self.output.decode(errors="replace")).text()

    def see(self, pattern):
        deadline = time.monotonic() + TIME_LIMIT / 4
        while not re.search(pattern, self.screen()):
            if not select.select([self.terminal], [], [], max(deadline - time.monotonic(), 0))[0]:
                self.fail(f"{pattern!r} is not on the screen:\n{self.screen()}")
            self.output += os.read(self.terminal, 65536)

    def send(self, keys, then=None):
        os.write(self.terminal, keys.encode())
        if then:
            self.see(then)

    def assert_ends(self, status):
        self.assertEqual(self.process.wait(TIME_LIMIT), status)
        self.assertEqual(termios.tcgetattr(self.line), self.modes)

    def test_editing_history_and_mistakes(self):
        self.start("console")
        self.see("ferrite>$")
        self.assert_sleeps(self.process)
        self.send(f"et r1=13{LEFT}2{CTRL_A}s\r", r"123\nferrite>$")
        self.send("show r1\r", r"r1=00000123\nferrite>$")
        self.send("set r1=9 r2=zz\r", r"(?s)'zz'.*\nferrite>$")
        self.send(f"{UP}{UP}\r", r"(?s)'zz'.*r1=00000123\nferrite>$")
        self.write("commands.rc", "show cc")
        self.send("script com\t\r", r"cc=0\nferrite>$")
        self.send("quit\r")
        self.assert_ends(0)

    def test_the_load_light_stays_on_after_a_failure(self):
        self.start("console")
        self.see("ferrite>$")
        self.send("ipl 00C\r", r"(?s)cannot load.*ferrite>$")
        self.send("lights\r", r"load=1")
        self.send("sysreset\rlights\r", r"load=0")

    def test_guest_output_does_not_garble_the_line(self):
        self.start("ipl", self.assemble(TICKER))
        self.see(r"TICK\nferrite>$")
        line = "show r4 r5 r6 r7 r8 r9 r10 r11 r12 r13 r15"
        for piece in (line[:3], line[3:35], line[35:]):
            ticks = self.screen().count("TICK")
            self.send(piece, rf"(TICK\n){{{ticks + 3}}}")
        self.send("\r", "r15=00000000")
        self.assertRegex(self.screen(), rf"(?m)^(TICK\n)+ferrite> {line[:30]}\n{line[31:]}\nr4=")
        self.assertEqual(self.screen().count("show"), 1)

    def test_a_question_is_answered_by_typing(self):
        self.start("ipl", self.assemble(greeter()))
        self.see(r"(?s)waiting.*\nNAME\?$")
        self.assert_sleeps(self.process)
        self.send("Ada \xac\r", r"\nNAME\? Ada \xac\nHELLO Ada \xac\nNAME\?$")
        self.send("/quit\r", r"\nHELLO quit\nNAME\?$")
        self.send("set date\r", r"before it\n01F>$")
        self.send("show r2\r", r"\nr2=0000001F\n01F>$")
        self.send("BYE\r", r"(?s)HELLO BYE\nferrite: disabled wait.*\nferrite>$")
        self.send(CTRL_D)
        self.assert_ends(0)

    def test_slash_presses_the_request_key(self):
        self.start("ipl", self.assemble(SHY_GREETER))
        self.see(r"(?s)'i 01F'.*ferrite>$")
        self.send("/BYE\r", "HELLO BYE")

    def test_ctrl_c_stops_the_machine_and_any_command(self):
        self.start("ipl", self.assemble(SPINNER))
        self.see("ferrite>$")
        self.send("half a li", "li$")
        self.send(CTRL_C, r"(?s)stopped: PSW.*\nferrite>$")
        self.assert_sleeps(self.process)
        self.send("start\r", r"start\nferrite>$")
        self.send("wait\r", "wait$")
        self.send(CTRL_C, r"(?s)wait\n.*stopped: PSW.*\nferrite>$")
        self.send("quit\r")
        self.assert_ends(0)

    def test_a_failed_script_leaves_the_user_at_the_prompt(self):
        self.start("console", "-e", "zz", "-e", "quit")
        self.see(r"(?s)zz.*ferrite>$")

    def test_the_end_of_input_does_not_end_a_running_guest(self):
        self.start("ipl", self.assemble(SLEEPER))
        self.see("ferrite>$")
        self.send(CTRL_D, "input has ended")
        self.assert_sleeps(self.process)
        self.send(CTRL_C)
        self.assert_ends(128 + signal.SIGINT)

    def test_limits_and_signals_give_the_terminal_back(self):
        self.start("console", "--timeout", "0.2")
        self.assert_ends(3)
        self.start("console")
        self.see("ferrite>$")
        self.process.terminate()
        self.assert_ends(128 + signal.SIGTERM)
