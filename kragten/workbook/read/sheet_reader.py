"""Find our sheets in a workbook, and read their cells by label, wherever rows and columns were put in."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property

from openpyxl.utils.datetime import from_excel

from ...basics import limits
from ...basics.language import LANGUAGES, _, use_language
from ...basics.numerals import Entry, entry, exact, with_decimals
from ...basics.problems import BudgetError, ForeignWorkbook, Place, WarningMessage, located, unknown_key
from ...budget import Input, Source
from ...budget.file_format import check_format
from ...evaluation.examine import too_many_inputs
from ...model.arithmetic import Computed, from_spreadsheet
from ...sources import KINDS
from ...sources.widths import width_entry
from ...spreadsheet.book import Book, Sheet
from ...spreadsheet.calculator import Calculator
from ...spreadsheet.syntax import Address, Area, parse, parts
from ...spreadsheet.values import CellError
from ..layout import labels
from ..layout.labels import Role, folded, folded_spellings, says

_TRUTH = {"true": True, "verdadero": True, "yes": True, "sí": True, "si": True, "1": True}
_TRUTH |= {"false": False, "falso": False, "no": False, "0": False}
_CORNER = [(row, column) for row in range(1, 30) for column in range(1, 6)]


def _title(sheet: Sheet) -> Role | None:
    cells = (sheet.values.get(position) for position in _CORNER)
    return next((role for cell in cells if cell for role in labels.ROLES if says(cell, role.heading)), None)


def _sheet_for(role: Role, book: Book, titles: dict[str, Role | None]) -> Sheet | None:
    """Find a sheet by its heading. Of a sheet and its copies, take the one that kept our name."""
    headed = [sheet for sheet in book.sheets.values() if titles[sheet.name] == role]
    if not headed and role in (labels.FRONT, labels.KRAGTEN):
        headed = list(book.sheets.values())
        fallback = None
    else:
        fallback = next(iter(headed), None)
    return next((sheet for sheet in headed if says(sheet.name, role.name)), fallback)


def our_sheets(book: Book) -> dict[Role, Sheet]:
    """Return our sheets by their roles, or none if the workbook is not a Kragten budget."""
    titles = {sheet.name: _title(sheet) for sheet in book.sheets.values()}
    sheets = {role: sheet for role in labels.ROLES if (sheet := _sheet_for(role, book, titles))}
    front = sheets.get(labels.FRONT)
    if front and any(says(cell, labels.FORMAT) for cell in front.values.values()):
        return sheets
    return {}


class SheetReader:
    """One sheet, as its owner sees it: formulas give their values."""

    def __init__(self, sheet: Sheet | None, calculator: Calculator) -> None:
        self.sheet = sheet or Sheet("")
        self.calculator = calculator

    @cached_property
    def used(self) -> list[int]:
        """The rows that hold anything, in order."""
        return sorted({row for row, _column in self.sheet.positions()})

    @cached_property
    def _texts(self) -> dict[str, list[tuple[int, int]]]:
        places = defaultdict(list)
        for position, cell in self.sheet.values.items():
            if isinstance(cell, str) and position not in self.sheet.formulas:
                places[folded(cell)].append(position)
        return places

    def places(self, label: str) -> list[tuple[int, int]]:
        """Return the cells that hold a label, in any language."""
        return sorted(position for text in folded_spellings(label) for position in self._texts.get(text, ()))

    def column(self, row: int, label: str) -> int:
        """Return the column of a heading in this row, or else column 0, which is empty."""
        return next((column for label_row, column in self.places(label) if label_row == row), 0)

    def labelled(self, label: str, column: int, rows: range) -> list[int]:
        """Return those of these rows that hold a label in this column."""
        return [row for row, label_column in self.places(label) if label_column == column and row in rows]

    def headed(self, *headings: str) -> list[int]:
        """Return the rows that hold all of these headings."""
        return sorted(set.intersection(*({row for row, _column in self.places(label)} for label in headings)))

    def need(self, *headings: str) -> list[int]:
        """Return the rows that hold all of these headings, and refuse a sheet that has none."""
        if rows := self.headed(*headings):
            return rows
        message = _("The sheet {sheet} has lost its row “{label}”.")
        raise BudgetError(message.format(sheet=self.sheet.name or labels.KRAGTEN.name, label=_(headings[0])))

    def between(self, after: int, before: float = float("inf")) -> list[int]:
        """Return the used rows between two rows, both left out."""
        return [row for row in self.used if after < row < before]

    def address(self, row: int, column: int) -> Address:
        """Return a cell's address, with the name of the sheet."""
        return Address(self.sheet.name, row, column)

    def is_formula(self, row: int, column: int) -> bool:
        """Tell whether a cell holds a formula."""
        return (row, column) in self.sheet.formulas

    def raw(self, row: int, column: int) -> float | str | bool | None:
        """Return a cell's value, with a date or an error as text."""
        position = row, column
        value = self.sheet.values.get(position)
        if self.is_formula(*position):
            value = self.calculator.value(self.address(*position))
        if isinstance(value, float) and self.sheet.formats.get(position) == "date" and 1 <= value < 2e6:
            return from_excel(value).isoformat().removesuffix("T00:00:00")
        if isinstance(value, float) and self.is_formula(*position):
            return from_spreadsheet(self.sheet.formulas[position], float(value))
        if isinstance(value, CellError):
            return str(value)
        if isinstance(value, float):
            return with_decimals(float(value), self.sheet.decimals.get(position, 0))
        return value

    def entry(self, row: int, column: int) -> Entry:
        """Return a cell's value as a budget's entry."""
        return entry(self.raw(row, column))

    def typed_entry(self, row: int, column: int) -> Entry:
        """Return a cell's entry, or None if it holds a formula of ours."""
        number = self.entry(row, column)
        return None if self.is_formula(row, column) and not isinstance(number, Computed) else number

    def text(self, row: int, column: int) -> str:
        """Return a cell's value as text, with all the digits of a number."""
        value = self.raw(row, column)
        if value is None:
            return ""
        return exact(value) if isinstance(value, float) else str(value)

    def word(self, row: int, column: int) -> str:
        """Return a cell's text without the spaces round it."""
        return self.text(row, column).strip()

    def flag(self, row: int, column: int) -> bool | None:
        """Return a cell's yes or no, or None if it is empty."""
        word = self.word(row, column).casefold()
        if word and word not in _TRUTH:
            raise BudgetError(located(str(self.address(row, column)), _("It must be true or false.")))
        return _TRUTH.get(word)


class OurWorkbook:
    """What the readers of all formats share."""

    def __init__(self, book: Book) -> None:
        self.sheets = our_sheets(book)
        if not self.sheets:
            raise ForeignWorkbook(
                _("This workbook is not a Kragten budget. Import it, or check it if it is a hand-made sheet.")
            )
        calculator = Calculator(book)
        self.rows = {role: SheetReader(self.sheets.get(role), calculator) for role in labels.ROLES}
        front = self.rows[labels.FRONT]
        self.front = front
        self.warnings: list[WarningMessage] = []
        self.setting_head = front.need(labels.SETTING, labels.CHOICE)[-1]
        self.label_column = front.column(self.setting_head, labels.SETTING)
        self.entry_column = front.column(self.setting_head, labels.CHOICE)
        self.format_cell = front.address(front.need(labels.FORMAT)[-1], self.entry_column)
        number = front.entry(*self.format_cell[1:])
        check_format(number)
        self.format = int(number or 0)

    @property
    def language(self) -> str:
        """The code of the language in which the workbook was written."""
        for code in LANGUAGES:
            with use_language(code):
                if self.front.word(self.setting_head, self.label_column) == _(labels.SETTING):
                    return code
        return "en"

    def is_link(self, row: int, column: int) -> bool:
        """Tell whether a cell of the Kragten sheet takes its figure from a source."""
        text = self.sheets[labels.KRAGTEN].formulas.get((row, column))
        source_sheets = [self.sheets[role].name for role in (labels.SOURCES, labels.DATA) if role in self.sheets]
        return bool(text and any(isinstance(part, Area) and part.sheet in source_sheets for part in parts(parse(text))))

    def note_percentage(self, sheet: SheetReader, row: int, column: int, name: str) -> None:
        """Warn if the uncertainty of the input `name` is formatted as a percentage."""
        if sheet.sheet.is_percent((row, column)):
            message = _(
                "{cell} shows a percentage, but is used as the plain number {number}, not as a part of the value."
            )
            message = message.format(cell=sheet.address(row, column), number=sheet.entry(row, column))
            self.warnings.append(WarningMessage("percent", message, Place("input", name, "u")))


def with_sources(item: Input, sources: list[Source], linked: bool, unfinished: bool) -> Input:
    """Return an input with its sources.

    `linked` says that its value cell takes its figure from a source.
    """
    item = replace(item, value=None if linked else item.value)
    if (
        len(sources) == 1
        and not sources[0].name
        and KINDS[sources[0].kind].is_plain_u
        and sources[0].fields.keys() <= {"u", "dof", "basis", "evaluation"}
    ):
        fields = sources[0].fields
        item = replace(item, basis=str(fields.get("basis", "")), evaluation=str(fields.get("evaluation", "")))
        return replace(item, u=width_entry(fields.get("u")), dof=entry(fields.get("dof")))
    # A number typed over the link to the sources is a changed formula, and is reported as one.
    return replace(item, sources=sources) if unfinished else replace(item, u=None, dof=None, sources=sources)


def check_inputs(inputs: list[Input], unclaimed: Iterable[str], sheet: str) -> None:
    """Refuse too many inputs, and sources that belong to none.

    `unclaimed` are the names on the sheet of sources that no input has.
    """
    for name in unclaimed:
        raise BudgetError(located(sheet, unknown_key(name, [item.name for item in inputs])))
    if len(inputs) > limits.INPUTS:
        raise BudgetError(too_many_inputs(len(inputs)))
