"""Arguments that take one value: a number, a word, or TRUE and FALSE."""

import math
from decimal import Decimal
from numbers import Real

from xlforecast.cells.grid import as_rows
from xlforecast.core.errors import InputError
from xlforecast.parsing.marks import describe, error_name
from xlforecast.parsing.numbers import readings

_FLAGS = {"true": True, "false": False, "1": True, "0": False, "1.0": True, "0.0": False}


def read_single(name: str, argument: object) -> object:
    """One cell that holds no error."""
    rows = as_rows(argument)
    if len(rows) > 1 or len(rows[0]) != 1:
        raise InputError(f"{name} is a range of {len(rows) * len(rows[0]):,} cells: give one value")
    cell = rows[0][0]
    if error := error_name(cell):
        raise InputError(f"{name} is {error}: correct the cell that it comes from")
    return cell


def read_number(name: str, argument: object) -> float:
    """A number, which may be stored as text."""
    cell = read_single(name, argument)
    if isinstance(cell, str):
        found = {number for number in readings(cell) if number is not None}
        if len(found) == 1:
            return found.pop()
    elif isinstance(cell, Real | Decimal) and not isinstance(cell, bool):
        return float(cell)
    raise InputError(f"{name} is {describe(cell)}: enter a number")


def read_whole(name: str, argument: object) -> int:
    """A whole number. Rounding dust from a formula, as in 0.1 × 3 × 10, is forgiven."""
    number = read_number(name, argument)
    if not math.isfinite(number) or abs(number - round(number)) > 1e-9:
        raise InputError(f"{name} is {number:.15g}: enter a whole number")
    return round(number)


def read_word(name: str, argument: object) -> str:
    """A text option. The method that takes it knows which words are allowed."""
    cell = read_single(name, argument)
    return cell.strip() if isinstance(cell, str) else describe(cell)


def read_flag(name: str, argument: object) -> bool:
    """TRUE or FALSE. Calc sends them as 1 and 0."""
    cell = read_single(name, argument)
    flag = _FLAGS.get(str(cell).strip().lower())
    if flag is None:
        raise InputError(f"{name} is {describe(cell)}: use TRUE or FALSE")
    return flag
