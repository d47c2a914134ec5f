"""What the report says: all that GUM 7.2.7 asks for, so that a reader could repeat the calculation."""

import datetime
from collections.abc import Callable, Iterator
from functools import partial

from kragten.basics.language import _
from kragten.basics.numerals import show
from kragten.budget import DETAILS, METHODS
from kragten.charts.canvas import Canvas
from kragten.charts.causes import draw_causes
from kragten.charts.contributions import draw_contributions
from kragten.charts.data_plots import draw_calibration
from kragten.charts.distributions import draw_conformity, draw_histogram
from kragten.evaluation.outcomes import Evaluation, Examination, statement_of
from kragten.evaluation.simulation import compare
from kragten.shipped.self_check import Evidence
from kragten.sources import KINDS
from kragten.version import VERSION
from kragten.views import text_tables
from kragten.views.bars import bars
from kragten.views.kragten_sheet import Grid

from .paper import WIDTH, Paper

_LETTERS_ACROSS = 100
_WHOLE_SHEET = 24
"""With more inputs, each part of the sheet has only the rows that it shifts."""


def _chart(paper: Paper, height: int, draw: Callable[[Canvas], None]) -> None:
    canvas = Canvas(WIDTH - 2, height, size=8)
    draw(canvas)
    paper.picture(canvas.export("png"), height)


def _sign(paper: Paper) -> None:
    paper.heading(_("Approval"))
    paper.signatures([_("Prepared by"), _("Reviewed by")], [_("Name"), _("Signature"), _("Date")])


def _result(paper: Paper, found: Examination, evaluation: Evaluation, name: str) -> None:
    statement, description = statement_of(evaluation, name), found.result(name).description
    paper.heading(f"{_('Measurand')}: {name}" + (f", {description}" if description else ""))
    paper.paragraph(statement.headline(), 15, bold=True)
    paper.paragraph(statement.sentence())
    paper.pairs(text_tables.result_pairs(evaluation, name))
    if decision := text_tables.decision_pairs(evaluation, name):
        paper.heading(_("Conformity"), 3)
        paper.pairs(decision)
        _chart(paper, 170, lambda canvas: draw_conformity(canvas, evaluation, name))


def _inputs(paper: Paper, found: Examination, evaluation: Evaluation) -> None:
    paper.heading(_("Inputs and their sources"))
    rows = [[_("Input"), _("Description"), _("Value"), _("Unit"), "u(x)", _("dof")]]
    for item, quantity in zip(found.budget.inputs, found.inputs.quantities, strict=True):
        own = evaluation.inputs[item.name]
        stated = f"u = {item.u}" if isinstance(item.u, str) else ""
        words = "\n".join(filter(None, (item.description, stated, item.cell)))
        u = show(own.u, 4) if own.u else _("exact")
        rows.append(
            [item.name, words, text_tables.show_value(own.value, own.u), item.unit, u, text_tables.show_dof(own.dof)]
        )
        for source, estimate in zip(item.sources, quantity.sources, strict=False):
            assert estimate
            title = _(KINDS[source.kind].title)
            facts = [f"{label}: {text}" for label, text in text_tables.statistic_pairs(estimate)]
            facts += [f"{_('Divisor')}: {show(estimate.divisor, 4)}"] if estimate.divisor else []
            lines = [
                source.name if title == source.name else f"{source.name} ({title})",
                text_tables.stated(item, source, 200),
            ]
            words = "• " + ". ".join([*lines, *facts]) + f". {estimate.verdict}"
            rows.append(["", words, "", "", show(float(estimate.u), 4), text_tables.show_dof(estimate.dof)])
    paper.table(rows, left=(0, 1, 3))
    assert found.covariance
    names = list(evaluation.inputs)
    if pairs := [
        (f"r({names[i]}, {names[j]})", show(round(float(r), 4))) for (i, j), r in found.covariance.r.items() if r
    ]:
        paper.heading(_("Correlations"), 3)
        paper.pairs(pairs)
    for name, fit in ((name, fit) for name, fit in found.inputs.fits.items() if fit):
        paper.heading(_("Line {name}").format(name=name), 3)
        data = {"x": fit.x, "y": fit.y} | ({_("Weight"): fit.weights} if fit.line.weights else {})
        listed = [
            (key, "; ".join(show(x, 12) for x in xs[:200].tolist()) + ("; …" * (len(xs) > 200)))
            for key, xs in data.items()
        ]
        paper.pairs([*listed, *text_tables.line_pairs(evaluation.lines[name])])
        _chart(paper, 200, partial(draw_calibration, found=found, fit=fit))


def _sheet_parts(grid: Grid) -> Iterator[list[int]]:
    """As many columns as fit across the page, in parts of nearly one size."""
    texts = [
        [
            grid.heading(c),
            *(grid.text(r, c) for r in range(len(grid.rows)) if grid.rows[r].kind != "input" or grid.is_shifted(r, c)),
        ]
        for c in range(grid.columns)
    ]
    widest = max(len(text) for column in texts for text in column) + 2
    room = max((_LETTERS_ACROSS - min(max(len(row.label) for row in grid.rows), 30)) // widest - 1, 1)
    count = -(-(grid.columns - 1) // room)
    for part in range(count):
        yield [0, *range(1 + part * (grid.columns - 1) // count, 1 + (part + 1) * (grid.columns - 1) // count)]


def _sheet(paper: Paper, grid: Grid) -> None:
    parts = list(_sheet_parts(grid))
    for number, columns in enumerate(parts, 1):
        title = _("Kragten sheet") if len(parts) == 1 else _("Kragten sheet, part {number} of {count}")
        paper.heading(title.format(number=number, count=len(parts)), 3)
        rows = [
            r
            for r, row in enumerate(grid.rows)
            if row.kind != "input" or grid.columns <= _WHOLE_SHEET or any(grid.is_shifted(r, c) for c in columns)
        ]
        body = [[grid.rows[r].label, *(grid.text(r, c) for c in columns)] for r in rows]
        marked = {(i, j) for i, r in enumerate(rows, 1) for j, c in enumerate(columns, 1) if grid.is_shifted(r, c)}
        paper.table([["", *map(grid.heading, columns)], *body], marked=marked)


def _budget(paper: Paper, found: Examination, evaluation: Evaluation, name: str) -> None:
    paper.heading(_("Uncertainty budget of {name}").format(name=name))
    paper.table(text_tables.budget_rows(evaluation, name), left=(0, 2))
    chart = bars(evaluation, name)
    _chart(paper, chart.height(8, roomy=True), lambda canvas: draw_contributions(canvas, chart))
    _sheet(paper, Grid(found, name))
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
        paper.paragraph(f"{comparison.text} {comparison.detail}")
        _chart(paper, 190, lambda canvas: draw_histogram(canvas, evaluation, name))


def budget_report(found: Examination, evaluation: Evaluation) -> Paper:
    budget = found.budget
    paper = Paper(budget.title or _("Uncertainty budget"))
    details = [(_(label), getattr(budget, key)) for key, label in DETAILS.items() if key not in ("title", "notes")]
    made = (_("Report made"), f"{datetime.date.today()}, Kragten {VERSION}")
    paper.pairs([*(pair for pair in details if pair[1]), (_("Method"), _(METHODS[budget.method])), made])
    paper.paragraph(budget.notes)
    for name in evaluation.results:
        _result(paper, found, evaluation, name)
    if evaluation.warnings:
        paper.heading(_("Warnings"))
        paper.paragraph("\n".join(f"• {notice.message}" for notice in evaluation.warnings))
    paper.heading(_("Model"))
    paper.paragraph(budget.model, 12)
    if evaluation.steps:
        steps = [
            [name, text_tables.show_value(step.value, step.u), show(step.u, 4)]
            for name, step in evaluation.steps.items()
        ]
        paper.table([[_("Step"), _("Value"), "u"], *steps])
    _inputs(paper, found, evaluation)
    for name in evaluation.results:
        _budget(paper, found, evaluation, name)
    _sign(paper)
    return paper


def validation_report(evidence: Evidence) -> Paper:
    title, _newline, machine = evidence.heading.partition("\n")
    paper = Paper(title)
    paper.paragraph(machine)
    paper.paragraph(evidence.tally(), 13, bold=True)
    paper.table(evidence.table(), left=(0, 1, 4))
    paper.paragraph("\n".join(evidence.notes()))
    _sign(paper)
    return paper
