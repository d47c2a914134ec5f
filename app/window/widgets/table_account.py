"""How cells look that were used, passed through or are in question. No two differ by colour alone."""

from PySide6.QtGui import QColor, QFont
from PySide6.QtWidgets import QHBoxLayout, QWidget

from kragten.basics.language import _
from kragten.tables.reading import Fate

from ...report.paper import REJECTED_SIGN
from .cells import Role
from .elements import plain_label
from .theme import ERROR_SIGN, theme

QUESTION_SIGN = "?"


def marked(text: str, fate: Fate | None) -> str:
    """Return a cell's text, with a sign if it is in question."""
    return f"{QUESTION_SIGN} {text}" if fate is Fate.QUESTION else text


def _font_of(fate: Fate) -> QFont:
    font = QFont()
    font.setItalic(fate is Fate.PASSED_THROUGH)
    font.setBold(fate is Fate.QUESTION)
    return font


def _paper_of(fate: Fate) -> QColor:
    look = theme()
    return {Fate.USED: look.entry, Fate.PASSED_THROUGH: look.paper, Fate.QUESTION: look.diagonal}[fate]


def _ink_of(fate: Fate) -> QColor:
    return theme().faint if fate is Fate.PASSED_THROUGH else theme().ink


def look_of(fate: Fate | None, role: int) -> QFont | QColor | None:
    """Return the font or colour that a table's model gives for a cell with this fate."""
    if fate is None:
        return None
    if role == Role.FontRole:
        return _font_of(fate)
    if role == Role.BackgroundRole:
        return _paper_of(fate)
    return _ink_of(fate) if role == Role.ForegroundRole else None


class Legend(QWidget):
    """A sample of each look, with what it means."""

    def __init__(self) -> None:
        super().__init__()
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        texts = {Fate.USED: _("Used"), Fate.PASSED_THROUGH: _("Passed through"), Fate.QUESTION: _("In question")}
        self._labels = {fate: plain_label(marked(text, fate), wrap=False) for fate, text in texts.items()}
        self._failed = plain_label(f"{ERROR_SIGN} {_('Failed')}", wrap=False)
        self._rejected = plain_label(f"{REJECTED_SIGN} {_('Does not conform')}", wrap=False)
        for label in (*self._labels.values(), self._rejected, self._failed):
            layout.addWidget(label)

    def follow_theme(self) -> None:
        """Take the colours of the present palette."""
        for fate, label in self._labels.items():
            label.setFont(_font_of(fate))
            label.setStyleSheet(_style(_paper_of(fate), _ink_of(fate)))
        self._rejected.setStyleSheet(_style(theme().rejected, theme().ink))
        self._failed.setStyleSheet(_style(theme().error, theme().ink))


def _style(paper: QColor, ink: QColor) -> str:
    return f"background: {paper.name()}; color: {ink.name()}; border: 1px solid {theme().rule.name()}; padding: 1px 4px"
