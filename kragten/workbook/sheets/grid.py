"""The sheets with an input to a column: Kragten's (QUAM Table A1.3), and its mirror with x − u(x)."""

import math
from decimal import Decimal

from openpyxl.utils.cell import get_column_letter as letter

from ...basics.float_noise import looks_typed
from ...basics.language import _
from ...basics.numerals import places_for
from ...budget import Input
from ...evaluation.outcomes import Examination
from ...model.parser import parse_model
from ...model.spelling import formula
from ...propagation.inputs import value_source
from ...sources.fields import NOT_NEGATIVE
from ..layout import labels
from ..layout.entries import Entries
from ..layout.pages import Cell, Formula, Layout, Page, decimals
from .combination import Combination

FIRST_COLUMN = 3
FIRST_ROW = 5
_UNIT_ROW = 4
_MOST_PLACES = 10
_COLUMN_MARK = "\x03"
"""Stands for the column's letter in a formula that is copied along its row."""


def has_source_rows(item: Input) -> bool:
    """Tell whether an input's uncertainty is on the Sources sheet: anything but a plain number is."""
    return bool(item.sources) or isinstance(item.u, str) or bool(item.basis or item.evaluation)


def start_grid(layout: Layout, role: labels.Role, examination: Examination) -> Page:
    """Start a sheet with an input to a column. Its top rows repeat those of the Kragten sheet."""
    page = layout.page(role, 22, 13)
    page.freeze = (_UNIT_ROW, 2)
    page.repeated = (1, _UNIT_ROW, 2)
    page.put(2, 2, _(labels.VALUE), "label")
    page.put(3, 2, _(labels.UNCERTAINTY), "label")
    if examination.evaluation:
        page.put(_UNIT_ROW, 2, _(labels.UNIT), "label")
        for index in range(len(examination.budget.inputs)):
            page.formula(_UNIT_ROW, FIRST_COLUMN + index, f'{layout.ref(("input unit", index))}&""')
    if role != labels.KRAGTEN:
        for index in range(len(examination.budget.inputs)):
            page.formula(1, FIRST_COLUMN + index, layout.ref(("name", index)), "head")
            page.formula(2, FIRST_COLUMN + index, layout.ref(("value", index)))
            page.formula(3, FIRST_COLUMN + index, layout.ref(("u", index)))
    return page


def number_rows(examination: Examination) -> dict[str, int]:
    """Return the row of each input and, after an empty row, of each line of the model."""
    budget = examination.budget
    rows = {item.name: row for row, item in enumerate(budget.inputs, FIRST_ROW)}
    for row, name in enumerate(parse_model(budget.model).names, FIRST_ROW + len(budget.inputs) + 1):
        rows[name] = row
    return rows


def finite_or_none(number: float) -> float | None:
    """Return a number that can be stored as a formula's value, or None to have the calculator work it out."""
    return number if math.isfinite(number) else None


def _count_places(number: float) -> int:
    """Return the decimal places that a typed number has."""
    return -int(Decimal(f"{number:.10g}").as_tuple().exponent)


def _choose_format(value: float, u: float) -> str:
    """Return the one format of an input's row. It shows every typed digit, and three of a computed u."""
    places = [0]
    if looks_typed(value):
        places.append(_count_places(value))
    elif not u:
        places.append(places_for(value, 7))
    if looks_typed(u):
        places.append(_count_places(u))
    else:
        places.append(places_for(max(u, 1e-11 * abs(value)), 3))
    if max(places) > _MOST_PLACES or abs(value) > 1e12:
        return ""
    return f"{0:.{max(places)}f}"


class _ShiftedGrid:
    """Works out the model once for each input, with that input shifted by its u (QUAM E.2.2 to E.2.4)."""

    def __init__(self, page: Page, examination: Examination, sign: str) -> None:
        assert examination.evaluation and examination.propagator
        self.page = page
        self.sign = sign
        self.budget = examination.budget
        self.evaluation = examination.evaluation
        self.equations = examination.propagator.model.equations
        self.values = examination.propagator.sheet if sign == "+" else examination.propagator.sheet_below
        self.rows = number_rows(examination)
        self.columns = range(FIRST_COLUMN, FIRST_COLUMN + len(self.budget.inputs))

    def write(self) -> None:
        """Write the rows of the inputs, and those of the model."""
        self._write_inputs()
        self._write_equations()
        self.page.row = max(self.rows.values())
        self._require_numbers()

    def address(self, name: str, column: int) -> str:
        """Return the address of a quantity in a column."""
        return f"{letter(column)}{self.rows[name]}"

    def _write_inputs(self) -> None:
        page = self.page
        for diagonal, (name, item) in zip(self.columns, self.evaluation.inputs.items(), strict=True):
            row = self.rows[name]
            shown = _choose_format(item.value, item.u)
            page.put(row, 1, name, "label")
            page.formula(row, 2, f"{letter(diagonal)}2", format=shown)
            copy = Cell(Formula(f"$B{row}"), "computed", shown, item.value)
            page.cells.update(dict.fromkeys(((row, column) for column in self.columns), copy))
            text = f"$B{row}{self.sign}{letter(diagonal)}$3"
            page.formula(row, diagonal, text, "diagonal", shown)

    def _write_equations(self) -> None:
        page = self.page
        rows = self.rows
        outcomes = self.evaluation.results | self.evaluation.steps
        for equation in self.equations:
            row = rows[equation.name]
            outcome = outcomes[equation.name]
            page.put(row, 1, equation.name, "label")
            cells = {use.name: f"{_COLUMN_MARK}{rows[use.name]}" for use in equation.uses if use.name in rows}
            template = formula(equation.expression, cells)
            shown = ""
            if outcome.u > 1e-7 and outcome.u > 1e-9 * abs(outcome.value):
                shown = decimals(outcome.u, 5)
            for column, value in zip((2, *self.columns), self.values[equation.name].tolist(), strict=True):
                text = Formula(template.replace(_COLUMN_MARK, letter(column)))
                page.cells[row, column] = Cell(text, "computed", shown, finite_or_none(value))
            page.mark((page.role, "y", equation.name), f"B{row}")

    def _require_numbers(self) -> None:
        """Require a number of every line. The program does too, whether or not a result uses the line."""
        last = 2 if self.budget.method == "first_order" else self.columns.stop - 1
        lines = self.page.span(FIRST_ROW + len(self.columns) + 1, 2, self.page.row, last)
        Entries(self.page, _(labels.MODEL)).require(f"ISNUMBER(SUM({lines}))")


def _write_input(page: Page, examination: Examination, index: int, item: Input) -> None:
    """Write an input's name, value and u at the top of its column."""
    ref = page.layout.ref
    column = FIRST_COLUMN + index
    entries = Entries(page, item.name)
    page.put(1, column, item.name, "head", key=("name", index))
    evaluated = examination.evaluation.inputs[item.name] if examination.evaluation else None
    if evaluated and (source := value_source(item)) is not None:
        shown = _choose_format(evaluated.value, evaluated.u)
        page.formula(2, column, ref(("source value", index, source)), format=shown, key=("value", index))
    else:
        entries.put_number(2, column, item.value, key=("value", index))
    if evaluated and has_source_rows(item):
        page.formula(3, column, ref(("sources u", index)), format=decimals(evaluated.u, 4), key=("u", index))
    else:
        u = None if isinstance(item.u, str) and not item.sources else item.u
        entries.put_number(3, column, u, NOT_NEGATIVE, ("u", index), optional=True)


def write_kragten_sheet(layout: Layout, examination: Examination) -> None:
    """Write the Kragten sheet. That of an unfinished budget has only the entries."""
    page = start_grid(layout, labels.KRAGTEN, examination)
    for index, item in enumerate(examination.budget.inputs):
        _write_input(page, examination, index, item)
    if examination.evaluation is None:
        return
    grid = _ShiftedGrid(page, examination, "+")
    grid.write()

    def spell_difference(name: str, column: int) -> str:
        return f"{grid.address(name, column)}-$B{grid.rows[name]}"

    Combination(page, examination, FIRST_COLUMN).write(spell_difference)


def write_central_sheet(layout: Layout, examination: Examination) -> None:
    """Write the sheet with x − u(x), whose contributions are half its differences from the Kragten sheet."""
    page = start_grid(layout, labels.CENTRAL, examination)
    grid = _ShiftedGrid(page, examination, "-")
    grid.write()
    kragten_page = layout.pages[labels.KRAGTEN]

    def spell_half_difference(name: str, column: int) -> str:
        below = grid.address(name, column)
        above = kragten_page.mark((labels.KRAGTEN, grid.rows[name], column), below)
        return f"({above}-{below})/2"

    Combination(page, examination, FIRST_COLUMN).write(spell_half_difference)
