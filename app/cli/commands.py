"""What each command does. Each gives the exit status, or raises a `BudgetError`."""

import gc
import json
import sys
from argparse import Namespace
from collections.abc import Callable, Iterable
from dataclasses import replace
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING

from kragten.api import simulation_settings
from kragten.basics.disk import keep_source, write_atomically
from kragten.basics.garbage import without_collecting
from kragten.basics.language import _
from kragten.basics.problems import BudgetError, ForeignWorkbook, WarningMessage, located
from kragten.budget import Budget, MonteCarlo, WorkingRange
from kragten.evaluation.examine import examine, finished
from kragten.evaluation.outcomes import Evaluation, Examination
from kragten.evaluation.simulation import with_simulation
from kragten.evaluation.working_range import over_range
from kragten.files.load_and_save import SUFFIXES, LoadResult, naming, open_budget, save_budget
from kragten.laboratory import comparison
from kragten.laboratory.outdated import outdated
from kragten.laboratory.shared_file import Laboratory
from kragten.tables.choices import Choices
from kragten.views.as_json import as_dict
from kragten.views.bars import bars

from .terminal import ProgressBar, aligned, describe, say, wrapped
from .wildcards import matches

if TYPE_CHECKING:
    from kragten.audit import Audit


def _warn(notices: Iterable[WarningMessage]) -> None:
    for notice in notices:
        say(f"{_('Warning')} ({notice.code}): {notice.message}", error=True)


def _ending(path: Path, *known: str) -> str:
    if path.suffix.lower() not in known:
        raise BudgetError(
            _("{name}: the name must end in one of {known}.").format(name=path.name, known=", ".join(known))
        )
    return path.suffix.lower()


def _worked(opened: LoadResult, found: Examination, settings: MonteCarlo | None) -> Evaluation:
    """With the file's own warnings first."""
    with ProgressBar() as bar:
        evaluation = with_simulation(found, settings, bar) if settings else finished(found)
    return replace(evaluation, warnings=(*opened.warnings, *evaluation.warnings))


def evaluate(options: Namespace) -> int:
    opened = open_budget(options.file)
    budget = replace(opened.budget, method=options.method or opened.budget.method)
    with naming(options.file):
        if options.range:
            budget = replace(budget, working_range=WorkingRange(*options.range))
            over_range(budget)  # asked for here, so a fault in it is a refusal
        found = examine(budget)
        evaluation = _worked(opened, found, simulation_settings(budget, options.trials, options.seed))
    _warn(outdated(budget, None))  # not among the results, which are the same on any day
    if options.json:
        print(json.dumps(as_dict(evaluation), indent=2, allow_nan=False))
    else:
        say(describe(found, evaluation))
    return 0


def _report(found: Examination, evaluation: Evaluation, suffix: str, logo: Path | None) -> bytes:
    from ..report.content import budget_report

    paper = budget_report(found, evaluation)
    if logo:
        from ..report.logo import read_logo

        paper.logo = read_logo(logo)
    if suffix == ".docx":
        from ..report.word import docx_of

        return docx_of(paper)
    from ..report.pdf import pdf_of

    return pdf_of(paper)


def _updated(budget: Budget, laboratory: Laboratory) -> Budget:
    after = laboratory.update(budget)
    changes = comparison.compare(budget, after)
    say(_("No input needed an update.") if changes.same else changes, error=True)
    _warn(outdated(after, laboratory.entries))
    return after


def convert(options: Namespace) -> int:
    suffix = _ending(options.out, *SUFFIXES, ".pdf", ".docx", ".png", ".svg")
    is_report = suffix in (".pdf", ".docx")
    if options.logo and not is_report:
        raise BudgetError(_("Only a report has a logo: write a .pdf or a .docx, or leave out --logo."))
    opened = open_budget(options.file)
    if options.laboratory:
        opened = replace(opened, budget=_updated(opened.budget, Laboratory(options.laboratory)))
    found = examine(opened.budget, check_units=is_report)
    _warn(opened.warnings)
    if suffix in SUFFIXES:
        _warn(save_budget(opened.budget, options.out))
        _warn(WarningMessage("unfinished", problem.message) for problem in found.problems)
        return 0
    with naming(options.file):
        evaluation = _worked(opened, found, opened.budget.monte_carlo if is_report else None)
    if is_report:
        data = _report(found, evaluation, suffix, options.logo)
    else:
        from kragten.charts.export import contributions_file

        data = contributions_file(bars(evaluation, found.results[0].name), suffix)
    write_atomically(options.out, data)
    return 0


def _choices(options: Namespace) -> Choices:
    decimal = {"point": ".", "comma": ","}.get(options.decimal, options.decimal)
    choices = Choices(options.sheet_name, options.heading_row, decimal, dict(options.column), dict(options.unit))
    return replace(choices, where=dict(options.where), accepted=frozenset(options.accept))


def batch(options: Namespace) -> int:
    from kragten.samples import reading, results
    from kragten.tables.files import read_tables

    if options.out:
        _ending(options.out, *results.SUFFIXES)
        keep_source(options.out, options.budget, options.samples)
    opened = open_budget(options.budget)
    _warn(opened.warnings)
    with without_collecting():
        with naming(options.samples):
            samples = reading.read_samples(read_tables(options.samples), opened.budget, choices=_choices(options))
        with naming(options.budget):
            done = results.batch_of(opened.budget, samples)
        gc.freeze()  # or the collector would pass over a million rows again and again
    say("\n".join(done.notes), error=True)
    if options.out:
        done.save(options.out)
    else:
        results.write_csv(done, sys.stdout)
    _warn(WarningMessage("open-question", question) for question in done.questions[:20])
    for row in islice((row for row in done.failures if row not in done.asked), 20):
        say(located(_("Row {row}").format(row=row), done.failures[row]), error=True)
    if done.failures or done.asked:
        say(done.tally(), error=True)
    return int(bool(done.failures))


def import_(options: Namespace) -> int:
    from kragten.importing import NO_WARNINGS, import_file

    _ending(options.out, *SUFFIXES)
    keep_source(options.out, options.sheet)
    choices = replace(_choices(options), range=options.range, k=options.k)
    imported = import_file(options.sheet, options.cell, options.model, choices, options.uncertainty)
    for notice in (*imported.warnings, *save_budget(imported.budget, options.out)):
        if notice.code in NO_WARNINGS:
            say(notice.message, error=True)
        else:
            _warn([notice])
    found = examine(imported.budget)
    _warn(WarningMessage("unfinished", problem.message) for problem in found.problems)
    if found.evaluation:
        say(describe(found, found.evaluation))
    return 0


def _report_audit(path: Path, audit: "Audit", as_json: bool) -> None:
    """Print a line for each finding, and say on standard error which sheets were checked."""
    findings = [finding.message for finding in audit.findings]
    if as_json:
        sheets = {"checked": audit.checked, "not_checked": audit.not_checked}
        print(json.dumps({"file": str(path), "findings": findings, **sheets}))
        return
    for finding in findings:
        say(f"{path}: {finding}")
    if not findings:
        say(f"{path}: {audit.summary}", error=True)
    for line in audit.coverage():
        say(f"{path}: {line}", error=True)


def check(options: Namespace) -> int:
    """Audit each file. The status is 1 if there are findings, and 2 if a file could not be checked."""
    from kragten.audit import audit_file, workbooks_in

    status, paths = 0, []
    for pattern in options.files:
        try:
            paths += matches(pattern)
        except BudgetError as error:
            say(error, error=True)
            status = 2
    for path, asked in workbooks_in(paths):
        try:
            audit = audit_file(path)
        except BudgetError as error:
            say(error, error=True)
            if options.json:
                print(json.dumps({"file": str(path), "error": str(error)}))
            # A folder may hold other workbooks than budgets.
            status = status if isinstance(error, ForeignWorkbook) and not asked else 2
            continue
        _report_audit(path, audit, options.json)
        status = max(status, int(bool(audit.findings)))
    return status


def compare(options: Namespace) -> int:
    old, new = open_budget(options.old), open_budget(options.new)
    for path, opened in ((options.old, old), (options.new, new)):
        _warn(replace(notice, message=located(path.name, notice.message)) for notice in opened.warnings)
    found = comparison.compare(old.budget, new.budget)
    say(found)
    return int(not found.same)


def register(options: Namespace) -> int:
    from kragten.laboratory.register import register

    if options.out:
        _ending(options.out, ".csv", ".xlsx")
    with ProgressBar() as bar:
        made = register(options.folder, options.laboratory and Laboratory(options.laboratory), bar)
    if options.out:
        made.save(options.out)
    else:
        made.write_csv(sys.stdout)
    return 0


def validate(_options: Namespace) -> int:
    from kragten.shipped.self_check import validate

    evidence = validate()
    table = aligned(evidence.table(), (0, 1, 4))
    say("\n\n".join([evidence.heading, table, "\n".join(map(wrapped, evidence.notes())), evidence.tally()]))
    return int(not evidence.passed)


BY_NAME: dict[str, Callable[[Namespace], int]] = {
    "evaluate": evaluate,
    "convert": convert,
    "batch": batch,
    "import": import_,
    "check": check,
    "compare": compare,
    "register": register,
    "validate": validate,
}
