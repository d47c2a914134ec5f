import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QApplication

from kragten.basics.numerals import set_decimal_mark
from support import example


def figures(row):
    return {name: float(text.replace("−", "-")) for name, text in row.items() if text}


def test_it_opens_on_a_working_example(app):
    assert app.statement == "c_Cd = (1002.7 ± 1.7) mg/L, k = 2"
    assert not app.window.isWindowModified()


def test_typing_a1_without_the_mouse_gives_quam_table_a1_3(app):
    app.press("Ctrl+N")
    app.type("c_Cd = 1000 * m * P / V\n100,28 mg\n0,05\n0.9999\n5.8e-5\n100 mL\n0.07%\n")
    app.press("F8")
    app.type("\tmg/L\n")
    table = {
        "P": [0.9999, 0.999958, 0.9999, 0.9999],
        "m": [100.28, 100.28, 100.33, 100.28],
        "V": [100.0, 100.0, 100.0, 100.07],
        "c_Cd": [1002.69972, 1002.75788, 1003.19966, 1001.99832],
        "u(y,xi)": [None, 0.05816, 0.49995, -0.70140],
        "u(y,xi)²": [0.74529, 0.00338, 0.24995, 0.49196],
    }
    for label, printed in table.items():
        wanted = {name: x for name, x in zip(("", "P", "m", "V"), printed, strict=True) if x}
        # The guide cuts 1003.199669 to 1003.19966.
        assert figures(app.row(label)) == pytest.approx(wanted, abs=1.1e-5 if label == "c_Cd" else 1e-12)
    assert app.row("u(c_Cd)") == {"": "0.8633", "P": "", "m": "", "V": ""}
    assert app.row("Share") == {"": "", "P": "0.5 %", "m": "33.5 %", "V": "66.0 %"}
    assert app.row("u(x)")["V"] == "0.07% = 0.07"
    assert app.statement == "c_Cd = (1002.7 ± 1.7) mg/L, k = 2"
    assert app.window.isWindowModified()


def test_tab_and_arrows_take_what_was_typed_and_escape_drops_it(app):
    app.type("1\t50")
    app.press("Right")
    app.type("25")
    app.press("Down")
    app.type("999")
    app.press("Esc", "Down", "Down", "Down", "Down")
    assert [(item.value, item.u) for item in app.document.budget.inputs] == [(1, 0.000058), (50, 0.05), (25, 0.07)]
    assert app.window.sheet.current == (5, 3)
    assert app.window.sheet.panes[2].hasFocus()


def test_a_typo_is_marked_shows_no_stale_result_and_loses_nothing(app):
    app.press("F4", "End", "Backspace")
    app.type("v")
    assert app.statement == "No result yet"
    assert "v is not an input; did you mean V?" in app.messages[0]
    assert set(app.row("c_Cd").values()) == {"—"}
    assert [mark.cursor.selectedText() for mark in app.window.editor.extraSelections()] == ["v"]
    assert app.window.contributions.chart.image is None
    app.press("Backspace")
    app.type("V")
    assert app.document.budget == example("quam-a1")


def test_text_in_a_cell_is_kept_and_the_message_leads_to_it(app):
    app.click_cell(1, 2)
    app.type("0.O5\n")
    assert app.row("u(x)")["m"] == "0.O5"
    app.click_button("Show me where", app.page("checks"))
    assert app.window.sheet.current == (1, 2)


def test_a_number_that_reads_two_ways_follows_the_locale_and_says_so(app):
    app.type("1,250\n")
    assert (app.row("Value")["P"], "1,250 was read as 1250" in app.banner) == ("1250", True)
    set_decimal_mark(",")
    app.click_cell(0, 1)
    app.type("1,250\n")
    assert (app.row("Value")["P"], app.banner) == ("1,250", "")
    assert app.document.budget.inputs[0].value == 1.25


def test_a_pasted_block_is_one_undo_step(app):
    app.paste("0,5\t50,14\t250\r\n0,001\t0,03\t1%\r\n")
    assert [(item.value, item.u) for item in app.document.budget.inputs] == [(0.5, 0.001), (50.14, 0.03), (250, "1%")]
    app.press("Ctrl+Z")
    assert app.document.budget == example("quam-a1")
    assert not app.window.isWindowModified()
    app.press("Ctrl+Y")
    assert app.row("Value")["m"] == "50,14"


def test_a_block_that_does_not_fit_changes_nothing(app):
    app.paste("1\t2\t3\t4")
    assert "does not fit" in app.banner
    assert app.document.budget == example("quam-a1")


def test_copied_cells_are_numbers_in_the_users_locale(app):
    set_decimal_mark(",")
    app.press("Shift+Right", "Shift+Down", "Ctrl+C")
    assert QApplication.clipboard().text() == "0,9999\t100,28\n0,000058\t0,05"
    app.click_cell(6, 3)
    app.press("Ctrl+C")
    assert QApplication.clipboard().text().startswith("-0,70139")


def test_rename_move_and_delete(app):
    app.press("Ctrl+R")
    app.type("purity\n")
    assert app.window.editor.toPlainText() == "c_Cd = 1000 * m * purity / V"
    app.press("F6", "Alt+Right")
    assert [item.name for item in app.document.budget.inputs] == ["m", "purity", "V"]
    app.press("Ctrl+-")
    assert "purity is not an input" in app.messages[0]
    app.press("Ctrl+Z", "Ctrl+Z", "Ctrl+Z")
    assert app.document.budget == example("quam-a1")


def test_undo_in_the_model_box_undoes_the_budget(app):
    app.press("F4", "End")
    app.type(" * f")
    app.press("Ctrl+Z")
    assert app.document.budget == example("quam-a1")
    assert app.window.editor.toPlainText() == example("quam-a1").model


def test_a_computed_cell_explains_itself(app):
    tip = app.window.sheet.model.index(5, 3).data(Qt.ItemDataRole.ToolTipRole)
    assert "c_Cd = 1000 * m * P / V" in tip
    assert "V + u(V) = 100 + 0.07 = 100.07" in tip


def test_entries_and_totals_stay_in_view_in_a_large_sheet(app):
    app.example("quam-a7")
    app.press(*["Down"] * 30)
    top, middle, bottom = app.window.sheet.panes
    assert middle.rowAt(0) > 10
    assert (top.rowAt(0), bottom.rowAt(0)) == (0, bottom.rows[0])


def test_clicking_a_bar_selects_its_column_and_the_chart_exports(app, qtbot, tmp_path):
    chart = app.window.contributions.chart
    qtbot.waitUntil(lambda: chart.image is not None, timeout=20_000)
    assert [(bar.label, bar.text) for bar in app.window.contributions.bars.bars] == [
        ("c_Cd", "0.86"),
        ("V", "0.70"),
        ("m", "0.50"),
        ("P", "0.058"),
    ]
    app.click(chart, QPoint(200, 6 + int(1.5 * min((chart.height() - 34) / 4, 65))))
    assert app.window.sheet.current[1] == 3
    app.next_file = tmp_path / "bars.svg"
    app.menu("Edit", "Save the chart")
    assert "0.70</text>" in app.next_file.read_text(encoding="utf-8")
    app.menu("Edit", "Copy the chart")
    assert not QApplication.clipboard().image().isNull()


def test_the_statement_is_copied_in_each_style(app):
    app.click(app.window.statement.copy_button, QPoint(8, 8))
    assert QApplication.clipboard().text() == "c_Cd = (1002.7 ± 1.7) mg/L, k = 2"
    app.choose(app.window.statement.menu, "Concise")
    assert QApplication.clipboard().text() == "c_Cd = 1002.70(86) mg/L"


def test_the_result_stays_put_and_whole_while_the_inputs_scroll(app):
    app.example("quam-a7")
    top, _middle, bottom = app.window.sheet.panes
    app.click_cell(0, 1)
    app.press(*["Right"] * 20)
    columns = bottom.columns_in_sight()
    assert columns[0] == 0 and columns[1] > 1 and columns[-1] == 21
    boxes = [top.visualRect(top.model().index(0, column)) for column in columns]
    assert [box.left() for box in boxes] == [place * top.columnWidth(1) for place in range(len(columns))]
    assert boxes[-1].right() < top.viewport().width()
    app.click(bottom.viewport(), QPoint(10, 5))
    assert app.window.sheet.current == (bottom.rows[0], 0)
    assert bottom.columns_in_sight() == columns


def test_a_selection_that_scrolls_under_the_result_keeps_its_first_cell(app):
    app.example("quam-a7")
    app.click_cell(0, 3)
    app.press(*["Shift+Right"] * 15)
    assert sorted(cell.column() for cell in app.window.sheet.selection.selectedIndexes()) == list(range(3, 19))


def test_a_figure_that_does_not_fit_is_smaller_or_absent_and_never_cut(app):
    from kragten_app.window.widgets.figure_painting import fitted

    font = app.window.sheet.font()
    texts = {fitted("1002.69972", font, width)[0] for width in range(5, 200, 5)}
    assert texts == {"1002.69972", "…"}


def test_zeros_typed_after_a_number_are_work_to_save(app):
    app.click_cell(0, 3)
    app.type("100.00\n")
    assert app.row("Value")["V"] == "100.00" and app.document.modified
    app.press("Ctrl+Z")
    assert app.row("Value")["V"] == "100"
