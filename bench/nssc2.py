"""Times the programs in bench/nssc2 on the translator and on the interpreter."""

import argparse
import json
import os
import sys
import tempfile
from pathlib import Path

from harness import BENCH, BenchError, Ferrite

FOLDER = BENCH / "nssc2"
PROGRAMS = sorted(path.stem for path in FOLDER.glob("*.asm") if path.stem != "frame")
MACHINE = ("--machine", "nssc2")


def run(ferrite: Ferrite, engine: str, runs: int) -> tuple[float, int, str]:
    """Returns the best time, the count of instructions and the hash of the final state."""
    seconds = min(ferrite.call("ipl", "tape", *MACHINE, "--batch", "--clock", "virtual",
                               "--engine", engine, "--report", "report.json").seconds
                  for _ in range(runs))
    report = json.loads((ferrite.folder / "report.json").read_text())
    if int(report["psw"], 16) & 0xFFFFF:
        raise BenchError(f"a program ended early, with the PSW {report['psw']}")
    return seconds, report["instructions"], report["state_hash"]


def measure(ferrite: Ferrite, name: str, runs: int) -> None:
    parts = [(FOLDER / f"{part}.asm").read_text() for part in ("frame", name)]
    (ferrite.folder / "source").write_text("".join(parts) + "         END\n")
    ferrite.call("asm", "source", *MACHINE, "--format", "ipl", "-o", "tape")
    interpreted, count, expected = run(ferrite, "interpret", runs)
    translated, _, found = run(ferrite, "auto", runs)
    if found != expected:
        raise BenchError(f"{name}: the engines end in different states")
    print(f"{name:10} {count / interpreted / 1e6:16.0f} {count / translated / 1e6:16.0f} "
          f"{interpreted / translated:6.1f}", flush=True)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=3, choices=range(1, 100), metavar="N",
                        help="take the best of N runs on each (default 3)")
    parser.add_argument("--ferrite", type=Path, metavar="PROGRAM",
                        default=os.environ.get("FERRITE", BENCH.parent / "build" / "ferrite"))
    options = parser.parse_args()
    print("\nNSSC-II    interpreted MIPS  translated MIPS  ratio")
    try:
        with tempfile.TemporaryDirectory(prefix="ferrite-bench-") as scratch:
            for name in PROGRAMS:
                measure(Ferrite(options.ferrite.resolve(), "auto", Path(scratch)), name,
                        options.runs)
    except (BenchError, OSError) as error:
        print(f"bench: {error}", file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
