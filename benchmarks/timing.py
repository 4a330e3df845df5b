"""Timing two things side by side, and printing the comparison."""

import time
import tracemalloc
from collections.abc import Callable

Work = Callable[[], object]
Clock = Callable[[], float]


def _seconds(work: Work, repeats: int, clock: Clock) -> float:
    started = clock()
    for _ in range(repeats):
        work()
    return (clock() - started) / repeats


def _repeats(work: Work, clock: Clock) -> tuple[int, float]:
    """Enough repeats to fill 50 ms, and the seconds that each takes."""
    repeats = 1
    while (seconds := _seconds(work, repeats, clock)) * repeats < 0.05:
        repeats *= 2
    return repeats, seconds


def side_by_side(
    first: Work, second: Work, rounds: int = 5, clock: Clock = time.process_time
) -> tuple[float, float]:
    """The least seconds of each, by default of CPU, taken in turns so that both meet the same machine."""
    one, other = _repeats(first, clock), _repeats(second, clock)
    times = [(one[1], other[1])]
    for _ in range(rounds if sum(times[0]) < 2 else 1):
        times.append((_seconds(first, one[0], clock), _seconds(second, other[0], clock)))
    return min(pair[0] for pair in times), min(pair[1] for pair in times)


def peak_bytes(work: Work) -> int:
    """The most memory that `work` holds at once."""
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def print_row(*cells: str) -> None:
    """One row of a Markdown table."""
    print(f"| {' | '.join(cells)} |", flush=True)


def print_header(*titles: str) -> None:
    """The top of a Markdown table."""
    print()
    print_row(*titles)
    print_row(*["---"] * len(titles))


def marked(figure: str, met: bool) -> str:
    """A figure, marked if it misses its target."""
    return figure if met else f"{figure} MISSED"


def judged(ratio: float, met: bool) -> str:
    """A ratio, marked if it misses its target."""
    return marked(f"{ratio:.2f}", met)
