"""Which column of a table of samples stands for which input. A column is used only on a sure match."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Literal

from ..basics.language import _
from ..basics.numerals import FROM_FULL_WIDTH
from ..basics.problems import BudgetError, listed, nearest, unknown_key
from ..basics.units import parse_unit, same_unit
from ..budget import Budget, Input
from ..evaluation.batch import line_source
from ..spreadsheet.cell_entries import MEAN, SPREAD, is_alike_unit, is_unit
from ..spreadsheet.table_choices import Choices, by_index
from ..spreadsheet.tables import Cell, Table, cell_text

_WITH_UNIT = re.compile(r"(.+?)\s*(?:/\s*(\S.*)|(%)|\[([^\]]*)\]|\(([^()]*(?:\([^()]*\))?)\))")
_WITH_WORD = re.compile(r"(.+?)(?:,? (?:in|en) |, ?|[ _])(\S+)")
_UNCERTAINTY = re.compile(r"([uU])(?:\s*\(\s*(.+?)\s*\)|[_ ](.+))")
_REPLICATE = re.compile(
    r"(?i)(.+?)(?:[ _.#-]+| ?[\[(])(?:(?:r|r[eé]p\w*|in[jy]\w*|run|lectura|reading)[ ._]*)?(\d{1,2})[\])]?"
)
SIGNAL = re.compile(
    r"(?i)(peak )?([aá]rea|height)|altura|abs\w*\.?|signal|se[ñn]al|resp\w*|intensi\w*|counts?|cuentas|cps|cts"
    r"|[mµμu]?a\.?u\.?([*·. ]?(s|min))?|u\.?a\.?|[pµμum][AV][*·. ]?(s|min)"
)
_ROWS_SEARCHED = 100

Role = Literal["value", "u", "U", "responses"]


@dataclass(frozen=True)
class Column:
    index: int
    heading: str
    item: Input
    role: Role
    unit: str = ""
    recased: bool = False
    replicate: int | None = None
    sure: bool = True
    """False for a heading such as `m (tare)`, which names the input and says something else too."""
    chosen: bool = False

    @property
    def meaning(self) -> str:
        return f"u({self.item.name})" if self.role in ("u", "U") else self.item.name

    def __str__(self) -> str:
        meant = _("responses for {name}").format(name=self.item.name) if self.role == "responses" else self.meaning
        return self.heading if self.heading == meant else f"{self.heading} → {meant}"


def _value_role(item: Input) -> Role:
    return "value" if line_source(item) is None else "responses"


def meanings(budget: Budget) -> dict[str, str]:
    values = {item.name: str(Column(0, "", item, _value_role(item))).partition("→ ")[2] for item in budget.inputs}
    return values | {f"u({name})": f"u({name})" for name in values}


def _input_named(name: str, budget: Budget) -> Input | None:
    """In another letter case only where one input alone fits, since m and M can meet in one budget."""
    same = [item for item in budget.inputs if item.name == name]
    alike = same or [item for item in budget.inputs if item.name.casefold() == name.casefold()]
    described = [item for item in budget.inputs if item.description.casefold() == name.casefold()]
    alike = alike or described * (len(described) == 1)
    if len(alike) > 1:
        message = _("The column “{heading}” could be any of {names}; write it in the input's own letter case.")
        raise BudgetError(message.format(heading=name, names=listed(item.name for item in alike)))
    return alike[0] if alike else None


def _splits(heading: str) -> Iterator[tuple[str, str]]:
    """The heading whole, then as a name and what is said after it."""
    plain = unicodedata.normalize("NFC", " ".join(heading.translate(FROM_FULL_WIDTH).split()))[:200]
    yield plain, ""
    if match := _WITH_UNIT.fullmatch(plain):
        yield match[1], match[match.lastindex or 0].strip()
    if (match := _WITH_WORD.fullmatch(plain)) and (is_unit(match[2]) or SIGNAL.fullmatch(match[2])):
        yield match[1], match[2]


def _dimension(unit: str) -> object:
    return (known := parse_unit(unit)) and known.dimension


def _is_concentration(column: Column) -> bool:
    """Whether a column for an input read off a line holds the input itself."""
    unit, own = column.unit, column.item.unit
    if not unit or SIGNAL.fullmatch(unit):
        return False
    alike = own and (same_unit(unit, own) or (is_unit(unit) and _dimension(unit) == _dimension(own)))
    return bool(alike or re.match(r"(?i)pp[mbt]|conc|[mµμun]?(g|mol) ?[/ ]", unit))


def _is_sure(column: Column) -> bool:
    unit, own = column.unit, column.item.unit
    if not unit:
        return True
    if column.role == "responses":
        signal = SIGNAL.fullmatch(unit) or (is_unit(unit) and unit not in ("%", "min", "s"))
        return bool(signal) and not _is_concentration(column)
    if not own:
        return is_unit(unit) or bool(SIGNAL.fullmatch(unit)) or (not MEAN.search(unit) and bool(parse_unit(unit)))
    if is_alike_unit(unit, own) or (column.role != "value" and unit == "%"):
        return True
    return _dimension(unit) is not None and _dimension(unit) == _dimension(own)


def _column(index: int, heading: str, budget: Budget) -> Column | None:
    for text, unit in _splits(heading):
        if unit and SPREAD.fullmatch(unit):
            continue
        if item := _input_named(text, budget):
            recased = text != item.name and text.casefold() == item.name.casefold()
            column = Column(index, heading, item, _value_role(item), unit, recased)
        elif (match := _UNCERTAINTY.fullmatch(text)) and (item := _input_named(match[2] or match[3], budget)):
            recased = item.name not in (match[2], match[3])
            column = Column(index, heading, item, "u" if match[1] == "u" else "U", unit, recased)
        elif (match := _REPLICATE.fullmatch(text)) and (item := _input_named(match[1], budget)):
            role = _value_role(item)
            column = Column(index, heading, item, role, unit, replicate=int(match[2]), sure=role == "responses")
        elif (rest := MEAN.sub("", text.replace("_", " ")).strip(" -.,")) and MEAN.search(text.replace("_", " ")):
            if not (item := _input_named(rest, budget) or _input_named(rest.replace(" ", "_"), budget)):
                continue
            column = Column(index, heading, item, _value_role(item), unit, sure=False)
        else:
            continue
        return replace(column, sure=column.sure and _is_sure(column))
    return None


def _chosen_column(index: int, heading: str, meaning: str, budget: Budget) -> Column:
    match = _UNCERTAINTY.fullmatch(meaning)
    name = match[2] if match and match[1] == "u" and match[2] else meaning
    if not (item := next((item for item in budget.inputs if item.name == name), None)):
        raise BudgetError(unknown_key(meaning, meanings(budget)))
    unit = next((unit for text, unit in _splits(heading) if unit and text not in ("u", "U")), "")
    if SPREAD.fullmatch(unit) or MEAN.search(unit) or unit.isdigit():
        unit = ""
    if name != meaning and re.search(r"(?i)%|\b(rsd|cv|der)\b", heading) and not unit:
        unit = "%"
    return Column(index, heading, item, _value_role(item) if name == meaning else "u", unit, chosen=True)


def columns_of(row: Sequence[Cell], budget: Budget, choices: Choices) -> list[Column]:
    """Those that name an input, surely or not. A chosen column takes the place of any other with its meaning."""
    meant = by_index(choices.columns, row)
    chosen = [
        _chosen_column(index, cell_text(row[index]), meaning, budget)
        for index, meaning in meant.items()
        if meaning not in ("", "-")
    ]
    texts = ((index, cell) for index, cell in enumerate(row) if isinstance(cell, str) and cell and index not in meant)
    columns = [column for index, text in texts if (column := _column(index, text, budget))]
    # Beside a column m, a column M is something else.
    exact = {(column.item.name, column.role) for column in columns if not column.recased and column.sure}
    columns = [column for column in columns if not column.recased or (column.item.name, column.role) not in exact]
    columns = [column for column in columns if all(column.meaning != own.meaning for own in chosen)]
    return sorted([*columns, *chosen], key=lambda column: column.index)


def find_heading(tables: Sequence[Table], budget: Budget, choices: Choices) -> tuple[Table, int]:
    """The first of the rows that name the most inputs, in the first such sheet; with none, the first of the fullest."""
    # A choice by place would fit any row, so it has no say in which is the heading.
    named = replace(choices, columns={key: own for key, own in choices.columns.items() if not key.startswith("#")})

    def score(place: tuple[Table, int]) -> tuple[float, int]:
        row = place[0].rows[place[1]]
        try:
            distinct = {(own.meaning, own.replicate, own.sure) for own in columns_of(row, budget, named)}
            inputs = sum(1 if sure else 0.5 for _meaning, _replicate, sure in distinct)
        except BudgetError:
            inputs = 0.5
        return inputs, 0 if inputs else len(row) - row.count("")

    places = [(table, top) for table in tables for top in choices.heading_rows(len(table.rows), _ROWS_SEARCHED)]
    if not places:
        missing = _("There is no row {row}.").format(row=choices.heading_row)
        raise no_columns(budget) if choices.heading_row is None else BudgetError(missing)
    return max(places, key=score)


def no_columns(budget: Budget) -> BudgetError:
    message = _("No column is named for an input. Head the columns with their names: {names}.")
    return BudgetError(message.format(names=listed(item.name for item in budget.inputs)))


def _refusal(column: Column) -> BudgetError:
    words = {"heading": column.heading, "name": column.item.name, "given": column.unit, "wanted": column.item.unit}
    if column.role == "responses" and _is_concentration(column):
        message = _("“{heading}” looks like {name} itself. It is read off a line, so give the responses.")
    elif column.role != "responses" and column.item.unit and is_unit(column.unit) and not _is_sure(column):
        message = _("“{heading}” is in {given}, which cannot be converted to {wanted}, the unit of {name}.")
    else:
        message = _("“{heading}” may or may not be {name}. Rename the column, or choose what it stands for.")
    return BudgetError(message.format(**words))


def _check_replicates(columns: Sequence[Column]) -> None:
    """Several columns are averaged only if they are numbered, or headed alike."""
    numbered = [column for column in columns if column.replicate is not None]
    # Beside c0 1 and c0 2, a plain c0 may be their mean; c0, c0.1 and c0.2 is how programs tell equal headings apart.
    beside = len(numbered) < len(columns) and any(c.replicate == 1 and ".1" not in c.heading for c in numbered)
    if not columns[0].chosen and (beside or len({column.unit.casefold() for column in columns} - {""}) > 1):
        message = _("The columns {names} may not all be replicates of {name}. Choose those that are.")
        raise BudgetError(message.format(names=listed(f"“{c.heading}”" for c in columns), name=columns[0].item.name))
    if len({column.unit for column in columns}) > 1 and not numbered and not columns[0].chosen:
        raise _refusal(next(column for column in columns if column.unit))


def checked(columns: list[Column], row: Sequence[Cell]) -> list[Column]:
    """The sure columns. A doubtful one passes through if its input has another, and is refused if not."""
    sure = [column for column in columns if column.sure]
    for column in columns:
        if all(column.meaning != own.meaning for own in sure):
            raise _refusal(column)
    shouted = any(column.recased for column in sure) or all(cell_text(cell) == cell_text(cell).upper() for cell in row)
    with_u = {column.item.name for column in sure if column.role == "u"}
    kept: list[Column] = []
    for column in sure:
        item, words = column.item, {"heading": column.heading, "name": column.item.name}
        if column.role == "U":
            if item.name in with_u:
                continue
            if not shouted:
                message = _("“{heading}” may be an expanded uncertainty. Give the standard one, headed u({name}).")
                raise BudgetError(message.format(**words))
            column = replace(column, role="u")
        if column.role == "responses":
            _check_replicates([own for own in sure if own.meaning == column.meaning])
            fields = item.sources[line_source(item) or 0].fields
            if "at" in fields or fields.get("standard_addition"):
                message = _("The column “{heading}” cannot be used: {name} comes from a line, but not from responses.")
                raise BudgetError(message.format(**words))
        elif any(other.meaning == column.meaning for other in kept):
            raise BudgetError(_("There are two columns for “{heading}”; keep one.").format(**words))
        kept.append(column)
    return kept


def with_row_unit(column: Column, unit: str) -> Column:
    """With the unit that stands under its heading."""
    if column.unit and not is_alike_unit(unit, column.unit):
        message = _("“{heading}” has another unit under it, {given}. Choose one of the two.")
        raise BudgetError(message.format(heading=column.heading, given=unit))
    column = replace(column, unit=unit)
    if column.role == "responses" and not column.chosen and _is_concentration(column):
        raise _refusal(column)
    return column


def describe(columns: list[Column], heading: Sequence[str], budget: Budget) -> list[str]:
    """What was used and what was not, so that a misspelt heading cannot pass unseen."""
    used, given = {column.index for column in columns}, {c.item.name for c in columns if c.role != "u"}
    others = [text for index, text in enumerate(heading) if text and index not in used]
    fixed = [item.name for item in budget.inputs if item.name not in given]
    notes = [_("Columns used: {names}.").format(names=listed(map(str, columns), 50))]
    if others:
        notes.append(_("Passed through: {names}.").format(names=listed(others, 50)))
    if fixed:
        notes.append(_("Values from the budget: {names}.").format(names=listed(fixed, 50)))
    for text in others:
        if guess := nearest(text, [*fixed, *(f"u({item.name})" for item in budget.inputs)]):
            notes.append(_("“{key}” is not known here; did you mean “{guess}”?").format(key=text, guess=guess))
    return notes
