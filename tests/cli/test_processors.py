"""Several processors: prefixes, signals, direct control, channel sets and the adapter."""

import unittest

from system_support import SystemTest

TWO = ("--cpus", "2")
TWO_360 = ("--machine", "s360", *TWO)

# Processor 1 is restarted at OTHER, with the same base register.
WAKE_OTHER = """\
         VECTOR 0,00000000,WAKE
         LA    1,1
         SIGP  0,1,6
"""
WAKE = """\
WAKE     BALR  12,0
         USING *,12
         L     12,BASE
         USING BEGIN,12
         B     OTHER
BASE     DC    A(BEGIN)
"""
COUNTING = """\
ADD      L     3,=F'3000'
AGAIN    {lock}
         BNZ   AGAIN
         L     4,COUNT
         LA    4,1(,4)
         ST    4,COUNT
         MVI   LOCK,0
         BCT   3,AGAIN
         BR    14
OTHER    SPX   =A(X'2000')
         BAL   14,ADD
         SR    1,1
         SIGP  0,1,2                   external call: I have finished
         LPSW  REST
COUNT    DC    F'0'
LOCK     DC    X'00'
         DS    0H
CALLED   NOTE  26,2
         NOTE  132,2
         NOTE  COUNT,4
         B     FINISH
"""


class System370Test(SystemTest):
    def prepare_counting(self, lock):
        self.prepare(WAKE_OTHER + """\
         VECTOR 88,00000000,CALLED
         LCTL  0,0,=X'00002000'
         BAL   14,ADD
         BECOME 01020000
""", WAKE + COUNTING.format(lock=lock))

    def test_two_processors_share_a_counter_under_test_and_set(self):
        self.prepare_counting("TS    LOCK")
        for seed in ((), ("--seed", "0"), ("--seed", "1"), ("--seed", "77")):
            self.check(f"1202 0001 {6000:08X}", options=(*TWO, *seed))

    def test_seeds_find_a_race_and_repeat_it(self):
        self.prepare_counting("SR    0,0")
        logs = [self.run_everywhere(options=(*TWO, "--seed", seed)) for seed in (1, 2, 3, 1)]
        self.assertEqual(logs[0], logs[3])
        self.assertEqual(len(set(logs)), 3)
        self.assertTrue(all(int(log[8:], 16) < 6000 for log in logs), logs)

    def test_steps_and_looks_do_not_change_the_interleaving(self):
        self.prepare_counting("SR    0,0")
        options = (*TWO, "--seed", "5")
        plain = self.run_everywhere(options=options), self.report["state_hash"]
        lines = ("step 777", "cpu 1", "show r4", "cpu 0", "step 5000", "cpu 1", "psw")
        self.assertEqual((self.run_everywhere(*lines, options=options), self.report["state_hash"]),
                         plain)

    def test_going_back_and_snapshots_keep_the_interleaving(self):
        self.prepare_counting("SR    0,0")
        options = (*TWO, "--seed", "5")
        fault = "inject warning at 20000"
        plain = self.run_everywhere(fault, options=options), self.report["state_hash"]
        lines = (fault, "step 30000", "cpu 1", "back 20000", "snapshot half", "cpu 0", "step 10")
        self.assertEqual((self.run_everywhere(*lines, options=options), self.report["state_hash"]),
                         plain)
        self.console("wait", options=("--restore", "half", "--report", "r.json"))
        self.assertEqual(self.read_json("r.json")["state_hash"], plain[1])

    def test_a_prefix_exchanges_two_areas(self):
        self.prepare("""
                     L     2,=A(X'3000')
                     MVC   0(128,2),0              the new PSWs
                     MVI   X'400',X'AA'
                     MVI   X'400'(2),X'BB'
                     SPX   =X'00003FFF'            the last 12 bits are ignored
                     STPX  WORD
                     NOTE  WORD,4
                     LA    3,500
            LOOP     IC    4,X'400'
                     IC    5,X'400'(,2)
                     BCT   3,LOOP
                     STC   4,WORD
                     STC   5,WORD+1
                     NOTE  WORD,2
                     DC    H'0'                    the old PSW goes to X'3028'
                     LA    4,X'30'
                     SSK   4,2                     absolute block 0
                     SPX   =A(0)
                     NOTE  43(2),1
                     SR    5,5
                     ISK   5,5
                     NOTER 5
                     SPX   WORD+2
                     STPX  WORD+2
                     STAP  WORD+1
                     SPX   =A(X'200000')
                     STAP  WORD
                     NOTE  WORD,2
            """)
        self.check_with_hercules("00003000 BBAA 01 01 00000030 06 06 06 05 0000")

    def test_orders_and_their_status(self):
        self.prepare("""
                     LA    1,1
                     SIGP  2,1,1                   sense: stopped
                     NOTECC
                     NOTER 2
                     SIGP  2,1,X'FF'
                     NOTECC
                     NOTER 2
                     LA    1,9
                     SIGP  2,1,1                   not there
                     NOTECC
                     SR    1,1
                     SIGP  2,1,1                   itself
                     NOTECC
                     SIGP  2,1,2                   external call
                     NOTECC
                     SIGP  2,1,2                   is still pending
                     NOTECC
                     NOTER 2
                     SIGP  2,1,3
                     VECTOR 88,00080000,HEAR
                     LCTL  0,0,=X'00006000'
                     BECOME 01080000               the emergency comes first
                     BECOME 00000000
            """, """
            HEAR     NOTE  132,4
                     LPSW  24
            """)
        self.check_with_hercules("01 00000040 01 00000002 03 00 00 01 00000080 00001201 00001202",
                                 cpus=2)

    def test_stop_store_status_start_and_the_resets(self):
        self.prepare(WAKE_OTHER + """\
SPIN     CLI   READY,1
         BNE   SPIN
         SIGP  0,1,9                   stop and store status
         NOTEIA 256,IDLE
         NOTE  264,4                   its prefix
         NOTE  384+20,4                its register 5
         NOTE  X'600',4                not its X'600'
         SIGP  0,1,4
         SIGP  0,1,1
         NOTECC
         SIGP  0,1,12                  CPU reset keeps the prefix
         SIGP  0,1,9
         NOTE  264,4
         SIGP  0,1,11                  an initial one does not
         SIGP  0,1,9
         NOTE  256,12
         NOTE  384+20,4
""", WAKE + """\
OTHER    SPX   =A(X'5000')
         STIDP X'600'
         L     5,X'600'
         MVI   READY,1
IDLE     B     IDLE
READY    DC    X'00'
""")
        self.check("00 00005000 00100001 00000000 00 00005000 000000000000000000000000 00100001",
                   options=TWO)

    def test_a_check_stop_alerts_the_other_processor(self):
        self.prepare("""
                     VECTOR 88,00000000,ALERT
                     LCTL  0,0,=X'00008000'
                     BECOME 01020000
            ALERT    NOTE  26,2
                     NOTE  132,2
                     LA    1,1
                     SIGP  2,1,6
                     NOTER 2
                     SIGP  2,1,12
                     SIGP  2,1,1
                     NOTER 2
            """)
        self.check("1200 0001 00000010 00000040", "wait", "cpu 1", "inject system-damage",
                   options=TWO)

    def test_code_that_one_processor_changes_is_changed_for_the_other(self):
        self.prepare(WAKE_OTHER + """\
         L     3,=F'5000'
DELAY    BCT   3,DELAY
         MVC   OTHER(4),=X'47000000'
SPIN     CLI   READY,1
         BNE   SPIN
         NOTE  READY,1
""", WAKE + """\
OTHER    B     OTHER
         MVI   READY,1
         LPSW  REST
READY    DC    X'00'
""")
        self.check("01", options=TWO)

    def test_a_channel_set_serves_one_processor_at_a_time(self):
        self.prepare("""
                     TIO   X'00E'
                     NOTECC
                     DISCS 0
                     TIO   X'00E'
                     NOTECC
                     CONCS 1                       the other one has it
                     NOTECC
                     DISCS 1                       but is stopped
                     NOTECC
                     CONCS 1
                     NOTECC
                     TIO   X'00E'
                     NOTECC
                     TIO   X'00F'
                     NOTECC
                     CONCS 9
                     NOTECC
            """)
        self.check("00 03 01 00 00 03 00 03", "attach 00E 1403 a.txt", "attach 1:00F 1403 b.txt",
                   options=TWO)

    def test_numcpu_and_the_cpu_command(self):
        self.write("m.cnf", "NUMCPU 2\nMAXCPU 4\n1:000E 1403 p.txt\n")
        result = self.ferrite(
            "boot", "m.cnf", "--batch", "-e", "set m400=1A12 r1=1 r2=2 ia=400\ncpu 1\n"
            "set r1=5 r2=6 ia=400\nstep\nshow r1\ncpu 0\nshow r1\ncpu\ndevlist")
        self.assertEqual(result.stdout.splitlines()[:4], [
            "r1=0000000B", "r1=00000001", "*CPU 0 psw=0000000000000400 prefix=000000 stopped",
            " CPU 1 psw=0000000020000402 prefix=000000 stopped"])
        self.assertIn("200E", result.stdout)
        self.assertNotIn("warning", result.stderr)
        self.assertIn("no CPU 2", self.console("cpu 2", options=TWO, status=1).stderr)

    def test_a_breakpoint_holds_the_machine_and_selects_its_processor(self):
        self.prepare(WAKE_OTHER + "IDLE     B     IDLE\n", WAKE + """\
         ORG   TEST+X'8800'
OTHER    STAP  WORD
         LH    7,WORD
STOP     B     STOP
""")
        result = self.console("loadcore image.bin 0", "restart", "b 8808", "wait", "show r7 ia",
                              options=(*TWO, "--limit-instructions", "100000"))
        self.assertEqual(result.stdout, "r7=00000001 ia=008808\n")


class System360Test(SystemTest):
    def test_one_starts_the_other_and_they_talk_by_direct_control(self):
        self.prepare("""
                     L     2,=A(X'3000')           the other's alternate prefix
                     MVC   0(8,2),=A(0,WAKE)
                     MVC   88(8,2),=A(0,ECHO)
                     VECTOR 88,00000000,HEAR
                     WRD   =X'00',X'40'            the alternate IPL in-line
                     WRD   =X'41',X'05'            signals 5 and 7
                     BECOME 01020000
            HEAR     NOTE  26,2
                     RDD   WORD,0
                     NOTE  WORD,1
                     NOTE  26(2),2                 the code that the other had
                     NOTE  X'600'(2),2
            """, WAKE + """\
OTHER    BECOME 01020000
ECHO     RDD   X'600',0
         L     2,=A(X'3000')           no prefix applies to this
         MVC   X'601'(1,2),X'600'
         OI    X'600',X'80'
         WRD   X'600',X'10'            signal 3
         LPSW  REST
""")
        self.check("0010 C1 0005 C141", options=TWO_360)

    def test_a_machine_check_signals_the_other(self):
        self.prepare("""
                     VECTOR 88,00000000,HEAR
                     BECOME 01020000
            HEAR     NOTE  26,2
            """)
        self.check("0020", "wait", "cpu 1", "set psw=0006000000000000 m1070=0002000000000000",
                   "start", "inject system-damage", options=TWO_360)

    def test_the_switch_chooses_the_prefix_of_a_load(self):
        self.write("deck", bytes.fromhex("0002000000000ABC 0300000020000001").ljust(80, b"\0"))
        result = self.console(
            "attach 00C 3505 deck ebcdic", "prefix alternate=6000 alternate", "show prefix",
            "ipl 00C", "show prefix m0:8 m6000:8 ia", "lights", options=("--machine", "s360"))
        self.assertEqual(result.stdout.splitlines()[:2], [
            "prefix=00000000",
            "prefix=00006000 m0=0000000000000000 m6000=0002000C00000ABC ia=000ABC"])
        self.assertIn("alternate-prefix=1", result.stdout)

    def test_direct_control_with_files_and_the_operator(self):
        self.prepare("""
                     LA    3,3
            COPY     RDD   WORD,0
                     XI    WORD,X'20'
                     WRD   WORD,X'FF'
                     BCT   3,COPY
                     VECTOR 88,00000000,HEAR
                     BECOME 01020000
            HEAR     NOTE  26,2
            """)
        self.write("in", "ab")
        for machine, lines in (("s360-1964", "6 2"), ("s370", "2 6")):
            self.check("0062", "direct in in", "direct out out", f"signal {lines}", "ext",
                       options=("--machine", machine))
            self.assertEqual(self.read("out"), "ABB")


class AdapterTest(SystemTest):
    ROUTINES = """\
START    ST    2,72                    starts the CCW at 2 on device 1
         SIO   0(1)
         BR    14
AWAIT    TIO   0(1)                    until it has status
         BC    11,AWAIT
         BR    14
WRITE    CCW   X'C1',=C'HELLO',0,5
READ     CCW   2,WORD,X'20',8
SENSE    CCW   X'14',WORD,0,1
CONTROL  CCW   X'27',0,X'20',1
"""

    def test_commands_meet_across_the_adapter(self):
        def start(device, ccw):
            return f" LA 1,X'{device}'\n LA 2,{ccw}\n BAL 14,START\n"

        def status(device):
            return f" LA 1,X'{device}'\n BAL 14,AWAIT\n NOTE 68,4\n"

        self.prepare(
            start(100, "WRITE") + status(200)
            + start(200, "WRITE") + " NOTE 68,1\n"
            + start(200, "SENSE") + status(200) + " NOTE WORD,1\n"
            + start(200, "READ") + status(200) + status(100) + " NOTE WORD,5\n"
            + start(200, "CONTROL") + " NOTE 68,1\n" + status(100)
            + start(100, "SENSE") + status(100) + " NOTE WORD,1\n"
            + "BUSY BAL 14,NEXT\n CLI 68,4\n BNE BUSY\n NOTE 68,1\n",
            self.ROUTINES + "NEXT LA 1,X'200'\n B AWAIT\n")
        self.check("80000000 90 0C000000 C1 0C000003 0C000000 C8C5D3D3D6 "
                   "08 80000000 0C000000 27 04", "attach 100 CTCA 200", "attach 200 CTCA 100")

    def test_one_processor_loads_another_through_it(self):
        self.prepare("""
                     LA    1,X'100'
                     BAL   14,AWAIT                attention
                     LA    2,SEND
                     BAL   14,START
                     BAL   14,AWAIT
                     NOTE  68,2
            """, self.ROUTINES + """\
SEND     CCW   1,FIRST,0,24
FIRST    DC    X'0002000000000777',X'0300000020000001',XL8'00'
""")
        self.check("0C00", "attach 100 CTCA 1:100", "attach 1:100 CTCA 100", "cpu 1", "ipl 100",
                   "wait", "show psw", options=TWO_360)
        self.assertEqual(self.result.stdout, "psw=0002010000000777\n")

    def test_a_load_that_fails_later_is_reported(self):
        result = self.console(
            "attach 100 CTCA 1:100", "attach 1:100 CTCA 100", "set m400=47F00400 ia=400", "start",
            "cpu 1", "ipl 100", "detach 100", "step 1000", options=TWO_360, status=1)
        self.assertIn("cannot load from device 2100: its other side has gone", result.stderr)

    def test_a_side_needs_the_address_of_the_other(self):
        for operands in ("", "100", "xyz", "200 300"):
            result = self.console(f"attach 100 CTCA {operands}", status=2)
            self.assertIn("other side", result.stderr)


if __name__ == "__main__":
    unittest.main()
