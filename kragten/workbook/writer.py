"""Write a budget as a workbook with live formulas and their stored values."""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from ..basics.disk import write_atomically
from ..basics.garbage import without_collecting
from ..basics.language import _
from ..basics.numerals import decimal_mark
from ..basics.problems import BudgetError, WarningMessage
from ..budget import Budget
from ..evaluation.all_warnings import budget_warnings
from ..evaluation.examine import examine
from ..evaluation.outcomes import Evaluation
from ..evaluation.simulation import checked_by_simulation, required_simulation
from ..sources.source import pinned
from ..spreadsheet.book import Book, Sheet
from ..spreadsheet.calculator import Calculator
from ..spreadsheet.syntax import Address, Area
from ..spreadsheet.values import Grid, use_decimal_mark
from .layout.excel_limits import check_fits_excel
from .layout.pages import Formula, Layout
from .preserve.reviewer_additions import Replaced
from .sheets.plan import lay_out_workbook
from .xlsx.exact_writer import Workbook
from .xlsx.render import Values, render


class _CachingCalculator(Calculator):
    """A calculator that gathers each range once, since nothing changes while a file is written."""

    def __init__(self, book: Book) -> None:
        super().__init__(book)
        self._ranges: dict[tuple[str, Area], Grid] = {}

    def grid(self, area: Area, at: Address) -> Grid:
        """Return the values of a range."""
        key = (at.sheet, area)
        if key not in self._ranges:
            self._ranges[key] = super().grid(area, at)
        return self._ranges[key]


def _make_book(layout: Layout) -> Book:
    """Return a layout as a book to calculate. A formula whose value the engine has stands here as that value."""
    book = Book(names={("", name.casefold()): cells for name, cells in layout.names.items()})
    for page in layout.pages.values():
        sheet = Sheet(page.name)
        book.sheets[page.name] = sheet
        for position, (content, _style, _format, value) in page.cells.items():
            if value is not None:
                sheet.values[position] = value if isinstance(value, bool) else float(value)
            elif isinstance(content, Formula):
                sheet.formulas[position] = content
            elif isinstance(content, str | bool):
                sheet.values[position] = content
            elif content is not None:
                sheet.values[position] = float(content)
    return book


def _calculate_values(layout: Layout, calculator: Calculator) -> Values:
    values = {}
    for role, page in layout.pages.items():
        formulas = calculator.book.sheets[page.name].formulas
        name = page.name
        values[role] = {position: calculator.value(Address(name, *position)) for position in formulas}
    return values


@without_collecting()
def write_workbook(
    budget: Budget, path: Path, simulated: Evaluation | None, others: Iterable[WarningMessage] = ()
) -> tuple[WarningMessage, ...]:
    """Save a budget as a workbook, and return the warnings about the file that it replaces."""
    if not all(item.name for item in budget.inputs):
        raise BudgetError(_("An input without a name cannot be saved."))
    inputs = [replace(item, sources=[pinned(source) for source in item.sources]) for item in budget.inputs]
    examination = examine(replace(budget, inputs=inputs))
    if not simulated and required_simulation(budget):
        simulated = checked_by_simulation(examination)
    shown_warnings = budget_warnings(examination, simulated, others)
    if simulated and not any(result.monte_carlo for result in simulated.results.values()):
        simulated = None  # the run failed, as a warning says
    layout = lay_out_workbook(examination, simulated, warnings=shown_warnings)
    check_fits_excel(layout)
    calculator = _CachingCalculator(_make_book(layout))
    workbook = Workbook()
    if budget.approval:
        workbook.mark_approved()
    with use_decimal_mark(decimal_mark()):
        values = _calculate_values(layout, calculator)
    sheets = render(layout, values, workbook)
    replaced = Replaced(path)
    replaced.carry_into(workbook, layout, sheets, calculator)
    data = workbook.finish()
    warnings = replaced.back_up()
    write_atomically(path, data)
    return warnings
