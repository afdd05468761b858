"""The benchmark runs, and notices a wrong result. Its figures are not judged."""

import subprocess
import sys
import unittest
from xml.etree import ElementTree

from support import FERRITE, ROOT, TIME_LIMIT, FerriteTest

sys.path.append(str(ROOT / "bench"))
import hercules  # noqa: E402

# Changes one byte of what the real program saves.
SPOILER = f"""#!/bin/sh
'{FERRITE}' "$@" || exit
[ ! -f core.bin ] || printf x | dd of=core.bin bs=1 seek=1048576 conv=notrunc
"""


class BenchTest(FerriteTest):
    def bench(self, *arguments, program=FERRITE, status=0):
        result = subprocess.run(
            [sys.executable, ROOT / "bench" / "run.py", "--runs", "1", "--ferrite", program,
             *arguments], capture_output=True, text=True, timeout=5 * TIME_LIMIT)
        self.assertEqual(result.returncode, status, result.stdout + result.stderr)
        return result

    def test_a_deck_runs_under_translation_without_the_peer(self):
        self.assertRegex(self.bench("linkage", "--dat", "--no-hercules").stdout,
                         r"\nlinkage +3FE734E4 ")  # the checksum on Hercules

    def test_a_result_that_differs_from_the_peers_is_a_failure(self):
        if not hercules.version():
            self.skipTest("needs Hercules")
        spoiler = self.folder / self.write("spoiler", SPOILER)
        spoiler.chmod(0o755)
        self.assertIn("text: storage differs from Hercules' at 100000",
                      self.bench("text", "--real", program=spoiler, status=1).stderr)

    def test_the_figures_and_the_chart_are_written_into_the_page(self):
        if not hercules.version():
            self.skipTest("needs Hercules")
        page = self.folder / self.write("page.md", (ROOT / "docs" / "performance.md").read_text())
        self.bench("overlays", "--dat", "--write", page)
        self.assertIn("| `overlays-dat` |", page.read_text())
        self.assertNotIn("| `paging-dat` |", page.read_text())
        self.assertIn("## Method", page.read_text())
        chart = ElementTree.parse(self.folder / "performance.svg")
        self.assertIn("overlays-dat", chart.getroot().itertext())

    def test_an_unknown_deck_is_refused(self):
        self.assertIn("no deck named sieve", self.bench("sieve", status=2).stderr)


if __name__ == "__main__":
    unittest.main()
