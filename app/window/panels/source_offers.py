"""All that Add source can offer, and the search over it in every language."""

import re
import unicodedata
from collections.abc import Iterable
from functools import cache
from typing import NamedTuple

from kragten.basics.language import LANGUAGES, N_, _, use_language
from kragten.budget.factors import FACTORS, Factor
from kragten.laboratory.entries import Entry, validity
from kragten.shipped.ready_made import ReadyMade, ready_made
from kragten.sources import KINDS
from kragten.sources.kind import Kind, MenuGroup

Wanted = Kind | Factor | ReadyMade | Entry

COMMON_KINDS = ("rectangular", "expanded", "readings", "line")
COMMON_FACTORS = ("repeatability", "corrected", "uncorrected")


class Offer(NamedTuple):
    """One thing that can be added, as the menu words it."""

    wanted: Wanted
    label: str
    note: str = ""
    """What stands at its right, such as its distribution."""
    group: str = ""
    """What the label needs before it, when it stands alone."""
    other_words: str = ""
    """Words that find it too."""

    @property
    def full_label(self) -> str:
        """The label with its group."""
        return f"{self.group}: {self.label}" if self.group else self.label


class Group(NamedTuple):
    """A heading in the list of all kinds, with the keys of what is listed under it."""

    title: str
    keys: tuple[str, ...]
    of_result: bool = False
    """Whether its keys are those of `FACTORS`, and not of `KINDS`."""


def group_of_kinds(heading: MenuGroup) -> Group:
    """Return the menu's group for the kinds that declare this heading."""
    kinds = [kind for kind in KINDS.values() if kind.menu_group is heading]
    kinds.sort(key=lambda kind: kind.menu_order)
    return Group(heading.value, tuple(kind.key for kind in kinds))


GROUPS = (
    *map(group_of_kinds, MenuGroup),
    Group(N_("Bias of the result"), ("reference_material", "proficiency", "comparison"), of_result=True),
    Group(N_("Precision and sampling of the result"), ("control", "duplicates", "nested"), of_result=True),
)


def kind_offer(key: str) -> Offer:
    """Return the offer of a kind of source, for the selected input."""
    kind = KINDS[key]
    return Offer(kind, _(kind.menu_label), _(kind.distribution_label), other_words=_(kind.title))


def factor_offer(key: str) -> Offer:
    """Return the offer of a factor for the whole result."""
    factor = FACTORS[key]
    note = _(KINDS[factor.kind].distribution_label)
    return Offer(factor, _(factor.menu_label), note, _("Whole result"), _(factor.description))


def ready_offers() -> list[Offer]:
    """Return the offers of glassware, a balance and their like."""
    return [Offer(ready, ready.label, "", ready.group, ready.item.description) for ready in ready_made()]


def entry_offers(entries: Iterable[Entry]) -> list[Offer]:
    """Return the offers of the laboratory's inputs, by name."""
    by_name = sorted(entries, key=lambda entry: entry.name.casefold())
    return [Offer(entry, entry.name, validity(entry), _("Our laboratory"), entry.item.description) for entry in by_name]


def _shipped_offers() -> list[Offer]:
    """Return every offer that comes with the program, the common ones first."""
    kinds = [*COMMON_KINDS, *(key for group in GROUPS if not group.of_result for key in group.keys)]
    common_factors = map(factor_offer, COMMON_FACTORS)
    other_factors = (factor_offer(key) for key in FACTORS if key not in COMMON_FACTORS)
    offers = [kind_offer(key) for key in dict.fromkeys(kinds)]
    count = len(COMMON_KINDS)
    return [*offers[:count], *common_factors, *ready_offers(), *offers[count:], *other_factors]


def _words(text: str) -> list[str]:
    """Return the words and numbers of a text, without capitals, accents or decimal commas."""
    letters = unicodedata.normalize("NFKD", text.casefold().replace(",", "."))
    plain = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return re.findall(r"\d+(?:\.\d+)?|[^\W\d_]+", plain)


def _words_of(offer: Offer) -> list[str]:
    return _words(f"{offer.full_label} {offer.note} {offer.other_words}")


@cache
def _words_in_every_language() -> list[list[str]]:
    """Return the words that find each of `_shipped_offers`."""
    by_language = []
    for code in LANGUAGES:
        with use_language(code):
            by_language.append([_words_of(offer) for offer in _shipped_offers()])
    return [[word for words in versions for word in words] for versions in zip(*by_language, strict=True)]


def search_offers(text: str, entries: Iterable[Entry]) -> list[Offer]:
    """Return the offers in which each typed word starts a word. Whole numbers come first: 10 mL before 100 mL."""
    typed = _words(text)
    numbers = [word for word in typed if word[0].isdigit()]
    candidates = [(offer, _words_of(offer)) for offer in entry_offers(entries)]
    candidates += zip(_shipped_offers(), _words_in_every_language(), strict=True)
    matches = [
        (offer, words) for offer, words in candidates if all(any(w.startswith(start) for w in words) for start in typed)
    ]
    matches.sort(key=lambda match: sum(number not in match[1] for number in numbers))
    return [offer for offer, _words_found in matches]
