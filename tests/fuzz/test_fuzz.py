"""A short seeded run of every target, which finds most under the sanitizers.

FERRITE_RANDOM_SEED and FERRITE_RANDOM_INPUTS give other inputs, or more.
"""

import os
import random
import re
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

import history_fields
import run
import seeds
from inputs import ROOT, seed
from support import FERRITE, free_port

BUILD = Path(FERRITE).parent
SEED = os.environ.get("FERRITE_RANDOM_SEED", "1")
INPUTS = os.environ.get("FERRITE_RANDOM_INPUTS", "150")
ONCE_FAILED = [b"supervisor/has_ended", b"clock/slice_end"]

# What reaches the host by a name, or starts a process.
DOORS = re.compile(r"""(__)?(f?open(at|dir)?|freopen|creat|mkdir(at)?|mk(o?stemp|dtemp|fifo|nod)
    |remove|rmdir|(un|sym)?link(at)?|rename(at2?)?|truncate|chmod|chdir|glob|socket(pair)?
    |getaddrinfo|mg_start2?|system|popen|fork|exec[lv]p?e?|posix_spawnp?)(64)?(_2)?""", re.VERBOSE)


class FuzzTest(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.top = Path(tempfile.mkdtemp(prefix="ferrite-test-"))
        cls.addClassCleanup(shutil.rmtree, cls.top)
        run.make_stock(FERRITE, cls.top / "stock")

    def mutate(self, target, count, *files, **environment):
        folder = self.top / target
        paths = run.prepare(FERRITE, target, self.top / "stock", folder)
        result = subprocess.run([BUILD / "tests/fuzz/fuzz", SEED, count, *(files or paths)],
                                env={**run.environment(target, folder), **environment},
                                capture_output=True, text=True, errors="replace")
        if result.returncode and (folder / "input").exists():
            result.stderr += f"\nThe input is {shutil.copy(folder / 'input', BUILD / target)}"
        self.assertEqual(result.returncode, 0, result.stderr)
        return result

    def test_mutations(self):
        for target in seeds.TARGETS:
            with self.subTest(target):
                self.mutate(target, INPUTS)

    def test_extreme_fields_of_snapshots(self):
        paths = run.prepare(FERRITE, "history", self.top / "stock", self.top / "history")
        snapshots = [path.read_bytes() for path in paths if path.read_bytes()[0] % 4 == 0]
        changes = list(history_fields.changes(sorted(snapshots, key=len)))
        chosen = random.Random(SEED).sample(changes, min(len(changes), int(INPUTS) // 2))
        chosen += [change for change in changes if any(name in change[1] for name in ONCE_FAILED)]
        files = [self.top / f"field-{number}" for number in range(len(chosen))]
        for path, change in zip(files, chosen):
            path.write_bytes(history_fields.changed(*change))
        self.mutate("history", "0", *files)

    def test_an_input_stays_in_its_sandbox(self):
        script = (f"savecore inside 0 F\nloadcore inside\nsavecore {self.top}/outside 0 F\n"
                  f"savecore ../../outside 0 F\ncnslport 127.0.0.1:{free_port()}\n")
        (self.top / "script").write_bytes(seed(1, "", script))
        said = self.mutate("console", "0", self.top / "script", FERRITE_FUZZ_SHOW="1").stderr
        self.assertNotIn("inside:", said)
        self.assertEqual(said.count("outside: Permission denied"), 2, said)
        self.assertIn("cannot listen", said)
        self.assertFalse((self.top / "outside").exists())

    def test_the_sandbox_guards_every_door(self):
        symbols = subprocess.check_output(["nm", "-uP", FERRITE], text=True)
        used = set(filter(DOORS.fullmatch, re.findall(r"(?m)^\w+", symbols)))
        sandbox = (ROOT / "tests/fuzz/sandbox.c").read_text()
        guarded = re.findall(r"(?m)^WRAP\([^,]*, (\w+)", sandbox)
        self.assertIn("unlink", used)
        self.assertLessEqual(used, set(guarded))
