"""The page's web server, for one user on this computer.

Every address starts with a secret that is new at each start, so no other site or user can call it. It takes
no path from the browser: files arrive as bytes, and only what `assets` lists is served.
"""

import base64
import json
import logging
import secrets
import threading
import time
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import PurePosixPath
from wsgiref.types import StartResponse, WSGIEnvironment

from waitress.channel import ClientDisconnected
from waitress.server import create_server

from xlforecast.app.assets import assets
from xlforecast.app.calls import Session
from xlforecast.app.chart import Json
from xlforecast.app.selection import Selection
from xlforecast.core.errors import UserError
from xlforecast.reading.files.limits import MAX_FILE_BYTES

SECONDS_TO_ARRIVE = 600
SECONDS_TO_RETURN = 30
"""How long the server waits for a first page, and for another once the last has been closed."""

_THREADS = 24
"""Each open page holds one, and so does cancelled work until it next reports its progress."""
_TYPES = {".html": "text/html", ".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}
_HEADERS = {
    "Cache-Control": "no-store",
    "Content-Security-Policy": "default-src 'self'; base-uri 'none'; frame-ancestors 'none'",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}

Write = Callable[[bytes], object]


class Server:
    """Listens from the moment that it is made, and answers while `serve` runs."""

    def __init__(self, session: Session, selection: Selection | None = None) -> None:
        self._session, self._selection = session, selection
        self._assets = assets(sheet=selection and selection.told)
        if selection:
            self._assets["selection"] = selection.workbook
        self._secret = secrets.token_urlsafe(18)
        self._deadline = time.monotonic() + SECONDS_TO_ARRIVE
        self._ended = threading.Event()
        in_memory = 2 * MAX_FILE_BYTES  # Otherwise the user's data would pass through temporary files.
        self._waitress = create_server(
            self._respond,
            host="127.0.0.1",
            port=0,
            threads=_THREADS,
            max_request_body_size=MAX_FILE_BYTES + 1,
            inbuf_overflow=in_memory,
            outbuf_overflow=in_memory,
            channel_request_lookahead=1,  # So that it notices when the page hangs up.
        )
        self._host = f"127.0.0.1:{self._waitress.effective_port}"  # type: ignore[union-attr]
        self.address = f"http://{self._host}/{self._secret}/"

    def serve(self) -> None:
        """Answer until the page has been left, or `end` is called."""
        threading.Thread(target=self._waitress.run, daemon=True).start()
        try:
            overdue = 0  # Counted in turns, so that a computer that wakes from sleep lets its page speak up.
            while overdue < 4 and not self._ended.wait(0.5):
                overdue = overdue + 1 if time.monotonic() > self._deadline else 0
        finally:
            self.end()

    def end(self) -> None:
        """Refuse all further requests."""
        self._ended.set()

    def _is_ours(self, environ: WSGIEnvironment, secret: str) -> bool:
        """Another site could name us under its own host, or have the user's browser post to us."""
        origin = environ.get("HTTP_ORIGIN")
        return (
            not self._ended.is_set()
            and secrets.compare_digest(secret.encode(), self._secret.encode())
            and environ.get("HTTP_HOST") == self._host
            and (origin == f"http://{self._host}" or (origin is None and environ["REQUEST_METHOD"] == "GET"))
        )

    def _respond(self, environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        def start(status: str, kind: str = "text/plain") -> Write:
            return start_response(status, [("Content-Type", f"{kind}; charset=utf-8"), *_HEADERS.items()])

        secret, _, name = environ["PATH_INFO"].removeprefix("/").partition("/")
        if not self._is_ours(environ, secret):
            start("403 Forbidden")
            return [b"This is not the address of a running xlforecast. Start it again, and use its new one."]
        verb, _, rest = name.partition("/")
        match environ["REQUEST_METHOD"], verb:
            case "POST", "file":
                self._session.keep(rest, environ["wsgi.input"].read())
                start("200 OK")
            case "POST", "call":
                self._call(rest, environ["wsgi.input"].read(), start("200 OK"))
            case "GET", "presence":
                self._stay(start("200 OK", "text/event-stream"))
            case "GET", _ if (name := name or "index.html") in self._assets:
                content = self._assets[name]()
                start("200 OK", _TYPES.get(PurePosixPath(name).suffix, "text/plain"))
                return [content]
            case _:
                start("404 Not Found")
        return []

    def _call(self, name: str, body: bytes, write: Write) -> None:
        """A line of JSON for each report of progress, and then one for the answer.

        Once the page has hung up, writing raises, and that is what cancels the work.
        """

        def send(**message: Json) -> None:
            write(json.dumps(message, allow_nan=False).encode() + b"\n")

        try:
            request = json.loads(body)
            answer = self._session.answer(name, request, lambda progress: send(progress=progress))
            if self._selection and answer.get("name", "").endswith(".xlsx") and name == "download":
                with suppress(UserError):  # If it cannot be saved, the browser still can.
                    answer = self._selection.hand_back(answer["name"], base64.b64decode(answer["content"]))
            send(answer=answer)
        except ClientDisconnected:
            raise
        except Exception as error:
            logging.getLogger(__name__).exception("A call failed")
            send(answer={"fault": f"{type(error).__name__}: {error}"})

    def _stay(self, write: Write) -> None:
        """Each page holds this request open. A timer would not do: browsers pause those of hidden tabs."""
        while True:
            write(b"retry: 1000\n\n")
            self._deadline = time.monotonic() + SECONDS_TO_RETURN
            if self._ended.wait(1):
                return
