"""The 1100 assembler, its collector and the disassembler. Words are worked out from the manual."""

from support import FerriteTest, commands

U1100 = ("--machine", "u1100")
FIELDATA = "@[]#^ ABCDEFGHIJKLMNOPQRSTUVWXYZ)-+<=>&$*(%:?!,\\0123456789';/.\"_"
ONES = 0o777777777777


def instruction(f, j=0, a=0, x=0, h=0, i=0, u=0):
    return f << 30 | j << 26 | a << 22 | x << 18 | h << 17 | i << 16 | u


def fieldata(text):
    return int("".join(f"{FIELDATA.index(c):02o}" for c in text), 8)


def halves(left, right):
    return left << 18 | right


class AssemblerTest(FerriteTest):
    def asm(self, *arguments, status=0):
        return self.ferrite("asm", *U1100, *arguments, status=status)

    def image(self, *arguments):
        self.assertEqual(self.asm(*arguments, "-o", "out.bin").stderr, "")
        bits = "".join(f"{byte:08b}" for byte in self.read_bytes("out.bin"))
        return [int(bits[at:at + 36], 2) for at in range(0, len(bits) - 35, 36)]

    def check(self, source, *words, options=()):
        """Lines may be parted by '|'. The program begins at 01000."""
        found = self.image(self.write("a.asm", source.replace("|", "\n")), *options)
        self.assertEqual([f"{w:012o}" for w in found], [f"{w:012o}" for w in words], source)

    def refuse(self, source, place, cause):
        name = self.write("a.asm", source.replace("|", "\n"))
        message = self.asm(name, "-o", "bad.bin", status=1).stderr.splitlines()[0]
        self.assertIn(f"a.asm:{place}", message)
        self.assertIn(cause, message)
        self.assertFalse((self.folder / "bad.bin").exists())


class Language(AssemblerTest):
    def test_instructions(self):
        for line, word in {
            "LA,H1 A2,*0500,*X3": instruction(0o10, 2, 2, 3, 1, 1, 0o500),
            "la a2,0500,,s1": instruction(0o10, 0o15, 2, u=0o500),
            "LA,XU A0,-1": instruction(0o10, 0o17, u=0o777776),
            "LA A0,-1,X1": instruction(0o10, x=1, u=0o177776),
            "LA,U A0,'AB'": instruction(0o10, 0o16, u=0o607),
            "L A4,7": instruction(0o10, a=4, u=7),
            "L A1,7": instruction(0o27, a=13, u=7),
            "L R2,7": instruction(0o23, a=2, u=7),
            "S X5,7": instruction(0o06, a=5, u=7),
            "AN,U A5,7": instruction(0o15, 0o16, 5, u=7),
            "JGD R1,7": instruction(0o70, 4, 1, u=7),
            "JK 3,7": instruction(0o74, 4, 3, u=7),
            "J 0,X11": instruction(0o74, 4, x=11),
            "SP1,T2 7": instruction(0o05, 6, 2, u=7),
            "NOP 0,7,X1": instruction(0o74, 6, x=1, u=7),
            "ER EXIT$": instruction(0o72, 0o11, u=0o11),
        }.items():
            self.check(" " + line, word)

    def test_numbers(self):
        self.check(" +10| 010| -1| -0| + 1,-2| + 1,2,3| +1D", 10, 8, ONES - 1, ONES,
                   halves(1, 0o777775), 0o000100020003, 0, 1)
        self.check(" +12.0| -12.0| 1.2*+2| +1.0D", 0o204600000000, 0o573177777777,
                   0o207740000000, 0o200140000000, 0)

    def test_operators(self):
        self.check(" +2+3*4| +7/2| +7//2| +7///4| +1*/4+1| +64*/-3| +6**3++8| +6--3| +2>1| +(1+2)*3"
                   "| +5-5| +0->1!2", 14, 3, 4, 3, 17, 8, 10, 5, 1, 9, 0, 2)

    def test_strings(self):
        self.check(" 'Hello. It''s;'| +'AB'| +'AB'L| 'A'D| 'ABC';|   'D'",
                   fieldata("HELLO."), fieldata(" IT'S;"), 0o607, fieldata("AB    "),
                   fieldata("A     "), fieldata("      "), fieldata("ABCD  "))
        self.check(" ASCII| 'Hi'| FIELDATA| 'A'| CHAR,9 6,0777| +'A'", 0o110151040040,
                   fieldata("A     "), 0o777)

    def test_comments_and_continuation(self):
        self.check(". all comment|/. a new page|\t+ 1, ; here too|   2. more| J 3 don't; go| +4",
                   halves(1, 2), instruction(0o74, 4, u=3), 4)
        self.check("P* PROC| +P| END".replace("|", "\n") + "\n" + " P".ljust(72) + "00000100", 0)

    def test_counters_and_literals(self):
        load = instruction(0o10)
        self.check("$(0),D +E|$(1) LA A0,(5)| LA A0,(1,D)| LA A0,(5)|E LA A0,(J $)",
                   load + 0o1005, load + 0o1006, load + 0o1005, load + 0o1007,
                   0o1003, 5, halves(1, 0o1004), instruction(0o74, 4, u=0o1003))
        self.check("$(1) LIT| LA A0,('A')|$(2),POOL LIT| +POOL(7)",
                   load + 0o1001, fieldata("A     "), 0o1003, 7)

    def test_origins(self):
        self.check(" ORG 0776|A +B| +A|$(1),B +$", 0o1000, 0o776, 0o1000)
        self.check(" RES 0204-$| +$", 0o204)
        self.check(" +1| EVEN| +$", 1, 0, 0o2002, options=("--origin", "2000"))

    def test_equf_and_form(self):
        self.check("F EQUF 4,X2,H1| LA A0,F+1| LA,H2 A0,F,X3| DL A0,F",
                   instruction(0o10, 2, x=2, u=5), instruction(0o10, 1, x=3, u=4),
                   instruction(0o71, 0o13, x=2, u=4))
        self.check("F FORM 12,6,18|W FORM 36,36|A F 1,-1,A| W A,2", 0o000176001000, 0o1000, 2)

    def test_forward_sizes_settle(self):
        self.check(" +LAST| RES N|LAST +N|N EQU M+1|M EQU 1", 0o1003, 0, 0, 2)

    def test_do_and_conditions(self):
        self.check("I DO 2 ,J DO I , +10*I+J| DO 0 , +9", 11, 21, 22)
        self.check(" ON 0| ON 1| +1| OFF| +2| OFF| +3", 3)
        self.check("I $REPEAT 4| $IF 1<I<3| +I| $ELSF I=3| $ENDD| $ELSE| +9| $ENDF| $ENDR", 9, 2)

    def test_procedure_parameters(self):
        self.check("P PROC|A1$* NAME 7| +P| +P(1)| +P(0,0)| +P(0,1)| +P(2,*1)| +P(1,9)| END"
                   "| A1$,5 1,2,3 *4", 3, 3, 7, 5, 1, 0)

    def test_procedure_labels(self):
        self.check("P* PROC| +OVER|* +0|OVER|OUT*(P(1,1)) EQU $| END|A P 1|B P 2| +A| +B| +OUT(2)",
                   0o1002, 0, 0o1004, 0, 0o1001, 0o1003, 0o1004)
        self.check("$(2),P* PROC| +1| END| P| +2", 2, 1)

    def test_go_and_functions(self):
        self.check("P* PROC|N(1) EQU 3|AGAIN NAME| +N(1)|N(1) EQU N(1)-1| DO N(1)=0 , END"
                   "| GO AGAIN| END| P", 3, 2, 1)
        self.check("F FUNC|FACT* NAME| DO F(1)=0 , END 1| END F(1)*FACT(F(1)-1)| +FACT(5)", 120)

    def test_string_functions(self):
        self.check("S EQU 'AB':$CD(12)|X[S] EQU 9| +XAB12| +$SL(S)| +$SS(S,2)", 9, 4, 7)

    def test_libraries(self):
        self.write("lib/any.txt", " DEF\nK EQU 5\nP PROC\nTWO* NAME 2\n +P(0,0)*K\n END\n")
        for library in "lib", "lib/any.txt":
            self.check(" TWO| +K", 10, 5, options=("--maclib", library))
        self.assertIn("none", self.asm("a.asm", "--maclib", "none", status=2).stderr)
        self.check(" AXR$| P$RINT 0500", instruction(0o27, a=12, u=0o500),
                   instruction(0o72, 0o11, u=0o16))


class Refusals(AssemblerTest):
    def test_mistakes(self):
        for source, place, cause in [
            (" +1| FROB A0,1", "2:2", "FROB is not an instruction"),
            ("LA A0,1", "1:4", "column 1"),
            (" LA X1,5", "1:5", "an A register"),
            (" LA AO,5", "1:5", "AO is not defined"),
            (" LA,U A0,01000000", "1:10", "18 bits"),
            (" DL,U A0,1", "1:5", "no j designator"),
            (" +1,;|  089", "2:4", "octal"),
            (" 'ABC", "1:2", "closing quote"),
            (" 'A{'", "1:4", "Fieldata has no"),
            (" + 1,2,3,4,5", "1:2", "FORM"),
            (" +1/0", "1:4", "zero"),
            ("A +1|A +2", "2:1", "already defined, at line 1"),
            (" J NOWHERE", "1:", "NOWHERE is not defined"),
            (" J FAR| RES 0200000|FAR +0", "1:", "16 bits"),
            ("$(1) LA A0,(1)| RES 20000|$(0) RES 50000", "1:", "16 bits"),
            ("P* PROC| +1", "1:4", "no END"),
            ("$(64)", "1:3", "0 to 63"),
        ]:
            self.refuse(source, place, cause)

    def test_limits(self):
        self.refuse("P* PROC| P| END| P", "", "nested")
        self.refuse(" +" + "(" * 5000 + "1" + ")" * 5000, "1:", "nested")
        self.refuse("P* PROC|L NAME| GO L| END| P", "", "does not seem to end")
        self.refuse(" DO 1*/30 , +0", "1:", "more words")
        self.refuse(" +N|N EQU 1-N", "2:", "every pass")


OBJECT_VERSION_1 = """FERRITE U1100 RELOCATABLE 1
SOURCE sub.asm
MODE 0 0 0
COUNTER 1 2 0 0
EXTERNAL BACK
ENTRY 1 1 2 SUB
WORD 1 1 2 742000000002
ADD 101 1 0 20 1
END
"""


class Linking(AssemblerTest):
    def setUp(self):
        super().setUp()
        self.write("main.asm", "$(1),BACK* J SUB-1\n END BACK\n")
        self.write("sub.asm", "$(1) RES 1\nSUB* J BACK+2\n")
        self.words = [instruction(0o74, 4, u=0o1001), 0, instruction(0o74, 4, u=0o1002)]

    def test_sources_and_objects(self):
        self.asm("sub.asm", "-o", "sub.o")
        self.write("kept.o", OBJECT_VERSION_1)
        for second in "sub.asm", "sub.o", "kept.o":
            self.assertEqual(self.image("main.asm", second), self.words)
        self.assertIn("external BACK", self.ferrite("dis", "sub.o").stdout)

    def test_faults(self):
        self.assertIn("SUB is not defined", self.asm("main.asm", status=1).stderr)
        self.assertIn("already defined, at sub.asm:2",
                      self.asm("main.asm", "sub.asm", "sub.asm", status=1).stderr)
        for old, new, cause in [("WORD 1 1", "WORD 1 2", "bad.o:7"), ("END\n", "", "cut short"),
                                ("ABLE 1", "ABLE 2", "version")]:
            self.write("bad.o", OBJECT_VERSION_1.replace(old, new))
            self.assertIn(cause, self.asm("bad.o", status=2).stderr)

    def test_common_blocks(self):
        self.write("b.asm", "C INFO 2 4\n$(4) RES 1\n +7\n")
        self.check("C INFO 2 2|$(2),A +A", 0o1000, 7, options=("b.asm",))

    def test_listing(self):
        listing = self.asm("sub.asm", "--listing", "-").stdout
        self.assertRegex(listing, r" 1 000001  742000000002X +2 SUB\* J BACK\+2")
        self.assertIn("ERRORS: 0", listing)

    def test_disassembly(self):
        self.image("main.asm", "sub.asm")
        self.assertRegex(self.ferrite("dis", *U1100, "out.bin").stdout,
                         r"^001000  742000001001  J +01001\n")
        source = self.ferrite("dis", *U1100, "--source", "out.bin").stdout
        self.assertEqual(self.image(self.write("again.asm", source)), self.words)

    def test_boot_tapes(self):
        self.write("big.asm", " ORG 0260\nLOW +0123\n$(1),GO LA A0,LOW\n LX,U X1,FAR\n"
                              " LA A1,0,X1\n HJ $\n RES 0700000\nFAR +0456\n END GO\n")
        for tape in "big.ipl", "big.tap":
            self.asm("big.asm", "-o", tape)
            result = self.ferrite("ipl", *U1100, tape, "--batch", *commands("wait", "show a0 a1 d"))
            self.assertIn("a0=000000000123 a1=000000000456 d=000000000000", result.stdout)
            self.assertIn("701004  000000000456", self.ferrite("dis", *U1100, tape).stdout)

    def test_nothing_to_load(self):
        self.write("empty.asm", ". only a comment\n")
        for command in ("run",), ("asm", "-o", "empty.ipl"):
            result = self.ferrite(*command, *U1100, "empty.asm", status=1)
            self.assertIn("empty.asm: error: there is no instruction", result.stderr)

    def test_run(self):
        self.write("hello.asm", "$(1),GO LA,Q2 A0,TEXT\n SA,Q1 A0,TEXT\n A$PRINT (0101,TEXT)\n"
                                " ER EXIT$\n ASCII\n$(0),TEXT 'bob'\n END GO\n")
        self.assertEqual(self.ferrite("run", *U1100, "hello.asm").stdout.strip(), "oob")
