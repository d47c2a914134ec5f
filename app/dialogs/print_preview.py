"""A document other than the budget's report, as it will print."""

from pathlib import Path

from PySide6.QtCore import QSize
from PySide6.QtWidgets import QWidget

from ..report.paper import Paper
from ..window.widgets.paper_view import PaperButtons, PaperPages
from .frame import Tool


class Preview(Tool):
    """Shows the pages of a document, to save or to print."""

    def __init__(self, parent: QWidget, paper: Paper, suggestion: Path) -> None:
        super().__init__(parent, paper.title, QSize(880, 900))
        self.pages = PaperPages()
        self.pages.show_paper(paper)
        self.body.addWidget(PaperButtons(self.pages, lambda: paper, lambda: suggestion))
        self.body.addWidget(self.pages, 1)
        self.finish()
