"""The first inputs of each target, made from the examples, the tests and Ferrite's own output."""

import ast
import ctypes
import ctypes.util
import random
import re
import struct
import subprocess
import sys
from pathlib import Path

import guest_seeds
import media_seeds
from inputs import ROOT, seed

sys.path.insert(0, str(ROOT / "tests" / "cli"))
import exec8_support  # noqa: E402
import history_support  # noqa: E402
import run_support  # noqa: E402

EXAMPLES = ROOT / "examples"
LONGEST_HISTORY = 1 << 19
U1100 = ("--machine", "u1100")

MAINFRAME = """\
ARCHMODE S/370
MAINSIZE 16K
DEFSYM DECK "cards.txt"
000A 3505 mainframe.ipl ebcdic eof
000C 3505 $(DECK) ascii eof
000D 3525 ${OUT:=punched.txt} ascii
000E 1403 printed.txt
001F 3215 noprompt
0180 3420 tape.aws
0290 2311 disk.cckd sf=shadow_*.cckd
"""
NSSC = "ARCHMODE NSSC2\nMAINSIZE 16K\n0040 PTR control.ipl\n0008 TIMED gyro.txt log=log.txt\n"
UNIVAC = """\
ARCHMODE U1100
MAINSIZE 16K
NUMCPU 2
CHANNEL 00 byte expanded
CHANNEL 02 word quarter half back-to-back
00A0 1403 printed.txt
0180 3420 banks.tape ro
0200 LINE
0080 3215
"""
MACHINES = [(MAINFRAME, "00A"), (NSSC, "040"), (UNIVAC, "180")]
MORE_STATEMENTS = """\
NUMCPU 2
CPUSERIAL 000611
CPUMODEL 0158
SYSEPOCH 1900 -28
TZOFFSET +0100
CODEPAGE 819/037
DIAG8CMD enable echo
IGNORE INCLUDE_ERRORS
INCLUDE more
"""
COMMANDS = """\
step 50|psw|gpr|fpr|cr|r 100.20|v 200-210|u 200.20|r 300=1A23|gpr 1=FF|psw cc=1|back 20
b 210|b|watch 40.8|watch|start|wait|reverse|b-|watch-|show r1 psw m100:4|set r1=1 m100=00
snapshot saved|step 9|restore saved|savecore core 0 FF|loadcore core 100|sysreset|sysclear
devlist|attach C0 3270|screen|fill C0 "X"|press C0 tab pf3|type C0 "Y"|detach C0|i 1F|/text
sf+ 290|sfd *|sfc 290|sfk 290 3|sf- 290 merge|devinit 180 tape.aws ro|devinit C cards.txt eof
defsym A 1|hao tgt N(.*)|hao cmd /$1|hao list|hao del 0|script more|help r|pause 0.001|quit
cpu|cpu 0|rate step|setic 200|compare 200|timer off|clock|prefix|lights|signal 2|direct|panel
inject storage-error 200|ext|restart|store|stopall|startall|banks|set a0=1|expect "CARD" 0.001
attach 500 CTCA|attach E 3211 list fcb=1:1,66:12|attach 2C0 DRUM drum words=1K|diag8cmd enable
"""


class Workshop:
    """Runs the program in the folder of the files that every input may use."""

    def __init__(self, ferrite, folder):
        self.ferrite, self.folder = ferrite, folder

    def run(self, *arguments, statuses=(0,)):
        result = subprocess.run([self.ferrite, *map(str, arguments)], cwd=self.folder, input=b"",
                                capture_output=True, timeout=60)
        if result.returncode not in statuses:
            raise RuntimeError(f"ferrite {arguments}: {result.stderr.decode()}")

    def write(self, name, contents):
        (self.folder / name).write_bytes(contents.encode() if type(contents) is str else contents)
        return name

    def read(self, name):
        return (self.folder / name).read_bytes()

    def assemble(self, source, name, form, *options):
        if not isinstance(source, Path):
            source = self.write("source.asm", source)
        self.run("asm", source, "-o", name, "--format", form, *options)
        return self.read(name)

    def convert(self, source, name, *options):
        self.run("media", "convert", source, name, "--force", *options)
        return self.read(name)


def make_stock(shop):
    rng = random.Random(1)
    shop.write("cards.txt", "CARD 1\nCARD 2\n" * 4)
    shop.write("gyro.txt", (EXAMPLES / "nssc2" / "gyro.txt").read_bytes())
    shop.assemble(history_support.stand_alone(rng), "mainframe.ipl", "ipl")
    shop.assemble(history_support.hosted(rng), "hosted.obj", "object")
    shop.assemble(EXAMPLES / "nssc2" / "control.asm", "control.ipl", "ipl", "--machine", "nssc2")
    banks = (EXAMPLES / "u1100" / "banks.asm").read_text().replace("010000", "02000")
    shop.assemble(banks, "banks.tape", "ipl", *U1100)
    shop.assemble(exec8_program("LA,U A6,500\nAGAIN: ER TIME$\nJGD A6,AGAIN"), "exec8.obj",
                  "object", *U1100)
    media_seeds.make_stock(shop)
    guest_seeds.make_stock(shop)


def exec8_program(code, data=""):
    return exec8_support.statements(
        f"AXR$\nPF: FORM 12,6,18\n$(1): RES 0\nSTART: NOP\n{code}\nER EXIT$\n$(0): RES 0\n"
        f"{data}\nEND START".replace("SHOW", "NOP"))


def passages(pattern):
    """For each case in these tests, the strings of several lines that it has."""
    for path in sorted((ROOT / "tests" / "cli").glob(pattern)):
        for case in ast.walk(ast.parse(path.read_text())):
            if isinstance(case, ast.FunctionDef):
                texts = [node.value for node in ast.walk(case) if isinstance(node, ast.Constant)
                         and isinstance(node.value, str) and "\n " in node.value]
                if texts:
                    yield texts


def ibm_sources(shop):
    member = "         MACRO\n&L       MEMBER &A,&B=2\n&L       DC    A(&A,&B)\n         MEND\n"
    for path in sorted([*EXAMPLES.glob("*.asm"), *(ROOT / "tests/cli/bos").glob("*.asm")]):
        yield seed(int(path.parent == EXAMPLES), path.read_bytes(), member, "12 34\n")
    yield seed(6, (EXAMPLES / "nssc2" / "control.asm").read_bytes())
    yield seed(0, "         COPY  MEMBER\nX        MEMBER 1,B=3\n         END\n", member)
    for texts in passages("test_asm_*.py"):
        yield seed(0, texts[0].lstrip("\n"), member)
    for texts in passages("test_run*.py"):
        yield seed(1, run_support.MACROS + run_support.program(*texts[:2]), "", "12 34\nLINE\n")


def univac_sources(shop):
    for path in sorted(EXAMPLES.glob("u1100/*.asm")):
        yield seed(2, path.read_bytes())
    for texts in passages("test_u1100_assembler.py"):
        yield seed(0, exec8_support.statements(texts[0]), "P PROC\nQ* NAME 1\n + P(1,1)\n END\n")
    for texts in passages("test_exec8_*.py"):
        yield seed(1, exec8_program(*texts[:2]), "", "LINE\n")


def objects(shop):
    caller = shop.assemble(run_support.statements(
        "A: CSECT\nEXTRN B\nWXTRN W\nL 15,12(,15)\nBR 15\nDC F'0',V(B),A(B-A),AL3(W),A(C)\n"
        "COM\nC: DS F\nEND A"), "caller.obj", "object")
    called = shop.assemble(run_support.statements("S: CSECT\nENTRY B\nB: BR 14\nEND"),
                           "called.obj", "object")
    first = shop.assemble("$(1)\nS LA A0,B\n J B\n$(0)\n + S,B\n END S\n", "a.obj", "object",
                          *U1100)
    second = shop.assemble("$(1)\nB* ER EXIT$\n END\n", "b.obj", "object", *U1100)
    for use in range(3):
        yield seed(4 * use, caller, called)
        yield seed(4 * use, shop.read("hosted.obj"))
        yield seed(4 * use + 1, first, second)
    for use in range(2):
        for text in media_seeds.program_files(exec8_support):
            codes = "".join(line[6:78] for line in text.splitlines() if line.startswith(")@@"))
            words = exec8_support.fieldata(codes)
            yield seed(4 * use + 2, text)
            yield seed(4 * use + 3, b"".join(word.to_bytes(5, "big") for word in words))


def decks(shop):
    for text in ("//JOB\r\n\tA\u00ac\n/*\x1a", "X" * 80 + "\n" + "Y" * 81):
        for code in ("utf-8-sig", "utf-16", "cp1252", "cp037"):
            yield seed(0, text.encode(code))
            yield seed(11, text.encode(code))
    for name, variants in [("mainframe.ipl", (0, 1, 5)), ("control.ipl", (0, 2)),
                           ("gyro.txt", (3,)), ("banks.tape", (4,)), ("words.drum", (0, 4))]:
        for variant in variants:
            yield seed(variant, shop.read(name))


def consoles(shop):
    for number, lines in enumerate(COMMANDS.splitlines()):
        for configuration, unit in MACHINES:
            script = f"ipl {unit}\n" + lines.replace("|", "\n")
            yield seed(1 + 2 * (number % 4), configuration, script, "psw\n")
    yield seed(0, MORE_STATEMENTS, "devlist", "0180-0181,190.2 3420 *\n1:0E 1403 $(CUU).txt\n")
    yield seed(0, "ARCHMODE U1100\nAPPLICATION 0 cpu=0,1 iou=0\nRUNAPPLICATION 0\nMSR 0\n"
               "PLACEMENT zero\nAUTORECOVERY 1\nCODEPAGE fieldata\n", "cpu")


def records_of(archive):
    """Each is its type and its contents; see src/history/archive.c."""
    zstd = ctypes.CDLL(ctypes.util.find_library("zstd"))
    room = ctypes.create_string_buffer(1 << 22)
    while archive:
        size = struct.unpack_from("<I", archive, 20)[0]
        length = zstd.ZSTD_decompress(room, ctypes.c_size_t(len(room)), archive[32:],
                                      ctypes.c_size_t(size))
        yield archive[18:19] + room[:length]
        archive = archive[32 + size:]


def histories(shop):
    extras = ["-e", "attach C0 3270", "-e", 'type 1F "line"']
    runs = [(0, ["boot", shop.write(f"{unit}.cnf", re.sub(" sf=.*", "", text)), "--ipl", unit])
            for text, unit in MACHINES]
    runs += [(0, ["console", "--storage=8K", "-e", "attach 1F 3215", *extras]),
             (4, ["run", "hosted.obj", "--storage=256K", "--dd=INFILE=cards.txt",
                  "--dd=OUTFILE=printed.txt"]),
             (20, ["run", "exec8.obj", "--storage=128K", *U1100])]
    for number, (variant, arguments) in enumerate(runs):
        kept = {name: shop.read(name) for name in ("tape.aws", "disk.cckd")}
        shop.run(*arguments, "--batch", "--clock=virtual", "--record=journal", "-e", "step 300",
                 "-e", "snapshot snapshot", "-e", "step 300", "-e", "quit")
        for name, contents in kept.items():
            shop.write(name, contents)
        for kind, name in enumerate(("snapshot", "journal")):
            records = list(records_of(shop.read(name)))
            if sum(map(len, records)) <= LONGEST_HISTORY:
                yield seed(variant + kind + 8 * (number % 2), *records)
            if number == 1:
                yield seed(variant + kind + 2, shop.read(name))


def displays(shop):
    steps = ["0001C3 1140C11D60C1C2 2902C0404241 13 3C40D0C1 2842F2 08AD 05 1240E0 2C01C060",
             "01 00C1 0300 020101 0A00 0B00 017D", "047D", "0501",
             "0003 000501FF02 00040380 0007090002414200 0740 00F1C3C1",
             "02 7D40C21140C1C1C2", "03 88 00178181 01000050002B0100000000000000000000 0D70",
             "03 88 001181A600000B010000500018 0084001B", "0004", "0002C3 110DE0C1"]
    parts = [bytes.fromhex(step) for step in steps]
    for model in range(4):
        yield seed(model, *parts[model:])
    yield seed(0, b"\x02\x60\x40\x40\x1D\x60" + bytes(1919), b"\x04\x7D")


# By target: what makes its seeds, its longest input, and the code whose strings it looks for.
TARGETS = {
    "tape": (media_seeds.tapes, 4096, []),
    "disk": (media_seeds.disks, 65536, []),
    "deck": (decks, 8192, ["media"]),
    "object": (objects, 8192, ["asm/univac/relocatable.c"]),
    "ibm-source": (ibm_sources, 4096, ["asm/macro", "asm/ordinary", "hosted/macros"]),
    "univac-source": (univac_sources, 4096, ["asm/univac/language", "hosted/exec8"]),
    "console": (consoles, 2048, ["console", "devices"]),
    "history": (histories, LONGEST_HISTORY, []),
    "display": (displays, 2048, []),
    "code": (guest_seeds.programs, 2048, []),
    "channel": (guest_seeds.channel_programs, 1024, []),
}


def dictionary(target):
    """In libFuzzer's form."""
    words = {"<~~>", "2147483647", "4294967295", "65535", "FFFFFFFF", "777777777777"}
    for place in TARGETS[target][2]:
        for path in [ROOT / "src" / place, *(ROOT / "src" / place).rglob("*")]:
            if path.suffix == ".c":
                words.update(re.findall(r'"([\w$&@=+/-]{2,16})"', path.read_text(), re.ASCII))
            elif path.suffix == ".mac":
                words.add(path.stem.upper())
    return "".join(f'"{word}"\n' for word in sorted(words))
