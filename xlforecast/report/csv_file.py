"""FORECASTTABLE's columns as CSV, with ISO dates."""

import codecs
import csv
import math
import re
from typing import BinaryIO

import numpy as np

from xlforecast.core.arrays import Array
from xlforecast.dated.forecasts import COLUMNS, KEY
from xlforecast.dated.steps import DAY, Integers, to_moments
from xlforecast.parsing.keys import key_text
from xlforecast.parsing.numbering import Numbering
from xlforecast.planning.tables import ForecastRows, forecast_rows
from xlforecast.report.file_run import FileRun
from xlforecast.report.names import printable

_STARTS_FORMULA = re.compile(r"\s*[=+\-@＝＋－＠]")


def _text(text: str) -> str:
    """An apostrophe keeps a spreadsheet from running text such as =1+1 as a formula."""
    text = printable(text)
    return f"'{text}" if _STARTS_FORMULA.match(text) else text


def _numbers(numbers: Array) -> list[str]:
    return ["" if math.isnan(number) else f"{number:.15g}" for number in numbers.tolist()]


def _dates(times: Integers, numbering: Numbering | None, has_clock: bool) -> list[str]:
    if numbering:
        return [str(numbering.label(time)) for time in times.tolist()]
    return list(np.datetime_as_string(to_moments(times), unit="s" if has_clock else "D").tolist())


def _planned(run: FileRun, table: ForecastRows) -> list[list[str]]:
    """Plan and Reason for each row. They are blank outside the dates that most series are forecast for."""
    times, plan = run.record.times, run.record.plan
    rows = np.repeat(np.arange(len(run.series)), [each.stop - each.start for each in table.blocks.values()])
    leads = times.searchsorted(table.time).clip(max=times.size - 1)
    figures = np.where((times[leads] == table.time) & ~table.failed, plan.figures[rows, leads], np.nan)
    return [_numbers(figures), list(map(_text, np.where(np.isnan(figures), "", plan.reasons()[rows, leads])))]


def write_csv(file: BinaryIO, run: FileRun) -> None:
    """Write a header and the forecasts, in UTF-8. A run that carries on from another also has its plan."""
    table, several = forecast_rows(run), len(run.series) > 1
    has_clock = bool((table.time % DAY).any())
    writer = csv.writer(codecs.getwriter("utf-8")(file), lineterminator="\n")
    planned = _planned(run, table) if run.previous else []
    writer.writerow([KEY] * several + list(COLUMNS) + ["Plan", "Reason"] * bool(planned))
    for rows in table.blocks.values():
        at = rows.start
        key = [_text(key_text(table.key[at]))] * several
        words = _text(table.method[at]), _text(table.note[at])
        dates = [""] if table.failed[at] else _dates(table.time[rows], run.records.numbering, has_clock)
        numbers = (_numbers(each[rows]) for each in (table.forecast, table.lower, table.upper))
        cells = zip(dates, *numbers, *(each[rows] for each in planned), strict=True)
        writer.writerows([*key, *row[:4], *words, *row[4:]] for row in cells)
