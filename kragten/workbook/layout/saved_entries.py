"""Tell in the sheet itself whether the yellow cells still hold what was saved."""

import math
from collections.abc import Iterator

from ...basics.float_noise import without_noise
from ...basics.language import _
from ...spreadsheet.book import Position
from . import labels
from .conditions import write_saved_facts
from .guards import WHOLE_FILE, spell_gated
from .pages import Content, Formula, Layout, Page, address, literal
from .rectangles import Rectangle, gather_rectangles

_AS_SAVED = "entries as saved"
_LONGEST_COMPARED = 220
_IN_ONE_CELL = 4


def spell_saved_state(layout: Layout) -> str:
    """Return the formula of a sentence that says whether the workbook is as it was saved."""
    same = literal(_("The yellow cells hold what was saved."))
    changed = literal(_("CHANGED: the yellow cells no longer hold what was saved."))
    return f"IF({layout.ref(_AS_SAVED)},{spell_gated(layout, WHOLE_FILE, same)},{changed})"


def spell_still_holds(entry: str, content: Content) -> str:
    """Return the condition that a cell holds what was written in it."""
    if content is None or content == "":
        return f'{entry}=""'
    if isinstance(content, Formula):
        return f"{entry}=({content})"
    if isinstance(content, bool):
        return f"{entry}={str(content).upper()}"
    if isinstance(content, str):
        return _spell_same_text(entry, content)
    # A spreadsheet keeps 15 digits of a number in a formula.
    number = f"{content:.15G}"
    if content and content == without_noise(content):
        return f"{entry}={number}"
    return f"ABS({entry}-({number}))<=ABS({number})*1E-13"


def _spell_same_text(entry: str, text: str) -> str:
    """Compare a text. One that a formula cannot quote is known by its length, if all programs count it alike."""
    if len(literal(text).encode("utf-16-le", "surrogatepass")) <= 2 * _LONGEST_COMPARED and text.isprintable():
        return f"EXACT({entry},{literal(text)})"
    if text.replace("\n", "").isprintable() and max(text) <= "\uffff":
        return f"LEN({entry})={len(text)}"
    return f"ISTEXT({entry})"


def _spell_same_data(page: Page, column: Rectangle) -> Iterator[str]:
    """Compare a column of raw data by its count and by a sum in which the order matters.

    NPV is such a sum, and passes over an empty row that was put in.
    """
    cells = page.mark((page.role, str(column)), str(column))
    contents = [page.cells[row, column.left].content for row in range(column.top, column.bottom + 1)]
    numbers = [content for content in contents if isinstance(content, int | float)]
    count = max(len(numbers), 1)
    weighted = math.fsum(number / (1 + 1 / count) ** place for place, number in enumerate(numbers, 1))
    margin = math.fsum(map(abs, numbers)) * 1e-15 * (count + 100)
    yield f"COUNTA({cells})={sum(content not in (None, '') for content in contents)}"
    yield f"ABS(NPV(1/{count},{cells},0)-({weighted:.15G}))<={margin:.1E}"


def _spell_same_words(page: Page, column: Rectangle) -> str:
    """Compare a column of choices by the numbers of the rows that hold each word, so that any length is one fact."""
    beside = column._replace(left=page.split, right=page.split)
    cells = page.mark((page.role, str(column)), str(column))
    row_numbers = page.mark((page.role, str(beside)), str(beside))
    squares: dict[str, int] = {}
    for number, row in enumerate(range(column.top, column.bottom + 1), 1):
        if word := page.cells[row, column.left].content:
            squares[str(word)] = squares.get(str(word), 0) + number**2
    sums = (f"SUMPRODUCT(({cells}={literal(word)})*{row_numbers}^2)={total}" for word, total in squares.items())
    return ",".join(sums) or "TRUE"


def _list_facts(page: Page) -> tuple[list[str], list[str]]:
    """Return the conditions on a sheet's numbers and choices, and those on its texts."""
    numbers: list[str] = []
    texts: list[str] = []
    data: dict[int, list[Position]] = {}
    for position, cell in page.cells.items():
        if cell.style in ("typed", "chosen") and 0 < page.split <= position[1]:
            data.setdefault(position[1], []).append(position)
        elif cell.style in ("typed", "chosen", "text") and position[0] not in page.approval_rows:
            entry = page.mark((page.role, *position), address(*position))
            facts = texts if cell.style == "text" else numbers
            facts.append(spell_still_holds(entry, cell.content))
    for positions in data.values():
        for column in gather_rectangles(positions):
            if page.cells[column.top, column.left].style == "chosen":
                numbers.append(_spell_same_words(page, column))
            else:
                numbers += _spell_same_data(page, column)
    return numbers, texts


def write_saved_entries(working: Page) -> None:
    """Write the comparison of every yellow cell with what it holds now."""
    layout = working.layout
    working.section(_("Changes since the file was saved"))
    working.headings(_("Yellow cells of the sheet"), _("As saved"), gap=0)
    top = working.row + 1
    for page in (layout.pages[role] for role in labels.ROLES if role in layout.pages):
        numbers, texts = _list_facts(page)
        write_saved_facts(working, page.name, numbers, _IN_ONE_CELL)
        write_saved_facts(working, page.name, texts, 1)
    working.derive(_("Together"), f"AND({working.span(top, 2, working.row, 2)})", "strong", key=_AS_SAVED)
