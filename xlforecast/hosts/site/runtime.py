"""Pyodide and the packages that it runs, fetched from their registries and checked against their hashes."""

import base64
import hashlib
import http.client
import io
import os
import pickle
import re
import shutil
import subprocess
import sys
import tarfile
import tempfile
import urllib.request
import zipfile
from collections.abc import Iterator, Mapping
from pathlib import Path

import xlforecast
from xlforecast.core.errors import UserError
from xlforecast.files import repeatable_zip

PYODIDE = "314.0.8"
PYODIDE_SHA512 = "74Wq1kXOC+CCEzAfxuRAO701nAcCMLjf8NrwvWpu8S41dVMXwXmLQ05dYB+F4e46AdnGo0oq7YHSVUpHsoarLQ=="
WHEELS = Path(__file__).with_name("wheels.txt")
_PYODIDE_FILES = (
    "pyodide.mjs",
    "pyodide.asm.mjs",
    "pyodide.asm.wasm",
    "pyodide-lock.json",
    "python_stdlib.zip",
)
_LIBRARY = "pyodide/python_stdlib.zip"
_PIP = (
    "download --no-deps --require-hashes --only-binary :all: "
    "--python-version 3.14 --platform pyemscripten_2026_0_wasm32"
)
_COMPILE = "-I -X no_debug_ranges -m compileall -q -b -j 0 --invalidation-mode unchecked-hash"
_UNUSED = re.compile(
    r".*/tests/|.*\.(pyi|pxd|h|a|dll|xlam|xlsm)$|.*/RECORD$|numpy/(f2py|testing)/|.*_tests\.cpython"
    r"|xlwings/(pro/|html/|js/|addin/|xlwingslib|mac_dict|_xlmac|_xlwindows)"
    r"|holidays/locale/(?!en)|babel/(messages/|global\.dat|locale-data/[^/]*_)"
)
"""What the page never loads. Each package's licence stays."""


def compiler() -> str | None:
    """A Python of Pyodide's version, if this computer has one."""
    found = sys.executable if sys.version_info[:2] == (3, 14) else shutil.which("python3.14")
    check = "import sys; sys.exit(sys.version_info.releaselevel != 'final')"  # A pyenv shim may fail too.
    return found if found and not subprocess.call([found, "-c", check], stderr=subprocess.DEVNULL) else None


def _zipped(members: Mapping[str, bytes]) -> bytes:
    """With bytecode in place of source if it can be made, since compiling is half of Python's start."""
    if not (python := compiler()):
        return repeatable_zip(members)
    with tempfile.TemporaryDirectory() as folder:
        for name in (name for name in members if name.endswith(".py")):
            Path(folder, name).parent.mkdir(parents=True, exist_ok=True)
            Path(folder, name).write_bytes(members[name])
        # Only our own docstrings are ever read: they are the functions' help.
        for options in (["-o2", "."], ["-f", "xlforecast"]):
            subprocess.run(
                [python, *_COMPILE.split(), *options], cwd=folder, capture_output=True, check=False
            )
        made = {
            f"{name}c": path.read_bytes() for name in members if (path := Path(folder, f"{name}c")).exists()
        }
    return repeatable_zip({name: each for name, each in members.items() if f"{name}c" not in made} | made)


def pyodide() -> dict[str, bytes]:
    """Python for the browser, by each file's place in the site."""
    registry = os.environ.get("NPM_CONFIG_REGISTRY", "https://registry.npmjs.org").rstrip("/")
    try:
        with urllib.request.urlopen(f"{registry}/pyodide/-/pyodide-{PYODIDE}.tgz", timeout=120) as reply:
            content = reply.read()
    except (OSError, http.client.HTTPException) as error:
        raise UserError(
            f"Pyodide could not be fetched ({error}): check the connection, and try again"
        ) from None
    if base64.b64encode(hashlib.sha512(content).digest()).decode() != PYODIDE_SHA512:
        raise UserError(
            "the Pyodide that came is not the one that was tested: try again, or from another network"
        )
    with tarfile.open(fileobj=io.BytesIO(content)) as archive:
        files = {name: archive.extractfile(f"package/{name}") for name in _PYODIDE_FILES}
        found = {f"pyodide/{name}": file.read() for name, file in files.items() if file}
    with zipfile.ZipFile(io.BytesIO(found[_LIBRARY])) as library:
        return found | {_LIBRARY: _zipped({name: library.read(name) for name in library.namelist()})}


def _fetch_wheels(folder: str) -> None:
    command = [sys.executable, "-m", "pip", *_PIP.split(), "--dest", folder, "--requirement", str(WHEELS)]
    ended = subprocess.run(command, capture_output=True, text=True, errors="replace", check=False)
    if "No module named pip" in ended.stderr:
        raise UserError(
            "this Python has no pip to fetch the packages: in a clone, run `python run.py site DIR`"
        )
    if ended.returncode:
        cause = next((line for line in ended.stderr.splitlines() if line.startswith("ERROR")), "pip failed")
        raise UserError(f"the packages could not be fetched ({cause}): check the connection, and try again")


def _members(wheel: Path) -> Iterator[tuple[str, bytes]]:
    with zipfile.ZipFile(wheel) as archive:
        for name in archive.namelist():
            if not (name.endswith("/") or _UNUSED.match(name)):
                content = archive.read(name)
                if re.fullmatch(r"babel/locale-data/\w+\.dat", name):  # Of 10 MB, only the months are read.
                    content = pickle.dumps({"months": pickle.loads(content).get("months", {})})
                yield name, content


def packages() -> bytes:
    """A zip of site-packages: the wheels, and this very xlforecast."""
    with tempfile.TemporaryDirectory() as folder:
        _fetch_wheels(folder)
        members = dict(each for wheel in sorted(Path(folder).iterdir()) for each in _members(wheel))
    root = Path(xlforecast.__file__).parent
    ours = (path for path in sorted(root.rglob("*")) if path.suffix in (".py", ".pyi"))
    return _zipped(members | {path.relative_to(root.parent).as_posix(): path.read_bytes() for path in ours})
