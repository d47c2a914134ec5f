"""The budget table as a Qt model: which rows are shown, which cells are typed in, and the edits that they make."""

from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, Qt

from kragten.basics.language import _
from kragten.basics.numerals import decimal_mark
from kragten.basics.problems import Place, Problem
from kragten.budget import Source, edits, stated_edits
from kragten.sources import KINDS
from kragten.sources.widths import measure, width_text
from kragten.views.budget_table import COLUMNS, Row, budget_table, expanded_text, narrow_headings
from kragten.views.readings import Interpretation, field_reading

from ..document import Document
from ..sheet.sheet_model import VALUE, SheetModel, U
from ..widgets.cells import EDITABLE, READ_ONLY, Index, Role
from ..widgets.choice_list import Listing
from ..widgets.elements import tip
from ..widgets.forms import note_reading

KEYS = COLUMNS[1:]
"""The symbol shares the first column with its description."""
NAME, AMOUNT, UNIT, STATED, DISTRIBUTION, DIVISOR = range(6)
SHARE = len(KEYS) - 1


class TableModel(QAbstractTableModel):
    """The rows of the budget table: each input, its sources and the result."""

    def __init__(self, document: Document, sheet: SheetModel) -> None:
        super().__init__()
        self.document = document
        self.sheet = sheet
        self.by_share = False
        self.folded: set[str] = set()
        self.entering = False
        self.made_sources = False
        """Whether the last entry gave its input sources, whose rows Enter then passes over."""
        self.rows: list[Row] = []
        self.headings = narrow_headings("y")

    def refresh(self) -> bool:
        """Take up the document's figures, and return whether rows came, went or moved."""
        rows = budget_table(self.document.examination, self.document.result, self.by_share)
        rows = [row for row in rows if row.source is None or not self.is_folded(row)]
        old_order = [identity(row) for row in self.rows]
        if self.entering and set(map(identity, rows)) == set(old_order):
            # Were the rows sorted anew under the cursor, the next number would be typed into another row.
            places = {key: place for place, key in enumerate(old_order)}
            rows.sort(key=lambda row: places[identity(row)])
        reshaped = list(map(identity, rows)) != old_order
        if reshaped:
            self.beginResetModel()
        self.rows = rows
        self.headings = narrow_headings(self.document.result or "y")
        if reshaped:
            self.endResetModel()
        return reshaped

    def empty(self) -> None:
        """Drop all rows."""
        if self.rows:
            self.beginResetModel()
            self.rows = []
            self.endResetModel()

    def is_folded(self, row: Row) -> bool:
        """Return whether the sources of a row's input are folded away."""
        return row.input is not None and self.document.budget.inputs[row.input].name in self.folded

    def has_sources(self, row: Row) -> bool:
        """Return whether a row's input has sources."""
        return row.input is not None and bool(self.document.budget.inputs[row.input].sources)

    def source(self, row: Row) -> Source | None:
        """Return the source that a row shows, if it shows one."""
        if row.input is None or row.source is None:
            return None
        return self.document.budget.inputs[row.input].sources[row.source]

    def rowCount(self, parent: Index = QModelIndex()) -> int:  # noqa: B008
        return len(self.rows)

    def columnCount(self, parent: Index = QModelIndex()) -> int:  # noqa: B008
        return len(KEYS)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if role != Role.DisplayRole or orientation != Qt.Orientation.Horizontal:
            return None
        return self.headings[section] + (" ▾" if section == SHARE and self.by_share else "")

    def field(self, row: Row, column: int) -> str:
        """Return the key of the source's field that a cell holds, if it holds one."""
        if not (source := self.source(row)):
            return ""
        if column == STATED:
            return stated_edits.width_key(source)
        return KINDS[source.kind].k_field if column == DIVISOR and "times" not in source.fields else ""

    def entry(self, row: Row, column: int) -> str | None:
        """Return what was typed in a cell, or None for one that is not typed in."""
        if row.input is None or column > DIVISOR:
            return None
        if source := self.source(row):
            return self._source_entry(source, row, column)
        item = self.document.budget.inputs[row.input]
        if column == AMOUNT:
            return width_text(item.value)
        if column == STATED and not item.sources:
            return width_text(item.u)
        return {NAME: item.description, UNIT: item.unit}.get(column)

    def _source_entry(self, source: Source, row: Row, column: int) -> str | None:
        if key := self.field(row, column):
            figure = source.fields.get(key)
            return width_text(figure if isinstance(figure, float | str) else None)
        return source.name if column == NAME else None

    def has_list(self, row: Row, column: int) -> bool:
        """Return whether a cell offers the list of distributions."""
        if column != DISTRIBUTION or row.input is None:
            return False
        source = self.source(row)
        return stated_edits.can_change_distribution(source) if source else not self.has_sources(row)

    def problem(self, row: Row, column: int) -> Problem | None:
        """Return the problem that a cell shows. The name of a folded input shows those of its sources."""
        problems = self.document.examination.problems
        if row.input is None or column > DIVISOR or not problems:
            return None
        name = self.document.budget.inputs[row.input].name
        for problem in problems:
            place = problem.place
            if place.part == "input" and place.name == name and self._column_of(place, row) == column:
                return problem
        return None

    def _column_of(self, place: Place, row: Row) -> int | None:
        """Return the column in which a row shows a problem of its input, if it shows it."""
        if place.source != row.source:
            return NAME if row.source is None and self.is_folded(row) else None
        if row.source is None:
            columns = {"value": AMOUNT, "u": STATED, "unit": UNIT}
        else:
            columns = {self.field(row, column): column for column in (STATED, DIVISOR) if self.field(row, column)}
        return columns.get(place.field, NAME)

    def text(self, row: Row, column: int) -> str:
        """Return what a cell shows."""
        computed = row.cells.get(KEYS[column], "")
        if column in (AMOUNT, STATED, DIVISOR) and (typed := self.entry(row, column)):
            return self._typed_text(row, column, typed, computed)
        if column == DISTRIBUTION and not computed:
            source = self.source(row)
            if source and self.has_list(row, column):
                return _(KINDS[source.kind].title).lower()
        if column == STATED and row.role == "result":
            outcome = self.document.examination.outcome(row.cells["name"])
            if outcome:
                return expanded_text(outcome)
        return computed

    def _typed_text(self, row: Row, column: int, typed: str, computed: str) -> str:
        """A stated expression is shown by what it comes to, and anything else as it was typed."""
        if column != STATED or self.problem(row, column):
            return typed
        if computed and not _is_figure(typed):
            return computed
        source = self.source(row)
        sign = KINDS[source.kind].sign if source else ""
        return f"{sign} {typed}".strip()

    def lacks_u(self, row: Row) -> bool:
        """Return whether a row's input has neither a typed u nor sources."""
        return row.input is not None and not self.has_sources(row) and self.document.budget.inputs[row.input].u is None

    def copy_text(self, at: int, column: int) -> str:
        """Return a cell's text for the clipboard."""
        row = self.rows[at]
        text = self.text(row, column)
        return f"{row.cells.get('name', '')} {text}".strip() if column == NAME else text.replace("−", "-")

    def flags(self, index: Index) -> Qt.ItemFlag:
        typed = index.isValid() and self.takes_entry(self.rows[index.row()], index.column())
        return EDITABLE if typed else READ_ONLY

    def takes_entry(self, row: Row, column: int) -> bool:
        """Return whether a cell can be typed in. An input's u can be, even while it comes from sources."""
        return is_u_cell(row, column) or self.entry(row, column) is not None

    def hint_of(self, at: int, column: int) -> str:
        """Return what an empty u cell takes, and nothing for any other cell."""
        row = self.rows[at]
        if row.input is None or not is_u_cell(row, column):
            return ""
        return self.sheet.hint_of(U, row.input + 1)

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        row = self.rows[index.row()]
        column = index.column()
        if role in (Role.DisplayRole, Role.AccessibleTextRole):
            return self.copy_text(index.row(), column)
        if role == Role.EditRole:
            return self.entry(row, column)
        if role == Role.ToolTipRole:
            problem = self.problem(row, column)
            return tip(problem.message if problem else self.entry(row, column) or self.text(row, column))
        return None

    def echo_of(self, at: int, column: int, text: str) -> Interpretation | Listing | None:
        """Return how an entry would be read in a cell that holds a figure."""
        row = self.rows[at]
        if row.input is None:
            return None
        if row.source is None and column in (AMOUNT, STATED):
            return self.sheet.echo_of(VALUE if column == AMOUNT else U, row.input + 1, text)
        if row.source is None or not (key := self.field(row, column)):
            return None
        after = stated_edits.with_typed_field(self.document.budget, row.input, row.source, key, text, decimal_mark())
        if column == STATED:  # the text may have named another distribution
            key = stated_edits.width_key(after.inputs[row.input].sources[row.source])
        return field_reading(after, row.input, row.source, key)

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        return self.enter(self.rows[index.row()], index.column(), value)

    def enter(self, row: Row, column: int, text: str) -> bool:
        """Enter a text in a cell, and return whether it was taken. The rows keep their order meanwhile."""
        self.entering = True
        self.made_sources = False
        try:
            return self._enter(row, column, text)
        finally:
            self.entering = False

    def _enter(self, row: Row, column: int, text: str) -> bool:
        if row.input is None or not self.takes_entry(row, column):
            return False
        index = row.input
        edit = self.document.edit
        title = self.headings[column]
        if row.source is None and column in (AMOUNT, STATED):
            before = self.document.budget.inputs[index].sources
            self.sheet.setData(self.sheet.index(VALUE if column == AMOUNT else U, index + 1), text)
            self.made_sources = self.document.budget.inputs[index].sources != before
            return True
        if row.source is None:
            return edit(title, lambda budget: edits.with_input(budget, index, **{KEYS[column]: text}))
        position = row.source
        key = self.field(row, column)
        if not key:
            return edit(title, lambda budget: stated_edits.with_source_name(budget, index, position, text))
        done = edit(title, lambda b: stated_edits.with_typed_field(b, index, position, key, text, decimal_mark()))
        read = self.document.budget.inputs[index].sources[position].fields.get(key)
        if done and isinstance(read, float | str):
            note_reading(self.document, text, read)
        return done


def is_u_cell(row: Row, column: int) -> bool:
    """Return whether a cell is where the uncertainty of a whole input is typed."""
    return column == STATED and row.input is not None and row.source is None


def identity(row: Row) -> tuple[str, int | None, int | None]:
    """Return what tells a row from the others, whatever its figures."""
    return row.role, row.input, row.source


def _is_figure(typed: str) -> bool:
    return bool(measure(f"{typed.removesuffix('%')}%", decimal_mark()) or measure(typed, decimal_mark()))
