"""The sheets with an input to a column: Kragten's own (QUAM Table A1.3), and its two relatives."""

import math
from collections.abc import Callable
from contextlib import suppress

from openpyxl.utils.cell import get_column_letter as letter

from ...basics.float_noise import looks_typed
from ...basics.language import _
from ...budget import Input
from ...evaluation.outcomes import Examination
from ...model.parser import parse_model
from ...model.spelling import formula
from ...model.symbolic import ONE, differentiate
from ...model.tree import Name, Node
from ...propagation.inputs import value_source
from ...sources.fields import NOT_NEGATIVE
from ..layout import labels
from ..layout.entries import Entries
from ..layout.pages import Cell, Formula, Layout, Page, decimals
from .combination import Combination

FIRST_COLUMN, FIRST_ROW = 3, 5
LONGEST_FORMULA = 8192
"""Excel's limit, in characters."""
_MOST_DIFFERENTIATED = 60
"""A derivative is as long as its line, so the sheet of them grows as the square."""


def has_source_rows(item: Input) -> bool:
    """Whether its uncertainty is on the Sources sheet: anything but a plain number is."""
    return bool(item.sources) or isinstance(item.u, str)


def _start(layout: Layout, role: labels.Role, found: Examination) -> Page:
    page = layout.page(role, 22, 13)
    page.freeze, page.repeated = (3, 2), (1, 3, 2)
    page.put(2, 2, _(labels.VALUE), "label")
    page.put(3, 2, _(labels.UNCERTAINTY), "label")
    for index in range(len(found.budget.inputs)) if role != labels.KRAGTEN else ():
        for row, part in enumerate(("name", "value", "u"), 1):
            page.formula(row, FIRST_COLUMN + index, layout.ref((part, index)), "head" if row == 1 else "computed")
    return page


def _rows(found: Examination) -> dict[str, int]:
    inputs = [item.name for item in found.budget.inputs]
    rows = {name: row for row, name in enumerate(inputs, FIRST_ROW)}
    return rows | {
        name: row for row, name in enumerate(parse_model(found.budget.model).names, FIRST_ROW + len(inputs) + 1)
    }


def _known(number: float) -> float | None:
    return number if math.isfinite(number) else None


def _shifted_grid(page: Page, found: Examination, sign: str) -> dict[str, int]:
    """QUAM E.2.2 to E.2.4."""
    assert found.evaluation and found.propagator
    rows, columns = _rows(found), range(FIRST_COLUMN, FIRST_COLUMN + len(found.budget.inputs))
    sheet = found.propagator.sheet if sign == "+" else found.propagator.sheet_below
    for own, (name, item) in zip(columns, found.evaluation.inputs.items(), strict=True):
        row, shown = rows[name], _format(item.value, item.u)
        page.put(row, 1, name, "label")
        page.formula(row, 2, f"{letter(own)}2", format=shown)
        copy = Cell(Formula(f"$B{row}"), "computed", shown, item.value)
        page.cells.update(dict.fromkeys(((row, column) for column in columns), copy))
        page.formula(
            row, own, f"$B{row}{sign}{letter(own)}$3", "diagonal", _format(float(sheet[name][own - 2]), item.u)
        )
    outcomes = found.evaluation.results | found.evaluation.steps
    for equation in found.propagator.model.equations:
        row, outcome = rows[equation.name], outcomes[equation.name]
        page.put(row, 1, equation.name, "label")
        text = formula(
            equation.expression, {use.name: f"\x03{rows[use.name]}" for use in equation.uses if use.name in rows}
        )
        shown = decimals(outcome.u, 5) if 1e-7 < outcome.u > 1e-9 * abs(outcome.value) else ""
        for column, value in zip((2, *columns), sheet[equation.name].tolist(), strict=True):
            page.cells[row, column] = Cell(
                Formula(text.replace("\x03", letter(column))), "computed", shown, _known(value)
            )
        page.mark((page.role, "y", equation.name), f"B{row}")
    page.row = max(rows.values())
    # The program refuses a budget in which any line fails, whether or not a result uses it.
    last = 2 if found.budget.method == "first_order" else columns.stop - 1
    lines = page.span(FIRST_ROW + len(columns) + 1, 2, page.row, last)
    Entries(page, _(labels.MODEL)).require(f"ISNUMBER(SUM({lines}))")
    return rows


def _format(value: float, u: float) -> str:
    """A typed figure shows as it is; a computed one down to the fourth digit of its u."""
    return "" if looks_typed(value) else decimals(max(u, 1e-11 * abs(value)), 4)


def kragten_page(layout: Layout, found: Examination) -> None:
    page = _start(layout, labels.KRAGTEN, found)
    live = found.evaluation is not None
    for index, item in enumerate(found.budget.inputs):
        column, entries = FIRST_COLUMN + index, Entries(page, item.name)
        page.put(1, column, item.name, "head", key=("name", index))
        own = found.evaluation.inputs[item.name] if found.evaluation else None
        if own and (source := value_source(item)) is not None:
            shown = _format(own.value, own.u)
            page.formula(2, column, layout.ref(("source value", index, source)), format=shown, key=("value", index))
        else:
            entries.number(2, column, item.value, key=("value", index))
        if own and has_source_rows(item):
            page.formula(3, column, layout.ref(("sources u", index)), format=decimals(own.u, 4), key=("u", index))
        else:
            u = None if isinstance(item.u, str) and not item.sources else item.u
            entries.number(3, column, u, NOT_NEGATIVE, ("u", index), optional=True)
    if live:
        rows = _shifted_grid(page, found, "+")
        _combine(page, found, lambda name, column: f"{letter(column)}{rows[name]}-$B{rows[name]}")


def central_page(layout: Layout, found: Examination) -> None:
    page = _start(layout, labels.CENTRAL, found)
    rows, above = _shifted_grid(page, found, "-"), layout.pages[labels.KRAGTEN]

    def half_difference(name: str, column: int) -> str:
        cell = f"{letter(column)}{rows[name]}"
        return f"({above.mark((above.role, rows[name], column), cell)}-{cell})/2"

    _combine(page, found, half_difference)


def _derivative(node: Node, slopes: dict[str, Node], cells: dict[str, str], required: bool) -> str:
    """Empty if it is only for show, and more than a cell can hold."""
    with suppress(RecursionError):
        text = formula(differentiate(node, slopes), cells)
        if required:
            return text
        if len(text) + 10 * text.count("\x01") < LONGEST_FORMULA and text.count("(") < 60:
            return f'IFERROR({text},"—")'
    return '"—"' if required else ""


def derivatives_page(layout: Layout, found: Examination) -> None:
    """∂line/∂input by the chain rule, line by line, at the values in column B of the Kragten sheet."""
    assert found.propagator
    page, sheet = _start(layout, labels.DERIVATIVES, found), layout.pages[labels.KRAGTEN]
    equations = found.propagator.model.equations
    rows = {equation.name: row for row, equation in enumerate(equations, FIRST_ROW)}
    grid_rows = _rows(found)
    values = {name: sheet.mark(("unshifted", name), f"$B{row}") for name, row in grid_rows.items()}
    required = found.budget.method == "first_order"
    for equation in equations:
        row, used = rows[equation.name], {use.name for use in equation.uses}
        page.put(row, 1, f"∂{equation.name}/∂xi", "label")
        for index, item in enumerate(found.budget.inputs):
            column, text = FIRST_COLUMN + index, "0"
            slope = _known(float(found.propagator.slopes[equation.name].get(item.name, 0.0)))
            if item.name in found.propagator.slopes[equation.name]:
                steps = [name for name in used & rows.keys() if item.name in found.propagator.slopes[name]]
                cells = values | {f"∂{name}": f"{letter(column)}{rows[name]}" for name in steps}
                slopes: dict[str, Node] = {item.name: ONE, **{name: Name(f"∂{name}") for name in steps}}
                text = (
                    _derivative(equation.expression, slopes, cells, required)
                    if required or len(used) <= _MOST_DIFFERENTIATED
                    else ""
                )
            if not text:
                # Too long for a cell: the sheet's own difference stands in, as in QUAM E.2.
                above = sheet.mark((sheet.role, equation.name, column), f"{letter(column)}{grid_rows[equation.name]}")
                text, slope = f'IFERROR(({above}-{values[equation.name]})/{letter(column)}$3,"—")', None
            page.cells[row, column] = Cell(Formula(text), "computed", decimals(slope or 0.0, 5), slope)
            page.mark(("slope", equation.name, index), f"{letter(column)}{row}")
    page.row = max(rows.values())
    if required:
        _combine(
            page,
            found,
            lambda name, column: f"IF({letter(column)}$3=0,0,{letter(column)}{rows[name]}*{letter(column)}$3)",
        )


def _combine(page: Page, found: Examination, contribution: Callable[[str, int], str]) -> None:
    Combination(page, found, FIRST_COLUMN).write(contribution)
