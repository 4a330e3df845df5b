"""Installing and removing the add-in for one user. Nothing here needs an administrator."""

import shutil
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from xlforecast.core.errors import UserError
from xlforecast.core.option_names import Option
from xlforecast.hosts.excel import private, startup
from xlforecast.hosts.excel.build import addin_bytes
from xlforecast.hosts.excel.changes import all_or_nothing
from xlforecast.hosts.excel.checks import python_remedy
from xlforecast.hosts.excel.machine import DLLS, OFFICE, OFFICE_VERSIONS, SETTINGS, Machine
from xlforecast.hosts.excel.registry import Value
from xlforecast.hosts.excel.xlwings_setup import CACHE


def _require_excel_closed(machine: Machine) -> None:
    """Excel locks its add-ins, and may write its own list of them over ours as it closes."""
    if running := machine.excel_processes():
        raise UserError(
            f"Excel is running (process {', '.join(map(str, running))}): save your work, close Excel and "
            "try again. If no Excel window is open, end it in Task Manager"
        )


def _require_working_python(machine: Machine) -> None:
    if missing := [name for name in DLLS if not (machine.libraries / name).is_file()]:
        raise UserError(
            f"{missing[0]} is missing from {machine.libraries}: "
            "if your antivirus program has quarantined it, allow it, and install again"
        )
    if problem := machine.python_problem(machine.python):
        raise UserError(f"{machine.python} cannot run the functions ({problem}). {python_remedy(machine)}")


def _for_vba(machine: Machine, path: Path) -> Value:
    """A path that survives the legacy code page: as it is, or else in its short form."""
    text = str(path) if machine.in_code_page(str(path)) else machine.short_path(path)
    if not machine.in_code_page(text) or "$(" in text:  # The DLL would expand $(...).
        raise UserError(
            f"Excel cannot start a program under {path}, because of the characters in that path: "
            r"choose another folder, as in install.ps1 -Under C:\Tools"
        )
    return Value(text)


def _runs_on_another_python(machine: Machine) -> bool:
    earlier = Path(machine.registry.text(SETTINGS, "Python"))
    return machine.addin.exists() and earlier.is_file() and not earlier.samefile(machine.python)


def install(machine: Machine, works: Callable[[], bool], own_environment: bool = False) -> bool:
    """Install or upgrade the add-in, to run on `machine.python`, and return whether it `works` in Excel.

    If it does not, an earlier install on another Python is put back, with an error. With none to go back to,
    this one stays for the doctor to look at again. `own_environment` says that install.ps1 made this Python
    environment.
    """
    version = machine.office_version()
    if version is None:
        raise UserError(
            "desktop Excel was not found, or is too old: "
            "install Excel 2016 or later, or use Calc with `xlforecast install calc`"
        )
    _require_excel_closed(machine)
    _require_working_python(machine)
    settings = {
        "Python": _for_vba(machine, machine.python),
        "Libraries": _for_vba(machine, machine.libraries),
    }
    addin, can_go_back = addin_bytes(), _runs_on_another_python(machine)
    with all_or_nothing(machine.registry) as changes:
        changes.file(machine.addin, addin)
        for name, value in settings.items():
            changes.value(SETTINGS, name, value)
        startup.set_our_entry(changes, version, Value(f'/R "{machine.addin}"'))
        if own_environment:
            private.add_command(machine, changes)
        passed = works()
        if can_go_back and not passed:
            raise UserError(
                "the new version failed its check, so the earlier one stays: mend what the report names "
                f"and install again, or skip the check with -NoDoctor ({Option('no_doctor')})"
            )
    if own_environment:
        private.remove_older_environments(machine)
    return passed


def uninstall(machine: Machine, own_environment: bool = False) -> bool:
    """Remove the add-in, its registration and its settings. Returns whether the add-in was there."""
    _require_excel_closed(machine)
    registry, present = machine.registry, machine.addin.exists()
    with all_or_nothing(registry) as changes:
        for version in OFFICE_VERSIONS:
            startup.set_our_entry(changes, version, None)
            unticked = rf"{OFFICE}\{version}\Excel\Add-in Manager"
            for name in filter(startup.is_ours, registry.values(unticked)):
                changes.value(unticked, name, None)
        for name in ("Python", "Libraries"):
            changes.value(SETTINGS, name, None)
        if own_environment:
            private.remove_command(machine, changes)
        changes.file(machine.addin, None)
    with suppress(OSError):
        registry.delete_key(SETTINGS)
        registry.delete_key(SETTINGS.rpartition("\\")[0])
    shutil.rmtree(machine.environment / CACHE, ignore_errors=True)
    return present
