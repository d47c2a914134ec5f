"""The frame round the budget: the typeset model, the statement bar, the pages, the keys, the side panel, the start."""

from collections import Counter
from dataclasses import replace

import pytest
from PySide6.QtCore import QPoint
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QAbstractButton, QAbstractScrollArea, QApplication, QLabel, QMenu, QToolBar

from kragten.basics.problems import Remedy, WarningMessage
from kragten.budget import Budget, Input
from kragten.shipped import catalogue
from kragten_app.window import preferences
from kragten_app.window.notices import Gravity
from kragten_app.window.pages import PAGES, build_page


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


def test_a_model_of_many_lines_is_folded_to_its_result_or_shown_whole(app):
    app.window.resize(1366, 738)
    QApplication.processEvents()
    editor, before = app.window.editor, places(app.window)
    app.example("quam-a7")
    QApplication.processEvents()
    assert {item.text.split()[0] for item in editor.mathematics} == {"c_x"}
    assert places(app.window) == before
    app.click_button("Whole model ▾")
    equations = [line for line in app.document.budget.model.splitlines() if "=" in line]
    assert {item.text for item in editor.mathematics} >= set(equations)
    assert editor.mathematics[-1].frame.bottom() <= editor.height()
    app.click_button("Fold ▴")
    app.qtbot.waitUntil(lambda: places(app.window) == before)


def test_the_relative_uncertainty_stands_beside_the_statement(app):
    assert app.window.statement.relative.text() == "relative U = 0.17 %"  # QUAM A1: 2 × 0.86 / 1002.7


def test_neither_warnings_nor_a_long_remark_move_anything(app):
    before = places(app.window), app.window.budget_page.geometry(), app.window.statement.height()
    app.document.open(Budget("y = a * b * c"))
    assert app.window.statement.notice.more.text() == "and 2 more"
    app.document.say("A long remark. " * 60)
    QApplication.processEvents()
    assert (places(app.window), app.window.budget_page.geometry(), app.window.statement.height()) == before
    label = app.window.banner.label
    assert label.height() >= label.heightForWidth(label.width())


def test_a_page_is_built_when_its_key_or_its_title_first_shows_it(app):
    assert not app.window.findChildren(type(build_page("conformity", app.window.shared)))
    for number, key in enumerate(PAGES, 1):
        app.press(f"Ctrl+{number}")
        assert app.window.page(key).isVisible()
        assert app.window.statement.isVisible()
    assert app.page("calibration").isVisible()


@pytest.mark.slow
def test_no_scroll_area_lies_inside_another_on_the_budget_page(app):
    app.example("quam-a7")
    areas = [area for area in app.window.budget_page.findChildren(QAbstractScrollArea) if area.isVisible()]
    areas = [area for area in areas if not area.inherits("QHeaderView")]
    assert not [inner for inner in areas for outer in areas if inner is not outer and outer.isAncestorOf(inner)]


def test_an_empty_cell_is_marked_as_blank_and_a_mistake_as_a_mistake(app):
    notice, pages = app.window.statement.notice, app.window.page_list
    assert (pages.marks, notice.action.isVisible()) == ({}, False)
    app.document.open(Budget("y = a", inputs=(Input("a"),)))
    assert (notice.sign.text(), pages.marks) == ("○", {"budget": Gravity.BLANK})
    app.type("1\n-1\n")
    assert (notice.sign.text(), pages.marks["checks"]) == ("✖", Gravity.MISTAKE)


def test_the_notice_leads_from_any_page_to_its_cell_or_to_the_whole_list(app):
    app.document.open(Budget("y = a * b * c", inputs=(Input("a", 2.0, 0.1), Input("b"), Input("c"))))
    app.click_button("and 1 more")
    assert app.window.page_key == "checks"
    app.click_button("Show me", app.window.statement)
    app.type("7\n")
    assert app.document.budget.inputs[1].value == 7


@pytest.mark.parametrize("label", ["Retitle", "A remedy with too long a name for a button"])
def test_the_notice_offers_what_its_warning_advises(app, label):
    remedy = Remedy(label, lambda budget: replace(budget, title="Mended"))
    message = "Look at 1234567.891 mg. " * 40
    app.document.open(app.document.budget, warnings=(WarningMessage("stale-value", message, remedies=(remedy,)),))
    notice = app.window.statement.notice
    app.click(notice.action)
    if notice.choices.isVisible():
        app.choose(notice.choices, label)
    assert app.document.budget.title == "Mended"
    *words, last = notice.words.visible_text().split()
    assert (set(words), last) == (set(message.split()), "…")


def test_a_click_on_the_statement_leads_to_the_unit_of_the_result(app):
    app.page("conformity")
    app.click(app.window.statement.label)
    app.press("Ctrl+A")
    app.type("ppm\n")
    assert app.statement == "c_Cd = (1002.7 ± 1.7) ppm, k = 2"


@pytest.mark.parametrize("name", catalogue.names("templates"))
def test_a_number_typed_after_choosing_a_template_lands_in_an_empty_value(app, name):
    template = catalogue.packaged("templates", name)
    app.press("Ctrl+N")
    assert app.window.editor.hasFocus()
    app.menu("File", "New", template.title)
    app.activate(app.window)
    index = app.document.selected
    app.type("12\n")
    assert app.document.budget.model == template.model
    assert (template.inputs[index].value, app.document.budget.inputs[index].value) == (None, 12)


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
    app.type("5\n")
    assert app.window.foot.tips.isVisible()
    assert "Type the volume of titrant used" in app.window.foot.tips.text()
    assert app.document.budget.notes == ""


def test_the_start_strip_leaves_without_moving_anything(app):
    assert app.window.start_strip.isVisible()
    before = places(app.window)
    app.type("5\n")
    assert not app.window.start_strip.isVisible()
    assert places(app.window) == before


@pytest.mark.slow
def test_a_long_table_takes_height_from_the_chart(app):
    app.example("quam-a7")
    before = app.window.views.height()
    app.press("Ctrl+T")
    app.qtbot.waitUntil(lambda: app.window.views.height() > before)
    app.press("F4", "F6")
    assert app.window.views.table.hasFocus()


def test_a_number_retyped_with_its_zeros_is_an_edit_since_a_file_keeps_them(app):
    app.type("0.99990\n")
    assert app.document.budget.inputs[0].value.text == "0.99990"
    assert app.document.modified
