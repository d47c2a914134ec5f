"""What the program learns from the machine: language, decimal mark, display, and where it may keep things."""

import datetime
import locale
import os
import sys
import traceback
from contextlib import suppress
from pathlib import Path

from kragten.version import VERSION


def system_language() -> str:
    """Return the tag of the user's language, such as es_ES."""
    for variable in ("LANGUAGE", "LC_ALL", "LC_MESSAGES", "LANG"):
        if tag := os.environ.get(variable):
            return tag
    with suppress(ValueError):
        name = locale.getlocale()[0] or ""
        return "es" if name.startswith("Spanish") else name  # Windows spells it out
    return "en"


def system_decimal_mark() -> str:
    """Return the decimal mark of the user's locale."""
    with suppress(locale.Error):
        locale.setlocale(locale.LC_NUMERIC, "")
    mark = str(locale.localeconv()["decimal_point"])
    locale.setlocale(locale.LC_NUMERIC, "C")
    return mark


def has_display() -> bool:
    """Tell whether there is a screen on which to open the window."""
    named = any(os.environ.get(variable) for variable in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"))
    return named or sys.platform in ("win32", "darwin")


def _state_folder() -> Path:
    if sys.platform == "win32":
        folder = os.environ.get("LOCALAPPDATA") or Path.home() / "AppData" / "Local"
    elif sys.platform == "darwin":
        folder = Path.home() / "Library" / "Application Support"
    else:
        folder = os.environ.get("XDG_STATE_HOME") or Path.home() / ".local" / "state"
    return Path(folder)


def own_folder() -> Path:
    """Return the folder for settings, unsaved work and the log. KRAGTEN_HOME moves it."""
    if chosen := os.environ.get("KRAGTEN_HOME"):
        return Path(chosen)
    return _state_folder() / "kragten"


def log_failure(error: BaseException) -> Path:
    """Write an unexpected error where a developer can read it, and say where that is."""
    path = own_folder() / "kragten.log"
    with suppress(OSError):
        path.parent.mkdir(parents=True, exist_ok=True)
        full = path.exists() and path.stat().st_size > 10**6
        with path.open("w" if full else "a", encoding="utf-8", errors="replace") as log:
            log.write(f"\n{datetime.datetime.now():%Y-%m-%d %H:%M:%S} Kragten {VERSION}, Python {sys.version}\n")
            traceback.print_exception(error, file=log)
    return path
