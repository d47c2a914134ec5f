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
from ...spreadsheet.book import Position
from ...spreadsheet.values import Scalar
from .looks import STYLES
from .pages import Cell, Formula, Page, Style, decimals

LINE = 15.0
_PADDING, _INDENT, _TALLEST = 10, 10, 409.0
_WIDEST, _WIDEST_WORD, _FEW_LINES = 330, 190, 4
_LEAST_HEIGHTS: dict[Style, float] = {"title": 26, "section": 21, "head": 19, "sign": 28, "statement": 40}
_DIGITS_ALIKE = str.maketrans("123456789", "0" * 9)
_HEADINGS = ("title", "section", "note")


def number_format(cell: Cell, value: Scalar) -> str:
    """A computed number with no format of its own would fill its cell with digits. Only the display is cut."""
    if cell.format or not isinstance(cell.content, Formula) or not isinstance(value, float):
        return cell.format
    if looks_typed(value):
        return ""
    return decimals(min(abs(value), 9999.0), 8 if cell.style == "diagonal" else 6)


@lru_cache(maxsize=256)
def _pattern(code: str) -> str:
    """A number format as Python's."""
    code = re.sub(r"\[.*?\]", "", next((part for part in code.split(";") if re.search("0|General", part)), ""))
    words, digits = "".join(re.findall('"([^{}]*?)"', code)), re.sub('".*?"', "", code)
    if "0" not in digits:
        return "{:.10g}" + words
    places = len(match[1]) if (match := re.search(r"\.([0#?]+)", digits)) else 0
    return f"{{:.{places}{'E' if 'E' in digits else '%' if '%' in digits else 'f'}}}{words}"


def _displayed(value: Scalar, code: str) -> str:
    """Near enough to measure."""
    if isinstance(value, bool):
        return "VERDADERO"  # the spreadsheet's language decides
    if isinstance(value, float):
        return _pattern(code).format(value).translate(_DIGITS_ALIKE)
    return "" if value is None else str(value)


@lru_cache(maxsize=4096)
def _pixels(text: str, style: Style) -> float:
    """With some to spare, for a printer's metrics and a substituted font."""
    font = STYLES[style]
    wide = 0 if text.isascii() else sum(unicodedata.east_asian_width(c) in "WF" for c in text)
    scale: float = font.get("font_size", 11) / 11 * (1.09 if font.get("bold") else 1.04)
    return float(xl_pixel_width(text) + 7 * wide) * scale


def _margin(style: Style) -> int:
    return _PADDING + _INDENT * int(STYLES[style].get("indent", 0))


@lru_cache(maxsize=4096)
def _width(text: str, style: Style) -> float:
    return max(_pixels(line, style) for line in text.split("\n")) + _margin(style)


def _lines(text: str, style: Style, width: float) -> int:
    if "\n" not in text and _width(text, style) <= width:
        return 1
    room, space, count = max(width - _margin(style), 10), _pixels(" ", style), 0
    for paragraph in text.split("\n"):
        count, used = count + 1, -space
        for word in paragraph.split(" "):
            size = _pixels(word, style)
            if used > 0 and used + space + size > room + 0.01:
                count, used = count + 1, -space
            used += space + size
            if used > room + 0.01:
                count, used = count + int(used // room), used % room
    return count


@dataclass
class Fit:
    widths: dict[int, float]
    heights: dict[int, float]
    """Of the rows that are taller than a line."""
    merges: dict[Position, int]
    """The last column of each merged cell."""
    wrapped: set[Position]
    last_row: int

    def across(self, first: int, last: int) -> float:
        return sum(self.widths.get(column, 0) for column in range(first, last + 1))

    def down(self, first: int, last: int) -> float:
        return sum(self.heights.get(row, LINE) for row in range(first, last + 1))


class _Fitter:
    def __init__(self, page: Page) -> None:
        self.page = page
        merges = {(row, first): last for row, first, last in page.merges if last > first}
        columns = max([column for _row, column in page.cells] + list(merges.values()))
        columns = max(columns, len(page.widths)) if page.charts else columns
        widths = {c: 7.0 * page.widths[min(c, len(page.widths)) - 1] + 5 for c in range(1, columns + 1)}
        rows = max([max(page.cells)[0], *(chart.anchor[0] + chart.height - 1 for chart in page.charts)])
        self.fit = Fit(widths, {}, merges, set(), rows)
        self.covered = {(row, c) for (row, first), last in merges.items() for c in range(first, last + 1)}

    def widen(self, column: int, width: float) -> None:
        self.fit.widths[column] = max(self.fit.widths[column], width)

    def numbers(self, values: Mapping[Position, Scalar]) -> dict[Position, str]:
        """Makes room for the numbers, and returns the words."""
        words, widths = {}, self.fit.widths
        before, width = None, 0.0
        for position, cell in self.page.cells.items():
            value = values.get(position, cell.content) if cell.value is None else cell.value
            if not isinstance(value, float) or position in self.covered:
                words[position] = _displayed(value, cell.format)
                continue
            if cell.value is None or cell != before:
                before, width = cell, _width(_displayed(value, number_format(cell, value)), cell.style)
            if width > widths[position[1]]:
                widths[position[1]] = width
        return words

    def free_until(self, row: int, column: int) -> int:
        """The last of the empty cells that a text may run over."""
        last = len(self.fit.widths)
        while column < last and (row, column + 1) not in self.page.cells and (row, column + 1) not in self.covered:
            column += 1
        return column

    def runs_over(self, position: Position, text: str, style: Style) -> bool:
        if STYLES[style]["align"] != "left" or "text_wrap" in STYLES[style] or "\n" in text:
            return False
        return _width(text, style) <= self.fit.across(position[1], self.free_until(*position))

    def widen_for(self, position: Position, text: str, style: Style) -> None:
        if position in self.covered or self.runs_over(position, text, style):
            return
        if "text_wrap" in STYLES[style]:
            word = max((_width(word, style) for word in text.split()), default=0)
            self.widen(position[1], max(min(word, _WIDEST_WORD), min(_width(text, style) / _FEW_LINES, _WIDEST)))
        elif style not in _HEADINGS or self.free_until(*position) == position[1]:
            self.widen(position[1], min(_width(text, style), _WIDEST))

    def heighten_for(self, position: Position, text: str, style: Style) -> None:
        (row, column), fit = position, self.fit
        height = _LEAST_HEIGHTS.get(style, LINE)
        if position in fit.merges or not self.runs_over(position, text, style):
            if style in _HEADINGS and position not in fit.merges and (last := self.free_until(row, column)) > column:
                fit.merges[position] = last
            if (lines := _lines(text, style, fit.across(column, fit.merges.get(position, column)))) > 1:
                fit.wrapped.add(position)
                height = max(height, lines * LINE * STYLES[style].get("font_size", 11) / 11 + 3)
        if height > fit.heights.get(row, LINE):
            fit.heights[row] = min(math.ceil(height), _TALLEST)


def fit_page(page: Page, values: Mapping[Position, Scalar]) -> Fit:
    """`values` are those of the formulas that do not carry their own."""
    fitter = _Fitter(page)
    words = [(position, text, page.cells[position].style) for position, text in fitter.numbers(values).items()]
    choices = [
        (position, choice, page.cells[position].style)
        for position, allowed in page.allowed.items()
        for choice in allowed.choices
        if position in page.cells
    ]
    for entry in (*words, *choices):
        fitter.widen_for(*entry)
    for entry in words:
        fitter.heighten_for(*entry)
    fitter.fit.widths = {column: math.ceil(width) for column, width in fitter.fit.widths.items()}
    return fitter.fit
