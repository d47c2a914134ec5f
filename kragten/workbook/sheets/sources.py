"""The Sources sheet, a row to a source, and the Data sheet, a block for each source that has data or working."""

from collections.abc import Callable, Iterable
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
from ...sources.kind import COMMON, DESCRIPTIVE, EVALUATION, Estimate, Kind, SourceContext
from ...sources.proportional import is_proportional
from ...sources.source import formulas
from ...sources.widths import measure
from ...views.budget_table import divisor_text
from ..layout import labels
from ..layout.blocks import ENTRY, REMARK, LabelledBlock, ensure_blocks_page
from ..layout.entries import Entries, is_chosen
from ..layout.pages import DOF_FORMAT, Layout, Page, decimals, literal
from .correlations import SharedWeights
from .grid import has_source_rows
from .lines import fit_cells
from .working import ensure_working_page

# Columns of the Sources sheet.
_STATED = 5
_UNIT = 6
_PARAMETER = 7
_PARAMETER_VALUE = 8
_HEADINGS = (
    labels.NUMBER,
    labels.INPUT,
    labels.SOURCE,
    labels.KIND,
    labels.STATED,
    labels.UNIT,
    labels.PARAMETER,
    labels.PARAMETER_VALUE,
)


def fields_in_row(kind: Kind) -> tuple[Field, ...]:
    """Return the fields that stand in a source's row: a stated width, and the number that goes with it."""
    if kind.specific_fields[0].form != "width":
        return ()
    return (kind.specific_fields[0], *(field for field in kind.specific_fields[1:2] if field.form == "number"))


def _name_column(field: Field, position: int) -> str:
    """Return the heading of a column of data. Those after the named ones are numbered results."""
    if field.form == "series":
        return _(field.label)
    if position < len(field.columns):
        return _(field.columns[position])
    return _(labels.REPLICATE).format(number=position - len(field.columns) + 1)


def _format_root(estimate: Estimate) -> str:
    """Return a number format that shows a divisor as √3 while that is its value, and any other as a number."""
    divisor = float(estimate.divisor or 0.0)
    words = literal(divisor_text(estimate))
    return f"[<{divisor - 1e-6:.7f}]0.000;[>{divisor + 1e-6:.7f}]0.000;{words}"


class _SourceCells:
    """Writes one source's fields, and then serves its kind as `Cells`."""

    def __init__(
        self, page: Page, number: int, index: int, item: Input, source: Source, context: SourceContext, is_live: bool
    ) -> None:
        self.page = page
        self.row = page.row
        self.number = number
        self.index = index
        self.item = item
        self.context = context
        self.is_live = is_live
        self.entries = Entries(page, ": ".join(filter(None, (item.name, source.name))))
        self.value = page.layout.ref(("value", index))
        self.unit = page.layout.ref(("input unit", index))
        self.cells: dict[str, str] = {}
        self.tables: dict[str, tuple[int, int]] = {}
        """First and last column."""
        self.unasked: dict[str, str] = {}
        """The choices that no formula has asked about, each with the condition that it is unchanged."""

    @cached_property
    def block(self) -> LabelledBlock:
        """Return the source's block on the Data sheet, which is started at first use."""
        block = LabelledBlock(ensure_blocks_page(self.page.layout, labels.DATA), self.entries.subject)
        block.add(_(labels.SOURCE_NUMBER), float(self.number))
        return block

    def write_fields(self, common: dict[str, int]) -> None:
        """Write the source's entries. `common` are the columns of the fields that every kind has."""
        kind = self.context.kind
        for field in kind.fields:
            has_default = not field.optional and field.default is not None
            if field == EVALUATION:
                self.page.put(self.row, common[field.key], kind.evaluation(self.context.fields), "line")
            elif self.context.has(field.key) or has_default:
                self._place_field(field, common)

    def _place_field(self, field: Field, common: dict[str, int]) -> None:
        """Write a field where it belongs: in the source's row, or in its block."""
        in_row = fields_in_row(self.context.kind)
        note = "" if self.context.has(field.key) else _(labels.DEFAULT)
        if field.key in common:
            self._write_field(self.entries, self.row, common[field.key], 0, field)
        elif field in in_row[:1]:
            self._write_field(self.entries, self.row, _STATED, _UNIT, field)
        elif field in in_row:
            label = f"{_(field.label)} ({note})" if note else _(field.label)
            self.page.put(self.row, _PARAMETER, label, "line")
            self._write_field(self.entries, self.row, _PARAMETER_VALUE, 0, field)
        elif field.is_data and isinstance(self.context.fields[field.key], tuple):
            self._write_data(field)
        else:
            row = self.block.next_row(_(field.label), note)
            self._write_field(self.block, row, ENTRY, REMARK, field)

    def _write_field(self, entries: Entries, row: int, column: int, beside: int, field: Field) -> None:
        """Write a field of one cell. The unit of a width goes in the column `beside`."""
        value = self.context.fields.get(field.key, field.default)
        if field.form in ("flag", "choice"):
            cell = self._write_choice(entries, row, column, field, value)
        elif field in DESCRIPTIVE:
            cell = entries.page.put(row, column, str(value), "line")
        elif field.form == "text":
            cell = entries.put_fixed(row, column, str(value))
        elif field.form == "width":
            cell = self._write_width(entries, row, column, beside, cast(Entry, value))
        else:
            cell = entries.put_number(row, column, cast(Entry, value), field.rule)
        self.cells[field.key] = cell

    def _write_choice(self, entries: Entries, row: int, column: int, field: Field, value: object) -> str:
        """Write a choice and return its cell, or a flag and return the condition that it is set."""
        if field.choices:
            chosen = str(value)
            choices = field.live_choices(chosen.lower())
        else:
            choices = labels.YES_OR_NO
            chosen = "yes" if value else "no"
        cell = entries.put_choice(row, column, chosen, choices)
        self.unasked[field.key] = is_chosen(cell, choices.get(chosen.lower(), chosen))
        if field.choices:
            return cell
        return is_chosen(cell, choices["yes"])

    def _write_width(self, entries: Entries, row: int, column: int, beside: int, width: Entry) -> str:
        """Write a width, and return its formula in the input's unit."""
        page = entries.page
        if isinstance(width, str) and (measured := measure(width)):
            cell = entries.put_number(row, column, measured.number, NOT_NEGATIVE)
            return self._write_unit(entries, row, beside, cell, measured.unit)
        if isinstance(width, str) and self.is_live:
            inputs = {name: page.layout.ref(("value", index)) for index, name in enumerate(self.context.values)}
            cell = page.formula(row, column, formula(parse_arithmetic(width), inputs))
            entries.put_fixed(row, beside, width if width.startswith("=") else f"= {width}")
            entries.require(f"{cell}>=0")
            return cell
        # A formula for the unit says that it is the input's own, whatever that is.
        page.formula(row, beside, f'{self.unit}&""', "words")
        return entries.put_number(row, column, width, NOT_NEGATIVE)

    def _write_unit(self, entries: Entries, row: int, column: int, cell: str, unit: str) -> str:
        """Write the unit of the width in `cell`, and return the formula that converts it to the input's."""
        if unit == "%":
            entries.put_fixed(row, column, _(labels.OF_THE_VALUE))
            return f"{cell}/100*ABS({self.value})"
        entries.put_fixed(row, column, unit)
        if not self.is_live:
            return cell
        return f"{cell}*{exact(conversion(unit, self.item.unit)).upper()}"

    def _start_list(self) -> None:
        """Number as many rows as the longest of the source's lists has."""
        kind = self.context.kind
        data = (self.context.fields.get(field.key, ()) for field in kind.fields if field.is_data)
        self.block.start_list(max(len(as_series(rows)) for rows in data), kind.can_grow(self.context))

    def _write_data(self, field: Field) -> None:
        """Write a series or a table."""
        if not self.tables:
            self._start_list()
        saved_width = self.block.saved.width if self.block.saved else 0
        value = self.context.fields[field.key]
        rows = tuple((x,) for x in cast(Series, value)) if field.form == "series" else cast(Table, value)
        width = max(len(field.columns), *map(len, rows), saved_width if field.form == "table" else 0)
        has_symbols = field.form == "elements"
        columns = []
        for position in range(width):
            cells = tuple(row[position] if position < len(row) else "" for row in rows)
            heading = _name_column(field, position)
            columns.append(self.block.add_data(heading, cells, field.rule, words=has_symbols and position == 0))
        self.tables[field.key] = columns[0], columns[-1]
        first_number = columns[1] if has_symbols else columns[0]
        self.cells[field.key] = self.block.require_numbers(first_number, columns[-1], field.rule)

    def __getitem__(self, key: str) -> str:
        self.unasked.pop(key, None)
        return self.cells[key]

    def chose(self, key: str, option: str) -> str:
        """Return the condition that a choice is this one."""
        return is_chosen(self[key], dict(self.context.kind.field(key).choices)[option])

    def require(self, *conditions: str) -> None:
        """Add conditions without which the workbook states no result."""
        self.entries.require(*conditions)

    def hold(self, *conditions: str) -> None:
        """Add conditions that the formulas were built on."""
        self.page.layout.unchanged += conditions

    def complete(self, key: str) -> str:
        """Return the range of a series or table, and require that no cell of it is empty."""
        if key in self.tables:
            self.block.require_all(*self.tables[key])
        return self[key]

    def derive(self, label: str, formula: str) -> str:
        """Add a labelled row of working, and return its cell."""
        return self.block.derive(label, formula)

    def cell(self, key: str, row: int, column: int) -> str:
        """Return one cell of a table."""
        return self.block.cell(row, self.tables[key][0] + column)

    def column(self, key: str, column: int) -> str:
        """Return the range of one column of a table."""
        first, _last = self.tables[key]
        cells = self.block.span(first + column, first + column)
        self.block.columns[cells] = first + column
        return cells

    def per_row(self, key: str, label: str, formula: Callable[[list[str]], str], *earlier: str) -> str:
        """Add a column of formulas beside the data, and return its range."""
        first, _last = self.tables[key]
        last = max(last for _first, last in self.tables.values())
        columns = [self.block.columns[cells] for cells in earlier] or range(first, last + 1)
        return self.block.add_formulas(label, columns, formula)

    def line(self, name: str) -> FitCells:
        """Return the cells of a calibration line's fit."""
        fit = self.context.lines[name]
        assert fit
        return fit_cells(self.page.layout, fit.line)

    def write_figures(self, position: int, estimate: Estimate, column: int) -> dict[str, str]:
        """Write the divisor, u and dof from `column` on, and return the formulas of the weights on shared errors."""
        worked = formulas(self)
        page = self.page
        row = self.row
        at = (self.index, position)
        if worked.value:
            page.layout.aliases["source value", *at] = worked.value
        stated = worked.stated
        if stated:
            stated = self._show_stated(stated)
            page.layout.aliases["stated", *at] = stated
        u = worked.u
        if worked.divisor:
            is_plain_root = worked.divisor[len("SQRT(") : -1].isdigit()
            shown = _format_root(estimate) if is_plain_root else ""
            divisor = page.formula(row, column, worked.divisor, format=shown, key=("divisor", *at))
            u = f"{stated}/{divisor}"
        page.formula(row, column + 1, u, "strong", decimals(float(estimate.u), 3), ("source u", *at))
        page.formula(row, column + 2, worked.dof or '"∞"', format=DOF_FORMAT, key=("source dof", *at))
        page.layout.unchanged += self.unasked.values()
        if "block" in vars(self):  # it is there only if something has been written in it
            self.block.derive(_("Standard uncertainty"), page.layout.ref(("source u", *at)), "strong")
            self.block.require_no_error()
        if self.context.has("shared"):
            return {estimate.terms[0].key: self._spell_weight(page.layout.ref(("source u", *at)))}
        return dict(worked.shared)

    def _spell_weight(self, u: str) -> str:
        """Return the weight on a shared error: u, with the sign of the value if u is a share of it."""
        is_gain = is_proportional(self.context)
        if "relative" in self.cells and not self.context.fields.get("log"):  # a reviewer may change this flag
            return f"{u}*SIGN(IF({self.cells['relative']},{self.value},1))"
        if is_gain:
            return f"{u}*SIGN({self.value})"
        return u

    def _show_stated(self, stated: str) -> str:
        """Show a width that was worked out in the source's row, where a typed one is already, and return it."""
        if fields_in_row(self.context.kind):
            return stated
        cell = self.page.formula(self.row, _STATED, stated)
        self.page.formula(self.row, _UNIT, f'{self.unit}&""', "words")
        return cell


def write_sources_sheets(layout: Layout, examination: Examination) -> SharedWeights:
    """Write both sheets, and return the sources' weights on shared errors."""
    inputs = {index: item for index, item in enumerate(examination.budget.inputs) if has_source_rows(item)}
    if not inputs:
        return {}
    sheet = _SourcesSheet(layout, examination, _list_common_fields(inputs.values()))
    for index, item in inputs.items():
        sheet.write_input(index, item)
    return sheet.weights


def _list_common_fields(inputs: Iterable[Input]) -> list[Field]:
    """Return those of the fields of every kind that some source states, and the type. Each gets a column."""
    stated = {key for item in inputs for source in sources_of(item) for key in source.fields}
    return [field for field in COMMON if field.key in stated or field == EVALUATION]


class _SourcesSheet:
    """Writes the rows of the Sources sheet, an input at a time."""

    def __init__(self, layout: Layout, examination: Examination, common: list[Field]) -> None:
        self.page = layout.page(labels.SOURCES, 4, 9, 24, 20, 10, 14, 18, 9, 10)
        self.examination = examination
        self.weights: SharedWeights = {}
        self.common_columns = {field.key: column for column, field in enumerate(common, _PARAMETER_VALUE + 1)}
        self.divisor_column = _PARAMETER_VALUE + len(common) + 1
        headings = [*_HEADINGS, *(field.label for field in common), labels.DIVISOR]
        self.page.headings(*map(_, headings), "u", labels.DOF)
        self.head = self.page.row
        self.page.repeated = (1, self.head, 0)
        self.page.freeze = (self.head, 0)

    def write_input(self, index: int, item: Input) -> None:
        """Write a row for each source of an input."""
        first = self.page.row + 1
        for position, source in enumerate(sources_of(item)):
            self._write_source(index, item, position, source)
        if self.examination.evaluation:
            _leave_totals(self.page, index, item, first, self.divisor_column + 1)

    def _write_source(self, index: int, item: Input, position: int, source: Source) -> None:
        page = self.page
        inputs = self.examination.inputs
        is_live = self.examination.evaluation is not None
        context = inputs.given(item, source)
        page.row += 1
        number = page.row - self.head
        page.put(page.row, 1, float(number), "computed")
        page.put(page.row, 2, item.name, "label")
        page.put(page.row, 3, source.name or None, "line")
        Entries(page, "").put_fixed(page.row, 4, _(context.kind.title))
        cells = _SourceCells(page, number, index, item, source, context, is_live)
        cells.write_fields(self.common_columns)
        if is_live and (estimate := inputs.quantities[index].sources[position]):
            self.weights[index, position] = cells.write_figures(position, estimate, self.divisor_column)


def _leave_totals(page: Page, index: int, item: Input, first: int, column: int) -> None:
    """Leave the formulas of an input's u and dof for the cells of other sheets that show them."""
    layout = page.layout
    u = layout.ref(("source u", index, 0))
    dof = layout.ref(("source dof", index, 0))
    if page.row > first:
        u = f"SQRT(SUMSQ({page.span(first, column, page.row, column)}))"
        dof = _write_input_dof(layout, index, item)
    layout.aliases["sources u", index] = u
    layout.aliases["sources dof", index] = dof


def _write_input_dof(layout: Layout, index: int, item: Input) -> str:
    """Write Welch–Satterthwaite over an input's sources on the Working sheet, and return the cell of its result."""
    page = ensure_working_page(layout)
    whole = layout.ref(("u", index))
    page.section(_("Degrees of freedom of {name}").format(name=item.name))
    page.headings(_(labels.SOURCE), _("Share"), _("Share² / ν"), gap=0)
    top = page.row + 1
    for position, source in enumerate(sources_of(item)):
        u = layout.ref(("source u", index, position))
        dof = layout.ref(("source dof", index, position))
        share = page.derive(source.name, f"IF({whole}=0,0,({u}/{whole})^2)", format="0.0%")
        page.formula(page.row, 3, f"IF(ISNUMBER({dof}),{share}^2/{dof},0)", format="0.00000")
    total = f"SUM({page.span(top, 3, page.row, 3)})"
    return page.derive(_("Degrees of freedom"), f'IF({total}>0,1/{total},"∞")', "strong", DOF_FORMAT)
