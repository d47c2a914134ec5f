"""A kind of source is one class and its line in KINDS."""

import ast
from pathlib import Path

import pytest

import kragten
from kragten import Budget, evaluate, load, save
from kragten.budget import edits, stated_edits
from kragten.sources import KINDS
from kragten.sources.derivation import Derivation
from kragten.sources.fields import Field
from kragten.sources.kind import Estimate, Formulas, Kind, MenuGroup
from kragten_app.window.panels import source_offers

ROOT = Path(kragten.__file__).parents[1]


class Fifth(Kind):
    key = "fifth"
    title = "Fifth"
    menu_label = "A width of five standard deviations"
    distribution_label = "normal, ÷ 5"
    menu_group = MenuGroup.PRECISION
    states_width = True
    specific_fields = (Field("half_width", "Half-width, ±", "width"),)

    def estimate(self, context):
        width = context.width("half_width")
        return Estimate(width / 5, stated=width, divisor=5.0)

    def derivation(self, context):
        return Derivation("a/5", "", "a is the half-width.")

    def formulas(self, cells):
        return Formulas("", stated=cells["half_width"], divisor="5")


@pytest.fixture
def new_kind(monkeypatch):
    monkeypatch.setitem(KINDS, Fifth.key, Fifth())


@pytest.mark.parametrize("suffix", [".toml", ".xlsx"])
def test_a_new_kind_is_added_typed_in_evaluated_and_saved(new_kind, tmp_path, suffix):
    budget = edits.add_source_of_kind(Budget("y = 2 * x", [kragten.Input("x", 10)]), 0, "fifth")
    key = stated_edits.width_key(budget.inputs[0].sources[0])
    budget = stated_edits.with_typed_field(budget, 0, 0, key, "1,5", ",")
    assert evaluate(budget).results["y"].u == pytest.approx(2 * 1.5 / 5)
    save(budget, tmp_path / f"budget{suffix}")
    assert load(tmp_path / f"budget{suffix}").inputs == budget.inputs


def test_a_new_kind_is_offered_last_in_its_group_of_the_menu(new_kind):
    assert source_offers.group_of_kinds(MenuGroup.PRECISION).keys[-1] == "fifth"


def lines_that_ask_for_a_key(code):
    """The comparisons of a source's kind with a key. An importer's division has kinds of its own."""
    for node in ast.walk(ast.parse(code)):
        if isinstance(node, ast.Compare):
            subject = ast.unparse(node.left)
            texts = {part.value for part in ast.walk(node) if isinstance(part, ast.Constant)}
            if subject.endswith((".kind", "kind.key")) and "division" not in subject and texts & KINDS.keys():
                yield node.lineno


@pytest.mark.slow
def test_no_code_branches_on_the_key_of_a_kind():
    assert list(lines_that_ask_for_a_key('a = source.kind == "line"\nb = kind.key in ("groups", "x")')) == [1, 2]
    paths = [*ROOT.glob("kragten/**/*.py"), *ROOT.glob("app/**/*.py")]
    assert len(paths) > 100
    places = [f"{path}:{line}" for path in paths for line in lines_that_ask_for_a_key(path.read_text("utf-8"))]
    assert places == []
