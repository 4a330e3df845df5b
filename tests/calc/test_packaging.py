"""A wheel and a git URL, each installed outside the checkout and used by an ordinary user."""

import json
import os
import pwd
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support.app import fetch, served
from xlforecast.hosts.calc.headless import scratch_folder
from xlforecast.hosts.calc.locate import OVERRIDE, SYSTEM_PYTHON, find_office
from xlforecast.udfs import FUNCTIONS

ROOT = Path(__file__).parents[2]
UV = (sys.executable, "-m", "uv")
USER = pwd.getpwnam("nobody") if os.geteuid() == 0 else pwd.getpwuid(os.geteuid())


def succeed(*command, **options):
    ended = subprocess.run(command, capture_output=True, text=True, **options)
    assert ended.returncode == 0, ended.stdout + ended.stderr
    return ended.stdout


def wheel(folder):
    succeed(*UV, "build", "--wheel", "--python", SYSTEM_PYTHON, "--out-dir", folder, ROOT)
    return next(folder.glob("*.whl"))


def git_url(folder):
    """A repository of what git would commit here, so that an ignored file is missed as in a clone."""
    plain = {"PATH": os.environ["PATH"]}  # A hook's GIT_INDEX_FILE would point at the real repository.
    git = ["git", f"--git-dir={folder}", f"--work-tree={ROOT}", "-c", "user.name=t", "-c", "user.email=t@t"]
    succeed("git", "init", "--bare", folder, env=plain)
    files = ("xlforecast", "examples", "pyproject.toml", "README.md", "LICENSE", ".gitignore")
    succeed(*git, "add", *files, cwd=ROOT, env=plain)
    succeed(*git, "commit", "-m", "Snapshot", env=plain)
    return f"git+{folder.as_uri()}"


@pytest.fixture
def home():
    """Not under tmp_path, which only the user who runs the tests can enter."""
    with scratch_folder() as folder:
        folder.chmod(0o755)
        home = folder / "Zoë Ångström"
        home.mkdir()
        shutil.chown(home, USER.pw_uid)
        yield home


def as_user(home, *command):
    environment = {"HOME": str(home), "PATH": "/usr/bin:/bin", OVERRIDE: str(find_office().program)}
    account = {"user": USER.pw_uid, "group": USER.pw_gid, "extra_groups": []} if os.geteuid() == 0 else {}
    return succeed(*command, cwd=home, env=environment, **account)


@pytest.mark.parametrize("source", [wheel, git_url])
def test_an_install_outside_the_checkout_passes_doctor(home, tmp_path, source):
    programs = home / "private environment" / "bin"
    succeed(*UV, "venv", "--python", SYSTEM_PYTHON, programs.parent, umask=0o022)
    succeed(*UV, "pip", "install", "--python", programs / "python", source(tmp_path / "source"), umask=0o022)
    assert str(home / ".config") in as_user(home, programs / "xlforecast", "install", "calc")
    report = as_user(home, programs / "xlforecast", "doctor", "calc")
    assert f"up to date, for {programs / 'python'}" in report
    assert f"All {len(FUNCTIONS)} functions gave the right answers" in report
    [extension] = home.glob(".config/**/uno_packages/*/xlforecast.oxt")
    assert extension.stat().st_uid == USER.pw_uid != 0
    with served(programs / "xlforecast", cwd=home, env={"PATH": "/usr/bin:/bin"}) as (address, _):
        assert b"Drop a file here" in fetch(address)
        content = fetch(f"{address}examples/accommodation.csv")
        fetch(f"{address}file/1", content)
        request = {"files": {"data": {"id": "1", "name": "accommodation.csv"}}}
        assert b"Total of 8 series" in fetch(f"{address}call/forecast", json.dumps(request).encode())
