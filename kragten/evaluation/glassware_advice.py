"""The warning about a flask or a pipette that has the tolerance of another size."""

from collections.abc import Iterator
from functools import partial

from ..basics.language import _
from ..basics.numerals import show
from ..basics.problems import Remedy
from ..basics.row_warnings import Pick, RowWarning
from ..budget import Budget, edits
from ..budget.glassware import TOLERANCES, Glassware, glassware_of, with_size
from ..propagation.inputs import Inputs, source_at


def glassware_warnings(budget: Budget, inputs: Inputs) -> Iterator[RowWarning]:
    """Yield a warning for each tolerance that is named for a standard, which gives another to that volume."""
    for index, item in enumerate(budget.inputs):
        if item.name not in inputs.rows.u:
            for piece in glassware_of(item):
                yield warn_of_size(budget, inputs, index, piece)


def warn_of_size(budget: Budget, inputs: Inputs, index: int, piece: Glassware) -> RowWarning:
    """Return the warning about one input's flask or pipette. It needs no finished budget."""
    item = budget.inputs[index]
    value = inputs.values[item.name]

    def text(pick: Pick) -> str:
        return _describe_misfit(piece, pick(value))

    def remedies() -> Iterator[Remedy]:
        if size := piece.size_of(float(value)):
            label = _("Use ± {tolerance} mL").format(tolerance=show(TOLERANCES[piece.standard][size]))
            yield Remedy(label, partial(_resize, index=index, piece=piece, size=size))
        yield Remedy(_("Keep it as my own figure"), partial(_drop_standard, index=index, piece=piece))

    warning = RowWarning("glassware-size", text, piece.is_unfit_for(value), remedies=remedies)
    return warning.about(*source_at(item, piece.position))


def _describe_misfit(piece: Glassware, value: float) -> str:
    figures = {"standard": piece.standard, "stated": show(piece.tolerance, 6)}
    size = piece.size_of(value)
    if size is None:
        message = _(
            "{volume} mL is not among the listed sizes of {standard}. Is ± {stated} mL marked on your glassware?"
        )
        return message.format(volume=show(value * piece.millilitres, 6), **figures)
    message = _("For {volume} mL of class A, {standard} gives ± {due} mL, and ± {stated} mL is used.")
    return message.format(volume=show(size), due=show(TOLERANCES[piece.standard][size]), **figures)


def _resize(budget: Budget, index: int, piece: Glassware, size: float) -> Budget:
    return edits.with_input(budget, index, sources=with_size(budget.inputs[index], piece, size).sources)


def _drop_standard(budget: Budget, index: int, piece: Glassware) -> Budget:
    """Return the budget in which the tolerance no longer claims to be the standard's."""
    sources = budget.inputs[index].sources
    name = edits.fresh_name(_("Tolerance"), (source.name for source in sources), " ")
    return edits.with_source(budget, index, piece.position, sources[piece.position].with_changes(name=name))
