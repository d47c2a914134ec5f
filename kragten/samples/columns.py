"""Say which column of a table of samples stands for which input or limit, from its heading or its owner's choice."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

from ..basics.language import _
from ..basics.problems import BudgetError, listed, unknown_key
from ..basics.unit_labels import CONCENTRATION, is_unit, kind_of_unit
from ..basics.units import parse_unit, same_unit
from ..basics.words import Words, words_of
from ..budget import Budget, Input, results_of
from ..evaluation.batch import line_source
from ..tables import vocabulary
from ..tables.body import NumberColumn
from ..tables.cells import Content, content_of
from ..tables.choices import UNUSED, Choices, by_index
from ..tables.grid import Cell, cell_text
from ..tables.headings import Split, name_key, splits_of
from ..tables.unit_columns import unit_meaning

Role = Literal["value", "u", "U", "responses", "lower", "upper"]
LIMIT_ROLES: tuple[Role, ...] = ("lower", "upper")

_UNCERTAINTY = re.compile(r"(?P<symbol>[uU])(?:\s*\(\s*(?P<bracketed>.+?)\s*\)|[_ ](?P<name>.+))")
_NUMBERED = re.compile(r"(?P<name>.+?)(?:[ _.#-]+| ?[\[(])(?:(?P<word>[^\W\d]+)[ ._]*)?(?P<number>\d{1,2})[\])]?")


@dataclass(frozen=True)
class Column(NumberColumn):
    """A column that names an input or a result's limit. Its `quantity` is that name."""

    role: Role = "value"
    is_recased: bool = False
    """Whether the heading has the name in another letter case."""
    replicate: int | None = None
    is_sure: bool = True
    """False for a heading such as `m (tare)`, which names the input and says something else too."""
    is_chosen: bool = False
    is_relative: bool = False
    """Whether the heading says that its uncertainties are relative."""
    is_named_for_line: bool = False
    """Whether the heading has the name of a line's y, and not that of the input."""

    @property
    def meaning(self) -> str:
        """What it stands for, as `Choices.columns` says it."""
        if self.role in ("value", "responses"):
            return self.quantity
        return f"{self.role.lower()}({self.quantity})"

    def __str__(self) -> str:
        meant = self.meaning
        if self.role == "responses":
            meant = _("responses for {name}").format(name=self.quantity)
        return self.heading if self.heading == meant else f"{self.heading} → {meant}"


def input_of(column: Column, budget: Budget) -> Input:
    """Return the input that a column is about."""
    return next(item for item in budget.inputs if item.name == column.quantity)


def meanings(budget: Budget) -> dict[str, str]:
    """Return all that a column can stand for, with the words for it."""
    words = {}
    for item in budget.inputs:
        is_read_off_a_line = line_source(item) is not None
        words[item.name] = _("responses for {name}").format(name=item.name) if is_read_off_a_line else item.name
    words |= {f"u({item.name})": f"u({item.name})" for item in budget.inputs}
    for result in results_of(budget):
        words[f"lower({result.name})"] = _("lower limit of {name}").format(name=result.name)
        words[f"upper({result.name})"] = _("upper limit of {name}").format(name=result.name)
    words |= {unit_meaning(item.name): _("unit of {name}").format(name=item.name) for item in budget.inputs}
    return words


def _input_named(name: str, budget: Budget) -> Input | None:
    """Return the input with this name or description. Letter case counts where it must: m and M can meet."""
    key = name_key(name)
    for fitting in (
        [item for item in budget.inputs if item.name == name],
        [item for item in budget.inputs if name_key(item.name) == key and _is_spelt_alike(name, item.name)],
        [item for item in budget.inputs if name_key(item.name).casefold() == key.casefold() and len(key) > 2],
        [item for item in budget.inputs if item.name.casefold() == name.casefold()],
    ):
        if len(fitting) > 1:
            message = _("The column “{heading}” could be any of {names}; write it in the input's own letter case.")
            raise BudgetError(message.format(heading=name, names=listed(item.name for item in fitting)))
        if fitting and _is_spelt_alike(name, fitting[0].name):
            return fitting[0]
    described = [item for item in budget.inputs if item.description.casefold() == name.casefold()]
    return described[0] if len(described) == 1 else None


def _is_spelt_alike(heading: str, name: str) -> bool:
    """A gap between digits is no variation of spelling: "c0 1" is a replicate of c0, and not c01."""
    return re.findall(r"\d+", name_key(heading.replace(" ", "|"))) == re.findall(r"\d+", name_key(name))


def _column_for(item: Input, index: int, heading: str, role: Role = "value", unit: str = "") -> Column:
    if role == "value" and line_source(item) is not None:
        return Column(index, heading, item.name, unit, role="responses")
    return Column(index, heading, item.name, unit, item.unit, role)


def _value_column(index: int, heading: str, split: Split, budget: Budget) -> Column | None:
    item = _input_named(split.name, budget)
    if not item or (split.tail and vocabulary.BESIDE_A_SIGNAL.matches(split.tail)):
        return None
    is_recased = name_key(split.name) != name_key(item.name) and split.name.casefold() != item.description.casefold()
    return replace(_column_for(item, index, heading, unit=split.tail), is_recased=is_recased)


def _uncertainty_column(index: int, heading: str, split: Split, budget: Budget) -> Column | None:
    match = _UNCERTAINTY.fullmatch(split.name)
    name = (match["bracketed"] or match["name"]) if match else ""
    item = _input_named(name, budget) if match else None
    if not match or not item:
        return None
    is_relative = "%" in split.tail and vocabulary.RELATIVE.matches(split.tail)
    role: Role = "u" if match["symbol"] == "u" else "U"
    column = _column_for(item, index, heading, role, "%" if is_relative else split.tail)
    return replace(column, is_recased=name_key(name) != name_key(item.name), is_relative=is_relative)


def _replicate_column(index: int, heading: str, split: Split, budget: Budget) -> Column | None:
    match = _NUMBERED.fullmatch(split.name)
    if not match or (match["word"] and not vocabulary.REPLICATE.matches(match["word"])):
        return None
    item = _input_named(match["name"], budget)
    if not item:
        return None
    column = _column_for(item, index, heading, unit=split.tail)
    return replace(column, replicate=int(match["number"]), is_sure=column.role == "responses")


def _mean_column(index: int, heading: str, split: Split, budget: Budget) -> Column | None:
    words = re.split(r"[ _]+", split.name)
    rest = [word.strip("-.,") for word in words if not vocabulary.MEAN.matches(word)]
    item = _input_named(" ".join(rest), budget) if 0 < len(rest) < len(words) else None
    if not item:
        return None
    return replace(_column_for(item, index, heading, unit=split.tail), is_sure=False)


def _limit_column(index: int, heading: str, split: Split, budget: Budget) -> Column | None:
    for result in results_of(budget):
        for role in LIMIT_ROLES:
            if split.name == f"{role}({result.name})":
                return Column(index, heading, result.name, split.tail, result.unit, role)
    return None


def _dimension(unit: str) -> object:
    known = parse_unit(unit)
    return known and known.dimension


def is_concentration(unit: str, item: Input) -> bool:
    """Tell whether a unit over the responses of an input read off a line says that they are the input itself."""
    if not unit or vocabulary.SIGNAL.matches(unit):
        return False
    if item.unit and (same_unit(unit, item.unit) or kind_of_unit(unit) == (kind_of_unit(item.unit) or None)):
        return True
    return (kind_of_unit(unit) == CONCENTRATION and unit != "%") or unit.casefold().startswith("conc")


def unit_fits(column: Column, budget: Budget) -> bool:
    """Tell whether what follows the name in a heading is a unit that the column can have."""
    unit = column.unit
    if not unit:
        return True
    if column.role == "responses":
        is_signal = vocabulary.SIGNAL.matches(unit) or (is_unit(unit) and unit not in ("%", "min", "s"))
        return is_signal and not is_concentration(unit, input_of(column, budget))
    if not column.wanted_unit:
        is_word = vocabulary.MEAN.found_in(unit) or not parse_unit(unit)
        return is_unit(unit) or vocabulary.SIGNAL.matches(unit) or not is_word
    if same_unit(unit, column.wanted_unit) or (column.role in ("u", "U") and unit == "%"):
        return True
    if is_unit(unit) and "%" in unit + column.wanted_unit:
        return kind_of_unit(unit) == kind_of_unit(column.wanted_unit)
    return _dimension(unit) is not None and _dimension(unit) == _dimension(column.wanted_unit)


def _named_column(index: int, heading: str, budget: Budget) -> Column | None:
    for split in splits_of(heading):
        for read in (_value_column, _uncertainty_column, _replicate_column, _mean_column, _limit_column):
            column = read(index, heading, split, budget)
            if column:
                return replace(column, is_sure=column.is_sure and unit_fits(column, budget))
    return None


def takes_responses(item: Input) -> bool:
    """Tell whether an input is read off a line from a sample's responses."""
    index = line_source(item)
    if index is None:
        return False
    fields = item.sources[index].fields
    return "at" not in fields and not fields.get("standard_addition")


def _input_responding_as(name: str, budget: Budget) -> Input | None:
    """Return the one input that is read off a line whose y has this name."""
    if any(name == result.name for result in results_of(budget)):
        return None
    lines = [line.name for line in budget.lines if line.y_name and _is_same_name(name, line.y_name)]
    readers = [item for item in budget.inputs if takes_responses(item)]
    readers = [item for item in readers if item.sources[line_source(item) or 0].fields.get("line") in lines]
    return readers[0] if len(readers) == 1 else None


def _is_same_name(heading: str, name: str) -> bool:
    """Letter case counts in a symbol, and not in a word."""
    return heading == name or (len(name) > 2 and heading.casefold() == name.casefold())


def _response_column(index: int, heading: str, budget: Budget) -> Column | None:
    """Return the column of a heading such as "Abs" or "Abs 2", where a line's y is named Abs."""
    for split in splits_of(heading):
        item = _input_responding_as(split.name, budget)
        replicate = None
        match = _NUMBERED.fullmatch(split.name)
        if not item and match and (not match["word"] or vocabulary.REPLICATE.matches(match["word"])):
            item = _input_responding_as(match["name"], budget)
            replicate = int(match["number"])
        if item:
            column = replace(_column_for(item, index, heading, unit=split.tail), replicate=replicate)
            if unit_fits(column, budget):
                return replace(column, is_named_for_line=True)
    return None


def _response_columns(texts: Sequence[tuple[int, str]], named: Sequence[Column], budget: Budget) -> list[Column]:
    """Return the columns named for a line's y. A column that has the input's name goes before them."""
    places = {column.index for column in named}
    taken = {column.meaning for column in named}
    columns = [_response_column(index, text, budget) for index, text in texts if index not in places]
    return [column for column in columns if column and column.meaning not in taken]


def _unit_of_chosen(heading: str) -> str:
    """Return the unit in any heading. Other words in brackets are kept as one too, and refused if they matter."""
    tails = [split.tail for split in splits_of(heading) if split.tail and split.name not in ("u", "U")]
    tail = next(filter(is_unit, tails), next(iter(tails), ""))
    if vocabulary.BESIDE_A_SIGNAL.matches(tail) or vocabulary.MEAN.found_in(tail) or tail.isdigit():
        return ""
    return tail


def _chosen_column(index: int, heading: str, meaning: str, budget: Budget) -> Column | None:
    """Return the column that its owner says gives a value, a u or a limit; None for one that gives units."""
    if meaning not in meanings(budget):
        raise BudgetError(unknown_key(meaning, meanings(budget)))
    column = _named_column(index, meaning, budget)
    if not column or column.meaning != meaning:
        return None
    unit = _unit_of_chosen(heading)
    other_words = Words(" ".join(words_of(column.quantity))).removed_from(heading)
    is_relative = column.role == "u" and vocabulary.RELATIVE.found_in(other_words)
    if column.role == "u" and not unit and ("%" in heading or vocabulary.RELATIVE_SPREAD.found_in(other_words)):
        unit = "%"
    title = heading or f"#{index + 1}"
    return replace(column, heading=title, unit=unit, is_sure=True, is_chosen=True, is_relative=is_relative)


def _named_columns(row: Sequence[Cell], meant: dict[int, str], budget: Budget) -> list[Column]:
    """Return the columns whose own headings name something, among those whose meaning was not chosen."""
    texts = [(index, cell) for index, cell in enumerate(row) if isinstance(cell, str) and cell and index not in meant]
    named = [column for index, text in texts if (column := _named_column(index, text, budget))]
    if all(content_of(cell) is not Content.NUMBER for cell in row):  # beside a number, A is a sample's name
        named += _response_columns(texts, named, budget)
    # Beside a column m, a column M is something else.
    exact = {(column.quantity, column.role) for column in named if column.is_sure and not column.is_recased}
    return [column for column in named if not (column.is_recased and (column.quantity, column.role) in exact)]


def columns_of(row: Sequence[Cell], budget: Budget, choices: Choices) -> list[Column]:
    """Return the columns that name an input or a limit, surely or not.

    A chosen column takes the place of any other with its meaning.
    """
    meant = by_index(choices.columns, row)
    chosen = [
        _chosen_column(index, cell_text(row[index]), meaning, budget)
        for index, meaning in meant.items()
        if meaning not in UNUSED
    ]
    taken = {column.meaning for column in chosen if column}
    named = [column for column in _named_columns(row, meant, budget) if column.meaning not in taken]
    return sorted([*named, *filter(None, chosen)], key=lambda column: column.index)


def score_heading(row: Sequence[Cell], budget: Budget, choices: Choices) -> float:
    """Count the inputs that a row names; one that is not sure counts half, and a line's y a quarter."""
    # A choice by place would fit any row, so it has no say in which is the heading.
    by_heading = {key: meaning for key, meaning in choices.columns.items() if not key.startswith("#")}
    try:
        columns = columns_of(row, budget, Choices(columns=by_heading))
    except BudgetError:
        return 0.5
    naming = [column for column in columns if not column.is_named_for_line]
    distinct = {(column.meaning, column.replicate, column.is_sure) for column in naming}
    score = sum(1 if is_sure else 0.5 for _meaning, _replicate, is_sure in distinct)
    return score + 0.25 * (len(naming) < len(columns))


def wanted_headings(row: Sequence[Cell], budget: Budget) -> set[str]:
    """Return the texts in a row that name an input."""
    try:
        return {column.heading for column in columns_of(row, budget, Choices()) if not column.is_named_for_line}
    except BudgetError:
        return set(map(cell_text, row))
