"""The Derivatives sheet: ∂line/∂input by the chain rule, at the values in column B of the Kragten sheet."""

from contextlib import suppress

from openpyxl.utils.cell import get_column_letter as letter

from ...evaluation.outcomes import Examination
from ...model.spelling import formula
from ...model.symbolic import ONE, differentiate
from ...model.tree import Name, Node
from ..layout import labels
from ..layout.excel_limits import LONGEST_FORMULA
from ..layout.pages import Cell, Formula, Layout, decimals
from .combination import Combination
from .grid import FIRST_COLUMN, FIRST_ROW, finite_or_none, number_rows, start_grid

_MOST_DIFFERENTIATED = 60
"""A derivative is as long as its line, so the sheet of them grows as the square."""


class DerivativesSheet:
    """Writes a row of derivatives for each line of the model."""

    def __init__(self, layout: Layout, examination: Examination) -> None:
        assert examination.propagator
        self.examination = examination
        self.equations = examination.propagator.model.equations
        self.slopes = examination.propagator.slopes
        self.page = start_grid(layout, labels.DERIVATIVES, examination)
        self.rows = {equation.name: row for row, equation in enumerate(self.equations, FIRST_ROW)}
        self.grid = layout.pages[labels.KRAGTEN]
        self.grid_rows = number_rows(examination)
        self.values = {name: self.grid.mark(("unshifted", name), f"$B{row}") for name, row in self.grid_rows.items()}
        self.is_required = examination.budget.method == "first_order"
        """Whether u rests on the derivatives. Otherwise they are only for show."""

    def write(self) -> None:
        """Write the derivatives, and combine them if that is the budget's method."""
        for equation in self.equations:
            self._write_row(equation.name, equation.expression, {use.name for use in equation.uses})
        self.page.row = max(self.rows.values())
        if self.is_required:
            Combination(self.page, self.examination, FIRST_COLUMN).write(self._spell_contribution)

    def _write_row(self, name: str, expression: Node, used: set[str]) -> None:
        row = self.rows[name]
        slopes = self.slopes[name]
        self.page.put(row, 1, f"∂{name}/∂xi", "label")
        for index, item in enumerate(self.examination.budget.inputs):
            column = FIRST_COLUMN + index
            slope = finite_or_none(float(slopes.get(item.name, 0.0)))
            text = "0"
            if item.name in slopes:
                text = self._spell_derivative(expression, used, item.name, column)
            if not text:
                text = self._spell_difference(name, column)
                slope = None
            self.page.cells[row, column] = Cell(Formula(text), "computed", decimals(slope or 0.0, 5), slope)
            self.page.mark(("slope", name, index), f"{letter(column)}{row}")

    def _spell_derivative(self, expression: Node, used: set[str], input_name: str, column: int) -> str:
        """Return the formula of a derivative, or nothing if it is only for show and more than a cell can hold."""
        if not self.is_required and len(used) > _MOST_DIFFERENTIATED:
            return ""
        cells = dict(self.values)
        slopes: dict[str, Node] = {input_name: ONE}
        for step in used & self.rows.keys():
            if input_name in self.slopes[step]:
                cells[f"∂{step}"] = f"{letter(column)}{self.rows[step]}"
                slopes[step] = Name(f"∂{step}")
        with suppress(RecursionError):
            text = formula(differentiate(expression, slopes), cells)
            if self.is_required:
                return text
            if _fits_a_cell(text):
                return f'IFERROR({text},"—")'
        return '"—"' if self.is_required else ""

    def _spell_difference(self, name: str, column: int) -> str:
        """Return the Kragten sheet's difference, which stands in for a long derivative as in QUAM E.2."""
        shifted = self.grid.mark((self.grid.role, name, column), f"{letter(column)}{self.grid_rows[name]}")
        return f'IFERROR(({shifted}-{self.values[name]})/{letter(column)}$3,"—")'

    def _spell_contribution(self, name: str, column: int) -> str:
        u = f"{letter(column)}$3"
        return f"IF({u}=0,0,{letter(column)}{self.rows[name]}*{u})"


def _fits_a_cell(text: str) -> bool:
    """Tell whether a formula will fit once each stand-in has grown into an address."""
    return len(text) + 10 * text.count("\x01") < LONGEST_FORMULA and text.count("(") < 60
