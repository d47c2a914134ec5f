"""The side panel for the selected input: its name, unit and sources."""

from collections.abc import Callable
from functools import partial
from itertools import pairwise

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QHBoxLayout, QLineEdit, QVBoxLayout, QWidget

from kragten.basics.language import _
from kragten.basics.numerals import show
from kragten.basics.problems import Place, Problem, listed
from kragten.budget import Budget, Input, edits
from kragten.budget.factors import Factor, add_factor
from kragten.laboratory import copies
from kragten.laboratory.entries import Entry
from kragten.shipped.ready_made import ReadyMade, apply_ready_made
from kragten.sources.widths import width_text
from kragten.views.text_tables import show_dof

from ..document import Document
from ..laboratory import LaboratoryWatch
from ..widgets.elements import View, button, empty, plain_label, tell
from ..widgets.forms import Form
from ..widgets.theme import theme
from .source_card import SourceCard
from .source_menu import ready_menu, source_menu


class InputPanel(View):
    value_wanted = Signal()
    keeping_wanted = Signal()

    def __init__(self, document: Document, watch: LaboratoryWatch) -> None:
        super().__init__(document)
        self.form, self.cards = Form(document), list[SourceCard]()
        self._built: object = None
        self.note, self.total = plain_label(), plain_label(bold=True)
        self.exact = plain_label(bold=True)
        self.card_layout = QVBoxLayout()
        self.body = QWidget()
        self.add_button = button(_("Add &source"), source_menu(self._add_kind, self._add_factor))
        ready = ready_menu(self._add_ready_made, watch, self._take, self.keeping_wanted.emit)
        self.ready_button = button(_("Ready-made"), ready)
        buttons = QHBoxLayout()
        buttons.addWidget(self.add_button)
        buttons.addWidget(self.ready_button)
        body = QVBoxLayout(self.body)
        body.setContentsMargins(0, 0, 0, 0)
        body.addWidget(self.form)
        body.addWidget(self.total)
        body.addWidget(self.exact)
        body.addLayout(buttons)
        body.addLayout(self.card_layout)
        layout = QVBoxLayout(self)
        layout.addWidget(self.body)
        layout.addWidget(self.note)
        layout.addStretch()
        self._fields()
        document.selection_changed.connect(self.follow)

    @property
    def item(self) -> Input:
        inputs = self.document.budget.inputs
        return inputs[self.document.selected] if inputs else Input("")

    def _fields(self) -> None:
        document = self.document

        def change(key: str) -> Callable[[Budget, object], Budget]:
            return lambda budget, value: edits.with_input(budget, document.selected, **{key: value})

        def fault(key: str) -> Callable[[], Problem | None]:
            return lambda: document.problem_at("input", self.item.name, key)

        self.form.text(
            "name",
            _("Name"),
            lambda: self.item.name,
            lambda b, name: edits.rename_input(b, document.selected, name),
            fault("name"),
        )
        self.form.text("description", _("Description"), lambda: self.item.description, change("description"))
        self.form.text("unit", _("Unit"), lambda: self.item.unit, change("unit"))
        self.form.number("dof", _("Degrees of freedom"), lambda: self.item.dof, change("dof"), fault("dof"), "∞")

    def _add_factor(self, factor: Factor) -> None:
        document = self.document
        if document.edit(_(factor.menu_label), lambda budget: add_factor(budget, document.result, factor)):
            document.select(len(document.budget.inputs) - 1)
            self.cards[-1].focus()

    def _add_kind(self, kind: str) -> None:
        self._add(partial(edits.add_source_of_kind, kind=kind))
        if self.cards:
            self.cards[-1].focus()

    def _add_ready_made(self, ready: ReadyMade) -> None:
        self._add(partial(apply_ready_made, ready=ready))
        # Its sources are complete, so what is typed next is the input's value.
        self.value_wanted.emit()
        value, size = self.item.value, ready.item.value
        same_unit = self.item.unit == ready.item.unit != ""
        if same_unit and isinstance(value, float) and isinstance(size, float) and abs(value - size) > 0.02 * size:
            message = _("This glassware holds {size} {unit}, and the value of {name} is {value}.")
            self.document.say(
                message.format(size=show(size), unit=self.item.unit, name=self.item.name, value=show(value))
            )

    def _take(self, entry: Entry) -> None:
        document, before, index = self.document, self.item, self.document.selected
        if not document.edit(_("Add source"), lambda budget: copies.take(budget, index, entry)):
            return
        self.value_wanted.emit()
        words, offers = [], []
        if before.value not in (None, self.item.value):
            message = _("The value of {name} is now the laboratory's, {new}. It was {old}.")
            words.append(
                message.format(name=before.name, new=width_text(self.item.value), old=width_text(before.value))
            )
        if others := [x.name for x in self.item.sources if x not in copies.copied(self.item, entry.name)]:
            message = _("{name} keeps its other sources too: {sources}. Remove them if the entry already holds them.")
            words.append(message.format(name=before.name, sources=listed(others)))
            removal = partial(copies.alone, index=index, entry=entry.name)
            offers.append((_("&Remove them"), partial(document.edit, _("Remove this source"), removal)))
        if words:
            document.say(" ".join(words), *offers)

    def _add(self, change: Callable[[Budget, int], Budget]) -> None:
        had_u, index = self.item.u is not None, self.document.selected
        if self.document.edit(_("Add source"), lambda budget: change(budget, index)) and had_u:
            title = _("Remove this source")
            self.document.say(
                _("The u that was typed is kept as the first source. Remove it if the new sources replace it."),
                (_("&Remove it"), lambda: self.document.edit(title, lambda b: edits.with_source(b, index, 0, None))),
            )

    def refresh(self) -> None:
        document, item = self.document, self.item
        self.body.setVisible(bool(document.budget.inputs))
        shape = document.selected, [source.kind for source in item.sources]
        if shape != self._built:
            self._built = shape
            if (focused := self.window().focusWidget()) and any(card.isAncestorOf(focused) for card in self.cards):
                self.add_button.setFocus()  # or Qt hands the keys on to the model
            empty(self.card_layout)
            self.cards = [SourceCard(document, document.selected, position) for position in range(len(item.sources))]
            for card in self.cards:
                self.card_layout.addWidget(card)
                card.show()
            own = [*self.form.fields.values(), self.add_button, self.ready_button]
            for pair in pairwise([*own, *(widget for card in self.cards for widget in card.focusable)]):
                QWidget.setTabOrder(*pair)
        self.form.refresh()
        self.form.show_field("dof", item.u is not None or item.dof is not None)
        for card in self.cards:
            card.refresh()
        total, note = "", _("Each name in the model becomes an input.")
        if document.budget.inputs:
            note = (
                ""
                if item.sources
                else _(
                    "Type u(x) in the sheet, or add a source: a tolerance, a certificate, readings or validation data."
                )
            )
        if quantities := document.examination.inputs.quantities:
            quantity = quantities[document.selected]
            if len(item.sources) > 1:
                total = f"u({item.name}) = {show(float(quantity.u), 3)} {item.unit}"
                total += f"    {_('dof')} = {show_dof(float(quantity.dof))}"
        tell(self.total, total)
        bare = item.u is None and not item.sources
        tell(
            self.exact, _("No uncertainty: {name} is taken as exact.").format(name=item.name) * bare, theme().error_ink
        )
        tell(self.note, "\n".join(filter(None, (item.cell and f"{_('Imported from')} {item.cell}", note))))

    def point_at(self, place: Place) -> None:
        if place.source is not None and place.source < len(self.cards):
            self.cards[place.source].focus(place.field)
        else:
            field = self.form.fields.get(place.field, self.form.fields["name"])
            field.setFocus()
            if isinstance(field, QLineEdit):
                field.selectAll()
