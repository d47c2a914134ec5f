"""Make the budget of a sheet's total, and prove it against that total."""

import re
from collections.abc import Iterator
from dataclasses import replace

from ...basics.float_noise import without_noise
from ...basics.language import _
from ...basics.numerals import show
from ...basics.problems import BudgetError, WarningMessage, listed
from ...budget import Budget, Coverage, Input, Result
from ...budget.edits import fresh_name
from ...files.load_and_save import LoadResult
from ...model.parser import parse_expression, parse_model
from ...model.spelling import spell
from ...model.tree import Name, Negate, Node, Number, join
from ...spreadsheet.book import Book
from ...spreadsheet.syntax import Address
from ...tables import vocabulary
from ..calculation.warning_messages import warn_of_unfollowed
from ..names import told_apart
from ..proof import SheetTotal, prove
from ..row_rule import with_source
from .labels import Labels, has_percent
from .meaning import Meaning, TotalReader
from .result import SheetResult, find_home, read_result, stands_beside
from .sources import Component, read_components, shortened_divisors, warn_of_terms
from .terms import RootSum


def import_total(book: Book, total: Address, result_cell: Address | None = None) -> LoadResult:
    """Return the budget of the combined or expanded uncertainty in `total`, with the result's model if it is given."""
    if total == result_cell:
        message = _("{cell} cannot be both the result and its uncertainty. Choose it as one of the two.")
        raise BudgetError(message.format(cell=total))
    labels = Labels(book)
    result = read_result(result_cell, total, labels) if result_cell else None
    model = result.cells if result else {}
    root = RootSum(book, total, lambda cell: cell in model or labels.is_sensitivity(cell))
    reader = TotalReader(root, read_components(root, labels, model), labels, result)
    meaning = reader.read()
    budget, added = _assemble(reader, meaning)
    warnings = [
        _prove(budget, reader, meaning),
        *(result.warnings if result else ()),
        *meaning.warnings,
        *(_warn_of_added(added, result, meaning) if result and result.inputs else ()),
        *warn_of_terms(root, reader.components, labels),
        *warn_of_unfollowed(root.formula.tracer),
    ]
    return LoadResult(budget, tuple(dict.fromkeys(warnings)))


def _unit_of_total(reader: TotalReader, meaning: Meaning) -> str:
    labels = reader.labels
    if unit := labels.unit(reader.cell):
        return unit
    units = {part.unit for part in reader.components if part.sensitivity == 1}
    if len(units) == 1 and meaning.scale == 1 and "" not in units:
        return units.pop()
    in_percent = has_percent(labels.about(reader.cell)) or reader.terms_are_percent
    return "%" if in_percent and not labels.is_percent_format(reader.cell) else ""


def _assemble(reader: TotalReader, meaning: Meaning) -> tuple[Budget, dict[str, Component]]:
    """Return the budget, and the terms that became inputs of their own, by the names of those."""
    result = meaning.result
    budget = result.budget if result else Budget(results=[Result("y", _unit_of_total(reader, meaning))])
    inputs = {item.name: item for item in budget.inputs}
    homeless = []
    for part in reader.components:
        home = find_home(part, result, meaning.scale, meaning.terms_are_relative) if result else None
        if home:
            item = inputs[home.name]
            inputs[home.name] = replace(item, sources=with_source(item.sources, part.source(home.figure)))
        else:
            homeless.append(part)
    added = dict(zip(_names_for(homeless, budget, meaning), homeless, strict=True))
    coefficients = {}
    for name, part in added.items():
        inputs[name], coefficients[name] = _input_for(name, part, meaning, budget.results[0].unit)
    model = _model_with(budget, coefficients, meaning.terms_are_relative)
    budget = replace(budget, model=model, inputs=list(inputs.values()), coverage=Coverage(reader.k))
    if result and result.inputs:
        # A root sum of squares is the first-order law, from which Kragten's steps differ on a curved model.
        budget = replace(budget, method="first_order")
    return budget, added


def _subject(label: str) -> str:
    """Return "the balance" for "Uncertainty due to the balance", and "Rw" for "u(Rw)"."""
    words = re.findall(r"[^\W_]+", label)
    for count in range(len(words) - 1, 0, -1):
        if vocabulary.UNCERTAINTY_OF.matches(" ".join(words[:count])):
            return " ".join(words[count:])
    return label


def _names_for(components: list[Component], budget: Budget, meaning: Meaning) -> list[str]:
    prefix = "f" if meaning.terms_are_relative else "δ"
    taken = [*parse_model(budget.model).names, *(item.name for item in budget.inputs), budget.results[0].name]
    names: list[str] = []
    for stem in told_apart([_subject(part.row.name) for part in components]):
        names.append(fresh_name(f"{prefix}_{stem or 'source'}", [*taken, *names], "_"))
    return names


def _input_for(name: str, part: Component, meaning: Meaning, unit: str) -> tuple[Input, float]:
    """Return a factor of 1 or a correction of 0, and its coefficient in the model."""
    item = Input(name, 0.0, description=part.row.name, cell=str(part.cell))
    if meaning.terms_are_relative and meaning.result:
        share = part.row.figure * abs(part.sensitivity) * meaning.scale / abs(meaning.result.value)
        return replace(item, value=1.0, sources=[part.source(100 * share, relative=True)]), 1
    if part.sensitivity == 1 and (meaning.scale == 1 or meaning.relative_to):
        return replace(item, unit=unit, sources=[part.source(part.row.figure * meaning.scale)]), 1
    # The coefficient is a bare number, so a unit on the input would not add up with the others.
    if part.unit not in part.row.name:
        item = replace(item, description=f"{part.row.name} ({part.unit})")
    return replace(item, sources=[part.source(part.row.figure)]), without_noise(part.sensitivity * meaning.scale)


def _model_with(budget: Budget, coefficients: dict[str, float], as_factors: bool) -> str:
    """Return the model with these inputs added to its result, or multiplied into it."""
    start = f"{budget.results[0].name} = "
    lines = budget.model.splitlines()
    side = next((parse_expression(line.removeprefix(start)) for line in lines if line.startswith(start)), None)
    for name, coefficient in coefficients.items():
        term: Node = Name(name)
        if abs(coefficient) != 1:
            term = join(Number(abs(coefficient)), "*", term)
        if side is None:
            side = Negate(term) if coefficient < 0 else term
        elif as_factors:
            side = join(side, "*", term)
        else:
            side = join(side, "-" if coefficient < 0 else "+", term)
    assert side
    return "\n".join([*(line for line in lines if not line.startswith(start)), start + spell(side)])


def _warn_of_added(added: dict[str, Component], result: SheetResult, meaning: Meaning) -> Iterator[WarningMessage]:
    sentences = []
    for part in added.values():
        item = next((item for item in result.inputs if stands_beside(part, item, result)), None)
        if item and part.sensitivity != 1 and not meaning.terms_are_relative:
            message = _("{place} has a sensitivity of {theirs}, but the model gives {ours} for {name}.")
            figures = {"theirs": show(abs(part.sensitivity), 6), "ours": show(item.slope, 6)}
            sentences.append(message.format(place=part.place, name=item.name, **figures))
    if sentences:
        yield WarningMessage("sensitivity", " ".join(sentences))
    if added:
        message = _("No input of the model surely owns these terms, so they are added to it: {names}.")
        yield WarningMessage("added-terms", message.format(names=listed(added, 60)))


def _causes_of_a_difference(reader: TotalReader) -> Iterator[str]:
    formula = reader.root.formula
    label = reader.labels.row_label
    yield from reader.repeated_coverage()
    yield from shortened_divisors(reader.components)
    stale = next(formula.stale_cells(), None)
    if stale and formula.book.stored(reader.cell):
        cell, stored, ours = stale
        message = _("{cell} ({label}) stores {stored}, but its formula gives {ours}: recalculate the workbook.")
        yield message.format(cell=cell, label=label(cell), stored=show(stored, 6), ours=show(ours, 6))
    if formula.tracer.rounded:
        places = listed(f"{cell} ({label(cell) or cell.cell})" for cell in formula.tracer.rounded)
        yield _("The sheet rounds in {places}, and Kragten does not.").format(places=places)


def _prove(budget: Budget, reader: TotalReader, meaning: Meaning) -> WarningMessage:
    stored = reader.labels.book.stored(reader.cell)
    # Programs that write workbooks without computing them store nothing, or 0.
    number = stored if isinstance(stored, float) and stored else reader.root.formula.value
    total = SheetTotal(str(reader.cell), number, k=reader.k or 1)
    if meaning.relative_to:
        total = replace(total, relative=True, scale=meaning.relative_to)
    proof = prove(budget, total, budget.results[0].name)
    if proof.agrees:
        return proof.to_warning()
    causes = list(_causes_of_a_difference(reader))
    if not causes:
        way_on = _(
            "The cause was not found, so nothing is imported. Try the total without the result, or a partial total."
        )
        raise BudgetError(proof.to_warning([way_on]).message)
    return proof.to_warning(causes)
