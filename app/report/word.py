"""A `Paper` as a Word document."""

import datetime
import io
import math
import re
from dataclasses import replace
from itertools import zip_longest
from typing import Any

import docx
from docx.document import Document
from docx.enum.text import WD_ALIGN_PARAGRAPH, WD_TAB_ALIGNMENT
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.shared import Emu, Mm, Pt, RGBColor
from docx.text.paragraph import Paragraph as WordParagraph
from PySide6.QtCore import QBuffer
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QImage, QImageWriter, QPainter

from kragten.basics.language import _, language
from kragten.version import VERSION

from . import paper as blocks
from .paper import FAINT_INK, HEADING_FILL, HEADING_INK, MARK_FILL, RULE, WIDTH, Paper, Table, Text, plain, runs_of
from .pdf import formula_box, page_font, start_qt

_UNWRITABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_SHORT_TABLE = 30
_SHARPNESS = 5
_LANGUAGE_TAGS = {"en": "en-GB", "es": "es-ES"}
_WORD_2013 = "15"
"""Word opens a file that names an earlier version, or none, in compatibility mode."""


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


def _add_picture(paragraph: WordParagraph, picture: blocks.Picture) -> Any:
    shape = paragraph.add_run().add_picture(io.BytesIO(picture.png), _pixels(picture.width), _pixels(picture.height))
    shape._inline.docPr.set("descr", _UNWRITABLE.sub("", picture.words))
    return shape._inline.docPr


def _add_formula(document: Document, formula: blocks.Formula) -> None:
    """Add a formula as a picture, which every word processor shows; Word's equations are blank in some."""
    box, indent = formula_box(formula)
    width = math.ceil(box.width) + 2
    height = math.ceil(box.height) + 2
    image = QImage(_SHARPNESS * width, _SHARPNESS * height, QImage.Format.Format_RGB32)
    out = QBuffer()
    image.fill(QColor("white"))
    with QPainter(image) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.scale(_SHARPNESS, _SHARPNESS)
        box.draw(painter, 1, 1 + box.above)
    QImageWriter(out, b"png").write(image.convertToFormat(QImage.Format.Format_Grayscale8))
    paragraph = document.add_paragraph()
    paragraph.paragraph_format.left_indent = _pixels(indent)
    _add_picture(paragraph, blocks.Picture(bytes(out.data().data()), width, height, formula.typed))


def _set_styles(document: Document) -> None:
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
        style.font.name = "Arial"
        style.font.size = Pt(size)
        style.font.color.rgb = RGBColor.from_string(ink)
        form = style.paragraph_format
        form.space_before = Pt(before)
        form.space_after = Pt(after)
        form.line_spacing = 1
    for key, link in list(document.part.rels.items()):
        if link.reltype.endswith("stylesWithEffects"):  # a second copy of the styles, which would now disagree
            del document.part.rels[key]
    for zoom in document.settings.element.xpath("w:zoom"):  # python-docx's own lacks what the standard requires
        zoom.getparent().remove(zoom)


def _set_language(document: Document) -> None:
    """Tag the file with the language of its text, for the spelling checker and for screen readers."""
    tag = _LANGUAGE_TAGS[language()]
    document.core_properties.language = tag
    for element in (*document.styles.element.xpath(".//w:lang"), *document.settings.element.xpath("w:themeFontLang")):
        element.set(qn("w:val"), tag)


def _leave_compatibility_mode(document: Document) -> None:
    compatibility = document.settings.element.xpath("w:compat")[0]
    compatibility.clear()
    setting = f'w:name="compatibilityMode" w:uri="http://schemas.microsoft.com/office/word" w:val="{_WORD_2013}"'
    compatibility.append(_element("w:compatSetting", setting))


def _set_up_page(document: Document, paper: Paper) -> None:
    section = document.sections[0]
    section.page_width = Mm(210)
    section.page_height = Mm(297)
    section.left_margin = section.right_margin = Emu((Mm(210) - _pixels(WIDTH)) // 2)
    section.top_margin = Mm(27)
    section.bottom_margin = Mm(20)
    section.header_distance = Mm(10)
    section.footer_distance = Mm(10)
    head = section.header.paragraphs[0]
    _write(section.footer.paragraphs[0], " ".join(paper.title.split()))
    foot = section.footer.add_paragraph(style="Footer")
    head._p.get_or_add_pPr().append(
        _element("w:pBdr", "", f'<w:bottom w:val="single" w:sz="4" w:space="4" w:color="{FAINT_INK}"/>')
    )
    for line in (head, foot):
        line.paragraph_format.tab_stops.add_tab_stop(_pixels(WIDTH), WD_TAB_ALIGNMENT.RIGHT)
    if logo := paper.logo:
        properties = _add_picture(head, replace(logo, words=_("Logo")))
        properties.set("id", str(len(paper.blocks) + 1))  # apart from those of the body
        head.add_run("   ")
    _write(head, paper.letterhead, 9, bold=True)
    _write(head, f"\t{paper.identity}")
    _write(foot, f"{paper.fingerprint}\tKragten {VERSION}, ")
    for piece in re.split(r"(\{\w+\})", _("page {number} of {count}")):
        if code := {"{number}": "PAGE", "{count}": "NUMPAGES"}.get(piece):
            foot._p.append(_element("w:fldSimple", f'w:instr="{code}"', "<w:r><w:t>1</w:t></w:r>"))
        else:
            _write(foot, piece)


def _column_ems(table: Table) -> list[float]:
    """Each column's widest line, in the PDF's typeface: it is broader than any that may stand in for Arial."""
    thin = QFont(page_font())
    thick = QFont(page_font())
    thin.setPixelSize(100)
    thick.setPixelSize(100)
    thick.setBold(True)
    plain_metrics = QFontMetricsF(thin)
    bold_metrics = QFontMetricsF(thick)

    def width(row: int, column: int) -> float:
        is_bold = row == 0 or (row, column) in table.marked
        metrics = bold_metrics if is_bold else plain_metrics
        return max(map(metrics.horizontalAdvance, plain(table.rows[row][column]).split("\n"))) / 100

    return [min(max(width(r, c) for r in range(len(table.rows))), 36) for c in range(len(table.rows[0]))]


def _measure_table(table: Table) -> tuple[float, list[float]]:
    """The size of type, in points, and the columns' widths. Figures get the room they need; words share the rest."""
    if not table.headed:
        return 8, [0.36 * WIDTH, 0.64 * WIDTH]
    ems = _column_ems(table)
    for points in (8, 7.5, 7, 6.5, 6):
        wanted = [em * points * 96 / 72 + 8 for em in ems]
        fixed = [0 if table.wraps(n) and width > 90 else width for n, width in enumerate(wanted)]
        if sum(wanted) <= WIDTH and not table.fills_page:
            return points, wanted
        if sum(wanted) <= WIDTH:
            break
        if sum(fixed) < WIDTH - 130 or (points == 6 and sum(fixed) < WIDTH - 50):
            share = (WIDTH - sum(fixed)) / (sum(wanted) - sum(fixed))
            return points, [kept or share * width for kept, width in zip(fixed, wanted, strict=True)]
    return points, [width * WIDTH / sum(wanted) for width in wanted]


def _add_grid(document: Document, rows: int, widths: list[float], rules: str) -> Any:
    grid = document.add_table(rows, len(widths))
    grid.autofit = False
    layout = grid._tbl.tblPr.xpath("w:tblLayout")[0]
    if rules:
        layout.addprevious(_element("w:tblBorders", "", rules))
    margins = "".join(f'<w:{side} w:w="50" w:type="dxa"/>' for side in ("left", "right"))
    layout.addnext(_element("w:tblCellMar", "", margins))
    for column, width in zip(grid.columns, widths, strict=True):
        column.width = _pixels(width)
    for row in grid.rows:
        row._tr.get_or_add_trPr().append(_element("w:cantSplit"))
        for cell, width in zip(row.cells, widths, strict=True):
            cell.width = _pixels(width)
    return grid


def _fill_cell(cell: Any, table: Table, row: int, column: int, points: float) -> None:
    paragraph = cell.paragraphs[0]
    fill = ""
    if table.is_heading(row):
        fill = HEADING_FILL
    elif (row, column) in table.marked:
        fill = MARK_FILL
    size = 0 if points == 8 else points  # 8 is the style's size already
    _write(paragraph, table.rows[row][column], size, bold=bool(fill))
    if fill:
        cell._tc.get_or_add_tcPr().append(_element("w:shd", f'w:val="clear" w:fill="{fill}"'))
    if column not in table.left:
        paragraph.alignment = WD_ALIGN_PARAGRAPH.RIGHT
    if row in table.indented and column == 0:
        paragraph.paragraph_format.left_indent = Pt(8)


def _add_table(document: Document, table: Table, leads_on: bool) -> None:
    rules = "".join(f'<w:{side} w:val="single" w:sz="4" w:color="{RULE}"/>' for side in ("bottom", "insideH"))
    points, widths = _measure_table(table)
    count = len(table.rows)
    style = document.styles["Table Text"].style_id
    rows_kept_with_next = 2
    if count <= _SHORT_TABLE:
        rows_kept_with_next = count if leads_on else count - 1
    for number, row in enumerate(_add_grid(document, count, widths, rules).rows):
        if table.is_heading(number):
            row._tr.get_or_add_trPr().append(_element("w:tblHeader"))
        for column, cell in enumerate(row.cells):
            paragraph = cell.paragraphs[0]
            paragraph._p.style = style
            _fill_cell(cell, table, number, column, points)
            if number < rows_kept_with_next:
                paragraph.paragraph_format.keep_with_next = True
    gap = document.add_paragraph().paragraph_format  # or Word would join two tables into one
    gap.keep_with_next = leads_on
    gap.space_before = Pt(0)
    gap.space_after = Pt(0)
    gap.line_spacing = Pt(4)


def _add_signatures(document: Document, block: blocks.Signatures) -> None:
    count = len(block.captions)
    grid = _add_grid(document, len(block.roles), [0.19 * WIDTH, *[0.81 * WIDTH / count] * count], "")
    for row, role in zip(grid.rows, block.roles, strict=True):
        for cell, text in zip(row.cells, [role, *(f"{'_' * 23}\n{x}" for x in block.captions)], strict=True):
            _write(cell.paragraphs[0], text)
            form = cell.paragraphs[0].paragraph_format
            form.space_before = Pt(20)
            form.keep_with_next = True


def _add_block(document: Document, block: blocks.Block, leads_on: bool) -> None:
    """Add a block. One that leads on to a table or to signatures stays on the page with them."""
    match block:
        case blocks.Heading(text, level):
            _write(document.add_heading("", level - 1), text)
        case blocks.Paragraph(text, size, bold):
            paragraph = document.add_paragraph()
            paragraph.paragraph_format.keep_with_next = leads_on
            _write(paragraph, text, 0 if size == 11 else round(0.85 * size), bold)
        case Table():
            _add_table(document, block, leads_on)
        case blocks.Picture():
            _add_picture(document.add_paragraph(), block)
        case blocks.Formula():
            _add_formula(document, block)
        case blocks.Signatures():
            _add_signatures(document, block)


def docx_of(paper: Paper) -> bytes:
    """Return a paper as a .docx file."""
    start_qt()
    document = docx.Document()
    about = document.core_properties
    about.title = paper.title[:255]
    about.author = paper.laboratory[:255]
    about.comments = f"Kragten {VERSION}"
    about.created = about.modified = datetime.datetime.now(datetime.UTC)
    _set_styles(document)
    _set_language(document)
    _leave_compatibility_mode(document)
    _set_up_page(document, paper)
    _write(document.add_heading("", 0), paper.title)
    for block, following in zip_longest(paper.blocks, paper.blocks[1:]):
        _add_block(document, block, leads_on=isinstance(following, Table | blocks.Signatures))
    out = io.BytesIO()
    document.save(out)
    return out.getvalue()
