"""What several pages are made of: a title with its sentence, a framed sheet of paper, and a table of figures."""

from collections.abc import Sequence
from html import escape

from PySide6.QtCore import Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QHBoxLayout, QLabel, QVBoxLayout, QWidget

from .elements import plain_label
from .theme import GAP, LARGE_TYPE, MARGIN, TIGHT, theme


def lay_out_page(page: QWidget, title: str, purpose: str, tools: Sequence[QWidget] = ()) -> QVBoxLayout:
    """Give a page its margins and a first line that says what it is for. Return the layout for the rest."""
    head = QHBoxLayout()
    head.setSpacing(MARGIN)
    head.addWidget(plain_label(title, wrap=False, bold=True, scale=LARGE_TYPE))
    head.addWidget(plain_label(purpose), 1)
    for tool in tools:
        head.addWidget(tool)
    layout = QVBoxLayout(page)
    layout.setContentsMargins(MARGIN, MARGIN, MARGIN, MARGIN)
    layout.setSpacing(MARGIN)
    layout.addLayout(head)
    return layout


def column_of(*widgets: QWidget) -> QVBoxLayout:
    """Return a layout that holds widgets one under another."""
    column = QVBoxLayout()
    column.setContentsMargins(0, 0, 0, 0)
    column.setSpacing(GAP)
    for widget in widgets:
        column.addWidget(widget)
    return column


class Paper(QWidget):
    """Holds widgets side by side on the colour of paper, inside a thin rule."""

    def __init__(self, *widgets: QWidget, margin: int = GAP) -> None:
        super().__init__()
        self.row = QHBoxLayout(self)
        self.row.setContentsMargins(margin, margin, margin, margin)
        self.row.setSpacing(0)
        for widget in widgets:
            self.row.addWidget(widget)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setPen(theme().rule)
            painter.setBrush(theme().paper)
            painter.drawRect(self.rect().adjusted(0, 0, -1, -1))


class FigureTable(QLabel):
    """A ruled table of texts that can be selected and copied, and not edited."""

    def __init__(self) -> None:
        super().__init__(textFormat=Qt.TextFormat.RichText, wordWrap=True, alignment=Qt.AlignmentFlag.AlignTop)
        self.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)

    def show_pairs(self, pairs: Sequence[tuple[str, str]]) -> None:
        """Show a row for each label and its text."""
        self._show([_cell(label, is_label=True) + _cell(text) for label, text in pairs])

    def show_columns(self, rows: Sequence[Sequence[str]]) -> None:
        """Show columns of numbers. The first row holds their headings."""
        lines = []
        for number, row in enumerate(rows):
            lines.append("".join(_cell(text, is_label=number == 0, alignment="right") for text in row))
        self._show(lines)

    def _show(self, lines: list[str]) -> None:
        rows = "".join(f"<tr>{line}</tr>" for line in lines)
        self.setText(rows and f'<table width="100%" style="border-collapse:collapse">{rows}</table>')


def _cell(text: str, is_label: bool = False, alignment: str = "left") -> str:
    colours = theme()
    ink = colours.faint if is_label else colours.ink
    style = f"color:{ink.name()}; border-bottom:1px solid {colours.rule.name()}; padding:{TIGHT - 1}px {TIGHT}px"
    unbroken = escape(text).replace(" = ", "&nbsp;=&nbsp;")
    return f'<td align="{alignment}" style="{style}">{unbroken}</td>'
