"""The standards of a line read back, and the fields that exclude some of them from the fit."""

from collections.abc import Callable

from PySide6.QtWidgets import QVBoxLayout, QWidget

from kragten.basics.language import _
from kragten.basics.problems import Problem
from kragten.budget import Budget, Line
from kragten.sources.calibration.line import EXCLUSION, places_text, read_places
from kragten.views.standards_table import standard_rows

from ..document import Document
from ..widgets.elements import table_html, table_label, tell
from ..widgets.forms import Form


class StandardsPanel(QWidget):
    """Shows how well each standard is read back, and lets the user exclude some, with a reason."""

    def __init__(self, document: Document, line: Callable[[], Line], change: Callable[..., Budget]) -> None:
        super().__init__()
        self.document = document
        self.line = line
        self.table = table_label()
        self.form = Form(document)
        self.form.text(
            "excluded",
            _(EXCLUSION["excluded"]),
            lambda: places_text(line()),
            lambda budget, text: change(budget, excluded=read_places(text)),
            self._find_problem,
            _("such as 2; 5"),
        )
        self.form.text(
            "reason", _(EXCLUSION["reason"]), lambda: line().reason, lambda budget, text: change(budget, reason=text)
        )
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.form)
        layout.addWidget(self.table)

    def _find_problem(self) -> Problem | None:
        problem = self.document.examination.inputs.line_problems.get(self.line().name)
        return problem if problem and problem.place.field == "excluded" else None

    def refresh(self) -> None:
        """Show the line as the document has it now."""
        self.form.refresh()
        fit = self.document.examination.inputs.fits.get(self.line().name)
        rows = standard_rows(self.document.budget, fit, with_entries=False) if fit else []
        has_figures = bool(rows) and len(rows[0]) > 1
        tell(self.table, table_html(rows, heading=True) if has_figures else "")
