"""The import dialog, on a sheet that holds its own uncertainty."""

import openpyxl
from PySide6.QtCore import QPoint


def opened(app, tmp_path, rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    book.save(tmp_path / "lab.xlsx")
    app.next_file = tmp_path / "lab.xlsx"
    app.press("Ctrl+I")
    return app.tool()


def choose(app, radio):
    app.click(radio, QPoint(8, radio.height() // 2))


TOP_DOWN = [
    ["Cadmio", 40, "mg/L"],
    ["Precisión", 0.03],
    ["Sesgo", 0.04],
    ["Incertidumbre relativa", "=SQRT(B2^2+B3^2)"],
    ["Doble", "=2*B1"],
]


def test_the_uncertainty_and_then_the_result_are_clicked(app, tmp_path):
    tool = opened(app, tmp_path, TOP_DOWN)
    app.click_button("Clear", tool)
    app.click_cell(3, 1, tool.table)
    assert "root sum of squares" in tool.guesses.words.toPlainText()
    choose(app, tool.picks.for_total)
    assert tool.picks.for_total.text().endswith("Sheet!B4") and tool.proof.verdict.text() == "✔ Agrees"
    choose(app, tool.picks.for_result)
    app.click_cell(0, 1, tool.table)
    app.click_button("Accept", tool)
    assert app.statement == "y = (40.0 ± 4.0) mg/L, k = 2"
    assert "they agree" in app.document.budget.notes.lower()


def test_a_wrong_cell_is_refused_and_a_corrected_u_loses_its_proof(app, tmp_path):
    tool = opened(app, tmp_path, TOP_DOWN)
    choose(app, tool.picks.for_total)
    app.click_cell(4, 1, tool.table)
    assert "Sheet!B5 is not a root sum" in tool.proof.detail.text() and not tool.take.isEnabled()
    assert "Click another cell" in tool.proof.detail.text()
    app.click_cell(3, 1, tool.table)
    assert tool.proof.verdict.text() == "✔ Agrees"
    app.click_cell(0, 2, tool.guesses.table)
    app.type("0.1\n")
    assert tool.proof.verdict.text() == "⚠ Unproved"
    app.click_cell(8, 3, tool.table)
    assert tool.picks.total is None and not tool.take.isEnabled()


def test_it_opens_on_a_proved_table_of_sources_and_can_follow_the_formulas_instead(app, tmp_path):
    rows = [
        ["Source", "Value", "Distribution", "Divisor", "Standard uncertainty"],
        ["Certificate", 0.06, "normal", 2, 0.03],
        ["Repeatability", 0.04, "normal", 1, 0.04],
        ["Combined uncertainty", None, None, None, 0.05],
        [],
        [],
        ["Check", "=SQRT(SUMSQ(E2:E3))"],
    ]
    tool = opened(app, tmp_path, rows)
    assert tool.proof.verdict.text() == "✔ Agrees" and tool.take.isEnabled()
    app.click_button("Follow the formulas instead", tool)
    tool = app.tool()
    assert str(tool.picks.total) == "Sheet!B7"
    app.click_button("Read a table instead", tool)
    tool = app.tool()
    app.click_button("Accept", tool)
    assert app.statement == "y = 0.00 ± 0.10, k = 2"


def test_the_only_total_is_marked_and_taken_unasked(app, tmp_path):
    tool = opened(app, tmp_path, [["Precision", 0.3], ["Bias", 0.4], ["u", "=SQRT(B1^2+B2^2)"]])
    marks = [tool.table.model().index(row, 1).data().startswith("Σ") for row in range(3)]
    assert marks == [False, False, True] and not tool.totals.isVisible()
    assert tool.proof.verdict.text() == "✔ Agrees"
    app.click_button("Accept", tool)
    assert "± 1.0, k = 2" in app.statement


def test_a_budget_with_a_corrected_u_does_not_say_that_it_agrees(app, tmp_path):
    tool = opened(app, tmp_path, [["Precision", 0.3], ["Bias", 0.4], ["u", "=SQRT(B1^2+B2^2)"]])
    app.click_cell(tool.guesses.model.rowCount() - 1, 2, tool.guesses.table)
    app.type("9\n")
    app.click_button("Accept", tool)
    assert "agree" not in app.document.budget.notes and "not compared" in app.document.budget.notes


def test_several_totals_are_listed_and_a_click_shows_and_takes_one(app, tmp_path):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, top, first, second in (("Lead", 1, 3, 4), ("Zinc", 200, 5, 12)):
        sheet = book.create_sheet(name)
        rows = [("Precision", first), ("Bias", second), (f"u of {name}", f"=SQRT(SUMSQ(B{top}:B{top + 1}))")]
        for row, (label, content) in enumerate(rows, top):
            sheet.cell(row, 1, label)
            sheet.cell(row, 2, content)
    app.next_file = tmp_path / "metals.xlsx"
    book.save(app.next_file)
    app.press("Ctrl+I")
    tool = app.tool()
    listed = [[tool.totals.model().index(row, column).data() for column in range(3)] for row in range(2)]
    assert listed == [["Lead!B3", "u of Lead", "5"], ["Zinc!B202", "u of Zinc", "13"]]
    assert "2 totals" in tool.proof.detail.text() and not tool.take.isEnabled()
    app.click_cell(1, 1, tool.totals)
    assert tool.sheets.formula.text().startswith("B202")
    assert tool.table.viewport().rect().contains(tool.table.visualRect(tool.table.currentIndex()))
    app.click_button("Accept", tool)
    assert "± 26, k = 2" in app.statement


def test_a_calculation_with_no_total_is_unproved(app, tmp_path):
    tool = opened(app, tmp_path, [["a", 2], ["y", "=3*B1"]])
    assert tool.proof.detail.text() == "Click the cell that holds the result."
    app.click_cell(1, 1, tool.table)
    assert tool.proof.verdict.text() == "⚠ Unproved"
