"""A report as it will print, with Save as PDF and Print."""

from pathlib import Path

from PySide6.QtCore import QSize
from PySide6.QtGui import QPageSize
from PySide6.QtPrintSupport import QPrintDialog, QPrinter, QPrintPreviewWidget
from PySide6.QtWidgets import QWidget

from kragten.basics.disk import write_atomically
from kragten.basics.language import _
from kragten.basics.problems import BudgetError

from ..report.paper import Paper
from ..report.pdf import pdf_of, print_on
from ..window.widgets.elements import button
from ..window.widgets.questions import busy, file_to_save, refuse
from .frame import Tool


class Preview(Tool):
    def __init__(self, parent: QWidget, paper: Paper, suggestion: Path) -> None:
        super().__init__(parent, paper.title, QSize(880, 900))
        self.paper, self.suggestion = paper, suggestion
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
        self.finish((_("&Save as PDF…"), self.save), (_("&Print…"), self.print))

    def save(self) -> None:
        try:
            if path := file_to_save(self, _("Save as"), self.suggestion, {".pdf": "PDF"}):
                with busy():
                    write_atomically(path, pdf_of(self.paper))
        except BudgetError as error:
            refuse(self, error)

    def print(self) -> None:
        if QPrintDialog(self.printer, self).exec():
            self.printer.setFullPage(True)
            print_on(self.printer, self.paper)
