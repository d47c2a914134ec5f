"""The few questions that must be answered before work goes on."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QFileDialog, QMessageBox, QWidget

from kragten.basics.language import _
from kragten.basics.problems import BudgetError


def ask(parent: QWidget | None, text: str, *answers: str, icon: QMessageBox.Icon = QMessageBox.Icon.Question) -> int:
    """Ask a question and return the number of the answer. The first is the default, and Escape gives the last."""
    box = QMessageBox(icon, "Kragten", text, parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    buttons = [box.addButton(answer, QMessageBox.ButtonRole.ActionRole) for answer in answers]
    box.setDefaultButton(buttons[0])
    box.setEscapeButton(buttons[-1])
    box.exec()
    chosen = next((n for n, button in enumerate(buttons) if button is box.clickedButton()), len(buttons) - 1)
    box.deleteLater()
    return chosen


def refuse(parent: QWidget | None, cause: object) -> None:
    """Say why something could not be done."""
    ask(parent, "\n".join(str(cause).split("\n")[:12]), _("Close"), icon=QMessageBox.Icon.Warning)


def file_to_open(parent: QWidget, title: str, kinds: str, near: Path | None = None) -> Path | None:
    """Ask for a file to open. Return None if the user cancels."""
    name, _kind = QFileDialog.getOpenFileName(
        parent, title, str(near.parent) if near else "", f"{kinds};;{_('All files')} (*)"
    )
    return Path(name) if name else None


def folder_to_open(parent: QWidget, title: str, near: Path | None = None) -> Path | None:
    """Ask for a folder. Return None if the user cancels."""
    name = QFileDialog.getExistingDirectory(parent, title, str(near.parent) if near else "")
    return Path(name) if name else None


def file_to_save(parent: QWidget, title: str, suggestion: Path, kinds: dict[str, str]) -> Path | None:
    """Ask for a file to save to. Return None if the user cancels.

    `kinds` are extensions with their names. A name without one of them gets the chosen one.
    """
    filters = {f"{label} (*{suffix})": suffix for suffix, label in kinds.items()}
    name, chosen = QFileDialog.getSaveFileName(parent, title, str(suggestion), ";;".join(filters))
    if not name:
        return None
    if Path(name).suffix.lower() in kinds:
        return Path(name)
    path = Path(name + filters.get(chosen, next(iter(kinds))))
    # The dialog asked only about the name without its extension.
    question = _("{name} already exists. Replace it?").format(name=path.name)
    if path.exists() and ask(parent, question, _("Replace"), _("Cancel")):
        return None
    return path


@contextmanager
def busy() -> Iterator[None]:
    """Show the waiting cursor while the block runs."""
    QApplication.setOverrideCursor(Qt.CursorShape.WaitCursor)
    try:
        yield
    finally:
        QApplication.restoreOverrideCursor()


def attempt(parent: QWidget, work: Callable[[], object]) -> bool:
    """Do some work, and return whether it was done. A refusal is shown."""
    try:
        with busy():
            work()
    except BudgetError as error:
        refuse(parent, error)
        return False
    return True
