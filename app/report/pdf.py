"""Lay a `Paper` out on pages, for a printer or a PDF file."""

import os
from functools import cache

from PySide6.QtCore import QBuffer, QMarginsF, QRectF, QSizeF, Qt, QUrl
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
    QTextBlock,
    QTextCursor,
    QTextDocument,
    QTextFormat,
)

from kragten.basics.language import _
from kragten.charts.canvas import font_files
from kragten.version import VERSION

from .paper import STYLE, WIDTH, Paper

_MARGIN, _FOOT = 62, 26


@cache
def _font() -> QFont:
    for path in font_files():
        QFontDatabase.addApplicationFont(str(path))
    font = QFont("DejaVu Sans")
    font.setPixelSize(11)
    font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    font.setFeature(QFont.Tag("liga"), 0)  # or a search of the PDF would miss words with "fi"
    return font


def _keep_together(document: QTextDocument, height: float) -> None:
    """A short section is not cut by the end of a page, and no heading is left alone there."""
    layout, headings = document.documentLayout(), list[QTextBlock]()
    block = document.begin()
    while block.isValid():
        if block.blockFormat().headingLevel() > 1:
            headings.append(block)
        block = block.next()
    for heading, following in zip(headings[:150], [*headings[1:], document.lastBlock()], strict=False):
        top, bottom = layout.blockBoundingRect(heading).top(), layout.blockBoundingRect(following.previous()).bottom()
        left = height - top % height
        if bottom - top > left and left < (0.42 if bottom - top < height else 0.14) * height:
            form = heading.blockFormat()
            form.setPageBreakPolicy(QTextFormat.PageBreakFlag.PageBreak_AlwaysBefore)
            QTextCursor(heading).setBlockFormat(form)


def _laid_out(paper: Paper, height: float) -> QTextDocument:
    document = QTextDocument()
    document.setDefaultFont(_font())
    document.setUseDesignMetrics(True)
    document.setDocumentMargin(0)
    document.setDefaultStyleSheet(STYLE)
    document.setHtml("".join(paper.parts))
    for number, png in enumerate(paper.pictures):
        document.addResource(QTextDocument.ResourceType.ImageResource, QUrl(f"picture{number}"), QImage.fromData(png))
    document.setPageSize(QSizeF(WIDTH, height))
    document.pageCount()
    _keep_together(document, height)
    return document


def print_on(device: QPagedPaintDevice, paper: Paper) -> None:
    """The whole sheet of paper is used, whatever its size; the margins are ours."""
    scale = device.width() / (WIDTH + 2 * _MARGIN)
    height = int(device.height() / scale) - 2 * _MARGIN - _FOOT + 20
    document = _laid_out(paper, height)
    with QPainter(device) as painter:
        painter.setRenderHints(QPainter.RenderHint.LosslessImageRendering | QPainter.RenderHint.SmoothPixmapTransform)
        for page in range(count := document.pageCount()):
            if page:
                device.newPage()
            painter.resetTransform()
            painter.scale(scale, scale)
            painter.translate(_MARGIN, _MARGIN - 10)
            font, foot = QFont(_font()), QRectF(0, height + _FOOT - 14, WIDTH, 14)
            font.setPixelSize(9)
            painter.setFont(font)
            painter.setPen(QColor("#4a525a"))
            title = painter.fontMetrics().elidedText(
                " ".join(paper.title.split()), Qt.TextElideMode.ElideRight, WIDTH - 220
            )
            painter.drawText(foot, Qt.AlignmentFlag.AlignLeft, title)
            place = _("page {number} of {count}").format(number=page + 1, count=count)
            painter.drawText(foot, Qt.AlignmentFlag.AlignRight, f"Kragten {VERSION}, {place}")
            context = QAbstractTextDocumentLayout.PaintContext()
            context.palette.setColor(QPalette.ColorRole.Text, QColor("black"))
            context.clip = QRectF(0, page * height, WIDTH, height)
            painter.save()
            painter.translate(0, -page * height)
            painter.setClipRect(context.clip)
            document.documentLayout().draw(painter, context)
            painter.restore()


def pdf_of(paper: Paper) -> bytes:
    """Needs no display."""
    if not QGuiApplication.instance():
        os.environ["QT_QPA_PLATFORM"] = "offscreen"
        QGuiApplication(["kragten"])
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    writer.setTitle(paper.title)
    writer.setCreator(f"Kragten {VERSION}")
    writer.setPageSize(QPageSize(QPageSize.PageSizeId.A4))
    writer.setPageMargins(QMarginsF())
    print_on(writer, paper)
    return bytes(buffer.data().data())
