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
    app.click_cell(3, 1, tool.table)
    assert "root sum of squares" in tool.guesses.words.toPlainText()
    choose(app, tool.picks.for_total)
    assert tool.picks.for_total.text().endswith("Sheet!B4") and "They agree" in tool.proof.text()
    choose(app, tool.picks.for_result)
    app.click_cell(0, 1, tool.table)
    app.click_button("Accept", tool)
    assert app.statement == "y = (40.0 ± 4.0) mg/L, k = 2"
    assert "They agree" in app.document.budget.notes


def test_a_wrong_cell_is_refused_and_a_corrected_u_loses_its_proof(app, tmp_path):
    tool = opened(app, tmp_path, TOP_DOWN)
    choose(app, tool.picks.for_total)
    app.click_cell(4, 1, tool.table)
    assert "Sheet!B5 is not a root sum" in tool.guesses.statement.text() and not tool.take.isEnabled()
    app.click_cell(3, 1, tool.table)
    assert tool.proof.isVisible()
    app.click_cell(0, 2, tool.guesses.table)
    app.type("0.1\n")
    assert not tool.proof.isVisible()
    app.click_cell(8, 3, tool.table)
    assert tool.picks.total is None and not tool.take.isEnabled()


def test_it_opens_on_a_table_of_sources_and_can_follow_the_formulas_instead(app, tmp_path):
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
    assert tool.proof.text().startswith("✔") and tool.take.isEnabled()
    app.click_button("Follow the formulas instead", tool)
    tool = app.tool()
    choose(app, tool.picks.for_total)
    app.click_cell(6, 1, tool.table)
    app.click_button("Accept", tool)
    assert app.statement == "y = 0.00 ± 0.10, k = 2"
