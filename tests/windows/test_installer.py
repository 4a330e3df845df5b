"""install.ps1 in PowerShell 7, with the real uv and packages, in folders with spaces and accents."""

import json
import os
import re
import shutil
import subprocess
import sys
import tarfile
import winreg
from importlib import metadata
from pathlib import Path

import pytest
import pythoncom
from packaging.utils import canonicalize_name
from packaging.version import Version
from win32com.shell import shell

from tests.windows.computer import OPTIONS, PYTHONS, REGISTRY, VARIABLES, registry_content, run, seed
from xlforecast.hosts.excel import policies
from xlforecast.hosts.excel.install import install
from xlforecast.hosts.excel.machine import SETTINGS
from xlforecast.version import __version__

ROOT = Path(__file__).parents[2]
UV, RELEASED, POWERSHELL = r"C:\uv.exe", r"C:\released", r"C:\powershell\powershell\pwsh.exe"
FETCHED = "cpython-{}.{}.{}-windows-x86_64-none".format(*sys.version_info)


class User:
    """Someone who has downloaded the project. Their script and their uv can fetch only files from here."""

    def __init__(self, home):
        self.home, self.project = home, home / "Downloads" / "xlforecast (new)"
        self.folder = home / "Local" / "xlforecast"
        self.addin = home / "Roaming" / "Microsoft" / "AddIns" / "xlforecast.xlam"
        for name in ("xlforecast", "examples", "scripts"):
            shutil.copytree(ROOT / name, self.project / name, ignore=shutil.ignore_patterns("__pycache__"))
        for name in ("pyproject.toml", "README.md", "LICENSE"):
            shutil.copy(ROOT / name, self.project)
        self.variables = os.environ | {"APPDATA": str(home / "Roaming"), "LOCALAPPDATA": str(home / "Local")}
        self.variables |= {"POWERSHELL_TELEMETRY_OPTOUT": "1", "POWERSHELL_UPDATECHECK": "Off"}
        self.variables["DOTNET_SYSTEM_GLOBALIZATION_USENLS"] = "1"  # Wine has no ICU.
        script = (ROOT / "install.ps1").read_text().replace("https://", f"{home.as_uri()}/")
        (self.project / "install.ps1").write_text(re.sub(r"cpython-[\w.-]+", FETCHED, script))

    def put_uv(self):
        """As the script advises when it cannot fetch it."""
        (self.folder / "uv").mkdir(parents=True)
        shutil.copy(UV, self.folder / "uv")

    def run(self, *command, status=0, **variables):
        hidden_console = subprocess.CREATE_NO_WINDOW  # With none at all, PowerShell does nothing.
        ended = run(*command, env=self.variables | variables, cwd=self.project, creationflags=hidden_console)
        assert ended.returncode == status, ended.stdout + ended.stderr
        return ended.stdout + ended.stderr

    def installer(self, *words, signed=None, **options):
        """We have no Python with a signature, so one may be declared to have it."""
        start = ["-File", "install.ps1", *words]
        if signed:
            status = f"if ($LiteralPath -eq '{signed}') {{ @{{ Status = 'Valid' }} }}"
            function = f"function Get-AuthenticodeSignature($LiteralPath) {{ {status} }}"
            start = ["-Command", rf"{function}; .\install.ps1 {' '.join(words)}"]
        return self.run(POWERSHELL, "-NoProfile", "-ExecutionPolicy", "Bypass", *start, **options)

    def offer_python(self):
        """The variables that give uv a list of downloads with one Python in it, and no packages."""
        archive, downloads = self.home / "python.tar.gz", self.home / "downloads.json"
        spare = {"site-packages", "test", "tcl", "idlelib", "include", "__pycache__"}
        with tarfile.open(archive, "w:gz", compresslevel=1) as tar:
            tar.add(
                sys.base_prefix, "python", filter=lambda each: None if Path(each.name).name in spare else each
            )
        entry = dict(zip(("major", "minor", "patch"), sys.version_info, strict=False))
        entry |= {"name": "cpython", "arch": {"family": "x86_64"}, "os": "windows", "libc": "none"}
        downloads.write_text(json.dumps({FETCHED: entry | {"url": archive.as_uri()}}))
        (empty := self.home / "empty").mkdir()
        nothing = dict.fromkeys(("UV_DEFAULT_INDEX", "UV_FIND_LINKS"), empty.as_uri())
        return nothing | {"UV_OFFLINE": "0", "UV_PYTHON_DOWNLOADS_JSON_URL": str(downloads)}

    def install_0_1_0(self):
        """As that version's install.ps1 does it."""
        environment = self.folder / "environments" / "20260101-120000"
        python = environment / "Scripts" / "python.exe"
        self.run(UV, "venv", "--no-project", "--no-cache", "--python", sys._base_executable, environment)
        self.run(UV, "pip", "install", "--no-cache", "--python", python, "--directory", RELEASED, ".")
        self.run(python, "-I", "-m", "xlforecast", "install", "excel", "--private", "--no-doctor")

    def in_excel(self, *calls):
        excel = run(sys.executable, "-m", "tests.windows.addin", self.addin, *calls, cwd=ROOT)
        assert excel.returncode == 0, excel.stderr
        return json.loads(excel.stdout)

    def state(self):
        files = [self.addin, *self.folder.glob("bin/*")]
        environments = list(self.folder.glob("environments/*"))
        return registry_content(), environments, [each.read_bytes() for each in files]


def register(version, python):
    seed(rf"{PYTHONS}\PythonCore\{version}\InstallPath", "ExecutablePath", python)


@pytest.fixture
def user(tmp_path):
    seed(OPTIONS, "OPEN", "solver.xlam")
    seed(VARIABLES, "Path", r"C:\Tools")
    return User(tmp_path / "Zoé Weiß")


def test_from_0_1_0_through_failed_upgrades_and_a_good_one_to_removal(user, tmp_path):
    """One story, since each environment takes a while to make."""
    untouched = registry_content()
    user.install_0_1_0()
    released = user.state()
    calls = ["XLFORECAST_VERSION()", 'HOLT(Array(1, 2, 4, 7), 0.5, 0.5, 2, "forecast")']
    version, numbers = user.in_excel(*calls)
    assert version == "0.1.0"

    user.put_uv()
    assert "packages could not be installed" in user.installer(status=1, **user.offer_python())
    assert user.state() == released
    report = user.installer(status=1)  # The doctor finds no Excel to start.
    assert "FAIL  Excel" in report
    assert "the earlier one stays" in report
    assert user.state() == released

    assert "Installed." in user.installer("-NoDoctor")
    assert user.in_excel(*calls) == [__version__, numbers]
    assert registry_content().keys() == released[0].keys()
    assert REGISTRY.values(OPTIONS)["OPEN1"] == released[0][OPTIONS, "OPEN1"]  # Workbooks link to this path.
    (environment,) = user.folder.glob("environments/*")
    assert REGISTRY.text(SETTINGS, "Libraries") == str(environment)
    assert f"home = {user.folder / 'python' / FETCHED}\n" in (environment / "pyvenv.cfg").read_text("utf-8")
    assert __version__ in user.run(user.folder / "bin" / "xlforecast.exe", "--version")

    shortcut = user.home / "Roaming/Microsoft/Windows/Start Menu/Programs/xlforecast.lnk"
    link = pythoncom.CoCreateInstance(shell.CLSID_ShellLink, None, pythoncom.CLSCTX_ALL, shell.IID_IShellLink)
    link.QueryInterface(pythoncom.IID_IPersistFile).Load(str(shortcut))
    assert Path(link.GetPath(0)[0]).samefile(environment / "Scripts" / "pythonw.exe")
    assert link.GetArguments() == "-E -P -m xlforecast app"

    packages = metadata.distributions(path=[str(environment / "Lib" / "site-packages")])
    pins = re.findall(r"^[\w-]+==.*", (ROOT / "scripts" / "windows-constraints.txt").read_text(), re.M)
    installed = {f"{canonicalize_name(each.name)}=={Version(each.version)}" for each in packages}
    assert installed == {*pins, f"xlforecast=={__version__}"}

    (user.folder / "bin" / "xlforecast.exe").write_text("blocked")
    assert "xlforecast is removed." in user.installer("-Uninstall", UV_FIND_LINKS=str(tmp_path))
    assert registry_content() == untouched
    assert (user.addin.exists(), user.folder.exists()) == (False, False)
    assert not shortcut.exists()
    assert "Nothing is installed" in user.installer("-Uninstall")


def test_a_damaged_install_can_be_removed(user, computer):
    """The environment that `computer` installs has an empty file for its Python."""
    user.put_uv()
    register("3.13", sys._base_executable)
    untouched = registry_content()
    assert install(computer, lambda: True, own_environment=True)
    assert "Removed the add-in." in user.installer("-Uninstall", signed=sys._base_executable)
    assert registry_content() == untouched
    assert (user.addin.exists(), user.folder.exists()) == (False, False)


def test_policies_are_named_before_a_download_and_blamed_after_it(user):
    (managed, own, intune), names = policies.BLOCKING_RULES, policies.BLOCKING_RULES.values()
    seed(*policies.SMART_APP_CONTROL, 1, winreg.REG_DWORD)
    seed(policies.RULE_KEYS[0], managed, "1")
    seed(policies.RULE_KEYS[1], own.lower(), 6, winreg.REG_DWORD)
    seed(*policies.INTUNE_RULES, f"{managed}=0|{intune.lower()}=1")
    before, after = user.installer(status=1).split("Fetching uv")
    assert all(name in before and name in after for name in ("Smart App Control", *names))
    assert "uv could not be fetched" in after


def test_a_policy_that_only_watches_is_not_named(user):
    seed(*policies.SMART_APP_CONTROL, 2, winreg.REG_DWORD)
    seed(policies.RULE_KEYS[0], next(iter(policies.BLOCKING_RULES)), "2")
    assert user.installer(status=1).startswith("Fetching uv")


def test_a_signed_python_comes_first_and_gets_the_options(user):
    shown = "import sys; print(ascii([sys.prefix, *sys.argv[1:]]))"
    (user.project / "scripts" / "install_windows.py").write_text(shown)
    user.folder = user.home / "My Tools" / "xlforecast"
    user.put_uv()
    register("3.13", sys.executable)
    register("3.14", r"C:\gone\python.exe")
    register("3.12", sys._base_executable)
    said = user.installer("-Under", r"'..\..\My Tools'", "-NoDoctor", signed=sys._base_executable)
    assert ascii([sys.base_prefix, str(user.folder), "--no-doctor"]) in said


def test_with_no_python_to_be_had_it_says_where_to_get_one(user):
    user.put_uv()
    register("3.13", UV)  # A program with no signature.
    assert "Install Python 3.13 from python.org" in user.installer(status=1)


def test_the_microsoft_stores_python_is_refused(user):
    """uv finds it on PATH, once its own download has failed."""
    user.put_uv()
    store = user.home / "WindowsApps" / "PythonSoftwareFoundation.Python.3.13"
    spare = shutil.ignore_patterns("site-packages", "test", "tcl", "idlelib", "include", "Library", "*.pdb")
    shutil.copytree(sys.base_prefix, store, ignore=spare)
    said = user.installer(status=1, PATH=f"{store};{os.environ['PATH']}")
    assert "The only Python here is the Microsoft Store's" in said
