"""How a sheet goes on A4: which way up, at what scale, and where its pages end."""

from typing import Any

from ...basics.language import _
from .fitting import Fit
from .pages import Page

_A4, _SHORT, _LONG = 9, 595.0, 842.0
_SIDE, _TOP, _BOTTOM = 0.5, 0.55, 0.75
"""Margins, in inches."""
_COMFORTABLE, _LEGIBLE, _GRID = 0.68, 0.55, 0.7
"""Scales: the least before a short sheet is turned, the least for one page across, and that of a wider sheet."""
_SPARE = 0.95
"""Printers and programs measure a little differently; a page that is too full would end of itself, anywhere."""


def set_paper(sheet: Any, landscape: bool) -> None:
    sheet.set_paper(_A4)
    if landscape:
        sheet.set_landscape()
    sheet.set_margins(_SIDE, _SIDE, _TOP, _BOTTOM)
    sheet.set_footer(footer(), {"margin": 0.35, "scale_with_doc": False})


def footer() -> str:
    return "&L&8&A&R&8 " + _("page {n} of {m}").format(n="&P", m="&N")


def page_ends(page: Page, fit: Fit, room: float) -> list[int]:
    """The last row of each page but the last. `room` is a page's height before scaling."""
    in_charts = {row for chart in page.charts for row in range(chart.anchor[0] + 1, chart.anchor[0] + chart.height)}
    starts = set(page.blocks) - in_charts
    first, last, _columns = page.repeated
    ends, top, used = [], 1, 0.0
    for row in range(1, fit.last_row + 1):
        used += fit.down(row, row)
        if used <= room:
            continue
        possible = [start for start in range(row, top, -1) if start not in in_charts]
        # A part longer than a page is cut anyway, and moving it on would only leave a page half empty.
        whole = [start for start in possible if start in starts][:1]
        if whole and fit.down(whole[0], min((s for s in starts if s > row), default=fit.last_row + 1) - 1) > room:
            whole = whole if fit.down(whole[0], row) < room / 5 else []
        if whole or possible:
            top = (whole or possible)[0]
            ends.append(top - 1)
            used = fit.down(top, row) + (fit.down(first, last) if first and top > last else 0)
    return ends


def set_printing(page: Page, fit: Fit, sheet: Any) -> None:
    width = 0.75 * fit.across(1, len(fit.widths))
    sides, ends = 144 * _SIDE, 72 * (_TOP + _BOTTOM)
    upright, turned = (_SHORT - sides) / width, min((_LONG - sides) / width, 1)
    fits_turned = 0.85 * turned * fit.down(1, fit.last_row) <= _SHORT - ends
    landscape = upright < (_COMFORTABLE if fits_turned else _LEGIBLE)
    across, down = (_LONG - sides, _SHORT - ends) if landscape else (_SHORT - sides, _LONG - ends)
    scale = min(across / width, 1)
    set_paper(sheet, landscape)
    first, last, columns = page.repeated
    if first:
        sheet.repeat_rows(first - 1, last - 1)
    if scale < _LEGIBLE and columns:
        sheet.repeat_columns(0, columns - 1)
        scale = _GRID
        sheet.set_print_scale(round(100 * scale))
    elif down / fit.down(1, fit.last_row) >= min(scale, max(0.85 * scale, _LEGIBLE)):
        sheet.fit_to_pages(1, 1)  # rather a little smaller than a few rows overleaf
        return
    else:
        sheet.fit_to_pages(1, 0)
    sheet.set_h_pagebreaks(page_ends(page, fit, _SPARE * down / scale))
