"""Carry a reviewer's sheets, names and comments from an old workbook into the new one."""

from collections import defaultdict
from collections.abc import Generator, Iterator
from functools import partial
from itertools import count
from typing import Any

from ...basics.language import _
from ...spreadsheet.book import Book, Position, Sheet
from ...spreadsheet.calculator import Calculator, Circular
from ...spreadsheet.syntax import Address, quoted
from ...spreadsheet.values import Scalar
from ..layout.labels import Role
from ..layout.pages import Layout
from ..xlsx.exact_writer import Workbook, Worksheet, printable
from .changes import WorkbookComparison
from .losses import on_sheet
from .reviewer_formulas import Repointer, UnfitFormula
from .reviewer_looks import LookReader
from .reviewer_sheets import SheetCopier

_OUR_NAMES = {"result_value", "result_u", "result_expanded", "result_statement", "result_conforms"}
_PROPERTIES = {"title": "title", "subject": "subject", "keywords": "keywords", "category": "category"}
_PROPERTIES |= {"description": "comments", "contentStatus": "status"}
_LONGEST_COMMENT = 32_000


def comments_of(sheet: Any) -> list[tuple[Position, Any]]:
    """Return the comments of an openpyxl sheet, each with its place."""
    return [(position, cell.comment) for position, cell in sheet._cells.items() if cell.comment]


def _write_comment(sheet: Worksheet, position: Position, text: str, author: str | None) -> None:
    text = printable(text)[:_LONGEST_COMMENT]
    lines = sum(1 + len(line) // 40 for line in text.split("\n"))
    box = {"author": printable(author or ""), "width": 260, "height": min(30 + 16 * lines, 600)}
    sheet.write_comment(position[0] - 1, position[1] - 1, text, box)


def _free_name(name: str, taken: set[str]) -> str:
    candidates = (f"{name[:25]} ({number})" for number in count(2))
    return next(candidate for candidate in candidates if candidate.casefold() not in taken)


class Carrier:
    """The carrier of a reviewer's work from an old workbook into the new one."""

    def __init__(self, old: Any, book: Book, comparison: WorkbookComparison, layout: Layout) -> None:
        """`old` is the file as openpyxl loads it, and `book` has its contents."""
        self.old = old
        self.book = book
        self.comparison = comparison
        self.layout = layout
        self.roles = {sheet.name: role for role, sheet in comparison.sheets.items()}
        self.reviewer_sheets = [sheet for sheet in old.worksheets if sheet.title not in self.roles]
        self.names = self._name_sheets()
        self.repointer = Repointer(
            {old_name.casefold(): name for old_name, name in self.names.items()},
            {name.casefold(): partial(self._new_place, role) for name, role in self.roles.items()},
            set(book.tables),
        )
        self.carried = bool(self.reviewer_sheets)
        """Whether the new file holds more than its budget gives."""

    def _name_sheets(self) -> dict[str, str]:
        """Return each old sheet's new name. A reviewer's sheet gives way if one of ours needs its name."""
        pages = self.layout.pages
        ours = {page.name.casefold() for page in pages.values()}
        taken = ours | {name.casefold() for name in self.book.sheets}
        names = {name: pages[role].name for name, role in self.roles.items() if role in pages}
        for sheet in self.reviewer_sheets:
            names[sheet.title] = _free_name(sheet.title, taken) if sheet.title.casefold() in ours else sheet.title
        return names

    def _new_place(self, role: Role, position: Position) -> Position | None:
        return self.comparison.new_place(role, position, self.layout) if role in self.layout.pages else None

    def carry(self, workbook: Workbook, sheets: dict[Role, Worksheet], calculator: Calculator) -> Iterator[str]:
        """Carry everything over, and yield what did not come through. `calculator` holds our new sheets."""
        self._carry_properties(workbook)
        yield from self._carry_comments(sheets)
        names = yield from self._carry_names(calculator.book)
        looks = LookReader(self.old)
        copiers = []
        for sheet in self.reviewer_sheets:
            contents = calculator.book.sheets[self.names[sheet.title]] = Sheet(self.names[sheet.title])
            yield from self._carry_contents(self.book.sheets[sheet.title], contents)
            copiers.append(SheetCopier(sheet, contents, workbook, looks))
        for copier in copiers:
            value_at = partial(_value, calculator, copier.contents)
            yield from (on_sheet(what, copier.old.title) for what in copier.copy(value_at, self.repointer))
            for position, comment in comments_of(copier.old):
                _write_comment(copier.new, position, comment.text, comment.author)
        for name, formula in names.items():
            self.carried = True
            if workbook.define_name(name, formula):
                yield _("the name {name}").format(name=name)

    def _carry_properties(self, workbook: Workbook) -> None:
        properties = {
            key: printable(text) for name, key in _PROPERTIES.items() if (text := getattr(self.old.properties, name))
        }
        workbook.set_properties(workbook.doc_properties | properties)
        self.carried |= bool(properties)

    def _carry_contents(self, old: Sheet, new: Sheet) -> Iterator[str]:
        """Copy a sheet's values and formulas. A formula that cannot work in the new file leaves its value."""
        if new.name != old.name:
            yield on_sheet(_("a changed name"), old.name)
        new.values = old.values
        for position, text in old.formulas.items():
            formula, is_whole = self._repoint(text)
            if formula is not None:
                new.formulas[position] = formula
            if not is_whole:
                yield _("the formula in {cell}").format(cell=Address(old.name, *position))
        new.arrays = {position: first for position, first in old.arrays.items() if first in new.formulas}

    def _repoint(self, text: str) -> tuple[str | None, bool]:
        """Return a formula for the new file, or None if it is unfit, and whether all its references were followed."""
        broken_before = self.repointer.broken_references
        try:
            formula = self.repointer.formula(text)
        except UnfitFormula:
            return None, False
        return formula, self.repointer.broken_references == broken_before

    def _reviewer_names(self) -> Iterator[tuple[str, str, str]]:
        """Yield the scope, the name and the formula of each name that the reviewer defined."""
        ours = _OUR_NAMES | {name.casefold() for name in self.layout.names}
        owners = [("", self.old), *((sheet.title, sheet) for sheet in self.old.worksheets)]
        for scope, owner in owners:
            for name, defined in owner.defined_names.items():
                is_ours = not scope and name.casefold() in ours
                if not is_ours and not name.startswith(("_xlnm", "_xlfn")):
                    yield scope, name, f"={defined.attr_text}"

    def _carry_names(self, new: Book) -> Generator[str, None, dict[str, str]]:
        """Yield the reviewer's names that did not come through, and return those to be written."""
        formulas = {}
        for scope, name, text in self._reviewer_names():
            formula, is_whole = self._repoint(text)
            home = self.names.get(scope) if scope else ""
            if formula is None or home is None:
                self.repointer.missing.add(name.casefold())
                is_whole = False
            else:
                formulas[f"{quoted(home)}!{name}" if home else name] = formula
                new.names[home, name.casefold()] = formula[1:]
            if not is_whole:
                yield _("the name {name}").format(name=name)
        return formulas

    def _comment_place(self, role: Role, position: Position) -> Position | None:
        """Return a comment's new place. One in the margin stays where it is, while the sheet round it does."""
        before = self.comparison.pages.get(role)
        after = self.layout.pages.get(role)
        in_margin = before and after and position not in before.cells and before.cells.keys() == after.cells.keys()
        return self._new_place(role, position) or (position if in_margin else None)

    def _carry_comments(self, sheets: dict[Role, Worksheet]) -> Iterator[str]:
        """Copy the comments on our sheets. One whose cell is gone goes to the heading, and says where it was."""
        placed = defaultdict(list)
        for name, role in self.roles.items():
            for position, comment in comments_of(self.old[name]):
                if place := self._comment_place(role, position):
                    placed[role, place].append((comment.text, comment.author))
                    continue
                cell = Address(name, *position)
                home = role if role in sheets else next(iter(sheets))
                placed[home, (1, 1)].append((f"{cell}: {comment.text}", comment.author))
                yield _("the place of the comment in {cell}").format(cell=cell)
        for (role, place), comments in placed.items():
            _write_comment(sheets[role], place, "\n\n".join(text for text, _author in comments), comments[0][1])
            self.carried = True


def _value(calculator: Calculator, sheet: Sheet, position: Position) -> Scalar:
    """Return a cell's value. For a formula that we cannot work out, that is the value that the file had."""
    address = Address(sheet.name, *position)
    try:
        value = calculator.value(address)
    except Circular:
        return sheet.values.get(position)
    return sheet.values.get(position) if address in calculator.at_stored_values else value
