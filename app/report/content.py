"""What the report says: all that GUM 7.2.7 asks for, so that a reader could repeat the calculation."""

import datetime
import math
from collections.abc import Callable, Iterator
from functools import partial

from kragten.basics.language import _
from kragten.basics.numerals import show
from kragten.basics.problems import BudgetError
from kragten.basics.progress import allow_stop
from kragten.budget import DETAILS, METHODS, Budget
from kragten.budget.approval import describe_approval
from kragten.budget.fingerprint import fingerprint
from kragten.charts.canvas import Canvas
from kragten.charts.causes import draw_causes
from kragten.charts.contributions import draw_contributions
from kragten.charts.data_plots import draw_calibration
from kragten.charts.distributions import draw_conformity, draw_histogram
from kragten.charts.working_range import draw_range
from kragten.charts.zeta_scores import draw_zeta_scores
from kragten.evaluation.coverage_check import compare
from kragten.evaluation.outcomes import Evaluation, Examination, statement_of
from kragten.model.tree import PI
from kragten.shipped.self_check import Evidence
from kragten.sources.calibration.line import AXES, Line
from kragten.version import VERSION
from kragten.views import budget_table, text_tables
from kragten.views.bars import bars
from kragten.views.decision_table import decision_pairs
from kragten.views.kragten_sheet import Grid
from kragten.views.mathematics import model_lines
from kragten.views.range_table import range_tables
from kragten.views.standards_table import standard_rows
from kragten.views.symbols import Run, runs
from kragten.views.verification_table import verification_tables

from . import tables
from .paper import WIDTH, Formula, Paper, Picture, Signatures, Table, Text
from .source_data import add_sources

_LETTERS_ACROSS = 116
_WHOLE_SHEET = 24
"""With more inputs, each part of the sheet has only the rows that it shifts."""


def _add_chart(paper: Paper, words: str, height: int, draw: Callable[[Canvas], None]) -> None:
    allow_stop()
    canvas = Canvas(WIDTH - 2, height, size=8)
    draw(canvas)
    paper.add(Picture(canvas.export("png"), WIDTH - 2, height, words))


def _add_signatures(paper: Paper, roles: list[str]) -> None:
    paper.add(Signatures(roles, [_("Name"), _("Signature"), _("Date")]))


def _add_approval(paper: Paper, budget: Budget) -> None:
    paper.heading(_("Approval"))
    paper.paragraph(describe_approval(budget))
    _add_signatures(paper, [_("Prepared by"), _("Reviewed by"), _("Approved by")])
    paper.note(_("The fingerprint shows that two copies of a budget have the same entries. It is not a signature."))


def _symbol_names(evaluation: Evaluation) -> set[str]:
    return {*evaluation.inputs, *evaluation.steps, *evaluation.results}


def _add_result(paper: Paper, examination: Examination, evaluation: Evaluation, name: str) -> None:
    statement = statement_of(evaluation, name)
    description = examination.result(name).description
    paper.heading([*runs(f"{_('Measurand')}: {name}", [name]), Run(f", {description}" if description else "")])
    paper.paragraph(runs(statement.headline(), [name]), 15, bold=True)
    paper.paragraph(runs(statement.sentence(), [name]))
    paper.pairs(
        [(runs(label, evaluation.results), text) for label, text in budget_table.closing_pairs(evaluation, name)]
    )
    if decision := decision_pairs(evaluation, name):
        paper.heading(_("Conformity"), 3)
        paper.pairs(decision)
        words = _("The distribution of {name}, drawn against its limits").format(name=name)
        _add_chart(paper, words, 170, lambda canvas: draw_conformity(canvas, evaluation, name))


def _add_model(paper: Paper, evaluation: Evaluation) -> None:
    paper.heading(_("Model"))
    for text, lines in model_lines(evaluation.budget.model, pi_is_a_name=not _symbol_names(evaluation).isdisjoint(PI)):
        paper.blocks += [Formula(line, bool(number), text) for number, line in enumerate(lines)]
        paper.paragraph("" if lines else text)
    steps: list[list[Text]] = [
        [runs(name, [name]), text_tables.show_value(step.value, step.u), show(step.u, 4)]
        for name, step in evaluation.steps.items()
    ]
    if steps:
        paper.heading(_("Intermediate results"), 3)
        paper.add(Table([[_("Step"), _("Value"), "u"], *steps]))


def _add_correlations(paper: Paper, examination: Examination, evaluation: Evaluation) -> None:
    assert examination.covariance
    names = list(evaluation.inputs)
    pairs = [
        (runs(f"r({names[i]}, {names[j]})", names), show(round(float(r), 4)))
        for (i, j), r in examination.covariance.r.items()
        if r
    ]
    if pairs:
        paper.heading(_("Correlations"))
        paper.pairs(pairs)


def _axis_pairs(line: Line) -> text_tables.Pairs:
    """Return the names and units of a line's x and y, as far as they are stated."""
    return [(_(label), getattr(line, key)) for key, label in AXES.items() if getattr(line, key)]


def _add_calibration_lines(paper: Paper, examination: Examination) -> None:
    for name, fit in examination.inputs.fits.items():
        if not fit:
            continue
        paper.heading(_("Line {name}").format(name=name))
        paper.caption(_("Standards of the line {name}").format(name=name))
        paper.add(tables.side_by_side(standard_rows(examination.budget, fit)))
        paper.pairs(_axis_pairs(fit.line) + text_tables.line_pairs(examination.budget, fit))
        words = _("The standards of the line {name}, with its fit and residuals").format(name=name)
        _add_chart(paper, words, 200, partial(draw_calibration, examination=examination, fit=fit))


def _column_texts(grid: Grid, column: int) -> list[str]:
    """Return the texts that decide how wide a column of the sheet must be."""
    texts = grid.heading(column).split("\n", 1)
    for index, row in enumerate(grid.rows):
        if row.kind != "input" or grid.is_shifted(index, column):
            texts.append(grid.text(index, column))
    return texts


def _sheet_parts(grid: Grid) -> Iterator[list[int]]:
    """Yield as many columns as fit across the page, in parts of nearly one size. Each starts with column 0."""
    widest = max(len(text) for column in range(grid.columns) for text in _column_texts(grid, column)) + 2
    label_width = min(max(len(row.label) for row in grid.rows), 30)
    columns_that_fit = max((_LETTERS_ACROSS - label_width) // widest - 1, 1)
    shifted_columns = grid.columns - 1
    part_count = math.ceil(shifted_columns / columns_that_fit)
    for part in range(part_count):
        start = 1 + part * shifted_columns // part_count
        stop = 1 + (part + 1) * shifted_columns // part_count
        yield [0, *range(start, stop)]


def _column_heading(heading: str) -> Text:
    """The unit stands under its symbol."""
    name, _break, unit = heading.partition("\n")
    return [*runs(name, [name]), Run(f"\n({unit})" if unit else "")]


def _stays_the_same(grid: Grid, index: int, columns: list[int]) -> bool:
    """Return whether a row is an input or a step that none of these columns moves."""
    kind = grid.rows[index].kind
    if kind == "input":
        return not any(grid.is_shifted(index, column) for column in columns)
    return kind == "step" and len({grid.text(index, column) for column in columns}) == 1


def _sheet_table(grid: Grid, columns: list[int], names: set[str]) -> Table:
    """Return some columns of the Kragten sheet as a table, with the shifted cells marked."""
    rows: list[list[Text]] = [["", *(_column_heading(grid.heading(column)) for column in columns)]]
    marked: set[tuple[int, int]] = set()
    for index, row in enumerate(grid.rows):
        shifted = [place for place, column in enumerate(columns, 1) if grid.is_shifted(index, column)]
        if grid.columns > _WHOLE_SHEET and _stays_the_same(grid, index, columns):
            continue
        marked.update((len(rows), place) for place in shifted)
        figures = [grid.text(index, column) for column in columns]
        rows.append([runs(row.label, names), *figures])
    return Table(rows, marked=marked, size=9)


def _add_sheet(paper: Paper, grid: Grid, names: set[str]) -> None:
    parts = list(_sheet_parts(grid))
    title = _("Kragten sheet") if len(parts) == 1 else _("Kragten sheet, part {number} of {count}")
    for number, columns in enumerate(parts, 1):
        paper.heading(title.format(number=number, count=len(parts)), 3)
        paper.add(_sheet_table(grid, columns, names))


def _add_budget(paper: Paper, examination: Examination, evaluation: Evaluation, name: str) -> None:
    paper.heading(runs(_("Uncertainty budget of {name}").format(name=name), [name]))
    paper.add(tables.budget(examination, name))
    paper.note(tables.budget_footnote(examination, name))
    paper.paragraph(budget_table.expanded_text(evaluation.results[name]), bold=True)
    chart = bars(evaluation, name)
    paper.heading(_("Contributions"), 3)
    words = _("Bars of the contributions to the uncertainty of {name}").format(name=name)
    _add_chart(paper, words, chart.height(8, roomy=True), lambda canvas: draw_contributions(canvas, chart))


def _add_working_range(paper: Paper, evaluation: Evaluation) -> None:
    try:
        tables_by_result = range_tables(evaluation)
    except BudgetError as error:
        paper.paragraph(str(error))
        return
    for name, table in tables_by_result.items():
        names = [name, table.item.name]
        (headings, *rows) = table.rows()
        paper.heading(runs(table.title, names))
        paper.add(Table([[runs(heading, names) for heading in headings], *map(list[Text], rows)], left=()))
        paper.paragraph(runs("\n".join(table.notes()), _symbol_names(evaluation)))
        words = _("The uncertainty of {name} over the working range").format(name=name)
        _add_chart(paper, words, 190, partial(draw_range, table=table))


def _add_verification(paper: Paper, evaluation: Evaluation) -> None:
    for name, table in verification_tables(evaluation).items():
        paper.heading(runs(table.title, [name]))
        paper.paragraph(table.verdict(), bold=True)
        paper.add(Table(table.rows(), left=()))
        paper.paragraph(table.basis())
        words = _("The ζ score of {name} in each round").format(name=name)
        _add_chart(paper, words, 170, partial(draw_zeta_scores, scores=table.scores))


def _add_calculation(paper: Paper, examination: Examination, evaluation: Evaluation, name: str) -> None:
    paper.heading(runs(_("Calculation of u({name})").format(name=name), [name]))
    _add_sheet(paper, Grid(examination, name), _symbol_names(evaluation))
    if any(item.sources for item in examination.budget.inputs):
        paper.heading(_("Cause-and-effect diagram"), 3)
        words = _("The inputs of {name} and their sources, as a cause-and-effect diagram").format(name=name)
        _add_chart(paper, words, 250, lambda canvas: draw_causes(canvas, evaluation, name))
    unit = evaluation.results[name].unit
    paper.heading(_("u by each method") + (f" ({unit})" if unit else ""), 3)
    simulated = evaluation.results[name].monte_carlo
    paper.pairs(
        text_tables.method_pairs(evaluation, name)
        + (text_tables.simulation_pairs(evaluation, name) if simulated else [])
    )
    if simulated:
        comparison = compare(evaluation, name)
        paper.paragraph(runs(f"{comparison.text} {comparison.detail}", [name]))
        words = _("A histogram of the simulated values of {name}").format(name=name)
        _add_chart(paper, words, 190, lambda canvas: draw_histogram(canvas, evaluation, name))


def _identity(budget: Budget) -> str:
    details = ((_(DETAILS[key]), getattr(budget, key)) for key in ("document", "revision"))
    return ", ".join(f"{label} {' '.join(text.split())}" for label, text in details if text)


def _add_details(paper: Paper, budget: Budget) -> None:
    details = [(_(label), getattr(budget, key)) for key, label in DETAILS.items() if key not in ("title", "notes")]
    details.append((_("Approval"), describe_approval(budget)))
    details.append((_("Uncertainty propagated by"), _(METHODS[budget.method])))
    details.append((_("Report made"), f"{datetime.date.today()}, Kragten {VERSION}"))
    paper.pairs([(label, text) for label, text in details if text])
    paper.paragraph(budget.notes)


def budget_paper(budget: Budget, title: str) -> Paper:
    """Return an empty paper, each page of which names the budget's laboratory, number and fingerprint."""
    return Paper(title, budget.laboratory, _identity(budget), f"{_('Fingerprint')} {fingerprint(budget)}")


def budget_report(examination: Examination, evaluation: Evaluation) -> Paper:
    """Return the report of a complete budget."""
    budget = examination.budget
    paper = budget_paper(budget, budget.title or _("Uncertainty budget"))
    _add_details(paper, budget)
    for name in evaluation.results:
        _add_result(paper, examination, evaluation, name)
    if evaluation.warnings:
        paper.heading(_("Warnings"))
        for warning in evaluation.warnings:
            paper.paragraph(runs(f"• {warning.message}", _symbol_names(evaluation)))
    _add_model(paper, evaluation)
    for name in evaluation.results:
        _add_budget(paper, examination, evaluation, name)
    _add_working_range(paper, evaluation)
    _add_verification(paper, evaluation)
    add_sources(paper, examination)
    _add_correlations(paper, examination, evaluation)
    _add_calibration_lines(paper, examination)
    for name in evaluation.results:
        _add_calculation(paper, examination, evaluation, name)
    _add_approval(paper, budget)
    return paper


def validation_report(evidence: Evidence) -> Paper:
    """Return the report of the recomputed published examples."""
    title, _newline, machine = evidence.heading.partition("\n")
    paper = Paper(title)
    paper.paragraph(machine)
    paper.paragraph(evidence.tally(), 13, bold=True)
    paper.add(Table(evidence.table(), left=(0, 1, 4)))
    paper.paragraph("\n".join(evidence.notes()))
    paper.heading(_("Approval"))
    _add_signatures(paper, [_("Prepared by"), _("Reviewed by")])
    return paper
