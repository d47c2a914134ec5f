"""Saving over a workbook keeps what a reviewer added.

Their sheets and comments are carried into the new file. Whatever might not come through whole
(drawings, cells on our sheets, a signature, formulas that point into our sheets) also gets the
old file kept beside the new one.
"""

import io
import itertools
import re
import warnings
import zipfile
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from openpyxl import Workbook, load_workbook

from ..basics import limits
from ..basics.disk import read_bytes, write_atomically
from ..basics.language import _
from ..basics.problems import BudgetError, Notice, listed
from ..spreadsheet.book import Book, Sheet, parse_book
from .changes import Comparison
from .labels import FRONT, LINES, Role
from .layout import Layout
from .reader import Reader

_ORDINARY_PARTS = re.compile(
    r"(\[Content|_rels/|docProps/|xl/(_rels|theme|worksheets|workbook|styles|sharedStrings|calcChain|printerSettings|comments|charts|drawings)).*"
)


def new_workbook() -> Workbook:
    workbook = Workbook()
    workbook.remove(workbook.worksheets[0])
    return workbook


@dataclass
class Kept:
    workbook: Workbook = field(default_factory=new_workbook)
    """Holds the reviewer's sheets only."""
    sheets: dict[str, Sheet] = field(default_factory=dict)
    comments: list[tuple[Role, str, Any]] = field(default_factory=list)
    at_risk: list[str] = field(default_factory=list)
    old: bytes = b""

    def restore_comments(self, layout: Layout) -> None:
        for role, cell, comment in self.comments:
            sheet = self.workbook[layout.pages[role if role in layout.pages else FRONT].name]
            target = sheet[cell]
            if role in layout.pages and type(target).__name__ != "MergedCell":
                target.comment = comment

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
    try:
        book = parse_book(old)
        reader = Reader(book)
        comparison = Comparison(reader, reader.budget())
    except BudgetError:
        return Kept(at_risk=[_("all of it")] if zipfile.is_zipfile(io.BytesIO(old)) else [], old=old)
    kept = Kept(old=old, at_risk=[str(cell) for cell in itertools.islice(comparison.foreign_cells(), 6)])
    if comparison.edited_formulas():
        kept.at_risk.append(_("changed formulas"))
    with zipfile.ZipFile(io.BytesIO(old)) as archive:
        parts = archive.namelist()
        shapes = any(
            re.search(rb"<(\w+:)?(sp|cxnSp)[ >]", archive.read(p)) for p in parts if re.match(r"xl/drawings/drawing", p)
        )
    charts = sum(bool(re.match(r"xl/charts/chart\d", part)) for part in parts)
    our_charts = sum(len(page.charts) for role, page in comparison.pages.items() if role in (FRONT, LINES))
    if shapes or charts > our_charts or not all(map(_ORDINARY_PARTS.fullmatch, parts)):
        kept.at_risk.append(_("charts or pictures"))
    if len(book.sheets) > len(reader.sheets) or any("comments" in part for part in parts):
        _carry(kept, book, reader, comparison, layout)
    return kept


def _carry(kept: Kept, book: Book, reader: Reader, comparison: Comparison, layout: Layout) -> None:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            workbook = load_workbook(io.BytesIO(kept.old), rich_text=True)
    except Exception:  # whatever openpyxl cannot load is still safe in the copy
        kept.at_risk.append(_("all of it"))
        return
    for role, ours in reader.sheets.items():
        comments = [
            (role, cell.coordinate, cell.comment) for cell in workbook[ours.name]._cells.values() if cell.comment
        ]
        before, after = comparison.pages.get(role), layout.pages.get(role)
        if comments and not (
            before and after and before.cells.keys() == after.cells.keys() and not comparison.moved[role]
        ):
            kept.at_risk.append(_("comments on cells that have moved"))
        kept.comments += comments
        workbook.remove(workbook[ours.name])
    taken = {page.name.casefold() for page in layout.pages.values()}
    for theirs in workbook.worksheets:
        sheet = book.sheets[theirs.title]
        if theirs.title.casefold() in taken or any("!" in text for text in sheet.formulas.values()):
            kept.at_risk.append(theirs.title)
        if theirs.title.casefold() in taken:
            theirs.title = f"{theirs.title} (2)"
        kept.sheets[theirs.title] = Sheet(theirs.title, sheet.values, sheet.formulas, sheet.formats, sheet.arrays)
    for name in ("result_value", "result_u", "result_expanded"):
        workbook.defined_names.pop(name, None)
    kept.workbook = workbook
