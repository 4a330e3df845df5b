"""Month names in any language, from the Unicode CLDR data that Babel ships.

`date_words` knows the common European names, and judges each text alone. Here a whole row or column is
matched with one language, since "listopad" is November in Polish and October in Croatian. Going through all
the languages takes about half a second, so callers first check that a line could be months.
"""

import pickle
import re
from collections.abc import Iterable, Iterator, Mapping
from functools import cache
from pathlib import Path

from xlforecast.parsing.date_words import MONTH_NUMBERS, plain
from xlforecast.parsing.years import YEAR_WORDS

_ENGLISH = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
_TRIED_FIRST = ("en", "ru", "id", "tr", "zh", "ko", "vi", "cs", "uk", "el", "hu", "ro", "ar", "th", "hr")
_YEAR = rf"(?:19|20)\d\d ?(?:(?:{YEAR_WORDS})\.?(?![^\W\d]))?"
_FORMS = (
    re.compile(r"(?P<before>(?:\d{4}[ ./-]+|\d\d?[ ./-]*)?)(?P<name>\D+?)(?P<after>[ ./,'-]*\d\d.*)"),
    re.compile(rf"(?P<before>{_YEAR}[ ./,-]*)?(?P<name>.+?)(?P<after>[ ./,-]*{_YEAR})?", re.I),
)
"""A name with a year and perhaps a day; and a name that may have digits, as "3月" does, with any year."""
FEWEST_MONTHS = 3
_MOST_NAMES = 40
_LONGEST = 40


def _tidy(name: str) -> str:
    return plain(name).replace("ı", "i").replace(".", "").strip(" ,-/")


@cache
def _months(language: str) -> Mapping[str, int]:
    """A language's full and short names. Babel's own loader would keep each whole locale in memory."""
    from babel.localedata import resolve_locale_filename

    contexts = pickle.loads(Path(resolve_locale_filename(language)).read_bytes()).get("months", {})
    lists = [each.get(width) for each in contexts.values() for width in ("wide", "abbreviated")]
    names = {_tidy(name): month for each in lists if isinstance(each, dict) for month, name in each.items()}
    starts = {name[:3]: month for name, month in names.items() if name.isalpha()}
    return {
        start: at for start, at in starts.items() if all(names[n] == at for n in names if n[:3] == start)
    } | names


def _languages() -> Iterator[Mapping[str, int]]:
    try:
        from babel.localedata import locale_identifiers
    except ImportError:  # A browser may go without it. Unknown names are then refused.
        return
    others = sorted(each for each in locale_identifiers() if "_" not in each and each != "root")
    yield from map(_months, dict.fromkeys([*_TRIED_FIRST, *others]))


def split_names(texts: Iterable[str]) -> dict[str, tuple[str, str, str]]:
    """Each text as what comes before a name, the name, and what follows; nothing if the names are many."""
    texts = [text for text in texts if len(text) <= _LONGEST]
    for form in _FORMS:
        matches = filter(None, map(form.fullmatch, texts))
        parts = {
            each[0]: (each["before"] or "", _tidy(each["name"]), each["after"] or "") for each in matches
        }
        if (
            2 * len(parts) > len(texts)
            and FEWEST_MONTHS <= len({name for _, name, _ in parts.values()}) <= _MOST_NAMES
        ):
            return parts
    return {}


def in_english(texts: Iterable[str]) -> dict[str, str]:
    """The texts that name months, with English names, if some language explains more than `date_words`."""
    parts = split_names(texts)
    names = {name for _, name, _ in parts.values()}
    best: Mapping[str, int] = {}
    most = max(len(names & MONTH_NUMBERS.keys()), FEWEST_MONTHS - 1, len(names) // 2)
    for months in _languages() if most < len(names) else ():
        if (count := len(names & months.keys())) > most:
            best, most = months, count
        if most >= min(len(names), len(_ENGLISH)):
            break
    return {
        text: " ".join(re.sub(YEAR_WORDS, "", f"{before} \0 {after}").split()).replace(
            "\0", _ENGLISH[best[name] - 1]
        )
        for text, (before, name, after) in parts.items()
        if name in best
    }
