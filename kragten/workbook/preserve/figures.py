"""Set the figures that a workbook's own formulas give against those of the program.

The cells are found by their labels, so this serves for any layout, and for values that are no formulas.
"""

import math
import re
from collections.abc import Iterator
from typing import NamedTuple

from ...basics.language import N_, _
from ...basics.numerals import show
from ...evaluation.outcomes import Evaluation, ResultOutcome
from ...spreadsheet.syntax import LAST_ROW, Address
from ..layout import labels
from ..read.format_2 import Format2
from ..read.sheet_reader import OurWorkbook, SheetReader

_NUMBER = re.compile(r"-?\d+(?:[.,]\d+)?(?:[Ee][-+]?\d+)?")
_INPUT_U = "u(x)"
_VERDICT = N_("Verdict")
_COVERAGE_FACTOR = N_("Coverage factor k")
_EXPANDED = N_("Expanded uncertainty U")
_FACTOR = N_("Uncertainty factor F")


class Departure(NamedTuple):
    """A cell that does not hold what the budget gives."""

    cell: Address
    actual: str
    expected: str


def compare_figure(sheet: SheetReader, row: int, column: int, expected: float, u: float = 0.0) -> Iterator[Departure]:
    """Yield a cell if its figure is not the expected one. A value is judged by its `u`, and not by its own size."""
    actual = sheet.raw(row, column) or 0.0
    cell = sheet.address(row, column)
    relative = 1e-12 if u else 1e-6
    if not isinstance(actual, float):
        yield Departure(cell, str(actual), show(expected, 8))
    elif not math.isclose(actual, expected, rel_tol=relative, abs_tol=1e-6 * u + 1e-300):
        yield Departure(cell, show(actual, 8), show(expected, 8))


def compare_simulated_limits(workbook: OurWorkbook, evaluation: Evaluation) -> Iterator[Departure]:
    """Yield the limits on the Methods sheet that are not those of the budget's own simulation."""
    sheet = workbook.rows[labels.METHODS]
    results = [result for result in evaluation.results.values() if result.interval_level]
    for end, label in enumerate((labels.SIMULATED_LOW, labels.SIMULATED_HIGH)):
        for result, (row, column) in zip(results, sheet.places(label), strict=False):
            if result.interval:
                cells = (at for at in sheet.sheet.positions() if at[0] == row and at[1] > column)
                yield from compare_figure(sheet, *min(cells, default=(row, column + 1)), result.interval[end], result.u)


def _numbers_in(statement: str) -> list[float]:
    """Return the figures of a statement, whatever its decimal mark and its way of writing a power of ten."""
    plain = statement.replace("−", "-")
    return [float(f"{float(number.replace(',', '.')):.12g}") for number in _NUMBER.findall(plain)]


class Format2Figures:
    """The figures on the first sheet of a workbook of format 2, in the order in which one leads to the next."""

    def __init__(self, reader: Format2, evaluation: Evaluation) -> None:
        self.reader = reader
        self.front = reader.front
        self.evaluation = evaluation
        self.values = self.front.column(reader.head, labels.VALUE)
        self.input_u = self.front.column(reader.head, _INPUT_U)
        self.result_u = self.front.column(reader.head, f"u({next(iter(evaluation.results))},xi)")

    def departures(self) -> Iterator[Departure]:
        """Yield the cells that depart from the evaluation. The first is the nearest to the cause."""
        rows = [(row, self.front.word(row, self.reader.names)) for row in self.reader.table]
        for row, name in rows:
            if item := self.evaluation.inputs.get(name):
                yield from compare_figure(self.front, row, self.values, item.value, item.u)
                yield from compare_figure(self.front, row, self.input_u, item.u)
        for row, name in rows:
            if result := self.evaluation.results.get(name):
                yield from self._compare_totals(row, result)
        yield from self._compare_statements()
        yield from self._compare_verdicts()

    def _compare_totals(self, row: int, result: ResultOutcome) -> Iterator[Departure]:
        yield from compare_figure(self.front, row, self.values, result.value, result.u)
        yield from compare_figure(self.front, row, self.result_u, result.u)
        expanded = (_FACTOR, result.factor) if result.factor else (_EXPANDED, result.U)
        for label, figure in ((_COVERAGE_FACTOR, result.k), expanded):
            for below in self.front.labelled(label, self.input_u, range(row, LAST_ROW))[:1]:
                yield from compare_figure(self.front, below, self.result_u, figure)

    def _compare_statements(self) -> Iterator[Departure]:
        front = self.front
        column = self.reader.descriptions
        above = front.between(0, self.reader.head)
        # A result below its reporting limit has no "=" after its name.
        rows = {front.word(row, self.reader.names).removesuffix(" ="): row for row in above}
        for name, result in self.evaluation.results.items():
            if row := rows.get(name):
                stated = front.word(row, column)
                if _numbers_in(stated) != _numbers_in(result.statement):
                    yield Departure(front.address(row, column), stated or _("nothing"), result.statement)

    def _compare_verdicts(self) -> Iterator[Departure]:
        front = self.front
        column = self.reader.descriptions
        verdicts = [result.decision for result in self.evaluation.results.values() if result.decision]
        for number, row in enumerate(front.labelled(_VERDICT, self.reader.names, range(self.reader.head))):
            expected = verdicts[number].word() if number < len(verdicts) else _("nothing")
            if front.word(row, column) != expected:
                yield Departure(front.address(row, column), front.word(row, column) or _("nothing"), expected)
