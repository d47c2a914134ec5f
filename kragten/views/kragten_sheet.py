"""The Kragten sheet as it is shown: which rows it has, and each cell's text, number and explanation."""

import math
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import Literal

import numpy as np

from ..basics.arrays import Array
from ..basics.language import _
from ..basics.numerals import Typed, percent, places_for, show, show_beside, typeset
from ..basics.problems import Problem
from ..evaluation.outcomes import Examination
from ..model.arithmetic import Computed
from ..propagation.inputs import value_source
from ..propagation.sheet import Sheet, shifted
from ..sources.widths import width_text
from .text_tables import show_dof, show_value

Kind = Literal[
    "value", "u", "input", "step", "result", "below", "u_y", "squares", "cross", "combined", "share", "slope", "dof"
]


@dataclass(frozen=True)
class Row:
    kind: Kind
    label: str
    name: str = ""


def _decimals(number: float) -> int:
    return -int(Decimal(f"{number:.12g}").normalize().as_tuple().exponent)


def _as_typed(number: float) -> str:
    """Arithmetic shows what it comes to, as in a spreadsheet."""
    if isinstance(number, Computed):
        return show(number, 10)
    return width_text(number).replace("-", "−") if isinstance(number, Typed) else show(number, 15)


def no_uncertainty() -> str:
    """What stands where an input was left with neither a u nor a source."""
    return _("no u")


class Grid:
    """Column 0 is the unshifted one; column i belongs to input i − 1. Text is made only when asked for."""

    def __init__(self, found: Examination, result: str) -> None:
        self.examination, self.result, self.outcome = found, result, found.outcome(result)
        self.items = found.budget.inputs if found.inputs.quantities else ()
        self.quantities = found.inputs.quantities
        self.columns = len(self.items) + 1
        self.problems: dict[tuple[str, str], Problem] = {}
        for problem in reversed(found.problems):
            place = problem.place
            if place.part in ("input", "column"):
                where = "column" if place.part == "column" else "value" if place.field in ("value", "name") else "u"
                self.problems[place.name, where] = problem
        self.rows = self._rows()
        self.names = {self.result or "y", *(row.name for row in self.rows if row.name)}
        """The symbols that headings and labels may hold."""
        self._places: dict[int, int | None] = {}

    def _rows(self) -> list[Row]:
        found, name = self.examination, self.result or "y"
        rows = [
            Row("value", _("Value")),
            Row("u", "u(x)"),
            *(Row("input", item.name, item.name) for item in self.items),
        ]
        others = (found.evaluation.steps | found.evaluation.results) if found.evaluation else {}
        for line in found.propagator.model.names if found.propagator else ():
            if line != self.result:
                rows.append(Row("step", f"{line}   u = {show(others[line].u, 2)}" if others else line, line))
        rows.append(Row("result", name, self.result))
        if found.budget.method == "central":
            rows.append(Row("below", _("{name} at x − u").format(name=name), self.result))
        if found.budget.method == "first_order":
            rows.append(Row("slope", f"∂{name}/∂xi"))
        rows += [Row("u_y", "u(y,xi)"), Row("squares", "u(y,xi)²")]
        if found.budget.correlations or (found.covariance and found.covariance.r):
            share = f", {percent(self.outcome.cross_share, 0)}" if self.outcome else ""
            rows.append(Row("cross", _("Cross terms") + share))
        rows += [Row("share", _("Share")), Row("combined", f"u({name})")]
        if any(math.isfinite(quantity.dof) for quantity in self.quantities):
            rows.append(Row("dof", _("dof")))
        return rows

    def heading(self, column: int) -> str:
        """The symbol, and its unit on a second line."""
        if not column:
            return ""
        item = self.items[column - 1]
        return f"{item.name}\n{item.unit}" if item.unit else item.name

    def has_same_input_row(self, other: "Grid", row: int) -> bool:
        index = row - 2
        if self.rows[row].kind != "input" or self.columns != other.columns or self.items[index] != other.items[index]:
            return False
        own, theirs = self.quantities[index], other.quantities[index]
        return bool(own.value == theirs.value and own.u == theirs.u)

    def has_problem(self, column: int) -> bool:
        return any(name == self.items[column - 1].name for name, _where in self.problems)

    def is_negligible(self, column: int) -> bool:
        """Exact, or with under 1 % of the variance. A column with something to mend never is."""
        name = self.items[column - 1].name
        if self.has_problem(column):
            return False
        return self.outcome.contributions[name].share < 0.01 if self.outcome else not self.quantities[column - 1].u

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
        kind = self.rows[row].kind
        if not column or not self.problems or kind not in ("value", "u", "result"):
            return None
        return self.problems.get((self.items[column - 1].name, "column" if kind == "result" else kind))

    def number(self, row: int, column: int) -> float | None:
        """None for a cell that holds nothing; NaN for one that cannot be computed now."""
        kind, name = self.rows[row].kind, self.rows[row].name
        quantity, outcome = self.quantities[column - 1] if column else None, self.outcome
        if kind in ("value", "u"):
            return float(getattr(quantity, kind)) if quantity else None
        if kind in ("input", "step", "result"):
            return (
                float(self._sheet[name][column])
                if name in self._sheet and (kind == "input" or self.examination.propagator)
                else math.nan
            )
        if kind == "dof" and quantity:
            return float(quantity.dof)
        if kind == "combined" if column else kind in ("u_y", "slope", "below", "share"):
            return None
        if not outcome or not self.examination.propagator:
            return math.nan
        if not quantity:
            squares = math.fsum(part.u_y * part.u_y for part in outcome.contributions.values())
            return {
                "squares": squares,
                "cross": outcome.cross_share * outcome.u * outcome.u,
                "combined": outcome.u,
                "dof": outcome.dof,
            }[kind]
        if kind in ("below", "cross"):
            return float(
                self.examination.propagator.sheet_below[name][column] if kind == "below" else self._cross[column - 1]
            )
        part = outcome.contributions[quantity.name]
        return {"u_y": part.u_y, "squares": part.u_y * part.u_y, "share": part.share, "slope": part.sensitivity}[kind]

    def _input_text(self, index: int, number: float) -> str:
        """With enough decimals for x + u(x) to differ visibly from x, and for a typed x to be whole."""
        if index not in self._places:
            value, u = float(self.quantities[index].value), float(self.quantities[index].u)
            places = None
            if u > 0 and math.isfinite(u + value):
                typed = _decimals(value) if self.items[index].value is not None else 0
                places = max(min(typed, places_for(u, 6)), min(_decimals(u), places_for(u, 3)), 0)
            self._places[index] = places if places is not None and places <= 10 and abs(value) < 1e15 else None
        places = self._places[index]
        if places is None:
            return show_beside(number, float(self.quantities[index].u), 3)
        return typeset(f"{round(number, places) + 0.0:.{places}f}")

    def _entry_text(self, kind: Kind, index: int) -> str:
        item, quantity = self.items[index], self.quantities[index]
        value, u = float(quantity.value), float(quantity.u)
        if kind == "value":
            if isinstance(item.value, float):
                return _as_typed(item.value)
            return item.value or ("" if math.isnan(value) and not item.sources else f"Σ {show_value(value, u)}")
        if item.sources:
            return f"Σ {show(u, 3)}"
        if isinstance(item.u, str):
            return width_text(item.u) + ("" if math.isnan(u) else f" = {show(u, 3)}")
        return "" if item.u is None else _as_typed(item.u)

    def text(self, row: int, column: int) -> str:
        kind, number = self.rows[row].kind, self.number(row, column)
        if number is None:
            return ""
        if kind in ("value", "u"):
            return self._entry_text(kind, column - 1)
        if math.isnan(number):
            return "—"
        if kind == "input":
            return self._input_text(row - 2, number)
        evaluation, name = self.examination.evaluation, self.rows[row].name or self.result
        u = (evaluation.steps.get(name) or evaluation.results[name]).u if evaluation else 0.0
        if kind in ("share", "combined"):
            return percent(number) if kind == "share" else show_beside(number, number, 4)
        if kind in ("slope", "dof"):
            return show(number, 5) if kind == "slope" else show_dof(number)
        if kind in ("squares", "cross"):
            return (
                show_beside(number, u * u, 5)
                if u > 0.03 or not number
                else typeset(f"{number:.3e}".replace("e-0", "e-"))
            )
        return show_beside(number, u, 5)

    def is_shifted(self, row: int, column: int) -> bool:
        return self.rows[row].kind == "input" and row - 1 == column

    def explanation(self, row: int, column: int) -> str:
        if problem := self.problem(row, column):
            return problem.message
        kind, name, y = self.rows[row].kind, self.rows[row].name, self.result
        x = self.items[column - 1].name if column else ""
        if self.number(row, column) is None:
            return ""
        if kind in ("value", "u"):
            return self._entry_explanation(kind, column - 1)
        shift = _("Nothing is shifted in this column.")
        if column:
            quantity = self.quantities[column - 1]
            figures = f"{show(float(quantity.value), 10)} + {show(float(quantity.u))} = {self.text(column + 1, column)}"
            shift = _("This column shifts {name}: {figures}").format(name=x, figures=f"{x} + u({x}) = {figures}")
        if kind == "input":
            return shift if name == x or not x else f"{_('{name} keeps its value.').format(name=name)}\n{shift}"
        if kind in ("step", "result"):
            lines = (
                [e.text for e in self.examination.propagator.model.equations if e.name == name]
                if self.examination.propagator
                else []
            )
            return "\n".join([*lines, shift])
        difference = {
            "central": f"[{y}({x} + u) − {y}({x} − u)] / 2",
            "first_order": f"∂{y}/∂{x} × u({x})",
        }.get(self.examination.budget.method, f"{y}({x} + u({x})) − {y}")
        slope = show(self.outcome.contributions[x].sensitivity, 5) if self.outcome and x else "—"
        sensitivity = f"{_('Sensitivity')}: ∂{y}/∂{x} = {slope}"
        by_column = {
            "below": f"{y}({x} − u({x}))",
            "slope": sensitivity,
            "u_y": f"u({y},{x}) = {difference}\n{shift}\n{sensitivity}",
            "squares": f"u({y},{x})²",
            "cross": f"u({y},{x}) × Σ r({x},xj) u({y},xj)",
            "share": f"{_('Share')}: u({y},{x})² / u({y})²",
            "dof": _("Degrees of freedom"),
        }
        in_total = {
            "squares": _("The sum of the squares in this row."),
            "cross": _("What the correlations add to the sum of squares."),
            "combined": _("The combined standard uncertainty: the square root of the sum above."),
            "dof": _("Effective degrees of freedom"),
        }
        return (by_column if column else in_total)[kind]

    def _entry_explanation(self, kind: Kind, index: int) -> str:
        item = self.items[index]
        if kind == "value":
            source = value_source(item)
            origin = "" if source is None else _("From the source {name}.").format(name=item.sources[source].name)
            return "\n".join(filter(None, (item.description, origin)))
        if item.sources:
            parts = zip(item.sources, self.quantities[index].sources, strict=True)
            lines = [f"{source.name}: {show(float(found.u), 3) if found else '—'}" for source, found in parts]
            return "\n".join([_("From its sources, in the side panel:"), *lines])
        return _("Type the standard uncertainty, such as 0.05 or 0.5%. With none, the input is exact.")
