"""How a sheet goes on A4: which way up, at what scale, and where its pages end."""

from typing import Any

from ...basics.language import _
from .fitting import Fit
from .pages import Page

_A4 = 9
"""Excel's number for the paper."""
_POINTS_PER_INCH = 72
_POINTS_PER_PIXEL = 0.75

# The edges of the paper, in points.
_SHORT = 595.0
_LONG = 842.0

# The margins, in inches.
_SIDE = 0.5
_TOP = 0.55
_BOTTOM = 0.75

_COMFORTABLE = 0.68
"""The least scale before a short sheet is turned."""
_LEGIBLE = 0.55
"""The least scale for one page across."""
_GRID = 0.7
"""The scale of a sheet that is wider than that."""
_SQUEEZE = 0.85
"""A sheet is shrunk this much further rather than leave a few rows overleaf."""
_SPARE = 0.95
"""Printers and programs measure a little differently; a page that is too full would end of itself, anywhere."""


def set_paper(sheet: Any, landscape: bool) -> None:
    """Put a sheet on A4, with our margins and footer."""
    sheet.set_paper(_A4)
    if landscape:
        sheet.set_landscape()
    sheet.set_margins(_SIDE, _SIDE, _TOP, _BOTTOM)
    sheet.set_footer(footer(), {"margin": 0.35, "scale_with_doc": False})


def footer() -> str:
    """Return the footer in Excel's codes: the sheet's name on the left, the page number on the right."""
    return "&L&8&A&R&8 " + _("page {n} of {m}").format(n="&P", m="&N")


def page_ends(page: Page, fit: Fit, room: float) -> list[int]:
    """Return the last row of each page but the last. `room` is a page's height before scaling."""
    in_charts = _rows_inside_charts(page)
    part_starts = set(page.blocks) - in_charts
    first_repeated, last_repeated, _columns = page.repeated
    ends = []
    top = 1
    used = 0.0
    for row in range(1, fit.last_row + 1):
        used += fit.down(row, row)
        if used <= room:
            continue
        candidates = [start for start in range(row, top, -1) if start not in in_charts]
        if not candidates:
            continue
        top = _choose_top(candidates, part_starts, row, fit, room)
        ends.append(top - 1)
        used = fit.down(top, row)
        if first_repeated and top > last_repeated:
            used += fit.down(first_repeated, last_repeated)
    return ends


def _rows_inside_charts(page: Page) -> set[int]:
    """Return the rows at which a new page would cut a chart."""
    rows: set[int] = set()
    for chart in page.charts:
        top = chart.anchor[0]
        rows.update(range(top + 1, top + chart.height))
    return rows


def _choose_top(candidates: list[int], part_starts: set[int], row: int, fit: Fit, room: float) -> int:
    """Return the first row of the next page, when `row` no longer fits. The candidates come last row first."""
    start = next((candidate for candidate in candidates if candidate in part_starts), None)
    if start is None:
        return candidates[0]
    next_start = min((later for later in part_starts if later > row), default=fit.last_row + 1)
    # A part longer than a page is cut anyway, and moving it on would only leave a page half empty.
    if fit.down(start, next_start - 1) > room and fit.down(start, row) >= room / 5:
        return candidates[0]
    return start


def _printable_size(landscape: bool) -> tuple[float, float]:
    """Return the width and height inside the margins, in points."""
    sides = 2 * _POINTS_PER_INCH * _SIDE
    ends = _POINTS_PER_INCH * (_TOP + _BOTTOM)
    if landscape:
        return _LONG - sides, _SHORT - ends
    return _SHORT - sides, _LONG - ends


def _is_landscape(width: float, height: float) -> bool:
    """Tell whether a sheet of this size, in points, is better printed on turned paper."""
    upright_width, _upright_height = _printable_size(landscape=False)
    turned_width, turned_height = _printable_size(landscape=True)
    turned_scale = min(turned_width / width, 1)
    if _SQUEEZE * turned_scale * height <= turned_height:
        return upright_width / width < _COMFORTABLE
    return upright_width / width < _LEGIBLE


def set_printing(page: Page, fit: Fit, sheet: Any) -> None:
    """Set a sheet's paper, scale, repeated headings and page breaks."""
    width = _POINTS_PER_PIXEL * fit.across(1, len(fit.widths))
    height = fit.down(1, fit.last_row)
    landscape = _is_landscape(width, height)
    across, down = _printable_size(landscape)
    scale = min(across / width, 1)
    set_paper(sheet, landscape)
    first, last, columns = page.repeated
    if first:
        sheet.repeat_rows(first - 1, last - 1)
    if scale < _LEGIBLE and columns:
        sheet.repeat_columns(0, columns - 1)
        scale = _GRID
        sheet.set_print_scale(round(100 * scale))
    elif down / height >= min(scale, max(_SQUEEZE * scale, _LEGIBLE)):
        sheet.fit_to_pages(1, 1)
        return
    else:
        sheet.fit_to_pages(1, 0)
    sheet.set_h_pagebreaks(page_ends(page, fit, _SPARE * down / scale))
