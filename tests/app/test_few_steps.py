"""A whole budget by a first-time user, with each action counted."""

from math import sqrt
from statistics import mean, stdev

import pytest

from kragten import load

RESULTS = [121.4, 122.3, 121.9, 121.2, 122.8, 122.0]


class Counted:
    """One action: a click, a choice in a menu or submenu, a shortcut, a paste, or an entry with its Enter."""

    def __init__(self, app):
        self.app, self.actions = app, []

    def enter(self, *entries):
        for text in entries:
            self.actions.append(text)
            self.app.type(text + "\n")

    def do(self, action, *arguments):
        self.actions.append(action.__name__)
        action(*arguments)

    def choose(self, button, *entries):
        self.actions += [button.text(), *entries]  # the click that opens the menu counts too
        self.app.choose(button.menu(), *entries)
        self.app.activate(self.app.window)


@pytest.mark.slow
def test_the_chloride_titration_in_28_actions(app, tmp_path):
    user, panel = Counted(app), app.window.input_panel
    user.do(app.press, "Ctrl+N")
    user.enter("c = (V - V0) * C * M * 1000 / Vs")
    user.choose(panel.add_button, "Burette", "25 mL in divisions of 0.05")
    user.enter("12,35", "0,15 mL", "0,02", "0,0141 mol/L")
    user.choose(panel.add_button, "A certificate")
    user.enter("0,2 %", "2")
    user.do(app.click_cell, 0, 4)
    user.enter("35,45 g/mol", "0,002")
    user.choose(panel.add_button, "Pipette", "50 mL")
    user.choose(panel.add_button, "Repeatability of the whole result")
    user.do(app.paste, "\n".join(map(str, RESULTS)).replace(".", ","))
    assert app.document.evaluation is None
    user.do(app.click, panel.cards[0].form.fields["reported"].answers["single"])
    user.do(app.press, "F8")
    user.enter("Chloride\tmg/L")
    user.actions.append("the second of those two entries")
    app.next_file = tmp_path / "chloride.xlsx"
    user.do(app.press, "Ctrl+S")
    user.actions.append("the file's name")
    app.program.wait()

    u_V = sqrt(0.03**2 / 6 + (12.35 * 4 * 2.1e-4) ** 2 / 3 + 0.05**2 / 3)
    u_Vs = sqrt(0.05**2 / 6 + 0.01**2 + (50 * 4 * 2.1e-4) ** 2 / 3)
    relative = [u_V / 12.2, 0.02 / 12.2, 0.001, 0.002 / 35.45, u_Vs / 50, stdev(RESULTS) / mean(RESULTS)]
    c, found = 12.2 * 0.0141 * 35.45 * 1000 / 50, app.document.evaluation.results["c"]
    assert (found.value, found.u) == (pytest.approx(c), pytest.approx(c * sqrt(sum(r * r for r in relative)), rel=1e-4))
    assert found.unit == "mg/L"
    # The largest source takes no action: it heads the chart that is in view.
    assert app.window.contributions.isVisible()
    assert app.window.contributions.bars.bars[1].label.startswith("rep")  # under the combined u
    assert load(app.next_file) == app.document.budget
    assert len(user.actions) <= 28, user.actions


def test_a_factor_and_its_place_in_the_model_are_one_undo_step(app):
    before = app.document.budget
    app.choose(app.window.input_panel.add_button.menu(), "Recovery, to correct")
    assert app.document.budget.model == "c_Cd = 1000 * m * P / V / Rec"
    app.activate(app.window)
    app.press("Ctrl+Z")
    assert app.document.budget == before


def test_an_input_with_no_uncertainty_says_so(app):
    app.press("Ctrl+N")
    app.type("y = x\n5\n")
    assert app.window.input_panel.exact.isVisible()
    app.type("0,1\n")
    assert not app.window.input_panel.exact.isVisible()


def test_a_line_offers_to_read_an_input_off_it(app):
    app.press("Ctrl+N")
    app.type("c = 2 * c0\n")
    app.press("Ctrl+2")
    app.click_button("Add a line")
    app.paste("1\t10\n2\t21\n3\t29\n")
    app.choose(app.page("calibration").sample.menu, "c0")
    app.activate(app.window)
    app.type("20\n")  # the mean response, so the mean x
    assert app.document.evaluation.results["c"].value == pytest.approx(4)


def test_keys_do_not_reach_the_model_when_their_source_is_undone(app):
    model = app.document.budget.model
    app.choose(app.window.input_panel.add_button.menu(), "A certificate")
    app.activate(app.window)
    app.menu("Edit", "Undo")
    app.activate(app.window)
    app.type("5")
    assert app.window.editor.toPlainText() == model
