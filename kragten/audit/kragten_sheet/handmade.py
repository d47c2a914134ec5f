"""A hand-made Kragten sheet that has been judged: its findings in words, and the budget that it stands for."""

import math
from dataclasses import replace
from functools import cached_property

from ...basics.language import _
from ...basics.numerals import exact, show
from ...basics.problems import WarningMessage, listed
from ...budget import Budget
from ...evaluation.examine import examine, finished
from ...files.load_and_save import LoadResult
from ...importing.calculation.cells import Calculation
from ...importing.calculation.neighbours import Guess, Neighbours
from ...importing.names import read_label
from ...spreadsheet.book import Book
from ...spreadsheet.calculator import Calculator, Circular
from ...spreadsheet.syntax import Address, column_letter
from .differences import Judge
from .shifts import CellFinding, as_float
from .totals import SHORT_SUM, WRONG_SUM, find_total

_LONGEST_QUOTE = 200


def _edited_copy(book: Book, contents: dict[Address, str | float]) -> Book:
    """Return a copy of the workbook with these formulas or numbers in place."""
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
    """One result of a hand-made Kragten sheet, with the faults on the way to its u."""

    def __init__(self, judge: Judge) -> None:
        self.judge = judge
        self.first = judge.first
        self.view = judge.view
        self.total = find_total(judge)
        self.cell_findings = list(judge.cell_findings)
        if self.total:
            self.cell_findings += self.total.cell_findings

    @cached_property
    def neighbours(self) -> Neighbours:
        """The labels that stand around the workbook's cells."""
        return Neighbours(self.judge.book)

    @property
    def sheet_name(self) -> str:
        """The name of the worksheet that holds it."""
        return self.view.sheet.name

    @property
    def is_kragten(self) -> bool:
        """Whether the differences are squared or summed. Differences alone are a what-if table."""
        is_squared = any(form.power == 2 for form in self.judge.forms.values())
        return bool(is_squared or self.total) and math.isfinite(self.judge.u) and not self.judge.lacks_a_side

    def _row_label(self, x: Address) -> str:
        """Return the text at the start of an input's row in a block."""
        leaf = self.first.leaves[x]
        if leaf not in self.first.model:
            return ""
        row, column = self.view.position(*leaf[1:])
        texts = (self.view.text(row, left) for left in range(min(column, *self.judge.terms) - 1, 0, -1))
        return next(filter(None, texts), "")

    def _label(self, x: Address) -> Guess:
        """Name an input by its row in a block, or else by what stands around its value."""
        guess = self.neighbours.guess(x)
        label = read_label(self._row_label(x))
        name = label.name or guess.name or x.cell
        return Guess(name, "", guess.unit or label.unit, guess.description or label.description)

    def _with_other_cells_mended(self, cell_finding: CellFinding) -> Book:
        mends: dict[Address, str | float] = {}
        for other in self.cell_findings:
            if other != cell_finding:
                cells = [(other.cell, other.should_hold), *other.along]
                mends |= {cell: text for cell, text in cells if text.startswith("=")}
        return _edited_copy(self.judge.book, mends)

    def u_with(self, cell_finding: CellFinding) -> float:
        """Return the u that the sheet shows when all its faults but this one are mended."""
        judge = self.judge
        if self.total:
            form = self.total.form
            cells = [self.total.cell]
        else:
            row, form = max(judge.forms.items(), key=lambda item: item[1].power)
            cells = [self.view.address(row, column) for column in judge.terms]
        calculator = Calculator(self._with_other_cells_mended(cell_finding))
        try:
            values = [calculator.value(cell) or 0.0 for cell in cells]
        except Circular:
            return math.nan
        squares = sum(math.pow(as_float(value), 2 // form.power) for value in values)
        if not squares >= 0:
            return math.nan
        return math.sqrt(squares) * (abs(judge.trials[0].y) if form.relative else 1)

    def _input_name(self, x: Address, with_place: bool) -> str:
        guess = self._label(x) if x in self.first.leaves else self.neighbours.guess(x)
        name = guess.name or x.cell
        if not with_place:
            return name
        column = next(column for column, term in self.judge.terms.items() if term.shift.x == x)
        if self.view.turned:
            place = _("row {row}").format(row=column)
        else:
            place = _("column {letter}").format(letter=column_letter(column))
        return f"{place} ({name})"

    def _content(self, cell: Address) -> str:
        """Return what a cell holds, as it would be typed."""
        if formula := self.judge.book.formula(cell):
            return formula
        stored = self.judge.book.stored(cell)
        if isinstance(stored, float):
            return exact(stored)
        return str(stored or _("nothing"))

    def _effect(self, cell_finding: CellFinding) -> str:
        """Say what a fault does to u, in as many digits as it takes to show."""
        right = self.judge.u
        shown = self.u_with(cell_finding)
        if math.isnan(shown):
            return _("It leaves the sheet without a u, which should be {right}.").format(right=show(right, 4))
        for digits in range(4, 9):
            if show(shown, digits) != show(right, digits):
                text = _("It makes u {shown} instead of {right}.")
                return text.format(shown=show(shown, digits), right=show(right, digits))
        return _("With today's values u is still {right}.").format(right=show(right, 4))

    def finding(self, cell_finding: CellFinding) -> WarningMessage:
        """Put a fault into words: its cell, its cause, the mend and the effect on u."""
        names = [
            self._input_name(x, with_place=cell_finding.cause in (SHORT_SUM, WRONG_SUM)) for x in cell_finding.inputs
        ]
        cells = [cell.cell for cell in (cell_finding.cell, *dict(cell_finding.along))]
        expected = cell_finding.should_hold
        if expected in ("=0", "=1"):
            expected = expected[1:]
        text = _("{cell}: {cause}. It holds {found}, and should hold {expected}.").format(
            cell=cell_finding.cell,
            cause=_(cell_finding.cause).format(name=listed(names), cells=listed(cells)),
            found=self._content(cell_finding.cell)[:_LONGEST_QUOTE],
            expected=expected[:_LONGEST_QUOTE],
        )
        return WarningMessage("faulty-cell", f"{text} {self._effect(cell_finding)}")

    def summary(self) -> str:
        """Say where the sheet is, and what it gives once it is mended."""
        text = _("Hand-made Kragten sheet at {cell}, with {count} inputs. Recomputed: y = {y}, u = {u}.")
        count = len({shift.x for shift in self.first.shifts})
        return text.format(
            cell=self.first.home, count=count, y=show(self.judge.trials[0].y, 9), u=show(self.judge.u, 4)
        )

    def _u_of(self, x: Address) -> float | None:
        """Return an input's u: as the sheet states it if that is its shift, and else as the shifts give it."""
        shifts = [shift for shift in self.first.shifts if shift.x == x]
        if not shifts:
            return None
        u = self.judge.reaches[0] * math.hypot(*(shift.step for shift in shifts))
        if shifts[0].u:
            stated = abs(self.judge.trials[0].value(shifts[0].u))
            if math.isclose(u, stated, rel_tol=1e-6):
                return stated
        return float(f"{u:.9g}")

    def _import_model(self) -> LoadResult:
        """Import the model that most columns hold, from a copy in which it stands unshifted."""
        today = self.judge.trials[0]
        contents = dict(self.first.model)
        labels = {}
        for x, leaf in self.first.leaves.items():
            contents[leaf] = today.value(x)
            labels[leaf] = replace(self._label(x), u=self._u_of(x))
        calculation = Calculation(_edited_copy(self.judge.book, contents), self.first.home, labels)
        return calculation.budget(offers=(), against=today.y)

    def _differences_from(self, budget: Budget) -> list[WarningMessage]:
        """Warn if the budget does not give the mended sheet's u, or if that could not be tested."""
        warnings = []
        ours = next(iter(finished(examine(budget, check_units=False)).results.values())).u
        if not math.isclose(ours, self.judge.u, rel_tol=1e-6):
            message = _("This budget gives u = {ours}, and the sheet {theirs} once it is mended.")
            warnings.append(WarningMessage("differs", message.format(ours=show(ours, 6), theirs=show(self.judge.u, 6))))
        if not self.total:
            message = _("The sheet's own total was not recognised. If it allows for correlations, add them here.")
            warnings.append(WarningMessage("differs", message))
        return warnings

    def budget(self) -> LoadResult:
        """Return the sheet as a budget, with every fault mended."""
        imported = self._import_model()
        origins = {str(leaf): str(x) for x, leaf in self.first.leaves.items()}
        inputs = []
        for item in imported.budget.inputs:
            if item.cell in origins:
                inputs.append(replace(item, cell=origins[item.cell]))
            else:  # a constant of the model has no column in the sheet, so it gets no uncertainty here either
                inputs.append(replace(item, u=None, dof=None, sources=()))
        budget = replace(imported.budget, inputs=inputs, method="central" if self.judge.central else "kragten")
        return LoadResult(budget, (*imported.warnings, *self._differences_from(budget)))
