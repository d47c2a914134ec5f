"""A table of sources under the user's own model, whose derivatives take the place of the table's sensitivities."""

import math
from collections.abc import Sequence
from dataclasses import replace

from ..basics.language import _
from ..basics.numerals import show
from ..basics.problems import BudgetError, Notice, located
from ..budget import Budget, Input
from ..evaluation.examine import examine
from ..tables.cells import value_rescaling
from ..tables.reading import Reading
from .names import read_label
from .source_rows_budget import inputs_of
from .source_rows_data import SourceTable
from .source_rows_proof import proof
from .source_rows_terms import is_relative, result_unit, row_label, terms_of, unit_of, unit_scale


def needs_its_arithmetic(table: SourceTable, has_values: bool) -> bool:
    """Whether headings alone would misread it: a "Value" that is a width, or a u that holds the sensitivity."""
    roles = set(table.columns)
    if "width" in roles and table.headings[table.columns["width"]].role == "value":
        return True
    if {"sensitivity", "contribution"} <= roles and not {"width", "u", "relative"} & roles:
        return True
    return not has_values and bool({"divisor", "distribution", "sensitivity"} & roles or table.closing)


def inputs_for_model(
    table: SourceTable, wanted: Sequence[str], k: float | None, reading: Reading
) -> tuple[dict[str, Input], set[str]]:
    """The inputs, and the names of those whose value is assumed."""
    terms, relative = terms_of(table, k), is_relative(table)
    for remark in (*table.remarks, *(located(row_label(x.row), doubt) for x in terms for doubt in x.doubts)):
        reading.remark(remark)
    inputs, assumed = {}, set()
    for item, term in inputs_of(table, terms):
        name = next((own for own in (term.row.group, term.row.name) if own in wanted), item.name)
        unit, value = "" if relative or term.unit == "×" else term.unit, item.value
        if estimate := term.row.figures.get("estimate"):
            own = unit_of(table, estimate, term.row)
            scale, offset = value_rescaling(own, unit) if unit else (1.0, 0.0)
            unit, value = unit or own, float(f"{estimate.number * scale + offset:.15g}")
        else:
            assumed.add(name)
        inputs[name] = replace(item, name=name, value=value, unit=unit)
    return inputs, assumed


def proof_with_model(table: SourceTable, budget: Budget) -> list[Notice]:
    if not (table.closing or "sensitivity" in table.columns):
        return []
    if not (evaluation := examine(replace(budget, monte_carlo=None), check_units=False).evaluation):
        return []
    try:
        terms = terms_of(table)
    except BudgetError:  # the rows were read by their headings, which asks less of them
        return []
    result, relative, unlike = [*evaluation.results.values()][-1], is_relative(table), []
    for term in terms if "sensitivity" in table.columns and not relative else ():
        name = read_label(term.row.group or term.row.name).name
        if not (stated := term.row.figures.get("sensitivity")) or name not in evaluation.inputs:
            continue
        c = result.contributions[name].sensitivity if name in result.contributions else 0.0
        if math.isfinite(c) and not stated.fits(c, 0.02):
            message = _("The sheet's sensitivity coefficient is {theirs}, but the model's is {ours}.")
            unlike.append(located(row_label(term.row), message.format(theirs=show(stated.number), ours=show(c, 4))))
    ways = [result.u * unit_scale(result.unit, result_unit(table))]
    if result.value and (relative or any("%" in own.label + own.figure.unit for own in table.closing)):
        ways += [result.u / abs(result.value), 100 * result.u / abs(result.value)]
    rows = math.hypot(*(term.contribution for term in terms))
    alike = any(math.isclose(rows, own, rel_tol=0.02) for own in ways)
    notices = [*proof(table, terms, ways, None if alike else unlike)]
    return notices or [Notice("table", text) for text in unlike]
