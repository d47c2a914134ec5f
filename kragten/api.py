"""The functions of the public API."""

import warnings
from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Literal

from .basics.problems import BudgetWarning, WarningMessage
from .basics.recursion import room_to_recurse
from .budget import Budget, MonteCarlo
from .evaluation.examine import examine, finished
from .evaluation.outcomes import Evaluation
from .evaluation.simulation import with_simulation
from .files.load_and_save import PathLike, naming, open_budget, save_budget
from .laboratory import comparison
from .laboratory.shared_file import Laboratory

if TYPE_CHECKING:
    from .audit import FindingList
    from .laboratory.register import Register
    from .samples.results import Batch
    from .shipped.self_check import Evidence


def _warn(notices: Iterable[WarningMessage]) -> None:
    for notice in notices:
        warnings.warn(BudgetWarning(notice.code, notice.message), stacklevel=4)


@room_to_recurse()
def load(path: PathLike) -> Budget:
    """Read an .xlsx or .toml budget. A formula that someone changed is reported as a `BudgetWarning`."""
    opened = open_budget(path)
    _warn(opened.warnings)
    return opened.budget


@room_to_recurse()
def save(budget: Budget, path: PathLike) -> None:
    """Write an .xlsx or .toml budget, finished or not. If it fails, the old file is whole."""
    _warn(save_budget(budget, path))


def simulation_settings(budget: Budget, trials: int | str | None, seed: int | None) -> MonteCarlo | None:
    """The budget's own settings under those asked for; None if neither calls for a simulation."""
    if trials is None and seed is None:
        return budget.monte_carlo
    own = budget.monte_carlo or MonteCarlo()
    return MonteCarlo(
        own.trials if trials is None else None if trials == "auto" else trials, own.seed if seed is None else seed
    )


@room_to_recurse()
def evaluate(
    budget: Budget,
    *,
    method: str | None = None,
    trials: int | Literal["auto"] | None = None,
    seed: int | None = None,
) -> Evaluation:
    """Compute a budget, or raise a `BudgetError` that names each cause and place.

    `trials`, `seed` or the budget's own `monte_carlo` add a simulation.
    """
    found = examine(replace(budget, method=method) if method else budget)
    settings = simulation_settings(budget, trials, seed)
    return with_simulation(found, settings) if settings else finished(found)


@room_to_recurse()
def batch(
    budget: Budget,
    samples: PathLike,
    *,
    sheet: str | None = None,
    heading_row: int | None = None,
    decimal: str | None = None,
    columns: Mapping[str, str] | None = None,
    units: Mapping[str, str] | None = None,
    where: Mapping[str, str] | None = None,
    accept: Iterable[str] = (),
) -> "Batch":
    """A result for each row of a CSV, .xlsx, .xls or .ods table. A bad row fails alone.

    The keywords overrule how the table is read. `columns` and `units` are by heading: `{"Mass": "m"}`, `{"Mass": "g"}`.
    `where` keeps some rows only: `{"Analyte": "Pb"}`. `accept` names the questions that need no change.
    """
    from .samples.reading import read_samples
    from .samples.results import batch_of
    from .tables.choices import Choices
    from .tables.files import read_tables

    choices = Choices(sheet, heading_row, decimal, columns or {}, units or {})
    choices = replace(choices, where=where or {}, accepted=frozenset(accept))
    with naming(Path(samples)):
        read = read_samples(read_tables(Path(samples)), budget, choices=choices)
    return batch_of(budget, read)


@room_to_recurse()
def import_sheet(
    path: PathLike,
    *,
    cell: str | None = None,
    model: str | None = None,
    sheet: str | None = None,
    heading_row: int | None = None,
    decimal: str | None = None,
    columns: Mapping[str, str] | None = None,
    units: Mapping[str, str] | None = None,
    uncertainty: str | None = None,
    range: str | None = None,
    k: float | None = None,
    where: Mapping[str, str] | None = None,
    accept: Iterable[str] = (),
) -> Budget:
    """A budget from the calculation behind `cell`, the root sum of squares behind `uncertainty`, or both; from a table
    of inputs for `model`; or, with none of them, from the workbook's total or a table with a row for each source. A
    workbook with several totals is refused with a list of them.

    What was guessed, dropped or held fixed is reported as `BudgetWarning`s. The other keywords overrule how a table is
    read, as in `batch`.
    """
    from .importing import NO_WARNINGS, import_file
    from .tables.choices import Choices

    choices = Choices(sheet, heading_row, decimal, columns or {}, units or {}, range, k, where or {}, frozenset(accept))
    imported = import_file(Path(path), cell, model, choices, uncertainty)
    _warn(notice for notice in imported.warnings if notice.code not in NO_WARNINGS)
    return imported.budget


@room_to_recurse()
def check(path: PathLike) -> "FindingList":
    """Return the findings in a workbook or a table of sources, as a list of texts. Each names its cell.

    The list's `checked` names the sheets that were checked, and its `not_checked` gives the reason for each other.
    """
    from .audit import FindingList, audit_file

    audit = audit_file(Path(path))
    return FindingList((finding.message for finding in audit.findings), audit)


@room_to_recurse()
def compare(old: Budget, new: Budget) -> comparison.Comparison:
    """What differs between two budgets, in words, and the effect on y and U."""
    return comparison.compare(old, new)


@room_to_recurse()
def register(folder: PathLike, laboratory: Laboratory | None = None) -> "Register":
    """A row for each budget in a folder and its subfolders. A file that cannot be read has a row that says why."""
    from .laboratory.register import register

    return register(Path(folder), laboratory)


@room_to_recurse()
def validate() -> "Evidence":
    """Recompute the published examples."""
    from .shipped import self_check

    return self_check.validate()
