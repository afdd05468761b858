"""Times history, going back and restoring. docs/snapshots.md has the figures."""

import os
import resource
import subprocess
import tempfile
from pathlib import Path

from harness import BENCH, BenchError

FERRITE = str(Path(os.environ.get("FERRITE", BENCH.parent / "build" / "ferrite")).resolve())
RUNS = 3
BILLION = 10**9
TRIES = 15
STORAGE = 16 << 20

# Adds to one word after another, round and round, in as much storage as the mask in r5 allows:
#   AR 1,2; LA 3,4(,3); NR 3,5; ST 1,0(3,4); B X'400'
LOOP = "set m400=1A124130300414355013400047F00400 r2=1 r4=10000 ia=400 r5="
WORKING_SETS = {"64K": "FFFC", "1M": "FFFFC", "8M": "7FFFFC"}


def console(*lines: str, options: tuple[str, ...] = ()) -> list[str]:
    return [FERRITE, "console", "--clock", "virtual", *options,
            *(word for line in lines for word in ("-e", line))]


def processor_seconds(command: list[str], status: int = 0) -> float:
    def used() -> float:
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return usage.ru_utime + usage.ru_stime

    before = used()
    result = subprocess.run([*command, "--batch"], capture_output=True, text=True, check=False)
    if result.returncode != status:
        raise BenchError(result.stderr)
    return used() - before


def cost_of_history(mask: str) -> tuple[float, float]:
    """The seconds that two billion instructions take, without history and with it."""
    limit = ("--limit-instructions", str(2 * BILLION))
    rounds = [[processor_seconds(console(LOOP + mask, *first, "start", options=limit), 3)
               for first in ((), ("step 0",))] for _ in range(RUNS)]
    return min(each[0] for each in rounds), min(each[1] for each in rounds)


def back_seconds(mask: str) -> float:
    """The slowest of several, each at the end of a long run, as the host's processor counts."""
    with subprocess.Popen(console(LOOP + mask, f"step {BILLION}"), stdin=subprocess.PIPE,
                          stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as process:
        def obey(line: str) -> float:
            assert process.stdin and process.stdout
            print(line, "show r1", sep="\n", file=process.stdin, flush=True)
            process.stdout.readline()
            return int(Path(f"/proc/{process.pid}/schedstat").read_text().split()[0]) / 1e9

        times = [-obey("step 50000000") + obey("back 1") for _ in range(TRIES)]
        process.communicate("quit\n")
    return max(times)


def restore_seconds(folder: Path) -> float:
    """A whole process. Storage is full of random bytes, which is the worst case."""
    core, snapshot = folder / "core", folder / "snapshot"
    core.write_bytes(os.urandom(STORAGE))
    subprocess.run(console(f"loadcore {core} 0", f"snapshot {snapshot}", "quit"), check=True)
    command = console("quit", options=("--restore", str(snapshot)))
    return min(processor_seconds(command) for _ in range(RUNS))


def main() -> None:
    for name, mask in WORKING_SETS.items():
        plain, kept = cost_of_history(mask)
        print(f"changing {name}: {2000 / plain:,.0f} MIPS, and with history "
              f"{kept / plain - 1:.0%} longer; "
              f"back 1 takes at most {back_seconds(mask) * 1000:.0f} ms",
              flush=True)
    with tempfile.TemporaryDirectory(prefix="ferrite-bench-") as folder:
        print(f"a full 16M machine is restored in {restore_seconds(Path(folder)) * 1000:.0f} ms")


if __name__ == "__main__":
    main()
