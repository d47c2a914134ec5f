"""Yellow cells. Each comes with the condition on which the statement is still the program's."""

import math
from collections.abc import Hashable, Mapping

from ...basics.language import _
from ...basics.numerals import Entry
from ...sources.fields import ANY, COUNT, NOT_NEGATIVE, POSITIVE, PROBABILITY, RELATIVE, SEVERAL, Rule
from .pages import Allowed, Page, literal

_LONGEST_LITERAL = 250
_LEAST = {NOT_NEGATIVE: 0.0, POSITIVE: 0.0, PROBABILITY: 0.0, RELATIVE: 0.0, COUNT: 1.0, SEVERAL: 2.0}


def is_sound(cell: str, rule: Rule = ANY) -> str:
    """Return the condition that a cell holds a number that keeps the rule."""
    if rule.formula:
        return f"AND(ISNUMBER({cell}),{rule.formula.format(cell)})"
    return f"ISNUMBER({cell})"


class Entries:
    """The entries of one input, source, line or result, which `subject` names when they fail."""

    def __init__(self, page: Page, subject: str) -> None:
        self.page = page
        self.subject = subject

    def require(self, *conditions: str) -> None:
        """Add conditions without which the workbook states no result."""
        self.page.layout.conditions.setdefault(self.subject, []).extend(conditions)

    def put_typed(self, row: int, column: int, content: Entry, rule: Rule = ANY, key: Hashable = None) -> str:
        """Write a yellow number whose condition is the caller's to state, and return its cell."""
        self.page.allowed[row, column] = Allowed(least=_LEAST.get(rule, -math.inf))
        return self.page.put(row, column, content, "typed", key=key)

    def put_number(
        self, row: int, column: int, content: Entry, rule: Rule = ANY, key: Hashable = None, optional: bool = False
    ) -> str:
        """Write a yellow number, require that it keeps the rule, and return its cell."""
        cell = self.put_typed(row, column, content, rule, key)
        condition = is_sound(cell, rule)
        if optional:
            condition = f"IF(ISBLANK({cell}),TRUE,{condition})"
        self.require(condition)
        return cell

    def put_choice(self, row: int, column: int, chosen: str, choices: Mapping[str, str], key: Hashable = None) -> str:
        """Write a yellow cell with a list, and return it. `choices` are labels by key; the cell holds the label."""
        words = tuple(map(_, choices.values()))
        self.page.allowed[row, column] = Allowed(words)
        if chosen.lower() in choices:
            chosen = _(choices[chosen.lower()])
        cell = self.page.put(row, column, chosen, "chosen", key=key)
        matches = ",".join(f"{cell}={literal(word)}" for word in words)
        self.require(f"OR({matches})")
        return cell

    def put_fixed(self, row: int, column: int, text: str) -> str:
        """Write words that the formulas were built from, and return their cell.

        They are not yellow, and the statement gives way if they change.
        """
        cell = self.page.put(row, column, text or None, "line")
        if len(text) <= _LONGEST_LITERAL and text.isprintable():
            self.page.layout.unchanged.append(f"EXACT({cell},{literal(text)})")
        return cell


def is_chosen(cell: str, label: str) -> str:
    """Return the condition that a cell holds this label."""
    return f"({cell}={literal(_(label))})"
