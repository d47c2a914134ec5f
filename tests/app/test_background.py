"""Large files are read in the background, with progress, and can be stopped."""

import threading
import time

import openpyxl
import pytest
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication, QDialog

from kragten import save
from kragten.basics.language import language, use_language
from kragten.basics.progress import report_progress
from kragten_app.dialogs.importing import foreign_file
from kragten_app.window import file_actions, waiting
from kragten_app.window.background import Job
from support import example


def hold(monkeypatch, module, name):
    """Make a function report that it is half done, until the first event is set. The second says that it has left."""
    go_on, has_left, real = threading.Event(), threading.Event(), getattr(module, name)

    def held(*arguments):
        try:
            for _ in range(2000):
                report_progress("Half way", 1, 2)
                if go_on.is_set():
                    break
                time.sleep(0.01)
            return real(*arguments)
        finally:
            has_left.set()

    monkeypatch.setattr(module, name, held)
    monkeypatch.setattr(waiting, "QUIET_MS", 10)
    return go_on, has_left


def at_half_way(app, action):
    def look():
        dialog = QApplication.activeModalWidget()
        if isinstance(dialog, waiting.ProgressDialog) and (dialog.step.text(), dialog.bar.text()) == (
            "Half way",
            "50%",
        ):
            action(dialog)
        else:
            QTimer.singleShot(10, app.program, look)

    QTimer.singleShot(0, app.program, look)


@pytest.fixture
def budget_file(tmp_path):
    save(example("quam-a2"), tmp_path / "budget.toml")
    return tmp_path / "budget.toml"


@pytest.fixture
def foreign_workbook(tmp_path):
    book = openpyxl.Workbook()
    book.active.append([2, "=3*A1"])
    book.save(tmp_path / "lab.xlsx")
    return tmp_path / "lab.xlsx"


def test_a_slow_budget_shows_progress_and_opens(app, monkeypatch, budget_file):
    go_on, _has_left = hold(monkeypatch, file_actions, "open_budget")
    at_half_way(app, lambda _dialog: go_on.set())
    app.next_file = budget_file
    app.press("Ctrl+O")
    assert go_on.is_set() and app.document.path == budget_file and not QApplication.activeModalWidget()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("keys", "module", "name"),
    [("Ctrl+O", file_actions, "open_budget"), ("Ctrl+O", foreign_file, "audit"), ("Ctrl+I", foreign_file, "open_book")],
)
def test_stop_ends_the_work_and_keeps_the_budget(app, monkeypatch, foreign_workbook, keys, module, name):
    _go_on, has_left = hold(monkeypatch, module, name)
    at_half_way(app, lambda dialog: app.click_button("Stop", dialog))
    app.next_file, before = foreign_workbook, app.document.budget
    app.press(keys)
    assert app.banner == "Stopped. lab.xlsx was not opened." and app.document.budget is before
    assert has_left.wait(5)
    assert not [dialog for dialog in app.window.findChildren(QDialog) if dialog.isVisible()]


@pytest.mark.slow
def test_a_small_file_opens_with_no_dialog(app, monkeypatch, budget_file):
    monkeypatch.setattr(waiting, "ProgressDialog", lambda *_: pytest.fail("A dialog was shown."))
    app.next_file = budget_file
    app.press("Ctrl+O")
    assert app.document.path == budget_file


def test_a_job_speaks_the_language_of_its_caller_and_ends_once_in_the_window_s_thread(app):
    ends = []
    with use_language("es"):
        job = Job(app.window, language, lambda outcome: ends.append((outcome.result(), threading.current_thread())))
    job.wait()
    job.wait()
    assert ends == [("es", threading.main_thread())]


def test_a_failure_in_the_background_reaches_whoever_waits(app):
    with pytest.raises(ZeroDivisionError):
        waiting.wait_for(app.window, "", lambda: 1 / 0)
