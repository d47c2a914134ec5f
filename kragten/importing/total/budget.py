"""A budget from a sheet's combined or expanded uncertainty, with the proof that its u is the sheet's."""

import math
import re
from collections.abc import Iterator
from dataclasses import replace

from ...basics.language import _
from ...basics.numerals import show
from ...basics.problems import BudgetError, Notice, listed
from ...budget import Budget, Coverage, Input, Result, Source
from ...budget.edits import fresh_name
from ...evaluation.examine import examine, finished
from ...files.load_and_save import Opened
from ...model.derivatives import gradients
from ...model.parser import parse_expression, parse_model
from ...model.spelling import spell
from ...model.tree import Name, Negate, Node, Number, join
from ...propagation.inputs import Inputs
from ..names import slug
from .sources import Component, has_percent, left_out
from .terms import product
from .total import Total

AGREES, DIFFERS = "u-agrees", "u-differs"


class Uncertainty(Total):
    def _slopes(self) -> dict[str, float]:
        assert self.start
        found = gradients(parse_model(self.start.model), Inputs(self.start).values)[self.start.results[0].name]
        return {name: abs(float(slope)) for name, slope in found.items()}

    def _home(self, part: Component, slopes: dict[str, float]) -> tuple[Input, Source] | None:
        """The input that a term belongs to: one that it names or stands beside, and whose sensitivity it has."""
        assert self.start
        whole = part.width * abs(part.sensitivity) * self.scale
        stated = product([x for x in part.widths if x.cell not in self.model])
        rows = {cell[:2] for cell in part.term.cells if cell not in self.model}
        by_cell = {str(cell): cell for cell in self.model}
        found, doubts = [], []
        for item in self.start.inputs:
            if not (cell := by_cell.get(item.cell)) or not (slope := slopes.get(item.name)):
                continue
            beside, divides = cell[:2] in rows, any(x.cell == cell and x.power == -1 for x in part.widths)
            widths = [stated, stated / 100]
            # A width that is itself a share of x, such as V × ΔT × α, loses its x when it is divided by x.
            cancels = cell in part.term.cells and all(x.cell != cell for x in part.widths)
            divides = divides or (cancels and self.are_relative)
            if (beside or cancels) and self.are_relative:
                widths += [stated * abs(self.model[cell]), stated * abs(self.model[cell]) / 100]
            if (beside or divides) and whole and any(math.isclose(slope * x, whole, rel_tol=1e-9) for x in widths):
                found.append((beside + 2 * divides, item, whole / slope))
            elif beside and part.sensitivity != 1 and not self.are_relative:
                message = _("{place} has a sensitivity of {theirs}, but the model gives {ours} for {name}.")
                figures = {"theirs": show(abs(part.sensitivity), 6), "ours": show(slope, 6)}
                doubts.append(Notice("sensitivity", message.format(place=part.place, name=item.name, **figures)))
        self.notices += [] if found else doubts[:1]
        found = [x for x in found if x[0] == max(rank for rank, _item, _width in found)]
        return (found[0][1], part.source(found[0][2])) if len(found) == 1 else None

    def _added(self, part: Component, taken: set[str], unit: str) -> tuple[Input, float]:
        """A factor of 1 or a correction of 0, and the coefficient that it takes."""
        width, coefficient = part.width, part.sensitivity
        stem = slug(re.sub(r"(?i)^(relative )?(u|uncertainty|incertidumbre( relativa)?)\b(?=.*\w)", "", part.label))
        prefix = "f" if self.are_relative else "δ"
        name = fresh_name(f"{prefix}_{stem or part.cell.cell}", taken, "_")
        taken.add(name)
        item = Input(name, 1.0 if self.are_relative else 0.0, description=part.label)
        item = replace(item, cell=str(part.cell))
        if self.are_relative:
            share = width * abs(coefficient) * self.scale / abs(self.level)
            return replace(item, sources=[part.source(share, relative=True)]), 1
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
        in_percent = has_percent(self.words.about(self.total)) or self.terms_are_percent
        unit = self.words.unit(self.total) or (units.pop() if len(units) == 1 and self.scale == 1 else "")
        unit = unit or ("%" if in_percent and not self.is_formatted(self.total) else "")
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
        side = None if at is None else parse_expression(lines.pop(at).partition("=")[2])
        for item, c in added:
            term: Node = Name(item.name) if abs(c) == 1 else join(Number(abs(c)), "*", Name(item.name))
            if side:
                side = join(side, "*" if self.are_relative else "-" if c < 0 else "+", term)
            else:
                side = Negate(term) if c < 0 else term
        assert side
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
