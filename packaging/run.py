#!/usr/bin/python3
"""Set Kragten up in .venv and run it. Needs nothing but Python 3.11 or later.

python packaging/run.py [ARGS]        run the program; on Windows, a double click does too
python packaging/run.py --test        run the tests; further arguments go to pytest
python packaging/run.py --lint        run ruff, mypy and the import contract
python packaging/run.py --bundle      build the double-click bundle in dist/
python packaging/run.py --installer   build the Windows installer in dist/, on Windows or through Wine
python packaging/run.py --system      as root on Debian or Ubuntu: install what the program and the tests need
"""

import ctypes
import hashlib
import os
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
VENV = ROOT / ".venv"
ON_WINDOWS = os.name == "nt"
SCRIPTS = VENV / ("Scripts" if ON_WINDOWS else "bin")
PYTHON = SCRIPTS / ("python.exe" if ON_WINDOWS else "python")

# What Qt loads, with the Debian package that holds it.
QT_LIBRARIES = {
    "libEGL.so.1": "libegl1",
    "libGL.so.1": "libgl1",
    "libglib-2.0.so.0": "libglib2.0-0",
    "libfontconfig.so.1": "libfontconfig1",
    "libdbus-1.so.3": "libdbus-1-3",
    "libxkbcommon.so.0": "libxkbcommon0",
    "libxkbcommon-x11.so.0": "libxkbcommon-x11-0",
    "libxcb-cursor.so.0": "libxcb-cursor0",
    "libxcb-icccm.so.4": "libxcb-icccm4",
    "libxcb-image.so.0": "libxcb-image0",
    "libxcb-keysyms.so.1": "libxcb-keysyms1",
    "libxcb-randr.so.0": "libxcb-randr0",
    "libxcb-render-util.so.0": "libxcb-render-util0",
    "libxcb-shape.so.0": "libxcb-shape0",
    "libxcb-xkb.so.1": "libxcb-xkb1",
}
TEST_PROGRAMS = {"localc": "libreoffice-calc", "pdftotext": "poppler-utils"}


def note(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


def must(*command: object) -> None:
    """Set-up talks on standard error, so that the program's own output can be piped."""
    if subprocess.call([str(word) for word in command], stdout=sys.stderr):
        sys.exit(f"Set-up stopped, because this failed: {' '.join(map(str, command))}")


def loads(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True


def system_packages(testing: bool) -> None:
    if not sys.platform.startswith("linux") or not shutil.which("apt-get"):
        return
    missing = [package for library, package in QT_LIBRARIES.items() if not loads(library)]
    missing += [package for program, package in TEST_PROGRAMS.items() if testing and not shutil.which(program)]
    if not any(Path("/usr/share/fonts").rglob("*.[ot]tf")):
        missing.append("fonts-dejavu-core")
    try:
        import ensurepip  # noqa: F401
    except ImportError:
        missing.append("python3-venv")
    if missing and os.geteuid() == 0:
        os.environ["DEBIAN_FRONTEND"] = "noninteractive"
        must("apt-get", "update", "-qq")
        must("apt-get", "install", "-y", "-qq", "--no-install-recommends", *missing)
    elif missing:
        note(f"Some system packages are missing. To install them:\n  sudo apt-get install {' '.join(missing)}")


def install(extra: str) -> None:
    """Once for each extra, and again when pyproject.toml changes or the folder moves."""
    state = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + os.fsencode(ROOT)).hexdigest()
    stamp = VENV / f"installed-{extra or 'program'}"
    if stamp.exists() and stamp.read_text() == state:
        return
    note("Installing into .venv. The first time takes a few minutes.")
    if not (PYTHON.exists() and any(SCRIPTS.glob("pip*"))):
        must(sys.executable, "-m", "venv", VENV)
    must(
        PYTHON,
        "-m",
        "pip",
        "install",
        "--quiet",
        "--disable-pip-version-check",
        "--editable",
        f"{ROOT}[{extra}]" if extra else ROOT,
    )
    must(PYTHON, "-m", "compileall", "-q", ROOT / "kragten", ROOT / "app")  # as pip does for any other install
    stamp.write_text(state)


def is_for_window(words: list[str]) -> bool:
    """As after a double click, or a file dropped on this script."""
    return not words or (len(words) == 1 and os.path.isfile(words[0]))


def open_window(words: list[str]) -> int:
    """On Windows the program is let go, so that this console closes and takes nothing with it."""
    if not ON_WINDOWS:
        return subprocess.call([SCRIPTS / "kragten-window", *words])
    vars(os)["startfile"](SCRIPTS / "kragten-window.exe", arguments=subprocess.list2cmdline(words))
    return 0


def build_installer() -> int:
    """Build the Windows installer. Away from Windows it sets up a Python of its own, and needs no .venv."""
    script = ROOT / "packaging" / "installer.py"
    if not ON_WINDOWS:
        return subprocess.call([sys.executable, script])
    install("bundle")
    return subprocess.call([PYTHON, script])


def main(words: list[str]) -> int:
    if words == ["--system"]:  # under sudo, which may find an older Python
        system_packages(testing=True)
        return 0
    if sys.version_info < (3, 11):  # noqa: UP036 (this script is what tells the user)
        sys.exit("Kragten needs Python 3.11 or later.")
    if words == ["--installer"]:
        return build_installer()
    extra = words[0][2:] if words[:1] in (["--test"], ["--lint"], ["--bundle"]) else ""
    system_packages(testing=extra == "test")
    install(extra)
    if extra == "test":
        return subprocess.call([PYTHON, "-m", "pytest", "-n", "auto", *words[1:]], cwd=ROOT)
    if extra == "bundle":
        return subprocess.call([PYTHON, ROOT / "packaging" / "bundle.py"])
    if extra == "lint":
        checks = (
            ["ruff", "check"],
            ["ruff", "format", "--check"],
            ["mypy", "--strict", "kragten", "app", "packaging"],
            ["lint-imports"],
        )
        return int(any([subprocess.call([SCRIPTS / tool, *rest], cwd=ROOT) for tool, *rest in checks]))  # noqa: C419 (run them all)
    return open_window(words) if is_for_window(words) else subprocess.call([PYTHON, "-m", "kragten_app", *words])


def start(words: list[str]) -> int:
    try:
        return main(words)
    except KeyboardInterrupt:
        return 130
    except (SystemExit, OSError) as stop:
        note(str(stop))
        if ON_WINDOWS and is_for_window(words) and sys.stdin and sys.stdin.isatty():
            input("Press Enter to close this window.")  # the console of a double click would vanish unread
        return 1


if __name__ == "__main__":
    sys.exit(start(sys.argv[1:]))
