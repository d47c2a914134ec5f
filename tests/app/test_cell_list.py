"""The list under a cell, by key and mouse."""

from math import hypot, sqrt

import pytest

from kragten import Budget, Input, Source, load
from kragten_app.window.sheet.sheet_model import VALUE, U
from kragten_app.window.table.table_model import STATED
from kragten_app.window.widgets.choice_list import ChoiceList

SOURCES = [Source("Certificate", "expanded", U=0.8, k=2), Source("Fills", "standard", u=0.3)]
SUM = Budget("y = a + b + V", [Input("a", 5), Input("b", 10), Input("V", 100, sources=SOURCES)])


@pytest.fixture(autouse=True)
def _open(app):
    app.document.open(SUM)


def shown(app):
    return next((choices for choices in app.window.findChildren(ChoiceList) if choices.isVisible()), None)


def u_of(app, index):
    return app.document.examination.inputs.quantities[index].u


def test_an_empty_cell_says_what_it_takes_and_enter_makes_the_source_in_one_step(app, qtbot):
    app.click_cell(U, 1)
    qtbot.waitUntil(lambda: bool(shown(app)))
    assert "k=2" in shown(app).listing.heading
    app.type("0.6 triangular")
    assert shown(app).spoken == "Triangular: ± 0.6: u = 0.6 ÷ 2.449 = 0.244949"
    app.type("\n")
    assert (u_of(app, 0), app.window.sheet.current, shown(app)) == (pytest.approx(0.6 / sqrt(6)), (VALUE, 2), None)
    app.press("Ctrl+Z")
    assert app.document.budget == SUM


def test_arrows_and_a_click_choose_another_reading_and_escape_leaves(app):
    app.click_cell(U, 1)
    app.type("0.6")
    app.press("Down", "Escape")
    assert app.document.budget == SUM
    app.type("0.6")
    app.press("Down", "Down", "Up", "Return")
    assert u_of(app, 0) == pytest.approx(0.6 / sqrt(3))
    app.type("\n0.6")
    app.click(shown(app), shown(app).row_box(3).center())
    assert (u_of(app, 1), app.window.sheet.current) == (0.3, (VALUE, 3))


@pytest.mark.parametrize(("keys", "u"), [([], 0.5), (["Down"], 1.2), (["Down", "Down"], 1.3)])
def test_sources_are_kept_replaced_or_added_to(app, keys, u):
    app.click_cell(U, 3)
    app.type("2.4 k=2")
    assert "Certificate, Fills" in shown(app).listing.heading
    app.press(*keys, "Return")
    assert u_of(app, 2) == pytest.approx(u)


def test_an_unknown_word_is_marked_and_is_no_unit(app):
    app.click_cell(U, 1)
    app.type("0.1 banana\n")
    assert (app.document.budget.inputs[0].unit, app.document.evaluation) == ("", None)
    assert any("“banana” is not understood" in problem.message for problem in app.document.examination.problems)


def test_an_unknown_word_after_a_value_is_told_of(app):
    app.click_cell(VALUE, 1)
    app.type("5 ± 1 drops\n")
    assert "does not know “drops”" in app.banner


def test_the_budget_table_moves_on_to_the_next_input(app):
    app.press("Ctrl+T")
    app.click_cell(0, STATED, app.window.views.table)
    app.type("0.6 k=2; 0.4\n0.2\n1.2")
    app.press("Down", "Down", "Return")
    assert [u_of(app, index) for index in range(3)] == pytest.approx([0.5, 0.2, 1.3])


def test_a_sources_row_takes_another_distribution(app):
    app.press("Ctrl+T")
    app.click_cell(3, STATED, app.window.views.table)
    app.type("0.6 rect\n")
    assert app.document.budget.inputs[2].sources[0] == Source("Certificate", "rectangular", half_width=0.6)


@pytest.mark.parametrize("in_table", [False, True])
@pytest.mark.parametrize(("text", "u"), [("4.9\n5.1\n", 0.1), ("4,9\t5,1", 0.1), ("0,2 k=2", 0.1), ("0.1\n0.2", 0.1)])
def test_a_paste_is_readings_if_it_lies_about_the_value(app, text, u, in_table):
    if in_table:
        app.press("Ctrl+T")
        app.click_cell(0, STATED, app.window.views.table)
    else:
        app.click_cell(U, 1)
    app.paste(text if in_table else text.replace("0.1\n", "0.1\t"))
    assert u_of(app, 0) == pytest.approx(u)
    assert u_of(app, 1) == (0.2 if text == "0.1\n0.2" else 0)


@pytest.mark.slow
def test_the_chloride_titration_from_the_cells_alone(app, tmp_path):
    app.press("Ctrl+N")
    app.type("c = (V - V0) * C * M * 1000 / Vs\n")
    app.type("12,35\nbureta 25 mL\n0,15 mL\n0,02\n0,0141 mol/L\n0,2 % k=2\nCl\n50\npipeta\n")
    app.next_file = tmp_path / "chloride.xlsx"
    app.press("Ctrl+S")
    app.program.wait()
    room = 4 * 2.1e-4 / sqrt(3)
    u_V = hypot(0.03 / sqrt(6), 12.35 * room, 0.05 / sqrt(3))
    u_Vs = hypot(0.05 / sqrt(6), 0.01, 50 * room)
    c = 12.2 * 0.0141 * 35.45 * 1000 / 50
    u = c * hypot(u_V / 12.2, 0.02 / 12.2, 0.001, 0.01 / sqrt(3) / 35.45, u_Vs / 50)
    result = app.document.evaluation.results["c"]
    assert (result.value, result.u) == (pytest.approx(c, rel=1e-4), pytest.approx(u, rel=2e-3))
    assert [len(item.sources) for item in load(app.next_file).inputs] == [3, 0, 1, 1, 3]


def test_enter_fills_a_certificate_that_is_still_empty(app):
    app.document.open(Budget("y = c", [Input("c", 50, sources=[Source("Certificate", "expanded", k=2)])]))
    app.click_cell(U, 1)
    app.type("0.2% k=2\n")
    assert (len(app.document.budget.inputs[0].sources), u_of(app, 0)) == (1, pytest.approx(0.05))
