"""What the owner of a table may choose about how it is read. These are also the answers to open questions."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

from ..basics.language import _
from ..basics.problems import BudgetError, unknown_key
from .grid import Cell, Table, cell_text

if TYPE_CHECKING:
    from ..spreadsheet.syntax import Area

NO_HEADING = 0
"""The `heading_row` of a table that starts with its data."""
UNUSED = ("", "-")
"""The meanings that leave a column unused."""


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
    where: Mapping[str, str] = field(default_factory=dict)
    """Only the rows that hold these texts in these columns are kept."""
    accepted: frozenset[str] = frozenset()
    """The keys of the questions whose answer is that the table was read rightly."""

    def with_answer(self, answer: "Choices") -> "Choices":
        """Return these choices with those of an answer added."""
        return replace(
            self,
            sheet=answer.sheet or self.sheet,
            heading_row=self.heading_row if answer.heading_row is None else answer.heading_row,
            k=answer.k or self.k,
            columns={**self.columns, **answer.columns},
            units={**self.units, **answer.units},
            where={**self.where, **answer.where},
            accepted=self.accepted | answer.accepted,
        )

    def as_flags(self) -> str:
        """Return the flags that make these choices on the command line."""
        flags = []
        if self.sheet:
            flags.append(f'--sheet "{self.sheet}"')
        if self.heading_row is not None:
            flags.append(f"--heading-row {self.heading_row}")
        if self.k:
            flags.append(f"--k {self.k:g}")
        for flag, pairs in (("--column", self.columns), ("--unit", self.units), ("--where", self.where)):
            flags += [f'{flag} "{heading}={value}"' for heading, value in pairs.items()]
        flags += [f"--accept {key}" for key in sorted(self.accepted)]
        return " ".join(flags)

    def area(self) -> "Area | None":
        """Return the chosen range of cells, if there is one."""
        if not self.range:
            return None
        from ..spreadsheet.syntax import Area, reference  # it loads openpyxl

        area = reference(self.range.rpartition("!")[2].strip().upper())
        if not isinstance(area, Area) or area.is_cell:
            raise BudgetError(_("“{text}” is not a range of cells; write it as A3:G12.").format(text=self.range))
        return area

    def checked_k(self) -> float | None:
        """Return `k`, or refuse one that is no coverage factor."""
        if self.k is not None and not 1 <= self.k < 100:
            raise BudgetError(_("A coverage factor is 1 or more, and less than 100."))
        return self.k

    def tables(self, tables: Sequence[Table]) -> list[Table]:
        """Return the tables that may be read, as copies that have the chosen range and decimal mark."""
        if self.decimal not in (None, ".", ","):
            raise BudgetError(_("The decimal mark is a point or a comma."))
        self.checked_k()
        sheet_of_range = (self.range or "").rpartition("!")[0].strip("'").replace("''", "'")
        sheet = sheet_of_range or self.sheet
        if sheet:
            tables = _tables_named(sheet, tables)
        area = self.area()
        if area:
            tables = [replace(table, rows=_blanked_outside(table.rows, area)) for table in tables]
        return [replace(table, marks=set(table.marks), chosen_mark=self.decimal) for table in tables]

    def heading_rows(self, row_count: int, most: int) -> Sequence[int]:
        """Return the indices at which a heading is looked for."""
        if self.heading_row is None:
            area = self.area()
            first = area.top - 1 if area else 0
            return range(first, min(row_count, first + most))
        if 1 <= self.heading_row <= row_count:
            return [self.heading_row - 1]
        return []

    def check_columns(self, heading: Sequence[Cell]) -> None:
        """Refuse a choice for a column that the table does not have."""
        for key in (*self.columns, *self.units, *self.where):
            if not indices_of(key, heading):
                raise BudgetError(unknown_key(key, filter(None, map(cell_text, heading))))


def _tables_named(sheet: str, tables: Sequence[Table]) -> list[Table]:
    named = [table for table in tables if table.name.casefold() == sheet.casefold()]
    if named:
        return named
    names = [table.name for table in tables if table.name]
    raise BudgetError(unknown_key(sheet, names) if names else _("A text file has no sheets."))


def _blanked_outside(rows: Sequence[Sequence[Cell]], area: "Area") -> list[list[Cell]]:
    """The other cells are blanked and not removed, so that these keep their row and column."""
    above: list[list[Cell]] = [[] for _row in rows[: area.top - 1]]
    margin: list[Cell] = [""] * (area.left - 1)
    inside = [[*margin, *row[area.left - 1 : area.right]] for row in rows[area.top - 1 : area.bottom]]
    return above + inside


def indices_of(key: str, heading: Sequence[Cell]) -> list[int]:
    """Return the columns that a heading, or a place such as `#3`, names. Letter case counts only if it must."""
    texts = [" ".join(cell_text(cell).split()) for cell in heading]
    wanted = " ".join(key.split())
    exact = [index for index, text in enumerate(texts) if wanted in (text, f"#{index + 1}")]
    return exact or [index for index, text in enumerate(texts) if text.casefold() == wanted.casefold()]


def by_index(chosen: Mapping[str, str], heading: Sequence[Cell]) -> dict[int, str]:
    """Return choices that are made by heading or by place, under the indices of their columns."""
    return {index: value.strip() for key, value in chosen.items() for index in indices_of(key, heading)}


def column_key(heading: Sequence[Cell], index: int) -> str:
    """Return how a choice names a column: by its heading if no other column has it, and otherwise by its place."""
    text = " ".join(cell_text(heading[index]).split()) if index < len(heading) else ""
    if text and '"' not in text and indices_of(text, heading) == [index]:
        return text
    return f"#{index + 1}"
