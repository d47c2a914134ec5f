import pytest
from app_driver import path_to
from PySide6.QtWidgets import QLabel

from kragten.sources import KINDS
from support import example, printed, result


def add_source(app, words, typing=""):
    kind = next(key for key, kind in KINDS.items() if kind.menu_label.startswith(words))
    app.choose(app.window.input_panel.add_button.menu(), *path_to(kind))
    app.activate(app.window)
    app.type(typing)
    return app.window.input_panel.cards[-1]


def test_a1_from_its_raw_sources(app):
    app.press("Ctrl+N")
    app.type("c_Cd = 1000 * m * P / V\n100,28 mg\n0,05\n0,9999\n\n100 mL\n")
    app.click_cell(0, 2)
    add_source(app, "A tolerance, with no confidence level", "0,0001\n")
    app.click_cell(0, 3)
    card = add_source(app, "A tolerance whose extremes", "100 µL\n")
    assert card.summary.text().split() == ["÷", "√6", "u", "=", "0.0408", "mL", "type", "B"]
    add_source(app, "A standard uncertainty", "0,02\n")
    add_source(app, "The room's temperature", "±4 °C\n")
    assert app.row("u(x)") == {"": "", "m": "0,05", "P": "0.0000577", "V": "0.0665"}
    assert app.statement == "c_Cd = 1002.7 ± 1.7, k = 2"


def test_typing_over_sources_keeps_them_until_told(app):
    app.example("quam-a1-sources")
    app.click_cell(1, 3)
    app.type("0.07\n")
    assert app.document.budget == example("quam-a1-sources")
    app.click_button("Replace the sources")
    assert (app.document.budget.inputs[2].u, app.document.budget.inputs[2].sources) == (0.07, ())


@pytest.mark.parametrize("text", ["Titre\n10,1\n10,3\n9,9\n", "10.1\t10.3\t9.9", "10,1 10,3 9,9", "10.1, 10.3, 9.9"])
def test_readings_from_a_column_or_a_row(app, text):
    app.press("Ctrl+N")
    app.type("y = x\n")
    add_source(app, "Repeated readings")
    app.paste(text)
    assert (app.row("Value")["x"], app.row("u(x)")["x"], app.row("Degrees of freedom")["x"]) == ("10.1", "0.115", "2")


def test_bad_input_is_marked_at_its_field_and_kept(app):
    card = add_source(app, "A ± interval", "0.1\t95\n")
    assert any("write 95 % as 0.95" in label.text() and label.isVisible() for label in card.findChildren(QLabel))
    assert (card.form.fields["p"].text(), app.statement) == ("95", "No result yet")


@pytest.mark.parametrize("kind", KINDS.values(), ids=KINDS)
def test_every_kind_has_a_form_that_asks_for_what_is_missing(app, kind):
    card = add_source(app, kind.menu_label)
    assert (card.kind, app.statement) == (kind, "No result yet")
    assert any(label.text().startswith(("○", "✖")) and label.isVisible() for label in card.findChildren(QLabel))


def test_a_ready_made_pipette(app):
    app.press("Ctrl+N")
    app.type("y = V\n")
    app.choose(app.window.input_panel.add_button.menu(), "Pipette", "25 mL")
    assert [source.name for source in app.document.budget.inputs[0].sources] == [
        "Tolerance (ISO 648)",
        "Filling (typical)",
        "Temperature",
    ]
    assert app.row("Value")["V"] == "25"


def test_pasting_the_calibration_of_quam_a5(app):
    app.press("Ctrl+N")
    app.type("c = c0\n")
    app.press("Ctrl+2")
    app.click_button("Add a line")
    app.paste(
        "Cd mg/L\tA1\tA2\tA3\n0,1\t0,028\t0,029\t0,029\n0,3\t0,084\t0,083\t0,081\n0,5\t0,135\t0,131\t0,133\n"
        "0,7\t0,180\t0,181\t0,183\n0,9\t0,215\t0,230\t0,216\n"
    )
    app.page("budget")
    card = add_source(app, "A calibration line")
    app.click_cell(0, 0, card.form.fields["responses"])
    app.type("0,0712\n0,0716\n")
    assert [float(app.row(label)["c0"]) for label in ("Value", "u(x)")] == [printed("0.26"), printed("0.018")]
    assert "0.2410" in app.page("calibration").figures.text()


def test_groups_pasted_with_a_column_of_day_numbers(app, qtbot):
    app.press("Ctrl+N")
    app.type("y = x\n")
    card = add_source(app, "Replicates on several days")
    app.paste("Día\tR1\tR2\n1\t10\t12\n2\t20\t22\n3\t\t31\n")
    assert app.document.budget.inputs[0].sources[0].fields["values"] == ((10, 12), (20, 22), ("", 31))
    assert "first column" in app.banner
    assert "differ significantly" in card.verdict.text()
    qtbot.waitUntil(lambda: card.chart.image is not None or not card.chart.visibleRegion(), timeout=20_000)


def test_the_correlation_matrix(app):
    app.menu("Edit", "Correlations")
    dialog = app.window.budget_page.correlations
    app.activate(dialog)
    app.click_cell(1, 2, dialog.table)
    app.type("1\n")
    # −0.70133 of a variance of 0.74529 − 0.70133
    assert float(app.row("Cross terms, −1595 %")[""].replace("−", "-")) == pytest.approx(
        2 * 0.49995 * -0.70140, abs=2e-5
    )
    assert app.window.contributions.bars.bars[-1].label == "Cross terms"
    app.click_cell(0, 1, dialog.table)
    app.type("0,9\n")
    assert "P, m, V" in dialog.problems.text()


def test_the_selector_picks_the_result(app):
    app.example("gum-h2")
    app.window.statement.selector.setFocus()
    app.press("Down")
    assert app.statement == "X = (219.85 ± 0.59) Ω, k = 2"


def test_coverage_from_a_level_of_confidence(app):
    app.example("gum-h5")
    assert "k = 2 covers less" in app.messages[0]
    app.click_button("Show me where", app.page("checks"))
    app.press("Down")
    assert app.statement.endswith("k = 2.26, p = 95 %")


def test_the_simulation_runs_unasked_and_an_edit_discards_it(app, qtbot):
    app.example("quam-e3")
    qtbot.waitUntil(lambda: any("of the simulated results" in message for message in app.messages), timeout=60_000)
    app.press("Ctrl+6")
    qtbot.waitUntil(lambda: app.page("checks").simulation.chart.image is not None, timeout=20_000)
    app.fill(app.page("checks").simulation.form.fields["seed"], "2")
    assert (app.document.simulated, app.page("checks").simulation.chart.image) == (None, None)
    assert not any("of the simulated results" in message for message in app.messages)


@pytest.mark.slow
def test_one_click_states_the_simulated_interval(app, qtbot):
    app.example("quam-e3")
    qtbot.waitUntil(lambda: "of the simulated results" in app.messages[0], timeout=60_000)
    app.click_button("State the simulated interval", app.page("checks"))
    assert "not simulated yet" in app.statement
    qtbot.waitUntil(lambda: "simulated 95 % interval" in app.statement, timeout=60_000)
    assert "1.00 [0.73; 1.56]" in app.statement
    assert not any("of the simulated results" in message for message in app.messages)


@pytest.mark.slow
def test_trials_and_seed_belong_to_the_budget_and_a_run_can_be_cancelled(app, qtbot):
    app.press("Ctrl+6")
    fields = app.page("checks").simulation.form.fields
    app.fill(fields["trials"], "100000000")
    qtbot.waitUntil(lambda: app.page("checks").simulation.progress.value() > 0, timeout=60_000)
    app.click_button("Cancel")
    assert "cancelled" in app.page("checks").simulation.verdict.text()
    app.fill(fields["trials"], "50000")
    app.fill(fields["seed"], "9")
    qtbot.waitUntil(lambda: app.document.simulated is not None, timeout=60_000)
    assert (
        app.document.simulated.results["c_Cd"].monte_carlo
        == result(example("quam-a1"), trials=50_000, seed=9).monte_carlo
    )


def test_a_typed_value_beside_a_line_is_warned_of_and_one_click_takes_the_lines(app):
    app.example("quam-a5-data")
    app.click_cell(0, 1)
    app.type("0.5\n")
    assert any("0.5 is used, but this source gives 0.260" in message for message in app.messages)
    app.click_cell(0, 1)
    app.click(app.window.input_panel.cards[0].use_value)
    assert app.document.budget.inputs[0].value is None


def test_tab_types_standards_in_pairs(app):
    app.press("Ctrl+2")
    app.click_button("Add a line")
    app.type("1\t10\t2\t21\t3\t29\t")
    line = app.document.budget.lines[0]
    assert (line.x, line.y, line.weights) == ((1, 2, 3), (10, 21, 29), ())


def test_tab_goes_from_the_inputs_fields_to_its_sources(app):
    app.example("quam-a1-sources")
    app.click_cell(0, 3)
    app.press("F7", "Tab", "Tab", "Tab")
    assert app.window.input_panel.add_button.hasFocus()
    app.press("Tab")
    assert app.window.input_panel.cards[0].form.fields["name"].hasFocus()
