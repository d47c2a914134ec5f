"""A reviewer's formulas, pointed at the places that their cells have in the new file."""

import re
from collections.abc import Callable

from openpyxl.formula.tokenizer import TokenizerError

from ...spreadsheet.book import Position
from ...spreadsheet.syntax import Area, Named, quoted, reference, with_references
from ..layout.pages import address

NewPlace = Callable[[Position], Position | None]
_CELL = re.compile(r"(\$?)[A-Za-z]+(\$?)[0-9]+")


class UnfitFormula(Exception):
    """The formula needs what the new file lacks, such as another workbook or a table."""


class Repointer:
    """A rewriter of formulas for the new file."""

    def __init__(self, sheets: dict[str, str], our_sheets: dict[str, NewPlace], missing: set[str]) -> None:
        """Take each sheet's new name, where our cells went, and the names that are gone, all by folded name."""
        self.sheets = sheets
        self.our_sheets = our_sheets
        self.missing = missing
        self.broken_references = 0
        """How many references could not be followed."""

    def formula(self, text: str) -> str:
        """Return a formula as the new file needs it, or raise `UnfitFormula`."""
        # These find their cells by text or by counting, which a new layout would mislead unseen.
        by_hand = re.search(r"\b(INDIRECT|OFFSET)\(", text, re.IGNORECASE)
        if text == "=TABLE()" or (by_hand and any(name in text.casefold() for name in self.our_sheets)):
            raise UnfitFormula
        try:
            return with_references(text, self._reference)
        except (TokenizerError, IndexError):
            raise UnfitFormula from None

    def _reference(self, text: str) -> str:
        target = reference(text)
        if "[" in text or (isinstance(target, Named) and target.name.casefold() in self.missing):
            raise UnfitFormula
        if "!" not in text or text.endswith("#REF!"):
            return text
        if not isinstance(target, Area | Named):
            raise UnfitFormula
        if self._is_unchanged_span(target.sheet.casefold()):
            return text
        return self._on_new_sheet(target, text.rpartition("!")[2])

    def _is_unchanged_span(self, span: str) -> bool:
        """Tell whether this is a span such as `a:b` between two of the reviewer's sheets that keep their names."""
        if ":" not in span:
            return False
        return all(self.sheets.get(end, "").casefold() == end and end not in self.our_sheets for end in span.split(":"))

    def _on_new_sheet(self, target: Area | Named, cells: str) -> str:
        old_sheet = target.sheet.casefold()
        if isinstance(target, Area) and old_sheet in self.our_sheets:
            cells = _moved(target, cells, self.our_sheets[old_sheet])
        if not cells or old_sheet not in self.sheets:
            self.broken_references += 1
            return "#REF!"  # rather than whatever stands there now
        return f"{quoted(self.sheets[old_sheet])}!{cells}"


def _moved(area: Area, spelled: str, new_place: NewPlace) -> str:
    """Return an area's new address with the same $ signs, or "" unless its cells are still together and as many."""
    first = new_place((area.top, area.left))
    last = new_place((area.bottom, area.right))
    if not first or not last:
        return ""
    if last[0] - first[0] != area.bottom - area.top or last[1] - first[1] != area.right - area.left:
        return ""
    corners = iter((first, last))

    def spell_corner(match: re.Match[str]) -> str:
        return match[1] + re.sub("(?<=[A-Z])(?=[0-9])", match[2], address(*next(corners)))

    return _CELL.sub(spell_corner, spelled)
