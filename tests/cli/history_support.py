"""Seeded random programs with input and output, for the tests of going back and of snapshots."""

import random

import exec8_support
from console_programs import program
from run_support import program as hosted_program
from support import ROOT, FerriteTest, commands

EXAMPLES = ROOT / "examples"
VIRTUAL = ("--clock", "virtual")
ROUNDS = 12
CARDS = "".join(f"CARD {number}\n" for number in range(60))

CONFIGURATION = """\
MAINSIZE 1
000C 3505 cards.txt ascii eof
000D 3525 punched.txt ascii
000E 1403 printed.txt
001F 3215 noprompt
0180 3420 tape.aws
0290 2311 disk.cckd
"""

# By name: the device, and its channel program.
TRANSFERS = {
    "READ": ("00C", ["X'02',AREA,X'20',80"]),
    "PUNCH": ("00D", ["X'01',AREA,X'20',40"]),
    "PRINT": ("00E", ["X'09',AREA,X'20',60"]),
    "TYPE": ("01F", ["X'09',AREA,X'20',8"]),
    "WRITE": ("180", ["X'01',AREA,X'20',200"]),
    "REREAD": ("180", ["X'01',AREA,X'60',99", "X'27',0,X'60',1", "X'02',AREA+90,X'20',99"]),
    "REWIND": ("180", ["X'07',0,X'20',1"]),
    "PUT": ("290", ["X'07',SEEK,X'40',6", "X'31',SEEK+2,X'40',5", "X'08',*-8,0,1",
                    "X'1D',COUNT,X'20',108"]),
    "GET": ("290", ["X'07',SEEK,X'40',6", "X'31',SEEK+2,X'40',5", "X'08',*-8,0,1",
                    "X'06',AREA+150,X'20',100"]),
}


def arithmetic(rng):
    place = f"AREA+{4 * rng.randrange(60)}"
    register = rng.randrange(3, 9)
    return rng.choice([f"AL    {register},{place}", f"ST    {register},{place}",
                       f"XR    {register},{rng.randrange(3, 9)}", f"X     {register},X'50'",
                       f"LA    {register},{rng.randrange(4096)}(,{register})",
                       f"XC    {place}(9),AREA+{rng.randrange(200)}"])


def stand_alone(rng):
    """It folds the interval timer into its data, and has hot loops between its transfers."""
    body = ["LA    9,%d" % ROUNDS]
    for name in ["PUT", *rng.sample(sorted(TRANSFERS), len(TRANSFERS))]:
        work = [arithmetic(rng) for _ in range(rng.randrange(3, 9))]
        body += [f"LA    10,{rng.randrange(1, 120)}", "BALR  11,0", *work, "BCTR  10,11",
                 f"LA    1,{name}", f"LA    2,X'{TRANSFERS[name][0]}'", "BAL   14,CHANNEL"]
    body += ["BCT   9,BEGIN+4"]
    data = [f"{name * (index == 0):8} CCW   {ccw}" for name, (_, ccws) in TRANSFERS.items()
            for index, ccw in enumerate(ccws)]
    data += ["SEEK     DC    X'0000000100000000'", "COUNT    DC    X'0001000001000064'",
             "AREA     DC    80F'%d'" % rng.randrange(1 << 30)]
    return program("\n".join(" " * 9 + line for line in body), "\n".join(data))


def hosted(rng):
    """It reads standard input and a file, prints, writes a file, and gets and frees storage."""
    steps = ["XREAD AREA,80", "GET INFILE,AREA+80", "PUT OUTFILE,AREA", "XPRNT AREA,40",
             "GETMAIN R,LV=4096\nST 3,8(,1)", "TIME BIN\nST 0,AREA+160"]
    code = ["OPEN (INFILE,(INPUT),OUTFILE,(OUTPUT))", f"LA 9,{ROUNDS}", "ROUND: DS 0H"]
    for step in rng.sample(steps, len(steps)):
        work = [arithmetic(rng) for _ in range(rng.randrange(3, 9))]
        code += [f"LA 10,{rng.randrange(1, 120)}", "BALR 11,0", *work, "BCTR 10,11", step]
    code += ["BCT 9,ROUND", "CLOSE (INFILE,,OUTFILE)"]
    return hosted_program("\n".join(code), """
        INFILE: DCB DDNAME=INFILE,MACRF=GM,DSORG=PS,LRECL=80
        OUTFILE: DCB DDNAME=OUTFILE,MACRF=PM,DSORG=PS,LRECL=80
        AREA: DC 80F'7'
        """)


class HistoryTest(FerriteTest):
    """A set-up makes a machine's files, and gives the arguments that run it."""

    def mainframe(self, seed, *options):
        self.assemble(stand_alone(random.Random(seed)))
        self.write("cards.txt", CARDS)
        self.write("tape.aws", "")
        self.ferrite("media", "new", "disk.cckd", "2311", "--size", 3, "--force")
        self.keep("tape.aws", "disk.cckd")
        self.write("m.cnf", CONFIGURATION + "000A 3505 program.ipl ebcdic eof\n")
        return ("boot", "m.cnf", "--ipl", "00A", *options)

    def nssc2(self, seed):
        rng = random.Random(seed)
        self.ferrite("asm", "--machine", "nssc2", EXAMPLES / "nssc2" / "control.asm",
                     "--format", "ipl", "-o", "control.ipl")
        self.write("gyro.txt", "".join(
            f"await\n{rng.randrange(100, 900)} in "
            + " ".join(f"{rng.randrange(1 << 13):04X}" for _ in range(4)) + "\n+10 interrupt 1\n"
            for _ in range(16)))
        self.write("m.cnf", "0040 PTR control.ipl\n0008 TIMED gyro.txt log=printed.txt\n")
        return ("boot", "m.cnf", "--machine", "nssc2", "--ipl", "040")

    def u1100(self, seed, processors=1):
        source = (EXAMPLES / "u1100" / "primes.asm").read_text()
        limit = random.Random(seed).randrange(300, 600)
        self.ferrite("asm", "--machine", "u1100", "--format", "ipl", "-o", "primes.tape",
                     self.write("p.asm", source.replace("EQU       10000", f"EQU       {limit}")))
        self.write("m.cnf", f"ARCHMODE U1100\nNUMCPU {processors}\nMAINSIZE 512K\n"
                   "CHANNEL 00 byte\nCHANNEL 01 block\n0080 3215\n0180 3420 primes.tape ro\n")
        return ("boot", "m.cnf", "--ipl", "180")

    def under_run(self, seed, *options):
        self.write("cards.txt", CARDS)
        return ("run", self.write("p.asm", hosted(random.Random(seed))), *options,
                "--dd", "INFILE=cards.txt", "--dd", "OUTFILE=printed.txt")

    def under_exec_8(self, seed):
        rng = random.Random(seed)
        work = "\n".join(rng.choice(["AA A4,SUM", "SA A4,SUM", "XOR A4,LINE", "AA,U A4,99"])
                         for _ in range(8))
        source = exec8_support.statements(f"""
AXR$
PF: FORM 12,6,18
$(1): RES 0
START: LA A0,(DONE,LINE)
ER READ$
LA,U A6,{rng.randrange(20, 90)}
AGAIN: NOP
{work}
JGD A6,AGAIN
ER TIME$
SA A0,WHEN
LA A0,(PF 1,2,LINE)
ER PRINT$
J START
DONE: ER EXIT$
$(0): RES 0
LINE: RES 33
SUM: + 1
WHEN: + 0
END START""")
        return ("run", "--machine", "u1100", self.write("p.asm", source))

    def keep(self, *names):
        self.originals = {name: self.read_bytes(name) for name in names}

    def renew(self):
        for name, contents in getattr(self, "originals", {}).items():
            self.write(name, contents)
        for name in ("printed.txt", "punched.txt"):
            (self.folder / name).unlink(missing_ok=True)

    def outputs(self):
        """What the run has left in its files. A disk is taken by its tracks."""
        if (self.folder / "disk.cckd").exists():
            self.ferrite("media", "convert", "disk.cckd", "disk.ckd", "--force")
        return {name: self.read_bytes(name)
                for name in ("printed.txt", "punched.txt", "tape.aws", "disk.ckd")
                if (self.folder / name).exists()}

    def attend(self, machine, *lines, options=VIRTUAL, stdin=CARDS, status=0):
        """The result has the report too."""
        result = self.ferrite(*machine, "--batch", "--report", "report.json", *options,
                              *commands(*lines), stdin=stdin, status=status)
        result.report = self.read_json("report.json")
        result.state = result.report["instructions"], result.report["state_hash"]
        return result
