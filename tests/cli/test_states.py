"""The stopped and wait states, reset and loading: "Program States" and "System Control Panel"."""

import unittest

from support import ENGINES, FerriteTest

VIRTUAL = ("--clock", "virtual")

# A loop that counts in register 1 with the external mask on, and a handler that counts in 2.
ENABLED = "set m400=41101001 m404=47F00400 psw=0100000000000400 m50=7FFFFFFF"
HANDLER = "set m58=0000000000000500 m500=41202001 m504=47F00500"


def lights(*lit):
    names = ("system", "manual", "wait", "test", "load", "check-stop", "alternate-prefix")
    return " ".join(f"{name}={int(name in lit)}" for name in names)


class StatesTest(FerriteTest):
    def assert_shows(self, lines, *expected, options=()):
        for engine in ENGINES:
            result = self.console(*lines, options=(*VIRTUAL, "--engine", engine, *options))
            self.assertEqual(result.stdout.splitlines(), list(expected))

    def test_the_stop_key_takes_what_is_due(self):
        self.assert_shows([ENABLED, HANDLER, "start", "ext", "stop", "show m18:8 ia r2"],
                          "m18=0100004000000400 ia=000500 r2=00000000")

    def test_only_input_and_output_go_on_while_stopped(self):
        self.write("cards", "AB\n")
        self.assert_shows(
            ["attach 00C 3505 cards", "set m400=9C00000C m48=00000600 m600=0200070020000002",
             "set psw=8100000000000400", "step", "ext", "pause 1", "show m700:2 m50 m18 m38 ia"],
            "m700=C1C2 m50=00000000 m18=00000000 m38=00000000 ia=000404")

    def test_the_rate_switch_steps_before_it_interrupts(self):
        self.assert_shows([ENABLED, HANDLER, "rate step", "ext", "start", "show r1 r2 ia m1C"],
                          "r1=00000001 r2=00000000 ia=000500 m1C=00000404")

    def test_an_interruption_ends_the_step_of_a_long_move(self):
        lines = [ENABLED, HANDLER, "set m400=0E46 r4=10000 r5=80000", "rate step"]
        self.assert_shows([*lines, "start", "show r5 ia"], "r5=00000000 ia=000402")
        self.assert_shows([*lines, "ext", "start", "show r5 r2 ia m1C"],
                          "r5=00078000 r2=00000000 ia=000500 m1C=00000400")

    def test_a_reset_removes_pending_interruptions(self):
        for machine in ("s360", "s370"):
            self.assert_shows(
                ["attach 009 1052", "set psw=FF02000000000400 m50=7FFFFFFF r1=5", "ext", "i 009",
                 "signal 2", "sysreset", "start", "pause 1", "show m18 m38 r1 ia", "stop"],
                "m18=00000000 m38=00000000 r1=00000005 ia=000400", options=("--machine", machine))

    def test_the_lights(self):
        self.assert_shows(
            [ENABLED, "lights", "start", "lights", "set psw=0102000000000000", "lights", "stop",
             "lights"],
            lights("manual"), lights("system"), lights("wait"), lights("manual", "wait"))


class LoadingTest(FerriteTest):
    def test_the_address_is_stored_and_the_psw_may_wait(self):
        self.write("deck", bytes.fromhex("0002FFFF00000ABC 0300000000000001").ljust(80, b"\xEE"))
        result = self.console("attach 60C 3505 deck ebcdic", "set r1=5 m18=77", "ipl 60C",
                              "show m0:8 m14:5 r1", "lights", options=("--machine", "s360"))
        self.assertEqual(result.stdout.splitlines(),
                         ["m0=0002060C00000ABC m14=EEEEEEEE77 r1=00000005", lights("wait")])

    def test_a_psw_that_the_machine_cannot_use(self):
        self.write("deck", bytes.fromhex("0008000000000400 0300000000000001").ljust(80, b"\0"))
        result = self.console("attach 00C 3505 deck ebcdic", "ipl 00C", status=1,
                              options=("--model", "370/155"))
        self.assertIn("without EC mode", result.stderr)


if __name__ == "__main__":
    unittest.main()
