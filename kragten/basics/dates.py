"""Dates as users write them."""

import datetime
import re
from contextlib import suppress

from .language import _
from .problems import BudgetError


def date_of(text: str) -> datetime.date | None:
    """Return the date in a text, or None if it is empty.

    The year must come first: 01/03/2027 is another day in another country.
    """
    if not text:
        return None
    if match := re.fullmatch(r"([0-9]{4})[-/.]([0-9]{1,2})[-/.]([0-9]{1,2})([T ].*)?", text):
        with suppress(ValueError):
            return datetime.date(*map(int, match.groups()[:3]))
    raise BudgetError(_("“{text}” is not a date; write year-month-day, as in 2027-03-31.").format(text=text[:40]))
