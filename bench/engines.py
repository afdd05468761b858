"""Times the translator beside the interpreter, on the machines that have no peer."""

import argparse
import json
import os
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from harness import BENCH, BenchError, Ferrite

LISP = Path("uusig/1032/1032-001.TXT")
FIBONACCI = """(CSETQ FIB (LAMBDA (N) (COND ((LESSP N 2) N)
  (T (PLUS (FIB (SUB1 N)) (FIB (DIFFERENCE N 2)))))))
(FIB 27)
"""


@dataclass
class Work:
    machine: str
    name: str
    arguments: list[str]
    source: Path = Path(os.devnull)


@dataclass
class Timing:
    seconds: float
    instructions: int
    guest_seconds: float
    state_hash: str


def nssc2_works(ferrite: Ferrite) -> Iterator[Work]:
    folder = BENCH / "nssc2"
    for source in sorted(set(folder.glob("*.asm")) - {folder / "frame.asm"}):
        text = (folder / "frame.asm").read_text() + source.read_text() + "         END\n"
        (ferrite.folder / "source").write_text(text)
        ferrite.call("asm", "source", "--machine", "nssc2", "--format", "ipl", "-o", "tape")
        yield Work("nssc2", source.stem, ["ipl", "tape", "--batch"])


def u1100_works(ferrite: Ferrite) -> Iterator[Work]:
    """Each of our programs checks its own answer."""
    for source in sorted((BENCH / "u1100").glob("*.asm")):
        yield Work("u1100", source.stem, ["run", str(source)])
    lisp = Path(os.environ.get("FERRITE_GUESTS", BENCH)).resolve() / LISP
    if lisp.exists():
        source = ferrite.folder / "input"
        source.write_text(FIBONACCI)
        yield Work("u1100", "LISP", ["run", str(lisp), "--element", "LISP"], source)


def run(ferrite: Ferrite, work: Work, engine: str, runs: int) -> Timing:
    arguments = [*work.arguments, "--machine", work.machine, "--clock", "virtual",
                 "--engine", engine, "--report", "report.json"]
    seconds = min(ferrite.call(*arguments, source=work.source).seconds for _ in range(runs))
    report = json.loads((ferrite.folder / "report.json").read_text())
    if work.machine == "nssc2" and int(report["psw"], 16) & 0xFFFFF:
        raise BenchError(f"{work.name} ended early, with the PSW {report['psw']}")
    return Timing(seconds, report["instructions"], report["guest_seconds"], report["state_hash"])


def measure(ferrite: Ferrite, work: Work, runs: int) -> None:
    slow, fast = (run(ferrite, work, engine, runs) for engine in ("interpret", "auto"))
    if fast.state_hash != slow.state_hash:
        raise BenchError(f"{work.name}: the engines end in different states")
    line = f"{work.machine:8}{work.name:10}"
    line += "".join(f"{each.instructions / each.seconds / 1e6:12.0f}" for each in (slow, fast))
    line += f"{slow.seconds / fast.seconds:7.1f}"
    if work.machine == "u1100":
        line += "".join(f"{each.guest_seconds / each.seconds:12.0f}" for each in (slow, fast))
    print(line, flush=True)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=3, choices=range(1, 100), metavar="N",
                        help="take the best of N runs on each (default 3)")
    parser.add_argument("--ferrite", type=Path, metavar="PROGRAM",
                        default=os.environ.get("FERRITE", BENCH.parent / "build" / "ferrite"))
    options = parser.parse_args()
    print(f"\n{'millions of instructions a second':>49}{'times the real machine':>24}")
    print(f"{'interpreted':>30}{'translated':>12}{'ratio':>7}{'interpreted':>12}{'translated':>12}")
    try:
        with tempfile.TemporaryDirectory(prefix="ferrite-bench-") as scratch:
            ferrite = Ferrite(options.ferrite.resolve(), "auto", Path(scratch))
            for works in (nssc2_works, u1100_works):
                for work in works(ferrite):
                    measure(ferrite, work, options.runs)
    except (BenchError, OSError) as error:
        print(f"bench: {error}", file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
