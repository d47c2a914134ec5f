"""Read a workbook of format 1. Its sources stood in blocks of rows, each field with its key beside it."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

from ...basics import limits
from ...basics.language import N_, _
from ...basics.numerals import Entry, exact
from ...basics.problems import BudgetError, FieldError, located, unknown_key
from ...budget import (
    DETAILS,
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
from ...evaluation.outcomes import Evaluation
from ...evaluation.settings import LABELS
from ...sources import KINDS
from ...sources.fields import Field
from ...sources.widths import shift_point
from ...spreadsheet.syntax import LAST_ROW, Address
from ..layout import labels
from ..layout.labels import says
from .sheet_reader import OurWorkbook, SheetReader, check_inputs, with_sources

_DESCRIPTION = N_("Description")
_DOF = N_("dof")
_KEY = N_("Key")
_FIRST_INPUT = 3
_DOF_COLUMN = 6
_U_COLUMN = 5
_EXPANDED_COLUMN = 8
_NOTE_COLUMN = 3
_KEY_COLUMN = 4
_NUMBER_COLUMN = 5
_LINE_KEY_COLUMN = 6


def _blocks(sheet: SheetReader, key_column: int, starts: tuple[str, ...]) -> Iterator[list[int]]:
    """Yield the rows from each one whose key starts a block to the next."""
    heads = [row for row in sheet.used if sheet.word(row, key_column).startswith(starts)]
    for head, following in zip(heads, [*heads[1:], float("inf")], strict=False):
        yield sheet.between(head - 1, following)


class Format1:
    """The reader of a workbook of format 1."""

    def __init__(self, workbook: OurWorkbook) -> None:
        self.workbook = workbook
        self.rows = workbook.rows
        self.front = workbook.front
        self.input_head = self.front.need(labels.INPUT, _DESCRIPTION, labels.VALUE, labels.UNIT, _DOF)[0]
        self.result_head = self.front.need(labels.RESULT, _DESCRIPTION, labels.VALUE, labels.UNIT, _DOF)[-1]
        self.setting_head = workbook.setting_head
        self.unfinished = bool(self._labelled(labels.UNFINISHED, self.front.between(0, self.input_head)))
        if workbook.label_column != 1 or workbook.entry_column != 2:
            raise BudgetError(
                _("A column was put into the sheet {sheet}; take it out.").format(sheet=self.front.sheet.name)
            )

    def _labelled(self, label: str, rows: list[int]) -> list[int]:
        return [row for row in rows if says(self.front.sheet.values.get((row, 1)), label)]

    def _entry_rows(self) -> tuple[int, int]:
        """Return the row of the values and that of their uncertainties, on the Kragten sheet."""
        grid = self.rows[labels.KRAGTEN]
        values, widths = (
            next(iter(grid.labelled(label, 2, range(1, LAST_ROW))), 0) or grid.need(label)[0]
            for label in (labels.VALUE, labels.UNCERTAINTY)
        )
        return values, widths

    def figures(self, evaluation: Evaluation) -> Iterator[tuple[Address, float]]:
        """Yield the cells that the working of sources and results leads to, with what each should give."""
        grid = self.rows[labels.KRAGTEN]
        (values, widths) = self._entry_rows()
        for column, item in enumerate(evaluation.inputs.values(), _FIRST_INPUT):
            yield grid.address(values, column), item.value
            yield grid.address(widths, column), item.u
        for row in self.front.between(self.result_head, self.setting_head):
            if result := evaluation.results.get(self.front.word(row, 1)):
                for column, figure in ((3, result.value), (_U_COLUMN, result.u), (_EXPANDED_COLUMN, result.U)):
                    yield self.front.address(row, column), figure

    def budget(self) -> Budget:
        """Return the budget that the visible cells state."""
        top = self.front.between(0, self.input_head)
        bottom = self.front.between(self.setting_head)
        texts = {
            key: "\n".join(self.front.text(row, 2) for row in self._labelled(label, top))
            for key, label in (DETAILS | {"model": labels.MODEL}).items()
        }
        settings = LABELS | {"method": labels.OLDER_METHOD}
        rows = {key: labelled[0] for key, label in settings.items() if (labelled := self._labelled(label, bottom))}
        chosen = defaultdict(lambda: None, {key: self.front.entry(row, 2) for key, row in rows.items()})
        return Budget(
            inputs=self._read_inputs(),
            results=self._read_results(),
            method=str(chosen["method"] or ""),
            correlations=list(self._read_correlations()),
            lines=list(self._read_lines()),
            # The sheet's formula for k takes p when both are filled in.
            coverage=Coverage(chosen["k"] if chosen["p"] is None or self.unfinished else None, chosen["p"]),
            report=Report(chosen["digits"], str(chosen["rounding"] or "")),
            monte_carlo=MonteCarlo(chosen["trials"], chosen["seed"]) if "seed" in rows else None,
            working_range=None,
            approval=None,
            **texts,
        )

    def _read_inputs(self) -> list[Input]:
        grid = self.rows[labels.KRAGTEN]
        front = self.front
        values, widths = self._entry_rows()
        head = max((row for row in grid.between(0, values) if grid.word(row, _FIRST_INPUT)), default=1)
        described: dict[str, list[int]] = defaultdict(list)
        for row in front.between(self.input_head, self.result_head):
            described[front.word(row, 1)].append(row)
        headings = {c: cell for (r, c), cell in front.sheet.values.items() if r == self.input_head}
        origin = next((column for column, cell in headings.items() if says(cell, labels.ORIGIN)), 0)
        all_sources = self._read_sources()
        inputs: list[Input] = []
        while name := grid.word(head, column := _FIRST_INPUT + len(inputs)):
            row = described[name].pop(0) if described[name] else 0
            item = Input(
                name, grid.entry(values, column), grid.entry(widths, column), front.text(row, 4), front.text(row, 2)
            )
            item = replace(
                item,
                cell=front.text(row, origin),
                dof=None if front.is_formula(row, _DOF_COLUMN) else front.entry(row, _DOF_COLUMN),
            )
            if sources := all_sources.pop(name, None):
                item = with_sources(item, sources, self.workbook.is_link(values, column), self.unfinished)
            elif not grid.sheet.is_percent((values, column)):
                self.workbook.note_percentage(grid, widths, column, name)
            inputs.append(item)
        check_inputs(inputs, all_sources, self.rows[labels.SOURCES].sheet.name)
        return inputs

    def _read_sources(self) -> dict[str, list[Source]]:
        sheet = self.rows[labels.SOURCES]
        data = self._read_data()
        sources: dict[str, list[Source]] = defaultdict(list)
        for head, *rows in _blocks(sheet, _KEY_COLUMN, ("kind",)):
            kind = sheet.word(head, _KEY_COLUMN).partition("=")[2].strip()
            row = head
            try:
                declared = {field.key: field for field in KINDS[Source("", kind).kind].fields}
                fields: dict[str, object] = {}
                for key, columns in data.pop(sheet.entry(head, _NUMBER_COLUMN), {}).items():
                    whole = key in declared and declared[key].form == "series"
                    fields[key] = columns[0] if whole else list(zip(*columns, strict=True))
                for row in rows:
                    if key := sheet.word(row, _KEY_COLUMN):
                        fields[key] = self._read_field(sheet, row, declared.get(key))
                sources[sheet.word(head, 1)].append(Source(sheet.word(head, 2), kind, **fields))
            except FieldError as error:
                raise BudgetError(
                    located(str(sheet.address(row if error.field != "kind" else head, _KEY_COLUMN)), error)
                ) from None
        return sources

    @staticmethod
    def _read_field(sheet: SheetReader, row: int, field: Field | None) -> object:
        if field and field.form == "flag":
            return sheet.flag(row, 2)
        if field and field.form in ("text", "choice"):
            return sheet.text(row, 2)
        value = sheet.raw(row, 2)
        note = sheet.word(row, _NOTE_COLUMN)
        if not field or field.form != "width":
            return value
        if note.startswith("=") and sheet.is_formula(row, 2):
            return note[1:].strip()
        if isinstance(value, float) and sheet.sheet.is_percent((row, 2)):
            return f"{exact(shift_point(value, 2))}%"
        return f"{exact(value)} {note}" if isinstance(value, float) and note[:1] not in ("", "[", "=") else value

    def _read_data(self) -> dict[Entry, dict[str, list[list[object]]]]:
        """Return the columns of raw data, by the number of their source and the key of their field."""
        sheet = self.rows[labels.DATA]
        data: dict[Entry, dict[str, list[list[object]]]] = defaultdict(lambda: defaultdict(list))
        if not sheet.used:
            return data
        numbers = sheet.need(labels.SOURCE_NUMBER)[0]
        keys = sheet.need(_KEY)[0]
        depth: dict[int, int] = {}
        for row, column in sheet.sheet.positions():
            depth[column] = row
        owners = {c: (sheet.entry(numbers, c), key) for c in sorted(depth) if c > 1 and (key := sheet.word(keys, c))}
        bottoms: dict[object, int] = defaultdict(int)
        for column, owner in owners.items():
            bottoms[owner] = max(bottoms[owner], depth[column])
        if sum(bottoms[owner] for owner in owners.values()) > 4 * limits.WORKBOOK_CELLS:
            raise BudgetError(
                located(
                    sheet.sheet.name,
                    _("Its columns are longer than the limit of {limit}.").format(limit=limits.READINGS),
                )
            )
        for column, (number, key) in owners.items():
            data[number][key].append([sheet.raw(row, column) for row in range(keys + 1, bottoms[number, key] + 1)])
        return data

    def _read_lines(self) -> Iterator[Line]:
        sheet = self.rows[labels.LINES]
        for head, *rows in _blocks(sheet, _LINE_KEY_COLUMN, ("line",)):
            keyed = {key: row for row in rows if (key := sheet.word(row, _LINE_KEY_COLUMN))}
            points = [row for row in rows if row > keyed.get("points", rows[-1])]
            x = [sheet.raw(row, 1) for row in points]
            y = [sheet.raw(row, 2) for row in points]
            weights = () if "weights" in keyed else self._typed_weights(sheet, points)
            rule = sheet.word(keyed.get("weights", 0), 2)
            through_origin = bool(sheet.flag(keyed.get("through_origin", 0), 2))
            try:
                yield Line(sheet.text(head, 2), x, y, through_origin, rule or weights)  # type: ignore[arg-type]
            except FieldError as error:
                raise BudgetError(located(str(sheet.address(head, 2)), error)) from None

    @staticmethod
    def _typed_weights(sheet: SheetReader, rows: list[int]) -> tuple[object, ...]:
        """Return the weights that someone typed. Our formulas in that column stand for a rule, or for no weights."""
        if any(not sheet.is_formula(row, 3) and sheet.raw(row, 3) is not None for row in rows):
            return tuple(sheet.raw(row, 3) for row in rows)
        return ()

    def _read_correlations(self) -> Iterator[Correlation]:
        sheet = self.rows[labels.CORRELATIONS]
        for row in sheet.between(sheet.need(labels.INPUT, "r")[0]) if sheet.used else ():
            if sheet.word(row, 2) and not says(sheet.word(row, 4), labels.SHARED):
                yield Correlation((sheet.word(row, 1), sheet.word(row, 2)), sheet.entry(row, 3))

    def _read_results(self) -> list[Result]:
        front = self.front
        sheet = self.rows[labels.CONFORMITY]
        rows = [row for row in front.between(self.result_head, self.setting_head) if self._is_result(row)]
        results = [Result(front.word(row, 1), front.text(row, 4), front.text(row, 2)) for row in rows]
        names = [result.name for result in results]
        for head, *block in _blocks(sheet, _KEY_COLUMN, ("decision", "natural_limit")):
            name = sheet.word(head, 2)
            if name not in names:
                raise BudgetError(located(str(sheet.address(head, 2)), unknown_key(name, names)))
            index = names.index(name)
            results[index] = self._with_limits(results[index], head, block)
        # A formula for a name says that the budget names no result, and takes its last line.
        if len(rows) == 1 and front.is_formula(rows[0], 1) and results[0] == Result(names[0]):
            return []
        return results

    def _is_result(self, row: int) -> bool:
        """Tell a result from a reviewer's note in column A, which has no figure beside it."""
        return bool(self.front.word(row, 1)) and (self.unfinished or self.front.raw(row, 3) is not None)

    def _with_limits(self, result: Result, head: int, rows: list[int]) -> Result:
        """Return a result with the decision rule or the natural limit that a block states."""
        sheet = self.rows[labels.CONFORMITY]
        entries = {key: sheet.entry(row, 2) for row in rows if (key := sheet.word(row, _KEY_COLUMN))}
        lower = entries.get("lower")
        upper = entries.get("upper")
        if sheet.word(head, _KEY_COLUMN) != "decision":
            return replace(result, natural_limit=NaturalLimit(lower, upper))
        rule = str(entries.get("rule") or "")
        return replace(result, decision=Decision(rule, lower, upper, entries.get("r"), entries.get("risk")))
