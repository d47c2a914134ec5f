"""Lay a budget out as a workbook. An unfinished budget gets its entries and no figures that could mislead."""

from collections.abc import Sequence

from ...basics.problems import WarningMessage
from ...evaluation.outcomes import Evaluation, Examination
from ...reporting.forms import is_simulated
from ..layout import labels
from ..layout.pages import Layout, Room
from .checks import write_checks
from .correlations import write_correlations_sheet
from .decisions import write_decisions_sheet
from .derivatives import DerivativesSheet
from .front import FrontSheet
from .grid import write_central_sheet, write_kragten_sheet
from .lines import write_lines_sheet
from .methods import write_methods_sheet
from .simulated_entries import require_simulated_entries
from .sources import write_sources_sheets
from .statement import write_statement
from .verification import write_verification_sheet
from .working import DegreesOfFreedom, write_result_correlations
from .working_range import write_range_sheet

_METHOD_PAGES = {"central": labels.CENTRAL, "first_order": labels.DERIVATIVES}


def lay_out_workbook(
    examination: Examination,
    simulated: Evaluation | None = None,
    saved: Room | None = None,
    warnings: Sequence[WarningMessage] = (),
) -> Layout:
    """Return every sheet of a budget's workbook.

    With `saved`, the layout is to be compared with a file: its data get the room that they have there.
    """
    layout = Layout(saved=saved or {})
    method = _METHOD_PAGES.get(examination.budget.method, labels.KRAGTEN)
    evaluation = simulated or examination.evaluation
    write_kragten_sheet(layout, examination)
    weights = write_sources_sheets(layout, examination)
    write_correlations_sheet(layout, examination, weights)
    write_lines_sheet(layout, examination)
    if evaluation:
        _write_working(layout, examination, evaluation, method)
        _name_first_result(layout, examination.results[0].name)
    with_limits = [result.name for result in examination.results if is_simulated(result)]
    if evaluation and (simulated or with_limits):
        write_methods_sheet(layout, evaluation)
    write_decisions_sheet(layout, examination, method)
    write_range_sheet(layout, examination)
    write_verification_sheet(layout, examination, method)
    FrontSheet(layout, examination, method).write(warnings)
    if evaluation and with_limits:
        require_simulated_entries(layout, method, with_limits)
    if evaluation:
        write_checks(layout)
    _sort_sheets(layout)
    layout.resolve()
    return layout


def _write_working(layout: Layout, examination: Examination, evaluation: Evaluation, method: labels.Role) -> None:
    """Write what leads from the Kragten sheet to the statements. `method` is the sheet that gives u."""
    sheets = [method]
    if method != labels.KRAGTEN:
        sheets.append(labels.KRAGTEN)
    if method == labels.CENTRAL:
        write_central_sheet(layout, examination)
    DerivativesSheet(layout, examination).write()
    for name in evaluation.results:
        for sheet in sheets:
            DegreesOfFreedom(layout, examination, sheet, name).write()
        write_statement(layout, method, examination.result(name))
    write_result_correlations(layout, examination, method)


def _name_first_result(layout: Layout, name: str) -> None:
    layout.names["result_value"] = layout.ref((labels.KRAGTEN, "y", name))
    layout.names["result_u"] = layout.ref((labels.KRAGTEN, "u", name))
    layout.names["result_expanded"] = layout.ref((labels.KRAGTEN, "U", name))


def _sort_sheets(layout: Layout) -> None:
    layout.pages = {role: layout.pages[role] for role in labels.ROLES if role in layout.pages}
