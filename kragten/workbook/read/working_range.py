"""Read the working range from its block, in format 2."""

from ...budget import WorkingRange
from ...evaluation.working_range import LABELS, SPACINGS
from ..layout.labels import key_of
from .blocks import blocks_in
from .sheet_reader import SheetReader


def read_range(sheet: SheetReader) -> WorkingRange | None:
    """Return the working range that a sheet states, or None."""
    for block in blocks_in(sheet):
        lower, upper, points = (block.figure(LABELS[key]) for key in ("lower", "upper", "points"))
        spacing = key_of(block.word(LABELS["spacing"]), SPACINGS)
        return WorkingRange(block.word(LABELS["input"]), lower, upper, points, spacing)
    return None
