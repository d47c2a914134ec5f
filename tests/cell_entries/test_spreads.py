"""An s with its n: the mean has s/√n (GUM 4.2.3), one result has s, and both have n − 1 degrees of freedom."""

from math import sqrt

import pytest

from kragten import Budget, Input
from kragten.cell_entries.choices import Cell, u_choices
from kragten.propagation.inputs import Inputs

BUDGET = Budget("y = V", [Input("V", 50, unit="mL")])


@pytest.mark.parametrize("mark", ".,")
@pytest.mark.parametrize(
    ("text", "s", "n"),
    [
        ("s = 0,04, n = 8", 0.04, 8),
        ("s=0,04,n=8", 0.04, 8),
        ("s = 0,04; n = 8", 0.04, 8),
        ("sd 0.04 n=8", 0.04, 8),
        ("0.04 (n = 8)", 0.04, 8),
        ("n = 8, s = 0,04", 0.04, 8),
        ("s = 40 µL, n = 3", 0.04, 3),
        ("RSD 2 % n=6", 1, 6),
        ("CV: 2% con n = 6", 1, 6),
    ],
)
def test_an_s_with_its_n_is_asked_about(text, s, n, mark):
    choices = u_choices(Cell(BUDGET, 0, mark), text)
    assert choices.question
    of_mean, of_one = (Inputs(option.change(BUDGET)).quantities[0] for option in choices.options)
    assert (of_mean.u, of_mean.dof) == pytest.approx((s / sqrt(n), n - 1))
    assert (of_one.u, of_one.dof) == pytest.approx((s, n - 1))


@pytest.mark.parametrize(
    ("text", "words"), [("s = 0.04, n = 1", "2 or more"), ("s = 0.04, n = 2.5", "whole"), ("RSD 2 n=6", "with %")]
)
def test_a_doubtful_s_or_n_is_refused(text, words):
    choices = u_choices(Cell(BUDGET, 0, "."), text)
    assert words in choices.problem and not choices.options


@pytest.mark.parametrize("text", ["u = 0.1", "U = 0.2 k=2"])
def test_a_named_u_needs_no_question(text):
    choices = u_choices(Cell(BUDGET, 0, "."), text)
    assert not choices.question
    assert Inputs(choices.options[0].change(BUDGET)).quantities[0].u == pytest.approx(0.1)
