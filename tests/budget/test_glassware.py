"""A flask or a pipette has the tolerance of its size. The figures are the class A limits of ISO 1042 and ISO 648."""

import numpy as np
import pytest

from kragten import Budget, Input, Source, evaluate
from kragten.basics.language import use_language
from kragten.basics.row_warnings import messages_by_row
from kragten.budget import edits
from kragten.evaluation.glassware_advice import glassware_warnings
from kragten.propagation.inputs import Inputs, Rows
from kragten.shipped.ready_made import apply_ready_made, ready_made


def choose(budget, group, label):
    ready = next(ready for ready in ready_made() if group in ready.group and ready.label.startswith(label))
    return apply_ready_made(budget, 0, ready)


def flask():
    return choose(Budget("y = V", [Input("V")]), "flask", "100 mL")


def typed(budget, text):
    return edits.with_typed_value(budget, 0, text, ".")


def figures(budget):
    return {source.name: source.items[0][1] for source in budget.inputs[0].sources}


def size_warnings(budget):
    return [warning for warning in evaluate(budget).warnings if warning.code == "glassware-size"]


@pytest.mark.parametrize(
    ("text", "tolerance", "filling"),
    [("5", 0.025, 0.005), ("250 mL", 0.15, 0.03), ("99.97", 0.1, 0.02), ("0.1 L", 1e-4, 2e-5), ("1 L", 4e-4, 8e-5)],
)
def test_the_tolerance_follows_a_standard_size(text, tolerance, filling):
    budget = typed(flask(), text)
    assert figures(budget) == {"Tolerance (ISO 1042)": tolerance, "Filling (typical)": filling, "Temperature": 4}
    assert not size_warnings(budget)


def test_no_standard_size_is_asked_about_and_a_later_size_is_still_followed():
    budget = typed(flask(), "7")
    (warning,) = size_warnings(budget)
    assert "7 mL is not among" in warning.message
    assert figures(typed(budget, "50"))["Tolerance (ISO 1042)"] == 0.06
    kept = warning.remedies[-1].change(budget)
    assert figures(kept)["Tolerance"] == 0.1
    assert not size_warnings(kept)


def test_a_tolerance_of_the_users_own_is_not_overwritten():
    source = Source("Tolerance (ISO 1042)", "triangular", half_width=0.08)
    budget = typed(edits.with_source(flask(), 0, 0, source), "50")
    assert figures(budget)["Tolerance (ISO 1042)"] == 0.08
    assert size_warnings(budget)


def test_what_a_burette_delivers_does_not_change_its_size():
    burette = choose(Budget("y = V", [Input("V", unit="mL")]), "Burette", "50 mL")
    assert figures(typed(burette, "10")) == figures(burette)
    assert not size_warnings(typed(burette, "10"))


def test_other_glassware_replaces_the_set_in_any_language_and_keeps_the_rest():
    with use_language("es"):
        budget = apply_ready_made(Budget("y = V", [Input("V")]), 0, ready_made()[5])
    budget = edits.add_sources(budget, 0, [Source("Evaporation", "standard", u=0.01)])
    budget = choose(budget, "Pipette", "25 mL")
    expected = {"Temperatura": 4, "Evaporation": 0.01, "Tolerance (ISO 648)": 0.03, "Filling (typical)": 0.006}
    assert figures(budget) == expected
    assert (budget.inputs[0].value, budget.inputs[0].description) == (25, "Volume from a class A pipette")


def test_a_mismatch_in_a_file_is_warned_of_and_can_be_mended():
    budget = edits.with_input(flask(), 0, value=5)
    (warning,) = size_warnings(budget)
    assert "gives ± 0.025 mL, and ± 0.1 mL is used" in warning.message
    assert warning.remedies[0].change(budget) == typed(flask(), "5")


def test_only_the_rows_of_another_size_are_warned_of():
    inputs = Inputs(flask(), Rows(values={"V": np.array([100.0, 5.0, 100.1, 7.0])}))
    assert sorted(messages_by_row(glassware_warnings(flask(), inputs), 4)) == [1, 3]
