"""Executive Requests, made by programs from source."""

from exec8_support import Exec8Test, ascii_words, fieldata, halves, program_file, symbolic

NEGATIVE = 1 << 35

# Prints each line, and shows A0 and goes on at an @EOF; at the end it shows A0 and leaves.
ECHO = """
    LOOP: LA A0,(ATEND,LINE)
          ER READ$
          LSSL A0,18
          AA A0,(PF 1,0,LINE)
          ER PRINT$
          J LOOP
    ATEND: LA A9,A0
          SHOW
          JP A9,LOOP
"""
LINE = "LINE: RES 33"

# Shows the first word of the packet, and goes on after the instruction.
HANDLER = """
    CATCH: RES 2
           LA A0,CATCH
           SSL A0,18
           LMJ X11,SHOW
           LX,H2 X1,CATCH
           J 1,X1
"""


def csf(statement):
    words = len(fieldata(statement + " "))
    return f"LA A0,({words},S{sum(statement.encode())}{len(statement)})\nER CSF$\n"


def statement_data(*statements):
    return "".join(f"S{sum(text.encode())}{len(text)}: '{text} '\n" for text in statements)


def io(function, count, buffer, sector):
    """Shows the third word of PACKET afterwards."""
    return (f"LA,U A0,{function}\nSA,S2 A0,PACKET+3\nLA A0,({count},{buffer})\nSA A0,PACKET+4\n"
            f"LA,U A0,{sector}\nSA A0,PACKET+5\nLA,U A0,PACKET\nER IOW$\nLA A0,PACKET+3\nSHOW\n")


def octal(words):
    return "".join(f"+0{word:o}\n" for word in words)


def io_status(status, function, count):
    return status << 30 | function << 24 | count


PACKET = "PACKET: 'F           '\nRES 6\n"


class LinesTest(Exec8Test):
    def test_printing(self):
        self.assert_shows(["AB", "", "", "CD", "Mixed"], """
            LA A0,(PF 1,1,TEXT)
            ER PRINT$
            LA A0,(PF 3,1,TEXT+1)
            ER PRINT$
            LA A0,(PF 1,2,TEXT+2)
            ER APRINT$
        """, "TEXT: 'AB'\n" + octal(fieldata("CD_EF") + ascii_words("Mixed")))

    def test_reading_to_the_end(self):
        self.assert_shows(["ONE", "", "A       B", NEGATIVE], ECHO, LINE, stdin="one\r\n\na\tb")

    def test_ascii_keeps_its_case(self):
        code = ECHO.replace("READ$", "AREAD$").replace("PRINT$", "APRINT$")
        self.assert_shows(["One two", NEGATIVE], code, LINE, stdin="One two\n")

    def test_a_long_line_is_cut_with_a_warning(self):
        result = self.assert_shows(["X" * 132, NEGATIVE], ECHO, LINE, stdin="X" * 200)
        self.assertIn("standard input:1: ", result.stderr)

    def test_control_statements_in_the_input(self):
        self.assert_shows(["A", 0o05, "B", 0o35, NEGATIVE], ECHO, LINE,
                          stdin="A\n@EOF\n@. NOTE\nB\n@eof X\n@FIN\nC\n")

    def test_add(self):
        self.write("lib", program_file(symbolic("E/V", "INNER", "@ADD T.", "LAST")))
        self.write("t", "text\n")
        result = self.assert_shows(
            ["INNER", "TEXT", "LAST", "TEXT", 1 << 34 | 0o05, "AFTER", NEGATIVE], ECHO, LINE,
            options=["--file", "L=lib", "--file", "T=t"],
            stdin="@ADD L.E/V\n@ADD,E T.\n@ADD L.NONE\nAFTER\n")
        self.assertIn("standard input:3: @ADD: the file L has no source element NONE",
                      result.stderr)

    def test_an_add_of_itself_ends(self):
        self.write("t", "@ADD T.\n")
        result = self.run_source(ECHO, LINE, ["--file", "T=t"], stdin="@ADD T.\n", status=1)
        self.assertIn("within one another", result.stderr)

    def test_endless_reading_at_the_end(self):
        result = self.run_source("LA A0,($,LINE)\nER READ$", LINE, status=1)
        self.assertIn("after the end of its input", result.stderr)

    def test_prompt_and_read(self):
        self.assert_shows(["NAME?", 2], "LA,U A0,BOTH\nER TREAD$\nSHOW",
                          LINE + "\nBOTH: PF 1,1,ASK\n+0,LINE\nASK: 'NAME?'", stdin="SEVENTY\n")

    def test_the_call_table(self):
        def item(kind_list, field, kind, text, carried=0):
            words = fieldata(text)
            return [kind_list << 30 | field << 24 | kind << 18 | carried << 12
                    | (len(text) - 1) % 6 + 1 << 6 | len(words)] + words

        options = 1 << 25 | 1
        table = ([0o51 << 26 | options] + item(0, 1, 6, "P") + item(1, 1, 1, "Q")
                 + item(1, 1, 2, "LONGNAME") + item(1, 1, 6, "E") + item(1, 3, 6, "X", 0o75)
                 + item(1, 3, 7, "V", 0o75))
        code = "LA A0,A5\nSHOW\nLA A0,(0,LINE)\nER READ$\nSHOW\n"
        code += "".join(f"LA A0,LINE+{i}\nSHOW\n" for i in range(len(table)))
        self.assert_shows([options, 1 << 31 | len(table)] + table, code, LINE,
                          options=["--call", "@P,az Q*LONGNAME.E, ,.X/V . NOTE"])

    def test_a_long_call_table_comes_in_pieces(self):
        self.assert_shows([3 << 30 | 27, 1 << 31 | 4, 1], "LA A0,(0,LINE)\nER READ$\nSHOW\n" * 3,
                          LINE,
                          options=["--call", "@P " + ",".join("X" * 14)], stdin="A\n")

    def test_alternate_files(self):
        self.write("in", "first\nsecond\n")
        code = """
            LOOP: LA,U A0,IN
                  ER AREADA$
                  SA,S3 A0,OUT
                  LA,U A0,OUT
                  ER APRNTA$
                  J LOOP
            DONE: LA A0,(1,OUT+1)
                  ER PUNCH$
        """
        data = LINE + "\nIN: +DONE,LINE\n'IN          '\nOUT: PF 1,0,LINE\n'OUT         '"
        self.run_source(code, data,
                        ["--file=IN=in", "--file=OUT=out,write", "--file=PUNCH$=cards,write"])
        self.assertEqual((self.read("out"), self.read("cards")), ("first\nsecond\n", "OUT\n"))

    def test_symb_and_the_operator(self):
        data = (LINE + "\nSYMB: +PRINT$\n+0\n+010,0\n+0\n+5,TEXT\nRES 3\nTEXT: 'HELLO!'\n"
                "ASK: +0\n+6,TEXT\n+6,LINE")
        result = self.assert_shows(["HELLO", 3, fieldata("YES")[0]], """
            LA,U A0,SYMB
            ER SYMB$
            LA,U A0,ASK
            ER COM$
            LA A0,ASK
            SHOW
            LA A0,LINE
            SHOW
        """, data, stdin="yes\n")
        self.assertIn("HELLO!", result.stderr)


class FilesTest(Exec8Test):
    def test_assigning_and_freeing(self):
        steps = [("@ASG,A F", NEGATIVE | 1 << 21), ("@ASG,UP Q*F.,F2", 0), ("@ASG,A Q*F", 1 << 33),
                 ("@USE N,  Q*F", 0), ("@FREE N", 0), ("@ASG,AX Q*F . AGAIN", 0),
                 ("@FREE,D Q*F", 0),
                 ("@ASG,AY Q*F", NEGATIVE | 1 << 21)]
        self.assert_shows([status for _, status in steps],
                          "".join(csf(text) + "SHOW\n" for text, _ in steps),
                          statement_data(*(text for text, _ in steps)))

    def test_a_scratch_file(self):
        self.assert_shows(
            [io_status(0o21, 0o20, 0), io_status(5, 0o20, 0), io_status(0, 0o10, 2),
             io_status(0, 0o20, 30), 0o22, io_status(5, 0o20, 28), io_status(0o22, 0o10, 0)],
            io(16, 1, "LINE", 0) + csf("@ASG,T F") + io(16, 1, "LINE", 0) + io(8, 2, "TWO", 3)
            + io(16, 30, "LINE", 2) + "LA A0,LINE+29\nSHOW\n" + io(16, 30, "LINE", 63)
            + io(8, 1, "TWO", 63).replace("LA,U A0,63", "LA A0,(1*/30)"),
            PACKET + LINE + "\nTWO: +011\n+022\n" + statement_data("@ASG,T F"))
        self.assertEqual([path.name for path in self.folder.iterdir()], ["test.asm"])

    def test_a_host_file_is_reached_only_when_named(self):
        self.write("F", "SECRET\n")
        self.assert_shows([NEGATIVE | 1 << 21], csf("@ASG,A F") + "SHOW",
                          statement_data("@ASG,A F"))

    def test_a_host_file_is_read_only_unless_the_user_says(self):
        before = program_file(symbolic("E", "TEXT"))
        code = io(8, 1, "MARK", 2) + csf("@FREE,D F")
        data = PACKET + "MARK: 'MARKED'\n" + statement_data("@FREE,D F")
        self.write("f", before)
        result = self.assert_shows([io_status(0o20, 0o10, 0)], code, data,
                                   options=["--file", "F=f"])
        self.assertIn("F=f,write", result.stderr)
        self.assertEqual(self.read("f"), before)
        self.assert_shows([io_status(0, 0o10, 1)], code, data, options=["--file", "F=f,write"])
        self.assertIn("MARKED", self.read("f"))
        self.assertEqual(self.ferrite("media", "extract", "f", "E").stdout, "TEXT\n")

    def test_files_that_cannot_be_used(self):
        for value, cause in (("F=none", "none: No such"), ("F=no/where,write", "no/where: No such"),
                             ("F", "NAME=FILE"), ("A.B=x", "'A.B'")):
            self.assertIn(cause, self.run_source("", options=["--file", value], status=2).stderr)

    def test_facilities(self):
        show = "LA,U A0,PACKET\nER FACIL$\nLA A0,PACKET+2\nSHOW\nLA,S1 A0,PACKET+6\nSHOW\n"
        self.assert_shows([0, 0, fieldata("TPF$")[0], 0o36], show + csf("@USE F,TPF$") + show,
                          PACKET + "RES 2\n" + statement_data("@USE F,TPF$"))

    def test_elements_are_inserted_found_and_deleted(self):
        self.write("f", program_file(*(symbolic(name, name + " TEXT") for name in "AB")))
        search = "LA,U A0,ENTRY\nER PFS$\nLA A0,A2\nSHOW\n"
        locate = "LA,U A0,ENTRY\nER PFWL$\nSA A1,ENTRY+10\nLA A0,A1\nSHOW\n"
        insert = "LNA,U A0,ENTRY\nLA,U A1,10\nER PFI$\nLA A0,A2\nSHOW\n"
        delete = "LA A0,OTHER\nSA A0,ENTRY+2\nLA,U A0,ENTRY\nER PFD$\n"
        entry = fieldata("F", 2) + fieldata("NEW", 2) + [0, 1 << 18] + fieldata("", 2) + [0, 1, 0,
                                                                                          0]
        text = [1 << 24] + fieldata("FRESH") + [0o77 << 30]
        self.assert_shows(
            [1, 9, io_status(0, 0o10, 3), 0, 0, 1],
            search + locate + io(8, 3, "TEXT", 9) + insert + search + delete + search,
            f"{PACKET}ENTRY: {octal(entry)}TEXT: {octal(text)}OTHER: 'B     '",
            options=["--file", "F=f,write"])
        self.assertEqual(self.ferrite("media", "extract", "f", "A", "NEW").stdout,
                         "A TEXT\nFRESH\n")


class ContingencyTest(Exec8Test):
    def test_an_error_end_gives_the_source_line(self):
        for line, cause in (("LA A0,0170000", "guard mode fault"), ("+0", "invalid instruction"),
                            ("ER ERR$", "ERR$"), ("ER ABORT$", "ABORT$"), ("ER EABT$", "EABT$"),
                            ("ER 0777", "unknown Executive Request 0777"), ("ER RSI$", "RSI$"),
                            ("SIOF 0", "privileged"), ("ER PRINT$", "PRINT$ was given")):
            errors = self.run_source("LA A0,(PF 1,9,0170000)\n" + line, status=1).stderr
            self.assertIn(cause, errors)
            self.assertRegex(errors, r"test\.asm:6: ")
            self.assertIn(line, errors)

    def test_handlers_get_each_type(self):
        self.assert_shows([0o01, 0o02, 0o05, 0o03, 0o040312, 0o030012, 0o07], """
            LA A0,(PF 01777,0,CATCH)
            ER IALL$
            +0
            LA A0,0170000
            DI A6,(0)
            LA A6,(0377700000000)
            FM A6,A6
            ER 0777
            ER ERR$
            ER ABORT$
        """, HANDLER)

    def test_only_chosen_types_and_cancelling(self):
        register = "LA A0,(PF 2,0,CATCH)\nER IALL$\n"
        self.assertIn("invalid", self.run_source(register + "+0", HANDLER, status=1).stderr)
        self.run_source(register + "LA,U A0,0\nER IALL$\nLA A0,0170000", HANDLER, status=1)

    def test_a_fault_within_the_handler_ends_the_program(self):
        errors = self.run_source("LA A0,(PF 3,0,BAD)\nER IALL$\n+0", "BAD: RES 2\nLA A0,0170000",
                                 status=1).stderr
        self.assertRegex(errors, "(?s)guard mode fault.*earlier.*invalid instruction")

    def test_arithmetic_faults_are_silent_unless_asked_for(self):
        divide = "LA,U A6,5\nDI A6,(0)\nLA A0,A6\nSHOW\n"
        self.assert_shows([0, 0], divide + "LA A0,(PF 4,0,CATCH)\nER IALL$\n" + divide, HANDLER)

    def test_crtn(self):
        self.assert_shows([7], "LA A0,(PF 1,0,BACK)\nER IALL$\n+0\nER ERR$\nON: LA,U A0,7\nSHOW",
                          "BACK: RES 2\nLA,U A0,ON\nSA,H2 A0,BACK\nER CRTN$")


class ActivityTest(Exec8Test):
    def test_the_last_activity_ends_the_program(self):
        self.assert_shows([1, 5, 2], """
            LA,U A9,5
            LA,U A0,LATE
            ER FORK$
            LA,U A0,SOON
            ER FORK$
            LA,U A9,6
            LA,U A0,1
            SHOW
            ER EXIT$
            LATE: LA,U A1,20000
            ER TWAIT$
            LA,U A0,2
            SHOW
            ER EXIT$
            SOON: LA A0,A9
            SHOW
        """)

    def test_await(self):
        self.assert_shows([1, 2], """
            LA A0,(PF 3,0,OTHER)
            ER FORK$
            LA,U A0,1*/3
            ER AWAIT$
            LA,U A0,2
            SHOW
            ER EXIT$
            OTHER: LA,U A1,100
            ER TWAIT$
            LA,U A0,1
            SHOW
        """)

    def test_names_and_activation(self):
        self.assert_shows([1, 2], """
            LA,U A0,7
            ER NAME$
            LA A9,A0
            LA,U A0,OTHER
            ER FORK$
            ER DACT$
            LA,U A0,2
            SHOW
            ER EXIT$
            OTHER: LA,U A0,1
            SHOW
            LA A0,A9
            ER ACT$
        """)

    def test_a_lock_holds_across_turns_and_runs_repeat(self):
        code = """
            LA A0,(PF 1,0,WORK)
            ER FORK$
            LA A0,(PF 2,0,WORK)
            ER FORK$
            LA,U A0,6
            ER AWAIT$
            LA A0,COUNT
            SHOW
            ER EXIT$
            WORK: LA,U A9,49999
            MORE: TS LOCK
            LA A1,COUNT
            AA,U A1,1
            SA A1,COUNT
            SZ,S1 LOCK
            JGD A9,MORE
        """
        for engine in ("interpret", "auto"):
            self.assert_shows([100000], code, "LOCK: +0\nCOUNT: +0",
                              options=["--engine", engine, "--report", engine])
        self.assertEqual(self.read_json("interpret")["state_hash"],
                         self.read_json("auto")["state_hash"])

    def test_a_busy_wait_lets_others_run(self):
        self.run_source("LA,U A0,SET\nER FORK$\nTNZ FLAG\nJ $-1\nER EXIT$\nSET: SNZ,H2 FLAG",
                        "FLAG: +0")

    def test_waiting_for_the_operator_does_not_hold_the_program(self):
        self.run_source("LA,U A0,$+3\nER FORK$\nER EXIT$\nER II$\nER ERR$")

    def test_waiting_for_ever_is_an_error(self):
        self.assertIn("every activity", self.run_source("ER DACT$", status=1).stderr)
        self.assertIn("test and set", self.run_source("TS L\nTS L", "L: +0", status=1).stderr)
        self.assertIn("64 activities",
                      self.run_source("LA,U A0,$\nER FORK$\nJ $-1", status=1).stderr)


class InformationTest(Exec8Test):
    def test_the_state_at_the_start(self):
        code = ("LA A0,A4\nSHOW\nER OPT$\nSHOW\n"
                "LA,U A0,LINE\nLA A1,(1,030)\nER PCT$\nLA,S2 A0,LINE\nSHOW")
        self.assert_shows([4, 0, 4], code, LINE)
        self.assert_shows([6, 1 << 24, 6], code, LINE, options=["--batch-run", "--call", "@XQT,B"])

    def test_the_forms_of_the_date_agree(self):
        code = ("LA,U A1,2500\nER TWAIT$\nER TDATE$\nSHOW\nER TIME$\nSHOW\n"
                "ER DATE$\nSHOW\nLA A0,A1\nSHOW\nER CPU$\nSHOW")
        packed, milliseconds, date, time, used = (int(line, 8)
                                                  for line in self.run_source(code).stdout.split())
        month, day, year = packed >> 30, packed >> 24 & 63, packed >> 18 & 63
        seconds = packed & 0o777777
        self.assertEqual([date], fieldata(f"{month:02}{day:02}{(1964 + year) % 100:02}"))
        self.assertEqual([time],
                         fieldata(f"{seconds // 3600:02}{seconds // 60 % 60:02}{seconds % 60:02}"))
        self.assertEqual((milliseconds // 1000, milliseconds % 1000), (seconds, 500))
        self.assertLess(used, 10)

    def test_the_condition_word_and_quarter_words(self):
        self.assert_shows([0o4567, 0o123], """
            LA A0,(01234567)
            ER SETC$
            ER COND$
            SHOW
            LA A0,(0400001)
            ER PSR$
            LA,7 A0,(0123456701234)
            SHOW
        """)

    def test_a_bank_grows_and_shrinks(self):
        limits = "LA A0,(0400001,5)\nER BANK$\nSSL A0,18\nSHOW\n"
        result = self.assert_shows(
            [halves(4, 5), 0o120777, 0, 0o100777],
            "LA A0,(0400000,0)\nER BANK$\nSHOW\nLA,U A0,0120000\nER MCORE$\n" + limits
            + "LA A0,0120777\nSHOW\nLA A0,(5,0100000)\nER LCORE$\n" + limits + "LA A0,0101000",
            status=1)
        self.assertIn("address 0101000", result.stderr)


class SoftwareInstructionTest(Exec8Test):
    """Table C-2 of the manual."""

    def test_quarters_and_binary(self):
        def quarters(*values):
            return sum(value << 27 - 9 * i for i, value in enumerate(values))

        cases = [
            ("QB", [quarters(0x112, 0x134, 0x56, 0x178)], [0x12345678]),
            ("QB", [quarters(0x80, 0, 0, 1)], [0xF80000001]),
            ("BQ", [0xF92345678], [quarters(0x92, 0x34, 0x56, 0x78)]),
            ("QBH", [quarters(0x112, 0x134, 0x96, 0x178)], [halves(0x1234, 0x39678)]),
            ("BHQ", [halves(0x31234, 0x39678)], [quarters(0x12, 0x34, 0x96, 0x78)]),
            ("QDB", [quarters(0x181, 2, 3, 0x44), quarters(5, 6, 7, 0x108)],
             [0xFF8102034, 0x405060708]),
            ("DBQ", [0xFF8102034, 0x405060708], [quarters(0x81, 2, 3, 0x44), quarters(5, 6, 7, 8)])]
        code = "".join(
            "".join(f"LA A{6 + i},(0{word:o})\n" for i, word in enumerate(before)) + f"{name} A6\n"
            + "".join(f"LA A0,A{6 + i}\nSHOW\n" for i in range(len(before)))
            for name, before, _ in cases)
        self.assert_shows([word for _, _, after in cases for word in after], code)

    def strings(self, length, *addresses):
        """Strings of 9-bit bytes, addressed by X1 and on."""
        code = "".join(f"LX,U X{1 + i},{address}\nLR R{6 + i},(0400002000000)\n"
                       for i, address in enumerate(addresses))
        return code + f"LR R5,({length}*/27)\n"

    def test_packing_and_unpacking(self):
        self.assert_shows(
            [0x01 << 27 | 0x23 << 18 | 0x4B << 9, 0o061062063264],
            self.strings(4, "ZONED", "OUT") + "BPD A0,0,*X1\nLA A0,OUT\nSHOW\n"
            + self.strings(4, "OUT", "OUT+1") + "PDB A0,0,*X1\nLA A0,OUT+1\nSHOW\n",
            "ZONED: +0061062063264\nOUT: +0\n+0")

    def test_translate_and_test(self):
        show = "LA,U A6,7\nBTT A6,0,*X1\nLA A0,R5\nSSL A0,27\nSHOW\nLA A0,R6\nSHOW\n"
        self.assert_shows([2, 0o400002000004, 0, 0o400002000004],
                          self.strings(4, "TEXT", 0, "TABLE") + show
                          + self.strings(2, "TEXT", 0, "TABLE") + show,
                          "TEXT: +0000002001000\nTABLE: +0007001007000")

    def test_a_string_outside_the_banks(self):
        errors = self.run_source(self.strings(4, "0170000", "0170000") + "BPD A0,0,*X1",
                                 status=1).stderr
        self.assertIn("address 0170000", errors)
