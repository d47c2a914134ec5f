"""Save the samples and their results. This needs no page, since Quit may ask for it before one is built."""

import csv
import io
from pathlib import Path

from PySide6.QtWidgets import QWidget

from kragten.basics.disk import keep_source, write_atomically
from kragten.basics.language import _
from kragten.basics.numerals import decimal_mark, typed
from kragten.samples.results import guarded
from kragten.tables.grid import Table
from kragten.tables.reading import Reading

from ..document import Document
from ..preferences import usual_folder
from ..widgets.questions import attempt, file_to_save
from .state import history_of
from .working import work_out


def suggested_path(document: Document, suffix: str) -> Path:
    """Return a path for the results: beside the samples' file, or else beside the budget's."""
    near = history_of(document).state.source or document.path or usual_folder() / _("Samples")
    return near.with_name(f"{near.stem} {_('Results').lower()}{suffix}")


def _csv_of(table: Table) -> bytes:
    stream = io.StringIO()
    writer = csv.writer(stream, delimiter=";" if decimal_mark() == "," else ",", lineterminator="\n")
    writer.writerows([guarded(typed(cell)) for cell in row] for row in table.rows)
    return stream.getvalue().encode("utf-8-sig", "replace")


def save_samples(parent: QWidget, document: Document) -> bool:
    """Ask for a file, and return whether the samples were written to it. Without results, they go as they stand."""
    history = history_of(document)
    state = history.state
    reading = Reading()
    batch, _problem = work_out(state, document.budget, reading)
    kinds = {".xlsx": _("Workbook"), ".csv": "CSV"} if batch else {".csv": "CSV"}
    path = file_to_save(parent, _("Save as"), suggested_path(document, next(iter(kinds))), kinds)
    if not path:
        return False

    def write() -> None:
        keep_source(path, *filter(None, (state.source, document.path)))
        if batch:
            batch.save(path)
        else:
            table = next((table for table in state.tables if table.name == reading.sheet), state.tables[0])
            write_atomically(path, _csv_of(table))
        history.mark_saved()

    return attempt(parent, write)
