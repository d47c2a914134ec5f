"""Bytes to and from the disk, with failures in words."""

import codecs
import errno
import os
import re
import secrets
import shutil
import time
from collections.abc import Callable, Collection, Iterable
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO, TypeVar

from .language import _
from .problems import BudgetError

_Outcome = TypeVar("_Outcome")


def cause_of(error: OSError) -> str:
    """Return the cause of a failure of the disk, in words for the user."""
    if error.errno == errno.ENOSPC:
        return _("the disk is full")
    if error.errno == errno.ENOLCK:
        return _("the drive has no file locks")
    if isinstance(error, FileNotFoundError | NotADirectoryError):
        return _("there is no such file or folder")
    if isinstance(error, IsADirectoryError):
        return _("it is a folder")
    if isinstance(error, PermissionError):
        return _("it is open in another program, such as Excel, or you lack permission")
    return error.strerror or str(error)


def _read_past(stream: BinaryIO, most: int) -> bytes:
    """Return the content of an open file, or enough of it to show that it has more than `most` bytes."""
    size = os.fstat(stream.fileno()).st_size
    return stream.read(size + 1 if 0 < size <= most else most + 1)


def read_bytes(path: Path, most: int) -> bytes:
    """Return the content of a file, or refuse one of more than `most` bytes."""
    try:
        with path.open("rb") as stream:
            data = _read_past(stream, most)
    except OSError as error:
        raise BudgetError(_("The file cannot be read: {cause}.").format(cause=cause_of(error))) from None
    if len(data) > most:
        raise BudgetError(_("The file is larger than the limit of {limit} MB.").format(limit=most // 10**6))
    return data


def files_under(folder: Path, suffixes: Collection[str]) -> list[Path]:
    """Return the files with these suffixes, in subfolders too.

    Hidden files and Excel's lock files are left out. A folder that cannot be listed is returned itself.
    """
    paths: list[Path] = []
    unlisted: list[OSError] = []
    for parent, folders, names in os.walk(folder, onerror=unlisted.append):
        folders[:] = [name for name in folders if not name.startswith(".")]
        visible = (Path(parent, name) for name in names if not name.startswith(("~$", ".")))
        paths += [path for path in visible if path.suffix.lower() in suffixes]
    return sorted([*paths, *(Path(error.filename) for error in unlisted)])


def not_saved(path: Path, error: OSError) -> BudgetError:
    """Return the error which says that a file was not saved, and why."""
    message = _("{name} was not saved: {cause}. Any earlier version of it is unchanged.")
    return BudgetError(message.format(name=path.name, cause=cause_of(error)))


def keep_source(out: Path, *sources: Path) -> None:
    """Refuse to write a result over a file that it was made from."""
    if out.exists() and any(source.exists() and out.samefile(source) for source in sources):
        raise BudgetError(_("{name} is the file being read; choose another name.").format(name=out.name))


def _try_patiently(action: Callable[[], _Outcome]) -> _Outcome:
    """Do something to a file, trying a few times.

    Windows refuses while anyone has the file open, as a virus scanner or another reader has for a moment.
    """
    for pause in (0.05, 0.15, 0.4):
        with suppress(PermissionError):
            return action()
        time.sleep(pause)
    return action()


def read_before_saving(path: Path, most: int) -> bytes:
    """Return the content of a file that a save is about to replace, or say that it was not saved.

    The file is opened for writing too, so one that another program holds is refused before any copy is made of it.
    """
    try:
        with _try_patiently(lambda: path.open("r+b")) as stream:
            data = _read_past(stream, most)
    except OSError as error:
        raise not_saved(path, error) from None
    if len(data) > most:
        cause = _("the file that it would replace is larger than the limit of {limit} MB")
        raise not_saved(path, OSError(errno.EFBIG, cause.format(limit=most // 10**6)))
    return data


def write_atomically(path: Path, data: bytes) -> None:
    """Write beside the file, then swap: whatever happens, the old file or the new one is whole."""
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".{target.name[:40]}.{secrets.token_hex(4)}.tmp")
    try:
        if target.exists() and not os.access(target, os.W_OK):
            raise PermissionError
        with draft.open("xb") as stream:
            stream.write(data)
            stream.flush()
            os.fsync(stream.fileno())
        with suppress(OSError):
            shutil.copymode(target, draft)
        _try_patiently(lambda: os.replace(draft, target))
    except OSError as error:
        raise not_saved(path, error) from None
    finally:
        with suppress(OSError):
            draft.unlink()


def keep_copy(path: Path, data: bytes, notes: Iterable[str]) -> Path:
    """Write `data` beside a file and return where. The name takes the first of the notes that no other file has."""
    names = (path.with_name(f"{path.stem} ({note}){path.suffix}") for note in notes)
    copy = next(name for name in names if not name.exists() or _holds(name, data))
    write_atomically(copy, data)
    return copy


def _holds(path: Path, data: bytes) -> bool:
    try:
        return read_bytes(path, len(data)) == data
    except BudgetError:
        return False


_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def _evident_encoding(data: bytes) -> str | None:
    """Return the encoding that a byte order mark, or the zeros of UTF-16, give away."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    start = data[:400]
    if start.count(0) <= len(start) // 4:
        return None
    return "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"


def decode(data: bytes) -> str:
    """Return the text of a file as Notepad, Excel and instruments save it, with plain newlines."""
    encoding = _evident_encoding(data)
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        text = "\0" if encoding else _legacy(data)
    if "\0" in text:
        text = re.sub(r'(?<=[ -~])\0+(?=[,;\t"\r\n]|$)', "", text)  # the padding of fixed-width exports
    if "\0" in text:
        raise BudgetError(_("The file is not text, or its encoding is unknown; save it as UTF-8."))
    return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")


_WESTERN = set("áéíóúüñÁÉÍÓÚÜÑàèìòùâêîôûäëïöãõçÇßÄÖÀÈÃÕåøæÅØ¿¡ºªµ°±²³·×÷‰€–—‘’“”…\u00a0")


def _legacy(data: bytes) -> str:
    """Return text that is in a code page.

    Short files defeat statistics, so first try the pages in which our users' letters make sense.
    """
    for encoding in ("cp1252", "mac_roman", "cp850"):
        with suppress(UnicodeDecodeError):
            text = data.decode(encoding)
            if all(character.isascii() or character in _WESTERN for character in set(text)):
                return text
    import charset_normalizer

    best = charset_normalizer.from_bytes(data).best()
    return str(best) if best else "\0"
