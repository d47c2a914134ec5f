"""The sheets with an input to a column: Kragten's own (QUAM Table A1.3), and its two relatives."""

from collections.abc import Callable
from contextlib import suppress

from openpyxl.utils.cell import get_column_letter as letter

from ..basics.language import _
from ..budget import Input
from ..evaluation.outcomes import Examination
from ..model.parser import parse_model
from ..model.spelling import formula
from ..model.symbolic import ONE, differentiate
from ..model.tree import Name, Node
from ..propagation.inputs import value_source
from . import labels
from .combination import Combination
from .layout import Cell, Formula, Layout, Page, decimals

FIRST_COLUMN, FIRST_ROW = 3, 5
LONGEST_FORMULA = 8192
"""Excel's limit, in characters."""


def has_source_rows(item: Input) -> bool:
    """Whether its uncertainty is on the Sources sheet: anything but a plain number is."""
    return bool(item.sources) or isinstance(item.u, str)


def _start(layout: Layout, role: labels.Role, found: Examination) -> Page:
    page = layout.page(role, 30, 16)
    page.freeze = "C4"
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


def _shifted_grid(page: Page, found: Examination, sign: str) -> dict[str, int]:
    """QUAM E.2.2 to E.2.4."""
    assert found.evaluation
    rows, columns = _rows(found), range(FIRST_COLUMN, FIRST_COLUMN + len(found.budget.inputs))
    for own, item in zip(columns, found.budget.inputs, strict=True):
        row = rows[item.name]
        page.put(row, 1, item.name, "label")
        page.formula(row, 2, f"{letter(own)}2")
        page.cells.update(dict.fromkeys(((row, column) for column in columns), Cell(Formula(f"$B{row}"), "computed")))
        page.formula(row, own, f"$B{row}{sign}{letter(own)}$3", "diagonal")
    outcomes = found.evaluation.results | found.evaluation.steps
    for equation in parse_model(found.budget.model).equations:
        row = rows[equation.name]
        page.put(row, 1, equation.name, "label")
        text = formula(
            equation.expression, {use.name: f"\x03{rows[use.name]}" for use in equation.uses if use.name in rows}
        )
        outcome = outcomes[equation.name]
        shown = decimals(outcome.u, 5) if 1e-7 < outcome.u > 1e-9 * abs(outcome.value) else ""
        for column in (2, *columns):
            key = (page.role, "y", equation.name) if column == 2 else None
            page.formula(row, column, text.replace("\x03", letter(column)), format=shown, key=key)
    page.row = max(rows.values())
    return rows


def kragten_page(layout: Layout, found: Examination) -> None:
    page = _start(layout, labels.KRAGTEN, found)
    live = found.evaluation is not None
    for index, item in enumerate(found.budget.inputs):
        column = FIRST_COLUMN + index
        page.put(1, column, item.name, "head", key=("name", index))
        if live and (source := value_source(item)) is not None:
            page.formula(2, column, layout.ref(("source value", index, source)), key=("value", index))
        else:
            page.put(2, column, item.value, "typed", key=("value", index))
        if live and has_source_rows(item):
            page.formula(3, column, layout.ref(("sources u", index)), key=("u", index))
        else:
            page.put(
                3, column, None if isinstance(item.u, str) and not item.sources else item.u, "typed", key=("u", index)
            )
    if found.budget.inputs:
        last = letter(FIRST_COLUMN + len(found.budget.inputs) - 1)
        page.checks += [(f"C2:{last}2", "number"), (f"C3:{last}3", "width")]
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


def derivatives_page(layout: Layout, found: Examination) -> None:
    """∂line/∂input by the chain rule, line by line, at the values in column B of the Kragten sheet."""
    assert found.propagator
    page, sheet = _start(layout, labels.DERIVATIVES, found), layout.pages[labels.KRAGTEN]
    equations = found.propagator.model.equations
    rows = {equation.name: row for row, equation in enumerate(equations, FIRST_ROW)}
    values = {name: sheet.mark(("unshifted", name), f"$B{row}") for name, row in _rows(found).items()}
    required = found.budget.method == "first_order"
    for equation in equations:
        row, used = rows[equation.name], {use.name for use in equation.uses}
        page.put(row, 1, f"∂{equation.name}/∂xi", "label")
        for index, item in enumerate(found.budget.inputs):
            column, text = FIRST_COLUMN + index, "0"
            if item.name in found.propagator.slopes[equation.name]:
                steps = [name for name in used & rows.keys() if item.name in found.propagator.slopes[name]]
                slopes: dict[str, Node] = {item.name: ONE, **{name: Name(f"∂{name}") for name in steps}}
                cells = values | {f"∂{name}": f"{letter(column)}{rows[name]}" for name in steps}
                text = '"—"'
                with suppress(RecursionError):
                    text = formula(differentiate(equation.expression, slopes), cells)
                if not required:
                    short = len(text) + 10 * text.count("\x01") < LONGEST_FORMULA and text.count("(") < 60
                    text = f'IFERROR({text},"—")' if short else '"—"'
            page.formula(row, column, text, key=("slope", equation.name, index))
    page.row = max(rows.values())
    if required:
        _combine(
            page,
            found,
            lambda name, column: f"IF({letter(column)}$3=0,0,{letter(column)}{rows[name]}*{letter(column)}$3)",
        )


def _combine(page: Page, found: Examination, contribution: Callable[[str, int], str]) -> None:
    Combination(page, found, FIRST_COLUMN).write(contribution)
