"""Starting `xlforecast app`, and calling it without a browser."""

import subprocess
import sys
import threading
import time
import urllib.request
from contextlib import contextmanager
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

ROOT = Path(__file__).parents[2]
PATIENCE = 180
"""Seconds. No test waits this long unless it is about to fail."""


@contextmanager
def served(*command, **options):
    """The address and the process of a running server."""
    command = [*(command or (sys.executable, "-m", "xlforecast")), "app", "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, **{"cwd": ROOT} | options) as process:
        try:
            yield process.stdout.readline().strip(), process
        finally:
            process.terminate()


def fetch(address, body=None, **headers):
    """A GET, or with a body a POST as the page makes it."""
    origin = {} if body is None else {"Origin": "/".join(address.split("/")[:3])}
    request = urllib.request.Request(address, body, origin | headers)
    with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(
        request, timeout=PATIENCE
    ) as reply:
        return reply.read()


def wait_until(condition):
    """The condition's first true result."""
    deadline = time.monotonic() + PATIENCE
    while not (result := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.05)
    return result


class _Quiet(SimpleHTTPRequestHandler):
    def log_message(self, *_):
        pass


@contextmanager
def hosted(folder):
    """The address of a folder on a static host. It is a sub-path, as on GitHub Pages."""
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(_Quiet, directory=folder.parent)) as host:
        threading.Thread(target=host.serve_forever, daemon=True).start()
        try:
            yield f"http://127.0.0.1:{host.server_port}/{folder.name}/"
        finally:
            host.shutdown()
