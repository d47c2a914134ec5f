"""The laboratory's file: which it is, and what it holds."""

from pathlib import Path

from PySide6.QtCore import QSize
from PySide6.QtWidgets import QHBoxLayout, QWidget

from kragten.basics.language import _
from kragten.laboratory.differences import figures_of
from kragten.laboratory.entries import Entry, validity
from kragten.laboratory.shared_file import Laboratory
from kragten.sources.widths import width_text

from ..window.laboratory import LaboratoryWatch, chosen_file
from ..window.preferences import usual_folder
from ..window.widgets.elements import button, plain_label, tell
from ..window.widgets.questions import ask, attempt, file_to_open, file_to_save
from ..window.widgets.theme import theme
from .frame import RowsView, Tool


class FileChoice(QWidget):
    """A line that names the file, with the buttons that choose another."""

    def __init__(self, watch: LaboratoryWatch) -> None:
        super().__init__()
        self.watch = watch
        self.label = plain_label()
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        row.addWidget(self.label, 1)
        row.addWidget(button(_("Choose a &file…"), self._choose))
        row.addWidget(button(_("Start a &new file…"), self._start))
        watch.changed.connect(self.refresh)
        self.refresh()

    def refresh(self) -> None:
        """Name the chosen file, or say why it cannot be read."""
        path = chosen_file()
        problem = self.watch.problem
        named = _("Laboratory's file: {path}").format(path=path) if path else _("No laboratory's file has been chosen.")
        tell(self.label, problem or named, theme().error_ink if problem else None)

    def _choose(self) -> None:
        self._take(file_to_open(self, _("Our laboratory"), f"{_('Text')} (*.toml)", chosen_file()), create=False)

    def _start(self) -> None:
        suggestion = (chosen_file() or usual_folder() / "_").with_name(f"{_('laboratory')}.toml")
        self._take(file_to_save(self, _("Our laboratory"), suggestion, {".toml": _("Text")}), create=True)

    def _take(self, path: Path | None, create: bool) -> None:
        """Take a file as the laboratory's. One that exists is read, and never emptied."""
        if path:
            attempt(self, lambda: self.watch.take(Laboratory(path, create=create)))


def _row(entry: Entry) -> list[str]:
    item = entry.item
    value = "" if item.value is None else f"{width_text(item.value)} {item.unit}"
    sources = "\n".join(f"{source.name}: {figures_of(source, item.unit)}" for source in item.sources)
    return [entry.name, value, sources, entry.certificate, validity(entry), entry.result_of]


class Entries(Tool):
    """Lists the entries of the laboratory's file."""

    def __init__(self, parent: QWidget, watch: LaboratoryWatch) -> None:
        super().__init__(parent, _("Our laboratory"), QSize(1180, 460))
        self.watch = watch
        self.table = RowsView(_("Our laboratory"))
        self.shown = list[Entry]()
        words = _(
            "To add an entry, or to change one after a recalibration, put its figures in an input and choose "
            "Add source → Keep this input for the laboratory."
        )
        self.body.addWidget(FileChoice(watch))
        self.body.addWidget(self.table, 1)
        self.body.addWidget(plain_label(words))
        (self.removal,) = self.finish((_("&Remove"), self.remove))
        self.table.selectionModel().selectionChanged.connect(self._enable)
        watch.changed.connect(self.refresh)
        self.refresh()

    def refresh(self) -> None:
        """Show the entries as they are now."""
        self.shown = [entry for _key, entry in sorted(self.watch.entries.items())]
        heading = [_("Name"), _("Value"), _("Sources"), _("Certificate no."), _("Valid until"), _("Result of")]
        self.table.show_rows(heading, [*map(_row, self.shown)], 45)
        self._enable()

    def _enable(self) -> None:
        self.removal.setEnabled(self.table.selectionModel().hasSelection())

    def remove(self) -> None:
        """Remove the selected entry from the file, after asking."""
        name = self.shown[self.table.currentIndex().row()].name
        question = _("Remove “{entry}” from the laboratory's file, for everyone? Budgets keep their copies of it.")
        laboratory = self.watch.snapshot()
        if laboratory and ask(self, question.format(entry=name), _("&Remove"), _("Cancel")) == 0:
            attempt(self, lambda: laboratory.remove(name))
            self.watch.take(laboratory)
