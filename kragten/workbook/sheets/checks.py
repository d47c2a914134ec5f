"""The last part of the Working sheet: the checks that take the result away while anything is unsound."""

from ...basics.language import _
from ..layout import labels
from ..layout.conditions import write_conditions
from ..layout.guards import write_gates
from ..layout.pages import Layout, Page, literal
from ..layout.saved_entries import write_saved_entries
from .stray_figures import write_stray_checks
from .working import ensure_working_page


def write_checks(layout: Layout) -> None:
    """Write the checks. They end in the gates, which say why there is no result, or else are empty."""
    page = ensure_working_page(layout)
    page.print_end = page.row
    stray = write_stray_checks(page)
    page.section(_("Checks of the entries"))
    page.headings(_("Entries of"), _("Sound"), gap=0)
    top = page.row + 1
    for subject in sorted(layout.conditions, key=lambda subject: _rank_subject(layout, subject)):
        write_conditions(page, subject.replace("±", ""), layout.conditions[subject])
    names = page.span(top, 1, page.row, 1)
    sound = page.span(top, 2, page.row, 2)
    formulas_fit = _write_unchanged(page)
    reopen = literal(_("No result: the formulas cannot follow this change. Open the file in Kragten, and save it."))
    unsound = literal(_("No result: an entry is empty, not a number or out of range. See:") + " ")
    first_unsound = f"INDEX({names},MATCH(FALSE,{sound},0))"
    problem = f'IF(AND({sound}),IF({formulas_fit},"",{reopen}),{unsound}&{first_unsound})'
    problem = page.derive(_("Why there is no result"), f'IF({stray}="",{problem},{stray})', "line")
    page.merge(2, 4)
    write_gates(page, problem)
    write_saved_entries(page)


def _rank_subject(layout: Layout, subject: str) -> tuple[bool, bool]:
    """Return a key that sorts the model and the results last, since they fail whenever an entry does."""
    is_result = layout.ref(("unit", subject)) in layout.places
    return is_result, subject == _(labels.MODEL)


def _write_unchanged(page: Page) -> str:
    """Check what the formulas were built from, and return the cell that says whether all of it holds."""
    top = page.row + 1
    write_conditions(page, _("Words and choices as they were saved"), page.layout.unchanged)
    checks = "TRUE"
    if page.layout.unchanged:
        checks = page.span(top, 2, page.row, 2)
    return page.derive(_(labels.FORMULAS_FIT), f"AND({checks})", "strong")
