"""Find the cells of a hand-made sheet that sum the squares and take the root, and judge them.

A sum is known by how it answers when one column at a time is made to differ.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from ..basics.language import N_
from ..spreadsheet.calculator import Calculator
from ..spreadsheet.syntax import Address
from .faults import FORMS, TYPED, Fault, Form, Judge, as_float

SHORT_SUM = N_("the sum leaves out {name}")
WRONG_SUM = N_("it does not sum each squared difference once")
WRONG_ROOT = N_("it is not the square root of the sum of squares")


@dataclass(frozen=True)
class Total:
    """The cell in which a sheet states u, or its square, and the faults on the way there."""

    cell: Address
    form: Form
    faults: tuple[Fault, ...] = ()


def find_total(judge: Judge) -> Total | None:
    search = _Search(judge)
    total = search.summed() or search.typed()
    return search.rooted(total) if total and total.form.power == 2 else total


class _Search:
    def __init__(self, judge: Judge) -> None:
        self.judge, self.today = judge, judge.trials[0]
        self.found, self.copies, self.view, self.book = judge.found, judge.copies, judge.view, judge.book
        self.shifted, self.forms, self.judged = judge.shifted, judge.forms, judge.judged

    def _other_formulas(self) -> list[Address]:
        """Those of the sheet that have not been judged."""
        cells = (Address(self.view.sheet.name, *at) for at in self.view.sheet.formulas)
        return [cell for cell in cells if cell not in self.judged]

    def _text(self, cell: Address) -> str:
        return (self.book.formula(cell) or "").upper()

    def _with_only(self, columns: set[int], cell: Address, differences: dict[int, float]) -> float:
        """What a cell gives if only these columns differ from the unshifted one."""
        trial, calculator = self.today, Calculator(self.book)
        calculator.known.update({at: trial.known[at] for at in self.judged})
        for column in self.shifted:
            difference = differences[column] if column in columns else 0.0
            calculator.known[self.view.address(self.found.result, column)] = trial.y + difference
            calculator.known.update(
                {self.view.address(r, column): f.of(difference, trial.y) for r, f in self.forms.items()}
            )
        return as_float(calculator.value(cell))

    def _sums(self) -> Iterator[tuple[Address, Form, dict[int, float]]]:
        """Each cell that adds up columns, with how often it counts each one's square."""
        rows, y = (*self.forms, self.found.result), self.today.y
        probes = {column: (abs(y) or 1) * (0.01 + 0.002 * number) for number, column in enumerate(self.shifted)}
        for cell in self._other_formulas():
            places = map(self.view.place, self.judge.named_by(cell))
            used = {at for at in places if at and at[0] in rows and at[1] in self.shifted}
            row, column = self.view.position(*cell[1:])
            if not used or (column in self.shifted and {at[1] for at in used} == {column}):
                continue
            if column in self.shifted and len(self.copies.usual(row, self.shifted)) > 1:  # a row of shares
                continue
            whole = self._with_only(set(probes), cell, probes)
            alone = {own: self._with_only({own}, cell, probes) for own in probes}
            for form in FORMS:
                squares = {own: math.pow(value, 2 // form.power) for own, value in alone.items()}
                counts = {own: round(squares[own] / Form(2, form.relative).of(probes[own], y), 7) for own in probes}
                adds = math.isclose(math.pow(whole, 2 // form.power), sum(squares.values()), rel_tol=1e-7)
                if whole and adds and 1 in counts.values():
                    yield cell, form, counts
                    break
            else:
                if self._text(cell).startswith("=SUM(") and math.isclose(whole, sum(probes.values())):
                    yield cell, Form(2, False), dict.fromkeys(probes, math.nan)

    def _sum_formula(self, form: Form) -> str:
        rows = sorted(
            self.forms,
            key=lambda row: (self.forms[row].relative != form.relative, -self.forms[row].power),
        )
        first, *_between, last = self.shifted
        span = ":".join(self.view.address((rows or [self.found.result])[0], column).cell for column in (first, last))
        base = self.view.address(self.found.result, self.found.base).cell if self.found.base else repr(self.today.y)
        total = (
            f"SUMPRODUCT(({span}-{base})^2)"
            if not rows
            else f"{'SUM' if self.forms[rows[0]].power == 2 else 'SUMSQ'}({span})"
        )
        return f"={total}" if form.power == 2 else f"=SQRT({total})"

    def summed(self) -> Total | None:
        # A column whose difference is 0 with any inputs, such as an exact one, need not be summed.
        needed = [column for column in self.shifted if any(trial.differences[column] for trial in self.judge.trials)]
        # Beside the fullest sum, any other is a subtotal.
        best = max(self._sums(), key=lambda found: sum(found[2][column] == 1 for column in needed), default=None)
        if not best:
            return None
        cell, form, counts = best
        if not (wrong := [column for column in needed if counts[column] != 1]):
            return Total(cell, form)
        cause = SHORT_SUM if all(counts[column] == 0 for column in wrong) else WRONG_SUM
        return Total(cell, form, (Fault(cell, cause, self._sum_formula(form), tuple(self.shifted[c] for c in wrong)),))

    def _roots(self) -> list[Address]:
        signs = ("SQRT(", "0.5", "1/2")
        return [cell for cell in self._other_formulas() if any(sign in self._text(cell) for sign in signs)]

    def _is_typed(self, cell: Address) -> bool:
        return min(cell[1:]) > 0 and not self.book.formula(cell) and isinstance(self.book.stored(cell), float)

    def typed(self) -> Total | None:
        """No formula sums the columns, so a number stands where one was."""
        if not self.forms:
            return None
        last, columns = max(self.forms), self.found.columns
        near = [
            self.view.address(row, column)
            for row in range(last, last + 4)
            for column in range(columns[0] - 1, columns[-1] + 3)
        ]
        typed = [cell for cell in near if self._is_typed(cell) and cell not in self.judged]
        squared = [cell for cell in typed if any(cell in self.judge.named_by(root) for root in self._roots())]
        below = {self.view.address(row, column) for row in self.forms for column in self.shifted}
        if not typed or any(len(below.intersection(self.judge.named_by(cell))) > 1 for cell in self._other_formulas()):
            return None
        cell = squared[0] if squared else min(typed, key=lambda cell: abs(self.today.held(cell) - self.judge.u))
        form = Form(1 + bool(squared), False)
        return Total(cell, form, (Fault(cell, TYPED, self._sum_formula(form)),))

    def rooted(self, squares: Total) -> Total:
        """The sum of squares as it is, unless the cell that should take its root does not."""
        if any(squares.cell in self.judge.named_by(root) for root in self._roots()):
            return squares
        row, column = self.view.position(*squares.cell[1:])
        near = [self.view.address(row + down, column + across) for down, across in ((1, 0), (2, 0), (3, 0), (0, 1))]
        for cell in (cell for cell in near if cell not in self.judged):
            if cell in self._roots() or self._is_typed(cell) or self.judge.named_by(cell) == [squares.cell]:
                fault = Fault(cell, TYPED if self._is_typed(cell) else WRONG_ROOT, f"=SQRT({squares.cell.cell})")
                return Total(cell, Form(1, squares.form.relative), (*squares.faults, fault))
        return squares
