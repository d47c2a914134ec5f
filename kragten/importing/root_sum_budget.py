"""A budget from a sheet's combined or expanded uncertainty, with the proof that its u is the sheet's."""

import math
import re
from collections.abc import Iterator
from dataclasses import replace

from ..basics.language import _
from ..basics.numerals import show
from ..basics.problems import BudgetError, Notice, listed
from ..budget import Budget, Coverage, Input, Result, Source
from ..budget.edits import fresh_name
from ..evaluation.examine import examine, finished
from ..files.load_and_save import Opened
from ..model.derivatives import gradients
from ..model.parser import parse_expression, parse_model
from ..model.spelling import spell
from ..model.tree import Name, Node, Number, join
from ..propagation.inputs import Inputs
from ..spreadsheet.book import Book
from ..spreadsheet.syntax import Address
from .calculation import Calculation
from .names import read_label, slug
from .root_sum import Factor, RootSum, product
from .root_sum_sources import Component, Words, components, left_out

AGREES, DIFFERS = "u-agrees", "u-differs"
_K = re.compile(r"(?i)\bk(_?p|\d\d)?\b|coverage|cobertura|student|^t\b|expansi")
_EXPANDED = re.compile(r"(?i:expand)|\bU\b")
_RELATIVE = re.compile(r"(?i)relat|(\b|_)(rel|rsd|cv)\b|\bu_?c? ?(\(\w+\))? ?/ ?[a-z]")
_NO_LEVEL = re.compile(r"(?i)factor|conver|sensi[tb]|coef")


def _is_percent(factor: Factor) -> bool:
    return not factor.cell and factor.base in (100, 0.01) and abs(factor.power) == 1


class Uncertainty:
    def __init__(self, book: Book, total: Address, result: Address | None = None) -> None:
        if total == result:
            raise BudgetError(_("{cell} cannot be both the result and its uncertainty.").format(cell=total))
        self.book, self.total, self.result, self.words = book, total, result, Words(book)
        self.notices: list[Notice] = []
        self.slips: list[str] = []
        self.model: dict[Address, float] = {}
        """The cells that the result is computed from, and its own."""
        self.start = self._calculated(result) if result else None
        self.root = RootSum(book, total, lambda cell: cell in self.model or self.words.is_sensitivity(cell))
        self.parts = components(self.root, self.words, self.model)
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
        if factor.power != 1 or not 1 <= factor.base < 70 or factor.cell in self.model:
            return False
        if factor.function in ("TINV", "NORMSINV"):
            return True
        if not factor.cell:
            return isinstance(factor.node, Number) and 1.6 <= factor.base <= 4.5
        if _K.search(self.words.about(factor.cell)) or _K.fullmatch(self.words.left(factor.cell).strip(" =:")):
            return True
        if _K.search(self.words.heading(factor.cell)):
            return True
        says_expanded = _EXPANDED.search(self.words.about(factor.trail[-2]))
        return bool(says_expanded) and factor.base in (1.96, 2, 3) and not self.words.unit(factor.cell)

    def _coverage(self) -> tuple[float | None, list[Factor]]:
        ks = [factor for factor in self.root.multipliers if self._is_k(factor)]
        if len(ks) > 1:
            message = _("A coverage factor is applied more than once, in {cells}; Kragten applies it once.")
            self.slips.append(message.format(cells=listed(str(x.trail[-2 if x.cell else -1]) for x in ks)))
        return ks[0].base if ks else None, [factor for factor in self.root.multipliers if factor not in ks]

    def _find_level(self, rest: list[Factor]) -> None:
        cells = [x for x in rest if x.cell and abs(x.power) == 1]
        if not any(x.cell and x.power == 1 and not _NO_LEVEL.search(self.words.about(x.cell)) for x in cells):
            return
        factors = [x for x in rest if abs(x.power) == 1 and not _is_percent(x)]
        sign = math.prod(math.copysign(1, self.root.values[str(x.cell)]) for x in cells)
        self.level, self.are_relative = sign * product(factors), True
        self.start = self._typed_level(self.level, cells[0].cell if len(factors) == 1 else None)
        message = _("{cells} multiplies the root sum of squares, so it is the level, and the terms are relative to it.")
        self.notices.append(Notice("read-as", message.format(cells=listed(str(x.cell) for x in cells))))

    def _against_result(self, result: Address, rest: list[Factor]) -> None:
        """Whether the total is in the result's unit, or is a fraction or percentage of it."""
        assert self.start
        self.level = self.model[result]
        size, words = abs(self.level), self.words
        sized = [x for x in rest if not _is_percent(x) and (x.cell or x.function)]
        if any(x.power == 1 for x in sized) and not all(
            x.cell and _NO_LEVEL.search(words.about(x.cell)) for x in sized
        ):
            self.are_relative = True
            used = product([x for x in rest if abs(x.power) == 1 and not _is_percent(x)])
            if not any(x.cell == result for x in rest) and not math.isclose(used, size, rel_tol=1e-3):
                message = _("{cell} is worked out for a level of {level}, but the result is {value}. Its u was kept.")
                message = message.format(cell=self.total, level=show(used, 6), value=show(self.level, 6))
                self.notices.append(Notice("other-level", message))
            return
        about, own_unit = words.about(self.total), self.start.results[0].unit
        over_result = any(x.power == -1 and math.isclose(x.base, size) for x in sized)
        over_inputs = (
            all(
                sum(x.power for x in part.widths if x.cell in self.model) == -1
                and part.sensitivity == 1
                and not any(x.power > 0 and x.cell in self.model for x in part.widths)
                for part in self.parts
            )
            and not self._are_absolute()
        )
        says_percent = "%" in re.sub(r"9\d([.,]\d+)? ?%", "", about) + words.unit(self.total)
        formatted = self.book.sheets[self.total.sheet].is_percent(self.total[1:])
        hundredfold = any(_is_percent(x) and x.value > 1 for x in rest)
        by_words = _RELATIVE.search(about) or ((says_percent or formatted) and "%" not in own_unit)
        if over_result or over_inputs or hundredfold or by_words:
            if not size:
                raise BudgetError(_("{cell} is relative, and the result is zero.").format(cell=self.total))
            percent = hundredfold or (says_percent and not formatted)
            self.shown, self.are_relative = (100 if percent else 1) / size, not over_result
            self.scale /= self.shown
            message = (
                _("{cell} is read as a percentage of the result.")
                if percent
                else _("{cell} is read as a fraction of the result.")
            )
        else:
            message = _("{cell} is read as an uncertainty in the result's own unit.")
        self.notices.append(Notice("read-as", message.format(cell=self.total)))

    def _slopes(self) -> dict[str, float]:
        assert self.start
        found = gradients(parse_model(self.start.model), Inputs(self.start).values)[self.start.results[0].name]
        return {name: abs(float(slope)) for name, slope in found.items()}

    def _are_absolute(self) -> bool:
        """In y = m / V, u(m) / V looks relative, and is not: its own row is another input's."""
        below = {x.cell for part in self.parts for x in part.widths if x.cell in self.model}
        return len(below) == 1 and len(self.model) > 2 and self.result not in below

    def _home(self, part: Component, slopes: dict[str, float]) -> tuple[Input, Source] | None:
        """The input that a term belongs to: one that it names or stands beside, and whose sensitivity it has."""
        assert self.start
        whole = product(part.widths) * abs(part.sensitivity) * self.scale
        stated = product([x for x in part.widths if x.cell not in self.model])
        rows = {cell[:2] for cell in part.term.cells if cell not in self.model}
        by_cell = {str(cell): cell for cell in self.model}
        found = []
        for item in self.start.inputs:
            if not (cell := by_cell.get(item.cell)) or not (slope := slopes.get(item.name)):
                continue
            beside, divides = cell[:2] in rows, any(x.cell == cell and x.power == -1 for x in part.widths)
            widths = [stated, stated / 100]
            if beside and self.are_relative:
                widths += [stated * abs(self.model[cell]), stated * abs(self.model[cell]) / 100]
            if (beside or divides) and whole and any(math.isclose(slope * x, whole, rel_tol=1e-9) for x in widths):
                found.append((beside + 2 * divides, item, whole / slope))
        found = [x for x in found if x[0] == max(rank for rank, _item, _width in found)]
        return (found[0][1], part.source(found[0][2])) if len(found) == 1 else None

    def _added(self, part: Component, taken: set[str], unit: str) -> tuple[Input, float]:
        """A factor of 1 or a correction of 0, and the coefficient that it takes."""
        width, coefficient = product(part.widths), part.sensitivity
        stem = slug(re.sub(r"(?i)^(relative )?(u|uncertainty|incertidumbre( relativa)?)\b(?=.*\w)", "", part.label))
        prefix = "f" if self.are_relative else "δ"
        name = fresh_name(f"{prefix}_{stem or part.cell.cell}", taken, "_")
        taken.add(name)
        item = Input(name, 1.0 if self.are_relative else 0.0, description=part.label)
        item = replace(item, cell=str(part.cell))
        if self.are_relative:
            return replace(
                item, sources=[part.source(width * abs(coefficient) * self.scale / abs(self.level), True)]
            ), 1
        if coefficient == 1:
            return replace(item, unit=unit, sources=[part.source(width * self.scale)]), 1
        # The coefficient is a bare number, so a unit on the input would not add up with the others.
        description = f"{part.label} ({part.unit})" if part.unit and part.unit not in part.label else part.label
        item = replace(item, description=description, sources=[part.source(width)])
        return item, float(f"{coefficient * self.scale:.14g}")

    def _assembled(self) -> Budget:
        if self.are_relative and not self.level:
            raise BudgetError(_("{cell} is relative, and the result is zero.").format(cell=self.total))
        units = {part.unit for part in self.parts if part.sensitivity == 1}
        unit = self.words.unit(self.total) or (units.pop() if len(units) == 1 and self.scale == 1 else "")
        start = self.start or Budget(results=[Result("y", unit)])
        result, inputs = start.results[0], {item.name: item for item in start.inputs}
        taken = {*inputs, *parse_model(start.model).names, result.name}
        has_model = bool(self.result and len(self.model) > 1)
        slopes, added = self._slopes() if has_model else {}, []
        for part in self.parts:
            if has_model and (home := self._home(part, slopes)):
                item, source = inputs[home[0].name], home[1]
                name = fresh_name(source.name, (own.name for own in item.sources), " ")
                inputs[item.name] = replace(item, sources=[*item.sources, Source(name, source.kind, **source.fields)])
            else:
                added.append(self._added(part, taken, result.unit))
        if has_model and added:
            message = _("No input of the model surely owns these terms, so they are added to it: {names}.")
            self.notices.append(Notice("added-terms", message.format(names=listed((x.name for x, _c in added), 60))))
        lines = start.model.splitlines()
        at = next((n for n, line in enumerate(lines) if line.startswith(f"{result.name} = ")), None)
        terms: list[Node] = [] if at is None else [parse_expression(lines.pop(at).partition("=")[2])]
        terms += [Name(x.name) if c == 1 else join(Number(c), "*", Name(x.name)) for x, c in added]
        side = terms[0]
        for term in terms[1:]:
            side = join(side, "*" if self.are_relative else "+", term)
        return replace(
            start,
            model="\n".join([*lines, f"{result.name} = {spell(side)}"]),
            inputs=[*inputs.values(), *(item for item, _c in added)],
            coverage=Coverage(self.k),
            # A root sum of squares is the first-order law, from which Kragten's steps differ on a curved model.
            method="first_order" if has_model else start.method,
        )

    def _causes(self, stored: bool) -> Iterator[str]:
        yield from self.slips
        yield from (part.slip for part in self.parts if part.slip)
        for cell, (theirs, ours) in list(self.root.stale().items())[: int(stored)]:
            message = _("{cell} ({label}) stores {stored}, but its formula gives {ours}: recalculate the workbook.")
            yield message.format(cell=cell, label=self.words.label(cell), stored=show(theirs, 6), ours=show(ours, 6))
        if rounded := self.root.tracer.rounded:
            places = listed(f"{cell} ({self.words.label(cell) or cell.cell})" for cell in rounded)
            yield _("The sheet rounds in {places}, and Kragten does not.").format(places=places)

    def _proof(self, budget: Budget) -> Notice:
        found = finished(examine(budget, check_units=False)).results[budget.results[0].name]
        ours, stored = float(found.u) * (self.k or 1) * self.shown, self.book.stored(self.total)
        # Programs that write workbooks without computing them store nothing, or 0.
        theirs = abs(stored if isinstance(stored, float) and stored else self.root.value)
        agrees = math.isclose(ours, theirs, rel_tol=1e-8)
        digits = next((n for n in range(5, 12) if agrees or show(ours, n) != show(theirs, n)), 12)
        symbol = f"U (k = {show(self.k, 4)})" if self.k else "u"
        figures = _("{symbol} is {theirs} in {cell}, and {ours} in Kragten.").format(
            symbol=symbol, theirs=show(theirs, digits), cell=self.total, ours=show(ours, digits)
        )
        if agrees:
            return Notice(AGREES, f"{figures} {_('They agree.')}")
        if not (causes := list(self._causes(bool(stored)))):
            raise BudgetError(f"{figures} {_('The cause was not found, so nothing is imported.')}")
        return Notice(DIFFERS, " ".join([figures, *causes]))

    def budget(self) -> Opened:
        budget = self._assembled()
        notices = [self._proof(budget), *self.notices, *(x for part in self.parts for x in part.notices)]
        for cell, cause in self.root.tracer.unfollowed.items():
            message = _("{cell} cannot be followed ({cause}), so it is an input at its stored value.")
            notices.append(Notice("unfollowed", message.format(cell=cell, cause=cause)))
        return Opened(budget, tuple(dict.fromkeys([*notices, *left_out(self.root, self.parts, self.words)])))
