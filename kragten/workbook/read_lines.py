"""Read a calibration line from its block, in format 2."""

from ..basics.problems import BudgetError, FieldError, located
from ..budget import (
    Line,
)
from ..sources.calibration.fit import AXES
from . import labels
from .read_blocks import Block


def read_line(block: Block) -> Line:
    sheet = block.sheet
    columns = [sheet.column(block.head, label) for label in ("x", "y", labels.WEIGHT)]
    rows = block.data_rows(columns[:2])
    x, y, weights = ([sheet.raw(row, column) for row in rows] for column in columns)
    # Our own formulas in the column of weights stand for a rule, or for no weights.
    typed = any(
        weight is not None and not sheet.is_formula(row, columns[2]) for row, weight in zip(rows, weights, strict=True)
    )
    origin = bool(sheet.flag(block.row(labels.THROUGH_ORIGIN), block.entry))
    axes = {key: block.word(label) for key, label in AXES.items()}
    try:
        return Line(block.word(labels.NAME), x, y, origin, block.word(labels.WEIGHTS) or weights * typed, **axes)  # type: ignore[arg-type]
    except FieldError as error:
        raise BudgetError(located(str(sheet.address(block.head, block.label)), error)) from None
