"""Measures how much an open page, with its lamps alight in Chromium, slows a busy guest.

A host's speed drifts by more than that, so one run has the page open and closed in quick turns.
"""

import argparse
import json
import os
import re
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
import urllib.request
from dataclasses import dataclass
from pathlib import Path

from harness import BENCH, BenchError, Ferrite

SETTLING_SECONDS = 0.5
TURN_SECONDS = 0.5
GUEST = """\
BUSY     START 0
         USING BUSY,0
         DC    A(0,BEGIN)
         ORG   BUSY+X'400'
BEGIN    LA    2,1024
NEXT     A     1,TABLE(2)
         ST    1,TABLE-4(2)
         XR    3,1
         S     2,FOUR
         BP    NEXT
         B     BEGIN
FOUR     DC    F'4'
TABLE    DC    257F'7'
         END
"""


@dataclass
class Progress:
    instructions: int
    seconds: float
    cpu_seconds: float  # of all Ferrite's threads

    def since(self, start: "Progress") -> "Progress":
        return Progress(self.instructions - start.instructions, self.seconds - start.seconds,
                        self.cpu_seconds - start.cpu_seconds)


def look(address: str, process: int) -> Progress:
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with opener.open(address + "view", b"{}") as response:
        machine = json.load(response)["machine"]
    threads = Path(f"/proc/{process}/task").glob("*/schedstat")
    nanoseconds = sum(int(thread.read_text().split()[0]) for thread in threads)
    return Progress(machine["instructions"], machine["seconds"], nanoseconds / 1e9)


def take_turn(browser: "subprocess.Popen[str]", shown: str, address: str, process: int) -> Progress:
    print(shown, file=browser.stdin, flush=True)
    if not browser.stdout or not browser.stdout.readline():
        raise BenchError("the page did not open")
    time.sleep(SETTLING_SECONDS)
    start = look(address, process)
    time.sleep(TURN_SECONDS)
    return look(address, process).since(start)


def take_turns(address: str, process: int, count: int) -> list[list[Progress]]:
    """Each pair is without the page, and with it."""
    with subprocess.Popen(["node", str(BENCH / "web_page.js")], text=True,
                          stdin=subprocess.PIPE, stdout=subprocess.PIPE) as browser:
        return [[take_turn(browser, shown, address, process) for shown in ("about:blank", address)]
                for _ in range(count)]


def measure(ferrite: Ferrite, count: int) -> list[list[Progress]]:
    (ferrite.folder / "busy.asm").write_text(GUEST)
    ferrite.call("asm", "busy.asm", "-o", "busy.ipl")
    with subprocess.Popen([ferrite.program, "ipl", "busy.ipl", "--web"], cwd=ferrite.folder,
                          stdin=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True) as process:
        try:
            address = process.stderr and re.search(r"http:\S+", process.stderr.readline())
            if not address:
                raise BenchError("ferrite printed no address")
            return take_turns(address[0], process.pid, count)
        finally:
            process.terminate()


def show(title: str, rates: list[list[float]]) -> None:
    closed, opened = (statistics.median(column) / 1e6 for column in zip(*rates))
    low, middle, high = statistics.quantiles(1 - slow / usual for usual, slow in rates)
    print(f"{title:24}{closed:10.0f}{opened:12.0f}{middle:12.1%}{f'{low:.1%} to {high:.1%}':>18}")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--turns", type=int, default=20, choices=range(2, 1000), metavar="N",
                        help="take the median of N pairs of turns (default 20)")
    parser.add_argument("--ferrite", type=Path, metavar="PROGRAM",
                        default=os.environ.get("FERRITE", BENCH.parent / "build" / "ferrite"))
    options = parser.parse_args()
    if not shutil.which("chromium") or not (BENCH.parent / "node_modules").is_dir():
        print("bench: the page's cost needs the browser that 'make test' installs", file=sys.stderr)
        return 0
    try:
        with tempfile.TemporaryDirectory(prefix="ferrite-bench-") as scratch:
            pairs = measure(Ferrite(options.ferrite.resolve(), "auto", Path(scratch)),
                            options.turns)
    except (BenchError, OSError) as error:
        print(f"bench: {error}", file=sys.stderr)
        return 1
    print(f"\n{'millions of instructions':24}{'no page':>10}{'page open':>12}{'slower by':>12}"
          f"{'middle half':>18}")
    show("a second", [[turn.instructions / turn.seconds for turn in pair] for pair in pairs])
    show("a second of CPU time",
         [[turn.instructions / turn.cpu_seconds for turn in pair] for pair in pairs])
    return 0


if __name__ == "__main__":
    sys.exit(main())
