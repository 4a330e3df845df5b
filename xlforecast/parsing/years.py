"""Years, however they are written, and the century of those that are written without one."""

import re

YEAR_WORDS = "year|yr|jahr|année|annee|año|ano|anno|jaar|år|rok|tahun|yıl|yılı|năm|года|год|рік|г|р|年|년"
"""What may stand before or after a year's number."""
_YEAR = re.compile(
    rf"(?:[FC]Y ?|(?:(?:fiscal|financial|calendar) )?(?:{YEAR_WORDS})[.:]? ?)?"
    r"(1[5-9][0-9][0-9]|2[01][0-9][0-9])(?:\.0| ?[-/–] ?(?:[0-9][0-9])?([0-9][0-9]))?"
    rf"(?: ?(?:{YEAR_WORDS})\.?)?"
    r"|(?:[FC]Y ?'?|(?=[0-9][0-9]/[0-9][0-9]$))([0-9][0-9])(?:[-/–]([0-9][0-9]))?",
    re.I,
)
_FISCAL_YEAR = r"(?P<year>FY ?'?\d\d(?:\d\d)?(?:/\d\d)?|\d{4}/\d\d)"
_FISCAL_PERIOD = r"(?P<period>(?:[QH]|P|Period) ?\d\d?)"
_FISCAL_TEXTS = (
    re.compile(f"{_FISCAL_YEAR}[ /-]*{_FISCAL_PERIOD}", re.I),
    re.compile(f"{_FISCAL_PERIOD}[ /-]*{_FISCAL_YEAR}", re.I),
    re.compile(r"(?P<year>\d{4})[ /-]*(?P<period>(?:P|Period) ?\d\d?)", re.I),
)
_LAST_SHORT_YEAR = 39


def with_century(year: int) -> int:
    """24 is 2024, and 97 is 1997."""
    return year if year >= 100 else year + (2000 if year <= _LAST_SHORT_YEAR else 1900)


def year_of(cell: object) -> int | None:
    """The year in 2024, "Year 2024" or "FY24", or the first of the two in "2024/25"."""
    match = _YEAR.fullmatch(f"{cell:.15g}" if isinstance(cell, float) else str(cell).strip())
    if not match:
        return None
    year, second = with_century(int(match[1] or match[3])), match[2] or match[4]
    return year if not second or int(second) == (year + 1) % 100 else None


def fiscal_period(text: str) -> tuple[str, str] | None:
    """The year and the period in "FY24 Q1" or "2024 P03", whose dates depend on when the year starts."""
    match = next(filter(None, (form.fullmatch(text) for form in _FISCAL_TEXTS)), None)
    return (match["year"], match["period"]) if match else None
