"""What the register says of one file."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable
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
from ..evaluation.examine import examine, finished
from ..evaluation.outcomes import Evaluation, statement_of
from ..evaluation.simulation import with_simulation
from ..files.toml import ENTRIES, from_data, parsed
from ..reporting.conformity import verdict_word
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
}
_MOST_LISTED = 5


def _each(cells: Iterable[Cell]) -> Cell:
    """A budget with several results has a line for each in its cell."""
    own = list(cells)
    return own[0] if len(own) == 1 else "\n".join(local(f"{x:.4g}") if isinstance(x, float) else x for x in own)


def _lines(messages: Iterable[str]) -> str:
    return "\n".join(first_few(messages, _MOST_LISTED))


def _largest(evaluation: Evaluation, result: str) -> str:
    """A shared error counts once, by what is left of it. Beside cross terms a share would mislead, so it has none."""
    outcome, parts, names = evaluation.results[result], defaultdict[str, float](float), dict[str, str]()
    for item in (item for item in evaluation.budget.inputs if item.name in outcome.contributions):
        u_y, labels = outcome.contributions[item.name].u_y, {x.name: x.fields.get("shared") for x in item.sources}
        for source, part in (source_parts(evaluation, result, item.name) or {"": abs(u_y)}).items():
            name = ", ".join(filter(None, (item.name, source)))
            key = str(labels.get(source) or "").casefold() or f"\n{name}"
            parts[key], names[key] = parts[key] + math.copysign(part, u_y), str(labels.get(source) or name)
    if not outcome.u:
        return ""
    key = max(parts, key=lambda key: abs(parts[key]))
    adds_up = math.isclose(math.hypot(*parts.values()), outcome.u, rel_tol=0.01)
    return names[key] + f" ({percent((parts[key] / outcome.u) ** 2, 0)})" * adds_up


def _statements(evaluation: Evaluation) -> Cell:
    return _each(" ".join(statement_of(evaluation, name).headline().split()) for name in evaluation.results)


def _figures(budget: Budget, alive: Callable[[], None]) -> Row:
    found = examine(budget)
    row: Row = {"measurand": _each(", ".join(filter(None, (x.name, x.description))) for x in found.results)}
    try:
        settings = budget.monte_carlo
        evaluation = with_simulation(found, settings, lambda _done, _most: alive()) if settings else finished(found)
    except BudgetError as error:
        return row | {"problem": _lines(problem.message for problem in error.problems)}
    results = evaluation.results.values()
    return row | {
        "statement": _statements(evaluation),
        "U": _each(result.U for result in results),
        "relative_U": _each(100 * result.U / abs(result.value) if result.value else "—" for result in results),
        "verdict": _each(verdict_word(x.decision.conforms) if x.decision else "" for x in results)
        if any(result.decision for result in results)
        else "",
        "largest_source": _each(_largest(evaluation, name) for name in evaluation.results),
        "warnings": _lines(notice.message for notice in evaluation.warnings),
    }


def _update(budget: Budget, laboratory: Laboratory | None) -> Row:
    notices = outdated(budget, laboratory.entries if laboratory else None)
    row: Row = {"outdated": "\n".join(notice.message for notice in notices)}
    if laboratory and any(isinstance(remedy, Update) for notice in notices for remedy in notice.remedies):
        try:
            after = finished(examine(updated(budget, laboratory.entries), check_units=False))
        except BudgetError as error:
            return row | {"updated_statement": error.problems[0].message}
        row |= {"updated_U": _each(x.U for x in after.results.values()), "updated_statement": _statements(after)}
    return row


def is_register(book: Book) -> bool:
    heading = [next(iter(book.sheets.values())).values.get((1, column)) for column in (1, 2, 3)] if book.sheets else []
    for code in LANGUAGES:
        with use_language(code):
            if heading == [*map(_, COLUMNS.values())][:3]:
                return True
    return False


def _read(path: Path) -> tuple[Budget | None, Row]:
    """No budget and an empty row is a file that has no place in the register."""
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
        found = audit(book)
        row: Row = {"findings": _lines(notice.message for notice in found.findings if notice.code != "unfinished")}
        by_hand = _("It is a hand-made budget. Open it in Kragten and save it to have its figures here.")
        return found.budget, row if found.budget else row | {"problem": by_hand}
    raise BudgetError(_("It is not a budget."))


def row_of(path: Path, laboratory: Laboratory | None, alive: Callable[[], None]) -> Row:
    try:
        with as_one_step():
            budget, row = _read(path)
    except BudgetError as error:
        return {"problem": _lines(problem.message for problem in error.problems)}
    if not budget:
        return row
    return row | {"title": budget.title, "date": budget.date} | _figures(budget, alive) | _update(budget, laboratory)
