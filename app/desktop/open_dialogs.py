"""What the menus open. Each tool's module is imported at its first use, so that the window starts quickly."""

from functools import partial
from pathlib import Path

from PySide6.QtGui import QGuiApplication

from kragten.basics.language import _
from kragten.files.load_and_save import open_budget

from ..window.main_window import MainWindow
from ..window.widgets.elements import finish_typing
from ..window.widgets.questions import attempt, busy, file_to_open, folder_to_open


def _is_complete(window: MainWindow) -> bool:
    finish_typing()
    if not window.document.evaluation:
        window.document.say(
            _("The budget is not complete: {cause}").format(cause=window.document.examination.problems[0].message)
        )
    return bool(window.document.evaluation)


def copy_budget_table(window: MainWindow) -> None:
    """Put the budget table on the clipboard."""
    from ..report.clipboard import budget_for_pasting

    if _is_complete(window):
        QGuiApplication.clipboard().setMimeData(budget_for_pasting(window.document.examination, window.document.result))


def validate(window: MainWindow) -> None:
    """Recompute the published examples, and open the preview of their report."""
    from kragten.shipped import self_check

    from ..dialogs.print_preview import Preview
    from ..report.content import validation_report

    with busy():
        paper = validation_report(self_check.validate())
        Preview(window, paper, window.files.suggestion(".pdf").with_name(f"{_('Validation')}.pdf")).open()


def present(window: MainWindow) -> None:
    """Show the budget on the whole screen, for teaching."""
    from ..dialogs.present.screen import Present

    if _is_complete(window):
        Present(window, window.document).showFullScreen()


def laboratory(window: MainWindow) -> None:
    """Show the entries of the laboratory's file."""
    from ..dialogs.laboratory import Entries

    Entries(window, window.watch).show()


def keep_input(window: MainWindow) -> None:
    """Offer to keep the selected input in the laboratory's file."""
    from ..dialogs.keeping import KeepInput

    finish_typing()
    if window.document.budget.inputs:
        KeepInput(window, window.document, window.watch).open()
    else:
        window.document.say(_("Each name in the model becomes an input."))


def keep_result(window: MainWindow) -> None:
    """Offer to keep the result in the laboratory's file."""
    from ..dialogs.keeping import KeepResult

    if _is_complete(window):
        KeepResult(window, window.document, window.watch).open()


def register(window: MainWindow) -> None:
    """Ask for a folder, and show the register of its budgets."""
    from ..dialogs.register import RegisterWindow

    def open_row(path: Path) -> None:
        window.files.open(path)
        window.raise_()
        window.activateWindow()

    if folder := folder_to_open(window, _("Register"), window.document.path):
        RegisterWindow(window, folder, window.watch, open_row).show()


def compare(window: MainWindow) -> None:
    """Ask for a file, and show how it differs from the open budget."""
    from ..dialogs.comparison import Compared

    finish_typing()
    if path := file_to_open(window, _("Compare"), f"{_('Budgets')} (*.xlsx *.toml)", window.document.path):
        other = window.files.read(path, partial(open_budget, path))
        if other:
            attempt(window, lambda: Compared(window, path, other, window.document.budget).open())


def sampling_plan(window: MainWindow) -> None:
    """Open the sampling-plan calculator."""
    from ..dialogs.sampling import SamplingPlan

    SamplingPlan(window).show()


def manual(window: MainWindow) -> None:
    """Open the manual at the source whose card has the keyboard, or else at the page that is shown."""
    from ..dialogs.manual.topics import KIND_TOPICS, page_topic
    from ..dialogs.manual.window import show_manual
    from ..window.panels.source_card import SourceCard

    address = page_topic(window.page_key)
    if window.page_key == "checks" and window.page("checks").verification.isVisible():
        address = page_topic("verification")
    for card in window.findChildren(SourceCard):
        if card.isVisible() and card.isAncestorOf(window.focusWidget() or window):
            address = KIND_TOPICS[card.source.kind]
    show_manual(window, address)


def keys(window: MainWindow) -> None:
    """Show the list of keys."""
    from ..dialogs import help

    help.keys(window).show()


def about(window: MainWindow) -> None:
    """Show the version and the licence."""
    from ..dialogs import help

    help.about(window).show()


def choose_and_import(window: MainWindow) -> None:
    """Ask for a workbook or a table, and import it."""
    kinds = f"{_('Workbooks and tables')} (*.xlsx *.xlsm *.xls *.ods *.csv *.txt)"
    if path := file_to_open(window, _("&Import…").replace("&", "").rstrip("…"), kinds, window.document.path):
        open_foreign(window, path, audited=False)


def open_foreign(window: MainWindow, path: Path, audited: bool = True) -> None:
    """A hand-made Kragten sheet is audited, another calculation is imported, and anything else is a table of inputs."""
    from ..dialogs.audit_findings import Findings
    from ..dialogs.importing.foreign_file import ForeignFile, read_foreign
    from ..dialogs.importing.opening import import_dialog

    outcome = window.files.read(path, partial(read_foreign, path, audited))
    if isinstance(outcome, ForeignFile):
        import_dialog(window, outcome, window.files.take_imported).open()
    elif outcome:
        Findings(window, path, outcome, window.files.take_imported).open()
