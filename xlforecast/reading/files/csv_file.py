"""Reading delimited text: .csv, .tsv and .txt."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import islice, zip_longest

from xlforecast.core.errors import UserError
from xlforecast.reading.cell_types import Kind, kind
from xlforecast.reading.files.encoding import decode, encoding_choice
from xlforecast.reading.files.limits import check_cells
from xlforecast.reading.files.sheet import Sheet

_DELIMITERS = ",;\t|"
_DECLARED = re.compile(r'"?sep=(.)"?[,;\t ]*(?=[\r\n])', re.I)
_AS_FORMULA = re.compile(r'^="([^"]*)"$')
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19]")
_ACCOUNTING_ZERO = "-   "
"""What Excel's Accounting and Comma formats write for zero, after a space."""
_SAMPLE_CHARACTERS, _SAMPLE_ROWS, _SAMPLE_FIELDS = 1_000_000, 300, 50


def read_csv(content: bytes, encoding: str | None) -> Sheet:
    """A text file's cells, all as text."""
    text, remark, page = decode(content, encoding)
    text = text.replace("\ufeff", "").replace("\u200b", "").rstrip("\x00\x1a")
    if len(_CONTROL.findall(text[:_SAMPLE_CHARACTERS])) > max(len(text[:_SAMPLE_CHARACTERS]) / 100, 3):
        raise UserError("it is damaged, or is neither text nor a workbook: save the data as .xlsx or .csv")
    text = text.replace("\x00", "")
    if declared := _DECLARED.match(text):
        delimiter, text = declared[1], text[declared.end() :]
    else:
        delimiter = _find_delimiter(text[:_SAMPLE_CHARACTERS])
    lines = max(text.count("\n"), text.count("\r"))
    check_cells(max(lines, text.count(delimiter) // (2 if '"' in text else 1)))
    rows = _parse(text, delimiter)
    check_cells(len(rows) * max(map(len, rows.values()), default=0))
    columns = {
        number: cells
        for number, fields in enumerate(zip_longest(*rows.values(), fillvalue=""), 1)
        if any(cells := _tidy(fields))
    }
    return Sheet(
        list(columns.values()),
        list(rows),
        list(columns),
        delimiter=delimiter,
        field_counts=list(map(len, rows.values())),
        ends_abruptly=not text.endswith(("\n", "\r")),
        remarks=[remark] if remark else [],
        choices=[encoding_choice(page)] if page else [],
    )


def _records(text: str, delimiter: str, strict: bool = False) -> Iterator[list[str]]:
    source = io.StringIO(text, newline="")
    return csv.reader(source, delimiter=delimiter, skipinitialspace=True, strict=strict)


def _find_delimiter(sample: str) -> str:
    """The one that sets the most figures free. Commas and spaces come last, as figures hold them too."""
    found = {mark: _kinds(sample, mark) for mark in _DELIMITERS}
    scores = {
        mark: kinds[Kind.NUMBER] + kinds[Kind.PART] + 2 * kinds[Kind.DATE] for mark, kinds in found.items()
    }
    plain = [
        mark for mark, kinds in found.items() if mark != "," and min(kinds[Kind.DATE], kinds[Kind.NUMBER]) > 2
    ]
    best = max(plain or scores, key=scores.__getitem__)
    return " " if not scores[best] and _kinds(sample, " ")[Kind.NUMBER] else best


def _kinds(sample: str, delimiter: str) -> Counter[Kind]:
    """What the first fields look like with a delimiter."""
    kinds: Counter[Kind] = Counter()
    with suppress(csv.Error):
        for fields in islice(_records(sample, delimiter), _SAMPLE_ROWS):
            if len(fields) > 1:
                kinds.update(kind(field.strip() or None) for field in fields[:_SAMPLE_FIELDS])
    return kinds


def _parse(text: str, delimiter: str, strict: bool = True) -> dict[int, tuple[str, ...]]:
    """The rows that hold something, by number. Loose quoting is forgiven if it swallows no lines."""
    rows: dict[int, tuple[str, ...]] = {}
    number = 0
    try:
        for number, fields in enumerate(_records(text, delimiter, strict), 1):
            if not strict and any("\n" in field or "\r" in field for field in fields):
                raise _open_quote(number)
            if fields and (fields[0].strip() or "".join(fields).strip()):
                rows[number] = tuple(fields)
    except csv.Error as error:
        if not strict or "end of data" in str(error):
            raise _open_quote(number + 1) from None
        return _parse(text, delimiter, strict=False)
    return rows


def _open_quote(row: int) -> UserError:
    problem = f'row {row} has a quotation mark (") that is not closed, or is too long'
    return UserError(f"{problem}: correct it, or export the file again if it was cut short")


def _tidy(fields: tuple[str, ...]) -> list[object]:
    """Trimmed text or None. Exports write ="007" to keep Excel from dropping the zeros."""
    texts: Iterable[str] = fields
    if '="' in "".join(fields) or _ACCOUNTING_ZERO in fields:
        texts = ("0" if field == _ACCOUNTING_ZERO else _AS_FORMULA.sub(r"\1", field) for field in fields)
    return [text or None for text in map(str.strip, texts)]
