"""Write a budget as a workbook with live formulas and their stored values."""

from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from ..basics.disk import write_atomically
from ..basics.garbage import without_collecting
from ..basics.language import _
from ..basics.problems import BudgetError, WarningMessage
from ..budget import Budget
from ..evaluation.examine import examine
from ..evaluation.outcomes import Evaluation
from ..evaluation.simulation import with_simulation
from ..sources.source import pinned
from ..spreadsheet.book import Book, Sheet
from ..spreadsheet.calculator import Calculator
from ..spreadsheet.syntax import Address, Area
from ..spreadsheet.values import Grid
from .layout.excel_limits import check_fits_excel
from .layout.pages import Formula, Layout
from .preserve.reviewer_additions import Replaced
from .sheets.plan import lay_out_workbook
from .xlsx.exact_writer import Workbook
from .xlsx.render import Values, render


class _Settled(Calculator):
    """Nothing changes while a file is written, so a range that many formulas name is gathered once."""

    def __init__(self, book: Book) -> None:
        super().__init__(book)
        self._ranges: dict[tuple[str, Area], Grid] = {}

    def grid(self, area: Area, at: Address) -> Grid:
        if (key := (at.sheet, area)) not in self._ranges:
            self._ranges[key] = super().grid(area, at)
        return self._ranges[key]


def _book(layout: Layout) -> Book:
    """A formula whose value the engine has given stands here as that value."""
    book = Book(names={("", name.casefold()): cells for name, cells in layout.names.items()})
    for page in layout.pages.values():
        sheet = book.sheets[page.name] = Sheet(page.name)
        for position, (content, _style, _format, value) in page.cells.items():
            if value is not None:
                sheet.values[position] = float(value)
            elif isinstance(content, Formula):
                sheet.formulas[position] = content
            elif content is not None:
                sheet.values[position] = content if isinstance(content, str | bool) else float(content)
    return book


def _values(layout: Layout, calculator: Calculator) -> Values:
    sheets = {role: calculator.book.sheets[page.name] for role, page in layout.pages.items()}
    return {
        role: {position: calculator.value(Address(sheet.name, *position)) for position in sheet.formulas}
        for role, sheet in sheets.items()
    }


@without_collecting()
def write_workbook(budget: Budget, path: Path, simulated: Evaluation | None) -> tuple[WarningMessage, ...]:
    if not all(item.name for item in budget.inputs):
        raise BudgetError(_("An input without a name cannot be saved."))
    inputs = [replace(item, sources=[pinned(source) for source in item.sources]) for item in budget.inputs]
    found = examine(replace(budget, inputs=inputs))
    if not simulated and budget.monte_carlo:
        with suppress(BudgetError):
            simulated = with_simulation(found, budget.monte_carlo)
    layout = lay_out_workbook(found, simulated)
    check_fits_excel(layout)
    calculator, workbook = _Settled(_book(layout)), Workbook()
    sheets = render(layout, _values(layout, calculator), workbook)
    replaced = Replaced(path)
    replaced.carry_into(workbook, layout, sheets, calculator)
    data = workbook.finish()
    notices = replaced.back_up()
    write_atomically(path, data)
    return notices
