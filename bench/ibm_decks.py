"""Runs the decks of bench/decks on Ferrite and on Hercules, and their twins in C."""

import os
import statistics
import struct
import subprocess
import time
from dataclasses import dataclass
from pathlib import Path

import hercules
from harness import BENCH, BenchError, Ferrite, Result

SYSTEM_DECKS = ["services", "paging", "spaces", "patching", "overlays", "once"]
PLAIN_DECKS = sorted({path.stem for path in (BENCH / "decks").glob("*.asm")} - {*SYSTEM_DECKS})
INEXACT_TWINS = {"float"}
MEGABYTES = 2
RESULTS = 0x200  # where frame.asm leaves two readings of the clock and the checksum
DECK_ORIGIN = 0x1000
CLOCK_UNITS_PER_SECOND = 4096e6
EMPTY_DECK = "MAIN     BR    14\n"
START_UP_RUNS = 21


@dataclass
class Outcome:
    """What a deck left in storage."""

    seconds: float  # between its first and last instructions, by its own clock
    checksum: int
    storage: bytes

    @classmethod
    def read(cls, core: bytes, emulator: str) -> "Outcome":
        started, ended, checksum = struct.unpack_from(">QQI", core, RESULTS)
        if not ended:
            raise BenchError(f"on {emulator} the deck ended early, with the program old PSW "
                             f"{core[40:48].hex().upper()}")
        return cls((ended - started) / CLOCK_UNITS_PER_SECOND, checksum, core[DECK_ORIGIN:])


def assemble(ferrite: Ferrite, name: str, text: str, dat: bool) -> Path:
    frame = (BENCH / "frame.asm").read_text()
    stem = name + "-dat" * dat
    source = f"DAT      EQU   {dat:d}\n{frame}{text}         END\n"
    (ferrite.folder / f"{stem}.asm").write_text(source)
    ferrite.call("asm", f"{stem}.asm", "--format", "ipl", "-o", f"{stem}.ipl")
    return ferrite.folder / f"{stem}.ipl"


def run_on_hercules(deck: Path) -> Outcome:
    commands = (f"devinit 00c {deck.name} ebcdic eof", "ipl 00c")
    core = hercules.run(MEGABYTES, commands, {deck.name: deck.read_bytes()})
    return Outcome.read(core, "Hercules")


def check_agreement(ours: Outcome, theirs: Outcome) -> None:
    if ours.checksum != theirs.checksum:
        raise BenchError(f"the checksum is {ours.checksum:08X}, "
                         f"but {theirs.checksum:08X} on Hercules")
    if ours.storage != theirs.storage:
        place = next(i for i, (a, b) in enumerate(zip(ours.storage, theirs.storage)) if a != b)
        raise BenchError(f"storage differs from Hercules' at {DECK_ORIGIN + place:06X}")


def run_twin(name: str, folder: Path, runs: int) -> tuple[float, int]:
    """Returns the best time of the whole process, and its checksum."""
    twin = folder / f"{name}-twin"
    subprocess.run([os.environ.get("CC", "cc"), "-O2", "-o", twin, BENCH / "twins" / f"{name}.c"],
                   check=True)
    times = []
    for _ in range(runs):
        started = time.perf_counter()
        output = subprocess.run([twin], stdout=subprocess.PIPE, check=True).stdout
        times.append(time.perf_counter() - started)
    return min(times), int(output, 16)


class Decks:
    """Remembers what Hercules did with each deck, so that both engines can be set beside it."""

    def __init__(self, runs: int, with_peer: bool) -> None:
        self.runs = runs
        self.with_peer = with_peer
        self.peer_outcomes: dict[Path, list[Outcome]] = {}

    def measure(self, ferrite: Ferrite, name: str, group: str, dat: bool) -> Result:
        deck = assemble(ferrite, name, (BENCH / "decks" / f"{name}.asm").read_text(), dat)
        theirs = self.peer_outcomes.setdefault(deck, [])
        core = ferrite.folder / "core.bin"
        usages = []
        for run in range(self.runs):
            usages.append(ferrite.measure(
                "ipl", deck.name, "--storage", f"{MEGABYTES}M", "-e", "wait",
                "-e", f"savecore {core.name} 0 {(MEGABYTES << 20) - 1:x}"))
            ours = Outcome.read(core.read_bytes(), "Ferrite")
            core.unlink()
            if self.with_peer:
                if run == len(theirs):
                    theirs.append(run_on_hercules(deck))
                check_agreement(ours, theirs[run])

        label = deck.stem if name in SYSTEM_DECKS else name
        result = ferrite.result(label, group, usages, [outcome.seconds for outcome in theirs])
        result.twin_seconds, result.checksum = run_twin(name, ferrite.folder, self.runs)
        if result.checksum != ours.checksum and name not in INEXACT_TWINS:
            raise BenchError(f"the checksum is {ours.checksum:08X}, but {result.checksum:08X} in C")
        result.checksum = ours.checksum
        return result


def start_up_seconds(ferrite: Ferrite) -> float:
    empty = assemble(ferrite, "empty", EMPTY_DECK, False)
    return statistics.median(
        ferrite.measure("ipl", empty.name, "--storage", f"{MEGABYTES}M").seconds
        for _ in range(START_UP_RUNS))
