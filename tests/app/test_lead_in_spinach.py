"""Lead in spinach, from the line to the report: a value read off a line, a recovery, few data and the day's samples."""

from dataclasses import replace

import pytest
from PySide6.QtWidgets import QLabel

from kragten import Budget, Coverage, Input, Line, Result, Source
from kragten.budget import Decision, edits
from kragten.evaluation.coverage_check import compare
from kragten.evaluation.examine import examine
from kragten.evaluation.outcomes import statement_of
from kragten.evaluation.simulation import checked_by_simulation
from support import pdf_text

MODEL = "w = c * 50 / (m * Rec * 1000)"
SPINACH = Budget(
    MODEL,
    [
        Input("c", sources=[Source("Line", "line", line="Pb", responses=[0.087, 0.089])]),
        Input("m", 0.502, 0.0002),
        Input("Rec", sources=[Source("Recovery", "recovery", mean=0.94, s=0.04, n=8)]),
    ],
    [Result("w", decision=Decision(upper=1.0))],
    lines=[Line("Pb", [0, 5, 10, 20, 40], [0.002, 0.051, 0.103, 0.199, 0.402])],
    coverage=Coverage(p=0.95),
)
SAMPLES = "Sample\tm\tc\nE1\t0.498\t0.061\nE2\t0.510\t0.120\n"


def start(app, model, selected):
    app.press("Ctrl+N")
    app.type(f"{model}\n")
    app.click_cell(0, selected + 1)


def add(app, label):
    app.choose(app.window.input_panel.add_button.menu(), label)
    app.activate(app.window)


def kinds(app):
    return {item.name: [source.kind for source in item.sources] for item in app.document.budget.inputs}


@pytest.mark.slow
def test_students_k_for_few_data_keeps_its_level_and_k_2_does_not():
    evaluation = checked_by_simulation(examine(SPINACH))
    assert statement_of(evaluation, "w").confidence() == (
        "For a t distribution with 7 degrees of freedom, this gives a level of confidence of about 95 %."
    )
    assert "The cause is that u rests on few data" in compare(evaluation, "w").text
    evaluation = checked_by_simulation(examine(replace(SPINACH, coverage=Coverage(2))))
    assert "does not apply" in statement_of(evaluation, "w").confidence()


@pytest.mark.parametrize(("name", "selected"), [("Rec", 1), ("Rec", 0), ("R", 1)])
def test_a_recovery_goes_on_the_input_that_the_model_has_for_it_and_only_once(app, name, selected):
    start(app, f"w = c / {name}", selected)
    add(app, "Recovery, to correct the result")
    assert f"went on {name}" in app.banner
    add(app, "Recovery, to correct the result")
    assert "count twice" in app.banner
    assert app.document.budget.model == f"w = c / {name}"
    assert kinds(app) == {"c": [], name: ["recovery"]}


def test_the_recovery_can_have_a_new_input_instead(app):
    start(app, "w = c", 0)
    add(app, "Recovery, to correct the result")
    app.click_button("Give it a new input instead")
    assert kinds(app) == {"c": [], "Rec": ["recovery"]}
    assert "now divides by Rec" in app.banner


@pytest.mark.parametrize("standards", ["Abs\n1\t10\n2\t21\n3\t29\n", "Abs 1\tAbs 2\n1\t10\t11\n2\t21\t20\n3\t29\t30\n"])
def test_standards_pasted_after_the_source_give_their_unit_and_names(app, standards):
    start(app, "w = 2 * c", 0)
    add(app, "A calibration line")
    page = app.page("calibration")
    app.click_cell(0, 0, page.grid)
    app.paste(f"Pb (µg/L)\t{standards}")
    (line,) = app.document.budget.lines
    assert (line.x_name, line.x_unit, line.y_name) == ("Pb", "µg/L", "Abs")
    assert app.document.budget.inputs[0].unit == "µg/L"


def test_typing_over_a_value_from_a_line_is_said_and_can_be_undone(app):
    app.document.open(SPINACH)
    app.click_cell(0, 1)
    app.type("25 mL\n")
    assert "c = 25 mL was typed in place of the value read off the line" in app.banner
    app.click_button("Undo", app.window.banner)
    assert app.document.budget == SPINACH


def test_the_samples_page_explains_its_defaults_names_numbers_and_marks(app):
    app.document.open(SPINACH)
    page = app.page("samples")
    assert page.model.index(0, 3).data() == "0.94"
    app.paste(SAMPLES)
    assert page.choices.meanings[0].currentText() == "Name"
    assert page.heading_number.isVisible() and page.heading_number.text() == "1"
    assert "⊘ Does not conform" in [label.text() for label in page.legend.findChildren(QLabel)]


@pytest.mark.slow
def test_the_report_holds_the_samples_unless_they_are_declined(app, tmp_path):
    app.document.open(SPINACH)
    app.page("samples")
    app.paste(SAMPLES)
    preview = app.page("report").preview
    app.next_file = tmp_path / "report.pdf"
    app.click_button("Save as PDF…", preview)
    text = " ".join(pdf_text(app.next_file).split())
    assert "E2 0.510 0.120" in text and "at a level of confidence of 95 %" in text
    assert "report.pdf" in app.banner
    preview.with_samples.setFocus()
    app.press("Space")
    app.click_button("Save as PDF…", preview)
    assert "E2" not in pdf_text(app.next_file)


def open_recovery(app, value=0.94, u=None):
    app.document.open(Budget("w = 2 / Rec", [Input("Rec", value, u)]))
    app.click_cell(1, 1)


def test_enter_takes_no_s_with_its_n_until_its_use_is_chosen(app):
    open_recovery(app)
    app.type("s = 0,04, n = 8\n")
    assert app.document.budget.inputs[0] == Input("Rec", 0.94)
    app.click_button("A single result: 0,04, degrees of freedom: 7", app.window.banner)
    (quantity,) = app.document.examination.inputs.quantities
    assert (quantity.u, quantity.dof) == pytest.approx((0.04, 7))


@pytest.mark.parametrize("label", ["Recovery, to correct the result", "A calibration line"])
@pytest.mark.parametrize("text", ["s = 0.04, m = 8", "unknown"])
def test_text_that_was_never_a_u_gives_way_to_a_source(app, label, text):
    open_recovery(app, u=text)
    before = app.document.budget
    add(app, label)
    assert kinds(app)["Rec"] in (["recovery"], ["line"])
    assert f"“{text}” could not be read" in app.banner
    app.click_button("Undo", app.window.banner)
    assert app.document.budget == before


@pytest.mark.parametrize("u", [0.01, "2 %", "0.01 * Rec"])
def test_a_real_u_is_kept_beside_a_new_source(app, u):
    open_recovery(app, u=u)
    add(app, "Recovery, to correct the result")
    assert kinds(app) == {"Rec": ["standard", "recovery"]}


@pytest.mark.parametrize(("value", "mean"), [(0.94, 0.94), (1, None), (None, None)])
def test_a_recovery_starts_from_the_value_of_its_input(app, value, mean):
    open_recovery(app, value)
    by_kind = edits.add_source_of_kind(app.document.budget, 0, "recovery")
    add(app, "Recovery, to correct the result")
    for budget in (by_kind, app.document.budget):
        assert budget.inputs[0].sources[0].fields.get("mean") == mean


@pytest.mark.parametrize(("coverage", "is_shown"), [(Coverage(p=0.95), True), (Coverage(2), False)])
def test_each_samples_k_is_in_view_where_it_has_its_own(app, coverage, is_shown):
    app.document.open(replace(SPINACH, coverage=coverage))
    page = app.page("samples")
    app.paste(SAMPLES)
    headings = [page.model.text(-1, column) for column in range(page.model.columnCount())]
    assert page.panes.results.isColumnHidden(headings.index("k(w)")) is not is_shown


def test_a_row_points_to_its_question_and_does_not_repeat_it(app):
    app.document.open(SPINACH)
    page = app.page("samples")
    app.paste("Sample\tm\tAbs 1\tAbs 2\nE1\t0.498\t0.061\t0.063\n")
    assert page.model.index(0, page.model.columnCount() - 1).data().startswith("See the question above.")
    assert "would serve every row" in page.model.message(0)


def test_a_missing_response_is_asked_for_plainly():
    unread = edits.with_input(SPINACH, 0, sources=[Source("Line", "line", line="Pb")])
    assert examine(unread).problems[0].message.endswith("Enter at least one number.")
