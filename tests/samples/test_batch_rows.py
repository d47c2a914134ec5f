"""A row of a batch is what its own budget gives alone: figures and warnings."""

from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

import kragten
from kragten import Budget, BudgetError, Correlation, Coverage, Decision, Input, Line, Result, Source

X, Y = [0.5, 1, 2, 4, 8], [5110, 9980, 20310, 39850, 80240]
LINES = [Line("plain", X, Y), Line("weighted", X, Y, weights=[16, 4, 1, 0.25, 0.0625])]
SOURCES = [
    Source("s", "standard", u=0.05),
    Source("s", "standard", u=0.3, dof=4),
    Source("s", "rectangular", half_width="5%"),
    Source("s", "rectangular", half_width=0.4),
    Source("s", "level", s0=0.02, s1=0.01),
    Source("s", "precision", s="3%", s_within="2%", replicates=2),
    Source("s", "readings", values=[2.1, 2.2, 2.15, 2.18, 21.6]),
    Source("s", "readings", values=[122.1, 123.4, 121.8], relative=True),
    Source("s", "recovery", mean=0.91, s=0.03, n=12),
]
MODELS = ["a * b * c", "c + a * b", "c * a / b", "c * sin(a) + b", "c * exp(a / 4)", "max(a; b) * c", "c * sqrt(a) - b"]
VALUES = st.sampled_from([0.0, 0.2, 0.91, 1.0, 2.0, 5.5, 40.0])
RESPONSES = st.lists(st.sampled_from([900.0, 10010.0, 10030.0, 10070.0, 75000.0]), min_size=1, max_size=5)


@st.composite
def budgets(draw):
    units = st.sampled_from(["", "", "%", "°", "mg"])
    inputs = [Input(name, 1.0, unit=draw(units), sources=[draw(st.sampled_from(SOURCES))]) for name in "ab"]
    line = {"line": draw(st.sampled_from(LINES)).name, "weight": draw(st.sampled_from([None, 4]))}
    return Budget(
        f"y = {draw(st.sampled_from(MODELS))}\nz = 2 * y",
        [*inputs, Input("c", sources=[Source("s", "line", responses=[10000], **line)])],
        [Result("y", draw(units), decision=Decision("guard_band", upper=3)), Result("z")][: draw(st.integers(1, 2))],
        method=draw(st.sampled_from(["kragten", "central", "first_order"])),
        correlations=[Correlation(("a", "b"), 0.5)] * draw(st.integers(0, 1)),
        lines=LINES,
        coverage=draw(st.sampled_from([Coverage(), Coverage(), Coverage(p=0.95)])),
    )


@given(
    budgets(),
    st.lists(st.tuples(VALUES, VALUES, st.sampled_from([0.01, 0.5, "2%"]), RESPONSES), min_size=1, max_size=6),
    st.booleans(),
)
def test_each_row_equals_its_own_budget(tmp_path_factory, record, samples, with_u):
    table = [["Sample", "a", "b", *["u(b)"] * with_u, *(f"c {n}" for n in range(1, 6))]]
    table += [[f"S{n}", a, b, *[u] * with_u, *(c + [""] * 5)[:5]] for n, (a, b, u, c) in enumerate(samples)]
    path = tmp_path_factory.mktemp("batch") / "samples.csv"
    path.write_text("\n".join(",".join(map(str, row)) for row in table), encoding="utf-8")
    done = kragten.batch(record, path)
    for (a, b, u, responses), cells in zip(samples, done.rows(), strict=True):
        row, (first, second, third) = dict(zip(done.heading, cells, strict=True)), record.inputs
        second = replace(second, value=b, u=u, sources=()) if with_u else replace(second, value=b)
        third = replace(third, sources=[Source("s", "line", **third.sources[0].fields | {"responses": responses})])
        try:
            alone = kragten.evaluate(replace(record, inputs=[replace(first, value=a), second, third]))
        except BudgetError as error:
            assert (row["y"], row["Message"]) == ("", error.problems[0].message)
            continue
        one = alone.results["y"]
        assert [row[key] for key in ("y", "u(y)", "U(y)")] == pytest.approx([one.value, one.u, one.U], rel=1e-9)
        assert row["Message"] == " ".join(warning.message for warning in alone.warnings)
