"""Tables as people save and paste them: the one reader behind batch, import and paste."""

import csv
import datetime
import io
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

from ..basics import limits
from ..basics.disk import decode, read_bytes
from ..basics.language import _
from ..basics.numerals import exact, read_quantity, reads_two_ways
from ..basics.problems import BudgetError
from ..sources.widths import shift_point
from .cell_entries import plain_grouping

if TYPE_CHECKING:
    from .book import Book

Cell: TypeAlias = float | str

_DECIMAL_COMMA = re.compile(r"\s*[-+−]?[0-9.]*,[0-9]+(?:[eE][-+]?[0-9]+)?\s*")


class Percentage(str):
    """A workbook's cell as it shows: 12.5%, where 0.125 is stored. Its point says nothing of the decimal mark."""

    @classmethod
    def of(cls, fraction: float) -> "Percentage":
        return cls(f"{exact(shift_point(fraction, 2))}%")


@dataclass
class Table:
    """Rows as they stand in the file, blank ones too, so that a message can name the row."""

    rows: list[list[Cell]]
    separator: str = ""
    """Empty for a sheet of a workbook."""
    name: str = ""
    marks: set[str] = field(default_factory=set)
    """The decimal marks that `settle_mark` has seen."""
    chosen_mark: str | None = None

    def settle_mark(self, cells: Iterable[Cell]) -> None:
        """Learn the decimal mark from those of these cells that can be read only one way."""
        for cell in cells:
            if isinstance(cell, str) and not isinstance(cell, Percentage):
                words = re.split(r"[;|]|,? +(?!\d{3}(?!\d))|, +", plain_grouping(cell))
                self.marks.update(filter(None, map(_decisive_mark, words if re.match(r"\W{0,2}\d", cell) else ())))

    def mark(self, fallback: str | None = None) -> str | None:
        return self.chosen_mark or (next(iter(self.marks)) if len(self.marks) == 1 else fallback)

    def quantity(self, cell: Cell, fallback: str | None = None) -> tuple[float, str]:
        """A cell's number and unit. 1.234 and 1,234 follow the other cells, then `fallback`, or else are refused."""
        if isinstance(cell, float):
            return cell, ""
        if isinstance(cell, Percentage):
            return float(cell[:-1]), "%"
        mark, cell = self.mark(fallback), plain_grouping(cell)
        if mark is None and reads_two_ways(cell) and (self.separator == ";" or "," in self.marks):
            message = _("{text} can be read two ways; write {decimal} or {whole}.")
            raise BudgetError(
                message.format(
                    text=cell, decimal=re.sub(r"[.,](\d{3})", r",\g<1>0", cell), whole=re.sub("[.,]", "", cell)
                )
            )
        return read_quantity(cell, mark)


def _decisive_mark(text: str) -> str | None:
    match = re.match(r"[-+−±]? ?[0-9](?:[0-9.,]|[ '](?=[0-9]{3}))*", text)
    if not match or not (marks := re.findall("[.,]", match[0])) or reads_two_ways(text):
        return None
    try:
        read_quantity(text.removeprefix("±"), ".")
    except BudgetError:
        return None
    return str(marks[-1]) if marks.count(marks[-1]) == 1 else "," if marks[-1] == "." else "."


def _separator(lines: Sequence[str]) -> str:
    """The first sign that splits most lines alike. A comma comes last, since it may be a decimal mark."""
    lines = [line for line in lines if line.strip() and not line.startswith("#")]
    for sign in "\t;|,":
        try:
            counts = Counter(len(row) for row in csv.reader(lines, delimiter=sign, skipinitialspace=True))
        except csv.Error:
            continue
        split = sum(times for width, times in counts.items() if width > 1)
        one_column = (
            sign == "," and counts[1] and all(_DECIMAL_COMMA.fullmatch(line) for line in lines[-split:] if "," in line)
        )
        if sign != "," and split == 1 and len(lines) > 2 and all("," in line for line in lines):
            continue  # a stray one, in the text of one cell
        if (
            split
            and (sign == "," or 2 * split >= len(lines) or (split > 1 and "," not in lines[-1]) or sign in lines[-1])
            and not one_column
        ):
            return sign
    return "\t"


def _clean(text: str) -> str:
    text = text.strip().strip("\u200b\ufeff")
    return text[2:-1] if text.startswith('="') and text.endswith('"') else text


def parse_text(text: str, separator: str | None = None) -> Table:
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    if "```" in text:
        text = re.sub(r"(?m)^```\w*$", "", text)
    if hint := re.match(r'"?sep=(.)"?\n', text, re.IGNORECASE):
        separator, text = hint[1], "\n" + text[hint.end() :]
    separator = separator or _separator(text[:20_000].split("\n")[:60])
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    plain = not any(sign in text for sign in ("\u200b", "\ufeff", '="'))
    rows: list[list[Cell]] = []
    try:
        for row in reader:
            rows.append(list(map(str.strip if plain else _clean, row)))
    except csv.Error:
        rows.append(['"'])
        raise _open_quote(len(rows)) from None
    # An unclosed quotation mark swallows every line after it.
    if text.count('"') % 2 and rows and any(isinstance(cell, str) and "\n" in cell for cell in rows[-1]):
        raise _open_quote(len(rows))
    return Table(rows, separator)


def _open_quote(row: int) -> BudgetError:
    return BudgetError(_("Row {row} has a quotation mark that is never closed.").format(row=row))


def parse_clipboard(text: str) -> Table:
    """Spreadsheets copy with tabs, so a comma in what is pasted is a decimal mark unless the text is clearly CSV."""
    if not re.search(r"[\t;.]", text) and re.search(r"\d,\d+, +[-+−]?\d|\d, +[-+−]?\d+,\d", text):
        text = re.sub(", +", ";", text)  # 122,1, 123,4
    lines = [line for line in text.splitlines() if line.strip()]
    is_csv = "\t" not in text and any(
        ";" in line or re.search(r"[^\W\d],\S|,[^\W\d]|\.[0-9]+,|,[^\s,]*,|, .*, ", line) for line in lines
    )
    table = parse_text(text.rstrip("\r\n"), None if is_csv else "\t")
    table.settle_mark(cell for row in table.rows[:2000] for cell in row)
    return table


def _from_workbook(value: object) -> Cell:
    if isinstance(value, Percentage):
        return value
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    if isinstance(value, datetime.date | datetime.time):
        return value.isoformat().removesuffix("T00:00:00").replace("T", " ")
    return "" if value is None else _clean(str(value))


def tables_in(book: "Book") -> list[Table]:
    from openpyxl.utils.datetime import from_excel

    from .book import too_many_cells
    from .calculator import Calculator
    from .syntax import Address

    calculator, tables = Calculator(book), []
    for sheet in book.sheets.values():
        rows: list[list[Cell]] = []
        room = 4 * limits.WORKBOOK_CELLS
        for position in sheet.positions():
            value: object = sheet.values.get(position)
            if value is None:
                value = calculator.value(Address(sheet.name, *position))
            if isinstance(value, float) and sheet.formats.get(position) == "date" and 0 <= value < 2e6:
                value = from_excel(value)
            elif isinstance(value, float) and sheet.is_percent(position):
                value = Percentage.of(value)
            rows += [[] for _row in range(position[0] - len(rows))]
            gap = position[1] - 1 - len(rows[-1])
            if (room := room - gap) < 0:
                raise too_many_cells()
            rows[-1] += [*[""] * gap, _from_workbook(value)]
        tables.append(Table(rows, name=sheet.name))
    return tables


def _other_tables(data: bytes) -> list[Table]:
    from python_calamine import CalamineWorkbook

    from . import percentages
    from .book import check_archive, damaged

    if data.startswith(b"PK"):
        check_archive(data)
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        grids = {name: book.get_sheet_by_name(name).to_python(skip_empty_area=False) for name in book.sheet_names}
        for name, row, column in (percentages.in_ods if data.startswith(b"PK") else percentages.in_xls)(data):
            if isinstance(stored := grids[name][row][column], int | float):
                grids[name][row][column] = Percentage.of(float(stored))
    except (KeyboardInterrupt, SystemExit):
        raise
    except BaseException:  # a panic in calamine's Rust is no Exception
        raise damaged() from None
    return [Table([[_from_workbook(cell) for cell in row] for row in grid], name=name) for name, grid in grids.items()]


def read_tables(path: Path) -> list[Table]:
    """Each sheet of a workbook, or the one table of a text file. The content decides, not the extension."""
    data = read_bytes(path, limits.UNPACKED_BYTES)
    if data.startswith(b"PK\x03\x04") and b"opendocument" not in data[:200] and path.suffix.lower() != ".ods":
        from .book import parse_book

        return tables_in(parse_book(data))
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        return _other_tables(data)
    text = decode(data)
    if re.match(r"(?i)\s*<(\?xml|!doctype|html|table)", text):
        raise BudgetError(_("The file is a web page or XML. Open it in a spreadsheet, and save it as .xlsx or CSV."))
    return [parse_text(text)]


def cell_text(cell: Cell) -> str:
    return exact(cell) if isinstance(cell, float) else cell
