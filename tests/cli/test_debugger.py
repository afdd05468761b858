"""The debugger's commands, and the tutorial as its page shows it."""

import re
import subprocess
from pathlib import Path

from support import FERRITE, TIME_LIMIT, FerriteTest, commands

ROOT = Path(__file__).resolve().parents[2]
WAGES = ROOT / "examples/wages.asm"
WORDS = """\
$(1)
START   L,U   A1,3
EACH    LMJ   X11,BUMP
        JGD   A1,EACH
        +     0
BUMP    L     A0,COUNT
        A,U   A0,1
        S     A0,COUNT
        J     0,X11
$(0)
COUNT   +     0
        END   START
"""
READER = """\
MAIN     START X'400'
         BALR  12,0
         USING *,12
         MVC   72(4),CAW
         SIO   X'00C'
SPIN     B     SPIN
CAW      DC    A(READ)
READ     CCW   2,CARD,X'20',80
CARD     DS    CL80
         END   MAIN
"""


class Debugger(FerriteTest):
    def debug(self, *lines, program=WAGES, options=()):
        return self.ferrite("run", "--debug", program, *options, *commands(*lines, "quit"))

    def shown(self, *lines, **given):
        return re.findall(r"\w+=\w+", self.debug(*lines, **given).stdout)

    def test_the_tutorial(self):
        page = (ROOT / "docs/debugging.md").read_text().split("\n## ")[1]
        first, *lines = "".join(re.findall(r"```\n(.*?)```", page, re.DOTALL)).splitlines()
        typed = [line.removeprefix("ferrite> ") for line in lines if line.startswith("ferrite> ")]
        output = subprocess.run(
            [FERRITE, *first.split()[2:]], cwd=ROOT, input="\n".join(typed) + "\n", text=True,
            stdout=subprocess.PIPE, stderr=subprocess.STDOUT, timeout=TIME_LIMIT, check=True).stdout
        for line in lines:
            if not line.startswith("ferrite> "):
                self.assertIn(line.removesuffix("..."), output)
                output = output.partition(line.removesuffix("...") or "\n")[2]

    def test_conditions_hold_both_ways_on_each_machine_and_engine(self):
        for options in [("--engine", "interpret"), ("--engine", "translate"),
                        ("--machine", "s360")]:
            self.assertEqual(
                self.shown("b GREET if r3<3", "c", "show r3", "c", "b GREET if r3=3 or r3=7",
                           "reverse", "show r3 TOTAL", options=options),
                ["r3=00000002", "r3=00000003", "TOTAL=0000120C"])

    def test_reverse_finds_the_breakpoint_that_it_last_stopped_at(self):
        self.assertEqual(self.shown("b EACH", "c", "c", "c", "reverse", "show r3", "reverse",
                                    "show r3", "c", "show r3"),
                         ["r3=00000002", "r3=00000003", "r3=00000002"])

    def test_next_and_finish(self):
        self.assertEqual(self.shown("next 4", "show ia", "b :13", "c", "finish", "show ia"),
                         ["ia=010012"] * 2)

    def test_an_abend_that_is_left_is_a_failure(self):
        self.ferrite("run", "--debug", WAGES, "-e", "c", status=1)

    def test_the_1100(self):
        given = {"program": self.write("w.asm", WORDS), "options": ("--machine", "u1100")}
        self.assertEqual(
            self.shown("next 2", "show COUNT", "b BUMP if COUNT=2", "c", "finish", "show p", "c",
                       "watch COUNT", "reverse", "show COUNT p", **given),
            ["COUNT=000000000001", "p=001002", "COUNT=000000000003", "p=001006"])

    def test_channels_are_traced_caught_and_watched(self):
        deck = self.assemble(READER)
        self.write(deck, self.read_bytes(deck) + b"\xC1" * 80)
        messages = self.ferrite("ipl", deck, "--batch", *commands(
            f"source {deck}.asm", "t+00C", "t+", "catch io 00C", "watch CARD", "c", "t-", "c",
            "quit")).stderr
        for text in ["SIO   X'00C'", "device 00C started: PSW", "CCW 000418=02000420 20000050",
                     "and is C1C1"]:
            self.assertIn(text, messages)

    def test_an_interruption_is_caught(self):
        result = self.console("set m400=07000A23 m60=0000000000000500 ia=400", "catch svc 35", "c",
                              "show ia", "reverse", "show ia")
        self.assertEqual(result.stdout.split(), ["ia=000500", "ia=000402"])
