"""What a workbook holds that its budget does not give: changed formulas, and a reviewer's own cells."""

from collections.abc import Iterator
from difflib import SequenceMatcher
from functools import partial

from ..basics.language import _, speaking
from ..basics.numerals import exact
from ..basics.problems import Notice
from ..budget import Budget
from ..evaluation.examine import examine
from ..spreadsheet.book import Sheet
from ..spreadsheet.syntax import Address, Area, outline, parse
from . import labels
from .layout import Formula, Page
from .plan import plan
from .reader import Reader

_MOST_LISTED = 50


def _row_map(page: Page, sheet: Sheet) -> dict[int, int]:
    """Where each planned row stands now, if rows were put in or taken out. Rows are known by their labels."""
    planned = [
        (row, c.content)
        for (row, column), c in page.cells.items()
        if column == 1 and type(c.content) is str and c.content
    ]
    planned.sort()
    if all(sheet.values.get((row, 1)) == label for row, label in planned):
        return {}
    actual = sorted((row, v) for (row, column), v in sheet.values.items() if column == 1 and isinstance(v, str))
    matcher = SequenceMatcher(
        None, [label for _row, label in planned], [label for _row, label in actual[:20_000]], autojunk=False
    )
    anchors = {planned[a + n][0]: actual[b + n][0] for a, b, size in matcher.get_matching_blocks() for n in range(size)}
    moved, shift = {}, 0
    for row in range(1, max(row for row, _column in page.cells) + 1):
        shift = anchors[row] - row if row in anchors else shift
        moved[row] = row + shift
    return moved


class Comparison:
    """A workbook beside the one that its own entries would give."""

    def __init__(self, reader: Reader, budget: Budget) -> None:
        self.sheets = reader.sheets
        with speaking(reader.language):
            found = examine(budget, check_units=False)
            self.comparable = (found.evaluation is None) == reader.unfinished
            self.pages = plan(found, found.evaluation if labels.METHODS in self.sheets else None).pages
            self.planned_roles = {page.name: role for role, page in self.pages.items()}
        self.roles = {sheet.name: role for role, sheet in self.sheets.items()}
        self.moved = {
            role: _row_map(page, self.sheets[role]) for role, page in self.pages.items() if role in self.sheets
        }

    def _planned_area(self, home: labels.Role, area: Area) -> object:
        role = self.planned_roles[area.sheet] if area.sheet else home
        moved = self.moved.get(role, {})
        return role, moved.get(area.top, area.top), area.left, moved.get(area.bottom, area.bottom), area.right

    def _actual_area(self, home: labels.Role, area: Area) -> object:
        return self.roles.get(area.sheet) if area.sheet else home, area.top, area.left, area.bottom, area.right

    def _changed(self) -> Iterator[str]:
        in_place = not any(self.moved.values())
        for role, page in self.pages.items():
            if role not in self.sheets:
                yield _("The sheet {sheet} is missing.").format(sheet=_(role.name))
                continue
            sheet, moved = self.sheets[role], self.moved[role]
            for (row, column), cell in page.cells.items():
                if not isinstance(cell.content, Formula):
                    continue
                position = moved.get(row, row), column
                text = sheet.formulas.get(position)
                if text == cell.content and in_place:
                    continue
                planned = outline(parse(cell.content), partial(self._planned_area, role))
                if text and outline(parse(text), partial(self._actual_area, role)) == planned:
                    continue
                stored = sheet.values.get(position)
                holds = text or (
                    _("nothing") if stored is None else exact(stored) if isinstance(stored, float) else str(stored)
                )
                if not text and cell.content.strip('="') == holds:  # a formula that was only a constant
                    continue
                message = _(
                    "{cell} holds {found}, but the budget gives {expected}. Kragten's own figures do not use that cell."
                )
                yield message.format(
                    cell=Address(sheet.name, *position), found=holds[:120], expected=cell.content[:120]
                )

    def edited_formulas(self) -> list[Notice]:
        messages = list(self._changed()) if self.comparable else []
        if len(messages) > _MOST_LISTED:
            messages[_MOST_LISTED:] = [
                _("{count} more formulas are changed.").format(count=len(messages) - _MOST_LISTED)
            ]
        return [Notice("edited-formula", message) for message in messages]

    def foreign_cells(self) -> Iterator[Address]:
        """Notes, signatures and formulas that someone put on our sheets, and that no budget holds."""
        for role, sheet in self.sheets.items():
            cells = self.pages[role].cells if role in self.pages else {}
            back = {new: old for old, new in self.moved.get(role, {}).items()}
            for row, column in sheet.positions():
                planned = cells.get((back.get(row, 0) if back else row, column))
                if role == labels.FRONT and column <= 2 and labels.says(sheet.values.get((row, 1)), labels.WARNING):
                    continue
                own_formula = sheet.formulas.get((row, column), "=TRUE()") not in ("=TRUE()", "=FALSE()")
                if not planned or planned.style == "sign" or (own_formula and not isinstance(planned.content, Formula)):
                    yield Address(sheet.name, row, column)
