import openpyxl
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QPushButton

import kragten


def opened(app, tmp_path, rows, row, column, percent=()):
    book = openpyxl.Workbook()
    for cells in rows:
        book.active.append(cells)
    for cell in percent:
        book.active[cell].number_format = "0.0%"
    book.save(tmp_path / "lab.xlsx")
    app.next_file = tmp_path / "lab.xlsx"
    app.press("Ctrl+I")
    tool = app.tool()
    app.click_cell(row, column, tool.table)
    return tool


def drag(table, first, last):
    start, end = (table.visualRect(table.model().index(*cell)).center() for cell in (first, last))
    QTest.mousePress(table.viewport(), Qt.MouseButton.LeftButton, pos=start)
    QTest.mouseMove(table.viewport(), end)
    QTest.mouseRelease(table.viewport(), Qt.MouseButton.LeftButton, pos=end)


def accepted(app, tool):
    app.click_button("Accept", tool)
    [found] = kragten.evaluate(app.document.budget, method="first_order").results.values()
    return pytest.approx((found.value, found.u))


UNHEADED = [["a", 10], ["b", 20], ["y", "=B1+B2"], [], ["lab book", 0.3, 0.4, 0.02, 9]]


def test_a_range_is_pointed_at_for_several_inputs(app, tmp_path):
    tool = opened(app, tmp_path, UNHEADED, 2, 1)
    app.click(tool.questions.point)
    assert "First select" in tool.questions.hint.text() and not tool.questions.is_pointing
    drag(tool.guesses.table, (0, 0), (1, 0))
    app.click(tool.questions.point)
    app.click_cell(4, 0, tool.table)
    assert "no number" in tool.questions.hint.text()
    drag(tool.table, (4, 1), (4, 3))
    assert "Numbers: 3; inputs selected: 2" in tool.questions.hint.text()
    drag(tool.table, (4, 1), (4, 2))
    assert accepted(app, tool) == (30, 0.5)


def test_one_cell_serves_all_and_escape_only_ends_the_pointing(app, tmp_path):
    tool = opened(app, tmp_path, UNHEADED, 2, 1, percent=["D5"])
    drag(tool.guesses.table, (0, 0), (1, 0))
    app.click(tool.questions.point)
    app.press("Esc")
    assert tool.isVisible() and not tool.questions.is_pointing
    app.click(tool.questions.point)
    app.press("Down", "Down", "Right", "Right", "Return")
    assert accepted(app, tool) == (30, (0.2**2 + 0.4**2) ** 0.5)


def test_a_mean_keeps_its_value_when_its_u_is_pointed_at(app, tmp_path):
    tool = opened(app, tmp_path, [["V", 9, 11], ["y", "=2*AVERAGE(B1:C1)"], [], ["x", 0.3]], 1, 1)
    app.click_cell(0, 0, tool.guesses.table)
    app.click(tool.questions.point)
    app.click_cell(3, 1, tool.table)
    assert accepted(app, tool) == (20, 0.6)


def test_a_plain_uncertainty_is_asked_about(app, tmp_path):
    rows = [["Name", "Value", "Uncertainty"], ["a", 1, 0.6], ["b", 2, 0.8], ["y", "=B2+B3"]]
    tool = opened(app, tmp_path, rows, 3, 1)
    assert tool.questions.plain.isVisible() and "does not say" in tool.guesses.words.toPlainText()
    tool.questions.plain.setFocus()
    app.press("Down", "Down")
    assert "does not say" not in tool.guesses.words.toPlainText()
    assert accepted(app, tool) == (3, 0.5)


@pytest.mark.parametrize(("untick", "variance"), [(False, 1 / 3), (True, 20 / 3)])
def test_readings_of_the_same_injections_can_be_unpaired(app, tmp_path, untick, variance):
    rows = [["Injection", "a", "b"], [1, 11, 1], [2, 13, 2], [3, 18, 6], ["y", "=AVERAGE(B2:B4)-AVERAGE(C2:C4)"]]
    tool = opened(app, tmp_path, rows, 4, 1)
    [box] = [box for box in tool.boxes if "together" in box.text()]
    if untick:
        app.click(box, QPoint(8, box.height() // 2))
    assert accepted(app, tool) == (11, variance**0.5)


def test_a_table_s_open_question_is_answered_with_a_button_before_anything_is_accepted(app, tmp_path):
    app.next_file = tmp_path / "inputs.csv"
    app.next_file.write_text("Name;Value;u;u\nm;8;0,1;0,3\n", "utf-8")
    app.press("Ctrl+I")
    tool = app.tool()
    app.type("c = 2 * m")
    assert not tool.take.isEnabled() and "Answer the question" in tool.proof.detail.text()
    answers = [button for button in tool.questions.findChildren(QPushButton) if button.isVisible()]
    app.click(answers[1])
    assert tool.take.isEnabled()
    app.click_button("Take back", tool)
    assert not tool.take.isEnabled()
    answers = [button for button in tool.questions.findChildren(QPushButton) if button.isVisible()]
    app.click(answers[1])
    assert accepted(app, tool) == (16, 0.6)
    assert "--" not in app.document.budget.notes
