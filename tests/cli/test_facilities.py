"""The later System/370: program-event recording, the extended facility and long instructions."""

import unittest

from system_support import SystemTest, join

EC_HANDLER = """
    CAUGHT   NOTE  141,3                   the length and the code
             LPSW  40
    """

# Two segments of sixteen 4K pages. The second is protected and common, and is the first again.
TABLES = """
             ORG   TEST+X'8A00'
    SEGMENTS DC    X'F0',AL3(PAGES),X'F0',AL3(PAGES+6),14F'1'
    PAGES    DC    16AL2((*-PAGES)*8)
    """
TRANSLATE = """
             VECTOR 104,00080000,CAUGHT
             LCTL  0,1,=A(X'00800000',SEGMENTS)
             BECOME 04080000
    """


class RecordingTest(SystemTest):
    def prepare_recording(self, events, first, last, body):
        self.prepare(join(f"""
                     VECTOR 104,00080000,EVENT
                     VECTOR 96,00080000,CALLED
                     LCTL  9,11,=A(X'{events}',{first},{last})
                     BECOME 40080000
            """, body, """
                     SSM   =X'00'
            """), """
            EVENT    NOTE  143,1
                     NOTE  150,1
                     NOTEIA 148,HERE
                     LPSW  40
            CALLED   LPSW  32
            SUBJECT  MVI   AREA,0
            BEFORE   DS    F
            AREA     DS    F
            AFTER    DS    F
            """)

    def test_branches(self):
        self.prepare_recording("80000000", "0", "X'FFFFFF'", """
            HERE     B     *+4
                     BC    0,*+4
                     BCR   15,0
                     LA    2,2
                     BCT   2,*
                     BAL   14,*+4
                     LM    2,3,=F'1,2'
                     SR    4,4
                     BXLE  4,2,*
            """)
        self.check_with_hercules("808000 80800E 808012 80801C 80801C")

    def test_fetches_and_their_exceptions(self):
        self.prepare_recording("40000000", "HERE+2", "HERE+8", """
            HERE     LR    2,2
                     LR    2,2
                     DC    H'0'
                     LR    2,2
                     LA    2,0
                     LR    2,2
            """)
        self.check_with_hercules("804002 814004 804006 804008")

    def test_an_event_follows_its_supervisor_call(self):
        """Hercules loses it if the new PSW has recording off."""
        self.prepare_recording("40000000", "HERE", "HERE", """
            HERE     SVC   1
                     NOTEIA 40,CALLED
            """)
        self.check("804000 00")

    def test_stores(self):
        self.prepare_recording("20000000", "AREA", "AREA+3", """
            HERE     ST    2,BEFORE
                     ST    2,BEFORE+1
                     MVC   AFTER,AREA
                     OC    AREA+3(2),AREA+3
                     EX    0,SUBJECT
                     L     3,=F'1000'
            LOOP     ST    2,AFTER
                     BCT   3,LOOP
                     NI    AREA,X'FF'
            """)
        self.check_with_hercules("802004 80200E 802014 802024")

    def test_an_area_may_wrap_round(self):
        self.prepare_recording("20000000", "AFTER", "BEFORE+3", """
            HERE     ST    2,BEFORE
                     ST    2,AREA
                     ST    2,AFTER
            """)
        self.check_with_hercules("802000 802008")

    def test_registers(self):
        """Hercules lacks this event."""
        self.prepare_recording("10002000", "0", "0", """
            HERE     LR    2,2
                     LR    3,2
                     LM    0,3,BEFORE
                     ICM   2,0,AREA
                     CS    2,3,AREA+4
                     TRT   BEFORE(1),BEFORE
                     L     2,=X'7FFFFFFF'
                     SPM   2
                     AR    2,2
            """)
        self.check("801000 801004 801016 88101C")

    def test_it_needs_ec_mode_and_the_mask_and_is_then_free(self):
        self.prepare("""
                     LCTL  9,11,=A(X'F000FFFF',0,X'FFFFFF')
                     BECOME 40000000
                     BECOME 00080000
                     L     3,=F'100000'
                     BCT   3,*
            """)
        self.check("")
        self.assertGreater(self.report["translated_share"], 0.99)


class ExtendedFacilityTest(SystemTest):
    def test_protection_of_low_addresses_and_of_segments(self):
        self.prepare(join(TRANSLATE, """
                     LM    2,3,=A(X'19000',600)
            WARM     ST    0,508
                     L     0,0(,2)
                     BCT   3,WARM
                     ST    0,0(,2)
                     TPROT 0(2),0
                     NOTECC
                     LCTL  0,0,=X'10800000'
                     LA    3,600
            LOOP     ST    0,512
                     BCT   3,LOOP
                     ST    0,510
                     TPROT 511,0
                     NOTECC
                     TPROT 512,0
                     NOTECC
                     BECOME 00080000
                     MVI   300,0
                     LCTL  0,0,=X'00800000'
            """), join(EC_HANDLER, TABLES))
        self.check_with_hercules("040004 01 040004 01 00 040004")

    def test_test_protection_and_invalidate_page_table_entry(self):
        self.prepare(join(TRANSLATE, """
                     LM    2,5,=A(X'9000',X'9800',X'30',X'38')
                     SSK   4,2
                     SSK   5,3
                     TPROT 0(2),X'30'
                     NOTECC
                     TPROT 0(2),X'40'
                     NOTECC
                     TPROT 0(3),X'40'
                     NOTECC
                     L     0,0(,2)
                     L     6,SEGMENTS
                     IPTE  6,3
                     NOTE  PAGES+18,2
                     TPROT 0(2),0
                     NOTECC
                     VECTOR 104,00080000,FAULT
                     L     0,0(,2)
            FAULT    NOTE  142,6
            """), join(EC_HANDLER, TABLES))
        self.check_with_hercules("00 01 02 0098 03 001100009000")

    def test_the_assists_for_mvs(self):
        self.prepare("""
                     MVC   X'224'(4),=A(ASCB)
                     MVC   X'2F4'(12),=A(X'40',0,TABLE)
                     LA    9,SHARED
                     OBLOC X'224',X'2F8'
                     BAL   14,SHOW
                     OBLOC X'224',X'2F8'           it is held already
                     XR    9,11
                     XR    11,9
                     XR    9,11
                     OBCMS X'224',X'2F8'
                     MVC   WORD(4),SHARED
                     MVC   WORD+4(4),X'2F8'
                     RLCMS X'224',X'2F8'
                     LR    11,9
                     NOTE  WORD,8
                     MVI   ASCB+X'87',1            someone waits for it
                     RLLOC X'224',X'2F8'
                     MVI   ASCB+X'87',0
                     RLLOC X'224',X'2F8'
                     BAL   14,SHOW
                     SVCA  0,0
                     TRSVC 0,4
                     TRTSK 0,2
                     BECOME 00010000
                     PGFXA 0,0
                     VECTOR 96,00000000,FINISH
                     SVC   0
            """, """
            SHOW     NOTE  ASCB+X'80',4
                     NOTE  X'2F8',4
                     NOTER 13
                     BR    14
            OBTAIN   MVI   0(11),X'0B'
                     B     RETURN-OBTAIN(,13)
            RELEASE  MVI   0(11),X'0C'
            RETURN   LA    11,1(,11)
                     LR    10,12
                     L     12,X'400'
                     BR    10
                     DC    A(OBTAIN,RELEASE,0,0)
            TABLE    EQU   *
            SHARED   DC    2F'0'
            ASCB     EQU   TEST+X'8B00'
                     ORG   TEST+X'400'
                     DC    A(BEGIN)
                     ORG
            """)
        self.check_with_hercules("00000040 00000001 00000000 0B 00008B0000000003 0C "
                                 "00000000 00000000 00000000 06 02")


class LongInstructionTest(SystemTest):
    def test_an_interruption_comes_in_the_middle_and_the_work_goes_on(self):
        for instruction, ending in (("MVCL 2,4", "02"), ("CLCL 2,4", "01")):
            self.prepare(f"""
                         VECTOR 88,00000000,TIMER
                         LM    2,5,=A(X'100000',X'800000',0,0)
                         CLI   LONG,X'0E'
                         BE    *+8
                         LM    4,5,=A(X'100001',X'7FFFFF')
                         O     5,=X'01000000'
                         SPT   SOON
                         LCTL  0,0,=X'00000400'
                         SSM   =X'01'
                LONG     {instruction}
                         NOTECC
                         NOTER 2
                """, """
                TIMER    NOTEIA 24,LONG
                         LTR   3,3
                         NOTECC
                         LCTL  0,0,=F'0'
                         LPSW  24
                SOON     DC    0D'0',F'0,409600'      100 microseconds
                """)
            self.check(f"00 02 {ending} " + ("00900000" if ending == "02" else "008FFFFF"))

    def test_a_step_is_the_whole_instruction(self):
        result = self.console("set m400=0E24 r2=10000 r3=100000 psw=FF00000000000400 c0=0", "step",
                              "show r3 ia", options=("--report", "r.json"))
        self.assertEqual(result.stdout, "r3=00000000 ia=000402\n")
        self.assertEqual(self.read_json("r.json")["instructions"], 1)


if __name__ == "__main__":
    unittest.main()
