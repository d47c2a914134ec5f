"""Read a result's proficiency rounds from their block."""

from dataclasses import replace

from ...basics.problems import BudgetError, FieldError, located
from ...budget import Result, Verification
from ...budget.verification import COLUMNS, LABELS
from ...sources.fields import series
from .blocks import FigureBlock


def with_verification(result: Result, block: FigureBlock) -> Result:
    """Return a result with the rounds that its block holds."""
    sheet = block.sheet
    columns = {key: sheet.column(block.head, label) for key, label in COLUMNS.items()}
    rows = block.read_list(list(columns.values()))
    relative = sheet.flag(block.row(LABELS["relative"]), block.entry)
    try:
        lists = {key: series(key, [sheet.raw(row, column) for row in rows]) for key, column in columns.items()}
    except FieldError as error:
        raise BudgetError(located(str(sheet.address(block.head, block.label)), error)) from None
    return replace(result, verification=Verification(**lists, relative=relative is not False))
