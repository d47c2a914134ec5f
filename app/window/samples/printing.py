"""Print the day's results, or save them as PDF."""

from contextlib import suppress
from pathlib import Path

from PySide6.QtGui import QPageSize
from PySide6.QtPrintSupport import QPrintDialog, QPrinter
from PySide6.QtWidgets import QWidget

from kragten.basics.disk import write_atomically
from kragten.basics.language import _
from kragten.basics.problems import BudgetError

from ...report.logo import read_logo
from ...report.paper import Paper
from ...report.pdf import pdf_of, print_on
from .. import preferences
from ..widgets.questions import attempt, busy, file_to_save


def _add_logo(paper: Paper) -> None:
    with suppress(BudgetError):
        paper.logo = read_logo(preferences.logo_file())


def save_pdf(parent: QWidget, paper: Paper, suggestion: Path) -> None:
    """Ask for a file, and write the paper to it."""
    path = file_to_save(parent, _("Save as"), suggestion, {".pdf": "PDF"})
    if path:
        _add_logo(paper)
        attempt(parent, lambda: write_atomically(path, pdf_of(paper)))


def print_paper(parent: QWidget, paper: Paper) -> None:
    """Ask for a printer, and print the paper."""
    printer = QPrinter(QPrinter.PrinterMode.HighResolution)
    printer.setPageSize(QPageSize(QPageSize.PageSizeId.A4))
    if QPrintDialog(printer, parent).exec():
        _add_logo(paper)
        printer.setFullPage(True)
        with busy():
            print_on(printer, paper)
