"""Explain each row of a table of sources as stated ÷ divisor × sensitivity."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

from ...basics.language import _
from ...basics.problems import BudgetError, located
from ...basics.unit_labels import is_unit
from ...basics.units import conversion, same_unit
from ..row_rule import ROUNDED_DIVISOR, StatedRow, division_of, standard_uncertainty
from .data import MEASURES, Figure, SourceRow, SourceTable

FRACTIONS = {"%": 0.01, "×": 1.0}
"""The units of a share of a value, and their sizes."""


@dataclass(frozen=True)
class RowTerm:
    """What one row adds to the total."""

    row: SourceRow
    stated: StatedRow
    unit: str
    """That of the stated figure."""
    sensitivity: float = 1.0
    shown: Figure | None = None
    """The contribution as the sheet works it out, if it does."""
    is_explained: bool = True
    """Whether the row's own figures give the contribution that it shows."""

    @property
    def u(self) -> float:
        """The source's standard uncertainty."""
        return standard_uncertainty(self.stated)

    @property
    def contribution(self) -> float:
        """Its size in the total."""
        return abs(self.sensitivity * self.u)


def unit_scale(unit: str, wanted: str) -> float:
    """Return the factor from one unit to another; 1 where there is none."""
    if not unit or not wanted or same_unit(unit, wanted) or not (is_unit(unit) and is_unit(wanted)):
        return 1.0
    try:
        return conversion(unit, wanted)
    except BudgetError:
        return 1.0


def _units_of(table: SourceTable, *roles: str) -> list[str]:
    return [table.unit_of(figure, row) for row in table.rows if (figure := row.first(*roles))]


def relative_unit(table: SourceTable) -> str:
    """Return % or × if the sheet adds up shares of the result's value, and nothing if it adds up absolute figures."""
    units = _units_of(table, *MEASURES)
    if not table.columns.keys() & {"estimate", "sensitivity"} and not any(units):
        units = _units_of(table, "width", *MEASURES)
    if "relative" in table.columns and not table.columns.keys() >= {"estimate", "sensitivity"}:
        units = _units_of(table, "relative")
    if not units or not all(unit in FRACTIONS for unit in units):
        return ""
    total = table.closed_by("combined")
    adds_up_percent = table.is_proved and total and "%" in total.label + total.figure.unit
    return "%" if adds_up_percent else units[0]


def result_unit(table: SourceTable) -> str:
    """Return the unit of the total: its own, or that of the contributions."""
    unchanged = [row for row in table.rows if row.number("sensitivity") in (None, 1, -1)]
    units = [total.figure.unit for total in table.closing if total.role in ("combined", "expanded")]
    units += _units_of(table, "contribution")
    units += [table.unit_of(figure, row) for row in unchanged if (figure := row.first("u", "width"))]
    return next((unit for unit in units if unit and unit != "×"), "")


def is_plain(table: SourceTable) -> bool:
    """Tell whether nothing says if the table's "Uncertainty" is standard or expanded."""
    told = table.columns.keys() & {"divisor", "distribution", "level", "u", "contribution", "relative"}
    return "width" in table.columns and table.titles[table.columns["width"]].meaning == "uncertainty" and not told


def stated_row(table: SourceTable, row: SourceRow, figure: Figure, k: float | None = None) -> StatedRow:
    """Return what a row states with one of its figures. Any figure but the width is a standard uncertainty."""
    name = row.name or _("Row {row}").format(row=row.row)
    if figure is not row.figures.get("width"):
        return StatedRow(name, abs(figure.number), "u", dof=row.number("dof"))
    title = table.titles[figure.column]
    return StatedRow(
        name,
        figure.number,
        title.width_meaning,
        distribution=row.distribution,
        coverage=f"{figure.coverage} {title.text}",
        divisor=row.number("divisor"),
        k=k if is_plain(table) and not figure.coverage else None,
        level=row.number("level"),
        n=row.number("n"),
        dof=row.number("dof"),
    )


class _Explainer:
    """Tries the ways to read a row, from the figure as it was stated down to the contribution alone."""

    def __init__(self, table: SourceTable, k: float | None) -> None:
        self.table = table
        self.k = k
        self.relative_unit = relative_unit(table)
        self.result_unit = result_unit(table)

    def term(self, row: SourceRow) -> RowTerm:
        """Return the first reading that gives what the row shows, or else the first of all, marked as unexplained."""
        if any((row.number(role) or 0) < 0 for role in ("width", "u")) and not self.table.is_proved:
            raise BudgetError(_("An uncertainty cannot be negative, nor a divisor zero."))
        if row.unread and not row.first("contribution", "relative", "u"):
            raise BudgetError(row.unread[0])
        shown = self._shown(row)
        readings = [replace(term, shown=shown) for term in self._readings(row)]
        if not readings:
            raise BudgetError(_("A number is needed."))
        if row.unread and "sensitivity" in self.table.columns and not row.first("sensitivity", "contribution"):
            raise BudgetError(row.unread[0])
        explained = (term for term in readings if not shown or self._gives(term, shown))
        return next(explained, replace(readings[0], is_explained=False))

    def _shown(self, row: SourceRow) -> Figure | None:
        if self.relative_unit:
            return row.first("contribution", "relative", "u")
        return row.first("contribution", "u")

    def _gives(self, term: RowTerm, shown: Figure) -> bool:
        """A figure that was worked out from rounded ones inherits their rounding."""
        figures = term.row.figures
        factors = [figures[role] for role in ("width", "u", "divisor", "sensitivity") if role in figures]
        slack = ROUNDED_DIVISOR + sum(figure.rounding for figure in factors if figure is not shown)
        if shown is figures.get("contribution"):
            return shown.fits(term.contribution, slack)
        return shown.fits(term.u * unit_scale(term.unit, self.table.unit_of(shown, term.row)), slack)

    def _readings(self, row: SourceRow) -> Iterator[RowTerm]:
        figure = row.first("width", "u", "relative", "contribution")
        if not figure:
            if square := row.figures.get("square"):
                yield RowTerm(
                    row, stated_row(self.table, row, replace(square, number=math.sqrt(abs(square.number)))), ""
                )
            return
        stated = stated_row(self.table, row, figure, self.k)
        worked_out = row.first("u", "relative", "contribution")
        try:
            division_of(stated)
            is_usable = stated.figure >= 0
        except BudgetError:
            if not worked_out:
                raise
            is_usable = False
        if is_usable:
            yield from self._scaled(RowTerm(row, stated, self.table.unit_of(figure, row)), figure)
        # Where the row does not say what divides its width, its standard uncertainty does.
        if worked_out and (not is_usable or not (row.first("divisor") or row.distribution)):
            term = RowTerm(row, stated_row(self.table, row, worked_out), self.table.unit_of(worked_out, row))
            yield from self._scaled(term, worked_out)

    def _scaled(self, term: RowTerm, figure: Figure) -> Iterator[RowTerm]:
        """Yield the term with each sensitivity that it may have, the one that the sheet states first."""
        row = term.row
        sensitivity = row.number("sensitivity")
        contribution = row.figures.get("contribution")
        if figure is contribution:
            yield _times(replace(term, sensitivity=sensitivity), 1 / abs(sensitivity)) if sensitivity else term
            return
        for reading in self._in_units(term):
            reading = replace(reading, sensitivity=1.0 if sensitivity is None else sensitivity)
            scale = 1.0 if self.relative_unit else unit_scale(reading.unit, self.result_unit)
            if contribution or abs(reading.sensitivity) == 1:
                yield replace(reading, sensitivity=reading.sensitivity * scale)
            yield reading
            if sensitivity is None and contribution and reading.u and self._hides_sensitivities(row):
                yield replace(reading, sensitivity=contribution.number / reading.u)

    def _hides_sensitivities(self, row: SourceRow) -> bool:
        """They may be written as formulas, as in the GUM, or not be shown beside the inputs' values."""
        return "sensitivity" in self.table.columns or "estimate" in row.figures or bool(row.unread)

    def _in_units(self, term: RowTerm) -> Iterator[RowTerm]:
        """Yield the term as a share of its estimate, or as an absolute figure, whichever the table adds up."""
        estimate = abs(term.row.number("estimate") or 0.0)
        if self.relative_unit:
            size = FRACTIONS.get(term.unit) or (1 / estimate if estimate else FRACTIONS[self.relative_unit])
            yield replace(_times(term, size / FRACTIONS[self.relative_unit]), unit=self.relative_unit)
            term = replace(term, unit=self.relative_unit)
        elif term.unit in FRACTIONS and estimate and (term.unit == "×" or term.row.unit != "%"):
            yield replace(_times(term, estimate * FRACTIONS[term.unit]), unit=term.row.unit)
        yield term


def _times(term: RowTerm, factor: float) -> RowTerm:
    return replace(term, stated=replace(term.stated, figure=term.stated.figure * factor))


def terms_of(table: SourceTable, k: float | None = None) -> list[RowTerm]:
    """Return a term for each row. `k` is the coverage factor of a column that says only "Uncertainty"."""
    if table.problems:
        raise BudgetError(table.problems[0])
    explainer = _Explainer(table, k)
    terms = []
    for row in table.rows:
        try:
            terms.append(explainer.term(row))
        except BudgetError as error:
            raise BudgetError(located(row.place, error)) from None
    return terms


def as_shown(table: SourceTable, term: RowTerm) -> RowTerm:
    """Return a term that is only what the sheet works out in its row."""
    if not term.shown:
        return term
    sensitivity = 1.0
    if term.shown is not term.row.figures.get("contribution"):
        sensitivity = term.sensitivity if "sensitivity" in term.row.figures else 1.0
    unit = relative_unit(table) or table.unit_of(term.shown)
    return replace(term, stated=stated_row(table, term.row, term.shown), unit=unit, sensitivity=sensitivity)
