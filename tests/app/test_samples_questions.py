"""Questions, choices and typed entries on the samples page. QUAM A1 is open: c = 1000 m 0.9999 / 100, m in mg."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel, QPushButton

import kragten
from kragten.tables.reading import Fate
from kragten_app.window.samples.entries import cell_of
from kragten_app.window.widgets.echo import EchoLabel

LEAD = """
format = 2
model = "w = c0 / m"
results.w.decision = { rule = "guard_band", upper = 3, r = 1 }
inputs.c0.sources = [{ name = "Line", kind = "line", line = "L", responses = [0.1, 0.1] }]
inputs.m = { value = 1, u = 0.001 }
lines.L = { x = [0, 2, 4, 6, 8], y = [0.001, 0.199, 0.4, 0.601, 0.799] }
"""
ABSORBANCES = "Sample\tm\tAbs 1\tAbs 2\n" + "".join(
    f"S{number}\t1\t{response}\t{response}\n" for number, response in enumerate((0.1, 0.2, 0.5, 0.6, 0.7), 1)
)
ANALYTES = "Sample\tAnalyte\tm\nS1\tPb\t10\nS1\tCd\t20\nS2\tPb\t30\nS2\tCd\t40\n"


def opened(app, text=""):
    page = app.page("samples")
    if text:
        app.paste(text)
    return page


def column(page, heading):
    model = page.model
    index = [model.text(-1, index) for index in range(model.columnCount())].index(heading)
    return [model.text(row, index) for row in range(model.rowCount() - 1)]


def visible_texts(page):
    widgets = [*page.findChildren(QLabel), *page.findChildren(QPushButton)]
    cells = [page.model.text(row, page.model.columnCount() - 1) for row in range(page.model.rowCount())]
    return " ".join([*(widget.text() for widget in widgets if widget.isVisible()), *cells])


def answer(app, page, words):
    buttons = page.questions.findChildren(QPushButton)
    next(button for button in buttons if button.isVisible() and words in button.text()).setFocus()
    app.press("Space")


def pick(app, box, text):
    box.setFocus()
    app.type(text)


def test_responses_under_other_headings_get_no_verdict_until_they_are_named(app, tmp_path):
    (tmp_path / "lead.toml").write_text(LEAD)
    app.document.open(kragten.load(tmp_path / "lead.toml"))
    page = opened(app, ABSORBANCES)
    assert column(page, "Verdict") == [""] * 5
    assert "would serve every row" in visible_texts(page) and "--" not in visible_texts(page)
    assert page.model.headerData(2, Qt.Orientation.Horizontal) == "? Abs 1"
    assert page.model.fate(0, 2) is Fate.QUESTION
    answer(app, page, "Abs 1")
    assert [float(text) for text in column(page, "w")] == pytest.approx([1, 2, 5, 6, 7], abs=0.02)
    assert column(page, "Verdict") == ["Conforms"] * 2 + ["Does not conform"] * 3
    answer(app, page, "Take back")
    assert column(page, "Verdict") == [""] * 5


def test_a_table_is_refused_and_brought_back(app):
    page = opened(app, ANALYTES)
    answer(app, page, "Do not use this table")
    assert page.state.is_blank and not page.questions.isVisible()
    app.press("Ctrl+Z")
    assert column(page, "m") == ["10", "20", "30", "40"] and page.questions.isVisible()


def test_a_question_that_stops_the_reading_shows_no_flag(app):
    page = opened(app, "Sample\tm\tm\nS1\t10\t20\n")
    assert page.batch is None and page.questions.isVisible() and "--" not in visible_texts(page)
    app.paste("Sample\tPeso\nS1\t10\n")
    assert page.problem.text() and "--" not in visible_texts(page)


def test_cells_differ_by_more_than_colour(app):
    page = opened(app, "Sample\tm\tNote\nS1\t10\tred\nS2\t-999\tblue\nS3\t12\tred\n")
    model = page.model
    assert [model.fate(0, 1), model.fate(0, 0), model.fate(1, 1)] == [Fate.USED, Fate.PASSED_THROUGH, Fate.QUESTION]
    assert model.index(0, 0).data(Qt.ItemDataRole.FontRole).italic()
    assert not model.index(0, 1).data(Qt.ItemDataRole.FontRole).italic()
    assert model.index(1, 1).data() == "? -999"


def test_the_rows_of_one_analyte_are_kept_and_a_correction_reaches_its_own_row(app):
    page = opened(app, ANALYTES)
    pick(app, page.row_filter.column, "An")
    pick(app, page.row_filter.value, "C")
    assert column(page, "c_Cd") == ["199.98", "399.96"] and not page.questions.isVisible()
    app.click_cell(1, 2, page.table)
    app.type("50\n")
    page.row_filter.column.setFocus()
    app.press("Home")
    assert column(page, "m") == ["10", "20", "30", "50"]


def test_a_table_may_have_no_heading(app):
    page = opened(app, "Sample\tm\nS1\t10\n")
    page.choices.heading_row.setFocus()
    app.press("Down")
    assert page.choices.heading_row.text() == "No heading" and page.model.text(0, 1) == "m"


def test_a_file_with_no_heading_keeps_its_first_row_and_gives_limits_from_a_column(app, tmp_path):
    app.next_file = tmp_path / "day.csv"
    app.next_file.write_text("S1,10,150\nS2,20,150\n")
    page = opened(app)
    app.click_button("Open…", page)
    pick(app, page.choices.meanings[1], "m")
    pick(app, page.choices.meanings[2], "up")
    assert column(page, "c_Cd") == ["99.99", "199.98"]
    assert column(page, "Verdict") == ["Conforms", "Does not conform"]


def test_an_answer_is_overruled_in_the_columns(app):
    page = opened(app, "Sample\tm (g)\tm (mg)\nS1\t0.01\t20\n")
    pick(app, page.choices.meanings[2], "N")
    assert column(page, "c_Cd") == ["99.99"]


def test_choices_are_remembered_for_the_same_headings_and_units_and_forgotten(app):
    page = opened(app, "Muestra\tPeso\nS1\t0,01\n")
    pick(app, page.choices.meanings[1], "m")
    app.fill(page.choices.units[1], "g")
    page.table.setFocus()
    app.paste("Lote 8\nMuestra\tPeso\nS7\t0,02\n")
    assert column(page, "c_Cd")[-1] == "199.98" and page.remembered.isVisible()
    app.paste("Pesos en mg\nMuestra\tPeso\nS7\t20\n")
    assert page.batch is None and not page.remembered.isVisible()
    app.paste("Muestra\tPeso\nS8\t0,03\n")
    app.click_button("Forget these choices", page)
    assert page.batch is None
    app.paste("Muestra\tPeso\nS9\t0,04\n")
    assert page.batch is None and not page.remembered.isVisible()


def test_choices_are_not_remembered_for_a_budget_with_other_inputs(app):
    page = opened(app, ANALYTES)
    answer(app, page, "Keep only Pb")
    app.paste(ANALYTES)
    assert page.remembered.isVisible()
    app.example("quam-a2")
    app.paste(ANALYTES)
    assert not page.remembered.isVisible()


def test_an_answer_about_rows_is_not_remembered(app):
    text = "Sample\tm\nS1\t10\nS2\t-999\nS3\t12\n"
    page = opened(app, text)
    answer(app, page, "measured value")
    assert not page.batch.asked
    app.paste(text)
    assert page.batch.asked == {3}


def test_cells_take_arithmetic_units_and_limits_and_echo_them(app):
    page = opened(app)
    app.type("S1\t\t=2*25")
    assert page.window().findChild(EchoLabel).text() == "→ 50"
    app.type("\nS2\t\t0,02 g\nS3\t\t<0,05")
    assert "Below a limit" in page.window().findChild(EchoLabel).text()
    app.type("\n")
    assert column(page, "m")[0] == "=2*25" and column(page, "c_Cd") == ["499.95", "199.98", ""]


def test_a_typed_quantity_keeps_its_size_in_a_table_with_the_other_decimal_mark():
    assert cell_of("1,234 g", ",", ".") == "1.2340 g"
    assert cell_of("0.2%", ".", ".") == "0.2%"


def test_the_sampling_plan_takes_arithmetic(app):
    app.menu("Tools", "Sampling plan")
    tool = app.tool()
    app.fill(tool.fields[0], "=2*20")
    assert tool.answer.text() == "Take 50 items."  # 40 (1 + 1/4)
