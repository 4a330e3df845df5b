"""Writes the site: the page's own files, Python, and the workbooks for teaching."""

import hashlib
import json
import tempfile
from collections.abc import Mapping
from pathlib import Path

from xlforecast import lessons
from xlforecast.app.assets import assets
from xlforecast.core.errors import UserError
from xlforecast.hosts.lambdas import workbook as formulas
from xlforecast.hosts.site import runtime

MOST_BYTES = 20_000_000
"""A file of this size takes about a gigabyte of the browser's memory, and minutes to forecast."""
_OFFLINE = "offline.js"
_STATIC = Path(__file__).with_name("static")


def _workbooks() -> dict[str, tuple[str, bytes]]:
    """By file name, each one's title and content. A stem is a title, after any number."""
    books = {formulas.FILE_NAME: ("20 formulas, with no add-in", formulas.workbook().content())}
    for stem in lessons.STEMS:
        title = stem.lstrip("0123456789-").replace("-", " ").capitalize()
        books[f"{stem}.xlsx"] = (title, lessons.workbook(stem).content())
    return books


def with_offline_list(files: Mapping[str, bytes]) -> dict[str, bytes]:
    """The files, and last the service worker that stores them. It has their hash, so a change renews all."""
    others = {name: content for name, content in files.items() if name != _OFFLINE}
    release = hashlib.sha256(b"".join(others[name] for name in sorted(others))).hexdigest()[:16]
    script = (_STATIC / _OFFLINE).read_text(encoding="utf-8")
    return others | {_OFFLINE: script.replace('["release"]', json.dumps([release, *sorted(others)])).encode()}


def site_files() -> dict[str, bytes]:
    """Every file, by its place. static/transport.js takes the place of the server's."""
    python = runtime.pyodide() | {"packages.zip": runtime.packages()}
    books = _workbooks()
    told = {"mostBytes": MOST_BYTES, "workbooks": [(name, title) for name, (title, _) in books.items()]}
    files = {name: content() for name, content in assets(inBrowser=True, **told).items()}
    files |= {path.name: path.read_bytes() for path in _STATIC.iterdir()}
    files |= {f"workbooks/{name}": content for name, (_, content) in books.items()}
    return with_offline_list(files | python)


def build(directory: Path) -> None:
    """Write the site into a new or empty folder, or over an earlier site, whose other files stay.

    Nothing is put there until all of it has been fetched, and written beside it.
    """
    try:
        if directory.exists() and any(directory.iterdir()) and not (directory / _OFFLINE).exists():
            raise UserError(f"{directory} holds other files: name a new or empty folder")
        files = site_files()
        (parent := directory.resolve().parent).mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=parent, prefix=".xlforecast-") as draft:
            for at, content in enumerate(files.values()):
                Path(draft, str(at)).write_bytes(content)
            for at, name in enumerate(files):
                (directory / name).parent.mkdir(parents=True, exist_ok=True)
                Path(draft, str(at)).replace(directory / name)
    except OSError as error:
        raise UserError(f"cannot write {directory} ({error.strerror}): choose another place") from None
