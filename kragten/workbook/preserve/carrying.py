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
from .changes import Comparison
from .losses import on_sheet
from .reviewer_formulas import Repointer, Unfit
from .reviewer_looks import Looks
from .reviewer_sheets import Copier

_OUR_NAMES = {"result_value", "result_u", "result_expanded", "result_statement", "result_conforms"}
_PROPERTIES = {"title": "title", "subject": "subject", "keywords": "keywords", "category": "category"}
_PROPERTIES |= {"description": "comments", "contentStatus": "status"}
_LONGEST_COMMENT = 32_000


def comments_of(sheet: Any) -> list[tuple[Position, Any]]:
    return [(position, cell.comment) for position, cell in sheet._cells.items() if cell.comment]


def _comment(sheet: Worksheet, position: Position, text: str, author: str | None) -> None:
    text = printable(text)[:_LONGEST_COMMENT]
    lines = sum(1 + len(line) // 40 for line in text.split("\n"))
    box = {"author": printable(author or ""), "width": 260, "height": min(30 + 16 * lines, 600)}
    sheet.write_comment(position[0] - 1, position[1] - 1, text, box)


def _free_name(name: str, taken: set[str]) -> str:
    return next(new for n in count(2) if (new := f"{name[:25]} ({n})").casefold() not in taken)


class Carrier:
    def __init__(self, old: Any, book: Book, comparison: Comparison, layout: Layout) -> None:
        """`old` is the file as openpyxl loads it, and `book` has its contents."""
        self.old, self.book, self.comparison, self.layout = old, book, comparison, layout
        self.roles = {sheet.name: role for role, sheet in comparison.sheets.items()}
        self.theirs = [sheet for sheet in old.worksheets if sheet.title not in self.roles]
        ours = {page.name.casefold() for page in layout.pages.values()}
        taken = ours | {name.casefold() for name in book.sheets}
        self.names = {name: layout.pages[role].name for name, role in self.roles.items() if role in layout.pages}
        for sheet in self.theirs:
            self.names[sheet.title] = _free_name(sheet.title, taken) if sheet.title.casefold() in ours else sheet.title
        self.repointer = Repointer(
            {old_name.casefold(): name for old_name, name in self.names.items()},
            {name.casefold(): partial(self._new_place, role) for name, role in self.roles.items()},
            set(book.tables),
        )
        self.carried = bool(self.theirs)
        """Whether the new file holds more than its budget gives."""

    def _new_place(self, role: Role, position: Position) -> Position | None:
        return self.comparison.new_place(role, position, self.layout) if role in self.layout.pages else None

    def carry(self, workbook: Workbook, sheets: dict[Role, Worksheet], calculator: Calculator) -> Iterator[str]:
        """Yields what did not come through. `calculator` holds the new sheets of ours."""
        self._properties(workbook)
        yield from self._comments(sheets)
        names = yield from self._names(calculator.book)
        looks, copiers = Looks(self.old), []
        for sheet in self.theirs:
            contents = calculator.book.sheets[self.names[sheet.title]] = Sheet(self.names[sheet.title])
            yield from self._contents(self.book.sheets[sheet.title], contents)
            copiers.append(Copier(sheet, contents, workbook, looks))
        for copier in copiers:
            value_at = partial(_value, calculator, copier.contents)
            yield from (on_sheet(what, copier.old.title) for what in copier.copy(value_at, self.repointer))
            for position, comment in comments_of(copier.old):
                _comment(copier.new, position, comment.text, comment.author)
        for name, formula in names.items():
            self.carried = True
            if workbook.define_name(name, formula):
                yield _("the name {name}").format(name=name)

    def _properties(self, workbook: Workbook) -> None:
        given = {key: printable(x) for name, key in _PROPERTIES.items() if (x := getattr(self.old.properties, name))}
        workbook.set_properties(workbook.doc_properties | given)
        self.carried |= bool(given)

    def _contents(self, old: Sheet, new: Sheet) -> Iterator[str]:
        """A formula that cannot work in the new file leaves its value."""
        if new.name != old.name:
            yield on_sheet(_("a changed name"), old.name)
        new.values = old.values
        for position, formula in old.formulas.items():
            doubts = self.repointer.doubts
            try:
                new.formulas[position] = self.repointer.formula(formula)
            except Unfit:
                doubts = -1
            if doubts != self.repointer.doubts:
                yield _("the formula in {cell}").format(cell=Address(old.name, *position))
        new.arrays = {position: first for position, first in old.arrays.items() if first in new.formulas}

    def _names(self, new: Book) -> Generator[str, None, dict[str, str]]:
        """Returns the reviewer's defined names, as they are to be written."""
        ours = _OUR_NAMES | {name.casefold() for name in self.layout.names}
        owners = [("", self.old), *((sheet.title, sheet) for sheet in self.old.worksheets)]
        found = {}
        for scope, owner in owners:
            for name, defined in owner.defined_names.items():
                if name.startswith(("_xlnm", "_xlfn")) or (not scope and name.casefold() in ours):
                    continue
                doubts = self.repointer.doubts
                try:
                    formula, home = self.repointer.formula(f"={defined.attr_text}"), scope and self.names[scope]
                except (Unfit, KeyError):
                    self.repointer.missing.add(name.casefold())
                    doubts = -1
                else:
                    found[f"{quoted(home)}!{name}" if home else name] = formula
                    new.names[home, name.casefold()] = formula[1:]
                if doubts != self.repointer.doubts:
                    yield _("the name {name}").format(name=name)
        return found

    def _comment_place(self, role: Role, position: Position) -> Position | None:
        """A comment in the margin stays where it is, while the sheet round it does."""
        before, after = self.comparison.pages.get(role), self.layout.pages.get(role)
        in_margin = before and after and position not in before.cells and before.cells.keys() == after.cells.keys()
        return self._new_place(role, position) or (position if in_margin else None)

    def _comments(self, sheets: dict[Role, Worksheet]) -> Iterator[str]:
        """One whose cell is gone goes to the sheet's heading, and says where it was."""
        placed = defaultdict(list)
        for name, role in self.roles.items():
            for position, comment in comments_of(self.old[name]):
                if place := self._comment_place(role, position):
                    placed[role, place].append((comment.text, comment.author))
                    continue
                cell, home = Address(name, *position), role if role in sheets else next(iter(sheets))
                placed[home, (1, 1)].append((f"{cell}: {comment.text}", comment.author))
                yield _("the place of the comment in {cell}").format(cell=cell)
        for (role, place), comments in placed.items():
            _comment(sheets[role], place, "\n\n".join(text for text, _author in comments), comments[0][1])
            self.carried = True


def _value(calculator: Calculator, sheet: Sheet, position: Position) -> Scalar:
    """Of a formula that we cannot work out, the value that the file had, or none."""
    address = Address(sheet.name, *position)
    try:
        value = calculator.value(address)
    except Circular:
        return sheet.values.get(position)
    return sheet.values.get(position) if address in calculator.at_stored_values else value
