"""What each command does. Each gives the exit status, or raises a `BudgetError`."""

import gc
import json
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
from kragten.basics.severity import worst_first
from kragten.budget import Budget, MonteCarlo, WorkingRange
from kragten.evaluation.all_warnings import budget_warnings, with_all_warnings
from kragten.evaluation.examine import examine
from kragten.evaluation.outcomes import Evaluation, Examination
from kragten.evaluation.simulation import checked_by_simulation, required_simulation, with_simulation
from kragten.evaluation.working_range import over_range
from kragten.files.load_and_save import SUFFIXES, LoadResult, naming, open_budget, save_budget
from kragten.laboratory import comparison
from kragten.laboratory.outdated import outdated
from kragten.laboratory.shared_file import Laboratory
from kragten.tables.choices import Choices
from kragten.views.as_json import as_dict, control_dict
from kragten.views.bars import bars

from .streams import start_csv_output
from .terminal import ProgressBar, aligned, describe, say, wrapped
from .wildcards import matches

if TYPE_CHECKING:
    from kragten.audit import Audit


def _warn(warnings: Iterable[WarningMessage]) -> None:
    for warning in worst_first(warnings):
        say(f"{_('Warning')} ({warning.code}): {warning.message}", error=True)


def _check_suffix(path: Path, *known: str) -> str:
    if path.suffix.lower() not in known:
        raise BudgetError(
            _("{name}: the name must end in one of {known}.").format(name=path.name, known=", ".join(known))
        )
    return path.suffix.lower()


def _finish_evaluation(loaded: LoadResult, examination: Examination, settings: MonteCarlo | None) -> Evaluation:
    """Return the evaluation, simulated if there are settings, with the file's warnings among its own."""
    with ProgressBar() as bar:
        simulated = with_simulation(examination, settings, bar) if settings else None
    return with_all_warnings(examination, simulated, loaded.warnings)


def evaluate(options: Namespace) -> int:
    """Print a budget, as text or as JSON."""
    loaded = open_budget(options.file)
    budget = replace(loaded.budget, method=options.method or loaded.budget.method)
    with naming(options.file):
        if options.range:
            budget = replace(budget, working_range=WorkingRange(*options.range))
            over_range(budget)  # asked for here, so a problem with it is a refusal
        examination = examine(budget)
        evaluation = _finish_evaluation(loaded, examination, simulation_settings(budget, options.trials, options.seed))
    if options.json:  # whoever reads only the figures should still see that a certificate has lapsed
        _warn(outdated(budget, None))
    if options.json:
        print(json.dumps(as_dict(evaluation), indent=2, allow_nan=False))
    else:
        say(describe(examination, evaluation))
    return 0


def _make_report(examination: Examination, evaluation: Evaluation, suffix: str, logo: Path | None) -> bytes:
    from ..report.content import budget_report

    paper = budget_report(examination, evaluation)
    if logo:
        from ..report.logo import read_logo

        paper.logo = read_logo(logo)
    if suffix == ".docx":
        from ..report.word import docx_of

        return docx_of(paper)
    from ..report.pdf import pdf_of

    return pdf_of(paper)


def _update_inputs(budget: Budget, laboratory: Laboratory) -> Budget:
    after = laboratory.update(budget)
    changes = comparison.compare(budget, after)
    say(_("No input needed an update.") if changes.same else changes, error=True)
    return after


def convert(options: Namespace) -> int:
    """Write a budget in another format, or write its report or its chart."""
    suffix = _check_suffix(options.out, *SUFFIXES, ".pdf", ".docx", ".png", ".svg")
    is_report = suffix in (".pdf", ".docx")
    if options.logo and not is_report:
        raise BudgetError(_("Only a report has a logo: write a .pdf or a .docx, or leave out --logo."))
    loaded = open_budget(options.file)
    budget = loaded.budget
    of_copies = []
    if options.laboratory:
        laboratory = Laboratory(options.laboratory)
        budget = _update_inputs(budget, laboratory)
        of_copies = outdated(budget, laboratory.entries)
    shows_warnings = is_report or suffix == ".xlsx"
    examination = examine(budget, check_units=shows_warnings)
    simulated = None
    with ProgressBar() as bar, naming(options.file):
        if is_report and (settings := required_simulation(budget)):
            simulated = with_simulation(examination, settings, bar)  # asked for, so a failure is a refusal
        elif shows_warnings:
            simulated = checked_by_simulation(examination, bar)
    others = [*loaded.warnings, *of_copies]
    _warn(budget_warnings(examination, simulated, others) if shows_warnings else others)
    if suffix in SUFFIXES:
        _warn(save_budget(budget, options.out, simulated, of_copies))
        _warn(WarningMessage("unfinished", problem.message) for problem in examination.problems)
        return 0
    with naming(options.file):
        evaluation = with_all_warnings(examination, simulated, others)
    if is_report:
        data = _make_report(examination, evaluation, suffix, options.logo)
    else:
        from kragten.charts.export import contributions_file

        data = contributions_file(bars(evaluation, examination.results[0].name), suffix)
    write_atomically(options.out, data)
    return 0


def _read_choices(options: Namespace) -> Choices:
    decimal = {"point": ".", "comma": ","}.get(options.decimal, options.decimal)
    choices = Choices(options.sheet_name, options.heading_row, decimal, dict(options.column), dict(options.unit))
    return replace(choices, where=dict(options.where), accepted=frozenset(options.accept))


def batch(options: Namespace) -> int:
    """Give a result for each row of a table. The status is 1 if a row has none."""
    from kragten.samples import reading, results
    from kragten.tables.files import read_tables

    if options.out:
        _check_suffix(options.out, *results.SUFFIXES)
        keep_source(options.out, options.budget, options.samples)
    loaded = open_budget(options.budget)
    _warn(loaded.warnings)
    with without_collecting():
        with naming(options.samples):
            samples = reading.read_samples(read_tables(options.samples), loaded.budget, choices=_read_choices(options))
        with naming(options.budget):
            outcome = results.batch_of(loaded.budget, samples)
        gc.freeze()  # or the collector would pass over a million rows again and again
    say("\n".join(outcome.notes), error=True)
    if options.out:
        outcome.save(options.out)
    else:
        results.write_csv(outcome, start_csv_output())
    _warn(WarningMessage("open-question", question) for question in outcome.questions[:20])
    for row in islice((row for row in outcome.failures if row not in outcome.asked), 20):
        say(located(_("Row {row}").format(row=row), outcome.failures[row]), error=True)
    if outcome.failures or outcome.asked:
        say(outcome.tally(), error=True)
    return int(bool(outcome.failures))


def import_(options: Namespace) -> int:
    """Make a budget from a calculation sheet or a table of inputs, save it and print it."""
    from kragten.importing import NO_WARNINGS, import_file

    _check_suffix(options.out, *SUFFIXES)
    keep_source(options.out, options.sheet)
    choices = replace(_read_choices(options), range=options.range, k=options.k)
    imported = import_file(options.sheet, options.cell, options.model, choices, options.uncertainty)
    for warning in (*imported.warnings, *save_budget(imported.budget, options.out)):
        if warning.code in NO_WARNINGS:
            say(warning.message, error=True)
        else:
            _warn([warning])
    examination = examine(imported.budget)
    _warn(WarningMessage("unfinished", problem.message) for problem in examination.problems)
    if examination.evaluation:
        say(describe(examination, with_all_warnings(examination)))
    return 0


def _report_audit(path: Path, audit: "Audit", as_json: bool) -> None:
    """Print a line for each finding, and say on standard error which sheets were checked."""
    findings = [finding.message for finding in audit.findings]
    if as_json:
        sheets = {"checked": audit.checked, "not_checked": audit.not_checked}
        control = control_dict(audit.budget) if audit.budget else {}
        print(json.dumps({"file": str(path), "findings": findings, **sheets, **control}))
        return
    for finding in findings:
        say(f"{path}: {finding}")
    if not findings:
        say(f"{path}: {audit.summary}", error=True)
    for line in (*audit.control(), *audit.coverage()):
        say(f"{path}: {line}", error=True)


def check(options: Namespace) -> int:
    """Audit each file. The status is 1 if there are findings, and 2 if a file could not be checked."""
    from kragten.audit import audit_file, workbooks_in

    status = 0
    paths = []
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
            if asked or not isinstance(error, ForeignWorkbook):
                status = 2
            continue
        _report_audit(path, audit, options.json)
        status = max(status, int(bool(audit.findings)))
    return status


def compare(options: Namespace) -> int:
    """Print what differs between two budgets. The status is 1 if anything does."""
    old = open_budget(options.old)
    new = open_budget(options.new)
    for path, loaded in ((options.old, old), (options.new, new)):
        _warn(replace(warning, message=located(path.name, warning.message)) for warning in loaded.warnings)
    differences = comparison.compare(old.budget, new.budget)
    say(differences)
    return int(not differences.same)


def register(options: Namespace) -> int:
    """List the budgets in a folder."""
    from kragten.laboratory.register import register

    if options.out:
        _check_suffix(options.out, ".csv", ".xlsx")
    with ProgressBar() as bar:
        listing = register(options.folder, options.laboratory and Laboratory(options.laboratory), bar)
    if options.out:
        listing.save(options.out)
    else:
        listing.write_csv(start_csv_output())
    return 0


def validate(_options: Namespace) -> int:
    """Recompute the published examples. The status is 1 if one disagrees."""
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
