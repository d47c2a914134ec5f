"""How a sheet goes on A4: which way up, at what scale, and where its pages end."""

import math
from dataclasses import replace
from typing import Any

from .fitting import Fit
from .margin_texts import MarginTexts, spell_page_number
from .pages import Page
from .paper import BOTTOM, EDGE, LEAST_SCALE, SIDE, TOP, printable_size, widest_sheet

_A4 = 9
"""Excel's number for the paper."""
_SPARE = 0.95
"""Printers and programs measure a little differently; a page that is too full would end of itself, anywhere."""


def set_paper(sheet: Any, landscape: bool, texts: MarginTexts | None = None) -> None:
    """Put a sheet on A4, with our margins. Without `texts`, it has only a page number."""
    sheet.set_paper(_A4)
    if landscape:
        sheet.set_landscape()
    sheet.set_margins(SIDE, SIDE, TOP, BOTTOM)
    sheet.set_header("", {"margin": EDGE})
    sheet.set_footer(spell_page_number(), {"margin": EDGE})
    if texts:
        # Set directly: XlsxWriter's methods take the &&G of a title such as "R&G" for a picture, and drop the text.
        sheet.header = texts.header
        sheet.footer = texts.footer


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
        # Moving on a part that starts near the top would leave a page with little but its title.
        near_top = {start for start in part_starts if top < start <= row and fit.down(top, start - 1) < room / 5}
        top = _choose_top(candidates, part_starts - near_top, row, fit, room)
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


def _count_pages_of_wide_sheet(page: Page, fit: Fit, landscape: bool) -> int:
    """Return about how many pages a sheet takes that is wider than the paper."""
    repeated = fit.across(1, page.repeated[2])
    room = max(widest_sheet(landscape) - repeated, 1)
    across = math.ceil((fit.across(1, len(fit.widths)) - repeated) / room)
    down = math.ceil(fit.down(1, fit.last_row) * LEAST_SCALE / (_SPARE * printable_size(landscape)[1]))
    return across * down


def _is_landscape(page: Page, fit: Fit) -> bool:
    """Tell whether a sheet is better printed on turned paper."""
    width = fit.across(1, len(fit.widths))
    if width <= widest_sheet(landscape=True):
        return width > widest_sheet(landscape=False)
    return _count_pages_of_wide_sheet(page, fit, True) <= _count_pages_of_wide_sheet(page, fit, False)


def _repeat_headings(page: Page, ends: list[int], sheet: Any) -> None:
    """Repeat a sheet's headings on later pages, unless the table that they head ends on its first page."""
    first, last, _columns = page.repeated
    is_cut = not page.table_end or any(last <= end < page.table_end for end in ends)
    if first and is_cut:
        sheet.repeat_rows(first - 1, last - 1)


def set_printing(page: Page, fit: Fit, sheet: Any) -> None:
    """Set a sheet's paper, scale, repeated headings and page breaks. No text prints smaller than 9 points."""
    if page.print_end:
        fit = replace(fit, last_row=page.print_end)
        sheet.print_area(0, 0, page.print_end - 1, len(fit.widths) - 1)
    landscape = _is_landscape(page, fit)
    set_paper(sheet, landscape, page.layout.margin_texts)
    _across, down = printable_size(landscape)
    width = fit.across(1, len(fit.widths))
    scale = min(LEAST_SCALE * widest_sheet(landscape) / width, 1)
    ends = []
    if width > widest_sheet(landscape):
        sheet.set_print_scale(round(100 * LEAST_SCALE))
        if columns := page.repeated[2]:
            sheet.repeat_columns(0, columns - 1)
        ends = page_ends(page, fit, _SPARE * down / LEAST_SCALE)
    elif fit.down(1, fit.last_row) * LEAST_SCALE <= 0.99 * down:
        sheet.fit_to_pages(1, 1)
    else:
        sheet.fit_to_pages(1, 0)
        ends = page_ends(page, fit, _SPARE * down / scale)
    sheet.set_h_pagebreaks(ends)
    _repeat_headings(page, ends, sheet)
