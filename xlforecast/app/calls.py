"""All that the page asks of Python. A server or a Web Worker carries the calls, as JSON.

A request has the page's whole state, so that calls may overlap, or be dropped half way:

    {"files": {"data": {"id": "k3", "name": "sales.csv"}}, "settings": {"horizon": "6"}, "subject": "total"}

Messages keep their `Option` placeholders, which the page shows as its own controls.
"""

import base64
import json
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import PurePosixPath
from typing import Any, TypeVar

from xlforecast.app import formula, views
from xlforecast.app.chart import Json
from xlforecast.app.settings import Settings, read_options, run_options
from xlforecast.core.errors import UserError
from xlforecast.core.option_names import Option, in_plain_words, options_named
from xlforecast.dated.forecasts import Progress
from xlforecast.planning.evaluation import Evaluation
from xlforecast.planning.options import RunOptions
from xlforecast.reading import collector_paused, read_dataset
from xlforecast.reading.choices import Undecided
from xlforecast.reading.dataset import Dataset
from xlforecast.reading.events import read_events
from xlforecast.report.file_run import File, FileRun
from xlforecast.report.run import Observer, csv_bytes, run_dataset, workbook_bytes
from xlforecast.report.workbook.report import Report

Made = TypeVar("Made")
Tell = Callable[[Json], None]
"""Shows the page how far the work has got. To cancel the work, it raises."""
CommandLine = Callable[[str, Sequence[Option], bool], str]
"""From a file's name, its options, and whether it is for PowerShell, to the forecast command."""

_MOST_FILES = 8
_UNTESTED = Evaluation({}, None, ())


class _NotKept(Exception):
    """The page must send the file with this id, and then ask again."""


@dataclass(frozen=True)
class _Call:
    request: Json
    tell: Tell

    @property
    def settings(self) -> Settings:
        return dict(self.request.get("settings", {}))

    @property
    def state(self) -> str:
        """All that a run depends on."""
        return json.dumps([self.request["files"], self.settings], sort_keys=True)

    def name(self, role: str) -> str:
        """The name of one of the user's files. It is only ever shown, never opened."""
        return PurePosixPath(self.request["files"][role]["name"].replace("\\", "/")).name

    @contextmanager
    def progress(self, stage: str, total: int) -> Iterator[Progress]:
        done = 0

        def advance(more: int) -> None:
            nonlocal done
            done += more
            self.tell({"stage": stage, "done": done, "total": total})

        advance(0)
        yield advance


class Session:
    """One user's files, and the latest reading and run made from them."""

    def __init__(self, command_line: CommandLine, workers: int = 1) -> None:
        self._command_line, self._workers = command_line, workers
        self._files: dict[str, bytes] = {}
        self._latest: dict[str, tuple[object, Any]] = {}

    def keep(self, file_id: str, content: bytes) -> None:
        """Hold a file, in memory, under an id that the page has made up."""
        self._files = dict([*self._files.items(), (file_id, content)][-_MOST_FILES:])

    def answer(self, name: str, request: Json, tell: Tell) -> Json:
        """A call's result; or a `problem`, perhaps with a `question`; or the id of a `missing` file."""
        calls = (self.read, self.forecast, self.chart, self.test, self.repeat, self.download)
        try:
            with options_named(str):
                return {each.__name__: each for each in calls}[name](_Call(request, tell))
        except _NotKept as missing:
            return {"missing": str(missing)}
        except UserError as error:
            question = views.choice(error.choice) if isinstance(error, Undecided) else None
            return {"problem": str(error), "question": question}
        except MemoryError:
            pass  # Leaving the handler frees what the traceback holds.
        self._latest.clear()
        return {"problem": "memory ran out: close other programs, or use fewer rows or series"}

    def read(self, call: _Call) -> Json:
        """The table as it was read, with each choice and its alternatives."""
        return views.reading(self._dataset(call))

    def forecast(self, call: _Call) -> Json:
        """Forecast every series, and list what can be charted."""
        return views.overview(self._report(call))

    def chart(self, call: _Call) -> Json:
        """The total, a group or a series. After `test`, it has the past forecasts too."""
        return views.subject(self._report(call), call.request.get("subject", ""))

    def test(self, call: _Call) -> Json:
        """Make the past forecasts, which take about four times as long as the forecast."""
        run = self._run(call)
        with call.progress("Testing past forecasts", len(run.sample)) as advance:
            run.evaluation(advance)
        self._latest["report"] = (call.state, Report(run))
        return {}

    def repeat(self, call: _Call) -> Json:
        """The formula and the command line that give the same forecasts."""
        run, files, settings = self._run(call), call.request["files"], dict(call.settings)
        spans = str(settings.pop("ignore", "")).split(";")
        if "budget" in files:
            settings.pop("budget", None)
        options = [Option(name, value) for name, value in settings.items()]
        options += [Option("ignore", span) for span in spans if span]
        options += [Option(role, call.name(role)) for role in files if role != "data"]
        return {
            "command": self._command_line(call.name("data"), options, bool(call.request.get("powershell"))),
            **formula.offer(run, self._content(call, "data"), read_options(call.settings)),
        }

    def download(self, call: _Call) -> Json:
        """The "workbook", the "csv" or the subject's "lesson", with its content in base64."""
        kind, run = call.request["kind"], self._run(call)
        with options_named(in_plain_words):  # A file is read away from the page and its controls.
            if kind == "lesson":
                content, ending = self._lesson(call, run), "lesson.xlsx"
            elif kind == "csv":
                content, ending = csv_bytes(run), "forecast.csv"
            else:
                content, ending = workbook_bytes(run, Observer(progress=call.progress)), "forecast.xlsx"
        name = f"{PurePosixPath(call.name('data')).stem}-{ending}"
        return {"name": name, "content": base64.b64encode(content).decode()}

    def _lesson(self, call: _Call, run: FileRun) -> bytes:
        from xlforecast.lessons.from_file import lesson_book

        wanted = views.lesson_series(self._report(call), call.request.get("subject", "")).name
        with collector_paused():
            return lesson_book(self._dataset(call), run.options, wanted, [], None, lambda _: None).content()

    def _content(self, call: _Call, role: str) -> bytes:
        file_id = call.request["files"][role]["id"]
        if (content := self._files.get(file_id)) is None:
            raise _NotKept(file_id)
        return content

    def _file(self, call: _Call, role: str) -> File | None:
        return File(self._content(call, role), call.name(role)) if role in call.request["files"] else None

    def _cached(self, slot: str, key: object, call: _Call, make: Callable[[], Made]) -> Made:
        kept = self._latest.get(slot)
        if not kept or kept[0] != key:
            kept = (key, make())
            call.tell({})  # Work that was cancelled ends here, and does not displace a newer result.
            self._latest[slot] = kept
        made: Made = kept[1]
        return made

    def _dataset(self, call: _Call) -> Dataset:
        options, files = read_options(call.settings), call.request["files"]

        def read() -> Dataset:
            budget = self._file(call, "budget")
            return read_dataset(self._content(call, "data"), call.name("data"), options, budget)

        return self._cached("dataset", (files["data"], files.get("budget"), options), call, read)

    def _options(self, call: _Call) -> RunOptions:
        file = self._file(call, "holidays")
        events = read_events(*file, read_options(call.settings).dayfirst) if file else None
        return run_options(call.settings, events, self._workers)

    def _run(self, call: _Call) -> FileRun:
        def run() -> FileRun:
            observer, previous = Observer(progress=call.progress), self._file(call, "previous")
            return run_dataset(self._dataset(call), self._options(call), observer, previous=previous)

        return self._cached("run", call.state, call, run)

    def _report(self, call: _Call) -> Report:
        return self._cached("report", call.state, call, lambda: Report(self._run(call), _UNTESTED))
