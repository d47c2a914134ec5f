"""A `Paper` as a Word document."""

import datetime
import io
import math
import re
from typing import Any

import docx
from docx.document import Document
from docx.enum.text import WD_ALIGN_PARAGRAPH, WD_TAB_ALIGNMENT
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls
from docx.shared import Emu, Mm, Pt, RGBColor
from docx.text.paragraph import Paragraph as WordParagraph
from PySide6.QtCore import QBuffer
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QImage, QImageWriter, QPainter

from kragten.basics.language import _
from kragten.version import VERSION

from . import paper as blocks
from .paper import FAINT_INK, HEADING_FILL, HEADING_INK, MARK_FILL, RULE, WIDTH, Paper, Table, Text, plain, runs_of
from .pdf import formula_box, page_font, start_qt

_UNWRITABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_SHORT_TABLE = 24
_SHARPNESS = 5


def _pixels(count: float) -> Emu:
    return Emu(round(count * 9525))


def _element(tag: str, attributes: str = "", inside: str = "") -> Any:
    return parse_xml(f"<{tag} {nsdecls('w')} {attributes}>{inside}</{tag}>")


def _write(paragraph: WordParagraph, text: Text, size: float = 0, bold: bool = False) -> None:
    for piece in runs_of(text):
        if piece.text:
            run = paragraph.add_run(_UNWRITABLE.sub("", piece.text))
            if piece.lowered:
                run.font.subscript = True
            if bold:
                run.bold = True
            if size:
                run.font.size = Pt(size)


def _picture(paragraph: WordParagraph, picture: blocks.Picture, words: str = "") -> Any:
    shape = paragraph.add_run().add_picture(io.BytesIO(picture.png), _pixels(picture.width), _pixels(picture.height))
    shape._inline.docPr.set("descr", _UNWRITABLE.sub("", words))
    return shape._inline.docPr


def _formula(document: Document, formula: blocks.Formula) -> None:
    """As a picture, which every word processor shows; Word's own equations are blank in some."""
    box, indent = formula_box(formula)
    width, height = math.ceil(box.width) + 2, math.ceil(box.height) + 2
    image, out = QImage(_SHARPNESS * width, _SHARPNESS * height, QImage.Format.Format_RGB32), QBuffer()
    image.fill(QColor("white"))
    with QPainter(image) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.scale(_SHARPNESS, _SHARPNESS)
        box.draw(painter, 1, 1 + box.above)
    QImageWriter(out, b"png").write(image.convertToFormat(QImage.Format.Format_Grayscale8))
    paragraph = document.add_paragraph()
    paragraph.paragraph_format.left_indent = _pixels(indent)
    _picture(paragraph, blocks.Picture(bytes(out.data().data()), width, height), formula.typed)


def _styles(document: Document) -> None:
    document.styles.add_style("Table Text", document.styles["Normal"].type).base_style = document.styles["Normal"]
    for name, size, before, after, ink in (
        ("Normal", 9.5, 3, 3, "000000"),
        ("Table Text", 8, 1.5, 1.5, "000000"),
        ("Title", 17, 0, 8, "000000"),
        ("Heading 1", 12, 14, 4, HEADING_INK),
        ("Heading 2", 9.5, 9, 3, "000000"),
        ("Header", 8, 0, 0, FAINT_INK),
        ("Footer", 8, 0, 0, FAINT_INK),
    ):
        style = document.styles[name]
        for inherited in style.element.xpath(".//w:rFonts | .//w:tabs"):
            inherited.getparent().remove(inherited)
        style.font.name, style.font.size, style.font.color.rgb = "Arial", Pt(size), RGBColor.from_string(ink)
        form = style.paragraph_format
        form.space_before, form.space_after, form.line_spacing = Pt(before), Pt(after), 1
    for key, link in list(document.part.rels.items()):
        if link.reltype.endswith("stylesWithEffects"):  # a second copy of the styles, which would now disagree
            del document.part.rels[key]
    for zoom in document.settings.element.xpath("w:zoom"):  # python-docx's own lacks what the standard requires
        zoom.getparent().remove(zoom)


def _page(document: Document, paper: Paper) -> None:
    section = document.sections[0]
    section.page_width, section.page_height = Mm(210), Mm(297)
    section.left_margin = section.right_margin = Emu((Mm(210) - _pixels(WIDTH)) // 2)
    section.top_margin, section.bottom_margin, section.header_distance = Mm(27), Mm(20), Mm(10)
    head, foot = section.header.paragraphs[0], section.footer.paragraphs[0]
    head._p.get_or_add_pPr().append(
        _element("w:pBdr", "", f'<w:bottom w:val="single" w:sz="4" w:space="4" w:color="{FAINT_INK}"/>')
    )
    for line in (head, foot):
        line.paragraph_format.tab_stops.add_tab_stop(_pixels(WIDTH), WD_TAB_ALIGNMENT.RIGHT)
    if logo := paper.logo:
        _picture(head, logo, _("Logo")).set("id", str(len(paper.blocks) + 1))  # apart from those of the body
        head.add_run("   ")
    _write(head, paper.letterhead, 9, bold=True)
    _write(head, f"\t{paper.identity}")
    _write(foot, f"{paper.title}\tKragten {VERSION}, ")
    for piece in re.split(r"(\{\w+\})", _("page {number} of {count}")):
        if code := {"{number}": "PAGE", "{count}": "NUMPAGES"}.get(piece):
            foot._p.append(_element("w:fldSimple", f'w:instr="{code}"', "<w:r><w:t>1</w:t></w:r>"))
        else:
            _write(foot, piece)


def _ems(table: Table) -> list[float]:
    """Each column's widest line, in the PDF's typeface: it is broader than any that may stand in for Arial."""
    thin, thick = QFont(page_font()), QFont(page_font())
    thin.setPixelSize(100)
    thick.setPixelSize(100)
    thick.setBold(True)
    metrics = QFontMetricsF(thin), QFontMetricsF(thick)

    def width(row: int, column: int) -> float:
        own = metrics[not row or (row, column) in table.marked]
        return max(map(own.horizontalAdvance, plain(table.rows[row][column]).split("\n"))) / 100

    return [min(max(width(r, c) for r in range(len(table.rows))), 36) for c in range(len(table.rows[0]))]


def _measures(table: Table) -> tuple[float, list[float]]:
    """The size of type, in points, and the columns' widths. Figures get the room they need; words share the rest."""
    if not table.headed:
        return 8, [0.36 * WIDTH, 0.64 * WIDTH]
    ems = _ems(table)
    for points in (8, 7.5, 7, 6.5, 6):
        wanted = [em * points * 96 / 72 + 8 for em in ems]
        fixed = [0 if table.wraps(n) and width > 90 else width for n, width in enumerate(wanted)]
        if sum(wanted) <= WIDTH:
            break
        if sum(fixed) < WIDTH - 130 or (points == 6 and sum(fixed) < WIDTH - 50):
            share = (WIDTH - sum(fixed)) / (sum(wanted) - sum(fixed))
            return points, [own or share * width for own, width in zip(fixed, wanted, strict=True)]
    return points, [width * WIDTH / sum(wanted) for width in wanted]


def _grid(document: Document, rows: int, widths: list[float], rules: str) -> Any:
    made = document.add_table(rows, len(widths))
    made.autofit = False
    layout = made._tbl.tblPr.xpath("w:tblLayout")[0]
    if rules:
        layout.addprevious(_element("w:tblBorders", "", rules))
    margins = "".join(f'<w:{side} w:w="50" w:type="dxa"/>' for side in ("left", "right"))
    layout.addnext(_element("w:tblCellMar", "", margins))
    for column, width in zip(made.columns, widths, strict=True):
        column.width = _pixels(width)
    for row in made.rows:
        row._tr.get_or_add_trPr().append(_element("w:cantSplit"))
        for cell, width in zip(row.cells, widths, strict=True):
            cell.width = _pixels(width)
    return made


def _table(document: Document, table: Table) -> None:
    rules = "".join(f'<w:{side} w:val="single" w:sz="4" w:color="{RULE}"/>' for side in ("bottom", "insideH"))
    points, widths = _measures(table)
    count, style = len(table.rows), document.styles["Table Text"].style_id
    for number, row in enumerate(_grid(document, count, widths, rules).rows):
        if is_heading := table.headed and not number:
            row._tr.get_or_add_trPr().append(_element("w:tblHeader"))
        for column, (cell, text) in enumerate(zip(row.cells, table.rows[number], strict=True)):
            paragraph = cell.paragraphs[0]
            paragraph._p.style = style
            fill = HEADING_FILL if is_heading else MARK_FILL if (number, column) in table.marked else ""
            _write(paragraph, text, 0 if points == 8 else points, bold=bool(fill))
            if fill:
                cell._tc.get_or_add_tcPr().append(_element("w:shd", f'w:val="clear" w:fill="{fill}"'))
            if column not in table.left:
                paragraph.alignment = WD_ALIGN_PARAGRAPH.RIGHT
            if number in table.indented and not column:
                paragraph.paragraph_format.left_indent = Pt(8)
            if number < (count - 1 if count <= _SHORT_TABLE else 2):
                paragraph.paragraph_format.keep_with_next = True
    gap = document.add_paragraph().paragraph_format  # or Word would join two tables into one
    gap.space_before, gap.space_after, gap.line_spacing = Pt(0), Pt(0), Pt(4)


def _signatures(document: Document, block: blocks.Signatures) -> None:
    count = len(block.captions)
    made = _grid(document, len(block.roles), [0.19 * WIDTH, *[0.81 * WIDTH / count] * count], "")
    for row, role in zip(made.rows, block.roles, strict=True):
        for cell, text in zip(row.cells, [role, *(f"{'_' * 27}\n{x}" for x in block.captions)], strict=True):
            _write(cell.paragraphs[0], text)
            form = cell.paragraphs[0].paragraph_format
            form.space_before, form.keep_with_next = Pt(20), True


def _add(document: Document, block: blocks.Block) -> None:
    match block:
        case blocks.Heading(text, level):
            _write(document.add_heading("", level - 1), text)
        case blocks.Paragraph(text, size, bold):
            _write(document.add_paragraph(), text, 0 if size == 11 else round(0.85 * size), bold)
        case Table():
            _table(document, block)
        case blocks.Picture():
            _picture(document.add_paragraph(), block)
        case blocks.Formula():
            _formula(document, block)
        case blocks.Signatures():
            _signatures(document, block)


def docx_of(paper: Paper) -> bytes:
    start_qt()
    document = docx.Document()
    about = document.core_properties
    about.title, about.author, about.comments = paper.title[:255], paper.laboratory[:255], f"Kragten {VERSION}"
    about.created = about.modified = datetime.datetime.now(datetime.UTC)
    _styles(document)
    _page(document, paper)
    _write(document.add_heading("", 0), paper.title)
    for block in paper.blocks:
        _add(document, block)
    out = io.BytesIO()
    document.save(out)
    return out.getvalue()
