"""What a folder made for Hercules relies on: start-up scripts, prefixes and DIAGNOSE."""

from console_programs import greeter, program, writer
from support import ENGINES, FerriteTest, commands


class FolderTest(FerriteTest):
    def setUp(self):
        super().setUp()
        self.assemble(greeter("009"), "system/deck")
        self.write("system/conf/main.cnf", "MAINSIZE 1\nINCLUDE conf/part.cnf\n0C7 3287\n")
        self.write("system/conf/part.cnf", "009 3215-C NOPROMPT\n00C 3505 deck ebcdic\n")

    def boot(self, *options, **keywords):
        return self.ferrite("boot", "system", "--batch", "--clock", "virtual", *options, **keywords)

    def test_the_start_up_script_goes_on_after_a_failure(self):
        self.write("system/hercules.rc", "* stand by\nzz\nscript none\nipl c\npause 2\n/BYE\n")
        result = self.boot()
        self.assertIn("HELLO BYE", result.stdout)
        for part in ("* stand by", "warning: hercules.rc:2: unknown", "warning: hercules.rc:3: ",
                     "no type 3287"):
            self.assertIn(part, result.stderr)

    def test_which_script_is_carried_out(self):
        for name in ("scripts/ipl.rc", "other"):
            self.write(f"system/{name}", f"* this is {name}\n")
        self.assertIn("this is scripts/ipl.rc", self.boot().stderr)
        self.write("system/hercules.rc", "* this is hercules.rc\n")
        self.assertIn("this is hercules.rc", self.boot("-e", "devlist").stderr)
        self.assertIn("this is other", self.boot("-r", "other").stderr)
        self.assertIn("this is other", self.boot(env={"HERCULES_RC": "other"}).stderr)
        for options in (["--no-rc"], ["--script", "other"], commands("ipl c", "quit")):
            self.assertNotIn("this is", self.boot(*options).stderr)

    def test_two_configurations_are_not_guessed_between(self):
        self.write("system/second.conf", "mainsize 2\n")
        self.assertIn("second.conf, conf/main.cnf", self.boot(status=2).stderr)

    def test_rules_may_wait_for_the_message_numbers_of_hercules(self):
        self.write("system/conf/part.cnf", "009 3215-C\n00C 3505 deck ebcdic\n")
        self.write("system/hercules.rc", "hao tgt HHC00010A\nhao cmd /BYE\n"
                   "hao tgt HHC00809I|HHCCP011I\nhao cmd show r2\nipl c\n")
        self.assertEqual(self.boot().stdout, "NAME? \nHELLO BYE\nr2=00000009\n")

    def test_each_integrated_console_has_its_prefix(self):
        for arguments, prefix in (("noprompt", "`"), ("noprompt +", "+"), ("cp:", "cp:")):
            self.write("system/conf/part.cnf",
                       f"008 1052-C\n009 3215-C {arguments}\n00C 3505 deck ebcdic\n")
            result = self.boot(*commands("ipl c", 'expect "NAME?"', prefix + "BYE"))
            self.assertIn("HELLO BYE", result.stdout)

    def test_the_slash_stays_with_the_integrated_console(self):
        # 00A prints last, but the program is woken only by a request from 009.
        source = writer(("009", "ONE\n"), ("00A", "TWO\n")).replace(
            "         LPSW  DONE", "         BAL   14,SLEEP\n         LPSW  DONE")
        self.assemble(source, "system/deck")
        self.write("system/conf/part.cnf", "009 3215-C\n00A 1052\n00C 3505 deck ebcdic\n")
        result = self.boot(*commands("ipl c", "wait", "/X", "wait", "show m3A:2"))
        self.assertIn("m3A=0009", result.stdout)


class DiagnoseTest(FerriteTest):
    def give(self, command, *lines, setting="ENABLE", room=200, engine="auto"):
        """Gives a command with its response at X'1000', and returns the registers and that."""
        self.assemble(program(f"""
         MVC   X'68'(8),DONE
         LA    2,TEXT
         L     3,=F'4096'
         L     4,=A(X'40000000'+L'TEXT)
         LA    5,{room}
         DC    X'83240008'
         BALR  6,0
""", f"TEXT     DC    C'{command}'"))
        self.write("machine.cnf", f"DIAG8CMD {setting}\n00C 3505 program.ipl ebcdic\n1F 3215\n")
        self.result = self.ferrite(
            "boot", "machine.cnf", "--batch", "--engine", engine,
            *commands("ipl c", "wait", *lines, "show r4 r5 r6 m2A:2 m1000:C8"))
        shown = dict(pair.split("=") for pair in self.result.stdout.splitlines()[-1].split())
        shown["cc"] = int(shown["r6"][0], 16) & 3
        return shown, bytes.fromhex(shown["m1000"]).rstrip(b"\0").decode("cp037")

    def test_a_response_is_stored_or_cut_short(self):
        expected = "001F 3215 terminal\x85"
        for engine in ENGINES:
            shown, response = self.give("devlist 01f", engine=engine)
            self.assertEqual((response, shown["cc"]), (expected, 0))
            self.assertEqual((int(shown["r4"], 16), int(shown["r5"], 16)), (0, len(expected)))
            shown, response = self.give("devlist 01f", room=4, engine=engine)
            self.assertEqual((response, shown["cc"]), ("001F", 1))
            self.assertEqual(int(shown["r5"], 16), len(expected) - 4)

    def test_a_command_changes_the_machine(self):
        self.give("attach 00e 1403 paper", "devlist 00e", setting="enable echo")
        self.assertIn("000E 1403 paper", self.result.stdout)
        self.assertIn("command: attach 00e 1403 paper", self.result.stderr)

    def test_a_failure_does_not_end_the_run(self):
        self.give("devinit 00c missing")
        self.assertIn("warning: the guest's command: missing", self.result.stderr)

    def test_there_is_no_shell_and_no_environment(self):
        self.assertIn("no host shell", self.give("sh touch made")[1])
        self.assertFalse((self.folder / "made").exists())
        self.assertIn("${PATH}", self.give("devlist ${PATH}")[1])

    def test_it_is_a_specification_exception_unless_allowed(self):
        shown, response = self.give("devlist", setting="DISABLE")
        self.assertEqual((shown["m2A"], response), ("0006", ""))

    def test_the_codes_that_describe_the_machine(self):
        result = self.console("set m400=83100060832300008340000C ia=400 r2=800 r3=2C r4=900",
                              "step 3", "show r1 r3 m800:8 m900:10", options=("--storage", "64K"))
        size, left, name, clock = (pair.split("=")[1] for pair in result.stdout.split())
        self.assertEqual((size, left), ("00010000", "00000004"))
        self.assertEqual(bytes.fromhex(name).decode("cp037"), "FERRITE ")
        self.assertRegex(bytes.fromhex(clock).decode("cp037"), r"^\d\d/\d\d/\d{4}:\d\d:\d\d$")
