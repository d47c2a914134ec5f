"""The check that no figure stands under, above or beside a list, where the formulas would pass over it."""

from openpyxl.utils.cell import get_column_letter

from ...basics.language import _
from ..layout.blocks import NUMBER
from ..layout.pages import Page, literal

_COLUMNS_BESIDE = 10
_IN_ONE_CELL = 12


def write_stray_checks(working: Page) -> str:
    """Count the figures outside each sheet's lists. Return the cell that names a sheet with one, or else is empty."""
    pages = [page for page in working.layout.pages.values() if any(page.lists)]
    if not pages:
        return '""'
    working.section(_("Figures outside the lists"))
    message = _("No result: a figure stands outside its list, where the formulas do not count it. See the sheet:")
    problem = '""'
    for page in pages:
        strays = _count_strays(working, page)
        problem = f"IF({strays}=0,{problem},{literal(f'{message} {page.name}')})"
    cell = working.derive(_("Where one stands"), problem, "line")
    working.merge(2, 4)
    return cell


def _count_strays(working: Page, page: Page) -> str:
    """Write how many figures a sheet has in its lists, and return the cell that counts the others."""
    top = working.row + 1
    ranges = [cells for columns in page.lists for cells in columns.values()]
    for start in range(0, len(ranges), _IN_ONE_CELL):
        label = _("In the lists of {sheet}").format(sheet=page.name)
        working.derive(label, f"COUNT({','.join(ranges[start : start + _IN_ONE_CELL])})")
    listed = working.span(top, 2, working.row, 2)
    last = max(column for columns in page.lists for column in columns) + _COLUMNS_BESIDE
    everywhere = page.mark((page.role, "data columns"), f"{get_column_letter(NUMBER)}:{get_column_letter(last)}")
    strays = working.derive(
        _("Outside the lists of {sheet}").format(sheet=page.name), f"COUNT({everywhere})-SUM({listed})", "strong"
    )
    # A new file has none, so saving need not count them.
    working.cells[working.row, 2] = working.cells[working.row, 2]._replace(value=0.0)
    return strays
