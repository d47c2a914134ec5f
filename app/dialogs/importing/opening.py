"""Choose the dialog in which a file is imported, and link it to the other one."""

from functools import partial

from PySide6.QtWidgets import QWidget

from kragten.basics.language import _

from .dialog import Accept, ImportDialog
from .foreign_file import ForeignFile
from .table_import import TableImport
from .workbook_import import WorkbookImport


def import_dialog(parent: QWidget, file: ForeignFile, accept: Accept) -> ImportDialog:
    """Return the dialog that suits the file."""
    if file.route.by_table:
        return _by_table(parent, file, accept)
    return _by_formulas(parent, file, accept)


def _by_formulas(parent: QWidget, file: ForeignFile, accept: Accept) -> ImportDialog:
    dialog = WorkbookImport(parent, file, accept)
    dialog.offer_other(_("Read a &table instead"), partial(_by_table, parent, file, accept))
    return dialog


def _by_table(parent: QWidget, file: ForeignFile, accept: Accept) -> ImportDialog:
    dialog = TableImport(parent, file, accept)
    if file.book:
        dialog.offer_other(_("&Follow the formulas instead"), partial(_by_formulas, parent, file, accept))
    return dialog
