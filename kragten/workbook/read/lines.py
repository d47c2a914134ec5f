"""Read a calibration line from its block, in format 2."""

from typing import Any

from ...basics.problems import BudgetError, FieldError, located
from ...budget import Line
from ...sources.calibration.detection import USUAL_ALPHA
from ...sources.calibration.line import AXES, KNOWN
from ...sources.fields import Field
from ..layout import labels
from .blocks import Block, field_value

_ALPHA = Field("alpha", labels.ALPHA, default=USUAL_ALPHA)


def read_line(block: Block) -> Line:
    sheet = block.sheet
    headings = {"x": "x", "y": "y", "weights": labels.WEIGHT} | KNOWN
    columns = {key: sheet.column(block.head, label) for key, label in headings.items()}
    rows = block.data_rows([columns["x"], columns["y"]])
    own: dict[str, Any] = {key: [sheet.raw(row, column) for row in rows] for key, column in columns.items()}
    # Our own formulas in the column of weights stand for a rule, or for no weights.
    typed = any(
        weight is not None and not sheet.is_formula(row, columns["weights"])
        for row, weight in zip(rows, own["weights"], strict=True)
    )
    own["weights"] = block.word(labels.WEIGHTS) or own["weights"] * typed
    own |= {key: block.figure(label) for key, label in KNOWN.items() if not columns[key]}
    own |= {key: block.word(label) for key, label in AXES.items()}
    own["through_origin"] = bool(sheet.flag(block.row(labels.THROUGH_ORIGIN), block.entry))
    own["alpha"] = field_value(sheet, block.row(labels.ALPHA), block.entry, block.remark, _ALPHA)
    try:
        return Line(block.word(labels.NAME), degree=block.figure(labels.DEGREE), **own)
    except FieldError as error:
        raise BudgetError(located(str(sheet.address(block.head, block.label)), error)) from None
