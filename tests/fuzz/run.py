"""Runs fuzz targets under libFuzzer. The corpus and what is found stay in BUILD/fuzz/TARGET."""

import argparse
import os
import re
import resource
import shutil
import subprocess
import sys
from pathlib import Path

import seeds

SECONDS_TO_HANG = 25
LARGEST_ALLOCATION_MB = 512


def make_stock(ferrite, folder):
    folder.mkdir(parents=True, exist_ok=True)
    seeds.make_stock(seeds.Workshop(ferrite, folder))


def prepare(ferrite, target, stock, folder):
    """Fills a target's folder, and returns the paths of its seeds."""
    shutil.copytree(stock, folder / "files", dirs_exist_ok=True)
    shutil.rmtree(folder / "seeds", ignore_errors=True)
    (folder / "seeds").mkdir()
    for number, contents in enumerate(seeds.TARGETS[target][0](
            seeds.Workshop(ferrite, folder / "files"))):
        (folder / "seeds" / f"{number:03}").write_bytes(contents)
    return sorted((folder / "seeds").iterdir())


def environment(target, folder):
    return {"UBSAN_OPTIONS": "print_stacktrace=1", **os.environ,
            "FERRITE_FUZZ_TARGET": target, "FERRITE_FUZZ_FOLDER": str(folder)}


def cpu_seconds():
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def fuzz(program, target, folder, seconds):
    """Returns whether nothing was found."""
    (folder / "corpus").mkdir(exist_ok=True)
    (folder / "dictionary").write_text(seeds.dictionary(target))
    start = cpu_seconds()
    with open(folder / "log", "w") as log:
        status = subprocess.call(
            [program, folder / "corpus", folder / "seeds", f"-dict={folder}/dictionary",
             f"-artifact_prefix={folder}/", f"-max_total_time={seconds}", "-print_final_stats=1",
             f"-max_len={seeds.TARGETS[target][1]}", f"-timeout={SECONDS_TO_HANG}",
             f"-malloc_limit_mb={LARGEST_ALLOCATION_MB}", "-handle_xfsz=0"],
            env=environment(target, folder), stderr=log)
    runs = re.findall(r"executed_units: (\d+)", (folder / "log").read_text(errors="replace"))
    print(f"{target}: {''.join(runs) or '?'} inputs in {int(cpu_seconds() - start)} s of CPU; "
          + (f"FAILED, see {folder}/log" if status else "nothing found"), flush=True)
    return status == 0


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("build", type=Path, help="a build folder with -DFERRITE_FUZZ=ON")
    parser.add_argument("targets", nargs="*", help=f"of {', '.join(seeds.TARGETS)}; default: all")
    parser.add_argument("--seconds", type=int, default=300, help="for each")
    parser.add_argument("--repeat", type=Path, metavar="INPUT", help="run only this, and show it")
    options = parser.parse_intermixed_args()
    if set(options.targets) - set(seeds.TARGETS) or (options.repeat and len(options.targets) != 1):
        parser.error("name known targets, and just one for --repeat")

    build = options.build.resolve()
    program = build / "tests" / "fuzz" / "fuzz"
    make_stock(build / "ferrite", build / "fuzz" / "stock")
    is_clean = True
    for target in options.targets or seeds.TARGETS:
        folder = build / "fuzz" / target
        prepare(build / "ferrite", target, build / "fuzz" / "stock", folder)
        if options.repeat:
            return subprocess.call([program, options.repeat.resolve()],
                                   env={**environment(target, folder), "FERRITE_FUZZ_SHOW": "1"})
        is_clean &= fuzz(program, target, folder, options.seconds)
    return int(not is_clean)


if __name__ == "__main__":
    sys.exit(main())
