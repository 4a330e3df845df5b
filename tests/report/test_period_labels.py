"""Periods are named by their step."""

import numpy as np
import pytest

from tests.report.support import as_workbook, body, by_title, dates, demand, lone, row_of
from xlforecast.dated.step_detection import find_step
from xlforecast.parsing.numbering import Numbering
from xlforecast.report.workbook.period_labels import PeriodLabels


def labelled(start, frequency):
    times = dates(start, 40, frequency).astype(np.int64)
    step = find_step(times, False)
    return PeriodLabels(step), int(step.locate(times)[0][0]), int(times[0])


@pytest.mark.parametrize(
    ("start", "frequency", "words"),
    [
        ("2016-07-01", "QS", "2016 Q3"),
        ("2016-09-30", "QE", "2016 Q3"),
        ("2016-09-01", "QS-SEP", "Sep 2016 quarter"),
        ("2016-02-01", "QS-FEB", "Feb–Apr 2016"),
        ("2016-01-31", "QE-JAN", "Nov 2015–Jan 2016"),
        ("2016-07-01", "6MS", "2016 H2"),
        ("2016-06-30", "YE-JUN", "Jul 2015–Jun 2016"),
        ("2016-12-31", "YE", "2016"),
        ("2016-07-31", "ME", "Jul 2016"),
        ("2016-07-03", "W", "3 Jul 2016"),
        ("2016-07-01", "B", "Fri 1 Jul 2016"),
        ("2016-07-01 09:30", "30min", "1 Jul 2016 09:30"),
    ],
)
def test_a_period_in_words(start, frequency, words):
    labels, _, time = labelled(start, frequency)
    assert labels.words(time) == words


@pytest.mark.parametrize(
    ("start", "frequency", "count", "first", "sizes"),
    [
        ("2024-01-01", "D", 365, "Jan 2024", [31, 29, 31]),
        ("2024-01-03", "D", 40, "3 Jan 2024 to 7 Jan 2024", [5, 7, 7]),
        ("2024-01-01", "h", 72, "1 Jan 2024", [24, 24, 24]),
        ("2024-01-07", "W", 52, "4 weeks: 7 Jan 2024 to 28 Jan 2024", [4, 4, 4]),
        ("2024-01-01", "MS", 36, "2024", [12, 12, 12]),
        ("2024-01-01", "MS", 24, "Jan 2024", [1, 1, 1]),
    ],
)
def test_many_periods_are_grouped_by_the_calendar(start, frequency, count, first, sizes):
    labels, period, _ = labelled(start, frequency)
    groups = labels.groups(period, count, 31)
    assert groups[0].label == first
    assert [each.leads.stop - each.leads.start for each in groups[:3]] == sizes
    assert [lead for each in groups for lead in range(count)[each.leads]] == list(range(count))


def test_quarters_in_the_workbook(tmp_path):
    book = as_workbook(lone(dates("2011-07-01", 20, "QS"), demand(20, 4)), tmp_path)
    assert (
        row_of(book["Summary"], "2016 Q3")[1]
        == by_title(book["Plan"])[0]["2016 Q3"]
        == body(book["Forecasts"])[0][2]
    )
    assert body(book["Forecasts"])[0][0] == "2016 Q3"


def test_numbered_periods_carry_on_from_zero(tmp_path):
    times = (np.arange(20) - 1970).astype("datetime64[Y]")
    data = lone(times, demand(20, 1), numbering=Numbering("week", "Week "))
    assert "(Week 20 to Week 23)" in as_workbook(data, tmp_path, horizon=4)["Summary"]["A4"].value
