"""Read a standard deviation that is written with its number of results: `s = 0.04, n = 8`."""

import re

from ..basics.language import _
from ..basics.numerals import Entry
from ..basics.problems import BudgetError
from ..budget import Source
from ..sources import KINDS
from ..sources.widths import measure, width_text
from .reading import Reading, adding
from .stated import plain_width

_ABSOLUTE = r"s|sd|s\.d\.|sr|de|std\.? ?dev\.?|standard deviation|desviaci[oó]n(?: t[ií]pica| est[aá]ndar)?"
_RELATIVE = r"rsd|cv|der|dsr"
_SPREAD = rf"(?:(?:(?P<relative>{_RELATIVE})|{_ABSOLUTE}) ?[=:]? ?)?(?P<figure>[-±.,]?\d[^=:;]*?)"
_COUNT = r"n ?[=:] ?(?P<count>\d{1,6}(?:[.,]\d+)?)"
_COUNT_LAST = re.compile(rf"{_SPREAD}[ ,;(]+(?:(?:with|con|and|y) )?{_COUNT}\)?", re.IGNORECASE)
_COUNT_FIRST = re.compile(rf"{_COUNT}[ ,;]+{_SPREAD}", re.IGNORECASE)
_LONGEST_ENTRY = 100


def read_spread(text: str, index: int, mark: str) -> list[Reading]:
    """Return the two uses of an s with its n. Neither is sure, since they differ by √n."""
    text = " ".join(text.split())
    if len(text) > _LONGEST_ENTRY:
        return []
    match = _COUNT_LAST.fullmatch(text) or _COUNT_FIRST.fullmatch(text)
    s = plain_width(match["figure"], mark) if match else None
    if not match or s is None:
        return []
    if match["relative"] and not _is_percentage(s):
        raise BudgetError(_("Write a relative standard deviation with %, such as RSD 2 % n=6."))
    if not match["count"].isdigit() or int(match["count"]) < 2:
        raise BudgetError(_("n is the number of results that gave s: a whole number, 2 or more."))
    count = int(match["count"])
    of_mean = Source(_(KINDS["standard"].title), "standard", u=s, n=count)
    of_one = Source(_(KINDS["precision"].title), "precision", s=s, dof=count - 1)
    figures = {"s": width_text(s), "n": count, "dof": count - 1}
    return [
        Reading(
            _("The mean of {n}: {s} ÷ √{n}, degrees of freedom: {dof}").format(**figures), adding(index, [of_mean])
        ),
        Reading(_("A single result: {s}, degrees of freedom: {dof}").format(**figures), adding(index, [of_one])),
    ]


def _is_percentage(width: Entry) -> bool:
    measured = measure(width) if isinstance(width, str) else None
    return measured is not None and measured.unit == "%"
