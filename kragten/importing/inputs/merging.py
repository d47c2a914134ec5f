"""The inputs of a table go into a budget, in the units that the budget already has."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from ...basics.float_noise import without_noise
from ...basics.language import _
from ...basics.numerals import typed
from ...basics.problems import BudgetError, WarningMessage, listed, located
from ...budget import Budget, Input
from ...model.parser import parse_model
from ...tables.cells import converted_note, value_rescaling
from ...tables.headings import name_key
from ...tables.reading import Reading
from ..table.data import SourceTable
from ..table.model import proof_with_model

_WIDTHS = ("u", "U", "half_width", "step")


@dataclass
class TableOfInputs:
    """The inputs that a table gives, by name, with how it was read."""

    reading: Reading
    inputs: dict[str, Input] = field(default_factory=dict)
    bare_percentages: set[str] = field(default_factory=set)
    """Inputs written as 12.5 % with no unit stated: fractions, unless the budget has a unit for them."""
    sources: SourceTable | None = None
    """The same rows as a table of sources, for its totals and sensitivities."""
    assumed: set[str] = field(default_factory=set)
    """Inputs whose value the table does not give: it stands only where the budget has none."""

    def __iter__(self) -> Iterator[Input]:
        return iter(self.inputs.values())

    def __len__(self) -> int:
        return len(self.inputs)


def _rescaled(item: Input, scale: float, offset: float) -> Input:
    """A width is a difference, so it takes no offset; one that is a share of the value is first worked out."""
    assert isinstance(item.value, float)
    value = item.value

    def width(entry: object) -> object:
        if offset and isinstance(entry, str) and entry.endswith("%"):
            entry = abs(value) * float(entry[:-1]) / 100
        return without_noise(entry * scale) if isinstance(entry, float) else entry

    sources = [s.with_changes({key: width(s.fields[key]) for key in _WIDTHS if key in s.fields}) for s in item.sources]
    return replace(item, value=without_noise(value * scale + offset), u=width(item.u), sources=sources)  # type: ignore[arg-type]


def _in_unit(item: Input, wanted: str, bare_percentage: bool, warnings: list[WarningMessage]) -> Input:
    if not item.unit or not (wanted or bare_percentage):
        return item
    try:
        scale, offset = value_rescaling(item.unit, wanted) if wanted else (0.01, 0.0)
    except BudgetError as error:
        raise BudgetError(located(item.name, error)) from None
    if (scale, offset) != (1, 0):
        warnings.append(WarningMessage("converted", converted_note(item.name, item.unit, wanted)))
        item = _rescaled(item, scale, offset)
    return replace(item, unit=wanted)


def _named_as_in_model(
    item: Input, table: TableOfInputs, names: Sequence[str], warnings: list[WarningMessage]
) -> Input:
    """A name that differs from one of the model's only in letter case or gaps is taken for it, and that is said."""
    key = name_key(item.name).casefold()
    alike = [name for name in names if name_key(name).casefold() == key]
    twins = [other for other in table if name_key(other.name).casefold() == key]
    if len(alike) != 1 or len(twins) != 1 or alike == [item.name]:
        return item
    warnings.append(
        WarningMessage("table", _("The table's {other} was taken for {name}.").format(other=item.name, name=alike[0]))
    )
    return replace(item, name=alike[0])


def _carries_units(table: SourceTable) -> bool:
    """A coefficient such as 0.05 mL/K stands in the model as a bare number, so units could not be checked."""
    return any(row.number("sensitivity") not in (None, 1, -1) for row in table.rows)


def _over(item: Input, old: Input) -> Input:
    """What the table does not say of an input stays as it was."""
    states_u = item.u is not None or item.sources
    kept = item if states_u else replace(old, value=item.value)
    return replace(kept, unit=item.unit or old.unit, description=item.description or old.description)


def _fitted(item: Input, name: str, old: Input | None, table: TableOfInputs, warnings: list[WarningMessage]) -> Input:
    """Return a table's input as the budget takes it. `name` is the one that it has in the table."""
    unit = old.unit if old else ""
    is_assumed = name in table.assumed
    if is_assumed and not unit and table.sources and _carries_units(table.sources):
        item = replace(item, unit="")
    item = _in_unit(item, unit, name in table.bare_percentages, warnings)
    if not old:
        return item
    if is_assumed and old.value is not None:
        item = replace(item, value=old.value)
    return _over(item, old)


def with_inputs(budget: Budget, table: TableOfInputs) -> tuple[Budget, list[WarningMessage]]:
    """Inputs of the same name are filled in, and new ones added. A row for a line of the model is left out."""
    model = parse_model(budget.model)
    warnings = table.reading.warnings()
    merged = {item.name: item for item in budget.inputs}
    assumed = []
    for name, item in table.inputs.items():
        item = _named_as_in_model(item, table, model.free_names, warnings)
        if item.name in model.names:
            message = _("{name} is a line of the model, so its row in the table is left out.")
            warnings.append(WarningMessage("left-out", message.format(name=item.name)))
            continue
        old = merged.get(item.name)
        merged[item.name] = _fitted(item, name, old, table, warnings)
        if name in table.assumed and (not old or old.value is None):
            assumed.append(f"{item.name} = {typed(merged[item.name].value)}")
    if assumed:
        message = _("The table gives uncertainties but no values, so these were assumed: {names}.")
        warnings.append(WarningMessage("table", message.format(names=listed(assumed))))
    filled = replace(budget, inputs=list(merged.values()))
    return filled, [*warnings, *(proof_with_model(table.sources, filled) if table.sources else ())]
