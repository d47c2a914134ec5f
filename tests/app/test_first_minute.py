"""What a newcomer does with no manual: type over the example, and keep typing wherever the focus is."""

from dataclasses import replace
from math import sqrt
from statistics import mean, stdev

import pytest
from app_driver import path_to
from PySide6.QtWidgets import QApplication, QPushButton

from kragten import Budget, Decision
from kragten.basics.numerals import set_decimal_mark
from kragten.budget import edits
from kragten.shipped.ready_made import ready_made
from kragten.sources import KINDS
from support import example

CHLORIDE = "c = (V - Vb) * C * M * 1000 / Vs * rep"


def type_over(app, model):
    app.window.editor._pause.setInterval(600_000)  # a busy machine must not pass for a typist who pauses
    app.click(app.window.editor.viewport())
    app.press("Ctrl+A")
    app.type(model + "\n")


def add_source(app, kind, name=None):
    if name:
        app.click_cell(0, app.document.index_of(name) + 1)
    app.choose(app.window.input_panel.add_button.menu(), *path_to(kind))
    return app.window.input_panel.cards[-1]


def add_ready_made(app, name, *labels):
    app.click_cell(0, app.document.index_of(name) + 1)
    app.choose(app.window.input_panel.add_button.menu(), *labels)


def test_a_model_of_the_examples_inputs_keeps_their_values_but_not_the_results_unit(app):
    type_over(app, "y = m * P / V")
    assert app.window.editor.toPlainText() == app.document.budget.model == "y = m * P / V"
    # A thousandth of QUAM A1's (1002.7 ± 1.7) mg/L, which is not in mg/L.
    assert app.statement == "y = 1.0027 ± 0.0017, k = 2"
    assert not app.document.budget.title
    assert "P, m, V" in app.banner
    assert "c_Cd" in app.banner
    app.click_button("Start afresh")
    assert [(item.name, item.value) for item in app.document.budget.inputs] == [("m", None), ("P", None), ("V", None)]
    app.press("Ctrl+Z", "Ctrl+Z")
    assert app.document.budget == example("quam-a1")


def test_an_unrelated_model_inherits_nothing_from_the_example(app):
    type_over(app, CHLORIDE)
    assert app.document.budget == edits.with_model(Budget(), CHLORIDE)
    assert app.window.sheet.current == (0, 1)
    app.click_button("Bring them back")
    assert app.document.budget.inputs[:3] == example("quam-a1").inputs


def test_the_users_own_values_and_limits_are_not_lost_unsaid(app):
    own = edits.with_result(example("quam-a1"), "c_Cd", decision=Decision(upper=1005))
    app.document.open(own, saved=False)
    type_over(app, CHLORIDE)
    assert app.document.budget.inputs[:3] == own.inputs
    assert app.document.budget.title == own.title
    assert not app.document.budget.results
    app.click_button("Give c the unit and limits of c_Cd")
    assert app.document.budget.results == (replace(own.results[0], name="c"),)


@pytest.mark.parametrize("model", ["c_Cd = 1000 * m * P / V * f", "c = 1000*m*P/V", "c = 1000 * m * P / V * f"])
def test_the_same_calculation_typed_again_keeps_everything(app, model):
    type_over(app, model)
    budget, before = app.document.budget, example("quam-a1")
    assert (budget.inputs[:3], budget.title, budget.results[0].unit) == (before.inputs, before.title, "mg/L")
    assert not app.banner


@pytest.mark.slow
@pytest.mark.parametrize("suffix", [".xlsx", ".toml"])
def test_the_chloride_titration_typed_over_the_example(app, tmp_path, suffix):
    results = [1.004, 0.997, 1.001, 0.995, 1.006, 0.997]
    type_over(app, CHLORIDE)
    app.type("12,35 mL\n\n0,15 mL\n0,02\n0,0141 mol/L\n\n35,45 g/mol\n0,002\n50 mL\n")
    add_source(app, "triangular", "V")
    app.type("0,03\n")
    add_source(app, "rectangular")
    app.type("50 µL\n")
    add_source(app, "expanded", "C")
    app.type("0,2 %\t2\n")
    add_ready_made(app, "Vs", "Pipette", "50 mL")
    add_source(app, "readings", "rep")
    app.type(" ".join(map(str, results)).replace(".", ",") + "\n")
    app.press("F8")
    app.type("Chloride\tmg/L\n")

    assert not app.messages
    u_titre = sqrt(0.03**2 / 6 + 0.05**2 / 3 + 0.02**2)
    u_pipette = sqrt(0.05**2 / 6 + 0.01**2 + (50 * 4 * 2.1e-4) ** 2 / 3)
    relative = [u_titre / 12.2, 0.001, 0.002 / 35.45, u_pipette / 50, stdev(results) / sqrt(6) / mean(results)]
    c = 12.2 * 0.0141 * 35.45 * 1000 / 50 * mean(results)
    typed, found = app.document.budget, app.document.evaluation.results["c"]
    assert (found.value, found.u) == (pytest.approx(c), pytest.approx(c * sqrt(sum(r * r for r in relative)), rel=1e-4))
    assert app.statement == "c = (121.96 ± 0.91) mg/L, k = 2"

    app.next_file = tmp_path / f"chloride{suffix}"
    app.press("Ctrl+S", "Ctrl+N", "Ctrl+O")
    assert app.document.path == app.next_file
    assert app.document.budget == typed
    assert app.statement == "c = (121.96 ± 0.91) mg/L, k = 2"


@pytest.mark.slow
def test_what_is_typed_straight_after_adding_any_source_goes_into_it(app):
    for kind in KINDS:
        app.document.open(example("quam-a1"))
        card = add_source(app, kind, "V")
        app.type("7\n")
        assert not QApplication.focusWidget().visibleRegion().isEmpty(), kind
        assert [value for value in card.source.fields.values() if value in (7, "7", (7,), ((7,),))], kind


def test_what_is_typed_straight_after_a_ready_made_input_is_its_value(app):
    burette = next(ready for ready in ready_made() if "Burette" in ready.group)
    type_over(app, "y = 2 * Vt")
    add_ready_made(app, "Vt", burette.group, burette.label)
    sources = app.document.budget.inputs[0].sources
    app.type("8,5\n")
    assert (app.document.budget.inputs[0].value, app.document.budget.inputs[0].sources) == (8.5, sources)


def test_standards_typed_straight_after_adding_a_line(app):
    app.press("Ctrl+2")
    app.click_button("Add a line")
    assert app.page("calibration").chart.placeholder
    assert app.statement == "c_Cd = (1002.7 ± 1.7) mg/L, k = 2"
    app.type("1\t2,1\n2\t3,9\n3 6,2\n4\t8\t5\t9,9\n")
    line = app.document.budget.lines[0]
    assert (line.x, line.y) == ((1, 2, 3, 4, 5), (2.1, 3.9, 6.2, 8, 9.9))


def test_standards_typed_in_two_units_end_in_the_first(app):
    app.press("Ctrl+2")
    app.click_button("Add a line")
    app.type("1 mg/L\t2 V\n500 ug/L\t900 mV\n")
    line = app.document.budget.lines[0]
    assert (line.x, line.y) == ((1, 0.5), (2, 0.9))


@pytest.mark.slow
@pytest.mark.parametrize("mark", ".,")
def test_readings_typed_on_one_line(app, mark):
    set_decimal_mark(mark)
    for line, readings in {
        "122.1 121.8 122.4": (122.1, 121.8, 122.4),
        "122,1 121,8 122,4": (122.1, 121.8, 122.4),
        "122,1 121,8": (122.1, 121.8),
        "122.1, 121.8, 122.4": (122.1, 121.8, 122.4),
        "122,1; 121,8; 122,4": (122.1, 121.8, 122.4),
        "122,1;121,8": (122.1, 121.8),
        "122.1,121.8,122.4": (122.1, 121.8, 122.4),
        "122 121 123 120 122 124": (122, 121, 123, 120, 122, 124),
        "122 121 123,5": (122, 121, 123.5),
        "98 101 99": (98, 101, 99),
        "99 101 102 100 103 101": (99, 101, 102, 100, 103, 101),
        "-1 -2 -3": (-1, -2, -3),
        "25 480": (25480,),
        "122,1 mL 121,8 mL": (122.1, 121.8),
        "122,1 121,8 122,4 mL": (122.1, 121.8, 122.4),
        "122.1 12x 122.4": ("122.1 12x 122.4",),
    }.items():
        app.document.open(example("quam-a1"))
        card = add_source(app, "readings", "V")
        app.type(f"{line}\n7\n")
        assert card.source.fields["values"] == (*readings, 7), line


@pytest.mark.parametrize(
    ("mark", "text", "number"),
    [(",", "1,250 mg/L", 1.25), (".", "1,250 mg/L", 1250), (",", "1,250 g/L", 1250), (".", "1,25×10^3\n", 1250)],
)
def test_a_limit_takes_a_unit_and_either_decimal_mark(app, mark, text, number):
    set_decimal_mark(mark)
    app.press("Ctrl+3")
    app.click(app.page("conformity").form.fields["upper"])
    app.paste(text)
    app.type("\n")
    assert app.document.budget.results[0].decision.upper == pytest.approx(number)


@pytest.mark.parametrize("text", ["99,5 ± 0,2 mg", "(99,5 ± 0,2) mg", "99.5 mg +/- 0.2 mg", "99.5+-0.2"])
def test_a_value_typed_with_its_u(app, text):
    app.click_cell(0, 2)
    app.type(text + "\n")
    item = app.document.budget.inputs[1]
    assert (item.value, item.u, item.unit) == (99.5, 0.2, "mg")


def test_a_warnings_button_does_what_it_advises_in_one_step(app):
    type_over(app, "y = x")
    add_source(app, "readings")
    app.type("1 2 3 4 5 6 7 8 9 10\n")
    before = app.document.budget
    app.page("checks").messages.setFocus()
    app.press("Tab")
    focused = QApplication.focusWidget()
    assert isinstance(focused, QPushButton)
    assert focused.text() == "Use k = 2.26"  # Student's t for 95 % and 9 degrees of freedom
    app.press("Space")
    assert app.document.evaluation.results["y"].k == pytest.approx(2.262, abs=3e-3)
    assert not app.messages
    app.press("Ctrl+Z")
    assert app.document.budget == before
