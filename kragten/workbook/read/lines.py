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


def _find_typed_weights(block: FigureBlock) -> int:
    """Return the column of the weights if someone typed one. Our formulas there stand for a rule, or for no weights."""
    sheet = block.sheet
    column = sheet.column(block.head, labels.WEIGHT)
    rows = [row for row in sheet.between(block.head, block.rows.stop) if sheet.raw(row, block.number) is not None]
    if any(sheet.raw(row, column) is not None and not sheet.is_formula(row, column) for row in rows):
        return column
    return 0


def _excluded_places(block: FigureBlock, rows: list[int]) -> list[Any]:
    """Return the places of the standards that are marked as excluded, and any that are listed beside the data."""
    column = block.sheet.column(block.head, labels.EXCLUDED)
    marked = [place for place, row in enumerate(rows, 1) if block.sheet.flag(row, column)]
    return [*marked, *read_places(block.word(EXCLUSION["excluded"]))]


def read_line(block: FigureBlock, unfinished: bool) -> Line:
    """Return the calibration line that a block describes. An empty row is no standard, unless it is `unfinished`."""
    sheet = block.sheet
    headings = {"x": "x", "y": "y"} | KNOWN
    columns = {key: sheet.column(block.head, label) for key, label in headings.items()}
    columns["weights"] = _find_typed_weights(block)
    rows = block.read_list(list(columns.values()))
    if not unfinished:
        rows = [row for row in rows if any(sheet.raw(row, column) is not None for column in block.entry_columns)]
    fields: dict[str, Any] = {key: [sheet.raw(row, column) for row in rows] for key, column in columns.items()}
    fields["weights"] = block.word(labels.WEIGHTS) or fields["weights"]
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
