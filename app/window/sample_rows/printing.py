"""Print the day's results, or save them as PDF."""

from contextlib import suppress
from pathlib import Path

from PySide6.QtGui import QPageSize
from PySide6.QtPrintSupport import QPrintDialog, QPrinter
from PySide6.QtWidgets import QWidget

from kragten.basics.disk import write_atomically
from kragten.basics.language import _
from kragten.basics.problems import BudgetError
from kragten.budget import Budget
from kragten.evaluation.batch import line_source
from kragten.tables.reading import Reading

from ...report.logo import read_logo
from ...report.paper import Paper
from ...report.pdf import pdf_of, print_on
from .. import preferences
from ..widgets.questions import attempt, busy, file_to_save
from .state import SamplesState
from .working import work_out


def _add_logo(paper: Paper) -> None:
    with suppress(BudgetError):
        paper.logo = read_logo(preferences.logo_file())


def samples_paper(state: SamplesState, budget: Budget) -> Paper:
    """Return the day's results for printing, or raise a BudgetError that says why there are none."""
    from ...report.samples import samples_report, with_typed_figures  # it loads matplotlib

    reading = Reading()
    batch, problem = work_out(state, budget, reading)
    if not batch:
        raise BudgetError(problem or _("The samples have no results yet. See the Samples page."))
    questions = [question.message for question in reading.questions]
    answers = [step.answer.label for step in state.answered]
    source = state.source.name if state.source else ""
    if source and state.is_corrected:
        source = _("{name}, with corrections typed in Kragten").format(name=source)
    rows = next((table.rows for table in state.tables if table.name == reading.sheet), [])
    units = {}
    if state.has_our_heading:
        units = {item.name: item.unit if line_source(item) is None else _("responses") for item in budget.inputs}
    return samples_report(budget, with_typed_figures(batch, rows), questions, answers, source, units)


def save_pdf(parent: QWidget, paper: Paper, suggestion: Path) -> Path | None:
    """Ask for a file, and write the paper to it. Return the file if it was written."""
    path = file_to_save(parent, _("Save as"), suggestion, {".pdf": "PDF"})
    if not path:
        return None
    _add_logo(paper)
    return path if attempt(parent, lambda: write_atomically(path, pdf_of(paper))) else None


def print_paper(parent: QWidget, paper: Paper) -> None:
    """Ask for a printer, and print the paper."""
    printer = QPrinter(QPrinter.PrinterMode.HighResolution)
    printer.setPageSize(QPageSize(QPageSize.PageSizeId.A4))
    if QPrintDialog(printer, parent).exec():
        _add_logo(paper)
        printer.setFullPage(True)
        with busy():
            print_on(printer, paper)
