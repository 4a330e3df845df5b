"""Running a task in a LibreOffice with no window.

The task runs as a macro, so this Python needs no UNO, and LibreOffice listens on no port.
"""

import json
import os
import shutil
import signal
import subprocess
import sys
import tempfile
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib import resources
from pathlib import Path
from typing import Any

from xlforecast.core.errors import UserError
from xlforecast.hosts.calc.locate import SYSTEM_PYTHON, Office

TASKS = (resources.files(__package__) / "inside" / "tasks.py").read_text(encoding="utf-8")
START_SECONDS = 120
TASK_SECONDS = 600
_NO_MACROS = (
    "check that it opens normally; if macros are switched off, run `xlforecast build .` and open "
    "xlforecast.oxt, which needs none"
)


@contextmanager
def scratch_folder() -> Iterator[Path]:
    """A private folder that is gone afterwards."""
    with tempfile.TemporaryDirectory(prefix="xlforecast-", ignore_cleanup_errors=True) as folder:
        yield Path(folder)


@contextmanager
def copy_of(profile: Path) -> Iterator[Path]:
    """A profile with the same extensions and settings, which can be used while the original is open."""

    def unwanted(folder: str, names: list[str]) -> list[str]:
        wanted = ("uno_packages", "extensions", "registrymodifications.xcu")
        return [name for name in names if name not in wanted] if Path(folder) == profile / "user" else []

    with scratch_folder() as copy:
        try:
            if (profile / "user").exists():
                shutil.copytree(profile / "user", copy / "user", ignore=unwanted)
        except OSError:
            raise UserError(f"cannot read all of {profile}: make sure that you own its files") from None
        yield copy


@contextmanager
def _macro(profile: Path, source: str) -> Iterator[str]:
    """Put a macro in a profile for a while, and give the address that runs it."""
    path = profile / "user" / "Scripts" / "python" / f"xlforecast_{uuid.uuid4().hex}.py"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(source, encoding="utf-8")
    except OSError as error:
        remedy = "make sure that you own its files and that the disk has room"
        raise UserError(f"cannot write in {profile} ({error.strerror}): {remedy}") from None
    try:
        yield f"vnd.sun.star.script:{path.name}$main?language=Python&location=user"
    finally:
        with suppress(OSError):
            path.unlink()
            path.parent.rmdir()
            path.parent.parent.rmdir()


def _environment(job: Path) -> dict[str, str]:
    environment = {name: value for name, value in os.environ.items() if not name.startswith("PYTHON")}
    if sys.platform == "linux":
        environment["PATH"] = os.pathsep.join([str(SYSTEM_PYTHON.parent), *os.get_exec_path()])
    return {**environment, "XLFORECAST_CALC_JOB": str(job), "TMPDIR": str(job)}


def _end(process: subprocess.Popen[bytes]) -> None:
    """End the launcher that we started, and the LibreOffice that it started."""
    if sys.platform == "win32":
        subprocess.run(["taskkill", "/PID", str(process.pid), "/T", "/F"], capture_output=True, check=False)
    else:
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
    process.wait()


def _start(command: list[str], job: Path) -> subprocess.Popen[bytes]:
    try:
        with (job / "log").open("wb") as log:
            return subprocess.Popen(
                command,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                env=_environment(job),
                start_new_session=True,
            )
    except OSError as error:
        raise UserError(f"cannot start {command[0]} ({error.strerror}): reinstall LibreOffice") from None


def _wait_for(process: subprocess.Popen[bytes], job: Path, is_timed: bool) -> int:
    """The exit status. Where macros are forbidden, LibreOffice says nothing and waits for ever."""
    try:
        with suppress(subprocess.TimeoutExpired):
            return process.wait(START_SECONDS)
        if not (job / "started").exists():
            raise UserError(f"LibreOffice did not run our macro in {START_SECONDS} seconds: {_NO_MACROS}")
        return process.wait(TASK_SECONDS if is_timed else None)
    except subprocess.TimeoutExpired:
        remedy = "check that it opens normally, close it, and try again"
        raise UserError(f"LibreOffice did not finish in {TASK_SECONDS} seconds: {remedy}") from None
    finally:
        if process.poll() is None:
            _end(process)


def _no_reply(profile: Path, status: int, log: str) -> UserError:
    if status == 0 and (profile / ".lock").exists():
        return UserError("LibreOffice is open: save your work, quit LibreOffice, and run this again")
    last_words = "".join(f", {line.strip()}" for line in log.strip().splitlines()[-1:])
    remedy = "check that it opens normally, or reinstall it"
    return UserError(f"LibreOffice ended without an answer (exit status {status}{last_words}): {remedy}")


def run(
    office: Office,
    profile: Path | None,
    task: str,
    *arguments: object,
    source: str = TASKS,
    is_timed: bool = True,
) -> Any:
    """Call a function of inside/tasks.py in a new LibreOffice. With no `profile`, it has the user's own.

    A task that serves its caller until told to stop is not timed.
    """
    office.check_parts()
    command = [str(office.program), "--headless", "--norestore"]
    if profile:
        command.append(f"-env:UserInstallation={profile.as_uri()}")
    profile = profile or office.user_profile()
    with scratch_folder() as job, _macro(profile, source) as macro:
        (job / "request.json").write_text(json.dumps([task, arguments]), encoding="utf-8")
        status = _wait_for(_start([*command, macro], job), job, is_timed)
        if not (job / "reply.json").exists():
            raise _no_reply(profile, status, (job / "log").read_text(encoding="utf-8", errors="replace"))
        reply = json.loads((job / "reply.json").read_text(encoding="utf-8"))
    if "error" in reply:
        remedy = "remove xlforecast in Tools > Extensions if it is there, and run `xlforecast install calc`"
        raise UserError(f"LibreOffice failed ({' '.join(reply['error'].split())}): {remedy}")
    return reply["result"]
