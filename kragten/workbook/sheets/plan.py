"""Lay a budget out as a workbook. An unfinished budget gets its entries and no figures that could mislead."""

from ...evaluation.outcomes import Evaluation, Examination
from ..layout import labels
from ..layout.pages import Layout
from .correlations import correlations_page
from .decisions import decisions_page
from .front import Front
from .grid import central_page, derivatives_page, kragten_page
from .lines import lines_page
from .methods import methods_page
from .sources import Room, sources_pages
from .statement import statement
from .working import DegreesOfFreedom, checks, result_correlations
from .working_range import range_page

_METHOD_PAGES = {"central": labels.CENTRAL, "first_order": labels.DERIVATIVES}


def lay_out_workbook(found: Examination, simulated: Evaluation | None = None, saved: Room | None = None) -> Layout:
    """With `saved`, it is to be compared with a file: its data get the room that they have there, and the warnings,
    which come and go with the entries, are left out."""
    layout = Layout()
    method = _METHOD_PAGES.get(found.budget.method, labels.KRAGTEN)
    kragten_page(layout, found)
    correlations_page(layout, found, sources_pages(layout, found, saved or {}))
    lines_page(layout, found)
    evaluation = simulated or found.evaluation
    if evaluation:
        if method == labels.CENTRAL:
            central_page(layout, found)
        derivatives_page(layout, found)
        for name in evaluation.results:
            for sheet in dict.fromkeys((method, labels.KRAGTEN)):
                DegreesOfFreedom(layout, found, sheet, name).write()
            statement(layout, method, found.result(name))
        result_correlations(layout, found, method)
        if simulated:
            methods_page(layout, simulated)
        for name, part in (("result_value", "y"), ("result_u", "u"), ("result_expanded", "U")):
            layout.names[name] = layout.ref((labels.KRAGTEN, part, found.results[0].name))
    decisions_page(layout, found, method)
    range_page(layout, found)
    Front(layout, found, method).write(evaluation.warnings if evaluation and saved is None else ())
    if evaluation:
        checks(layout)
    layout.pages = {role: layout.pages[role] for role in labels.ROLES if role in layout.pages}
    layout.resolve()
    return layout
