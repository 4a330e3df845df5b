"""Small files, and the comparison of what the page gives with what the command gives."""

import csv
import io
import shlex
from contextlib import chdir

import numpy as np
import openpyxl
import pytest
from click.testing import CliRunner

from tests.support.app import ROOT
from xlforecast.cli import main

EXAMPLES = ROOT / "examples"


def months(count, first=2021):
    return [f"{first + at // 12}-{at % 12 + 1:02}-01" for at in range(count)]


def sales(count=48, seed=0):
    noise = np.random.default_rng(seed).normal(0, 2, count)
    return (
        (200 + np.arange(count) + 30 * np.sin(np.arange(count) * np.pi / 6) + noise)
        .round()
        .astype(int)
        .tolist()
    )


def table(titles, *columns):
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([titles.split(","), *zip(*columns, strict=True)])
    return text.getvalue()


def products(names, count=48):
    values = [value for seed in range(len(names)) for value in sales(count, seed)]
    keys = [name for name in names for _ in range(count)]
    return table("Month,Product,Sales", months(count) * len(names), keys, values)


SALES = table("Month,Sales", months(48), sales())


def command(line, folder, output):
    """What a command line writes, when it is run in a folder."""
    with chdir(folder):
        result = CliRunner().invoke(main, [*shlex.split(line)[1:], "-o", output])
    assert result.exit_code == 0, result.output
    return (folder / output).read_bytes()


def cells(content):
    """Every stored value of a workbook or a CSV file."""
    if content.startswith(b"PK"):
        book = openpyxl.load_workbook(io.BytesIO(content), data_only=True, read_only=True)
        return [cell for sheet in book for row in sheet.values for cell in row if cell is not None]
    rows = csv.reader(io.StringIO(content.decode("utf-8-sig")))
    return [
        float(cell) if cell.lstrip("-").replace(".", "").isdigit() else cell for row in rows for cell in row
    ]


def assert_agree(ours, theirs):
    """The same numbers to 1e-6, and the same words, except where the command names a flag."""
    ours, theirs = cells(ours), cells(theirs)
    assert len(ours) == len(theirs) > 10
    for one, other in zip(ours, theirs, strict=True):
        if isinstance(other, float | int):
            assert one == pytest.approx(other, rel=1e-6, abs=1e-9)
        else:
            is_archive = str(other).startswith("~")  # The same figures again, packed to the last bit.
            assert one == other or is_archive or "--" in other, (one, other)
