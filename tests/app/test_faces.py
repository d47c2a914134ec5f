"""The budget table, and the sheet's zoom and hidden columns. Expected figures are QUAM A1's, or worked by hand."""

import math

import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QApplication

from kragten import Budget, Input, Source
from kragten.basics.numerals import set_decimal_mark
from kragten_app.window.table.table_model import AMOUNT, DISTRIBUTION, DIVISOR, NAME, SHARE, STATED
from support import example

FLASK = [Source("Tolerance", "triangular", half_width=0.6, dof=8), Source("Certificate", "expanded", U=0.8, k=2)]
SUM = Budget("y = m + V", [Input("m", 5, 0.1), Input("V", 100, unit="mL", sources=FLASK)])


@pytest.fixture
def table(app):
    app.document.open(SUM)
    app.press("Ctrl+T")
    return app.window.views.table


def column(table, at):
    return [table.content.index(row, at).data() for row in range(table.content.rowCount())]


def u_of(app, name):
    return app.document.examination.inputs.quantities[app.document.index_of(name)].u


def test_the_sheet_comes_first_and_a_key_or_a_click_turns_to_the_table(app):
    views = app.window.views
    assert views.sheet.isVisible() and not views.table.isVisible()
    app.type("0.5")
    app.press("Ctrl+T")
    assert views.table.hasFocus() and column(views.table, AMOUNT)[0] == "0.5"
    app.click(views.switch, views.switch.tabRect(0).center())
    assert views.sheet.panes[0].hasFocus() and not views.table.isVisible()


def test_values_and_widths_are_read_as_the_sheet_reads_them(app, table):
    set_decimal_mark(",")
    app.click_cell(1, AMOUNT, table)
    assert app.document.selected_name == "V"
    app.type("50,00\n")
    app.click_cell(3, STATED, table)
    app.type("2%\t\t4\n")
    assert column(table, AMOUNT)[1] == "50,00"
    assert u_of(app, "V") == pytest.approx(math.sqrt(0.36 / 6 + 0.25**2))
    app.press("Ctrl+Z", "Ctrl+Z", "Ctrl+Z")
    assert app.document.budget == SUM


def test_bad_text_is_kept_and_marked_and_the_table_still_works(app, table):
    app.click_cell(2, STATED, table)
    app.type("0.O5\n")
    assert app.document.evaluation is None
    assert table.painter.shown(table.content.rows[2], STATED) == "✖ 0.O5"
    app.press("Up")
    app.type("0.6\n")
    assert app.document.budget == SUM


def test_another_distribution_keeps_the_width_and_the_dof(app, table):
    app.click_cell(2, DISTRIBUTION, table)
    app.choose(QApplication.activePopupWidget(), "rectangular")
    assert app.document.budget.inputs[1].sources[0] == Source("Tolerance", "rectangular", half_width=0.6, dof=8)
    assert column(table, DIVISOR)[2] == "√3"
    app.click_cell(0, STATED, table)
    app.press("Right", "Space")
    app.choose(QApplication.activePopupWidget(), "triangular")
    assert u_of(app, "m") == pytest.approx(0.1 / math.sqrt(6))


def test_a_source_row_is_added_and_deleted_by_keyboard(app, table):
    app.press("Ins")
    app.type("Balance\t0.3\n")
    assert u_of(app, "m") == pytest.approx(0.2)  # √(0.1² + 0.3²/3)
    assert column(table, NAME)[:3] == ["m", "Stated u", "Balance"]
    app.click_cell(2, NAME, table)
    app.press("Del")
    assert u_of(app, "m") == pytest.approx(0.1)


def test_sorting_and_folding_change_only_the_view(app, table):
    header = table.horizontalHeader()
    app.press("Ctrl+Shift+O")
    assert column(table, NAME) == ["V", "Certificate", "Tolerance", "m", "y"]
    assert column(table, SHARE)[:4] == ["95.7 %", "69.6 %", "26.1 %", "4.3 %"]  # 0.16, 0.06 and 0.01 of 0.23
    app.click(table.viewport(), QPoint(8, 8))
    assert column(table, NAME) == ["V", "m", "y"]
    app.press("Space", "Ctrl+Shift+F")
    app.click(header.viewport(), QPoint(header.sectionViewportPosition(SHARE) + 9, 9))
    assert column(table, NAME) == ["m", "V", "y"]
    assert not app.document.modified


def test_sorted_rows_stay_put_while_they_are_typed_in(app, table):
    app.press("Ctrl+Shift+O")
    app.click_cell(1, STATED, table)
    app.type("0.002\n0.003\n")
    assert [column(table, at)[1:3] for at in (NAME, STATED)] == [["Certificate", "Tolerance"], ["U = 0.002", "± 0.003"]]


def test_widths_are_copied_and_pasted_in_one_step(app, table):
    app.click_cell(2, STATED, table)
    app.press("Shift+Down", "Ctrl+C")
    assert QApplication.clipboard().text() == "± 0.6\nU = 0.8"
    app.paste("0.3\nU = 0.4\n")
    assert u_of(app, "V") == pytest.approx(math.sqrt(0.09 / 6 + 0.04))
    app.press("Ctrl+Z")
    app.paste("1\n2\n3")
    assert "does not fit" in app.banner and app.document.budget == SUM


def test_an_input_with_no_uncertainty_says_so(app, table):
    app.click_cell(0, STATED, table)
    app.press("Del")
    assert table.painter.shown(table.content.rows[0], STATED) == "⚠ no u"


def test_nothing_is_typed_pasted_or_cleared_in_a_hidden_column(app):
    app.document.open(Budget("y = a + b + c", [Input("a", 1, 1), Input("b", 2, 0.01), Input("c", 3, 1)]))
    views = app.window.views
    app.press("Ctrl+Shift+H")
    assert views.buttons[views.hiding].text() == "Hidden columns: 1. Show all"
    app.type("7\t8\n")
    app.click_cell(0, 1)
    app.press("Shift+Right", "Ctrl+C")
    assert QApplication.clipboard().text() == "7\t8"
    app.press("Del")
    app.paste("4\t6")
    assert [item.value for item in app.document.budget.inputs] == [4, 2, 6]
    app.click_cell(1, 1)
    app.type("0\n")
    assert not views.sheet.panes[0].isColumnHidden(1)
    views.go_to_input(1, "u")
    assert not views.sheet.panes[0].isColumnHidden(2)


def test_zoom_by_keys_and_wheel(app):
    pane = app.window.sheet.panes[0]
    normal = pane.rowHeight(0), pane.columnWidth(1)
    app.press("Ctrl+Shift+Up", "Ctrl+Shift+Up")
    assert pane.rowHeight(0) > normal[0] and pane.columnWidth(1) > normal[1]
    app.press("Ctrl+0")
    assert (pane.rowHeight(0), pane.columnWidth(1)) == normal
    keys = Qt.MouseButton.NoButton, Qt.KeyboardModifier.ControlModifier, Qt.ScrollPhase.NoScrollPhase, False
    QApplication.sendEvent(pane.viewport(), QWheelEvent(QPointF(9, 9), QPointF(9, 9), QPoint(), QPoint(0, -240), *keys))
    assert pane.columnWidth(1) < normal[1]
    assert app.document.budget == example("quam-a1")
