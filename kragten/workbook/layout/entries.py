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
    return f"AND(ISNUMBER({cell}),{rule.formula.format(cell)})" if rule.formula else f"ISNUMBER({cell})"


class Entries:
    """Those of one input, source, line or result, which `subject` names when they fail."""

    def __init__(self, page: Page, subject: str) -> None:
        self.page, self.subject = page, subject

    def require(self, *conditions: str) -> None:
        self.page.layout.conditions.setdefault(self.subject, []).extend(conditions)

    def typed(self, row: int, column: int, content: Entry, rule: Rule = ANY, key: Hashable = None) -> str:
        """A number, whose condition is the caller's to state."""
        self.page.allowed[row, column] = Allowed(least=_LEAST.get(rule, -math.inf))
        return self.page.put(row, column, content, "typed", key=key)

    def number(
        self, row: int, column: int, content: Entry, rule: Rule = ANY, key: Hashable = None, optional: bool = False
    ) -> str:
        cell = self.typed(row, column, content, rule, key)
        self.require(f"IF(ISBLANK({cell}),TRUE,{is_sound(cell, rule)})" if optional else is_sound(cell, rule))
        return cell

    def choice(self, row: int, column: int, chosen: str, choices: Mapping[str, str], key: Hashable = None) -> str:
        """`choices` are labels by key; the cell holds the label."""
        words = tuple(map(_, choices.values()))
        self.page.allowed[row, column] = Allowed(words)
        cell = self.page.put(
            row, column, _(choices[chosen.lower()]) if chosen.lower() in choices else chosen, "chosen", key=key
        )
        self.require(f"OR({','.join(f'{cell}={literal(word)}' for word in words)})")
        return cell

    def fixed(self, row: int, column: int, text: str) -> str:
        """Words that the formulas were built from. They are not yellow, and the statement gives way if they change."""
        cell = self.page.put(row, column, text or None, "line")
        if len(text) <= _LONGEST_LITERAL and text.isprintable():
            self.page.layout.unchanged.append(f"EXACT({cell},{literal(text)})")
        return cell


def is_chosen(cell: str, label: str) -> str:
    return f"({cell}={literal(_(label))})"
