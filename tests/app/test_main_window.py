"""The frame round the budget: the typeset model, the warnings' line, the keys, the side panel, the start."""

from collections import Counter

import pytest
from PySide6.QtCore import QPoint
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QAbstractButton, QApplication, QLabel, QMenu, QToolBar

from kragten.budget import Budget, Input
from kragten_app.window import preferences


@pytest.fixture(params=["English", "Español"])
def either(app, request):
    app.menu("View", "Language", request.param)
    app.activate(app.window)
    return app


def places(window):
    return [(part.mapTo(window, QPoint()).y()) for part in (window.editor, window.sheet, window.statement)]


def test_the_model_is_mathematics_until_it_is_typed(app):
    editor, before = app.window.editor, places(app.window)
    assert [item.text for item in editor.mathematics] == ["c_Cd = 1000 * m * P / V"]
    app.click(editor.viewport())
    assert not editor.mathematics
    assert places(app.window) == before
    app.press("Ctrl+A")
    app.type("y = m * P / V\n")
    assert [item.text for item in editor.mathematics] == ["y = m * P / V"]
    app.press("F4", "End")
    app.type(" * (\n")
    assert (editor.mathematics, editor.toPlainText()) == ([], "y = m * P / V * (")
    assert editor.extraSelections()


def test_a_click_on_an_equation_goes_to_its_line(app):
    app.document.open(Budget("a = 2 * x\nb = a + 1\ny = b / 3", inputs=(Input("x", 1.0),)))
    editor = app.window.editor
    app.click(editor.viewport(), QPoint(int(editor.mathematics[1].frame.center().x()), editor.viewport().height() // 2))
    app.type("0")
    assert app.document.budget.model == "a = 2 * x\nb = a + 10\ny = b / 3"


def test_a_model_of_many_lines_scrolls_in_little_height(app):
    app.example("quam-a7")
    editor = app.window.editor
    assert editor.mathematics
    assert editor.height() < 130
    editor.scroll_bar.setValue(editor.scroll_bar.maximum())
    assert editor.mathematics[-1].frame.bottom() - editor.scroll_bar.value() <= editor.height()


def test_the_relative_uncertainty_stands_beside_the_statement(app):
    assert app.window.statement.relative.text() == "relative U = 0.17 %"  # QUAM A1: 2 × 0.86 / 1002.7


def test_warnings_take_one_line_until_opened(app):
    messages, before = app.page("checks").messages, places(app.window)
    app.document.open(Budget("y = a * b * c"))
    one_line = messages.height()
    assert messages.count() == 3
    app.click(messages.opener)
    assert messages.height() >= 3 * one_line
    app.press("Shift+F6")
    assert messages.height() == one_line
    app.example("quam-a1")
    app.document.say("A long remark. " * 30)
    app.qtbot.waitUntil(lambda: places(app.window) == before)


def test_alt_m_reaches_the_model_from_a_half_typed_cell(either):
    either.press("F6")
    before = either.document.budget
    either.type("7")
    either.press("Alt+M")
    assert either.window.editor.hasFocus()
    assert either.document.budget != before


def test_no_key_has_two_meanings(either):
    window = either.window

    def twice(keys):
        return [key for key, count in Counter(key.toString() for key in keys).items() if key and count > 1]

    for menu in window.findChildren(QMenu):
        assert not twice(QKeySequence.mnemonic(action.text()) for action in menu.actions()), menu.title()
    texts = [action.text() for action in window.menuBar().actions()]
    texts += [label.text() for label in window.findChildren(QLabel) if label.buddy()]
    texts += [made.text() for made in window.findChildren(QAbstractButton)]
    shortcuts = [key for action in window.findChildren(QAction) for key in action.shortcuts()]
    assert not twice([*map(QKeySequence.mnemonic, texts), *shortcuts])


def test_the_side_panel_folds_is_remembered_and_opens_when_needed(app):
    app.press("F8", "Shift+F7")
    assert not app.window.budget_page.side.isVisible()
    app.menu("View", "Language", "English")
    app.activate(app.window)
    assert not app.window.budget_page.side.isVisible()
    app.press("F8")
    assert app.window.budget_page.side.isAncestorOf(QApplication.focusWidget())
    assert preferences.chosen("side") == ""


def test_new_offers_a_blank_budget_and_the_templates(app):
    bar = app.window.findChild(QToolBar)
    assert all(not action.icon().isNull() for action in bar.actions() if action.text())
    new = bar.actions()[0].menu()
    app.choose(new, "Blank")
    assert app.document.budget == Budget()
    app.choose(new, new.actions()[-1].text())
    assert app.document.budget.inputs


def test_a_template_shows_its_tips_and_keeps_them_out_of_the_budget(app):
    app.window.files.open_packaged("templates", "titration")
    assert "Fill in the empty cells" in app.window.banner.label.text()
    assert app.document.budget.notes == ""


def test_the_start_strip_leaves_without_moving_anything(app):
    assert app.window.start_strip.isVisible()
    before = places(app.window)
    app.type("5\n")
    assert not app.window.start_strip.isVisible()
    assert places(app.window) == before


def test_a_long_table_has_the_height_until_a_tab_is_asked_for(app):
    app.example("quam-a7")
    app.press("Ctrl+T")
    app.qtbot.waitUntil(lambda: app.window.tabs.height() < 60)
    app.press("Ctrl+1")
    app.qtbot.waitUntil(lambda: app.window.tabs.height() > 150)
    app.press("F4", "F6")
    assert app.window.views.table.hasFocus()


def test_a_number_retyped_with_its_zeros_is_no_edit(app):
    app.type("0.99990\n")
    assert app.document.budget.inputs[0].value.text == "0.99990"
    assert not app.document.modified
