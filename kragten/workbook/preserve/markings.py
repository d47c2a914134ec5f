"""What someone did to our own sheets other than type in them. Those sheets are made anew, so none of it lasts."""

import re
from collections.abc import Callable, Iterator
from typing import Any

from openpyxl.cell.rich_text import CellRichText

from ...basics.language import LANGUAGES, _, spellings, use_language
from ...spreadsheet.book import Position
from ..layout.looks import BANDS, STYLES, YELLOW, look
from ..layout.pages import Cell, Page
from ..layout.printing import footer
from .losses import DROP_DOWN, FORMATTING, HYPERLINK, PAGE_SETUP
from .reviewer_looks import Looks

_TELLING = ("bold", "italic", "underline", "font_strikeout", "font_script", "bg_color", "pattern", "diag_border")
_SIDES = ("left", "right", "top", "bottom")
PlaceOf = Callable[[Position], Position | None]


def _gist(properties: dict[str, Any]) -> tuple[object, ...]:
    """The part of a look that a save by another program leaves alone."""
    font = properties.get("font_size", 11), properties.get("font_color", "#000000")
    return *font, *(properties.get(name) for name in _TELLING)


def _rules(properties: dict[str, Any]) -> set[object]:
    """The kinds of line round a cell. Programs move a line to the neighbour that shares it, so not which side."""
    return {
        (properties[side], properties.get(f"{side}_color") or "#000000")
        for side in (*_SIDES, "border")
        if properties.get(side)
    }


_OUR_GISTS = {_gist(look(style, band)) for style in STYLES for band in BANDS}
_OUR_RULES = {rule for style in STYLES for band in BANDS for rule in _rules(look(style, band))}


def _same_digits(planned: Cell, code: str) -> bool:
    """Plain decimals follow the size of the figures, so a changed entry changes those that are planned."""
    if all(re.fullmatch(r"0(\.0+)?(E\+00)?|General|", each) for each in (planned.format, code)):
        return True
    return not planned.format or all(planned.format.count(mark) == code.count(mark) for mark in "0%")


def _is_formatted(sheet: Any, page: Page, place_of: PlaceOf, looks: Looks) -> bool:
    seen: dict[int, tuple[object, ...]] = {}
    dimensions = [*sheet.row_dimensions.values(), *sheet.column_dimensions.values()]
    if any(part.has_style and _gist(looks.of(part)) not in _OUR_GISTS for part in dimensions):
        return True
    for position, cell in sheet._cells.items():
        if (style := cell.style_id) not in seen:
            seen[style] = _gist(properties := looks.of(cell))
            if seen[style] not in _OUR_GISTS or _rules(properties) - _OUR_RULES or cell.fill.tagname != "patternFill":
                return True
        if isinstance(cell.value, CellRichText) and len(cell.value) > 1:
            return True
        if cell.value is not None and (place := place_of(position)) and (planned := page.cells.get(place)):
            expected = _gist(look(planned.style, page.bands.get(place[0])))
            if seen[style] != expected or not _same_digits(planned, cell.number_format):
                return True
    return False


def _has_own_merges(sheet: Any, page: Page, place_of: PlaceOf) -> bool:
    """Besides those planned, a long heading may have been merged to wrap."""
    headings = {position for position, cell in page.cells.items() if cell.style in ("title", "section", "note")}
    ours = headings | {(row, first) for row, first, _last in page.merges}
    corners = [(cells.min_row, cells.min_col) for cells in sheet.merged_cells.ranges]
    return any((place_of(corner) or corner) not in ours for corner in corners)


def _has_own_rules(sheet: Any, page: Page, looks: Looks) -> bool:
    """Ours are on yellow cells, and are a planned list or a least number."""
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
    return re.sub(r'&"[^"]*"|&K\w{6}|&\d+|&[A-Z]|\s', "", text)


def _has_own_margin_text(sheet: Any) -> bool:
    ours = {""}
    for code in LANGUAGES:
        with use_language(code):
            ours.add(_words(footer()))
    parts = (getattr(sheet, f"{pages}{end}") for pages in ("odd", "even", "first") for end in ("Header", "Footer"))
    return any(_words(str(part)) not in ours for part in parts)


def markings(sheet: Any, page: Page, place_of: PlaceOf, looks: Looks) -> Iterator[str]:
    """`sheet` is openpyxl's, `page` is what its budget gives, and `place_of` finds a cell of the one in the other."""
    dimensions = [*sheet.row_dimensions.values(), *sheet.column_dimensions.values()]
    if sheet.title.casefold() not in spellings(page.role.name):
        yield _("a changed name")
    if sheet.sheet_state != "visible" or any(part.hidden or part.outlineLevel for part in dimensions):
        yield _("hidden or grouped rows or columns")
    tinted = sheet.sheet_properties.tabColor
    if tinted or _is_formatted(sheet, page, place_of, looks) or _has_own_merges(sheet, page, place_of):
        yield _(FORMATTING)
    if _has_own_rules(sheet, page, looks):
        yield _(DROP_DOWN)
    if any(cell.hyperlink for cell in sheet._cells.values()):
        yield _(HYPERLINK)
    if sheet.print_area or _has_own_margin_text(sheet):
        yield _(PAGE_SETUP)
