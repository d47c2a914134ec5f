"""A window for the samples page."""

from PySide6.QtCore import QSize
from PySide6.QtWidgets import QWidget

from kragten.basics.language import _

from ..window.document import Document
from ..window.samples.page import SamplesPage
from ..window.widgets.elements import button
from .frame import Tool


class BatchWindow(Tool):
    """The samples page, with a Close button among its own."""

    def __init__(self, parent: QWidget, document: Document) -> None:
        super().__init__(parent, _("Batch of samples"), QSize(1100, 600))
        self.page = SamplesPage(document)
        self.page.buttons.addWidget(button(_("Close"), self.reject))
        self.body.addWidget(self.page)
        self.page.setFocus()
