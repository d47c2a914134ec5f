"""What is said about a hand-made Kragten sheet, and the budget that it turns into."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from itertools import combinations

from ...basics.language import _
from ...basics.numerals import exact, show
from ...basics.problems import BudgetError, Notice, listed
from ...evaluation.examine import examine, finished
from ...files.load_and_save import Opened
from ...importing.calculation.cells import Calculation
from ...importing.calculation.neighbours import Guess, Neighbours
from ...importing.names import read_label
from ...spreadsheet.book import Book
from ...spreadsheet.calculator import Calculator, Circular
from ...spreadsheet.orientation import View
from ...spreadsheet.syntax import Address
from .copies import Copies
from .differences import Judge, paired, terms_of
from .faults import Block
from .inline import Inline
from .inline_search import inline_rows
from .shifts import Fault, Shifts
from .structure import candidates
from .totals import SHORT_SUM, WRONG_SUM, find_total


def _with(book: Book, contents: dict[Address, str | float]) -> Book:
    """A copy with these formulas or numbers in place."""
    sheets = dict(book.sheets)
    for name in {cell.sheet for cell in contents}:
        sheets[name] = replace(sheets[name], values=dict(sheets[name].values), formulas=dict(sheets[name].formulas))
    for cell, content in contents.items():
        sheet = sheets[cell.sheet]
        sheet.values.pop(cell[1:], None)
        sheet.formulas.pop(cell[1:], None)
        if isinstance(content, str):
            sheet.formulas[cell[1:]] = content
        else:
            sheet.values[cell[1:]] = content
    return replace(book, sheets=sheets)


class HandMade:
    def __init__(self, judge: Judge) -> None:
        self.judge, self.first, self.view = judge, judge.first, judge.view
        self.total = find_total(judge)
        self.faults = [*judge.faults, *(self.total.faults if self.total else ())]

    @cached_property
    def neighbours(self) -> Neighbours:
        return Neighbours(self.judge.book)

    @property
    def is_kragten(self) -> bool:
        squared = any(form.power == 2 for form in self.judge.forms.values())  # differences alone are a what-if table
        return bool(squared or self.total) and math.isfinite(self.judge.u) and not self.judge.lacks_a_side

    def _label(self, x: Address) -> Guess:
        """By the text at the start of its row in a block, or else by what stands around its value."""
        guess, leaf = self.neighbours.guess(x), self.first.leaves[x]
        row, first = self.view.position(*leaf[1:]) if leaf in self.first.model else (0, 0)
        first = min(first, *self.judge.terms)
        label = read_label(next(filter(None, (self.view.text(row, column) for column in range(first - 1, 0, -1))), ""))
        unit, description = guess.unit or label.unit, guess.description or label.description
        return Guess(label.name or guess.name or x.cell, "", unit, description)

    def u_with(self, fault: Fault) -> float:
        """The u that the sheet shows when all its faults but this one are mended."""
        judge = self.judge
        mends = (mend for f in self.faults if f != fault for mend in ((f.cell, f.should_hold), *f.along))
        calculator = Calculator(_with(judge.book, {cell: text for cell, text in mends if text.startswith("=")}))
        if self.total:
            cells, form = [self.total.cell], self.total.form
        else:
            row = max(judge.forms, key=lambda row: judge.forms[row].power)
            cells, form = [self.view.address(row, column) for column in judge.terms], judge.forms[row]
        try:
            values = [calculator.value(cell) for cell in cells]
        except Circular:
            return math.nan
        squares = sum(math.pow(x, 2 // form.power) if isinstance(x, float) else math.nan if x else 0.0 for x in values)
        return math.sqrt(squares) * (abs(judge.trials[0].y) if form.relative else 1) if squares >= 0 else math.nan

    def finding(self, fault: Fault) -> Notice:
        book, right, shown = self.judge.book, self.judge.u, self.u_with(fault)
        names = [
            (self._label(x) if x in self.first.leaves else self.neighbours.guess(x)).name or x.cell
            for x in fault.inputs
        ]
        if fault.cause in (SHORT_SUM, WRONG_SUM):
            columns = {term.shift.x: column for column, term in reversed(self.judge.terms.items())}
            cells = [self.view.address(1, columns[x]) for x in fault.inputs]
            where = [
                _("row {row}").format(row=c.row)
                if self.view.turned
                else _("column {letter}").format(letter=c.cell.rstrip("0123456789"))
                for c in cells
            ]
            names = [f"{place} ({name})" for place, name in zip(where, names, strict=True)]
        stored = book.stored(fault.cell)
        holds = book.formula(fault.cell) or (exact(stored) if isinstance(stored, float) else stored or _("nothing"))
        digits = next((n for n in range(4, 9) if show(shown, n) != show(right, n)), 0)
        effect = _("It makes u {shown} instead of {right}.") if digits else _("With today's values u is still {right}.")
        if math.isnan(shown):
            effect = _("It leaves the sheet without a u, which should be {right}.")
        text = _("{cell}: {cause}. It holds {found}, and should hold {expected}.").format(
            cell=fault.cell,
            cause=_(fault.cause).format(
                name=listed(names), cells=listed(cell.cell for cell in (fault.cell, *dict(fault.along)))
            ),
            found=str(holds)[:200],
            expected=fault.should_hold[1:] if fault.should_hold in ("=0", "=1") else fault.should_hold[:200],
        )
        return Notice(
            "faulty-cell", f"{text} {effect.format(shown=show(shown, digits or 4), right=show(right, digits or 4))}"
        )

    def summary(self) -> str:
        text = _("Hand-made Kragten sheet at {cell}, with {count} inputs. Recomputed: y = {y}, u = {u}.")
        cell, count = self.first.home, len({shift.x for shift in self.first.shifts})
        return text.format(cell=cell, count=count, y=show(self.judge.trials[0].y, 9), u=show(self.judge.u, 4))

    def budget(self) -> Opened:
        """The model that most columns hold, with every fault mended."""
        first, judge, trial = self.first, self.judge, self.judge.trials[0]
        contents, known = dict(first.model), {}
        for x, cell in first.leaves.items():
            shifts = [shift for shift in first.shifts if shift.x == x]
            u = judge.reaches[0] * math.hypot(*(shift.step for shift in shifts))
            stated = abs(trial.value(shifts[0].u)) if shifts and shifts[0].u else 0.0
            u = stated if math.isclose(u, stated, rel_tol=1e-6) else float(f"{u:.9g}")
            contents[cell], known[cell] = trial.value(x), replace(self._label(x), u=u if shifts else None)
        imported = Calculation(_with(judge.book, contents), first.home, known).budget(offers=(), against=trial.y)
        origins = {str(cell): str(x) for x, cell in first.leaves.items()}
        # Constants of the model have no column in the sheet, so they get no uncertainty here either.
        inputs = [
            replace(item, cell=origins[item.cell])
            if item.cell in origins
            else replace(item, u=None, dof=None, sources=())
            for item in imported.budget.inputs
        ]
        budget = replace(imported.budget, inputs=inputs, method="central" if judge.central else "kragten")
        notices = list(imported.warnings)
        ours = next(iter(finished(examine(budget, check_units=False)).results.values())).u
        if not math.isclose(ours, judge.u, rel_tol=1e-6):
            message = _("This budget gives u = {ours}, and the sheet {theirs} once it is mended.")
            notices.append(Notice("differs", message.format(ours=show(ours, 6), theirs=show(judge.u, 6))))
        if not self.total:
            message = _("The sheet's own total was not recognised. If it allows for correlations, add them here.")
            notices.append(Notice("differs", message))
        return Opened(budget, tuple(notices))


def _sheets(rows: list[Shifts], taken: set[Address]) -> Iterator[HandMade]:
    """Two rows that shift the same inputs opposite ways are tried as central differences, and then each alone."""
    tries = [([one, other], terms) for one, other in combinations(rows, 2) if (terms := paired(one, other))]
    for used, terms in (*tries, *(([row], terms_of(row)) for row in rows)):
        # Under a sheet, its differences look like one more step of the model.
        if any(not taken.isdisjoint(row.computed) for row in used):
            continue
        sheet = HandMade(judge := Judge(used, terms))
        if sheet.is_kragten:
            taken.update(judge.view.address(row, column) for row in judge.forms for column in judge.terms)
            taken.update(
                cell for term in terms for cell in term.cells if judge.central or not isinstance(used[0], Block)
            )
            yield sheet


def handmade_sheets(book: Book) -> list[HandMade]:
    calculator, sheets = Calculator(book), list[HandMade]()
    views = [Copies(View(sheet, turned), calculator) for sheet in book.sheets.values() for turned in (False, True)]
    taken: set[Address] = set()
    try:
        for copies in views:
            sheets += _sheets([Block(found) for found in candidates(copies)], taken)
        taken.update(*(sheet.judge.judged for sheet in sheets))
        for copies in views:
            sheets += _sheets([Inline(*row) for row in inline_rows(copies, taken)], taken)
    except (OverflowError, ZeroDivisionError) as error:
        raise BudgetError(_("This number is too large.")) from error
    return sheets
