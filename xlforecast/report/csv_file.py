"""FORECASTTABLE's columns as CSV, with ISO dates."""

import codecs
import csv
import re
from collections.abc import Iterator, Sequence
from typing import BinaryIO, Literal

import numpy as np

from xlforecast.core.arrays import Array
from xlforecast.core.errors import InputError
from xlforecast.core.option_names import name_options
from xlforecast.dated.forecasts import COLUMNS, KEY, DatedForecast
from xlforecast.dated.steps import DAY, to_moments
from xlforecast.parsing.numbering import Numbering

_STARTS_FORMULA = re.compile(r"\s*[=+\-@＝＋－＠]")
_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def printable(text: str) -> str:
    """One line, with its options named and without the characters that XML forbids and terminals obey."""
    return _CONTROL.sub(" ", name_options(text))


def _text(text: str) -> str:
    """An apostrophe keeps a spreadsheet from running text such as =1+1 as a formula."""
    text = printable(text)
    return f"'{text}" if _STARTS_FORMULA.match(text) else text


def _numbers(numbers: Array) -> list[str]:
    return [f"{number:.15g}" if number == number else "" for number in numbers.tolist()]


def _rows(outcome: DatedForecast | InputError, unit: Numbering | Literal["D", "s"]) -> Iterator[list[str]]:
    if isinstance(outcome, InputError):
        yield [""] * (len(COLUMNS) - 1) + [_text(str(outcome))]
        return
    if isinstance(unit, Numbering):
        dates = [str(unit.label(time)) for time in outcome.times.tolist()]
    else:
        dates = np.datetime_as_string(to_moments(outcome.times), unit=unit).tolist()
    words = (_text(outcome.method), _text(outcome.note))
    for row in zip(dates, *map(_numbers, (outcome.forecast, outcome.lower, outcome.upper)), strict=True):
        yield [*row, *words]


def write_csv(
    file: BinaryIO,
    names: Sequence[str],
    outcomes: Sequence[DatedForecast | InputError],
    numbering: Numbering | None,
) -> None:
    """Write a header and the forecasts, in UTF-8."""
    timed = any(isinstance(each, DatedForecast) and (each.times % DAY).any() for each in outcomes)
    writer = csv.writer(codecs.getwriter("utf-8")(file), lineterminator="\n")
    several = len(outcomes) > 1
    writer.writerow([KEY] * several + list(COLUMNS))
    for name, outcome in zip(names, outcomes, strict=True):
        key = [_text(name)] * several
        writer.writerows(key + row for row in _rows(outcome, numbering or ("s" if timed else "D")))
