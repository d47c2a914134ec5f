"""Copy a reviewer's own sheet, as openpyxl reads it, into the new workbook."""

from collections.abc import Callable, Iterator
from typing import Any

from openpyxl.cell.rich_text import CellRichText
from openpyxl.utils.cell import range_boundaries

from ...basics.language import _
from ...spreadsheet.book import Position, Sheet
from ...spreadsheet.values import Scalar
from ..xlsx.exact_writer import Workbook, Worksheet, printable
from .losses import CHART, DROP_DOWN, FORMATTING, HYPERLINK, PAGE_SETUP
from .reviewer_formulas import Repointer, UnfitFormula
from .reviewer_looks import LookReader

_CRITERIA = {
    "notBetween": "not between",
    "equal": "==",
    "notEqual": "!=",
    "greaterThan": ">",
    "lessThan": "<",
    "greaterThanOrEqual": ">=",
    "lessThanOrEqual": "<=",
}


def _bounds(cells: str) -> tuple[int, int, int, int]:
    """Return the top, left, bottom and right of a range, counted from 0."""
    left, top, right, bottom = range_boundaries(cells)
    return (top or 1) - 1, (left or 1) - 1, (bottom or 1_048_576) - 1, (right or 16_384) - 1


class SheetCopier:
    """The copier of one of a reviewer's sheets."""

    def __init__(self, old: Any, contents: Sheet, workbook: Workbook, looks: LookReader) -> None:
        """`contents` has the sheet's new name, and its formulas as they are to be written."""
        self.old = old
        self.contents = contents
        self.workbook = workbook
        self.looks = looks
        self.new: Worksheet = workbook.add_worksheet(contents.name)
        self._formats: dict[int, Any] = {}

    def copy(self, value_at: Callable[[Position], Scalar], repointer: Repointer) -> Iterator[str]:
        """Copy the sheet, and yield what did not come through."""
        self._copy_dimensions()
        self._copy_view()
        self._copy_merges()
        cells = self.old._cells.values()
        links_copied = [self._copy_link(cell, repointer) for cell in cells if cell.hyperlink]
        if not all(links_copied):
            yield _(HYPERLINK)
        for cell in cells:
            self._copy_cell(cell, value_at((cell.row, cell.column)))
        if any(cell.fill.tagname != "patternFill" for cell in cells):
            yield _(FORMATTING)
        rules_copied = [self._copy_validation(rule, repointer) for rule in self.old.data_validations.dataValidation]
        if not all(rules_copied):
            yield _(DROP_DOWN)
        if not self._copy_page_setup():
            yield _(PAGE_SETUP)
        if self.old._charts:
            yield _(CHART)

    def _copy_merges(self) -> None:
        for merged in self.old.merged_cells.ranges:
            if merged.size != {"rows": 1, "columns": 1}:
                self.new.merge_range(*_bounds(merged.coord), None)

    def _format(self, styled: Any) -> Any:
        if styled.style_id not in self._formats:
            self._formats[styled.style_id] = self.workbook.look(self.looks.of(styled))
        return self._formats[styled.style_id]

    def _copy_cell(self, cell: Any, value: Scalar) -> None:
        position = (cell.row, cell.column)
        look = self._format(cell)
        row = cell.row - 1
        column = cell.column - 1
        formula = self.contents.formulas.get(position, "")
        if formula and position in self.contents.arrays:
            shown = value if isinstance(value, float | bool) else str(value or "")
            self.new.write_array_formula(*_bounds(cell.value.ref), formula, look, shown)
        elif isinstance(cell.value, CellRichText) and not formula:
            self._copy_rich_text(row, column, cell)
        else:
            self.new.put(row, column, value, look, formula)

    def _copy_rich_text(self, row: int, column: int, cell: Any) -> None:
        runs = [(getattr(run, "font", cell.font), text) for run in cell.value if (text := printable(str(run)))]
        if len(runs) > 1:
            pieces = [piece for font, text in runs for piece in (self.workbook.look(self.looks.font(font)), text)]
            self.new.write_rich_string(row, column, *pieces, self._format(cell))
        elif runs:
            self.new.put(row, column, runs[0][1], self.workbook.look(self.looks.of(cell) | self.looks.font(runs[0][0])))

    def _copy_link(self, cell: Any, repointer: Repointer) -> bool:
        """Copy a cell's hyperlink, and tell whether it came through."""
        link = cell.hyperlink
        if link.target:
            target = link.target + (f"#{link.location}" if link.location else "")
            if not target.startswith(("http://", "https://", "mailto:")):
                return False
        else:
            try:
                target = "internal:" + repointer.formula(f"={link.location}")[1:]
            except UnfitFormula:
                return False
        return "#REF!" not in target and not self.new.write_url(cell.row - 1, cell.column - 1, target, tip=link.tooltip)

    def _copy_validation(self, rule: Any, repointer: Repointer) -> bool:
        """Copy a rule for entries, and tell whether it came through."""
        try:
            least, most = (bound and repointer.formula(f"={bound}") for bound in (rule.formula1, rule.formula2))
        except UnfitFormula:
            return False
        options = {
            "validate": {None: "any", "none": "any", "textLength": "length"}.get(rule.type, rule.type),
            "criteria": _CRITERIA.get(rule.operator, "between"),
            "value": least or "0",
            "maximum": most or "0",
            "multi_range": str(rule.sqref),
            "ignore_blank": bool(rule.allowBlank),
            "dropdown": not rule.showDropDown,
            "show_input": bool(rule.showInputMessage),
            "show_error": bool(rule.showErrorMessage),
            "error_type": rule.errorStyle or "stop",
            "input_title": rule.promptTitle,
            "input_message": rule.prompt,
            "error_title": rule.errorTitle,
            "error_message": rule.error,
        }
        options = {name: value for name, value in options.items() if value is not None}
        return not rule.sqref or not self.new.data_validation(0, 0, 0, 0, options)

    def _copy_dimensions(self) -> None:
        def shared(part: Any) -> tuple[Any, dict[str, Any]]:
            options = {"hidden": part.hidden, "level": part.outlineLevel, "collapsed": part.collapsed}
            return self._format(part) if part.has_style else None, options

        if usual := self.old.sheet_format.defaultColWidth:
            spans = [(part.min, part.max) for part in self.old.column_dimensions.values() if part.min]
            for column in range(1, self.old.max_column + 1):
                if not any(first <= column <= last for first, last in spans):
                    self.new.set_column_pixels(column - 1, column - 1, round(7 * usual))
        for part in self.old.column_dimensions.values():
            if part.min:
                self.new.set_column_pixels(part.min - 1, part.max - 1, round(7 * part.width), *shared(part))
        for row, part in self.old.row_dimensions.items():
            self.new.set_row(row - 1, part.height, *shared(part))

    def _copy_view(self) -> None:
        view = self.old.sheet_view
        pane = self.old.sheet_view.pane
        if pane and pane.state in ("frozen", "frozenSplit"):
            self.new.freeze_panes(int(pane.ySplit or 0), int(pane.xSplit or 0))
        if view.showGridLines is False:
            self.new.hide_gridlines(2)
        if view.rightToLeft:
            self.new.right_to_left()
        if colour := self.looks.colour(self.old.sheet_properties.tabColor):
            self.new.set_tab_color(colour)
        if self.old.sheet_state == "hidden":
            self.new.hide()
        elif self.old.sheet_state != "visible":
            self.new.very_hidden()

    def _copy_page_setup(self) -> bool:
        """Copy how the sheet is printed, and tell whether all of that came through."""
        self._copy_paper()
        self._copy_breaks_and_titles()
        areas = list(self.old._print_area.ranges)
        if len(areas) == 1:
            self.new.print_area(*_bounds(areas[0].coord))
        margins_copied = self._copy_margin_texts()
        return margins_copied and len(areas) <= 1

    def _copy_paper(self) -> None:
        setup = self.old.page_setup
        margins = self.old.page_margins
        self.new.set_paper(setup.paperSize or 0)
        self.new.set_margins(margins.left, margins.right, margins.top, margins.bottom)
        if setup.orientation == "landscape":
            self.new.set_landscape()
        fitting = self.old.sheet_properties.pageSetUpPr
        if fitting and fitting.fitToPage:
            self.new.fit_to_pages(*(1 if pages is None else pages for pages in (setup.fitToWidth, setup.fitToHeight)))
        elif setup.scale:
            self.new.set_print_scale(setup.scale)

    def _copy_breaks_and_titles(self) -> None:
        self.new.set_h_pagebreaks([end.id for end in self.old.row_breaks.brk])
        self.new.set_v_pagebreaks([end.id for end in self.old.col_breaks.brk])
        if self.old.print_title_rows:
            top, _left, bottom, _right = _bounds(self.old.print_title_rows)
            self.new.repeat_rows(top, bottom)
        if self.old.print_title_cols:
            _top, left, _bottom, right = _bounds(self.old.print_title_cols)
            self.new.repeat_columns(left, right)

    def _copy_margin_texts(self) -> bool:
        """Copy the header and the footer, and tell whether they came through and are the same on every page."""
        texts = ((self.new.set_header, self.old.oddHeader), (self.new.set_footer, self.old.oddFooter))
        refusals = [put(str(text)) for put, text in texts if text]
        pages = self.old.HeaderFooter
        return not (any(refusals) or pages.differentFirst or pages.differentOddEven)
