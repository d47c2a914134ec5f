"""Colours taken from the system's palette, light or dark."""

from dataclasses import dataclass, replace

from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QApplication

from kragten.charts.palette import DARK, LIGHT, Colours

ERROR_SIGN = "✖"
WARNING_SIGN = "⚠"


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
        )
    return _themes[key]
