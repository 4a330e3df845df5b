"""The folder that install.ps1 makes: bin\\xlforecast.exe on the user's PATH, and environments\\<time>.
Also its shortcut in the Start menu.

A Python environment cannot be moved, so each run makes a new one, and the older ones go once it works.
"""

import shutil
import tempfile
from pathlib import Path

from xlforecast.core.errors import UserError
from xlforecast.core.option_names import Option
from xlforecast.hosts.excel import policies
from xlforecast.hosts.excel.changes import Changes
from xlforecast.hosts.excel.machine import Machine
from xlforecast.hosts.excel.registry import EXPANDING_TEXT, Value

IN_USE = "in-use"
"""A file in the environment that the add-in runs on. The installer deletes a new one that lacks it."""

_USER_VARIABLES = r"HKEY_CURRENT_USER\Environment"
_COMMAND = "xlforecast.exe"


def _bin(machine: Machine) -> Path:
    environments = machine.environment.parent
    if (environments.parent.name, environments.name) != ("xlforecast", "environments"):
        raise UserError(f"{Option('private')} is for install.ps1 alone: leave it out")
    return environments.parent / "bin"


def _set_on_path(machine: Machine, changes: Changes, wanted: bool) -> None:
    folder = str(_bin(machine))
    before = machine.registry.get(_USER_VARIABLES, "Path") or Value("", EXPANDING_TEXT)
    folders = before.data.split(";") if before.data else []
    others = [each for each in folders if each.rstrip("\\").lower() != folder.lower()]
    if wanted != (others != folders):
        after = ";".join([*others, folder] if wanted else others)
        changes.value(_USER_VARIABLES, "Path", Value(after, before.kind) if after else None)
        machine.announce_path()


def _shortcut(machine: Machine) -> bytes:
    """The content of a shortcut to the Forecast page. pythonw.exe shows no console."""
    import pythoncom
    from win32com.shell import shell

    link = pythoncom.CoCreateInstance(
        shell.CLSID_ShellLink, None, pythoncom.CLSCTX_INPROC_SERVER, shell.IID_IShellLink
    )
    link.SetPath(str(machine.python.with_name("pythonw.exe")))
    link.SetArguments("-E -P -m xlforecast app")
    link.SetDescription("Forecast from a file or from pasted cells")
    with tempfile.TemporaryDirectory() as folder:
        link.QueryInterface(pythoncom.IID_IPersistFile).Save(str(draft := Path(folder, "draft.lnk")), 0)
        return draft.read_bytes()


def add_command(machine: Machine, changes: Changes) -> None:
    """Make `xlforecast` in a terminal, and in the Start menu, run this environment.

    Its launcher holds Python's full path, and so is a program that no other computer has seen. Where Windows
    would block that, a batch file does the job.
    """
    if policies.against_unsigned_programs(machine.registry):
        python = machine.python.relative_to(_bin(machine).parent)
        launcher, script = None, f'@"%~dp0..\\{python}" -P -m xlforecast %*\r\n'.encode("ascii")
    else:
        launcher, script = machine.python.with_name(_COMMAND).read_bytes(), None
    changes.file(_bin(machine) / _COMMAND, launcher)
    changes.file((_bin(machine) / _COMMAND).with_suffix(".cmd"), script)
    changes.file(machine.shortcut, _shortcut(machine))
    changes.file(machine.environment / IN_USE, b"")
    _set_on_path(machine, changes, wanted=True)


def remove_command(machine: Machine, changes: Changes) -> None:
    """Take the command off the user's PATH and Start menu. install.ps1 deletes the rest afterwards."""
    changes.file(machine.shortcut, None)
    _set_on_path(machine, changes, wanted=False)


def remove_older_environments(machine: Machine) -> None:
    """Whatever is locked now goes at the next upgrade."""
    for environment in _bin(machine).with_name("environments").iterdir():
        if not environment.samefile(machine.environment):
            shutil.rmtree(environment, ignore_errors=True)
