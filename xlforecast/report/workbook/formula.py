"""The working sheets: the data that were forecast, and the formula that gives the same numbers from them."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import accumulate

import numpy as np
from openpyxl.utils import get_column_letter

from xlforecast.core.arrays import Array, pad
from xlforecast.core.errors import InputError
from xlforecast.dated.histories import History, histories
from xlforecast.dated.holidays import Holidays
from xlforecast.dated.steps import DAY, Step, written
from xlforecast.planning.tables import Run
from xlforecast.report.workbook.names import DATA, FORECASTS
from xlforecast.report.workbook.number_formats import short, table_figures, text_width
from xlforecast.report.workbook.period_labels import PeriodLabels
from xlforecast.report.workbook.report import Report, ReportedSeries
from xlforecast.report.workbook.tables import MOST_ROWS, date_column, text_column
from xlforecast.sheets import Book, Column
from xlforecast.sheets.book import FIRST_ROW

FORMULA = "Formula"
HOSTS = {"Excel": ("!", ","), "LibreOffice Calc": (".", ";")}
"""For each, the mark that follows a sheet's name, and the one between arguments."""


def call_text(arguments: Sequence[str], separator: str) -> str:
    """The formula, without the empty arguments at its end."""
    return f"=FORECASTTABLE({separator.join(arguments).rstrip(separator)})"


def level_text(run: Run) -> str:
    """The level argument, which is empty if it is the default."""
    return "" if run.request.level == 0.95 else f"{run.request.level * 100:.15g}%"


def _rows(series: ReportedSeries) -> int:
    """Drivers have rows for the future too."""
    history = series.first.history
    return history.values.size + series.first.times.size * bool(history.drivers)


def _extent(series: ReportedSeries) -> tuple[Step, int, int]:
    history = series.first.history
    return history.step, history.first, history.first + _rows(series)


def _values(series: ReportedSeries) -> Array:
    """A missing period stays blank, for the model to fill."""
    history = series.first.history
    values = history.observed
    return pad(values, after=_rows(series) - values.size)


def _data_columns(report: Report, held: Sequence[ReportedSeries]) -> list[Column]:
    """Any keys, the dates, the values and any drivers."""
    dates = {
        (step, first, end): PeriodLabels(step).cells(step.times(np.arange(first, end)))
        for step, first, end in set(map(_extent, held))
    }
    values = np.concatenate(list(map(_values, held)))
    typical = [float(np.abs(each.actual).mean()) for each in held] if (values % 1 > 0).any() else []
    amount = table_figures(typical, values, report.are_percent)
    columns = [
        text_column(report.key_title, [each.name for each in held for _ in range(_rows(each))]),
        date_column("Date", [cell for each in held for cell in dates[_extent(each)]], report),
        Column(report.value_title, values.tolist(), format=amount.format, width=max(amount.width, 18)),
    ]
    if drivers := report.dataset.drivers:
        table = np.concatenate(
            [own.values[: _rows(each)] for each in held if (own := each.first.history.drivers)]
        )
        named = zip(drivers.names, table.T.tolist(), strict=True)
        columns += [Column(short(name), cells, width=text_width([name])) for name, cells in named]
    return columns[not report.several :]


def _is_read_alike(report: Report, held: Sequence[ReportedSeries]) -> bool:
    """Whether FORECASTTABLE would find the same periods in these dates. A very few may suggest others."""
    series = list(
        {(*_extent(each), each.first.history.filled.tobytes()): each.first.history for each in held}.values()
    )
    times = [each.times[each.is_observed] for each in series]
    indices = np.repeat(np.arange(len(series)), list(map(len, times)))
    records = replace(
        report.dataset,
        times=np.concatenate(times),
        values=np.ones(indices.size),
        series=indices,
        names=("",) * len(series),
        step=None,
        notes={},
        problems={},
        drivers=None,
    )
    try:
        read = histories(records, fill="interpolate")
    except InputError:
        return False
    return all(
        isinstance(again, History)
        and (again.values.size, again.step.season) == (each.values.size, each.step.season)
        and (again.future(60) == each.future(60)).all()
        for each, again in zip(series, read, strict=True)
    )


def _range(sheet: str, first: int, columns: int, rows: int, header: bool = False) -> str:
    """The address of some columns of a long table, counted from 0."""
    left, right = get_column_letter(first + 1), get_column_letter(first + columns)
    return f"{sheet}!{left}{FIRST_ROW + 1 - header}:{right}{FIRST_ROW + rows}"


def _add_pairs(book: Book, name: str, titles: tuple[str, str], rows: Sequence[tuple[str, str]]) -> str:
    """A sheet of two columns of text, and their address. With no rows there is neither."""
    if not rows:
        return ""
    columns = [
        text_column(title, cells) for title, cells in zip(titles, zip(*rows, strict=True), strict=True)
    ]
    book.long_sheet(name, name, f"What the formula takes as its {name.lower()} argument.", columns)
    return _range(name, 0, 2, len(rows))


def _holidays(book: Book, report: Report) -> str:
    holidays = report.request.holidays or Holidays()
    codes = list(map(str, holidays.regions))
    if not holidays.own:
        return f'"{",".join(codes)}"' * bool(codes)
    rows = [(code, "") for code in codes] + [(written(each.day * DAY), each.name) for each in holidays.own]
    return _add_pairs(book, "Holidays", ("Country or date", "Event"), rows)


def ignored_spans(run: Run) -> list[tuple[str, str]]:
    """Each span from its first day to its last, or from one moment to another."""
    ends = ((start, stop - (1 if stop % DAY else DAY)) for start, stop in run.request.ignore)
    numbering = run.records.numbering
    return [(written(first, numbering), written(last, numbering)) for first, last in ends]


def _arguments(book: Book, report: Report, held: Sequence[ReportedSeries]) -> list[str]:
    """FORECASTTABLE's arguments. Those that need a sheet get one."""
    request, rows, keyed = report.request, sum(map(_rows, held)), int(report.several)
    drivers = len(report.dataset.drivers.names) if report.dataset.drivers else 0
    horizons = {each.first.times.size for each in held}

    def column(first: int, count: int = 1) -> str:
        return _range(DATA, first, count, rows, header=bool(drivers)) if count else ""

    return [
        column(keyed),
        column(keyed + 1),
        str(horizons.pop()) if len(horizons) == 1 else "",
        column(0, keyed),
        level_text(report.run),
        str(request.period or ""),
        "",
        '"interpolate"' * any(not each.first.history.is_observed.all() for each in held),
        _holidays(book, report),
        column(keyed + 2, drivers),
        _add_pairs(book, "Ignore", ("From", "To"), ignored_spans(report.run)),
    ]


def _steps(held: Sequence[ReportedSeries]) -> Mapping[str, str]:
    size = f"{sum(each.first.times.size for each in held) + 1:,} rows by {6 + (len(held) > 1)} columns"
    return {
        "Add-in": "Install the xlforecast add-in. Nothing else in this workbook needs it.",
        "Enter": "Copy the text from the formula bar, starting at the = sign, into a cell of a new sheet. "
        "Format the result's Date column as dates.",
        "Older versions": f"If only one cell fills, select {size} and enter it with Ctrl+Shift+Enter.",
        "New figures": f"Add them to the {DATA} sheet in any order, and extend the formula's ranges.",
        "Other methods": f"BACKTEST ranks the textbook methods on any one series of the {DATA} sheet.",
    }


def add_formula(book: Book, report: Report) -> dict[str, str]:
    """The formula as text, so that the workbook opens without the add-in, and the sheets that it reads.

    Returns it as each host spells it, if there is one.
    """
    subtitle = f"The figures on the {FORECASTS} sheet are fixed. This formula gives them live."
    page = book.sheet(FORMULA, "The same forecast, live", subtitle, [9, 9, *[12] * 7]).main
    ends = accumulate(map(_rows, report.ranked))
    fitting = {each for each, end in zip(report.ranked, ends, strict=True) if end <= MOST_ROWS}
    if not (held := [each for each in report.series if each in fitting]):
        page.caution("There is no formula, because the history has more rows than a sheet holds.")
        return {}
    book.long_sheet(DATA, "Data", "The history that was forecast.", _data_columns(report, held))
    if not _is_read_alike(report, held):
        page.caution(
            "There is no formula, because these dates are too few for FORECASTTABLE to find their step."
        )
        return {}
    arguments, formulas = _arguments(book, report, held), {}
    for host, (mark, separator) in HOSTS.items():
        page.heading(f"In {host}")
        formulas[host] = call_text(arguments, separator).replace("!", mark)
        page.callout(formulas[host])
    if len(held) < len(report.series):
        page.caution(f"The {DATA} sheet has room for only the {report.order} {len(held):,} series.")
    page.heading("How to use it")
    page.notes(_steps(held))
    return formulas
