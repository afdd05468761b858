"""Going back. A run that went back is compared with one that never did."""

import random
import re

from console_programs import SPINNER, greeter
from history_support import VIRTUAL, HistoryTest
from support import ENGINES

# AR 1,2; ST 1,X'800'; B X'400'
LOOP = "set m400=1A125010080047F00400 r2=1 ia=400"


class RandomProgramTest(HistoryTest):
    def check(self, machine, seed):
        rng = random.Random(seed)
        whole = self.attend(machine)
        whole_outputs = self.outputs()
        count = whole.report["instructions"]
        for engine, other in zip(ENGINES, ENGINES[1:] + ENGINES[:1]):
            forward = rng.randrange(2, count)
            back = rng.randrange(1, forward)
            with self.subTest(engine=engine, forward=forward, back=back):
                options = (*VIRTUAL, "--engine", engine)
                self.renew()
                direct = self.attend(machine, f"step {forward - back}", "snapshot s", "quit")
                media = self.outputs()
                self.renew()
                gone_back = self.attend(machine, f"step {forward}", f"back {back}", "quit",
                                        options=options)
                self.assertEqual(gone_back.state, direct.state)
                for name in media.keys() & {"tape.aws", "disk.ckd"}:
                    self.assertEqual(self.outputs()[name], media[name], name)

                self.renew()
                again = self.attend(machine, f"step {forward}", f"back {back}", "start",
                                    options=options)
                self.assertEqual((again.state, again.stdout), (whole.state, whole.stdout))
                self.assertEqual(self.outputs(), whole_outputs)

                # The media are now as the whole run left them, and have to be put back.
                restored = self.attend(machine, "start",
                                       options=("--restore", "s", "--engine", other))
                self.assertEqual(restored.state, whole.state)
                self.assertTrue(whole.stdout.endswith(restored.stdout), restored.stdout)
                self.assertEqual(self.outputs(), whole_outputs)

    def test_s370(self):
        self.check(self.mainframe(1), 1)

    def test_s360(self):
        self.check(self.mainframe(2, "--machine", "s360"), 2)

    def test_s360_1964(self):
        self.check(self.mainframe(3, "--machine", "s360-1964"), 3)

    def test_two_processors(self):
        self.check(self.mainframe(4, "--cpus", 2), 4)

    def test_nssc2(self):
        self.check(self.nssc2(5), 5)

    def test_u1100(self):
        self.check(self.u1100(6), 6)

    def test_u1100_with_three_processors(self):
        self.check(self.u1100(7, processors=3), 7)

    def test_under_run(self):
        self.check(self.under_run(8), 8)

    def test_under_run_on_the_nssc2(self):
        self.check(self.under_run(9, "--machine", "nssc2"), 9)

    def test_under_exec_8(self):
        self.check(self.under_exec_8(10), 10)


class CommandTest(HistoryTest):
    def shown(self, *lines):
        return re.findall("=(\\w+)", self.console(LOOP, *lines).stdout)

    def test_back_goes_one_instruction_or_as_far_as_there_is_history(self):
        self.assertEqual(self.shown("step 7", "back", "show ia r1", "back 99", "show ia r1"),
                         ["000400", "00000002", "000400", "00000000"])
        self.assertIn("the history begins here", self.console(LOOP, "step", "back 2").stderr)
        self.assertIn("no history", self.console("back", status=1).stderr)

    def test_reverse_finds_each_breakpoint_in_turn(self):
        self.assertEqual(
            self.shown("step 30", "b 402", "reverse", "show ia r1", "reverse", "show r1",
                       "start", "wait", "show r1"),
            ["000402", "0000000A", "00000009", "0000000A"])

    def test_reverse_stops_before_the_store(self):
        self.assertEqual(self.shown("step 30", "watch 800", "reverse", "show ia m800:4",
                                    "reverse", "show m800:4"),
                         ["000402", "00000009", "00000008"])

    def test_reverse_stops_before_a_long_move(self):
        self.assertEqual(self.shown("set m400=07000E2407000700 r2=10000 r3=80000 r5=FF000000",
                                    "step 4", "watch 20000", "reverse", "show ia r3"),
                         ["000402", "00080000"])

    def test_reverse_searches_far_back(self):
        self.assertEqual(self.shown("set m3FC=50200900 ia=3FC", "step 9000000", "watch 900",
                                    "reverse", "show ia"), ["0003FC"])

    def test_the_operators_changes_are_repeated(self):
        self.assertEqual(self.shown("step 3", "set r2=10", "step 6", "back 6", "show r2",
                                    "back 2", "show r2", "step 8", "show r1"),
                         ["00000010", "00000001", "00000021"])

    def test_a_change_in_the_past_drops_the_future(self):
        self.assertEqual(self.shown("step 3", "set r2=10", "step 6", "back 8", "set r1=100",
                                    "step 8", "show r1 r2"), ["00000102", "00000001"])

    def test_typing_is_repeated_and_output_is_not(self):
        result = self.attend(("ipl", self.assemble(greeter())), "step", "type 01F ANN",
                             'expect "HELLO ANN"', "back 99999", 'expect "HELLO ANN"',
                             "type 01F BYE", stdin="")
        self.assertEqual(result.stdout.count("HELLO ANN"), 1)
        self.assertIn("HELLO BYE", result.stdout)

    def test_the_host_clock_is_repeated(self):
        shown = self.attend(("ipl", self.assemble(SPINNER)), "step 1000000", "show m50:4",
                            "step 2000000", "back 2000000", "show m50:4", options=()).stdout.split()
        self.assertEqual(shown[0], shown[1])

    def test_devices_come_and_go(self):
        self.write("deck", "CARD\n")
        lines = self.console(LOOP, "attach 00C 3505 deck", "step 2", "detach 00C",
                             "attach 00E 1403 paper", "step 2", "back 3", "devlist").stdout
        self.assertRegex(lines, r"^000C 3505 deck .*1 in the hopper\)\n$")
