"""Programs of the 1970s, from the archive keithcstone/UUSIG in FERRITE_GUESTS."""

from support import FerriteTest, guest


def archived(name):
    return guest(f"uusig/{name[:4]}/{name}.TXT")


class ArchiveTest(FerriteTest):
    def converse(self, name, lines, *options):
        result = self.ferrite("run", archived(name), "--clock", "virtual", *options,
                              stdin="".join(line + "\n" for line in lines))
        return [line.strip() for line in result.stdout.splitlines() if line.strip()]

    def test_lisp(self):
        dialogue = [
            ("(CONS 'A 'B)", "VALUE: (A . B)"), ("(PLUS 1 2)", "VALUE: 3"),
            ("(QUOTIENT 1.0 3.0)", "VALUE: 3.333336E-1"),
            ("(CAR 3 4)", "CANNOT TAKE CAR OR CDR OF 3"),
            ("(CSETQ F (LAMBDA (X) (CONS X (F X))))", "VALUE: [F]"), ("(F 1)", "STACK OVERFLOW"),
            ("(LOAD '(L.COMPILER))", "VALUE: COMPILER LOADED"),
            ("(CSETQ G (LAMBDA (X) (TIMES X X)))", "VALUE: [G]"), ("(COMPILE '(G))", "VALUE: T"),
            ("(G 7)", "VALUE: 49")]
        expected = [line for _, answer in dialogue for line in ("EVAL:", answer)]
        self.assertEqual(
            self.converse("1032-001", [line for line, _ in dialogue], "--call", "@XQT L.LISP"),
            ["1110 LISP   8.4", *expected, "EVAL:", "END OF FILE", "END OF LISP"])

    def test_lisp_in_a_batch_run(self):
        self.assertIn("EXPRESSION TO EVALUATE:", self.converse("1032-001", ["1"], "--batch-run"))

    def test_block(self):
        banner = self.converse("1051-003", [], "--call", "@BLOCK HI")
        self.assertEqual(set("".join(banner)), set("HI "))

    def test_snobol(self):
        cards = [" DEFINE('F(N)') :(M)", "F F = LE(N,1) 1 :S(RETURN)",
                 " F = N * F(N - 1) :(RETURN)",
                 "M OUTPUT = F(10)", " 'HELLO WORLD' BREAK(' ') . OUTPUT", "END"]
        output = self.converse("1008-002", cards, "--call", "@SNOBOL")
        self.assertEqual(output[output.index("3628800") + 1], "HELLO")

    def test_pascal_keeps_its_relocatable(self):
        cards = ["program t(output);", "var i: integer;", "begin i := 1; writeln(i) end."]
        output = self.converse("1036-002", cards, "--call", "@PAS,IS T", "--file", "TPF$=t,write")
        self.assertIn("Compilation complete - no errors found.", output)
        self.assertRegex(self.ferrite("media", "list", "t").stdout, r"T +relocatable")
        self.assertEqual(self.ferrite("media", "extract", "t", "T").stdout.splitlines(), cards)

    def test_animal_learns(self):
        answers = ["YES", "NO", "DOG", "DOES IT BARK", "YES", "YES", "YES", "YES", "YES", "NO"]
        self.assertIn("DOES IT BARK?", self.converse("1051-009", answers, "--call", "@ANIMAL"))

    def test_adventure_needs_a_common_bank(self):
        result = self.ferrite("run", archived("1051-012"), "--element", "ADVENTURE", status=1)
        self.assertIn("common bank 0400025", result.stderr)
