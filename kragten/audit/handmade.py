"""What is said about a hand-made Kragten sheet, and the budget that it turns into."""

import math
from dataclasses import replace
from functools import cached_property

from ..basics.language import _
from ..basics.numerals import exact, show
from ..basics.problems import BudgetError, Notice, listed
from ..evaluation.examine import examine, finished
from ..files.load_and_save import Opened
from ..importing.calculation import Calculation
from ..importing.names import read_label
from ..importing.neighbours import Guess, Neighbours
from ..spreadsheet.book import Book
from ..spreadsheet.calculator import Calculator, Circular
from ..spreadsheet.orientation import View
from ..spreadsheet.syntax import Address
from .copies import Copies
from .faults import Fault, Judge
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
        self.judge, self.found, self.view = judge, judge.found, judge.view
        self.total = find_total(judge)
        self.faults = [*judge.faults, *(self.total.faults if self.total else ())]

    @cached_property
    def neighbours(self) -> Neighbours:
        return Neighbours(self.judge.book)

    @property
    def is_kragten(self) -> bool:
        squared = any(form.power == 2 for form in self.judge.forms.values())  # differences alone are a what-if table
        return bool(squared or self.total) and math.isfinite(self.judge.u)

    def _label(self, row: int) -> Guess:
        """By the text at the start of its row, or else by what stands around its value."""
        guess = self.neighbours.guess(self.judge.origins.x[row])
        texts = (self.view.text(row, column) for column in range(self.found.columns[0] - 1, 0, -1))
        label = read_label(next(filter(None, texts), ""))
        unit, description = guess.unit or label.unit, guess.description or label.description
        return Guess(label.name or guess.name or self.judge.origins.x[row].cell, "", unit, description)

    def u_with(self, fault: Fault) -> float:
        """The u that the sheet shows when all its faults but this one are mended."""
        judge = self.judge
        calculator = Calculator(_with(judge.book, {f.cell: f.should_hold for f in self.faults if f != fault}))
        if self.total:
            cells, form = [self.total.cell], self.total.form
        else:
            row = max(judge.forms, key=lambda row: judge.forms[row].power)
            cells, form = [self.view.address(row, column) for column in judge.shifted], judge.forms[row]
        try:
            values = [calculator.value(cell) for cell in cells]
        except Circular:
            return math.nan
        squares = sum(math.pow(x, 2 // form.power) if isinstance(x, float) else math.nan if x else 0.0 for x in values)
        return math.sqrt(squares) * (abs(judge.trials[0].y) if form.relative else 1) if squares >= 0 else math.nan

    def finding(self, fault: Fault) -> Notice:
        book, right, shown = self.judge.book, self.judge.u, self.u_with(fault)
        names = [self._label(row).name for row in fault.rows]
        if fault.cause in (SHORT_SUM, WRONG_SUM):
            cells = [self.view.address(self.found.result, self.found.diagonal[row]) for row in fault.rows]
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
            cause=_(fault.cause).format(name=listed(names)),
            found=str(holds)[:200],
            expected=fault.should_hold[:200],
        )
        return Notice(
            "faulty-cell", f"{text} {effect.format(shown=show(shown, digits or 4), right=show(right, digits or 4))}"
        )

    def summary(self) -> str:
        text = _("Hand-made Kragten sheet at {cell}, with {count} inputs. Recomputed: y = {y}, u = {u}.")
        cell = self.view.address(self.found.result, self.found.base or self.found.columns[0])
        return text.format(
            cell=cell, count=len(self.found.diagonal), y=show(self.judge.trials[0].y, 9), u=show(self.judge.u, 4)
        )

    def budget(self) -> Opened:
        """The model that most columns hold, with every fault mended."""
        found, judge, trial = self.found, self.judge, self.judge.trials[0]
        column = found.base or found.columns[0]
        contents: dict[Address, str | float] = {
            self.view.address(row, column): judge.copies.copied(row, usual, column)
            for row, usual in found.steps.items()
        }
        known = {}
        for row in found.leaves:
            cell, x = self.view.address(row, column), trial.value(judge.origins.x[row])
            shifts = [
                trial.value(self.view.address(row, own)) - x for own, leaf in judge.shifted.items() if leaf == row
            ]
            u, stated = math.hypot(*shifts), abs(trial.value(judge.origins.u.get(row) or cell))
            u = stated if math.isclose(u, stated, rel_tol=1e-6) else float(f"{u:.9g}")
            contents[cell], known[cell] = x, replace(self._label(row), u=u if shifts else None)
        cell = self.view.address(found.result, column)
        imported = Calculation(_with(judge.book, contents), cell, known).budget(offers=(), against=trial.y)
        origins = {str(self.view.address(row, column)): str(judge.origins.x[row]) for row in found.leaves}
        # Constants of the model have no column in the sheet, so they get no uncertainty here either.
        inputs = [
            replace(item, cell=origins[item.cell])
            if item.cell in origins
            else replace(item, u=None, dof=None, sources=())
            for item in imported.budget.inputs
        ]
        budget, notices = replace(imported.budget, inputs=inputs), list(imported.warnings)
        ours = next(iter(finished(examine(budget, check_units=False)).results.values())).u
        if not math.isclose(ours, judge.u, rel_tol=1e-6):
            message = _("This budget gives u = {ours}, and the sheet {theirs} once it is mended.")
            notices.append(Notice("differs", message.format(ours=show(ours, 6), theirs=show(judge.u, 6))))
        if not self.total:
            message = _("The sheet's own total was not recognised. If it allows for correlations, add them here.")
            notices.append(Notice("differs", message))
        return Opened(budget, tuple(notices))


def handmade_sheets(book: Book) -> list[HandMade]:
    calculator, sheets = Calculator(book), []
    for view in (View(sheet, turned) for sheet in book.sheets.values() for turned in (False, True)):
        taken: set[tuple[int, int]] = set()
        for found in candidates(Copies(view, calculator)):
            # Under a sheet, its differences look like one more step of the model.
            if any((row, column) in taken for row in found.steps for column in found.columns):
                continue
            try:
                sheet = HandMade(judge := Judge(found))
            except (OverflowError, ZeroDivisionError) as error:
                raise BudgetError(_("This number is too large.")) from error
            if sheet.is_kragten:
                sheets.append(sheet)
                taken.update((row, column) for row in judge.forms for column in judge.shifted)
    return sheets
