"""Keep an input, or a result, in the laboratory's file."""

from dataclasses import replace

from PySide6.QtWidgets import QCheckBox, QFormLayout, QLineEdit, QWidget

from kragten.basics.language import _
from kragten.basics.problems import BudgetError, first_few
from kragten.budget import Input, Source
from kragten.laboratory.copies import entry_of
from kragten.laboratory.differences import of_entries
from kragten.laboratory.entries import Entry, from_input, from_result, result_label, with_source_rows
from kragten.laboratory.shared_file import Laboratory
from kragten.sources.widths import width_text

from ..window.document import Document
from ..window.laboratory import LaboratoryWatch
from ..window.widgets.elements import plain_label, tell
from ..window.widgets.forms import Question
from ..window.widgets.questions import attempt
from ..window.widgets.theme import theme
from .frame import Tool
from .laboratory import FileChoice

_MOST_CHANGES = 8


class _Keeping(Tool):
    """A dialog that keeps an entry. It says beforehand what a save would replace, or why it cannot be made."""

    def __init__(self, parent: QWidget, title: str, document: Document, watch: LaboratoryWatch) -> None:
        super().__init__(parent, title)
        self.document = document
        self.watch = watch
        self.budget = document.budget
        self.setMinimumWidth(600)
        self.name = QLineEdit()
        self.certificate = QLineEdit()
        self.valid_until = QLineEdit(placeholderText=_("year-month-day"))
        self.form = QFormLayout()
        self.outcome = plain_label()
        self.body.addWidget(FileChoice(watch))
        self.body.addLayout(self.form)
        self.body.addWidget(self.outcome, 1)
        (self.keeping,) = self.finish((_("&Keep"), self.keep), leave=_("Cancel"))
        fields = (_("Name"), self.name), (_("Certificate no."), self.certificate), (_("Valid until"), self.valid_until)
        for label, field in fields:
            self.form.addRow(label, field)
            field.setAccessibleName(label)
            field.textEdited.connect(self.refresh)
            field.returnPressed.connect(self.keeping.click)
        watch.changed.connect(self.refresh)
        self.name.setFocus()

    def _entry(self) -> Entry:
        raise NotImplementedError

    def _save(self, laboratory: Laboratory, certificate: str, valid_until: str) -> None:
        raise NotImplementedError

    def refresh(self) -> None:
        """Say what keeping the entry would change, and enable the button if it can be kept."""
        try:
            new = replace(self._entry(), certificate=self.certificate.text(), valid_until=self.valid_until.text())
        except BudgetError as error:
            self.keeping.setEnabled(False)
            tell(self.outcome, error.problems[0].message, theme().error_ink)
            return
        old = self.watch.entries.get(new.name.casefold())
        lines = first_few(of_entries(old, new), _MOST_CHANGES) if old else []
        if lines:
            lines.insert(0, _("This replaces the entry of that name. Budgets that use it will be offered the update."))
        self.keeping.setEnabled(bool(self.watch.laboratory))
        self.keeping.setText(_("&Replace") if lines else _("&Keep"))
        tell(self.outcome, "\n".join(lines))

    def keep(self) -> None:
        """Save the entry, and close the dialog if that worked."""
        laboratory = self.watch.snapshot()
        assert laboratory
        saved = attempt(self, lambda: self._save(laboratory, self.certificate.text(), self.valid_until.text()))
        self.watch.take(laboratory)
        if saved:
            self.document.say(_("“{entry}” is kept in {file}.").format(entry=self._entry().name, file=laboratory.path))
            self.accept()


class KeepInput(_Keeping):
    """Keeps the selected input, with the sources that the user ticks."""

    def __init__(self, parent: QWidget, document: Document, watch: LaboratoryWatch) -> None:
        super().__init__(
            parent, _("Keep {name} for the laboratory").format(name=document.selected_name), document, watch
        )
        self.index = document.selected
        item = with_source_rows(self.budget, self.index).inputs[self.index]
        copy = next(filter(entry_of, item.sources), None)
        self._prefill(copy or item.sources[0], item.description)
        self.sources = {source.name: QCheckBox(source.name.replace("&", "&&")) for source in item.sources}
        for number, source in enumerate(item.sources):
            box = self.sources[source.name]
            box.setChecked(not copy or entry_of(source) == entry_of(copy))
            box.toggled.connect(self.refresh)
            self.form.addRow("" if number else _("Sources"), box)
        self._ask_about_value(item)
        self.refresh()

    def _ask_about_value(self, item: Input) -> None:
        value = f"{width_text(item.value)} {item.unit}".strip().replace("&", "&&")
        answers = {
            "own": _("No: each budget has its own, as with a balance"),
            "kept": _("Yes: {value}, as with a pipette or a reference material").format(value=value),
        }
        self.value = Question(_("Is the value the same in every budget?"), answers)
        self.value.group.buttonClicked.connect(self.refresh)
        if item.value is None:
            self.value.show_answer("own")
            self.value.setParent(self)
            self.value.hide()
        else:
            self.form.addRow(self.value)
        if known := self.watch.entries.get(self.name.text().casefold()):
            self.value.show_answer("own" if known.item.value is None or item.value is None else "kept")

    def _prefill(self, source: Source, description: str) -> None:
        self.name.setText(entry_of(source) or description)
        self.name.selectAll()
        self.certificate.setText(str(source.fields.get("certificate", "")))
        self.valid_until.setText(str(source.fields.get("valid_until", "")))

    @property
    def _chosen(self) -> list[str]:
        return [name for name, box in self.sources.items() if box.isChecked()]

    def _entry(self) -> Entry:
        entry = from_input(
            self.budget, self.index, self.name.text(), self.value.answers["kept"].isChecked(), self._chosen
        )
        if not self.value.group.checkedButton():
            raise BudgetError(_("Say whether the value is the same in every budget."))
        return entry

    def _save(self, laboratory: Laboratory, certificate: str, valid_until: str) -> None:
        name = self.budget.inputs[self.index].name
        with_value = self.value.answers["kept"].isChecked()
        after = laboratory.keep_input(
            self.budget,
            name,
            self.name.text(),
            with_value=with_value,
            sources=self._chosen,
            certificate=certificate,
            valid_until=valid_until,
        )
        self.document.edit(_("Our laboratory"), lambda _budget: after)


class KeepResult(_Keeping):
    """Keeps the budget's result, for use as an input of other budgets."""

    def __init__(self, parent: QWidget, document: Document, watch: LaboratoryWatch) -> None:
        super().__init__(parent, _("Keep {name} for the laboratory").format(name=document.result), document, watch)
        self.result_name = document.result
        label = result_label(self.budget, document.result)
        titled = watch.entries.values() if self.budget.title else ()  # or it could be any other budget's
        if known := next((entry for entry in titled if entry.result_of == label), None):
            self.certificate.setText(known.certificate)
            self.valid_until.setText(known.valid_until)
        self.name.setText(known.name if known else self.budget.title)
        self.name.selectAll()
        words = _("Its value, u and degrees of freedom are kept as they are now. After a change here, keep it again.")
        self.form.addRow(plain_label(words))
        self.refresh()

    def _entry(self) -> Entry:
        return from_result(self.budget, self.result_name, self.name.text())

    def _save(self, laboratory: Laboratory, certificate: str, valid_until: str) -> None:
        laboratory.keep_result(
            self.budget, self.result_name, self.name.text(), certificate=certificate, valid_until=valid_until
        )
