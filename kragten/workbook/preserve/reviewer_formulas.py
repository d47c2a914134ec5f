"""A reviewer's formulas, pointed at the places that their cells have in the new file."""

import re
from collections.abc import Callable

from openpyxl.formula.tokenizer import TokenizerError

from ...spreadsheet.book import Position
from ...spreadsheet.syntax import Area, Named, quoted, reference, with_references
from ..layout.pages import address

NewPlace = Callable[[Position], Position | None]
_CELL = re.compile(r"(\$?)[A-Za-z]+(\$?)[0-9]+")


class Unfit(Exception):
    """The formula needs what the new file lacks, such as another workbook or a table."""


class Repointer:
    def __init__(self, sheets: dict[str, str], ours: dict[str, NewPlace], missing: set[str]) -> None:
        """All by folded name: each sheet's new name, where the cells of ours went, and the names that are gone."""
        self.sheets, self.ours, self.missing = sheets, ours, missing
        self.doubts = 0
        """How many references could not be followed."""

    def formula(self, text: str) -> str:
        # These find their cells by text or by counting, which a new layout would mislead unseen.
        by_hand = re.search(r"\b(INDIRECT|OFFSET)\(", text, re.IGNORECASE)
        if text == "=TABLE()" or (by_hand and any(name in text.casefold() for name in self.ours)):
            raise Unfit
        try:
            return with_references(text, self._reference)
        except (TokenizerError, IndexError):
            raise Unfit from None

    def _reference(self, text: str) -> str:
        found = reference(text)
        if "[" in text or (isinstance(found, Named) and found.name.casefold() in self.missing):
            raise Unfit
        if "!" not in text or text.endswith("#REF!"):
            return text
        if not isinstance(found, Area | Named):
            raise Unfit
        old, cells = found.sheet.casefold(), text.rpartition("!")[2]
        if ":" in old and all(self.sheets.get(end, "").casefold() == end not in self.ours for end in old.split(":")):
            return text
        if isinstance(found, Area) and old in self.ours:
            cells = _moved(found, cells, self.ours[old])
        if not cells or old not in self.sheets:
            self.doubts += 1
            return "#REF!"  # rather than whatever stands there now
        return f"{quoted(self.sheets[old])}!{cells}"


def _moved(area: Area, spelled: str, new_place: NewPlace) -> str:
    """Empty unless the cells are still together, and as many."""
    first, last = new_place((area.top, area.left)), new_place((area.bottom, area.right))
    if (
        not first
        or not last
        or (last[0] - first[0], last[1] - first[1]) != (area.bottom - area.top, area.right - area.left)
    ):
        return ""
    corners = iter((first, last))

    def corner(match: re.Match[str]) -> str:
        return match[1] + re.sub("(?<=[A-Z])(?=[0-9])", match[2], address(*next(corners)))

    return _CELL.sub(corner, spelled)
