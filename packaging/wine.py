"""Make a Windows on Debian out of Wine, and a Windows Python to run in it."""

import os
import shutil
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from installs import ROOT

FOLDER = ROOT / "build" / "wine"
PYTHON_FOLDER = FOLDER / "python"
TOOLS = FOLDER / "tools" / "bin"
COMPILER = "x86_64-w64-mingw32-gcc"

_PYTHON_VERSION = "3.11"  # 3.12 asks Windows about itself in a way that stops Wine 8
_QT = "PySide6-Essentials==6.8.3"  # the newest needs Windows' icuuc.dll, which Wine 8 lacks
_SOURCES = {
    "wine": "the packages wine and wine64",
    COMPILER: "the package gcc-mingw-w64-x86-64-win32",
    "makensis": "the package nsis",
    "micromamba": "conda-forge",
    "xvfb-run": "the packages xvfb and xauth",
    "xdotool": "the package xdotool",
    "openbox": "the package openbox",
}
_UI_SETTINGS = r"HKLM\Software\Microsoft\WindowsRuntime\ActivatableClassId\Windows.UI.ViewManagement.UISettings"


def require_programs(*programs: str) -> None:
    """Stop if any of these programs is missing, and say where each comes from."""
    missing = [f"{program}, from {_SOURCES[program]}" for program in programs if not shutil.which(program)]
    if missing:
        sys.exit("\n  ".join(["Install these first:", *missing]))


def windows_path(path: Path) -> str:
    """Return the name that a file of this machine has inside Wine."""
    return "Z:" + str(path.resolve()).replace("/", "\\")


class Wine:
    """One imitated Windows, with its own drive C and registry in the folder `prefix`."""

    def __init__(self, prefix: Path, locale: str) -> None:
        self.drive = prefix / "drive_c"
        self.environment = os.environ | {
            "WINEPREFIX": str(prefix),
            "WINEDEBUG": "-all",
            "LC_ALL": locale,
            # Microsoft's C library comes first, because Wine 8's lacks functions that numpy calls. The rest would
            # offer to download .NET and a browser, add to this machine's menus, or wait in a dialog after a crash.
            "WINEDLLOVERRIDES": "ucrtbase=n,b;mscoree,mshtml,winemenubuilder.exe,winedbg.exe=",
        }

    def start(self, *command: str | Path) -> subprocess.Popen[bytes]:
        """Start a Windows program whose output is not wanted."""
        nowhere = subprocess.DEVNULL
        return subprocess.Popen(["wine", *command], env=self.environment, stdin=nowhere, stdout=nowhere, stderr=nowhere)

    def run(self, *command: str | Path, check: bool = True) -> subprocess.CompletedProcess[str]:
        """Run a Windows program to its end. Its output is piped, since Python in Wine 8 cannot write it to a file."""
        done = subprocess.run(
            ["wine", *command],
            cwd=self.drive,
            env=self.environment,
            input="",
            capture_output=True,
            encoding="utf-8",
            errors="replace",
        )
        if check and done.returncode:
            sys.exit(f"{done.stdout}{done.stderr}\nThis failed in Wine: {' '.join(map(str, command))}")
        return done

    def boot(self) -> None:
        """Start Wine's services. Started by a later program, they would hold its pipes open."""
        subprocess.run(["wineserver", "--persistent"], env=self.environment, check=True)
        if self.start("wineboot").wait():
            sys.exit("Wine could not start.")

    def shut_down(self) -> None:
        """End every program of this Windows, and of no other."""
        subprocess.run(["wineserver", "--kill"], env=self.environment, check=False)
        subprocess.run(["wineserver", "--wait"], env=self.environment, check=False)

    def imitate_windows_10(self) -> None:
        """Add what Kragten's libraries need of Windows 10, and Wine 8 lacks."""
        self.run("winecfg", "-v", "win10")
        system = self.drive / "windows" / "system32"
        (system / "ucrtbase.dll").unlink()
        shutil.copy(PYTHON_FOLDER / "ucrtbase.dll", system)
        for source in (ROOT / "packaging" / "windows").glob("*.c"):
            subprocess.run([COMPILER, "-shared", source, "-lbcrypt", "-o", system / f"{source.stem}.dll"], check=True)
        self.run("reg", "add", _UI_SETTINGS, "/f", "/v", "DllPath", "/d", r"C:\windows\system32\ui_settings.dll")

    def unlink_home(self) -> None:
        """Give this Windows its own Documents and Desktop. Wine links them to the real ones."""
        for folder in self.drive.glob("users/*/*"):
            if folder.is_symlink():
                folder.unlink()
                folder.mkdir()


@contextmanager
def new_windows(prefix: Path, locale: str = "C.UTF-8") -> Iterator[Wine]:
    """Run a newly installed Windows in a new folder, and shut it down afterwards."""
    prefix.mkdir()
    wine = Wine(prefix, locale)
    try:
        wine.boot()
        wine.unlink_home()
        wine.imitate_windows_10()
        yield wine
    finally:
        wine.shut_down()


def _download_python() -> None:
    shutil.rmtree(FOLDER, ignore_errors=True)
    subprocess.run([sys.executable, "-m", "venv", TOOLS.parent], check=True)
    subprocess.run([TOOLS / "pip", "install", "--quiet", "--disable-pip-version-check", "uv"], check=True)
    command: list[str | Path] = ["micromamba", "create", "--yes", "--quiet", f"python={_PYTHON_VERSION}"]
    command += ["--platform", "win-64", "--channel", "conda-forge", "--override-channels"]
    command += ["--root-prefix", FOLDER / "downloads", "--prefix", PYTHON_FOLDER]
    subprocess.run(command, check=True)
    # micromamba puts pip in "lib", as on Linux, and Windows cannot tell that folder from "Lib".
    shutil.rmtree(PYTHON_FOLDER / "lib", ignore_errors=True)


def set_up_python() -> Path:
    """Return a python.exe that has Kragten's libraries and PyInstaller. It is kept for the next build."""
    stamp = FOLDER / "downloaded"
    if not stamp.exists():
        _download_python()
        stamp.touch()
    # uv, because pip chooses a library's dependencies for the system that it runs on.
    command: list[str | Path] = [TOOLS / "uv", "pip", "install", "--quiet", "--python", TOOLS / "python"]
    command += ["--python-platform", "windows", "--python-version", _PYTHON_VERSION, "--only-binary", ":all:"]
    command += ["--target", PYTHON_FOLDER / "Lib" / "site-packages", "--link-mode", "copy"]
    command += ["--requirements", ROOT / "pyproject.toml", "--extra", "bundle", _QT]
    subprocess.run(command, check=True)
    return PYTHON_FOLDER / "python.exe"
