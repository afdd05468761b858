"""Fails if an include points up the table of folders in docs/architecture.md."""

import re
import sys
from collections.abc import Iterator
from pathlib import Path

SOURCE = Path(__file__).resolve().parent.parent / "src"

# From the top. Folders in one group may include each other; groups in one layer may not.
LAYERS = [
    ["cli", "api"],
    ["web"],
    ["console"],
    ["hosted"],
    ["asm"],
    ["ibm nssc", "univac"],
    ["history", "jit"],
    ["devices"],
    ["media"],
    ["core"],
]
PLACES = {folder: (depth, group) for depth, layer in enumerate(LAYERS) for group in layer
          for folder in group.split()}


def may_include(folder: str, other: str) -> bool:
    return PLACES[folder] == PLACES[other] or PLACES[folder][0] < PLACES[other][0]


def faults(path: Path) -> Iterator[str]:
    folder = path.relative_to(SOURCE).parts[0]
    if folder not in PLACES:
        yield f"{path}: src/{folder}/ has no layer in {Path(__file__).name}"
        return
    for number, line in enumerate(path.read_text().splitlines(), 1):
        match = re.match(r'#\s*include "(\w+)/', line)
        if match and match[1] in PLACES and not may_include(folder, match[1]):
            yield f"{path}:{number}: src/{folder}/ may not include src/{match[1]}/"


def main() -> int:
    found = [fault for path in sorted(SOURCE.rglob("*")) if path.suffix in (".c", ".h", ".def")
             for fault in faults(path)]
    print(*found, sep="\n", end="\n" if found else "", file=sys.stderr)
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main())
