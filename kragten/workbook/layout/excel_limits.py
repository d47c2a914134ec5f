"""Refuse a layout that Excel would take for a damaged file."""

import re

from ...basics.language import _
from ...basics.problems import BudgetError
from ...spreadsheet.syntax import LAST_COLUMN, LAST_ROW, Address
from .pages import Formula, Layout

LONGEST_FORMULA = 8192
_LONGEST_TEXT = 32_767
_LONGEST_LITERAL = 255
_DEEPEST_CALLS = 64
_MOST_ARGUMENTS = 255
_ALWAYS_FITS = 190
"""No shorter formula can pass a limit: 65 calls take three characters each."""
_QUOTED = re.compile(r""""(?:[^"]|"")*"|'(?:[^']|'')*'""")
_BRACKETS = re.compile(r"\w\(|[(){},]")


def _length(text: str) -> int:
    """Return the length of a text as Excel counts it, in UTF-16 units."""
    return len(text.encode("utf-16-le", "surrogatepass")) // 2


def formula_fits(formula: str) -> bool:
    """Tell whether a formula is within all of Excel's limits."""
    if _length(formula) > LONGEST_FORMULA:
        return False
    literals = (text[1:-1].replace('""', '"') for text in _QUOTED.findall(formula))
    return all(_length(text) <= _LONGEST_LITERAL for text in literals) and _calls_fit(formula)


def _calls_fit(formula: str) -> bool:
    """Tell whether no call is nested too deeply or has too many arguments."""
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
    if isinstance(text, Formula):
        return formula_fits(text)
    return _length(text) <= _LONGEST_TEXT


def check_fits_excel(layout: Layout) -> None:
    """Raise a BudgetError that names the first cell that Excel could not hold."""
    for page in layout.pages.values():
        for (row, column), cell in page.cells.items():
            content = cell.content
            too_long = isinstance(content, str) and len(content) > _ALWAYS_FITS and not _fits(content)
            if too_long or column > LAST_COLUMN or row > LAST_ROW:
                message = _("{cell} would be more than Excel can hold. Split the model or the data, or save as .toml.")
                raise BudgetError(message.format(cell=Address(page.name, row, min(column, LAST_COLUMN))))
