"""What differs between a file and the open budget."""

from pathlib import Path

from PySide6.QtCore import QSize
from PySide6.QtWidgets import QApplication, QPlainTextEdit, QWidget

from kragten.basics.language import _
from kragten.basics.problems import located
from kragten.budget import Budget
from kragten.files.load_and_save import LoadResult
from kragten.laboratory.comparison import compare

from ..window.widgets.elements import plain_label
from .frame import Tool


class Compared(Tool):
    """Shows the differences between a file and the open budget."""

    def __init__(self, parent: QWidget, path: Path, loaded: LoadResult, budget: Budget) -> None:
        super().__init__(parent, _("Compare"), QSize(820, 420))
        self.sides = [(path.name, loaded.budget), (_("the open budget"), budget)]
        self.warnings = [located(path.name, warning.message) for warning in loaded.warnings]
        self.heading = plain_label(bold=True)
        self.text = QPlainTextEdit(readOnly=True, tabChangesFocus=True)
        self.text.setAccessibleName(_("Compare"))
        self.body.addWidget(self.heading)
        self.body.addWidget(self.text)
        self.finish((_("&Swap old and new"), self.swap), (_("&Copy all"), self.copy))
        self.refresh()

    def refresh(self) -> None:
        """Compare the two sides, and show the outcome."""
        (old_name, old), (new_name, new) = self.sides
        self.heading.setText(_("Old: {old}. New: {new}.").format(old=old_name, new=new_name))
        self.text.setPlainText("\n\n".join([str(compare(old, new)), *self.warnings]))

    def swap(self) -> None:
        """Swap the old side and the new."""
        self.sides.reverse()
        self.refresh()

    def copy(self) -> None:
        """Put the whole text on the clipboard."""
        QApplication.clipboard().setText(f"{self.heading.text()}\n\n{self.text.toPlainText()}")
