"""Another program recomputes our workbooks. Each test makes one LibreOffice run."""

import math
from dataclasses import replace

import openpyxl
import pytest
from files.every_kind import EVERYTHING, METHODS, UNFINISHED

from kragten import Decision, NaturalLimit, Report, Result, evaluate, load, save
from kragten.files.load_and_save import open_budget
from kragten.reporting.conformity import verdict_word
from kragten.shipped import catalogue
from support import budget, drawn, edit_workbook, example, expressions, libreoffice, named, result, row_of


def saved(records, folder):
    paths = [folder / f"b{number}.xlsx" for number in range(len(records))]
    for record, path in zip(records, paths, strict=True):
        save(record, path)
    return paths


def contents(path):
    book = openpyxl.load_workbook(path, data_only=True)
    return {
        (s.title, c.coordinate): c.value
        for s in book
        for row in s.iter_rows()
        for c in row
        if c.value not in (None, "")
    }


@pytest.mark.slow
def test_every_example_recalculates_to_our_figures_and_reads_back_unchanged(tmp_path):
    records = [example(name) for name in catalogue.names("examples")]
    records += [replace(EVERYTHING, method=method) for method in ("kragten", "central", "first_order")]
    records += [METHODS, replace(METHODS, results=())]
    records += [
        replace(budget("y = x", x=figures), report=Report(rounding="up"))
        for figures in ((1.2345e-7, 2e-9), (-7e22, 3e20), (10, 0.3), (2.5, 0))
    ]
    paths = saved([*records, UNFINISHED], tmp_path)
    recalculated = libreoffice(paths, tmp_path / "out")
    assert load(recalculated[-1]) == UNFINISHED
    for record, ours, theirs in zip(records, paths, recalculated, strict=False):
        kragten = result(record, method="kragten")
        figures = [named(theirs, name) for name in ("result_value", "result_u", "result_expanded")]
        assert figures == pytest.approx([kragten.value, kragten.u, kragten.U], rel=1e-9), record.title
        front = openpyxl.load_workbook(theirs, data_only=True)["Budget"]
        rows = [cell.row for cell in front["F"] if cell.value == "Result"]
        for row, outcome in zip(rows, evaluate(record).results.values(), strict=True):
            dof, u, k, U = front.cell(row, 9).value, *(front.cell(row + n, 11).value for n in range(3))
            assert [u, math.inf if dof == "∞" else dof, k, U] == pytest.approx(
                [outcome.u, outcome.dof, outcome.k, outcome.factor or outcome.U], rel=1e-8
            )
            assert outcome.statement in [cell.value for cell in front["B"]]
        assert contents(theirs) == {
            at: x if isinstance(x, str | bool) else pytest.approx(x, rel=1e-7) for at, x in contents(ours).items()
        }
        opened = open_budget(theirs)
        assert (opened.budget, opened.warnings) == (record, ())


@pytest.mark.slow
def test_a_reviewers_change_flows_through_the_formulas(tmp_path):
    paths = saved([example(name) for name in ("quam-a1", "quam-a1-sources", "gum-h2", "quam-a5-data")], tmp_path)
    changes = [
        lambda book: book["Kragten"].__setitem__("D2", 50.14),
        lambda book: book["Sources"].cell(row_of(book["Sources"], "V", 2), 5, 0.25),
        lambda book: book["Data"].__setitem__("F6", 5.02),
        lambda book: book["Lines"].cell(row_of(book["Lines"], "x", 6) + 3, 7, 0.07),
    ]
    before = [named(path, "result_u") for path in paths]
    for path, change in zip(paths, changes, strict=True):
        edit_workbook(path, change)
    for old, path in zip(before, libreoffice(paths, tmp_path / "out"), strict=True):
        opened = open_budget(path)
        assert opened.warnings == ()
        assert named(path, "result_u") == pytest.approx(result(opened.budget).u, rel=1e-9)
        assert abs(named(path, "result_u") / old - 1) > 0.01


@pytest.mark.slow
def test_random_expressions(tmp_path):
    records = [
        budget(f"y = {text} + a", a=(0.7, 0.02), b=(-1.3, 0.05), c=(0.4, 0.01)) for text in drawn(expressions(), 50)
    ]
    paths = saved(records, tmp_path)
    for path in paths:
        edit_workbook(path, lambda book: book["Kragten"].__setitem__("D2", -0.9))
    for path in libreoffice(paths, tmp_path / "out"):
        opened = open_budget(path)
        found = result(opened.budget)
        assert (opened.budget.inputs[1].value, opened.warnings) == (-0.9, ())
        assert [named(path, "result_value"), named(path, "result_u")] == pytest.approx(
            [found.value, found.u], rel=1e-9, abs=1e-12
        ), opened.budget.model


@pytest.mark.slow
def test_decisions_are_live(tmp_path):
    decisions = [Decision(rule, 495, 503) for rule in ("simple", "guard_band", "rss", "rp10")]
    decisions += [Decision("probability", low, 503, risk=0.01) for low in (None, 498, 502)]
    records = [
        replace(
            budget("y = x", x=(499, 0.8)), results=[Result("y", decision=d, natural_limit=NaturalLimit(upper=503.5))]
        )
        for d in decisions
    ]
    paths = saved(records, tmp_path)
    for path in paths:
        edit_workbook(path, lambda book: book["Kragten"].__setitem__("C2", 502.5))
    for path in libreoffice(paths, tmp_path / "out"):
        found, sheet = result(load(path)), openpyxl.load_workbook(path, data_only=True)["Conformity"]
        cells = {label: (one, two) for label, one, two in sheet.iter_rows(values_only=True)}
        assert cells["Verdict"][0] == verdict_word(found.decision.conforms)
        assert cells["Probability of conformity"][0] == pytest.approx(found.decision.probability)
        assert cells["Upper acceptance limit"][0] == (
            pytest.approx(found.decision.acceptance[1]) if found.decision.acceptance else "—"
        )
        assert cells["Bayesian interval (QUAM F.6)"] == pytest.approx(found.bounded.bayesian, rel=1e-9)
        assert cells["Truncated interval (QUAM F.5)"] == pytest.approx(found.bounded.truncated, rel=1e-9)
