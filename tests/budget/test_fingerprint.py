"""The fingerprint: its documented text, and what does and does not change it."""

from dataclasses import replace
from pathlib import Path

import pytest

import kragten
import kragten_resources
from kragten import Approval, Budget, Coverage, Decision, Input, MonteCarlo, Result, Source
from kragten.basics.language import use_language
from kragten.budget.fingerprint import canonical_text, fingerprint

EXAMPLES = sorted((Path(kragten_resources.__file__).parent / "examples").rglob("*.toml"))
FLASK = Source("Flask", "triangular", half_width="0,10 %")
SMALL = Budget("c = 1000 * m / V", [Input("m", 100.28, u=0.05), Input("V", 100, sources=[FLASK])], title="Cd")
BY_HAND = """\
inputs.1.name="m"
inputs.1.sources.1.kind="standard"
inputs.1.sources.1.u=0.05
inputs.1.value=100.28
inputs.2.name="V"
inputs.2.sources.1.half_width="0.1%"
inputs.2.sources.1.kind="triangular"
inputs.2.sources.1.name="Flask"
inputs.2.value=100
model="c = 1000 * m / V"
results.1.name="c"
title="Cd"
"""


def with_mass(**fields):
    return replace(SMALL, inputs=[replace(SMALL.inputs[0], **fields), SMALL.inputs[1]])


def test_the_hash_is_that_of_the_text_written_by_hand():
    assert canonical_text(SMALL) == BY_HAND
    assert fingerprint(SMALL) == "fc29c02746f6"  # from sha256sum


@pytest.mark.parametrize(
    "same",
    [
        replace(SMALL, approval=Approval("QA", "2026-03-02", "0123456789ab")),
        replace(SMALL, model="c = 1,0e3 * m / V"),
        replace(SMALL, coverage=Coverage(k=2), method="kragten", results=[Result("c")]),
        with_mass(value="100,2800", u="=0.1/2", evaluation="B"),
        with_mass(value=100.28000000000002),
        with_mass(u=None, sources=[Source("", "standard", u=0.05, n=1)]),
    ],
)
def test_spelling_defaults_and_approval_do_not_count(same):
    assert fingerprint(same) == fingerprint(SMALL)


def test_every_change_of_an_entry_counts():
    budgets = [
        SMALL,
        replace(SMALL, model="c = 100 * m / V"),
        replace(SMALL, matrix="Water"),
        replace(SMALL, procedure="Water"),
        replace(SMALL, monte_carlo=MonteCarlo()),
        replace(SMALL, inputs=SMALL.inputs[::-1]),
        replace(SMALL, results=[Result("c", decision=Decision(upper=0))]),
        replace(SMALL, results=[Result("c", decision=Decision(lower=0))]),
        with_mass(value=100.280000000001),
        with_mass(u="0.05%"),
        with_mass(u=0),
        with_mass(u=None),
        with_mass(dof=4),
        with_mass(basis="Certificate"),
        with_mass(evaluation="A"),
    ]
    assert len(set(map(fingerprint, budgets))) == len(budgets)


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda path: path.stem)
def test_an_example_keeps_it_in_each_form_and_language(example, tmp_path):
    budget = kragten.load(example)
    for language, name in (("en", "a.xlsx"), ("es", "b.xlsx"), ("es", "c.toml")):
        with use_language(language):
            kragten.save(budget, tmp_path / name)
        assert fingerprint(kragten.load(tmp_path / name)) == fingerprint(budget)
