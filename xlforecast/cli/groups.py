"""The `xlforecast` command and its groups. Each other module here adds its own commands to them."""

import glob
import io
import os
import signal
import sys
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import click

from xlforecast.cli.options import as_flag
from xlforecast.core.errors import UserError
from xlforecast.core.option_names import name_options, options_named
from xlforecast.version import __version__


def _expanded(word: str) -> list[str]:
    """Windows' shells leave ~, %NAME%, * and ? to the program.

    click would also take [2] for a pattern, and so read sales2.csv when asked for sales[2].csv.
    """
    if os.path.lexists(word):
        return [word]
    name = os.path.expandvars(os.path.expanduser(word))  # noqa: PTH111 - it may be no path.
    return glob.glob(name.replace("[", "[[]"), recursive=True) or [name]  # noqa: PTH207


@contextmanager
def _ending_cleanly() -> Iterator[None]:
    """Make SIGTERM unwind the stack, as Ctrl+C does, so that drafts are removed and workers stopped."""

    def end(number: int, _frame: object) -> None:
        click.echo("Stopped before the end.", err=True)
        raise SystemExit(128 + number)

    if threading.current_thread() is not threading.main_thread():
        yield
        return
    before = signal.signal(signal.SIGTERM, end)
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, before)


class _Main(click.Group):
    """What every command shares: how its words are read, and how it reports."""

    def main(self, args: Sequence[str] | None = None, *more: Any, **options: Any) -> Any:
        if args is None and sys.platform == "win32":
            args = [each for word in sys.argv[1:] for each in _expanded(word)]
        if isinstance(sys.stdout, io.TextIOWrapper) and sys.stdout.encoding.lower() != "utf-8":
            sys.stdout.reconfigure(errors="backslashreplace")  # On Windows, a pipe has a legacy code page.
        return super().main(args, *more, **options)

    def invoke(self, ctx: click.Context) -> Any:
        """Show a failure that the user can mend as one line, with a non-zero exit."""
        with options_named(as_flag), _ending_cleanly():
            try:
                return super().invoke(ctx)
            except UserError as error:
                raise click.ClickException(name_options(str(error))) from None
            except MemoryError:
                pass  # Leaving the handler frees what the traceback holds.
        raise click.ClickException("memory ran out: close other programs, or use fewer rows or series")


@click.group(cls=_Main, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="xlforecast")
def main() -> None:
    """Forecasting for spreadsheets."""


@main.group()
def install() -> None:
    """Add the worksheet functions to Excel or Calc."""


@main.group()
def uninstall() -> None:
    """Remove the worksheet functions from Excel or Calc."""


@main.group(invoke_without_command=True)
@click.pass_context
def doctor(context: click.Context) -> None:
    """Check that the functions work: in Excel on Windows and in Calc elsewhere, unless you name one."""
    if context.invoked_subcommand is None:
        context.invoke(doctor.commands["excel" if sys.platform == "win32" else "calc"])
