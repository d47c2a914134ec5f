"""Lay a `Paper` out on pages, for a printer or a PDF file."""

import math
import os
from collections.abc import Iterator
from dataclasses import replace
from functools import cache

from PySide6.QtCore import QBuffer, QLineF, QMarginsF, QRectF, QSizeF, Qt, QUrl
from PySide6.QtGui import (
    QAbstractTextDocumentLayout,
    QColor,
    QFont,
    QFontDatabase,
    QGuiApplication,
    QImage,
    QPagedPaintDevice,
    QPageSize,
    QPainter,
    QPalette,
    QPdfWriter,
    QPen,
    QTextBlock,
    QTextCursor,
    QTextDocument,
    QTextFormat,
)

from kragten.basics.language import _
from kragten.charts.canvas import font_files
from kragten.version import VERSION

from .markup import signatures_html, table_html, text_html
from .paper import FAINT_INK, HEADING_INK, WIDTH, Block, Formula, Heading, Paper, Paragraph, Picture, Signatures, Table
from .typeset import Box, fitted

_MARGIN = 62
_HEAD = 92
_FOOT = 76
_STYLE = f"""
h1 {{ font-size: 20px; margin: 0 0 6px 0; }}
h2 {{ font-size: 14px; margin: 16px 0 4px 0; color: #{HEADING_INK}; }}
h3 {{ font-size: 11px; margin: 9px 0 3px 0; }}
p {{ margin: 4px 0; }}
td {{ font-size: 10px; padding: 2px 5px; }}
"""


@cache
def page_font() -> QFont:
    """Return the typeface of the pages, which ships with the program."""
    for path in font_files():
        QFontDatabase.addApplicationFont(str(path))
    font = QFont("DejaVu Sans")
    font.setPixelSize(11)
    font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    font.setFeature(QFont.Tag("liga"), 0)  # or a search of the PDF would miss words with "fi"
    return font


def _keep_together(document: QTextDocument, height: float) -> None:
    """A short section is not cut by the end of a page, and no heading is left alone there."""
    layout = document.documentLayout()
    headings = list[QTextBlock]()
    block = document.begin()
    while block.isValid():
        if block.blockFormat().headingLevel() > 1:
            headings.append(block)
        block = block.next()
    ends = [*headings[1:], document.lastBlock()]
    for number, heading in enumerate(headings[:150]):
        is_bare = heading.next() == ends[number] and number + 1 < len(ends)  # it goes with the heading below it
        following = ends[number + 1] if is_bare else ends[number]
        top = layout.blockBoundingRect(heading).top()
        bottom = layout.blockBoundingRect(following.previous()).bottom()
        left = height - top % height
        if bottom - top > left and left < (0.5 if bottom - top < height else 0.14) * height:
            form = heading.blockFormat()
            form.setPageBreakPolicy(QTextFormat.PageBreakFlag.PageBreak_AlwaysBefore)
            QTextCursor(heading).setBlockFormat(form)


def formula_box(formula: Formula) -> tuple[Box, int]:
    """Return a formula typeset to fit the page, and its indent."""
    indent = 44 if formula.continued else 14
    return fitted(formula.line, page_font(), 13, WIDTH - indent - 4, 450), indent


def _fitted_table(table: Table) -> str:
    """In smaller type if its figures would run off the page. Qt's own subscripts are too small to read in a table."""
    trial = QTextDocument()
    trial.setDefaultFont(page_font())
    trial.setUseDesignMetrics(True)
    trial.setDocumentMargin(0)
    trial.setTextWidth(WIDTH)
    for size in range(table.size, 4, -1):
        html = table_html(replace(table, size=size), subscripts=size + 2)
        trial.setHtml(html)
        if trial.size().width() <= WIDTH + 1:
            break
    return html


class _Pages:
    """Qt lays out the text and tables. A formula is drawn over a blank picture of its size, and so stays sharp."""

    def __init__(self, paper: Paper, height: float) -> None:
        self.document = QTextDocument()
        self.formulas: dict[str, tuple[Box, int]] = {}
        self.pictures: dict[str, QImage] = {}
        document = self.document
        document.setDefaultFont(page_font())
        document.setUseDesignMetrics(True)
        document.setDocumentMargin(0)
        document.setDefaultStyleSheet(_STYLE)
        document.setHtml(f"<h1>{text_html(paper.title)}</h1>" + "".join(map(self._html, paper.blocks)))
        for name, image in self.pictures.items():
            document.addResource(QTextDocument.ResourceType.ImageResource, QUrl(name), image)
        document.setPageSize(QSizeF(WIDTH, height))
        document.pageCount()
        _keep_together(document, height)

    def _picture(self, image: QImage, width: float, height: float) -> str:
        name = f"picture{len(self.pictures)}"
        self.pictures[name] = image
        return f'<p><img src="{name}" width="{math.ceil(width)}" height="{math.ceil(height)}"></p>'

    def _html(self, block: Block) -> str:
        match block:
            case Heading(text, level):
                return f"<h{level}>{text_html(text)}</h{level}>"
            case Paragraph(text, size, bold):
                return f'<p style="font-size:{size}px; font-weight:{700 if bold else 400}">{text_html(text)}</p>'
            case Table():
                return _fitted_table(block)
            case Signatures():
                return signatures_html(block)
            case Picture(png, width, height):
                return self._picture(QImage.fromData(png), width, height)
            case Formula():
                box, indent = formula_box(block)
                self.formulas[f"picture{len(self.pictures)}"] = box, indent
                blank = QImage(1, 1, QImage.Format.Format_RGB32)
                blank.fill(QColor("white"))
                return self._picture(blank, 1, box.height + 3)

    def placed_formulas(self) -> Iterator[tuple[Box, float, float]]:
        """Yield each formula with the x and y of its baseline in the document."""
        block = self.document.begin()
        while block.isValid():
            for piece in block.textFormats() if block.length() == 2 else ():
                name = piece.format.toImageFormat().name()
                if name in self.formulas:
                    box, indent = self.formulas[name]
                    top = block.layout().position().y() + block.layout().lineAt(0).y()
                    yield box, indent, top + box.above + 1
            block = block.next()


def _draw_small_text(painter: QPainter, place: QRectF, side: Qt.AlignmentFlag, text: str, bold: bool = False) -> None:
    font = QFont(page_font())
    font.setPixelSize(10 if bold else 9)
    font.setBold(bold)
    painter.setFont(font)
    lines = 1.7 if place.height() > 20 else 1
    text = painter.fontMetrics().elidedText(
        " ".join(text.split()), Qt.TextElideMode.ElideRight, int(lines * place.width())
    )
    painter.drawText(place, side | Qt.AlignmentFlag.AlignBottom | Qt.TextFlag.TextWordWrap, text)


def _draw_header_and_footer(painter: QPainter, paper: Paper, height: float, place: str) -> None:
    """What every page has above and below its text."""
    left = Qt.AlignmentFlag.AlignLeft
    right = Qt.AlignmentFlag.AlignRight
    start = 0.0
    painter.setPen(QPen(QColor(f"#{FAINT_INK}"), 0.6))
    if logo := paper.logo:
        painter.drawImage(QRectF(0, -20 - logo.height, logo.width, logo.height), QImage.fromData(logo.png))
        start = logo.width + 12
    _draw_small_text(painter, QRectF(start, -60, WIDTH - 250 - start, 40), left, paper.letterhead, bold=True)
    _draw_small_text(painter, QRectF(WIDTH - 240, -60, 240, 40), right, paper.identity)
    painter.drawLine(QLineF(0, -15, WIDTH, -15))
    _draw_small_text(painter, QRectF(0, height + 14, WIDTH, 14), left, paper.title)
    _draw_small_text(painter, QRectF(0, height + 28, WIDTH - 260, 14), left, paper.fingerprint)
    _draw_small_text(painter, QRectF(WIDTH - 255, height + 28, 255, 14), right, f"Kragten {VERSION}, {place}")


def print_on(device: QPagedPaintDevice, paper: Paper) -> None:
    """Print a paper. The whole sheet is used, whatever its size; the margins are ours."""
    scale = device.width() / (WIDTH + 2 * _MARGIN)
    height = int(device.height() / scale) - _HEAD - _FOOT
    pages = _Pages(paper, height)
    count = pages.document.pageCount()
    formulas = list(pages.placed_formulas())
    with QPainter(device) as painter:
        hints = QPainter.RenderHint
        painter.setRenderHints(hints.LosslessImageRendering | hints.SmoothPixmapTransform | hints.Antialiasing)
        for page in range(count):
            if page:
                device.newPage()
            painter.resetTransform()
            painter.scale(scale, scale)
            painter.translate(_MARGIN, _HEAD)
            _draw_header_and_footer(
                painter, paper, height, _("page {number} of {count}").format(number=page + 1, count=count)
            )
            context = QAbstractTextDocumentLayout.PaintContext()
            context.palette.setColor(QPalette.ColorRole.Text, QColor("black"))
            context.clip = QRectF(0, page * height, WIDTH, height)
            painter.save()
            painter.translate(0, -page * height)
            painter.setClipRect(context.clip)
            pages.document.documentLayout().draw(painter, context)
            painter.setPen(QColor("black"))
            for box, x, y in formulas:
                if y // height == page:
                    box.draw(painter, x, y)
            painter.restore()


def start_qt() -> None:
    """Start Qt without a display, unless it is running."""
    if not QGuiApplication.instance():
        os.environ["QT_QPA_PLATFORM"] = "offscreen"
        QGuiApplication(["kragten"])


def pdf_of(paper: Paper) -> bytes:
    """Return a paper as a PDF file of A4 pages."""
    start_qt()
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    writer.setTitle(paper.title)
    writer.setCreator(f"Kragten {VERSION}")
    writer.setPageSize(QPageSize(QPageSize.PageSizeId.A4))
    writer.setPageMargins(QMarginsF())
    print_on(writer, paper)
    return bytes(buffer.data().data())
