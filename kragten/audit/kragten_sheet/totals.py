"""Find the cells of a hand-made sheet that sum the squares and take the root, and judge them.

A sum is known by how it answers when one column at a time is made to differ.
"""

import math
from collections import ChainMap
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from typing import NamedTuple

from ...basics.language import N_
from ...basics.progress import allow_stop
from ...spreadsheet.calculator import Calculator
from ...spreadsheet.syntax import Address
from .differences import Judge, Term
from .shifts import FORMS, HALVED, TYPED, WHOLE, CellFinding, Form, as_float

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
    cell_findings: tuple[CellFinding, ...] = ()


class _Sum(NamedTuple):
    """A cell that adds up columns, with how often it counts each one's square."""

    cell: Address
    form: Form
    counts: dict[int, float]


def find_total(judge: Judge) -> Total | None:
    """Return the cell in which a judged sheet states its u, with the faults on the way there."""
    search = _Search(judge)
    total = search.summed() or search.typed()
    return search.rooted(total) if total and total.form.power == 2 else total


class _Search:
    """Probes the formulas that follow the differences."""

    def __init__(self, judge: Judge) -> None:
        self.judge = judge
        self.today = judge.trials[0]
        self.copies = judge.copies
        self.view = judge.view
        self.book = judge.book
        self.named_by = judge.copies.named_by
        self.shifted = judge.terms
        self.forms = judge.forms
        self.judged = judge.judged
        self._right_values = {cell: self.today.known[cell] for cell in self.judged if cell in self.today.known}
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
        allow_stop()
        trial = self.today
        calculator = Calculator(self.book)
        calculator.known = ChainMap({}, self._right_values)
        for column, term in self.shifted.items():
            step = self.probes[column] if column in columns else 0.0
            calculator.known.update(zip(term.cells, (trial.y + step, trial.y - step), strict=False))
            calculator.known.update(
                {self.view.address(row, column): form.of(step, trial.y, -step) for row, form in self.forms.items()}
            )
        return as_float(calculator.value(cell))

    def _after(self, cells: set[Address]) -> set[Address]:
        return {user for cell in cells for user in self.copies.users[cell]} - self.judged

    def _cells_of_one_term(self) -> dict[Address, int]:
        """Each cell that follows from one term alone, with that term's column."""
        columns_of = {cell: column for column, term in self.shifted.items() for cell in term.cells}
        columns_of |= {self.view.address(row, column): column for row in self.forms for column in self.shifted}
        for _step in range(4):
            for cell in self._after(set(columns_of)) - columns_of.keys():
                first, *others = {columns_of[used] for used in self.named_by(cell) if used in columns_of}
                columns = (first, *map(self.judge.column, self.shifted[first].cells))
                if not others and self.judge.column(cell) in columns:
                    columns_of[cell] = first
        return columns_of

    def _sums(self) -> Iterator[_Sum]:
        """Yield each cell that adds up columns."""
        single = self._cells_of_one_term().keys()
        cells = self._after(set(single)) - single
        if not self.forms:
            cells |= self._after(cells) - single
        for cell in sorted(cells):
            row, column = self.view.position(*cell[1:])
            is_share = column in self.shifted and len(self.copies.usual(row, self.shifted)) > 1
            if not is_share and (total := self._as_sum(cell)):
                yield total

    def _as_sum(self, cell: Address) -> _Sum | None:
        """Probe a cell with all columns and with each alone, to learn whether and how it adds them up."""
        whole = self._with_only(set(self.probes), cell)
        alone = {column: self._with_only({column}, cell) for column in self.probes}
        usual_counts = {1, 2, 4} if self.judge.central else {1}
        for form in FORMS:
            squares = {column: math.pow(value, 2 // form.power) for column, value in alone.items()}
            square_of = Form(2, form.relative).of
            counts = {c: round(squares[c] / square_of(probe, self.today.y), 7) for c, probe in self.probes.items()}
            adds = math.isclose(math.pow(whole, 2 // form.power), sum(squares.values()), rel_tol=1e-7)
            if whole and adds and usual_counts.intersection(counts.values()):
                return _Sum(cell, form, counts)
        if self._text(cell).startswith("=SUM(") and math.isclose(whole, sum(self.probes.values())):
            return _Sum(cell, Form(2, False), dict.fromkeys(self.probes, math.nan))  # of differences, not squares
        return None

    def _sum_formula(self, form: Form) -> str:
        """Return the formula that the total should hold."""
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
            total = f"SUMPRODUCT(({ups}-{other})^2)"
            count = 4 if self.judge.central else 1
        if count != wanted:
            total += "/4" if count > wanted else "*4"
        return f"={total}" if form.power == 2 else f"=SQRT({total})"

    def _row(self, row: int) -> list[Address]:
        return [self.view.address(row, column) for column in self.shifted]

    def _span(self, cells: list[Address]) -> str:
        """Spell cells of one row as a range, or as a list if other numbers stand between them."""
        row = self.copies.row_of(cells[0])
        first = self.judge.column(cells[0])
        last = self.judge.column(cells[-1])
        if sum(self.view.has_figure(row, column) for column in range(first, last + 1)) > len(cells):
            return ",".join(cell.cell for cell in cells)
        return f"{cells[0].cell}:{cells[-1].cell}"

    def _needed_columns(self) -> list[int]:
        """Return the columns that a sum must hold. One whose difference is always 0, such as an exact one, need not."""
        trials = range(len(self.judge.trials))
        return [column for column in self.shifted if any(self.judge.differences(column, n)[0] for n in trials)]

    def summed(self) -> Total | None:
        """Return the fullest sum of the columns, with its fault if it has one. Any other is a subtotal."""
        needed = self._needed_columns()

        def rank(option: tuple[_Sum, int]) -> tuple[int, bool]:
            total, count = option
            return sum(total.counts[column] == count for column in needed), count == self.judge.reaches[0] ** 2

        options = list(product(self._sums(), (1, 4, 2) if self.judge.central else (1,)))
        if not options:
            return None
        (cell, form, counts), usual = max(options, key=rank)
        if wrong := [column for column in needed if counts[column] != usual]:
            cause = WRONG_SUM if any(counts[column] for column in wrong) else SHORT_SUM
            inputs = tuple(self.shifted[column].shift.x for column in wrong)
            return Total(cell, form, (CellFinding(cell, cause, self._sum_formula(form), inputs),))
        if self.judge.central:
            return self._scaled(Total(cell, form), usual)
        return Total(cell, form)

    def _scaled(self, total: Total, count: int) -> Total:
        """Central differences may be halved anywhere on the way to u, but once, and only if they span 2u."""
        if later := self._scaled_later(total, count):
            return later
        if math.sqrt(count) in self.judge.reaches:
            self.judge.reaches = [math.sqrt(count)]
            return total
        return Total(total.cell, total.form, (self._halving_finding(total, count),))

    def _scaled_later(self, total: Total, count: int) -> Total | None:
        """Return a cell after the sum that puts its scale right."""
        size = math.hypot(*self.probes.values()) / (abs(self.today.y) if total.form.relative else 1)
        after = self._after({total.cell})
        if count > 1:
            after |= self._after(after)
        else:  # twice a wrongly halved u is only its expanded uncertainty, so only a root counts
            after = after.intersection(self._roots if total.form.power == 2 else ())
        for cell in sorted(after):
            reach = round(abs(self._with_only(set(self.probes), cell)) / size, 7)
            if reach in self.judge.reaches and reach**2 != count and 1 in (reach, count):
                self.judge.reaches = [reach]
                return Total(cell, Form(1, total.form.relative))
        return None

    def _halving_finding(self, total: Total, count: int) -> CellFinding:
        """Blame the row that takes the central differences, or else the sum."""
        cause = NOT_HALVED if count > 1 else OVER_HALVED
        rows = [row for row, form in self.forms.items() if form.weights == (WHOLE if count == 4 else HALVED)]
        if not rows or count == 2 or self.judge.first.form:
            return CellFinding(total.cell, cause, self._sum_formula(total.form))
        formulas = [self._central_formula(term, self.forms[rows[0]], count == 4) for term in self.shifted.values()]
        (cell, formula), *others = zip(self._row(rows[0]), formulas, strict=True)
        return CellFinding(cell, cause, formula, along=tuple(others))

    def _central_formula(self, term: Term, form: Form, halved: bool) -> str:
        text = f"{term.cells[0].cell}-{term.cells[1].cell}"
        if halved:
            text = f"({text})/2"
        if form.relative and self.judge.first.base:
            text = f"({text})/{self.judge.first.base.cell}"
        if form.power == 2:
            text = f"({text})^2"
        return f"={text}"

    @cached_property
    def _roots(self) -> list[Address]:
        """The formulas that take a square root."""
        signs = ("SQRT(", "0.5", "1/2")
        return [cell for cell in self._other_formulas() if any(sign in self._text(cell) for sign in signs)]

    def _is_typed(self, cell: Address) -> bool:
        return min(cell[1:]) > 0 and not self.book.formula(cell) and isinstance(self.book.stored(cell), float)

    def _places_for_total(self) -> list[Address]:
        """Return the cells just under the last row of differences, and those beside y if there is no block."""
        base = self.judge.first.base
        columns = list(self.shifted)
        if base:
            columns.append(self.judge.column(base))
        last = max(self.forms)
        places = product(range(last, last + 4), range(min(columns) - 1, max(columns) + 3))
        cells = [self.view.address(row, column) for row, column in places]
        if base and self.judge.first.model.keys() <= {base}:
            cells += [base._replace(row=base.row + 1), base._replace(column=base.column + 1)]
        return cells

    def _has_other_total(self) -> bool:
        """Tell whether any formula combines several columns, in a way that we do not know."""
        columns = self._cells_of_one_term()
        users = self._after(set(columns))
        return any(len({columns[cell] for cell in self.named_by(user) if cell in columns}) > 1 for user in users)

    def typed(self) -> Total | None:
        """Return the number that stands in place of a sum, if no formula sums the columns."""
        if not self.forms or self._has_other_total():
            return None
        known = self.judged | {cell for term in self.shifted.values() for cell in (term.shift.x, term.shift.u)}
        typed = [cell for cell in self._places_for_total() if self._is_typed(cell) and cell not in known]
        if not typed:
            return None
        under_roots = self.copies.links.named_by_any(self._roots)
        cell = next((cell for cell in typed if cell in under_roots), None)
        form = Form(2 if cell else 1, False)
        cell = cell or min(typed, key=lambda cell: abs(self.today.held(cell) - self.judge.u))
        return Total(cell, form, (CellFinding(cell, TYPED, self._sum_formula(form)),))

    def rooted(self, squares: Total) -> Total:
        """The sum of squares as it is, unless the cell that should take its root does not."""
        if any(squares.cell in self.named_by(root) for root in self._roots):
            return squares
        row, column = self.view.position(*squares.cell[1:])
        near = [self.view.address(row + down, column + across) for down, across in ((1, 0), (2, 0), (3, 0), (0, 1))]
        for cell in (cell for cell in near if cell not in self.judged):
            if cell in self._roots or self._is_typed(cell) or self.named_by(cell) == [squares.cell]:
                cell_finding = CellFinding(
                    cell, TYPED if self._is_typed(cell) else WRONG_ROOT, f"=SQRT({squares.cell.cell})"
                )
                return Total(cell, Form(1, squares.form.relative), (*squares.cell_findings, cell_finding))
        return squares
