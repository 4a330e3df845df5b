"""Cells, Python, CSV and the workbook give the same figures for the same table."""

import csv
import io
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest

import xlforecast as xf
from tests.dated.support import by_column, shown
from tests.report.support import body, demand, row_of, text_of
from xlforecast import udfs
from xlforecast.planning.options import RunOptions
from xlforecast.reading import ReadOptions
from xlforecast.report.run import csv_bytes, run_file, workbook_bytes

FAULTS = Path(__file__).parents[1] / "data" / "faults"
FIGURES = ("Forecast", "Lower", "Upper")


def in_cells(frame, values, keys=(), **options):
    def cells(titles):
        return [list(titles), *frame[list(titles)].to_numpy(object).tolist()] if titles else None

    return udfs.FORECASTTABLE(cells(frame.columns[:1].tolist()), cells(values), keys=cells(keys), **options)


def in_python(frame, values, keys=(), **options):
    return xf.forecasttable(frame.iloc[:, 0], frame[values], keys=frame[keys] if keys else None, **options)


def in_files(frame, reading=None, **options):
    """The CSV's rows, and the workbook."""
    content = frame.to_csv(index=False).encode()
    run = run_file(content, "sales.csv", reading or ReadOptions(), RunOptions(**options))
    rows = list(csv.DictReader(io.StringIO(csv_bytes(run).decode("utf-8-sig"))))
    return rows, openpyxl.load_workbook(io.BytesIO(workbook_bytes(run)), data_only=True)


def seeded_table(seed):
    """A long or a wide table, in which one series is new and, for odd seeds, another has stopped."""
    random = np.random.default_rng(seed)
    frequency, season, count = [("MS", 12, 48), ("D", 7, 90), ("W-MON", 52, 120), ("QS", 4, 24)][seed % 4]
    dates = pd.date_range("2019-01-01", periods=count, freq=frequency).strftime("%Y-%m-%d")
    block = np.array([demand(count, season, random.uniform(50, 5000), seed + at) for at in range(6)]).round()
    block[1, : count // 3] = np.nan
    block[2, count - 5 * (seed % 2) :] = np.nan
    if seed % 3 == 0:
        names = ["Leeds", "York", "Hull", "Bath", "Ely", "Rye"]
        return pd.DataFrame({"Date": dates} | dict(zip(names, block, strict=True))), names, []
    keys = [(product, region) for product in ("Tea", "Rum", "Oil") for region in ("North", "South")]
    rows = [
        (date, *key, value)
        for key, line in zip(keys, block, strict=True)
        for date, value in zip(dates, line, strict=True)
    ]
    return (
        pd.DataFrame(rows, columns=["Date", "Product", "Region", "Units"]).dropna(),
        ["Units"],
        ["Product", "Region"],
    )


@pytest.mark.parametrize("seed", range(6))
def test_the_front_ends_agree(seed):
    frame, values, keys = seeded_table(seed)
    options = {"horizon": 4, "level": [0.95, 0.8][seed // 3]}
    as_sent = frame.astype(object).where(frame.notna(), None)
    cells, python = (
        by_column(in_cells(as_sent, values, keys, **options)),
        in_python(frame, values, keys, **options),
    )
    rows, book = in_files(frame, ReadOptions(key=",".join(keys) or None), **options)
    sheet = dict(
        zip(
            [cell.value for cell in book["Forecasts"][4]],
            zip(*body(book["Forecasts"]), strict=True),
            strict=True,
        )
    )
    assert (
        cells["Key"]
        == python.key.tolist()
        == [row["Key"] for row in rows]
        == list(next(iter(sheet.values())))
    )
    dates = [row["Date"] for row in rows]
    assert shown(cells["Date"]) == python.date.astype("M8[D]").astype(str).tolist() == dates
    assert [f"{date:%Y-%m-%d}" for date in sheet["Date"]] == dates
    assert (
        cells["Method"] == python.method.tolist() == [row["Method"] for row in rows] == list(sheet["Method"])
    )
    for title in FIGURES:
        for other in (getattr(python, title.lower()), [float(row[title]) for row in rows], sheet[title]):
            assert list(other) == pytest.approx(cells[title], rel=1e-12)

    totals = by_column(in_cells(as_sent, values, keys, output="totals", **options))
    figures = np.array([totals[title] for title in FIGURES]).T
    python = in_python(frame, values, keys, output="totals", **options)
    assert np.column_stack([python.forecast, python.lower, python.upper]) == pytest.approx(figures, rel=1e-12)
    current = [at for at in range(6) if at != 2 or not seed % 2]
    assert figures[-1, 0] == pytest.approx(figures[current, 0].sum())
    for at in current:
        assert row_of(book["Summary"], totals["Key"][at])[1:4] == pytest.approx(figures[at], rel=1e-12)
    label = "Total of 5 of the 6 series" if seed % 2 else "Total of 6 series"
    assert [row for row in book["Summary"].values if row[0] == label][-1][1:4] == pytest.approx(
        figures[-1], rel=1e-12
    )


def test_a_total_column_is_not_added_to_its_parts():
    frame, values = pd.read_csv(FAULTS / "total-column.csv"), ["North", "South", "Total"]
    totals = by_column(in_cells(frame, values, output="totals"))
    assert totals["Forecast"][-1] == pytest.approx(frame.Total[-12:].sum(), rel=0.01)
    assert totals["Note"][-1] == "Leaves out Total (a total of other series)"
    assert in_cells(frame, values, output="wide")[-1][1] == pytest.approx(75, abs=1)
    for reading in (ReadOptions(), ReadOptions(value="North,South,Total")):
        summary = in_files(frame, reading)[1]["Summary"]
        assert row_of(summary, "Total of 12 months")[1:4] == pytest.approx(
            [totals[each][-1] for each in FIGURES]
        )


def test_revenue_is_not_added_to_headcount_and_headcount_is_averaged():
    dates = pd.date_range("2021-01-01", periods=36, freq="MS").strftime("%Y-%m-%d")
    frame = pd.DataFrame(
        {"Month": dates, "Revenue": demand(36).round(), "Headcount": demand(36, 1, 40).round()}
    )
    _, *series, everything = in_cells(frame, ["Revenue", "Headcount"], output="totals")
    assert everything[3] == "#VALUE!" and "not added up" in everything[4]
    summary = in_files(frame)[1]["Summary"]
    assert "not added up" in text_of(summary)
    for row in series:
        assert row[3:6] == pytest.approx([each for each in summary.values if each[0] == row[0]][-1][1:4])
    assert series[1][6] == "An average, since it is a level"


def test_a_stopped_item_is_out_of_all_and_named():
    frame, arguments = pd.read_csv(FAULTS / "stopped-item.csv"), (["Units"], ["Item"])
    named = "Jug (stopped early)"
    header, *wide = in_cells(frame, *arguments, output="wide")
    rows = {row[0]: row[1:] for row in wide}
    assert shown(header[1:8:6]) == ["2024-04-01", "2024-10-01"]
    assert rows["All"][:6] == ["#N/A"] * 6
    assert rows["All"][6:-1] == pytest.approx(np.add(rows["Mug"][6:-1], rows["Bowl"][6:-1]))
    assert (header[-1], rows["All"][-1]) == ("Note", f"Leaves out {named}")
    totals = in_python(frame, *arguments, output="totals")
    assert (str(totals.start[-1])[:10], totals.note[-1]) == ("2024-10-01", f"Leaves out {named}")
    summary = in_files(frame)[1]["Summary"]
    assert row_of(summary, "Total of 12 months")[1] == pytest.approx(totals.forecast[-1])
    assert f"The total leaves out {named}." in summary["A4"].value


def test_a_date_as_the_horizon_is_doubted():
    frame = pd.read_csv(FAULTS / "total-column.csv")
    doubt = "The horizon, 46,112 months, looks like the date 2026-03-31: enter a number of months"
    for output in ("table", "totals"):
        assert in_cells(frame, ["North"], horizon=46112, output=output)[1][-1].startswith(doubt)
    assert "looks like" not in in_cells(frame, ["North"], horizon=2026)[1][-1]


def test_a_run_from_bytes_names_options_without_flags_and_prints_nothing(capsys):
    dates = pd.date_range("2021-01-01", periods=37, freq="MS").strftime("%Y-%m-%d")
    frame = pd.DataFrame(
        {"Month": dates, "Tea": demand(37), "Rum": np.where(np.arange(37) % 12 % 5, np.nan, demand(37))}
    )
    frame.loc[1, "Rum"] = 900
    rows, book = in_files(frame)
    for text in (rows[-1]["Note"], *(text_of(book[name]) for name in ("Summary", "Series", "Forecasts"))):
        assert "give fill = zero if nothing happened" in text
    assert capsys.readouterr() == ("", "")
    assert in_files(frame, ReadOptions(fill="zero"))[0] == in_files(frame, fill="zero")[0] != rows
