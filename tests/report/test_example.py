"""The example file, through the command, as the README runs it."""

import io
import shutil
from pathlib import Path

import openpyxl
import pandas as pd
import pytest
from click.testing import CliRunner

from tests.report.support import row_of
from xlforecast import forecasttable
from xlforecast.cli import main

EXAMPLE = Path(__file__).parents[2] / "examples" / "accommodation.csv"


def test_the_workbook_the_csv_and_python_agree(tmp_path):
    source = shutil.copy(EXAMPLE, tmp_path)
    quarters, states, takings = (column for _, column in pd.read_csv(source).items())
    expected = forecasttable(quarters, takings, keys=states)

    piped = CliRunner().invoke(main, ["forecast", source, "-o", "-"])
    assert pd.read_csv(io.StringIO(piped.stdout)).Forecast.tolist() == pytest.approx(expected.forecast)
    assert "Step: quarters" in piped.stderr

    assert CliRunner().invoke(main, ["forecast", source]).exit_code == 0
    book = openpyxl.load_workbook(tmp_path / "accommodation-forecast.xlsx")
    totals = [expected.forecast.sum(), takings[quarters >= "2015 Q3"].sum()]
    assert row_of(book["Summary"], "Total of 4 quarters")[1:5:3] == pytest.approx(totals)
    shown = [sheet for sheet in book if sheet.sheet_state == "visible"]
    pages = [sheet.page_setup.fitToWidth * (len(sheet.row_breaks) + 1) for sheet in shown]
    assert pages == [1, 1, 1, 2, 1, 1, 1]
