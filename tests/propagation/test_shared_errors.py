"""A shared gain keeps the sign of each value, and a shared error that cancels lends no degrees of freedom."""

import math
from dataclasses import replace
from pathlib import Path

import openpyxl
import pytest

from kragten import Budget, Correlation, Input, Source, batch, check, evaluate, load, save
from support import codes, edit_workbook, libreoffice, named, result, row_of

PAIRS = [[99, 101], [101, 99], [99, 101], [101, 99]]


def difference(first, second, kind="standard", **fields):
    source = Source("Gain", kind, **{"shared": "Meter", **fields})
    return Budget("y = a - b", [Input("a", first, sources=[source]), Input("b", second, sources=[source])])


def cancelling(r):
    pan = Source("Calibration", "standard", u=0.5, shared="Pan")
    repeats = Source("Repeats", "standard", u=0.02, dof=2)
    inputs = [Input("a", 10, sources=[pan, repeats]), Input("b", 4, sources=[pan]), Input("c", 0, 0.0001)]
    return Budget("y = a - b + c", inputs, correlations=[Correlation(("b", "c"), r)])


SIGNED = [
    (difference(177, -171, u="1%"), 3.48),
    (difference(-177, -171, u="1%"), 0.06),
    (difference(177, 171, u="1%"), 0.06),
    (difference(177, -171, u=1), 0),
    (difference(177, -171, "rectangular", half_width="1%", times=3), 3.48),
    (difference(177, -171, "repeatability", rsd=1, reported="single"), 3.48),
    (difference(177, -171, "duplicates", pairs=PAIRS, pooled=True), 348 * 0.02 / math.sqrt(2)),
    (difference(177, -171, "duplicates", pairs=PAIRS, pooled=True, relative=False), 0),
    (difference(177, -171, "level", s0=0, s1=0.01), 3.48),
    (difference(177, -171, "readings", values=[99, 100, 101], relative=True, n=1), 3.48),
    (difference(177, -171, "readings", values=[99, 100, 101], relative=True, n=1, shared=None, simultaneous="A"), 3.48),
]


@pytest.mark.parametrize(("record", "u"), SIGNED)
def test_a_gain_takes_the_sign_of_the_value_and_an_offset_does_not(record, u):
    assert result(record).u == pytest.approx(u, abs=1e-6)


def test_the_simulation_draws_one_gain():
    simulated = evaluate(difference(177, -171, u="1%"), trials=50_000, seed=1).results["y"].monte_carlo
    assert simulated.u == pytest.approx(3.48, rel=0.02)


def test_each_row_of_a_batch_has_its_own_sign(tmp_path):
    (tmp_path / "day.csv").write_text("Sample,b\nA,171\nB,-171\n")
    day = batch(difference(177, 171, u="1%"), tmp_path / "day.csv")
    assert [row[day.heading.index("u(y)")] for row in day.rows()] == pytest.approx([0.06, 3.48])


@pytest.mark.parametrize("r", [0, 0.01, -0.01])
def test_a_negligible_r_leaves_the_few_degrees_of_freedom(r):
    assert result(cancelling(r)).dof == pytest.approx(2, rel=1e-3)
    assert "few-dof" in codes(cancelling(r))


def test_a_shared_error_that_adds_up_keeps_the_fewest_degrees_of_freedom_of_an_input():
    record = replace(cancelling(0.01), model="y = a + b + c")
    assert result(record).dof == pytest.approx(2 * (0.2504 / 0.0004) ** 2)


@pytest.mark.slow
def test_libreoffice_agrees_also_after_a_value_changes_its_sign(tmp_path):
    cases = [*SIGNED, (cancelling(0.01), math.sqrt(0.0004 + 1e-8 - 1e-6))]
    paths = [tmp_path / f"b{number}.xlsx" for number in range(len(cases))]
    for (record, _u), path in zip(cases, paths, strict=True):
        save(record, path)
        assert load(path) == record
        assert not check(path)
    turned = tmp_path / "turned.xlsx"
    save(difference(177, 171, u="1%"), turned)

    def turn(book):
        [cell] = [cell for sheet in book for row in sheet.iter_rows() for cell in row if cell.value == 171]
        cell.value = -171

    edit_workbook(turned, turn)
    *recalculated, after = libreoffice([*paths, turned], tmp_path / "out")
    assert [named(path, "result_u") for path in recalculated] == pytest.approx([u for _record, u in cases], abs=1e-6)
    assert named(after, "result_u") == pytest.approx(3.48)
    working = openpyxl.load_workbook(recalculated[-1], data_only=True)["Working"]
    assert working.cell(row_of(working, "Effective degrees of freedom"), 2).value == pytest.approx(2, rel=1e-3)


def test_a_workbook_of_format_2_has_a_finding_only_where_its_figures_are_wrong():
    folder = Path(__file__).parent / "format-2"
    assert not check(folder / "gain-same-signs.xlsx")
    assert not check(folder / "pan-adds-up.xlsx")
    [sign] = check(folder / "gain-two-signs.xlsx")
    assert sign.startswith("Budget!K")
    [dof] = check(folder / "pan-cancels.xlsx")
    assert "too many degrees of freedom" in dof
