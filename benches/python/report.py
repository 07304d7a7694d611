"""Interleaved timing, and tables for the terminal and, with `--write`, for the manual."""

import statistics
import sys
import timeit
from collections.abc import Callable, Iterable
from pathlib import Path

# The manual gives the range of a ratio over this many runs.
RUNS = 3
# A sample repeats its call for this long, so that the cost of the clock does not count.
SAMPLE_SECONDS = 0.004


def calls_per_sample(timer: timeit.Timer) -> int:
    """How many calls fill a sample, judged by the quicker of two trial calls."""
    return int(SAMPLE_SECONDS / min(timer.repeat(2, 1))) + 1


def format_time(seconds: float) -> str:
    """A time to three digits, in microseconds or milliseconds."""
    return f"{seconds * 1e6:.3g} µs" if seconds < 1e-3 else f"{seconds * 1e3:.3g} ms"


def format_range(ratios: list[float]) -> str:
    """The least and the greatest of some ratios, with fewer decimals for larger ones."""
    least = min(ratios)
    decimals = 2 if least < 3 else 1 if least < 100 else 0
    return f"{least:.{decimals}f} to {max(ratios):.{decimals}f}"


def compare(ours: Callable[[], object], theirs: Callable[[], object], rounds: int = 15) -> str:
    """Two cells: our time, and the range over the runs of theirs divided by ours."""
    our_timer = timeit.Timer(ours)
    their_timer = timeit.Timer(theirs)
    our_calls = calls_per_sample(our_timer)
    their_calls = calls_per_sample(their_timer)
    our_times = []
    speed_ups = []
    for _ in range(RUNS):
        ratios = []
        for _ in range(rounds):
            our_time = our_timer.timeit(our_calls) / our_calls
            their_time = their_timer.timeit(their_calls) / their_calls
            our_times.append(our_time)
            ratios.append(their_time / our_time)
        speed_ups.append(statistics.median(ratios))
    return f"{format_time(statistics.median(our_times))} | {format_range(speed_ups)}"


def publish(section: str, header: str, rows: Iterable[str]) -> None:
    """Prints a Markdown table and, with `--write`, puts it in that section of the manual."""
    lines = [header, "---" + " | ---:" * header.count(" | "), *rows]
    text = "".join(f"| {line} |\n" for line in lines)
    print(text)
    if "--write" in sys.argv:
        page = Path(__file__).parents[2] / "docs/performance.md"
        before, marker, rest = page.read_text().partition(f"<!-- {section} -->\n")
        page.write_text(before + marker + text + rest[rest.index("<!-- end") :])
