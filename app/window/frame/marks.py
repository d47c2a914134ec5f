"""The sign and the colours of a blank, a warning and a mistake."""

from typing import NamedTuple

from PySide6.QtGui import QColor

from kragten.basics.language import _

from ..notices import Gravity
from ..widgets.theme import BLANK_SIGN, ERROR_SIGN, WARNING_SIGN, theme


class Mark(NamedTuple):
    """How a notice is marked. The sign and the words say it without the colours."""

    sign: str
    words: str
    ink: QColor
    wash: QColor


def mark_of(gravity: Gravity) -> Mark:
    """Return the mark for a notice of this gravity."""
    colours = theme()
    if gravity is Gravity.MISTAKE:
        return Mark(ERROR_SIGN, _("A mistake stops the result"), colours.error_ink, colours.error)
    if gravity is Gravity.WARNING:
        return Mark(WARNING_SIGN, _("There is a warning"), colours.warning_ink, colours.warning)
    return Mark(BLANK_SIGN, _("Something is still to be filled in"), colours.accent, colours.accent_wash)
