"""A save never destroys an approved file: it is kept beside the new one."""

import itertools
from pathlib import Path

from ..basics import limits
from ..basics.disk import decode, keep_copy, read_before_saving
from ..basics.language import _
from ..basics.problems import BudgetError, WarningMessage
from ..budget import Budget
from ..budget.approval import name_approver, standing_approval
from .toml import from_toml


def keep_approved_file(path: Path, new: Budget) -> tuple[WarningMessage, ...]:
    """Copy the file that `new` is about to replace, if it has an approval that `new` lacks, and say so."""
    if not path.is_file():
        return ()
    data = read_before_saving(path, limits.UNPACKED_BYTES)
    old = _read_budget(data, path.suffix.lower())
    approval = standing_approval(old) if old else None
    if approval is None or approval == new.approval:
        return ()
    note = f"{_('approved')} {approval.fingerprint}"
    notes = itertools.chain([note], (f"{note} {number}" for number in itertools.count(2)))
    copy = keep_copy(path, data, notes)
    message = _("The file that {who} approved is kept as {copy}.")
    return (WarningMessage("kept-copy", message.format(who=name_approver(approval), copy=copy.name)),)


def _read_budget(data: bytes, suffix: str) -> Budget | None:
    """Return the budget in a file, or None if it is no budget or surely has no approval."""
    try:
        if suffix == ".toml":
            text = decode(data)
            return from_toml(text) if "approval" in text else None
        from ..workbook import read_if_approved

        return read_if_approved(data)
    except BudgetError:
        return None
