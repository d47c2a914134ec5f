"""Present: typed values, the inputs that matter, and a simulation that holds nothing up."""

import threading
from dataclasses import replace

import pytest

from kragten_app.dialogs.present import screen
from support import example


def presented(app, name="quam-a1"):
    app.example(name)
    app.press("F5")
    tool = app.tool()
    app.click_button("Whole sheet", tool)
    return tool


def test_a_typed_value_is_converted_and_leaves_the_budget_alone(app):
    tool = presented(app)
    app.fill(tool.controls.fields[1], "0,2 g")
    assert tool.controls.fields[1].text() == "200"
    assert "(1999.8 ± " in tool.statement.text()  # 1000 × 200 × 0.9999 / 100
    app.click_button("Reset", tool)
    assert "(1002.7 ± 1.7)" in tool.statement.text() and tool.controls.fields[1].text() == "100.28"
    app.fill(tool.controls.fields[1], "50")
    app.press("Esc")
    assert app.document.budget == example("quam-a1") and not app.document.modified


@pytest.mark.parametrize("text", ["0", "abc", "5 kg"])
def test_a_value_that_gives_no_result_is_refused_with_its_cause(app, text):
    tool = presented(app)
    app.fill(tool.controls.fields[2], text)
    assert tool.story.text().startswith("✖ V keeps its value. ")
    assert float(tool.controls.fields[2].text()) == 100 and "(1002.7 ± 1.7)" in tool.statement.text()


def test_an_input_read_off_a_line_takes_a_value_too(app):
    tool = presented(app, "quam-a5-data")
    index = tool.lesson.names.index("c0")
    app.fill(tool.controls.fields[index], "0.5")
    quantity = tool.lesson.examination.inputs.quantities[index]
    # QUAM A5 at the middle of the line: S / B1 × √(1/2 + 1/15)
    assert (quantity.value, quantity.u) == pytest.approx((0.5, 0.005486 / 0.241 * (1 / 2 + 1 / 15) ** 0.5), rel=1e-3)


def test_the_sliders_are_sorted_by_share(app):
    sliders = sorted(presented(app).controls.sliders, key=lambda slider: slider.y())
    assert [slider.accessibleName() for slider in sliders] == ["u(V)", "u(m)", "u(P)"]  # QUAM Table A1.3


def test_many_inputs_are_cut_to_those_that_matter_and_still_add_up(app):
    tool = presented(app, "quam-a7")
    lesson = tool.lesson
    row = [lesson.kind(row) for row in range(len(lesson.rows))].index("share")
    shares = [float(lesson.text(row, column).strip(" %\u00a0\u202f")) for column in range(1, lesson.columns)]
    assert lesson.heading(6) == "28 others" and sum(shares) == pytest.approx(100, abs=0.3)
    assert shares[:5] == sorted(shares[:5], reverse=True)
    app.click_button("All inputs", tool)
    assert tool.table.texts.columnCount() == 34 and tool.statement.text()


def test_the_lesson_goes_on_while_a_simulation_runs(app, monkeypatch):
    may_end = threading.Event()
    simulate = screen.evaluation_as_stated
    monkeypatch.setattr(screen, "evaluation_as_stated", lambda budget: may_end.wait(20) and simulate(budget))
    budget = example("quam-a1")
    app.document.open(replace(budget, results=[replace(budget.results[0], interval="simulated")]))
    app.press("F5")
    tool = app.tool()
    app.click_button("Whole sheet", tool)
    assert tool.statement.text() == "Simulating…"
    tool.controls.sliders[2].setFocus()
    app.press("Home")
    assert "(1002.7 ± 1.0)" in tool.statement.text() and "not simulated" in tool.story.text()
    app.click_button("Reset", tool)
    may_end.set()
    app.qtbot.waitUntil(lambda: "[" in tool.statement.text(), timeout=20000)
