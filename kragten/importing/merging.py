"""The inputs of a table go into a budget, in the units that the budget already has."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from ..basics.language import _
from ..basics.problems import BudgetError, Notice, located
from ..budget import Budget, Input
from ..model.parser import parse_model
from ..sources.source import with_fields
from ..spreadsheet.cell_entries import converted_note, value_rescaling
from ..spreadsheet.table_choices import Reading

_WIDTHS = ("u", "U", "half_width", "step")


@dataclass
class TableOfInputs:
    reading: Reading
    inputs: dict[str, Input] = field(default_factory=dict)
    bare_percentages: set[str] = field(default_factory=set)
    """Inputs written as 12.5 % with no unit stated: fractions, unless the budget has a unit for them."""

    def __iter__(self) -> Iterator[Input]:
        return iter(self.inputs.values())

    def __len__(self) -> int:
        return len(self.inputs)


def _rescaled(item: Input, scale: float, offset: float) -> Input:
    """A width is a difference, so it takes no offset; one that is a share of the value is first worked out."""
    assert isinstance(item.value, float)
    value = item.value

    def width(given: object) -> object:
        if offset and isinstance(given, str) and given.endswith("%"):
            given = abs(value) * float(given[:-1]) / 100
        return float(f"{given * scale:.15g}") if isinstance(given, float) else given

    sources = [with_fields(s, {key: width(s.fields[key]) for key in _WIDTHS if key in s.fields}) for s in item.sources]
    return replace(item, value=float(f"{value * scale + offset:.15g}"), u=width(item.u), sources=sources)  # type: ignore[arg-type]


def _in_unit(item: Input, wanted: str, bare_percentage: bool, notices: list[Notice]) -> Input:
    if not item.unit or not (wanted or bare_percentage):
        return item
    try:
        scale, offset = value_rescaling(item.unit, wanted) if wanted else (0.01, 0.0)
    except BudgetError as error:
        raise BudgetError(located(item.name, error)) from None
    if (scale, offset) != (1, 0):
        notices.append(Notice("converted", converted_note(item.name, item.unit, wanted)))
        item = _rescaled(item, scale, offset)
    return replace(item, unit=wanted)


def with_inputs(budget: Budget, table: TableOfInputs) -> tuple[Budget, list[Notice]]:
    """Inputs of the same name are filled in, and new ones added. A row for a line of the model is left out."""
    model, notices = parse_model(budget.model), [Notice("table", remark) for remark in table.reading.remarks]
    merged = {item.name: item for item in budget.inputs}
    for item in table:
        bare_percentage = item.name in table.bare_percentages
        alike = [name for name in model.free_names if name.casefold() == item.name.casefold()]
        twins = [other for other in table if other.name.casefold() == item.name.casefold()]
        if len(alike) == 1 == len(twins):
            item = replace(item, name=alike[0])
        if item.name in model.names:
            message = _("{name} is a line of the model, so its row in the table is left out.")
            notices.append(Notice("left-out", message.format(name=item.name)))
            continue
        old = merged.get(item.name)
        item = _in_unit(item, old.unit if old else "", bare_percentage, notices)
        if old:
            kept = item if item.u is not None or item.sources else replace(old, value=item.value)
            item = replace(kept, unit=item.unit or old.unit, description=item.description or old.description)
        merged[item.name] = item
    return replace(budget, inputs=list(merged.values())), notices
