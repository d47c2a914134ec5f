"""What a workbook holds that its budget does not give: changed formulas, and a reviewer's own cells."""

from collections.abc import Iterator
from functools import cached_property, partial

from ...basics.language import _, use_language
from ...basics.numerals import exact
from ...basics.problems import WarningMessage
from ...basics.progress import report_progress, with_progress
from ...budget.approval import standing_approval
from ...budget.file_format import FORMAT
from ...evaluation.examine import examine
from ...evaluation.outcomes import Evaluation
from ...evaluation.simulation import evaluation_as_stated
from ...model.arithmetic import Computed
from ...spreadsheet.book import Book, Position
from ...spreadsheet.syntax import LAST_ROW, Address, Area, outline, parse
from ..layout import labels
from ..layout.labels import Role
from ..layout.pages import Cell, Formula, Layout, Page
from ..read.approval import find_entry
from ..read.format_1 import Format1
from ..read.format_2 import Format2
from ..read.sheet_reader import OurWorkbook
from ..sheets.grid import FIRST_COLUMN
from ..sheets.plan import lay_out_workbook
from .alignment import Alignment, actual_marks, planned_marks
from .figures import Departure, Format2Figures, compare_figure, compare_simulated_limits

_MOST_LISTED = 50


class WorkbookComparison:
    """A workbook beside the one that its own entries would give.

    Of the sheets of an older format, only the Kragten sheet is laid out as it is today. The others are judged by the
    figures that they lead to.
    """

    def __init__(self, workbook: OurWorkbook) -> None:
        report_progress(_("Working out the budget…"))
        self.workbook = workbook
        self.sheets = workbook.sheets
        self.format = workbook.format
        self.reader = Format1(workbook) if self.format == 1 else Format2(workbook)
        self.budget = self.reader.budget()
        self.warnings = workbook.warnings
        room = {}
        if isinstance(self.reader, Format2):
            self.warnings = [*workbook.warnings, *self.reader.list_stray_figures()]
            room = self.reader.measure_lists()
        self._roles = {sheet.name: role for role, sheet in self.sheets.items()}
        with use_language(workbook.language):
            self.examination = examine(self.budget, check_units=False)
            simulated = self.examination.evaluation if labels.METHODS in self.sheets else None
            self._layout = lay_out_workbook(self.examination, simulated, room)
            self._planned_roles = {page.name: role for role, page in self._layout.pages.items()}
        self.is_older = self.format < FORMAT
        self.pages = self._layout.pages
        """The plans of the sheets whose cells can be told from a reviewer's."""
        if self.is_older:
            self.pages = {labels.KRAGTEN: self.pages[labels.KRAGTEN]} if self.format == 2 else {}

    @cached_property
    def _alignments(self) -> dict[Role, Alignment]:
        roles = [labels.KRAGTEN] if self.is_older else self._layout.pages
        pages = ((role, self._layout.pages[role]) for role in roles if role in self.sheets)
        return {
            role: Alignment(planned_marks(page), actual_marks(self.sheets[role]), page.split) for role, page in pages
        }

    def _planned_area(self, home: Role, area: Area) -> object:
        role = self._planned_roles[area.sheet] if area.sheet else home
        moved = self._alignments.get(role)
        if moved and area.bottom == LAST_ROW:  # whole columns, which end where nothing shows how far they moved
            return role, moved.column(area.left)
        return (role, *moved(area.top, area.left), *moved(area.bottom, area.right)) if moved else None

    def _actual_area(self, home: Role, area: Area) -> object:
        role = self._roles.get(area.sheet) if area.sheet else home
        if area.bottom == LAST_ROW:
            return role, area.left
        return role, area.top, area.left, area.bottom, area.right

    def _changed_formulas(self, page: Page, cells: dict[Position, Cell]) -> Iterator[str]:
        """Yield a message for each of these cells whose formula is not the planned one."""
        sheet = self.sheets[page.role]
        alignment = self._alignments[page.role]
        all_in_place = all(other.is_in_place for other in self._alignments.values())
        step = _("Checking the formulas of the sheet {name}…").format(name=sheet.name)
        for planned_at, cell in with_progress(cells.items(), step):
            if not isinstance(cell.content, Formula) or planned_at in page.left_empty:
                continue
            position = planned_at if alignment.is_in_place else alignment(*planned_at)
            text = sheet.formulas.get(position)
            if text and planned_at in page.as_saved:
                continue
            # The same text is the same formula only if none of the cells that it reads has moved.
            if text == cell.content and (all_in_place or (alignment.is_in_place and "!" not in cell.content)):
                continue
            yield from self._compare_formula(page.role, position, cell.content)

    def _compare_formula(self, role: Role, position: Position, planned: str) -> Iterator[str]:
        sheet = self.sheets[role]
        text = sheet.formulas.get(position)
        planned_outline = outline(parse(planned), partial(self._planned_area, role))
        if text and outline(parse(text), partial(self._actual_area, role)) == planned_outline:
            return
        holds = text or _describe_value(sheet.values.get(position))
        if text or planned.strip('="') != holds:  # else a formula that was only a constant
            yield _differs(Address(sheet.name, *position), holds, planned)

    def _changed_in_older_grid(self, last: tuple[Role, str, str]) -> Iterator[str]:
        """Check the Kragten sheet as far as the cell with the key `last`."""
        page = self._layout.pages[labels.KRAGTEN]
        sheet = self.sheets[labels.KRAGTEN]
        last_row = self._layout.position_of(self._layout.ref(last))[0]
        last_column = FIRST_COLUMN + len(self.budget.inputs) - 1
        cells = {at: cell for at, cell in page.cells.items() if at[0] <= last_row and at[1] <= last_column}
        links = {at for at, cell in cells.items() if isinstance(cell.content, Formula) and "!" in cell.content}
        yield from self._changed_formulas(page, {at: cell for at, cell in cells.items() if at not in links})
        if self.format == 1:
            return
        # What these cells point at has moved since, and some, such as the units, are new. Only a number typed over
        # one is a sure sign; any other change shows in the figures.
        for position in sorted(self._alignments[labels.KRAGTEN](*at) for at in links):
            if position not in sheet.formulas and isinstance(sheet.values.get(position), float):
                holds = _describe_value(sheet.values.get(position))
                yield _differs(Address(sheet.name, *position), holds, _("a formula"))

    def _changed_in_format_1(self, reader: Format1, evaluation: Evaluation) -> list[str]:
        """Check the Kragten sheet as far as u, and then the working of the sources by the figures that it gives."""
        if changed := list(self._changed_in_older_grid((labels.KRAGTEN, "u", self.examination.results[0].name))):
            return changed
        departures: list[Departure] = []
        for cell, expected in reader.figures(evaluation):
            departures += compare_figure(self.workbook.rows[self._roles[cell.sheet]], *cell[1:], expected)
        return [_differs(*departure) for departure in departures]

    def _changed_in_format_2(self, reader: Format2, evaluation: Evaluation) -> list[str]:
        """Check the Kragten sheet, and then name the first figure that departs. The later ones follow from it."""
        if changed := list(self._changed_in_older_grid((labels.KRAGTEN, "U", self.examination.results[-1].name))):
            return changed
        if self._overstates_dof():
            return [
                _("These older formulas give too many degrees of freedom. Save the file from Kragten to renew them.")
            ]
        with use_language(self.workbook.language):
            departures = [
                *compare_simulated_limits(self.workbook, evaluation),
                *Format2Figures(reader, evaluation).departures(),
            ]
        return [_differs(*departure) for departure in departures[:1]]

    def _changed_in_this_format(self, evaluation: Evaluation | None) -> Iterator[str]:
        for role, page in self.pages.items():
            if role in self.sheets:
                yield from self._changed_formulas(page, page.cells)
            else:
                yield _("The sheet {sheet} is missing.").format(sheet=_(role.name))
        if evaluation:
            yield from (_differs(*departure) for departure in compare_simulated_limits(self.workbook, evaluation))

    def _messages(self) -> list[str]:
        if isinstance(self.reader, Format1):
            evaluation = self.examination.evaluation
            return self._changed_in_format_1(self.reader, evaluation) if evaluation else []
        if self._is_outdated():
            return [
                _("An entry was changed that the formulas cannot follow. Save the file from Kragten to renew them.")
            ]
        evaluation = evaluation_as_stated(self.examination)
        if self.is_older:
            return self._changed_in_format_2(self.reader, evaluation) if evaluation else []
        return list(self._changed_in_this_format(evaluation))

    def _overstates_dof(self) -> bool:
        """Tell whether formulas from before format 3 let a shared error lend degrees of freedom through a stated r."""
        propagator = self.examination.propagator
        covariance = self.examination.covariance
        if not (propagator and covariance):
            return False
        columns = (propagator.contributions(result.name, self.budget.method) for result in self.examination.results)
        return any(map(covariance.has_fewer_dof_untied, columns))

    def _is_outdated(self) -> bool:
        working = self.workbook.rows[labels.WORKING]
        places = working.places(labels.FORMULAS_FIT)
        return any(working.raw(row, column + step) is False for row, column in places for step in (1, 2, 3))

    def edited_formulas(self) -> list[WarningMessage]:
        """Return a warning for each formula that is not the one that the budget gives."""
        comparable = (self.examination.evaluation is None) == self.reader.unfinished
        messages = self._messages() if comparable else []
        if len(messages) > _MOST_LISTED:
            messages[_MOST_LISTED:] = [
                _("{count} more formulas are changed.").format(count=len(messages) - _MOST_LISTED)
            ]
        return [WarningMessage("edited-formula", message) for message in messages]

    def planned_places(self, role: Role) -> dict[Position, Position]:
        """Return, for each of our cells in a sheet, where the plan has it."""
        cells = self.pages[role].cells if role in self.pages else {}
        if not cells or self._alignments[role].is_in_place:
            return {at: at for at in cells}
        return {self._alignments[role](*at): at for at in cells}

    def _warning_cells(self) -> set[Position]:
        """Return the cells of the front sheet that show warnings. They are ours, whether the plan has them or not."""
        workbook = self.workbook
        rows = workbook.front.labelled(labels.WARNING, workbook.label_column, range(LAST_ROW))
        return {(row, column) for row in rows for column in (workbook.label_column, workbook.entry_column)}

    def _void_approval_cells(self) -> set[Position]:
        """Return the cells of the approval, unless it stands. A save leaves out what is written in them."""
        if standing_approval(self.budget):
            return set()
        return {find_entry(self.workbook.front, label) for label in (labels.APPROVED_BY, labels.APPROVAL_DATE)}

    def foreign_cells(self) -> Iterator[Address]:
        """Yield the notes, signatures and formulas that someone put on our sheets."""
        if self.is_older:  # there they cannot be told from ours
            yield self.workbook.format_cell
            return
        warning_cells = self._warning_cells()
        void_cells = self._void_approval_cells()
        for role, sheet in self.sheets.items():
            places = self.planned_places(role)
            for position in sheet.positions():
                if role == labels.FRONT and position in warning_cells:
                    continue
                planned = self.pages[role].cells[places[position]] if position in places else None
                is_void = role == labels.FRONT and position in void_cells
                if is_void or _is_foreign(planned, sheet.formulas.get(position)):
                    yield Address(sheet.name, *position)

    def new_place(self, role: Role, position: Position, layout: Layout) -> Position | None:
        """Return where a cell stands in another layout, if its row and column are surely the same there."""
        if role not in self.pages or role not in layout.pages:
            return None
        planned_at = self.planned_places(role).get(position)
        if not planned_at:
            return None
        before = self.pages[role]
        after = layout.pages[role]
        place = Alignment(_labels(before), _labels(after))(*planned_at)
        if place in after.cells and _bearings(before, planned_at) == _bearings(after, place):
            return place
        return None


def _labels(page: Page) -> dict[Position, object]:
    return {at: cell.content for at, cell in page.cells.items() if cell.style in ("label", "head") and cell.content}


def _bearings(page: Page, at: Position) -> tuple[object, ...]:
    """Return what a cell is recognised by: the labels of its row, the heading over it, and its style."""
    row, column = at
    beside = sorted((place[1], text) for place, text in _labels(page).items() if place[0] == row and place[1] <= column)
    above = (page.cells.get((higher, column)) for higher in range(row, 0, -1))
    heading = next((cell.content for cell in above if cell and cell.style == "head"), None)
    return [text for _column, text in beside[:2]], heading, page.cells[at].style


def _is_foreign(planned: Cell | None, formula: str | None) -> bool:
    """Tell whether a filled cell is someone else's: outside the plan, a signature, or a formula where we have none."""
    if not planned or planned.style == "sign":
        return True
    has_formula = formula not in (None, "=TRUE()", "=FALSE()")
    return has_formula and not isinstance(planned.content, Formula | Computed)


def _describe_value(value: object) -> str:
    if value is None:
        return _("nothing")
    return exact(value) if isinstance(value, float) else str(value)


def _differs(cell: Address, actual: str, expected: str) -> str:
    message = _("{cell} holds {found}, but the budget gives {expected}. Kragten's own figures do not use that cell.")
    return message.format(cell=cell, found=actual[:120], expected=expected[:120])


def compared(book: Book) -> WorkbookComparison:
    """Read a workbook's budget, and set the workbook beside the one that this budget gives."""
    return WorkbookComparison(OurWorkbook(book))
