"""What the site's Web Worker runs in place of `xlforecast app`: the page's calls, as JSON text."""

import json
from collections.abc import Awaitable, Callable

from pyodide.ffi import can_run_sync, run_sync

from xlforecast.app.calls import Session
from xlforecast.cli.app import command_line

session = Session(command_line)


class Cancelled(Exception):
    """The page no longer wants the answer."""


async def answer(name: str, request: str, is_wanted: Callable[[str], Awaitable[bool]]) -> str:
    """`is_wanted` takes the progress. Where the browser can wait for it, the worker hears a cancellation."""

    def tell(progress: object) -> None:
        wanted = is_wanted(json.dumps(progress))
        if can_run_sync() and not run_sync(wanted):
            raise Cancelled

    return json.dumps(session.answer(name, json.loads(request), tell), allow_nan=False)
