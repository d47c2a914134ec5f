"""Whether a budget's approval stands, and how that is said."""

from dataclasses import replace

from ..basics.language import _
from ..basics.problems import WarningMessage
from . import Approval, Budget
from .fingerprint import fingerprint

ENDED = "approval-ended"
"""The code of the warning about an approval that does not stand."""


def approve(budget: Budget, by: str, date: str) -> Budget:
    """Return the budget with an approval of its entries as they are now."""
    return replace(budget, approval=Approval(by, date, fingerprint(budget)))


def standing_approval(budget: Budget) -> Approval | None:
    """Return the budget's approval if it names somebody and was given for these very entries, or else None."""
    approval = budget.approval
    if approval and approval.by and approval.fingerprint == fingerprint(budget):
        return approval
    return None


def warn_of_ended_approval(budget: Budget) -> tuple[WarningMessage, ...]:
    """Return a warning if the budget carries an approval that does not stand."""
    if budget.approval is None or standing_approval(budget):
        return ()
    return (WarningMessage(ENDED, describe_approval(budget)),)


def name_approver(approval: Approval) -> str:
    """Return who gave an approval, with its date if it has one."""
    if approval.date:
        return f"{approval.by} ({approval.date})"
    return approval.by


def describe_approval(budget: Budget) -> str:
    """Return a sentence that says whether a budget is approved, and by whom."""
    approval = budget.approval
    if approval is None:
        return _("Not approved.")
    if standing_approval(budget):
        return _("Approved by {who}.").format(who=name_approver(approval))
    if not approval.by:
        return _("Not approved: the approval names nobody.")
    if not approval.fingerprint:
        message = _("Not approved: the approval by {who} has no fingerprint to say which entries it was given for.")
        return message.format(who=name_approver(approval))
    message = _("Not approved: the approval by {who} is for the fingerprint {old}, and these entries have {new}.")
    return message.format(who=name_approver(approval), old=approval.fingerprint, new=fingerprint(budget))


def describe_control(budget: Budget) -> str:
    """Return a budget's fingerprint and whether it is approved, on one line."""
    return f"{_('Fingerprint')}: {fingerprint(budget)}. {describe_approval(budget)}"
