"""Read a budget from a workbook's visible cells, found by their labels wherever rows were put in."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

from openpyxl.utils.datetime import from_excel

from ..basics import limits
from ..basics.language import LANGUAGES, _, speaking
from ..basics.numerals import Entry, entry, exact
from ..basics.problems import BudgetError, FieldError, ForeignWorkbook, Notice, Place, located, unknown_key
from ..budget import (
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
from ..budget.file_format import check_format
from ..evaluation.examine import too_many_inputs
from ..evaluation.settings import LABELS
from ..sources import KINDS
from ..sources.fields import Field
from ..sources.widths import shift_point
from ..spreadsheet.book import Book, Sheet
from ..spreadsheet.calculator import Calculator
from ..spreadsheet.syntax import Address, Area, parse, parts
from ..spreadsheet.values import CellError
from . import decisions, labels, lines, sources
from .front import DOF_COLUMN
from .grid import FIRST_COLUMN
from .labels import Role, says

_TRUTH = {"true": True, "verdadero": True, "yes": True, "sí": True, "si": True, "1": True}
_TRUTH |= {"false": False, "falso": False, "no": False, "0": False}


def our_sheets(book: Book) -> dict[Role, Sheet]:
    """By heading; of a sheet and its copies, the one that kept our name."""
    found = {}
    for role in labels.ROLES:
        headed = [
            s for s in book.sheets.values() if any(says(s.values.get((row, 1)), role.heading) for row in range(1, 30))
        ]
        if role in (labels.FRONT, labels.KRAGTEN) and not headed:
            headed = [sheet for sheet in book.sheets.values() if says(sheet.name, role.name)]
        if headed:
            found[role] = next((sheet for sheet in headed if says(sheet.name, role.name)), headed[0])
    front = found.get(labels.FRONT)
    marked = front and any(column == 1 and says(cell, labels.FORMAT) for (_row, column), cell in front.values.items())
    return found if marked else {}


class _Rows:
    """One sheet, as its owner sees it: formulas give their values."""

    def __init__(self, sheet: Sheet | None, calculator: Calculator) -> None:
        self.sheet, self.calculator = sheet or Sheet(""), calculator

    @cached_property
    def used(self) -> list[int]:
        return sorted({row for row, _column in self.sheet.positions()})

    def address(self, row: int, column: int) -> Address:
        return Address(self.sheet.name, row, column)

    def is_formula(self, row: int, column: int) -> bool:
        return (row, column) in self.sheet.formulas

    def raw(self, row: int, column: int) -> float | str | bool | None:
        position = row, column
        value = (
            self.calculator.value(self.address(*position))
            if self.is_formula(*position)
            else self.sheet.values.get(position)
        )
        if isinstance(value, float) and self.sheet.formats.get(position) == "date" and 1 <= value < 2e6:
            return from_excel(value).isoformat().removesuffix("T00:00:00")
        return str(value) if isinstance(value, CellError) else float(value) if isinstance(value, float) else value

    def entry(self, row: int, column: int) -> Entry:
        return entry(self.raw(row, column))

    def text(self, row: int, column: int) -> str:
        value = self.raw(row, column)
        return exact(value) if isinstance(value, float) else "" if value is None else str(value)

    def word(self, row: int, column: int) -> str:
        return self.text(row, column).strip()

    def flag(self, row: int, column: int) -> bool | None:
        word = self.word(row, column).casefold()
        if word and word not in _TRUTH:
            raise BudgetError(located(str(self.address(row, column)), _("It must be true or false.")))
        return _TRUTH.get(word)

    def find(self, *headings: str, column: int = 1) -> int | None:
        cells = self.sheet.values
        return next(
            (r for r in self.used if all(says(cells.get((r, c)), h) for c, h in enumerate(headings, column))), None
        )

    def need(self, *headings: str, column: int = 1) -> int:
        if row := self.find(*headings, column=column):
            return row
        message = _("The sheet {sheet} has lost its row “{label}”.")
        raise BudgetError(message.format(sheet=self.sheet.name or labels.KRAGTEN.name, label=_(headings[0])))

    def between(self, after: int, before: float = float("inf")) -> list[int]:
        return [row for row in self.used if after < row < before]

    def blocks(self, key_column: int, starts: tuple[str, ...]) -> Iterator[list[int]]:
        """The rows from each one whose key starts a block to the next."""
        heads = [row for row in self.used if self.word(row, key_column).startswith(starts)]
        for head, following in zip(heads, [*heads[1:], float("inf")], strict=False):
            yield self.between(head - 1, following)


class Reader:
    def __init__(self, book: Book) -> None:
        self.sheets = our_sheets(book)
        if not self.sheets:
            raise ForeignWorkbook(
                _("This workbook is not a Kragten budget. Import it, or check it if it is a hand-made sheet.")
            )
        calculator = Calculator(book)
        self.rows = {role: _Rows(self.sheets.get(role), calculator) for role in labels.ROLES}
        self.front = self.rows[labels.FRONT]
        self.notices: list[Notice] = []
        check_format(self.front.entry(self.front.need(labels.FORMAT), 2))
        self.input_head = self.front.need(labels.INPUT, labels.DESCRIPTION, labels.VALUE, labels.UNIT)
        self.result_head = self.front.need(labels.RESULT, labels.DESCRIPTION, labels.VALUE, labels.UNIT)
        self.setting_head = self.front.need(labels.SETTING, labels.CHOICE)
        self.unfinished = bool(self._labelled(labels.UNFINISHED, self.front.between(0, self.input_head)))

    @property
    def language(self) -> str:
        for code in LANGUAGES:
            with speaking(code):
                if self.front.word(self.setting_head, 1) == _(labels.SETTING):
                    return code
        return "en"

    def _labelled(self, label: str, rows: list[int]) -> list[int]:
        return [row for row in rows if says(self.front.sheet.values.get((row, 1)), label)]

    def budget(self) -> Budget:
        top, bottom = self.front.between(0, self.input_head), self.front.between(self.setting_head)
        texts = {
            key: "\n".join(self.front.text(row, 2) for row in self._labelled(label, top))
            for key, label in (DETAILS | {"model": labels.MODEL}).items()
        }
        rows = {key: found[0] for key, label in LABELS.items() if (found := self._labelled(label, bottom))}
        chosen = defaultdict(lambda: None, {key: self.front.entry(row, 2) for key, row in rows.items()})
        return Budget(
            inputs=self._inputs(),
            results=self._results(),
            method=str(chosen["method"] or ""),
            correlations=list(self._correlations()),
            lines=list(self._lines()),
            # The sheet's formula for k takes p when both are filled in.
            coverage=Coverage(chosen["k"] if chosen["p"] is None or self.unfinished else None, chosen["p"]),
            report=Report(chosen["digits"], str(chosen["rounding"] or "")),
            monte_carlo=MonteCarlo(chosen["trials"], chosen["seed"]) if "seed" in rows else None,
            **texts,
        )

    def _inputs(self) -> list[Input]:
        grid, front = self.rows[labels.KRAGTEN], self.front
        values, widths = grid.need(labels.VALUE, column=2), grid.need(labels.UNCERTAINTY, column=2)
        head = max((row for row in grid.between(0, values) if grid.word(row, FIRST_COLUMN)), default=1)
        described: dict[str, list[int]] = defaultdict(list)
        for row in front.between(self.input_head, self.result_head):
            described[front.word(row, 1)].append(row)
        headings = {c: cell for (r, c), cell in front.sheet.values.items() if r == self.input_head}
        origin = next((column for column, cell in headings.items() if says(cell, labels.ORIGIN)), 0)
        all_sources = self._sources()
        inputs: list[Input] = []
        while name := grid.word(head, column := FIRST_COLUMN + len(inputs)):
            row = described[name].pop(0) if described[name] else 0
            item = Input(
                name, grid.entry(values, column), grid.entry(widths, column), front.text(row, 4), front.text(row, 2)
            )
            item = replace(
                item,
                cell=front.text(row, origin),
                dof=None if front.is_formula(row, DOF_COLUMN) else front.entry(row, DOF_COLUMN),
            )
            if own := all_sources.pop(name, None):
                item = self._with_sources(item, own, self._is_link(values, column))
            elif grid.sheet.is_percent((widths, column)) and not grid.sheet.is_percent((values, column)):
                message = _(
                    "{cell} shows a percentage, but is used as the plain number {number}, not as a part of the value."
                )
                message = message.format(cell=grid.address(widths, column), number=item.u)
                self.notices.append(Notice("percent", message, Place("input", name, "u")))
            inputs.append(item)
        if all_sources:
            where = self.sheets[labels.SOURCES].name
            raise BudgetError(located(where, unknown_key(next(iter(all_sources)), [item.name for item in inputs])))
        if len(inputs) > limits.INPUTS:
            raise BudgetError(too_many_inputs(len(inputs)))
        return inputs

    def _is_link(self, row: int, column: int) -> bool:
        """Whether a cell of the Kragten sheet takes its figure from the Sources sheet."""
        text = self.sheets[labels.KRAGTEN].formulas.get((row, column))
        return bool(
            text
            and any(isinstance(p, Area) and p.sheet == self.sheets[labels.SOURCES].name for p in parts(parse(text)))
        )

    def _with_sources(self, item: Input, own: list[Source], linked: bool) -> Input:
        item = replace(item, value=None if linked else item.value)
        if len(own) == 1 and not own[0].name and own[0].kind == "standard" and own[0].fields.keys() <= {"u", "dof"}:
            return replace(item, u=entry(own[0].fields.get("u")), dof=entry(own[0].fields.get("dof")))
        # A number typed over the link to the sources is a changed formula, and is reported as one.
        return replace(item, sources=own) if self.unfinished else replace(item, u=None, dof=None, sources=own)

    def _sources(self) -> dict[str, list[Source]]:
        sheet, data = self.rows[labels.SOURCES], self._data()
        found: dict[str, list[Source]] = defaultdict(list)
        for head, *rows in sheet.blocks(sources.KEY, (labels.KIND.split()[0],)):
            kind, at = sheet.word(head, sources.KEY).partition("=")[2].strip(), head
            try:
                declared = {field.key: field for field in KINDS[Source("", kind).kind].fields}
                fields: dict[str, object] = {}
                for key, columns in data.pop(sheet.entry(head, sources.NUMBER), {}).items():
                    whole = key in declared and declared[key].form == "series"
                    fields[key] = columns[0] if whole else list(zip(*columns, strict=True))
                for at in rows:
                    if key := sheet.word(at, sources.KEY):
                        fields[key] = self._field(sheet, at, declared.get(key))
                found[sheet.word(head, 1)].append(Source(sheet.word(head, 2), kind, **fields))
            except FieldError as error:
                raise BudgetError(
                    located(str(sheet.address(at if error.field != "kind" else head, sources.KEY)), error)
                ) from None
        return found

    @staticmethod
    def _field(sheet: _Rows, row: int, field: Field | None) -> object:
        if field and field.form == "flag":
            return sheet.flag(row, 2)
        if field and field.form in ("text", "choice"):
            return sheet.text(row, 2)
        value, note = sheet.raw(row, 2), sheet.word(row, sources.NOTE)
        if not field or field.form != "width":
            return value
        if note.startswith("=") and sheet.is_formula(row, 2):
            return note[1:].strip()
        if isinstance(value, float) and sheet.sheet.is_percent((row, 2)):
            return f"{exact(shift_point(value, 2))}%"
        return f"{exact(value)} {note}" if isinstance(value, float) and note[:1] not in ("", "[", "=") else value

    def _data(self) -> dict[Entry, dict[str, list[list[object]]]]:
        """Columns by source number and key."""
        sheet = self.rows[labels.DATA]
        found: dict[Entry, dict[str, list[list[object]]]] = defaultdict(lambda: defaultdict(list))
        if not sheet.used:
            return found
        numbers, keys = sheet.need(labels.SOURCE_NUMBER), sheet.need(labels.KEY)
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
            found[number][key].append([sheet.raw(row, column) for row in range(keys + 1, bottoms[number, key] + 1)])
        return found

    def _lines(self) -> Iterator[Line]:
        sheet = self.rows[labels.LINES]
        for head, *rows in sheet.blocks(lines.KEY, ("line",)):
            keyed = {key: row for row in rows if (key := sheet.word(row, lines.KEY))}
            points = [row for row in rows if row > keyed.get("points", rows[-1])]
            x, y = ([sheet.raw(row, column) for row in points] for column in (1, 2))
            # Our own formulas in the weights column stand for a rule or for no weights.
            typed = [None if sheet.is_formula(row, 3) else sheet.raw(row, 3) for row in points]
            weights = (
                [sheet.raw(row, 3) for row in points]
                if any(w is not None for w in typed) and "weights" not in keyed
                else ()
            )
            origin = bool(sheet.flag(keyed.get("through_origin", 0), 2))
            try:
                yield Line(sheet.text(head, 2), x, y, origin, sheet.word(keyed.get("weights", 0), 2) or weights)  # type: ignore[arg-type]
            except FieldError as error:
                raise BudgetError(located(str(sheet.address(head, 2)), error)) from None

    def _correlations(self) -> Iterator[Correlation]:
        sheet = self.rows[labels.CORRELATIONS]
        for row in sheet.between(sheet.need(labels.INPUT, labels.INPUT)) if sheet.used else ():
            if sheet.word(row, 2) and not says(sheet.word(row, 4), labels.SHARED):
                yield Correlation((sheet.word(row, 1), sheet.word(row, 2)), sheet.entry(row, 3))

    def _results(self) -> list[Result]:
        front, sheet = self.front, self.rows[labels.CONFORMITY]
        # A note that a reviewer put in column A has none of a result's figures beside it.
        rows = [
            r
            for r in front.between(self.result_head, self.setting_head)
            if front.word(r, 1) and (self.unfinished or front.raw(r, 3) is not None)
        ]
        results = [Result(front.word(row, 1), front.text(row, 4), front.text(row, 2)) for row in rows]
        for head, *block in sheet.blocks(decisions.KEY, ("decision", "natural_limit")):
            given = defaultdict(
                lambda: None,
                {
                    sheet.word(row, decisions.KEY): sheet.entry(row, 2)
                    for row in block
                    if sheet.word(row, decisions.KEY)
                },
            )
            names = [result.name for result in results]
            if (name := sheet.word(head, 2)) not in names:
                raise BudgetError(located(str(sheet.address(head, 2)), unknown_key(name, names)))
            at = names.index(name)
            if sheet.word(head, decisions.KEY) == "decision":
                decision = Decision(str(given["rule"] or ""), given["lower"], given["upper"], given["r"], given["risk"])
                results[at] = replace(results[at], decision=decision)
            else:
                results[at] = replace(results[at], natural_limit=NaturalLimit(given["lower"], given["upper"]))
        implied = len(rows) == 1 and front.is_formula(rows[0], 1) and results[0] == Result(results[0].name)
        return [] if implied else results
