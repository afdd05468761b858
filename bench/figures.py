"""Sums up the results, and writes them into the performance page as tables and a chart."""

import math
import platform
import re
import statistics
from dataclasses import dataclass
from pathlib import Path

from harness import BenchError, Result

REAL = "Real addressing"
DAT = "Address translation"
SYSTEM = "Supervisor, patching, run-once"
INTERPRETED = "The interpreter alone"
JOBS = "Under an operating system"
VOLUMES = "Writing a whole disk"
BEGIN = "<!-- bench/run.py --write puts the figures from here -->\n"
END = "<!-- to here -->\n"

ROW_HEIGHT, LEFT, SCALE_WIDTH, RIGHT = 18, 130, 560, 40
LEAST_RATIO, GRID = 0.5, (1, 2, 5, 10, 20, 50, 100, 200)


@dataclass
class Summary:
    group: str
    results: list[Result]

    @property
    def mean(self) -> float:
        return statistics.geometric_mean(result.ratio or 1 for result in self.results)

    @property
    def slowest(self) -> Result:
        return min(self.results, key=lambda result: result.ratio or 1)

    @property
    def twin_mean(self) -> float | None:
        """How many times as long as C the work took."""
        ratios = [each.seconds / each.twin_seconds for each in self.results if each.twin_seconds]
        return statistics.geometric_mean(ratios) if ratios else None


def summarize(results: list[Result]) -> list[Summary]:
    return [Summary(group, [result for result in results if result.group == group])
            for group in dict.fromkeys(result.group for result in results)]


def _table(heading: list[str], rows: list[list[str]]) -> str:
    lines = [heading, ["---"] * len(heading), *rows]
    return "".join(f"| {' | '.join(cells)} |\n" for cells in lines)


def _figure(number: float | None) -> str:
    return f"{number:.1f}" if number else ""


def _tables(summaries: list[Summary]) -> str:
    overview = _table(
        ["Work", "Times Hercules, geometric mean", "Slowest", "Times as long as C"],
        [[each.group, f"**{each.mean:.1f}**",
          f"{_figure(each.slowest.ratio)} (`{each.slowest.name}`)", _figure(each.twin_mean)]
         for each in summaries])
    details = _table(
        ["Work", "Name", "Seconds", "MIPS", "Times Hercules", "Times as long as C", "Peak MB"],
        [[each.group if result is each.results[0] else "", f"`{result.name}`",
          f"{result.seconds:.3f}", f"{result.mips:,.0f}", _figure(result.ratio),
          _figure(result.twin_seconds and result.seconds / result.twin_seconds),
          f"{result.peak_megabytes:.0f}"] for each in summaries for result in each.results])
    return f"{overview}\n![Times as fast as Hercules](performance.svg)\n\n{details}"


def _place(ratio: float) -> int:
    share = math.log(ratio / LEAST_RATIO) / math.log(GRID[-1] / LEAST_RATIO)
    return LEFT + round(SCALE_WIDTH * min(max(share, 0), 1))


def _bar(result: Result, y: int) -> str:
    end = _place(result.ratio or 1)
    bar = (f'<text x="{LEFT - 8}" y="{y}" text-anchor="end">{result.name}</text>'
           f'<rect x="{LEFT}" y="{y - 11}" width="{end - LEFT}" height="14" fill="#2b6cb0"/>'
           f'<text x="{end - 3}" y="{y}" text-anchor="end" fill="white">'
           f'{_figure(result.ratio)}</text>')
    if result.twin_seconds and result.peer_seconds and result.group != INTERPRETED:
        limit = _place(result.peer_seconds / result.twin_seconds)
        bar += f'<circle cx="{limit}" cy="{y - 4}" r="4" fill="#c05621"/>'
    return bar


def _chart(summaries: list[Summary]) -> str:
    rows, y = [], 2 * ROW_HEIGHT
    for summary in summaries:
        y += 3 * ROW_HEIGHT // 2
        rows.append(f'<text x="8" y="{y}" font-weight="bold">{summary.group}</text>')
        for result in summary.results:
            y += ROW_HEIGHT
            rows.append(_bar(result, y))
    grid = [f'<path d="M{_place(ratio)} 44V{y + 8}" stroke="#ddd"/>'
            f'<text x="{_place(ratio)}" y="40" text-anchor="middle">{ratio}</text>'
            for ratio in GRID]
    return "\n".join([
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{LEFT + SCALE_WIDTH + RIGHT}" '
        f'height="{y + ROW_HEIGHT}" font-family="sans-serif" font-size="12">',
        '<rect width="100%" height="100%" fill="white"/>',
        f'<text x="{LEFT}" y="18">Times as fast as Hercules. Bars are Ferrite; dots are the same '
        f'work in C, at {GRID[-1]} if it is more.</text>', *grid, *rows, "</svg>\n"])


def _processor() -> str:
    facts = dict(re.findall(r"^(model name|cpu family)\s*: (.*)",
                            Path("/proc/cpuinfo").read_text(), re.MULTILINE))
    return f"{facts['model name']} (family {facts['cpu family']})" if facts else platform.machine()


def write(page: Path, results: list[Result], start_up: float, peer: str) -> None:
    before, _, rest = page.read_text().partition(BEGIN)
    _, end, after = rest.partition(END)
    if not end:
        raise BenchError(f"{page} lacks the comments that say where the figures go")
    summaries = summarize(results)
    page.with_name("performance.svg").write_text(_chart(summaries))
    page.write_text(f"{before}{BEGIN}\n{_tables(summaries)}\nThe processor is {_processor()}, and "
                    f"the peer is {peer}. Start-up takes {start_up * 1000:.0f} ms.\n\n{END}{after}")
