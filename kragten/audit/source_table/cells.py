"""A faulty cell, as each check of a table reports it."""

from typing import NamedTuple


class CellFinding(NamedTuple):
    """A cell, counted from 1, and what is wrong with it."""

    row: int
    column: int
    text: str
