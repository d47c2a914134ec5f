"""Judge the rows that turn shifted results into differences and their squares, one-sided or central."""

import math
import re
from collections import Counter
from dataclasses import dataclass

from ...basics.language import N_
from ...spreadsheet.syntax import Address, Constant, Operation, parse
from .shifts import FORMS, HALVED, WHOLE, CellFinding, Form, Shift, Shifts, Trial, Verdicts, source_of

WRONG_DIFFERENCE = N_("the difference is not between this column's result and the unshifted one")
WRONG_CENTRAL = N_("the central difference of {name} is not taken like the others")
WRONG_SQUARE = N_("it is not the square of this column's difference")
_EXPANDED = re.compile(r"\bU\b|(?i:expand|k\s*=\s*2)")
_CENTRAL = [Form(f.power, f.relative, weights) for weights in (HALVED, WHOLE, (1, 0), (0, 1)) for f in FORMS]


@dataclass(frozen=True)
class Term:
    """One contribution to u."""

    shift: Shift
    opposite: Shift | None = None

    @property
    def cells(self) -> list[Address]:
        """The cells of its shifted results."""
        return [shift.cell for shift in (self.shift, self.opposite) if shift]


def terms_of(row: Shifts) -> list[Term]:
    """Return the terms of a row that is read alone."""
    return [Term(shift, row.opposites.get(shift.cell)) for shift in row.shifts]


def paired(one: Shifts, other: Shifts) -> list[Term] | None:
    """The terms of central differences, if one row shifts up the inputs that the other shifts down."""
    if len(one.shifts) != len(other.shifts) or one.form or other.form:
        return None
    ones, others = (sorted(row.shifts, key=lambda s: one.trials[0].value(s.x)) for row in (one, other))
    terms = [Term(*pair) for pair in zip(ones, others, strict=True)]
    alike = all(one.trials[0].value(a.x) == one.trials[0].value(b.x) for a, b in zip(ones, others, strict=True))
    opposed = sum(math.isclose(a.step, -b.step, rel_tol=0.02) for a, b in zip(ones, others, strict=True))
    same_model = math.isclose(one.trials[0].y, other.trials[0].y, rel_tol=1e-10)
    return terms if alike and same_model and 2 * opposed >= len(terms) else None


class Judge(Verdicts):
    """Judges the differences and squares under shifted results. `terms` are keyed by their differences' column."""

    def __init__(self, rows: list[Shifts], terms: list[Term]) -> None:
        self.first = rows[0]
        self.central = terms[0].opposite is not None
        super().__init__(rows[0].copies, [])
        for number in range(2 if all(len(row.trials) > 1 for row in rows) else 1):
            self.trials.append(trial := Trial(self.book))
            trial.y = rows[0].trials[number].y
            for row in rows:
                trial.known.update(row.trials[number].known)
        self.cell_findings += {
            cell_finding.cell: cell_finding for row in rows for cell_finding in row.cell_findings
        }.values()
        self.judged.update(*(row.judged for row in rows))
        self.terms = self._placed(sorted(terms, key=lambda term: self.column(term.shift.cell)))
        self.forms: dict[int, Form] = {}
        if self.first.form:
            self.forms[self.view.position(*terms[0].shift.cell[1:])[0]] = self.first.form
        self.reaches = self._reaches() if self.central else [1.0]
        """How many steps make one u. Where the sheet may mean either, its total decides, and is put first."""
        self._differences()

    def column(self, cell: Address) -> int:
        """Return a cell's column in the view."""
        return self.view.position(*cell[1:])[1]

    def differences(self, column: int, number: int = 0) -> tuple[float, float]:
        """Return how far a term's results are from y in one trial: at its shift, and at the opposite one."""
        term = self.terms[column]
        y = self.trials[number].y
        return term.shift.results[number] - y, term.opposite.results[number] - y if term.opposite else 0.0

    @property
    def u(self) -> float:
        """The u that the sheet gives once it is mended."""
        form = Form(1, False, HALVED) if self.central else FORMS[0]
        pairs = map(self.differences, self.terms)
        return self.reaches[0] * math.hypot(*(form.of(one, 1, other) for one, other in pairs))

    @property
    def lacks_a_side(self) -> bool:
        """Whether these are central differences whose other results we could not make out."""
        results = {cell for term in self.terms.values() for cell in term.cells}
        today = self.trials[0]

        def is_opposed(column: int, cell: Address) -> bool:
            others = {other for user in self.copies.users[cell] for other in self.copies.named_by(user)} - results
            step = self.differences(column)[0]
            return any(abs(today.value(other) - today.y + step) < abs(step) / 2 < abs(today.y) / 9 for other in others)

        return not self.central and 2 * sum(is_opposed(c, t.shift.cell) for c, t in self.terms.items()) >= len(results)

    def _reaches(self) -> list[float]:
        """A step of half a cell is ±u/2, unless that cell is an expanded uncertainty."""
        stated = [(term.shift, term.shift.u) for term in self.terms.values() if term.shift.u]
        value = self.trials[0].value
        halves = [u for shift, u in stated if math.isclose(abs(2 * shift.step), abs(value(u)), rel_tol=0.01)]
        if 2 * len(halves) > len(self.terms):
            sheet = self.book.sheets[halves[0].sheet]
            row, column = halves[0][1:]
            near = (sheet.values.get(at) for n in (1, 2) for at in ((row - n, column), (row, column - n)))
            return [1.0, 2.0] if any(isinstance(x, str) and _EXPANDED.search(x) for x in near) else [2.0]
        for _shift, u in stated:  # a cell of u/2, or of U/2
            match parse(self.book.formula(source_of(self.copies, u)) or "=0"):
                case Operation("/", (_, Constant(2.0))) | Operation("*", (_, Constant(0.5)) | (Constant(0.5), _)):
                    continue
            return [1.0]
        return [1.0, 2.0]

    def _placed(self, terms: list[Term]) -> dict[int, Term]:
        """Central differences stand under either result, or in a list of their own."""
        options = [[self.column(term.cells[side]) for term in terms] for side in (0, -1)]
        votes: Counter[tuple[int, ...]] = Counter({tuple(option): 0 for option in options})
        for number, term in enumerate(terms if self.central and not self.first.form else ()):
            users = set.intersection(*(self.copies.users[cell] for cell in term.cells))
            for column in {self.column(cell) for cell in users if len(self.copies.named_by(cell)) < 5}:
                listed = range(column - number, column - number + len(terms))
                votes.update({tuple(o) for o in (*options, listed) if o[number] == column and o[0] > 0})
        return dict(zip(votes.most_common(1)[0][0], terms, strict=True))

    def _expected(self, form: Form, column: int) -> tuple[list[float], list[float]]:
        """Return what a cell of this form should give in each trial, and how far it may be off."""
        right = []
        slack = []
        for number, trial in enumerate(self.trials):
            one, other = self.differences(column, number)
            size = abs(Form(1, False, form.weights).of(one, 1, other)) * (1 + 1e-8) + 1e-14 * abs(trial.y)
            right.append(form.of(one, trial.y, other))
            slack.append(Form(form.power, form.relative).of(size, abs(trial.y)) - abs(right[-1]))
        return right, slack

    def _fits(self, row: int, form: Form) -> list[int]:
        """Return the columns in which a row has this form."""

        def fits(column: int) -> bool:
            cell = self.view.address(row, column)
            right, slack = self._expected(form, column)
            close = (
                abs(abs(t.held(cell)) - abs(x)) <= room for t, x, room in zip(self.trials, right, slack, strict=True)
            )
            return bool(self.book.formula(cell)) and any(right) and all(close)

        return [column for column in self.terms if fits(column)]

    def _rows_below(self, above: dict[int, list[Address]]) -> dict[int, Address]:
        """Return each row that uses these cells in their own columns, with the first cell that it uses."""
        rows: dict[int, Address] = {}
        for column, cells in above.items():
            for cell in cells:
                for user in self.copies.users[cell]:
                    if self.column(user) == column and user not in self.judged:
                        rows.setdefault(self.copies.row_of(user), cell)
        return rows

    def _differences(self) -> None:
        """Follow the columns down from the results, and judge each row that holds differences or squares."""
        waiting = [{column: term.cells for column, term in self.terms.items()}]
        seen = {self.copies.row_of(cell) for term in self.terms.values() for cell in term.cells}
        while waiting:
            rows = self._rows_below(waiting.pop(0))
            for row in sorted(rows.keys() - seen):
                seen.add(row)
                waiting.append({column: [self.view.address(row, column)] for column in self.terms})
                self._try_row(row, derived=self.copies.row_of(rows[row]) in self.forms)

    def _try_row(self, row: int, derived: bool) -> None:
        """Judge a row by the form that most of it has, if any. It is `derived` if it uses a row of differences."""
        filled = sum(self.view.has_figure(row, column) for column in self.terms)
        if 2 * filled < len(self.terms) or (filled < 2 and not derived):
            return
        fits = [(form, self._fits(row, form)) for form in (_CENTRAL if self.central else FORMS)]
        form, fitting = max(fits, key=lambda pair: (len(pair[1]), pair[0].power == 1 + derived))
        # Among so many central forms, one column that fits may be chance.
        if fitting and (2 * len(fitting) >= len(self.terms) or not self.central):
            self._judge_row(row, form, fitting[-1], derived)

    def _judge_row(self, row: int, form: Form, sound: int, derived: bool) -> None:
        self.forms[row] = form
        cause = WRONG_CENTRAL if self.central else WRONG_DIFFERENCE
        if derived and form.power == 2:
            cause = WRONG_SQUARE
        for column, term in self.terms.items():
            cell = self.view.address(row, column)
            right, slack = self._expected(form, column)
            pairs = zip(self.terms[sound].cells, term.cells, strict=True)
            moves = {self.column(old): self.column(new) for old, new in pairs}
            formula = self.copies.copied(row, sound, column, moves, self.first.base)
            self.judge(CellFinding(cell, cause, formula, (term.shift.x,)), right, slack, unsigned=True)
            for trial, value in zip(self.trials, right, strict=True):
                trial.known[cell] = math.copysign(value, trial.held(cell) if form.power == 1 else 1)
