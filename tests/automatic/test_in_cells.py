"""The automatic functions as a spreadsheet calls them."""

import numpy as np
import pytest

from tests.support.calc import session
from tests.support.excel import MISSING, call_udf, column
from tests.support.real_series import AIR
from xlforecast import core, udfs
from xlforecast.core.auto import autoforecast
from xlforecast.udfs import samples

BLOCK = [["Air", "Bad", "Short"]] + [
    [value, "tbc" if row == 3 else 1.0, value / 2 if row < 10 else None]
    for row, value in enumerate(AIR.tolist())
]


def test_a_block_gives_each_column_its_own_answer():
    air, bad, short = zip(*udfs.AUTOFORECAST(BLOCK, None, 3, "forecast"), strict=True)
    assert list(air) == autoforecast(AIR, None, 3).forecast.tolist()
    assert list(short) == autoforecast(AIR[:10] / 2, None, 3).forecast.tolist()
    assert bad[0] == "#VALUE!" and 'item 5 is "tbc"' in bad[1]
    assert udfs.SEASLENGTH(BLOCK) == [[12, "#VALUE!", 1]]


def test_the_model_through_xlwings():
    rows = dict(call_udf("AUTOFORECAST", column(AIR.tolist()), MISSING, MISSING, "model"))
    assert (rows["Method"], rows["Season length"], rows["Trend"]) == (
        "Smoothed trend and season",
        12,
        "rising",
    )
    assert rows["MAPE"] < 4


def test_a_negative_demand_names_its_cell():
    result = udfs.CROSTON([["Parts"], [0.0], [2.0], [-1.0]])
    assert result[0] == ["#VALUE!"] and "item 4 is -1" in result[1][0]


def test_backtests_formulas_compute_in_calc():
    values = list(samples.QUARTERLY.cells)
    table = udfs.BACKTEST([[value] for value in values], 4, 4)
    with session() as calc:
        shown = calc.array("=BACKTEST(A1:A20;4;4)", len(table), 6, A=values)
        assert [row[5] for row in shown] == [row[5] for row in table]
        for (method, *_, formula), score in zip(shown[1:], core.rank_methods(values, 4, 4), strict=True):
            forecast = calc.array(formula.replace("values", "A1:A20").replace(",", ";"), 4, A=values)
            expected = score.candidate.method(values, horizon=4, **score.candidate.options).forecast
            assert np.ravel(forecast) == pytest.approx(expected, rel=1e-12), method


def test_hourly_data_are_described_by_the_model_that_ran():
    hours = np.arange(24 * 15)
    values = 100 + 30 * np.sin(hours * np.pi / 12) + np.random.default_rng(0).normal(size=hours.size)
    parameters = autoforecast(values, 24, 24).parameters
    assert parameters["How"].startswith("Each time of day is smoothed")
    assert "Theta" not in " ".join([*parameters, parameters["How"]])
