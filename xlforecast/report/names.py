"""Users' text as a file or a terminal can show it."""

import re
from collections.abc import Sequence

from xlforecast.core.option_names import name_options
from xlforecast.parsing.keys import folded, key_cell

_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def printable(text: str) -> str:
    """One line, with its options named and without the characters that XML forbids and terminals obey."""
    return _CONTROL.sub(" ", name_options(text))


def distinct_names(names: Sequence[str]) -> tuple[str, ...]:
    """Names that a filter or FORECASTTABLE can tell apart: a second "Sales" becomes "Sales (2)"."""
    uses: dict[str, int] = {}
    distinct = []
    for given in names:
        name = first = str(key_cell(printable(given)))
        while folded(name) in uses:
            uses[folded(first)] += 1
            name = f"{first} ({uses[folded(first)]})"
        uses[folded(name)] = 1
        distinct.append(name)
    return tuple(distinct)
