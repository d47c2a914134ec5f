"""A table of sources under the user's own model, whose derivatives take the place of the table's sensitivities."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from ...basics.float_noise import without_noise
from ...basics.language import _
from ...basics.numerals import show
from ...basics.problems import BudgetError, WarningMessage, located
from ...budget import Budget, Input
from ...evaluation.examine import examine
from ...evaluation.outcomes import Evaluation
from ...tables.cells import value_rescaling
from ...tables.reading import Reading
from ..names import read_label
from .budget import inputs_of, mismatch, warn_of_rows
from .comparison import compare
from .data import SourceTable
from .terms import RowTerm, relative_unit, terms_of


def needs_its_arithmetic(table: SourceTable, has_values: bool) -> bool:
    """Tell whether headings alone would misread it: a "Value" that is a width, or a u that holds the sensitivity."""
    roles = table.columns.keys()
    if "width" in roles and table.titles[table.columns["width"]].meaning == "value":
        return True
    if {"sensitivity", "contribution"} <= roles and not {"width", "u", "relative"} & roles:
        return True
    return not has_values and bool({"divisor", "distribution", "sensitivity"} & roles or table.closing)


def inputs_for_model(
    table: SourceTable, wanted: Sequence[str], k: float | None, reading: Reading
) -> tuple[dict[str, Input], set[str]]:
    """Return the inputs, and the names of those whose value is assumed."""
    terms = terms_of(table, k)
    for warning in (*warn_of_rows(table, terms), *(mismatch(term) for term in terms if not term.is_explained)):
        reading.remark(warning)
    is_relative = bool(relative_unit(table))
    inputs = {}
    assumed = set()
    for item, term in inputs_of(table, terms):
        name = next((label for label in (term.row.group, term.row.name) if label in wanted), item.name)
        unit = "" if is_relative else term.unit.strip("×")
        item = replace(item, name=name, unit=unit)
        if estimate := term.row.figures.get("estimate"):
            stated_unit = table.unit_of(estimate, term.row)
            scale, offset = value_rescaling(stated_unit, unit or stated_unit)
            item = replace(item, value=without_noise(estimate.number * scale + offset), unit=unit or stated_unit)
        else:
            assumed.add(name)
        inputs[name] = item
    return inputs, assumed


def _unlike_sensitivities(terms: Sequence[RowTerm], evaluation: Evaluation) -> Iterator[str]:
    contributions = [*evaluation.results.values()][-1].contributions
    for term in terms:
        name = read_label(term.row.group or term.row.name).name
        stated = term.row.figures.get("sensitivity")
        slope = contributions[name].sensitivity if name in contributions else 0.0
        if stated and name in evaluation.inputs and math.isfinite(slope) and not stated.fits(slope, 0.02):
            message = _("The sheet's sensitivity coefficient is {theirs}, but the model's is {ours}.")
            yield located(term.row.place, message.format(theirs=show(stated.number), ours=show(slope, 4)))


def proof_with_model(table: SourceTable, budget: Budget) -> list[WarningMessage]:
    """Set a budget with its own model beside the table's totals, or else beside its sensitivities."""
    if not (table.closing or "sensitivity" in table.columns):
        return []
    evaluation = examine(replace(budget, monte_carlo=None), check_units=False).evaluation
    if not evaluation:
        return []
    try:
        terms = terms_of(table)
    except BudgetError:  # the rows were read by their headings, which asks less of them
        terms = []
    unlike = [] if relative_unit(table) else [*_unlike_sensitivities(terms, evaluation)]
    return compare(table, terms, budget, unlike) or [WarningMessage("table", text) for text in unlike]
