"""The pane in which a chapter of the manual is read."""

import re
from html import unescape
from urllib.parse import unquote

from PySide6.QtCore import QEvent, Qt, QUrl
from PySide6.QtGui import QImage, QResizeEvent, QTextCursor, QTextDocument
from PySide6.QtWidgets import QFrame, QTextBrowser, QTextEdit

from kragten.basics.language import _

from ...window.widgets.theme import GAP, HEADING_TYPE, MARGIN, SECTION_GAP, TIGHT, theme
from .chapters import fold, manual_folder, read_chapter


def _style_sheet() -> str:
    colours = theme()
    return f"""
        h1 {{ margin-bottom: {GAP}px; }}
        h2, h3 {{ color: {colours.accent.name()}; margin-top: {SECTION_GAP}px; margin-bottom: {TIGHT}px; }}
        p {{ margin-top: {GAP}px; margin-bottom: {GAP}px; }}
        li {{ margin-bottom: {TIGHT}px; }}
        a {{ color: {colours.accent.name()}; }}
        code, pre {{ background-color: {colours.total.name()}; }}
        pre {{ white-space: pre-wrap; }}
        table {{ border-collapse: collapse; margin-top: {GAP}px; margin-bottom: {GAP}px; }}
        th, td {{ border: 1px solid {colours.rule.name()}; padding: {TIGHT}px {GAP}px; }}
        th {{ background-color: {colours.accent_wash.name()}; text-align: left; }}
    """


class Reader(QTextBrowser):
    """Shows a chapter in the colours of the window, with its pictures fitted to the width."""

    def __init__(self) -> None:
        super().__init__()
        self.file = ""
        self._words: list[str] = []
        self.setAccessibleName(_("Manual"))
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setOpenLinks(False)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.document().setDocumentMargin(SECTION_GAP)
        font = self.font()
        font.setPointSizeF(font.pointSizeF() * HEADING_TYPE)
        self.setFont(font)

    def show_address(self, address: str, query: str = "") -> None:
        """Show a chapter from one of its headings, with the words of a search marked."""
        self.file, _mark, anchor = address.partition("#")
        self._words = fold(query).split()
        self._set_chapter()
        if anchor and address != read_chapter(self.file).sections[0].address:
            self.scrollToAnchor(anchor)

    def _set_chapter(self) -> None:
        self.document().setDefaultStyleSheet(_style_sheet())
        self.setHtml(re.sub(r'<img src="([^"]+)"', self._fit_picture, read_chapter(self.file).html))
        # Room below the text lets the last heading stand at the top too.
        frame = self.document().rootFrame()
        margins = frame.frameFormat()
        margins.setBottomMargin(0.75 * self.viewport().height())
        frame.setFrameFormat(margins)
        self.document().size()  # lays the whole text out, so that it can be scrolled at once
        self._mark_words()

    def _fit_picture(self, tag: re.Match[str]) -> str:
        """Return the start of a picture's tag with a width that fits. Qt's own scaling would blur its text."""
        image = QImage(str(manual_folder() / unquote(unescape(tag[1]))))
        width = min(image.width(), self.viewport().width() - 2 * SECTION_GAP - MARGIN)
        pixels = round(width * self.devicePixelRatioF())
        fitted = image.scaledToWidth(pixels, Qt.TransformationMode.SmoothTransformation)
        name = f"{width}/{tag[1]}"
        self.document().addResource(QTextDocument.ResourceType.ImageResource, QUrl(name), fitted)
        return f'<img src="{name}" width="{width}"'

    def _mark_words(self) -> None:
        text = fold(self.toPlainText())
        marks = []
        for word in self._words:
            for match in re.finditer(re.escape(word), text):
                cursor = QTextCursor(self.document())
                cursor.setPosition(match.start())
                cursor.setPosition(match.end(), QTextCursor.MoveMode.KeepAnchor)
                mark = QTextEdit.ExtraSelection()
                mark.cursor = cursor
                mark.format.setBackground(theme().diagonal)
                marks.append(mark)
        self.setExtraSelections(marks)

    def _lay_out_again(self) -> None:
        """Set the chapter anew, and keep the line that is at the top."""
        if not self.file:
            return
        bar = self.verticalScrollBar()
        was_at_top = bar.value() == 0
        position = self.cursorForPosition(self.viewport().rect().topLeft()).position()
        self._set_chapter()
        if not was_at_top:
            cursor = QTextCursor(self.document())
            cursor.setPosition(position)
            bar.setValue(bar.value() + self.cursorRect(cursor).top())

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if event.size().width() != event.oldSize().width():
            self._lay_out_again()

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange:
            self._lay_out_again()
