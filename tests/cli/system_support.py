"""Stand-alone programs that test the machine from inside, and write what they find in a log.

A program is placed at X'8000', clear of every prefix, with register 12 as its base. Register 11
points to the end of the log, and the macros use register 10.
"""

import sys

from support import ENGINES, ROOT, TIME_LIMIT, FerriteTest

sys.path.append(str(ROOT / "bench"))
import hercules  # noqa: E402

LOG = 0xC000
START = ("loadcore image.bin 0", "restart")

FRAME = """\
         MACRO
&L       NOTE  &FIELD,&LENGTH          logs bytes
&L       MVC   0(&LENGTH,11),&FIELD
         LA    11,&LENGTH.(,11)
         MEND
         MACRO
&L       NOTER &R                      logs a register
&L       ST    &R,WORD
         NOTE  WORD,4
         MEND
         MACRO
&L       NOTECC
&L       BALR  10,0
         SLL   10,2
         SRL   10,30
         STC   10,0(,11)
         LA    11,1(,11)
         MEND
         MACRO
&L       NOTEIA &PSW,&FROM             logs how far it is from a label
&L       L     10,&PSW+4
         LA    10,0(,10)
         S     10,=A(&FROM)
         STC   10,0(,11)
         LA    11,1(,11)
         MEND
         MACRO
&L       VECTOR &AT,&STATE,&TO         sets a new PSW
&L       MVC   &AT.(4),=X'&STATE'
         MVC   &AT+4(4),=A(&TO)
         MEND
         MACRO
&L       BECOME &STATE                 goes on under another PSW
&L       LPSW  P&SYSNDX
P&SYSNDX DC    0D'0',X'&STATE',A(*+4)
         MEND
TEST     START 0
         USING TEST,0
         DC    X'00000000',A(BEGIN)
         ORG   TEST+104
         DC    X'00000000',A(PROGRAM)
         ORG   TEST+X'8000'
BEGIN    BALR  12,0
         BCTR  12,0
         BCTR  12,0
         LA    12,0(,12)
         USING BEGIN,12
         L     11,=A(X'C000')
{body}\
FINISH   L     10,=A(X'C000'-4)
         ST    11,0(,10)
         LPSW  REST
PROGRAM  NOTE  43,1                    logs the code, in BC mode
         LPSW  40
REST     DC    0D'0',X'00020000',A(0)
WORD     DS    D
{data}\
         LTORG
         END
"""


def join(*parts):
    """Joins pieces of source. Column 1 of each is where its closing quotes stand."""
    lines = []
    for part in parts:
        *statements, margin = part.split("\n")
        lines += [statement[len(margin):] + "\n" for statement in statements if statement]
    return "".join(lines)


class SystemTest(FerriteTest):
    def prepare(self, body, data=""):
        """The body falls into FINISH. The data may hold routines too."""
        source = FRAME.format(body=join(body), data=join(data))
        return self.read_bytes(self.assemble(source, "image.bin", "image"))

    @staticmethod
    def log_in(core):
        return core[LOG:int.from_bytes(core[LOG - 4:LOG], "big")].hex().upper()

    def run_everywhere(self, *lines, options=()):
        """Returns the log, having seen that every engine ends in the same state."""
        outcomes = []
        for engine in ENGINES:
            (self.folder / "core.bin").unlink(missing_ok=True)
            self.result = self.console(
                *START, *lines, "wait", "savecore core.bin 0 FFFF",
                options=(*options, "--engine", engine, "--clock", "virtual", "--report", "r.json",
                         "--limit-instructions", "20000000"))
            self.report = self.read_json("r.json")
            outcomes.append((self.log_in(self.read_bytes("core.bin")),
                             self.report["instructions"], self.report["state_hash"]))
        self.assertEqual(outcomes, outcomes[:1] * len(ENGINES))
        return outcomes[0][0]

    def assert_log(self, found, expected):
        """Cuts the log as `expected` is cut, so that a difference can be read."""
        pieces = []
        for item in expected.split():
            pieces.append(found[:len(item)])
            found = found[len(item):]
        self.assertEqual(pieces + [found] * bool(found), expected.split())

    def check(self, expected, *lines, options=()):
        self.assert_log(self.run_everywhere(*lines, options=options), expected)

    def check_with_hercules(self, expected, cpus=1):
        self.check(expected, options=("--cpus", cpus, "--storage", "2M"))
        if hercules.version() == "3.13":
            core = hercules.run(2, START, {"image.bin": self.read_bytes("image.bin")},
                                TIME_LIMIT, cpus)
            self.assert_log(self.log_in(core), expected)
