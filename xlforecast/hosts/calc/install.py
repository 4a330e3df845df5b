"""Adding the extension to the user's LibreOffice, and removing it.

Both go through LibreOffice's Extension Manager, as Tools > Extensions does. They touch only this user's
profile, and so need no administrator.
"""

from xlforecast.core.errors import UserError
from xlforecast.hosts.calc import headless, worker
from xlforecast.hosts.calc.build import IDENTIFIER, build
from xlforecast.hosts.calc.locate import find_office

REMOVE_SHARED = f"as an administrator, run `unopkg remove --shared {IDENTIFIER}`"


def install() -> list[str]:
    """Install the extension, in place of any earlier one. Returns the lines that tell the user so."""
    office = find_office()
    if problem := worker.start_problem(worker.command()):
        remedy = "install xlforecast in a Python environment that you will keep, and run this from there"
        raise UserError(f"Calc could not use this Python ({problem}): {remedy}")
    with headless.scratch_folder() as folder:
        headless.run(office, None, "add_extension", build(folder).as_uri())
    lines = [
        f"Installed in {office.user_profile()}. To check it, run `xlforecast doctor calc`.",
        "In Calc, click in a table and choose Forecast from the Forecast menu.",
        "End a formula such as =CMA(B2:B49;12) with Ctrl+Shift+Enter (Cmd+Shift+Enter on a Mac).",
        office.terminal_warning(),
    ]
    return [line for line in lines if line]


def uninstall() -> bool:
    """Remove the extension. Returns whether there was one."""
    repositories = headless.run(find_office(), None, "remove_extension", IDENTIFIER)
    if set(repositories) - {"user"}:
        raise UserError(f"xlforecast is still installed for all users of this computer: {REMOVE_SHARED}")
    return bool(repositories)
