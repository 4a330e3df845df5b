"""Every file that the page may ask for, by name. Nothing else is ever served."""

import json
from collections.abc import Callable
from pathlib import Path
from typing import Any

from xlforecast.reading.files.limits import MAX_FILE_BYTES
from xlforecast.version import __version__

_HERE = Path(__file__).parent
_EXAMPLES = _HERE / "examples" if (_HERE / "examples").is_dir() else _HERE.parents[1] / "examples"
"""A wheel has them inside the package, and a clone beside it."""

EXAMPLES = (
    {
        "file": "accommodation.csv",
        "title": "Hotel takings",
        "about": "Eight states by quarter, with their total",
        "credit": "Australian Bureau of Statistics",
        "settings": {},
    },
    {
        "file": "drinks-september.csv",
        "title": "Sales and budget",
        "about": "Twelve products in three categories, by month",
        "credit": "Invented figures",
        "settings": {"year_starts": "4"},
    },
    {
        "file": "births.csv",
        "title": "Daily births",
        "about": "Five years of days, with public holidays",
        "credit": "US Social Security Administration, by way of FiveThirtyEight",
        "settings": {"holidays": "US", "horizon": "90"},
    },
)


def _countries() -> list[tuple[str, str]]:
    from holidays.registry import COUNTRIES

    return [(names[1], name.replace("_", " ").title()) for name, names in COUNTRIES.items()]


def _functions() -> list[tuple[str, str]]:
    from xlforecast.udfs import FUNCTIONS

    return [(each.signature, each.summary) for _, each in sorted(FUNCTIONS.items())]


def assets(**start: Any) -> dict[str, Callable[[], bytes]]:
    """How to get each file's content. `start` adds to what the page is told as it opens."""

    def as_json(make: Callable[[], object]) -> Callable[[], bytes]:
        return lambda: json.dumps(make()).encode()

    told = {"version": __version__, "examples": EXAMPLES, "mostBytes": MAX_FILE_BYTES} | start
    return {
        **{path.name: path.read_bytes for path in (_HERE / "page").iterdir()},
        **{f"examples/{each['file']}": (_EXAMPLES / str(each["file"])).read_bytes for each in EXAMPLES},
        "start.json": as_json(lambda: told),
        "countries.json": as_json(_countries),
        "functions.json": as_json(_functions),
    }
