"""Times Ferrite beside Hercules and plain C. docs/performance.md has the method."""

import argparse
import os
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

import assembler
import bos360
import figures
import hercules
import ibm_decks
import volumes
import vs1
from harness import BENCH, BenchError, Ferrite, Result
from ibm_decks import PLAIN_DECKS, SYSTEM_DECKS

# Work under a real operating system. Each gives nothing if its guest is not in FERRITE_GUESTS.
JOBS: dict[str, Callable[[Ferrite, int, bool], Result | None]] = {
    **{name: partial(bos360.measure, name) for name in bos360.PROGRAMS},
    **{f"restore-{form}": partial(vs1.measure_restore, form) for form in vs1.FORMATS},
    **{f"vs1-{form}": partial(vs1.measure_jobs, form) for form in vs1.FORMATS},
    "vs1-20-jobs": partial(vs1.measure_jobs, "ckd", rounds=10),
    **{f"volume-{model}": partial(volumes.measure, model) for model in volumes.MODELS},
}
NAMES = [*PLAIN_DECKS, *SYSTEM_DECKS, *JOBS]
HEADING = (f"{'':13} checksum  Ferrite s    MIPS  translated  peak MB  C s  times C's"
           "  Hercules s  ratio")

Task = tuple[str, Callable[[], Result | None]]


def plan(ferrite: Ferrite, options: argparse.Namespace, with_peer: bool) -> Iterator[Task]:
    decks = ibm_decks.Decks(options.runs, with_peer)
    modes = [dat for dat in (False, True) if options.dat in (None, dat)]
    for dat in modes:
        for name in PLAIN_DECKS:
            yield name, partial(decks.measure, ferrite, name,
                                figures.DAT if dat else figures.REAL, dat)
    for name in SYSTEM_DECKS:
        for dat in modes:
            yield name, partial(decks.measure, ferrite, name, figures.SYSTEM, dat)
    if options.dat is None and not options.engine:
        for name in PLAIN_DECKS:
            yield name, partial(decks.measure, replace(ferrite, engine="interpret"), name,
                                figures.INTERPRETED, False)
    if options.dat is None:
        for name, measure in JOBS.items():
            yield name, partial(measure, ferrite, options.runs, with_peer)


def print_line(result: Result) -> None:
    checksum = "" if result.checksum is None else f"{result.checksum:08X}"
    twin = (f"{result.twin_seconds:.3f} {result.seconds / result.twin_seconds:7.1f}"
            if result.twin_seconds else "")
    print(f"{result.name:13} {checksum:8} {result.seconds:10.3f} {result.mips:7.0f} "
          f"{result.translated_share:11.1%} {result.peak_megabytes:8.1f} {twin:15}"
          + (f" {result.peer_seconds:11.3f} {result.ratio:6.2f}" if result.ratio else ""),
          flush=True)


def measure_all(tasks: list[Task]) -> list[Result]:
    results: list[Result] = []
    for name, measure in tasks:
        try:
            result = measure()
        except (BenchError, hercules.HerculesError) as error:
            raise BenchError(f"{name}: {error}") from error
        if not result:
            print(f"{name}: skipped, as its guest is not in FERRITE_GUESTS")
            continue
        if not results or results[-1].group != result.group:
            print(f"\n{result.group}\n{HEADING}")
        print_line(result)
        results.append(result)
    return results


def run_all(ferrite: Ferrite, options: argparse.Namespace) -> None:
    peer = None if options.no_hercules else hercules.version()
    if peer:
        print(f"Ferrite's whole process, against the work's own time on Hercules {peer}")
    elif options.write:
        raise BenchError("--write needs Hercules")
    elif not options.no_hercules:
        print("Hercules is not installed, so there are no ratios")
    results = measure_all([task for task in plan(ferrite, options, bool(peer))
                           if task[0] in (options.names or NAMES)])
    print()
    if peer:
        print("The results agree.")
        for summary in figures.summarize(results):
            print(f"{summary.group}: {summary.mean:.2f} times Hercules (geometric mean); "
                  f"slowest {summary.slowest.name}, {summary.slowest.ratio:.2f}")
    start_up = ibm_decks.start_up_seconds(ferrite)
    print(f"Start-up: {start_up * 1000:.1f} ms to load an empty deck, run it and exit")
    if options.write:
        figures.write(options.write, results, start_up, f"Hercules {peer}")
    if not options.names:
        assembler.report(ferrite.program)


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="DECK", help=f"of {', '.join(NAMES)}")
    parser.add_argument("--no-hercules", action="store_true", help="time Ferrite and C alone")
    parser.add_argument("--dat", action="store_true", default=None,
                        help="run the decks only with address translation")
    parser.add_argument("--real", action="store_false", dest="dat", help="or only without it")
    parser.add_argument("--engine", choices=("auto", "interpret", "translate"),
                        help="use only this engine")
    parser.add_argument("--runs", type=int, default=2, metavar="N",
                        help="take the best of N runs on each (default 2)")
    parser.add_argument("--write", type=Path, nargs="?", metavar="PAGE",
                        const=BENCH.parent / "docs" / "performance.md",
                        help="put the figures into the performance page, and the chart beside it")
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="leave the decks there")
    parser.add_argument("--ferrite", type=Path, metavar="PROGRAM",
                        default=os.environ.get("FERRITE", BENCH.parent / "build" / "ferrite"))
    options = parser.parse_args()
    for name in options.names:
        if name not in NAMES:
            parser.error(f"there is no deck named {name}; choose from {', '.join(NAMES)}")
    if options.runs < 1:
        parser.error("--runs must be at least 1")
    return options


def main() -> int:
    options = parse_options()
    try:
        with tempfile.TemporaryDirectory(prefix="ferrite-bench-") as scratch:
            folder = (options.keep or Path(scratch)).resolve()
            folder.mkdir(parents=True, exist_ok=True)
            run_all(Ferrite(options.ferrite.resolve(), options.engine or "auto", folder), options)
    except (BenchError, OSError, subprocess.CalledProcessError) as error:
        print(f"bench: {error}", file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
