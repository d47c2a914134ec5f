import errno
import os
import threading

import openpyxl
import pytest
from PySide6.QtCore import QMimeData, QPoint, Qt, QTimer, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication

from kragten import load, save
from kragten_app.window import file_actions
from support import edit_workbook, example


def test_save_takes_the_half_typed_cell_and_open_recent_brings_it_back(app, tmp_path):
    app.next_file = tmp_path / "mine"
    app.type("0.5")
    app.press("Ctrl+S")
    assert load(tmp_path / "mine.xlsx").inputs[0].value == 0.5
    assert (app.window.isWindowModified(), app.window.windowTitle()) == (False, "mine.xlsx[*] — Kragten")
    app.press("Ctrl+N")
    app.menu("File", "Open recent", "mine.xlsx")
    assert app.row("Value")["P"] == "0.5"


def test_an_unfinished_budget_is_saved_and_reopened(app, tmp_path):
    app.next_file = tmp_path / "half.xlsx"
    app.press("Ctrl+N")
    app.type("y = a * b\n2\noops\n")
    typed = app.document.budget
    app.press("Ctrl+S", "Ctrl+N", "Ctrl+O")
    assert app.document.budget == typed


def test_closing_asks_first(app, tmp_path):
    app.type("0.5\n")
    app.will_answer("Cancel")
    assert not app.window.close()
    app.next_file = tmp_path / "kept.toml"
    app.will_answer("Save")
    assert app.window.close()
    assert load(app.next_file).inputs[0].value == 0.5


def test_a_failed_save_is_told_and_the_budget_stays_modified(app, tmp_path, monkeypatch):
    def locked(*_paths):
        raise PermissionError(errno.EACCES, "locked")

    app.next_file = tmp_path / "b.xlsx"
    app.type("0.5\n")
    monkeypatch.setattr(os, "replace", locked)
    app.will_answer("Close")
    app.press("Ctrl+S")
    assert "b.xlsx was not saved" in app.asked[0]
    assert app.window.isWindowModified()


def test_a_file_that_changed_on_disk_is_not_overwritten_unasked(app, tmp_path):
    app.next_file = tmp_path / "b.toml"
    app.press("Ctrl+S")
    save(example("quam-a2"), app.next_file)
    app.will_answer("Cancel")
    app.press("Ctrl+S")
    assert "changed on disk" in app.asked[0]
    assert load(app.next_file) == example("quam-a2")


def test_a_dropped_workbook_opens_with_its_changed_formula_listed(app, qtbot, tmp_path):
    path = tmp_path / "b.xlsx"
    save(example("quam-a2"), path)
    edit_workbook(path, lambda book: book["Kragten"].__setitem__("D6", 1))
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(path)])
    for kind in (QDragEnterEvent, QDropEvent):
        event = kind(
            QPoint(50, 300), Qt.DropAction.CopyAction, data, Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
        )
        QApplication.sendEvent(app.window, event)
    qtbot.waitUntil(lambda: app.document.path == path)
    assert "Kragten!D6" in app.messages[0]


def test_the_workbook_shows_the_windows_simulation(app, qtbot, tmp_path):
    app.example("quam-a4")
    qtbot.waitUntil(lambda: app.document.simulated is not None, timeout=60_000)
    app.next_file = tmp_path / "b.xlsx"
    app.press("Ctrl+S")
    cells = {row[0]: row[1] for row in openpyxl.load_workbook(app.next_file)["Methods"].iter_rows(values_only=True)}
    assert (cells["Trials"], cells["Seed"]) == (app.document.simulated.results["P_op"].monte_carlo.trials, 1)


def test_the_examples_menu(app):
    app.menu("Examples", "GUM", "GUM H.1")
    assert app.statement == "l = (50000838 ± 92) nm, k = 2.92, p = 99 %"
    assert "second order" in app.banner


def test_a_workbook_saved_at_once_has_the_simulation_and_its_verdict(app, tmp_path):
    app.example("quam-e3")
    app.next_file = tmp_path / "skewed.xlsx"
    app.press("Ctrl+S")
    book = openpyxl.load_workbook(app.next_file)
    assert "Methods" in book.sheetnames
    assert any("of the simulated results" in str(cell.value) for cell in book["Budget"]["B"])


def test_a_budget_opened_after_unsaved_work_is_not_modified(app):
    app.document.open(app.document.budget, saved=False)
    app.example("quam-a2")
    assert not app.document.modified


def while_saving(app, monkeypatch, meanwhile):
    """Hold the next save until `meanwhile` has begun, which only a window that is alive can do."""
    begun, real = threading.Event(), file_actions.save_budget

    def held(*arguments):
        assert begun.wait(20)
        return real(*arguments)

    monkeypatch.setattr(file_actions, "save_budget", held)
    QTimer.singleShot(0, app.program, lambda: meanwhile(begun.set))


def test_what_is_typed_during_a_save_is_still_unsaved(app, tmp_path, monkeypatch):
    app.next_file = tmp_path / "b.xlsx"
    app.type("0.5\n")
    saved = app.document.budget
    while_saving(app, monkeypatch, lambda go_on: (app.type("0.25\n"), go_on()))
    app.press("Ctrl+S")
    assert load(app.next_file) == saved != app.document.budget
    assert (app.document.path, app.window.isWindowModified()) == (app.next_file, True)


@pytest.mark.parametrize("leave", ["close", "new"])
def test_leaving_waits_for_the_save(app, tmp_path, monkeypatch, leave):
    def meanwhile(go_on):
        QTimer.singleShot(30, app.program, go_on)
        getattr(app.window if leave == "close" else app.window.files, leave)()
        on_leaving.append(load(app.next_file).inputs[0].value)

    app.next_file, on_leaving = tmp_path / "b.xlsx", []
    app.type("0.5\n")
    while_saving(app, monkeypatch, meanwhile)
    app.press("Ctrl+S")
    assert (on_leaving, app.document.modified) == ([0.5], False)
    assert app.document.path == (app.next_file if leave == "close" else None)
