"""Compute a workbook's formulas, independently of the values stored with them."""

import re
from collections import defaultdict
from collections.abc import Hashable, Iterator, MutableMapping
from contextlib import suppress
from dataclasses import replace

from ..basics.language import _
from ..basics.problems import BudgetError
from ..basics.progress import allow_stop
from .book import Book, Sheet
from .functions import FUNCTIONS
from .lookups import KeyIndex, Search, as_grid
from .picking import PICKING, picked
from .syntax import Address, Area, Constant, Formula, Named, Opaque, Operation, parse, parts, reference
from .values import CellError, Grid, Scalar, Unreadable, Value, elementwise, flat, number, single, text

_TAKES_ARRAYS = {"SUMPRODUCT", "LOOKUP", "INDEX", "LINEST", "SLOPE", "INTERCEPT", "RSQ", "CORREL", "STEYX", "FORECAST"}
_ON_SINGLE_VALUES = {*"+-*/^%&=<>", "<>", "<=", ">=", "neg", "SQRT", "ABS", "EXP", "LN", "LOG", "LOG10", "ROUND"}
_SPECIAL = {"OFFSET", "INDIRECT", "ROW", "COLUMN", "IFS", "IF", "IFERROR", "IFNA", "ISFORMULA"}
_DEEPEST = 8


class Circular(BudgetError):
    """A cell depends on itself."""

    def __init__(self, address: Address) -> None:
        super().__init__(_("{cell} depends on itself: a circular reference.").format(cell=address))


class _TooDeep(Exception):
    """Unwinds to `Calculator.value`, which works this cell first. A chain of 5000 cells would overflow the stack."""

    def __init__(self, address: Address) -> None:
        self.address = address


def _offset(area: Area, down: int = 0, across: int = 0, height: int = 0, width: int = 0) -> Area:
    """Return the cells that OFFSET points at. A height or width of 0 is that of the area."""
    top = area.top + down
    left = area.left + across
    if top < 1 or left < 1 or height < 0 or width < 0:
        raise CellError("#REF!")
    height = height or area.height
    width = width or area.width
    return Area(area.sheet, top, left, top + height - 1, left + width - 1)


def _in_line_with(area: Area, at: Address) -> Area:
    """Return the cell of a single column or row that is in line with a formula, or else the whole area."""
    if area.left == area.right and area.top <= at.row <= area.bottom:
        return Area(area.sheet, at.row, area.left, at.row, area.left)
    if area.top == area.bottom and area.left <= at.column <= area.right:
        return Area(area.sheet, area.top, at.column, area.top, at.column)
    return area


def _branch_taken(function: str, test: Scalar) -> int | None:
    """Return which branch IF, IFERROR or IFNA takes, from 0; None if it gives the tested value itself."""
    if function == "IF":
        return 0 if number(test) else 1
    if isinstance(test, CellError) and (function == "IFERROR" or test.args == ("#N/A",)):
        return 0
    return None


class Calculator:
    """Computes the cells of a workbook, each of them once.

    Subclasses change what a cell yields through `typed`, `computed`, `unreadable` and `apply`.
    """

    def __init__(self, book: Book) -> None:
        self.book = book
        self.known: MutableMapping[Address, Scalar] = {}
        self.at_stored_values: set[Address] = set()
        self._working: dict[Address, None] = {}
        self._depth = 0
        self._key_indexes: dict[Hashable, KeyIndex] = defaultdict(KeyIndex)
        self._extents: dict[str, tuple[int, int]] = {}

    def typed(self, address: Address, value: Scalar) -> Scalar:
        """Return what a cell yields that holds a typed value."""
        return value

    def computed(self, address: Address, value: Scalar) -> Scalar:
        """Return what a cell yields whose formula gave this value."""
        return value

    def unreadable(self, address: Address, cause: str) -> Scalar:
        """Return what a cell yields whose formula we cannot compute: its stored value."""
        stored = self.book.stored(address)
        self.at_stored_values.add(address)
        return CellError("#NAME?") if stored is None else stored

    def apply(self, name: str, arguments: list[Value], at: Address) -> Value:
        """Apply a function or an operator to computed arguments."""
        if name not in FUNCTIONS:
            raise Unreadable(name)
        try:
            return FUNCTIONS[name](*arguments)
        except (TypeError, LookupError, ValueError, ArithmeticError):  # arguments of a number or form that we lack
            raise Unreadable(name) from None

    def chose(self, name: str, at: Address) -> None:
        """Note that IF or IFERROR took one of its branches, or a lookup one of its cells."""

    def searched(self, search: Search, node: Operation, at: Address) -> int:
        """Return where a lookup stops. Keys are indexed once, however many formulas search them for an equal one."""
        if search.is_exact():
            return self._key_indexes[search.place].position(search)
        return search.position()

    def area_of(self, node: Formula, at: Address) -> Area | None:
        """Return the cells of a range on one sheet, with the sheet's exact name; None for anything else."""
        area = self._located(node, at)
        if not isinstance(area, Area) or ":" in area.sheet:
            return None
        sheet = self.book.sheet(area.sheet or at.sheet)
        if not sheet:
            raise Unreadable(area.sheet)
        if not area.is_cell:
            area = self._cut_to_cells_in_use(area, sheet)
        if area.height < 1:
            return None
        return Area(sheet.name, area.top, area.left, area.bottom, area.right)

    def value(self, address: Address) -> Scalar:
        """Return the value of a cell, however long the chain of cells behind it."""
        waiting = [address]
        try:
            while waiting:
                self._working.pop(waiting[-1], None)
                try:
                    self.cell(waiting[-1])
                    waiting.pop()
                except _TooDeep as deep:
                    self._working[waiting[-1]] = None
                    waiting.append(deep.address)
        finally:
            self._working.clear()
        return self.known.get(address)

    def cell(self, address: Address) -> Scalar:
        """Return the value of a cell while a formula is being computed. From outside, call `value`."""
        if address in self.known:
            return self.known[address]
        sheet = self.book.sheets[address.sheet]
        position = address[1:]
        first = sheet.arrays.get(position, position)
        if first not in sheet.formulas:
            if position not in sheet.values:
                return None
            value = self.typed(address, sheet.values[position])
        elif address in self._working:
            raise Circular(address)
        elif self._depth >= _DEEPEST:
            raise _TooDeep(address)
        else:
            self._working[address] = None
            self._depth += 1
            try:
                value = self._formula(address, sheet.formulas[first], first if position in sheet.arrays else None)
            finally:
                self._depth -= 1
                del self._working[address]
        self.known[address] = value
        return value

    def worked(self, address: Address, formula: str, first: tuple[int, int] | None) -> Scalar:
        """Return what a formula gives. `first` is the first cell of an array formula."""
        try:
            node = parse(formula)
            if not first:
                return single(self._one_value(node, address))
            grid = as_grid(self.evaluate(node, address, arrays=True))
            row = grid[(address.row - first[0]) % len(grid)]
            return single(row[(address.column - first[1]) % len(row)])
        except CellError as error:
            return CellError(*error.args)

    def _formula(self, address: Address, formula: str, first: tuple[int, int] | None) -> Scalar:
        allow_stop()
        try:
            value = self.worked(address, formula, first)
        except (Unreadable, RecursionError) as error:
            return self.unreadable(address, str(error)[:60])
        return self.computed(address, 0.0 if value is None else value)

    def result_of(self, formula: str, at: Address) -> Scalar:
        """Return what a formula would give in this cell, whatever the cell itself holds."""
        sheet = self.book.sheets[at.sheet]
        while True:
            try:
                return self._formula(at, formula, sheet.arrays.get(at[1:]))
            except _TooDeep as deep:
                self.value(deep.address)

    def references(self, formula: str, at: Address) -> list[Address]:
        """Return the cells that a formula names, in reading order."""
        cells = []
        for part in parts(parse(formula)):
            with suppress(Unreadable):
                if isinstance(area := self.resolve(part, at), Area):
                    cells += [address for row in self.addresses(area, at) for address in row]
        return cells

    def resolve(self, node: Formula, at: Address) -> Formula:
        """Return what a defined name stands for, and anything else as it is."""
        for _step in range(20):
            if not isinstance(node, Named):
                return node
            name = node.name.casefold()
            meaning = self.book.names.get((node.sheet or at.sheet, name)) or self.book.names.get(("", name))
            if not meaning:
                return self._table_part(name, at)
            node = parse(f"={meaning}")
        raise Unreadable(node.name if isinstance(node, Named) else "")

    def _table_part(self, spelled: str, at: Address) -> Area:
        """Return the cells of a table's part: Reps, Reps[Mass] or Reps[[#This Row],[Mass]]."""
        name, _bracket, inside = spelled.partition("[")
        words = [
            word.replace("'", "") for word in re.findall(r"(?:'.|[^\[\]])+", inside) if word.strip() not in (",", ":")
        ]
        area, headings = self.book.tables.get(name, (None, []))
        if not area or any(word not in (*headings, "#this row", "#data") for word in words):
            raise Unreadable(spelled)
        if columns := [area.left + headings.index(word) for word in words if word in headings]:
            area = replace(area, left=min(columns), right=max(columns))
        return replace(area, top=at.row, bottom=at.row) if "#this row" in words else area

    def _located(self, node: Formula, at: Address) -> Formula:
        """Like `resolve`, and OFFSET and INDIRECT give the cells that they point at today."""
        node = self.resolve(node, at)
        if not isinstance(node, Operation) or node.name not in ("OFFSET", "INDIRECT") or not node.operands:
            return node
        self.chose(node.name, at)
        first, *rest = node.operands
        start = reference(text(self._one_value(first, at))) if node.name == "INDIRECT" else first
        if not isinstance(area := self._located(start, at), Area) or (rest and node.name == "INDIRECT"):
            raise Unreadable(node.name)
        return _offset(area, *[int(number(self._one_value(part, at))) for part in rest][:4])

    def addresses(self, area: Area, at: Address) -> Iterator[list[Address]]:
        """Yield an area's cells row by row. One that runs to the sheet's end stops at the last cell in use."""
        first, run, last = area.sheet.partition(":")
        names = list(self.book.sheets)
        if run and first in names and last in names:
            for name in names[names.index(first) : names.index(last) + 1]:
                yield from self.addresses(replace(area, sheet=name), at)
            return
        sheet = self.book.sheet(area.sheet or at.sheet)
        if not sheet:
            raise Unreadable(area.sheet)
        if not area.is_cell:
            area = self._cut_to_cells_in_use(area, sheet)
        for row in range(area.top, area.bottom + 1):
            yield [Address(sheet.name, row, column) for column in range(area.left, area.right + 1)]

    def _cut_to_cells_in_use(self, area: Area, sheet: Sheet) -> Area:
        if sheet.name not in self._extents:
            used = [(1, 1), *sheet.values, *sheet.formulas]
            self._extents[sheet.name] = max(row for row, _column in used), max(column for _row, column in used)
        rows, columns = self._extents[sheet.name]
        if area.bottom > rows + 2000:
            area = replace(area, bottom=max(rows, area.top))
        if area.right > columns + 2000:
            area = replace(area, right=max(columns, area.left))
        if area.height * area.width > 2e6:
            raise Unreadable(":")
        return area

    def _one_value(self, node: Formula, at: Address) -> Value:
        """Where one value is wanted, a range gives its cell in the formula's own row or column."""
        if isinstance(node, Constant):
            return node.value
        if not isinstance(node, Area):
            node = self._located(node, at)
        if isinstance(node, Operation) and node.name == "LINEST":
            return flat(self.evaluate(node, at, arrays=False))[0]
        if isinstance(node, Area):
            if node.is_cell and (node.sheet or at.sheet) in self.book.sheets:
                return self.cell(Address(node.sheet or at.sheet, node.top, node.left))
            node = _in_line_with(node, at)
            if node.is_cell:
                return self.cell(next(self.addresses(node, at))[0])
        return self.evaluate(node, at, arrays=False)

    def grid(self, area: Area, at: Address) -> Grid:
        """Return the values of an area."""
        if area.is_cell and (area.sheet or at.sheet) in self.book.sheets:
            return [[self.cell(Address(area.sheet or at.sheet, area.top, area.left))]]
        return [[self.cell(address) for address in row] for row in self.addresses(area, at)]

    def evaluate(self, node: Formula, at: Address, arrays: bool) -> Value:
        """Return the value of a part of a formula. With `arrays`, operators work on whole ranges."""
        if isinstance(node, Operation) and node.name not in _SPECIAL:
            return self._call_function(node, at, arrays)
        match node:
            case Constant(value):
                return value
            case Area():
                return self.grid(node, at)
            case Named() | Operation("OFFSET" | "INDIRECT", (_, *_)):
                return self.evaluate(self._located(node, at), at, arrays)
            case Operation("ROW" | "COLUMN", ()):
                return float(at.row if node.name == "ROW" else at.column)
            case Operation("ROW" | "COLUMN", (Area(is_cell=True) as area,)):
                return float(area.top if node.name == "ROW" else area.left)
            case Operation("ISFORMULA", (cells,)):
                return self._find_formulas(cells, at)
            case Operation("IFS", (test, value, *rest)):
                otherwise = Operation("IFS", tuple(rest)) if rest else Opaque("#N/A")
                return self._branch(Operation("IF", (test, value, otherwise)), at, arrays)
            case Opaque(words):
                raise CellError(words) if words.startswith("#") else Unreadable(words)
            case Operation("IF" | "IFERROR" | "IFNA"):
                return self._branch(node, at, arrays)
        return self._call_function(node, at, arrays)

    def _find_formulas(self, node: Formula, at: Address) -> Value:
        """Compute ISFORMULA, which looks at its cells without working them out."""
        area = self.area_of(node, at)
        if not area:
            raise CellError("#VALUE!")
        sheet = self.book.sheets[area.sheet]
        rows = ([cell[1:] for cell in row] for row in self.addresses(area, at))
        grid: Grid = [[cell in sheet.formulas or cell in sheet.arrays for cell in row] for row in rows]
        return single(grid) if area.is_cell else grid

    def _call_function(self, node: Operation, at: Address, arrays: bool) -> Value:
        arrays = arrays or node.name in _TAKES_ARRAYS
        if node.name in PICKING and (pick := picked(node, at, self, lambda part: self.evaluate(part, at, arrays))):
            if node.name != "MATCH":
                self.chose(node.name, at)
            return self.evaluate(pick, at, arrays)
        if node.name in _ON_SINGLE_VALUES and not arrays:
            return self.apply(node.name, [self._one_value(operand, at) for operand in node.operands], at)
        compute = self._value_or_error if node.name.startswith(("IS", "COUNT")) else self.evaluate
        return self.apply(node.name, [compute(operand, at, arrays) for operand in node.operands], at)

    def _value_or_error(self, node: Formula, at: Address, arrays: bool) -> Value:
        try:
            return self.evaluate(node, at, arrays)
        except CellError as error:
            return error

    def _branch(self, node: Operation, at: Address, arrays: bool) -> Value:
        """Compute IF, IFERROR or IFNA. Only the branch that is taken is computed."""
        if len(node.operands) not in ((2, 3) if node.name == "IF" else (2,)):
            raise Unreadable(node.name)
        self.chose(node.name, at)
        test = self._value_or_error(node.operands[0], at, arrays)
        options = [*node.operands[1:], Constant(False)][:2]

        def pick(value: Scalar, *branches: Scalar) -> Scalar:
            taken = _branch_taken(node.name, value)
            return value if taken is None else branches[taken]

        if isinstance(test, list) and (len(test) > 1 or len(test[0]) > 1):
            branches = [self._value_or_error(option, at, arrays) for option in options]
            return elementwise(pick, [test, *branches])
        chosen = _branch_taken(node.name, test[0][0] if isinstance(test, list) else test)
        return test if chosen is None else self.evaluate(options[chosen], at, arrays)
