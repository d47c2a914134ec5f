"""A workbook that needs a password is called encrypted, whichever way it comes in."""

import io
import struct
import zipfile

import pytest

import kragten
from kragten.spreadsheet.encryption import is_encrypted
from support import example

END, FREE, TABLE = -2, -1, -3


def container(name, content):
    """A compound file with one stream of eight sectors: header, sector table, directory, stream."""
    header = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(16) + struct.pack("<5H6x", 0x3E, 3, 0xFFFE, 9, 6)
    header += struct.pack("<9i", 0, 1, 1, 0, 4096, END, 0, END, 0) + struct.pack("<109i", 0, *[FREE] * 108)
    table = struct.pack("<128i", TABLE, END, *range(3, 10), END, *[FREE] * 118)

    def entry(title, kind, child, start, size):
        spelled = f"{title}\0".encode("utf-16-le")
        return struct.pack("<64sHBB3i36x3i", spelled, len(spelled), kind, 1, FREE, FREE, child, start, size, 0)

    directory = entry("Root Entry", 5, 1, END, 0) + entry(name, 2, FREE, 2, 4096)
    return header + table + directory.ljust(512, b"\0") + content.ljust(4096, b"\0")


def ods(manifest):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", manifest)
    return data.getvalue()


START = struct.pack("<4H12x", 0x0809, 16, 0x0600, 5)
ENCRYPTED = {
    ".xlsx": container("EncryptedPackage", b"?"),
    ".xls": container("Workbook", START + struct.pack("<2H6x", 0x002F, 6)),
    ".ods": ods("<manifest><file-entry><encryption-data/></file-entry></manifest>"),
}
ROUTES = {
    "open": kragten.load,
    "check": kragten.check,
    "import": kragten.import_sheet,
    "import of a cell": lambda path: kragten.import_sheet(path, cell="A1"),
    "batch": lambda path: kragten.batch(example("quam-a1"), path),
}


@pytest.mark.parametrize("route", ROUTES)
@pytest.mark.parametrize("suffix", ENCRYPTED)
def test_every_route_calls_it_encrypted(tmp_path, suffix, route):
    path = tmp_path / f"locked{suffix}"
    path.write_bytes(ENCRYPTED[suffix])
    with pytest.raises(kragten.BudgetError, match=r"The workbook is encrypted\."):
        ROUTES[route](path)


def test_the_register_calls_it_encrypted(tmp_path):
    (tmp_path / "locked.xlsx").write_bytes(ENCRYPTED[".xlsx"])
    text = io.StringIO()
    kragten.register(tmp_path).write_csv(text)
    assert "The workbook is encrypted." in text.getvalue()


@pytest.mark.parametrize("data", [container("Workbook", START), ods("<manifest/>"), ENCRYPTED[".xls"][:300], b"a;b"])
def test_plain_and_damaged_files_are_not_called_encrypted(data):
    assert not is_encrypted(data)
