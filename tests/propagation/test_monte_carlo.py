import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from kragten import Budget, Correlation, Coverage, Input, MonteCarlo, Result, Source, evaluate
from kragten.basics.arrays import Room
from kragten.evaluation.coverage_check import compare
from kragten.evaluation.examine import examine
from kragten.evaluation.simulation import with_simulation
from kragten.propagation.draws import Sampler, stream
from kragten.propagation.intervals import coverage_intervals, tails_of
from kragten.sources.shapes import NORMAL
from support import budget, codes, example, printed, refusal, result, with_source

SHAPES = [
    ("standard", {"u": 2}, stats.norm(0, 2)),
    ("standard", {"u": 2, "dof": 3}, stats.t(3, 0, 2)),
    ("rectangular", {"half_width": 2, "dof": 3}, stats.uniform(-2, 4)),
    ("rectangular", {"half_width": 1, "times": 2}, stats.triang(0.5, -2, 4)),
    ("resolution", {"step": 2}, stats.uniform(-1, 2)),
    ("triangular", {"half_width": 2}, stats.triang(0.5, -2, 4)),
    ("trapezoidal", {"half_width": 2, "beta": 0.5}, stats.trapezoid(0.25, 0.75, -2, 4)),
    ("u_shaped", {"half_width": 2}, stats.arcsine(-2, 4)),
]


@pytest.mark.parametrize("through_copula", [False, True])
@pytest.mark.parametrize(("kind", "fields", "exact"), SHAPES)
def test_draws_follow_their_exact_quantiles(kind, fields, exact, through_copula):
    record = with_source(kind, 0, **fields)
    if through_copula:
        record = replace(record, inputs=[*record.inputs, Input("z", 0, 1)], correlations=[Correlation(("x", "z"), 0.6)])
    draws = Sampler(examine(record).covariance, {"x"}).draw(stream(1), Room(np.empty((1, 200_000))))["x"]
    levels = np.array([0.005, 0.025, 0.2, 0.5, 0.7, 0.975, 0.995])
    assert np.all(
        np.abs(exact.cdf(np.quantile(draws, levels)) - levels) < 5 * np.sqrt(levels * (1 - levels) / len(draws))
    )


def test_normal_draws_have_the_right_tails_and_the_two_halves_of_a_block_are_independent():
    z = NORMAL.draw(stream(2), np.empty(4_000_001), 1.0)
    for reach in (1, 2, 3, 4, 4.5):
        due = len(z) * stats.norm.sf(reach)
        assert [np.sum(z > reach), np.sum(z < -reach)] == pytest.approx([due, due], abs=4 * math.sqrt(due))
    assert stats.kstest(z[::7], "norm").pvalue > 0.001
    pairs = z[:2_000_000], z[2_000_001:]
    assert max(abs(np.corrcoef(np.power(pairs, power))[0, 1]) for power in (1, 2)) < 4 / math.sqrt(2_000_000)


@pytest.mark.parametrize(
    ("kind", "fields", "u"), [("standard", {"u": 1e-3}, 1e-3), ("rectangular", {"half_width": 3e-3}, 3**0.5 * 1e-3)]
)
def test_a_small_error_on_a_large_value_keeps_its_digits(kind, fields, u):
    run = result(with_source(kind, 1e9, **fields), trials=400_000, seed=1).monte_carlo
    assert (run.mean - 1e9, run.u) == (pytest.approx(0, abs=0.01 * u), pytest.approx(u, rel=0.005))


def test_a_step_is_not_overwritten_by_the_line_that_uses_it():
    record = replace(budget("s = a * 2\ny = s + s + a\nz = s", a=(1, 0.1)), results=[Result("y"), Result("z")])
    found = evaluate(record, trials=200_000).results
    assert [found[name].monte_carlo.u for name in "yz"] == pytest.approx([0.5, 0.2], rel=0.01)


@pytest.mark.parametrize("count", [100, 9_999, 25_003, 300_001])
@pytest.mark.parametrize("p", [0.3, 0.6827, 0.95, 0.9999])
@pytest.mark.parametrize("decimals", [1, 15])
def test_intervals_equal_those_of_a_full_sort(count, p, decimals):
    values = np.random.default_rng(3).lognormal(size=count).round(decimals)
    y, q = np.sort(values), min(int(p * count + 0.5), count - 1)
    r, shortest = (count - q + 1) // 2 - 1, np.argmin(y[q:] - y[:-q])
    blocks = [tails_of(values[start : start + 25_000], p) for start in range(0, count, 25_000)]
    assert coverage_intervals(blocks, p) == ((y[r], y[r + q]), (y[shortest], y[shortest + q]))


@pytest.mark.slow
@pytest.mark.parametrize("trials", [330_001, None])
def test_threads_do_not_change_the_figures(trials):
    found = examine(example("gum-h2"))
    runs = [
        with_simulation(found, MonteCarlo(trials, seed), threads=n).results["R"].monte_carlo
        for seed, n in ((7, 1), (7, 3), (8, 1))
    ]
    assert runs[0] == runs[1]
    assert runs[0].u != runs[2].u


def test_four_rectangles_against_the_irwin_hall_distribution():
    inputs = [Input(name, 0, sources=[Source("s", "rectangular", half_width=3**0.5)]) for name in "abcd"]
    run = result(Budget("y = a + b + c + d", inputs), trials=10**6).monte_carlo
    end = 2 * 3**0.5 * (2 - 0.6**0.25)
    assert (run.u, *run.interval) == pytest.approx((2, -end, end), abs=0.02)


def test_a_square_at_zero_is_chi_squared():
    run = result(budget("y = x^2", x=(0, 1)), trials=10**6).monte_carlo
    assert (run.mean, run.u, *run.shortest) == pytest.approx((1, math.sqrt(2), 0, stats.chi2(1).ppf(0.95)), abs=0.03)


def test_shared_errors_are_drawn_once():
    """What is linear in a simultaneous set is t with the set's dof, so it has the sheet's own interval."""
    record = replace(example("gum-h2"), coverage=Coverage(p=0.95))
    found = result(record, trials=10**6)
    assert found.monte_carlo.interval == pytest.approx(
        (found.value - found.U, found.value + found.U), abs=0.03 * found.u
    )


@pytest.mark.parametrize("r", [1, -1])
def test_full_correlation_cancels_for_mixed_shapes(r):
    sources = [Source("one", "rectangular", half_width=1), Source("two", "triangular", half_width=1)]
    inputs = [Input(name, 5, sources=sources) for name in "ab"]
    record = Budget(f"y = a - ({r}) * b", inputs, correlations=[Correlation(("a", "b"), r)])
    assert result(record, trials=50_000).monte_carlo.u < 1e-6


def test_trials_outside_the_domain_are_counted():
    found = evaluate(budget("y = sqrt(x)", x=(1, 1)), trials=200_000)
    assert found.results["y"].monte_carlo.undefined / 200_000 == pytest.approx(stats.norm.cdf(-1), abs=0.004)
    assert "undefined-trials" in {warning.code for warning in found.warnings}
    assert not compare(found, "y").trusted


def test_verdicts():
    linear = evaluate(budget("y = a + b", a=(1, 0.1), b=(2, 0.1)), trials="auto")
    assert linear.results["y"].monte_carlo.stable
    assert linear.results["y"].monte_carlo.trials < 10**7
    assert compare(linear, "y").trusted
    skewed = evaluate(example("quam-e3"), trials=10**6)
    assert skewed.results["y"].u_by_method["first_order"] == printed("0.187")
    assert not compare(skewed, "y").sound
    assert not compare(evaluate(Budget("y = x", [Input("x", 1, 0.1, dof=4)]), trials=10**5), "y").sound


def test_heavy_tails_and_too_many_trials():
    assert ["heavy-tails" in codes(Budget("y = x", [Input("x", 1, 0.1, dof=n)]), trials=10**4) for n in (2, 3)] == [
        True,
        False,
    ]
    assert "100 million" in refusal(example("quam-a1"), trials=10**8 + 1)
