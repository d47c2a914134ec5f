"""Open and save a budget, in the form that the file's extension names."""

import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path

from ..basics import limits
from ..basics.disk import decode, read_bytes, write_atomically
from ..basics.language import _
from ..basics.problems import BudgetError, ForeignWorkbook, Problem, WarningMessage, located
from ..budget import Budget
from ..budget.approval import ENDED, warn_of_ended_approval
from ..evaluation.outcomes import Evaluation
from ..spreadsheet.encryption import read_unencrypted
from .approved_copy import keep_approved_file
from .toml import from_toml, to_toml

PathLike = str | os.PathLike[str]
SUFFIXES = (".xlsx", ".toml")


@dataclass(frozen=True)
class LoadResult:
    """A budget that was opened or imported, with the warnings that arose in reading it."""

    budget: Budget
    warnings: tuple[WarningMessage, ...] = ()


@contextmanager
def naming(path: Path) -> Iterator[None]:
    """Put the file's name before each refusal."""
    try:
        yield
    except BudgetError as error:
        kind = ForeignWorkbook if isinstance(error, ForeignWorkbook) else BudgetError
        raise kind(*(Problem(located(path.name, p.message), p.place) for p in error.problems)) from None


def _suffix(path: Path) -> str:
    if path.suffix.lower() not in SUFFIXES:
        raise BudgetError(_("{name}: a budget is an .xlsx or a .toml file.").format(name=path.name))
    return path.suffix.lower()


def open_budget(path: PathLike) -> LoadResult:
    """Read a budget from an .xlsx or a .toml file."""
    path = Path(path)
    if path.suffix.lower() in (".xls", ".ods"):  # neither holds a budget, but a password is the first thing to say
        with naming(path):
            read_unencrypted(path)
    suffix = _suffix(path)
    with naming(path):
        if suffix == ".toml":
            return LoadResult(from_toml(decode(read_bytes(path, limits.TOML_BYTES))))
        from ..workbook import read_workbook

        return LoadResult(*read_workbook(path))


def save_budget(
    budget: Budget, path: PathLike, simulated: Evaluation | None = None, others: Iterable[WarningMessage] = ()
) -> tuple[WarningMessage, ...]:
    """Write a budget as an .xlsx or a .toml file, and return the warnings that arose.

    `simulated` is a finished run of this budget, and `others` are the warnings about its copies of the laboratory's
    inputs. A workbook shows both. An approval that does not stand is left out, and an approved file that this one
    replaces is kept beside it.
    """
    path = Path(path)
    suffix = _suffix(path)
    warnings: list[WarningMessage] = []
    if warn_of_ended_approval(budget):
        budget = replace(budget, approval=None)
        warnings.append(WarningMessage(ENDED, _("It is saved without its approval, which is not for these entries.")))
    warnings += keep_approved_file(path, budget)
    if suffix == ".toml":
        write_atomically(path, to_toml(budget).encode("utf-8", "replace"))
        return tuple(warnings)
    from ..workbook import write_workbook

    return (*warnings, *write_workbook(budget, path, simulated, others))
