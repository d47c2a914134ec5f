import openpyxl
import pytest
from audit.hand_made import HandMade, Plan
from PySide6.QtCore import QPoint
from PySide6.QtWidgets import (
    QAbstractItemView,
    QAbstractSlider,
    QApplication,
    QComboBox,
    QLineEdit,
    QPlainTextEdit,
    QWidget,
)

from kragten.budget import edits
from support import example, pdf_text


def cells(model):
    return [[model.index(r, c).data() for c in range(model.columnCount())] for r in range(model.rowCount())]


def test_a_pasted_batch_follows_the_budget_and_is_saved(app, tmp_path):
    tool = app.page("samples")
    app.click(tool.table.viewport())
    app.paste("Muestra\tm\nA\t100,28\nB\tx\n")
    assert "Columns used: m." in tool.notes.text() and "Failed: 1" in tool.problem.text()
    assert cells(tool.model)[0][-2] == "(1002.7 ± 1.7) mg/L"
    app.document.edit("V", lambda budget: edits.with_input(budget, 2, value=200))
    assert cells(tool.model) == [["A", "100,28"], ["B", "x"], ["", ""]]  # never the old budget's results
    app.qtbot.waitUntil(lambda: len(cells(tool.model)[0]) > 2)
    app.next_file = tmp_path / "out.xlsx"
    app.click_button("Save as…", tool)
    assert openpyxl.load_workbook(app.next_file).active["C2"].value == pytest.approx(1000 * 100.28 * 0.9999 / 200)
    app.click_button("Copy all", tool)
    assert QApplication.clipboard().text().split("\n")[1].startswith("A\t100.28\t501.34986\t")


def pick(app, box, text):
    box.setFocus()
    app.type(text)


def test_a_batchs_columns_are_chosen_and_it_outlasts_its_window(app):
    tool = app.page("samples")
    app.paste("Lote 7\nMuestra\tPeso\nA\t0,10028\n")
    assert "No column is named" in tool.problem.text() and tool.choices.heading_row.value() == 2
    pick(app, tool.choices.meanings[1], "m")
    app.fill(tool.choices.units[1], "g")
    assert "converted from g to mg" in tool.notes.text() and "“Lote 7”" in tool.notes.text()
    app.page("budget")
    tool = app.page("samples")
    assert cells(tool.model)[2][-2] == "(1002.7 ± 1.7) mg/L" and tool.choices.meanings[1].currentText() == "m"


def test_the_columns_of_a_table_of_inputs_are_chosen(app, tmp_path):
    app.next_file = tmp_path / "inputs.csv"
    app.next_file.write_text("Nombre;Cifra;u\nm;8;0,2\nV;4;0\n")
    app.press("Ctrl+I")
    tool = app.tool()
    app.type("c = m / V")
    assert not tool.take.isEnabled()
    pick(app, tool.choices.meanings[1], "v")
    app.click_button("Accept", tool)
    assert app.statement == "c = 2.00 ± 0.10, k = 2"


def test_the_sampling_plan_answers_as_it_is_typed(app):
    app.menu("Tools", "Sampling plan")
    tool = app.tool()
    assert tool.answer.text() == "Take 38 items."
    app.fill(tool.fields[3], "0,2")
    assert tool.answer.text() == "Take 77 items."
    app.fill(tool.fields[1], "0")
    assert "above zero" in tool.answer.text()


def test_present_builds_the_sheet_and_leaves_the_budget_alone(app):
    app.press("F5")
    tool = app.tool()
    assert tool.isFullScreen() and cells(tool.table.texts)[5] == ["", "", "", ""]
    app.press("Space", "Space")
    assert cells(tool.table.texts)[5] == ["1002.69972", "1002.75788", "", ""]
    assert [bar.text for bar in tool.lesson.chart()[0].bars] == ["", "0.058", "", ""]
    app.click_button("Whole sheet", tool)
    tool.controls.sliders[0].setFocus()
    app.press(*["Left"] * 10)
    assert tool.controls.percentages[0].text() == "50 %" and "(1002.7 ± 1.7)" in tool.statement.text()
    tool.controls.sliders[2].setFocus()
    app.press("Home")
    chart, ghosts, _scale = tool.lesson.chart()
    assert "(1002.7 ± 1.0)" in tool.statement.text()
    assert (chart.bars[3].length, ghosts[3]) == (0, pytest.approx(0.7014, abs=1e-4))
    app.fill(tool.target, "1,3")
    assert [label.text() for label in tool.controls.answers] == [
        "not enough alone",
        "not enough alone",
        "needs 0.041 (59 %)",
    ]
    app.press("Esc")
    assert app.document.budget == example("quam-a1") and not app.document.modified


def test_an_unfinished_budget_has_no_report_and_says_why(app):
    app.click_cell(0, 3)
    app.press("Del", "Ctrl+P")
    preview = app.window.page("report").preview
    assert "V needs a value" in preview.placeholder.text() and not preview.buttons.pdf.isEnabled()


@pytest.mark.slow
def test_the_report_is_previewed_and_saved(app, tmp_path):
    app.press("Ctrl+P")
    tool = app.window.page("report").preview
    app.qtbot.waitUntil(lambda: tool.pages.pageCount() > 0, timeout=60_000)
    app.next_file = tmp_path / "report.pdf"
    app.click_button("Save as PDF…", tool)
    assert "(1002.7 ± 1.7) mg/L" in pdf_text(app.next_file)


@pytest.mark.slow
def test_help_validate_gives_a_document(app, tmp_path):
    app.menu("Help", "Validate")
    app.next_file = tmp_path / "validation.pdf"
    app.click_button("Save as PDF…", app.tool())
    assert "Failed: 0" in pdf_text(app.next_file)


def test_a_calculation_is_imported_by_a_click_and_corrected(app, tmp_path):
    book = openpyxl.Workbook()
    for row in (["Masa (g)", 8], ["Volumen (L)", 2.1, 1.9, 2.0], ["c", "=B1/AVERAGE(B2:D2)"]):
        book.active.append(row)
    book.save(tmp_path / "lab.xlsx")
    app.next_file = tmp_path / "lab.xlsx"
    app.press("Ctrl+I")
    tool = app.tool()
    assert not tool.take.isEnabled()
    app.click_cell(2, 1, tool.table)
    assert cells(tool.guesses.model)[0][0] == "Masa" and len(cells(tool.guesses.model)) == 2
    for column, text in ((0, "m\n"), (2, "0,1\n")):
        app.click_cell(0, column, tool.guesses.table)
        app.type(text)
    app.click(tool.boxes[0], QPoint(8, tool.boxes[0].height() // 2))
    assert len(cells(tool.guesses.model)) == 4
    app.click_button("Accept", tool)
    first = app.document.budget.inputs[0]
    assert (first.name, first.u, first.unit, first.cell) == ("m", 0.1, "g", "Sheet!B1")
    assert app.statement == "c = 4.00 ± 0.10, k = 2"
    assert app.document.modified and app.document.path is None


def test_a_table_of_inputs_is_opened_or_pasted(app, tmp_path):
    table = "Nombre;Valor;Incertidumbre\nm;8;0,1\nV;2;0\n"
    app.next_file = tmp_path / "inputs.csv"
    app.next_file.write_text(table, "utf-8")
    app.press("Ctrl+O")
    tool = app.tool()
    app.type("c = m / V")
    app.click_button("Accept", tool)
    assert app.statement == "c = 4.00 ± 0.10, k = 2"
    app.activate(app.window)
    app.click_cell(0, 1)
    app.paste("Name\tValue\tu\nV\t4\t0\nm\t8\t0.2\n")
    assert app.statement == "c = 2.00 ± 0.10, k = 2"
    app.press("Ctrl+Z")
    assert app.statement == "c = 4.00 ± 0.10, k = 2"


def test_opening_a_hand_made_sheet_audits_it_and_one_click_mends_it(app, tmp_path):
    sheet = HandMade(Plan())
    cell = sheet.plant("no shift", 2, 0)
    app.next_file = sheet.save(tmp_path / "old.xlsx")
    app.press("Ctrl+O")
    tool = app.tool()
    assert f"Hoja!{cell}" in tool.text.toPlainText()
    app.click_button("Make it a budget", tool)
    assert app.statement == "c = 1002.7 ± 1.7, k = 2"


@pytest.mark.parametrize("opener", [(), ("Tools", "Sampling"), ("View", "Present"), ("Edit", "Correlations")])
def test_every_field_has_a_name_for_screen_readers(app, opener):
    app.example("quam-a5-data")
    if opener:
        app.menu(*opener)
    kinds = (QLineEdit, QPlainTextEdit, QComboBox, QAbstractItemView, QAbstractSlider)
    fields = [w for w in (app.tool() if opener else app.window).findChildren(QWidget) if isinstance(w, kinds)]
    fields = [w for w in fields if w.focusPolicy().value & 1 and not w.inherits("QComboBoxListView")]
    assert fields and [w for w in fields if not w.accessibleName()] == []


def test_tab_goes_round_the_window_from_top_to_bottom(app):
    app.press("F4")
    seen = []
    while len(seen) < 60 and (not seen or seen[-1] is not app.window.editor):
        app.press("Tab")
        seen.append(QApplication.focusWidget())
    window = app.window
    page = window.budget_page
    parts = [page.views, page.charts, page.side, window.foot, window.statement, page.editor]
    order = [next(n for n, part in enumerate(parts) if part is w or part.isAncestorOf(w)) for w in seen]
    assert order == sorted(order) and set(order) == set(range(6))


def test_the_switch_to_spanish_keeps_the_work_and_its_history(app):
    app.click_cell(0, 2)
    app.type("50\n")
    old = app.window
    app.menu("View", "Language", "Español")
    app.qtbot.waitUntil(lambda: app.window is not old)
    app.activate(app.window)
    assert app.row("Valor")["m"] == "50"
    app.menu("Edición", "Deshacer")
    assert app.row("Valor")["m"] == "100.28"
