"""Machine checks and channel checks, as "Machine-Check Handling" and its neighbours give them."""

import unittest

from system_support import SystemTest, join

S360 = ("--machine", "s360")
BAD = "9000"

# The validity bits are 20 to 23, 25 and 27 to 31, and 24 where there is a failing address.
VALID = 0x0F5F
ADDRESS_VALID = 0x80


def code(*bits, address=False):
    """The interruption code, with an extended logout of 64 bytes."""
    word = sum(0x80000000 >> bit for bit in bits) | VALID | ADDRESS_VALID * address
    return f"{word:08X}00000040"


REPORT = """
    CHECK    NOTE  232,8
             LPSW  48
    """

# Validates the ECC block, or the key, and tries again.
RECOVER = """
    CHECK    NOTE  232,8
             NOTE  248,4
             NOTEIA 48,FAILS
             L     10,248
             TM    234,X'20'
             BO    KEY
             N     10,=F'-8'
             MVC   0(8,10),=C'REPAIRED'
             LPSW  48
    KEY      N     10,=F'-2048'
             SSK   9,10
             LPSW  48
    """


class System370Test(SystemTest):
    def test_a_handler_recovers_from_a_storage_error_in_a_hot_loop(self):
        self.prepare("""
                     VECTOR 112,00000000,CHECK
                     L     2,=A(X'9000')
                     L     3,=F'3000'
                     BECOME 00040000
            FAILS    L     4,4(,2)
                     L     5,8(,2)
                     BCT   3,FAILS
                     NOTER 4
            """, RECOVER)
        self.check(code(1, 14, 16, address=True) + " 00009004 00 C9D9C5C4",
                   f"inject storage-error {BAD} at 3001")

    def test_an_error_in_hot_code_is_met_by_its_next_fetch(self):
        self.prepare("""
                     VECTOR 112,00000000,CHECK
                     L     3,=F'3000'
                     BECOME 00040000
                     B     FAILS
                     ORG   TEST+X'8400'
            FAILS    LA    4,1(,4)
                     BCT   3,FAILS
                     NOTER 4
            """, """
            CHECK    NOTE  232,8
                     NOTEIA 48,FAILS
                     MVC   FAILS(8),SPARE
                     LPSW  48
            SPARE    LA    4,1(,4)
                     BCT   3,FAILS
            """)
        self.check(code(1, 14, 16, address=True) + f" 04 {3000:08X}",  # 10 come before the loop
                   "inject storage-error 8400 at 4011")

    def test_which_accesses_meet_an_error_and_which_validate(self):
        met = code(1, 14, 16, address=True)
        for instruction, expected in [
                ("MVI 3(2),0", met + " 00009003 00"), ("ST 0,0(,2)", met + " 00009003 00"),
                ("XC 0(8,2),0(2)", met + " 00009000 00"), ("CLC 7(2,2),8(2)", met + " 00009007 00"),
                ("MVC 1(15,2),16(2)", met + " 00009001 00"), ("L 0,8(,2)", met + " 00009000 04"),
                ("MVC 0(8,2),16(2)", ""), ("MVCL 6,8", "")]:
            with self.subTest(instruction):
                self.prepare(f"""
                             VECTOR 112,00000000,CHECK
                             LM    6,9,=A(X'8FF0',64,X'A7EC',64)
                             L     2,=A(X'9000')
                             BECOME 00040000
                    FAILS    {instruction}
                             L     0,0(,2)
                    """, RECOVER)
                self.check(expected, f"inject storage-error {BAD}")

    def test_a_bad_key_matters_only_to_other_keys_and_to_insert(self):
        for state, instruction in (("00140000", "L 0,0(,2)"), ("00040000", "ISK 0,2")):
            self.prepare(f"""
                         VECTOR 112,00000000,CHECK
                         L     2,=A(X'9000')
                         L     0,0(,2)
                         SR    9,9
                         BECOME {state}
                FAILS    {instruction}
                         BECOME 00000000
                """, RECOVER)
            self.check(code(1, 14, 18, address=True) + " 00009000 00", "inject key-error 9123")

    def test_a_corrected_error_is_a_soft_check_after_the_instruction(self):
        self.prepare("""
                     VECTOR 112,00000000,CHECK
                     LCTL  14,14,=X'CA000000'
                     L     2,=A(X'9000')
                     BECOME 00040000
            FAILS    L     0,0(,2)
                     L     0,0(,2)
            """, RECOVER)
        self.check(code(2, 17, address=True) + " 00009000 04", f"inject storage-corrected {BAD}")

    def test_each_subclass_waits_for_its_mask(self):
        self.prepare("""
                     VECTOR 112,00000000,CHECK
                     LCTL  14,14,=X'40000000'
                     VECTOR 88,00000000,GO
                     BECOME 01020000
            GO       BECOME 00040000
                     LA    2,MASKS
                     LA    3,4
            NEXT     NOTE  =X'FF',1
                     LCTL  14,14,0(2)
                     LA    2,4(,2)
                     BCT   3,NEXT
                     STCK  WORD
                     NOTECC
            """, join(REPORT, """
            MASKS    DC    A(X'48000000',X'44000000',X'42000000',X'41000000')
            """))
        for kind, bit, place in [
                ("system-damage", 0, 0), ("processing-damage", 1, 0), ("recovery", 2, 1),
                ("configuration", 7, 2), ("timer-damage", 3, 3), ("clock-damage", 4, 3),
                ("external-damage", 5, 3), ("warning", 8, 4)]:
            with self.subTest(kind):
                log = ["FF"] * 4 + ["02" if kind == "clock-damage" else "00"]
                log.insert(place, code(bit, 15))
                self.check(" ".join(log), "wait", f"inject {kind}", f"inject {kind}", "ext")

    def test_what_an_interruption_stores(self):
        self.prepare("""
                     VECTOR 112,00000000,CHECK
                     LCTL  15,15,=A(X'9003')
                     LD    6,=X'4112345678ABCDEF'
                     LA    7,X'777'
                     STIDP WORD
                     NOTE  WORD+6,2
                     BECOME 000E0000               an EC wait
            CHECK    NOTE  48,4
                     NOTE  232,8
                     NOTE  252,4
                     NOTE  256,4                   the fixed logout
                     L     2,=A(X'9000')
                     NOTE  0(2),4                  the extended one
                     NOTE  352+24,8
                     NOTE  384+28,4
                     NOTE  448+56,8
            """)
        saved = "4112345678ABCDEF 00000777"
        self.check(f"0040 000E0000 {code(5)} 00000003 000E0000 000E0000 {saved} C200000000009003",
                   "wait", "inject external-damage")
        self.check(f"0040 000E0000 04000F5D00000000 00000003 000E0000 00000000 {saved} "
                   "8200000000009003", "wait", "set c14=82000000", "inject external-damage")

    def test_an_asynchronous_logout_needs_its_mask(self):
        for masks, logged in (("00000000", "00000000"), ("00400000", "00800000")):
            result = self.console(f"set c14={masks}", "inject warning", "show m108:4")
            self.assertEqual(result.stdout, f"m108={logged}\n")

    def test_a_masked_hard_check_stops_the_processor_until_a_reset(self):
        result = self.console(
            "set m400=58102000 r2=9000 ia=400", f"inject storage-error {BAD}", "step", "lights",
            "start", "restart", "step", "show ia", "sysreset", "lights")
        self.assertIn("check-stop state", result.stderr)
        before, address, after = result.stdout.splitlines()
        self.assertEqual(("check-stop=1" in before, address, "check-stop=0" in after),
                         (True, "ia=000400", True))

    def test_without_hard_stop_the_instruction_completes_and_the_check_waits(self):
        self.prepare("""
                     VECTOR 112,00000000,CHECK
                     LCTL  14,14,=X'40000000'
                     L     2,=A(X'9000')
                     L     3,0(,2)
                     NOTER 3
                     LCTL  14,14,=X'C0000000'
                     BECOME 00040000
            """, REPORT)
        self.check("12345678 " + code(1, 15, 16, address=True), "set m9000=12345678",
                   f"inject storage-error {BAD}")

    def test_errors_in_the_timer_and_in_new_psws(self):
        self.prepare("""
                     VECTOR 112,00000000,CHECK
                     VECTOR 96,00040000,IDLE
                     BECOME 00040000
                     SVC   0
            IDLE     B     IDLE
            CHECK    NOTE  232,8
            """)
        self.check(code(3, 16, address=True), "inject storage-error 50")
        self.check(code(0, 16, address=True), "inject storage-error 60 at 10")
        self.check("", "inject storage-error 70 at 20", "inject system-damage at 30")
        self.assertIn("new PSW has a storage error", self.result.stderr)

    def test_without_hard_stop_a_bad_machine_check_new_psw_is_used_and_reported(self):
        result = self.console(
            "set psw=0006000000000000 c14=02000000 m70=0000000000000400 m400=82000500",
            "set m500=0006000000000000", "inject storage-error 70", "inject external-damage",
            "step", "show mE8:4 mF8:4")
        self.assertEqual(result.stdout, "mE8=80018FDD mF8=00000070\n")

    def test_a_count_is_exact(self):
        self.prepare("""
                     VECTOR 112,00000000,CHECK
                     BECOME 00040000
            LOOP     LA    3,1(,3)
                     B     LOOP
            CHECK    NOTER 3
            """)
        self.check(f"{4001:08X}", "inject processing-damage at 8009")  # 8 come before the loop
        self.check(f"{4001:08X}", "step 9", "inject processing-damage after 8000")

    def test_mistakes(self):
        for line, cause in [
                ("inject rust", "rust"), ("inject warning 100", "no address"),
                ("inject storage-error 10000", "outside storage"), ("inject warning at x", "'x'"),
                ("inject channel-data-check 00E", "no device"), ("inject key-error 1 2", "'2'"),
                ("step 2\ninject warning at 1", "already")]:
            self.assertIn(cause, self.console(line, options=("--storage", "64K"), status=1).stderr)


class System360Test(SystemTest):
    def test_the_interruption_and_the_scan_out(self):
        self.prepare("""
                     VECTOR 112,00000000,CHECK
                     L     2,=A(X'9000')
                     L     3,0(,2)                 masked: it is ignored
                     NOTER 3
                     BECOME 00040000
                     L     3,4(,2)                 parity goes by the byte
            FAILS    L     3,0(,2)
                     MVI   1(2),0
                     L     3,0(,2)
                     NOTER 3
            """, """
            CHECK    NOTE  48,4
                     NOTEIA 48,FAILS
                     NOTE  140,4
                     NOTE  192+8,4
                     LPSW  48
            """)
        self.check("12345678 00040000 04 00009001 00009000 12005678", "set m9000=12345678",
                   "inject storage-error 9001", "inject system-damage", options=S360)


class ChannelTest(SystemTest):
    def prepare_transfer(self, device, command):
        self.prepare(f"""
                     MVC   172(4),=A(X'A000')
                     VECTOR 120,00000000,ENDED
                     MVC   72(4),=A(FIRST)
                     SIO   X'{device}'
                     BC    7,ENDED
                     BECOME 80020000
            ENDED    NOTE  68,2
                     NOTE  176,4
                     NOTE  256+4,2
                     L     2,=A(X'A000')
                     NOTE  4(2),2
            """, f"""
                     ORG   TEST+X'8800'
            FIRST    CCW   {command},X'9004',X'60',16
                     CCW   3,0,X'20',1
            """)
        self.write("cards", bytes(160))
        return "attach 00C 3505 cards ebcdic", "attach 00D 3525 punched ebcdic"

    def test_injected_checks_and_their_logouts(self):
        attach = self.prepare_transfer("00C", 2)
        for line, status, logout in [
                ("channel-data-check 00C", "0C08", "04101F43"),
                ("channel-control-check", "0C04", "04401F45"),
                ("interface-control-check 00C", "0C02", "04081F45"),
                ("interface-control-check 00C at 12", "0002", "04081F85")]:
            with self.subTest(line):
                self.check(f"{status} {logout} {status} 0000", *attach, f"inject {line}")
        model = ("--model", "370/155")
        self.check("0C08 04101F43 0000 0000", *attach, "inject channel-data-check", options=model)
        self.check("0C08 04101F43 0000 0C08", *attach, "inject channel-data-check",
                   "set c14=E2000000", options=model)
        self.check("0C08 00000000 0000 0000", *attach, "inject channel-data-check", options=S360)

    def test_bad_storage_under_a_channel_program(self):
        attach = self.prepare_transfer("00C", 2)
        self.check("0C08 04101F43 0C08 0000", *attach, "inject storage-error 9000")
        self.check("0004 04401F85 0004 0000", *attach, "inject storage-error 8808")
        self.check("0004 04401F84 0000 0000", *attach, "inject storage-error 8800")
        self.check("0004 04401F84 0000 0000", *attach, "inject storage-error 48 at 9")
        self.check("0C00 00000000 0000 0000", *attach, "inject storage-error 9008", "wait",
                   "set m400=58102008 r2=9000 psw=400", "step")
        self.assertNotIn("check-stop", self.result.stderr)  # the input has validated it
        attach = self.prepare_transfer("00D", 1)
        self.assertEqual(self.run_everywhere(*attach, "inject storage-error 9008")[2:4], "08")


if __name__ == "__main__":
    unittest.main()
