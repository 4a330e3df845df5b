"""The server's guards and its life, on a server that each test starts for itself."""

import http.client
import json
import sys
import threading
from urllib.error import HTTPError
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect

from tests.app.support import SALES, products
from tests.support.app import PATIENCE, fetch, served, wait_until
from tests.support.browser import User
from xlforecast.app import server
from xlforecast.app.calls import Session
from xlforecast.cli.app import command_line
from xlforecast.reading.files.limits import MAX_FILE_BYTES


def started(session=None):
    running = server.Server(session or Session(command_line))
    (thread := threading.Thread(target=running.serve, daemon=True)).start()
    return running, thread


@pytest.fixture(scope="module")
def address():
    running, _ = started()
    yield running.address
    running.end()


def status(address, body=None, **headers):
    try:
        fetch(address, body, **headers)
    except HTTPError as error:
        return error.code
    return 200


def test_it_is_on_loopback_with_a_new_secret_at_each_start(address):
    other, _ = started()
    other.end()
    ours, theirs = urlsplit(address), urlsplit(other.address)
    assert ours.hostname == "127.0.0.1"
    assert len(ours.path) > 24
    assert status(address) == 200
    assert [status(address.replace(ours.path, path)) for path in ("/", "/index.html", theirs.path)] == [
        403
    ] * 3


def test_the_host_and_the_origin_must_be_its_own(address):
    assert status(f"{address}file/1", b"1") == 200
    assert status(address, Host="example.invalid") == 403
    assert [status(f"{address}file/1", b"1", Origin=each) for each in ("http://example.invalid", "null")] == [
        403
    ] * 2


@pytest.mark.parametrize(
    "name", ["../calls.py", "..%2Fcalls.py", "examples/README.md", "selection", "call/read"]
)
def test_only_the_listed_files_are_served(address, name):
    assert status(address + name) == 404


def test_a_body_past_the_commands_limit_is_refused_unread(address):
    parts = urlsplit(address)
    connection = http.client.HTTPConnection(parts.netloc, timeout=PATIENCE)
    connection.request("POST", f"{parts.path}file/1", headers={"Content-Length": str(MAX_FILE_BYTES + 1)})
    assert connection.getresponse().status == 413
    connection.close()


def test_hanging_up_stops_the_work():
    ended = []

    class Watched(Session):
        def answer(self, *call):
            try:
                ended.append(super().answer(*call))
            except server.ClientDisconnected:
                ended.append("cancelled")
                raise

    session = Watched(command_line)
    session.keep("1", products([f"Item {number}" for number in range(6000)], 24).encode())
    running, _ = started(session)
    parts = urlsplit(running.address)
    connection = http.client.HTTPConnection(parts.netloc, timeout=PATIENCE)
    request = json.dumps({"files": {"data": {"id": "1", "name": "many.csv"}}})
    connection.request("POST", f"{parts.path}call/forecast", request, {"Origin": f"http://{parts.netloc}"})
    with connection.getresponse() as reply:
        assert b"progress" in reply.readline()
    connection.close()
    assert wait_until(lambda: ended) == ["cancelled"]
    running.end()


def test_it_lasts_while_a_page_is_open_and_ends_once_it_is_left(browser, monkeypatch):
    monkeypatch.setattr(server, "SECONDS_TO_RETURN", 1)
    running, thread = started()
    user = User(browser, running.address)
    thread.join(4)
    assert thread.is_alive()
    user.page.close()
    thread.join(PATIENCE)
    assert not thread.is_alive()


def test_it_ends_if_no_page_ever_comes(monkeypatch):
    monkeypatch.setattr(server, "SECONDS_TO_ARRIVE", 0)
    _, thread = started()
    thread.join(PATIENCE)
    assert not thread.is_alive()


def test_a_late_answer_is_dropped_and_the_page_says_when_the_server_has_gone(browser):
    with served(sys.executable, "-m", "xlforecast") as (address, _):
        user = User(browser, address)
        user.open("sales.csv", SALES)
        held = []
        user.page.route("**/call/chart", lambda route: held.append((route, route.fetch())), times=1)
        user["[name=horizon]"].fill("3")
        wait_until(lambda: user.page.title() and held)
        user.enter("horizon", "7")
        route, response = held[0]
        route.fulfill(response=response)
        user.ways()  # A whole call later, the old answer has had its chance.
        expect(user["#headlines"]).to_contain_text("next 7 months")
    expect(user["#stopped"]).to_contain_text("xlforecast has stopped")
