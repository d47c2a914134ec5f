"""Tell an encrypted workbook from a damaged one, be it .xlsx, .xls or .ods."""

import io
import struct
import zipfile
from pathlib import Path

from ..basics import limits
from ..basics.disk import read_bytes
from ..basics.language import _
from ..basics.problems import BudgetError

OLD_OFFICE = b"\xd0\xcf\x11\xe0"
"""The first bytes of an .xls file, and of the container in which Excel keeps an encrypted .xlsx."""
_PASSWORD_RECORD = 0x002F
_LONGEST_MANIFEST = 10**6


def _has_password_record(stream: bytes) -> bool:
    """Tell whether one of the first records of an .xls workbook says that the rest is encrypted."""
    start = 0
    for _record in range(4):
        kind, length = struct.unpack_from("<HH", stream, start)
        if kind == _PASSWORD_RECORD:
            return True
        start += 4 + length
    return False


def _is_encrypted_excel(data: bytes) -> bool:
    from xlrd.compdoc import CompDoc

    container = CompDoc(data, logfile=io.StringIO())
    if any(entry.name == "EncryptedPackage" for entry in container.dirlist):
        return True
    return _has_password_record(container.get_named_stream("Workbook") or container.get_named_stream("Book"))


def _is_encrypted_ods(data: bytes) -> bool:
    with zipfile.ZipFile(io.BytesIO(data)) as archive, archive.open("META-INF/manifest.xml") as manifest:
        return b"encryption-data" in manifest.read(_LONGEST_MANIFEST)


def is_encrypted(data: bytes) -> bool:
    """Tell whether a file is a workbook that needs a password. The content decides, not the extension."""
    try:
        if data.startswith(OLD_OFFICE):
            return _is_encrypted_excel(data)
        return data.startswith(b"PK") and _is_encrypted_ods(data)
    except Exception:  # a file of another kind, or a damaged one: its own reader will say which
        return False


def read_unencrypted(path: Path) -> bytes:
    """Return the bytes of a workbook or table. Every reader starts here, so all say the same of a password."""
    data = read_bytes(path, limits.UNPACKED_BYTES)
    if is_encrypted(data):
        raise BudgetError(
            _("The workbook is encrypted. Open it in your spreadsheet, and save a copy without a password.")
        )
    return data
