"""Configuration files, and the commands that change a machine's devices."""

import datetime
import socket

from console_programs import COPIER, writer
from support import FerriteTest, commands, free_port


class ConfigTest(FerriteTest):
    def boot(self, text, *lines, options=(), **keywords):
        return self.ferrite("boot", self.write("m.cnf", text), "--batch", *options,
                            *commands(*lines), **keywords)

    def devices(self, text, **keywords):
        lines = self.boot(text, "devlist", **keywords).stdout.splitlines()
        return [" ".join(line.split()[:2]) for line in lines]

    def test_a_hercules_file_boots(self):
        deck = self.assemble(writer(("009", "HI\n")))
        result = self.boot(f"""
            # A remark
            * Another
            archmode s/370     # and another
            MainSize 16
            NUMCPU 1
            CNSLPORT 127.0.0.1:{free_port()}
            0:000c 3505 {deck} EBCDIC EOF
            0009 3215 noprompt
            """, options=["--ipl", "00c"])
        self.assertEqual(result.stdout, "HI\n")
        self.assertNotIn("warning", result.stderr)

    def test_what_has_no_meaning_gets_one_warning_each(self):
        result = self.boot('PANRATE FAST\nPANTITLE "a b"\nNUMCPU 9\n0200.8 2703 lport=1\n'
                           "MAINSIZE 32\n009 1052\n", "show mFFFFFF:1")
        self.assertEqual([line.split()[:3] for line in result.stderr.splitlines()],
                         [["ferrite:", "warning:", f"m.cnf:{n}:"] for n in range(1, 6)])

    def test_what_is_wrong_gets_one_error_with_its_place(self):
        for statement, cause in [
                ("MAINSIZE lots", "lots"), ("MAINSIZE 99999999", "16M"), ("MAINSIZE 0", "8K"),
                ("MAINSIZE", "needs a value"), ("NUMCPU 1 2", "'2'"), ("ARCHMODE z/Arch", "z/Arch"),
                ("CPUSERIAL 1234567", "1234567"), ("SYSEPOCH 19", "19"), ("TZOFFSET 0099", "0099"),
                ("CODEPAGE klingon", "klingon"), ("CNSLPORT 99999", "99999"), ("00C", "no type"),
                ("00C 9999", "9999"), ("00G 3505", "00G"), ("183-180 3420 *", "183-180"),
                ("0-FFFF 3215", "more than"), ("009 1052", "m.cnf:2"), ("=== x", "==="),
                ("00C 3505 absent.txt", "absent.txt"), ('00C 3505 "open', "quote"),
                ("INCLUDE absent.cnf", "absent.cnf"), ("INCLUDE ./m.cnf", "includes itself")]:
            with self.subTest(statement):
                result = self.boot(f"OSTAILOR QUIET\n009 3215\n{statement}\n", status=2)
                self.assertRegex(result.stderr, r"^ferrite: m.cnf:3: .*\n$")
                self.assertIn(cause, result.stderr)

    def test_a_mistake_spares_the_last_runs_output(self):
        self.write("prt.txt", "KEEP\n")
        self.boot("00E 1403 prt.txt\nMAINSIZE lots\n", status=2)
        self.boot("00E 1403 prt.txt\n00C 3505 absent.txt\n", status=2)
        self.assertEqual(self.read("prt.txt"), "KEEP\n")

    def test_files_that_are_not_configurations(self):
        self.assertIn("absent.cnf", self.ferrite("boot", "absent.cnf", status=2).stderr)
        self.assertIn("no statements", self.boot("").stderr)
        self.assertIn("configuration file?", self.boot("Dear reader\nGoodbye\n", status=2).stderr)
        self.assertIn("program.ipl", self.ferrite("boot", self.assemble(writer()), status=2).stderr)

    def test_ranges_and_lists(self):
        self.assertEqual(self.devices("10-11,1A,20.10 3215\n"),
                         [f"{address:04X} 3215" for address in (16, 17, 26, *range(32, 42))])

    def test_substitution_and_quotes(self):
        result = self.boot('DEFSYM OUT "my out"\nDEFSYM KIND 1403\n'
                           "00E-00F $(KIND) $(OUT).$(CUU) ${UNSET} $(UNSET)\n"
                           '010 1403 "${NAME} #1"\n${LINE:=011 1403 $$(OUT)}\n',
                           "attach 012 1403 $(OUT).012", env={"NAME": "a b"})
        self.assertEqual(result.stderr, "")
        self.assertEqual({path.name for path in self.folder.iterdir()} - {"m.cnf"},
                         {"my out.00E", "my out.00F", "a b #1", "$(OUT)", "my out.012"})

    def test_a_symbol_that_doubles_is_refused(self):
        self.assertIn("longer", self.boot("DEFSYM A x\n" + "DEFSYM A $(A)$(A)\n" * 64,
                                          status=2).stderr)

    def test_includes(self):
        self.write("conf/a.cnf", "009 3215\nINCLUDE b.cnf\nINCLUDE conf/c.cnf\n")
        self.write("conf/b.cnf", "00A 3215")
        self.write("conf/c.cnf", "00B 3215")
        self.assertEqual(self.devices("include conf/a.cnf\nIGNORE INCLUDE_ERRORS\nINCLUDE none\n"),
                         ["0009 3215", "000A 3215", "000B 3215"])
        self.write("conf/b.cnf", "INCLUDE m.cnf")
        self.assertIn("conf/b.cnf:1: m.cnf includes itself",
                      self.boot("INCLUDE conf/a.cnf", status=2).stderr)

    def test_files_as_people_save_them(self):
        for encoding in ("utf-8-sig", "utf-16", "cp1252"):
            text = "009\t3215 # caf\xe9\r\n\r\n01F 1052 \r\n\x1a".encode(encoding)
            self.assertEqual(self.devices(text), ["0009 3215", "001F 1052"])

    def test_options_override_the_file(self):
        self.boot("ARCHMODE S/360\n", "show c0", status=1)
        self.boot("ARCHMODE ESA/390\nMAINSIZE 2048\n", "show c0 mFFFF:1",
                  options=["--machine", "s370", "--storage", "64K"])
        self.boot("MAINSIZE 1\n", "show m100000:1", status=1)
        self.boot("MAINSIZE 1\n", "show m100000:1", options=["--storage", "2M"])

    def test_the_cpu_id(self):
        result = self.boot("CPUSERIAL 000611\nCPUMODEL 3033\nCPUVERID 12\n",
                           "set m400=B2020500 ia=400", "step", "show m500:6")
        self.assertEqual(result.stdout, "m500=120006113033\n")

    def test_the_clocks_offsets(self):
        def clock(text):
            result = self.boot(text, "set m400=B2050500 ia=400", "step", "show m500:8",
                               options=["--clock", "virtual"])
            microseconds = int(result.stdout.split("=")[1], 16) >> 12
            return datetime.datetime(1900, 1, 1) + datetime.timedelta(0, microseconds // 10 ** 6)

        now = clock("")
        self.assertEqual(clock("SYSEPOCH 1900 -28"), now.replace(year=now.year - 28))
        self.assertEqual(clock("YROFFSET +4"), now.replace(year=now.year + 4))
        self.assertEqual(clock("SYSEPOCH 1960"), now.replace(year=now.year - 60))
        self.assertEqual(clock("TZOFFSET -0530"), now - datetime.timedelta(hours=5, minutes=30))

    def test_the_code_page(self):
        self.assertIn("  [", self.boot("CODEPAGE 819/037\n", "r 400=BA").stdout)
        self.assertIn("  [", self.boot("CODEPAGE 819/500\n", "r 400=4A").stdout)

    def test_a_console_port_that_is_taken(self):
        with socket.create_server(("127.0.0.1", 0)) as holder:
            statement = f"CNSLPORT {holder.getsockname()[1]}\n"
            self.assertIn("m.cnf:1", self.boot(statement + "009 3215\n", status=2).stderr)
            self.assertIn("warning", self.boot(statement).stderr)

    def test_a_failed_ipl(self):
        self.write("empty.deck", "")
        for device in ("00C", "00D"):
            result = self.boot("00C 3505 empty.deck ebcdic eof\n", options=["--ipl", device],
                               status=1)
            self.assertRegex(result.stderr, rf"^ferrite: .*{device}.*\n$")

    def test_attach_devinit_and_detach(self):
        self.write("cards.txt", "FIRST\nSECOND\n")
        result = self.console(
            f"attach 00C 3505 {self.assemble(COPIER)} ebcdic", "attach 00E 1403 prt.txt",
            "attach 0C0 2703", "attach 00D 3525 pch.txt ascii", "iplc 00C",
            "devinit 00C cards.txt ascii eof",
            "expect SECOND", "wait", "detach 00C", "detach 00D", "devlist")
        self.assertRegex(result.stdout, r"^000E 1403 .*prt.txt.*\n$")
        self.assertEqual(self.read("prt.txt").split(), ["FIRST", "SECOND"])
        self.console("attach 00E 1403 a.txt", "attach 00E 1403 prt.txt", status=2)
        self.assertEqual(self.read("prt.txt").split(), ["FIRST", "SECOND"])
