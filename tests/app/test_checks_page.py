"""The Checks page: each message whole, and the simulation's finding."""

import pytest

from kragten import Budget, Input
from kragten.basics.problems import WarningMessage


def test_every_problem_is_read_whole_and_leads_to_its_cell(app):
    app.document.open(Budget("y = a * b * c", [Input("a"), Input("b"), Input("c")]))
    cards = app.page("checks").messages.cards
    labels = [card.label for card in cards]
    assert [label.text().replace("&nbsp;", " ") for label in labels] == app.messages and len(labels) == 3
    assert all(label.isVisible() and label.height() >= label.heightForWidth(label.width()) for label in labels)
    app.click_button("Show me where", cards[1])
    app.type("7\n")
    assert app.document.budget.inputs[1].value == 7


@pytest.mark.slow
@pytest.mark.parametrize(("name", "finding"), [("quam-a1", "confirms"), ("quam-e3", "does not confirm")])
def test_the_simulation_gives_its_finding_in_a_sentence(app, name, finding):
    app.example(name)  # QUAM E.3: the simulation agrees with the sheet for A1, and not for a/(b − c)
    view = app.page("checks").simulation
    app.qtbot.waitUntil(lambda: app.document.simulated is not None, timeout=60_000)
    assert f"The simulation {finding} the interval" in view.verdict.text()
    assert "Monte Carlo" in view.u_by_method.text()


def test_a_warning_has_subscripts_and_keeps_markup_as_text(app):
    warning = WarningMessage("note", "m_a was <b>dry</b>.")
    app.document.open(Budget("y = m_a", [Input("m_a", 1, 0.1)]), warnings=(warning,))
    (card,) = app.page("checks").messages.cards
    assert card.label.text().endswith("m<sub>a</sub> was &lt;b&gt;dry&lt;/b&gt;.")
