"""The simulation names the cause of a disagreement, and its interval can be stated on every route."""

import math
import re
from dataclasses import replace
from itertools import chain

import openpyxl
import pytest
from scipy import stats

import kragten
from kragten import Budget, Coverage, Decision, Input, MonteCarlo, Result, Source, as_dict, evaluate, load, save
from kragten.laboratory.comparison import compare
from kragten.spreadsheet.book import open_book
from kragten.views.decision_table import decision_pairs
from support import budget, codes, edit_workbook, libreoffice, named, recalculated, run_command

TRIALS = 400_000
# To first order u is 0.5, and 8.3 % lie above y + 2u. The 95 % interval is exp(±1.96 × 0.5), from 0.375 to 2.664.
SKEWED = Budget("y = exp(x)", [Input("x", 0, 0.5)], [Result("y", "mg/L")], method="first_order")
SIMULATED = replace(SKEWED, results=[Result("y", "mg/L", interval="simulated")])
STATEMENT = "1.0 [0.4; 2.7] mg/L, u = 0.50 mg/L"


def readings_of(count):
    """A sum of inputs with six readings each, so with 5 × count degrees of freedom."""
    names = "abc"[:count]
    source = Source("Readings", "readings", values=[10.1, 10.3, 9.8, 10.0, 10.2, 9.9])
    return Budget("y = " + " + ".join(names), [Input(name, sources=[source]) for name in names])


def judged(rule, **figures):
    decision = Decision(rule, upper=5, **figures)
    return replace(SIMULATED, results=[Result("y", "mg/L", decision=decision, interval="simulated")])


@pytest.mark.parametrize("count", [1, 2, 3])
def test_few_data_are_named_once_and_students_k_mends_it(count):
    record = readings_of(count)
    [warning] = evaluate(record, trials=TRIALS).warnings
    assert warning.code == "few-dof"
    assert warning.remedies[0].label == f"Use k = {stats.t.ppf(0.975, 5 * count):.2f}"
    assert codes(warning.remedies[0].change(record), trials=TRIALS) == set()


def test_where_students_t_is_2_the_simulations_k_is_offered():
    """u² = 1 + 0.2² and dof = 676. The small part is a Cauchy, of which 6 % alone lies beyond ± U."""
    record = Budget("y = a + b", [Input("a", 0, 1), Input("b", 0, 0.2, dof=1)])
    [warning] = [warning for warning in evaluate(record, trials=TRIALS).warnings if warning.code == "few-dof"]
    after = evaluate(warning.remedies[0].change(record), trials=TRIALS)
    assert after.results["y"].monte_carlo.coverage == pytest.approx(0.95, abs=0.003)
    assert [warning.code for warning in after.warnings] == ["heavy-tails"]


def test_a_skewed_result_with_few_data_is_told_of_both():
    record = replace(SKEWED, inputs=[Input("x", 0, 0.5, dof=5)])
    assert {"untrusted", "few-dof"} <= codes(record, trials=TRIALS)


@pytest.mark.parametrize(("coverage", "level"), [(Coverage(2), 95), (Coverage(p=0.99), 99), (Coverage(3), 99.7)])
def test_the_shape_is_mended_by_the_simulated_interval_at_the_users_level(coverage, level):
    record = replace(SKEWED, coverage=coverage)
    warning = evaluate(record, trials=TRIALS).warnings[0]
    assert warning.code == "untrusted"
    assert f"simulated {level} % interval" in warning.message
    after = evaluate(warning.remedies[0].change(record))
    z = stats.norm.ppf(0.5 + level / 200)
    assert after.results["y"].interval == pytest.approx((math.exp(-z / 2), math.exp(z / 2)), rel=0.01)
    assert "untrusted" not in [warning.code for warning in after.warnings]


def test_evaluate_simulates_by_itself_and_the_same_each_time():
    first = as_dict(evaluate(SIMULATED))
    y = first["results"]["y"]
    assert (y["statement"], y["interval_level"], y["monte_carlo"]["seed"]) == (STATEMENT, 0.95, 1)
    assert as_dict(evaluate(SIMULATED)) == first


def test_an_exact_result_has_an_interval_of_no_width():
    record = replace(SIMULATED, inputs=[Input("x", 0, 0)], monte_carlo=MonteCarlo(10_000))
    assert re.fullmatch(r"(1(?:\.0)?) \[\1; \1\] mg/L, u = 0 mg/L", evaluate(record).results["y"].statement)


def test_a_verdict_says_what_it_used_and_a_guard_band_keeps_the_warning():
    evaluation = evaluate(judged("simple"))
    assert "not by the simulated interval" in dict(decision_pairs(evaluation, "y"))["Worked from"]
    assert as_dict(evaluation)["results"]["y"]["decision"]["interval"] == "plus_minus"
    assert "untrusted" not in codes(judged("simple"))
    assert "untrusted" in codes(judged("guard_band", r=1))


def test_a_comparison_states_the_simulated_interval():
    assert "[0.4; 2.7]" in str(compare(SKEWED, SIMULATED))


@pytest.mark.slow
def test_the_commands_state_it_and_a_batch_says_what_it_states_instead(tmp_path):
    save(SIMULATED, tmp_path / "y.toml")
    (tmp_path / "rows.csv").write_text("Sample,x\nA,0\n")
    assert f"y = {STATEMENT}  (simulated 95 % interval)" in run_command("evaluate", "y.toml", cwd=tmp_path).stdout
    run_command("batch", "y.toml", "rows.csv", "-o", "out.csv", cwd=tmp_path)
    written = (tmp_path / "out.csv").read_text(encoding="utf-8-sig")
    assert "(1.0 ± 1.0) mg/L" in written
    assert "Rows are not simulated" in written


def test_the_workbook_states_it_and_is_read_back_whole(tmp_path):
    path = tmp_path / "y.xlsx"
    save(judged("simple"), path)
    assert named(path, "result_statement") == STATEMENT
    assert load(path) == judged("simple")
    assert not kragten.check(path)


def test_the_statement_gives_way_when_any_simulated_entry_changes(tmp_path):
    path = tmp_path / "y.xlsx"
    record = replace(readings_of(1), results=[Result("y", interval="simulated")], monte_carlo=MonteCarlo(20_000))
    save(record, path)
    book = openpyxl.load_workbook(path)
    yellow = next(cell for row in chain(*book) for cell in row if cell.value == 10.3).fill.fgColor.rgb
    entries = [
        (sheet.title, cell.row, cell.column)
        for sheet in book
        for row in sheet.iter_rows()
        for cell in row
        if cell.fill.fgColor.rgb == yellow and isinstance(cell.value, int | float)
    ]
    assert len(entries) >= 9  # six readings, k, the trials and the seed
    for sheet, *position in entries:
        edited = open_book(path)
        edited.sheets[sheet].values[tuple(position)] += 1
        assert recalculated(edited, "result_statement").startswith("No result"), (sheet, position)


@pytest.mark.slow
def test_libreoffice_gives_the_statement_until_an_entry_changes(tmp_path):
    paths = [tmp_path / "same.xlsx", tmp_path / "edited.xlsx", tmp_path / "tiny.xlsx"]
    tiny = replace(SIMULATED, model="y = exp(x) * 1e-9")
    for record, path in zip((SIMULATED, SIMULATED, tiny), paths, strict=True):
        save(record, path)

    def change_k(book):
        [k] = [row[1] for row in book["Budget"].iter_rows() if row[0].value == "Coverage factor k"]
        k.value = 3

    edit_workbook(paths[1], change_k)
    same, edited, scaled = libreoffice(paths, tmp_path / "out")
    assert named(same, "result_statement") == STATEMENT
    assert named(edited, "result_statement").startswith("No result")
    assert named(scaled, "result_statement") == evaluate(tiny).results["y"].statement
    assert evaluate(tiny).results["y"].statement.startswith("1.0 [0.4; 2.7] × 10^-9 mg/L")
    assert not kragten.check(same)


def test_the_worst_warning_comes_first():
    record = budget("y = exp(x) * 10-3", x=(0, 0.5), spare=(1, 1))
    order = [warning.code for warning in evaluate(record, method="first_order", trials=TRIALS).warnings]
    assert order == ["lost-exponent", "untrusted", "nonlinear", "unused-input"]
