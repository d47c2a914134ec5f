"""Molar mass from a chemical formula (QUAM example A2)."""

import math
import re
from collections.abc import Mapping
from contextlib import suppress
from typing import cast

import numpy as np

from ...basics.float_noise import without_noise
from ...basics.language import N_, _
from ...basics.numerals import exact, show
from ...basics.problems import BudgetError, FieldError
from ...basics.row_warnings import RowWarning
from ...basics.units import conversion
from ..derivation import Derivation
from ..fields import NOT_NEGATIVE, POSITIVE, Field, Table, Value, checked
from ..kind import Cells, ErrorTerm, Estimate, Formulas, MenuGroup, SourceContext, ValueKind
from ..shapes import RECTANGLE
from .chemical_formula import atoms

GRAMS_PER_MOLE = "g/mol"


def standard_weight(symbol: str) -> tuple[float, float]:
    """Return the IUPAC standard atomic weight and its half-width, or the abridged ones in place of an interval."""
    import periodictable

    try:
        element = periodictable.elements.symbol(symbol)
    except ValueError:
        raise FieldError("formula", _("{symbol} is not an element.").format(symbol=symbol)) from None
    # The package documents `_mass_unc`, but not yet as public; a test holds it to the IUPAC table.
    if not getattr(element, "_mass_unc", 0):
        raise FieldError("formula", _("{symbol} has no standard atomic weight; enter one.").format(symbol=symbol))
    return float(element.mass), without_noise(element._mass_unc, 6)


def complete_weights(formula: str, stated: Table) -> Table:
    """Return the stated rows, then a row from the IUPAC table for each other element of the formula."""
    known = {row[0] for row in stated if row}
    looked_up = [(symbol, *standard_weight(symbol)) for symbol in atoms(formula) if symbol not in known]
    return (*stated, *looked_up)


def _is_another_size(unit: str) -> bool:
    """Return whether a unit differs in size from g/mol. kg/mol does; mg/mmol and a label such as Da do not."""
    with suppress(BudgetError):
        return conversion(GRAMS_PER_MOLE, unit) != 1
    return False


class MolarMass(ValueKind):
    """The molar mass of a chemical formula, with the uncertainty of its atomic weights."""

    key = "molar_mass"
    sign = "±"
    title = N_("Molar mass")
    menu_label = N_("A chemical formula")
    distribution_label = N_("atomic weights: rectangular, ÷ √3")
    menu_group = MenuGroup.DATA
    menu_order = 3
    knows_shared_errors = True
    fixed_unit = GRAMS_PER_MOLE
    specific_fields = (
        Field("formula", N_("Formula"), "text"),
        Field(
            "atomic_weights",
            N_("Atomic weights"),
            "elements",
            columns=(N_("Element"), N_("Weight"), N_("Half-width, ±")),
        ),
    )

    def pinned_fields(self, fields: Mapping[str, Value]) -> Mapping[str, object]:
        """Return the atomic weights of all the formula's elements, if the formula can be read."""
        if "formula" not in fields:
            return {}
        stated = cast(Table, fields.get("atomic_weights", ()))
        try:
            return {"atomic_weights": complete_weights(str(fields["formula"]), stated)}
        except FieldError:
            return {}

    def _elements(self, context: SourceContext) -> dict[str, tuple[float, float, float]]:
        """Return each element's count, weight and half-width."""
        key = "atomic_weights"
        formula = context.text("formula")
        weights = {}
        for row in filter(None, complete_weights(formula, context.table(key))):
            if len(row) != 3 or row[0] in weights or not re.fullmatch("[A-Z][a-z]?", str(row[0])):
                raise FieldError(key, _("Each element needs one row: its symbol, weight and half-width."))
            weights[row[0]] = checked(key, row[1], POSITIVE), checked(key, row[2], NOT_NEGATIVE)
        return {symbol: (count, *weights[symbol]) for symbol, count in atoms(formula).items()}

    def value(self, context: SourceContext) -> float:
        """Return the molar mass, in g/mol."""
        return math.fsum(count * weight for count, weight, _half_width in self._elements(context).values())

    def estimate(self, context: SourceContext) -> Estimate:
        """Combine the elements, each a rectangular error that is shared with every formula that has it."""
        # The n atoms of an element all weigh the same: n × u, not √n × u.
        parts = {symbol: count * a / math.sqrt(3) for symbol, (count, _weight, a) in self._elements(context).items()}
        terms = tuple(ErrorTerm(np.array([u]), f"element {symbol}", RECTANGLE) for symbol, u in parts.items())
        composition = " + ".join(f"{show(count)} {symbol}" for symbol, count in atoms(context.text("formula")).items())
        words = _("Read as {composition}: {mass} g/mol.").format(
            composition=composition, mass=show(self.value(context), 8)
        )
        message = _("A formula gives g/mol, and the input is labelled {unit}. Nothing is converted.")
        return Estimate(
            math.hypot(*parts.values()),
            shape=RECTANGLE,
            terms=terms,
            stated=math.hypot(*parts.values()) * math.sqrt(3),
            divisor=math.sqrt(3),
            verdict=words,
            warnings=(RowWarning("units", message.format(unit=context.unit), _is_another_size(context.unit)),),
        )

    def derivation(self, context: SourceContext) -> Derivation:
        """Return how u is worked out from these fields."""
        legend = _("The formula has n_i atoms of element i, whose atomic weight is A_i ± a_i.")
        return Derivation("√(Σ(n_i × a_i)²/3)", "QUAM A2.4", legend, ("M = Σ n_i × A_i",))

    def formulas(self, cells: Cells) -> Formulas:
        """Write each element's count and u, and the molar mass."""
        key = "atomic_weights"
        rows = {row[0]: index for index, row in enumerate(cells.context.table(key)) if row}
        masses = []
        shared = {}
        for symbol, count in atoms(cells.context.text("formula")).items():
            n = cells.derive(_("Atoms of {symbol}").format(symbol=symbol), exact(count).upper())
            masses.append(f"{n}*{cells.cell(key, rows[symbol], 1)}")
            shared[f"element {symbol}"] = cells.derive(
                f"u({symbol})", f"{n}*{cells.cell(key, rows[symbol], 2)}/SQRT(3)"
            )
        for row in rows.values():
            weight = cells.cell(key, row, 1)
            half_width = cells.cell(key, row, 2)
            cells.require(f"COUNT({weight},{half_width})=2", f"{weight}>0", f"{half_width}>=0")
        mass = cells.derive(_("Molar mass"), "+".join(masses))
        return Formulas("", None, mass, shared, f"SQRT(3*SUMSQ({','.join(shared.values())}))", "SQRT(3)")
