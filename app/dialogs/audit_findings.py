"""What the audit of a hand-made budget found, and the way on to a budget."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QSize
from PySide6.QtWidgets import QPlainTextEdit, QWidget

from kragten.audit import Audit
from kragten.basics.language import _
from kragten.basics.problems import BudgetError
from kragten.files.load_and_save import LoadResult
from kragten.importing import with_provenance

from ..window.widgets.elements import plain_label, tell
from ..window.widgets.forms import Choice
from ..window.widgets.questions import refuse
from ..window.widgets.theme import ERROR_SIGN, theme
from .frame import Tool


class Findings(Tool):
    """Lists the findings, and the sheets that were and were not checked."""

    def __init__(self, parent: QWidget, path: Path, audit: Audit, accept: Callable[[LoadResult], bool]) -> None:
        super().__init__(parent, _("Check of {name}").format(name=path.name), QSize(720, 340))
        self.path = path
        self.audit = audit
        self._accept = accept
        self.verdict = plain_label(bold=True, scale=1.15)
        self.which = Choice()
        self.text = QPlainTextEdit(readOnly=True, tabChangesFocus=True)
        self.text.setAccessibleName(_("Findings"))
        findings = [finding.message for finding in audit.findings]
        self.text.setPlainText("\n\n".join([*findings, audit.summary, *audit.control(), *audit.coverage()]))
        if audit.findings:
            tell(self.verdict, f"{ERROR_SIGN} {_('Findings')}: {len(audit.findings)}", theme().error_ink)
        elif audit.not_checked:
            verdict = _("No finding on the sheets that were checked: {checked} of {count}.")
            count = len(audit.checked) + len(audit.not_checked)
            tell(self.verdict, f"✔ {verdict.format(checked=len(audit.checked), count=count)}", theme().good_ink)
        else:
            tell(self.verdict, f"✔ {_('No finding.')}", theme().good_ink)
        self.which.setAccessibleName(_("Sheets"))
        self.which.addItems([sheet.summary() for sheet in audit.sheets])
        for widget in (self.verdict, self.text, self.which):
            self.body.addWidget(widget)
        self.which.setVisible(len(audit.sheets) > 1)
        if audit.sheets:
            self.finish((_("&Make it a budget"), self.convert))
        else:
            self.finish()

    def convert(self) -> None:
        """Open the chosen sheet as a budget."""
        try:
            budget = self.audit.sheets[self.which.currentIndex()].budget()
        except BudgetError as error:
            refuse(self, error)
            return
        if self._accept(with_provenance(budget, self.path.name)):
            self.accept()
