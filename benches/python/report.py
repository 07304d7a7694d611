"""Interleaved timing, and tables for the terminal and, with `--write`, for the manual."""

import statistics
import sys
import timeit
from collections.abc import Callable, Iterable
from pathlib import Path

RUNS = 3


def compare(ours: Callable[[], object], theirs: Callable[[], object], rounds: int = 15) -> str:
    """Two cells: our time, and the range over the runs of theirs divided by ours."""
    timers = [timeit.Timer(call) for call in (ours, theirs)]
    calls = [int(0.004 / min(timer.repeat(2, 1))) + 1 for timer in timers]
    times, ratios = [], []
    for _ in range(RUNS):
        pairs = [
            [timer.timeit(count) / count for timer, count in zip(timers, calls, strict=True)]
            for _ in range(rounds)
        ]
        times += [own for own, _ in pairs]
        ratios.append(statistics.median(other / own for own, other in pairs))
    seconds = statistics.median(times)
    time = f"{seconds * 1e6:.3g} µs" if seconds < 1e-3 else f"{seconds * 1e3:.3g} ms"
    digits = 2 if min(ratios) < 3 else 1 if min(ratios) < 100 else 0
    return f"{time} | {min(ratios):.{digits}f} to {max(ratios):.{digits}f}"


def publish(section: str, header: str, rows: Iterable[str]) -> None:
    lines = [header, "---" + " | ---:" * header.count(" | "), *rows]
    text = "".join(f"| {line} |\n" for line in lines)
    print(text)
    if "--write" in sys.argv:
        page = Path(__file__).parents[2] / "docs/performance.md"
        before, marker, rest = page.read_text().partition(f"<!-- {section} -->\n")
        page.write_text(before + marker + text + rest[rest.index("<!-- end") :])
