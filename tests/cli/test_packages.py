"""Installs outside the checkout, from the package and from a clone, and uses what was installed."""

import os
import re
import shlex
import shutil
import subprocess
from pathlib import Path

from support import FERRITE, ROOT, TIME_LIMIT, FerriteTest

BUILD = Path(FERRITE).parent
MAILBOX_SAYS = "The System/360 sent 12, and the System/370 made it 144.\n"

# Stands before the compiler, and spares the clone from compiling again what the checkout has.
REUSE_OBJECTS = """#!/bin/sh
for word; do
    [ "$last" != -o ] || object=$word
    last=$word
done
cmp -s "$last" "$CHECKOUT/${last#*/clone/}" && cp "$OBJECTS/$object" "$object" || exec "$@"
"""


class PackageTest(FerriteTest):
    def setUp(self):
        super().setUp()
        cache = BUILD / "CMakeCache.txt"
        if not cache.exists() or re.search("FERRITE_(SANITIZE|FUZZ):BOOL=ON", cache.read_text()):
            self.skipTest("needs a plain build folder")

    def need(self, *programs):
        for program in programs:
            if not shutil.which(program):
                self.skipTest(f"needs {program}")

    def call(self, *command, **variables):
        inherited = {name: value for name, value in os.environ.items()
                     if not name.startswith(("MAKE", "MFLAGS", "FERRITE", "BUILD", "CMAKE_OPT"))}
        result = subprocess.run(command, cwd=self.folder, env={**inherited, **variables}, text=True,
                                capture_output=True, timeout=4 * TIME_LIMIT)
        self.assertEqual(result.returncode, 0, result.stdout + result.stderr)
        return result.stdout

    def check_main_job(self, prefix):
        program, examples = prefix / "bin/ferrite", prefix / "share/ferrite/examples"
        self.assertEqual(self.call(program, "run", examples / "hello.asm"), "Hello, world!\n")
        self.call(program, "asm", examples / "demo.asm", "-o", "demo.ipl")
        self.assertIn("3141 5926", self.call(program, "ipl", "demo.ipl", "--batch"))
        self.assertTrue(os.access(examples / "bos360/run", os.X_OK))

    def check_library(self, prefix):
        example = prefix / "share/ferrite/examples/embed"
        library = next(prefix.rglob("libferrite.a"))
        flags = self.call("pkg-config", "--cflags", "--libs", "ferrite",
                          PKG_CONFIG_PATH=str(library.parent / "pkgconfig"))
        self.call("cc", "-Wall", "-Wextra", "-Werror", example / "mailbox.c", *shlex.split(flags))
        self.assertEqual(self.call("./a.out"), MAILBOX_SAYS)

        self.call("cmake", "-S", example, "-B", "embed", f"-DCMAKE_PREFIX_PATH={prefix}")
        self.call("cmake", "--build", "embed")
        self.assertEqual(self.call("embed/mailbox"), MAILBOX_SAYS)

        visible = re.findall(r"(?m)^\w+ \w (\S+)$", self.call("nm", "-g", library))
        declared = re.findall(r"\b(ferrite_\w+)\(", (prefix / "include/ferrite.h").read_text())
        self.assertEqual(set(visible), set(declared))

    def check_manual(self, prefix):
        page = (prefix / "share/man/man1/ferrite.1").read_text().replace("\\-", "-")
        for command in ("run", "ipl", "boot", "console", "asm", "dis", "media new", "media list"):
            self.assertIn(f".SS ferrite {command} ", page)
            for option in re.findall(r"--[a-z-]+", self.ferrite(*command.split(), "-h").stdout):
                if option != "--help":
                    self.assertIn(option, page)

    def test_the_debian_package(self):
        self.need("cpack", "dpkg-deb", "dpkg-shlibdeps", "file")
        self.call("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", ".")
        package = next(self.folder.glob("ferrite_*.deb"))
        self.assertIn("libtelnet", self.call("dpkg-deb", "--field", package, "Depends"))
        self.call("dpkg-deb", "--extract", package, "root")
        self.check_main_job(self.folder / "root/usr")
        self.check_library(self.folder / "root/usr")
        self.check_manual(self.folder / "root/usr")

    def test_make_install_in_a_clone(self):
        self.need("git", "make")
        # The checkout as it stands, committed or not.
        git = ("git", "--git-dir=origin.git", f"--work-tree={ROOT}", "-c", "user.name=test",
               "-c", "user.email=test@localhost", "-c", "commit.gpgsign=false")
        self.call("git", "init", "--bare", "origin.git")
        self.call(*git, "add", "--all")
        self.call(*git, "commit", "-m", "All")
        self.call("git", "clone", (self.folder / "origin.git").as_uri(), "clone")
        launcher = self.folder / self.write("reuse-objects", REUSE_OBJECTS)
        launcher.chmod(0o755)
        prefix = self.folder / "a prefix"
        self.call("make", "-C", "clone", "install", f"PREFIX={prefix}", CHECKOUT=str(ROOT),
                  OBJECTS=str(BUILD), CMAKE_C_COMPILER_LAUNCHER=str(launcher))
        shutil.rmtree(self.folder / "clone")
        self.check_main_job(prefix)
        self.check_manual(prefix)
        self.assertTrue((prefix / "share/bash-completion/completions/ferrite").is_file())

    def test_completion(self):
        def complete(line):
            script = ('. "$0"; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); '
                      '_ferrite "$1" "${@: -1}" "${@: -2:1}"; echo "${COMPREPLY[*]}"')
            return self.call("bash", "-c", script, ROOT / "packaging/completion.bash", FERRITE,
                             *line.split(" ")).strip()

        for line, offered in {"bo": "boot", "media c": "check convert", "ipl x --lim":
                              "--limit-instructions", "media new --vol": "--volser",
                              "run --clock ": "host virtual", "asm --format = i": "ipl image",
                              "dis --machine s360": "s360 s360-1964", "run --script ": "",
                              "run hel": ""}.items():
            self.assertEqual(complete(line), offered, line)
