import os
import subprocess
import sys

import pytest
from app_driver import Driver
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, precondition, rule, run_state_machine_as_test

import kragten
from kragten.budget import edits
from kragten.evaluation.examine import examine
from kragten.files.toml import from_toml, to_toml
from kragten_app.surroundings import own_folder
from kragten_app.window.sheet import sheet_model
from support import ROOT, example

VICTIM = """
import os, sys, time
from pathlib import Path
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication
from app_driver import Driver

application = QApplication([])
Driver.activate = lambda self, widget: (widget.activateWindow(), QTest.qWaitForWindowActive(widget))
app = Driver(None)
app.window.files.open(Path(sys.argv[1]))
app.activate(app.window)  # with no window manager, the focus does not come back from the dialog of a slow opening
app.click_cell(0, 2)
app.type("123,45\\n")
assert app.document.modified
while not app.program.recovery.copy.exists():
    QTest.qWait(20)

def hang(*_arguments):
    print("now", flush=True)
    time.sleep(100)

if sys.argv[2] == "saving":
    os.fsync = hang
    app.press("Ctrl+S")
hang()
"""


@pytest.mark.slow
@pytest.mark.parametrize("moment", ["typing", "saving"])
def test_work_is_offered_back_after_the_process_is_killed(qtbot, tmp_path, moment):
    kragten.save(example("quam-a1"), path := tmp_path / "budget.xlsx")
    before, variables = path.read_bytes(), os.environ | {"PYTHONPATH": str(ROOT / "tests")}
    with subprocess.Popen(
        [sys.executable, "-c", VICTIM, path, moment], stdout=subprocess.PIPE, env=variables
    ) as victim:
        try:
            assert victim.stdout.readline().strip() == b"now"
            bystander = Driver(qtbot)
            assert not bystander.program.recovery.offer_orphan(lambda: True)  # its owner is still running
            bystander.close()
        finally:
            victim.kill()
    assert path.read_bytes() == before
    app = Driver(qtbot)
    qtbot.waitUntil(lambda: "budget.xlsx" in app.banner)
    app.click_cell(0, 1)
    app.type("1\n")  # work goes on, and the offer is gone
    app.menu("File", "Recover")
    app.will_answer("Discard them")
    app.click_button("Restore it")
    assert (app.document.budget.inputs[1].value, app.document.path, app.document.modified) == (123.45, path, True)
    app.close()


@pytest.mark.qt_no_exception_capture
def test_an_unexpected_error_is_calm_and_keeps_the_budget(app, monkeypatch):
    monkeypatch.setattr(sys, "excepthook", app.program.on_failure)
    app.click_cell(0, 2)
    app.type("50\n")
    monkeypatch.setattr(sheet_model.SheetModel, "clear", lambda *_: 1 / 0)
    app.press("Del")
    app.qtbot.waitUntil(lambda: "Your budget is still here" in app.banner)
    assert "ZeroDivisionError" not in app.banner and "ZeroDivisionError" in (own_folder() / "kragten.log").read_text(
        "utf-8"
    )
    assert app.document.budget.inputs[1].value == 50 and app.program.recovery.copy.exists()


@pytest.mark.slow
def test_any_run_of_edits_undo_and_redo_holds(app):
    document, names = app.document, st.sampled_from(["a", "b", "m", "V", "y", "2x"])

    def has_inputs(_machine):
        return document.budget.inputs

    class Session(RuleBasedStateMachine):
        """The window's history against a plain list of budgets."""

        def __init__(self):
            super().__init__()
            app.example("quam-a1-sources")
            self.history, self.at = [document.budget], 0

        def done(self):
            if document.budget != self.history[self.at]:
                self.at += 1
                self.history[self.at :] = [document.budget]

        @precondition(has_inputs)
        @rule(
            row=st.integers(0, 1),
            column=st.integers(0, 9),
            text=st.sampled_from(["2,5", "0", "1%", "abc", "3 mg", "-1"]),
        )
        def type(self, row, column, text):
            app.window.sheet.go(row, 1 + column % len(document.budget.inputs))
            app.type(text + "\n")
            self.done()

        @rule(model=st.sampled_from(["y = a * b", "s = m / V\ny = s + a", "y = (", "", "c_Cd = 1000 * m * P / V"]))
        def remodel(self, model):
            document.edit("Model", lambda budget: edits.with_model(budget, model))
            self.done()

        @precondition(has_inputs)
        @rule(index=st.integers(0, 9), name=names, way=st.integers(0, 4))
        def rearrange(self, index, name, way):
            index %= len(document.budget.inputs)
            changes = [
                lambda budget: edits.rename_input(budget, index, name),
                lambda budget: edits.delete_input(budget, index),
                lambda budget: edits.move_input(budget, index, 0),
                lambda budget: edits.add_source_of_kind(budget, index, "readings"),
                lambda budget: edits.with_correlation(budget, budget.inputs[index].name, budget.inputs[0].name, 0.5),
            ]
            document.edit("Edit", changes[way])
            self.done()

        @rule(forward=st.booleans())
        def travel(self, forward):
            app.press("Ctrl+Y" if forward else "Ctrl+Z")
            self.at = min(max(self.at + (1 if forward else -1), 0), len(self.history) - 1)

        @invariant()
        def the_window_shows_the_budget_of_this_moment(self):
            budget = self.history[self.at]
            assert document.budget == budget == from_toml(to_toml(budget))
            assert document.modified == (self.at > 0)
            assert app.window.editor.toPlainText().strip() == budget.model
            assert app.window.sheet.model.columnCount() == len(budget.inputs) + 1
            assert (app.statement == "No result yet") == bool(examine(budget).problems)

    run_state_machine_as_test(Session, settings=settings(max_examples=25, stateful_step_count=20))
