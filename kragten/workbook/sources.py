"""The Sources sheet, a block of rows to a source, and the Data sheet, a column to a series."""

from collections.abc import Callable
from typing import cast

from ..basics.language import _
from ..basics.numerals import exact
from ..basics.units import conversion
from ..budget import Input, Source
from ..evaluation.outcomes import Examination
from ..model.parser import parse_expression
from ..model.spelling import formula
from ..propagation.inputs import sources_of
from ..sources.calibration.fit import FitCells
from ..sources.fields import Field, Series, Table, Value
from ..sources.kind import Given
from ..sources.source import formulas
from ..sources.widths import measure, shift_point
from . import labels
from .correlations import SharedWeights
from .grid import has_source_rows
from .layout import Content, Formula, Layout, Page
from .lines import fit_cells

NOTE, KEY, NUMBER = 3, 4, 5
"""Columns of the Sources sheet, after the label and the entry."""
DATA_TOP = 6


class _DataSheet:
    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        self.column = 1

    @property
    def page(self) -> Page:
        if labels.DATA not in self.layout.pages:
            page = self.layout.page(labels.DATA, 14, 18)
            page.freeze = f"B{DATA_TOP}"
            for row, label in enumerate((labels.SOURCE_NUMBER, labels.INPUT, "", labels.KEY), 2):
                page.put(row, 1, _(label) or None, "label")
        return self.layout.pages[labels.DATA]

    def new_column(self, number: int, owner: str, label: str, key: str | None) -> int:
        self.column += 1
        self.page.put(2, self.column, float(number), "note")
        self.page.put(3, self.column, owner, "note")
        self.page.put(4, self.column, label, "head")
        self.page.put(5, self.column, key, "note")
        return self.column


class _Block:
    """Writes one source's fields, and then serves its kind as `Cells`."""

    def __init__(self, page: Page, data: _DataSheet, number: int, item: Input, source: Source, given: Given) -> None:
        self.page, self.data, self.number, self.item, self.given = page, data, number, item, given
        names = list(given.values)
        self.input_cells = {name: page.layout.ref(("value", index)) for index, name in enumerate(names)}
        self.value = self.input_cells[item.name]
        self.cells: dict[str, str] = {}
        self.tables: dict[str, tuple[int, int, int]] = {}
        """First column, width and height."""
        page.headings(item.name, source.name, _(given.kind.title), labels.KIND + source.kind)
        page.put(page.row, NUMBER, float(number), "head")

    def write_fields(self, live: bool) -> None:
        for field in self.given.kind.fields:
            value = self.given.fields.get(field.key)
            if value is None and field.default is not None and not field.optional:
                # Shown for the reviewer to see; blank, so that it reads back as not stated.
                value = field.default
                self._field(field, None, _("if blank: {default}").format(default=_spelled(value)))
                blank = self.cells[field.key]
                self.cells[field.key] = f"IF(ISBLANK({blank}),{_spelled(value)},{blank})"
            elif value is None:
                continue
            elif field.is_data:
                self._data(
                    field, cast(Table, value) if field.form != "series" else tuple((x,) for x in cast(Series, value))
                )
            elif field.form == "width" and isinstance(value, str):
                self._width(field, value, live)
            else:
                self._field(field, cast(Content, value), self.item.unit if field.form == "width" else "", unit=True)

    def _field(self, field: Field, content: Content, note: str, format: str = "", unit: bool = False) -> None:
        page = self.page
        style = "computed" if isinstance(content, Formula) else "text" if field.form in ("text", "choice") else "typed"
        self.cells[field.key] = page.add(_(field.label), content, style, format)  # type: ignore[arg-type]
        # The input's own unit is bracketed, to tell it from a unit that the width was stated in.
        page.put(page.row, NOTE, (f"[{note}]" if unit else note) if note else None, "note")
        page.put(page.row, KEY, field.key, "note")

    def _width(self, field: Field, text: str, live: bool) -> None:
        found = measure(text)
        if found and found.unit == "%":
            self._field(field, shift_point(found.number, -2), f"[{_('of the value')}]", "0.0####%")
            self.cells[field.key] += f"*ABS({self.value})"
        elif found:
            self._field(field, found.number, found.unit)
            if live:
                self.cells[field.key] += f"*{exact(conversion(found.unit, self.item.unit)).upper()}"
        elif live:
            self._field(field, Formula(formula(parse_expression(text), self.input_cells)), f"= {text}")
        else:
            self._field(field, text, "")

    def _data(self, field: Field, rows: Table) -> None:
        width = max(len(field.columns), *map(len, rows))
        for offset in range(width):
            label = (
                _(field.columns[offset])
                if offset < len(field.columns)
                else _(field.label)
                if width == 1
                else f"{offset + 1}"
            )
            column = self.data.new_column(self.number, self.item.name, label, field.key)
            page = self.data.page
            for row, cells in enumerate(rows, DATA_TOP):
                content = cells[offset] if offset < len(cells) else ""
                page.put(row, column, None if content == "" else content, "typed")
        first = self.data.column - width + 1
        self.tables[field.key] = first, width, len(rows)
        self.cells[field.key] = self.data.page.span(DATA_TOP, first, DATA_TOP + len(rows) - 1, self.data.column)
        self.page.add(_(field.label), _("see {sheet}").format(sheet=self.data.page.name), "note")

    def __getitem__(self, key: str) -> str:
        return self.cells[key]

    def derive(self, label: str, formula: str) -> str:
        return self.page.derive(label, formula)

    def cell(self, key: str, row: int, column: int) -> str:
        return self.page.layout.ref((labels.DATA, DATA_TOP + row, self.tables[key][0] + column))

    def per_row(self, key: str, label: str, formula: Callable[[list[str]], str]) -> str:
        _first, width, height = self.tables[key]
        column, page = self.data.new_column(self.number, self.item.name, label, None), self.data.page
        for row in range(height):
            page.formula(DATA_TOP + row, column, formula([self.cell(key, row, offset) for offset in range(width)]))
        return page.span(DATA_TOP, column, DATA_TOP + height - 1, column)

    def line(self, name: str) -> FitCells:
        return fit_cells(self.page.layout, name)


def _spelled(default: Value) -> str:
    return (
        str(default).upper()
        if isinstance(default, bool)
        else exact(default)
        if isinstance(default, float)
        else f'"{default}"'
    )


def sources_pages(layout: Layout, found: Examination) -> SharedWeights:
    inputs = [(index, item) for index, item in enumerate(found.budget.inputs) if has_source_rows(item)]
    if not inputs:
        return {}
    page, data = layout.page(labels.SOURCES, 38, 26, 26, 20, 10), _DataSheet(layout)
    page.headings(_(labels.INPUT), _("Source"), _("Kind or unit"), _(labels.KEY), _(labels.SOURCE_NUMBER))
    weights: SharedWeights = {}
    number, live = 0, found.evaluation is not None
    for index, item in inputs:
        figures = []
        for position, source in enumerate(sources_of(item)):
            block = _Block(page, data, number := number + 1, item, source, found.inputs.given(item, source))
            block.write_fields(live)
            if live:
                worked = formulas(block)
                if worked.value:
                    key = "source value", index, position
                    if worked.value in layout.places:
                        page.mark(key, layout.places[worked.value][1])
                    else:
                        page.derive(_(labels.VALUE), worked.value, key=key)
                u = page.derive(_("Standard uncertainty"), worked.u, "strong", key=("source u", index, position))
                dof = page.derive(_("Its degrees of freedom"), worked.dof or '"∞"', key=("source dof", index, position))
                figures.append((u, dof))
                weights[index, position] = worked.shared
        if live:
            _total(page, index, item.name, figures)
    return weights


def _total(page: Page, index: int, name: str, figures: list[tuple[str, str]]) -> None:
    keys = ("sources u", index), ("sources dof", index)
    if len(figures) == 1:
        for key, cell in zip(keys, figures[0], strict=True):
            page.mark(key, page.layout.places[cell][1])
        return
    page.row += 1
    u = page.derive(f"u({name})", f"SQRT({'+'.join(f'{u}^2' for u, _dof in figures)})", "strong", key=keys[0])
    terms = "+".join(f"IF(ISNUMBER({dof}),({part}/{u})^4/{dof},0)" for part, dof in figures)
    page.derive(_("Effective degrees of freedom"), f'IF({u}=0,"∞",IF({terms}>0,1/({terms}),"∞"))', key=keys[1])
