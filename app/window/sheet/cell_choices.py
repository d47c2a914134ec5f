"""Puts the engine's choices for a Value or a u(x) cell before the user, and carries out the one that is taken."""

from functools import partial

from kragten.basics.language import _
from kragten.basics.numerals import show
from kragten.cell_entries.choices import Cell, Choices, outcome_of

from ..document import Document
from ..widgets.choice_list import Listing

_MOST_BUTTONS = 5


def u_hint() -> str:
    """Return the words that tell what an empty u(x) cell takes."""
    examples = _("{tenth} k=2  ·  ±{tenth} triangular  ·  burette 25 mL  ·  readings").format(tenth=show(0.1))
    return _("Type a standard uncertainty, or what the paper says:") + "\n" + examples


def make_listing(cell: Cell, choices: Choices) -> Listing:
    """Return the list that shows these choices, each with the u that it gives."""
    rows = [(option.title, outcome_of(cell, option.change)) for option in choices.options]
    heading = choices.problem or choices.question or choices.note
    has_default = not choices.problem and not choices.question
    if has_default and len(rows) == 1 and rows[0][1].is_problem:
        return Listing([], rows[0][1].text, is_problem=True)
    return Listing(rows, heading, has_default, is_problem=bool(choices.problem))


def take_choice(document: Document, title: str, choices: Choices, chosen: int | None) -> bool:
    """Make the edit that was chosen, or ask which. Return False for an entry that cannot be read."""
    if chosen is not None and chosen < len(choices.options):
        document.edit(title, choices.options[chosen].change)
    elif choices.problem:
        return False
    elif choices.question:
        offers = []
        for option in choices.options[:_MOST_BUTTONS]:
            label = option.button or option.title.replace("&", "&&")
            offers.append((label, partial(document.edit, title, option.change)))
        document.say(choices.question, *offers)
    else:
        document.edit(title, choices.options[0].change)
    return True
