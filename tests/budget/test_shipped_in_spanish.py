"""The examples and templates in Spanish."""

import re

import pytest

from kragten import evaluate
from kragten.basics.language import use_language
from kragten.shipped import catalogue
from kragten.shipped.tips import tips_for


@pytest.mark.parametrize("name", catalogue.names("examples"))
def test_an_example_has_spanish_names_and_the_same_figures(name):
    english = evaluate(catalogue.packaged("examples", name))
    with use_language("es"):
        budget = catalogue.packaged("examples", name)
        spanish = evaluate(budget)
    assert [result.u for result in spanish.results.values()] == [result.u for result in english.results.values()]
    assert [warning.code for warning in spanish.warnings] == [warning.code for warning in english.warnings]
    assert not set(re.findall(r"\w+", repr((budget.model, [item.unit for item in budget.inputs])))) & set(
        catalogue.WORDS
    )


@pytest.mark.parametrize("language", ["en", "es"])
@pytest.mark.parametrize("name", catalogue.names("templates"))
def test_a_templates_tips_name_its_own_inputs_and_lines(name, language):
    with use_language(language):
        budget = catalogue.packaged("templates", name)
        tips = tips_for(budget)
    named = {step.input or step.line for step in tips.steps} | {name for name, _source in tips.optional}
    assert named
    assert named <= {part.name for part in (*budget.inputs, *budget.lines)}
