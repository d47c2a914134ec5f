"""The look of the window: one scale of spacing and type, and colours that follow the light or dark palette."""

from dataclasses import dataclass, replace

from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QApplication

from kragten.charts.palette import DARK, LIGHT, Colours

ERROR_SIGN = "✖"
WARNING_SIGN = "⚠"
GOOD_SIGN = "✔"
BLANK_SIGN = "○"

TIGHT = 4
"""Pixels between parts of one thing, such as a field and its note."""
GAP = 8
"""Pixels between neighbours in a row or a column."""
MARGIN = 12
"""Pixels around a page, and inside a card."""
SECTION_GAP = 20
"""Pixels between the sections of a page."""
RADIUS = 4
"""Pixels by which corners are rounded."""

SMALL_TYPE = 0.9
"""Notes and captions. Each size of type is a multiple of the system's."""
HEADING_TYPE = 1.1
"""The heading of a section."""
LARGE_TYPE = 1.25
"""The one figure or verdict that a page is about."""
STATEMENT_TYPE = 1.55
"""The statement of the result."""


@dataclass(frozen=True)
class Theme:
    """The colours of the window, named for their use."""

    dark: bool
    paper: QColor
    ink: QColor
    faint: QColor
    rule: QColor
    entry: QColor
    entry_ink: QColor
    diagonal: QColor
    total: QColor
    error: QColor
    error_ink: QColor
    good_ink: QColor
    highlight: QColor
    warning: QColor
    warning_ink: QColor
    rejected: QColor
    """The background of a sample that does not conform."""
    good: QColor
    accent: QColor
    """The one colour that draws the eye: the page that is shown, the main button, a link."""
    on_accent: QColor
    accent_wash: QColor
    """The background of what is selected or offered."""

    @property
    def chart(self) -> Colours:
        """The colours of a chart on this paper."""
        return replace(DARK if self.dark else LIGHT, paper=self.paper.name())


def _mix(base: QColor, tint: QColor | str, part: float) -> QColor:
    other = QColor(tint)
    pairs = (base.red(), other.red()), (base.green(), other.green()), (base.blue(), other.blue())
    return QColor(*(round(a + part * (b - a)) for a, b in pairs))


_themes: dict[int, Theme] = {}


def theme() -> Theme:
    """Return the colours that go with the application's palette as it is now."""
    palette = QApplication.palette()
    if (key := palette.cacheKey()) not in _themes:
        paper = palette.color(QPalette.ColorRole.Base)
        ink = palette.color(QPalette.ColorRole.Text)
        dark = paper.lightness() < 128
        accent = QColor("#6cb2f0" if dark else "#1a62a8")
        _themes[key] = Theme(
            dark,
            paper,
            ink,
            faint=_mix(paper, ink, 0.6),
            rule=_mix(paper, ink, 0.16),
            entry=_mix(paper, "#ffd84d", 0.13 if dark else 0.17),
            entry_ink=QColor("#ffe9a8" if dark else "#0b3d91"),
            diagonal=_mix(paper, "#3f93df", 0.33 if dark else 0.22),
            total=_mix(paper, ink, 0.05),
            error=_mix(paper, "#e53935", 0.25 if dark else 0.14),
            error_ink=QColor("#ff9a94" if dark else "#b3261e"),
            good_ink=QColor("#8fd99b" if dark else "#1b6e2d"),
            highlight=palette.color(QPalette.ColorRole.Highlight),
            warning=_mix(paper, "#f59e0b", 0.2 if dark else 0.16),
            warning_ink=QColor("#ffc66b" if dark else "#8a5200"),
            rejected=_mix(paper, "#f9690e", 0.45),
            good=_mix(paper, "#2e9e4b", 0.22 if dark else 0.13),
            accent=accent,
            on_accent=QColor("#0c1c2b" if dark else "#ffffff"),
            accent_wash=_mix(paper, accent, 0.2 if dark else 0.11),
        )
    return _themes[key]


def apply_accent() -> None:
    """Make the accent the colour of every selection. The other colours go on following the system."""
    palette = QApplication.palette()
    palette.setColor(QPalette.ColorRole.Highlight, theme().accent)
    palette.setColor(QPalette.ColorRole.HighlightedText, theme().on_accent)
    palette.setColor(QPalette.ColorRole.Link, theme().accent)
    QApplication.setPalette(palette)


def main_button_style() -> str:
    """Return the style sheet of the one button on a page that most people want."""
    colours = theme()
    return f"""
        QPushButton {{
            background: {colours.accent.name()}; color: {colours.on_accent.name()}; font-weight: bold;
            border: 1px solid {colours.accent.name()}; border-radius: {RADIUS}px; padding: {TIGHT}px {MARGIN}px;
        }}
        QPushButton:hover, QPushButton:pressed {{ background: {_mix(colours.accent, colours.ink, 0.2).name()}; }}
        QPushButton:focus {{ border-color: {colours.ink.name()}; }}
        QPushButton:disabled {{
            background: {colours.total.name()}; color: {colours.faint.name()}; border-color: {colours.rule.name()};
        }}
    """
