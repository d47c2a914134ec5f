"""The Sources sheet, a row to a source, and the Data sheet, a block for each source that has data or working."""

from collections.abc import Callable
from functools import cached_property
from typing import cast

from ...basics.language import _
from ...basics.numerals import Entry, exact
from ...basics.units import conversion
from ...budget import Input, Source
from ...evaluation.outcomes import Examination
from ...model.arithmetic import parse_arithmetic
from ...model.spelling import formula
from ...propagation.inputs import sources_of
from ...sources.calibration.fit_cells import FitCells
from ...sources.fields import NOT_NEGATIVE, Field, Series, Table, as_series
from ...sources.kind import COMMON, TRACE, Estimate, Kind, SourceContext
from ...sources.source import formulas
from ...sources.widths import measure
from ...views.budget_table import divisor_text
from ..layout import labels
from ..layout.blocks import ENTRY, REMARK, Block, blocks_page
from ..layout.entries import Entries, is_chosen
from ..layout.pages import DOF_FORMAT, Layout, Page, decimals, literal
from .correlations import SharedWeights
from .grid import has_source_rows
from .lines import fit_cells

_STATED, _UNIT, _PARAMETER, _PARAMETER_VALUE = 5, 6, 7, 8


Room = dict[Entry, tuple[int, int]]
"""By a source's number, the rows and columns that its data have in a saved sheet, where the last may be cleared."""


def fields_in_row(kind: Kind) -> tuple[Field, ...]:
    """A stated width, and the number that goes with it, stand in the source's row."""
    if kind.specific_fields[0].form != "width":
        return ()
    return (kind.specific_fields[0], *(field for field in kind.specific_fields[1:2] if field.form == "number"))


class _SourceCells:
    """Writes one source's fields, and then serves its kind as `Cells`."""

    def __init__(
        self, page: Page, number: int, index: int, item: Input, source: Source, given: SourceContext, live: bool
    ) -> None:
        self.page, self.row, self.number, self.index, self.item = page, page.row, number, index, item
        self.context, self.live = given, live
        self.entries = Entries(page, ": ".join(filter(None, (item.name, source.name))))
        self.value = page.layout.ref(("value", index))
        self.unit = page.layout.ref(("input unit", index))
        self.cells: dict[str, str] = {}
        self.tables: dict[str, tuple[int, int, int]] = {}
        """First column, last column and height."""
        self.unasked: dict[str, str] = {}
        """The choices that no formula has asked about, each with the condition that it is unchanged."""

    @cached_property
    def block(self) -> Block:
        block = Block(blocks_page(self.page.layout, labels.DATA), self.entries.subject)
        block.add(_(labels.SOURCE_NUMBER), float(self.number))
        return block

    def write_fields(self, common: dict[str, int], room: tuple[int, int]) -> None:
        """`common` are the columns of the fields that every kind has."""
        kind, page, row = self.context.kind, self.page, self.row
        in_row = fields_in_row(kind)
        data = (self.context.fields.get(field.key, ()) for field in kind.fields if field.is_data)
        height = max([room[0], *(len(as_series(rows)) for rows in data)])
        for field in kind.fields:
            stated = self.context.has(field.key)
            if not stated and (field.optional or field.default is None):
                continue
            if field.key in common:
                self._field(self.entries, row, common[field.key], 0, field)
            elif field in in_row[:1]:
                self._field(self.entries, row, _STATED, _UNIT, field)
            elif field in in_row:
                page.put(row, _PARAMETER, _(field.label) + ("" if stated else f" ({_(labels.DEFAULT)})"), "line")
                self._field(self.entries, row, _PARAMETER_VALUE, 0, field)
            elif field.is_data and isinstance(self.context.fields[field.key], tuple):
                self._data(field, height, room[1])
            else:
                at = self.block.next_row(_(field.label), "" if stated else _(labels.DEFAULT))
                self._field(self.block, at, ENTRY, REMARK, field)

    def _field(self, entries: Entries, row: int, column: int, beside: int, field: Field) -> None:
        value = self.context.fields.get(field.key, field.default)
        if field.form in ("flag", "choice"):
            choices = dict(field.choices) or labels.YES_OR_NO
            chosen = str(value) if field.choices else "yes" if value else "no"
            cell = entries.choice(row, column, chosen, choices)
            self.unasked[field.key] = is_chosen(cell, choices.get(chosen.lower(), chosen))
            cell = cell if field.choices else is_chosen(cell, choices["yes"])
        elif field in TRACE:
            cell = entries.page.put(row, column, str(value), "line")
        elif field.form == "text":
            cell = entries.fixed(row, column, str(value))
        elif field.form == "width":
            cell = self._width(entries, row, column, beside, cast(Entry, value))
        else:
            cell = entries.number(row, column, cast(Entry, value), field.rule)
        self.cells[field.key] = cell

    def _width(self, entries: Entries, row: int, column: int, beside: int, width: Entry) -> str:
        page, found = entries.page, measure(width) if isinstance(width, str) else None
        if found:
            cell = entries.number(row, column, found.number, NOT_NEGATIVE)
            entries.fixed(row, beside, _(labels.OF_THE_VALUE) if found.unit == "%" else found.unit)
            if found.unit == "%":
                return f"{cell}/100*ABS({self.value})"
            return f"{cell}*{exact(conversion(found.unit, self.item.unit)).upper()}" if self.live else cell
        if isinstance(width, str) and self.live:
            inputs = {name: page.layout.ref(("value", index)) for index, name in enumerate(self.context.values)}
            cell = page.formula(row, column, formula(parse_arithmetic(width), inputs))
            entries.fixed(row, beside, width if width.startswith("=") else f"= {width}")
            entries.require(f"{cell}>=0")
            return cell
        # A formula for the unit says that it is the input's own, whatever that is.
        page.formula(row, beside, f'{self.unit}&""', "words")
        return entries.number(row, column, width, NOT_NEGATIVE)

    def _data(self, field: Field, height: int, width: int) -> None:
        value, block = self.context.fields[field.key], self.block
        rows = tuple((x,) for x in cast(Series, value)) if field.form == "series" else cast(Table, value)
        rows += ((),) * (height - len(rows))
        width = max(len(field.columns), *map(len, rows), width if field.form == "table" else 0)
        headings = [*map(_, field.columns), *(_(labels.REPLICATE).format(number=n + 1) for n in range(width))]
        columns = [
            block.data(
                _(field.label) if field.form == "series" else headings[n],
                tuple(row[n] if n < len(row) else "" for row in rows),
                field.rule,
                words=field.form == "elements" and not n,
            )
            for n in range(width)
        ]
        self.tables[field.key] = columns[0], columns[-1], len(rows)
        first = columns[field.form == "elements"]
        self.cells[field.key] = block.require_numbers(first, columns[-1], len(rows), field.rule)

    def __getitem__(self, key: str) -> str:
        self.unasked.pop(key, None)
        return self.cells[key]

    def chose(self, key: str, option: str) -> str:
        return is_chosen(self[key], dict(self.context.kind.field(key).choices)[option])

    def require(self, *conditions: str) -> None:
        self.entries.require(*conditions)

    def hold(self, *conditions: str) -> None:
        self.page.layout.unchanged += conditions

    def complete(self, key: str) -> str:
        if key in self.tables:
            self.block.require_all(*self.tables[key])
        return self[key]

    def derive(self, label: str, formula: str) -> str:
        return self.block.derive(label, formula)

    def cell(self, key: str, row: int, column: int) -> str:
        return self.block.cell(row, self.tables[key][0] + column)

    def column(self, key: str, column: int) -> str:
        first, _last, height = self.tables[key]
        cells = self.block.span(first + column, first + column, height)
        self.block.columns[cells] = first + column
        return cells

    def per_row(self, key: str, label: str, formula: Callable[[list[str]], str], *earlier: str) -> str:
        first, _last, height = self.tables[key]
        last = max(last for _first, last, _height in self.tables.values())
        columns = [self.block.columns[cells] for cells in earlier] or range(first, last + 1)
        return self.block.computed(label, columns, height, formula)

    def line(self, name: str) -> FitCells:
        fit = self.context.lines[name]
        assert fit
        return fit_cells(self.page.layout, fit.line)

    def write_figures(self, position: int, estimate: Estimate, column: int) -> dict[str, str]:
        """The divisor, u and dof, from `column` on. Gives the formulas of its weights on shared errors."""
        worked, page, row, at = formulas(self), self.page, self.row, (self.index, position)
        stated = worked.stated
        if worked.value:
            page.layout.aliases["source value", *at] = worked.value
        if stated and not fields_in_row(self.context.kind):
            stated = page.formula(row, _STATED, stated)
            page.formula(row, _UNIT, f'{self.unit}&""', "words")
        if stated:
            page.layout.aliases["stated", *at] = stated
        u = worked.u
        if worked.divisor:
            shown = literal(divisor_text(estimate)) if worked.divisor[5:-1].isdigit() else ""
            u = f"{stated}/{page.formula(row, column, worked.divisor, format=shown, key=('divisor', *at))}"
        page.formula(row, column + 1, u, "strong", decimals(float(estimate.u), 3), ("source u", *at))
        page.formula(row, column + 2, worked.dof or '"∞"', format=DOF_FORMAT, key=("source dof", *at))
        page.layout.unchanged += self.unasked.values()
        if "block" in vars(self):
            self.block.derive(_("Standard uncertainty"), page.layout.ref(("source u", *at)), "strong")
            self.block.require_no_error()
        if self.context.has("shared"):
            return {estimate.terms[0].key: page.layout.ref(("source u", *at))}
        return dict(worked.shared)


def sources_pages(layout: Layout, found: Examination, room: Room) -> SharedWeights:
    inputs = [(index, item) for index, item in enumerate(found.budget.inputs) if has_source_rows(item)]
    if not inputs:
        return {}
    stated = {key for _index, item in inputs for source in sources_of(item) for key in source.fields}
    extra = [field for field in COMMON if field.key in stated]
    common = {field.key: column for column, field in enumerate(extra, _PARAMETER_VALUE + 1)}
    page = layout.page(labels.SOURCES, 4, 9, 24, 20, 10, 14, 18, 9, 10)
    headings = labels.NUMBER, labels.INPUT, labels.SOURCE, labels.KIND, labels.STATED, labels.UNIT, labels.PARAMETER
    page.headings(
        *map(_, (*headings, labels.PARAMETER_VALUE, *(x.label for x in extra), labels.DIVISOR)), "u", labels.DOF
    )
    page.repeated, page.freeze = (1, page.row, 0), (page.row, 0)
    weights: SharedWeights = {}
    figures, top = _PARAMETER_VALUE + len(extra) + 1, page.row
    for index, item in inputs:
        first = page.row + 1
        for position, source in enumerate(sources_of(item)):
            given, row = found.inputs.given(item, source), page.row + 1
            page.row = row
            page.put(row, 1, float(row - top), "computed")
            page.put(row, 2, item.name, "label")
            page.put(row, 3, source.name or None, "line")
            Entries(page, "").fixed(row, 4, _(given.kind.title))
            cells = _SourceCells(page, row - top, index, item, source, given, found.evaluation is not None)
            cells.write_fields(common, room.get(row - top, (0, 0)))
            if found.evaluation and (estimate := found.inputs.quantities[index].sources[position]):
                weights[index, position] = cells.write_figures(position, estimate, figures)
        _totals(page, index, first, figures + 1)
    return weights


def _totals(page: Page, index: int, first: int, column: int) -> None:
    """The formulas of an input's u and dof, for the cells of other sheets that show them."""
    layout, positions = page.layout, range(page.row - first + 1)
    parts = [(layout.ref(("source u", index, n)), layout.ref(("source dof", index, n))) for n in positions]
    u, dof = parts[0]
    if len(parts) > 1:
        u, whole = f"SQRT(SUMSQ({page.span(first, column, page.row, column)}))", layout.ref(("u", index))
        terms = "+".join(f"IF(ISNUMBER({dof}),({part}/{whole})^4/{dof},0)" for part, dof in parts)
        dof = f'IF({whole}=0,"∞",IF({terms}>0,1/({terms}),"∞"))'
    layout.aliases["sources u", index], layout.aliases["sources dof", index] = u, dof
