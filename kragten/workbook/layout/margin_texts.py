"""The header and the footer, which say on every printed page what document it belongs to."""

from typing import NamedTuple

from ...basics.language import _
from ...budget import DETAILS, Budget
from . import labels

# Excel takes 255 characters for a header, and as many for a footer.
_LONGEST_TITLE = 150
_LONGEST_DOCUMENT = 60
_LONGEST_REVISION = 30
_BESIDE_THE_PAGE_NUMBER = 70
"""A longer footer takes two lines."""


class MarginTexts(NamedTuple):
    """A header and a footer, in Excel's codes."""

    header: str = ""
    footer: str = ""


def _as_text(text: str, longest: int) -> str:
    """Return a user's text on one line, cut to a length, and with nothing that Excel would take for a code."""
    pieces = []
    length = 0
    for piece in " ".join(text.split()):
        if not piece.isprintable():
            continue
        spelled = piece.replace("&", "&&")
        length += len(spelled.encode("utf-16-le")) // 2
        if length > longest:
            pieces.append("…")
            break
        pieces.append(spelled)
    return "".join(pieces)


def spell_header(title: str) -> str:
    """Return the header of a budget with this title."""
    parts = [_(labels.FRONT.heading), _as_text(title, _LONGEST_TITLE)]
    return "&L" + ": ".join(filter(None, parts))


def spell_page_number() -> str:
    """Return the right part of a footer: the sheet's name and the page number."""
    return "&R&A, " + _("page {n} of {m}").format(n="&P", m="&N")


def identify_document(budget: Budget, fingerprint: str) -> MarginTexts:
    """Return the title as a header, and the document number, the revision and the fingerprint as a footer."""
    document = _as_text(budget.document, _LONGEST_DOCUMENT) or "—"
    revision = _as_text(budget.revision, _LONGEST_REVISION) or "—"
    issue = f"{_(DETAILS['document'])} {document} · {_(DETAILS['revision'])} {revision}"
    saved = f"{_(labels.FINGERPRINT)} {fingerprint}"
    joint = " · "
    if len(issue + saved) > _BESIDE_THE_PAGE_NUMBER:
        joint = "\n"
    return MarginTexts(spell_header(budget.title), f"&L{issue}{joint}{saved}{spell_page_number()}")
