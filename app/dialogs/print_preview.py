"""A report as it will print, with the logo to choose, Save and Print."""

from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from PySide6.QtCore import QSize
from PySide6.QtGui import QPageSize
from PySide6.QtPrintSupport import QPrintDialog, QPrinter, QPrintPreviewWidget
from PySide6.QtWidgets import QWidget

from kragten.basics.disk import not_saved, write_atomically
from kragten.basics.language import _
from kragten.basics.problems import BudgetError

from ..report.logo import read_logo
from ..report.paper import Paper, Picture
from ..report.pdf import pdf_of, print_on
from ..window import preferences
from ..window.widgets.elements import button
from ..window.widgets.questions import attempt, file_to_open, file_to_save, refuse
from .frame import Tool


class Preview(Tool):
    """Shows the pages of a report, to save or to print."""

    def __init__(self, parent: QWidget, paper: Paper, suggestion: Path) -> None:
        super().__init__(parent, paper.title, QSize(880, 900))
        self.paper = paper
        self.suggestion = suggestion
        with suppress(BudgetError):
            paper.logo = read_logo(preferences.logo_file())
        self.printer = QPrinter(QPrinter.PrinterMode.HighResolution)
        self.printer.setPageSize(QPageSize(QPageSize.PageSizeId.A4))
        self.printer.setFullPage(True)
        self.pages = QPrintPreviewWidget(self.printer)
        self.pages.setAccessibleName(_("Pages"))
        self.pages.paintRequested.connect(lambda printer: print_on(printer, paper))
        self.pages.setZoomMode(QPrintPreviewWidget.ZoomMode.FitToWidth)
        self.body.addWidget(self.pages)
        self.buttons.addWidget(button(_("Page width"), self.pages.fitToWidth))
        self.buttons.addWidget(button(_("Whole page"), self.pages.fitInView))
        self.buttons.addWidget(button(_("&Logo…"), self.choose_logo))
        self.no_logo = button(_("Remove logo"), self.remove_logo)
        self.no_logo.setEnabled(bool(paper.logo))
        self.buttons.addWidget(self.no_logo)
        self.finish(
            (_("&Save as PDF…"), self.save), (_("Save for &Word…"), self.save_for_word), (_("&Print…"), self.print)
        )

    def choose_logo(self) -> None:
        """Ask for a logo, and keep it for later reports too."""
        try:
            if path := file_to_open(self, _("Logo"), f"{_('Pictures')} (*.png *.jpg *.jpeg *.bmp *.gif *.svg)"):
                logo = read_logo(path)
                self._show_logo(logo)
                with suppress(OSError):
                    preferences.logo_file().parent.mkdir(parents=True, exist_ok=True)
                write_atomically(preferences.logo_file(), logo.png)
        except BudgetError as error:
            refuse(self, error)

    def remove_logo(self) -> None:
        """Take the logo off this report and later ones."""
        self._show_logo(None)
        try:
            preferences.logo_file().unlink(missing_ok=True)
        except OSError as error:
            refuse(self, not_saved(preferences.logo_file(), error))

    def _show_logo(self, logo: Picture | None) -> None:
        self.paper.logo = logo
        self.no_logo.setEnabled(bool(logo))
        self.pages.updatePreview()

    def save(self) -> None:
        """Save the report as PDF."""
        self._save(".pdf", "PDF", pdf_of)

    def save_for_word(self) -> None:
        """Save the report as a Word document."""
        from ..report.word import docx_of

        self._save(".docx", "Word", docx_of)

    def _save(self, suffix: str, kind: str, make: Callable[[Paper], bytes]) -> None:
        if path := file_to_save(self, _("Save as"), self.suggestion.with_suffix(suffix), {suffix: kind}):
            attempt(self, lambda: write_atomically(path, make(self.paper)))

    def print(self) -> None:
        """Ask for a printer, and print the report."""
        if QPrintDialog(self.printer, self).exec():
            self.printer.setFullPage(True)
            print_on(self.printer, self.paper)
