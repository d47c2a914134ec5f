"""Pasted data keep the units of their headings, and nothing among them is lost. Values are hand arithmetic."""

import pytest
from app_driver import path_to

from app.window.panels.correlations import CorrelationDialog
from kragten import Budget, Input, Line, Source, evaluate


def start(app, budget):
    app.press("Ctrl+N")
    app.document.edit("", lambda _old: budget)
    said = []
    app.document.said.connect(lambda message, _offers: said.append(message))
    return said


def paste_data(app, kind, key, text, unit="mg/L"):
    said = start(app, Budget("y = x", [Input("x", 10.0, unit=unit)]))
    app.click_cell(0, 1)
    app.choose(app.window.input_panel.add_button.menu(), *path_to(kind))
    app.click_cell(0, 0, app.window.input_panel.cards[0].form.fields[key])
    app.paste(text)
    return app.document.budget.inputs[0].sources[0].fields, " ".join(said)


def paste_standards(app, budget, text):
    said = start(app, budget)
    app.press("Ctrl+2")
    app.click_cell(0, 0, app.page("calibration").grid)
    app.paste(text)
    return app.document.budget.lines[0], " ".join(said)


STANDARDS = "Pb (µg/L)\tAbs\n100\t0.1\n200\t0.21\n400\t0.4"


def test_standards_give_their_unit_to_a_line_that_has_none(app):
    line, said = paste_standards(app, Budget("y = c", [Input("c", 1.0)], lines=[Line("L")]), STANDARDS)
    assert (line.x, line.x_unit) == ((100, 200, 400), "µg/L") and "µg/L, was kept" in said


@pytest.mark.parametrize(("of_line", "of_input"), [("mg/L", ""), ("", "mg/L")])
def test_standards_are_converted_to_the_unit_of_the_line_or_of_its_input(app, of_line, of_input):
    item = Input("c", unit=of_input, sources=[Source("Line", "line", line="L", responses=[0.2])])
    line, said = paste_standards(app, Budget("y = c", [item], lines=[Line("L", x_unit=of_line)]), STANDARDS)
    assert line.x == (0.1, 0.2, 0.4) and "from µg/L to mg/L" in said


@pytest.mark.parametrize(
    "text",
    [
        "Pb (µg/L)\n140\n150",
        "Pb\nµg/L\n140\n150",
        "µg/L\nPb\n140\n150",
        "Pb UG/L\n140\n150",
        "A\t140\tµg/L\nB\t0.15\tmg/L",
        "Pb (µg/L)\t140\t150",
        "Pb (µg/L)\t\n140\t150",
    ],
)
def test_readings_are_converted_wherever_their_unit_stands(app, text):
    fields, said = paste_data(app, "readings", "values", text)
    assert fields["values"] == (0.14, 0.15) and " to mg/L" in said


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Pb (ppm)\n140\n150", "cannot be converted"),
        ("Results in µg/L\nPb\n140\n150", "speaks of µg/L"),
        ("Pb (mg/L)\n0.14\n0.15\nPb (µg/L)\n140", "speaks of µg/L"),
        ("Pb × 10^-3\n140\n150", "power of ten"),
    ],
)
def test_readings_in_a_doubtful_unit_are_refused(app, text, words):
    fields, said = paste_data(app, "readings", "values", text)
    assert "values" not in fields and words in said


@pytest.mark.slow
@pytest.mark.parametrize(
    ("text", "kept"),
    [
        ("#DIV/0!\n1.2\n1.3", "#DIV/0!"),
        ("A\t1.2\nSecond day\nB\t1.3", "Second day"),
        ("A\t\t1.2\nB\t<\t0.5\nC\t\t1.3", "< 0.5"),
        ("1.2\nND\n1.3", "ND"),
    ],
)
def test_what_is_no_number_stays_and_stops_the_result(app, text, kept):
    fields, said = paste_data(app, "readings", "values", text)
    assert kept in fields["values"] and kept in said and app.document.examination.problems


@pytest.mark.parametrize(
    "text",
    [
        "Assigned (mg/L)\tOurs (mg/L)\tu assigned (mg/L)\n10\t10.4\t0.2\n5\t4.8\t0.2",
        "Assigned (mg/L)\tOurs (µg/L)\tu assigned (µg/L)\n10\t10400\t200\n5\t4800\t200",
        "Assigned\tOurs\tu (%)\n10\t10.4\t2\n5\t4.8\t4",
    ],
)
def test_the_u_of_assigned_values_becomes_relative(app, text):
    fields, _said = paste_data(app, "proficiency", "assigned", text)
    assert fields["results"] == (10.4, 4.8) and fields["u_assigned"] == pytest.approx((0.02, 0.04))


@pytest.mark.parametrize(
    ("heading", "words"), [("u (mg/L)", "this column is relative"), ("U (%)", "expanded uncertainties")]
)
def test_a_u_that_cannot_be_made_relative_is_refused(app, heading, words):
    fields, said = paste_data(app, "proficiency", "assigned", f"Assigned\tOurs\t{heading}\n10\t10.4\t0.2\n5\t4.8\t0.2")
    assert "assigned" not in fields and words in said


def test_a_table_of_inputs_is_pasted_once_its_question_is_answered(app):
    start(app, Budget("y = m", [Input("m", 1.0, unit="g")]))
    app.click_cell(0, 1)
    app.paste("All masses in mg\nName\tValue\nm\t500")
    assert app.document.budget.inputs[0].value == 1
    app.click_button("“Value” is in mg")
    assert app.document.budget.inputs[0].value == 0.5


@pytest.mark.parametrize(("unit", "is_warned"), [("mg/L", True), ("ug/l", False)])
def test_an_input_in_another_unit_than_its_standards_is_warned_of(unit, is_warned):
    item = Input("c", unit=unit, sources=[Source("Line", "line", line="L", responses=[0.2])])
    line = Line("L", x=[100, 200, 300, 400], y=[0.1, 0.21, 0.3, 0.4], x_unit="µg/L")
    warnings = evaluate(Budget("y = c", [item], lines=[line])).warnings
    assert any("standards are in µg/L" in warning.message for warning in warnings) == is_warned


def test_correlations_are_pasted_by_name(app):
    start(app, Budget("y = a + b + c", [Input(name, 1.0, 0.1) for name in "abc"]))
    dialog = CorrelationDialog(app.document, app.window)
    dialog.show()
    app.activate(dialog)
    app.click_cell(0, 1, dialog.table)
    app.paste("\tc\ta\nc\t1\t0.5\na\t0.5\t1")
    assert [(set(pair.between), pair.r) for pair in app.document.budget.correlations] == [({"a", "c"}, 0.5)]
    dialog.close()


@pytest.mark.parametrize(
    "text",
    [
        "Assigned\tOur result\ts_R (%)\tLabs\n10\t10.3\t8\t16\n20\t19.2\t15\t25",
        "Round\tn\tResult (mg/L)\tAssigned value (mg/L)\tsR (µg/L)\tz\n"
        "1\t16\t10.3\t10\t800\t0.4\n2\t25\t19.2\t20\t3000\t-0.3",
        "Ronda\tValor asignado\tResultado\tCV %\tN.º de laboratorios\nA\t10\t10,3\t8\t16\nB\t20\t19,2\t15\t25",
    ],
)
def test_rounds_are_pasted_as_their_report_prints_them(app, text):
    paste_data(app, "proficiency", "assigned", text)
    assert evaluate(app.document.budget).results["y"].u == pytest.approx(10 * (0.00125 + 0.025**2) ** 0.5)


@pytest.mark.parametrize("heading", ["Assigned\tOurs\ts_R\tLabs", "Assigned (%)\tOurs (%)\ts_R (%)\tLabs"])
def test_an_s_R_that_may_be_relative_or_not_is_refused(app, heading):
    fields, said = paste_data(app, "proficiency", "assigned", f"{heading}\n10\t10.3\t0.8\t16\n20\t19.2\t0.9\t25")
    assert not fields and "not clear whether" in said


def test_pasted_columns_leave_the_others_alone(app):
    paste_data(app, "proficiency", "assigned", "10\t10.3\n20\t19.2")
    app.paste("RSD (%)\tLabs\n8\t16\n15\t25")
    fields = app.document.budget.inputs[0].sources[0].fields
    assert (fields["assigned"], fields["s_R"], fields["laboratories"]) == ((10, 20), (0.08, 0.15), (16, 25))


def test_the_counts_of_pooled_series_take_no_unit(app):
    fields, _said = paste_data(app, "pooled", "sds", "n\tSD (µg/L)\n5\t200\n9\t300")
    assert fields == {"sds": (0.2, 0.3), "counts": (5, 9)}


def test_levels_start_with_a_weighted_fit(app):
    fields, _said = paste_data(app, "level", "levels", "0.1\t0.012\n1\t0.05\n10\t0.55\n100\t4.8")
    assert fields["weighted"] is True
