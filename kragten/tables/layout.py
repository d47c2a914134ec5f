"""Say what each row under a heading is: data, units, a note, the heading again, or the start of another table."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from ..basics.language import _
from ..basics.problems import BudgetError, listed
from ..basics.unit_labels import is_unit, without_brackets
from ..basics.units import same_unit
from . import vocabulary
from .body import Body, NumberColumn
from .cells import IN_PLACE_OF_A_NUMBER, Content, content_of
from .choices import Choices
from .grid import Cell, cell_at, cell_text, is_blank
from .headings import split_unit
from .reading import Answer, Question, Reading, RowRole
from .row_filter import keep_chosen_rows
from .search import Start

Row = Sequence[Cell]
WantedHeadings = Callable[[Row], set[str]]
"""The texts in a row that name something which the reader wants."""

_WORDS_IN_A_SENTENCE = 4


@dataclass
class _Break:
    """A line of text among the data, and the rows under it that it may give another meaning."""

    row: int
    is_sure: bool
    """Whether it is surely the start of another table, and not a remark in place of one sample's numbers."""
    heading: int | None = None
    """The row of the heading that stands under it, if it is a title."""
    rows_under: list[int] = field(default_factory=list)


def _text_of(row: Row) -> str:
    return " ".join(listed([cell_text(cell) for cell in row if cell != ""], 4).split())[:50]


def _is_word(text: str) -> bool:
    """Tell whether a text is a word, and not a number written oddly, as 5O and (0.3) are."""
    return not text[0].isdigit() and any(map(str.isalpha, text))


def _without_numbers(row: Row) -> str:
    return re.sub(r"\d+", "", _text_of(row))


def _has_label(row: Row) -> bool:
    """Tell whether a row holds a label such as "Method:", as titles and footnotes do."""
    return any(isinstance(cell, str) and cell.endswith(":") for cell in row)


def _unit_stated_in(cell: Cell, column: NumberColumn) -> str:
    """Return the unit in a cell under a heading: "(g)", "counts", or the µg/L of "Conc. [µg/L]"."""
    text = without_brackets(cell_text(cell))
    if content_of(text) not in (Content.UNIT, Content.TEXT):
        return ""
    if is_unit(text) or vocabulary.SIGNAL.matches(text):
        return text
    if text.casefold() == column.wanted_unit.casefold():
        return text
    return split_unit(text).tail


class _RowSorter:
    """Goes down the rows under a heading once, and gives each its place."""

    def __init__(self, start: Start, used: Sequence[NumberColumn], wanted: WantedHeadings, reading: Reading) -> None:
        self.table = start.table
        self.top = start.heading_index
        self.used = used
        self.wanted_headings = wanted
        self.reading = reading
        self.first_heading: Row = self.table.rows[self.top] if self.top >= 0 else []
        self.heading = [cell_text(cell) for cell in self.first_heading]
        self.order: list[int] | None = None
        """Under a later heading: the column of the first heading that each cell belongs to."""
        self.width = len(self.first_heading)
        """That of the heading in force."""
        self.data: dict[int, Row] = {}
        self.first_numbers: Row = []
        self.short: set[int] = set()
        """The rows of data that have fewer cells than their heading."""
        self.units: dict[int, tuple[int, str]] = {}
        self.notes: list[int] = []
        self.problems: dict[int, str] = {}
        self.breaks: list[_Break] = []
        self.open_break: _Break | None = None
        self.other_units: _Break | None = None

    def sort(self) -> None:
        """Place every row under the heading."""
        first_column = self.used[0].index
        for index in range(self.top + 1, len(self.table.rows)):
            row = self.table.rows[index]
            if not self._is_plain_data(row, first_column):
                self._place(index, row)
                continue
            self.data[index] = row

    def _is_plain_data(self, row: Row, column: int) -> bool:
        """The quick test that nearly every row passes."""
        if self.order or self.open_break or self.other_units or not self.first_numbers or len(row) != self.width:
            return False
        cell = row[column]
        if isinstance(cell, str) and not (cell[:1].isdigit() and cell[-1:].isdigit()):
            return False
        first = row[0]
        return not (isinstance(first, str) and first.endswith(":")) and row != self.first_heading

    def _place(self, index: int, row: Row) -> None:
        if is_blank(row):
            return
        aligned = self._aligned(row)
        contents = {content_of(cell_at(aligned, column.index)) for column in self.used}
        if row == self.first_heading:
            self._take_heading(index, row)
        elif _has_label(row) and self.data and not _has_label(next(iter(self.data.values()))):
            self._take_note(index, row)
        elif Content.NUMBER in contents or (contents & {*IN_PLACE_OF_A_NUMBER} and Content.UNIT not in contents):
            self._take_data(index, row)
        else:
            self._place_row_without_numbers(index, row, aligned)

    def _place_row_without_numbers(self, index: int, row: Row, aligned: Row) -> None:
        units = self._units_in(aligned)
        has_numbers = any(content_of(cell) is Content.NUMBER for cell in row)
        if units and not (has_numbers and self.data):
            self._take_units(index, row, units)
        elif self._can_follow(row):
            self._take_heading(index, row)
        elif self.wanted_headings(row) and self.first_numbers and self._is_text_over_numbers(aligned):
            self._take_break(index, row, is_sure=True)
        elif has_numbers or not self.first_numbers:
            self._take_data(index, row)
        else:
            self._place_line_of_text(index, row, aligned)

    def _place_line_of_text(self, index: int, row: Row, aligned: Row) -> None:
        words_over_numbers = self._words_over_numbers(aligned)
        follows_a_gap = is_blank(self.table.rows[index - 1]) and not self._rows_are_spaced()
        starts_as_the_heading = bool(self.heading) and self.heading[0] != "" and cell_text(row[0]) == self.heading[0]
        if words_over_numbers:
            is_sure = len(set(words_over_numbers)) > 1 or follows_a_gap or starts_as_the_heading
            self._take_break(index, row, is_sure)
        elif follows_a_gap:
            self._take_break(index, row, is_sure=False)
        elif len(_text_of(row).split()) >= _WORDS_IN_A_SENTENCE and not self._has_slip(aligned):
            self._take_note(index, row)
        else:
            self.notes.append(index)
            self._take_data(index, row)

    def _has_slip(self, row: Row) -> bool:
        """Tell whether a used column holds a mistyped number, such as 5O. Its row is a sample, however wordy."""
        texts = [cell_text(cell_at(row, column.index)) for column in self.used]
        return any(text[:1].isdigit() and " " not in text for text in texts)

    def _rows_are_spaced(self) -> bool:
        """Tell whether the file has an empty line after every row, so that one means nothing."""
        return all(map(is_blank, self.table.rows[self.top + 1 :: 2][:50]))

    def _words_over_numbers(self, row: Row) -> list[str]:
        """Return the words of a row that stand where the first row of data has numbers. 5O is a slip, and no word."""
        pairs = zip(row, self.first_numbers, strict=False)
        texts = [cell_text(cell) for cell, above in pairs if content_of(above) is Content.NUMBER]
        return [text for text in texts if content_of(text) in (Content.TEXT, Content.UNIT) and _is_word(text)]

    def _is_text_over_numbers(self, row: Row) -> bool:
        return bool(self._words_over_numbers(row))

    def _aligned(self, row: Row) -> Row:
        """Return a row with its cells under the first heading's columns."""
        if not self.order:
            return row
        aligned: list[Cell] = [""] * len(self.heading)
        for column, cell in zip(self.order, row, strict=False):
            aligned[column] = cell
        return [*aligned, *row[len(self.order) :]]

    def _units_in(self, row: Row) -> dict[int, str]:
        """Return the units by column, if this is a row of units."""
        if self.wanted_headings(row) and self.data:
            return {}
        units = {column.index: _unit_stated_in(cell_at(row, column.index), column) for column in self.used}
        labels = [cell_text(cell) for column, cell in enumerate(row) if column not in units]
        is_labelled = bool(labels) and (labels[0].strip("-–—") == "" or vocabulary.UNIT.matches(labels[0]))
        is_labelled = is_labelled and not any(content_of(label) is Content.TEXT for label in labels[1:])
        if not any(units.values()) and not (is_labelled and not self.data):
            return {}
        # In a row of units, a word that we do not know is a unit too, and is refused when it cannot be converted.
        unknown = {column: without_brackets(cell_text(cell_at(row, column))) for column in units if not units[column]}
        units |= {column: text for column, text in unknown.items() if content_of(text) is Content.TEXT}
        return {column: unit for column, unit in units.items() if unit}

    def _can_follow(self, row: Row) -> bool:
        """Tell whether a later heading has all the columns that are used, and no other that would be."""
        if not self.heading:
            return False
        texts = [cell_text(cell) for cell in row]
        needed = [self.heading[column.index] for column in self.used]
        if not all(text and texts.count(text) == self.heading.count(text) for text in needed):
            return False
        return self.wanted_headings(row) == self.wanted_headings(self.first_heading)

    def _take_heading(self, index: int, row: Row) -> None:
        self.open_break = self._new_title_above(index)
        self.width = len(row)
        self.order = None if row == self.first_heading else self._match_columns(row)
        if self.order:
            message = _("Row {row} is another heading. The rows under it were read by their own headings.")
            self.reading.column_orders[index] = self.order
        else:
            message = _("Row {row} repeats the heading, and was left out.")
        self.reading.set_aside(message, index + 1, row, RowRole.HEADING)

    def _new_title_above(self, heading_index: int) -> _Break | None:
        """Return the title of a later heading, such as another analyte's name, unless the first has the same."""
        above = next(reversed(self.data), None)
        if above is None or above not in self.notes or _has_label(self.table.rows[above]):
            return None
        first_titles = map(_without_numbers, self.table.rows[: max(self.top, 0)])
        if _without_numbers(self.table.rows[above]) in first_titles:
            return None
        self.breaks.append(_Break(above, is_sure=False, heading=heading_index))
        return self.breaks[-1]

    def _match_columns(self, row: Row) -> list[int]:
        """Return the column that has the same heading as each cell of a later heading. A new one is added."""
        order: list[int] = []
        for text in map(cell_text, row):
            free = [column for column, known in enumerate(self.heading) if known == text and column not in order]
            if not free:
                self.heading.append(text)
            order.append(free[0] if free else len(self.heading) - 1)
        return order

    def _take_units(self, index: int, row: Row, units: dict[int, str]) -> None:
        if not self.data and not self.units:
            self.units = {column: (index, unit) for column, unit in units.items()}
        elif not all(same_unit(unit, self._first_unit(column)) for column, unit in units.items()):
            self._take_break(index, row, is_sure=True)
            self.other_units = self.open_break
            return
        if self.open_break is self.other_units:
            self.open_break = None
        self.other_units = None
        self.notes.append(index)
        self.reading.set_aside(_("Row {row} (“{text}”) was taken for units."), index + 1, row, RowRole.UNITS)

    def _first_unit(self, index: int) -> str:
        """Return the unit that a column has in the first table."""
        if index in self.units:
            return self.units[index][1]
        column = next(column for column in self.used if column.index == index)
        above = cell_text(cell_at(self.table.rows[self.top - 1], index)) if self.top > 0 else ""
        return column.unit or (without_brackets(above) if is_unit(above) else column.wanted_unit)

    def _take_note(self, index: int, row: Row) -> None:
        self.notes.append(index)
        self.data[index] = self._aligned(row)
        self.problems[index] = _("This is a line of text, and no sample.")

    def _take_break(self, index: int, row: Row, is_sure: bool) -> None:
        if self.open_break and self.open_break.is_sure:
            self._take_data(index, row)
            return
        self.data[index] = self._aligned(row)
        self.open_break = _Break(index, is_sure)
        self.breaks.append(self.open_break)
        if not is_sure:
            self.notes.append(index)

    def _take_data(self, index: int, row: Row) -> None:
        self.data[index] = self._aligned(row)
        if len(row) < self.width:
            self.short.add(index)
        if self.order:
            self.reading.column_orders[index] = self.order
        line_above = self.other_units or self.open_break
        if line_above:
            line_above.rows_under.append(index)
        if not self.first_numbers and any(content_of(cell_at(row, c.index)) is Content.NUMBER for c in self.used):
            self.first_numbers = self.data[index]


def _ask_about_breaks(sorter: _RowSorter, reading: Reading) -> None:
    """Ask once about each line of text that has rows under it, however often the line is repeated."""
    alike: dict[tuple[str, bool], list[_Break]] = {}
    for line in sorter.breaks:
        if line.rows_under:
            alike.setdefault((_text_of(sorter.table.rows[line.row]), line.is_sure), []).append(line)
    for (text, is_sure), lines in alike.items():
        number = lines[0].row + 1
        if is_sure:
            message = _("Row {row} (“{text}”) starts another table, whose columns may mean something else.")
        else:
            message = _("Row {row} (“{text}”) is text where numbers were. Does another table start there?")
        key = f"row-{number}"
        answers = (
            Answer(_("It is the same table"), Choices(accepted=frozenset([key]))),
            Answer(_("Read that table instead"), Choices(heading_row=(lines[0].heading or lines[0].row) + 1)),
        )
        rows = tuple(row for line in lines for row in [line.row, *line.rows_under])
        cells = tuple((line.row, column) for line in lines for column in range(len(sorter.table.rows[line.row])))
        reading.ask(Question(key, message.format(row=number, text=text), cells, rows, answers, withholds=is_sure))


def _ask_about_short_rows(sorter: _RowSorter, body: Body, reading: Reading) -> None:
    """In a text file whose other rows are full, a short row may have lost a cell, and the rest moved left."""
    if not sorter.table.separator or not sorter.heading:
        return
    width = len(sorter.heading)
    last_used = max(column.index for column in sorter.used)
    short = [row for row in body.rows if row in sorter.short and row not in sorter.problems]
    short = [row for row in short if len(sorter.table.rows[row]) > last_used]
    if not short or any(sorter.data[row][-1] == "" for row in body.rows if row not in sorter.short):
        return
    if 2 * len(short) <= len(body.rows) and body.holds_numbers(width - 1):
        message = _("This row has fewer cells than the others, so its numbers may stand in the wrong columns.")
        answer = Answer(_("Only its last cells are missing"), Choices(accepted=frozenset(["short-rows"])))
        reading.ask(Question("short-rows", message, tuple((row, 0) for row in short), tuple(short), (answer,)))


def _squared(rows: list[Row], width: int, separator: str, problems: dict[int, str]) -> list[list[Cell]]:
    """Return the columns, all of one length. Cells past the heading's end are kept in its last column."""
    for position in [position for position, row in enumerate(rows) if len(row) != width]:
        row = rows[position]
        if not is_blank(row[width:]):
            message = _("The row has more cells than the heading; a decimal comma or a name may have been split.")
            problems.setdefault(position, message)
            row = [*row[: width - 1], separator.join(map(cell_text, row[width - 1 :]))]
        rows[position] = [*row[:width], *[""] * (width - len(row))]
    return [[row[column] for row in rows] for column in range(width)]


def lay_out(
    start: Start, used: Sequence[NumberColumn], wanted: WantedHeadings, choices: Choices, reading: Reading
) -> Body:
    """Return the data under a heading. Every other row is entered in `reading`, with its role."""
    table = start.table
    sorter = _RowSorter(start, used, wanted, reading)
    if start.heading_index < 0:
        sorter.width = max(map(len, table.rows[:100]))
    sorter.sort()
    _ask_about_breaks(sorter, reading)
    if not sorter.data:
        raise BudgetError(_("There are no samples under the heading in row {row}.").format(row=start.heading_index + 1))
    width = len(sorter.heading) or len(sorter.first_numbers)
    if not table.separator or not width:
        width = max(width, *map(len, sorter.data.values()))
    heading = [*sorter.heading, *[""] * (width - len(sorter.heading))]
    rows = keep_chosen_rows(sorter.data, heading, sorter.problems.keys(), choices, reading)
    problems = {place: sorter.problems[row] for place, row in enumerate(rows) if row in sorter.problems}
    unmeasured = set(problems)
    columns = _squared([sorter.data[row] for row in rows], width, table.separator, problems)
    titles = [row for row in range(start.heading_index) if not is_blank(table.rows[row])]
    notes = [*titles, *sorter.notes]
    body = Body(table, start.heading_index, heading, rows, columns, sorter.units, notes, problems, unmeasured)
    reading.data_rows = set(rows)
    _ask_about_short_rows(sorter, body, reading)
    return body
