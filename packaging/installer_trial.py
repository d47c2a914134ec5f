"""Try the built installer as a user would, under Wine: xvfb-run -a python3 packaging/installer_trial.py

It runs in a new Windows that has no Python, in Spanish and with decimal commas. Pictures go to build/installer-trial/.
"""

import json
import math
import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from installer import BUNDLE, INSTALLER, compile_installer
from installs import ROOT, VERSION, try_command
from wine import COMPILER, Wine, new_windows, require_programs, windows_path

PICTURES = ROOT / "build" / "installer-trial"
_LOCALE = "es_ES.UTF-8"
_PATIENCE_SECONDS = 120
_EXIT_IN_USE = 3
_PAGE_COUNT = len(list(ROOT.glob("app/window/*/page.py")))
_CLASSES = r"HKCU\Software\Classes"
_UNINSTALL_KEY = r"HKCU\Software\Microsoft\Windows\CurrentVersion\Uninstall\Kragten"
_ENVIRONMENT = r"HKCU\Environment"
_USERS_PATH = r"%USERPROFILE%\tools;C:\Other program;"


def expect(is_true: object, claim: str) -> None:
    """Print a claim that holds, and stop at one that does not."""
    if not is_true:
        sys.exit(f"FAILED  {claim}")
    print(f"passed  {claim}", flush=True)


def wait_until(is_true: Callable[[], object], claim: str) -> None:
    """Expect a claim to come true soon."""
    deadline = time.monotonic() + _PATIENCE_SECONDS
    while not is_true() and time.monotonic() < deadline:
        time.sleep(0.5)
    expect(is_true(), claim)


def files_in(folder: Path) -> set[str]:
    """Return the names of all the files and folders below a folder."""
    return {path.relative_to(folder).as_posix() for path in folder.rglob("*")}


def xdotool(*words: str) -> str:
    """Send real keys, or ask about the windows on the screen."""
    return subprocess.run(["xdotool", *words], capture_output=True, encoding="utf-8").stdout.strip()


def wait_for_window(title: str) -> None:
    """Expect a window with this text in its title, and bring it to the front."""

    def is_in_front() -> bool:
        xdotool("search", "--onlyvisible", "--name", title, "windowactivate")
        time.sleep(0.5)
        return title in xdotool("getactivewindow", "getwindowname")

    wait_until(is_in_front, f"the window “{title}” is in front")
    time.sleep(2)


def enter(*entries: str) -> None:
    """Type each entry, and Enter after it."""
    for entry in entries:
        xdotool("type", "--delay", "60", entry)
        xdotool("key", "Return")
        time.sleep(1)


def take_picture(name: str) -> None:
    """Keep a picture of the screen, if ImageMagick is there."""
    if shutil.which("import"):
        subprocess.run(["import", "-window", "root", PICTURES / f"{name}.png"], check=True)


class Trial:
    """One user's Windows, and what they do with the installer."""

    def __init__(self, windows: Wine, work: Path) -> None:
        self.windows = windows
        self.work = work
        (profile,) = (path for path in windows.drive.glob("users/*") if path.name != "Public")
        self.profile = profile
        self.folder = profile / "AppData" / "Local" / "Programs" / "Kragten"
        self.settings = profile / "AppData" / "Local" / "kragten"
        self.budget = self.folder / "my budget.xlsx"  # where an uninstaller is likeliest to harm it

    def read_value(self, key: str, name: str = "") -> str | None:
        """Return a text in the registry, or None if it is not there. The empty name is the key's default."""
        selection = ["/v", name] if name else ["/ve"]
        done = self.windows.run("reg", "query", key, *selection, check=False)
        if done.returncode:
            return None
        return done.stdout.partition("_SZ")[2].strip()

    def set_path(self, text: str) -> None:
        """Set the user's PATH."""
        self.windows.run("reg", "add", _ENVIRONMENT, "/f", "/v", "Path", "/t", "REG_EXPAND_SZ", "/d", text)

    def run_silently(self, installer: Path) -> int:
        """Run an installer with no questions, and return its exit status."""
        return self.windows.start(installer, "/S").wait(_PATIENCE_SECONDS)

    def install(self) -> None:
        """Install on a machine where Excel opens workbooks, and the user has a PATH of their own."""
        self.windows.run("reg", "add", rf"{_CLASSES}\.xlsx", "/f", "/ve", "/d", "Excel.Sheet.12")
        self.set_path(_USERS_PATH)
        expect(self.run_silently(INSTALLER) == 0, "it installs silently")
        expect(self.read_value(_UNINSTALL_KEY, "DisplayVersion") == VERSION, "Windows lists it, with its version")
        expect(any(self.profile.rglob("Start Menu/Programs/Kragten.lnk")), "it is in the Start menu")
        for suffix in (".xlsx", ".toml"):
            label = self.read_value(rf"{_CLASSES}\SystemFileAssociations\{suffix}\shell\Kragten")
            expect(label == "Abrir con Kragten", f"the menu of a {suffix} file offers it, in Spanish")
        expect(self.read_value(rf"{_CLASSES}\.xlsx") == "Excel.Sheet.12", "Excel still opens workbooks")
        expect("Kragten" not in str(self.read_value(rf"{_CLASSES}\.toml")), "it has not taken over .toml")

    def use_commands(self) -> None:
        """Use the console command."""
        # A console has the PATH that Windows had when it started.
        self.windows.shut_down()
        self.windows.boot()
        version = self.windows.run("cmd", "/c", "kragten", "--version").stdout
        expect(VERSION in version, "a console finds the command kragten")
        try_command(["wine", self.folder / "kragten.exe"], self.work, self.windows.environment)
        print("passed  it validates, converts, checks, imports and works through samples", flush=True)

    def type_budget(self) -> None:
        """Open the window, type a budget with decimal commas, and save it."""
        window = self.windows.start(self.folder / "kragten-window.exe")
        wait_for_window("Kragten")
        xdotool("key", "ctrl+n")
        time.sleep(2)
        enter("y = a * b", "2,5", "0,075", "4", "0,16")
        take_picture("typed")
        xdotool("key", "ctrl+s")
        wait_for_window("Guardar como")
        xdotool("key", "Home", "shift+End", "BackSpace")  # the name that is suggested
        enter("\\".join(["C:", *self.budget.relative_to(self.windows.drive).parts]))
        wait_until(self.budget.exists, "the budget is saved")
        wait_for_window(self.budget.name)
        xdotool("key", "ctrl+q")
        expect(window.wait(_PATIENCE_SECONDS) == 0, "the window closes")

    def check_budget(self) -> None:
        """Check the saved budget. Its inputs have 3 % and 4 %, so the product of 10 has 5 %."""
        output = self.windows.run(self.folder / "kragten.exe", "evaluate", windows_path(self.budget), "--json").stdout
        result = json.loads(output)["results"]["y"]
        expect(math.isclose(result["value"], 10) and math.isclose(result["u"], 0.5), "the file gives 10, with u = 0.5")

    def look_around(self) -> subprocess.Popen[bytes]:
        """Open the budget as its menu does, and visit every page and the manual, and return the open window."""
        command = self.read_value(rf"{_CLASSES}\SystemFileAssociations\.xlsx\shell\Kragten\command") or ""
        program, argument = command.strip('"').split('" "')
        window = self.windows.start(program, argument.replace("%1", windows_path(self.budget)))
        wait_for_window(self.budget.name)
        for number in range(1, _PAGE_COUNT + 1):
            xdotool("key", f"ctrl+{number}")
            time.sleep(2)
            take_picture(f"page-{number}")
        xdotool("key", "F1")
        wait_for_window("Manual")
        take_picture("manual")
        xdotool("key", "alt+F4")
        wait_for_window(self.budget.name)
        expect(self.settings.is_dir() and not (self.settings / "kragten.log").exists(), "no error was logged")
        return window

    def interrupt_work(self, window: subprocess.Popen[bytes]) -> None:
        """Try to upgrade and to uninstall while the window is open, and then close it."""
        before = files_in(self.folder)
        expect(self.run_silently(INSTALLER) == _EXIT_IN_USE, "the installer notices the open window")
        # _?= makes the uninstaller work in this process, so that its exit status is seen.
        uninstaller = shutil.copy(self.folder / "uninstall.exe", self.work)
        status = self.windows.start(uninstaller, "/S", f"_?={windows_path(self.folder)}").wait(_PATIENCE_SECONDS)
        expect(status == _EXIT_IN_USE, "the uninstaller notices it too")
        expect(files_in(self.folder) == before, "neither has removed a file")
        wait_for_window(self.budget.name)
        xdotool("key", "ctrl+q")
        expect(window.wait(_PATIENCE_SECONDS) == 0, "the window closes")

    def upgrade(self) -> None:
        """Go back to a made-up older version, whose only file the real one lacks, and upgrade from that."""
        old_file = self.work / "old" / "_internal" / "retired" / "old.dll"
        old_file.parent.mkdir(parents=True)
        old_file.write_text("A library that only the older version has.")
        compile_installer(self.work / "old", "0.0.1", self.work / "old-setup.exe")
        expect(self.run_silently(self.work / "old-setup.exe") == 0, "an older version installs")
        expect("_internal/retired/old.dll" in files_in(self.folder), "its file is there")
        expect(self.run_silently(INSTALLER) == 0, "it upgrades")
        wanted = files_in(BUNDLE) | {"uninstall.exe", "installed-files.txt", self.budget.name}
        expect(files_in(self.folder) == wanted, "the folder has the new files and the user's, and no others")
        expect(self.read_value(_UNINSTALL_KEY, "DisplayVersion") == VERSION, "Windows lists the new version")
        expect(str(self.read_value(_ENVIRONMENT, "Path")).count("Kragten") == 1, "it is on the PATH once")

    def uninstall(self) -> None:
        """Uninstall, with files of the user's in the program's folders."""
        (self.folder / "_internal" / "notes.txt").write_text("Mine.")
        saved = self.budget.read_bytes()
        self.run_silently(self.folder / "uninstall.exe")  # it goes on in a copy of itself
        wait_until(lambda: self.read_value(_ENVIRONMENT, "Path") == _USERS_PATH, "the PATH is as it was")
        expect(
            files_in(self.folder) == {self.budget.name, "_internal", "_internal/notes.txt"},
            "only the user's files stay",
        )
        expect(self.budget.read_bytes() == saved and self.settings.is_dir(), "the budget and the settings are kept")
        expect(not any(self.profile.rglob("Kragten.lnk")), "the shortcut is gone")
        for key in (_CLASSES, _UNINSTALL_KEY.rpartition("\\")[0]):
            expect("Kragten" not in self.windows.run("reg", "query", key, "/s").stdout, f"nothing of it is in {key}")
        expect(self.read_value(rf"{_CLASSES}\.xlsx") == "Excel.Sheet.12", "Excel still opens workbooks")

    def install_beside_long_path(self) -> None:
        """Install where the PATH is longer than NSIS can hold."""
        long_path = ";".join(rf"C:\Program {number}" for number in range(600))
        self.set_path(long_path)
        expect(self.run_silently(self.work / "old-setup.exe") == 0, "it installs beside a very long PATH")
        expect(self.read_value(_ENVIRONMENT, "Path") == long_path, "that PATH is unharmed")


def try_installer(work: Path) -> None:
    """Go through the life of one installation."""
    with new_windows(work / "windows", _LOCALE) as windows:
        trial = Trial(windows, work)
        try:
            trial.install()
            trial.use_commands()
            trial.type_budget()
            trial.check_budget()
            window = trial.look_around()
            trial.interrupt_work(window)
            trial.upgrade()
            trial.check_budget()
            trial.uninstall()
            trial.install_beside_long_path()
        finally:
            take_picture("last")
            for log in trial.settings.glob("kragten.log"):
                print(log.read_text(encoding="utf-8"), file=sys.stderr)


def main() -> None:
    """Check that the trial can run, and run it."""
    require_programs("wine", COMPILER, "makensis", "xvfb-run", "xdotool", "openbox")
    if not INSTALLER.exists():
        sys.exit("Build the installer first: python3 packaging/run.py --installer")
    if "es_ES.utf8" not in subprocess.check_output(["locale", "-a"], text=True):
        sys.exit(f"Add the locale {_LOCALE} first: sudo dpkg-reconfigure locales")
    for variable in ("KRAGTEN_HOME", "LANG", "LANGUAGE"):
        os.environ.pop(variable, None)
    shutil.rmtree(PICTURES, ignore_errors=True)
    PICTURES.mkdir(parents=True)
    with subprocess.Popen(["openbox"], stderr=subprocess.DEVNULL) as window_manager:
        try:
            with tempfile.TemporaryDirectory() as work:
                try_installer(Path(work))
        finally:
            window_manager.terminate()
    print("The installer has passed.")


if __name__ == "__main__":
    main()
