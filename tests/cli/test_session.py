"""Options, scripts, typing, limits, the report, signals and exit statuses."""

import os
import signal
import subprocess

from console_programs import COPIER, SHY_GREETER, SLEEPER, SPINNER, TICKER, greeter, writer
from support import ENGINES, FERRITE, TIME_LIMIT, FerriteTest, commands, free_port


class OptionsTest(FerriteTest):
    def test_wrong_usage(self):
        for arguments, cause in [
                (["frob"], "frob"), (["boot"], "FILE.cnf"), (["console", "extra"], "extra"),
                (["console", "--bat"], "--bat"), (["console", "-e"], "needs a value"),
                (["console", "--batch=1"], "no value"), (["console", "--machine", "vax"], "s360"),
                (["console", "--engine", "fast"], "interpret"), (["console", "--clock=x"], "host"),
                (["console", "--storage", "17M"], "16M"), (["console", "--storage", "x"], "'x'"),
                (["console", "--timeout", "-1"], "-1"), (["ipl", "x", "--ipl", "G"], "'G'"),
                (["console", "--limit-instructions", "1" * 21], "whole number"),
                (["console", "--script", "absent.rc"], "absent.rc")]:
            with self.subTest(arguments):
                result = self.ferrite(*arguments, status=2)
                self.assertEqual((result.stdout, len(result.stderr.splitlines())), ("", 1))
                self.assertIn(cause, result.stderr)

    def test_help_and_version(self):
        self.assertIn("boot", self.ferrite(status=2).stderr)
        self.assertIn("console", self.ferrite("--help").stdout)
        self.assertIn("--limit-instructions", self.ferrite("ipl", "--help").stdout)
        self.assertIn("--ipl", self.ferrite("help", "boot").stdout)
        self.assertRegex(self.ferrite("--version").stdout, r"^ferrite \d+\.\d+\.\d+\n$")


class ScriptTest(FerriteTest):
    def test_scripts_commands_and_piped_input_come_in_order(self):
        self.write("inner.rc", "set r1=3\nshow r1")
        self.write("outer.rc", "# a remark\n\nshow r1  # another\nscript inner.rc\n")
        result = self.ferrite("console", "-eset r1=2", "--script=outer.rc", "-e", "set r1=4",
                              stdin="show r1\nquit\nshow r1\n")
        self.assertEqual(result.stdout, "r1=00000002\nr1=00000003\nr1=00000004\n")

    def test_a_failure_names_its_line_once_and_ends_the_script(self):
        self.write("inner.rc", "\nshow zz\n")
        self.write("outer.rc", "script inner.rc\nshow r1\n")
        result = self.ferrite("console", "--script", "outer.rc", status=1)
        self.assertEqual(result.stdout, "")
        self.assertRegex(result.stderr, r"^ferrite: inner.rc:2: 'zz' .*\n$")
        self.assertIn("standard input:2", self.ferrite("console", stdin="\nzz", status=1).stderr)

    def test_a_script_that_runs_itself(self):
        self.write("loop.rc", "script loop.rc\n")
        self.assertIn("nested", self.console("script loop.rc", status=1).stderr)

    def test_scripts_as_people_save_them(self):
        text = "set\tr1=7 \r\nshow r1\r\n\x1a"
        for encoding in ("utf-8-sig", "utf-16"):
            name = self.write("saved.rc", text.encode(encoding))
            self.assertEqual(self.ferrite("console", "--script", name).stdout, "r1=00000007\n")
            piped = subprocess.run([FERRITE, "console"], input=text.encode(encoding),
                                   capture_output=True, timeout=TIME_LIMIT)
            self.assertEqual(piped.stdout, b"r1=00000007\n")

    def test_symbols(self):
        result = self.ferrite("console", *commands("defsym A 5", "set r1=$(A) r2=${B} r3=${C:=9}",
                                                   "show r1 r2 r3"), env={"B": "6"})
        self.assertEqual(result.stdout, "r1=00000005 r2=00000006 r3=00000009\n")

    def test_batch_takes_no_commands_from_standard_input(self):
        self.assertEqual(self.ferrite("console", "--batch", stdin="show r1\n").stdout, "")


class GuestTest(FerriteTest):
    def ipl(self, source, *lines, options=(), **keywords):
        return self.ferrite("ipl", self.assemble(source), "--batch", *options, *commands(*lines),
                            **keywords)

    def report(self, source, *lines, options=(), status=0):
        self.ipl(source, *lines, options=[*options, "--report", "r.json"], status=status)
        return self.read_json("r.json")


class TypingTest(GuestTest):
    def test_ipl_loads_without_executing(self):
        self.assertEqual(self.ipl(SPINNER, "show ia r3", "quit").stdout, "ia=000400 r3=00000000\n")

    def test_a_dialogue(self):
        result = self.ipl(greeter(), 'expect "NAME? "', 'type 01F "A ""B"" # $(C)"',
                          "expect HELLO", "expect NAME?", "type 1f BYE")
        self.assertIn('HELLO A "B" # $(C)\n', result.stdout)
        self.assertTrue(result.stdout.endswith("HELLO BYE\n"))

    def test_slash_finds_the_typewriter_that_reads(self):
        for device in ("009", "01F"):
            result = self.ipl(greeter(device), '/"ONE" ${X}', "/BYE")
            self.assertRegex(result.stdout, r'(?s)HELLO "ONE" \$\{X\}\n.*HELLO BYE\n')

    def test_slash_presses_the_request_key_of_an_idle_guest(self):
        self.assertIn("HELLO BYE", self.ipl(SHY_GREETER, "/BYE").stdout)
        self.assertIn("HELLO BYE", self.ipl(SHY_GREETER, "wait", "i 01F", "type 01F BYE").stdout)

    def test_a_line_that_cannot_be_typed(self):
        for line in ("/\u4e00", "type 01F \u4e00"):
            self.assertIn(f"-e '{line}': ", self.ipl(greeter(), line, status=1).stderr)

    def test_batch_gives_standard_input_to_a_typewriter_that_reads(self):
        self.assertRegex(self.ipl(greeter(), stdin="ADA\r\nBYE").stdout,
                         r"(?s)HELLO ADA\n.*HELLO BYE\n")

    def test_expect_begins_after_the_last_match(self):
        source = writer(("01F", "ONE TWO ONE\n"))
        self.ipl(source, "wait", "expect ONE", "expect TWO", "expect ONE")
        result = self.ipl(source, "expect TWO", "expect TWO", status=1)
        self.assertIn('"TWO" did not appear', result.stderr)

    def test_expect_follows_each_device_through_interruptions_by_another(self):
        source = writer(("01F", "AB"), ("00E", "PRINTED\n"), ("01F", "CD\n"))
        self.ipl(source, "expect ABCD")
        self.ipl(source, "expect PRINTED")
        self.ipl(source, "expect ABPRINTED", status=1)

    def test_expect_gives_up_after_its_seconds(self):
        for source in (SPINNER, SLEEPER):
            report = self.report(source, "expect NEVER 0.1", status=1)
            self.assertEqual(report["stop"], "expect-failed")

    def test_expect_stops_at_one_instruction_on_every_engine(self):
        reports = [self.report(TICKER, *["expect TICK"] * 200, "quit",
                               options=["--clock", "virtual", "--engine", engine])
                   for engine in ENGINES]
        self.assertEqual(len({(r["instructions"], r["state_hash"]) for r in reports}), 1)

    def test_a_display_begins_its_own_line(self):
        self.assertEqual(self.ipl(greeter(), "wait", "show r2", "quit").stdout,
                         "NAME? \nr2=0000001F\n")

    def test_waiting_after_a_step_goes_on_with_the_run(self):
        self.assertEqual(self.ipl(writer(("009", "HI\n")), "step 2").stdout, "")
        self.assertEqual(self.ipl(writer(("009", "HI\n")), "step 2", "expect HI").stdout, "HI\n")

    def test_the_automatic_operators_rules(self):
        result = self.console("hao tgt a b", "hao cmd /c # d", "hao tgt e", "hao cmd quit",
                              "hao tgt f", "hao del 1", "hao list", "hao clear", "hao list")
        self.assertEqual(result.stdout, "0: a b -> /c # d\n2: f -> (no command yet)\n")

    def test_the_automatic_operator_answers(self):
        result = self.ipl(greeter(), "hao tgt ^HELLO (.*)X$", "hao cmd type 01F $1",
                          "hao tgt ^HELLO A .B$", "hao cmd /BYE", "hao tgt disabled wait",
                          "hao cmd show ia", 'type 01F "A ""BXX"')
        self.assertRegex(result.stdout, r'(?s)HELLO A "BX\n.*HELLO BYE\nia=000ABC\n$')


class LimitsTest(GuestTest):
    def test_the_report(self):
        report = self.report(writer(), options=["--engine", "interpret"])
        self.assertRegex(report.pop("state_hash"), "^[0-9A-F]{16}$")
        self.assertGreater(report.pop("seconds"), 0)
        self.assertGreater(report.pop("guest_seconds"), 0)
        self.assertRegex(report.pop("psw"), "^00020000.0000ABC$")
        self.assertEqual(report, {"stop": "disabled-wait", "instructions": 1,
                                  "translated_share": 0})

    def test_the_report_tells_every_kind_of_ending(self):
        for lines, stop, status in [
                (["stop"], "stopped", 0), (["quit"], "quit", 0), (["b 404"], "breakpoint", 0),
                (["watch 50"], "watchpoint", 0), (["zz"], "command-failed", 1),
                (["ipl 123"], "ipl-failed", 1), (["script absent"], "bad-file", 2)]:
            self.assertEqual(self.report(SPINNER, *lines, status=status)["stop"], stop)

    def test_a_report_that_cannot_be_written(self):
        result = self.console(options=["--report", "no/such.json"], status=2)
        self.assertIn("no/such.json", result.stderr)

    def test_the_instruction_limit_is_exact(self):
        for limit in (0, 1, 1234567):
            reports = [self.report(SPINNER, "wait", "show r1", status=3, options=[
                "--limit-instructions", limit, "--engine", engine, "--clock", "virtual"])
                for engine in ENGINES]
            self.assertEqual({(r["stop"], r["instructions"]) for r in reports},
                             {("instruction-limit", limit)})
            self.assertEqual(len({r["state_hash"] for r in reports}), 1)

    def test_ending_on_the_last_allowed_instruction_is_no_failure(self):
        self.assertEqual(self.report(writer(), options=["--limit-instructions", 1])["stop"],
                         "disabled-wait")

    def test_the_timeout_ends_every_kind_of_waiting(self):
        for source, lines in [(SPINNER, []), (SLEEPER, []), (SPINNER, ["stop", "pause 100"]),
                              (SLEEPER, ["expect NEVER 100"]), (greeter(), [])]:
            report = self.report(source, *lines, options=["--timeout", "0.1"], status=3)
            self.assertEqual(report["stop"], "timeout")

    def test_the_timeout_ends_commands_that_never_stop_coming(self):
        for line in ("", "set r1=1"):
            with subprocess.Popen(["yes", line], stdout=subprocess.PIPE) as endless:
                result = subprocess.run([FERRITE, "console", "--timeout", "0.1"],
                                        stdin=endless.stdout, capture_output=True,
                                        timeout=TIME_LIMIT)
            self.assertEqual(result.returncode, 3)

    def test_the_timeout_ends_a_load_that_waits_for_cards(self):
        result = self.console(f"attach 00C 3505 {free_port()} sockdev", "ipl 00C",
                              options=["--timeout", "0.1"], status=3)
        self.assertIn("still loading from device 00C", result.stderr)


class ProcessTest(FerriteTest):
    def start(self, *arguments, **keywords):
        process = subprocess.Popen([FERRITE, *arguments], cwd=self.folder, stdout=subprocess.PIPE,
                                   stderr=subprocess.PIPE, text=True, **keywords)
        self.addCleanup(process.__exit__, None, None, None)
        self.addCleanup(process.kill)
        return process

    def test_a_closed_standard_input_neither_ends_a_guest_nor_spins(self):
        deck = self.assemble(greeter())
        for options, keywords in [([], {"stdin": subprocess.DEVNULL}),
                                  (["--batch"], {"stdin": subprocess.DEVNULL}),
                                  ([], {"preexec_fn": lambda: os.close(0)})]:
            process = self.start("ipl", deck, *options, **keywords)
            self.assertEqual(process.stdout.read(6), "NAME? ")
            self.assert_sleeps(process)

    def test_an_open_pipe_lets_the_guest_run_and_is_still_obeyed(self):
        process = self.start("ipl", self.assemble(greeter()), stdin=subprocess.PIPE)
        self.assertEqual(process.stdout.read(6), "NAME? ")
        self.assertIn("HELLO BYE", process.communicate("/BYE\n", TIME_LIMIT)[0])
        self.assertEqual(process.returncode, 0)

    def test_signals_close_the_media_and_write_the_report(self):
        deck = self.assemble(COPIER.replace("END      DS    0H", "END      B     END"))
        self.write("cards.txt", "A CARD\n")
        self.write("m.cnf", f"00C 3505 {deck} ebcdic\n00D 3525 out.txt ascii\n00E 1403 prt.txt\n")
        for number in (signal.SIGINT, signal.SIGTERM):
            process = self.start("boot", "m.cnf", "--ipl", "00C", "--batch", "--report", "r.json",
                                 "--clock", "virtual", *commands(
                                     "devinit 00C cards.txt ascii eof", "pause 0.1", "show r2"))
            process.stdout.readline()
            process.send_signal(number)
            self.assertEqual(process.wait(TIME_LIMIT), 128 + number)
            self.assertEqual([self.read(name).strip() for name in ("out.txt", "prt.txt")],
                             ["A CARD"] * 2)
            self.assertEqual(self.read_json("r.json")["stop"], "signal")

    def test_a_closed_standard_output_ends_the_run(self):
        process = self.start("ipl", self.assemble(TICKER), "--batch", "--clock", "virtual")
        process.stdout.close()
        self.assertEqual(process.wait(TIME_LIMIT), 2)
        self.assertEqual(process.stderr.read(), "ferrite: standard output: Broken pipe\n")
