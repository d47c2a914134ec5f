"""What a workbook holds that its budget does not give: changed formulas, and a reviewer's own cells."""

import math
from collections.abc import Iterator
from functools import cached_property, partial

from ...basics.language import _, use_language
from ...basics.numerals import exact, show
from ...basics.problems import WarningMessage
from ...basics.progress import report_progress, with_progress
from ...evaluation.examine import examine
from ...model.arithmetic import Computed
from ...spreadsheet.book import Book, Position
from ...spreadsheet.syntax import LAST_ROW, Address, Area, outline, parse
from ..layout import labels
from ..layout.labels import Role
from ..layout.pages import Cell, Formula, Layout, Page
from ..read.format_1 import Format1
from ..read.format_2 import Format2
from ..read.sheet_reader import OurWorkbook
from ..sheets.plan import lay_out_workbook
from .alignment import Alignment, actual_marks, planned_marks

_MOST_LISTED = 50


class Comparison:
    """A workbook beside the one that its own entries would give."""

    def __init__(self, workbook: OurWorkbook) -> None:
        report_progress(_("Working out the budget…"))
        self.workbook, self.sheets, self.format = workbook, workbook.sheets, workbook.format
        self.reader = Format1(workbook) if self.format == 1 else Format2(workbook)
        self.budget = self.reader.budget()
        self.notices = workbook.notices
        self._roles = {sheet.name: role for role, sheet in self.sheets.items()}
        with use_language(workbook.language):
            self.found = examine(self.budget, check_units=False)
            simulated = self.found.evaluation if labels.METHODS in self.sheets else None
            self._layout = lay_out_workbook(
                self.found, simulated, self.reader.room if isinstance(self.reader, Format2) else {}
            )
            self._planned_roles = {page.name: role for role, page in self._layout.pages.items()}
        self.pages = {} if self.format == 1 else self._layout.pages

    @cached_property
    def _moved(self) -> dict[Role, Alignment]:
        pages = ((role, page) for role, page in self._layout.pages.items() if role in self.sheets)
        return {
            role: Alignment(planned_marks(page), actual_marks(self.sheets[role]), page.split) for role, page in pages
        }

    def _planned_area(self, home: Role, area: Area) -> object:
        role = self._planned_roles[area.sheet] if area.sheet else home
        moved = self._moved.get(role)
        return (role, *moved(area.top, area.left), *moved(area.bottom, area.right)) if moved else None

    def _actual_area(self, home: Role, area: Area) -> object:
        return self._roles.get(area.sheet) if area.sheet else home, area.top, area.left, area.bottom, area.right

    def _changed(self, page: Page, cells: dict[Position, Cell]) -> Iterator[str]:
        role, all_in_place = page.role, all(moved.is_in_place for moved in self._moved.values())
        sheet, moved = self.sheets[role], self._moved[role]
        step = _("Checking the formulas of the sheet {name}…").format(name=sheet.name)
        for planned_at, cell in with_progress(cells.items(), step):
            if not isinstance(cell.content, Formula):
                continue
            position = planned_at if moved.is_in_place else moved(*planned_at)
            text = sheet.formulas.get(position)
            if text == cell.content and (all_in_place or (moved.is_in_place and "!" not in cell.content)):
                continue
            planned = outline(parse(cell.content), partial(self._planned_area, role))
            if text and outline(parse(text), partial(self._actual_area, role)) == planned:
                continue
            stored = sheet.values.get(position)
            holds = text or (
                _("nothing") if stored is None else exact(stored) if isinstance(stored, float) else str(stored)
            )
            if text or cell.content.strip('="') != holds:  # else a formula that was only a constant
                yield _differs(Address(sheet.name, *position), holds, cell.content)

    def _changed_in_format_1(self, reader: Format1) -> Iterator[str]:
        """Its Kragten sheet is ours as far as u. The working of its sources is judged by the figures that it gives."""
        assert self.found.evaluation
        page = self._layout.pages[labels.KRAGTEN]
        last = self._layout.position_of(self._layout.ref((labels.KRAGTEN, "u", self.found.results[0].name)))[0]
        cells = {at: cell for at, cell in page.cells.items() if at[0] <= last and "!" not in str(cell.content)}
        if changed := list(self._changed(page, cells)):
            yield from changed
            return
        for cell, figure in reader.figures(self.found.evaluation):
            given = self.workbook.rows[self._roles[cell.sheet]].raw(*cell[1:]) or 0.0
            if not (isinstance(given, float) and math.isclose(given, figure, rel_tol=1e-6, abs_tol=1e-300)):
                yield _differs(cell, show(given, 8) if isinstance(given, float) else str(given), show(figure, 8))

    def _messages(self) -> Iterator[str]:
        if isinstance(self.reader, Format1):
            yield from self._changed_in_format_1(self.reader) if self.found.evaluation else ()
            return
        if self._is_outdated():
            yield _("An entry was changed that the formulas cannot follow. Save the file from Kragten to renew them.")
            return
        for role, page in self.pages.items():
            if role in self.sheets:
                yield from self._changed(page, page.cells)
            else:
                yield _("The sheet {sheet} is missing.").format(sheet=_(role.name))

    def _is_outdated(self) -> bool:
        working = self.workbook.rows[labels.WORKING]
        places = working.places(labels.FORMULAS_FIT)
        return any(working.raw(row, column + step) is False for row, column in places for step in (1, 2, 3))

    def edited_formulas(self) -> list[WarningMessage]:
        comparable = (self.found.evaluation is None) == self.reader.unfinished
        messages = list(self._messages()) if comparable else []
        if len(messages) > _MOST_LISTED:
            messages[_MOST_LISTED:] = [
                _("{count} more formulas are changed.").format(count=len(messages) - _MOST_LISTED)
            ]
        return [WarningMessage("edited-formula", message) for message in messages]

    def _planned_at(self, role: Role) -> dict[Position, Position]:
        """For each cell of ours in a sheet, where the plan has it."""
        cells = self.pages[role].cells if role in self.pages else {}
        return (
            {at: at for at in cells}
            if not cells or self._moved[role].is_in_place
            else {self._moved[role](*at): at for at in cells}
        )

    def foreign_cells(self) -> Iterator[Address]:
        """Notes, signatures and formulas that someone put on our sheets. In format 1 they cannot be told from ours."""
        if self.format == 1:
            yield self.workbook.format_cell
            return
        workbook = self.workbook
        warnings = workbook.front.labelled(labels.WARNING, workbook.label_column, range(LAST_ROW))
        ours = {(row, column) for row in warnings for column in (workbook.label_column, workbook.entry_column)}
        for role, sheet in self.sheets.items():
            places = self._planned_at(role)
            for position in sheet.positions():
                if role == labels.FRONT and position in ours:
                    continue
                planned = self.pages[role].cells[places[position]] if position in places else None
                own_formula = sheet.formulas.get(position, "=TRUE()") not in ("=TRUE()", "=FALSE()")
                if (
                    not planned
                    or planned.style == "sign"
                    or (own_formula and not isinstance(planned.content, Formula | Computed))
                ):
                    yield Address(sheet.name, *position)

    def new_place(self, role: Role, position: Position, layout: Layout) -> Position | None:
        """Where a cell of this workbook stands in another layout, if its row and column are surely the same there."""
        if role not in self.pages or role not in layout.pages or not (at := self._planned_at(role).get(position)):
            return None
        before, after = self.pages[role], layout.pages[role]
        place = Alignment(_labels(before), _labels(after))(*at)
        same = place in after.cells and _bearings(before, at) == _bearings(after, place)
        return place if same else None


def _labels(page: Page) -> dict[Position, object]:
    return {at: cell.content for at, cell in page.cells.items() if cell.style in ("label", "head") and cell.content}


def _bearings(page: Page, at: Position) -> tuple[object, ...]:
    """The labels of a cell's row, and the heading over it."""
    row = sorted((own[1], text) for own, text in _labels(page).items() if own[0] == at[0] and own[1] <= at[1])
    above = (page.cells.get((own, at[1])) for own in range(at[0], 0, -1))
    heading = next((cell.content for cell in above if cell and cell.style == "head"), None)
    return [text for _column, text in row[:2]], heading, page.cells[at].style


def _differs(cell: Address, found: str, expected: str) -> str:
    message = _("{cell} holds {found}, but the budget gives {expected}. Kragten's own figures do not use that cell.")
    return message.format(cell=cell, found=found[:120], expected=expected[:120])


def compared(book: Book) -> Comparison:
    return Comparison(OurWorkbook(book))
