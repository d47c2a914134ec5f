"""Read a calibration line from its block, from format 2 on."""

from typing import Any

from ...basics.problems import BudgetError, FieldError, located
from ...budget import Line
from ...sources.calibration.detection import USUAL_ALPHA
from ...sources.calibration.line import AXES, EXCLUSION, KNOWN, read_places
from ...sources.fields import Field
from ..layout import labels
from .blocks import FigureBlock, field_value

_ALPHA = Field("alpha", labels.ALPHA, default=USUAL_ALPHA)


def _typed_weights(block: FigureBlock, rows: list[int], column: int) -> list[Any]:
    """Return the weights that someone typed. Our formulas in that column stand for a rule, or for no weights."""
    sheet = block.sheet
    if any(sheet.raw(row, column) is not None and not sheet.is_formula(row, column) for row in rows):
        return [sheet.raw(row, column) for row in rows]
    return []


def _excluded_places(block: FigureBlock, rows: list[int]) -> list[Any]:
    """Return the places of the standards that are marked as excluded, and any that are listed beside the data."""
    column = block.sheet.column(block.head, labels.EXCLUDED)
    marked = [place for place, row in enumerate(rows, 1) if block.sheet.flag(row, column)]
    return [*marked, *read_places(block.word(EXCLUSION["excluded"]))]


def read_line(block: FigureBlock) -> Line:
    """Return the calibration line that a block describes."""
    sheet = block.sheet
    headings = {"x": "x", "y": "y"} | KNOWN
    columns = {key: sheet.column(block.head, label) for key, label in headings.items()}
    rows = block.data_rows([columns["x"], columns["y"]])
    fields: dict[str, Any] = {key: [sheet.raw(row, column) for row in rows] for key, column in columns.items()}
    weights = _typed_weights(block, rows, sheet.column(block.head, labels.WEIGHT))
    fields["weights"] = block.word(labels.WEIGHTS) or weights
    fields |= {key: block.figure(label) for key, label in KNOWN.items() if not columns[key]}
    fields |= {key: block.word(label) for key, label in AXES.items()}
    fields["excluded"] = _excluded_places(block, rows)
    fields["reason"] = block.word(EXCLUSION["reason"])
    fields["through_origin"] = bool(sheet.flag(block.row(labels.THROUGH_ORIGIN), block.entry))
    fields["alpha"] = field_value(sheet, block.row(labels.ALPHA), block.entry, block.remark, _ALPHA)
    try:
        return Line(block.word(labels.NAME), degree=block.figure(labels.DEGREE), **fields)
    except FieldError as error:
        raise BudgetError(located(str(sheet.address(block.head, block.label)), error)) from None
