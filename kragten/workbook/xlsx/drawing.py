"""A layout's charts as the spreadsheet's own, with the values that they show stored in them."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from ...spreadsheet.book import Position
from ...spreadsheet.values import Scalar
from ..layout.fitting import Fit
from ..layout.looks import BLUE, DARK, GREY, RULE
from ..layout.pages import ChartSpec, Page
from ..layout.small_numbers import format_bar_labels
from .exact_writer import Workbook, printable

ValueAt = Callable[[Page, Position], Scalar]
_FONT = {"size": 11, "color": "#262626"}
_GRIDLINES = {"visible": True, "line": {"color": "#E6E9EC"}}
_AXIS = {"num_font": _FONT, "line": {"color": GREY}, "name_font": _FONT | {"bold": False}}


def _caption(text: Scalar) -> str:
    """Return a text as a chart's caption.

    XlsxWriter takes a caption such as `Oh!A1` for a reference, unless something invisible parts it.
    """
    return printable(text).replace("!", "!\u2060") if isinstance(text, str) else ""


def _column(spec: ChartSpec, data: Page, value_at: ValueAt, which: int, part: str) -> dict[str, Any]:
    """Return the cells and stored values of one column, as the "categories" or "values" of a series."""
    top, bottom = spec.rows
    column = spec.columns[which]
    values = [value_at(data, (row, column)) for row in range(top, bottom + 1)]
    if spec.kind == "bars" and part == "categories":
        shown: list[Any] = [printable(str(value or "")) for value in values]
    else:
        shown = [float(value) if isinstance(value, float) else None for value in values]
    return {part: [data.name, top - 1, column - 1, bottom - 1, column - 1], f"{part}_data": shown}


def _make_bar_chart(workbook: Workbook, spec: ChartSpec, data: Page, value_at: ValueAt) -> Any:
    chart = workbook.add_chart({"type": "bar"})
    series = _column(spec, data, value_at, 0, "categories") | _column(spec, data, value_at, 1, "values")
    longest = max((abs(value) for value in series["values_data"] if value), default=0.0)
    labels = {"value": True, "position": "outside_end", "font": _FONT, "num_format": format_bar_labels(longest)}
    colours = {"fill": {"color": BLUE}, "points": [{"fill": {"color": DARK}}]}
    chart.add_series(series | colours | {"gap": 45, "data_labels": labels})
    chart.set_y_axis(_AXIS | {"reverse": True, "interval_unit": 1, "major_tick_mark": "none"})
    chart.set_x_axis({"visible": False, "min": 0, "major_gridlines": {"visible": False}})
    return chart


def _make_line_chart(workbook: Workbook, spec: ChartSpec, data: Page, value_at: ValueAt) -> Any:
    chart = workbook.add_chart({"type": "scatter", "subtype": "straight_with_markers"})
    top, bottom = spec.rows
    with_spare_rows = replace(spec, rows=(top, bottom + spec.spare))
    marker = {"type": "circle", "size": 5, "fill": {"color": DARK}, "border": {"color": DARK}}
    points: dict[str, Any] = {"marker": marker, "line": {"none": True}}
    if spec.hollow:
        hollow = {"fill": {"color": "#FFFFFF"}, "border": {"color": DARK}}
        points["points"] = [hollow if index in spec.hollow else None for index in range(max(spec.hollow) + 1)]
    fit = {"marker": {"type": "none"}, "line": {"color": BLUE, "width": 1.25}}
    for which in range(1, len(spec.columns)):
        drawn = points if which == 1 else fit
        part = with_spare_rows if which == 1 else spec  # Excel would draw the "" of a spare row's formula as 0
        x = _column(part, data, value_at, 0, "categories")
        chart.add_series(x | _column(part, data, value_at, which, "values") | drawn)
    axis = _AXIS | {"major_gridlines": _GRIDLINES, "label_position": "low", "num_format": "General"}
    for set_axis, column in zip((chart.set_x_axis, chart.set_y_axis), spec.columns, strict=False):
        heading = value_at(data, (spec.rows[0] - 1, column))
        set_axis(axis | {"name": _caption(heading) or ("x" if column == spec.columns[0] else "y")})
    return chart


def draw(workbook: Workbook, sheet: Any, page: Page, fit: Fit, value_at: ValueAt) -> None:
    """Put a page's charts on its sheet."""
    for spec in page.charts:
        make_chart = _make_bar_chart if spec.kind == "bars" else _make_line_chart
        chart = make_chart(workbook, spec, spec.source or page, value_at)
        title = {"name": _caption(spec.title), "name_font": {"size": 11, "bold": True, "color": DARK}}
        chart.set_title(title if spec.title.strip() else {"none": True})
        chart.set_legend({"none": True})
        chart.set_chartarea({"border": {"color": RULE}})
        row, column = spec.anchor
        width = fit.across(column, len(fit.widths))
        height = fit.down(row, row + spec.height - 1) / 0.75
        chart.set_size({"width": max(width - 4, 300), "height": height - 6})
        place = {"x_offset": 1, "y_offset": 3, "object_position": 2, "description": printable(spec.title)}
        sheet.insert_chart(row - 1, column - 1, chart, place)
