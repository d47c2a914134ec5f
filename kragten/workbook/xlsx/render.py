"""A layout as the sheets of a workbook."""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any

from ...basics.language import _
from ...basics.numerals import show
from ...model.arithmetic import Computed, spreadsheet_formula
from ...spreadsheet.book import Position
from ...spreadsheet.values import Scalar
from ..layout.fitting import Fit, fit_page, number_format
from ..layout.labels import Role
from ..layout.looks import look
from ..layout.pages import Allowed, Cell, Formula, Layout, Page, address
from ..layout.printing import set_printing
from ..layout.rectangles import gather_rectangles
from ..layout.small_numbers import list_small_number_rules
from .drawing import draw
from .exact_writer import Workbook, Worksheet, make_cell_xml, printable

Values = Mapping[Role, Mapping[Position, Scalar]]
"""Of the formulas that do not carry their own."""
_LONGEST_LIST = 255
_MOST_RANGES = 32767
"""Excel allows no more in one validation."""


def render(layout: Layout, values: Values, workbook: Workbook) -> dict[Role, Worksheet]:
    """Add a sheet to the workbook for each page of a layout, and return the sheets."""

    def value_at(page: Page, position: Position) -> Scalar:
        cell = page.cells.get(position, Cell(None, "words"))
        return values[page.role].get(position, cell.content) if cell.value is None else cell.value

    sheets = {role: workbook.add_worksheet(page.name) for role, page in layout.pages.items()}
    for role, page in layout.pages.items():
        sheet = sheets[role]
        fit = fit_page(page, values[role])
        _set_dimensions(page, fit, sheet)
        _write_backgrounds(page, fit, workbook, sheet)
        _write_cells(page, fit, values[role], workbook, sheet)
        _write_small_number_rules(page, values[role], workbook, sheet)
        _write_validations(page, sheet)
        draw(workbook, sheet, page, fit, value_at)
        set_printing(page, fit, sheet)
    for name, cells in layout.names.items():
        workbook.define_name(name, cells)
    return sheets


def _set_dimensions(page: Page, fit: Fit, sheet: Worksheet) -> None:
    for column, width in fit.widths.items():
        sheet.set_column_pixels(column - 1, column - 1, width)
    for row, height in fit.heights.items():
        sheet.set_row(row - 1, height)
    if page.freeze:
        sheet.freeze_panes(*page.freeze)
    sheet.hide_gridlines(2)


def _write_backgrounds(page: Page, fit: Fit, workbook: Workbook, sheet: Worksheet) -> None:
    """Write the empty cells of bands, and all those of a merged cell, which each draw a piece of its border."""
    for row, band in page.bands.items():
        for column in fit.widths:
            sheet.put(row - 1, column - 1, None, workbook.look(look("words", band)))
    for (row, first), last in fit.merges.items():
        style = page.cells[row, first].style if (row, first) in page.cells else "words"
        sheet.merge_range(row - 1, first - 1, row - 1, last - 1, None, workbook.look(look(style, page.bands.get(row))))


def _write_cells(page: Page, fit: Fit, values: Mapping[Position, Scalar], workbook: Workbook, sheet: Worksheet) -> None:
    looks: dict[tuple[object, ...], Any] = {}

    def look_of(position: Position, cell: Cell, value: Scalar) -> Any:
        band = page.bands.get(position[0])
        code = number_format(cell, value)
        wrapped = position in fit.wrapped
        formula = isinstance(cell.content, Formula)
        # Without the prefix, such a text would turn into a formula as soon as its cell was entered.
        quoted = not formula and isinstance(value, str) and value[:1] in ("=", "+", "-", "@")
        if (key := (cell.style, band, code, wrapped, quoted, formula)) not in looks:
            extra = {"num_format": code or ("General" if formula else ""), "text_wrap": wrapped, "quote_prefix": quoted}
            looks[key] = workbook.look(
                look(cell.style, band) | {name: setting for name, setting in extra.items() if setting}
            )
        return looks[key]

    previous_cell = None
    previous_row = 0
    xml = None
    for position, cell in page.cells.items():
        row, column = position
        if isinstance(cell.content, Computed):
            number = float(cell.content)
            arithmetic = make_cell_xml(spreadsheet_formula(cell.content), number, look_of(position, cell, number))
            sheet.put_xml(row - 1, column - 1, arithmetic)
            continue
        if not isinstance(cell.content, Formula):
            sheet.put(row - 1, column - 1, cell.content, look_of(position, cell, cell.content))
            continue
        # The cells of a grid's row are alike, so they share their XML.
        if not xml or cell.value is None or row != previous_row or cell != previous_cell:
            value = values.get(position) if cell.value is None else cell.value
            previous_cell = cell
            previous_row = row
            xml = make_cell_xml(cell.content, value, look_of(position, cell, value))
        sheet.put_xml(row - 1, column - 1, xml)


def _write_small_number_rules(
    page: Page, values: Mapping[Position, Scalar], workbook: Workbook, sheet: Worksheet
) -> None:
    for rule, positions in list_small_number_rules(page, values).items():
        ranges = [str(rectangle) for rectangle in gather_rectangles(positions)]
        limits = {"minimum": f"{-rule.limit:G}", "maximum": f"{rule.limit:G}"}
        options = {"type": "cell", "criteria": "between", "format": workbook.add_format({"num_format": rule.format})}
        sheet.conditional_format(ranges[0], options | limits | {"multi_range": " ".join(ranges)})


def _rule(allowed: Allowed) -> dict[str, Any] | None:
    """Return XlsxWriter's options for what a cell allows, or None if a cell cannot hold that list."""
    if allowed.choices:
        # A list in the cell itself is parted by commas, and is short.
        listed = ",".join(allowed.choices)
        if len(listed) > _LONGEST_LIST or listed.count(",") >= len(allowed.choices):
            return None
        choices = '"' + printable(listed).replace('"', '""') + '"'
        return {"validate": "list", "source": choices, "error_message": _("Choose from the cell's list.")}
    message = _("Type a number.")
    if allowed.least > -1e300:
        message = _("Type a number that is not less than {least}.").format(least=show(allowed.least))
    return {"validate": "decimal", "criteria": ">=", "value": max(allowed.least, -1e300), "error_message": message}


def _join_into_ranges(positions: list[Position]) -> list[str]:
    """Return the addresses of these cells, with one range for each run down a column."""
    cells = set(positions)
    ranges = []
    for top, column in positions:
        if (top - 1, column) in cells:
            continue
        bottom = top
        while (bottom + 1, column) in cells:
            bottom += 1
        first = address(top, column)
        ranges.append(first if bottom == top else f"{first}:{address(bottom, column)}")
    return ranges


def _write_validations(page: Page, sheet: Worksheet) -> None:
    alike = defaultdict(list)
    for position, allowed in sorted(page.allowed.items()):
        alike[allowed].append(position)
    for allowed, positions in alike.items():
        if rule := _rule(allowed):
            row, column = positions[0]
            ranges = _join_into_ranges(positions)
            for start in range(0, len(ranges), _MOST_RANGES):
                cells = " ".join(ranges[start : start + _MOST_RANGES])
                sheet.data_validation(row - 1, column - 1, row - 1, column - 1, rule | {"multi_range": cells})
