"""The version of the budget record, which every saved file states."""

from ..basics.language import _
from ..basics.problems import BudgetError

FORMAT = 3


def check_format(number: object) -> None:
    """Refuse a format that is no whole number, or that is newer than this version reads."""
    if isinstance(number, bool) or not isinstance(number, int | float) or number < 1 or number % 1:
        raise BudgetError(_("The format must be a whole number, such as format = 1."))
    if number > FORMAT:
        message = _("The file has format {found}, and this version of Kragten reads up to {known}. Update Kragten.")
        raise BudgetError(message.format(found=f"{number:.0f}" if number < 1e9 else "?", known=FORMAT))
