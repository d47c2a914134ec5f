"""The functions of the public API."""

import warnings
from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Literal

from .basics.problems import BudgetWarning, WarningMessage
from .basics.recursion import room_to_recurse
from .basics.severity import worst_first
from .budget import Budget, MonteCarlo
from .evaluation.all_warnings import with_all_warnings
from .evaluation.examine import examine
from .evaluation.outcomes import Evaluation
from .evaluation.simulation import required_simulation, with_simulation
from .files.load_and_save import PathLike, naming, open_budget, save_budget
from .laboratory import comparison
from .laboratory.shared_file import Laboratory

if TYPE_CHECKING:
    from .audit import FindingList
    from .laboratory.register import Register
    from .samples.results import Batch
    from .shipped.self_check import Evidence


def _warn(messages: Iterable[WarningMessage]) -> None:
    for warning in worst_first(messages):
        warnings.warn(BudgetWarning(warning.code, warning.message), stacklevel=4)


@room_to_recurse()
def load(path: PathLike) -> Budget:
    """Read a budget from a file.

    A formula that someone changed in the workbook is reported as a `BudgetWarning`.

    Args:
        path: An .xlsx or .toml file that Kragten saved, in any of its formats.

    Returns:
        The budget, finished or not.

    Example:
        >>> budget = Budget("y = a + b", [Input("a", 1, u=0.3), Input("b", 2, u=0.4)])
        >>> save(budget, "sum.xlsx")
        >>> load("sum.xlsx").model
        'y = a + b'
    """
    opened = open_budget(path)
    _warn(opened.warnings)
    return opened.budget


@room_to_recurse()
def save(budget: Budget, path: PathLike) -> None:
    """Write a budget to a file, finished or not. If this fails, the old file is left whole.

    Args:
        budget: The budget to write.
        path: The file. Its ending, .xlsx or .toml, chooses the form.

    Example:
        >>> budget = Budget("y = a + b", [Input("a", 1, u=0.3), Input("b", 2, u=0.4)])
        >>> save(budget, "sum.toml")
        >>> load("sum.toml").inputs[1].u
        0.4
    """
    _warn(save_budget(budget, path))


def simulation_settings(budget: Budget, trials: int | str | None, seed: int | None) -> MonteCarlo | None:
    """Return the budget's settings, overruled by those asked for; None if neither calls for a simulation."""
    if trials is None and seed is None:
        return required_simulation(budget)
    settings = budget.monte_carlo or MonteCarlo()
    if trials is not None:
        settings = MonteCarlo(None if trials == "auto" else trials, settings.seed)
    if seed is not None:
        settings = MonteCarlo(settings.trials, seed)
    return settings


@room_to_recurse()
def evaluate(
    budget: Budget,
    *,
    method: str | None = None,
    trials: int | Literal["auto"] | None = None,
    seed: int | None = None,
) -> Evaluation:
    """Compute a budget.

    Args:
        budget: The budget to compute.
        method: A method to use in place of the budget's own, such as "first_order".
        trials: The number of trials of a simulation, or "auto" to go on until it is stable.
        seed: The simulation's seed. `trials`, `seed`, the budget's own `monte_carlo`, or a result with
            `interval = "simulated"` add a simulation.

    Returns:
        The results, the inputs with their sources, and the warnings.

    Raises:
        BudgetError: The budget is unfinished or cannot be computed. The message names each cause and place.

    Example:
        >>> budget = Budget("y = a + b", [Input("a", 1, u=0.3), Input("b", 2, u=0.4)])
        >>> result = evaluate(budget).results["y"]
        >>> round(result.u, 6)
        0.5
    """
    examination = examine(replace(budget, method=method) if method else budget)
    settings = simulation_settings(budget, trials, seed)
    simulated = with_simulation(examination, settings) if settings else None
    return with_all_warnings(examination, simulated)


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
    """Compute a result for each row of a table of samples. A bad row fails alone.

    A row with an open question has that question in its Message, and no verdict. The keywords answer such questions,
    and overrule how the table is read.

    Args:
        budget: The budget whose inputs the columns give.
        samples: A CSV, .xlsx, .xls or .ods file.
        sheet: The sheet to read.
        heading_row: The row of headings, counted from 1; 0 if there is none.
        decimal: The decimal mark, "." or ",".
        columns: What columns stand for, by heading: `{"Mass": "m"}`.
        units: The units of columns, by heading: `{"Mass": "g"}`.
        where: The rows to keep: `{"Analyte": "Pb"}`.
        accept: The keys of the questions that need no change.

    Returns:
        A table with `heading`, `rows()`, `notes`, `failures` and `save(path)`.

    Example:
        >>> budget = Budget("y = a + b", [Input("a", 1, u=0.3), Input("b", 2, u=0.4)])
        >>> _ = Path("samples.csv").write_text("Sample,a\\nFirst,5\\nSecond,6")
        >>> day = batch(budget, "samples.csv")
        >>> [row[day.heading.index("y")] for row in day.rows()]
        [7.0, 8.0]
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
    """Make a budget from a laboratory's own workbook or table.

    With no `cell`, `uncertainty` or `model`, the budget comes from the workbook's total, or from a table with a row for
    each source. A workbook with several totals is refused with a list of them. Whatever was guessed, dropped or held
    fixed is reported as a `BudgetWarning`.

    Args:
        path: The file. It is only read.
        cell: The cell of the result, such as "Sheet1!B12". Its calculation becomes the model.
        uncertainty: The cell of the combined or expanded uncertainty. Its terms become the sources.
        model: The model for a table of inputs.
        range: The cells of the table, where a sheet holds several.
        k: The coverage factor of a column that is headed only "Uncertainty".
        sheet, heading_row, decimal, columns, units, where, accept: As in `batch`.

    Returns:
        The budget. Its notes say where it came from.

    Example:
        >>> _ = Path("inputs.csv").write_text("Name,Value,u\\na,1,0.3\\nb,2,0.4")
        >>> [item.u for item in import_sheet("inputs.csv", model="y = a + b").inputs]
        [0.3, 0.4]
    """
    from .importing import NO_WARNINGS, import_file
    from .tables.choices import Choices

    choices = Choices(sheet, heading_row, decimal, columns or {}, units or {}, range, k, where or {}, frozenset(accept))
    imported = import_file(Path(path), cell, model, choices, uncertainty)
    _warn(warning for warning in imported.warnings if warning.code not in NO_WARNINGS)
    return imported.budget


@room_to_recurse()
def check(path: PathLike) -> "FindingList":
    """Audit a workbook or a table of sources.

    Args:
        path: The file. It is only read.

    Returns:
        The findings, as a list of texts that each name a cell. The list's `checked` names the sheets that were checked,
        and its `not_checked` gives the reason for each of the others. Its `approval` is the one that stands, or None.

    Example:
        >>> budget = Budget("y = a + b", [Input("a", 1, u=0.3), Input("b", 2, u=0.4)])
        >>> save(budget, "sum.xlsx")
        >>> list(check("sum.xlsx"))
        []
    """
    from .audit import FindingList, audit_file

    audit = audit_file(Path(path))
    return FindingList((finding.message for finding in audit.findings), audit)


@room_to_recurse()
def compare(old: Budget, new: Budget) -> comparison.Comparison:
    """Say what differs between two budgets.

    Args:
        old: The earlier budget.
        new: The later one.

    Returns:
        `same`, the `differences` in words, and their `effects` on y and U.

    Example:
        >>> budget = Budget("y = a + b", [Input("a", 1, u=0.3), Input("b", 2, u=0.4)])
        >>> compare(budget, replace(budget, model="y = a - b")).same
        False
    """
    return comparison.compare(old, new)


@room_to_recurse()
def register(folder: PathLike, laboratory: Laboratory | None = None) -> "Register":
    """List the budgets in a folder and its subfolders.

    Args:
        folder: The folder.
        laboratory: The laboratory's file, to find the inputs that have changed in it since.

    Returns:
        `rows`, a dictionary for each file, and `save(path)`. A file that cannot be read has a row that says why.

    Example:
        >>> budget = Budget("y = a + b", [Input("a", 1, u=0.3), Input("b", 2, u=0.4)])
        >>> save(budget, "sum.toml")
        >>> len(register(".").rows)
        1
    """
    from .laboratory.register import register

    return register(Path(folder), laboratory)


@room_to_recurse()
def validate() -> "Evidence":
    """Recompute the published examples on this machine.

    Returns:
        `passed`, and the `figures`, each beside the one that its guide prints.

    Example:
        >>> validate().passed
        True
    """
    from .shipped import self_check

    return self_check.validate()
