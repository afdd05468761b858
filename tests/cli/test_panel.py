"""The operator's controls, optional features, models and speed."""

import time
import unittest

from system_support import SystemTest

COUNTING = "set m400=41101001 m404=47F00400 ia=400"


class ControlsTest(SystemTest):
    def test_the_rate_switch_makes_start_a_step_and_holds_the_timer(self):
        result = self.console(COUNTING, "rate step", *["start"] * 5, "show r1 ia", "lights", "rate",
                              "pause 1", "show m50", options=("--clock", "virtual"))
        self.assertEqual(result.stdout.splitlines(), [
            "r1=00000003 ia=000404",
            "system=0 manual=1 wait=0 test=1 load=0 check-stop=0 alternate-prefix=0",
            "rate step", "m50=00000000"])

    def test_a_step_in_the_wait_state_only_takes_interruptions(self):
        result = self.console("set psw=0102000000000000 m58=0000000000000400", "rate step", "ext",
                              "start", "show ia m1A:2")
        self.assertEqual(result.stdout, "ia=000400 m1A=0040\n")

    def test_set_ic_needs_a_stopped_processor(self):
        self.assertEqual(self.console("setic 1234", "show ia").stdout, "ia=001234\n")
        self.assertIn("stopped", self.console("start", "setic 0", status=1).stderr)

    def test_address_compare(self):
        self.prepare("""
                     LM    2,3,=A(X'9000',2000)
            LOOP     L     0,0(,2)
                     ST    0,4(,2)
                     LA    2,8(,2)
                     BCT   3,LOOP
            """)
        for setting, place in [("801A", "ia=00801A r2=00009000"),
                               ("B002 any", "ia=008016 r2=0000B000"),
                               ("B007 store", "ia=00801A r2=0000B000"),
                               ("B002 store", "ia=000000 r2=0000CE80")]:
            self.run_everywhere(f"compare {setting}", "wait", "show ia r2", "compare off", "start")
            self.assertEqual(self.result.stdout, place + "\n")

    def test_the_interval_timer_stands_still_when_switched_off_or_left_out(self):
        self.prepare("""
                     L     3,=F'100000'            10 ms: three 300ths
                     BCT   3,*
                     NOTE  80,4
            """)
        self.check("FFFFFD00")
        self.check("00000000", "timer off")
        self.check("FFFFFD00", "timer off", "timer on")
        self.check("00000000", options=("--without", "timer"))

    def test_the_states_of_the_clock_and_its_security_switch(self):
        self.prepare("""
                     STCK  WORD
                     NOTECC
                     NOTE  WORD,1
                     SCK   =X'1200000000000000'
                     NOTECC
                     STCK  WORD
                     NOTECC
                     NOTE  WORD,1
            """)
        self.check("0086 00 0012")  # 1975 begins with X'86'
        self.check("0086 01 0086", "clock secure")
        self.check("0100 00 0012", "clock not-set")
        self.check("0100 01 0100", "clock not-set", "clock secure", "sysreset", "restart")
        self.check("0286 00 0012", "clock secure", "clock error", "clock enable-set")
        self.check("0300 03 0300", "clock not-operational")

    def test_mistakes(self):
        for machine, line, cause in [
                ("s370", "rate fast", "process or step"), ("s360", "clock secure", "time-of-day"),
                ("s370", "prefix main", "prefix-select"), ("s360", "prefix main=123", "multiple"),
                ("s370", "compare 0 often", "often"), ("s370", "signal 1", "2 to 7"),
                ("nssc2", "signal 2", "direct control"), ("s370", "clock fast", "not-set")]:
            result = self.console(line, options=("--machine", machine), status=1)
            self.assertIn(cause, result.stderr)


class EquipmentTest(SystemTest):
    def test_what_is_left_out_gives_an_operation_exception(self):
        self.prepare("""
                     ZAP   WORD,=P'1'
                     NOTE  =X'D0',1
                     ED    WORD(1),=P'1'
                     NOTE  =X'D1',1
                     PACK  WORD,=C'1'
                     SER   0,0
                     LDR   0,0
                     NOTE  =X'F0',1
                     SR    2,2
                     ISK   3,2
                     SSK   2,2
                     NOTE  =X'A0',1
                     RDD   WORD,0
                     WRD   WORD,0
            """)
        for machine in ("s360", "s370"):
            for feature, log in [
                    ("timer", "D0 D1 F0 A0"), ("decimal", "01 D0 01 D1 F0 A0"),
                    ("floating-point", "D0 D1 01 01 F0 A0"), ("protection", "D0 D1 F0 01 01 A0"),
                    ("direct-control,decimal", "01 D0 01 D1 F0 A0 01 01")]:
                self.check(log, options=("--machine", machine, "--without", feature))

    def test_without_protection_a_key_is_refused_in_the_psw_and_the_caw(self):
        self.prepare("""
                     BECOME 00320000
                     MVC   72(4),=A(X'10000000'+NOTHING)
                     SIO   X'00E'
                     NOTE  69,1
            """, """
            KEYED    NOTE  40,4
                     NI    41,X'FD'
                     LPSW  40
            NOTHING  CCW   3,0,0,1
                     ORG   TEST+104
                     DC    A(0,KEYED)
                     ORG
            """)
        self.check("00020006 20", "attach 00E 1403 p.txt",
                   options=("--machine", "s360", "--without", "protection"))

    def test_a_psw_that_the_machine_cannot_use(self):
        for options, psw, old in [
                ("--machine s360 --without protection", "00300000", "0000000680000600"),
                ("--model 370/165", "00080000", "0008000600000600"),
                ("--machine s370", "80080000", "8008000000000600")]:
            for instruction, lines in (("82000500", ["step"]), ("0A00", ["start", "wait"])):
                result = self.console(
                    f"set m400={instruction} m500={psw}00000600 m60={psw}00000600 ia=400",
                    "set m68=0002000000000700", *lines, "show m28:8 ia", options=options.split())
                self.assertEqual(result.stdout, f"m28={old} ia=000700\n")

    def test_models(self):
        for model, size, number in [
                ("360/30", 64, None), ("360/40", 256, None), ("S/360-50", 512, None),
                ("65", 1024, None), ("370/145", 1024, "0145"), ("370/155", 2048, "0155"),
                ("370/165", 3072, "0165")]:
            result = self.console("set m400=B2020500 ia=400", "step", "show m504:2 m2B:1",
                                  f"show m{size * 1024:X}", options=("--model", model), status=1)
            self.assertEqual(result.stdout, f"m504={number or '0000'} m2B=0{int(not number)}\n")
            self.assertIn(f"ends at {size * 1024 - 1:X}", result.stderr)

    def test_a_feature_can_be_added_to_a_model(self):
        for more, code in (((), "01"), (("--with", "translation"), "00")):
            result = self.console("set m400=B20D0000 ia=400", "step", "show m2B:1",
                                  options=("--model", "370/165", *more))
            self.assertEqual(result.stdout, f"m2B={code}\n")

    def test_speed_holds_a_machine_back_and_changes_nothing(self):
        hashes = set()
        for speed, least in (("max", 0), ("100K", 0.25), ("0.1", 0.25)):
            began = time.monotonic()
            self.console(COUNTING, "step 30000",
                         options=("--speed", speed, "--clock", "virtual", "--report", "r.json"))
            self.assertGreaterEqual(time.monotonic() - began, least)
            hashes.add(self.read_json("r.json")["state_hash"])
        self.assertEqual(len(hashes), 1)

    def test_mistakes(self):
        for options, cause in [
                ("--model 360/91", "370/165"), ("--model 360/30 --machine s370", "s360"),
                ("--without wheels", "decimal"), ("--machine s360 --with translation", "cannot"),
                ("--speed fast", "1.5M"), ("--speed 0", "'0'"), ("--speed model", "--model"),
                ("--cpus 9", "1 to 8"), ("--cpus 2 --machine nssc2", "one processor"),
                ("--seed -1", "-1"), ("--machine u1100 --without timer", "System/360")]:
            self.assertIn(cause, self.console(options=options.split(), status=2).stderr)


if __name__ == "__main__":
    unittest.main()
