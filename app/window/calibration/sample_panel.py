"""Reads an input off the line: which input it is, the sample's responses, and what they come to."""

from functools import partial
from typing import Any, NamedTuple

from PySide6.QtWidgets import QHBoxLayout, QMenu, QWidget

from kragten.basics.language import _
from kragten.basics.numerals import show, show_beside
from kragten.basics.problems import Place
from kragten.budget import Budget, Input, Source, edits
from kragten.sources.fields import as_series
from kragten.sources.widths import width_text
from kragten.tables.pasted_units import Target

from ..shared import Shared
from ..widgets.data_grid import DataGrid, Rows
from ..widgets.elements import add_action, button, empty, main_button, plain_label, section_heading, tell
from ..widgets.forms import Choice, Form
from ..widgets.page_parts import column_of
from ..widgets.theme import MARGIN, theme
from .shown_line import ShownLine

_MOST_BUTTONS = 3


class _Use(NamedTuple):
    """A source that uses the line, and where it is in the budget."""

    input_index: int
    position: int
    item: Input
    source: Source

    @property
    def takes_responses(self) -> bool:
        """Whether it reads a sample, and is no prediction or standard addition."""
        return "at" not in self.source.fields and not self.source.fields.get("standard_addition")


class SamplePanel(QWidget):
    """Offers the inputs that could be read off the line, and takes the responses of one that is."""

    def __init__(self, shared: Shared, shown: ShownLine) -> None:
        super().__init__()
        self.document = shared.document
        self.shown = shown
        self._point_at = shared.point_at
        self._chosen_name = ""
        self._offered: list[tuple[int, str]] = []
        self.question = plain_label()
        self.offers = QHBoxLayout()
        self.selector = Choice()
        self.selector.setAccessibleName(_("Input"))
        self.selector.activated.connect(lambda: self._choose(self.selector.currentData()))
        self.grid = DataGrid(self.document, [_("Responses of the sample")], self._responses, self._change_responses)
        self.grid.targets = lambda: [Target(shown.line.y_unit, key="responses")]
        self.grid.setAccessibleName(_("Responses of the sample"))
        self.form = Form(self.document)
        self.form.number("u_response", _("u of their mean"), partial(self._field, "u_response"), self._change_u)
        self.reading = plain_label(bold=True)
        self.menu = QMenu()
        self.menu.aboutToShow.connect(self._fill_menu)
        self.read_button = button("", self.menu)
        self._lay_out()

    def _lay_out(self) -> None:
        column = column_of(section_heading(_("Sample")), self.question, self.selector)
        column.addLayout(self.offers)
        column.addWidget(self.grid, 1)
        for widget in (self.form, self.reading, self.read_button):
            column.addWidget(widget)
        column.addStretch()
        self.grid.setMinimumHeight(3 * self.grid.row_height)
        self.setLayout(column)

    def _uses(self) -> list[_Use]:
        return [
            _Use(index, position, item, source)
            for index, item in enumerate(self.document.budget.inputs)
            for position, source in enumerate(item.sources)
            if source.fields.get("line") == self.shown.line.name
        ]

    def _use(self) -> _Use | None:
        """Return the use of the line that is shown: the chosen one, or else the first."""
        uses = self._uses()
        chosen = [use for use in uses if use.item.name == self._chosen_name]
        return next(iter(chosen or uses), None)

    @property
    def awaits_responses(self) -> bool:
        """Whether an input is read off the line, and its responses are still to be typed."""
        use = self._use()
        return bool(use and use.takes_responses and not self._responses())

    def _field(self, key: str) -> Any:
        use = self._use()
        return use.source.fields.get(key) if use else None

    def _responses(self) -> Rows:
        return [[cell] for cell in as_series(self._field("responses") or ())]

    def _change(self, budget: Budget, changes: dict[str, Any]) -> Budget:
        use = self._use()
        if not use:
            return budget
        return edits.with_source(budget, use.input_index, use.position, use.source.with_changes(changes))

    def _change_responses(self, budget: Budget, rows: Rows) -> Budget:
        return self._change(budget, {"responses": [row[0] if row else "" for row in rows]})

    def _change_u(self, budget: Budget, u: object) -> Budget:
        return self._change(budget, {"u_response": u})

    def _choose(self, name: str) -> None:
        self._chosen_name = name
        self.refresh()
        self.go_to_responses()

    def go_to_responses(self) -> None:
        """Put the keyboard on the first response."""
        self.grid.setFocus()
        self.grid.go(0, 0)

    def _fill_menu(self) -> None:
        self.menu.clear()
        for index, item in enumerate(self.document.budget.inputs):
            add_action(self.menu, item.name, partial(self._read_off, index))
        if use := self._use():
            place = Place("input", use.item.name, "responses", source=use.position)
            self.menu.addSeparator()
            add_action(self.menu, _("Show the source on the Budget page"), partial(self._point_at, place))

    def _read_off(self, index: int) -> None:
        """Let the line give an input its value, in place of any that was typed, and its unit if it has none."""
        item = self.document.budget.inputs[index]
        line = self.shown.line

        def change(budget: Budget) -> Budget:
            budget = edits.read_off_line(budget, index, line.name)
            return edits.with_input(budget, index, value=None)

        if all(use.input_index != index for use in self._uses()):
            self.document.edit(_("Add source"), change)
            if item.value is not None:
                message = _("{name} now comes from the line, in place of the {value} that was typed.")
                undo = (_("&Undo"), self.document.history.undo)
                self.document.say(message.format(name=item.name, value=width_text(item.value)), undo)
        self.document.select(index)
        self._choose(item.name)

    def refresh(self) -> None:
        """Show the sample as the document has it now."""
        use = self._use()
        takes_responses = bool(use and use.takes_responses)
        names = {other.item.name: other.item.name for other in self._uses()}
        self.selector.offer(names, use.item.name if use else "")
        self.selector.setVisible(len(names) > 1)
        self.grid.refresh()
        self.grid.setVisible(takes_responses)
        self.form.refresh()
        needs_u = bool(self.shown.line.known("u_y")) or self._field("u_response") is not None
        self.form.setVisible(takes_responses and needs_u)
        self._offer_inputs(use)
        self._show_reading(use)

    def _offer_inputs(self, use: _Use | None) -> None:
        """Until the line is used, give a button to the first few inputs that have no value."""
        inputs = self.document.budget.inputs
        question = _("Which input is read off this line?")
        if not inputs:
            question = _("Type the model on the Budget page, and then read one of its inputs off this line.")
        tell(self.question, "" if use else question)
        blank = [(index, item.name) for index, item in enumerate(inputs) if item.value is None and not item.sources]
        offered = [] if use else blank[:_MOST_BUTTONS]
        if offered != self._offered:
            self._offered = offered
            empty(self.offers)
            make_button = main_button if len(offered) == 1 else button
            for index, name in offered:
                offer = make_button(name, partial(self._read_off, index))
                offer.setMinimumWidth(self.fontMetrics().horizontalAdvance(name) + 2 * MARGIN)
                self.offers.addWidget(offer)
        self.read_button.setText(_("Another input") if use or offered else _("Choose the input"))
        self.read_button.setVisible(bool(inputs))

    def _show_reading(self, use: _Use | None) -> None:
        """Say what the line gives for the input, or what it still needs."""
        if not use:
            tell(self.reading, "")
            return
        inputs = self.document.examination.inputs
        name = use.item.name
        quantity = next((quantity for quantity in inputs.quantities if quantity.name == name), None)
        estimate = quantity.sources[use.position] if quantity and use.position < len(quantity.sources) else None
        if not estimate:
            tell(self.reading, self._what_is_missing(use), theme().faint)
            return
        context = inputs.given(use.item, use.source)
        u = float(estimate.u)
        value = show_beside(float(context.kind.value(context)), u, 2)
        text = f"{name} = {value} {use.item.unit}".strip() + f" (u\u00a0=\u00a0{show(u, 2)})"
        if use.item.value is not None:
            text += "\n" + _("The budget uses the typed value, {value}.").format(value=width_text(use.item.value))
        tell(self.reading, text)

    def _what_is_missing(self, use: _Use) -> str:
        if self.awaits_responses:
            return _("Type the responses that give {name}.").format(name=use.item.name)
        for problem in self.document.examination.problems:
            if (problem.place.name, problem.place.source) == (use.item.name, use.position):
                return problem.message
        return f"{use.item.name} = —"
