"""Sources that give too small a u where they stand, and labels that join nothing."""

import math

import pytest

from kragten import Budget, Input, Source, batch, evaluate
from support import codes, result, with_source

PAIRS = [[99, 101], [101, 99], [99, 101]]


def warnings(record, code):
    return [warning for warning in evaluate(record).warnings if warning.code == code]


def mended(record, code, position=0):
    after = warnings(record, code)[0].remedies[position].change(record)
    assert code not in codes(after)
    return after


def two_sources(one, other):
    return Budget("y = a + b", [Input("a", 10, sources=[one]), Input("b", 10, sources=[other])])


def pipettes(*labels):
    return two_sources(*(Source("Calibration", "standard", u=0.01, shared=label) for label in labels))


@pytest.mark.parametrize(
    ("kind", "fields"),
    [
        ("duplicates", {"pairs": PAIRS}),
        ("readings", {"values": [9, 10, 11], "relative": True, "n": 1}),
        ("repeatability", {"rsd": 2, "reported": "single"}),
        ("horwitz", {"mass_fraction": 1e-6}),
        ("temperature", {"degrees": 3}),
        ("level", {"s0": 0, "s1": 0.1}),
        ("standard", {"u": "0.01 * x"}),
    ],
)
def test_a_relative_source_on_zero(kind, fields):
    mended(with_source(kind, 0, **fields), "no-spread")
    assert "no-spread" not in codes(with_source(kind, 1, **fields))


def test_the_absolute_spread_is_offered_and_needs_no_warning():
    record = with_source("duplicates", 0, pairs=PAIRS, pooled=True)
    assert result(mended(record, "no-spread")).u == pytest.approx(math.sqrt(2))
    assert not codes(with_source("standard", 0, u=0))
    assert codes(with_source("standard", 0, u="1%")) == {"percent"}


def test_only_the_row_at_zero_is_warned_of(tmp_path):
    (tmp_path / "day.csv").write_text("Sample,x\nA,5\nB,0\n")
    day = batch(with_source("repeatability", 1, rsd=2, reported="single"), tmp_path / "day.csv")
    assert ["counts for nothing" in str(row) for row in day.rows()] == [False, True]


def test_a_control_chart_is_asked_whether_it_is_a_mean():
    record = with_source("readings", 1, values=[98, 100, 102], relative=True)
    assert "√3" in warnings(record, "mean-or-single")[0].message
    assert result(mended(record, "mean-or-single")).u == pytest.approx(0.02)
    assert result(mended(record, "mean-or-single", 1)).u == pytest.approx(0.02 / math.sqrt(3))
    assert "mean-or-single" not in codes(with_source("readings", values=[98, 100, 102]))


def test_a_lone_label_names_the_nearest():
    record = pipettes("Pipette 1", "Pipette1")
    assert "The nearest is “Pipette1”" in warnings(record, "lone-label")[0].message
    assert result(mended(record, "lone-label")).u == pytest.approx(0.02)
    assert not codes(pipettes("Pipette", "PIPETTE"))
    assert mended(pipettes("Pipette", None), "lone-label") == pipettes(None, None)


def test_capitals_part_readings_that_were_taken_together():
    record = two_sources(*(Source("Run", "readings", values=[9, 10, 11], simultaneous=x) for x in ("Day", "day")))
    assert result(mended(record, "lone-label")).u == pytest.approx(2 / math.sqrt(3))


@pytest.mark.parametrize(("unit", "half_width"), [("°C", 2), ("ºC", 2), ("K", 2), ("degC", 2), ("°F", 3.6)])
@pytest.mark.parametrize("value", [0, 20])
def test_a_temperature_does_not_expand(unit, half_width, value):
    record = with_source("temperature", value, unit, degrees=2, times=3)
    assert "no-spread" not in codes(record)
    assert result(mended(record, "units")).u == pytest.approx(half_width)


@pytest.mark.parametrize("unit", ["mL", "", "cc", "kg"])
def test_a_volume_expands(unit):
    assert "units" not in codes(with_source("temperature", 20, unit, degrees=2))
