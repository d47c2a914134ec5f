"""Pooled series, a factor's effect, rounds by their s_R, and u against the level. Values are hand arithmetic."""

import math

import numpy as np
import pytest
from files.every_kind import STUDIES

from kragten import evaluate, load, save
from kragten.basics.language import use_language
from kragten.files.load_and_save import open_budget
from support import codes, libreoffice, named, refusal, result, with_source

DECADES = {"levels": [0.1, 1, 10, 100], "uncertainties": [0.012, 0.05, 0.55, 4.8]}
ROUNDS = {"assigned": [10, 20], "results": [10.3, 19.2], "laboratories": [16, 25]}


def test_series_are_pooled_by_their_degrees_of_freedom():
    pooled = result(with_source("pooled", 12, sds=[0.2, 0.3], counts=[5, 9]))
    assert (pooled.u, pooled.dof) == pytest.approx((math.sqrt(0.88 / 12), 12))


def test_relative_spreads_are_pooled_for_a_mean_of_four():
    pooled = result(with_source("pooled", -50, sds=[0.2, 0.6], counts=[5, 9], means=[10, -20], replicates=4))
    assert pooled.u == pytest.approx(50 * math.sqrt(0.0088 / 12) / 2)


def test_the_effect_of_a_factor():
    effect = with_source("effect", 5, "mg", change="-100 µg", step=10, half_width=2)
    assert result(effect).u == pytest.approx(0.02 / math.sqrt(3))


@pytest.mark.parametrize(
    "s_R",
    [{"s_R": ["8%", 0.15]}, {"s_R_absolute": [0.8, 3]}, {"s_R": ["0.8 mg/L", "3000 µg/L"]}],
)
@pytest.mark.parametrize(("robust", "u_assigned"), [(False, 0.025), (True, 0.03125)])
def test_rounds_by_their_s_R(s_R, robust, u_assigned):
    record = with_source("proficiency", 40, "mg/L", **ROUNDS, **s_R, robust=robust)
    assert result(record).u == pytest.approx(40 * math.sqrt(0.00125 + u_assigned**2))


@pytest.mark.parametrize(("value", "u"), [(0.9, 0.05), (-10, 0.4)])
def test_two_ranges(value, u):
    assert result(with_source("level", value, s0=0.05, s1=0.04, form="two_range")).u == pytest.approx(u)


@pytest.mark.parametrize(("form", "power"), [("quadrature", 2), ("linear", 1)])
def test_a_weighted_fit_agrees_with_numpy(form, power):
    x, u = np.array(list(DECADES.values())) ** power
    wanted = np.polyval(np.polyfit(x, u, 1, w=1 / u), 0.3**power) ** (1 / power)
    assert result(with_source("level", 0.3, **DECADES, form=form, weighted=True)).u == pytest.approx(wanted)


def test_a_fit_far_from_a_measured_u_is_warned_of_and_mended():
    record = with_source("level", 0.1, **DECADES)
    (warning,) = (warning for warning in evaluate(record).warnings if warning.code == "lack-of-fit")
    assert "0.155" in warning.message and "0.012 was measured" in warning.message
    mended = warning.remedies[0].change(record)
    assert "lack-of-fit" not in codes(mended) and result(mended).u == pytest.approx(0.012, rel=0.01)


@pytest.mark.parametrize("uncertainties", [[0, 0.1, 0.7], [0, 0, 0]])
def test_an_exact_fit_through_zero_is_not_warned_of(uncertainties):
    assert "lack-of-fit" not in codes(with_source("level", 1, levels=[0, 1, 7], uncertainties=uncertainties))


@pytest.mark.parametrize(
    ("kind", "fields", "words"),
    [
        ("pooled", {"sds": [1, 2], "counts": [5]}, "“s of each series” and “Results in each series” must be equally"),
        ("pooled", {"sds": [1, 2], "counts": [5, 1]}, "Entry 2: It must be a whole number from 2 up"),
        ("pooled", {"sds": [1, 2], "counts": [5, 5], "means": [3, 0]}, "mean of zero"),
        ("pooled", {"sds": ["1 %", "2 %"], "counts": [5, 5]}, "not a number in the unit that is wanted"),
        ("effect", {"change": 1, "step": 0, "half_width": 1}, "cannot be zero"),
        ("proficiency", {**ROUNDS, "s_R": [0.1]}, "have 2 and 1 numbers"),
        ("proficiency", {**ROUNDS, "s_R": [8, 10]}, "write 2 % as 0.02"),
        ("proficiency", {**ROUNDS, "s_R": [0.1, 0.1], "u_assigned": 0.1}, "Give either"),
        ("proficiency", {**ROUNDS, "u_assigned": 0.1}, "only with s_R"),
        ("proficiency", {"biases": [0.1], "u_assigned": 0.1, "robust": True}, "only with s_R"),
        ("proficiency", {"biases": [0.1], "s_R_absolute": [1], "laboratories": [9]}, "needs the assigned values"),
        ("level", {**DECADES, "form": "two_range"}, "not fitted"),
        ("level", {"levels": [0, 1], "uncertainties": [0, 1], "weighted": True}, "above zero"),
    ],
)
def test_unsound_data_are_named(kind, fields, words):
    assert words in refusal(with_source(kind, 1, **fields))


@pytest.mark.slow
@pytest.mark.parametrize("name", ["b.toml", "b.xlsx"])
@pytest.mark.parametrize("language", ["en", "es"])
def test_they_are_read_back_whole(tmp_path, name, language):
    with use_language(language):
        save(STUDIES, tmp_path / name)
    assert load(tmp_path / name) == STUDIES


@pytest.mark.slow
def test_libreoffice_recalculates_them(tmp_path):
    save(STUDIES, path := tmp_path / "b.xlsx")
    (recalculated,) = libreoffice([path], tmp_path / "out")
    assert named(recalculated, "result_u") == pytest.approx(result(STUDIES).u, rel=1e-9)
    opened = open_budget(recalculated)
    assert (opened.budget, opened.warnings) == (STUDIES, ())
