"""Small widgets that several views use."""

from collections.abc import Callable, Sequence
from html import escape

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QAction, QColor, QFont, QKeyEvent, QKeySequence, QPalette, QShowEvent
from PySide6.QtWidgets import (
    QApplication,
    QFrame,
    QLabel,
    QLayout,
    QMenu,
    QPushButton,
    QScrollArea,
    QToolButton,
    QWidget,
)

from ..document import Document
from .theme import HEADING_TYPE, main_button_style, theme


def plain_label(text: str = "", wrap: bool = True, bold: bool = False, scale: float = 1.0) -> QLabel:
    """Return a label that never takes a user's text for markup."""
    label = QLabel(text, textFormat=Qt.TextFormat.PlainText, wordWrap=wrap)
    label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    label.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    font = QFont()  # what is not set here is inherited
    if bold:
        font.setBold(True)
    if scale != 1:
        font.setPointSizeF(label.font().pointSizeF() * scale)
    label.setFont(font)
    return label


def section_heading(text: str) -> QLabel:
    """Return the heading of a section of a page."""
    return plain_label(text, wrap=False, bold=True, scale=HEADING_TYPE)


def caption(text: str, field: QWidget) -> QLabel:
    """Return the label of a field."""
    label = QLabel(text, wordWrap=len(text) > 24)
    label.setBuddy(field)
    return label


def tool_button(text: str, flat: bool = False) -> QToolButton:
    """Return a small button with a text."""
    widget = QToolButton(autoRaise=flat)
    widget.setText(text)
    return widget


def tell(label: QLabel, text: str, colour: QColor | None = None) -> None:
    """Set a label's text and colour, and hide it while it has nothing to say."""
    label.setText(text)
    label.setVisible(bool(text))
    palette = QPalette()
    if colour:
        palette.setColor(QPalette.ColorRole.WindowText, colour)
    label.setPalette(palette)


def tip(text: str) -> str:
    """Return a tooltip that wraps, and shows a user's text as it is."""
    return text and f"<p>{escape(text).replace(chr(10), '<br>')}</p>"


def table_html(rows: Sequence[Sequence[str]], heading: bool = False) -> str:
    """Return texts as an HTML table. Its labels are the first row if `heading`, and else the first column."""
    if not rows:
        return ""
    lines = []
    for row, texts in enumerate(rows):
        cells = [_cell_html(text, row, column, heading) for column, text in enumerate(texts)]
        lines.append(f"<tr>{''.join(cells)}</tr>")
    return f"<table>{''.join(lines)}</table>"


def _cell_html(text: str, row: int, column: int, heading: bool) -> str:
    shown = escape(text).replace(" = ", "&nbsp;=&nbsp;")
    is_label = row == 0 if heading else column == 0
    if is_label:
        shown = f'<span style="color:{theme().faint.name()}">{shown}</span>'
    alignment = "right" if heading and column else "left"
    return f'<td style="padding-right:10px" align="{alignment}">{shown}</td>'


def table_label() -> QLabel:
    """Return a label that shows what `table_html` makes."""
    label = plain_label()
    label.setTextFormat(Qt.TextFormat.RichText)
    label.setAlignment(Qt.AlignmentFlag.AlignTop)
    return label


def button(text: str, action: Callable[[], object] | QMenu) -> QPushButton:
    """Return a button that does something, or opens a menu."""
    widget = QPushButton(text, autoDefault=False)
    if isinstance(action, QMenu):
        action.setParent(widget, action.windowFlags())
        widget.setMenu(action)
    else:
        widget.clicked.connect(lambda: action())
    return widget


def main_button(text: str, action: Callable[[], object] | QMenu) -> QPushButton:
    """Return a button in the accent colour. A page has one at most."""
    widget = button(text, action)
    widget.setStyleSheet(main_button_style())
    return widget


def add_action(
    menu: QMenu, text: str, action: Callable[[], object], keys: str | QKeySequence.StandardKey = ""
) -> QAction:
    """Add a command to a menu, and return it."""
    command = menu.addAction(text)
    command.setShortcut(QKeySequence(keys))
    command.triggered.connect(lambda: action())
    return command


def scrolled(widget: QWidget) -> QScrollArea:
    """Return a frameless scroll area around a widget."""
    area = QScrollArea(widgetResizable=True)
    area.setFrameShape(QFrame.Shape.NoFrame)
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    area.setWidget(widget)
    widget.setAutoFillBackground(False)
    area.viewport().setAutoFillBackground(False)
    return area


def scroll_to(widget: QWidget) -> None:
    """Scroll a widget into view, if it is in a scroll area."""
    area = widget.parentWidget()
    while area and not isinstance(area, QScrollArea):
        area = area.parentWidget()
    if isinstance(area, QScrollArea):
        for _level in range(3):  # a new size climbs one parent at a time
            QApplication.sendPostedEvents(None, QEvent.Type.LayoutRequest)
        area.ensureWidgetVisible(widget)


def empty(layout: QLayout) -> None:
    """Delete every widget in a layout."""
    while item := layout.takeAt(0):
        if widget := item.widget():
            widget.hide()
            widget.deleteLater()


def finish_typing() -> None:
    """Take what is half typed in a cell or field, before the budget is saved or replaced."""
    focused = QApplication.focusWidget()
    if focused and focused.inherits("QLineEdit"):
        table = _table_around(focused)
        focused.clearFocus()
        (table or focused).setFocus()


def _table_around(editor: QWidget) -> QWidget | None:
    """Return the table in whose cell an editor is open, if it is in one."""
    viewport = editor.parentWidget()
    table = viewport.parentWidget() if viewport else None
    return table if table and table.inherits("QTableView") else None


def is_history_key(event: QEvent) -> bool:
    """Return whether an event claims Undo or Redo, which belong to the whole budget and not to one text box."""
    if event.type() != QEvent.Type.ShortcutOverride or not isinstance(event, QKeyEvent):
        return False
    return event.matches(QKeySequence.StandardKey.Undo) or event.matches(QKeySequence.StandardKey.Redo)


class View(QWidget):
    """Shows the document, and does no work while it is hidden."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        document.changed.connect(self.follow)

    def follow(self) -> None:
        """Refresh the view, unless it is hidden."""
        if self.isVisible():
            self.refresh()

    def showEvent(self, event: QShowEvent) -> None:
        self.refresh()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            self.follow()

    def go_to_next_step(self) -> None:
        """Put the keyboard where there is something to type. The window asks this of a page that it has turned to."""

    def refresh(self) -> None:
        """Show the document as it is now."""
        raise NotImplementedError
