"""What the tests of the command line share."""

import json
import os
import socket
import subprocess
import tempfile
import time
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
FERRITE = str(Path(os.environ.get("FERRITE", ROOT / "build" / "ferrite")).resolve())
ENGINES = ("interpret", "auto", "translate")
TIME_LIMIT = 60  # seconds; only a hung program reaches it


def guest(name):
    """Returns the path of a file in FERRITE_GUESTS, or skips the test."""
    folder = os.environ.get("FERRITE_GUESTS")
    if not folder or not (Path(folder) / name).is_file():
        raise unittest.SkipTest(f"needs {name} in FERRITE_GUESTS")
    return (Path(folder) / name).resolve()


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def connect(port):
    """Connects to a port on loopback, as soon as something listens there."""
    deadline = time.monotonic() + TIME_LIMIT
    while True:
        try:
            return socket.create_connection(("127.0.0.1", port), TIME_LIMIT)
        except ConnectionRefusedError:
            if time.monotonic() > deadline:
                raise
            time.sleep(0.01)


def commands(*lines):
    """Turns console commands into -e options."""
    return [word for line in lines for word in ("-e", line)]


class FerriteTest(unittest.TestCase):
    """Runs the program in `self.folder`, which is empty at the start of each test."""

    maxDiff = None

    def setUp(self):
        folder = tempfile.TemporaryDirectory(prefix="ferrite-test-")
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def write(self, name, contents):
        """Makes a file from text or bytes, and returns its name."""
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(contents.encode() if isinstance(contents, str) else contents)
        return name

    def read(self, name):
        return self.read_bytes(name).decode()

    def read_bytes(self, name):
        return (self.folder / name).read_bytes()

    def read_json(self, name):
        return json.loads(self.read(name))

    def ferrite(self, *arguments, status=0, stdin="", env=None):
        """Runs the program, checks its exit status, and returns it with its output as text."""
        result = subprocess.run(
            [FERRITE, *map(str, arguments)], cwd=self.folder, input=stdin.encode(),
            env={**os.environ, **(env or {})}, capture_output=True, timeout=TIME_LIMIT)
        result.stdout = result.stdout.decode(errors="replace")
        result.stderr = result.stderr.decode(errors="replace")
        self.assertEqual(result.returncode, status, result.stdout + result.stderr)
        return result

    def console(self, *lines, options=(), status=0):
        """Carries out console commands on a bare machine."""
        return self.ferrite("console", "--batch", *options, *commands(*lines), status=status)

    def assemble(self, source, name="program.ipl", form="ipl"):
        """Assembles source text, and returns the name of the result."""
        self.ferrite("asm", self.write(name + ".asm", source), "-o", name, "--format", form)
        return name

    def assert_sleeps(self, process):
        """Waits until a live process has gone a tenth of a second without being scheduled."""
        def activity():
            fields = Path(f"/proc/{process.pid}/status").read_text().splitlines()
            return [field for field in fields if field.startswith("State") or "ctxt" in field]

        deadline = time.monotonic() + TIME_LIMIT / 4
        while time.monotonic() < deadline and process.poll() is None:
            before = activity()
            time.sleep(0.1)
            if "sleeping" in before[0] and activity() == before:
                return
        self.fail("the program is busy" if process.poll() is None else "the program has ended")
