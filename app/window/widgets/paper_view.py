"""A document as it will print, and the buttons that save it, print it and give it a logo."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtGui import QPageSize
from PySide6.QtPrintSupport import QPrintDialog, QPrinter, QPrintPreviewWidget
from PySide6.QtWidgets import QGraphicsView, QHBoxLayout, QWidget

from kragten.basics.disk import not_saved, write_atomically
from kragten.basics.language import _
from kragten.basics.problems import BudgetError

from ...report.logo import read_logo
from ...report.paper import Paper
from ...report.pdf import pdf_of, print_on
from .. import preferences
from .elements import button, main_button
from .questions import attempt, busy, file_to_open, file_to_save, refuse
from .theme import GAP


def _with_logo(paper: Paper) -> Paper:
    """Return a paper under the laboratory's logo, if one was chosen."""
    with suppress(BudgetError):
        return replace(paper, logo=read_logo(preferences.logo_file()))
    return paper


def _a4_printer() -> QPrinter:
    printer = QPrinter(QPrinter.PrinterMode.HighResolution)
    printer.setPageSize(QPageSize(QPageSize.PageSizeId.A4))
    printer.setFullPage(True)
    return printer


class PaperPages(QPrintPreviewWidget):
    """The pages of a paper, one below another."""

    def __init__(self) -> None:
        printer = _a4_printer()
        super().__init__(printer)
        self._printer = printer  # Qt does not keep it alive
        self.paper: Paper | None = None
        self.setAccessibleName(_("Pages"))
        self.setZoomMode(QPrintPreviewWidget.ZoomMode.FitToWidth)
        self.paintRequested.connect(self._paint)

    def _paint(self, printer: QPrinter) -> None:
        if self.paper:
            print_on(printer, _with_logo(self.paper))

    def show_paper(self, paper: Paper) -> None:
        """Show a paper, scrolled as far as the last one was."""
        self.paper = paper
        if not self.pageCount():
            return  # Qt paints the pages when they are first shown
        (view,) = self.findChildren(QGraphicsView)
        scrolled = view.verticalScrollBar().value()
        self.updatePreview()
        view.verticalScrollBar().setValue(scrolled)

    def toggle_zoom(self) -> None:
        """Switch between the whole page and its width."""
        if self.zoomMode() == QPrintPreviewWidget.ZoomMode.FitInView:
            self.fitToWidth()
        else:
            self.fitInView()


class PaperButtons(QWidget):
    """Saves or prints the paper that `make_paper` returns at that moment. It returns None if there is none."""

    logo_changed = Signal()
    saved = Signal(object)
    """With the path of the file that was written."""

    def __init__(self, pages: PaperPages, make_paper: Callable[[], Paper | None], suggest: Callable[[], Path]) -> None:
        super().__init__()
        self._make_paper = make_paper
        self._suggest = suggest
        self.pdf = main_button(_("Save as PDF…"), self.save_as_pdf)
        self.remove = button(_("Remove logo"), self.remove_logo)
        whole_page = button(_("Whole page"), pages.toggle_zoom)
        whole_page.setCheckable(True)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(GAP)
        layout.addWidget(self.pdf)
        layout.addWidget(button(_("Save for Word…"), self.save_for_word))
        layout.addWidget(button(_("Print…"), self.print))
        layout.addStretch()
        layout.addWidget(button(_("Logo…"), self.choose_logo))
        layout.addWidget(self.remove)
        layout.addWidget(whole_page)
        self.logo_changed.connect(pages.updatePreview)
        self.logo_changed.connect(self._offer_removal)
        self._offer_removal()

    def _offer_removal(self) -> None:
        self.remove.setEnabled(preferences.logo_file().exists())

    def choose_logo(self) -> None:
        """Ask for a logo, and keep it for later reports too."""
        path = file_to_open(self, _("Logo"), f"{_('Pictures')} (*.png *.jpg *.jpeg *.bmp *.gif *.svg)")
        if not path:
            return
        with suppress(OSError):
            preferences.logo_file().parent.mkdir(parents=True, exist_ok=True)
        if attempt(self, lambda: write_atomically(preferences.logo_file(), read_logo(path).png)):
            self.logo_changed.emit()

    def remove_logo(self) -> None:
        """Take the logo off this report and later ones."""
        try:
            preferences.logo_file().unlink(missing_ok=True)
        except OSError as error:
            refuse(self, not_saved(preferences.logo_file(), error))
        self.logo_changed.emit()

    def save_as_pdf(self) -> None:
        """Ask for a file, and save the paper as PDF."""
        self._save(".pdf", "PDF", pdf_of)

    def save_for_word(self) -> None:
        """Ask for a file, and save the paper as a Word document."""
        from ...report.word import docx_of

        self._save(".docx", "Word", docx_of)

    def _save(self, suffix: str, kind: str, write: Callable[[Paper], bytes]) -> None:
        paper = self._make_paper()
        if not paper:
            return
        path = file_to_save(self, _("Save as"), self._suggest().with_suffix(suffix), {suffix: kind})
        if path and attempt(self, lambda: write_atomically(path, write(_with_logo(paper)))):
            self.saved.emit(path)

    def print(self) -> None:
        """Ask for a printer, and print the paper."""
        paper = self._make_paper()
        printer = _a4_printer()
        if paper and QPrintDialog(printer, self).exec():
            printer.setFullPage(True)
            with busy():
                print_on(printer, _with_logo(paper))
