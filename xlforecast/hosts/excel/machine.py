"""The Windows computer that the installer and the doctor work on: its places, and what only it can answer."""

import ctypes
import importlib
import os
import subprocess
import sys
from dataclasses import dataclass
from importlib import metadata
from pathlib import Path

from xlforecast.core.errors import UserError
from xlforecast.hosts.excel import processes, server
from xlforecast.hosts.excel.names import ADDIN_NAME
from xlforecast.hosts.excel.registry import Registry

SETTINGS = r"HKEY_CURRENT_USER\Software\VB and VBA Program Settings\xlforecast\Excel"
"""The add-in's own configuration, where VBA's GetSetting reads it."""
OFFICE = r"HKEY_CURRENT_USER\Software\Microsoft\Office"
OFFICE_VERSIONS = ("16.0", "15.0", "14.0")
"""Excel 2016 and everything since is 16.0. The VBA of Excel 2007 (12.0) lacks PtrSafe."""
DLLS = tuple(f"xlwings{bits}-{metadata.version('xlwings')}.dll" for bits in (32, 64))
"""Excel loads the one that matches itself. Python runs apart, so it need not match."""

_CHECK_SECONDS = 300


@dataclass
class Machine:
    """One user's view of the computer."""

    registry: Registry
    roaming: Path
    """%APPDATA%"""
    local: Path
    """%LOCALAPPDATA%"""
    python: Path
    environment: Path
    """The Python environment that `python` belongs to."""
    libraries: Path
    """The folder that holds xlwings' DLLs."""

    @property
    def addin(self) -> Path:
        """The installed add-in, in Excel's own folder for them."""
        return self.roaming / "Microsoft" / "AddIns" / ADDIN_NAME

    @property
    def shortcut(self) -> Path:
        """The Forecast page's entry in the user's Start menu."""
        return self.roaming / "Microsoft" / "Windows" / "Start Menu" / "Programs" / "xlforecast.lnk"

    def office_version(self) -> str | None:
        """The version under which Excel keeps its settings, or None if it is missing or too old."""
        current = self.registry.text(r"HKEY_CLASSES_ROOT\Excel.Application\CurVer", "").rpartition(".")[2]
        if f"{current}.0" in OFFICE_VERSIONS:
            return f"{current}.0"
        return OFFICE_VERSIONS[0] if self.has_store_office() else None

    def has_store_office(self) -> bool:
        """Whether Office's packaged Microsoft Store edition is installed."""
        return (self.local / "Packages" / "Microsoft.Office.Desktop_8wekyb3d8bbwe").is_dir()

    def python_problem(self, python: Path) -> str | None:
        """Why `python`, started as the add-in starts it, cannot compute the functions' examples."""
        command = [str(python), *server.ARGUMENTS, "--check"]
        try:
            run = subprocess.run(command, capture_output=True, timeout=_CHECK_SECONDS, check=False)
        except subprocess.TimeoutExpired:
            return f"no answer in {_CHECK_SECONDS} seconds"
        except OSError as error:
            return error.strerror
        last_line = run.stderr.decode(errors="replace").strip().rpartition("\n")[2]
        return (last_line or f"exit code {run.returncode}") if run.returncode else None

    def excel_processes(self) -> list[int]:
        """The IDs of the Excel processes in this Windows session, with or without a window."""
        try:
            return [each.id for each in processes.running() if each.name == "excel.exe"]
        except OSError as error:
            problem = f"Windows would not say whether Excel is running ({error.strerror})"
            raise UserError(f"{problem}: restart the computer and try again") from None

    def in_code_page(self, text: str) -> bool:
        """Whether Windows' legacy code page, in which VBA and xlwings' DLL pass paths, can hold `text`."""
        return text.encode("mbcs", "replace").decode("mbcs", "replace") == text

    def short_path(self, path: Path) -> str:
        """The path in its 8.3 form, or unchanged on a disk that keeps no short names."""
        buffer = ctypes.create_unicode_buffer(32768)
        vars(ctypes)["windll"].kernel32.GetShortPathNameW(str(path), buffer, len(buffer))
        return buffer.value or str(path)

    def announce_path(self) -> None:
        """Tell Explorer that PATH has changed, so that new terminals see it."""
        every_window, setting_change, unless_hung = 0xFFFF, 0x1A, 2
        send = vars(ctypes)["windll"].user32.SendMessageTimeoutW
        send(ctypes.c_void_p(every_window), setting_change, None, "Environment", unless_hung, 2000, None)


def this_machine() -> Machine:
    """The computer that we are running on, which must be Windows."""
    if os.name != "nt":
        raise UserError(
            "the Excel add-in runs only on Windows. Here the same functions work in LibreOffice Calc: "
            "see `xlforecast install calc` and `xlforecast doctor calc`"
        )
    recorded = [Path(str(each.locate())) for each in metadata.files("xlwings") or [] if each.name in DLLS]
    return Machine(
        Registry(importlib.import_module("winreg")),
        roaming=Path(os.environ["APPDATA"]),
        local=Path(os.environ["LOCALAPPDATA"]),
        python=Path(sys.executable),
        environment=Path(sys.prefix),
        libraries=recorded[0].parent.resolve() if recorded else Path(sys.prefix),
    )
