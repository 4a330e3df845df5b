"""Every command as Windows runs it, with its output on a cp1252 pipe."""

import csv
import io
import os
import sys
from collections import Counter
from concurrent.futures import ThreadPoolExecutor, wait
from pathlib import Path

import click
import pytest

from tests.windows.computer import run
from xlforecast.cli import main
from xlforecast.dated.workers import cores
from xlforecast.hosts.excel import processes
from xlforecast.udfs.samples import SALES

COMMAND = Path(sys.executable).with_name("xlforecast.exe")
FOLDER = "Łódź"
FILE = rf"{FOLDER}\Łódź.csv"
# Each command's words, exit status and something that it prints. A command not here is run bare.
RUNS = {
    "app": (["--help"], 0, "--no-browser"),  # It would wait for its page. test_addin.py serves that.
    "build": ([FOLDER], 0, "xlforecast.xlam"),
    "workbooks": ([FOLDER], 0, r"\u0141ód\u017a\function-tour.xlsx"),
    "forecast": ([FILE], 0, "-forecast.xlsx"),
    "lesson": ([FILE, "--series", "東京", "--method", "cma"], 0, "-lesson.xlsx"),
    "install excel": (["--no-doctor"], 0, "Installed."),
    "uninstall excel": ([], 0, "was not installed"),
    "doctor": ([], 1, "Excel was not started"),
    "doctor excel": ([], 1, r"\u0141ód\u017a\Microsoft\AddIns\xlforecast.xlam is missing"),
    "install calc": ([], 1, "cannot find LibreOffice"),
    "uninstall calc": ([], 1, "cannot find LibreOffice"),
    "doctor calc": ([], 1, "cannot find LibreOffice"),
}


def commands(group=main, *above):
    for name, command in group.commands.items():
        is_group = isinstance(command, click.Group)
        if not is_group or command.invoke_without_command:
            yield " ".join([*above, name])
        if is_group:
            yield from commands(command, *above, name)


def write_sales(path, *names):
    rows = [
        f"{2021 + month // 12}-{month % 12 + 1:02}-01,{name},{value}"
        for name in names
        for month, value in enumerate(SALES.cells)
    ]
    path.parent.mkdir(exist_ok=True)
    path.write_text("\n".join(["Date,Shop,Sales", *rows]), encoding="utf-8")


@pytest.fixture
def xlforecast(tmp_path):
    variables = os.environ | {"APPDATA": str(tmp_path / FOLDER), "DATA": str(tmp_path)}
    return lambda *words: run(COMMAND, *words, cwd=tmp_path, env=variables)


def test_the_pipe_is_in_the_legacy_code_page():
    assert run(sys.executable, "-c", "import sys; print(sys.stdout.encoding)").stdout == "cp1252\n"


@pytest.mark.parametrize("command", list(commands()))
def test_each_command(xlforecast, tmp_path, command):
    write_sales(tmp_path / FILE, "Łódź", "東京")
    words, status, expected = RUNS.get(command, ([], None, ""))
    ended = xlforecast(*command.split(), *words)
    output = ended.stdout + ended.stderr
    assert "Traceback" not in output
    assert expected in output
    assert status in (ended.returncode, None), output


def test_each_commands_help():
    script = (
        "import sys; from xlforecast.cli import main;"
        "[main([*each.split(), '--help'], standalone_mode=False) for each in sys.argv[1:]]"
    )
    ended = run(sys.executable, "-c", script, *commands())
    assert (ended.stdout.count("Usage:"), ended.stderr) == (len(list(commands())), "")


def shops(ended):
    assert ended.returncode == 0, ended.stderr
    text = ended.stdout.encode("cp1252").decode("utf-8-sig")
    return {row[0] for row in list(csv.reader(io.StringIO(text)))[1:]}


@pytest.mark.parametrize("name", ["sales[2].csv", r"%DATA%\sales[2].c*"])
def test_brackets_in_a_name_are_no_pattern(xlforecast, tmp_path, name):
    write_sales(tmp_path / "sales[2].csv", "Zoé", "Right")
    write_sales(tmp_path / "sales2.csv", "Wrong", "Worse")
    assert shops(xlforecast("forecast", name, "-o", "-")) == {"Zoé", "Right"}


def test_a_large_file_is_shared_among_worker_processes(tmp_path):
    """Windows starts each one afresh. If that failed, the command would quietly do their work itself."""
    names = {f"Shop {number}" for number in range(2_000)}
    write_sales(tmp_path / "large.csv", *names)
    parents = {}
    with ThreadPoolExecutor() as pool:
        command = pool.submit(run, COMMAND, "forecast", tmp_path / "large.csv", "--horizon", "1", "-o", "-")
        while not wait([command], 0.2).done:
            parents |= {each.id: each.parent for each in processes.running() if each.name == "python.exe"}
    assert shops(command.result()) == names
    assert "Traceback" not in command.result().stderr
    assert max(Counter(parents.values()).values()) >= min(cores(), 2)  # Only workers have siblings.


def test_brackets_in_a_new_files_name_do_not_choose_an_old_file(xlforecast, tmp_path):
    write_sales(tmp_path / "sales.csv", "North", "South")
    (tmp_path / "out1.csv").write_text("mine")
    assert xlforecast("forecast", "sales.csv", "-o", "out[1].csv").returncode == 0
    assert (tmp_path / "out1.csv").read_text() == "mine"
    assert (tmp_path / "out[1].csv").exists()
