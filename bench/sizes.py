"""Time and memory at the usual size of deck, tape, disk and source, and at ten times that.

The ratio of the times should be near 10 at most. docs/limits.md has the figures.
"""

import os
import resource
import struct
import tempfile
from collections.abc import Callable
from pathlib import Path

from harness import BENCH, Ferrite

PROGRAM = Path(os.environ.get("FERRITE", BENCH.parent / "build" / "ferrite")).resolve()
BLOCK = 4000
Command = tuple[str, ...]


def deck(ferrite: Ferrite, scale: int) -> Command:
    cards = (f"{f'CARD {number}':72}{number:08}\n" for number in range(20_000 * scale))
    (ferrite.folder / "deck.txt").write_text("".join(cards))
    return ("media", "convert", "deck.txt", "deck.out", "--format", "ebcdic")


def tape(ferrite: Ferrite, scale: int) -> Command:
    with (ferrite.folder / "tape.aws").open("wb") as file:
        for number in range(10_000 * scale):
            file.write(struct.pack("<HHH", BLOCK, BLOCK if number else 0, 0xA0) + b"\xC1" * BLOCK)
    return ("media", "convert", "tape.aws", "tape.tap")


def disk(ferrite: Ferrite, scale: int) -> Command:
    ferrite.call("media", "new", "disk.ckd", "3390", "BENCH1", str(120 * scale))
    return ("media", "convert", "disk.ckd", "disk.cckd")


def ibm_source(ferrite: Ferrite, scale: int) -> Command:
    lines = (f"A{n:<7} LR    1,2\n         DC    A(A{n})\n" for n in range(5000 * scale))
    (ferrite.folder / "ibm.asm").write_text("".join(lines) + "         END\n")
    return ("asm", "ibm.asm", "-o", "ibm.obj")


def univac_source(ferrite: Ferrite, scale: int) -> Command:
    lines = (f"L{n:<7} LA,U  A0,1\n         +     L{n}\n" for n in range(5000 * scale))
    (ferrite.folder / "univac.asm").write_text("".join(lines) + "         END\n")
    return ("asm", "--machine", "u1100", "univac.asm", "-o", "univac.obj")


WORK: dict[str, Callable[[Ferrite, int], Command]] = {
    "deck of 20,000 cards": deck,
    "tape of 40 MB": tape,
    "disk of 100 MB": disk,
    "IBM source of 10,000 lines": ibm_source,
    "1100 source of 10,000 lines": univac_source,
}


def processor_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def measure(prepare: Callable[[Ferrite, int], Command], scale: int) -> tuple[float, float]:
    """Seconds of the processor's time, and megabytes."""
    with tempfile.TemporaryDirectory(prefix="ferrite-bench-") as folder:
        ferrite = Ferrite(PROGRAM, "auto", Path(folder))
        command = prepare(ferrite, scale)
        before = processor_seconds()
        usage = ferrite.call(*command)
        return processor_seconds() - before, usage.peak_megabytes


def main() -> None:
    print("| usual size | seconds | at ten times | ratio | MB at ten times |")
    print("| --- | --- | --- | --- | --- |")
    for name, prepare in WORK.items():
        (usual, _), (large, megabytes) = measure(prepare, 1), measure(prepare, 10)
        print(f"| {name} | {usual:.3f} | {large:.3f} | {large / usual:.1f} | {megabytes:.0f} |")


if __name__ == "__main__":
    main()
