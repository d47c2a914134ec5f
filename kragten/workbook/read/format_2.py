"""Read a workbook of format 2 from its visible cells."""

from collections import defaultdict
from collections.abc import Iterator

from ...basics.language import _
from ...basics.problems import BudgetError, FieldError, WarningMessage, located, unknown_key
from ...budget import (
    DETAILS,
    METHODS,
    ROUNDINGS,
    Budget,
    Correlation,
    Coverage,
    Input,
    MonteCarlo,
    Report,
    Result,
    Source,
)
from ...evaluation.settings import LABELS
from ...sources import KINDS
from ...sources.kind import COMMON, Kind
from ...spreadsheet.syntax import LAST_ROW
from ..layout import labels
from ..layout.labels import key_of, says
from ..layout.pages import Room
from ..sheets.sources import fields_in_row
from .approval import read_approval
from .blocks import FigureBlock, blocks_in, field_value
from .lines import read_line
from .results import with_settings
from .sheet_reader import OurWorkbook, check_inputs, with_sources
from .stray_figures import warn_of_stray_figures
from .verification import with_verification
from .working_range import read_range


def _kind_titled(title: str) -> str:
    """Return the key of the kind of source that has this title, in any language."""
    titles = {key: kind.title for key, kind in KINDS.items()}
    key = key_of(title, titles)
    if key not in KINDS:
        raise FieldError("kind", unknown_key(key, map(_, titles.values())))
    return key


def _find_result(block: FigureBlock, names: list[str]) -> int:
    """Return the position of the result that a block is about."""
    name = block.word(labels.RESULT)
    if name not in names:
        raise BudgetError(located(str(block.sheet.address(block.head, block.label)), unknown_key(name, names)))
    return names.index(name)


class Format2:
    """The reader of a workbook of format 2 or later."""

    def __init__(self, workbook: OurWorkbook) -> None:
        front = workbook.front
        self.workbook = workbook
        self.rows = workbook.rows
        self.front = front
        self.blocks = {
            role: list(blocks_in(self.rows[role])) for role in (labels.DATA, labels.LINES, labels.VERIFICATION)
        }
        """The blocks that may hold lists."""
        self.head = front.need(labels.QUANTITY, labels.DESCRIPTION, labels.VALUE, labels.UNIT)[0]
        # The columns of the budget table.
        self.names = front.column(self.head, labels.QUANTITY)
        self.descriptions = front.column(self.head, labels.DESCRIPTION)
        self.units = front.column(self.head, labels.UNIT)
        self.dof = front.column(self.head, labels.DOF)
        self.marks = front.column(self.head, labels.DISTRIBUTION)
        self.origins = front.column(self.head, labels.ORIGIN)
        self.unfinished = bool(front.labelled(labels.UNFINISHED, self.names, range(self.head)))
        self.table = [row for row in front.between(self.head, workbook.setting_head) if front.word(row, self.names)]

    def _read_detail(self, label: str) -> str:
        """Return the text of a detail, such as the title.

        The details stand in two columns, over the first and the middle of the budget table.
        """
        front = self.front
        above = range(self.head)
        sides = (self.names, self.descriptions), (self.marks, front.column(self.head, labels.DIVISOR))
        return "\n".join(front.text(row, right) for left, right in sides for row in front.labelled(label, left, above))

    def budget(self) -> Budget:
        """Return the budget that the visible cells state."""
        workbook = self.workbook
        below = range(self.workbook.setting_head, LAST_ROW)
        rows = {key: self.front.labelled(label, workbook.label_column, below) for key, label in LABELS.items()}
        rows["method"] += self.front.labelled(labels.OLDER_METHOD, workbook.label_column, below)
        chosen = {
            key: self.front.entry(next(iter(labelled), 0), workbook.entry_column) for key, labelled in rows.items()
        }
        return Budget(
            inputs=self._read_inputs(),
            results=self._read_results(),
            method=key_of(str(chosen["method"] or ""), METHODS),
            correlations=list(self._read_correlations()),
            lines=[read_line(block, self.unfinished) for block in self.blocks[labels.LINES]],
            # The sheet's formula for k takes p when both are filled in.
            coverage=Coverage(chosen["k"] if chosen["p"] is None or self.unfinished else None, chosen["p"]),
            report=Report(chosen["digits"], key_of(str(chosen["rounding"] or ""), ROUNDINGS)),
            monte_carlo=MonteCarlo(chosen["trials"], chosen["seed"]) if rows["seed"] else None,
            approval=read_approval(self.front),
            working_range=read_range(self.rows[labels.RANGE]),
            **{key: self._read_detail(label) for key, label in (DETAILS | {"model": labels.MODEL}).items()},
        )

    def measure_lists(self) -> Room:
        """Return the shape of each list that `budget` read."""
        return {
            (role, place): block.measure_list()
            for role, blocks in self.blocks.items()
            for place, block in enumerate(blocks)
            if block.counted
        }

    def list_stray_figures(self) -> list[WarningMessage]:
        """Return the warnings of figures outside the lists that `budget` read."""
        return [warning for blocks in self.blocks.values() for warning in warn_of_stray_figures(blocks)]

    def _is_result(self, row: int) -> bool:
        return says(self.front.word(row, self.marks), labels.RESULT)

    def _input_rows(self) -> dict[str, list[int]]:
        """Return the rows of the budget table that describe inputs, by name."""
        rows = defaultdict(list)
        for row in self.table:
            if not self._is_result(row):
                rows[self.front.word(row, self.names)].append(row)
        return rows

    def _grid_row(self, label: str, head: int) -> int:
        """Return the first row with this label below the heading of the Kragten sheet."""
        return next((row for row in self.rows[labels.KRAGTEN].need(label) if row > head), 0)

    def _read_inputs(self) -> list[Input]:
        grid = self.rows[labels.KRAGTEN]
        head = next(iter(grid.headed(labels.KRAGTEN.heading)), 1)
        value_row = self._grid_row(labels.VALUE, head)
        u_row = self._grid_row(labels.UNCERTAINTY, head)
        label_column = grid.column(value_row, labels.VALUE)
        all_sources = self._read_sources()
        described = self._input_rows()
        inputs = []
        for column in sorted(column for row, column in grid.sheet.positions() if row == head and column > label_column):
            name = grid.word(head, column)
            if not described.get(name):
                continue
            row = described[name].pop(0)
            item = Input(
                name,
                grid.entry(value_row, column),
                grid.entry(u_row, column),
                self.front.text(row, self.units),
                self.front.text(row, self.descriptions),
                self.front.typed_entry(row, self.dof),
                cell=self.front.text(row, self.origins),
            )
            if sources := all_sources.pop(name, None):
                item = with_sources(item, sources, self.workbook.is_link(value_row, column), self.unfinished)
            elif not grid.sheet.is_percent((value_row, column)):
                self.workbook.note_percentage(grid, u_row, column, name)
            inputs.append(item)
        check_inputs(inputs, all_sources, self.rows[labels.SOURCES].sheet.name)
        return inputs

    def _read_sources(self) -> dict[str, list[Source]]:
        """Return the sources by the name of their input."""
        sheet = self.rows[labels.SOURCES]
        sources: dict[str, list[Source]] = defaultdict(list)
        if not sheet.used:
            return sources
        head = sheet.need(labels.NUMBER, labels.INPUT, labels.SOURCE, labels.KIND)[0]
        number_column = sheet.column(head, labels.NUMBER)
        input_column = sheet.column(head, labels.INPUT)
        name_column = sheet.column(head, labels.SOURCE)
        kind_column = sheet.column(head, labels.KIND)
        blocks = {block.figure(labels.SOURCE_NUMBER): block for block in self.blocks[labels.DATA]}
        for row in sheet.between(head):
            owner = sheet.word(row, input_column)
            if not owner or not sheet.word(row, kind_column):
                continue
            try:
                key = _kind_titled(sheet.word(row, kind_column))
                fields = self._read_row_fields(KINDS[key], head, row, owner)
                if block := blocks.get(sheet.entry(row, number_column)):
                    fields |= self._read_block_fields(KINDS[key], block)
                sources[owner].append(Source(sheet.text(row, name_column), key, **fields))
            except FieldError as error:
                raise BudgetError(located(str(sheet.address(row, kind_column)), error)) from None
        return sources

    def _read_row_fields(self, kind: Kind, head: int, row: int, owner: str) -> dict[str, object]:
        sheet = self.rows[labels.SOURCES]
        fields = {field.key: field_value(sheet, row, sheet.column(head, field.label), 0, field) for field in COMMON}
        pairs = (labels.STATED, labels.UNIT), (labels.PARAMETER_VALUE, labels.PARAMETER)
        for field, pair in zip(fields_in_row(kind), pairs, strict=False):
            column, beside = (sheet.column(head, label) for label in pair)
            fields[field.key] = field_value(sheet, row, column, beside, field)
            if field.form == "width":
                self.workbook.note_percentage(sheet, row, column, owner)
        return fields

    def _read_block_fields(self, kind: Kind, block: FigureBlock) -> dict[str, object]:
        sheet = block.sheet
        fields = dict[str, object]()
        tables = {field: block.columns(field) for field in kind.specific_fields if field.is_data}
        rows = block.read_list([column for columns in tables.values() for column in columns])
        block.table_width = max(map(len, tables.values()), default=0)
        for field in kind.specific_fields:
            if field.is_data and (any(tables[field]) or not field.or_one):
                cells = [[sheet.raw(row, column) for column in tables[field]] for row in rows]
                fields[field.key] = [line[0] for line in cells] if field.form == "series" else cells
            elif row := block.row(field.label):
                fields[field.key] = field_value(sheet, row, block.entry, block.remark, field)
        return fields

    def _read_correlations(self) -> Iterator[Correlation]:
        sheet = self.rows[labels.CORRELATIONS]
        if not sheet.used:
            return
        head = sheet.need(labels.FIRST_INPUT, labels.SECOND_INPUT)[0]
        one, other, r, note = (
            sheet.column(head, label) for label in (labels.FIRST_INPUT, labels.SECOND_INPUT, "r", labels.REMARK)
        )
        for row in sheet.between(head):
            if sheet.word(row, one) and sheet.word(row, other) and not says(sheet.word(row, note), labels.SHARED):
                yield Correlation((sheet.word(row, one), sheet.word(row, other)), sheet.entry(row, r))

    def _read_results(self) -> list[Result]:
        front = self.front
        rows = [row for row in self.table if self._is_result(row)]
        results = [
            Result(front.word(row, self.names), front.text(row, self.units), front.text(row, self.descriptions))
            for row in rows
        ]
        names = [result.name for result in results]
        for block in blocks_in(self.rows[labels.CONFORMITY]):
            at = _find_result(block, names)
            results[at] = with_settings(results[at], block, self.unfinished)
        for block in self.blocks[labels.VERIFICATION]:
            at = _find_result(block, names)
            results[at] = with_verification(results[at], block)
        # A formula for a name says that the budget names no result, and takes its last line.
        implied = len(rows) == 1 and front.is_formula(rows[0], self.names) and results[0] == Result(names[0])
        return [] if implied else results
