"""The Kragten sheet as it is shown: which rows it has, and each cell's text, number and explanation."""

import math
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import Literal

import numpy as np

from ..basics.arrays import Array
from ..basics.float_noise import without_noise
from ..basics.language import _
from ..basics.numerals import Typed, percent, places_for, show, show_beside, typeset
from ..basics.problems import Problem
from ..evaluation.outcomes import Examination
from ..model.arithmetic import Computed
from ..model.parser import parse_model
from ..propagation.inputs import value_source
from ..propagation.sheet import Sheet, shifted
from ..sources.widths import width_text
from .text_tables import show_dof, show_value

Kind = Literal[
    "value", "u", "input", "step", "result", "below", "u_y", "squares", "cross", "combined", "share", "slope", "dof"
]


@dataclass(frozen=True)
class Row:
    """One row of the sheet. `name` is the input or the line of the model that it shows, if any."""

    kind: Kind
    label: str
    name: str = ""


def _decimals(number: float) -> int:
    """Return how many decimals a number needs."""
    digits = Decimal(repr(without_noise(number, 12))).normalize()
    return -int(digits.as_tuple().exponent)


def _as_typed(number: float) -> str:
    """Return an entry as it was typed. Arithmetic shows what it comes to, as in a spreadsheet."""
    if isinstance(number, Computed):
        return show(number, 10)
    if isinstance(number, Typed):
        return width_text(number).replace("-", "−")
    return show(number, 15)


def _square_text(square: float, u: float) -> str:
    """Return a term of u²: with decimals, or with an exponent where they would be too many."""
    if u > 0.03 or not square:
        return show_beside(square, u * u, 5)
    return typeset(f"{square:.3e}".replace("e-0", "e-"))


def _problems_by_cell(problems: tuple[Problem, ...]) -> dict[tuple[str, str], Problem]:
    """Return the first problem of each input's `value`, `u` and `column`."""
    by_cell: dict[tuple[str, str], Problem] = {}
    for problem in problems:
        place = problem.place
        if place.part == "column":
            by_cell.setdefault((place.name, "column"), problem)
        elif place.part == "input":
            cell = "value" if place.field in ("value", "name") else "u"
            by_cell.setdefault((place.name, cell), problem)
    return by_cell


def no_uncertainty() -> str:
    """Return the text that stands where an input was left with neither a u nor a source."""
    return _("no u")


class Grid:
    """The cells of one result's sheet.

    Column 0 is the unshifted one; column i belongs to input i − 1. Text is made only when asked for.
    """

    def __init__(self, examination: Examination, result: str) -> None:
        self.examination = examination
        self.result = result
        self.outcome = examination.outcome(result)
        self.quantities = examination.inputs.quantities
        self.items = examination.budget.inputs if self.quantities else ()
        self.columns = len(self.items) + 1
        self.problems = _problems_by_cell(examination.problems)
        self.rows = [*self._input_rows(), *self._step_rows(), *self._result_rows()]
        self.names = {self.result or "y", *(row.name for row in self.rows if row.name)}
        """The symbols that headings and labels may hold."""
        self._places: dict[int, int | None] = {}

    def _input_rows(self) -> list[Row]:
        inputs = [Row("input", item.name, item.name) for item in self.items]
        return [Row("value", _("Value")), Row("u", "u(x)"), *inputs]

    def _step_rows(self) -> list[Row]:
        """Return a row for each other line of the model."""
        if not self.examination.propagator:
            return []
        evaluation = self.examination.evaluation
        outcomes = (evaluation.steps | evaluation.results) if evaluation else {}
        rows = []
        for line in self.examination.propagator.model.names:
            if line != self.result:
                label = f"{line}   u = {show(outcomes[line].u, 2)}" if outcomes else line
                rows.append(Row("step", label, line))
        return rows

    def _result_rows(self) -> list[Row]:
        """Return the result's row, and those that lead from it to u."""
        budget = self.examination.budget
        covariance = self.examination.covariance
        name = self.result or "y"
        rows = [Row("result", name, self.result)]
        if budget.method == "central":
            rows.append(Row("below", _("{name} at x − u").format(name=name), self.result))
        if budget.method == "first_order":
            rows.append(Row("slope", f"∂{name}/∂xi"))
        rows += [Row("u_y", "u(y,xi)"), Row("squares", "u(y,xi)²")]
        if budget.correlations or (covariance and covariance.r):
            share = f", {percent(self.outcome.cross_share, 0)}" if self.outcome else ""
            rows.append(Row("cross", _("Cross terms") + share))
        rows += [Row("share", _("Share")), Row("combined", f"u({name})")]
        if any(math.isfinite(quantity.dof) for quantity in self.quantities):
            rows.append(Row("dof", _("Degrees of freedom")))
        return rows

    def heading(self, column: int) -> str:
        """Return a column's symbol, with its unit on a second line."""
        if not column:
            return ""
        item = self.items[column - 1]
        return f"{item.name}\n{item.unit}" if item.unit else item.name

    def has_same_input_row(self, other: "Grid", row: int) -> bool:
        """Tell whether a row is an input's, and is the same in another grid."""
        index = row - 2
        if self.rows[row].kind != "input" or self.columns != other.columns or self.items[index] != other.items[index]:
            return False
        quantity = self.quantities[index]
        other_quantity = other.quantities[index]
        return bool(quantity.value == other_quantity.value and quantity.u == other_quantity.u)

    def is_unused(self, column: int) -> bool:
        """Return whether no result rests on a column's input."""
        model = parse_model(self.examination.budget.model)
        needed = model.needed_by([result.name for result in self.examination.results])
        return bool(model.equations) and not model.problems and self.items[column - 1].name not in needed

    def has_problem(self, column: int) -> bool:
        """Tell whether a column has something to mend."""
        return any(name == self.items[column - 1].name for name, _where in self.problems)

    def is_negligible(self, column: int) -> bool:
        """Tell whether a column's input is exact, or has under 1 % of the variance, and has nothing to mend."""
        name = self.items[column - 1].name
        if self.has_problem(column):
            return False
        if self.outcome:
            return self.outcome.contributions[name].share < 0.01
        return not self.quantities[column - 1].u

    @cached_property
    def _sheet(self) -> Sheet:
        with np.errstate(all="ignore"):
            return self.examination.propagator.sheet if self.examination.propagator else shifted(self.quantities)

    @cached_property
    def _cross(self) -> Array:
        assert self.outcome and self.examination.covariance
        return self.examination.covariance.cross_by_input(
            np.array([part.u_y for part in self.outcome.contributions.values()])
        )

    def problem(self, row: int, column: int) -> Problem | None:
        """Return the problem that a cell shows, if any."""
        kind = self.rows[row].kind
        if not column or not self.problems or kind not in ("value", "u", "result"):
            return None
        return self.problems.get((self.items[column - 1].name, "column" if kind == "result" else kind))

    def number(self, row: int, column: int) -> float | None:
        """Return a cell's number: None for a cell that holds nothing, and NaN for one that cannot be computed now."""
        kind = self.rows[row].kind
        if kind in ("input", "step", "result"):
            name = self.rows[row].name
            if name in self._sheet and (kind == "input" or self.examination.propagator):
                return float(self._sheet[name][column])
            return math.nan
        if column:
            return self._number_of_input(kind, column)
        return self._total(kind)

    def _total(self, kind: Kind) -> float | None:
        """Return a number of column 0, outside the model's rows."""
        if kind not in ("squares", "cross", "combined", "dof"):
            return None
        outcome = self.outcome
        if not outcome:
            return math.nan
        if kind == "squares":
            return math.fsum(part.u_y * part.u_y for part in outcome.contributions.values())
        if kind == "cross":
            return outcome.cross_share * outcome.u * outcome.u
        return outcome.u if kind == "combined" else outcome.dof

    def _number_of_input(self, kind: Kind, column: int) -> float | None:
        """Return a number of an input's column, outside the model's rows."""
        quantity = self.quantities[column - 1]
        if kind in ("value", "u", "dof"):
            return float(getattr(quantity, kind))
        if kind == "combined":
            return None
        if not self.outcome or not self.examination.propagator:
            return math.nan
        if kind == "below":
            return float(self.examination.propagator.sheet_below[self.result][column])
        if kind == "cross":
            return float(self._cross[column - 1])
        part = self.outcome.contributions[quantity.name]
        return {"u_y": part.u_y, "squares": part.u_y * part.u_y, "share": part.share, "slope": part.sensitivity}[kind]

    def _input_places(self, index: int) -> int | None:
        """Return enough decimals for x + u(x) to differ visibly from x, and for a typed x to be whole.

        None means that fixed decimals do not suit this input.
        """
        value = float(self.quantities[index].value)
        u = float(self.quantities[index].u)
        if not (u > 0 and math.isfinite(u + value) and abs(value) < 1e15):
            return None
        typed = 0 if self.items[index].value is None else _decimals(value)
        for_value = min(typed, places_for(u, 6))
        for_u = min(_decimals(u), places_for(u, 3))
        places = max(for_value, for_u, 0)
        return places if places <= 10 else None

    def _input_text(self, index: int, number: float) -> str:
        if index not in self._places:
            self._places[index] = self._input_places(index)
        places = self._places[index]
        if places is None:
            return show_beside(number, float(self.quantities[index].u), 3)
        return typeset(f"{round(number, places) + 0.0:.{places}f}")

    def _value_text(self, index: int) -> str:
        """Return an input's value as it was typed, or as a source gives it."""
        item = self.items[index]
        if isinstance(item.value, float):
            return _as_typed(item.value)
        if item.value:
            return item.value
        value = float(self.quantities[index].value)
        if math.isnan(value):
            return ""
        return show_value(value, float(self.quantities[index].u))

    def _u_text(self, index: int) -> str:
        """Return an input's u as it was typed, or as its sources give it."""
        item = self.items[index]
        u = float(self.quantities[index].u)
        if item.sources:
            return "" if math.isnan(u) else show(u, 3)
        if item.u is None:
            return ""
        if not isinstance(item.u, str):
            return _as_typed(item.u)
        if math.isnan(u):
            return width_text(item.u)
        return f"{width_text(item.u)} = {show(u, 3)}"

    def text(self, row: int, column: int) -> str:
        """Return what a cell shows."""
        number = self.number(row, column)
        if number is None:
            return ""
        kind = self.rows[row].kind
        if kind == "value":
            return self._value_text(column - 1)
        if kind == "u":
            return self._u_text(column - 1)
        if math.isnan(number):
            return "—"
        if kind == "input":
            return self._input_text(row - 2, number)
        return self.computed_text(self.rows[row], number)

    def computed_text(self, row: Row, number: float) -> str:
        """Return a computed number as this row shows it."""
        match row.kind:
            case "share":
                return percent(number)
            case "combined":
                return show_beside(number, number, 4)
            case "slope":
                return show(number, 5)
            case "dof":
                return show_dof(number)
            case "squares" | "cross":
                return _square_text(number, self._u_of(self.result))
        return show_beside(number, self._u_of(row.name or self.result), 5)

    def _u_of(self, line: str) -> float:
        """Return the u of a line of the model; zero while the budget has problems."""
        evaluation = self.examination.evaluation
        if not evaluation:
            return 0.0
        return (evaluation.steps.get(line) or evaluation.results[line]).u

    def is_from_sources(self, row: int, column: int) -> bool:
        """Tell whether a value or a u(x) is worked out from the input's sources, and so is not typed."""
        kind = self.rows[row].kind
        if not column or kind not in ("value", "u"):
            return False
        item = self.items[column - 1]
        return bool(item.sources) if kind == "u" else value_source(item) is not None

    def is_shifted(self, row: int, column: int) -> bool:
        """Tell whether a cell is on the diagonal, and so holds x + u(x)."""
        return self.rows[row].kind == "input" and row - 1 == column

    def explanation(self, row: int, column: int) -> str:
        """Return a cell's problem, or else how its number comes about."""
        if problem := self.problem(row, column):
            return problem.message
        if self.number(row, column) is None:
            return ""
        kind = self.rows[row].kind
        if kind == "value":
            return self._explain_value(column - 1)
        if kind == "u":
            return self._explain_u(column - 1)
        if kind == "input":
            return self._explain_input(row, column)
        if kind in ("step", "result"):
            return self._explain_equation(self.rows[row].name, column)
        if column:
            return self._explain_contribution(kind, column)
        totals = {
            "squares": _("The sum of the squares in this row."),
            "cross": _("What the correlations add to the sum of squares."),
            "combined": _("The combined standard uncertainty: the square root of the sum above."),
            "dof": _("Effective degrees of freedom"),
        }
        return totals[kind]

    def _explain_value(self, index: int) -> str:
        item = self.items[index]
        lines = [f"{item.name} = {self._value_text(index)} {item.unit}".strip()]
        if item.description:
            lines.append(item.description)
        source = value_source(item)
        if source is not None:
            lines.append(_("From the source {name}.").format(name=item.sources[source].name))
        return "\n".join(lines)

    def _explain_u(self, index: int) -> str:
        item = self.items[index]
        if not item.sources:
            if typed := self._u_text(index):
                return f"u({item.name}) = {typed}"
            return _("Type the standard uncertainty, such as 0.05 or 0.5%. With none, the input is exact.")
        lines = [_("From its sources, in the side panel:")]
        for source, estimate in zip(item.sources, self.quantities[index].sources, strict=True):
            u = show(float(estimate.u), 3) if estimate else "—"
            lines.append(f"{source.name}: {u}")
        return "\n".join(lines)

    def _explain_shift(self, column: int) -> str:
        if not column:
            return _("Nothing is shifted in this column.")
        x = self.items[column - 1].name
        quantity = self.quantities[column - 1]
        figures = f"{show(float(quantity.value), 10)} + {show(float(quantity.u))} = {self.text(column + 1, column)}"
        return _("This column shifts {name}: {figures}").format(name=x, figures=f"{x} + u({x}) = {figures}")

    def _explain_input(self, row: int, column: int) -> str:
        name = self.rows[row].name
        shift = self._explain_shift(column)
        shifted_name = self.items[column - 1].name if column else ""
        if shifted_name in ("", name):
            return shift
        return _("{name} keeps its value.").format(name=name) + "\n" + shift

    def _explain_equation(self, name: str, column: int) -> str:
        propagator = self.examination.propagator
        equations = propagator.model.equations if propagator else ()
        lines = [equation.text for equation in equations if equation.name == name]
        return "\n".join([*lines, self._explain_shift(column)])

    def _explain_contribution(self, kind: Kind, column: int) -> str:
        x = self.items[column - 1].name
        y = self.result
        differences = {"central": f"[{y}({x} + u) − {y}({x} − u)] / 2", "first_order": f"∂{y}/∂{x} × u({x})"}
        difference = differences.get(self.examination.budget.method, f"{y}({x} + u({x})) − {y}")
        slope = show(self.outcome.contributions[x].sensitivity, 5) if self.outcome else "—"
        sensitivity = f"{_('Sensitivity')}: ∂{y}/∂{x} = {slope}"
        explanations = {
            "below": f"{y}({x} − u({x}))",
            "slope": sensitivity,
            "u_y": f"u({y},{x}) = {difference}\n{self._explain_shift(column)}\n{sensitivity}",
            "squares": f"u({y},{x})²",
            "cross": f"u({y},{x}) × Σ r({x},xj) u({y},xj)",
            "share": f"{_('Share')}: u({y},{x})² / u({y})²",
            "dof": _("Degrees of freedom"),
        }
        return explanations[kind]
