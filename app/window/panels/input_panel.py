"""The side panel for the selected input: its name, unit and sources."""

from collections.abc import Callable
from functools import partial
from itertools import pairwise
from typing import TYPE_CHECKING

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QLineEdit, QVBoxLayout, QWidget

from kragten.basics.language import _
from kragten.basics.numerals import show
from kragten.basics.problems import Place, Problem, listed
from kragten.budget import Budget, Input, Source, edits, plain_source
from kragten.budget.factors import Factor, add_factor, find_input_for, position_of_source, put_factor_on
from kragten.laboratory import copies
from kragten.laboratory.entries import Entry
from kragten.shipped.ready_made import ReadyMade, apply_ready_made
from kragten.sources.kind import BASIS, EVALUATION
from kragten.sources.widths import width_text
from kragten.views.text_tables import show_dof

from ..document import Document
from ..laboratory import LaboratoryWatch
from ..widgets.elements import View, button, empty, plain_label, tell
from ..widgets.forms import Form
from ..widgets.theme import theme
from .source_menu import SourceMenu
from .source_offers import Wanted

if TYPE_CHECKING:
    from .source_card import SourceCard

_Offer = tuple[str, Callable[[], object]]
"""The label of a button beside a message, and what it does."""


def _new_card(document: Document, index: int, position: int, blank: Source | None) -> "SourceCard":
    """Return the card of a source. Its module reads pasted tables, and is imported only now, for a quick start."""
    from .source_card import SourceCard

    return SourceCard(document, index, position, blank)


class InputPanel(View):
    """The form of the selected input, with a card for each of its sources."""

    value_wanted = Signal()
    keeping_wanted = Signal()
    source_completed = Signal()

    def __init__(self, document: Document, watch: LaboratoryWatch) -> None:
        super().__init__(document)
        self.form = Form(document)
        self.cards: list[SourceCard] = []
        self._built: object = None
        self.note = plain_label()
        self.total = plain_label(bold=True)
        self.exact = plain_label()
        self.card_layout = QVBoxLayout()
        self.body = QWidget()
        self.add_button = button(_("Add &source"), SourceMenu(watch, self._add_wanted, self.keeping_wanted.emit))
        body = QVBoxLayout(self.body)
        body.setContentsMargins(0, 0, 0, 0)
        body.addWidget(self.form)
        body.addWidget(self.total)
        body.addWidget(self.exact)
        body.addWidget(self.add_button)
        body.addLayout(self.card_layout)
        layout = QVBoxLayout(self)
        layout.addWidget(self.body)
        layout.addWidget(self.note)
        layout.addStretch()
        self._fields()
        document.selection_changed.connect(self.follow)

    @property
    def item(self) -> Input:
        """The selected input, or an empty one if the budget has none."""
        inputs = self.document.budget.inputs
        return inputs[self.document.selected] if inputs else Input("")

    def _fields(self) -> None:
        document = self.document

        def change(key: str) -> Callable[[Budget, object], Budget]:
            return lambda budget, value: edits.with_input(budget, document.selected, **{key: value})

        def find_problem(key: str) -> Callable[[], Problem | None]:
            return lambda: document.problem_at("input", self.item.name, key)

        self.form.text(
            "name",
            _("Name"),
            lambda: self.item.name,
            lambda b, name: edits.rename_input(b, document.selected, name),
            find_problem("name"),
        )
        self.form.text("description", _("Description"), lambda: self.item.description, change("description"))
        self.form.text("unit", _("Unit"), lambda: self.item.unit, change("unit"))
        self.form.number("dof", _("Degrees of freedom"), lambda: self.item.dof, change("dof"), find_problem("dof"), "∞")
        self.form.choice(
            "evaluation",
            _(EVALUATION.label),
            lambda: dict(EVALUATION.choices),
            lambda: self.item.evaluation or "B",
            change("evaluation"),
            find_problem("evaluation"),
        )
        hint = _("where the figure comes from")
        self.form.text("basis", _(BASIS.label), lambda: self.item.basis, change("basis"), hint=hint)

    def _add_wanted(self, wanted: Wanted) -> None:
        if isinstance(wanted, Factor):
            self._add_factor(wanted)
        elif isinstance(wanted, ReadyMade):
            self._add_ready_made(wanted)
        elif isinstance(wanted, Entry):
            self._take(wanted)
        else:
            self._add_kind(wanted.key)

    def _add_factor(self, factor: Factor) -> None:
        """Use the input that the model has for a factor, so that no effect counts twice."""
        document = self.document
        index = find_input_for(document.budget, document.result, factor, document.selected)
        if index is None:
            self._add_as_new_input(factor)
            return
        before = document.budget
        if not self._add_to(index, _(factor.menu_label), partial(put_factor_on, index=index, factor=factor)):
            return
        document.select(index)
        self.cards[position_of_source(self.item, factor) or 0].focus()
        if document.budget is before:
            message = _("{name} has this source already. With a second input, the effect would count twice.")
            offer = _("Add a second input")
        else:
            message = _("The source went on {name}, which is in the model already.")
            offer = _("Give it a new input instead")
        instead = (offer, partial(self._add_instead, factor, before))
        self._report_addition(before, [message.format(name=self.item.name)], [instead])

    def _add_instead(self, factor: Factor, before: Budget) -> None:
        """Add a new input. The source that went on another is taken back, unless something was edited since."""
        history = self.document.history
        if self.document.budget is not before and history.undoText() == _(factor.menu_label):
            history.undo()
        self._add_as_new_input(factor)

    def _add_as_new_input(self, factor: Factor) -> None:
        document = self.document
        if not document.edit(_(factor.menu_label), lambda budget: add_factor(budget, document.result, factor)):
            return
        document.select(len(document.budget.inputs) - 1)
        self.cards[-1].focus()
        if factor.value is None:
            message = _("The model now divides by {name}. Undo this if it corrected for the recovery already.")
            document.say(message.format(name=self.item.name), (_("&Undo"), document.history.undo))

    def _add_kind(self, kind: str) -> None:
        self._add(partial(edits.add_source_of_kind, kind=kind))
        if self.item.sources:
            self.cards[len(self.item.sources) - 1].focus()

    def _add_ready_made(self, ready: ReadyMade) -> None:
        self._add(partial(apply_ready_made, ready=ready))
        # Its sources are complete, so what is typed next is the input's value.
        self.value_wanted.emit()

    def _take(self, entry: Entry) -> None:
        document = self.document
        before = self.item
        index = self.document.selected
        old_budget = document.budget
        if not self._add_to(index, _("Add source"), lambda budget: copies.take(budget, index, entry)):
            return
        self.value_wanted.emit()
        words = []
        offers: list[_Offer] = []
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
        self._report_addition(old_budget, words, offers)

    def _add(self, change: Callable[[Budget, int], Budget]) -> None:
        before = self.document.budget
        had_u = self.item.u is not None
        index = self.document.selected
        if not self._add_to(index, _("Add source"), lambda budget: change(budget, index)) or not had_u:
            return
        if edits.unreadable_u(before, index):
            self._report_addition(before, [], [])
        else:
            title = _("Remove this source")
            self.document.say(
                _("The u that was typed is kept as the first source. Remove it if the new sources replace it."),
                (_("&Remove it"), lambda: self.document.edit(title, lambda b: edits.with_source(b, index, 0, None))),
            )

    def _add_to(self, index: int, title: str, add: Callable[[Budget], Budget]) -> bool:
        """Add sources to an input, in one step that can be undone. Text that was never a u gives way to them."""

        def change(budget: Budget) -> Budget:
            if edits.unreadable_u(budget, index):
                budget = edits.with_input(budget, index, u=None, dof=None, basis="", evaluation="")
            return add(budget)

        return self.document.edit(title, change)

    def _report_addition(self, before: Budget, words: list[str], offers: list[_Offer]) -> None:
        """Say what adding to the selected input did, and first of all which text gave way."""
        if text := edits.unreadable_u(before, self.document.selected):
            message = _("“{text}” could not be read as a u, so the new source takes its place.")
            words = [message.format(text=text[:60]), *words]
            offers = [(_("&Undo"), self.document.history.undo), *offers]
        if words:
            self.document.say(" ".join(words), *offers)

    def refresh(self) -> None:
        item = self.item
        self.body.setVisible(bool(self.document.budget.inputs))
        shape = (self.document.selected, self._optional_source(), [source.kind for source in self._shown_sources()])
        if shape != self._built:
            self._built = shape
            self._build_cards()
        self.form.refresh()
        self.form.show_field("dof", item.u is not None or item.dof is not None)
        for key in ("evaluation", "basis"):
            self.form.show_field(key, plain_source(item) is not None)
        for card in self.cards:
            card.refresh()
        tell(self.total, self._total_text())
        warning = ""
        if item.u is None and not item.sources:
            warning = _("No uncertainty: {name} is taken as exact.").format(name=item.name)
        tell(self.exact, warning, theme().warning_ink)
        tell(self.note, self._note_text())

    def _optional_source(self) -> Source | None:
        return self.document.tips.optional_source(self.item)

    def _shown_sources(self) -> list[Source]:
        """Return the input's sources, and after them the template's optional one while it is left out."""
        sources = list(self.item.sources)
        optional = self._optional_source()
        if optional and self.item.u is None and all(source.kind != optional.kind for source in sources):
            sources.append(optional)
        return sources

    def _build_cards(self) -> None:
        focused = self.window().focusWidget()
        if focused and any(card.isAncestorOf(focused) for card in self.cards):
            self.add_button.setFocus()  # or Qt hands the keys on to the model
        empty(self.card_layout)
        self.cards = []
        optional = self._optional_source()
        for position, source in enumerate(self._shown_sources()):
            blank = optional if optional and optional.kind == source.kind else None
            self.cards.append(_new_card(self.document, self.document.selected, position, blank))
        tab_order = [*self.form.fields.values(), self.add_button]
        for card in self.cards:
            self.card_layout.addWidget(card)
            card.show()
            card.completed.connect(self.source_completed)
            tab_order += card.focusable
        for pair in pairwise(tab_order):
            QWidget.setTabOrder(*pair)

    def _total_text(self) -> str:
        """Return the input's u and degrees of freedom, if several sources make them up."""
        item = self.item
        quantities = self.document.examination.inputs.quantities
        if not quantities or len(item.sources) < 2:
            return ""
        quantity = quantities[self.document.selected]
        u = show(float(quantity.u), 3)
        dof = show_dof(float(quantity.dof))
        return f"u({item.name}) = {u} {item.unit}    {_('degrees of freedom')}: {dof}"

    def _note_text(self) -> str:
        """Return where the input was imported from, and what to do next."""
        lines = []
        if self.item.cell:
            lines.append(f"{_('Imported from')} {self.item.cell}")
        if not self.document.budget.inputs:
            lines.append(_("Each name in the model becomes an input."))
        elif not self.item.sources:
            lines.append(
                _("Type u(x) in the sheet, or add a source: a tolerance, a certificate, readings or validation data.")
            )
        return "\n".join(lines)

    def point_at(self, place: Place) -> None:
        """Go to the field that a message is about."""
        if place.source is not None and place.source < len(self.cards):
            self.cards[place.source].focus(place.field)
        else:
            field = self.form.fields.get(place.field, self.form.fields["name"])
            field.setFocus()
            if isinstance(field, QLineEdit):
                field.selectAll()
