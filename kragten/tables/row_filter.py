"""Keep the rows of one analyte, in an export that holds many."""

from collections.abc import Collection, Mapping, Sequence

from ..basics.language import _
from ..basics.problems import BudgetError, listed
from ..basics.words import Words
from . import vocabulary
from .body import Body, cells_of
from .cells import quantity_in
from .choices import Choices, by_index
from .grid import Cell, cell_at, cell_text
from .reading import Answer, Question, Reading, RowRole

_MOST_ANSWERS = 60
_NAMING = Words("name, short, code, nombre, codigo, de, del")


def _folded(cell: Cell) -> str:
    return " ".join(cell_text(cell).split()).casefold()


def _spellings_of(wanted: str, cells: Collection[Cell]) -> set[Cell]:
    """Return the cells that hold a chosen text. Letter case counts where it must: Co is not CO."""
    exact = {cell for cell in cells if cell_text(cell) == wanted}
    number = quantity_in(wanted)
    return exact or {cell for cell in cells if _folded(cell) == _folded(wanted) or (cell, "") == number}


def _ask_about_rows(rows: Sequence[int], column: int, message: str, key: str, reading: Reading) -> Sequence[int]:
    """Ask about rows that may or may not be among those to keep. Return them, unless the answer leaves them out."""
    leave_key = f"not-{key}"
    if not rows or leave_key in reading.accepted:
        return ()
    keep = Answer(_("Keep these rows"), Choices(accepted=frozenset([key])))
    leave = Answer(_("Leave these rows out"), Choices(accepted=frozenset([leave_key])))
    reading.ask(Question(key, message, cells_of(rows, column), tuple(rows), (keep, leave), withholds=True))
    return rows


def _keep_by_column(
    data: Mapping[int, Sequence[Cell]], column: int, title: str, wanted: str, reading: Reading
) -> list[int]:
    """Return the rows that hold a text in a column, and those of which that is in question."""
    cells = {row: cell_at(data[row], column) for row in data}
    spellings = _spellings_of(wanted, set(cells.values()))
    if not spellings:
        texts = listed(dict.fromkeys(cell_text(cell) for cell in cells.values() if cell != ""), 30)
        message = _("No row has “{text}” under “{heading}”. That column holds: {texts}.")
        raise BudgetError(message.format(text=wanted, heading=title, texts=texts))

    # Under another table's heading the text may stand in any column. Such a row stays, with its question.
    elsewhere = _withheld_rows(reading) & data.keys()
    staying = {row for row in elsewhere if not spellings.isdisjoint(data[row])}
    others = {row: cell for row, cell in cells.items() if cell not in spellings and row not in elsewhere}
    staying.update(_rows_in_question(others, column, title, wanted, reading))
    return [row for row in cells if cells[row] in spellings or row in staying]


def _withheld_rows(reading: Reading) -> set[int]:
    return {row for question in reading.questions if question.withholds for row in question.rows or ()}


def _rows_in_question(cells: Mapping[int, Cell], column: int, title: str, wanted: str, reading: Reading) -> list[int]:
    """Ask about the cells that are empty, or that hold the wanted text in another letter case."""
    empty = [row for row, cell in cells.items() if cell == ""]
    message = _("“{heading}” is empty in this row, so it may or may not be one of the rows to keep.")
    rows = [*_ask_about_rows(empty, column, message.format(heading=title), f"empty-{column + 1}", reading)]
    near = {cell for cell in set(cells.values()) if _folded(cell) == _folded(wanted)}
    recased = [row for row, cell in cells.items() if cell in near]
    message = _("This row has “{text}” in another letter case. Is it one of the rows to keep?")
    return [*rows, *_ask_about_rows(recased, column, message.format(text=wanted), f"case-{column + 1}", reading)]


def keep_chosen_rows(
    data: Mapping[int, Sequence[Cell]],
    heading: Sequence[str],
    notes: Collection[int],
    choices: Choices,
    reading: Reading,
) -> list[int]:
    """Return the rows that `choices.where` keeps, and enter the others as left out."""
    kept = list(data)
    for column, wanted in by_index(choices.where, heading).items():
        title = heading[column] or f"#{column + 1}"
        candidates = {row: data[row] for row in kept if row not in notes}
        kept = _keep_by_column(candidates, column, title, wanted, reading)
        message = _("Only the rows with “{text}” under “{heading}” were kept: {kept} of {count}.")
        reading.remark(message.format(text=wanted, heading=title, kept=len(kept), count=len(candidates)))
    if choices.where:
        reading.other_rows |= dict.fromkeys(data.keys() - set(kept), RowRole.LEFT_OUT)
    return kept


def ask_about_analytes(body: Body, free_columns: Sequence[int], reading: Reading) -> None:
    """Ask which rows to keep, if a column names several analytes."""
    for column in free_columns:
        if not vocabulary.ANALYTE.matches(_NAMING.removed_from(body.heading[column])) or body.holds_numbers(column):
            continue
        cells = (cell for position, cell in enumerate(body.columns[column]) if position not in body.problems)
        analytes = [cell_text(cell) for cell in dict.fromkeys(cells) if cell != ""]
        if len(analytes) < 2:
            continue
        key = body.key(column)
        answers = [
            Answer(_("Keep only {text}").format(text=analyte), Choices(where={key: analyte}))
            for analyte in analytes[:_MOST_ANSWERS]
        ]
        answers.insert(min(len(answers), 3), Answer(_("The budget serves them all"), Choices(columns={key: ""})))
        message = _("“{heading}” holds {texts}. Which of them is this budget for?")
        message = message.format(heading=body.title(column), texts=listed(analytes, 6))
        reading.ask(Question(f"analyte-{column + 1}", message, ((body.heading_index, column),), None, tuple(answers)))
