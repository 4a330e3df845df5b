"""The hidden Archive sheet, which takes the latest runs from one workbook to the next.

Cell B4 has the format's version. From A5 down is base64 text, in pieces that a cell can hold. It is a zlib
stream, whose checksum shows any damage: a line of JSON, then each record's figures as little-endian doubles.
"""

import base64
import json
import zlib
from collections.abc import Sequence
from typing import Any

import numpy as np

from xlforecast.planning.adjustments import Adjustment, Baseline, Cell, Plan
from xlforecast.planning.archive import RECENT, RUNS_KEPT, Record
from xlforecast.report.workbook.names import ARCHIVE
from xlforecast.sheets import Book, Column

FORMAT = 3
"""Formats 1 and 2 are those of releases 0.1.0 and 0.2.0, which had no such sheet."""

_VERSION, _PIECE, _MARK = "xlforecast format", 30_000, "~"
"""The mark before each piece keeps a leading + from making a formula of it."""
_MOST_BYTES, _MOST_EARLIER = 1_000_000_000, 3_000_000
"""Unpacked, in all; and how many forecasts of earlier runs are kept, the latest first."""


class LaterFormat(Exception):
    """The sheet is of a format that this release does not know."""


def _packed(records: Sequence[Record]) -> bytes:
    entries, figures = [], []
    for at, each in enumerate(records):
        baseline = each.plan.baseline
        entries.append(
            {
                "columns": baseline.columns,
                "keys": each.key_titles,
                "unit": each.unit,
                "times": each.times.tolist(),
                "extents": baseline.extents.tolist(),
                "never negative": baseline.never_negative.tolist(),
                "derived": list(baseline.derived.items()),
                "adjustments": each.plan.adjustments,
            }
        )
        # Only the last two runs' limits can be needed again.
        limits = each.limits if at >= len(records) - 2 else np.full(each.limits.shape, np.nan)
        figures.append(np.hstack([baseline.forecast, *limits, each.recent]).astype("<f8").tobytes())
    return zlib.compress(b"".join([json.dumps(entries).encode(), b"\n", *figures]), 1)


def add_archive(book: Book, records: Sequence[Record]) -> None:
    """The sheet."""
    sizes = np.cumsum([each.plan.baseline.forecast.size for each in records[-2::-1]])
    kept = 1 + max(int(np.searchsorted(sizes, _MOST_EARLIER, side="right")), 1)
    text = base64.b64encode(_packed(records[-kept:])).decode()
    pieces = [_MARK + text[at : at + _PIECE] for at in range(0, len(text), _PIECE)]
    subtitle = (
        f"The forecasts and plans of the last {RUNS_KEPT} runs, packed for the next. Leave it as it is."
    )
    book.long_sheet(ARCHIVE, ARCHIVE, subtitle, [Column(_VERSION, pieces, width=90), Column(str(FORMAT), [])])


def is_archive(grid: Sequence[Sequence[Cell]]) -> bool:
    """Whether a sheet of that name is ours."""
    return any(_VERSION in row for row in grid)


def _record(entry: Any, figures: np.ndarray) -> Record:
    forecast, lower, upper = np.split(figures[:, :-RECENT], 3, axis=1)
    floors, extents = np.array(entry["never negative"]), np.array(entry["extents"])
    baseline = Baseline(entry["columns"], extents, forecast, floors, dict(entry["derived"]))
    plan = Plan(baseline, [Adjustment(*each) for each in entry["adjustments"]])
    times = np.array(entry["times"])
    return Record(plan, entry["keys"], entry["unit"], times, np.array([lower, upper]), figures[:, -RECENT:])


def read_archive(grid: Sequence[Sequence[Cell]]) -> list[Record]:
    """The records on the sheet. Raises `ValueError` if it is damaged."""
    try:
        top = next(at for at, row in enumerate(grid) if _VERSION in row)
        if float(grid[top][1] or "") > FORMAT:
            raise LaterFormat
        text = "".join(str(row[0])[1:] for row in grid[top + 1 :] if row and row[0])
        stream = zlib.decompressobj()
        head, _, body = stream.decompress(base64.b64decode(text), _MOST_BYTES).partition(b"\n")
        figures, records = np.frombuffer(body, "<f8"), []
        for entry in json.loads(head):
            rows = len(entry["never negative"])
            own, figures = np.split(figures, [rows * (3 * len(entry["times"]) + RECENT)])
            records.append(_record(entry, own.reshape(rows, -1)))
    except (zlib.error, LookupError, TypeError) as error:
        raise ValueError(error) from None
    if not (stream.eof and records):
        raise ValueError("cut short")
    return records
