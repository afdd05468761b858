"""The script that installs packages, on a pretended system, and the test runner."""

import shutil
import subprocess
import sys

from support import ROOT, TIME_LIMIT, FerriteTest


class InstallTest(FerriteTest):
    def setUp(self):
        super().setUp()
        for name in ("sort", "paste", "env", "chmod", "dirname"):
            (self.folder / name).symlink_to(shutil.which(name))
        for name in ("cc", "pkg-config", "python3"):
            self.pretend(name, "")
        self.pretend("id", "echo 1000")

    def pretend(self, name, body):
        (self.folder / self.write(name, f"#!/bin/sh\n{body}\n")).chmod(0o755)

    def install(self, *groups, status=0):
        result = subprocess.run([ROOT / "scripts" / "install-packages", *groups], cwd=self.folder,
                                env={"PATH": str(self.folder)}, capture_output=True, text=True,
                                timeout=TIME_LIMIT)
        self.assertEqual(result.returncode, status, result.stderr)
        return result.stderr

    def test_debian_installs_only_what_is_missing(self):
        self.pretend("sudo", 'echo "$*" >>log; "$@"')
        self.pretend("apt-get", "echo >cmake; chmod +x cmake")
        self.assertIn("Installing missing packages: cmake\n", self.install("build"))
        self.assertRegex(self.read("log"), r"^apt-get update.*\n.*apt-get install -y .* cmake\n$")
        self.assertEqual(self.install("build"), "")

    def test_other_systems_are_told_what_to_install(self):
        self.pretend("pkg-config", '[ "$2" != libedit ]')
        self.assertIn(": cmake libedit-dev\n", self.install("build", status=1))

    def test_the_tests_can_do_without_hercules_but_the_benchmark_cannot(self):
        self.assertRegex(self.install("test"), "skipped without:.* hercules")
        self.assertIn("hercules", self.install("bench", status=1))


class RunnerTest(FerriteTest):
    def test_it_counts_cases_and_crashes(self):
        shutil.copy(ROOT / "tests" / "run.py", self.folder)
        self.write("cli/test_sample.py", """
import unittest
class Sample(unittest.TestCase):
    def test_passes(self): pass
    def test_skips(self): self.skipTest("")
    def test_fails_twice(self):
        for n in (1, 2):
            with self.subTest(n): self.fail()
""")
        self.write("unit/crash_test.c", "")
        self.write("build/tests/crash_test", "#!/bin/sh\necho 'ok 1 - first'\nexit 99\n")
        (self.folder / "build/tests/crash_test").chmod(0o755)
        result = subprocess.run([sys.executable, "run.py", "build"], cwd=self.folder,
                                capture_output=True, text=True, timeout=TIME_LIMIT)
        self.assertEqual((result.returncode, result.stdout.splitlines()[-1]),
                         (1, "2 passed, 2 failed, 1 skipped"))
