"""Narrow a sheet down to the cells that could be shifted results, before anything is computed.

Every Kragten sheet subtracts its results and squares the differences. One pass over the formulas
finds the subtractions and the squares, and a few steps back from them lie the results.
"""

import re
from collections.abc import Iterator

from ...spreadsheet.book import Sheet
from ...spreadsheet.syntax import Address, Area, Constant, Formula, Named, Operation, parse, parts
from .links import Links

_SUBTRACTS = re.compile(r"-|SUMXMY2", re.IGNORECASE)
_SQUARES = re.compile(r"\^|SUMSQ|SQRT|SUMPRODUCT|SUMXMY2|POWER|\b([A-Z]+[0-9]+)\*\1\b", re.IGNORECASE)
_QUOTED = re.compile(r""""[^"]*"|'[^']*'""")
_STEPS_TO_A_SQUARE = 4


def _subtracted_references(formula: Formula) -> Iterator[Formula]:
    """Yield the references that a formula subtracts or subtracts from, as in a - b, a/b - 1 or a/c - b/c."""
    for part in parts(formula):
        match part:
            case Operation("-" | "SUMXMY2", operands) | Operation("+", (Operation("neg"), _) as operands):
                yield from (reference for operand in operands for reference in _bare_references(operand))
            case Operation("+" | "SUM", (_, Operation("neg")) as operands):
                yield from (reference for operand in operands for reference in _bare_references(operand))


def _bare_references(operand: Formula) -> Iterator[Formula]:
    match operand:
        case Area() | Named():
            yield operand
        case Operation("/" | "neg" | "ABS", (inner, *_)) | Operation("*", (inner, Constant()) | (Constant(), inner)):
            yield from _bare_references(inner)


def _is_difference(formula: Formula) -> bool:
    """Tell whether the last thing that a formula does, but for squaring or scaling, is to add or subtract."""
    match formula:
        case Operation("+" | "-"):
            return True
        case Operation("^" | "/" | "neg" | "ABS", (inner, *_)):
            return _is_difference(inner)
        case Operation("*", (left, right)) if left == right or isinstance(right, Constant):
            return _is_difference(left)
        case Operation("*", (Constant(), inner)) | Operation("IFERROR", (inner, _)):
            return _is_difference(inner)
        case Operation("IF", (_, *branches)):
            return any(map(_is_difference, branches))
    return False


class Shortlist:
    """The formulas of one sheet at which a search is worth starting."""

    def __init__(self, sheet: Sheet, links: Links) -> None:
        self._sheet = sheet
        self._links = links
        subtractions = self._formulas_with(_SUBTRACTS)
        self.subtracted = self._operands(subtractions)
        """The formulas whose results go into a subtraction."""
        squared = subtractions & self._before_squares() if subtractions else set()
        differences = {cell for cell in squared if _is_difference(self._tree(cell))}
        self.squared = differences | self._operands(squared)
        """The differences that are squared within a few steps, and the formulas that go into them."""

    def _tree(self, cell: Address) -> Formula:
        return parse(self._sheet.formulas[cell[1:]])

    def _formulas_with(self, pattern: re.Pattern[str]) -> set[Address]:
        formulas = self._sheet.formulas
        texts = {text for text in set(formulas.values()) if pattern.search(_QUOTED.sub("", text))}
        return {Address(self._sheet.name, *at) for at, text in formulas.items() if text in texts}

    def _is_formula(self, cell: Address) -> bool:
        return cell.sheet == self._sheet.name and cell[1:] in self._sheet.formulas

    def _formulas_named_by(self, cells: set[Address]) -> set[Address]:
        return set(filter(self._is_formula, self._links.named_by_any(cells)))

    def _before_squares(self) -> set[Address]:
        """Return the formulas that square, and those a few steps before them."""
        reached = self._formulas_with(_SQUARES)
        step = reached
        for _step in range(_STEPS_TO_A_SQUARE):
            step = self._formulas_named_by(step) - reached
            reached = reached | step
        return reached

    def _operands(self, subtractions: set[Address]) -> set[Address]:
        """Return the formulas that these subtract, directly or through a cell that repeats them or takes a ratio."""
        areas = set()
        for cell in subtractions:
            areas.update(self._links.areas_among(_subtracted_references(self._tree(cell)), cell))
        named = (cell for area in areas for cell in self._links.cells_of(area, self._sheet.name))
        operands = set(filter(self._is_formula, named))
        passing = {cell for cell in operands if any(_bare_references(self._tree(cell)))}
        return operands | self._formulas_named_by(passing)
