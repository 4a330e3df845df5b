"""The kinds of argument, and the arguments that many functions share."""

from xlforecast.cells.options import read_flag, read_number, read_single, read_whole, read_word
from xlforecast.cells.series import read_list, read_range
from xlforecast.udfs.declare import Argument


def cells(text: str) -> Argument:
    """A range, passed on as a `Range`."""
    return Argument(text, read_range, is_range=True)


def numbers(text: str) -> Argument:
    """A few numbers in a row or column, passed on as an array."""
    return Argument(text, read_list, is_range=True)


def number(text: str) -> Argument:
    """One number."""
    return Argument(text, read_number)


def whole(text: str) -> Argument:
    """One whole number."""
    return Argument(text, read_whole)


def word(text: str) -> Argument:
    """A text option."""
    return Argument(text, read_word)


def one_cell(text: str) -> Argument:
    """One cell of any kind, such as a date."""
    return Argument(text, read_single)


def flag(text: str) -> Argument:
    """TRUE or FALSE."""
    return Argument(text, read_flag)


VALUES = cells("The data, oldest first: a column, a row, or a block with one series in each column.")
PERIOD = whole("The season length: 12 for months, 4 for quarters, 7 for days.")
WEIGHTS = numbers("The weights, oldest first, as the data lie. They are rescaled to add up to 1.")
LEVEL = number("The prediction interval's coverage. 0.95 if omitted; 95 means the same.")
MODEL = word('"multiplicative" (the default) if the seasonal swing grows with the level, or "additive".')

FORECAST = {
    "values": VALUES,
    "horizon": whole("How many periods to forecast. 1 if omitted; may be 0."),
    "output": word(
        '"fit" (the default: a value for each data row, then the horizon), "forecast", "interval", '
        '"table" or "model".'
    ),
    "level": LEVEL,
}
"""The arguments of every forecasting function."""

DECOMPOSITION = {
    "period": PERIOD,
    "average": word('How each season\'s ratios are averaged: "median" (the default) or "mean".'),
    "model": MODEL,
    "base": word('What the data are compared with: "cma" (the default) or "trend", a straight line.'),
    "normalize": flag("TRUE (the default) rescales the indices to average 1, or 0 if additive."),
}
"""The arguments of every function that works out seasonal indices."""
