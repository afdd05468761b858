"""Every test that docs/conformance.md names exists."""

import re
import unittest

from support import ROOT

# By suffix: where such a file is, and how it declares a case.
KINDS = {
    "py": ("tests/cli", r"^    def test_(\w+)\("),
    "c": ("tests/unit", r"^TEST\((\w+)\)"),
    "txt": ("tests/unit/conformance", r"^(?:\w+: )?([A-Z]+)\b"),
}


def cells_of_tests(page):
    """The last cell of each row, in the tables whose last heading is "tests"."""
    for table in re.findall(r"(?m)^\|.*\| tests \|\n.*\n((?:\|.*\n)+)", page):
        yield from (row.split("|")[-2] for row in table.splitlines())


class ConformancePageTest(unittest.TestCase):
    def test_its_files_and_cases_exist(self):
        cells = list(cells_of_tests((ROOT / "docs" / "conformance.md").read_text()))
        self.assertGreater(len(cells), 50)
        for cell in cells:
            with self.subTest(cell):
                self.assertRegex(cell, r"^ `\w+\.\w+`")
                for name in re.findall(r"`([^`]+)`", cell):
                    if "." in name:
                        folder, pattern = KINDS[name.rsplit(".", 1)[1]]
                        cases = re.findall(pattern, (ROOT / folder / name).read_text(), re.M)
                    else:
                        self.assertIn(name, set(cases))


if __name__ == "__main__":
    unittest.main()
