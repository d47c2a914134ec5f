import time
from math import sqrt

import openpyxl
import pytest
from one_balance import BALANCE, calibrate, five_budgets, weighing
from PySide6.QtWidgets import QApplication

from kragten import Laboratory, load, save
from kragten_app.dialogs import register
from kragten_app.window import preferences
from support import budget, result


@pytest.fixture
def path(app, tmp_path):
    """The laboratory's file, chosen in the window."""
    app.next_file = five_budgets(tmp_path)
    app.menu("Tools", "Our laboratory")
    app.click_button("Choose a file…", tool := app.tool())
    assert tool.table.model().index(0, 0).data() == BALANCE
    app.click_button("Close", tool)
    app.activate(app.window)
    return app.next_file


def take(app, name=BALANCE):
    app.choose(app.window.input_panel.add_button.menu(), name)


def test_an_input_is_kept_in_a_new_file_and_appears_beside_the_glassware(app, tmp_path):
    app.document.open(weighing(0.2))
    take(app, "Keep this input")
    tool, app.next_file = app.tool(), tmp_path / "ours.toml"
    app.click_button("Start a new file…", tool)
    app.fill(tool.name, "Balance & pan")
    app.fill(tool.valid_until, "31/03/2999")
    assert "Say whether the value" in tool.outcome.text()
    app.click(tool.value.answers["own"])
    assert ("year-month-day" in tool.outcome.text(), tool.keeping.isEnabled()) == (True, False)
    app.fill(tool.valid_until, "2999-03-31")
    assert Laboratory(tmp_path / "ours.toml").names == ["Balance & pan"]
    assert app.document.budget.inputs[0].sources[0].fields["valid_until"] == "2999-03-31"
    app.activate(app.window)
    app.document.open(budget("y = w", w=(2, None, "g")))
    take(app, "Balance")
    assert app.statement.startswith("y = 2.00000 ± 0.00020")


def test_a_change_by_someone_else_is_said_and_taken_as_one_undo_step(app, path, qtbot):
    app.window.files.open(path.with_name("water") / "solids.xlsx")
    before = app.document.budget
    calibrate(path, 0.4, "C-2")
    qtbot.waitUntil(lambda: app.window.watch.look() or "Balance B1” differs" in "".join(app.messages))
    assert (app.document.budget, app.document.modified) == (before, False)
    app.click_button("Update", app.page("checks").messages)
    assert (result(app.document.budget).u, app.messages) == (pytest.approx(0.2 * sqrt(2)), [])
    assert "U goes from 0.283 to 0.566" in app.banner
    app.press("Ctrl+Z")
    assert (app.document.budget, app.document.modified) == (before, False)
    app.menu("Tools", "Update the inputs")
    assert result(app.document.budget).u == pytest.approx(0.2 * sqrt(2))


def test_a_recalibration_shows_what_it_replaces(app, path):
    app.window.files.open(path.with_name("stock.xlsx"))
    app.fill(app.window.input_panel.cards[0].form.fields["U"], "0.4")
    app.menu("Tools", "Keep this input")
    tool = app.tool()
    assert (tool.name.text(), "was 0.2 mg, is now 0.4 mg" in tool.outcome.text()) == (BALANCE, True)
    app.fill(tool.certificate, "C-2")
    assert result(Laboratory(path).update(load(path.with_name("stock.xlsx")))).u == pytest.approx(sqrt(5), rel=1e-3)
    assert app.messages == []


def test_a_result_is_kept_and_taking_it_says_that_it_replaces_a_value(app, path):
    app.document.open(weighing(0.2))
    app.menu("Tools", "Keep the result")
    app.click_button("Keep", app.tool())
    app.activate(app.window)
    app.document.open(budget("y = c", c=(990, 1.4)))
    take(app, "Stock")
    assert app.banner.startswith("The value of c is now the laboratory's, 1000. It was 990. c keeps its other sources")
    app.click_button("Remove them")
    assert app.statement.startswith("y = 1000.0 ± 2.8")


@pytest.mark.parametrize(
    ("name", "typed", "u"), [(BALANCE, "2.5 g", 0.0001), ("A balance: weighing", "250 mg", 0.15 * sqrt(2 / 3))]
)
def test_a_value_typed_afterwards_in_another_unit_does_not_rescale_the_balance(app, path, name, typed, u):
    app.document.open(budget("y = m", m=None))
    take(app, name)
    app.type(typed + "\n")
    assert (result(app.document.budget).u, app.messages) == (pytest.approx(u), [])


def test_two_copies_of_one_source_are_offered_as_one_error(app, path):
    app.document.open(budget("y = a + b", a=(80, None, "mg"), b=(20, None, "mg")))
    take(app)
    assert not app.window.input_panel.cards[0].share.isVisible()
    app.click_cell(0, 2)
    take(app)
    assert result(app.document.budget).u == pytest.approx(0.1 * sqrt(2))
    app.click_button("It is one error: correlate them")
    assert result(app.document.budget).u == pytest.approx(0.2)
    assert not app.window.input_panel.cards[0].share.isVisible()


def test_a_file_that_cannot_be_read_is_said_where_it_matters(app, path, qtbot):
    app.window.files.open(path.with_name("stock.xlsx"))
    path.unlink()
    qtbot.waitUntil(lambda: app.window.watch.look() or "were not checked" in "".join(app.messages))
    app.document.open(weighing(0.2))
    assert (app.messages, preferences.chosen("laboratory")) == ([], str(path.resolve()))


def test_an_entry_is_removed_after_a_question(app, path):
    app.menu("Tools", "Our laboratory")
    app.click_cell(0, 0, (tool := app.tool()).table)
    app.will_answer("Remove")
    app.click_button("Remove", tool)
    assert (Laboratory(path).names, tool.table.model().rowCount()) == ([], 0)


def test_compare_sets_a_file_against_the_open_budget(app, tmp_path):
    app.next_file = tmp_path / "approved.xlsx"
    save(weighing(0.2), app.next_file)
    app.document.open(weighing(0.4))
    app.menu("File", "Compare")
    tool = app.tool()
    assert "was 0.2 mg, is now 0.4 mg" in tool.text.toPlainText()
    app.click_button("Swap old and new", tool)
    app.click_button("Copy all", tool)
    assert "was 0.4 mg, is now 0.2 mg" in QApplication.clipboard().text()


@pytest.mark.slow
def test_the_register_names_the_outdated_budgets_saves_and_opens_them(app, path, qtbot, tmp_path):
    calibrate(path, 0.4, "C-2")
    app.next_file = tmp_path
    app.menu("Tools", "Register")
    tool = app.tool()
    qtbot.waitUntil(lambda: bool(tool.register), timeout=60_000)
    assert tool.tally.text() == "With a result: 5. With outdated or expired inputs: 3. Without a result: 0."
    app.next_file = tmp_path / "list.xlsx"
    app.click_button("Save as…", tool)
    assert openpyxl.load_workbook(app.next_file).worksheets[0].max_row == 6
    app.click_cell(0, 0, tool.table)
    app.click_button("Open the budget", tool)
    assert app.document.path == tmp_path / "ash.toml"


def test_a_long_register_shows_progress_and_stops(app, path, qtbot, tmp_path, monkeypatch):
    def slow(folder, laboratory, progress):
        def held(done, count):
            progress(done, count)
            while done == 3:
                progress(done, count)
                time.sleep(0.01)

        return real(folder, laboratory, held)

    real = register.register
    monkeypatch.setattr(register, "register", slow)
    app.next_file = tmp_path
    app.menu("Tools", "Register")
    tool = app.tool()
    qtbot.waitUntil(lambda: tool.progress.text() == "3 / 6", timeout=60_000)
    app.click_button("Stop", tool)
    qtbot.waitUntil(lambda: bool(tool.register))
    assert tool.register.rows[-1]["problem"].startswith("Stopped")
