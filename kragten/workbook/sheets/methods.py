"""The Methods sheet: u by each method, and the simulation. Simulated figures are values, not formulas."""

import math

from ...basics.language import _
from ...basics.numerals import show
from ...evaluation.outcomes import Evaluation
from ...evaluation.simulation import METHOD_NAMES, compare
from ...propagation.coverage import level
from ..layout import labels
from ..layout.pages import Layout, decimals


def methods_page(layout: Layout, evaluation: Evaluation) -> None:
    """An evaluation without a run gives the same cells, empty."""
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
        page.headings(
            _("Simulated, at {level} %").format(level=show(100 * level(evaluation.budget.coverage))), "", "", ""
        )
        page.add(_("Trials"), float(run.trials) if run else None, format="0")
        page.add(_("Seed"), float(run.seed) if run else None, format="0")
        page.add(_("Trials without a value"), float(run.undefined) if run else None, format="0")
        page.add(_("Mean"), run.mean if run else None, format=shown)
        comparison = compare(evaluation, name) if run else None
        for label, ends in (
            (_("Symmetric interval"), run.interval if run else (None, None)),
            (_("Shortest interval"), run.shortest if run else (None, None)),
            (_("Interval from the sheet"), comparison.interval if comparison else (None, None)),
        ):
            page.add(label, ends[0], format=shown)
            page.put(page.row, 3, ends[1], "computed", shown)
        page.add(_("Verdict"), f"{comparison.text} {comparison.detail}" if comparison else None, "line")
        page.merge(2, 4)
