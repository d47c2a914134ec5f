"""Find the tables that have a row for each source."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import chain

from ...basics import limits
from ...basics.language import _
from ...basics.problems import listed, located
from ...basics.progress import allow_stop
from ...basics.words import Words
from ...spreadsheet.syntax import Address
from ...tables.choices import Choices, by_index
from ...tables.grid import Table, cell_text, is_blank
from ...tables.reading import Reading
from ...tables.row_filter import keep_chosen_rows
from ...tables.vocabulary import TOTAL
from ..total.search import count_plain_addends
from .closing import TOTALS, SortedLines, labels_in, split_body
from .columns import Columns
from .data import MEASURES, ClosingRow, SourceRow, SourceTable, Title
from .lines import NAMING, Line, read_line
from .rows import read_rows, read_totals
from .titles import HeadingLines, headings_in, side_by_side

_LINES_ABOVE = 12
_LINES_UNDER_UNKNOWN_WORDS = 40
_SECTION = Words("type a, type b, tipo a, tipo b, continu*, systematic, sistematic*")


@dataclass(frozen=True)
class _Stretch:
    """The rows of a sheet, counted from 0, that may belong to one heading."""

    heading: HeadingLines
    first_free: int
    stop: int


@dataclass
class _SheetSearch:
    table: Table
    choices: Choices
    mark: str | None
    reading: Reading

    def tables(self) -> Iterator[SourceTable]:
        """Yield the tables under headings that we know, and under any other if their arithmetic proves them."""
        headings = headings_in(self.table, self.choices)
        stops = _stops(headings, len(self.table.rows))
        by_top = {heading.top: heading for heading in headings}
        first_free = 0
        for heading in headings:
            allow_stop()
            if heading.top < first_free or self.choices.heading_row not in (None, heading.top + 1):
                continue
            stretch = _Stretch(heading, first_free, stops[heading.top])
            tables = self._tables_in(stretch)
            # A heading is repeated over type B, or on a new page, before the one total.
            while tables and not tables[0].has_total and (repeat := by_top.get(stretch.stop)):
                if repeat.titles != heading.titles or not self._starts_a_section(repeat.top):
                    break
                stretch = replace(stretch, stop=stops[repeat.top])
                tables = self._tables_in(stretch)
            yield from tables
            first_free = max([first_free, *(table.row_span[-1] for table in tables)])

    def _starts_a_section(self, top: int) -> bool:
        above = self.table.rows[max(top - 3, 0) : top]
        return any(
            _SECTION.found_in(cell_text(cell)) for row in above for cell in row[:3] if len(row) - row.count("") < 3
        )

    def _tables_in(self, stretch: _Stretch) -> list[SourceTable]:
        tables = (self._read(stretch, span) for span in side_by_side(stretch.heading.titles))
        return [table for table in tables if table and (stretch.heading.is_known or _is_beyond_chance(table))]

    def _lines_under(self, stretch: _Stretch, span: range, titles: Mapping[int, Title]) -> tuple[Table, list[Line]]:
        """Return the sheet with this table's decimal mark, and the table's lines that hold something."""
        heading = stretch.heading
        most_lines = 4 * limits.INPUTS if heading.is_known else _LINES_UNDER_UNKNOWN_WORDS
        indices = range(heading.stop, min(stretch.stop, heading.stop + most_lines))
        table = replace(self.table, marks=set(self.table.marks))
        numeric = [column for column, title in titles.items() if title.meaning not in NAMING]
        rows = table.rows[indices.start : indices.stop]
        table.settle_mark(row[column - 1] for row in rows for column in numeric if column <= len(row))
        lines = [read_line(table, index, span, titles, self.mark) for index in indices]
        repeated = {column: title.text for column, title in titles.items() if title.text}
        return table, self._chosen([line for line in lines if line.cells and line.cells != repeated], heading)

    def _read(self, stretch: _Stretch, span: range) -> SourceTable | None:
        heading = stretch.heading
        titles = {column: heading.titles[column] for column in span}
        table, lines = self._lines_under(stretch, span, titles)
        body = split_body(self._without_next_preamble(lines, stretch.stop), titles)
        if not (heading.is_known or body.labels):
            return None
        above = range(max(stretch.first_free, heading.top - _LINES_ABOVE), heading.top)
        lines_above = [read_line(table, index, span, {}, self.mark) for index in above]
        columns = _with_totals_above(body, lines_above, titles, is_first=not stretch.first_free)
        if "name" not in columns.roles:
            return None
        sources, subtotals, empty = read_rows(body.sources, columns)
        totals = [self._with_formula(total, sources) for total in read_totals(body.labels, columns)]
        closing = (*totals, *subtotals)
        is_proved = columns.match is not None and not any(total.is_plain_sum for total in totals)
        warnings = tuple(_warn_of_left_out(empty, body.below, columns))
        problems = [] if is_proved else [message for row in empty for message in row.unread]
        problems += self._split_rows(sources, heading.top)
        source_table = SourceTable(
            table.name, heading.top + 1, titles, columns.roles, tuple(sources), closing, is_proved
        )
        return (
            replace(source_table, warnings=warnings, problems=tuple(problems), decimal=table.mark())
            if sources
            else None
        )

    def _with_formula(self, total: ClosingRow, sources: Sequence[SourceRow]) -> ClosingRow:
        """Return a total with what its formula shows. Beside one large row, a plain sum may look like a root sum."""
        sizes = [figure for row in sources if (figure := row.first(*MEASURES)) and figure.number]
        if not self.table.book or total.role not in TOTALS or len(sizes) < 2:
            return total
        cell = Address(self.table.name, total.row, total.figure.column)
        return replace(total, is_plain_sum=count_plain_addends(self.table.book, cell) >= len(sizes))

    def _chosen(self, lines: list[Line], heading: HeadingLines) -> list[Line]:
        """Return the lines that `Choices.where` keeps, and the totals that say nothing in those columns."""
        texts = [title.text for title in heading.titles.values()]
        columns = [index + 1 for index in by_index(self.choices.where, texts)]
        if not columns:
            return lines
        data = {line.number - 1: self.table.rows[line.number - 1] for line in lines}
        unmarked = [line for line in lines if not any(column in line.cells for column in columns)]
        notes = {line.number - 1 for line in unmarked if labels_in(line) or not line.figures}
        kept = notes.union(keep_chosen_rows(data, texts, notes, self.choices, self.reading))
        return [line for line in lines if line.number - 1 in kept]

    def _without_next_preamble(self, lines: list[Line], stop: int) -> list[Line]:
        """After a total and a blank row, the lines that touch the next heading belong to that."""
        if stop >= len(self.table.rows):
            return lines
        blank = next((index for index in range(stop - 1, -1, -1) if is_blank(self.table.rows[index])), -1)
        before = [line for line in lines if line.number <= blank]
        is_closed = any(label.role in TOTALS for line in before for label in labels_in(line))
        return before if is_closed and stop - blank <= 3 else lines

    def _split_rows(self, sources: Sequence[SourceRow], top: int) -> list[str]:
        width = len(self.table.rows[top])
        long = [row for row in sources if self.table.separator and any(self.table.rows[row.row - 1][width:])]
        message = _("The row has more cells than the heading; a decimal comma or a name may have been split.")
        return [located(_("Row {row}").format(row=row.row), message) for row in long]


def _stops(headings: Sequence[HeadingLines], row_count: int) -> dict[int, int]:
    """Return where each table ends at the latest. A line of unknown words does not end a table that we know."""
    stops = {}
    next_known = next_heading = row_count
    for heading in reversed(headings):
        stops[heading.top] = next_known if heading.is_known else next_heading
        next_heading = heading.top
        if heading.is_known:
            next_known = heading.top
    return stops


def _is_beyond_chance(table: SourceTable) -> bool:
    """With no heading that we know, a table needs named rows and a total that no single row gives."""
    total = table.closed_by("combined")
    sizes = [abs(figure.number) for row in table.rows if (figure := row.first(*MEASURES))]
    is_named = all(row.name for row in table.rows)
    return bool(table.is_proved and total and is_named and not total.figure.fits(max(sizes)))


def _with_totals_above(
    body: SortedLines, above: Sequence[Line], titles: Mapping[int, Title], is_first: bool
) -> Columns:
    """Add to the body what the lines above the heading say. A total there that may be another table's needs proof."""
    roles = {label.role for label in body.labels}
    totals = []
    for label in chain.from_iterable(map(labels_in, above)):
        if label.role in TOTALS:
            totals.append(label)
        elif label.role not in roles:
            body.labels.append(label)
    columns = Columns(titles, body.sources, body.labels)
    if columns.match or not totals:
        return columns
    labels = [*totals, *(label for label in body.labels if label.role not in TOTALS)]
    columns_by_above = Columns(titles, body.sources, labels)
    is_surely_ours = is_first and not roles & set(TOTALS) and not TOTAL.matches(totals[0].text)
    if not (columns_by_above.match or is_surely_ours):
        return columns
    body.labels = labels
    return columns_by_above


def _warn_of_left_out(empty: Sequence[SourceRow], below: Sequence[Line], columns: Columns) -> Iterator[str]:
    """Yield one line for all the rows that have no figures, and one for those below the total."""
    if empty:
        message = _("These rows have no figures, and were left out: {rows}.")
        yield message.format(rows=listed(f"{row.row} ({row.name})" for row in empty))
    name = columns.roles["name"]
    measures = {columns.roles.get(role) for role in MEASURES}
    below = [line for line in below if name in line.cells and measures & line.figures.keys()]
    if below:
        message = _("These rows are below the total, and were left out: {rows}.")
        yield message.format(rows=listed(f"{line.number} ({line.cells[name][:50]})" for line in below))


def find_source_tables(
    tables: Sequence[Table], choices: Choices | None = None, mark: str | None = None, reading: Reading | None = None
) -> list[SourceTable]:
    """Return them in the order of the file. `mark` is the decimal mark for a table that does not show its own."""
    choices = choices or Choices()
    searches = (_SheetSearch(table, choices, mark, reading or Reading()) for table in choices.tables(tables))
    return [table for search in searches for table in search.tables()]
