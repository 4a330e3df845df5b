"""How a message names an option without knowing which front end will show it.

A message holds an `Option` as a placeholder: `f"give {Option('fill', 'zero')}"`. Whatever shows or stores the
message passes it through `name_options`, which words each placeholder in the way that the front end has set
with `options_named`: as a flag at the command line, and as a control on a page.
"""

import json
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass

_PLACEHOLDER = re.compile(r'⟦([a-z_]+)(?:=(true|false|"(?:[^"\\\x00-\x1f]|\\["\\bfnrt]|\\u[0-9a-f]{4})*"))?⟧')


@dataclass(frozen=True)
class Option:
    """One of the user's options, by its name in Python, and perhaps a value for it."""

    name: str
    value: str | bool | None = None

    def __str__(self) -> str:
        given = "" if self.value is None else f"={json.dumps(self.value, ensure_ascii=False)}"
        return f"⟦{self.name}{given}⟧"


Naming = Callable[[Option], str]


def in_plain_words(option: Option) -> str:
    """The naming where no front end has set its own."""
    name = option.name.replace("_", " ")
    if option.value is None:
        return f"the {name} option"
    return f"{name} = {option.value}"


_NAMING: ContextVar[Naming] = ContextVar("naming", default=in_plain_words)


@contextmanager
def options_named(naming: Naming) -> Iterator[None]:
    """Within the block, `name_options` words options in this way."""
    before = _NAMING.set(naming)
    try:
        yield
    finally:
        _NAMING.reset(before)


def _option(placeholder: re.Match[str]) -> Option:
    return Option(placeholder[1], placeholder[2] and json.loads(placeholder[2]))


def options_in(message: str) -> list[Option]:
    """The options that a message names, so that a page can point to their controls."""
    return list(map(_option, _PLACEHOLDER.finditer(message)))


def name_options(message: str) -> str:
    """A message as the user should see it."""
    if "⟦" not in message:
        return message
    return _PLACEHOLDER.sub(lambda placeholder: _NAMING.get()(_option(placeholder)), message)
