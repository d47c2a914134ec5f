"""The verdict on an import, at the head of its dialog: the budget agrees with the sheet, differs, or is unproved."""

from collections.abc import Sequence

from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QFrame, QHBoxLayout

from kragten.basics.language import _
from kragten.basics.problems import WarningMessage
from kragten.importing.proof import AGREES, DIFFERS, UNPROVED

from ...window.widgets.elements import plain_label, tell
from ...window.widgets.theme import ERROR_SIGN, WARNING_SIGN, theme

PROOF_CODES = (AGREES, DIFFERS, UNPROVED)


class ProofBanner(QFrame):
    """Gives the verdict in a word and its figures in a sentence, or else says what to do next."""

    def __init__(self) -> None:
        super().__init__()
        self.setFrameShape(QFrame.Shape.StyledPanel)
        self.setAutoFillBackground(True)
        self.setAccessibleName(_("The sheet's total beside Kragten's"))
        self.setMinimumHeight(2 * self.fontMetrics().lineSpacing() + 20)
        self.verdict = plain_label(wrap=False, bold=True, scale=1.3)
        self.detail = plain_label()
        row = QHBoxLayout(self)
        row.setContentsMargins(12, 6, 12, 6)
        row.setSpacing(16)
        row.addWidget(self.verdict)
        row.addWidget(self.detail, 1)

    def show_proofs(self, proofs: Sequence[WarningMessage]) -> None:
        """Show how the budget compares with the sheet's totals. The worst comparison gives the verdict."""
        codes = {proof.code for proof in proofs}
        detail = " ".join(proof.message for proof in proofs)
        if DIFFERS in codes:
            self._show(f"{ERROR_SIGN} {_('Differs')}", detail, theme().error_ink, theme().error)
        elif codes == {AGREES}:
            tint = QColor(theme().good_ink)
            tint.setAlpha(32)
            self._show(f"✔ {_('Agrees')}", detail, theme().good_ink, tint)
        else:
            detail = detail or _("No total of the sheet was compared with this budget. Check each input.")
            self._show(f"{WARNING_SIGN} {_('Unproved')}", detail, theme().ink, theme().entry)

    def show_next_step(self, text: str) -> None:
        """Say what to do while there is no budget yet."""
        self._show(_("Next"), text, theme().ink, theme().diagonal)

    def show_refusal(self, text: str) -> None:
        """Say why there is no budget, and the way on."""
        self._show(f"{ERROR_SIGN} {_('Not imported')}", text, theme().error_ink, theme().error)

    def _show(self, verdict: str, detail: str, ink: QColor, paper: QColor) -> None:
        palette = QPalette()
        palette.setColor(QPalette.ColorRole.Window, paper)
        self.setPalette(palette)
        tell(self.verdict, verdict, ink)
        self.detail.setText(detail)
