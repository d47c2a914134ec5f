"""Find the cell that a user names."""

from ..basics.language import _
from ..basics.problems import BudgetError, listed, unknown_key
from ..spreadsheet.book import Book
from ..spreadsheet.syntax import Address, Area, Formula, Named, parse, quoted, reference


def _area_named(book: Book, text: str) -> Formula:
    area = reference(text)
    if isinstance(area, Named):
        for (_scope, name), meaning in book.names.items():
            if name == text.casefold():
                return parse(f"={meaning}")
    return area


def _on_any_sheet(book: Book, area: Area, text: str) -> Address:
    cells = [Address(name, area.top, area.left) for name in book.sheets]
    computed = [cell for cell in cells if book.formula(cell)]
    if len(computed) > 1 or not cells:
        message = _("Several sheets have a formula in {cell}; name one: {sheets}.")
        raise BudgetError(message.format(cell=text, sheets=listed(f"{quoted(x.sheet)}!{text}" for x in computed)))
    return (computed or cells)[0]


def find_cell(book: Book, text: str) -> Address:
    """Read `Sheet!B12` with or without quotes, a defined name, or `B12` where one sheet alone has a formula there."""
    sheet_name, _bang, rest = text.strip().removeprefix("=").rpartition("!")
    if len(sheet_name) > 1 and sheet_name[0] == sheet_name[-1] == "'":
        sheet_name = sheet_name[1:-1].replace("''", "'")
    area = _area_named(book, rest)
    if not isinstance(area, Area) or not area.is_cell:
        raise BudgetError(_("“{text}” is not one cell; write it as Sheet1!B12.").format(text=text))
    sheet_name = area.sheet or sheet_name
    if not sheet_name:
        return _on_any_sheet(book, area, rest)
    sheet = book.sheet(sheet_name)
    if not sheet:
        raise BudgetError(unknown_key(sheet_name, book.sheets))
    return Address(sheet.name, area.top, area.left)
