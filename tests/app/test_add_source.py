"""Add source, the cards and a template's tips."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from kragten_app.window.panels.tips import TipsPanel


def search(app, text):
    menu = app.window.input_panel.add_button.menu()
    menu.popup(app.window.geometry().center())
    QTest.keyClicks(menu, text)
    return menu


def add_by_search(app, text):
    QTest.keyClick(search(app, text), Qt.Key.Key_Return)
    assert not QApplication.activePopupWidget()
    app.activate(app.window)


def sources(app, index=0):
    return app.document.budget.inputs[index].sources


@pytest.fixture
def volume(app):
    app.press("Ctrl+N")
    app.type("y = V\n")
    return app


@pytest.mark.parametrize(
    ("text", "name", "width"),
    [
        ("flask 10", "Tolerance (ISO 1042)", 0.025),
        ("100 ml MATRAZ", "Tolerance (ISO 1042)", 0.1),
        ("pipeta 25", "Tolerance (ISO 648)", 0.03),
        ("bureta 50", "Tolerance (ISO 385)", "0.05 mL"),
        ("calibracion", "Calibration line", None),
        ("triang", "Triangular", None),
    ],
)
def test_enter_takes_what_the_search_finds_first_in_either_language(volume, text, name, width):
    add_by_search(volume, text)
    assert (sources(volume)[0].name, sources(volume)[0].fields.get("half_width")) == (name, width)


def test_a_search_that_finds_nothing_says_so(volume):
    menu = search(volume, "zzz")
    assert [action.text() for action in menu.actions()[1:]] == ["No source has these words"]
    menu.close()


def test_a_flask_follows_its_size_and_asks_on_its_card_about_any_other(volume):
    add_by_search(volume, "flask 100")
    volume.type("5\n")
    assert sources(volume)[0].fields["half_width"] == 0.025
    volume.click_cell(0, 1)
    volume.type("7\n")
    card = volume.window.input_panel.cards[0]
    assert "7 mL is not among" in card.size_question.label.text()
    volume.click_button("Keep it as my own figure", card)
    assert (sources(volume)[0].name, card.size_question.isVisible()) == ("Tolerance", False)


def test_a_card_shows_its_formula_and_clause(volume):
    add_by_search(volume, "triang")
    card = volume.window.input_panel.cards[0]
    assert not card.formula.isVisible()
    volume.click(card.show_formula)
    assert "√6" in card.formula.text()
    assert "4.3.9" in card.formula.text()


def test_wide_data_are_seen_whole_and_edited_in_a_window(app):
    app.example("tr537-proficiency")
    app.click_cell(0, 3)
    grid = app.window.input_panel.cards[0].form.fields["assigned"]
    app.click(grid.see_all)
    whole = app.tool().grid
    assert whole.horizontalScrollBar().maximum() == 0
    app.type("7\n")
    assert sources(app, 2)[0].fields["assigned"] == (7,)


def test_tips_are_ticked_and_an_empty_optional_card_blocks_nothing(app):
    app.example("top-down", "templates")
    tips = app.window.findChild(TipsPanel)
    app.click_cell(0, 1)
    app.type("50\n")
    assert (tips.isVisible(), tips.text().count("✔")) == (True, 1)
    app.click_cell(0, 2)
    control, duplicates = app.window.input_panel.cards
    app.click_cell(0, 0, control.form.fields["values"])
    app.paste("98\n100\n102")
    assert "left out" in duplicates.summary.text()
    app.click_cell(0, 3)
    app.click_cell(0, 0, app.window.input_panel.cards[0].form.fields["assigned"])
    app.paste("Round\tAssigned\tOurs\tu\n1\t100\t104\t2 %\n2\t50\t48\t4 %")
    assert app.document.examination.outcome("c").u == pytest.approx(50 * (2**2 + 4**2 + 3**2) ** 0.5 / 100)
    assert not tips.isVisible()
