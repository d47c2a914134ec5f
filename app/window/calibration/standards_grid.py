"""The grid in which a line's standards are typed or pasted."""

from collections.abc import Sequence
from itertools import zip_longest
from typing import Any

from kragten.basics.language import _
from kragten.budget import Budget, Line
from kragten.sources.calibration.line import KNOWN
from kragten.sources.fields import Cell, as_series
from kragten.tables.pasted_blocks import Block
from kragten.tables.pasted_units import Target
from kragten.views.range_table import titled

from ..widgets.data_grid import DataGrid, Rows, transposed
from .shown_line import ShownLine

TO_BE_TYPED = "?"
"""Stands for a known u that has been asked for and not typed yet."""
_NAME_FIELDS = {"x_unit": "x_name", "y_unit": "y_name"}
_DIGITS_OF_A_COLUMN = 8
_DIGITS_OF_THE_ROW_NUMBER = 4


def _columns(line: Line) -> list[str]:
    """Return the fields that the grid holds."""
    keys = [key for key in ("x", "u_x", "y", "u_y") if key not in KNOWN or line.known(key)]
    if line.weights and not isinstance(line.weights, str):
        keys.append("weights")
    return keys


def _are_new_responses(old: Sequence[Cell], new: Sequence[Cell]) -> bool:
    """Tell whether one edit replaces several responses, as a pasted calibration does."""
    return sum(before != after for before, after in zip_longest(old, new[: len(old)])) > 1


def _axis_title(axis: str, name: str) -> str:
    """Return the name of an axis, if it has one that fits over a column."""
    return name if 0 < len(name) <= _DIGITS_OF_A_COLUMN else axis


def _is_blank(cells: Sequence[Cell]) -> bool:
    return all(cell == "" for cell in cells)


class StandardsGrid(DataGrid):
    """A row for each standard: x, y, and their weight or known u if the line has them."""

    def __init__(self, shown: ShownLine) -> None:
        super().__init__(shown.document, ["x", "y", _("Weight")], self._rows, self._change_rows, replicates=True)
        self.shown = shown
        self.targets = self._targets
        self.keep_headings = self._keep_headings
        self.setAccessibleName(_("Standards"))

    def _rows(self) -> Rows:
        line = self.shown.line
        return transposed([as_series(getattr(line, key)) for key in _columns(line)])

    def _unit_of_x(self) -> str:
        """Return the line's own unit, or else that of an input which is read off it."""
        line = self.shown.line
        units = (
            item.unit
            for item in self.document.budget.inputs
            for source in item.sources
            if item.unit and source.fields.get("line") == line.name and "at" not in source.fields
        )
        return line.x_unit or next(units, "")

    def _targets(self) -> list[Target]:
        line = self.shown.line
        x_unit = self._unit_of_x()
        targets = {
            "x": Target(x_unit, "x_unit"),
            "u_x": Target(x_unit, "x_unit", is_spread=True),
            "y": Target(line.y_unit, "y_unit"),
            "u_y": Target(line.y_unit, "y_unit", is_spread=True),
        }
        return [*(targets[key] for key in _columns(line) if key in targets), Target(quantity="")]

    def _keep_headings(self, budget: Budget, block: Block) -> Budget:
        names = {_NAME_FIELDS[quantity]: name for quantity, name in block.names.items() if name not in ("x", "y")}
        labels = block.new_units | names
        return self.shown.change(budget, **labels) if labels else budget

    def _change_rows(self, budget: Budget, rows: Rows) -> Budget:
        if not budget.lines and all(map(_is_blank, rows)):
            return budget
        line = self.shown.line
        keys = _columns(line)
        columns: dict[str, Any] = dict.fromkeys(keys, ())
        # A third column that is pasted under the heading of a weight is one.
        columns |= dict(zip([*keys, "weights"], transposed(rows), strict=False))
        for key in KNOWN.keys() & columns:
            if _is_blank(columns[key]):
                columns[key] = TO_BE_TYPED
        if "weights" not in keys and _is_blank(columns.get("weights", ())):
            columns.pop("weights", None)
        if line.excluded and _are_new_responses(line.y, columns["y"]):
            columns |= {"excluded": (), "reason": ""}
            self.document.say(_("These are new standards, so none of them is excluded."))
        return self.shown.change(budget, **columns)

    def refresh(self) -> None:
        line = self.shown.line
        keys = _columns(line)
        headings = {"weights": _("Weight")} | KNOWN
        headings["x"] = titled(_axis_title("x", line.x_name), self._unit_of_x())
        headings["y"] = titled(_axis_title("y", line.y_name), line.y_unit)
        has_spare_column = len(keys) == 2  # hidden, for the weights that a pasted block may bring
        self.headings = [headings[key] for key in keys]
        if has_spare_column:
            self.headings.append(_("Weight"))
        self.replicates = not KNOWN.keys() & keys
        tip = _("Type here, or paste a block from a spreadsheet.")
        if not self.replicates:
            tip += " " + _("A single u stands for all rows.")
        self.setToolTip(tip)
        super().refresh()
        self.setColumnHidden(2, has_spare_column)
        digits = _DIGITS_OF_A_COLUMN * len(keys) + _DIGITS_OF_THE_ROW_NUMBER
        self.setMinimumWidth(digits * self.fontMetrics().horizontalAdvance("0"))
        if not self.currentIndex().isValid():
            self.go(0, 0)
