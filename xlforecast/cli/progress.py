"""Progress on standard error, shown only when work turns out to be long."""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager

from tqdm import tqdm

from xlforecast.dated.forecasts import Progress

_QUIET_SECONDS = 2
_SECONDS_BETWEEN_LINES = 10


def _in_lines(title: str, total: int) -> Progress:
    """For a log or a pipe, where a bar cannot be drawn over itself."""
    count, due = 0, time.monotonic() + _QUIET_SECONDS

    def advance(done: int) -> None:
        nonlocal count, due
        count += done
        if time.monotonic() >= due:
            print(f"{title}: {count:,} of {total:,} series.", file=sys.stderr, flush=True)
            due = time.monotonic() + _SECONDS_BETWEEN_LINES

    return advance


@contextmanager
def progress(title: str, total: int) -> Iterator[Progress]:
    """Yields a function to call with the number of series just done."""
    if not sys.stderr.isatty():
        yield _in_lines(title, total)
        return
    with tqdm(desc=title, total=total, unit=" series", delay=_QUIET_SECONDS, mininterval=0.5) as bar:

        def advance(done: int) -> None:
            bar.update(done)

        yield advance
