"""Read one row of a table of inputs: its name, its value with its unit, and what it says of the uncertainty."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from ...basics.float_noise import without_noise
from ...basics.language import _
from ...basics.numerals import exact
from ...basics.problems import BudgetError
from ...basics.unit_labels import without_brackets
from ...basics.words import Words
from ...basics.written_numbers import WrittenNumber, read_written
from ...budget import Input
from ...model.tokens import is_name
from ...sources.fields import NOT_NEGATIVE, checked
from ...tables import vocabulary
from ...tables.body import Body
from ...tables.cells import Content, content_of, converted_note, states_uncertainty, value_rescaling, why_no_number
from ...tables.grid import Cell, Percentage, cell_text
from ...tables.reading import Reading
from ..headings import DIVIDING, NAMING, WIDTHS, Heading, heading
from ..names import read_label
from ..row_rule import states_nothing
from ..stated import Stated, without_coverage
from .columns import FIGURES, InputColumns, has_digits


class InputRows:
    """The rows under a heading, by their position in the body."""

    def __init__(self, body: Body, columns: InputColumns, mark: str | None, reading: Reading) -> None:
        self.body = body
        self.columns = columns
        self.fallback_mark = mark
        self.reading = reading
        self.value_column = columns.under("value")[0]
        self.unit_columns = self._match_unit_columns()
        """For a column of figures, the column that holds its units."""

    def _match_unit_columns(self) -> dict[int, int]:
        """The first column of units is the value's, unless its heading names u. A later one is of the figure before."""
        matched: dict[int, int] = {}
        for side in self.columns.under("unit"):
            about = heading(Words(vocabulary.UNIT, "of, de, la").removed_from(self.body.heading[side]))
            widths = sorted(
                self.columns.under(*WIDTHS, "computed"), key=lambda column: (column > side, abs(column - side))
            )
            if self.value_column not in matched and not (about.role in WIDTHS and widths):
                matched[self.value_column] = side
            elif widths:
                matched.setdefault(widths[0], side)
        return matched

    def cell(self, position: int, *roles: str) -> Cell:
        """Return the cell under the first column of the first of these roles that the table has."""
        columns = self.columns.under(*roles)
        return self.body.columns[columns[0]][position] if columns else ""

    def label(self, position: int) -> str:
        """Return what a row is called."""
        return cell_text(self.cell(position, "symbol") or self.cell(position, "name", "source"))

    def has_figures(self, position: int) -> bool:
        """Tell whether a row holds a value or an uncertainty."""
        return has_digits([self.body.columns[column][position] for column in self.columns.under(*FIGURES)])

    def name(self, position: int, wanted: Sequence[str]) -> str:
        """Return the name of a row's input: one of `wanted`, if any of its texts gives that."""
        texts = self._naming_texts(position)
        names = [*texts, *(read_label(text).name for text in texts)]
        label = self.label(position)
        fallback = label if is_name(label) else read_label(label).name or label
        return next((name for name in names if name in wanted), fallback)

    def _naming_texts(self, position: int) -> list[str]:
        return [text for role in NAMING if (text := cell_text(self.cell(position, role)))]

    def unit_beside(self, position: int, column: int) -> str:
        """Return the unit that a column of units gives a figure."""
        if column not in self.unit_columns:
            return ""
        text = cell_text(self.body.columns[self.unit_columns[column]][position])
        _refuse_error_value(text)
        return without_brackets(text).strip("-–—")

    def unit_of_row(self, position: int, name: str) -> str:
        """Return the unit that is stated for a row's value, outside its own cell."""
        labels = map(read_label, self._naming_texts(position))
        in_label = next((label.unit for label in labels if label.name == name), "")
        return self.unit_beside(position, self.value_column) or in_label or self.columns.heads[self.value_column].unit

    def written_value(self, position: int) -> WrittenNumber:
        """Return all that the value's cell says."""
        cell = self.cell(position, "value")
        text = cell_text(cell)
        if cell == "":
            raise BudgetError(_("A number is needed."))
        if why_no_number(text):
            raise BudgetError(why_no_number(text))
        _refuse_error_value(text)
        if states_uncertainty(text):
            return read_written(text, self.body.table.mark(self.fallback_mark))
        return WrittenNumber(*self.body.table.quantity(cell, self.fallback_mark))

    def exact_input(self, position: int, name: str) -> Input:
        """Return a row's input, without its uncertainty."""
        written = self.written_value(position)
        value = written.value
        unit = self.unit_of_row(position, name)
        scale, offset = value_rescaling(written.unit, unit) if unit else (1.0, 0.0)
        if (scale, offset) != (1, 0):
            value = without_noise(value * scale + offset)
            self.reading.remark(converted_note(name, written.unit, unit))
        texts = self._naming_texts(position)
        source = self.cell(position, "source")
        descriptions = ["", *(text for text in texts if text != name and (text != source or text == texts[0]))]
        return Input(name, value, unit=unit or written.unit, description=descriptions[-1])

    def stated(self, position: int, k: float | None) -> Iterator[Stated]:
        """Yield the cells that may bear on the uncertainty. `k` is that of a bare ± in the value's cell."""
        for column, head in enumerate(self.columns.heads):
            cell = self.body.columns[column][position]
            text = cell_text(cell)
            if column == self.value_column and states_uncertainty(text):
                yield self._stated_with_value(position, k)
            elif head.role in ("", "unit", "value"):
                continue
            elif states_nothing(text):
                yield Stated(head, None)
            elif head.role in WIDTHS:
                yield self._width(cell, replace(head, unit=self.unit_beside(position, column) or head.unit))
            elif head.role in ("k", "divisor", "dof", "n") and text[0].isdigit() and content_of(text) is Content.NUMBER:
                yield Stated(head, self.body.table.quantity(cell, self.fallback_mark)[0])
            else:
                yield Stated(head, text)

    def _width(self, cell: Cell, head: Heading) -> Stated:
        _refuse_error_value(cell_text(cell))
        if not isinstance(cell, float | Percentage):
            cell, head = without_coverage(cell, head)
        width, unit = self.body.table.quantity(cell, self.fallback_mark)
        return Stated(replace(head, unit=unit or head.unit), checked("", width, NOT_NEGATIVE))

    def _stated_with_value(self, position: int, k: float | None) -> Stated:
        written = self.written_value(position)
        text = cell_text(self.cell(position, "value"))
        if written.uncertainty is None:
            raise BudgetError(_("“{text}” states a coverage, but no uncertainty.").format(text=text[:60]))
        if any(self.body.columns[column][position] != "" for column in self.columns.under(*WIDTHS)):
            message = _("“{text}” has an uncertainty, and so has another cell of its row. Keep one of the two.")
            raise BudgetError(message.format(text=text[:60]))
        role = "uncertainty" if "±" in text or "+" in text[1:] else "u"
        coverage = ""
        if written.k or written.level:
            role = "U"
            coverage = f"k = {exact(written.k)}" if written.k else f"{100 * (written.level or 0):.10g} %"
        elif role == "uncertainty" and not self.columns.under(*DIVIDING):
            self.reading.note_plain_uncertainty("±", k)
            coverage = f"k = {exact(k)}" if k else ""
        if written.relative:
            return Stated(Heading(role, unit="×", coverage=coverage), written.percent / 100)
        return Stated(Heading(role, unit=written.unit, coverage=coverage), written.uncertainty)


def _refuse_error_value(text: str) -> None:
    if content_of(text) is Content.ERROR:
        raise BudgetError(_("“{text}” is an error value, not a number.").format(text=text))
