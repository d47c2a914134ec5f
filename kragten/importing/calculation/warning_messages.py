"""What the import of a calculation changed, guessed or could not prove, in words."""

from collections.abc import Iterator, Mapping

from ...basics.language import _
from ...basics.numerals import show
from ...basics.problems import WarningMessage, listed
from ...spreadsheet.syntax import Address
from .neighbours import Guess
from .trace import Tracer

PLAIN = "plain-uncertainty"
PLAIN_CHOSEN = "plain-uncertainty-chosen"


def warn_of_changes(
    tracer: Tracer, result: Address, shown: float, unrounded: float, proved: bool
) -> Iterator[WarningMessage]:
    """Yield what the import changed in the calculation, or could not prove. `shown` is the sheet's result."""
    if not proved:
        message = _("The file stores no value for {cell} to prove the import against. Check the result: {value}.")
        yield WarningMessage("unproved", message.format(cell=result, value=show(shown, 10)))
    if tracer.rounded:
        message = _("ROUND in {cells} is dropped, since it would distort u. The sheet shows {shown}, for {value}.")
        cells = listed(map(str, tracer.rounded))
        yield WarningMessage(
            "round-dropped", message.format(cells=cells, shown=show(shown, 10), value=show(unrounded, 10))
        )
    for function in dict.fromkeys(tracer.held.values()):
        message = _("{function} in {cells} is resolved at today's values, and will not follow a change of them.")
        cells = listed(str(cell) for cell, name in tracer.held.items() if name == function)
        yield WarningMessage("resolved", message.format(function=function, cells=cells))
    if tracer.trusted:
        message = _(
            "The lookup in {cell} does not find the value that the file stores, as happens with unsorted data. "
            "The stored value is trusted: check that it is the one you mean."
        )
        yield WarningMessage("lookup-stored", message.format(cell=listed(map(str, tracer.trusted))))
    yield from warn_of_unfollowed(tracer)


def warn_of_unfollowed(tracer: Tracer) -> Iterator[WarningMessage]:
    """Yield one warning for all the formulas that could not be followed."""
    if tracer.unfollowed:
        message = _("Formulas that cannot be followed are taken at their stored value ({count} in all): {cells}.")
        cells = listed((f"{cell} ({cause})" for cell, cause in tracer.unfollowed.items()), 5)
        yield WarningMessage("unfollowed", message.format(count=len(tracer.unfollowed), cells=cells))


def warn_of_guesses(guesses: Mapping[str, Guess], plain_k: float | None) -> Iterator[WarningMessage]:
    """Yield what was guessed of the inputs' uncertainties."""
    if twins := [f"{name} ({guess.twin})" for name, guess in guesses.items() if guess.twin]:
        message = _("Uncertainties are read from a block laid out like the values: {names}.")
        yield WarningMessage("data-source", message.format(names=listed(twins)))
    if not (plain := [name for name, guess in guesses.items() if guess.is_plain]):
        return
    if plain_k is None:
        message = _(
            "The sheet does not say what kind of uncertainty it gives for {names}: taken as a standard uncertainty. "
            "If it is an expanded one, u is too large."
        )
        yield WarningMessage(PLAIN, message.format(names=listed(plain)))
    else:
        message = _("The uncertainty that the sheet gives for {names} is divided by {k}, as you chose.")
        yield WarningMessage(PLAIN_CHOSEN, message.format(names=listed(plain), k=show(plain_k, 4)))
