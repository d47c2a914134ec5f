"""What the register says of one file."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from pathlib import Path

from ..audit import audit
from ..basics import limits
from ..basics.disk import decode, read_bytes
from ..basics.language import LANGUAGES, N_, _, use_language
from ..basics.numerals import local, percent
from ..basics.problems import BudgetError, ForeignWorkbook, first_few
from ..basics.progress import as_one_step
from ..budget import Budget
from ..budget.approval import describe_approval
from ..budget.fingerprint import fingerprint
from ..evaluation.all_warnings import with_all_warnings
from ..evaluation.examine import examine, finished
from ..evaluation.outcomes import Evaluation, statement_of
from ..evaluation.simulation import required_simulation, with_simulation
from ..files.toml import ENTRIES, from_data, parsed
from ..propagation.inputs import Inputs
from ..spreadsheet.book import Book, parse_book
from ..spreadsheet.encryption import read_unencrypted
from ..views.bars import source_parts
from ..workbook import read_untouched
from .outdated import Update, outdated, updated
from .shared_file import Laboratory

Cell = float | str
Row = dict[str, Cell]
COLUMNS = {
    "file": N_("File"),
    "title": N_("Title"),
    "measurand": N_("Measurand"),
    "statement": N_("Statement"),
    "U": "U",
    "relative_U": N_("Relative U (%)"),
    "verdict": N_("Verdict"),
    "largest_source": N_("Largest source"),
    "date": N_("Date"),
    "outdated": N_("Outdated or expired"),
    "updated_U": N_("U after the update"),
    "updated_statement": N_("Statement after the update"),
    "warnings": N_("Warnings"),
    "findings": N_("Findings of check"),
    "problem": N_("Why there is no result"),
    "fingerprint": N_("Fingerprint"),
    "approval": N_("Approval"),
}
_MOST_LISTED = 5


def _join_results(cells: Iterable[Cell]) -> Cell:
    """Return one cell with a line for each result. A single number stays a number."""
    values = list(cells)
    if len(values) == 1:
        return values[0]
    return "\n".join(local(f"{value:.4g}") if isinstance(value, float) else value for value in values)


def _lines(messages: Iterable[str]) -> str:
    return "\n".join(first_few(messages, _MOST_LISTED))


def _signed_parts(evaluation: Evaluation, result: str) -> Iterator[tuple[str, str, float]]:
    """Yield the key, the name and the signed contribution of each source. Those of a shared error have one key."""
    contributions = evaluation.results[result].contributions
    for item, quantity in zip(evaluation.budget.inputs, Inputs(evaluation.budget).quantities, strict=True):
        if item.name not in contributions:
            continue
        u_y = contributions[item.name].u_y
        shared_labels = {source.name: source.fields.get("shared") for source in item.sources}
        parts = source_parts(evaluation, result, item.name) or {"": abs(u_y)}
        for position, (source_name, part) in enumerate(parts.items()):
            estimate = quantity.sources[position] if item.sources else None
            if estimate and (label := shared_labels.get(source_name)):
                weight = float(estimate.terms[0].weights[0])
                yield str(label).casefold(), str(label), math.copysign(part, u_y * weight)
            else:
                name = ", ".join(filter(None, (item.name, source_name)))
                yield f"\n{name}", name, math.copysign(part, u_y)


def _name_largest_source(evaluation: Evaluation, result: str) -> str:
    """Return the name and the share of the largest source.

    A shared error counts once, by what is left of it. Beside cross terms a share would mislead, so it has none.
    """
    u = evaluation.results[result].u
    if not u:
        return ""
    parts: dict[str, float] = defaultdict(float)
    names: dict[str, str] = {}
    for key, name, part in _signed_parts(evaluation, result):
        parts[key] += part
        names[key] = name
    largest = max(parts, key=lambda key: abs(parts[key]))
    if not math.isclose(math.hypot(*parts.values()), u, rel_tol=0.01):
        return names[largest]
    return f"{names[largest]} ({percent((parts[largest] / u) ** 2, 0)})"


def _statements(evaluation: Evaluation) -> Cell:
    return _join_results(" ".join(statement_of(evaluation, name).headline().split()) for name in evaluation.results)


def _verdicts(evaluation: Evaluation) -> Cell:
    decisions = [result.decision for result in evaluation.results.values()]
    if not any(decisions):
        return ""
    return _join_results(decision.word() if decision else "" for decision in decisions)


def _evaluation_cells(evaluation: Evaluation) -> Row:
    results = evaluation.results.values()
    return {
        "statement": _statements(evaluation),
        "U": _join_results(result.U for result in results),
        "relative_U": _join_results(100 * result.U / abs(result.value) if result.value else "—" for result in results),
        "verdict": _verdicts(evaluation),
        "largest_source": _join_results(_name_largest_source(evaluation, name) for name in evaluation.results),
        "warnings": _lines(warning.message for warning in evaluation.warnings),
    }


def _result_cells(budget: Budget, laboratory: Laboratory | None, alive: Callable[[], None]) -> Row:
    """Evaluate a budget, and return the cells of its results, or of the problems that stop them."""
    examination = examine(budget)
    measurands = (", ".join(filter(None, (result.name, result.description))) for result in examination.results)
    row: Row = {"measurand": _join_results(measurands)}
    of_copies = outdated(budget, laboratory.entries if laboratory else None)
    simulated = None
    try:
        if settings := required_simulation(budget):
            simulated = with_simulation(examination, settings, lambda _done, _most: alive())
        evaluation = with_all_warnings(examination, simulated, of_copies)
    except BudgetError as error:
        return row | {"problem": _lines(problem.message for problem in error.problems)}
    return row | _evaluation_cells(evaluation)


def _outdated_cells(budget: Budget, laboratory: Laboratory | None) -> Row:
    """Return the cells that say which copies are out of date, and what an update would give."""
    warnings = outdated(budget, laboratory.entries if laboratory else None)
    row: Row = {"outdated": "\n".join(warning.message for warning in warnings)}
    if laboratory and any(isinstance(remedy, Update) for warning in warnings for remedy in warning.remedies):
        try:
            after = finished(examine(updated(budget, laboratory.entries), check_units=False))
        except BudgetError as error:
            return row | {"updated_statement": error.problems[0].message}
        row |= {
            "updated_U": _join_results(result.U for result in after.results.values()),
            "updated_statement": _statements(after),
        }
    return row


def is_register(book: Book) -> bool:
    """Tell whether a workbook starts with the headings of a register, in any language."""
    heading = [next(iter(book.sheets.values())).values.get((1, column)) for column in (1, 2, 3)] if book.sheets else []
    for code in LANGUAGES:
        with use_language(code):
            if heading == [*map(_, COLUMNS.values())][:3]:
                return True
    return False


def _read_file(path: Path) -> tuple[Budget | None, Row]:
    """Return a file's budget and the cells that reading it fills. With neither, it has no place in the register."""
    if path.is_dir():
        raise BudgetError(_("The folder cannot be read."))
    if path.suffix.lower() in (".xls", ".ods"):
        raise BudgetError(_("Only .xlsx and .toml files are read. If it is a budget, save it as .xlsx."))
    if path.suffix.lower() == ".toml":
        table = parsed(decode(read_bytes(path, limits.TOML_BYTES)))
        return None if ENTRIES in table else from_data(table), {}
    data = read_unencrypted(path)
    if budget := read_untouched(data):
        return budget, {}
    if is_register(book := parse_book(data)):
        return None, {}
    with suppress(ForeignWorkbook):
        report = audit(book)
        row: Row = {"findings": _lines(finding.message for finding in report.findings if finding.code != "unfinished")}
        by_hand = _("It is a hand-made budget. Open it in Kragten and save it to have its figures here.")
        return report.budget, row if report.budget else row | {"problem": by_hand}
    raise BudgetError(_("It is not a budget."))


def row_of(path: Path, laboratory: Laboratory | None, alive: Callable[[], None]) -> Row:
    """Return the filled cells of a file's row. `alive` is called now and then during long work."""
    try:
        with as_one_step():
            budget, row = _read_file(path)
    except BudgetError as error:
        return {"problem": _lines(problem.message for problem in error.problems)}
    if not budget:
        return row
    return (
        row
        | {"title": budget.title, "date": budget.date}
        | {"fingerprint": fingerprint(budget), "approval": describe_approval(budget)}
        | _result_cells(budget, laboratory, alive)
        | _outdated_cells(budget, laboratory)
    )
