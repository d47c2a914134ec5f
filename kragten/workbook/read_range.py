"""Read the working range from its block, in format 2."""

from ..budget import WorkingRange
from ..evaluation.working_range import LABELS
from .read_blocks import blocks_in
from .sheet_reader import SheetReader


def read_range(sheet: SheetReader) -> WorkingRange | None:
    for block in blocks_in(sheet):
        figures = {key: block.figure(label) for key, label in LABELS.items() if key != "input"}
        return WorkingRange(block.word(LABELS["input"]), **figures)
    return None
