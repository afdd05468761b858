"""Runs the cmocka, Python and JavaScript tests side by side, and counts their cases."""

import argparse
import json
import os
import re
import shutil
import signal
import subprocess
import sys
import tempfile
import time
import unittest
from collections import Counter
from concurrent.futures import ThreadPoolExecutor, as_completed
from pathlib import Path

TESTS = Path(__file__).resolve().parent
TIME_LIMIT = 300  # seconds for one file; only a hung one reaches it
# A sanitizer's usual status, 1, is one that the tests expect of the program itself.
SANITIZER_OPTIONS = {"ASAN_OPTIONS": "exitcode=99", "UBSAN_OPTIONS": "exitcode=99"}


def run_process(command, environment):
    """Returns the exit status and all the output. A hung process is ended with its children."""
    with tempfile.TemporaryFile() as output:
        process = subprocess.Popen(command, env=environment, stdin=subprocess.DEVNULL,
                                   stdout=output, stderr=output, start_new_session=True)
        try:
            process.wait(TIME_LIMIT)
        except subprocess.TimeoutExpired:
            os.killpg(process.pid, signal.SIGKILL)
            process.wait()
        output.seek(0)
        return process.returncode, output.read().decode(errors="replace")


def run_cmocka(source, build, environment):
    program = build / "tests" / source.stem
    if not program.exists():
        return 1, Counter(), f"{program} has not been built"
    status, output = run_process([program], {**environment, "CMOCKA_MESSAGE_OUTPUT": "TAP"})
    counts = Counter()
    for verdict, rest in re.findall(r"^(ok|not ok) \d+ (.*)$", output, re.MULTILINE):
        counts["skipped" if "# SKIP" in rest else "passed" if verdict == "ok" else "failed"] += 1
    return status, counts, output


def run_python(source, build, environment):
    with tempfile.NamedTemporaryFile("r") as tally:
        status, output = run_process(
            [sys.executable, __file__, "--worker", tally.name, build, source], environment)
        return status, Counter(json.loads(tally.read() or "{}")), output


def run_node(source, build, environment):
    if not (TESTS.parent / "node_modules").is_dir() or not shutil.which("node"):
        return 0, Counter(skipped=1), ""
    status, output = run_process(["node", "--test-reporter=tap", source], environment)
    totals = dict(re.findall(r"^# (pass|fail|skipped) (\d+)$", output, re.MULTILINE))
    words = {"pass": "passed", "fail": "failed", "skipped": "skipped"}
    return status, Counter({words[word]: int(count) for word, count in totals.items()}), output


class CountingResult(unittest.TextTestResult):
    passed = 0

    def addSuccess(self, test):
        super().addSuccess(test)
        self.passed += 1


def work(source, tally):
    """Runs one Python file in this process. A case counts once, however many subtests it has."""
    def cases(outcomes):
        return {getattr(test, "test_case", test).id() for test, _ in outcomes}

    sys.path[:0] = [str(source.parent), str(TESTS / "cli")]
    suite = unittest.defaultTestLoader.loadTestsFromName(source.stem)
    result = unittest.TextTestRunner(resultclass=CountingResult, verbosity=0).run(suite)
    failed = cases(result.failures + result.errors)
    tally.write_text(json.dumps({"passed": result.passed, "failed": len(failed),
                                 "skipped": len(cases(result.skipped) - failed)}))
    return not result.wasSuccessful()


def summary(counts):
    skipped = f", {counts['skipped']} skipped" if counts["skipped"] else ""
    return f"{counts['passed']} passed, {counts['failed']} failed{skipped}"


def run_file(source, build):
    """Returns the counts and what to print."""
    start = time.monotonic()
    environment = {**SANITIZER_OPTIONS, **os.environ, "FERRITE": str(build / "ferrite")}
    run = {".c": run_cmocka, ".js": run_node, ".py": run_python}[source.suffix]
    status, counts, output = run(source, build, environment)
    if not counts["failed"] and (status != 0 or not sum(counts.values())):
        counts["failed"] += 1
        output += f"\nexit status {status}, with no case to blame"
    verdict = "FAILED" if counts["failed"] else "ok" if counts["passed"] else "skipped"
    line = (f"{verdict:8}{source.relative_to(TESTS)}: "
            f"{sum(counts.values())} cases, {time.monotonic() - start:.1f} s")
    return counts, f"{output.rstrip()}\n{line}" if counts["failed"] else line


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("build", type=Path, help="the build folder")
    parser.add_argument("names", nargs="*", help="run only files whose path has one of these")
    parser.add_argument("--omit", nargs="*", default=[], help="leave out the files of these names")
    parser.add_argument("--jobs", type=int, default=2)
    parser.add_argument("--worker", type=Path, help=argparse.SUPPRESS)
    options = parser.parse_intermixed_args()
    if options.worker:
        return work(Path(options.names[0]), options.worker)

    sources = [source for pattern in ("test_*.py", "*.test.js", "*_test.c")
               for source in sorted(TESTS.rglob(pattern))]
    chosen = [source for source in sources
              if any(name in str(source.relative_to(TESTS)) for name in options.names or [""])
              and source.stem not in options.omit]
    total = Counter()
    with ThreadPoolExecutor(options.jobs) as pool:
        runs = [pool.submit(run_file, source, options.build.resolve()) for source in chosen]
        try:
            for run in as_completed(runs):
                counts, report = run.result()
                total.update(counts)
                print(report, flush=True)
        finally:
            pool.shutdown(cancel_futures=True)
    print(summary(total))
    return total["failed"] > 0 or not chosen


if __name__ == "__main__":
    sys.exit(int(main()))
