"""Small widgets that several views use."""

from collections.abc import Callable, Sequence
from functools import partial
from html import escape

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QAction, QColor, QFont, QKeyEvent, QKeySequence, QPalette, QShowEvent
from PySide6.QtWidgets import (
    QApplication,
    QFrame,
    QHBoxLayout,
    QLabel,
    QLayout,
    QMenu,
    QPushButton,
    QScrollArea,
    QToolButton,
    QWidget,
)

from kragten.basics.language import _

from ..document import Document
from .theme import theme


def plain_label(text: str = "", wrap: bool = True, bold: bool = False, scale: float = 1.0) -> QLabel:
    """A label that never takes a user's text for markup."""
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


def caption(text: str, field: QWidget) -> QLabel:
    label = QLabel(text, wordWrap=len(text) > 24)
    label.setBuddy(field)
    return label


def tool_button(text: str, flat: bool = False) -> QToolButton:
    made = QToolButton(autoRaise=flat)
    made.setText(text)
    return made


def tell(label: QLabel, text: str, colour: QColor | None = None) -> None:
    """Set a label's text and colour, and hide it while it has nothing to say."""
    label.setText(text)
    label.setVisible(bool(text))
    palette = QPalette()
    if colour:
        palette.setColor(QPalette.ColorRole.WindowText, colour)
    label.setPalette(palette)


def tip(text: str) -> str:
    """A tooltip that wraps, and shows a user's text as it is."""
    return text and f"<p>{escape(text).replace(chr(10), '<br>')}</p>"


def table_html(rows: Sequence[Sequence[str]], heading: bool = False) -> str:
    def cell(text: str, row: int, column: int) -> str:
        shown = escape(text).replace(" = ", "&nbsp;=&nbsp;")
        if (heading and not row) or (not heading and not column):
            shown = f'<span style="color:{theme().faint.name()}">{shown}</span>'
        return f'<td style="padding-right:10px" align="{"right" if heading and column else "left"}">{shown}</td>'

    body = "".join(f"<tr>{''.join(cell(text, r, c) for c, text in enumerate(row))}</tr>" for r, row in enumerate(rows))
    return body and f"<table>{body}</table>"


def run_in_html(pairs: Sequence[tuple[str, str]]) -> str:
    """Labels and their texts in one paragraph, where there is width and no height."""
    faint = theme().faint.name()
    labels = (escape(label).replace(" ", "&nbsp;") for label, _text in pairs)
    return "&nbsp;&nbsp;&nbsp;&nbsp;&nbsp; ".join(
        f'<span style="color:{faint}">{label}:</span>&nbsp;{escape(text)}'
        for label, (_label, text) in zip(labels, pairs, strict=True)
    )


def table_label() -> QLabel:
    label = plain_label()
    label.setTextFormat(Qt.TextFormat.RichText)
    label.setAlignment(Qt.AlignmentFlag.AlignTop)
    return label


def button(text: str, action: Callable[[], object] | QMenu) -> QPushButton:
    made = QPushButton(text, autoDefault=False)
    if isinstance(action, QMenu):
        action.setParent(made, action.windowFlags())
        made.setMenu(action)
    else:
        made.clicked.connect(lambda: action())
    return made


def add_action(
    menu: QMenu, text: str, action: Callable[[], object], keys: str | QKeySequence.StandardKey = ""
) -> QAction:
    made = menu.addAction(text)
    made.setShortcut(QKeySequence(keys))
    made.triggered.connect(lambda: action())
    return made


def scrolled(widget: QWidget) -> QScrollArea:
    area = QScrollArea(widgetResizable=True)
    area.setFrameShape(QFrame.Shape.NoFrame)
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    area.setWidget(widget)
    widget.setAutoFillBackground(False)
    area.viewport().setAutoFillBackground(False)
    return area


def scroll_to(widget: QWidget) -> None:
    area = widget.parentWidget()
    while area and not isinstance(area, QScrollArea):
        area = area.parentWidget()
    if isinstance(area, QScrollArea):
        for _level in range(3):  # a new size climbs one parent at a time
            QApplication.sendPostedEvents(None, QEvent.Type.LayoutRequest)
        area.ensureWidgetVisible(widget)


def empty(layout: QLayout) -> None:
    while item := layout.takeAt(0):
        if widget := item.widget():
            widget.hide()
            widget.deleteLater()


def finish_typing() -> None:
    """Take what is half typed in a cell or field, before the budget is saved or replaced."""
    focused = QApplication.focusWidget()
    if focused and focused.inherits("QLineEdit"):
        parent = focused.parentWidget()
        in_cell = parent and (table := parent.parentWidget()) and table.inherits("QTableView") and table
        focused.clearFocus()
        (in_cell or focused).setFocus()


def is_history_key(event: QEvent) -> bool:
    """Undo and redo belong to the whole budget, not to one text box."""
    keys = QKeySequence.StandardKey
    overriding = event.type() == QEvent.Type.ShortcutOverride and isinstance(event, QKeyEvent)
    return bool(overriding and isinstance(event, QKeyEvent) and (event.matches(keys.Undo) or event.matches(keys.Redo)))


class View(QWidget):
    """Shows the document, and does no work while it is hidden."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        document.changed.connect(self.follow)

    def follow(self) -> None:
        if self.isVisible():
            self.refresh()

    def showEvent(self, event: QShowEvent) -> None:
        self.refresh()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            self.follow()

    def refresh(self) -> None:
        raise NotImplementedError


class Banner(QFrame):
    """Says something, and may offer a choice, without stopping the work."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.setFrameShape(QFrame.Shape.StyledPanel)
        self.setAutoFillBackground(True)
        self.label = plain_label()
        self.offers = QHBoxLayout()
        layout = QHBoxLayout(self)
        layout.setContentsMargins(8, 3, 3, 3)
        layout.addWidget(self.label, 1)
        layout.addLayout(self.offers)
        self.hide()
        document.said.connect(self.say)
        document.changed.connect(self.hide)

    def say(self, message: str, offers: list[tuple[str, Callable[[], object]]]) -> None:
        self.label.setText(message)
        palette = QPalette()
        palette.setColor(QPalette.ColorRole.Window, theme().diagonal)
        self.setPalette(palette)
        empty(self.offers)
        for text, action in (*offers, (_("&Keep as it is") if offers else _("Close"), lambda: None)):
            self.offers.addWidget(button(text, partial(self._take, action)))
        self.show()

    def _take(self, action: Callable[[], object]) -> None:
        self.hide()
        action()
