import pytest
from app_driver import Driver

from kragten_app.window.widgets import questions


@pytest.fixture
def app(qtbot, monkeypatch):
    """The real program. Only the operating system's file dialogs are stood in for."""
    driver = Driver(qtbot)
    monkeypatch.setattr(questions.QFileDialog, "getSaveFileName", lambda *_: (str(driver.next_file), ""))
    monkeypatch.setattr(questions.QFileDialog, "getOpenFileName", lambda *_: (str(driver.next_file), ""))
    monkeypatch.setattr(questions.QFileDialog, "getExistingDirectory", lambda *_: str(driver.next_file))
    yield driver
    driver.close()
