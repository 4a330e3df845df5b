"""Headless LibreOffice Calc for tests, with the add-in installed.

Every start gets a private, throwaway profile, so this is safe beside other LibreOffice processes and under
xdist, as root or not. A start takes a few seconds: give `recalculated` many files at once.

What a workbook must allow for in Calc (docs/calc.md has the reasons):
- A call in an .xlsx is spelled `xlforecast.calc_names.stored_name("CMA")`.
- Where Excel shows #N/A in an add-in's result, Calc shows EMPTY TEXT. A failure is a true #VALUE!.
- A range with any error in it, #N/A too, cannot be an argument: Calc answers Err:504 without calling us.
- A reference to one empty cell arrives as 0, not as an omitted argument.
"""

import atexit
import json
import os
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from functools import cache
from pathlib import Path

from xlforecast.hosts.calc import headless
from xlforecast.hosts.calc.build import build
from xlforecast.hosts.calc.locate import find_office

SOURCE = headless.TASKS + Path(__file__).with_name("calc_tasks.py").read_text(encoding="utf-8")

_until_exit = ExitStack()
atexit.register(_until_exit.close)


def run(profile, task, *arguments, is_timed=True):
    """Call a function of inside/tasks.py or calc_tasks.py in a new LibreOffice."""
    return headless.run(find_office(), profile, task, *arguments, source=SOURCE, is_timed=is_timed)


@cache
def _template(addin):
    folder = _until_exit.enter_context(headless.scratch_folder())
    if addin:
        run(folder / "profile", "add_extension", build(folder).as_uri())
    return folder / "profile"


def private_profile(*, addin=True):
    """A context manager that gives a throwaway profile's folder."""
    return headless.copy_of(_template(addin))


def recalculated(paths, out_dir, *, addin=True):
    """Load each workbook, recalculate every formula from scratch, and save it in `out_dir` as .xlsx.

    Returns the new paths in order. Read them with `openpyxl.load_workbook(path, data_only=True)`: a true
    error has `data_type == "e"` and a value such as "#N/A", and empty text reads as None or "".
    """
    sources = [Path(path).resolve() for path in paths]
    targets = [Path(out_dir).resolve() / f"{path.stem}.xlsx" for path in sources]
    assert len({*sources, *targets}) == 2 * len(sources), "each file needs its own name, in another folder"
    Path(out_dir).mkdir(parents=True, exist_ok=True)
    pairs = [(source.as_uri(), target.as_uri()) for source, target in zip(sources, targets, strict=True)]
    with private_profile(addin=addin) as profile:
        run(profile, "recalculate", pairs)
    return targets


class Session:
    """A running Calc."""

    def __init__(self, requests, replies, running):
        self.requests = requests
        self.replies = replies
        self.running = running

    def execute(self, code, **names):
        """Run Python inside Calc, among the tasks' functions and `names`, and return its `result`."""
        print(json.dumps([code, names]), file=self.requests, flush=True)
        result, error = json.loads(self.replies.readline() or self.running.result())
        assert error is None, error
        return result

    def array(self, formula, height=1, width=1, **columns):
        """What an array formula shows, errors by name, on a new sheet with columns such as A=[1, 2, 3].

        Arguments are separated by semicolons, and an inline column is {1|2|3}.
        """
        job = [columns, [(formula, height, width)]]
        return self.execute("result = evaluate(*job)[0]", job=job)


@contextmanager
def session(profile=None):
    """Keep one Calc running, on `profile` or else on a private one with the add-in."""
    with ExitStack() as stack:
        profile = profile or stack.enter_context(private_profile())
        folder = stack.enter_context(headless.scratch_folder())
        requests, replies = folder / "requests", folder / "replies"
        os.mkfifo(requests)
        os.mkfifo(replies)
        # Held open while Calc runs, so that reading waits for its start but not for ever after its end.
        held = os.open(replies, os.O_RDWR)
        incoming = stack.enter_context(replies.open())
        pool = stack.enter_context(ThreadPoolExecutor(1))
        running = pool.submit(run, profile, "serve", str(requests), str(replies), is_timed=False)
        running.add_done_callback(lambda _: os.close(held))
        calc = Session(stack.enter_context(os.fdopen(os.open(requests, os.O_RDWR), "w")), incoming, running)
        calc.execute("pass")
        yield calc


def is_running(pid):
    """Whether a process is alive."""
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    except OSError:
        return False


def ends(pid):
    """Whether a process ends within a minute."""
    deadline = time.monotonic() + 60
    while is_running(pid) and time.monotonic() < deadline:
        time.sleep(0.05)
    return not is_running(pid)
