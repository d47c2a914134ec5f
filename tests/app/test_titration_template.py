"""Chloride by titration, begun from the template by someone who has not seen the program."""

from math import hypot, sqrt

import pytest
from PySide6.QtWidgets import QApplication, QScrollArea

from kragten_app.window.widgets.choice_list import ChoiceList

MODEL = "c = rep * M * 1000 * c_T * (V_T - V_0) / V_S"


@pytest.fixture
def titration(app):
    app.window.resize(1366, 745)
    app.example("titration", "templates")
    return app


def column(app, name):
    return app.document.index_of(name) + 1


def enter(app, name, text, row=0):
    app.click_cell(row, column(app, name))
    app.type(text)


def retype_model(app):
    app.window.page("budget").go_to_model()
    app.press("Ctrl+A")
    app.paste(MODEL)
    app.type("\n")


def complete(app):
    retype_model(app)
    app.click_button("Delete n")
    enter(app, "c_T", "0.0141\n0.2 %\n12.35\n0.15\n0.02\n50\n")
    enter(app, "M", "35.45 g/mol\n0.002\n")
    enter(app, "rep", "\n")
    app.paste("121.9\n121.0\n121.5\n120.8\n122.1\n121.0")
    assert "✖  rep, Repeatability: Say whether you report a single result or a mean." in app.messages
    app.click(app.window.input_panel.cards[0].form.fields["reported"].answers["single"])


def shown_list(app):
    return next(child for child in app.window.findChildren(ChoiceList) if child.isVisible())


def test_another_burette_names_its_sources_and_adds_no_end_point(titration):
    app = titration
    enter(app, "V_T", "12.35\n")
    enter(app, "V_T", "burette 25 mL", row=1)
    assert "This brings: Tolerance (ISO 385), Temperature." in shown_list(app).listing.heading
    assert app.window.input_panel.cards[0].subtitle.text().startswith("Burette, class A: 25 or 50 mL")
    app.type("\n")
    u = app.document.examination.inputs.quantities[column(app, "V_T") - 1].u
    assert u == pytest.approx(hypot(0.03 / sqrt(6), 12.35 * 4 * 2.1e-4 / sqrt(3)))
    app.click_cell(0, column(app, "V_T"))
    assert app.window.input_panel.cards[0].subtitle.text().startswith("Burette, class A: 25 mL")


def test_a_click_on_an_input_shows_its_sources(titration):
    for _twice in range(2):
        titration.press("F8")
        assert not titration.window.input_panel.isVisible()
        titration.click_cell(1, 4)
        assert titration.window.input_panel.isVisible()


def test_enter_goes_through_an_empty_certificate_and_back_to_the_sheet(titration):
    enter(titration, "c_T", "0.0141\n0.2 %\n12.35\n")
    quantities = {item.name: item for item in titration.document.examination.inputs.quantities}
    assert quantities["c_T"].u == pytest.approx(0.0141 * 0.001)
    assert quantities["V_T"].value == 12.35


def test_an_unused_input_is_offered_for_deletion_at_once(titration):
    retype_model(titration)
    assert titration.window.sheet.model.grid.is_unused(column(titration, "n"))
    titration.click_button("Delete n")
    assert titration.document.index_of("n") is None


@pytest.mark.slow
def test_the_unit_of_the_model_is_one_click_away_and_all_fits(titration, qtbot):
    app = titration
    complete(app)
    notice = app.window.statement.notice
    qtbot.waitUntil(lambda: "labelled" in notice.words.text())
    assert notice.words.visible_text() == "c is labelled mol/L, but the model gives mg/L."
    app.window.point_at(notice.worst.place)
    assert QApplication.focusWidget() is app.window.page("budget").result_panel.form.fields["unit"]
    app.click_button("Label it mg/L")
    assert ") mg/L" in app.statement
    chart = app.window.contributions.findChild(QScrollArea)
    qtbot.waitUntil(lambda: not app.window.sheet.down.maximum() and not chart.verticalScrollBar().maximum())


def test_the_hint_of_an_empty_u_stays_off_the_side_panel(titration, qtbot):
    app = titration
    app.click_cell(1, column(app, "V_0"))
    qtbot.waitUntil(lambda: any(child.isVisible() for child in app.window.findChildren(ChoiceList)))
    side = app.window.page("budget").side
    assert shown_list(app).geometry().right() < side.mapTo(app.window, side.rect().topLeft()).x()


def test_a_cell_is_repainted_as_far_as_its_outline_reaches(app):
    pane = app.window.sheet.panes[0]
    box = pane.visualRect(pane.model().index(0, 1))
    assert (box.width(), box.height()) == (pane.column_width, pane.row_height)
