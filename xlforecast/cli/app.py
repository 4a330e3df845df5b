"""xlforecast app"""

import json
import re
import shlex
import sys
from collections.abc import Sequence
from typing import TYPE_CHECKING

import click

from xlforecast.cli.groups import main
from xlforecast.cli.options import as_flag
from xlforecast.core.option_names import Option

if TYPE_CHECKING:
    from xlforecast.app.selection import Selection


def _for_powershell(word: str) -> str:
    """Only single quotes keep every character as text. PowerShell takes curly ones for them too."""
    if re.fullmatch(r"--[a-z-]+|\d+|[A-Za-z][\w.-]*", word):
        return word
    return "'{}'".format(re.sub("['‘’‚‛]", r"\g<0>\g<0>", word))


def command_line(file: str, options: Sequence[Option], powershell: bool) -> str:
    """The forecast command for a file and its options, quoted so that the user's text stays text."""
    words = [f"./{file}" if file.startswith("-") else file]
    for each in options:
        words += [as_flag(Option(each.name)), each.value] if isinstance(each.value, str) else [as_flag(each)]
    return " ".join(["xlforecast forecast", *map(_for_powershell if powershell else shlex.quote, words)])


def _serve(opens_browser: bool, selection: "Selection | None" = None) -> None:
    import threading
    import webbrowser

    from xlforecast.app.calls import Session
    from xlforecast.app.server import Server
    from xlforecast.dated.workers import cores

    server = Server(Session(command_line, cores()), selection)
    click.echo(server.address)
    click.echo("The Forecast page is at this address. To stop, close it or press Ctrl+C.", err=True)
    if opens_browser:  # Opening some browsers waits until they are closed.
        threading.Thread(target=webbrowser.open, args=(server.address,), daemon=True).start()
    try:
        server.serve()
    except KeyboardInterrupt:
        click.echo("Stopped.", err=True)


@main.command()
@click.option("--no-browser", is_flag=True, help="Only print the address.")
def app(no_browser: bool) -> None:
    """Open the Forecast page: see the data, check how they were read, and get the workbook.

    The page is served on this computer alone, and this command ends soon after you close it.
    """
    _serve(not no_browser)


@main.command(hidden=True)
def app_on_selection() -> None:
    """Open the page on the cells that a spreadsheet's add-in writes to standard input."""
    from xlforecast.app.selection import Selection

    try:
        selection = Selection(**json.load(sys.stdin.buffer))
    except (ValueError, TypeError):
        raise click.ClickException("this is for the add-ins alone: run `xlforecast app`") from None
    _serve(True, selection)
