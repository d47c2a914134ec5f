"""What someone did to our own sheets other than type in them. Those sheets are made anew, so none of it lasts."""

import re
from collections.abc import Callable, Iterator
from typing import Any

from openpyxl.cell.rich_text import CellRichText

from ...basics.language import LANGUAGES, _, spellings, use_language
from ...budget import DETAILS
from ...spreadsheet.book import Position
from ..layout import labels
from ..layout.looks import BANDS, STYLES, YELLOW, look
from ..layout.margin_texts import spell_header, spell_page_number
from ..layout.pages import Cell, Page
from .losses import DROP_DOWN, FORMATTING, HYPERLINK, PAGE_SETUP
from .reviewer_looks import LookReader

_TELLING = ("bold", "italic", "underline", "font_strikeout", "font_script", "bg_color", "pattern", "diag_border")
_SIDES = ("left", "right", "top", "bottom")
PlaceOf = Callable[[Position], Position | None]


def _gist(properties: dict[str, Any]) -> tuple[object, ...]:
    """Return the part of a look that a save by another program leaves alone."""
    font = properties.get("font_size", 11), properties.get("font_color", "#000000")
    return *font, *(properties.get(name) for name in _TELLING)


def _borders(properties: dict[str, Any]) -> set[object]:
    """Return the kinds of line round a cell, without their sides: programs move a line to the neighbour."""
    return {
        (properties[side], properties.get(f"{side}_color") or "#000000")
        for side in (*_SIDES, "border")
        if properties.get(side)
    }


_OUR_GISTS = {_gist(look(style, band)) for style in STYLES for band in BANDS}
_OUR_BORDERS = {rule for style in STYLES for band in BANDS for rule in _borders(look(style, band))}


def _has_same_digits(planned: Cell, code: str) -> bool:
    """Tell whether a number format shows the digits that were planned.

    Plain decimals follow the size of the figures, so a changed entry changes those that are planned.
    """
    if all(re.fullmatch(r"0(\.0+#*)?(E\+00)?|General|", each) for each in (planned.format, code)):
        return True
    return not planned.format or all(planned.format.count(mark) == code.count(mark) for mark in "0%")


def _is_our_look(cell: Any, properties: dict[str, Any]) -> bool:
    is_pattern = cell.fill.tagname == "patternFill"
    return is_pattern and _gist(properties) in _OUR_GISTS and _borders(properties) <= _OUR_BORDERS


def _looks_as_planned(cell: Any, gist: tuple[object, ...], page: Page, place: Position | None) -> bool:
    if not place or place not in page.cells:
        return True
    planned = page.cells[place]
    expected = _gist(look(planned.style, page.bands.get(place[0])))
    return gist == expected and _has_same_digits(planned, cell.number_format)


def _is_formatted(sheet: Any, page: Page, place_of: PlaceOf, looks: LookReader) -> bool:
    """Tell whether someone has changed the look of a row, a column or a cell."""
    dimensions = [*sheet.row_dimensions.values(), *sheet.column_dimensions.values()]
    if any(part.has_style and _gist(looks.of(part)) not in _OUR_GISTS for part in dimensions):
        return True
    gists: dict[int, tuple[object, ...]] = {}
    for position, cell in sheet._cells.items():
        style = cell.style_id
        if style not in gists:
            properties = looks.of(cell)
            if not _is_our_look(cell, properties):
                return True
            gists[style] = _gist(properties)
        if isinstance(cell.value, CellRichText) and len(cell.value) > 1:
            return True
        if cell.value is not None and not _looks_as_planned(cell, gists[style], page, place_of(position)):
            return True
    return False


def _has_added_merges(sheet: Any, page: Page, place_of: PlaceOf) -> bool:
    """Tell whether someone has merged cells. Besides those planned, we may have merged a long heading."""
    headings = {position for position, cell in page.cells.items() if cell.style in ("title", "section", "note")}
    ours = headings | {(row, first) for row, first, _last in page.merges}
    corners = [(cells.min_row, cells.min_col) for cells in sheet.merged_cells.ranges]
    unplanned = [corner for corner in corners if (place_of(corner) or corner) not in ours]
    return not all(_is_warning(sheet, *corner) for corner in unplanned)


def _is_warning(sheet: Any, row: int, column: int) -> bool:
    """Tell whether a cell shows one of the warnings of the day it was saved, which the plan may lack."""
    label = sheet._cells.get((row, column - 1))
    return label is not None and labels.says(label.value, labels.WARNING)


def _has_added_validations(sheet: Any, page: Page, looks: LookReader) -> bool:
    """Tell whether someone has added a rule for entries. Ours are lists or least numbers, on yellow cells."""
    lists = {",".join(allowed.choices) for allowed in page.allowed.values()}
    for rule in sheet.data_validations.dataValidation:
        is_list = rule.type == "list" and (rule.formula1 or "")[1:-1].replace('""', '"') in lists
        if rule.prompt or not (is_list or (rule.type, rule.operator) == ("decimal", "greaterThanOrEqual")):
            return True
        corners = (sheet._cells.get((cells.min_row, cells.min_col)) for cells in rule.sqref.ranges)
        if any(cell is None or looks.of(cell).get("bg_color") != YELLOW for cell in corners):
            return True
    return False


def _words(text: str) -> str:
    """Return the letters of a header or a footer, without its codes, which each program spells in its own way."""
    return re.sub(r'&"[^"]*"|&K\w{6}|&+[A-Z]?|[\W\d]|_x000[aA]_', "", text)


def _is_our_footer(footer: str) -> bool:
    """Tell whether a footer is one that we write, or wrote before format 3, in the language in use."""
    page_number = _words(spell_page_number())
    document = _words(_(DETAILS["document"]))
    fingerprint = _words(_(labels.FINGERPRINT))
    return bool(re.fullmatch(f"({document}.*{fingerprint}[a-f]*)?{page_number}", _words(footer)))


def _has_added_margin_text(sheet: Any) -> bool:
    """Tell whether a header or a footer is someone else's. Ours may still show a title that was changed since."""
    all_headers = (sheet.oddHeader, sheet.evenHeader, sheet.firstHeader)
    # openpyxl takes the &&C of a title such as "QA&C" for the start of the centre.
    if any(re.search("&[CR]", str(part).replace("&&", "")) for part in all_headers):
        return True
    headers = {_words(str(part)) for part in all_headers} - {""}
    footers = {str(part) for part in (sheet.oddFooter, sheet.evenFooter, sheet.firstFooter) if _words(str(part))}
    for code in LANGUAGES:
        with use_language(code):
            headers = {header for header in headers if not header.startswith(_words(spell_header("")))}
            footers = {footer for footer in footers if not _is_our_footer(footer)}
    return bool(headers or footers)


def markings(sheet: Any, page: Page, place_of: PlaceOf, looks: LookReader) -> Iterator[str]:
    """Yield, in the user's words, what was done to one of our sheets.

    `sheet` is openpyxl's, `page` is what its budget gives, and `place_of` finds a cell of the one in the other.
    """
    dimensions = [*sheet.row_dimensions.values(), *sheet.column_dimensions.values()]
    if sheet.title.casefold() not in spellings(page.role.name):
        yield _("a changed name")
    if sheet.sheet_state != "visible" or any(part.hidden or part.outlineLevel for part in dimensions):
        yield _("hidden or grouped rows or columns")
    tinted = sheet.sheet_properties.tabColor
    if tinted or _is_formatted(sheet, page, place_of, looks) or _has_added_merges(sheet, page, place_of):
        yield _(FORMATTING)
    if _has_added_validations(sheet, page, looks):
        yield _(DROP_DOWN)
    if any(cell.hyperlink for cell in sheet._cells.values()):
        yield _(HYPERLINK)
    if (sheet.print_area and not page.print_end) or _has_added_margin_text(sheet):
        yield _(PAGE_SETUP)
