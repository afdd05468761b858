"""The commands that look at and work a bare machine."""

from support import ENGINES, FerriteTest, commands

# LA 1,1(,1); ST 1,X'500'; B X'400'
COUNTING = "set m400=411010015010050047F00400 ia=400"
# Segment table at 1000 and page table at 1100, with 4K pages: virtual 0 is real 3000, virtual
# 1000 is real 2000, and virtual 2000 is invalid.
TABLES = "set c0=00800000 c1=00001000 m1000=F0001100 m1100=003000200008"


class NamesTest(FerriteTest):
    def test_the_example_of_the_manual(self):
        result = self.console("set m400=1A12 r1=2 r2=3 ia=400", "step", "show r1 cc m400:2")
        self.assertEqual(result.stdout, "r1=00000005 cc=2 m400=1A12\n")
        self.assertIn("000402", result.stderr)

    def test_a_bare_machine_is_zero_and_reset(self):
        self.assertEqual(
            self.console("show r15 f6 psw ia cc c0 c2 c14 mFFFFFC:4").stdout,
            "r15=00000000 f6=0000000000000000 psw=0000000000000000 ia=000000 cc=0 "
            "c0=000000E0 c2=FFFFFFFF c14=C2000000 mFFFFFC=00000000\n")

    def test_what_show_prints_set_takes(self):
        line = "r7=89ABCDEF f2=4110000000000001 c9=12345678 psw=FF14000020001234 m7FF=0102FF"
        shown = self.console("set " + line, "show r7 f2 c9 psw m7FF:3", "show ia cc").stdout
        self.assertEqual(shown, line + "\nia=001234 cc=2\n")

    def test_letter_case_does_not_matter_and_counts_are_hexadecimal(self):
        self.assertEqual(self.console("SET R10=ff M4a0=c1", "Show R10 m4a0:10").stdout,
                         "R10=000000FF m4a0=C1" + "00" * 15 + "\n")

    def test_mistakes_are_named(self):
        for line, cause in [
                ("set r16=1", "r16"), ("set f1=0", "f1"), ("set r1=100000000", "100000000"),
                ("set cc=4", "'4'"), ("set m400=123", "123"), ("set r1", "NAME=VALUE"),
                ("set r1=", "r1"), ("show m0:0", "0:0"), ("show mFFFF:2", "outside storage"),
                ("set mFFFF=0102", "outside storage"), ("show", "show NAME"), ("step x", "'x'"),
                ("frobnicate", "frobnicate"), ('expect "open', "quote"), ("b 401", "odd"),
                ("r 10000", "outside storage"), ("r 410-400", "410-400"), ("i 00C", "no device"),
                ("/hello", "no typewriter"), ("pause soon", "soon"), ("psw zz=1", "zz=1"),
                ("gpr 16=1", "r16"), ("hao cmd stop", "tgt"), ("hao tgt (", "regular expression"),
                ("watch- 400", "no watch"), ("b- 400", "no breakpoint"), ("help what", "what")]:
            with self.subTest(line):
                result = self.console(line, "show r1", options=["--storage", "64K"], status=1)
                self.assertEqual(result.stdout, "")
                self.assertEqual(len(result.stderr.splitlines()), 1)
                self.assertIn(cause, result.stderr.split("': ", 1)[1])

    def test_a_system_360_has_no_control_registers(self):
        for line in ("show c0", "cr"):
            result = self.console(line, options=["--machine", "s360"], status=1)
            self.assertIn("no control registers", result.stderr)

    def test_looking_changes_nothing(self):
        def state_after(*lines):
            self.console(*lines, options=["--clock", "virtual", "--report", "r.json"])
            return self.read_json("r.json")["state_hash"]
        self.assertEqual(state_after(), state_after("show m800:4", "r 800", "u 800", "gpr", "psw"))


class HerculesCommandsTest(FerriteTest):
    """The expected displays are what Hercules 3.13 prints for the same commands."""

    def test_real_storage(self):
        self.assertEqual(self.console("r 400=1AC1C2", "r 402-411").stdout,
                         "R:00000400:K:06=1AC1C200 00000000 00000000 00000000  .AB.............\n"
                         "R:00000402:K:06=C200 00000000 00000000 00000000 0000 B...............\n")
        self.assertEqual(len(self.console("r 400").stdout.splitlines()), 4)
        self.assertEqual(len(self.console("r 400.20").stdout.splitlines()), 2)

    def test_registers(self):
        self.assertIn("GR08=00000000  GR09=00000000  GR10=000000FF  GR11=00000000\n",
                      self.console("gpr 10=ff").stdout)
        self.assertIn("CR00=000000E0  CR01=00001000  CR02=FFFFFFFF  CR03=00000000\n",
                      self.console("cr 1=1000").stdout)
        self.assertIn("FPR4=00000000 00000000  FPR6=41100000 00000002\n",
                      self.console("set f6=4110000000000002", "fpr").stdout)

    def test_psw_fields_in_both_modes(self):
        self.assertIn("PSW=FEA40000 1F000400",
                      self.console("psw sm=FE pk=10 cmwp=4 cc=1 pm=f ia=400").stdout)
        self.assertIn("PSW=00081F00 00000400", self.console("psw cc=1 pm=f ia=400 cmwp=8").stdout)

    def test_virtual_storage_follows_the_tables(self):
        result = self.console(TABLES, "v p FFF=C1C2", "show m3FFF:1 m2000:1",
                              "set psw=0408000000000000", "v 1000.1")
        self.assertIn("m3FFF=C1 m2000=C2\nV:00001000:K:06=C2000000", result.stdout)
        self.assertIn("page is invalid", self.console(TABLES, "v p 2000", status=1).stderr)
        self.assertIn("=C3", self.console(TABLES, "set m0=C3", "v 0.1").stdout)

    def test_disassembly(self):
        lines = self.console(COUNTING, "u 400.C").stdout.splitlines()
        self.assertEqual([line.split()[:2] for line in lines],
                         [["000400", "41101001"], ["000404", "50100500"], ["000408", "47F00400"]])
        self.assertEqual(lines[1].split()[2], "ST")
        self.assertIn("AR", self.console(TABLES, "set m3000=1A12", "u p0.2").stdout)

    def test_loadcore_and_savecore(self):
        image = bytes(range(1, 201))
        self.console(f"loadcore {self.write('in.bin', image)} 900", "savecore part.bin 902 909",
                     "savecore used.bin", 'savecore "from zero.bin" 0 *')
        self.assertEqual(self.read_bytes("part.bin"), image[2:10])
        self.assertEqual(self.read_bytes("used.bin"), (bytes(256) + image).ljust(2048, b"\0"))
        self.assertEqual(len(self.read_bytes("from zero.bin")), 4096)

    def test_a_core_file_that_cannot_be_used(self):
        self.assertIn("absent.bin", self.console("loadcore absent.bin", status=2).stderr)
        self.assertIn("does not fit", self.console(
            f"loadcore {self.write('big.bin', bytes(9))} FFFFF8", status=2).stderr)
        self.assertIn("no/such", self.console("savecore no/such 0 1", status=2).stderr)

    def test_restart_swaps_the_psw(self):
        result = self.console("set m0=0002000000000ABC ia=1234", "restart", "wait", "show ia mD:3")
        self.assertEqual(result.stdout, "ia=000ABC mD=001234\n")
        self.assertIn("disabled wait", result.stderr)

    def test_the_interrupt_key_ends_a_wait(self):
        result = self.console("set m58=0002000000000EEE m50=7FFFFF00 psw=0102000000000000",
                              "start", "wait", "ext", "wait", "show ia m1A:2")
        self.assertEqual(result.stdout, "ia=000EEE m1A=0040\n")

    def test_store_status_reset_and_clear(self):
        result = self.console("set r1=77 m900=11 c1=40", "store", "sysreset",
                              "show m184:4 m900:1 r1 c1", "sysclear", "show m900:1 r1")
        self.assertEqual(result.stdout, "m184=00000077 m900=11 r1=00000077 c1=00000000\n"
                                        "m900=00 r1=00000000\n")

    def test_commands_for_its_panel_get_a_warning(self):
        result = self.console("panrate fast", "sh touch made", "* a remark", "archmode S/370",
                              "show cc")
        self.assertEqual(result.stdout, "cc=0\n")
        self.assertEqual(result.stderr.count("no meaning here"), 3)
        self.assertFalse((self.folder / "made").exists())

    def test_help_lists_and_explains_every_command(self):
        listed = {line.split()[0] for line in self.console("help").stdout.splitlines() if line}
        wanted = ("ipl iplc start stop restart ext store sysreset sysclear devlist devinit attach "
                  "detach i psw gpr fpr cr r v u b b- loadcore savecore script pause hao quit set "
                  "show step expect wait type watch").split()
        self.assertEqual(set(wanted) - listed, set())
        pages = self.console(*[f"help {name}" for name in wanted]).stdout
        for name in wanted:
            self.assertRegex(pages, rf"(?m)^{name}[ :]")


class SteppingTest(FerriteTest):
    def on_every_engine(self, *lines):
        results = {self.console(*lines, options=["--engine", engine]).stdout for engine in ENGINES}
        self.assertEqual(len(results), 1, results)
        return results.pop()

    def test_step_counts_in_decimal_and_leaves_the_machine_stopped(self):
        self.assertEqual(self.on_every_engine(COUNTING, "step 3001", "wait", "show r1 ia"),
                         "r1=000003E9 ia=000404\n")

    def test_a_step_includes_its_interruption(self):
        self.assertEqual(
            self.on_every_engine("set m400=0A07 m60=0000000000000800 ia=400", "step",
                                 "show ia m20:8"),
            "ia=000800 m20=0000000740000402\n")

    def test_step_sits_out_a_wait_for_a_timer_but_not_an_endless_one(self):
        setup = "set m58=0000000000000800 m800=41100005 m50=00010000"
        for mask, expected in (("01", "r1=00000005\n"), ("FE", "r1=00000000\n")):
            result = self.console(f"{setup} psw={mask}02000000000000", "step", "show r1",
                                  options=["--clock", "virtual"])
            self.assertEqual(result.stdout, expected)

    def test_a_breakpoint_stops_before_its_instruction_each_time(self):
        self.assertEqual(
            self.on_every_engine(COUNTING, "b 404", "b 600-603", "b", "start", "wait",
                                 "show r1 ia m500:4", "start", "wait", "show r1", "b- 404",
                                 "step 30", "show r1", "b-", "b"),
            "000404\n000600\n000602\nr1=00000001 ia=000404 m500=00000000\n"
            "r1=00000002\nr1=0000000C\n")

    def test_a_watch_stops_after_a_change_but_not_the_operators(self):
        self.assertEqual(
            self.on_every_engine(COUNTING, "watch 500", "set m500=FF", "start", "wait",
                                 "show r1 ia", "watch-", "watch 502.1", "watch", "start", "wait",
                                 "show r1"),
            "r1=00000001 ia=000408\n000502.1\nr1=00000100\n")

    def test_the_machine_stands_still_between_commands(self):
        result = self.console(COUNTING, "start", "show r1", "u 0.1000", "show r1", "quit")
        self.assertEqual(result.stdout.count("r1=00000000"), 2)

    def test_pause_is_guest_time(self):
        result = self.ferrite("console", "--clock", "virtual", "--batch",
                              *commands(COUNTING, "start", "pause 0.03", "show r1", "stop"))
        self.assertEqual(result.stdout, f"r1={100000:08X}\n")  # 100 ns an instruction
