"""The Methods sheet: u by each method, and the simulation. Simulated figures are values, not formulas."""

import math
from collections.abc import Sequence

from ...basics.language import _
from ...basics.numerals import show
from ...evaluation.coverage_check import compare, simulated_level
from ...evaluation.outcomes import Evaluation, ResultOutcome, statement_of
from ...evaluation.simulation import METHOD_NAMES
from ..layout import labels
from ..layout.pages import Layout, Page, decimals


def write_methods_sheet(layout: Layout, evaluation: Evaluation) -> None:
    """Write the sheet. An evaluation without a simulation gives the same cells, empty."""
    page = layout.page(labels.METHODS, 40, 20, 20, 20)
    page.row += 1
    page.put(2, 1, _("These are values from when the file was saved. They do not follow changes made here."), "note")
    page.merge(1, 4)
    for name, result in evaluation.results.items():
        page.headings(name, "u", "", "")
        shown = decimals(result.u, 4)
        for method, u in result.u_by_method.items():
            page.add(_(METHOD_NAMES[method]), "—" if u is None or math.isnan(u) else u, format=shown)
        run = result.monte_carlo
        page.add("Monte Carlo", run.u if run else None, format=shown)
        _write_simulation(page, evaluation, name, shown)
        if result.interval_level:
            _write_stated_limits(page, name, result, shown)


def _write_stated_limits(page: Page, name: str, result: ResultOutcome, shown: str) -> None:
    """Write the limits that the statement gives, and the y and u that they were simulated for."""
    low, high = result.interval or (None, None)
    page.headings(_("In the statement"), "", "", "")
    page.add(_(labels.SIMULATED_LOW), low, format=shown, key=("simulated low", name))
    page.add(_(labels.SIMULATED_HIGH), high, format=shown, key=("simulated high", name))
    page.add(_("y when it was simulated"), result.value, format=shown, key=("simulated y", name))
    page.add(_("u when it was simulated"), result.u, format=shown, key=("simulated u", name))


def _write_simulation(page: Page, evaluation: Evaluation, name: str, shown: str) -> None:
    percent = show(100 * simulated_level(evaluation, name))
    page.headings(_("Simulated, at {level} %").format(level=percent), "", "", "")
    counts: Sequence[float | None] = (None, None, None)
    intervals: Sequence[Sequence[float | None]] = [(None, None)] * 3
    mean = None
    verdict = None
    run = evaluation.results[name].monte_carlo
    if run:
        counts = (float(run.trials), float(run.seed), float(run.undefined))
        mean = run.mean
        comparison = compare(evaluation, name)
        intervals = (run.interval, run.shortest, comparison.interval if comparison else (None, None))
        if comparison:
            verdict = f"{comparison.text} {comparison.detail}"
    for label, count in zip((_("Trials"), _("Seed"), _("Trials without a value")), counts, strict=True):
        page.add(label, count, format="0")
    page.add(_("Mean"), mean, format=shown)
    interval_labels = (_("Symmetric interval"), _("Shortest interval"), _("Interval from the sheet"))
    for label, (low, high) in zip(interval_labels, intervals, strict=True):
        page.add(label, low, format=shown)
        page.put(page.row, 3, high, "computed", shown)
    held = statement_of(evaluation, name).held
    page.add(_("Share held, if the usual level does not apply"), held, format="0.0%", key=("share held", name))
    page.add(_("Verdict"), verdict, "line")
    page.merge(2, 4)
