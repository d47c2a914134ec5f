"""Write conditions into cells that each say TRUE or FALSE, and are short enough to read."""

from collections.abc import Iterable, Iterator

from .pages import Page, without_stand_ins

_ROOM = 450
"""For the conditions of one cell, in characters."""
_LONG_ADDRESS = 21


def _pack(conditions: Iterable[str]) -> Iterator[list[str]]:
    """Yield the conditions in groups that each fit a cell."""
    group: list[str] = []
    used = 0
    for condition in conditions:
        length = len(without_stand_ins(condition, "?" * _LONG_ADDRESS)) + 1
        if group and used + length > _ROOM:
            yield group
            group = []
            used = 0
        group.append(condition)
        used += length
    if group:
        yield group


def _write_group(page: Page, label: str, conditions: Iterable[str]) -> None:
    """Write one cell of conditions. Only a budget that has a result gets them, so they hold and need no working out."""
    page.derive(label, f"IFERROR(AND({','.join(conditions)}),FALSE)")
    position = page.row, 2
    page.cells[position] = page.cells[position]._replace(value=True)


def write_conditions(page: Page, label: str, conditions: Iterable[str]) -> None:
    """Write conditions in as many rows as they need, each under the same label."""
    for group in _pack(conditions):
        _write_group(page, label, group)


def write_saved_facts(page: Page, label: str, facts: list[str], in_one_cell: int) -> None:
    """Write conditions that describe the file as it is saved.

    Their rows do not depend on their lengths, which follow the entries.
    """
    for start in range(0, len(facts), in_one_cell):
        _write_group(page, label, facts[start : start + in_one_cell])
        page.as_saved.add((page.row, 2))
