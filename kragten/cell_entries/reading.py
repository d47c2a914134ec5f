"""One way to read an entry: what it is called, and the sources that it would add."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

from ..budget import Budget, Source, edits
from ..sources.source import widths_of
from ..sources.widths import measure

Change = Callable[[Budget], Budget]


@dataclass(frozen=True)
class Reading:
    """One way to read an entry."""

    title: str
    add: Change
    """Adds what was read to the input, beside what that has."""
    is_sure: bool = False
    """Whether Enter may take it without a question."""
    is_stated: bool = False
    """Whether it is one stated figure, which takes over the basis and the degrees of freedom of a plain u."""
    brings: tuple[str, ...] = ()
    """The names of the sources that come with it, if its title does not tell them."""


def joined(readings: Sequence[Reading]) -> Reading:
    """Return the reading that adds all of these."""

    def add(budget: Budget) -> Budget:
        for reading in readings:
            budget = reading.add(budget)
        return budget

    title = "; ".join(reading.title for reading in readings)
    brings = tuple(name for reading in readings for name in reading.brings)
    return Reading(title, add, is_sure=all(reading.is_sure for reading in readings), brings=brings)


def adding(index: int, sources: Sequence[Source]) -> Change:
    """Return the change that adds sources to an input. An input with no unit takes that of their widths."""
    return partial(_add_sources, index=index, sources=sources)


def _add_sources(budget: Budget, index: int, sources: Sequence[Source]) -> Budget:
    if not budget.inputs[index].unit:
        budget = edits.with_input(budget, index, unit=_unit_of_widths(sources))
    return edits.add_sources(budget, index, sources)


def _unit_of_widths(sources: Sequence[Source]) -> str:
    """Return the one unit in which the widths are stated. Of two, either might be the value's, so neither is."""
    units = set()
    for source in sources:
        for width in widths_of(source).values():
            if isinstance(width, str) and (measured := measure(width)) and edits.is_known_unit(measured.unit):
                units.add(measured.unit)
    return units.pop() if len(units) == 1 else ""
