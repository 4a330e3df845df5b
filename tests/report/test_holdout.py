"""The held-out error, against forecasts made here from the data before each origin."""

import re

import numpy as np
import pytest

from tests.report.support import (
    as_workbook,
    chart_lines,
    dataset,
    dates,
    demand,
    lone,
    row_of,
    shown_text,
    text_of,
)
from xlforecast import forecasttable
from xlforecast.planning import evaluation

MONTHS = dates("2018-01-01", 60)
NORTH, SOUTH = demand(60, size=5000, seed=1), demand(60, seed=2)
CUTS = (48, 51, 54, 57)
"""The origins for a horizon of 3."""


def past_forecasts(values):
    return np.concatenate([forecasttable(MONTHS[:cut], values[:cut], 3).forecast for cut in CUTS])


def wape(actual, forecast):
    return np.abs(actual - forecast).sum() / actual.sum()


def test_one_figure_on_every_sheet(tmp_path):
    book = as_workbook(dataset({"South": (MONTHS, SOUTH), "North": (MONTHS, NORTH)}), tmp_path, horizon=3)
    north, both = past_forecasts(NORTH), NORTH + SOUTH
    total = north + past_forecasts(SOUTH)
    errors = [wape(both[48:], total), wape(both[48:], both[36:48])]
    assert row_of(book["Accuracy"], "Total of 2 series")[2:] == pytest.approx(errors)
    assert row_of(book["Accuracy"], "North")[2] == pytest.approx(wape(NORTH[48:], north))
    assert re.findall(r"Error in past tests: (\S+)\.", shown_text(book)) == [f"{errors[0]:.1%}"] * 2
    assert row_of(book["Accuracy"], "Apr 2022 to Jun 2022")[1:3] == pytest.approx(
        [total[3:6].sum(), both[51:54].sum()]
    )
    actual, *forecasts = chart_lines(tmp_path, "Past forecasts against what happened")
    assert actual[-12:] == pytest.approx(both[48:])
    assert np.concatenate(forecasts) == pytest.approx(total)


def test_a_levels_error_is_in_its_own_units(tmp_path):
    book = as_workbook(lone(MONTHS, NORTH), tmp_path, horizon=3, aggregate="mean")
    assert f"Error in past tests: {np.abs(NORTH[48:] - past_forecasts(NORTH)).mean():.0f}." in text_of(
        book["Summary"]
    )


def test_a_gap_neither_leaks_past_an_origin_nor_is_scored(tmp_path):
    def first_forecast(later):
        values = np.r_[NORTH[:47], np.nan, np.nan, NORTH[49:] * later]
        book = as_workbook(lone(MONTHS, values), tmp_path, horizon=3)
        return book, chart_lines(tmp_path, "Past forecasts against what happened")[1:]

    book, forecasts = first_forecast(1)
    error = wape(NORTH[49:], np.concatenate(forecasts)[1:])
    assert f"Error in past tests: {error:.1%}." in text_of(book["Summary"])
    assert first_forecast(1.2)[1][0] == pytest.approx(forecasts[0])


def test_origins_overlap_where_the_history_is_short(tmp_path):
    sheet = as_workbook(lone(MONTHS[:36], NORTH[:36]), tmp_path)["Accuracy"]
    held = ("2020", "Mar 2020 to Dec 2020", "May 2020 to Dec 2020", "Jul 2020 to Dec 2020")
    expected = [NORTH[cut:36].sum() for cut in (24, 26, 28, 30)]
    assert [row_of(sheet, periods)[2] for periods in held] == pytest.approx(expected)


def test_a_large_file_is_tested_on_its_largest_series_and_says_so(tmp_path, monkeypatch):
    monkeypatch.setattr(evaluation, "_MOST_MEMBERS", 1)
    book = as_workbook(dataset({"South": (MONTHS, SOUTH), "North": (MONTHS, NORTH)}), tmp_path, horizon=3)
    assert f"Error in past tests: {wape(NORTH[48:], past_forecasts(NORTH)):.1%}." in text_of(book["Summary"])
    assert "Since the file is large, this is for a sample of 1 series" in text_of(book["Summary"])


def test_too_short_a_history_is_not_tested(tmp_path):
    book = as_workbook(lone(MONTHS[:5], NORTH[:5]), tmp_path)
    assert "too little history to test" in text_of(book["Summary"])
    assert "Accuracy" not in book
