"""CSV, standard output, progress, and outputs that must not be written."""

import csv
import io
import sys

import openpyxl
import pytest

from tests.report.support import as_csv, dataset, dates, demand, lone, write
from xlforecast import forecasttable
from xlforecast.cli import progress
from xlforecast.core.errors import UserError
from xlforecast.parsing.numbering import YEARS
from xlforecast.report.names import distinct_names

MONTHS = dates("2021-01-01", 36, "ME")
ONE = lone(MONTHS, demand(36))


def several(*names, **fields):
    return dataset({name: (MONTHS, demand(36, seed=seed)) for seed, name in enumerate(names)}, **fields)


def test_csv_has_forecasttables_columns_and_numbers(tmp_path):
    data = several("Café", "North, East")
    rows, _ = as_csv(data, tmp_path, horizon=2, level=80)
    assert list(rows[0]) == ["Key", "Date", "Forecast", "Lower", "Upper", "Method", "Note"]
    assert [(row["Key"], row["Date"]) for row in rows[1:3]] == [
        ("Café", "2024-02-29"),
        ("North, East", "2024-01-31"),
    ]
    expected = forecasttable(data.times.astype("datetime64[s]"), data.values, 2, data.series, level=0.8)
    for title in ("Forecast", "Lower", "Upper"):
        assert [float(row[title]) for row in rows] == pytest.approx(
            getattr(expected, title.lower()), rel=1e-14
        )


@pytest.mark.parametrize(
    ("data", "first"),
    [
        (lone(dates("2000", 20, "YS"), demand(20), numbering=YEARS), "2020"),
        (lone(dates("2024-01-01", 50, "h"), demand(50)), "2024-01-03T02:00:00"),
    ],
)
def test_years_and_hours_in_csv(tmp_path, data, first):
    assert as_csv(data, tmp_path)[0][0]["Date"] == first


def test_standard_output_holds_the_csv_and_nothing_else(tmp_path, capsys):
    write(ONE, None)
    assert list(csv.DictReader(io.StringIO(capsys.readouterr().out))) == as_csv(ONE, tmp_path)[0]


def test_names_that_look_like_formulas_stay_text_in_csv(tmp_path):
    rows, _ = as_csv(several("=1+1", "+A1", "-2+3", "@SUM(A1)", "\t=2", "a\r\n=3"), tmp_path, horizon=1)
    assert [row["Key"] for row in rows] == ["'=1+1", "'+A1", "'-2+3", "'@SUM(A1)", "'=2", "a  =3"]


def test_names_are_told_apart():
    assert distinct_names(["a", "A", "a (2)", "", "a"]) == ("a", "A (2)", "a (2) (2)", "(blank)", "a (3)")


def test_one_bad_series_is_reported_and_the_rest_are_written(tmp_path):
    rows, said = as_csv(several("A", "B", problems={0: "row 3 is bad"}), tmp_path, horizon=1)
    assert [(row["Forecast"] == "", row["Note"]) for row in rows] == [(True, "row 3 is bad"), (False, "")]
    assert 'Not forecast: "A": row 3 is bad' in said


@pytest.mark.parametrize("name", ["out.csv", "out.xlsx"])
def test_a_failure_leaves_the_earlier_file_and_no_other(tmp_path, name):
    (tmp_path / name).write_text("earlier")
    with pytest.raises(UserError, match=r'no series can be forecast\. In "A", bad'):
        write(several("A", "B", problems={0: "bad", 1: "worse"}), tmp_path / name)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["earlier"]


def test_the_input_is_never_the_output(tmp_path):
    source = tmp_path / "sales.csv"
    source.write_text("data")
    (tmp_path / "link.csv").symlink_to(source)
    for output in (source, tmp_path / "link.csv", tmp_path / ".." / tmp_path.name / "sales.csv"):
        with pytest.raises(UserError, match="is the file being read"):
            write(lone(MONTHS, demand(36), source=source), output)
    assert source.read_text() == "data"


@pytest.mark.parametrize(("owner", "program"), [("~$out.xlsx", "Excel"), (".~lock.out.xlsx#", "LibreOffice")])
def test_an_output_that_is_open_is_left_alone(tmp_path, owner, program):
    (tmp_path / "out.xlsx").write_text("earlier")
    (tmp_path / owner).touch()
    with pytest.raises(UserError, match=f"is open in {program}: close it"):
        write(ONE, tmp_path / "out.xlsx")
    assert (tmp_path / "out.xlsx").read_text() == "earlier"


def test_an_output_that_windows_has_locked(tmp_path, monkeypatch):
    def locked(*_):
        raise PermissionError(13, "The file is being used by another process")

    (tmp_path / "out.csv").write_text("earlier")
    monkeypatch.setattr(type(tmp_path), "open", locked)
    with pytest.raises(UserError, match="open in a program: close it"):
        write(ONE, tmp_path / "out.csv")


def test_an_output_that_cannot_be_a_file(tmp_path):
    (tmp_path / "folder.xlsx").mkdir()
    (tmp_path / "file").touch()
    for name, words in (("folder.xlsx", "is a folder"), ("file/out.xlsx", "cannot write")):
        with pytest.raises(UserError, match=words):
            write(ONE, tmp_path / name)


def test_a_workbook_that_someone_has_edited_is_kept(tmp_path):
    output = tmp_path / "out.xlsx"
    write(ONE, output)
    write(ONE, output)
    assert list(tmp_path.iterdir()) == [output]
    book = openpyxl.load_workbook(output)
    book.active["H1"] = "my remark"
    book.save(output)
    assert "a copy is kept as out (edited).xlsx" in write(ONE, output)
    assert openpyxl.load_workbook(tmp_path / "out (edited).xlsx").active["H1"].value == "my remark"


def test_more_forecasts_than_a_sheet_holds_are_refused_at_once(tmp_path):
    data = dataset({str(name): (dates("2024-01-01", 20, "h"), demand(20)) for name in range(11)})
    with pytest.raises(UserError, match="1,100,000 rows, and a sheet holds"):
        write(data, tmp_path / "out.xlsx", horizon=100_000)


@pytest.mark.parametrize(("terminal", "shown"), [(True, "100%"), (False, "2 of 2 series.\n")])
def test_progress_shows_only_on_long_work(tmp_path, monkeypatch, capsys, terminal, shown):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: terminal)
    monkeypatch.setattr(progress, "_SECONDS_BETWEEN_LINES", 0)
    monkeypatch.setattr(progress, "_QUIET_SECONDS", 3600)
    write(several("A", "B"), tmp_path / "out.xlsx")
    assert capsys.readouterr() == ("", "")
    monkeypatch.setattr(progress, "_QUIET_SECONDS", 0)
    write(several("A", "B"), tmp_path / "out.xlsx")
    out, err = capsys.readouterr()
    assert out == ""
    for work in ("Forecasting", "Testing past forecasts"):
        assert f"{work}: {shown}" in err
    assert ("\r" in err) == terminal
