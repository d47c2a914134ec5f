"""What a sheet's total stands for: its coverage factor, its level, and whether it is relative."""

import math
import re
from collections.abc import Mapping
from dataclasses import replace

from ...basics.language import _
from ...basics.numerals import show
from ...basics.problems import BudgetError, Notice, listed
from ...basics.units import same_unit
from ...budget import Budget, Input, Result
from ...budget.edits import fresh_name
from ...model.numeric import run
from ...model.parser import parse_model
from ...model.tree import Number
from ...propagation.inputs import Inputs
from ...spreadsheet.book import Book
from ...spreadsheet.syntax import Address
from ..calculation.cells import Calculation
from ..names import read_label
from .sources import Words, components, has_percent
from .terms import Factor, RootSum, product

_K = re.compile(r"(?i)\bk(_?p|\d\d)?\b|coverage|cobertura|student|^t\b|expansi")
_EXPANDED = re.compile(r"(?i:expand)|\bU\b")
_RELATIVE = re.compile(r"(?i)relat|(\b|_)(rel|rsd|cv)\b|\bu_?c? ?(\(\w+\))? ?/ ?[a-z]")
_OF_THE_MODEL = ("round-dropped", "resolved", "unfollowed", "constants", "lookup-stored")
_NO_LEVEL = re.compile(r"(?i)factor|conver|sensi[tb]|coef")


def _is_percent(factor: Factor) -> bool:
    return not factor.cell and factor.base in (100, 0.01) and abs(factor.power) == 1


class Total:
    def __init__(
        self, book: Book, total: Address, result: Address | None = None, names: Mapping[Address, str] | None = None
    ) -> None:
        if total == result:
            raise BudgetError(_("{cell} cannot be both the result and its uncertainty.").format(cell=total))
        self.book, self.total, self.result, self.words = book, total, result, Words(book, names)
        self.notices: list[Notice] = []
        self.slips: list[str] = []
        self.model: dict[Address, float] = {}
        """The cells that the result is computed from, and its own."""
        self.start = self._calculated(result) if result else None
        self.root = RootSum(book, total, lambda cell: cell in self.model or self.words.is_sensitivity(cell))
        self.parts = components(self.root, self.words, self.model)
        self._cancelled: list[float] = []
        self.k, rest = self._coverage()
        self.scale, self.shown = product(rest), 1.0
        """A term times `scale` is in the result's unit, and u times `shown` is in the total's."""
        self.level, self.are_relative = 0.0, False
        if result:
            self._against_result(result, rest)
        else:
            self._find_level(rest)

    def _calculated(self, cell: Address) -> Budget:
        """The sheet's model, with no uncertainties: those come from the total alone, or they would count twice."""
        stored = self.book.stored(cell)
        if not self.book.formula(cell) and isinstance(stored, float):
            self.model[cell] = stored
            return self._typed_level(stored, cell)
        calculation = Calculation(self.book, cell)
        opened, tracer = calculation.budget([]), calculation.tracer
        self.notices += [
            x for x in opened.warnings if x.code in ("round-dropped", "resolved", "unfollowed", "constants")
        ]
        known = {own: tracer.known.get(own) for own in (*tracer.cells.values(), cell)}
        self.model = {own: float(value) for own, value in known.items() if isinstance(value, float)}
        return replace(opened.budget, inputs=[replace(x, u=None, dof=None, sources=()) for x in opened.budget.inputs])

    def _typed_level(self, value: float, cell: Address | None) -> Budget:
        label = self.words.label(cell) if cell else ""
        unit = (self.words.unit(cell) if cell else "") or self.words.unit(self.total)
        name = read_label(label).name or "level"
        item = Input(name, value, unit=unit, description=label, cell=str(cell or ""))
        result = fresh_name("y", [name])
        return Budget(f"{result} = {name}", [item], [Result(result, unit)])

    def _is_k(self, factor: Factor) -> bool:
        if factor.power != 1 or not 1 <= factor.base < 14 or factor.cell in self.model:
            return False
        if factor.function in ("TINV", "NORMSINV"):
            return True
        if not factor.cell:
            return isinstance(factor.node, Number) and 1.6 <= factor.base <= 4.5
        if self.words.unit(factor.cell):  # K may be potassium
            return False
        if _K.search(self.words.about(factor.cell)) or _K.fullmatch(self.words.left(factor.cell).strip(" =:")):
            return True
        if _K.search(self.words.heading(factor.cell)):
            return True
        says_expanded = _EXPANDED.search(self.words.about(factor.trail[-2]))
        return bool(says_expanded) and factor.base in (1.96, 2, 3)

    def _coverage(self) -> tuple[float | None, list[Factor]]:
        multipliers = list(self.root.multipliers)
        for below in [factor for factor in multipliers if factor.power < 0]:
            # As when a sheet goes from relative to absolute and back, or from u to U and back.
            if above := next((x for x in multipliers if (x.base, x.power) == (below.base, -below.power)), None):
                multipliers = [x for x in multipliers if x is not above and x is not below]
                self._cancelled.append(above.base)
        ks = [factor for factor in multipliers if self._is_k(factor)]
        if len(ks) > 1:
            message = _("A coverage factor is applied more than once, in {cells}; Kragten applies it once.")
            self.slips.append(message.format(cells=listed(str(x.trail[-2 if x.cell else -1]) for x in ks)))
        return ks[0].base if ks else None, [factor for factor in multipliers if factor not in ks]

    def _find_level(self, rest: list[Factor]) -> None:
        cells = [x for x in rest if x.cell and (x.power == 1 or (x.power == -1 and not self.words.is_divisor(x)))]
        if not any(map(self._is_level, cells)):
            return
        # In m / V × 1000 the number is part of the level; beside one cell alone, it scales the terms.
        factors = cells + [x for x in rest if len(cells) > 1 and not x.cell and abs(x.power) == 1 and x.base >= 1000]
        sign = math.prod(math.copysign(1, self.root.values[str(x.cell)]) for x in cells)
        self.level, self.are_relative = sign * product(factors), True
        self.start = self._typed_level(self.level, cells[0].cell if len(factors) == 1 else None)
        message = _("{cells} multiplies the root sum of squares, so it is the level, and the terms are relative to it.")
        self.notices.append(Notice("read-as", message.format(cells=listed(str(x.cell) for x in cells))))

    def _against_result(self, result: Address, rest: list[Factor]) -> None:
        """Whether the total is in the result's unit, or is a fraction or percentage of it."""
        assert self.start
        start = self.start
        self.level = float(run(parse_model(start.model), Inputs(start).values)[start.results[0].name])
        size, words = abs(self.level), self.words
        sized = [x for x in rest if not _is_percent(x) and x.cell]
        if any(x.cell == result and x.power == 1 for x in sized) or any(map(self._is_level, sized)):
            self.are_relative = True
            used = product([x for x in rest if abs(x.power) == 1 and not _is_percent(x)])
            if not any(x.cell == result for x in rest) and not math.isclose(used, size, rel_tol=1e-3):
                message = _("{cell} is worked out for a level of {level}, but the result is {value}. Its u was kept.")
                message = message.format(cell=self.total, level=show(used, 6), value=show(self.level, 6))
                self.notices.append(Notice("other-level", message))
            return
        about, unit, own_unit = words.about(self.total), words.unit(self.total), self.start.results[0].unit
        over_result = any(x.power == -1 and math.isclose(x.base, size) for x in sized)
        formatted = self.is_formatted(self.total)
        says_percent = has_percent(f"{about} | {unit}") or (not unit and self.terms_are_percent)
        hundredfold = any(_is_percent(x) and x.value > 1 for x in rest)
        there_and_back = any(math.isclose(base, size) for base in self._cancelled)
        by_words = there_and_back or _RELATIVE.search(about) or ((says_percent or formatted) and "%" not in own_unit)
        in_own_unit = bool(unit) and unit == own_unit and "%" not in unit
        code = "read-as"
        if over_result or (not in_own_unit and (hundredfold or by_words or self._terms_are_relative())):
            if not size:
                raise BudgetError(_("{cell} is relative, and the result is zero.").format(cell=self.total))
            percent = hundredfold or (says_percent and not formatted and not self.scale < 1 - over_result)
            self.shown, self.are_relative = (100 if percent else 1) / size, not over_result
            self.scale /= self.shown
            message = _("{cell} is read as a fraction of the result.")
            message = _("{cell} is read as a percentage of the result.") if percent else message
        elif in_own_unit or any(part.sensitivity != 1 for part in self.parts):
            message = _("{cell} is read as an uncertainty in the result's own unit.")
        else:
            code = "absolute-or-relative"
            message = _(
                "{cell} is read as an uncertainty in the result's own unit. If it is relative, write “relative” in "
                "its label, or choose a cell that multiplies it by the result."
            )
        if unit and own_unit and "%" not in unit and not same_unit(unit, own_unit):
            message = _("{cell} is in {unit}, but the result is in {own}. Choose an uncertainty in the result's unit.")
            raise BudgetError(message.format(cell=self.total, unit=unit, own=own_unit))
        self.notices.append(Notice(code, message.format(cell=self.total)))

    @property
    def terms_are_percent(self) -> bool:
        return all(part.sensitivity == 1 and self.words.is_in_percent(part) for part in self.parts)

    def is_formatted(self, cell: Address) -> bool:
        return self.book.sheets[cell.sheet].is_percent(cell[1:])

    def _is_level(self, factor: Factor) -> bool:
        return bool(factor.cell and factor.power == 1 and not _NO_LEVEL.search(self.words.about(factor.cell)))

    def _terms_are_relative(self) -> bool:
        """By their labels, or because they are u(x) / x. In y = m / V, the absolute u(m) / V only looks so."""
        words, below, beside = self.words, set(), False
        if all(_RELATIVE.search(f"{part.label} | {words.heading(part.cell)}") for part in self.parts):
            return not any(x.cell == self.result and x.power > 0 for part in self.parts for x in part.widths)
        for part in self.parts:
            own = [x for x in part.widths if x.cell in self.model]
            if any(x.power > 0 for x in own):
                return False
            if len(own) == 1 and own[0].power == -1 and (cell := own[0].cell):
                below.add(cell)
                beside = beside or any(other != cell and other[:2] == cell[:2] for other in part.term.cells)
        return beside or len(below) > 1
