"""Compiles, links and runs the programs of bench/fortran under BOS/360, on both emulators."""

import os
import struct
from pathlib import Path

import figures
import hercules
from harness import BENCH, BenchError, Ferrite, Result

PROGRAMS = sorted(path.stem for path in (BENCH / "fortran").glob("*.f"))
JOB = """\
// JOB BENCH
// OPTION LINK
// EXEC FORTRAN
{source}/*
// EXEC LNKEDT
// EXEC
/&
// PAUSE ALL DONE
"""
WORK_TAPES = [f"work0C{unit}.aws" for unit in range(1, 7)]
DEVICES = """\
000A 3505 jobs.txt ascii trunc eof
000B 1403 listing.txt
000D 3525 punch.deck
001F {console} noprompt
00C0 3420 system.aws ro
""" + "".join(f"00C{unit} 3420 {name}\n" for unit, name in enumerate(WORK_TAPES, 1))
# Hercules drops a reply that comes before the read. These pauses precede the timed job.
OPERATOR = """\
hao tgt PAUSE ALL DONE
hao cmd quit
ipl 0c0
pause 1
i 01f
pause 1
/set date=01/02/69,clock=00/00/00
pause 1
/
"""
PATIENCE = 60  # seconds


def blank_tapes(folder: Path) -> None:
    for name in WORK_TAPES:
        (folder / name).write_bytes(2 * struct.pack("<HHH", 0, 0, 0x40))


def printed_results(folder: Path) -> list[str]:
    listing = (folder / "listing.txt").read_text(errors="replace")
    (folder / "listing.txt").unlink()
    results = [line.strip() for line in listing.splitlines() if line.strip().startswith("RESULT")]
    if not results:
        raise BenchError(f"the program printed no result. The listing ends:\n{listing[-1500:]}")
    return results


def run_on_hercules(folder: Path) -> float:
    """Returns the time from the start of the reader to the end of the job."""
    blank_tapes(folder)
    log = hercules.session(folder, 2, DEVICES.format(console="1052-C"), OPERATOR, PATIENCE)
    replies = [when for when, line in log if line.startswith("/(001F)")]
    ends = [when for when, line in log if line.startswith("// PAUSE")]
    if not replies or not ends:
        raise hercules.failure("did not finish the job", log)
    return ends[0] - replies[-1]


def measure(name: str, ferrite: Ferrite, runs: int, with_peer: bool) -> Result | None:
    tape = Path(os.environ.get("FERRITE_GUESTS", "")).resolve() / "sysres_ms.tap"
    if not tape.is_file():
        return None
    folder = ferrite.folder
    source = (BENCH / "fortran" / f"{name}.f").read_text()
    (folder / "jobs.txt").write_text(JOB.format(source=source))
    (folder / "bos.cnf").write_text("ARCHMODE S/370\nMAINSIZE 2\n" + DEVICES.format(console="1052"))
    (folder / "system.aws").write_bytes(aws_of(tape.read_bytes()))
    usages, peer_seconds = [], []
    for _ in range(runs):
        blank_tapes(folder)
        usages.append(ferrite.measure("boot", "bos.cnf", "--script",
                                      str(BENCH.parent / "examples" / "bos360" / "bos360.rc")))
        ours = printed_results(folder)
        if with_peer:
            peer_seconds.append(run_on_hercules(folder))
            if ours != (theirs := printed_results(folder)):
                raise BenchError(f"the program printed {ours}, but {theirs} on Hercules")
    return ferrite.result(name, figures.JOBS, usages, peer_seconds)


def aws_of(tape: bytes) -> bytes:
    """Hercules does not read the SIMH format, in which a length stands on each side of a block."""
    blocks, at, previous = [], 0, 0
    while (length := int.from_bytes(tape[at:at + 4], "little")) <= 0xFFFF and at < len(tape):
        blocks.append(struct.pack("<HHH", length, previous, 0xA0 if length else 0x40)
                      + tape[at + 4:at + 4 + length])
        if length:
            is_padded = tape[at + 4 + length:at + 8 + length] != tape[at:at + 4]
            at += 4 + length + is_padded
        at, previous = at + 4, length
    return b"".join(blocks)
