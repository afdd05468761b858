"""Program files: `ferrite media` on them, and the loading of their absolutes."""

from exec8_support import (
    ABSOLUTE, DELETED, END_OF_BANK, EXIT, IN_ASCII, PRINT, QUARTER_WORD, RELOCATABLE, SECTOR,
    SMALL_BLOCKS, SYMBOLIC, ascii_words, bank, element, fieldata, halves, image, instruction, load,
    load_groups, load_number, message, new_absolute, old_absolute, program_file, request, symbolic,
    wrapped)
from support import FerriteTest

SAY = [load(0, 0o40000), PRINT, EXIT]
LIJ, LDJ, LBJ = 0o13, 0o12, 0o17


def greeter(label, text):
    return new_absolute(label, bank(4, 0o1000, SAY), bank(5, 0o40000, message(0o40000, text)))


def switch(kind, index, address):
    """LXI,U X11 and a jump."""
    return [instruction(0o46, 0o16, 11, index), instruction(0o07, kind, 11, address)]


class MediaTest(FerriteTest):
    def setUp(self):
        super().setUp()
        self.text = program_file(
            symbolic("NOTES", "OLD", flags=DELETED), symbolic("NOTES", "ONE", "  TWO (2)"),
            symbolic("NOTES/B", "THREE"), element("PART", RELOCATABLE, [1]), greeter("NOTES", "HI"))
        self.write("f.txt", self.text)

    def test_list_shows_live_elements(self):
        rows = [line.split() for line in self.ferrite("media", "list", "f.txt").stdout.splitlines()]
        self.assertEqual([row[:3] for row in rows[1:]],
                         [["NOTES", "symbolic", "1"], ["NOTES/B", "symbolic", "1"],
                          ["PART", "relocatable", "1"], ["NOTES", "absolute", "4"]])
        self.assertEqual(rows[1][3:], ["1976-05-04", "01:02:03"])

    def test_extract_to_standard_output_a_file_and_a_folder(self):
        self.assertEqual(self.ferrite("media", "extract", "f.txt", "notes").stdout,
                         "ONE\n  TWO (2)\n")
        self.ferrite("media", "extract", "f.txt", "NOTES/B", "-o", "b")
        self.assertEqual(self.read("b"), "THREE\n")
        self.ferrite("media", "extract", "f.txt", "-o", "all")
        self.assertEqual(sorted(path.name for path in (self.folder / "all").iterdir()),
                         ["NOTES", "NOTES.B"])

    def test_extract_refuses_what_it_cannot_do(self):
        self.assertIn("PART", self.ferrite("media", "extract", "f.txt", "PART", status=2).stderr)
        self.ferrite("media", "extract", "f.txt", "NOTES", "-o", "f.txt", status=2)
        self.assertEqual(self.read("f.txt"), self.text)

    def test_a_name_cannot_lead_out_of_the_folder(self):
        self.write("g.txt", program_file(symbolic("../X", "A"), symbolic("..", "B")))
        self.ferrite("media", "extract", "g.txt", "-o", "out")
        self.assertEqual(len(list((self.folder / "out").iterdir())), 2)

    def test_codes_cycles_and_continuation(self):
        words = ([0o5001 << 24 | 1] + fieldata("*SDFF*") + image(ascii_words("Mixed case"))
                 + image(ascii_words("gone"), deleted=True) + [0o5201 << 24, 0, 0o42 << 30]
                 + image(fieldata("SPLIT-")) + [0o5101 << 24] + fieldata("LINE") + [0o77 << 30]
                 + image(fieldata("AFTER")))
        self.write("g.txt", program_file(element("S", SYMBOLIC, words, IN_ASCII)))
        self.assertEqual(self.ferrite("media", "extract", "g.txt", "S").stdout,
                         "Mixed case\nSPLIT-LINE\n")

    def test_a_data_file_is_extracted_whole(self):
        self.write("d.txt", wrapped(symbolic("", "A", "B")[2]))
        self.assertEqual(self.ferrite("media", "extract", "d.txt").stdout, "A\nB\n")
        self.assertIn("not a program file", self.ferrite("run", "d.txt", status=2).stderr)

    def test_files_as_people_save_them(self):
        unix = self.text.replace("\r\n", "\n")
        for saved in (unix, unix.rstrip("\n"), "\ufeff" + self.text, self.text + "\x1a",
                      self.text.encode("utf-16"), unix.replace("\n", "  \n\n")):
            self.assertEqual(self.ferrite("run", self.write("g", saved)).stdout, "HI\n")

    def test_damage_is_named_with_its_line(self):
        lines = self.text.split("\r\n")
        last = len(lines) - 5
        cases = {"lost": lines[:last] + lines[last + 1:],
                 "cut short": lines[:last] + [lines[last][:50]],
                 "column 21": lines[:last] + [lines[last][:20] + "~" + lines[last][21:]]}
        self.assertIn("0 damaged", self.ferrite("media", "check", "f.txt").stdout)
        for cause, damaged in cases.items():
            self.write("g.txt", "\n".join(damaged))
            for command in (["media", "check"], ["media", "list"], ["run"]):
                errors = self.ferrite(*command, "g.txt", status=2).stderr
                self.assertIn(f"g.txt:{last + 1}: ", errors)
                self.assertIn(cause, errors)
            self.assertEqual(self.ferrite("media", "extract", "g.txt", "NOTES/B").stdout, "THREE\n")

    def test_a_file_that_ends_early(self):
        for keep, cause in ((8, "table of contents"), (-6, "NOTES is damaged")):
            self.write("g.txt", "\n".join(self.text.split("\r\n")[:keep]))
            self.assertIn(cause, self.ferrite("run", "g.txt", status=2).stderr)

    def test_a_copy_that_begins_again(self):
        lines = self.text.split("\r\n")
        self.write("g.txt", "\n".join(lines[:9] + lines[1:]))
        self.assertIn("g.txt:10: ", self.ferrite("media", "check", "g.txt").stderr)
        self.assertEqual(self.ferrite("run", "g.txt").stdout, "HI\n")


class LoadingTest(FerriteTest):
    def run_file(self, *elements, options=(), **how):
        return self.ferrite("run", self.write("p.txt", program_file(*elements)), *options, **how)

    def test_both_formats(self):
        old = old_absolute("OLD", SAY, message(0o40000, "OLD FORM"))
        self.assertEqual(self.run_file(old).stdout, "OLD FORM\n")
        result = self.run_file(greeter("NEW", "NEW FORM"), options=["--machine", "u1100"])
        self.assertEqual((result.stdout, result.stderr), ("NEW FORM\n", ""))

    def test_choosing_an_element(self):
        all_of_them = greeter("A", "1"), greeter("A/V", "2"), greeter("B/W", "3")
        for options, output in ((["--element", "a"], "1\n"), (["--element", "A/V"], "2\n"),
                                (["--call", "@B"], "3\n"), (["--call", "@XQT,Z F.A/V"], "2\n"),
                                (["--element", "B", "--call", "@OTHER X"], "3\n")):
            self.assertEqual(self.run_file(*all_of_them, options=options).stdout, output)
        self.assertIn("A, A/V, B/W", self.run_file(*all_of_them, status=2).stderr)
        self.assertIn("no absolute element C",
                      self.run_file(*all_of_them, options=["--element", "C"], status=2).stderr)

    def test_options_of_the_other_family(self):
        for options in (["--machine", "s370"], ["--parm", "X"], ["--call", "@A,1"]):
            self.run_file(greeter("A", "1"), options=options, status=2)

    def test_more_than_one_load_group(self):
        text = message(0o40000, "X" * 180)
        label, kind, words, flags, details = old_absolute("A", SAY, text)
        runs = [(0o40000 + i, [word]) for i, word in enumerate(text)]
        runs += [(0o1000, SAY), (0o40002, 1), END_OF_BANK]
        result = self.run_file(element(label, kind, words[:2 * SECTOR] + load_groups(runs)))
        self.assertEqual(result.stdout, "X" * 6 + "@" * 6 + "X" * 168 + "\n")

    def test_quarter_word_mode(self):
        code = [instruction(0o10, 7, 1, 0o40000), request(0o40)]
        for flags, a1 in ((0, 0o1234), (QUARTER_WORD, 0o123)):
            result = self.run_file(old_absolute("A", code, [0o123456701234], flags), status=1)
            self.assertIn(f"A1  {a1:012o}", result.stderr)

    def test_sizes_in_small_blocks(self):
        banks = bank(4, 0o1000, [load(0, 0o41000), EXIT], 8), bank(5, 0o40000, [0], 8)
        self.run_file(new_absolute("A", *banks))
        result = self.run_file(new_absolute("A", *banks, flags=SMALL_BLOCKS), status=1)
        self.assertIn("A: error end at 01000: guard mode fault: address 041000", result.stderr)

    def test_write_protection(self):
        store = [instruction(0o01, 0, 0, 0o40000), EXIT]
        banks = bank(4, 0o1000, store), bank(5, 0o40000, [0], protected=True)
        self.assertIn("write-protected", self.run_file(new_absolute("A", *banks), status=1).stderr)

    def test_jumps_between_banks(self):
        back = instruction(0o07, LIJ, 11, 0, x=11)
        main = (switch(LIJ, 6, 0o1000) + switch(LDJ, 7, 0o1004) + switch(LIJ, 6, 0o1000)
                + switch(LBJ, 3 << 15 | 0o10, 0o1010) + [load(0, 0o50000), PRINT, EXIT])
        program = new_absolute(
            "A", bank(4, 0o1000, main), bank(5, 0o40000, message(0o40000, "FIVE")),
            bank(6, 0o1000, SAY[:2] + [back]), bank(7, 0o40000, message(0o40000, "SEVEN")),
            bank(0o10, 0o50000, message(0o50000, "TEN")))
        self.assertEqual(self.run_file(program).stdout, "FIVE\nSEVEN\nTEN\n")

    def test_the_utility_pair(self):
        program = new_absolute("A", bank(4, 0o1000, [load(0, 0o50000), PRINT, EXIT]),
                               bank(5, 0o40000, [0]), bank(6, 0o50000, message(0o50000, "U")),
                               utility=halves(0, 6))
        self.assertEqual(self.run_file(program).stdout, "U\n")

    def test_a_missing_common_bank_is_named(self):
        data = bank(5, 0o40000, [0])
        for index, common in ((0o400025, []), (0o25, [0o25])):
            program = new_absolute("A", bank(4, 0o1000, switch(LIJ, index, 0o1000)), data,
                                   common=common)
            self.assertIn("common bank 0400025", self.run_file(program, status=1).stderr)
        program = new_absolute("A", bank(4, 0o1000, [load(0, 0o50000)]), data, utility=0o400031)
        self.assertIn("common bank 0400031", self.run_file(program, status=1).stderr)

    def test_overlays(self):
        def call(segment):
            return [load_number(0, segment), load_number(1, 0o1500), request(0o111)]

        def overlay(text, then):
            code = [load(0, 0o40100), PRINT] + then
            return [(0o1500, code), END_OF_BANK, (0o40100, message(0o40100, text)), END_OF_BANK]

        areas = [halves(0o1577, 0o1500), halves(0o40177, 0o40100)]
        table = [0] * 4 + [1 << 35] + areas + [2] + [1 << 35] + areas + [4]
        stop = [load(1, 0o40004), load(2, 0o40010)] + call(3)[:1] + [request(0o111)]
        segments = [overlay("FIRST", call(2)), overlay("SECOND", stop)]
        program = new_absolute("A", bank(4, 0o1000, call(1)), bank(5, 0o40000, table),
                               segments=segments)
        old = old_absolute("A", call(1), table,
                           segments=[runs[:1] + runs[2:] for runs in segments])
        for absolute in (program, old):
            result = self.run_file(absolute, status=1)
            self.assertEqual(result.stdout, "FIRST\nSECOND\n")
            self.assertIn("segment 3", result.stderr)
            self.assertIn("A1  400000000000  A2  000000000000", result.stderr)

    def test_damaged_absolutes(self):
        label, _, words, flags, details = greeter("A", "HI")
        changes = {2 * SECTOR: halves(3, 0o7000), 2 * SECTOR + 2: halves(0o7777, 0o40000),
                   SECTOR: 4 << 24 | 0o777, SECTOR + 1: 0o7777 << 12, SECTOR + 2: 4 << 24 | 2}
        for at, word in changes.items():
            damaged = element(label, ABSOLUTE, words[:at] + [word] + words[at + 1:], flags, details)
            self.assertIn("p.txt: A is damaged", self.run_file(damaged, status=2).stderr)

    def test_limits_and_storage(self):
        spin = old_absolute("A", [instruction(0o74, 0o04, 0, 0o1000)], [0])
        options = ["--limit-instructions", 1000, "--report", "r.json"]
        self.assertIn("A was at", self.run_file(spin, options=options, status=3).stderr)
        self.assertEqual(self.read_json("r.json")["instructions"], 1000)
        large = new_absolute("A", bank(4, 0o1000, [EXIT]), bank(5, 0o40000, [0], 400))
        self.assertIn("--storage",
                      self.run_file(large, options=["--storage", "128K"], status=2).stderr)
