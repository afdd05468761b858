"""Runs a program on Hercules, the peer of the benchmarks and of the random tests."""

import os
import re
import shutil
import socket
import subprocess
import tempfile
import threading
import time
from collections.abc import Mapping, Sequence
from pathlib import Path

# Hercules would otherwise run its processor at a lower priority than other programs.
CONFIGURATION = """\
CPUSERIAL 000001
CPUMODEL 0145
MAINSIZE {megabytes}
NUMCPU {cpus}
ARCHMODE S/370
OSTAILOR QUIET
CPUPRIO 0
CNSLPORT 127.0.0.1:{port}
"""
# The messages are: a disabled wait; savecore refused, as the processor has yet to stop;
# storage saved; a host error.
AT_START = """\
hao tgt HHCCP011I|HHCPN102E
hao cmd savecore core.bin 0 {last:x}
hao tgt HHCPN170I|HHCCP018I
hao cmd quit
{commands}
"""


class HerculesError(Exception):
    """Hercules did not bring the program to its end."""


def version() -> str | None:
    """The version of the installed Hercules, if there is one."""
    if not shutil.which("hercules"):
        return None
    with tempfile.TemporaryDirectory() as folder:
        banner = subprocess.run(
            ["hercules", "-d", "-f", "absent.cnf"], cwd=folder, stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE, stderr=subprocess.STDOUT, timeout=30).stdout
    match = re.search(rb"Hercules [Vv]ersion (\S+)", banner)
    return match[1].decode() if match else "unknown"


def free_port() -> int:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return int(probe.getsockname()[1])


def session(folder: Path, megabytes: int, devices: str, commands: str,
            timeout: float = 120, cpus: int = 1) -> list[tuple[float, str]]:
    """Runs commands that end by quitting, and returns each line of the log with when it came."""
    (folder / "machine.cnf").write_text(
        CONFIGURATION.format(megabytes=megabytes, cpus=cpus, port=free_port()) + devices)
    (folder / "start.rc").write_text(commands)
    # Standard input stays open throughout, as Hercules needs.
    with subprocess.Popen(
            ["hercules", "-d", "-f", "machine.cnf"], cwd=folder, stdin=subprocess.PIPE,
            stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, errors="replace",
            env={**os.environ, "HERCULES_RC": "start.rc"}) as process:
        assert process.stdout
        watchdog = threading.Timer(timeout, process.kill)
        watchdog.start()
        try:
            return [(time.perf_counter(), line) for line in process.stdout]
        finally:
            watchdog.cancel()
            process.kill()


def failure(what: str, log: list[tuple[float, str]]) -> HerculesError:
    end = "".join(line for _, line in log[-25:])
    return HerculesError(f"Hercules {what}. Its log ends:\n{end}")


def time_between(log: list[tuple[float, str]], first: str, last: str) -> float:
    """From the first line that begins with one text, to the last that begins with another."""
    starts = [when for when, line in log if line.startswith(first)]
    ends = [when for when, line in log if line.lstrip().startswith(last)]
    if not starts or not ends:
        raise failure("did not finish", log)
    return ends[-1] - starts[0]


def run(megabytes: int, commands: Sequence[str], files: Mapping[str, bytes],
        timeout: float = 120, cpus: int = 1) -> bytes:
    """Starts a program by console commands, and returns all of storage at its disabled wait."""
    size = megabytes << 20
    with tempfile.TemporaryDirectory(prefix="ferrite-peer-") as name:
        folder = Path(name)
        for file, contents in files.items():
            (folder / file).write_bytes(contents)
        log = session(folder, megabytes, "000C 3505 *\n",
                      AT_START.format(last=size - 1, commands="\n".join(commands)), timeout,
                      cpus)
        core = folder / "core.bin"
        if not core.is_file() or core.stat().st_size != size:
            raise failure("saved no storage", log)
        return core.read_bytes()
