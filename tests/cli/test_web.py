"""The server of --web, by plain HTTP. tests/web/ works the page in a browser."""

import http.client
import json
import re
import socket
import struct
import subprocess
import time
from urllib.parse import quote, urlsplit

from console_programs import COPIER, SPINNER
from support import FERRITE, ROOT, TIME_LIMIT, FerriteTest, commands, connect, free_port

AVERAGE = (ROOT / "examples" / "average.asm").read_text()


class WebTest(FerriteTest):
    def serve(self, *arguments, stdin=subprocess.DEVNULL):
        (self.folder / "scratch").mkdir(exist_ok=True)
        self.process = subprocess.Popen(
            [FERRITE, *arguments], cwd=self.folder, stdin=stdin, stdout=subprocess.DEVNULL,
            stderr=subprocess.PIPE, text=True, env={"TMPDIR": str(self.folder / "scratch")})
        self.addCleanup(self.stop, self.process)
        self.address = urlsplit(re.search(r"http://\S+", self.process.stderr.readline())[0])

    def stop(self, process):
        process.terminate()
        messages = process.communicate(timeout=TIME_LIMIT)[1]
        self.assertNotRegex(messages, "Sanitizer|runtime error")

    def fetch(self, path, body=None, headers=None, method=None):
        connection = http.client.HTTPConnection(self.address.netloc, timeout=TIME_LIMIT)
        connection.request(method or ("GET" if body is None else "POST"),
                           path if path.startswith("/") else self.address.path + path,
                           body, headers or {})
        response = connection.getresponse()
        response.body = response.read()
        connection.close()
        return response

    def ask(self, route, **request):
        return json.loads(self.fetch(route, json.dumps(request)).body)

    def upload(self, device, name, contents):
        route = f"upload?device={device}&name={quote(name, safe='')}"
        return json.loads(self.fetch(route, contents).body)

    def view_when(self, condition, **wishes):
        deadline = time.monotonic() + TIME_LIMIT
        while not condition(view := self.ask("view", **wishes)):
            self.assertLess(time.monotonic(), deadline, view)
            time.sleep(0.01)
        return view

    def quit(self):
        self.assertEqual(self.ask("command", words=["quit"]), {})
        self.assertEqual(self.process.wait(TIME_LIMIT), 0)


class Listening(WebTest):
    def test_it_is_on_loopback_with_a_new_token_each_time(self):
        self.serve("console", "--web")
        first = self.address
        self.assertRegex(first.geturl(), r"^http://127\.0\.0\.1:\d+/[0-9a-f]{32}/$")
        with self.assertRaises(ConnectionRefusedError):
            socket.create_connection(("127.0.0.2", first.port))
        self.serve("console", "--web")
        self.assertNotEqual(self.address.path, first.path)

    def test_a_port_or_a_host_can_be_given_and_an_operand_is_neither(self):
        deck, port = self.assemble(SPINNER), free_port()
        self.serve("ipl", "--speed", "1K", "--web", str(port), deck)
        self.assertEqual(self.address.port, port)
        self.assertIn("in use", self.ferrite("console", f"--web={port}", status=2).stderr)
        self.serve("ipl", "--speed", "1K", "--web", deck)
        self.assertIn("machine", self.ask("view"))
        self.serve("console", "--web", "127.0.0.2:0")
        self.assertEqual((self.address.hostname, self.fetch("").status), ("127.0.0.2", 200))
        self.assertIn("65535", self.ferrite("console", "--web", "70000", status=2).stderr)

    def test_a_batch_run_still_ends_by_itself(self):
        result = self.ferrite("run", self.write("a.asm", AVERAGE), "--web", "--batch", stdin="4 8")
        self.assertRegex(result.stdout, r"mean +6\n$")

    def test_the_page_names_no_other_site(self):
        self.serve("console", "--web")
        for file in (ROOT / "src" / "web" / "page").iterdir():
            response = self.fetch(file.name)
            self.assertEqual(response.body, file.read_bytes())
            self.assertIn("default-src 'self'", response.getheader("Content-Security-Policy"))
            self.assertNotRegex(response.body, rb"https?://(?!www\.w3\.org/2000/svg)|innerHTML")


class Refusals(WebTest):
    def setUp(self):
        super().setUp()
        self.serve("console", "--web", *commands("attach c 3505 *", "attach e 1403 paper"))

    def test_without_the_token(self):
        token = self.address.path.strip("/")
        wrong = token[:-1] + ("0" if token[-1] != "0" else "1")
        for path in ("/", "/app.js", f"/{wrong}/", f"/{token[:-1]}/", f"/{token}0/", f"/?{token}"):
            self.assertEqual(self.fetch(path).status, 403, path)
            self.assertEqual(self.fetch(path + "view", "{}").status, 403, path)

    def test_with_a_foreign_host_or_origin(self):
        port = self.address.port
        for name, values in {
            "Host": [f"evil.test:{port}", "127.0.0.1", "127.0.0.1:1", f"localhost.evil:{port}"],
            "Origin": ["null", "http://evil", f"https://127.0.0.1:{port}", "http://127.0.0.1:1"],
        }.items():
            for value in values:
                self.assertEqual(self.fetch("", headers={name: value}).status, 403, value)
                self.assertEqual(self.fetch("view", "{}", {name: value}).status, 403, value)
        own = {"Host": f"localhost:{port}", "Origin": f"http://localhost:{port}"}
        self.assertEqual(self.fetch("view", "{}", own).status, 200)

    def test_no_host_file_is_reached(self):
        self.write("secret", "SECRET\n")
        for path in ("secret", "../secret", "..%2Fsecret", "./secret"):
            self.assertIn(self.fetch(path).status, (403, 404))
        for method in ("PUT", "DELETE", "OPTIONS"):
            self.assertEqual(self.fetch("secret", "", method=method).status, 405)
        for line in ("devinit c secret", "loadcore secret", "savecore secret 0 1", "script secret",
                     "attach d 3525 secret", "snapshot secret", "restore secret", "hao tgt x",
                     "direct out secret", "cnslport 1", "diag8cmd enable", "sf+ 150"):
            self.assertIn("may not", self.ask("command", words=line.split())["error"])
            self.assertIn("may not", self.ask("command", words=[line])["error"])
        self.assertIn("error", self.ask("attach", device="d", type="3525 secret"))
        self.assertIn("no reader or tape", self.upload("e", "secret", b"")["error"])
        self.assertEqual(self.upload("c", "../../secret", b"MINE\n"), {})
        self.assertEqual(self.read("secret"), "SECRET\n")
        self.quit()
        self.assertEqual(list((self.folder / "scratch").iterdir()), [])

    def test_sizes_are_limited(self):
        for route, megabytes in (("command", 4), ("upload?device=c", 256)):
            response = self.fetch(route, b"", {"Content-Length": (megabytes << 20) + 1})
            self.assertEqual(response.status, 413)
            self.assertIn(f"at most {megabytes} MB", response.body.decode())
        self.assertEqual(self.fetch("view", b"0\r\n\r\n", {"Transfer-Encoding": "chunked"}).status,
                         411)
        self.assertIn("too much", self.ask("show", name="m0:FFFFF")["error"])

    def test_malformed_messages(self):
        for body in (b"", b"[]", b"{", b'{"a": "\xff"}', b'{"a": "\\u0000"}', b"[" * 100000):
            self.assertEqual(self.fetch("view", body).status, 400)
        keys = ("words device name type index text version run papers panel screen card debugging "
                "motion where remove breaks").split()
        for value in (None, -1, 2**62, "", "c", [], [1], {"device": "c", "index": 2**62}):
            for route in "view show command reload attach save input run trap move".split():
                self.ask(route, **dict.fromkeys(keys, value))
        self.assertEqual(self.ask("view")["machine"]["activity"], "stopped")

    def test_a_bad_deck_is_named_with_its_line(self):
        self.assertRegex(self.upload("c", "long.txt", b"A\n" + b"B" * 81)["error"], r"^long\.txt:2")
        self.assertEqual(list((self.folder / "scratch").iterdir()), [])


class Machines(WebTest):
    def test_looking_changes_nothing(self):
        for machine, source in (("s370", self.assemble(SPINNER)), ("u1100", "spin.tape")):
            self.ferrite("asm", "--machine", "u1100", "--format", "ipl", "-o", "spin.tape",
                         self.write("spin.asm", "GO AA,U A1,1\n J GO\n END GO\n"))
            run = ["ipl", source, "--machine", machine, "--clock", "virtual", "--report", "report"]
            self.serve(*run, "--web", "--speed", "2M")
            self.view_when(lambda view: view["machine"]["instructions"] > 300000,
                           panel={}, card={"device": "c"}, debugging={})
            self.quit()
            seen = self.read_json("report")
            self.ferrite(*run, "--batch", "--limit-instructions", seen["instructions"], status=3)
            self.assertEqual(self.read_json("report")["state_hash"], seen["state_hash"])

    def test_stalled_clients_do_not_stall_the_machine(self):
        self.serve("ipl", self.assemble(SPINNER), "--web", "--speed", "1M")
        start = f"POST {self.address.path}view HTTP/1.1\r\nHost: {self.address.netloc}\r\n"
        for rest in ("", "Content-Length: 9\r\n\r\n{", "Content-Length: 2\r\n\r\n{}"):
            client = connect(self.address.port)
            self.addCleanup(client.close)
            client.sendall((start + rest).encode())
        before = self.ask("view")["machine"]["instructions"]
        self.view_when(lambda view: view["machine"]["instructions"] > before + 100000)
        self.quit()

    def test_an_uploaded_tape_is_loaded_and_is_in_the_journal(self):
        deck = self.read_bytes(self.assemble(COPIER))
        tape = b"".join(struct.pack("<HHH", 80, 80 if start else 0, 0xA0) + deck[start:start + 80]
                        for start in range(0, len(deck), 80))  # AWS, a card to a block
        self.serve("console", "--web", "--record", "journal", "--report", "first")
        for device, kind in (("180", "3420"), ("c", "3505"), ("d", "3525"), ("e", "1403")):
            self.assertEqual(self.ask("attach", device=device, type=kind), {})
        self.assertEqual(self.upload("180", "copier.aws", tape), {})
        self.assertEqual(self.upload("c", "cards", "ONE\r\nTWO¢".encode("utf-16")), {})
        self.assertEqual(self.ask("command", words=["ipl", "180"]), {})
        view = self.view_when(lambda view: view["machine"]["activity"] == "disabled wait",
                              card={"device": "d"})
        self.assertEqual(view["papers"]["00E"]["text"], "ONE\nTWO¢\n")
        self.assertEqual(view["card"]["codes"][:3], list("TWO".encode("cp037")))
        self.quit()
        self.ferrite("console", "--batch", "--replay", "journal", "--report", "second")
        self.assertEqual(self.read_json("second")["state_hash"],
                         self.read_json("first")["state_hash"])


class Programs(WebTest):
    def output(self, run=1):
        view = self.view_when(lambda view: view["run"] == run and view["program"]["outcome"])
        return view["papers"]["program"]["text"]

    def test_the_page_types_for_a_program_that_has_no_input(self):
        self.serve("run", self.write("a.asm", AVERAGE), "--web")
        self.view_when(lambda view: view["program"]["reading"])
        self.ask("input", text="10 20")
        self.ask("input", end=True)
        self.assertRegex(self.output(), r"mean +15\n$")

    def test_each_run_gets_the_input_again_and_the_file_keeps_its_line_ends(self):
        self.write("a.asm", AVERAGE.replace("\n", "\r\n"))
        with (self.folder / self.write("data", "10 20\n")).open() as data:
            self.serve("run", "a.asm", "--web", stdin=data)
        self.assertRegex(self.output(), r"sum +30")
        source, = self.ask("sources")["sources"]
        self.assertEqual(source["text"], AVERAGE)
        changed = AVERAGE.replace("AR    5,2", "SR    5,2")
        self.assertEqual(self.ask("save", **{**source, "text": changed}), {})
        self.assertEqual(self.read("a.asm"), changed.replace("\n", "\r\n"))
        self.ask("run")
        self.assertRegex(self.output(run=2), r"sum +-30")
        self.assertIn("changed elsewhere", self.ask("save", **source)["error"])

    def test_edited_source_can_name_no_other_file(self):
        self.write("work/secret", "CLASSIFIED DS X,?\n")
        self.write("work/notes.txt", "CLASSIFIED DS X,?\n")
        self.write("work/regs.cpy", "R1 EQU 1\n")
        self.write("work/a.asm", " COPY secret\n COPY notes\n COPY ../a\n COPY regs\n END\n")
        self.serve("run", "work/a.asm", "--web")
        self.assertNotIn("machine", self.ask("view"))
        places = {(each["file"], each["line"]) for each in self.ask("diagnostics")["diagnostics"]}
        self.assertEqual(places, {("work/a.asm", line) for line in (1, 2, 3)})
        self.assertIn("no such source", self.ask("save", index=1, text="")["error"])

    def test_an_1100_program_goes_back_and_is_run_again_held(self):
        self.write("a.asm", "GO LA,U A1,5\n AA,U A1,1\n ER EXIT$\n END GO\n")
        self.serve("run", "a.asm", "--machine", "u1100", "--web")
        self.view_when(lambda view: view["program"]["outcome"])
        for line in (3, 2):
            self.assertEqual(self.ask("move", motion="back-line"), {})
            self.assertEqual(self.ask("view", debugging={})["debugging"]["line"]["number"], line)
        self.ask("run", held=True, breaks=[{"where": "a.asm:3"}])
        self.view_when(lambda view: view["run"] == 2)
        self.ask("move", motion="run")
        view = self.view_when(lambda view: view["debugging"]["line"]["number"] == 3, debugging={})
        self.assertIn(["a1", "000000000006"], view["debugging"]["registers"][0]["values"])
