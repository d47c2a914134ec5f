"""Find the figures that stand under, above or beside a list, where the sheet's formulas do not count them."""

from bisect import bisect_right
from collections.abc import Iterator

from ...basics.language import _
from ...basics.problems import WarningMessage
from ...spreadsheet.book import Position
from .blocks import FigureBlock

_MOST_NAMED = 8


def warn_of_stray_figures(blocks: list[FigureBlock]) -> Iterator[WarningMessage]:
    """Yield a warning of the figures on a sheet that only Kragten counts, and one of those that nothing counts."""
    lists = [block for block in blocks if block.counted]
    if not lists:
        return
    added = {(row, column) for block in lists for row in block.added for column in (block.number, *block.entry_columns)}
    strays = list(_find_strays(lists))
    if read := [position for position in strays if position in added]:
        message = _(
            "{cells}: Kragten counts this as part of the list, but the sheet's formulas do not. "
            "Save the file from Kragten to renew them."
        )
        yield WarningMessage("stray-figure", message.format(cells=_name_cells(lists[0], read)))
    if unread := [position for position in strays if position not in added]:
        message = _("{cells}: a figure outside the lists is not counted. Move it into its list, or delete it.")
        yield WarningMessage("stray-figure", message.format(cells=_name_cells(lists[0], unread)))


def _find_strays(lists: list[FigureBlock]) -> Iterator[Position]:
    """Yield the figures, from the column of the row numbers on, that are in the ranges of no list."""
    sheet = lists[0].sheet
    first_column = min(block.number for block in lists)
    tops = [block.counted[0] for block in lists]
    columns = [{block.number, *block.entry_columns} for block in lists]
    formula_columns = [block.formula_columns() for block in lists]
    for row, column in sheet.sheet.positions():
        if column < first_column:
            continue
        at = bisect_right(tops, row) - 1
        is_level_with_list = at >= 0 and row <= lists[at].counted[-1]
        if is_level_with_list and (column in columns[at] or column in formula_columns[at]):
            continue
        if isinstance(sheet.calculator.value(sheet.address(row, column)), float):
            yield row, column


def _name_cells(block: FigureBlock, positions: list[Position]) -> str:
    names = [str(block.sheet.address(*position)) for position in positions[:_MOST_NAMED]]
    if len(positions) > _MOST_NAMED:
        names.append("…")
    return ", ".join(names)
