"""The day's samples are kept, stand out when they fail, and print. QUAM A1 is open: c = 1000 m 0.9999 / 100."""

from dataclasses import replace

import pytest
from app_driver import Driver
from PySide6.QtCore import Qt

from kragten.budget import Decision, edits
from kragten.budget.fingerprint import fingerprint
from kragten_app.window.widgets.echo import EchoLabel
from support import example, pdf_text


def with_samples(app, text="Sample\tm\nA\t50,00\nB\t5O\n"):
    page = app.page("samples")
    app.paste(text)
    return page


def with_limit(app):
    budget = replace(example("quam-a1"), document="SOP-17")
    app.document.open(edits.with_result(budget, "c_Cd", decision=Decision(upper=600)))


def test_quitting_asks_about_the_rows_and_saves_them(app, tmp_path):
    with_samples(app)
    app.will_answer("Cancel")
    assert not app.window.close() and "Samples page" in app.asked[0]
    app.next_file = tmp_path / "day.csv"
    app.will_answer("Save")
    assert app.window.close()
    assert "499,95" in app.next_file.read_text("utf-8-sig")


def test_rows_that_have_no_results_are_saved_as_they_stand(app, tmp_path):
    page = app.page("samples")
    app.type("=A\n")
    app.next_file = tmp_path / "day.csv"
    app.click_button("Save as…", page)
    assert app.next_file.read_text("utf-8-sig") == "Sample,P,m,V\n'=A,,,\n"
    assert app.window.close()


def test_another_budget_starts_with_an_empty_table_once_the_rows_are_let_go(app):
    with_samples(app)
    app.will_answer("Discard them")
    app.press("Ctrl+N")
    assert app.page("samples").state.is_blank and len(app.asked) == 1


def test_rows_that_were_let_go_are_not_offered_back(app):
    with_samples(app)
    app.program.recovery.keep()
    app.will_answer("Discard them")
    app.window.close()
    app.program.recovery.keep()
    assert not app.program.recovery.copy.exists()


def test_rows_and_their_choices_are_offered_back_after_a_crash(qtbot):
    app = Driver(qtbot)
    page = with_samples(app, "Muestra\tPeso\nA\t1\n")
    page.choices.meanings[1].setFocus()
    app.type("m")
    app.click_cell(0, 1, page.table)
    app.type("50,00\n")
    app.program.recovery.keep()
    copy = app.program.recovery.copy
    left_behind = copy.read_bytes()
    app.close()
    copy.write_bytes(left_behind)
    app = Driver(qtbot)
    qtbot.waitUntil(lambda: "the samples of" in app.banner)
    app.click_button("Restore it")
    page = app.page("samples")
    assert [page.model.text(0, column) for column in range(3)] == ["A", "50,00", "499.95"] and page.history.modified
    app.close()


def test_rows_that_fail_or_do_not_conform_have_a_sign_and_are_bold(app):
    with_limit(app)
    page = with_samples(app, "Sample\tm\nA\t50\nB\t5O\nC\t70\n")
    assert [page.model.headerData(row, Qt.Orientation.Vertical) for row in range(3)] == ["2", "✖ 3", "⊘ 4"]
    fonts = [page.model.index(row, 0).data(Qt.ItemDataRole.FontRole) for row in range(3)]
    assert [font.bold() for font in fonts] == [False, True, True]
    app.click_cell(1, 0, page.table)
    assert page.row_message.text().startswith("Row 3: m: ")


def test_the_row_that_is_being_typed_is_no_mistake_yet(app):
    page = app.page("samples")
    app.type("A\t\t50\nB\t")
    assert not page.problem.text() and page.model.headerData(1, Qt.Orientation.Vertical) == "3"


def test_the_results_stay_level_and_in_sight_beside_a_wide_export(app):
    heading = "\t".join(f"Remark {letter}" for letter in "ABCDEFGHIJKLMNOPQRST")
    page = with_samples(app, f"{heading}\tm\n" + ("some words\t" * 20 + "50\n") * 60)
    app.press("Ctrl+End", "PgDown", "PgDown", "PgDown")
    results = page.panes.results
    statement = results.visualRect(page.model.index(59, page.batch.summary_columns[0]))
    assert results.isVisible() and results.viewport().rect().contains(statement)
    assert statement.top() == page.table.visualRect(page.model.index(59, 0)).top()


def test_pasted_replicates_are_no_heading(app):
    app.example("quam-a5-data")
    page = with_samples(app, "A\t0.07; 0.071\nB\t0.2; 0.21\n")
    assert page.batch.columns[0] == ["A", "B"] and not page.batch.failures
    assert page.model.headerData(1, Qt.Orientation.Horizontal) == "c0\nresponses" and "Under c0" in page.guide.text()


def test_the_echo_converts_to_the_inputs_unit(app):
    page = app.page("samples")
    app.type("A\t\t140 µg")
    assert page.window().findChild(EchoLabel).text() == "→ 140 µg = 0.14 mg"


@pytest.mark.slow
def test_the_days_results_are_saved_as_pdf(app, tmp_path):
    with_limit(app)
    page = with_samples(app, "Sample\tm\nA\t50\nB\t5O\nC\t70\nD\t-999\n")
    app.next_file = tmp_path / "day.pdf"
    app.click_button("Save as PDF…", page)
    text = " ".join(pdf_text(app.next_file).split())
    budget = app.document.budget
    for part in (budget.title, "SOP-17", fingerprint(budget), "at most 600 mg/L", "Does not conform", "± 1.2)"):
        assert part in text
    assert "Columns used: m." in text and "Open questions" in text and "“5O”" in text


def test_a_mistyped_number_fails_its_row_among_columns_of_words(app):
    page = with_samples(app, "Sample\tPlace\tm\nA\ttap in the yard\t50\nB\ttap in the hall\t5O\n")
    assert page.batch.faulty == {3}
