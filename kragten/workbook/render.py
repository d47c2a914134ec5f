"""A layout as openpyxl sheets: styles, print set-up and native charts."""

import math
from copy import copy
from typing import Any

from openpyxl import Workbook
from openpyxl.chart import BarChart, Reference, ScatterChart, Series
from openpyxl.chart.marker import DataPoint
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.utils.cell import get_column_letter
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.properties import PageSetupProperties

from ..basics.language import _
from . import labels
from .layout import ChartSpec, Content, Formula, Layout, Page

_BLUE, _DARK = "4C86B8", "1F3F5F"
_THIN = Side("thin", color="C8CDD2")


def _look(
    font: dict[str, Any] | None = None, fill: str = "", align: str | None = None, wrap: bool = False, box: bool = False
) -> dict[str, Any]:
    return {
        "font": Font(name="Calibri", **{"size": 11, **(font or {})}),
        "fill": PatternFill("solid", fgColor=fill) if fill else PatternFill(),
        "alignment": Alignment(horizontal=align, vertical="center", wrap_text=wrap),
        "border": Border(_THIN, _THIN, _THIN, _THIN) if box else Border(),
    }


_STYLES = {
    "title": _look({"size": 14, "bold": True, "color": _DARK}),
    "head": _look({"bold": True}, "DDE6EF", "center", wrap=True, box=True),
    "label": _look({"bold": True}),
    "note": _look({"italic": True, "color": "666666"}, align="center"),
    "typed": _look({"color": "0B3D91"}, "FFFBE6", "right", box=True),
    "text": _look({"color": "0B3D91"}, "FFFBE6", "left", wrap=True, box=True),
    "computed": _look(align="right"),
    "diagonal": _look({"bold": True}, "D6E8F7", "right"),
    "strong": _look({"bold": True}, align="right"),
    "statement": _look({"size": 13, "bold": True}, align="left"),
    "line": _look(align="left", wrap=True),
    "sign": _look() | {"border": Border(bottom=Side("thin"))},
}


def set_content(cell: Any, content: Content) -> None:
    """Text stays text, even if it starts with `=`; a number keeps the 17th digit that openpyxl would drop."""
    if isinstance(content, str):
        cell._value, cell.data_type = _printable(content), "f" if isinstance(content, Formula) else "s"
    elif isinstance(content, float):
        cell._value, cell.data_type = (repr(float(content)), "n") if math.isfinite(content) else ("—", "s")
    else:
        cell.value = content


def _printable(text: str) -> str:
    return (
        str(text)
        if text.isprintable()
        else "".join(
            c for c in text if (c >= " " or c in "\n\t") and not "\ud800" <= c <= "\udfff" and c not in "\ufffe\uffff"
        )
    )


def render(layout: Layout, workbook: Workbook) -> None:
    """Put our sheets first in a workbook that may hold a reviewer's."""
    sheets = {role: workbook.create_sheet(page.name, index) for index, (role, page) in enumerate(layout.pages.items())}
    for role, page in layout.pages.items():
        _cells(page, sheets[role])
        _dimensions(page, sheets[role])
        _checks(page, sheets[role])
        for chart in page.charts:
            drawn = (_bars if chart.kind == "bars" else _scatter)(chart, sheets[(chart.source or page).role])
            drawn.height, drawn.roundedCorners = 0.5 * chart.height, False
            drawn.x_axis.delete = drawn.y_axis.delete = False
            drawn.title.overlay = False
            sheets[role].add_chart(drawn, chart.anchor)
    for name, cell in layout.names.items():
        workbook.defined_names[name] = DefinedName(name, attr_text=cell)
    workbook.active = 0
    for sheet in workbook.worksheets[1:]:
        sheet.sheet_view.tabSelected = False
    workbook.calculation.fullCalcOnLoad = True


def _cells(page: Page, sheet: Any) -> None:
    for row, first, last in page.merges:
        sheet.merge_cells(start_row=row, end_row=row, start_column=first, end_column=last)
    made: dict[tuple[str, str, bool], Any] = {}
    for (row, column), (content, style, number_format) in page.cells.items():
        cell = sheet.cell(row, column)
        set_content(cell, content)
        quoted = cell.data_type == "s" and str(content)[:1] in ("=", "+", "-", "@")
        if (key := (style, number_format, quoted)) in made:
            cell._style = copy(made[key])
            continue
        for attribute, value in _STYLES[style].items():
            setattr(cell, attribute, value)
        cell.number_format, cell.quotePrefix = "@" if style == "text" else number_format or "General", quoted
        made[key] = cell._style


def _dimensions(page: Page, sheet: Any) -> None:
    def width(column: int) -> float:
        return page.widths[min(column, len(page.widths)) - 1]

    for column in range(1, max(column for _row, column in page.cells) + 1):
        sheet.column_dimensions[get_column_letter(column)].width = width(column)
    # Spreadsheets do not fit a row's height to merged cells.
    for row, first, last in page.merges:
        content, style, _format = page.cells[row, first]
        room = sum(map(width, range(first, last + 1)))
        lines = (
            1 if isinstance(content, Formula) else sum(1 + int(len(line) / room) for line in str(content).split("\n"))
        )
        sheet.row_dimensions[row].height = min(22 if style == "statement" else 15.5 * lines, 400)
    for (row, _column), cell in page.cells.items() if page.role == labels.FRONT else ():
        if cell.style == "sign":
            sheet.row_dimensions[row].height = 24
    sheet.freeze_panes = page.freeze
    sheet.sheet_view.showGridLines = page.role != labels.FRONT
    sheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
    sheet.page_setup.paperSize = 9
    sheet.page_setup.fitToHeight = 1 if page.role == labels.FRONT else 0
    sheet.page_setup.fitToWidth = 1 if page.role == labels.FRONT else 1 + sheet.max_column // 14
    sheet.page_setup.orientation = "landscape" if page.freeze or page.role == labels.LINES else "portrait"
    sheet.page_margins.left = sheet.page_margins.right = sheet.page_margins.top = sheet.page_margins.bottom = 0.6


def _checks(page: Page, sheet: Any) -> None:
    for cells, kind in page.checks:
        if kind in ("number", "width"):
            least = "0" if kind == "width" else "-1E+300"
            check = DataValidation("decimal", least, operator="greaterThanOrEqual", allow_blank=True)
            check.error = _("Type a number; an uncertainty cannot be negative.")
        else:
            check = DataValidation("list", f'"{kind}"')
        check.showErrorMessage = True
        check.add(cells)
        sheet.add_data_validation(check)


def _column(spec: ChartSpec, sheet: Any, which: int) -> Reference:
    return Reference(sheet, min_col=spec.columns[which], min_row=spec.rows[0], max_row=spec.rows[1])


def _bars(spec: ChartSpec, sheet: Any) -> Any:
    chart: Any = BarChart(barDir="bar", gapWidth=50, varyColors=False)
    chart.add_data(_column(spec, sheet, 1))
    chart.set_categories(_column(spec, sheet, 0))
    chart.series[0].graphicalProperties.solidFill = _BLUE
    combined: Any = DataPoint(idx=0)
    combined.graphicalProperties.solidFill = _DARK
    chart.series[0].dPt.append(combined)
    chart.title, chart.legend, chart.width = spec.title, None, 25
    chart.title.tx.rich.p[0].pPr.defRPr.sz = 1100
    chart.x_axis.scaling.orientation = "maxMin"
    chart.y_axis.crosses = "max"
    chart.y_axis.scaling.min = 0
    chart.y_axis.number_format = "General"
    chart.y_axis.numFmt.sourceLinked = False
    return chart


def _scatter(spec: ChartSpec, sheet: Any) -> Any:
    chart: Any = ScatterChart(scatterStyle="lineMarker", varyColors=False)
    points, line = (Series(_column(spec, sheet, which), _column(spec, sheet, 0)) for which in (1, 2))
    points.marker.symbol, points.graphicalProperties.line.noFill = "circle", True
    points.marker.graphicalProperties.solidFill = _DARK
    line.marker.symbol, line.smooth = "none", False
    line.graphicalProperties.line.solidFill, line.graphicalProperties.line.width = _BLUE, 15_000
    chart.series += [points, line]
    chart.title, chart.legend, chart.width = spec.title or " ", None, 14
    return chart
