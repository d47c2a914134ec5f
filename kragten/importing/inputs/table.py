"""Inputs from a table, down its rows or across its columns."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import zip_longest

from ...basics import limits
from ...basics.language import _
from ...basics.problems import BudgetError, located, unknown_key
from ...basics.unit_labels import is_unit
from ...budget import Input
from ...evaluation.examine import too_many_inputs
from ...model.tokens import is_name
from ...sources.fields import NOT_NEGATIVE, checked
from ...tables.cells import converted_note, value_rescaling, why_no_number
from ...tables.choices import Choices, by_index
from ...tables.grid import Cell, Percentage, Table, cell_text
from ...tables.reading import ColumnRead, Reading
from ..names import read_label, shortened_alike
from ..source_rows import find_source_tables
from ..source_rows_budget import show_reading
from ..source_rows_data import SourceTable
from ..source_rows_model import inputs_for_model, needs_its_arithmetic
from ..source_rows_totals import closing_role
from ..stated import NOTHING, Stated, with_uncertainty, without_coverage
from .headings import COVERAGE, MEANINGS, NAMING, WIDTHS, Heading, stacked
from .merging import TableOfInputs

_ROWS_SEARCHED = 60


@dataclass
class _Layout:
    table: Table
    rows: Sequence[Sequence[Cell]]
    turned: bool
    top: int
    heads: list[Heading]

    def cell(self, row: Sequence[Cell], *roles: str) -> Cell:
        """Under the first column of the first of these roles that the table has."""
        indices = (index for role in roles for index, head in enumerate(self.heads) if head.role == role)
        index = next(indices, len(row))
        return row[index] if index < len(row) else ""

    def name(self, row: Sequence[Cell]) -> str:
        return cell_text(self.cell(row, "symbol") or self.cell(row, "name", "source"))

    def figures(self, row: Sequence[Cell]) -> list[Cell]:
        return [cell for cell, head in zip(row, self.heads, strict=False) if head.role in ("value", *WIDTHS)]


def _texts(row: Sequence[Cell]) -> list[str]:
    return [cell if isinstance(cell, str) else "" for cell in row[:_ROWS_SEARCHED]]


def _has_digits(cells: Sequence[Cell]) -> bool:
    return any(re.match(r"[-+−±.,<> ]*\d", cell_text(cell)) for cell in cells)


def _heads(row: Sequence[Cell], below: Sequence[Cell]) -> list[Heading]:
    texts = ["Value" if text.lower() in ("x", "xi", "x_i") else text for text in _texts(row)]
    heads = stacked(texts, [] if _has_digits(below) else _texts(below))
    heads = [replace(head, role="part") if head.subject and head.role == "u" else head for head in heads]
    # A heading in capitals has lost the difference between u and U; only a k beside it tells.
    if all(text == text.upper() for text in texts) and not {"k", "divisor", "u"} & {head.role for head in heads}:
        short = (
            head.role == "U" and not head.coverage and len(text) < 6 for head, text in zip(heads, texts, strict=False)
        )
        heads = [replace(head, role="u") if plain else head for head, plain in zip(heads, short, strict=False)]
    return heads


def _as_chosen(heads: list[Heading], row: Sequence[Cell], choices: Choices) -> list[Heading]:
    """A chosen column takes the place of any other that says the same thing."""
    roles, units = by_index(choices.columns, row), by_index(choices.units, row)
    taken = set(roles.values()) - {"part"}
    taken |= {*WIDTHS} - {"part"} if taken & {*WIDTHS} else set()
    taken |= {"symbol"} if "name" in taken else set()
    for index, head in enumerate(heads):
        role = roles.get(index, "" if head.role in taken else head.role).strip("-")
        unit = units.get(
            index, head.unit.strip("×") or "×" * (role == "relative" or (role == "U" and head.unit == "×"))
        )
        subject = head.subject or (cell_text(row[index]) if role == "part" and index < len(row) else "")
        heads[index] = replace(head, role=role, unit=unit, subject=subject)
    return heads


def _layouts(table: Table, choices: Choices) -> Iterator[_Layout]:
    across = [*zip_longest(*(row[: 2 * limits.INPUTS] for row in table.rows[:_ROWS_SEARCHED]), fillvalue="")]
    for rows, turned in ((table.rows, False), (across, True)):
        for top in choices.heading_rows(len(rows) - 1, _ROWS_SEARCHED):
            row, below = rows[top], rows[top + 1]
            if not any(head.role == "value" for head in _as_chosen(_heads(row, ()), row, choices)):
                continue
            heads = _as_chosen(_heads(row, below), row, choices)
            roles = [head.role for head in heads]
            if "value" not in roles:
                continue
            if not {"name", "symbol", "source"} & set(roles):  # as in the Kragten sheet, whose corner is blank
                before = (index for index in range(roles.index("value") - 1, -1, -1) if not roles[index])
                named = (n for n in before if any(any(_texts(own[n : n + 1])) for own in rows[top + 1 :]))
                if (index := next(named, None)) is None:
                    continue
                heads[index] = Heading("name")
            yield _Layout(table, rows, turned, top, heads)


def _stated(layout: _Layout, row: Sequence[Cell], mark: str | None) -> Iterator[Stated]:
    if layout.table.separator and not layout.turned and any(row[len(layout.rows[layout.top]) :]):
        raise BudgetError(_("The row has more cells than the heading; a decimal comma or a name may have been split."))
    for cell, head in zip(row, layout.heads, strict=False):
        if head.role == "value" and "±" in cell_text(cell):
            cell, head = cell_text(cell).partition("±")[2].replace(")", "").strip(), Heading("uncertainty")
        if NOTHING.fullmatch(text := cell_text(cell)):
            yield Stated(head, None)
        elif head.role in WIDTHS:
            text, head = without_coverage(text, head)
            width, unit = layout.table.quantity(cell if isinstance(cell, float | Percentage) else text, mark)
            yield Stated(replace(head, unit=unit or head.unit), checked("", width, NOT_NEGATIVE))
        elif head.role in ("k", "divisor", "dof", "n") and text[0].isdigit():
            yield Stated(head, layout.table.quantity(cell, mark)[0])
        else:
            yield Stated(head, text)


def _input(layout: _Layout, row: Sequence[Cell], wanted: Sequence[str], mark: str | None, read: TableOfInputs) -> Input:
    """Without its uncertainty."""
    texts = [text for role in NAMING if (text := cell_text(layout.cell(row, role)))]
    labels = [read_label(text) for text in texts]
    names = [*texts, *(label.name for label in labels)]
    name = next((x for x in names if x in wanted), texts[0] if is_name(texts[0]) else labels[0].name or texts[0])
    if (cell := layout.cell(row, "value")) == "":
        raise BudgetError(_("A number is needed."))
    if reason := why_no_number(cell_text(cell)):
        raise BudgetError(reason)
    number, sign, width = cell_text(cell).partition("±")
    value, unit = layout.table.quantity(number.strip(" (") if sign else cell, mark)
    if sign and not unit and (after := layout.table.quantity(width.replace(")", ""), mark)[1]) != "%":
        unit = after
    headed = next(head.unit for head in layout.heads if head.role == "value")
    own = (
        cell_text(layout.cell(row, "unit")).strip("-–—")
        or next((x.unit for x in labels if x.name == name), "")
        or headed
    )
    if unit == "%" and not own:
        read.bare_percentages.add(name)
    elif own and (rescaling := value_rescaling(unit, own)) != (1, 0):
        value = float(f"{value * rescaling[0] + rescaling[1]:.15g}")
        read.reading.remark(converted_note(name, unit, own))
    described = [text for text in texts if text != name and (text != layout.cell(row, "source") or texts[0] == text)]
    return Input(name, value, unit=own or unit, description=described[-1] if described else "")


def _show_columns(reading: Reading, row: Sequence[Cell], heads: Sequence[Heading]) -> None:
    reading.columns = [
        ColumnRead(cell_text(cell), head.role if head.role in MEANINGS else "", head.unit.strip("×"))
        for cell, head in zip(row, heads, strict=False)
    ]


def _find_layout(tables: Sequence[Table], choices: Choices, reading: Reading) -> _Layout | None:
    """The one with the most kinds of column. With none, `reading` shows the first of the fullest rows."""
    reading.sheets, reading.repeatable = [table.name for table in tables], {"part", "unit"}
    reading.meanings = {role: _(words) for role, words in MEANINGS.items()}
    if unknown := {own.strip() for own in choices.columns.values()} - {*MEANINGS, "", "-"}:
        raise BudgetError(unknown_key(unknown.pop(), MEANINGS))
    chosen = choices.tables(tables)
    if layouts := [layout for table in chosen for layout in _layouts(table, choices)]:
        layout = max(layouts, key=lambda layout: len({head.role for head in layout.heads} - {""}))
        table, top, row, heads = layout.table, layout.top, layout.rows[layout.top], layout.heads
    elif places := [(own, top) for own in chosen for top in choices.heading_rows(len(own.rows), _ROWS_SEARCHED)]:
        table, top = max(places, key=lambda place: sum(cell != "" for cell in place[0].rows[place[1]]))
        row = table.rows[top]
        heads = _as_chosen(_heads(row, ()), row, choices)
    else:
        return None
    reading.start(tables, table, top)
    _show_columns(reading, row, heads)
    choices.check_columns(row)
    return layout if layouts else None


def _body(layout: _Layout, wanted: Sequence[str], reading: Reading) -> list[tuple[int, Sequence[Cell]]]:
    """The rows with figures, by number. The others are listed."""
    body: list[tuple[int, Sequence[Cell]]] = []
    if not layout.turned:
        reading.set_titles_aside(layout.rows[: layout.top])
    for number, row in enumerate(layout.rows[layout.top + 1 :], layout.top + 2):
        if _has_digits(layout.figures(row)) or layout.name(row) in wanted:
            body.append((number, row))
        elif layout.turned:
            reading.set_aside(_("Column {row} (“{text}”) has no figures, and was left out."), number, row)
        elif number == layout.top + 2 and any(is_unit(cell_text(cell)) for cell in layout.figures(row)):
            reading.set_aside(_("Row {row} (“{text}”) was taken for units."), number, row)
        else:
            reading.set_aside(_("Row {row} (“{text}”) has no figures, and was left out."), number, row)
    return body


def _as_sources(
    tables: Sequence[Table], layout: _Layout | None, wanted: Sequence[str], choices: Choices, mark: str | None
) -> SourceTable | None:
    """The table of sources that has this layout's heading, or with no layout the one with most of the names."""
    found = find_source_tables(tables, choices, mark)
    if layout:
        found = [own for own in found if (own.sheet, own.heading_row) == (layout.table.name, layout.top + 1)]
    if not found or (layout and layout.turned):
        return None
    table = max(found, key=lambda own: sum(read_label(row.group or row.name).name in wanted for row in own.rows))
    # The model may have an input called k, or total; and without a total, a row called k closes nothing.
    closing = [own for own in table.closing if read_label(own.label).name not in wanted]
    totalled = any(own.role in ("combined", "expanded") for own in closing)
    return replace(table, closing=tuple(own for own in closing if totalled or own.role == "subtotal"))


def _settle_plain(layout: _Layout, k: float | None, reading: Reading) -> None:
    roles = [head.role for head in layout.heads]
    if "uncertainty" in roles and not {"u", "part", "U", "sd", "k", "divisor", "distribution", "level"} & set(roles):
        index = roles.index("uncertainty")
        below = [cell_text(row[index]) for row in layout.rows[layout.top + 1 :] if index < len(row)]
        if any(_has_digits([text]) and not COVERAGE.search(text) for text in below) or "%" in "".join(below):
            reading.doubt(cell_text(layout.rows[layout.top][index]), k)
        if k and k != 1:
            layout.heads[index] = replace(layout.heads[index], role="U", coverage=f"k = {k}")


def read_inputs(
    tables: Sequence[Table],
    wanted: Sequence[str] = (),
    mark: str | None = None,
    choices: Choices | None = None,
    reading: Reading | None = None,
) -> TableOfInputs:
    """Empty if no table has a heading for values. `wanted` are the model's names; `mark` is a fallback."""
    read = TableOfInputs(reading := reading or Reading())
    layout = _find_layout(tables, choices := choices or Choices(), reading)
    sources = _as_sources(tables, layout, wanted, choices, mark)
    if sources and needs_its_arithmetic(sources, layout is not None):
        show_reading(reading, tables, sources, choices)
        read.inputs, read.assumed = inputs_for_model(sources, wanted, choices.k, reading)
        read.sources = sources
        return read
    if not layout:
        return read
    read.sources, totals = sources, {own.row for own in sources.closing} if sources else set()
    if sources and (product := sources.columns.get("contribution")):
        layout.heads[product - 1] = Heading("computed")
    _settle_plain(layout, choices.k, reading)
    body = _body(layout, wanted, reading)
    layout.table.settle_mark(cell for _number, row in body for cell in layout.figures(row))
    reading.decimal = layout.table.mark()
    found: dict[str, tuple[Input, list[list[Stated]]]] = {}
    inputs, item, apart = read.inputs, None, shortened_alike([layout.name(row) for _number, row in body])
    for number, row in body:
        label = layout.name(row)
        closes = not sources and layout.cell(row, "value") == "" and closing_role(label) in ("combined", "expanded")
        if (number in totals or closes or re.fullmatch(r"(?i)(total|sum|suma)\W*", label)) and label not in wanted:
            item, label = None, label or next(text for cell in row if (text := cell_text(cell)))
            reading.remark(_("Left out, as summing up the others: {names}.").format(names=label))
            continue
        try:
            stated = [*_stated(layout, row, mark)]
            # A further source has no value of its own, or repeats its input's.
            if layout.cell(row, "value") != "" or (
                label and not (item and label in (item.name, layout.cell(row, "source")))
            ):
                item = _input(layout, row, wanted, mark, read) if label else None
                item = replace(item, name=apart[label]) if item and label in apart and label not in wanted else item
            if not item:
                reading.set_aside(_("Row {row} (“{text}”) has no name, and was left out."), number, row)
            else:
                first, rows = found.setdefault(item.name, (item, []))
                if first.value != item.value or (
                    rows and label and not layout.cell(row, "source") and stated not in rows
                ):
                    raise BudgetError(_("The name {name} is already in use.").format(name=item.name))
                rows += [] if stated in rows else [stated]
                inputs[item.name] = with_uncertainty(first, rows)
        except BudgetError as error:
            where = (_("Column {number}") if layout.turned else _("Row {row}")).format(number=number, row=number)
            raise BudgetError(located(", ".join(filter(None, (where, label))), error)) from None
        if len(inputs) > limits.INPUTS:
            raise BudgetError(too_many_inputs(len(body)))
    return read


def describe(reading: Reading) -> str:
    return reading.describe()


def no_table() -> BudgetError:
    return BudgetError(_("No table of inputs was found. It needs the headings Name, Value and Standard uncertainty."))
