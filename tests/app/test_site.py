"""The static site, under a sub-path, with Python in the browser: all the page's tests, and then its own."""

import io
import json
import os
import tomllib
import zipfile

import pytest
from click.testing import CliRunner
from packaging.requirements import Requirement
from playwright.sync_api import expect

from tests.app.support import SALES
from tests.app.test_page import *  # noqa: F403
from tests.support.app import ROOT, fetch, hosted, wait_until
from tests.support.browser import User
from xlforecast.cli import main
from xlforecast.hosts.site import build, runtime


def make(folder):
    return CliRunner().invoke(main, ["site", str(folder)])


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    result = make(folder := tmp_path_factory.mktemp("host") / "our-class")
    assert result.exit_code == 0, result.output
    return folder


@pytest.fixture(scope="module")
def visitor(browser, folder):
    with hosted(folder) as address:
        yield User(browser, address)


def test_it_says_that_the_file_stays_and_offers_the_workbooks(user):
    user.go_to_start()
    expect(user["#privacy"]).to_contain_text("never leaves this browser")
    assert f"{user.address}packages.zip" in user.requests  # So the worker's requests are watched too.
    links = [each.get_attribute("href") for each in user["#workbooks a"].all()]
    assert sorted(links) == sorted(f"workbooks/{each.name}" for each in (ROOT / "workbooks").glob("*.xlsx"))
    assert all(zipfile.is_zipfile(io.BytesIO(fetch(user.address + each))) for each in links)


def test_a_new_release_replaces_the_stored_one_and_works_offline(browser, folder, tmp_path):
    def publish(version):
        files["start.json"] = json.dumps(json.loads(files["start.json"]) | {"version": version}).encode()
        for name, content in build.with_offline_list(files).items():
            (path := tmp_path / "site" / name).parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content)
            os.utime(path, (int(version) * 1000,) * 2)  # The host tells changes by the second.

    def served_version():
        script = "fetch('start.json').then((reply) => reply.json()).then((start) => start.version)"
        return user.page.evaluate(f"navigator.serviceWorker.controller && {script}")

    files = {str(path.relative_to(folder)): path.read_bytes() for path in folder.rglob("*.*")}
    publish("1")
    with hosted(tmp_path / "site") as address:
        user = User(browser, address)
        expect(user["#stage"]).to_contain_text("Getting ready")
        wait_until(lambda: served_version() == "1")
        publish("2")
        user.page.evaluate("navigator.serviceWorker.ready.then((stored) => stored.update()).then(() => {})")
        wait_until(lambda: served_version() == "2")
        wait_until(lambda: len(user.page.evaluate("caches.keys()")) == 1)
    user.page.reload()  # The host is gone.
    expect(user["#version"]).to_have_text("xlforecast 2")
    user.open("sales.csv", SALES)
    expect(user["#extent"]).to_contain_text("48 months")
    user.page.context.close()


def test_a_python_that_cannot_start_is_reported(browser, folder, tmp_path):
    (tmp_path / "site").mkdir()
    for path in folder.iterdir():
        if path.name != "pyodide":
            (tmp_path / "site" / path.name).symlink_to(path)
    with hosted(tmp_path / "site") as address:
        expect(User(browser, address)["#stopped"]).to_contain_text("could not start")


@pytest.mark.parametrize(
    ("sent", "said"), [(None, "could not be fetched"), (b"x", "not the one that was tested")]
)
def test_a_failed_download_is_a_clear_error_and_leaves_nothing(tmp_path, monkeypatch, sent, said):
    (tarballs := tmp_path / "registry" / "pyodide" / "-").mkdir(parents=True)
    if sent:
        (tarballs / f"pyodide-{runtime.PYODIDE}.tgz").write_bytes(sent)
    with hosted(tmp_path / "registry") as address:
        monkeypatch.setenv("NPM_CONFIG_REGISTRY", address)
        result = make(tmp_path / "site")
    assert (result.exit_code, said in result.output) == (1, True)
    assert [each.name for each in tmp_path.iterdir()] == ["registry"]


def test_wheels_that_cannot_be_had_are_a_clear_error(tmp_path, monkeypatch):
    monkeypatch.setattr(runtime, "pyodide", dict)
    monkeypatch.setenv("PIP_NO_INDEX", "1")
    assert "the packages could not be fetched (ERROR" in make(tmp_path / "site").output
    assert list(tmp_path.iterdir()) == []


def test_it_writes_over_an_earlier_site_but_no_other_folder(tmp_path, monkeypatch):
    monkeypatch.setattr(build, "site_files", lambda: {"index.html": b"new", "offline.js": b""})
    (tmp_path / "index.html").write_text("mine")
    assert "holds other files" in make(tmp_path).output
    (tmp_path / "offline.js").touch()
    (tmp_path / "CNAME").touch()
    assert make(tmp_path).exit_code == 0
    assert {each.name: each.read_text() for each in tmp_path.iterdir()} == {
        "index.html": "new",
        "offline.js": "",
        "CNAME": "",
    }


def test_the_wheels_meet_the_projects_requirements():
    pins = dict(
        line.split()[0].split("==") for line in runtime.WHEELS.read_text().splitlines() if line[0] != "#"
    )
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    needed = [each for each in map(Requirement, project["dependencies"]) if each.name in pins]
    assert len(needed) > 7
    assert [each for each in needed if not each.specifier.contains(pins[each.name], prereleases=True)] == []
