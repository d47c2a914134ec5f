"""Saving over a workbook keeps what a reviewer added."""

import io
import itertools
import zipfile
from dataclasses import dataclass, field
from pathlib import Path

from ..basics import limits
from ..basics.disk import read_bytes, write_atomically
from ..basics.language import _
from ..basics.problems import Notice, listed
from ..spreadsheet.calculator import Calculator
from .labels import Role
from .layout import Layout
from .xlsx import Workbook, Worksheet, is_sealed


@dataclass
class Kept:
    at_risk: list[str] = field(default_factory=list)
    old: bytes = b""

    def carry_into(self, workbook: Workbook, sheets: dict[Role, Worksheet], calculator: Calculator) -> None:
        workbook.seal()

    def back_up(self, path: Path) -> tuple[Notice, ...]:
        if not self.at_risk:
            return ()
        names = (path.with_name(f"{path.stem} ({_('earlier')} {n}){path.suffix}") for n in itertools.count(1))
        copy = next(name for name in names if not name.exists() or read_bytes(name, limits.UNPACKED_BYTES) == self.old)
        write_atomically(copy, self.old)
        message = _(
            "The file held additions that may not have come through unchanged ({what}), "
            "so it was first copied to {copy}."
        )
        return (Notice("kept-copy", message.format(what=listed(self.at_risk, 5), copy=copy.name)),)


def additions(path: Path, layout: Layout) -> Kept:
    if not path.is_file() or not path.stat().st_size:
        return Kept()
    old = read_bytes(path, limits.UNPACKED_BYTES)
    if not zipfile.is_zipfile(io.BytesIO(old)) or is_sealed(zipfile.ZipFile(io.BytesIO(old))):
        return Kept()
    return Kept([_("all of it")], old)
