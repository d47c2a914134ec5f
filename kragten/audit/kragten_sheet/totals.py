"""Find the cells of a hand-made sheet that sum the squares and take the root, and judge them.

A sum is known by how it answers when one column at a time is made to differ.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from ...basics.language import N_
from ...spreadsheet.calculator import Calculator
from ...spreadsheet.syntax import Address
from .differences import Judge
from .shifts import FORMS, HALVED, TYPED, WHOLE, Fault, Form, as_float

SHORT_SUM = N_("the sum leaves out {name}")
WRONG_SUM = N_("it does not sum each squared difference once")
WRONG_ROOT = N_("it is not the square root of the sum of squares")
NOT_HALVED = N_("a difference between x + u and x − u must be halved, in {cells}")
OVER_HALVED = N_("a difference between x + u/2 and x − u/2 must not be halved, in {cells}")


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
        self.copies, self.view, self.book, self.named_by = judge.copies, judge.view, judge.book, judge.copies.named_by
        self.shifted, self.forms, self.judged = judge.terms, judge.forms, judge.judged
        size = abs(self.today.y) or 1
        self.probes = {column: size * (0.01 + 0.002 * number) for number, column in enumerate(self.shifted)}

    def _other_formulas(self) -> list[Address]:
        """Those of the sheet that have not been judged."""
        cells = (Address(self.view.sheet.name, *at) for at in self.view.sheet.formulas)
        return [cell for cell in cells if cell not in self.judged]

    def _text(self, cell: Address) -> str:
        return (self.book.formula(cell) or "").upper()

    def _with_only(self, columns: set[int], cell: Address) -> float:
        """What a cell gives if only these columns differ from the unshifted one."""
        trial, calculator = self.today, Calculator(self.book)
        calculator.known.update({at: trial.known[at] for at in self.judged if at in trial.known})
        for column, term in self.shifted.items():
            step = self.probes[column] if column in columns else 0.0
            calculator.known.update(zip(term.cells, (trial.y + step, trial.y - step), strict=False))
            calculator.known.update(
                {self.view.address(row, column): form.of(step, trial.y, -step) for row, form in self.forms.items()}
            )
        return as_float(calculator.value(cell))

    def _after(self, cells: set[Address]) -> set[Address]:
        return {user for cell in cells for user in self.copies.users[cell]} - self.judged

    def _own_cells(self) -> dict[Address, int]:
        """Each cell that follows from one term alone, with that term's column."""
        own = {cell: column for column, term in self.shifted.items() for cell in term.cells}
        own |= {self.view.address(row, column): column for row in self.forms for column in self.shifted}
        for _step in range(4):
            for cell in self._after(set(own)) - own.keys():
                first, *others = {own[used] for used in self.named_by(cell) if used in own}
                columns = (first, *map(self.judge.column, self.shifted[first].cells))
                if not others and self.judge.column(cell) in columns:
                    own[cell] = first
        return own

    def _sums(self) -> Iterator[tuple[Address, Form, dict[int, float]]]:
        """Each cell that adds up columns, with how often it counts each one's square."""
        probes, y, own = self.probes, self.today.y, self._own_cells()
        cells = self._after(set(own)) - own.keys()
        for cell in sorted(cells | (self._after(cells) - own.keys() if not self.forms else set())):
            row, column = self.view.position(*cell[1:])
            if column in self.shifted and len(self.copies.usual(row, self.shifted)) > 1:  # a row of shares
                continue
            whole = self._with_only(set(probes), cell)
            alone = {own: self._with_only({own}, cell) for own in probes}
            for form in FORMS:
                squares = {own: math.pow(value, 2 // form.power) for own, value in alone.items()}
                counts = {own: round(squares[own] / Form(2, form.relative).of(probes[own], y), 7) for own in probes}
                adds = math.isclose(math.pow(whole, 2 // form.power), sum(squares.values()), rel_tol=1e-7)
                if whole and adds and {1, *((4, 2) if self.judge.central else ())} & set(counts.values()):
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
        wanted = self.judge.reaches[0] ** 2
        if rows:
            form_above = self.forms[rows[0]]
            total = f"{'SUM' if form_above.power == 2 else 'SUMSQ'}({self._span(self._row(rows[0]))})"
            count = 4 if form_above.weights == WHOLE else 1
        else:
            base = self.judge.first.base
            ups, downs = (self._span([term.cells[side] for term in self.shifted.values()]) for side in (0, -1))
            other = downs if self.judge.central else self.copies.spelled(base) if base else repr(self.today.y)
            total, count = f"SUMPRODUCT(({ups}-{other})^2)", 4 if self.judge.central else 1
        total += "" if count == wanted else "/4" if count > wanted else "*4"
        return f"={total}" if form.power == 2 else f"=SQRT({total})"

    def _row(self, row: int) -> list[Address]:
        return [self.view.address(row, column) for column in self.shifted]

    def _span(self, cells: list[Address]) -> str:
        row, first, last = self.view.position(*cells[0][1:])[0], *(self.judge.column(cells[end]) for end in (0, -1))
        if sum(self.view.has_figure(row, column) for column in range(first, last + 1)) > len(cells):
            return ",".join(cell.cell for cell in cells)
        return f"{cells[0].cell}:{cells[-1].cell}"

    def summed(self) -> Total | None:
        judge = self.judge
        # A column whose difference is 0 with any inputs, such as an exact one, need not be summed.
        needed = [c for c in self.shifted if any(judge.differences(c, n)[0] for n in range(len(judge.trials)))]
        sums = [(*found, usual) for found in self._sums() for usual in ((1, 4, 2) if judge.central else (1,))]
        # Beside the fullest sum, any other is a subtotal.
        best = max(
            sums,
            key=lambda found: (sum(found[2][c] == found[3] for c in needed), found[3] == judge.reaches[0] ** 2),
            default=None,
        )
        if not best:
            return None
        cell, form, counts, usual = best
        if wrong := [column for column in needed if counts[column] != usual]:
            cause = SHORT_SUM if all(counts[column] == 0 for column in wrong) else WRONG_SUM
            inputs = tuple(self.shifted[column].shift.x for column in wrong)
            return Total(cell, form, (Fault(cell, cause, self._sum_formula(form), inputs),))
        return self._scaled(Total(cell, form), usual) if judge.central else Total(cell, form)

    def _scaled(self, total: Total, count: int) -> Total:
        """Central differences may be halved anywhere on the way to u, but once, and only if they span 2u."""
        judge, y = self.judge, self.today.y
        size = math.hypot(*self.probes.values()) / (abs(y) if total.form.relative else 1)
        after = self._after({total.cell})
        roots = {cell for cell in after if total.form.power == 2 and cell in self._roots()}
        # Twice a wrongly halved u is only its expanded uncertainty.
        later = sorted(after | self._after(after)) if count > 1 else sorted(roots)
        for cell in later:
            reach = round(abs(self._with_only(set(self.probes), cell)) / size, 7)
            if reach in judge.reaches and reach**2 != count and (reach == 1 or count == 1):
                judge.reaches = [reach]
                return Total(cell, Form(1, total.form.relative))
        if math.sqrt(count) in judge.reaches:
            judge.reaches = [math.sqrt(count)]
            return total
        rows = [row for row, form in self.forms.items() if form.weights == (WHOLE if count == 4 else HALVED)]
        if not rows or count == 2 or judge.first.form:
            fault = Fault(total.cell, NOT_HALVED if count > 1 else OVER_HALVED, self._sum_formula(total.form))
            return Total(total.cell, total.form, (fault,))
        mended = []
        for cell, term in zip(self._row(rows[0]), self.shifted.values(), strict=True):
            text = f"{term.cells[0].cell}-{term.cells[1].cell}"
            text = f"({text})/2" if count == 4 else text
            text = f"({text})/{judge.first.base.cell}" if self.forms[rows[0]].relative and judge.first.base else text
            mended.append((cell, f"=({text})^2" if self.forms[rows[0]].power == 2 else f"={text}"))
        fault = Fault(mended[0][0], NOT_HALVED if count == 4 else OVER_HALVED, mended[0][1], along=tuple(mended[1:]))
        return Total(total.cell, total.form, (fault,))

    def _roots(self) -> list[Address]:
        signs = ("SQRT(", "0.5", "1/2")
        return [cell for cell in self._other_formulas() if any(sign in self._text(cell) for sign in signs)]

    def _is_typed(self, cell: Address) -> bool:
        return min(cell[1:]) > 0 and not self.book.formula(cell) and isinstance(self.book.stored(cell), float)

    def typed(self) -> Total | None:
        """No formula sums the columns, so a number stands where one was."""
        if not self.forms:
            return None
        last, base = max(self.forms), self.judge.first.base
        columns = sorted([*self.shifted, *([self.judge.column(base)] if base else [])])
        given = {cell for term in self.shifted.values() for cell in (term.shift.x, term.shift.u)}
        near = [
            self.view.address(row, column)
            for row in range(last, last + 4)
            for column in range(columns[0] - 1, columns[-1] + 3)
        ]
        if base and not self.judge.first.model.keys() - {base}:  # with no block, u may stand beside y
            near += [base._replace(row=base.row + 1), base._replace(column=base.column + 1)]
        typed = [cell for cell in near if self._is_typed(cell) and cell not in self.judged and cell not in given]
        squared = [cell for cell in typed if any(cell in self.named_by(root) for root in self._roots())]
        below = self._own_cells()
        if not typed or any(
            len({below[c] for c in self.named_by(cell) if c in below}) > 1 for cell in self._other_formulas()
        ):
            return None
        cell = squared[0] if squared else min(typed, key=lambda cell: abs(self.today.held(cell) - self.judge.u))
        form = Form(1 + bool(squared), False)
        return Total(cell, form, (Fault(cell, TYPED, self._sum_formula(form)),))

    def rooted(self, squares: Total) -> Total:
        """The sum of squares as it is, unless the cell that should take its root does not."""
        if any(squares.cell in self.named_by(root) for root in self._roots()):
            return squares
        row, column = self.view.position(*squares.cell[1:])
        near = [self.view.address(row + down, column + across) for down, across in ((1, 0), (2, 0), (3, 0), (0, 1))]
        for cell in (cell for cell in near if cell not in self.judged):
            if cell in self._roots() or self._is_typed(cell) or self.named_by(cell) == [squares.cell]:
                fault = Fault(cell, TYPED if self._is_typed(cell) else WRONG_ROOT, f"=SQRT({squares.cell.cell})")
                return Total(cell, Form(1, squares.form.relative), (*squares.faults, fault))
        return squares
