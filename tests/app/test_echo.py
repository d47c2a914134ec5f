"""An entry is echoed as it is read, beside its field, while it is typed."""

import pytest
from PySide6.QtCore import QPoint, QRect
from PySide6.QtWidgets import QApplication

from kragten import Budget, Input, Source
from kragten.basics.numerals import set_decimal_mark
from kragten.files.toml import to_toml
from kragten_app.window.sheet.sheet_model import VALUE, U
from kragten_app.window.table.table_model import AMOUNT, STATED
from kragten_app.window.widgets.choice_list import ChoiceList
from kragten_app.window.widgets.echo import EchoLabel

SOURCES = [Source("Certificate", "expanded", U=0.8, k=2), Source("Fills", "readings", values=[99.9, 100.1])]
SUM = Budget("y = m + V", [Input("m", 5, 0.1), Input("V", 100, unit="mL", sources=SOURCES)])


@pytest.fixture(autouse=True)
def _open(app):
    app.document.open(SUM)


def echo(app):
    for choices in app.window.findChildren(ChoiceList):
        if choices.isVisible() and choices.listing.is_problem:
            return f"✖ {choices.listing.heading}"
        if choices.isVisible() and choices.listing.rows:
            return f"→ {choices.listing.rows[0][1].text}"
    return next((label.text() for label in app.window.findChildren(EchoLabel) if label.isVisible()), None)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("row", "text", "expected"),
    [
        (VALUE, "7", "→ 7"),
        (VALUE, "(3.18 ± 0.12) × 10^-3", "→ 0.00318 with u = 0.00012"),
        (VALUE, "c = (121.4 ± 1.2) mg/L, k = 2", "→ 121.4 mg/L with u = 1.2 ÷ 2 = 0.6 mg/L"),
        (VALUE, "=50*2", "→ 100"),
        (VALUE, "=1/0", "✖ It cannot be computed: the divisor 0 is zero."),
        (U, "2%", "→ u = 0.1 (2 % of the value)"),
        (U, "5×10-3", "→ u = 0.005"),
        (U, "m*10-3", "→ u = 47, with 10-3 as a subtraction"),
    ],
)
def test_a_cell_of_the_sheet_is_echoed_and_nothing_changes_until_enter(app, row, text, expected):
    app.click_cell(row, 1)
    app.type(text)
    assert (echo(app), app.document.budget) == (expected, SUM)
    app.type("\n")
    assert echo(app) is None
    assert app.document.budget != SUM


def test_a_refusal_stands_inside_the_window_and_off_the_field_and_escape_ends_it(app):
    app.click_cell(U, 1)
    app.type("+0.5 -0.4")
    assert "half of its span, 0.45" in echo(app)
    field = QApplication.focusWidget()
    place = next(part for part in app.window.findChildren(ChoiceList) if part.listing.is_problem).geometry()
    assert app.window.rect().contains(place)
    assert not place.intersects(QRect(field.mapTo(app.window, QPoint()), field.size()))
    app.press("Escape")
    assert (echo(app), app.document.budget) == (None, SUM)


def test_the_budget_table_is_echoed(app):
    set_decimal_mark(",")
    app.press("Ctrl+T")
    table = app.window.views.table
    app.click_cell(0, AMOUNT, table)
    app.type("123,4(21)")
    assert echo(app) == "→ 123,4 with u = 2,1"
    app.type("\n")
    app.click_cell(2, STATED, table)
    app.type("300 µL (k=3)")
    assert echo(app) == "→ 0,3 mL, k = 3"


def test_a_cards_field_and_its_grid_are_echoed(app):
    app.click_cell(VALUE, 2)
    certificate, fills = app.window.input_panel.cards
    app.click(certificate.form.fields["U"])
    app.press("Ctrl+A")
    app.type("0.5%")
    assert echo(app) == "→ 0.5 mL, k = 2 (0.5 % of the value)"
    app.type("\n")
    assert echo(app) is None
    app.click_cell(2, 0, fills.form.fields["values"])
    app.type("=300 / 3")
    assert echo(app) == "→ 100"
    app.type("\n99.8; 100.2")
    assert echo(app) == "→ 2 numbers, a cell for each"
    app.type("\n")
    assert app.document.budget.inputs[1].sources[1].fields["values"] == (99.9, 100.1, 100, 99.8, 100.2)


def test_arithmetic_that_gives_the_same_number_is_still_an_edit(app):
    app.click_cell(VALUE, 1)
    app.type("=10/2\n")
    assert 'value = "=10/2"' in to_toml(app.document.budget)
    app.click_cell(VALUE, 1)
    app.press("F2")
    assert QApplication.focusWidget().text() == "=10/2"
    app.press("Escape", "Ctrl+Z")
    assert "value = 5" in to_toml(app.document.budget)


@pytest.mark.slow
@pytest.mark.parametrize("in_table", [False, True])
@pytest.mark.parametrize("text", ["c = (121.4 ± 1.2) mg/L, k = 2", "c = (121,4 ± 1,2) mg/L, k = 2, p = 95 %"])
def test_a_copied_statement_is_pasted_with_its_k(app, text, in_table):
    if in_table:
        app.press("Ctrl+T")
        app.click_cell(0, AMOUNT, app.window.views.table)
    else:
        app.click_cell(VALUE, 1)
    app.paste(text)
    first, second = app.document.examination.inputs.quantities
    assert (first.value, first.u, second.value) == (121.4, 0.6, 100)
