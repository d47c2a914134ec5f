"""Write a budget as a workbook with live formulas and their stored values."""

import io
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

from ..basics.disk import not_saved, write_atomically
from ..basics.language import _
from ..basics.problems import BudgetError, Notice
from ..budget import Budget
from ..evaluation.examine import examine
from ..evaluation.outcomes import Evaluation
from ..evaluation.simulation import with_simulation
from ..sources.source import pinned
from ..spreadsheet.book import Book, Sheet
from ..spreadsheet.calculator import Calculator, Circular
from ..spreadsheet.syntax import LAST_COLUMN, Address
from ..spreadsheet.values import Scalar
from ..version import VERSION
from .grid import LONGEST_FORMULA
from .layout import Formula, Layout, decimals
from .plan import plan
from .render import render
from .reviewer_additions import Kept, additions
from .stored import with_stored_values

_LONGEST_TEXT, _DEEPEST_CALLS = 32_767, 64


def _call_depth(formula: str) -> int:
    calls: list[bool] = []
    deepest = 0
    for before, character in pairwise(formula):
        if character == "(":
            calls.append(before.isalnum())
            deepest = max(deepest, sum(calls))
        elif character == ")" and calls:
            calls.pop()
    return deepest


def _check_fits_excel(layout: Layout) -> None:
    for page in layout.pages.values():
        for (row, column), (content, _style, _format) in page.cells.items():
            too_long = (
                isinstance(content, str)
                and len(content) > 200
                and (
                    len(content) > LONGEST_FORMULA or _call_depth(content) > _DEEPEST_CALLS
                    if isinstance(content, Formula)
                    else len(content) > _LONGEST_TEXT
                )
            )
            if too_long or column > LAST_COLUMN:
                message = _("{cell} would be more than Excel can hold. Split the model or the data, or save as .toml.")
                raise BudgetError(message.format(cell=Address(page.name, row, min(column, LAST_COLUMN))))


def _book(layout: Layout, kept: Kept) -> Book:
    names = {name: defined.attr_text for name, defined in kept.workbook.defined_names.items()} | layout.names
    book = Book(dict(kept.sheets), {("", name.casefold()): cells for name, cells in names.items()})
    for page in layout.pages.values():
        sheet = book.sheets[page.name] = Sheet(page.name)
        for position, (content, _style, _format) in page.cells.items():
            if isinstance(content, Formula):
                sheet.formulas[position] = content
            elif content is not None:
                sheet.values[position] = float(content) if isinstance(content, float) else content
    return book


def _shorten(layout: Layout, value_of: Callable[[Address], Scalar]) -> None:
    """A computed number with no format of its own would fill its cell with digits. Only the display is cut."""
    for page in layout.pages.values():
        name = page.name
        for position, cell in page.cells.items():
            value = (
                value_of(Address(name, *position)) if isinstance(cell.content, Formula) and not cell.format else None
            )
            if isinstance(value, float) and value != float(f"{value:.10g}"):
                scale = min(abs(value), 9999.0)
                page.cells[position] = cell._replace(format=decimals(scale, 8 if cell.style == "diagonal" else 6))


def write_workbook(budget: Budget, path: Path, simulated: Evaluation | None) -> tuple[Notice, ...]:
    if not all(item.name for item in budget.inputs):
        raise BudgetError(_("An input without a name cannot be saved."))
    inputs = [replace(item, sources=[pinned(source) for source in item.sources]) for item in budget.inputs]
    found = examine(replace(budget, inputs=inputs))
    if not simulated and budget.monte_carlo:
        with suppress(BudgetError):
            simulated = with_simulation(found, budget.monte_carlo)
    layout = plan(found, simulated)
    _check_fits_excel(layout)
    kept = additions(path, layout)
    workbook = kept.workbook
    calculator = Calculator(_book(layout, kept))

    def value_of(address: Address) -> Scalar:
        try:
            return calculator.value(address)
        except Circular:  # in a reviewer's own sheet
            return None

    _shorten(layout, value_of)
    render(layout, workbook)
    kept.restore_comments(layout)
    workbook.properties.creator = f"Kragten {VERSION}"
    saved = io.BytesIO()
    try:
        workbook.save(saved)
    except OSError as error:  # openpyxl works through temporary files
        raise not_saved(path, error) from None
    data = with_stored_values(saved.getvalue(), [sheet.title for sheet in workbook.worksheets], value_of)
    notices = kept.back_up(path)
    write_atomically(path, data)
    return notices
