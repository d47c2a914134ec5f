"""The verdict in large type, with a sign and a colour."""

from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QVBoxLayout, QWidget

from ..widgets.elements import plain_label, tell
from ..widgets.theme import ERROR_SIGN, GAP, GOOD_SIGN, MARGIN, RADIUS, STATEMENT_TYPE, WARNING_SIGN, theme


def _look_of(outcome: str) -> tuple[str, QColor, QColor]:
    """Return the sign, the ink and the background of an outcome, or of none."""
    colours = theme()
    if not outcome:
        return "", colours.faint, colours.total
    if outcome == "pass":
        return GOOD_SIGN, colours.good_ink, colours.good
    if outcome == "fail":
        return ERROR_SIGN, colours.error_ink, colours.error
    return WARNING_SIGN, colours.warning_ink, colours.warning


class VerdictCard(QWidget):
    """Says whether the result conforms, or that there is no verdict yet."""

    def __init__(self) -> None:
        super().__init__()
        self.label = plain_label(bold=True, scale=STATEMENT_TYPE)
        self._outcome = ""
        layout = QVBoxLayout(self)
        layout.setContentsMargins(MARGIN, GAP, MARGIN, GAP)
        layout.addWidget(self.label)

    def show_verdict(self, text: str, outcome: str = "") -> None:
        """Show a verdict. `outcome` is a key of `OUTCOMES`, or empty while there is none."""
        self._outcome = outcome
        sign, ink, _background = _look_of(outcome)
        tell(self.label, f"{sign} {text}".strip(), ink)
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        _sign, _ink, background = _look_of(self._outcome)
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(theme().rule)
            painter.setBrush(background)
            painter.drawRoundedRect(self.rect(), RADIUS, RADIUS)
