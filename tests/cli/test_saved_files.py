"""Every kind of text file, saved in every way, gives the result of a clean one."""

import bz2
import gzip
import io
import re
import subprocess
import zipfile

from support import FERRITE, TIME_LIMIT, FerriteTest

IBM_ECHO = """\
ECHO     CSECT
         USING ECHO,15
         XPRNT TITLE,L'TITLE
NEXT     XREAD CARD,80
         BNZ   DONE
         XPRNT CARD,80
         B     NEXT
DONE     SR    15,15
         BR    14
TITLE    DC    C'NOT ¬ SIGN'
CARD     DS    CL80
         END   ECHO
"""
IBM_MACRO = """\
         MACRO
         GREET
         XPRNT =C'FROM ¬ MACRO',12
         MEND
"""
IBM_CALLER = """\
CALLER   CSECT
         USING CALLER,15
         GREET
         SR    15,15
         BR    14
         END
"""
UNIVAC_ECHO = """\
START    LA    A0,(0102,TITLE)
         ER    PRINT$
NEXT     LA    A0,(DONE,CARD)
         ER    READ$
         LA    A0,(0102,CARD)
         ER    PRINT$
         J     NEXT
DONE     ER    EXIT$
TITLE    'THE TITLE   '
CARD     RES   30
         END   START
"""
UNIVAC_PROC = """\
P        PROC
GREET*   NAME  0
         LA    A0,(0102,TITLE)
         ER    PRINT$
         END
"""
UNIVAC_CALLER = """\
START    GREET
         ER    EXIT$
TITLE    'FROM A PROC '
         END   START
"""
DATA = "FIRST   CARD\nSECOND  CARD\n"
U1100 = ("--machine", "u1100")


def cards(text):
    return "".join(f"{line:80}" for line in text.splitlines())


def numbered(text):
    return "".join(f"{line:72}SEQ{n:04}0\n" for n, line in enumerate(text.splitlines()))


def tabbed(text):
    return re.sub(" {2,}", "\t", text)


SAVINGS = {
    "clean": str.encode,
    "CRLF": lambda text: text.replace("\n", "\r\n").encode(),
    "CR": lambda text: text.replace("\n", "\r").encode(),
    "no last newline": lambda text: text[:-1].encode(),
    "Ctrl-Z": lambda text: text.replace("\n", "\r\n").encode() + b"\x1a",
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "UTF-16BE, unmarked": lambda text: text.encode("utf-16-be"),
    "Windows-1252": lambda text: text.encode("cp1252"),
    "EBCDIC cards": lambda text: cards(text).encode("cp037"),
    "EBCDIC lines": lambda text: text.replace("\n", "\x85").encode("cp037"),
    "80 columns": lambda text: "".join(f"{line:80}\n" for line in text.splitlines()).encode(),
    "tabs": lambda text: tabbed(text).encode(),
}
BLANK_LINES = {"blank lines": lambda text: ("\n" + text.replace("\n", "\n \n")).encode()}
NUMBERS = {"sequence numbers": lambda text: numbered(text).encode(),
           "numbered EBCDIC": lambda text: cards(numbered(text)).encode("cp037")}


class SavedFilesTest(FerriteTest):
    def run_on(self, contents, arguments, name="saved"):
        """Offers the contents both as a file and as standard input."""
        with open(self.folder / self.write(name, contents), "rb") as file:
            return subprocess.run([FERRITE, *arguments], cwd=self.folder, capture_output=True,
                                  text=True, stdin=file if "saved" not in arguments else
                                  subprocess.DEVNULL, timeout=TIME_LIMIT)

    def check(self, text, arguments, expected, more=None, name="saved"):
        for way, save in {**SAVINGS, **(more or {})}.items():
            with self.subTest(way, arguments=arguments):
                result = self.run_on(save(text), arguments, name)
                self.assertEqual(result.returncode, 0, result.stderr)
                self.assertIn(expected, re.sub(" +\n", "\n", result.stdout))

    def test_source(self):
        for machine in ("s370", "s360", "s360-1964"):
            self.check(IBM_ECHO, ("run", "--machine", machine, "saved"), "NOT ¬ SIGN\n",
                       {**BLANK_LINES, **NUMBERS})
        self.check(UNIVAC_ECHO, ("run", *U1100, "saved"), "THE TITLE\n", {**BLANK_LINES, **NUMBERS})

    def test_macro_libraries(self):
        self.check(IBM_MACRO, ("run", self.write("i.asm", IBM_CALLER), "--maclib", "ibm"),
                   "FROM ¬ MACRO\n", {**BLANK_LINES, **NUMBERS}, "ibm/greet.mac")
        self.write("u.asm", UNIVAC_CALLER)
        self.check(UNIVAC_PROC, ("run", *U1100, "u.asm", "--maclib", "u"),
                   "FROM A PROC\n", {**BLANK_LINES, **NUMBERS}, "u/greet.asm")

    def test_standard_input(self):
        self.check(DATA, ("run", self.write("i.asm", IBM_ECHO)), DATA)
        self.check(DATA, ("run", *U1100, self.write("u.asm", UNIVAC_ECHO)), DATA)

    def test_standard_input_of_several_megabytes(self):
        text = "".join(f"CARD {number:<65}\n" for number in range(20000))
        self.write("i.asm", IBM_ECHO)
        for way, contents in [(way, SAVINGS[way](text)) for way in (
                "CR", "CRLF", "UTF-16", "EBCDIC cards", "EBCDIC lines")] + [("ASCII", cards(text))]:
            with self.subTest(way):
                result = self.run_on(contents, ("run", "i.asm"))
                self.assertEqual(result.stderr, "")
                self.assertTrue(result.stdout.split()[3:] == text.split())
                self.assertEqual(result.stdout.count("\n"), 20001)

    def test_data_files(self):
        self.check(DATA, ("run", self.write("i.asm", IBM_ECHO), "--dd", "XREAD=saved"), DATA)
        adding = ("run", *U1100, self.write("u.asm", UNIVAC_ECHO), "--file", "D=saved")
        for way, save in SAVINGS.items():
            with self.subTest(way):
                self.write("saved", save(DATA))
                self.assertIn(DATA, self.ferrite(*adding, stdin="@ADD D.\n").stdout)

    def test_decks(self):
        text = "FIRST ¬ CARD\nSECOND  CARD\n"
        for way, save in SAVINGS.items():
            with self.subTest(way):
                self.ferrite("media", "convert", self.write("saved", save(text)), "out",
                             "--format", "ebcdic", "--force")
                self.assertEqual(self.read_bytes("out"), cards(text).encode("cp037"))

    def test_configurations(self):
        self.write("my decks/a deck.txt", DATA)
        for machine, address in (("S/370", "00C"), ("u1100", "090")):
            text = f'archMode  {machine}\n{address}  3505  "my decks\\a deck.txt"  Ascii\n'
            self.check(text, ("boot", "saved", "--batch", "-e", "devlist"), "a deck.txt",
                       {**BLANK_LINES, **NUMBERS})

    def test_scripts(self):
        for machine in ("s370", "nssc2", "u1100"):
            text, console = "set  r1=7\nshow  r1\n", ("console", "--machine", machine)
            self.check(text, (*console, "--script", "saved"), "00007\n", {**BLANK_LINES, **NUMBERS})
        self.check(text, console, "00007\n", BLANK_LINES)

    def test_backslashes_in_paths(self):
        self.write("a/m.cnf", "00E 1403 a\\out\n00C 3505 b\\c ascii\n")
        self.write("a/s.rc", "devinit 00C a\\m.cnf ascii\ndevlist\n")
        self.write("b\\c", DATA)
        result = self.ferrite("boot", self.write("m.cnf", "include a\\m.cnf\n"), "--batch",
                              "-e", "devlist", "-e", "script a\\s.rc")
        for name in ("a/out", "b\\c", "a/m.cnf"):
            self.assertIn(name, result.stdout)

    def test_what_cannot_be_read_is_named_with_its_place(self):
        ibm, univac = self.write("i.asm", IBM_ECHO), self.write("u.asm", UNIVAC_ECHO)
        attach = ("console", "--batch", "-e", "attach 090 3505 saved ascii")
        for text, arguments, place in [
                ("A\n¬ €\n", ("run", ibm), "input:2: column 3"),
                ("A\n" + "¬" * 81, ("run", ibm), "input:2: column 81"),
                ("A\nB €\n", ("run", *U1100, univac, "--file", "D=saved"), "saved:2: column 3"),
                ("A\nB €\n", attach, "saved:2: column 3"),
                ("A\nB €\n", (*attach, *U1100), "saved:2: column 3"),
                ("A\n" + "B" * 81, attach, "saved:2: column 81"),
                ("A\n" + "B" * 81, (*attach, *U1100), "saved:2: column 81"),
                (IBM_ECHO.replace("SIGN", "€"), ("asm", "saved"), "saved:10:24:"),
                (UNIVAC_ECHO.replace("THE", "€"), ("asm", *U1100, "saved"), "saved:9:11:")]:
            with self.subTest(text[:9], arguments=arguments):
                result = self.run_on(text, arguments)
                self.assertNotEqual(result.returncode, 0)
                self.assertIn(place, result.stderr)

    def test_a_character_that_fieldata_lacks_is_not_changed_silently(self):
        result = self.ferrite("run", *U1100, self.write("u.asm", UNIVAC_ECHO), stdin="a?\nB {\n")
        self.assertRegex(result.stderr, r"^.*input:2: column 3: Fieldata .*\n$")

    def test_archives_and_lfs_pointers_are_named(self):
        archive = io.BytesIO()
        with zipfile.ZipFile(archive, "w") as zipped:
            zipped.writestr("image", DATA)
        pointer = f"version https://git-lfs.github.com/spec/v1\noid sha256:{'0' * 64}\nsize 9\n"
        uses = [("ipl", "saved"), ("ipl", *U1100, "saved"), ("boot", "saved"), ("run", "saved"),
                ("run", *U1100, "saved"), ("asm", "saved"), ("asm", *U1100, "saved"),
                ("dis", "saved"), ("dis", *U1100, "saved"), ("media", "list", "saved"),
                ("media", "check", "saved"), ("console", "--restore", "saved"),
                ("console", "--replay", "saved"), ("console", "--script", "saved"),
                ("run", *U1100, self.write("u.asm", UNIVAC_ECHO), "--file", "D=saved"),
                ("run", self.write("i.asm", IBM_ECHO), "--dd", "XREAD=saved"),
                ("console", *U1100, "-e", "attach 2C0 DRUM saved"),
                *[("console", "-e", f"attach 180 {statement}") for statement in (
                    "3505 saved", "3505 saved ebcdic", "3420 saved", "3330 saved", "3370 saved")]]
        for contents, kind in [(archive.getvalue(), "zip archive"), (pointer, "Git LFS pointer"),
                               (gzip.compress(b"A"), "gzip"), (bz2.compress(b"A", 1), "bzip2")]:
            for arguments in uses:
                with self.subTest(kind, arguments=arguments):
                    result = self.run_on(contents, arguments)
                    self.assertNotEqual(result.returncode, 0)
                    self.assertRegex(result.stderr, f"saved: this is .*{kind}")
