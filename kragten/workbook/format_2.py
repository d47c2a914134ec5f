"""Read a workbook of format 2 from its visible cells."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import count, takewhile

from ..basics import limits
from ..basics.language import _, spellings
from ..basics.numerals import Entry, exact
from ..basics.problems import BudgetError, FieldError, located, unknown_key
from ..budget import (
    DETAILS,
    METHODS,
    ROUNDINGS,
    RULES,
    Budget,
    Correlation,
    Coverage,
    Decision,
    Input,
    Line,
    MonteCarlo,
    NaturalLimit,
    Report,
    Result,
    Source,
)
from ..evaluation.examine import too_many_inputs
from ..evaluation.settings import LABELS
from ..reporting import conformity
from ..sources import KINDS
from ..sources.calibration.fit import AXES
from ..sources.fields import Field
from ..sources.kind import COMMON, Kind
from ..spreadsheet.syntax import LAST_ROW
from . import labels
from .labels import Role, key_of, says
from .sheet_reader import OurWorkbook, SheetReader, with_sources
from .sources import Room, fields_in_row


class _Block:
    """Labelled figures on the left, and numbered rows of data on the right, under one row of headings."""

    def __init__(self, sheet: SheetReader, head: int, end: int) -> None:
        self.sheet, self.head, self.rows = sheet, head, range(head + 1, end)
        self.label, self.entry, self.remark, self.number = (
            sheet.column(head, label) for label in (labels.FIGURE, labels.VALUE, labels.REMARK, labels.NUMBER)
        )

    def row(self, label: str) -> int:
        """Row 0 is empty."""
        return next(iter(self.sheet.labelled(label, self.label, self.rows)), 0)

    def figure(self, label: str) -> Entry:
        return self.sheet.entry(self.row(label), self.entry)

    def word(self, label: str) -> str:
        return self.sheet.word(self.row(label), self.entry)

    def columns(self, field: Field) -> list[int]:
        if field.form == "series" or field.columns:
            return [self.sheet.column(self.head, label) for label in field.columns or [field.label]]
        headings = ({text.format(number=n) for text in spellings(labels.REPLICATE)} for n in count(1))
        return list(takewhile(bool, (max(self.sheet.column(self.head, text) for text in own) for own in headings)))

    def data_rows(self, columns: list[int]) -> list[int]:
        """Those that we numbered, and any that a reviewer put in among them with a figure."""
        sheet, rows = self.sheet, self.sheet.between(self.head, self.rows.stop) if self.number else []
        last = max((row for row in rows if isinstance(sheet.raw(row, self.number), float)), default=0)
        rows = [row for row in rows if row <= last]
        if len(rows) * len(columns) > 4 * limits.WORKBOOK_CELLS:
            message = _("Its columns are longer than the limit of {limit}.").format(limit=limits.READINGS)
            raise BudgetError(located(sheet.sheet.name, message))
        return [row for row in rows if any(isinstance(sheet.raw(row, c), float) for c in (self.number, *columns))]


def _value(sheet: SheetReader, row: int, column: int, unit_column: int, field: Field) -> object:
    """A field's entry. Beside it stands a width's unit or expression, or the word that marks a default."""
    value, remark = sheet.raw(row, column), sheet.word(row, unit_column)
    if field.form == "flag":
        value = sheet.flag(row, column)
    elif field.form in ("text", "choice"):
        value = key_of(sheet.text(row, column), dict(field.choices))
    elif field.form == "width" and remark and not sheet.is_formula(row, unit_column):
        if remark.startswith("="):
            return remark[1:].strip() if sheet.is_formula(row, column) else value
        if isinstance(value, float):
            return f"{exact(value)}%" if says(remark, labels.OF_THE_VALUE) else f"{exact(value)} {remark}"
    unstated = any(remark.casefold().rstrip(")").endswith(word) for word in spellings(labels.DEFAULT))
    return None if unstated and value == field.default else value


class Format2:
    def __init__(self, workbook: OurWorkbook) -> None:
        self.workbook, self.rows, self.front = workbook, workbook.rows, workbook.front
        self.room: Room = {}
        self.head = self.front.need(labels.QUANTITY, labels.DESCRIPTION, labels.VALUE, labels.UNIT)[0]
        self.names, self.descriptions, self.units, self.dof, self.marks, self.origins = (
            self.front.column(self.head, label)
            for label in (
                labels.QUANTITY,
                labels.DESCRIPTION,
                labels.UNIT,
                labels.DOF,
                labels.DISTRIBUTION,
                labels.ORIGIN,
            )
        )
        self.unfinished = bool(self.front.labelled(labels.UNFINISHED, self.names, range(self.head)))
        self.table = [
            row for row in self.front.between(self.head, workbook.setting_head) if self.front.word(row, self.names)
        ]

    def _blocks(self, role: Role) -> Iterator[_Block]:
        heads = self.rows[role].headed(labels.FIGURE, labels.VALUE, labels.REMARK)
        return (_Block(self.rows[role], head, end) for head, end in zip(heads, [*heads[1:], LAST_ROW], strict=False))

    def _detail(self, label: str) -> str:
        """The details stand in two columns, over the first and the middle of the budget table."""
        front, above = self.front, range(self.head)
        sides = (self.names, self.descriptions), (self.marks, front.column(self.head, labels.DIVISOR))
        return "\n".join(front.text(row, right) for left, right in sides for row in front.labelled(label, left, above))

    def budget(self) -> Budget:
        workbook, below = self.workbook, range(self.workbook.setting_head, LAST_ROW)
        rows = {key: self.front.labelled(label, workbook.label_column, below) for key, label in LABELS.items()}
        chosen = {key: self.front.entry(next(iter(own), 0), workbook.entry_column) for key, own in rows.items()}
        return Budget(
            inputs=self._inputs(),
            results=self._results(),
            method=key_of(str(chosen["method"] or ""), METHODS),
            correlations=list(self._correlations()),
            lines=[self._line(block) for block in self._blocks(labels.LINES)],
            # The sheet's formula for k takes p when both are filled in.
            coverage=Coverage(chosen["k"] if chosen["p"] is None or self.unfinished else None, chosen["p"]),
            report=Report(chosen["digits"], key_of(str(chosen["rounding"] or ""), ROUNDINGS)),
            monte_carlo=MonteCarlo(chosen["trials"], chosen["seed"]) if rows["seed"] else None,
            **{key: self._detail(label) for key, label in (DETAILS | {"model": labels.MODEL}).items()},
        )

    def _is_result(self, row: int) -> bool:
        return says(self.front.word(row, self.marks), labels.RESULT)

    def _inputs(self) -> list[Input]:
        grid, front = self.rows[labels.KRAGTEN], self.front
        head = next(iter(grid.headed(labels.KRAGTEN.heading)), 1)
        values, widths = (next((r for r in grid.need(x) if r > head), 0) for x in (labels.VALUE, labels.UNCERTAINTY))
        first, described, all_sources = grid.column(values, labels.VALUE), defaultdict(list), self._sources()
        for row in (row for row in self.table if not self._is_result(row)):
            described[front.word(row, self.names)].append(row)
        inputs = []
        for column in sorted(column for row, column in grid.sheet.positions() if row == head and column > first):
            if not described[name := grid.word(head, column)]:
                continue
            row = described[name].pop(0)
            item = Input(
                name,
                grid.entry(values, column),
                grid.entry(widths, column),
                front.text(row, self.units),
                front.text(row, self.descriptions),
                None if front.is_formula(row, self.dof) else front.entry(row, self.dof),
                cell=front.text(row, self.origins),
            )
            if own := all_sources.pop(name, None):
                item = with_sources(item, own, self.workbook.is_link(values, column), self.unfinished)
            elif not grid.sheet.is_percent((values, column)):
                self.workbook.note_percentage(grid, widths, column, name)
            inputs.append(item)
        if all_sources:
            where = self.rows[labels.SOURCES].sheet.name
            raise BudgetError(located(where, unknown_key(next(iter(all_sources)), [item.name for item in inputs])))
        if len(inputs) > limits.INPUTS:
            raise BudgetError(too_many_inputs(len(inputs)))
        return inputs

    def _sources(self) -> dict[str, list[Source]]:
        sheet, found = self.rows[labels.SOURCES], defaultdict[str, list[Source]](list)
        if not sheet.used:
            return found
        head = sheet.need(labels.NUMBER, labels.INPUT, labels.SOURCE, labels.KIND)[0]
        number, owner, name, title = (
            sheet.column(head, label) for label in (labels.NUMBER, labels.INPUT, labels.SOURCE, labels.KIND)
        )
        blocks = {block.figure(labels.SOURCE_NUMBER): block for block in self._blocks(labels.DATA)}
        titles = {key: kind.title for key, kind in KINDS.items()}
        for row in (row for row in sheet.between(head) if sheet.word(row, owner) and sheet.word(row, title)):
            try:
                if (key := key_of(sheet.word(row, title), titles)) not in KINDS:
                    raise FieldError("kind", unknown_key(key, map(_, titles.values())))
                fields = self._in_row(KINDS[key], head, row, sheet.word(row, owner))
                if block := blocks.get(sheet.entry(row, number)):
                    fields |= self._in_block(KINDS[key], block)
                found[sheet.word(row, owner)].append(Source(sheet.text(row, name), key, **fields))
            except FieldError as error:
                raise BudgetError(located(str(sheet.address(row, title)), error)) from None
        return found

    def _in_row(self, kind: Kind, head: int, row: int, owner: str) -> dict[str, object]:
        sheet = self.rows[labels.SOURCES]
        fields: dict[str, object] = {field.key: sheet.raw(row, sheet.column(head, field.label)) for field in COMMON}
        pairs = (labels.STATED, labels.UNIT), (labels.PARAMETER_VALUE, labels.PARAMETER)
        for field, pair in zip(fields_in_row(kind), pairs, strict=False):
            column, beside = (sheet.column(head, label) for label in pair)
            fields[field.key] = _value(sheet, row, column, beside, field)
            if field.form == "width":
                self.workbook.note_percentage(sheet, row, column, owner)
        return fields

    def _in_block(self, kind: Kind, block: _Block) -> dict[str, object]:
        sheet, fields = block.sheet, dict[str, object]()
        tables = {field: block.columns(field) for field in kind.own_fields if field.is_data}
        rows = block.data_rows([column for columns in tables.values() for column in columns])
        self.room[block.figure(labels.SOURCE_NUMBER)] = len(rows), max(map(len, tables.values()), default=0)
        for field in kind.own_fields:
            if field.is_data:
                cells = [[sheet.raw(row, column) for column in tables[field]] for row in rows]
                fields[field.key] = [own[0] for own in cells] if field.form == "series" else cells
            elif row := block.row(field.label):
                fields[field.key] = _value(sheet, row, block.entry, block.remark, field)
        return fields

    @staticmethod
    def _line(block: _Block) -> Line:
        sheet = block.sheet
        columns = [sheet.column(block.head, label) for label in ("x", "y", labels.WEIGHT)]
        rows = block.data_rows(columns[:2])
        x, y, weights = ([sheet.raw(row, column) for row in rows] for column in columns)
        # Our own formulas in the column of weights stand for a rule, or for no weights.
        typed = any(
            weight is not None and not sheet.is_formula(row, columns[2])
            for row, weight in zip(rows, weights, strict=True)
        )
        origin = bool(sheet.flag(block.row(labels.THROUGH_ORIGIN), block.entry))
        axes = {key: block.word(label) for key, label in AXES.items()}
        try:
            return Line(block.word(labels.NAME), x, y, origin, block.word(labels.WEIGHTS) or weights * typed, **axes)  # type: ignore[arg-type]
        except FieldError as error:
            raise BudgetError(located(str(sheet.address(block.head, block.label)), error)) from None

    def _correlations(self) -> Iterator[Correlation]:
        sheet = self.rows[labels.CORRELATIONS]
        if not sheet.used:
            return
        head = sheet.need(labels.FIRST_INPUT, labels.SECOND_INPUT)[0]
        one, other, r, remark = (
            sheet.column(head, label) for label in (labels.FIRST_INPUT, labels.SECOND_INPUT, "r", labels.REMARK)
        )
        for row in sheet.between(head):
            if sheet.word(row, one) and sheet.word(row, other) and not says(sheet.word(row, remark), labels.SHARED):
                yield Correlation((sheet.word(row, one), sheet.word(row, other)), sheet.entry(row, r))

    def _results(self) -> list[Result]:
        front, rows = self.front, [row for row in self.table if self._is_result(row)]
        results = [
            Result(front.word(row, self.names), front.text(row, self.units), front.text(row, self.descriptions))
            for row in rows
        ]
        names = [result.name for result in results]
        for block in self._blocks(labels.CONFORMITY):
            if (name := block.word(labels.RESULT)) not in names:
                raise BudgetError(located(str(block.sheet.address(block.head, block.label)), unknown_key(name, names)))
            limit = NaturalLimit(*map(block.figure, labels.NATURAL_LIMITS.values()))
            at = names.index(name)
            results[at] = replace(results[at], decision=self._decision(block), natural_limit=limit)
        # A formula for a name says that the budget names no result, and takes its last line.
        implied = len(rows) == 1 and front.is_formula(rows[0], self.names) and results[0] == Result(names[0])
        return [] if implied else results

    def _decision(self, block: _Block) -> Decision | None:
        if not block.row(conformity.LABELS["rule"]):
            return None
        rule = key_of(block.word(conformity.LABELS["rule"]), RULES)
        figures = {key: block.figure(label) for key, label in conformity.LABELS.items() if key != "rule"}
        # The sheet keeps a cell for each rule's figure, so that the rule can be changed there.
        idle = [] if self.unfinished else [key for key, owner in conformity.OWNERS.items() if owner != rule]
        return Decision(rule, **figures | dict.fromkeys(idle))
