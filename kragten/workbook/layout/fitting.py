"""Column widths and row heights in which everything can be read. Spreadsheets fit neither to formulas or merged cells.

Widths are in pixels and heights in points.
"""

import math
import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache

from xlsxwriter.utility import xl_pixel_width

from ...basics.float_noise import looks_typed
from ...basics.numerals import kept_decimals
from ...spreadsheet.book import Position, least_decimals
from ...spreadsheet.values import Scalar
from .looks import STYLES
from .pages import Cell, Formula, Page, Style, decimals
from .paper import widest_sheet

LINE = 15.0
_TALLEST = 409.0
_PADDING = 10
_INDENT = 10
_WIDEST = 330
_WIDEST_WORD = 190
_FEW_LINES = 4
_NEARLY = 1.05
"""A sheet that is only this much too wide for upright paper is narrowed, and not turned."""
_NARROWEST = 54
"""No column is narrowed beyond this to fit the paper."""
_LEAST_HEIGHTS: dict[Style, float] = {"title": 26, "section": 21, "head": 19, "sign": 24, "statement": 26}
_DIGITS_ALIKE = str.maketrans("123456789", "0" * 9)
_HEADINGS = ("title", "section", "note")
_MOST_DECIMALS = 20


def typed_format(number: object) -> str:
    """Return a format that shows the zeros typed at a number's end, and rounds nothing that a reviewer types."""
    places = kept_decimals(number)
    if 0 < places < _MOST_DECIMALS:
        return "0." + ("0" * places).ljust(_MOST_DECIMALS, "#")
    return ""


def number_format(cell: Cell, value: Scalar) -> str:
    """Return the format in which a cell shows its value.

    A computed number with no format of its own would fill its cell with digits. Only the display is cut.
    """
    if not cell.format and (code := typed_format(cell.content)):
        return code
    if cell.format or not isinstance(cell.content, Formula) or not isinstance(value, float):
        return cell.format
    if looks_typed(value):
        return ""
    return decimals(min(abs(value), 9999.0), 8 if cell.style == "diagonal" else 6)


@lru_cache(maxsize=256)
def _python_format(code: str) -> str:
    """Return a spreadsheet's number format as Python's."""
    if least_decimals(code):
        code = code.rstrip("#")
    section = next((part for part in code.split(";") if re.search("0|General", part)), "")
    section = re.sub(r"\[.*?\]", "", section)
    words = "".join(re.findall('"([^{}]*?)"', section))
    digits = re.sub('".*?"', "", section)
    if "0" not in digits:
        return "{:.10g}" + words
    fraction = re.search(r"\.([0#?]+)", digits)
    places = len(fraction[1]) if fraction else 0
    notation = next((mark for mark in "E%" if mark in digits), "f")
    return f"{{:.{places}{notation}}}{words}"


def _displayed_text(value: Scalar, code: str) -> str:
    """Return what a cell shows, near enough to measure."""
    if isinstance(value, bool):
        return "VERDADERO"  # the spreadsheet's language decides
    if isinstance(value, float):
        return _python_format(code).format(value).translate(_DIGITS_ALIKE)
    return "" if value is None else str(value)


@lru_cache(maxsize=4096)
def _pixels(text: str, style: Style) -> float:
    """Return the width of a line, with some to spare for a printer's metrics and a substituted font."""
    font = STYLES[style]
    wide = 0 if text.isascii() else sum(unicodedata.east_asian_width(c) in "WF" for c in text)
    scale: float = font.get("font_size", 11) / 11 * (1.09 if font.get("bold") else 1.04)
    return float(xl_pixel_width(text) + 7 * wide) * scale


def _margin(style: Style) -> int:
    return _PADDING + _INDENT * int(STYLES[style].get("indent", 0))


@lru_cache(maxsize=4096)
def _width(text: str, style: Style) -> float:
    return max(_pixels(line, style) for line in text.split("\n")) + _margin(style)


def _count_lines(text: str, style: Style, width: float) -> int:
    """Return how many lines a text takes when it is wrapped to a width."""
    if "\n" not in text and _width(text, style) <= width:
        return 1
    room = max(width - _margin(style), 10)
    space = _pixels(" ", style)
    count = 0
    for paragraph in text.split("\n"):
        count += 1
        used = -space
        for word in paragraph.split(" "):
            size = _pixels(word, style)
            if used > 0 and used + space + size > room + 0.01:
                count += 1
                used = -space
            used += space + size
            if used > room + 0.01:
                count += int(used // room)
                used %= room
    return count


@dataclass
class Fit:
    """The sizes of a sheet's columns and rows."""

    widths: dict[int, float]
    heights: dict[int, float]
    """Of the rows that are taller than a line."""
    merges: dict[Position, int]
    """The last column of each merged cell."""
    wrapped: set[Position]
    last_row: int

    def across(self, first: int, last: int) -> float:
        """Return the width from column `first` to column `last`."""
        return sum(self.widths.get(column, 0) for column in range(first, last + 1))

    def down(self, first: int, last: int) -> float:
        """Return the height from row `first` to row `last`."""
        return sum(self.heights.get(row, LINE) for row in range(first, last + 1))


def _least_fit(page: Page) -> Fit:
    """Return the sizes that a sheet asks for, before its contents are measured."""
    merges = {(row, first): last for row, first, last in page.merges if last > first}
    last_column = max([column for _row, column in page.cells] + list(merges.values()))
    last_row = max(page.cells)[0]
    for chart in page.charts:
        last_column = max(last_column, len(page.widths))
        last_row = max(last_row, chart.anchor[0] + chart.height - 1)
    widths = {}
    for column in range(1, last_column + 1):
        characters = page.widths[min(column, len(page.widths)) - 1]
        widths[column] = 7.0 * characters + 5
    return Fit(widths, {}, merges, set(), last_row)


class _Fitter:
    """Widens the columns and heightens the rows of one sheet, a cell at a time."""

    def __init__(self, page: Page) -> None:
        self.page = page
        self.fit = _least_fit(page)
        self.needed = {column: min(width, _NARROWEST) for column, width in self.fit.widths.items()}
        """The width of each column's widest number or word."""
        self.covered: set[Position] = set()
        """The cells that are part of a merged cell."""
        for (row, first), last in self.fit.merges.items():
            self.covered.update((row, column) for column in range(first, last + 1))

    def widen(self, column: int, width: float) -> None:
        """Make a column at least this wide."""
        self.fit.widths[column] = max(self.fit.widths[column], width)

    def widen_for_numbers(self, values: Mapping[Position, Scalar]) -> dict[Position, str]:
        """Make room for the numbers, and return the words, which are fitted next."""
        words = {}
        needed = self.needed
        measured = None  # a grid repeats one cell along its row, which is measured once
        width = 0.0
        for position, cell in self.page.cells.items():
            value = values.get(position, cell.content) if cell.value is None else cell.value
            if not isinstance(value, float) or position in self.covered:
                words[position] = _displayed_text(value, cell.format)
                continue
            if cell.value is None or cell != measured:
                measured = cell
                width = _width(_displayed_text(value, number_format(cell, value)), cell.style)
            if width > needed[position[1]]:
                needed[position[1]] = width
        for column, width in needed.items():
            self.widen(column, width)
        return words

    def free_until(self, row: int, column: int) -> int:
        """Return the last column of the empty cells that a text may run over."""
        last = len(self.fit.widths)
        while column < last and (row, column + 1) not in self.page.cells and (row, column + 1) not in self.covered:
            column += 1
        return column

    def runs_over(self, position: Position, text: str, style: Style) -> bool:
        """Tell whether a text can be read on one line, with the empty cells beside it."""
        if STYLES[style]["align"] != "left" or "text_wrap" in STYLES[style] or "\n" in text:
            return False
        return _width(text, style) <= self.fit.across(position[1], self.free_until(*position))

    def widen_for(self, position: Position, text: str, style: Style) -> None:
        """Make a column wide enough for a text, within reason."""
        if position in self.covered or self.runs_over(position, text, style):
            return
        if "text_wrap" in STYLES[style]:
            widest_word = max((_width(word, style) for word in text.split()), default=0)
            in_few_lines = _width(text, style) / _FEW_LINES
            self.widen(position[1], max(min(widest_word, _WIDEST_WORD), min(in_few_lines, _WIDEST)))
        elif style not in _HEADINGS or self.free_until(*position) == position[1]:
            self.widen(position[1], min(_width(text, style), _WIDEST))

    def narrow_to_paper(self, words: Mapping[Position, str]) -> None:
        """Narrow a sheet to one page across, if wrapping its words is enough for that."""
        widths = self.fit.widths
        is_turned = sum(widths.values()) > _NEARLY * widest_sheet(landscape=False)
        room = widest_sheet(is_turned) - len(widths)  # each width is rounded up
        excess = sum(widths.values()) - room
        if excess <= 0 or sum(self.needed.values()) > room:
            return
        for position, text in words.items():
            style = self.page.cells[position].style
            if position not in self.covered and style not in _HEADINGS:
                column = position[1]
                widest_word = max((_width(word, style) for word in text.split()), default=0)
                self.needed[column] = max(self.needed[column], min(widest_word, _WIDEST_WORD, widths[column]))
        slack = sum(widths.values()) - sum(self.needed.values())
        if slack >= excess:
            for column, needed in self.needed.items():
                widths[column] -= (widths[column] - needed) * excess / slack

    def merge_heading(self, row: int, column: int) -> None:
        """Merge a heading with the empty cells beside it, so that it wraps over all of them."""
        last = self.free_until(row, column)
        if last > column:
            self.fit.merges[row, column] = last

    def heighten_for(self, position: Position, text: str, style: Style) -> None:
        """Make a row tall enough for a text, which is wrapped if it has to be."""
        row, column = position
        fit = self.fit
        height = _LEAST_HEIGHTS.get(style, LINE)
        if position in fit.merges or not self.runs_over(position, text, style):
            if style in _HEADINGS and position not in fit.merges:
                self.merge_heading(row, column)
            width = fit.across(column, fit.merges.get(position, column))
            lines = _count_lines(text, style, width)
            if lines > 1:
                fit.wrapped.add(position)
                height = max(height, lines * LINE * STYLES[style].get("font_size", 11) / 11 + 3)
        if height > fit.heights.get(row, LINE):
            fit.heights[row] = min(math.ceil(height), _TALLEST)


def fit_page(page: Page, values: Mapping[Position, Scalar]) -> Fit:
    """Return the sizes at which a sheet can be read. `values` are those of the formulas that carry none."""
    fitter = _Fitter(page)
    words = fitter.widen_for_numbers(values)
    for position, text in words.items():
        fitter.widen_for(position, text, page.cells[position].style)
    for position, allowed in page.allowed.items():
        if position in page.cells:
            for choice in allowed.choices:
                fitter.widen_for(position, choice, page.cells[position].style)
    fitter.narrow_to_paper(words)
    for position, text in words.items():
        fitter.heighten_for(position, text, page.cells[position].style)
    fitter.fit.widths = {column: math.ceil(width) for column, width in fitter.fit.widths.items()}
    return fitter.fit
