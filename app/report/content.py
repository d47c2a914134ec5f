"""What the report says: all that GUM 7.2.7 asks for, so that a reader could repeat the calculation."""

import datetime
from collections.abc import Callable, Iterator
from functools import partial

from kragten.basics.language import _
from kragten.basics.numerals import show
from kragten.basics.problems import BudgetError
from kragten.budget import DETAILS, METHODS, Budget
from kragten.charts.canvas import Canvas
from kragten.charts.causes import draw_causes
from kragten.charts.contributions import draw_contributions
from kragten.charts.data_plots import draw_calibration
from kragten.charts.distributions import draw_conformity, draw_histogram
from kragten.charts.working_range import draw_range
from kragten.evaluation.outcomes import Evaluation, Examination, statement_of
from kragten.evaluation.simulation import compare
from kragten.model.tree import PI
from kragten.shipped.self_check import Evidence
from kragten.version import VERSION
from kragten.views import budget_table, text_tables
from kragten.views.bars import bars
from kragten.views.kragten_sheet import Grid
from kragten.views.mathematics import model_lines
from kragten.views.range_table import range_tables
from kragten.views.symbols import Run, runs

from . import tables
from .paper import WIDTH, Formula, Paper, Picture, Signatures, Table, Text

_LETTERS_ACROSS = 116
_WHOLE_SHEET = 24
"""With more inputs, each part of the sheet has only the rows that it shifts."""


def _chart(paper: Paper, height: int, draw: Callable[[Canvas], None]) -> None:
    canvas = Canvas(WIDTH - 2, height, size=8)
    draw(canvas)
    paper.add(Picture(canvas.export("png"), WIDTH - 2, height))


def _sign(paper: Paper) -> None:
    paper.heading(_("Approval"))
    paper.add(Signatures([_("Prepared by"), _("Reviewed by")], [_("Name"), _("Signature"), _("Date")]))


def _names(evaluation: Evaluation) -> set[str]:
    return {*evaluation.inputs, *evaluation.steps, *evaluation.results}


def _result(paper: Paper, found: Examination, evaluation: Evaluation, name: str) -> None:
    statement, description = statement_of(evaluation, name), found.result(name).description
    paper.heading([*runs(f"{_('Measurand')}: {name}", [name]), Run(f", {description}" if description else "")])
    paper.paragraph(runs(statement.headline(), [name]), 15, bold=True)
    paper.paragraph(runs(statement.sentence(), [name]))
    paper.pairs(
        [(runs(label, evaluation.results), text) for label, text in budget_table.closing_pairs(evaluation, name)]
    )
    if decision := text_tables.decision_pairs(evaluation, name):
        paper.heading(_("Conformity"), 3)
        paper.pairs(decision)
        _chart(paper, 170, lambda canvas: draw_conformity(canvas, evaluation, name))


def _model(paper: Paper, evaluation: Evaluation) -> None:
    paper.heading(_("Model"))
    for text, lines in model_lines(evaluation.budget.model, pi_is_a_name=not _names(evaluation).isdisjoint(PI)):
        paper.blocks += [Formula(line, bool(number), text) for number, line in enumerate(lines)]
        paper.paragraph("" if lines else text)
    steps: list[list[Text]] = [
        [runs(name, [name]), text_tables.show_value(step.value, step.u), show(step.u, 4)]
        for name, step in evaluation.steps.items()
    ]
    if steps:
        paper.heading(_("Intermediate results"), 3)
        paper.add(Table([[_("Step"), _("Value"), "u"], *steps]))


def _data(paper: Paper, found: Examination, evaluation: Evaluation) -> None:
    if table := tables.source_data(found):
        paper.heading(_("Sources and their data"))
        paper.add(table)
    for item, quantity in zip(found.budget.inputs, found.inputs.quantities, strict=True):
        for source, estimate in zip(item.sources, quantity.sources, strict=False):
            if estimate and (rows := text_tables.anova_rows(estimate.statistics)):
                title = runs(f"{_('Analysis of variance')}: {item.name}", [item.name])
                paper.heading([*title, Run(f", {source.name}")], 3)
                paper.add(Table(rows))
    assert found.covariance
    names = list(evaluation.inputs)
    if pairs := [
        (runs(f"r({names[i]}, {names[j]})", names), show(round(float(r), 4)))
        for (i, j), r in found.covariance.r.items()
        if r
    ]:
        paper.heading(_("Correlations"))
        paper.pairs(pairs)
    for name, fit in ((name, fit) for name, fit in found.inputs.fits.items() if fit):
        paper.heading(_("Line {name}").format(name=name))
        paper.add(tables.standards(fit))
        paper.pairs(text_tables.line_pairs(found.budget, fit))
        _chart(paper, 200, partial(draw_calibration, found=found, fit=fit))


def _sheet_parts(grid: Grid) -> Iterator[list[int]]:
    """As many columns as fit across the page, in parts of nearly one size."""
    texts = [
        [
            *grid.heading(c).split("\n", 1),
            *(grid.text(r, c) for r in range(len(grid.rows)) if grid.rows[r].kind != "input" or grid.is_shifted(r, c)),
        ]
        for c in range(grid.columns)
    ]
    widest = max(len(text) for column in texts for text in column) + 2
    room = max((_LETTERS_ACROSS - min(max(len(row.label) for row in grid.rows), 30)) // widest - 1, 1)
    count = -(-(grid.columns - 1) // room)
    for part in range(count):
        yield [0, *range(1 + part * (grid.columns - 1) // count, 1 + (part + 1) * (grid.columns - 1) // count)]


def _column_heading(heading: str) -> Text:
    """The unit stands under its symbol."""
    name, _break, unit = heading.partition("\n")
    return [*runs(name, [name]), Run(f"\n({unit})" if unit else "")]


def _sheet(paper: Paper, grid: Grid, names: set[str]) -> None:
    parts = list(_sheet_parts(grid))
    for number, columns in enumerate(parts, 1):
        title = _("Kragten sheet") if len(parts) == 1 else _("Kragten sheet, part {number} of {count}")
        paper.heading(title.format(number=number, count=len(parts)), 3)
        rows = [
            r
            for r, row in enumerate(grid.rows)
            if row.kind != "input" or grid.columns <= _WHOLE_SHEET or any(grid.is_shifted(r, c) for c in columns)
        ]
        body: list[list[Text]] = [
            [runs(grid.rows[r].label, names), *(grid.text(r, c).removeprefix("Σ ") for c in columns)] for r in rows
        ]
        marked = {(i, j) for i, r in enumerate(rows, 1) for j, c in enumerate(columns, 1) if grid.is_shifted(r, c)}
        paper.add(
            Table(
                [["", *(_column_heading(grid.heading(c)) for c in columns)], *body],
                marked=marked,
                size=9,
            )
        )


def _budget(paper: Paper, found: Examination, evaluation: Evaluation, name: str) -> None:
    paper.heading(runs(_("Uncertainty budget of {name}").format(name=name), [name]))
    paper.add(tables.budget(found, name))
    paper.paragraph(budget_table.expanded_text(evaluation.results[name]), bold=True)
    chart = bars(evaluation, name)
    paper.heading(_("Contributions"), 3)
    _chart(paper, chart.height(8, roomy=True), lambda canvas: draw_contributions(canvas, chart))


def _working_range(paper: Paper, evaluation: Evaluation) -> None:
    try:
        found = range_tables(evaluation)
    except BudgetError as error:
        return paper.paragraph(str(error))
    for name, table in found.items():
        names, (headings, *rows) = [name, table.item.name], table.rows()
        paper.heading(runs(table.title, names))
        paper.add(Table([[runs(heading, names) for heading in headings], *map(list[Text], rows)], left=()))
        paper.paragraph(runs("\n".join(table.notes()), _names(evaluation)))
        _chart(paper, 190, partial(draw_range, table=table))
    return None


def _working(paper: Paper, found: Examination, evaluation: Evaluation, name: str) -> None:
    paper.heading(runs(_("Calculation of u({name})").format(name=name), [name]))
    _sheet(paper, Grid(found, name), _names(evaluation))
    if any(item.sources for item in found.budget.inputs):
        paper.heading(_("Cause-and-effect diagram"), 3)
        _chart(paper, 250, lambda canvas: draw_causes(canvas, evaluation, name))
    paper.heading(_("u by each method"), 3)
    simulated = evaluation.results[name].monte_carlo
    paper.pairs(
        text_tables.method_pairs(evaluation, name)
        + (text_tables.simulation_pairs(evaluation, name) if simulated else [])
    )
    if simulated:
        comparison = compare(evaluation, name)
        paper.paragraph(runs(f"{comparison.text} {comparison.detail}", [name]))
        _chart(paper, 190, lambda canvas: draw_histogram(canvas, evaluation, name))


def _identity(budget: Budget) -> str:
    given = ((_(DETAILS[key]), getattr(budget, key)) for key in ("document", "revision"))
    return ", ".join(f"{label} {' '.join(text.split())}" for label, text in given if text)


def budget_report(found: Examination, evaluation: Evaluation) -> Paper:
    budget = found.budget
    paper = Paper(budget.title or _("Uncertainty budget"), budget.laboratory, _identity(budget))
    details = [(_(label), getattr(budget, key)) for key, label in DETAILS.items() if key not in ("title", "notes")]
    made = (_("Report made"), f"{datetime.date.today()}, Kragten {VERSION}")
    paper.pairs([*(pair for pair in details if pair[1]), (_("Method"), _(METHODS[budget.method])), made])
    paper.paragraph(budget.notes)
    for name in evaluation.results:
        _result(paper, found, evaluation, name)
    if evaluation.warnings:
        paper.heading(_("Warnings"))
        for notice in evaluation.warnings:
            paper.paragraph(runs(f"• {notice.message}", _names(evaluation)))
    _model(paper, evaluation)
    for name in evaluation.results:
        _budget(paper, found, evaluation, name)
    _working_range(paper, evaluation)
    _data(paper, found, evaluation)
    for name in evaluation.results:
        _working(paper, found, evaluation, name)
    _sign(paper)
    return paper


def validation_report(evidence: Evidence) -> Paper:
    title, _newline, machine = evidence.heading.partition("\n")
    paper = Paper(title)
    paper.paragraph(machine)
    paper.paragraph(evidence.tally(), 13, bold=True)
    paper.add(Table(evidence.table(), left=(0, 1, 4)))
    paper.paragraph("\n".join(evidence.notes()))
    _sign(paper)
    return paper
