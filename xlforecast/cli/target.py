"""Checking, before the long work, that the result can be saved, and saving it."""

import os
from itertools import count
from pathlib import Path

from xlforecast.core.errors import UserError
from xlforecast.files import write_whole
from xlforecast.report.messages import Say
from xlforecast.sheets.package import is_untouched

_CLOSE = "close it, or choose another name with -o"


def _owner_files(path: Path) -> tuple[Path, Path]:
    """The hidden files that Excel and Calc keep beside a document while it is open."""
    return path.with_name(f"~${path.name}"), path.with_name(f".~lock.{path.name}#")


def is_workbook(output: Path) -> bool:
    """Whether the name asks for a workbook, and not for CSV."""
    return output.suffix.lower() != ".csv"


def _copy_aside(output: Path, content: bytes, label: str) -> str:
    names = (output.with_stem(f"{output.stem} ({label}{f' {n}' * (n > 1)})") for n in count(1))
    copy = next(name for name in names if not name.exists())
    write_whole(copy, content)
    return copy.name


def save_workbook(content: bytes, output: Path, source: Path, say: Say, drops_history: bool = False) -> None:
    """Write a workbook, without losing anyone's work in the one that it replaces.

    It `drops_history` if that one has adjustments or earlier runs which this one does not carry on.
    """
    check_target(output, source)  # Again, since it may have been opened in the meantime.
    old = output.read_bytes() if output.exists() else b""
    if old and not is_untouched(old):
        kept = f"a copy is kept as {_copy_aside(output, old, 'edited')}, with all that was typed in it"
        say(f"{output.name} had been saved by another program, so {kept}.")
    elif drops_history:
        kept = f"a copy is kept as {_copy_aside(output, old, 'earlier')}"
        say(f"{output.name} had adjustments or earlier runs that are not carried on, so {kept}.")
    write_whole(output, content)


def check_target(output: Path, source: Path) -> None:
    """Refuse an output that is the input, is open in a spreadsheet, or cannot be written."""
    try:
        _check(output, source)
    except PermissionError:
        raise UserError(f"cannot write {output}, which is read-only or open in a program: {_CLOSE}") from None
    except OSError as error:
        raise UserError(f"cannot write {output} ({error.strerror}): choose another name with -o") from None


def _check(output: Path, source: Path) -> None:
    if output.is_dir():
        raise UserError(f"{output} is a folder: give -o the name of a file")
    if output.exists():
        if source.exists() and output.samefile(source):
            raise UserError(f"{output} is the file being read: choose another name with -o")
        if not output.is_file():
            raise UserError(f"{output} is not an ordinary file: use -o - for standard output")
        for owner, program in zip(_owner_files(output), ("Excel", "LibreOffice"), strict=True):
            if owner.exists():
                raise UserError(
                    f"{output} is open in {program}: {_CLOSE} (if it is not, delete {owner.name})"
                )
        output.open("r+b").close()
    folder = next(parent for parent in output.absolute().parents if parent.exists())
    if not folder.is_dir() or not os.access(folder, os.W_OK):
        raise UserError(f"cannot write in {folder}: choose another place with -o")
