"""The options of every command that reads a user's file."""

import codecs
import re
from collections.abc import Callable
from dataclasses import fields
from functools import reduce
from typing import TYPE_CHECKING, Any

import click

from xlforecast.core.option_names import Option, name_options

if TYPE_CHECKING:
    from xlforecast.reading import ReadOptions

Command = Callable[..., None]

_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f]")
_NEEDS_NO_QUOTES = re.compile(r"[\w.-]+")


def as_flag(option: Option) -> str:
    """An option as it is typed."""
    if option.name == "dayfirst" and option.value is not None:
        return "--dayfirst" if option.value else "--monthfirst"
    flag = "-o" if option.name == "output" else f"--{option.name.replace('_', '-')}"
    if not isinstance(option.value, str):
        return flag
    return (
        f"{flag} {option.value}" if _NEEDS_NO_QUOTES.fullmatch(option.value) else f'{flag} "{option.value}"'
    )


def one_line(text: str) -> str:
    """A message with its options named. Text from a file must not break the line or steer the terminal."""
    return _CONTROL.sub(" ", name_options(text))


def say(text: str) -> None:
    """One line on standard error."""
    click.echo(one_line(text), err=True)


def words(*choices: str) -> click.Choice[str]:
    """One of some words, in any case."""
    return click.Choice(choices, case_sensitive=False)


def _encoding(_context: click.Context, _option: click.Parameter, name: str | None) -> str | None:
    try:
        "a".encode(name or "utf-8")
    except (LookupError, ValueError):
        raise click.BadParameter("give a name such as utf-8, utf-16, cp1252 or cp1250") from None
    return name and codecs.lookup(name).name


def _month(_context: click.Context, _option: click.Parameter, text: str | None) -> int | None:
    from xlforecast.reading.options import month_number

    if text is not None and month_number(text) is None:
        raise click.BadParameter("give a month's name or number, such as Apr or 4")
    return None if text is None else month_number(text)


def _together(*options: Callable[[Command], Command]) -> Callable[[Command], Command]:
    """One decorator that gives a command several options, in this order."""
    return lambda command: reduce(lambda given, option: option(given), reversed(options), command)


data_options = _together(
    click.option(
        "--period", type=int, metavar="N", help="The season's length; 1 for none.  [default: by the dates]"
    ),
    click.option("--sheet", metavar="NAME", help="The sheet to read, by name or number."),
    click.option("--date", metavar="COLUMNS", help="The column of dates, or its parts: Year,Month."),
    click.option(
        "--value", metavar="COLUMNS", help="The columns to forecast; rows, if dates run across the top."
    ),
    click.option(
        "--key", metavar="COLUMNS", help='The columns that name the series, or "none" for one total.'
    ),
    click.option(
        "--aggregate",
        type=words("sum", "mean", "median", "min", "max", "count"),
        help="How to join rows of one period.  [default: sum; mean for prices and rates]",
    ),
    click.option(
        "--fill",
        type=words("interpolate", "zero"),
        help="What a missing period is.  [default: interpolate; zero for totals by --step]",
    ),
    click.option(
        "--step",
        type=words("day", "week", "month", "quarter"),
        help="Roll transactions up to this.  [default: what suits them]",
    ),
    click.option(
        "--once-per",
        metavar="COLUMN",
        help='The column of orders, if each line repeats its order\'s total; or "none".',
    ),
    click.option(
        "--year-starts",
        metavar="MONTH",
        callback=_month,
        help="The financial year's first month, such as Apr.  [default: Jan, or as the file shows]",
    ),
    click.option(
        "--dayfirst/--monthfirst", default=None, help="Whether 01/02/2024 is 1 February or 2 January."
    ),
    click.option(
        "--decimal", type=words("point", "comma"), help="The decimal mark, if 1.234 could be either."
    ),
    click.option(
        "--encoding", metavar="NAME", callback=_encoding, help="A text file's encoding, such as cp1250."
    ),
)


planning_options = _together(
    click.option(
        "--group",
        metavar="COLUMNS",
        help='Columns to subtotal by, or "none".  [default: the keys, and each series\' constant text]',
    ),
    click.option(
        "--budget",
        metavar="COLUMN|FILE",
        help='A column, scenario, sheet or file to compare with, or "none".  '
        "[default: one called Budget or the like]",
    ),
)


def take_read_options(options: dict[str, Any]) -> "ReadOptions":
    """Take the reader's options out of a command's, leaving those that the run needs too."""
    from xlforecast.reading import ReadOptions

    given = {each.name: options.pop(each.name) for each in fields(ReadOptions) if each.name in options}
    options.update({name: given[name] for name in ("aggregate", "fill", "step", "year_starts")})
    return ReadOptions(**given)
