"""What the benchmarks share: running Ferrite as a whole process, and a line of results."""

import json
import os
import re
import select
import subprocess
import time
from dataclasses import dataclass
from pathlib import Path

BENCH = Path(__file__).resolve().parent
SAMPLING_SECONDS = 0.005


class BenchError(Exception):
    """A run failed, or its result cannot be trusted."""


@dataclass
class Result:
    """The best times of one piece of work, in seconds."""

    name: str
    group: str
    seconds: float
    peer_seconds: float | None
    instructions: int
    translated_share: float
    peak_megabytes: float
    twin_seconds: float | None = None
    checksum: int | None = None

    @property
    def mips(self) -> float:
        return self.instructions / self.seconds / 1e6

    @property
    def ratio(self) -> float | None:
        """How many times as fast as Hercules it ran."""
        return self.peer_seconds / self.seconds if self.peer_seconds else None


@dataclass
class Usage:
    """What a whole process took."""

    seconds: float
    peak_megabytes: float


def peak_megabytes(process: int) -> float:
    """Asked while it runs, since the figure that wait4 gives includes this script's memory."""
    match = re.search(r"VmHWM:\s*(\d+) kB", Path(f"/proc/{process}/status").read_text())
    return int(match[1]) / 1024 if match else 0


@dataclass
class Ferrite:
    program: Path
    engine: str
    folder: Path

    def call(self, *arguments: str, source: Path = Path(os.devnull)) -> Usage:
        output, peak = b"", 0.0
        started = time.perf_counter()
        with source.open("rb") as stdin, subprocess.Popen(
                [self.program, *arguments], cwd=self.folder, stdin=stdin,
                stdout=subprocess.PIPE, stderr=subprocess.STDOUT, bufsize=0) as process:
            assert process.stdout
            while True:
                if not select.select([process.stdout], [], [], SAMPLING_SECONDS)[0]:
                    peak = max(peak, peak_megabytes(process.pid))
                elif more := process.stdout.read(4096):
                    output += more
                else:
                    break
        seconds = time.perf_counter() - started
        if process.returncode:
            raise BenchError(f"ferrite {arguments[0]} gave status {process.returncode}:\n"
                             + output.decode(errors="replace"))
        return Usage(seconds, peak)

    def measure(self, *arguments: str) -> Usage:
        """Runs a machine to its end, and leaves its report for `result`."""
        return self.call(*arguments, "--batch", "--engine", self.engine, "--timeout", "300",
                         "--report", "report.json")

    def result(self, name: str, group: str, usages: list[Usage], peer: list[float]) -> Result:
        """Sums up the runs that were made by `measure`, beside the peer's times if it has any."""
        report = json.loads((self.folder / "report.json").read_text())
        return Result(name, group, min(usage.seconds for usage in usages), min(peer, default=None),
                      report["instructions"], report["translated_share"],
                      max(usage.peak_megabytes for usage in usages))
