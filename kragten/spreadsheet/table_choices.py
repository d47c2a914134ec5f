"""How a table is read: what its owner may choose, and the reading that was made. Batch and import share both."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

from ..basics.language import _
from ..basics.problems import BudgetError, Notice, listed, unknown_key
from .tables import Cell, Table, cell_text

if TYPE_CHECKING:
    from .syntax import Area

_MOST_LISTED = 12


@dataclass(frozen=True)
class Choices:
    """What is left empty is worked out from the table. Columns are named by heading, or by place as `#3`."""

    sheet: str | None = None
    heading_row: int | None = None
    decimal: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    """What each stands for; nothing, to leave it unused."""
    units: Mapping[str, str] = field(default_factory=dict)
    range: str | None = None
    """The cells to read, as A3:G12 or Sheet1!A3:G12."""
    k: float | None = None
    """The coverage factor of a column that says only "Uncertainty": 1 if it is a standard one."""

    def _area(self) -> "Area | None":
        if not self.range:
            return None
        from .syntax import Area, reference  # it loads openpyxl

        area = reference(self.range.rpartition("!")[2].strip().upper())
        if not isinstance(area, Area) or area.is_cell:
            raise BudgetError(_("“{text}” is not a range of cells; write it as A3:G12.").format(text=self.range))
        return area

    def checked_k(self) -> float | None:
        if self.k is not None and not 1 <= self.k < 100:
            raise BudgetError(_("A coverage factor is 1 or more, and less than 100."))
        return self.k

    def tables(self, tables: Sequence[Table]) -> list[Table]:
        """Those that may be read, as copies that have the chosen decimal mark."""
        if self.decimal not in (None, ".", ","):
            raise BudgetError(_("The decimal mark is a point or a comma."))
        self.checked_k()
        if sheet := (self.range or "").rpartition("!")[0].strip("'").replace("''", "'") or self.sheet:
            named = [table for table in tables if table.name.casefold() == sheet.casefold()]
            if not named:
                names = [table.name for table in tables if table.name]
                raise BudgetError(unknown_key(sheet, names) if names else _("A text file has no sheets."))
            tables = named
        if area := self._area():
            tables = [replace(table, rows=_within(table.rows, area)) for table in tables]
        return [replace(table, marks=set(table.marks), chosen_mark=self.decimal) for table in tables]

    def heading_rows(self, rows: int, most: int) -> Sequence[int]:
        """The indices at which a heading is looked for."""
        if self.heading_row is None:
            first = area.top - 1 if (area := self._area()) else 0
            return range(first, min(rows, first + most))
        return range(self.heading_row - 1, self.heading_row) if 1 <= self.heading_row <= rows else range(0)

    def check_columns(self, heading: Sequence[Cell]) -> None:
        for key in (*self.columns, *self.units):
            if not indices_of(key, heading):
                raise BudgetError(unknown_key(key, filter(None, map(cell_text, heading))))


def _within(rows: Sequence[Sequence[Cell]], area: "Area") -> list[list[Cell]]:
    """The other cells are blanked, so that these keep their row and column."""
    return [
        [cell if column >= area.left else "" for column, cell in enumerate(row[: area.right], 1)]
        if number >= area.top
        else []
        for number, row in enumerate(rows[: area.bottom], 1)
    ]


def indices_of(key: str, heading: Sequence[Cell]) -> list[int]:
    texts, wanted = [" ".join(cell_text(cell).split()) for cell in heading], " ".join(key.split())
    same = [index for index, text in enumerate(texts) if wanted in (text, f"#{index + 1}")]
    return same or [index for index, text in enumerate(texts) if text.casefold() == wanted.casefold()]


def by_index(chosen: Mapping[str, str], heading: Sequence[Cell]) -> dict[int, str]:
    return {index: value.strip() for key, value in chosen.items() for index in indices_of(key, heading)}


@dataclass(frozen=True)
class ColumnRead:
    heading: str
    meaning: str = ""
    """As `Choices.columns` would say it."""
    unit: str = ""


@dataclass
class Reading:
    """Filled in as the reading goes, so that after a refusal it still shows what there is to choose from."""

    sheets: list[str] = field(default_factory=list)
    sheet: str = ""
    heading_row: int = 0
    decimal: str | None = None
    columns: list[ColumnRead] = field(default_factory=list)
    meanings: dict[str, str] = field(default_factory=dict)
    """What a column can stand for, and the words for it."""
    repeatable: set[str] = field(default_factory=set)
    """The meanings that several columns can share."""
    remarks: list[str] = field(default_factory=list)
    """What was converted or left out."""
    ranges: list[str] = field(default_factory=list)
    """Every table with a row for each source that the file holds, as `Choices.range` would say it."""
    range: str = ""
    plain: str = ""
    """The heading of a column that does not say whether its uncertainties are standard or expanded."""
    _aside: int = 0
    _doubt: str = ""

    def start(self, tables: Sequence[Table], table: Table, top: int) -> None:
        self.sheets, self.sheet, self.heading_row = [own.name for own in tables], table.name, top + 1

    def remark(self, text: str) -> None:
        if text not in self.remarks:
            self.remarks.append(text)

    def doubt(self, heading: str, k: float | None) -> None:
        """Note a plain "Uncertainty", and what it was taken for."""
        self.plain = heading
        if k is None:
            message = _(
                "“{heading}” does not say whether it is a standard or an expanded uncertainty. It was taken for a"
                " standard one; if it is expanded, give its k."
            )
            self._doubt = message.format(heading=heading)
            self.remark(self._doubt)

    def notices(self) -> list[Notice]:
        return [Notice("plain-uncertainty" if text == self._doubt else "table", text) for text in self.remarks]

    def set_aside(self, message: str, number: int, row: Sequence[Cell]) -> None:
        """List a row that is not data. `message` has a place for its {row} and its {text}."""
        if texts := [text for cell in row if (text := cell_text(cell))]:
            self._aside += 1
            shown = message.format(row=number, text=" ".join(listed(texts, 4).split())[:50])
            self.remark(shown if self._aside <= _MOST_LISTED else _("More rows like these were left out."))

    def set_titles_aside(self, rows: Sequence[Sequence[Cell]]) -> None:
        for number, row in enumerate(rows, 1):
            self.set_aside(_("Row {row} (“{text}”) is above the heading, and was taken for a title."), number, row)

    def whereabouts(self) -> list[str]:
        notes = [_("Sheet used: {name}.").format(name=self.sheet)] if len(self.sheets) > 1 else []
        notes.append(_("Heading: row {row}.").format(row=self.heading_row))
        if self.decimal:
            notes.append(_("Decimal mark: comma.") if self.decimal == "," else _("Decimal mark: point."))
        return notes

    def describe(self) -> str:
        used = (f"{own.heading} → {self.meanings[own.meaning]}" for own in self.columns if own.meaning)
        notes = [*self.whereabouts(), _("Columns used: {names}.").format(names=listed(used, 50))]
        if others := [own.heading for own in self.columns if own.heading and not own.meaning]:
            notes.append(_("Not used: {names}.").format(names=listed(others, 50)))
        return " ".join(notes)
