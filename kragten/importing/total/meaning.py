"""What a total stands for: its coverage factor, its level, and whether it is relative."""

import math
from dataclasses import dataclass, field, replace

from ...basics.language import _
from ...basics.numerals import show
from ...basics.problems import BudgetError, WarningMessage, listed
from ...basics.units import same_unit
from ...model.tree import Number
from ...spreadsheet.syntax import Address
from ...tables import vocabulary
from ..proof import READ_AS
from ..row_rule import may_be_k, standard_uncertainty
from .factors import Factor, product
from .labels import Labels, has_percent, is_relative
from .result import SheetResult, count_support, typed_result
from .sources import Component
from .terms import RootSum


@dataclass(frozen=True)
class Meaning:
    """How the terms of a total make a budget, and how that budget gives the total again."""

    result: SheetResult | None
    scale: float
    """A term times this is in the result's unit."""
    terms_are_relative: bool = False
    relative_to: float | None = None
    """100 for a total that is a percentage of the result, 1 for a fraction, and None for one in its unit."""
    warnings: list[WarningMessage] = field(default_factory=list)


class TotalReader:
    """Reads the meaning of one total: by its arithmetic first, and by its words only where that leaves it open."""

    def __init__(self, root: RootSum, components: list[Component], labels: Labels, result: SheetResult | None) -> None:
        self.root = root
        self.cell = root.cell
        self.components = components
        self.labels = labels
        self.result = result
        multipliers, self._cancelled = _without_pairs(root.multipliers)
        self.coverage_factors = [factor for factor in multipliers if self._is_coverage_factor(factor)]
        self._others = [factor for factor in multipliers if factor not in self.coverage_factors]
        self._scale = product(self._others)

    @property
    def k(self) -> float | None:
        """The coverage factor, as the sheet rounds it. None if the total is a standard uncertainty."""
        if not self.coverage_factors:
            return None
        factor = self.coverage_factors[0]
        shown = self.root.formula.tracer.known.get(factor.cell) if factor.cell else None
        return abs(float(shown)) if isinstance(shown, float) else factor.base

    def _is_coverage_factor(self, factor: Factor) -> bool:
        if factor.power != 1 or not 1 <= factor.base < 14 or (self.result and factor.cell in self.result.cells):
            return False
        if factor.function in ("TINV", "NORMSINV"):
            return True
        if not factor.cell:
            return isinstance(factor.node, Number) and may_be_k(factor.base)
        if self.labels.unit(factor.cell):  # K may be potassium
            return False
        if self.labels.is_coverage_factor(factor.cell):
            return True
        return factor.base in (1.96, 2, 3) and self.labels.is_expanded(factor.trail[-2])

    @property
    def terms_are_percent(self) -> bool:
        """Whether each term is a number of per cent, and not a fraction that is shown as one."""
        return all(part.sensitivity == 1 and self._is_in_percent(part) for part in self.components)

    def _is_in_percent(self, part: Component) -> bool:
        hundreds = [factor.value for factor in part.term.factors if factor.is_hundred]
        if any(map(self.labels.is_percent_format, part.term.cells)) or 0.01 in hundreds:
            return False
        return any(map(self.labels.says_percent, part.term.cells))

    def _is_level(self, factor: Factor) -> bool:
        """A level multiplies relative terms. Terms in a unit, or of over 100 %, are only changed to another unit."""
        if not factor.cell or factor.power != 1 or vocabulary.CONVERSION.found_in(self.labels.about(factor.cell)):
            return False
        if all(part.unit and "%" not in part.unit for part in self.components):
            return False
        size = math.hypot(*(standard_uncertainty(part.row) * part.sensitivity for part in self.components))
        return size * product([other for other in self._others if other.is_hundred]) < 1

    def read(self) -> Meaning:
        """Return the meaning of the total."""
        meaning = self._read_with_result(self.result) if self.result else self._read_alone()
        if meaning.result and (meaning.terms_are_relative or meaning.relative_to) and not meaning.result.value:
            message = _("{cell} is relative, and the result is zero. Fill in the sheet for a sample, and try again.")
            raise BudgetError(message.format(cell=self.cell))
        return meaning

    def _read_alone(self) -> Meaning:
        cells = [
            x for x in self._others if x.cell and (x.power == 1 or (x.power == -1 and not self.labels.is_divisor(x)))
        ]
        if not any(map(self._is_level, cells)):
            return Meaning(None, self._scale)
        sign = math.prod(math.copysign(1, self.root.formula.values[str(factor.cell)]) for factor in cells)
        message = _("{cells} multiplies the root sum of squares, so it is the level, and the terms are relative to it.")
        warning = WarningMessage(READ_AS, message.format(cells=listed(str(factor.cell) for factor in cells)))
        return Meaning(self._level_of(cells, sign), self._scale, terms_are_relative=True, warnings=[warning])

    def _level_of(self, cells: list[Factor], sign: float) -> SheetResult:
        if len(cells) == 1 and cells[0].cell:
            origin = self.root.formula.origin(cells[0].cell)
            cell = origin if self.labels.label(origin) else cells[0].cell
            return typed_result(sign * product(cells), cell, self.cell, self.labels)
        # In m / V × 1000 the number is part of the level. Beside one cell alone, it scales the terms.
        numbers = [x for x in self._others if not x.cell and abs(x.power) == 1 and x.base >= 1000]
        return typed_result(sign * product(cells + numbers), None, self.cell, self.labels)

    def _read_with_result(self, result: SheetResult) -> Meaning:
        cells = [factor for factor in self._others if factor.cell]
        is_times_result = any(x.power == 1 and math.isclose(x.base, abs(result.value)) for x in cells)
        if is_times_result or any(map(self._is_level, cells)):
            return Meaning(result, self._scale, terms_are_relative=True, warnings=self._warn_of_level(result))
        self._check_unit(result)
        if any(x.power == -1 and math.isclose(x.base, abs(result.value)) for x in cells):
            return replace(self._as_relative(result), terms_are_relative=False)
        if_absolute = count_support(self.components, result, self._scale)
        if_relative = count_support(self.components, result, self._as_relative(result).scale)
        if if_relative > if_absolute or (if_relative == if_absolute and self._is_said_relative(result)):
            return self._as_relative(result)
        return self._as_absolute(result, is_proved=if_absolute > if_relative)

    def _warn_of_level(self, result: SheetResult) -> list[WarningMessage]:
        level = product([factor for factor in self._others if abs(factor.power) == 1 and not factor.is_hundred])
        sizes = (level, *(factor.base for factor in self._others))
        if any(math.isclose(size, abs(result.value), rel_tol=1e-3) for size in sizes):
            return []
        message = _("{cell} is worked out for a level of {level}, but the result is {value}. Its u was kept.")
        return [
            WarningMessage(
                "other-level", message.format(cell=self.cell, level=show(level, 6), value=show(result.value, 6))
            )
        ]

    def _check_unit(self, result: SheetResult) -> None:
        unit = self.labels.unit(self.cell)
        if unit and result.unit and "%" not in unit and not same_unit(unit, result.unit):
            message = _("{cell} is in {unit}, but the result is in {own}. Choose an uncertainty in the result's unit.")
            raise BudgetError(message.format(cell=self.cell, unit=unit, own=result.unit))

    def _is_in_unit_of(self, result: SheetResult) -> bool:
        return bool(result.unit) and "%" not in result.unit and self.labels.unit(self.cell) == result.unit

    def _is_hundredfold(self) -> bool:
        def has_hundred(factors: list[Factor]) -> bool:
            return any(factor.is_hundred and factor.value > 1 for factor in factors)

        return has_hundred(self._others) or all(has_hundred(part.widths) for part in self.components)

    def _says_percent(self) -> bool:
        unit = self.labels.unit(self.cell)
        return has_percent(f"{self.labels.about(self.cell)} | {unit}") or (not unit and self.terms_are_percent)

    def _is_said_relative(self, result: SheetResult) -> bool:
        if self._is_in_unit_of(result):
            return False
        if self._is_hundredfold() or is_relative(self.labels.about(self.cell)):
            return True
        if any(math.isclose(base, abs(result.value)) for base in self._cancelled):
            return True
        if "%" not in result.unit and (self._says_percent() or self.labels.is_percent_format(self.cell)):
            return True
        return all(self._is_called_relative(part, result) for part in self.components)

    def _is_called_relative(self, part: Component, result: SheetResult) -> bool:
        if any(factor.power > 0 and factor.cell in result.cells for factor in part.widths):
            return False
        return is_relative(f"{part.row.name} | {self.labels.heading(part.cell)}")

    def _as_relative(self, result: SheetResult) -> Meaning:
        is_made_fraction = any(factor.is_hundred and factor.value < 1 for factor in self._others)
        is_fraction = is_made_fraction or self.labels.is_percent_format(self.cell) or not self._says_percent()
        if is_fraction and not self._is_hundredfold():
            whole = 1.0
            message = _("{cell} is read as a fraction of the result.")
        else:
            whole = 100.0
            message = _("{cell} is read as a percentage of the result.")
        warning = WarningMessage(READ_AS, message.format(cell=self.cell))
        return Meaning(result, self._scale * abs(result.value) / whole, True, whole, [warning])

    def _as_absolute(self, result: SheetResult, is_proved: bool) -> Meaning:
        if is_proved or self._is_in_unit_of(result) or any(part.sensitivity != 1 for part in self.components):
            code = READ_AS
            message = _("{cell} is read as an uncertainty in the result's own unit.")
        else:
            code = "absolute-or-relative"
            message = _(
                "{cell} is read as an uncertainty in the result's own unit. If it is relative, write “relative” in "
                "its label, or choose a cell that multiplies it by the result."
            )
        return Meaning(result, self._scale, warnings=[WarningMessage(code, message.format(cell=self.cell))])

    def repeated_coverage(self) -> list[str]:
        """Say where k is applied a second time, which makes the totals differ."""
        if len(self.coverage_factors) < 2:
            return []
        cells: list[Address] = [factor.trail[-2 if factor.cell else -1] for factor in self.coverage_factors]
        message = _("A coverage factor is applied more than once, in {cells}; Kragten applies it once.")
        return [message.format(cells=listed(map(str, cells)))]


def _without_pairs(factors: list[Factor]) -> tuple[list[Factor], list[float]]:
    """Strike out what multiplies and divides again, as from u to U and back. Return the rest, and those numbers."""
    rest = list(factors)
    cancelled = []
    for below in (factor for factor in factors if factor.power < 0):
        above = next((x for x in rest if (x.base, x.power) == (below.base, -below.power)), None)
        if above:
            rest = [factor for factor in rest if factor is not above and factor is not below]
            cancelled.append(above.base)
    return rest, cancelled
