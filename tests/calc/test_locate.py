"""Finding LibreOffice and its profile, and reporting one that cannot work, with stand-in installations."""

import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

from tests.support.calc import ends
from xlforecast.core.errors import UserError
from xlforecast.hosts.calc import headless, locate

PARTS = ("libsclo.so", "pythonloader.py", "pythonscript.py")


def stand_in(program, script="", parts=PARTS):
    program.parent.mkdir(parents=True)
    program.write_text(f"#!/bin/sh\n{script}\n")
    program.chmod(0o755)
    for name in parts:
        (program.parent / name).touch()
    return locate.Office(program)


@pytest.fixture
def bare(tmp_path, monkeypatch):
    """An environment that says nothing of LibreOffice."""
    for name in (locate.OVERRIDE, "UserInstallation", "XDG_CONFIG_HOME"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setenv("HOME", str(tmp_path))
    return monkeypatch


@pytest.mark.parametrize("registered", [True, False])
def test_windows(tmp_path, bare, registered):
    folder = tmp_path / ("Elsewhere" if registered else "LibreOffice") / "program"
    office = stand_in(folder / "soffice.exe", parts=("sclo.dll", *PARTS[1:]))
    (folder / "bootstrap.ini").write_text("[Bootstrap]\r\nUserInstallation=$SYSUSERCONFIG/LibreOffice/4\r\n")

    def query(hive, key):
        if registered and (hive, key) == ("machine", r"SOFTWARE\LibreOffice\UNO\InstallPath"):
            return str(folder)
        raise FileNotFoundError

    registry = SimpleNamespace(HKEY_CURRENT_USER="user", HKEY_LOCAL_MACHINE="machine", QueryValue=query)
    bare.setitem(sys.modules, "winreg", registry)
    bare.setattr(locate, "sys", SimpleNamespace(platform="win32"))
    bare.setenv("ProgramFiles", str(tmp_path))
    bare.setenv("APPDATA", str(tmp_path / "Roaming"))
    assert locate.find_office() == office
    office.check_parts()
    assert office.user_profile() == tmp_path / "Roaming/LibreOffice/4"


def test_macos(tmp_path, bare):
    contents = tmp_path / "Applications/LibreOffice.app/Contents"
    office = stand_in(contents / "MacOS/soffice", parts=())
    stand_in(contents / "Frameworks/libsclo.dylib", parts=())
    stand_in(contents / "Resources/bootstraprc", "UserInstallation=$SYSUSERCONFIG/LibreOffice/4", PARTS[1:])
    bare.setattr(locate, "sys", SimpleNamespace(platform="darwin"))
    assert locate.find_office() == office
    office.check_parts()
    assert office.user_profile() == tmp_path / "Library/Application Support/LibreOffice/4"


@pytest.mark.parametrize(
    ("setting", "folder"),
    [
        ("$SYSUSERCONFIG/libreoffice/4", ".config/libreoffice/4"),
        ("$ORIGIN/../Data", "Data"),
        ("{url}/a%20b", "a b"),
    ],
)
def test_a_linked_program_and_its_profile(tmp_path, bare, setting, folder):
    office = stand_in(tmp_path / "program/soffice")
    (tmp_path / "program/bootstraprc").write_text(f"UserInstallation={setting.format(url=tmp_path.as_uri())}")
    (tmp_path / "libreoffice").symlink_to(office.program)
    assert locate.find_office().user_profile() == tmp_path / folder


def test_another_python_on_path_matters_only_where_libreoffice_has_none_of_its_own(tmp_path, bare):
    office = stand_in(tmp_path / "program/soffice")
    bare.setenv("PATH", "/bin")
    assert office.terminal_warning() is None
    (tmp_path / "python3").symlink_to(locate.SYSTEM_PYTHON)
    bare.setenv("PATH", f"{tmp_path}:/usr/bin")
    assert f"With {tmp_path / 'python3'} first on PATH" in office.terminal_warning()
    (tmp_path / "program/python-core-3.11.13").mkdir()
    assert office.terminal_warning() is None


def test_no_libreoffice(tmp_path, bare):
    bare.setattr(locate, "_usual_places", list)
    with pytest.raises(UserError, match="cannot find LibreOffice: install it"):
        locate.find_office()
    bare.setenv(locate.OVERRIDE, str(tmp_path / "soffice"))
    with pytest.raises(UserError, match="which is not a file"):
        locate.find_office()


@pytest.mark.parametrize(
    ("script", "parts", "message"),
    [
        ("", PARTS[1:], "has no Calc.*apt install libreoffice-calc"),
        ("", PARTS[:2], "no Python script provider.*libreoffice-script-provider-python"),
        ("echo no display >&2; exit 3", PARTS, r"without an answer \(exit status 3, no display\)"),
    ],
)
def test_a_libreoffice_that_cannot_work(tmp_path, script, parts, message):
    office = stand_in(tmp_path / "program/soffice", script, parts)
    with pytest.raises(UserError, match=message):
        headless.run(office, tmp_path / "profile", "extensions")


@pytest.mark.parametrize(
    ("start", "message"),
    [("", "did not run our macro.*switched off"), (': > "$XLFORECAST_CALC_JOB/started";', "did not finish")],
)
def test_a_libreoffice_that_hangs_is_ended(tmp_path, monkeypatch, start, message):
    office = stand_in(tmp_path / "program/soffice", f'{start} sleep 600 & echo $! > "$0.pid"; wait')
    monkeypatch.setattr(headless, "START_SECONDS", 2)
    monkeypatch.setattr(headless, "TASK_SECONDS", 0.1)
    with pytest.raises(UserError, match=message):
        headless.run(office, tmp_path / "profile", "extensions")
    assert ends(int(Path(f"{office.program}.pid").read_text()))


def test_a_task_that_serves_is_not_timed(tmp_path, monkeypatch):
    job = '"$XLFORECAST_CALC_JOB"'
    script = f""": > {job}/started; sleep 2.5; echo '{{"result": 7}}' > {job}/reply.json"""
    monkeypatch.setattr(headless, "START_SECONDS", 2)
    monkeypatch.setattr(headless, "TASK_SECONDS", 0.1)
    office = stand_in(tmp_path / "program/soffice", script)
    assert headless.run(office, tmp_path / "profile", "serve", is_timed=False) == 7
