"""The list of workbooks, and writing them to a folder without losing anyone's work."""

from collections.abc import Callable, Sequence
from pathlib import Path

from xlforecast.calc_names import stored_name
from xlforecast.core.errors import UserError
from xlforecast.core.option_names import Option
from xlforecast.files import write_whole
from xlforecast.lessons import (
    centred_averages,
    decomposition_forecasts,
    dummies,
    lecture,
    problems,
    seasonal_indices,
    smoothing_forecasts,
    tour,
    trends,
)
from xlforecast.sheets import Book
from xlforecast.sheets.package import differing_parts, is_untouched

HOSTS = ("excel", "calc")
_BUILDERS: dict[str, Callable[[], Book]] = {
    "1-centred-averages": centred_averages.build,
    "2-seasonal-indices": seasonal_indices.build,
    "3-smoothing-forecasts": smoothing_forecasts.build,
    "4-trends": trends.build,
    "5-seasonal-dummies": dummies.build,
    "6-decomposition-forecasts": decomposition_forecasts.build,
    "7-lecture": lecture.build,
    "8-problems": problems.exercises,
    "9-solutions": problems.solutions,
    "function-tour": tour.build,
}
STEMS = tuple(_BUILDERS)


def workbook(stem: str, host: str = "excel") -> Book:
    """One workbook, with the add-in's calls spelled as `host` needs them."""
    if host not in HOSTS:
        raise UserError(f'there is no host "{host}": choose {" or ".join(HOSTS)}')
    if stem not in STEMS:
        raise UserError(f'there is no workbook "{stem}": choose from {", ".join(STEMS)}')
    book = _BUILDERS[stem]()
    if host == "calc":
        book.stored_names = {name: stored_name(name) for name in book.functions}
    return book


def _existing(path: Path) -> bytes | None:
    try:
        return path.read_bytes()
    except (FileNotFoundError, NotADirectoryError):
        return None
    except OSError as error:
        raise UserError(
            f"cannot read {path} ({error.strerror}): close it, or choose another folder"
        ) from None


def write_workbooks(
    directory: Path, host: str = "excel", only: Sequence[str] | None = None, force: bool = False
) -> list[Path]:
    """Write the workbooks, or those whose file stems are in `only`, and return their paths.

    A file that is already up to date is left as it is. So is one that someone has saved since it was written,
    unless `force` is set; the others are still written, and then an error names it.
    """
    books = {directory / f"{stem}.xlsx": workbook(stem, host) for stem in (STEMS if only is None else only)}
    kept = []
    for path, book in books.items():
        old = _existing(path)
        untouched = old is not None and is_untouched(old)
        if old is not None and not untouched and not force:
            kept.append(path.name)
            continue
        new = book.content()
        if old is None or not untouched or differing_parts(old, new):
            write_whole(path, new)
    if kept:
        raise UserError(
            f"kept {', '.join(kept)} in {directory}, which may hold someone's work (any others are up to "
            f"date): choose another folder, or add {Option('force')} to replace it"
        )
    return list(books)
