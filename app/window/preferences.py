"""What the window remembers between runs."""

from pathlib import Path

from PySide6.QtCore import QLocale, QSettings, QStandardPaths

from kragten.basics.language import set_language
from kragten.basics.numerals import set_decimal_mark

from ..surroundings import own_folder

_MOST_RECENT = 8


def settings() -> QSettings:
    """Return the user's settings file."""
    return QSettings(str(own_folder() / "settings.ini"), QSettings.Format.IniFormat)


def chosen(key: str) -> str:
    """Return a setting, such as `language` or `decimal_mark`. It is empty to follow the system."""
    return str(settings().value(key, "") or "")


def apply(language: str | None = None) -> None:
    """Set the language and the decimal mark from the settings, or else from the system."""
    set_language(language or chosen("language") or next(iter(QLocale().uiLanguages()), "en"))
    set_decimal_mark({"point": ".", "comma": ","}.get(chosen("decimal_mark")) or QLocale().decimalPoint())


def logo_file() -> Path:
    """Return the path of our copy of the laboratory's logo, which outlives the file that was chosen."""
    return own_folder() / "logo.png"


def recent_files() -> list[Path]:
    """Return the files that were last opened or saved, the newest first."""
    return [Path(line) for line in chosen("recent").split("\n") if line]


def usual_folder() -> Path:
    """Return the folder to offer for a new file: that of the last budget, or else the user's Documents."""
    if recent := recent_files():
        return recent[0].parent
    documents = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DocumentsLocation)
    if documents and Path(documents).is_dir():
        return Path(documents)
    return Path.home()


def remember(path: Path) -> None:
    """Put a file at the top of the recent files."""
    paths = dict.fromkeys([path.resolve(), *recent_files()])
    settings().setValue("recent", "\n".join(map(str, list(paths)[:_MOST_RECENT])))
