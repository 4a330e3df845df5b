"""From a text file's bytes to its text."""

import codecs
import locale
import re
from contextlib import suppress
from itertools import islice

from xlforecast.core.option_names import Option
from xlforecast.reading.choices import Choice, Undecided

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_OTHER_ALPHABETS = ["cp1251", "cp1253", "cp1255", "cp1256", "cp874", "cp932", "gbk", "cp949", "cp950"]
_UNUSUAL = {"cp932": "[\\uff61-\\uff9f]", "cp949": "[\\u4e00-\\u9fff]"}
"""Half-width kana and hanja, which are mostly what other alphabets look like in these."""
_LATIN = ["cp1252", "cp1250", "mac_roman", "cp850"]
"""In order of preference, as most names can be read in any of them."""
_ODD_IN_A_WORD = re.compile(
    r"\ufffd|(?<=[^\W\d])[^\w\s’´–—·®™°€£]+(?=[^\W\d])|[³¹¼¾](?=[^\W\d])|[a-z][ŽŠŸƒˆ]|[A-Z][ŽŠŸ][a-z]"
)
_WORD = re.compile(rb"(?:[A-Za-z]|[\x80-\xff][\x40-\x7e]?)+")
_BAD_BYTE = re.compile(r"[\udc80-\udcff]")
_SEPARATOR = re.compile(r'([,;\t|"\r\n])')
_COMMON_CHINESE = re.compile(rb"(?:[\x00-\x7f]|[\xa1\xa3\xb0-\xd7][\xa1-\xfe])+")
_CYRILLIC_CAPITALS = re.compile(rb"[\x00-\x7f\xc0-\xdf]+")
_MOST_STRAYS = 12
# Parts of a Korean syllable, by their places in Unicode's order.
_TENSE = (1, 4, 8, 10, 13)
_USUAL_VOWELS = (0, 1, 4, 5, 6, 8, 9, 13, 14, 18, 20)
_USUAL_FINALS = (0, 1, 4, 8, 16, 17, 21)
_USUAL_ENCODINGS = {
    "utf-8": "Unicode",
    "cp1252": "Western European",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp932": "Japanese",
    "gb18030": "Chinese",
    "cp949": "Korean",
}
_SAMPLE = 2_000_000


def decode(content: bytes, encoding: str | None) -> tuple[str, str | None, str | None]:
    """The text; a remark if something had to be guessed; and the encoding, if it was guessed or given."""
    if not encoding and _marked(content) == "utf-8":
        return decode(content.removeprefix(codecs.BOM_UTF8), None)
    if known := encoding or _marked(content):
        try:
            return content.decode(known), None, encoding
        except UnicodeError:
            problem = f"it is not all {known} text: save it again, or give the right {Option('encoding')}"
            raise Undecided(problem, encoding_choice(None)) from None
    with suppress(UnicodeError):
        return content.decode("utf-8"), None, None
    if (mended := _without_stray_bytes(content)) != content:
        text, remark, guess = decode(mended, None)
        return (
            text,
            remark or "a name with a stray byte in it is read as it is spelt in the other rows",
            guess,
        )
    lines = content.splitlines(keepends=True)
    if _is_mostly_utf8(lines):
        remark = "a few bytes are not UTF-8 like the rest, and are read as \ufffd"
        return content.decode("utf-8", "replace"), remark, "utf-8"
    page = _code_page(content)
    remark = f"the text is not UTF-8, and is read as {page}: if names look wrong, give {Option('encoding')}"
    if page not in _LATIN:
        return content.decode(page, "replace"), remark, page
    return "".join(_decode_line(line, page) for line in lines), remark, page


def encoding_choice(chosen: str | None) -> Choice:
    """An encoding among the usual ones."""
    return Choice.among("encoding", {**({chosen: chosen} if chosen else {}), **_USUAL_ENCODINGS}, chosen)


def _marked(content: bytes) -> str | None:
    """The encoding that a byte-order mark shows, or the zero bytes of UTF-16 without one."""
    for mark, encoding in _MARKS.items():
        if content.startswith(mark):
            return encoding
    even, odd = content[0:2000:2].count(0), content[1:2000:2].count(0)
    if max(even, odd) > len(content[:2000]) / 5 and min(even, odd) < max(even, odd) / 10:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _without_stray_bytes(content: bytes) -> bytes:
    """In UTF-8 with a few bad bytes, each damaged name as the one intact name that it resembles."""
    text = content.decode("utf-8", "surrogateescape")
    if len(list(islice(_BAD_BYTE.finditer(text), _MOST_STRAYS + 1))) > _MOST_STRAYS:
        return content
    parts = _SEPARATOR.split(text)
    fields = set(parts)
    intact = [field for field in fields if not _BAD_BYTE.search(field)]
    mended = {}
    for field in fields.difference(intact):
        pattern = re.compile(".?".join(map(re.escape, _BAD_BYTE.split(field))))
        alike = list(filter(pattern.fullmatch, intact))
        if (
            len(alike) == 1
            and sum(map(str.isalpha, field)) > 1
            and parts.count(alike[0]) >= parts.count(field)
        ):
            mended[field] = alike[0]
    return "".join(map(mended.get, parts, parts)).encode("utf-8", "surrogateescape")


def _is_mostly_utf8(lines: list[bytes]) -> bool:
    """Whether the lines that fail as UTF-8 are mostly good UTF-8, so that no code page would suit them."""
    texts = (line.decode("utf-8", "replace") for line in lines if not line.isascii())
    failing = "".join(text for text in texts if "\ufffd" in text)
    return sum(not letter.isascii() for letter in failing) > 3 * failing.count("\ufffd")


def _decode_line(line: bytes, page: str) -> str:
    """Files joined from several exports can have some lines in UTF-8."""
    try:
        return line.decode("utf-8")
    except UnicodeError:
        return line.decode(page, "replace")


def _code_page(content: bytes) -> str:
    """Statistical detection misjudges a few accents among figures, so it is kept for other alphabets."""
    foreign = b" ".join(line for line in content.splitlines() if not line.isascii())[:_SAMPLE]
    words = [word for word in dict.fromkeys(_WORD.findall(foreign)) if not word.isascii()][:2000]
    sample, long_words = b" ".join(words), b"".join(word for word in words if len(word) > 2)
    own = codecs.lookup(locale.getencoding()).name
    if sum(byte > 127 for byte in long_words) > 0.55 * len(long_words) and (page := _alphabet(sample, own)):
        return page
    preferred = sorted(_LATIN, key=lambda page: page != own)
    return min(preferred, key=lambda page: len(_ODD_IN_A_WORD.findall(sample.decode(page, "replace"))))


def _alphabet(sample: bytes, own: str) -> str | None:
    """A few names are too little to be sure from, so this computer's own code page comes first."""
    from charset_normalizer import from_bytes

    if own in _OTHER_ALPHABETS and "\ufffd" not in sample.decode(own, "replace"):
        return own
    pages = [page for page in _OTHER_ALPHABETS if not _is_unusual(sample, page)]
    if "cp949" in pages:
        if _is_korean(sample.decode("cp949", "replace")):
            return "cp949"
        pages.remove("cp949")
    if _COMMON_CHINESE.fullmatch(sample) and not _CYRILLIC_CAPITALS.fullmatch(sample):
        return "gbk"
    best = from_bytes(sample, cp_isolation=pages, threshold=0.5, enable_fallback=False).best()
    return best.encoding if best else None


def _is_korean(text: str) -> bool:
    """A little Chinese, read as Korean, can be all syllables too, but ones that Korean seldom uses."""
    syllables = [ord(letter) - 0xAC00 for letter in text if not letter.isascii()]
    usual = [
        0 <= each < 11_172
        and each // 588 not in _TENSE
        and each // 28 % 21 in _USUAL_VOWELS
        and each % 28 in _USUAL_FINALS
        for each in syllables
    ]
    is_long = len(set(syllables)) >= 10 and min(syllables) >= 0 and max(syllables) < 11_172
    return is_long or sum(usual) > 0.65 * len(usual)


def _is_unusual(sample: bytes, page: str) -> bool:
    return page in _UNUSUAL and bool(re.search(_UNUSUAL[page], sample.decode(page, "replace")))
