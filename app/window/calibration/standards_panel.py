"""The standards of a line: the grid, how each is read back, which are excluded, and what x and y are."""

from PySide6.QtWidgets import QFrame, QHBoxLayout, QWidget

from kragten.basics.language import _
from kragten.sources.calibration.line import AXES, EXCLUSION, places_text, read_places

from ..widgets.elements import section_heading
from ..widgets.forms import Form
from ..widgets.page_parts import Paper, column_of
from ..widgets.theme import MARGIN
from .read_back import ReadBackTable
from .shown_line import ShownLine
from .standards_grid import StandardsGrid


class StandardsPanel(QWidget):
    """Takes the standards, shows how well each is read back, and lets the user exclude some, with a reason."""

    def __init__(self, shown: ShownLine) -> None:
        super().__init__()
        self.shown = shown
        self.grid = StandardsGrid(shown)
        self.table = ReadBackTable(shown, self.grid)
        self.table.exclusion_toggled.connect(self._toggle_exclusion)
        self.form = Form(shown.document)
        self.form.text(
            "excluded",
            _(EXCLUSION["excluded"]),
            lambda: places_text(shown.line),
            lambda budget, text: shown.change(budget, excluded=read_places(text)),
            lambda: shown.problem_in("excluded"),
            _("such as 2; 5"),
        )
        self._add_text(self.form, "reason", _(EXCLUSION["reason"]))
        self.axes = [Form(shown.document), Form(shown.document)]
        for key, label in AXES.items():
            self._add_text(self.axes[key.endswith("unit")], key, _(label))
        self._lay_out()

    def _add_text(self, form: Form, key: str, label: str) -> None:
        shown = self.shown
        form.text(key, label, lambda: getattr(shown.line, key), lambda b, text: shown.change(b, **{key: text}))

    def _lay_out(self) -> None:
        for table in (self.grid, self.table):
            table.setFrameShape(QFrame.Shape.NoFrame)
        axes = QHBoxLayout()
        axes.setSpacing(MARGIN)
        for form in self.axes:
            axes.addWidget(form)
        column = column_of(section_heading(_("Standards")))
        column.addWidget(Paper(self.grid, self.table, margin=1), 1)
        column.addWidget(self.form)
        column.addLayout(axes)
        self.setLayout(column)

    def _toggle_exclusion(self, place: int) -> None:
        """Exclude a standard and ask for the reason, or take it back into the fit."""
        line = self.shown.line
        is_excluding = place not in line.excluded
        places = [other for other in line.excluded if other != place]
        if is_excluding:
            places.append(place)
        reason = line.reason if places else ""
        label = _(EXCLUSION["excluded"])
        self.shown.document.edit(label, lambda budget: self.shown.change(budget, excluded=places, reason=reason))
        if is_excluding and not reason:
            self.form.fields["reason"].setFocus()

    def refresh(self) -> None:
        """Show the line as the document has it now."""
        line = self.shown.line
        self.grid.refresh()
        self.table.refresh()
        for form in (self.form, *self.axes):
            form.refresh()
        self.form.setVisible(bool(line.excluded or line.reason))
