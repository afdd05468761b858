"""Hot code that is changed under the translator, in each way that code can change."""

import unittest

from support import ENGINES, FerriteTest, commands

FRAME = """\
TEST     START 0
         USING TEST,0
         DC    A(0,BEGIN)
         ORG   TEST+104
         DC    A(X'20000',X'BAD')
         ORG   TEST+X'200'
DONE     DC    A(X'20000',0)
* Calls the routine at register 15 a thousand times.
HEAT     LA    9,1000
AGAIN    BALR  14,15
         BCT   9,AGAIN
         BR    8
BEGIN    SR    1,1
{}
         END
"""

# Two routines at the same virtual address, and the tables that map the first 64K.
TWO_PAGES = """
         LCTL  0,1,CONTROL
         LPSW  VIRTUAL
MAPPED   L     15,=A(X'2000')
         BAL   8,HEAT
         {}
         BAL   8,HEAT
         LPSW  DONE
VIRTUAL  DC    0D'0',A(X'04080000',MAPPED)
CONTROL  DC    A(X'800000',SEGMENTS,OTHERS)
         LTORG
         ORG   TEST+X'400'
SEGMENTS DC    A(X'20000000'+PAGES-TEST),15F'1'
OTHERS   DC    A(X'20000000'+SWAPPED-TEST),15F'1'
PAGES    DC    X'0000001000200000'
SWAPPED  DC    X'0000001000300000'
         ORG   TEST+X'2000'
         LA    1,1(,1)
         BR    14
         ORG   TEST+X'3000'
         LA    1,7(,1)
         BR    14"""


class TranslatorTest(FerriteTest):
    def assert_sum(self, body, expected, *setup):
        """Runs a program on every engine, and checks register 1 and that the engines agree."""
        deck = self.assemble(FRAME.format(body.strip("\n")))
        reports = {}
        for engine in ENGINES:
            result = self.ferrite(
                "ipl", deck, "--batch", "--clock", "virtual", "--engine", engine,
                "--report", "report.json", *commands(*setup, "wait", "show r1 ia"))
            self.assertEqual(result.stdout, f"r1={expected:08X} ia=000000\n", engine)
            reports[engine] = self.read_json("report.json")
        self.assertEqual(len({report["state_hash"] for report in reports.values()}), 1)
        return reports

    def test_a_store_changes_the_next_instruction(self):
        reports = self.assert_sum("""
         LA    9,4000
LOOP     STH   9,ADD+2
ADD      LA    1,0(1)
         BCT   9,LOOP
         LPSW  DONE""", sum(range(4001)))
        if reports["translate"]["translated_share"]:
            self.assertGreater(reports["auto"]["translated_share"], 0.5)

    def test_a_branch_is_used_as_a_switch(self):
        self.assert_sum("""
         LA    9,4000
LOOP     XI    SWITCH+1,X'F0'
SWITCH   NOP   SKIP
         AR    1,9
SKIP     BCT   9,LOOP
         LPSW  DONE""", sum(range(1, 4000, 2)))

    def test_a_patched_displacement_parts_two_operands_that_were_the_same(self):
        self.assert_sum("""
         LA    9,1000
         LA    2,FIELDS
NEXT     MVC   FIELDS,=F'1,3'
CLEAR    XC    0(4,2),0(2)
         A     1,FIELDS
         XI    CLEAR+5,4
         LA    2,0(,2)
         ST    2,POINTER
         L     2,POINTER
         BCT   9,NEXT
         LPSW  DONE
POINTER  DC    F'0'
FIELDS   DC    XL8'00'
         LTORG""", 500 * 2)

    def test_overlays_take_turns_in_one_place(self):
        self.assert_sum("""
         LA    7,30
         LA    15,AREA
NEXT     MVC   AREA,FIRST
         BAL   8,HEAT
         MVC   AREA,SECOND
         BAL   8,HEAT
         BCT   7,NEXT
         LPSW  DONE
FIRST    LA    1,1(,1)
         LA    2,0
         LA    1,2(,1)
         BR    14
SECOND   LA    2,7
         AR    1,2
         LA    3,5
         AR    1,3
         BR    14
AREA     DC    XL14'00'""", 30 * 1000 * (3 + 12))

    def test_more_decimal_results_are_wanted_again_than_there_are_variables(self):
        places = range(0, 16 * 8, 8)
        steps = [f"CVD   9,FIELDS+{at}" for at in places]
        for at in places:
            steps += [f"CVB   2,FIELDS+{at}", "AR    1,2", f"CP    FIELDS+{at}(8),FIELDS(8)",
                      "BNE   STOP"]
        lines = "".join(f"         {step}\n" for step in steps)
        self.assert_sum(f"""
         LA    9,1000
NEXT     DS    0H
{lines}         BCT   9,NEXT
STOP     LPSW  DONE
FIELDS   DC    16D'0'""", 16 * 500500)

    def test_a_channel_reads_over_a_routine(self):
        self.write("new.deck", bytes.fromhex("41101007 07FE").ljust(80, b"\0"))
        self.assert_sum("""
         LA    15,ROUTINE
         BAL   8,HEAT
         MVC   72(4),=A(READ)
         SIO   X'031'
POLL     TIO   X'031'
         BC    2,POLL
         BAL   8,HEAT
         LPSW  DONE
READ     CCW   2,ROUTINE,X'20',6
ROUTINE  LA    1,1(,1)
         BR    14
         LTORG""", 8000, "attach 031 3505 new.deck ebcdic eof")

    def test_the_operator_changes_a_routine(self):
        self.assert_sum("""
         LA    15,X'400'
         BAL   8,HEAT
         B     X'500'
         ORG   TEST+X'400'
         LA    1,1(,1)
         BR    14
         ORG   TEST+X'500'
         BAL   8,HEAT
         LPSW  DONE""", 8000, "b 500", "wait", "set m403=07", "start")

    def test_a_page_is_mapped_elsewhere(self):
        self.assert_sum(TWO_PAGES.format("MVI   PAGES+5,X'30'\n         PTLB"), 8000)

    def test_the_address_space_is_switched(self):
        self.assert_sum(TWO_PAGES.format("LCTL  1,1,CONTROL+8"), 8000)

    def test_a_program_is_larger_than_the_code_cache(self):
        stores = 400_000
        self.assert_sum(f"""
         L     2,=A(X'10000')
         LR    15,2
         L     3,=A({stores})
COPY     MVC   0(10,2),MODEL
         LA    2,8(,2)
         BCT   3,COPY
         L     5,=A(X'400000')
         BALR  14,15
         BALR  14,15
         LPSW  DONE
MODEL    LA    1,1(,1)
         STC   1,0(1,5)
         BR    14
         LTORG""", 2 * stores)


if __name__ == "__main__":
    unittest.main()
