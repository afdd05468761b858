"""Snapshots and journals as files: their media, their damage, and those of earlier versions."""

import signal
import subprocess

from console_programs import SPINNER, TICKER, greeter, program
from history_support import CARDS, EXAMPLES, HistoryTest
from support import FERRITE, ROOT, commands, guest

SAMPLES = ROOT / "tests" / "samples"
CONSOLE = ("console",)


class SnapshotTest(HistoryTest):
    def test_a_bare_console_becomes_the_machine_of_the_snapshot(self):
        machine = self.u1100(1)
        whole = self.attend(machine)
        self.attend(machine, "step 500", "snapshot s")
        self.assertEqual(self.attend(CONSOLE, "restore s", "wait").state, whole.state)
        self.assertEqual(self.attend(CONSOLE, options=("--restore", "s")).state, whole.state)
        self.assertIn("s: it is for --machine u1100",
                      self.console("restore s", options=("--machine", "s360"), status=2).stderr)

    def test_a_medium_that_is_put_back_is_kept_as_it_was(self):
        machine = self.mainframe(1)
        self.attend(machine, "step 9", "snapshot s", "start")
        later = self.read_bytes("tape.aws")
        result = self.attend(CONSOLE, "quit", options=("--restore", "s"))
        self.assertEqual((self.read_bytes("tape.aws"), self.read_bytes("tape.aws.~1~")),
                         (b"", later))
        self.assertIn("disk.cckd had changed", result.stderr)
        self.ferrite("media", "check", "disk.cckd.~1~")

    def test_a_medium_that_cannot_be_put_back_is_refused_by_name(self):
        self.attend(self.u1100(1), "snapshot s", "quit")
        self.u1100(2)
        self.assertIn("primes.tape has changed", self.console("restore s", status=2).stderr)
        (self.folder / "primes.tape").unlink()
        self.assertIn("primes.tape: No such file", self.console("restore s", status=2).stderr)

    def test_a_snapshot_does_not_replace_a_medium(self):
        result = self.attend(self.mainframe(1), "snapshot tape.aws", status=2)
        self.assertIn("would be overwritten", result.stderr)

    def test_work_tapes_that_have_no_name_come_back(self):
        machine = ("ipl", self.assemble(greeter(), "p.aws"))
        self.attend(machine, "wait", "snapshot s", "quit", stdin="")
        self.assertIn("HELLO BYE", self.attend(CONSOLE, "restore s", stdin="BYE\n").stdout)

    def test_a_program_is_not_taken_for_another(self):
        self.attend(self.under_run(1), "step 50", "snapshot s")
        for machine, cause in ((self.under_run(2), "not of this program"), (CONSOLE, "run")):
            self.assertIn(cause, self.attend(machine, "restore s", status=2).stderr)

    def test_standard_input_may_be_given_whole_or_from_the_place_of_the_snapshot(self):
        machine = self.under_exec_8(1)
        whole = self.attend(machine)
        first = self.attend(machine, 'expect "CARD 4"', "snapshot s", "quit")
        rest = CARDS[CARDS.index(f"CARD {len(first.stdout.splitlines())}"):]
        for stdin in (CARDS, rest):
            self.assertEqual(self.attend(machine, "restore s", stdin=stdin).state, whole.state)

    def test_damage_is_named_and_changes_nothing(self):
        machine = self.mainframe(1)
        self.attend(machine, "step 9", "snapshot s", "start", options=("--record", "j"))
        media = self.outputs()
        for name, option in (("s", "--restore"), ("j", "--replay")):
            good = self.read_bytes(name)
            places = range(0, len(good), len(good) // 7)
            flipped = [good[:at] + bytes([good[at] ^ 4]) + good[at + 1:] for at in places]
            cut = [good[:at] for at in ((*places, len(good) - 1) if name == "s" else (0, 9, 99))]
            for contents in flipped + cut:
                self.write("bad", contents)
                self.assertRegex(self.console(options=(option, "bad"), status=2).stderr,
                                 "^ferrite: bad: .*(damaged|empty)")
        self.assertIn("a journal, not a snapshot", self.console("restore j", status=2).stderr)
        self.assertEqual(self.outputs(), media)

    def test_the_first_version_is_still_read(self):
        """Both are of console_programs.greeter, in 8K. They are never to be made again."""
        self.assertIn("HELLO BYE", self.attend(CONSOLE, stdin="BYE\n", options=(
            "--restore", SAMPLES / "greeter-1.snapshot")).stdout)
        self.assertEqual(self.attend(CONSOLE, options=(
            "--replay", SAMPLES / "greeter-1.journal")).stdout.split(),
            "NAME? HELLO ANN NAME? HELLO BYE".split())


class JournalTest(HistoryTest):
    def check(self, machine, *lines):
        """Under the host clock, with nobody there, and with the user's files left alone."""
        live = self.attend(machine, *lines, options=("--record", "j"))
        outputs = self.outputs()
        for engine in ("interpret", "translate"):
            replay = self.attend(machine, options=("--replay", "j", "--engine", engine), stdin="")
            self.assertEqual((replay.state, replay.stdout, replay.report["stop"]),
                             (live.state, live.stdout, live.report["stop"]))
        self.assertEqual(self.outputs(), outputs)
        return live

    def test_a_mainframe_with_an_operator(self):
        self.check(self.mainframe(1), "pause 0.002", "i 01F", "devinit 00C cards.txt ascii eof",
                   "step 100", "set r5=7", "start")

    def test_timers_and_commands_in_a_wait(self):
        self.check(("ipl", self.assemble(TICKER)), "expect TICK", "wait", "pause 0.02", "set r7=1",
                   "pause 0.02", "set r7=2", "expect TICK", "quit")

    def test_the_other_machines(self):
        self.check(self.nssc2(1))
        self.check(self.u1100(1, processors=2))
        self.check(self.under_exec_8(1))

    def test_standard_input_and_files_under_run(self):
        machine = self.under_run(1)
        live = self.check(machine)
        self.write("cards.txt", CARDS.lower())
        self.assertEqual(self.attend(machine, options=("--replay", "j")).state, live.state)

    def test_what_was_taken_back_is_not_replayed(self):
        self.check(("ipl", self.assemble(SPINNER)), "step 900", "set r5=7", "pause 0.12",
                   "back 999999999", "set r6=8", "step 50", "quit")

    def test_a_replay_can_be_debugged_but_not_changed(self):
        machine = self.mainframe(3)
        live = self.attend(machine, options=("--record", "j"))
        replay = ("--replay", "j")
        self.assertEqual(self.attend(CONSOLE, "step 5000", "back 3000", options=replay).state,
                         self.attend(CONSOLE, "step 2000", options=replay).state)
        again = self.attend(CONSOLE, "step 5000", "back 3000", "start", options=replay)
        self.assertEqual((again.state, again.stdout), (live.state, live.stdout))
        self.assertIn("diverge at instruction 7: this changes 'cpu 0/gr'",
                      self.attend(CONSOLE, "step 7", "set r3=9", options=replay, status=1).stderr)

    def test_another_deck_diverges(self):
        machine = self.mainframe(1)
        self.attend(machine, options=("--record", "j"))
        self.write("cards.txt", CARDS.lower())
        self.assertRegex(self.attend(machine, options=("--replay", "j"), status=1).stderr,
                         "diverged at its start: 'device 00C/")

    def test_a_replay_that_diverges_says_where(self):
        """The start of one journal is joined to the entries of another."""
        def parts(value):
            self.attend(("ipl", self.assemble(program(f"         LA    7,{value}"))),
                        options=("--record", "j", "--clock", "virtual"))
            journal = self.read_bytes("j")
            entries = journal.index(b"FERRITEJ\1\0\5") - 8
            entries = journal.index(b"FERRITEJ\1\0\5", entries + 9) - 8  # past the first check
            return journal[:entries], journal[entries:]

        self.write("j", parts(1)[0] + parts(2)[1])
        result = self.attend(CONSOLE, options=("--replay", "j"), status=1)
        self.assertRegex(result.stderr, "j: the replay has diverged at instruction 2, .*'storage/")
        self.assertEqual(result.report["stop"], "diverged")

    def test_a_journal_cut_short_by_a_crash_replays_as_far_as_it_goes(self):
        with subprocess.Popen([FERRITE, "ipl", self.assemble(greeter()), "--batch", "--record", "j",
                               *commands("type 01F ANN")], cwd=self.folder,
                              stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
            while b"ANN" not in process.stdout.readline():
                continue
            self.assert_sleeps(process)
            process.send_signal(signal.SIGKILL)
        self.write("j", self.read_bytes("j") + self.read_bytes("j")[:20])
        result = self.attend(CONSOLE, options=("--replay", "j"))
        self.assertIn("HELLO ANN", result.stdout)
        self.assertIn("j is cut short", result.stderr)

    def test_os_vs1(self):
        example = EXAMPLES / "osvs1"
        script = (example / "osvs1.rc").read_text().replace("/sf ,00c", "snapshot s\n/sf ,00c")
        self.write("m.cnf", (example / "osvs1.cnf").read_text().replace(
            '"${DISK:=dliba1.ckd}"', f'"{guest("dliba1.ckd")}" ro sf=disk_*.shadow'))
        self.write("jobs.txt", (example / "jobs.txt").read_text())
        machine = ("boot", "m.cnf")
        live = self.attend(machine, options=("--record", "j", "--script", self.write("a", script)),
                           stdin="")
        shadow = self.read_bytes("disk_1.shadow")
        replay = self.attend(machine, options=("--replay", "j"))
        self.assertEqual((replay.state, replay.stdout), (live.state, live.stdout))
        self.assertEqual(self.read_bytes("disk_1.shadow"), shadow)
        restored = self.attend(CONSOLE, "/sf ,00c", 'expect "IEF049I LAST"', "quit", stdin="",
                               options=("--restore", "s"))
        self.assertIn("IEF404I LAST", restored.stdout)
