"""The budget of a table with a row for each source: the sum of c × δ, or a level times factors of 1."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from ...basics import limits
from ...basics.float_noise import without_noise
from ...basics.language import _
from ...basics.numerals import exact, show
from ...basics.problems import BudgetError, WarningMessage, listed, located
from ...budget import Budget, Coverage, Input, Result, Source
from ...budget.edits import fresh_name
from ...evaluation.examine import too_many_inputs
from ...files.load_and_save import LoadResult
from ...tables.choices import Choices
from ...tables.grid import Table
from ...tables.reading import ColumnRead, Reading
from ..headings import MEANINGS, offer_meanings
from ..names import read_label, told_apart
from ..proof import AGREES, DIFFERS, READ_AS, UNPROVED
from ..row_rule import make_source, warn_of_divisor, with_source
from .comparison import compare, coverage_factor
from .data import SourceTable, cell_name
from .search import find_source_tables
from .terms import FRACTIONS, RowTerm, as_shown, is_plain, relative_unit, result_unit, terms_of, unit_scale


def _sources_of(terms: Sequence[RowTerm], relative: str) -> list[Source]:
    sources: list[Source] = []
    for term in terms:
        stated = term.stated
        if relative:
            stated = replace(stated, figure=100 * FRACTIONS[relative] * stated.figure, relative=True)
        sources = with_source(sources, make_source(stated))
    return sources


def _names_for(labels: Sequence[str]) -> dict[str, str]:
    """Return a name for each label. Labels that would get the same name keep the words in which they differ."""
    names = {label: read_label(re.sub(r"^u ?\((.+)\)$", r"\1", label)).name for label in labels}
    counts = Counter(names.values())
    alike = [label for label, name in names.items() if counts[name] > 1]
    return names | dict(zip(alike, told_apart(alike), strict=True))


def inputs_of(table: SourceTable, terms: Sequence[RowTerm], taken: Sequence[str] = ()) -> list[tuple[Input, RowTerm]]:
    """Return each input with its first term: a correction of 0, or a factor of 1. Its sources stay together."""
    if len(terms) > limits.INPUTS:
        raise BudgetError(too_many_inputs(len(terms)))
    relative = relative_unit(table)
    groups: dict[object, list[RowTerm]] = {}
    for place, term in enumerate(terms):
        groups.setdefault((term.row.group, term.sensitivity, term.unit) if term.row.group else place, []).append(term)
    stems = _names_for([term.row.group or term.stated.name for term in terms])
    names = list(taken)
    inputs = []
    for group in groups.values():
        first = group[0]
        label = first.row.group or first.stated.name
        names.append(fresh_name(stems[label] or read_label(_("Row {row}").format(row=first.row.row)).name, names, "_"))
        description = first.row.name if len(group) == 1 else label
        if not relative and first.unit.strip("×") not in description:
            description += f" ({first.unit})"
        item = Input(names[-1], float(bool(relative)), sources=_sources_of(group, relative))
        inputs.append((replace(item, description="" if description == item.name else description), first))
    return inputs


def _model_term(name: str, sensitivity: float, is_factor: bool) -> str:
    sensitivity = without_noise(sensitivity)
    if is_factor:
        return {1.0: f" * {name}", -1.0: f" / {name}"}.get(sensitivity, f" * {name}^({exact(sensitivity)})")
    sign = "-" if sensitivity < 0 else "+"
    return f" {sign} {name}" if abs(sensitivity) == 1 else f" {sign} {exact(abs(sensitivity))} * {name}"


def _level(table: SourceTable) -> tuple[float, str, str]:
    """Return the result's value and unit, and a warning if the table gives no value."""
    relative = relative_unit(table)
    unit = result_unit(table)
    if (result := table.closed_by("result")) and (result.figure.number or not relative):
        stated_unit = table.unit_of(result.figure)
        if relative:
            return result.figure.number, stated_unit, ""
        return without_noise(result.figure.number * unit_scale(stated_unit, unit)), unit, ""
    if not relative:
        return 0.0, unit, _("The table gives no result, so y0 is 0: type your result there.")
    value = 1 / FRACTIONS[relative]
    unit = relative.strip("×")
    message = _("The table is relative and gives no result, so y0 is {value}: type your result there.")
    return value, unit, message.format(value=f"{exact(value)} {unit}".strip())


def mismatch(term: RowTerm) -> str:
    """Say how a row's own figures differ from what it shows."""
    assert term.shown
    ours = term.contribution if term.shown is term.row.figures.get("contribution") else term.u
    message = _("{cell} shows {theirs}, where the row's own figures give {ours}.")
    cell = cell_name(term.row.row, term.shown.column)
    return located(term.row.place, message.format(cell=cell, theirs=show(term.shown.number, 4), ours=show(ours, 4)))


def warn_of_rows(table: SourceTable, terms: Sequence[RowTerm]) -> Iterator[str]:
    """Yield the warnings about the rows, with like ones in one line."""
    yield from table.warnings
    places_of: dict[str, list[str]] = {}
    for term in terms:
        places_of.setdefault(warn_of_divisor(term.stated), []).append(term.row.place)
    yield from (located("; ".join(places), text) for text, places in places_of.items() if text)
    if unread := [*dict.fromkeys(message for term in terms for message in term.row.unread)]:
        yield " ".join([*unread[:6], _("The other figures of these rows were used.")])


def _warn_of_units(table: SourceTable, terms: Sequence[RowTerm]) -> Iterator[str]:
    units = {x.unit for x in terms if x.unit and x.sensitivity == 1 and "sensitivity" not in x.row.figures}
    if len(units) > 1 and not table.is_proved and "contribution" not in table.columns:
        message = _("Sources in unlike units ({units}) were combined with no sensitivity coefficient.")
        yield message.format(units=listed(sorted(units)))


def _budget_of_terms(table: SourceTable, terms: Sequence[RowTerm]) -> Budget:
    inputs = inputs_of(table, terms, ("y", "y0"))
    value, unit, _warning = _level(table)
    is_relative = bool(relative_unit(table))
    return Budget(
        "y = y0" + "".join(_model_term(item.name, term.sensitivity, is_relative) for item, term in inputs),
        [Input("y0", value, 0.0, description=_("The result's value")), *(item for item, _term in inputs)],
        [Result("y", unit)],
        coverage=Coverage(coverage_factor(table)),
    )


def budget_of(table: SourceTable, k: float | None = None) -> LoadResult:
    """Return a table's budget with its proof. `k` is the coverage factor of a column that says only "Uncertainty"."""
    terms = terms_of(table, k)
    texts = [*warn_of_rows(table, terms), _level(table)[2]]
    if unexplained := [mismatch(term) for term in terms if not term.is_explained]:
        # Where the total is that of the rows' own figures, those are right and the column is not.
        warnings = [] if table.is_proved else compare(table, terms, _budget_of_terms(table, terms))
        if is_proved(warnings):
            heading = _("The total agrees with the rows' own figures, so those were used.")
        else:
            heading = _("These rows come in as their contribution alone, since their other figures do not give it.")
            terms = [term if term.is_explained else as_shown(table, term) for term in terms]
        texts.insert(0, " ".join([heading, *unexplained[:12]]))
    texts += _warn_of_units(table, terms)
    budget = _budget_of_terms(table, terms)
    warnings = compare(table, terms, budget)
    if not table.has_total:
        message = _("The table has no total, so it was read by its headings alone and is unproved. Check each source.")
        warnings.append(WarningMessage(UNPROVED, message))
    return LoadResult(budget, (*warnings, *(WarningMessage("table", text) for text in texts if text)))


def is_proved(warnings: Sequence[WarningMessage]) -> bool:
    """Tell from the warnings of an import whether its table was proved by its total."""
    codes = {warning.code for warning in warnings}
    return AGREES in codes and DIFFERS not in codes


def _has_names(table: SourceTable) -> bool:
    """Tell whether most rows are named. Dates or numbers are names only under a heading that says so."""
    names = [row.name for row in table.rows if row.name]
    if not table.titles[table.columns["name"]].meaning:
        names = [name for name in names if any(map(str.isalpha, name))]
    return 2 * len(names) > len(table.rows)


def stands_alone(table: SourceTable) -> bool:
    """Tell whether a table is a budget without a model. With no total, it needs the marks of one."""
    if not table.is_proved and not _has_names(table):
        return False
    if table.has_total:
        return True
    roles = table.columns.keys()
    if "estimate" in roles and not roles & {"sensitivity", "contribution", "square"}:
        return False
    meanings = {title.meaning for title in table.titles.values()}
    is_marked = roles & {"u", "relative", "contribution", "distribution", "divisor"}
    is_chosen = any(title.is_chosen for title in table.titles.values())
    return bool(is_marked or is_chosen or ("source" in meanings and meanings & {"uncertainty", "U", "sd"}))


def _meaning_of(table: SourceTable, column: int) -> str:
    """Return what a column was taken for, as `Choices.columns` would say it."""
    role = next((role for role, place in table.columns.items() if place == column), "")
    headed = table.titles[column].meaning
    if role == "width":
        return table.titles[column].width_meaning
    if headed == "part" or (role in ("name", "group", "divisor") and headed in MEANINGS):
        return headed
    return "value" if role == "estimate" else role


def show_reading(reading: Reading, tables: Sequence[Table], table: SourceTable, choices: Choices) -> None:
    """Enter in `reading` where the table is, and what each column was taken for."""
    sheet = next(sheet for sheet in tables if sheet.name == table.sheet)
    reading.start(tables, sheet, table.heading_row - 1)
    reading.range = table.range
    reading.decimal = table.decimal
    reading.data_rows = {row.row - 1 for row in table.rows}
    reading.columns = [ColumnRead("")] * table.column_span[-1]
    for column in table.column_span:
        title = table.titles[column]
        reading.columns[column - 1] = ColumnRead(title.text, _meaning_of(table, column), title.unit.strip("×"))
    choices.check_columns(sheet.rows[table.heading_row - 1])
    if is_plain(table):
        reading.note_plain_uncertainty(table.titles[table.columns["width"]].text, choices.k)


def import_source_rows(
    tables: Sequence[Table], choices: Choices | None = None, reading: Reading | None = None, mark: str | None = None
) -> LoadResult | None:
    """Return the budget of a table with a row for each source, or None if there is no such table.

    Of several, the first that its total proves is taken, and that is said. `is_proved` tells whether the total agrees.
    """
    choices = choices or Choices()
    reading = reading or Reading()
    offer_meanings(reading, choices)
    candidates = [*filter(stands_alone, find_source_tables(tables, choices, mark, reading))]
    everywhere = candidates if choices == Choices() else filter(stands_alone, find_source_tables(tables, None, mark))
    reading.ranges = [table.range for table in everywhere]
    if not candidates:
        return None
    table = max(candidates, key=lambda table: (table.is_proved, table.has_total))
    show_reading(reading, tables, table, choices)
    if others := [other.range for other in candidates if other is not table]:
        message = _("Of several tables of sources, {taken} was taken. For another, choose its range: {others}.")
        reading.remark(message.format(taken=table.range, others=listed(others)))
    imported = budget_of(table, choices.k)
    said = " ".join([_("A row for each source, in {range}.").format(range=table.range), reading.describe()])
    return replace(imported, warnings=(WarningMessage(READ_AS, said), *reading.warnings(), *imported.warnings))
