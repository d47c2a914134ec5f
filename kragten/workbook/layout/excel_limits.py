"""Refuse a layout that Excel would take for a damaged file."""

import re

from ...basics.language import _
from ...basics.problems import BudgetError
from ...spreadsheet.syntax import LAST_COLUMN, LAST_ROW, Address
from .pages import Formula, Layout

_LONGEST_FORMULA, _LONGEST_TEXT, _LONGEST_LITERAL = 8192, 32_767, 255
_DEEPEST_CALLS, _MOST_ARGUMENTS = 64, 255
_ALWAYS_FITS = 190
"""No shorter formula can pass a limit: 65 calls take three characters each."""
_QUOTED = re.compile(r""""(?:[^"]|"")*"|'(?:[^']|'')*'""")
_BRACKETS = re.compile(r"\w\(|[(){},]")


def _length(text: str) -> int:
    return len(text.encode("utf-16-le", "surrogatepass")) // 2


def formula_fits(formula: str) -> bool:
    literals = (text[1:-1].replace('""', '"') for text in _QUOTED.findall(formula))
    if _length(formula) > _LONGEST_FORMULA or any(_length(text) > _LONGEST_LITERAL for text in literals):
        return False
    arguments: list[int] = []  # so far, in each open bracket; 0 where it is not a call
    for mark in _BRACKETS.findall(_QUOTED.sub("", formula)):
        if mark[-1] in "({":
            arguments.append(len(mark) - 1)
            if len(arguments) - arguments.count(0) > _DEEPEST_CALLS:
                return False
        elif mark != ",":
            del arguments[-1:]
        elif arguments and arguments[-1]:
            arguments[-1] += 1
            if arguments[-1] > _MOST_ARGUMENTS:
                return False
    return True


def _fits(text: str) -> bool:
    return formula_fits(text) if isinstance(text, Formula) else _length(text) <= _LONGEST_TEXT


def check_fits_excel(layout: Layout) -> None:
    for page in layout.pages.values():
        for (row, column), cell in page.cells.items():
            content = cell.content
            too_long = isinstance(content, str) and len(content) > _ALWAYS_FITS and not _fits(content)
            if too_long or column > LAST_COLUMN or row > LAST_ROW:
                message = _("{cell} would be more than Excel can hold. Split the model or the data, or save as .toml.")
                raise BudgetError(message.format(cell=Address(page.name, row, min(column, LAST_COLUMN))))
