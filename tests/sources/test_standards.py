"""Excluded standards, standards read back, and the warnings about a line. Values are from scipy or by hand."""

from dataclasses import replace

import numpy as np
import openpyxl
import pytest
from scipy import stats

from kragten import Budget, Input, Line, Result, Source, evaluate, load, save
from kragten.laboratory.differences import differences
from kragten.sources.calibration.diagnostics import freed_from_origin, slipped_standard, unequal_ends
from kragten.sources.calibration.fit import fit
from kragten.spreadsheet.book import open_book
from kragten.workbook.preserve.changes import compared
from support import codes, libreoffice, named, refusal, result, with_source

X = [1, 2, 4, 6, 8, 10]
Y = [0.051, 0.099, 0.202, 0.298, 0.0401, 0.502]
SLIPPED = Line("L", X, Y)
CRACKED = replace(SLIPPED, excluded=[5], reason="=Vial cracked")
TRIPLICATES = np.repeat([1.0, 5, 20, 100, 500], 3)
KINDS = [
    {},
    {"weights": "1/x^2"},
    {"weights": [6, 5, 4, 3, 2, 1]},
    {"degree": 2},
    {"through_origin": True},
    {"u_y": [0.001, 0.001, 0.002, 0.002, 0.003, 0.004]},
    {"u_y": 0.002, "u_x": [0.01, 0.01, 0.02, 0.02, 0.03, 0.04]},
]


def read_off(line, response=0.3, unit=""):
    fields = {"u_response": 0.002} if line.u_y else {}
    return with_source("line", unit=unit, lines=[line], line="L", responses=[response], **fields)


def mended(budget, code, button=0):
    warning = next(warning for warning in evaluate(budget).warnings if warning.code == code)
    changed = warning.remedies[button].change(budget)
    assert code not in codes(changed)
    return changed


def without_fifth(column):
    return column[:4] + column[5:] if isinstance(column, list) else column


@pytest.mark.parametrize("kind", KINDS, ids=str)
def test_an_excluded_standard_counts_as_if_it_were_deleted(kind):
    deleted = Line("L", **{key: without_fifth(value) for key, value in {"x": X, "y": Y, **kind}.items()})
    ours = result(read_off(replace(CRACKED, **kind)))
    expected = result(read_off(deleted))
    assert (ours.value, ours.u, ours.dof) == pytest.approx((expected.value, expected.u, expected.dof))


def test_each_standard_is_read_back():
    line = stats.linregress(without_fifth(X), without_fifth(Y))
    expected = (np.array(Y) - line.intercept) / line.slope
    standards = evaluate(read_off(CRACKED)).lines["L"].standards
    assert [standard.read_back for standard in standards] == pytest.approx(expected)
    assert [standard.error_percent for standard in standards] == pytest.approx(100 * (expected / X - 1))
    assert [standard.excluded for standard in standards] == [False] * 4 + [True, False]


@pytest.mark.parametrize(
    ("excluded", "words"),
    [([7], "no standard 7"), ([0], "from 1 up"), ([1.5], "1.5"), (["two"], "two"), ([1, 2, 3, 4], "Only 2 standards")],
)
def test_a_wrong_place_is_named_and_survives_saving(tmp_path, excluded, words):
    budget = read_off(replace(SLIPPED, excluded=excluded))
    assert "Excluded standards" in refusal(budget) and words in refusal(budget)
    for name in ("b.toml", "b.xlsx"):
        save(budget, tmp_path / name)
        assert load(tmp_path / name).lines == budget.lines


def test_a_comparison_names_the_exclusion():
    said = " ".join(differences(read_off(SLIPPED), read_off(CRACKED)))
    assert "Excluded standards" in said and "Vial cracked" in said


@pytest.mark.slow
def test_a_reviewer_excludes_a_standard_in_libreoffice(tmp_path):
    paths = [tmp_path / f"{number}.xlsx" for number in range(len(KINDS))]
    for kind, path in zip(KINDS, paths, strict=True):
        # With u(x), the workbook holds the slope that the iteration found, and cannot follow an edit.
        save(read_off(replace(CRACKED, excluded=[5] if "u_x" in kind else [2], **kind)), path)
        book = openpyxl.load_workbook(path)
        heading = next(cell for row in book["Lines"].iter_rows() for cell in row if cell.value == "Excluded")
        heading.offset(2).value = "no"
        heading.offset(5).value = "yes"
        book.save(path)
    for kind, path in zip(KINDS, sorted(libreoffice(paths, tmp_path / "out")), strict=True):
        budget = read_off(replace(CRACKED, **kind))
        assert named(path, "result_statement") == result(budget).statement
        assert named(path, "result_u") == pytest.approx(result(budget).u)
        workbook = compared(open_book(path))
        assert (workbook.budget.lines, workbook.edited_formulas()) == (budget.lines, [])
        sheet = openpyxl.load_workbook(path, data_only=True)["Lines"]
        heading = next(cell for row in sheet.iter_rows() for cell in row if cell.value == "Error (%)")
        errors = [standard.error_percent for standard in evaluate(budget).lines["L"].standards]
        assert [heading.offset(place).value for place in range(1, 7)] == pytest.approx(errors)


@pytest.mark.parametrize("kind", KINDS[:-1], ids=str)
def test_a_slipped_standard_is_offered_for_exclusion(kind):
    line = mended(read_off(replace(SLIPPED, **kind)), "outlier").lines[0]
    assert line.excluded == (5,) and line.reason


def test_scatter_that_grows_is_offered_weights():
    y = 40 * TRIPLICATES * np.tile([0.969, 1.004, 1.027], 5)
    budget = read_off(Line("L", TRIPLICATES, y), 80)
    assert "outlier" not in codes(budget)
    assert mended(budget, "unequal-scatter").lines[0].weights == "1/x^2"
    with_blanks = read_off(Line("L", [0, 0, *TRIPLICATES], [0.1, -0.2, *y]), 80)
    weights = mended(with_blanks, "unequal-scatter").lines[0].weights
    assert weights[0] == 1 and weights[-1] < 0.01


def test_a_line_forced_through_zero_is_offered_its_intercept():
    line = Line("L", X, [0.152, 0.249, 0.451, 0.65, 0.848, 1.051], through_origin=True)
    assert result(mended(read_off(line, 0.16), "lack-of-fit")).value == pytest.approx(1.1, abs=0.01)


@pytest.mark.slow
def test_sound_lines_are_warned_of_as_seldom_as_the_tests_promise():
    random = np.random.default_rng(1)
    x = np.repeat([1.0, 2, 4, 6, 8], 3)
    fits = [fit(Line("L", x, random.normal(x, 0.05), through_origin=True)) for _trial in range(1500)]
    for test, rate in ((slipped_standard, 0.01), (unequal_ends, 0.01), (freed_from_origin, 0.05)):
        low, high = stats.binom.interval(0.999, len(fits), rate)
        assert low <= sum(bool(test(fitted)) for fitted in fits) <= high


def test_one_last_digit_is_no_slip():
    assert not codes(read_off(Line("L", range(1, 10), [1, 2, 3, 4, 5.1, 6, 7, 8, 9]), 4)) & {"outlier", "lack-of-fit"}


def test_a_sample_under_the_limit_of_detection_is_offered_a_reporting_limit():
    budget = replace(read_off(CRACKED, 0.004), model="y = 50 * x")
    detection = evaluate(budget).lines["L"].limits.detection
    assert 50 * detection <= mended(budget, "below-detection").results[0].reporting_limit <= 55 * detection
    assert "below-detection" in codes(replace(budget, results=[Result("y", reporting_limit=0.01)]))
    assert "below-detection" not in codes(read_off(CRACKED))


def test_a_blank_may_be_under_the_limit_of_detection():
    inputs = [
        Input(name, sources=[Source("s", "line", line="L", responses=[y])]) for name, y in (("a", 0.3), ("b", 0.002))
    ]
    assert "below-detection" not in codes(Budget("y = a - b", inputs, lines=[CRACKED]))


def test_unlike_units_are_mended_either_way():
    budget = read_off(replace(CRACKED, x_unit="µg/L"), unit="mg/L")
    assert result(mended(budget, "units")).value == pytest.approx(result(budget).value / 1000)
    assert mended(budget, "units", 1).inputs[0].unit == "µg/L"
    assert mended(read_off(replace(CRACKED, x_unit="g"), unit="mL"), "units").inputs[0].unit == "g"
    predicted = with_source("line", unit="V", lines=[replace(CRACKED, y_unit="mV")], line="L", at=5)
    assert mended(predicted, "units").inputs[0].unit == "mV"
